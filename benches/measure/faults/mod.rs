//! Checks that nothing is lost, duplicated or paid for twice under injected faults.
//!
//! Two real servers share a database. They are killed at random, PostgreSQL crashes, deliveries
//! repeat and arrive out of order, and GitHub and the model fail in every way that their fakes
//! support. The seed fixes the random choices; their timing depends on the machine.
//!
//! 1. Pull requests are opened and merged in four organizations, while one runs a backfill.
//! 2. One organization is rescored and another regraded, while GitHub answers 403 to every write
//!    of a check run. The permission is then restored.

mod bill;
mod servers;

use std::time::{Duration, Instant};

use fastrand::Rng;
use tokio::time::sleep;

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::github::PullRequest;
use crate::support::model::{FakeReply, grade};
use bill::Bill;
use servers::Servers;

const COMMENTED_ORG: &str = "acme";
const REGRADED_ORG: &str = "bolt";
const RESCORED_ORG: &str = "core";
const BACKFILLED_ORG: &str = "dart";
const ORGS: [&str; 4] = [COMMENTED_ORG, REGRADED_ORG, RESCORED_ORG, BACKFILLED_ORG];

const FIRST_SCORE: u8 = 13;
const REGRADED_SCORE: u8 = 10;
const FAILURE_RATE: f64 = 0.08;
const AT_CRASH_LIMIT: &str = "cause LIKE 'the server stopped during this job%'";
const MAX_TIME_UNDER_KILLS: Duration = Duration::from_secs(300);
const BATCH: usize = 20;

struct Scenario<'a> {
    rig: &'a Rig,
    servers: &'a Servers<'a>,
    random: Rng,
    live: Vec<PullRequest>,
    backfilled: usize,
    acknowledged: u32,
    rejected: u32,
    retried: i64,
}

pub async fn run(engine: Engine, count: usize, seed: u64) {
    let started = Instant::now();
    let rig = Rig::new(engine).await;
    let mut random = Rng::with_seed(seed);
    let servers = Servers::new(&rig);
    let supervisor = servers.keep_running(random.fork());
    let mut scenario = Scenario::new(&rig, &servers, random, count).await;
    let bills = tokio::select! {
        () = supervisor => unreachable!("the servers are kept running"),
        bills = async { [scenario.merge_and_backfill().await, scenario.rescore_and_regrade().await] } => bills,
    };
    println!(
        "{engine:?}: {count} live and {} backfilled pull requests have the right scores and check runs, after \
         {} kills, {} crashes of PostgreSQL, {} acknowledged and {} rejected deliveries and {} calls to GitHub, in {:.0} s.",
        scenario.backfilled,
        servers.kills(),
        servers.database_crashes(),
        scenario.acknowledged,
        scenario.rejected,
        rig.github.calls(""),
        started.elapsed().as_secs_f64(),
    );
    println!(
        "  Jobs that reached the crash limit and were retried: {}",
        scenario.retried
    );
    for (name, bill) in ["First grades", "Regrades"].into_iter().zip(bills) {
        println!("  {name}: {bill}");
    }
}

impl<'a> Scenario<'a> {
    async fn new(rig: &'a Rig, servers: &'a Servers<'a>, random: Rng, count: usize) -> Self {
        let bases = ORGS.map(|org| rig.create_org(org));
        let pull = |org: usize, serial| rig.synthetic_pull(ORGS[org], &bases[org], serial);
        let live = (0..count).map(|serial| pull(serial % 4, serial)).collect();
        let backfilled = count / 10;
        let last_week = rig.github.world().now() - 7 * 86_400;
        for serial in count..count + backfilled {
            pull(3, serial).alter(|pull| {
                pull.updated_at = last_week;
                pull.closed_at = Some(last_week);
                pull.merged_at = Some(last_week);
            });
        }
        let settings = rig.program().input("post_comment = true");
        let command = format!("settings set --org {COMMENTED_ORG}");
        settings.run(&command).await.ok();
        Self {
            rig,
            servers,
            random,
            live,
            backfilled,
            acknowledged: 0,
            rejected: 0,
            retried: 0,
        }
    }

    async fn merge_and_backfill(&mut self) -> Bill {
        let bill = Bill::open(self.rig).await;
        self.start_faults();
        self.deliver_webhooks().await;
        self.servers.wait_for_a_kill().await;
        self.stop_faults().await;

        let total = self.live.len() + self.backfilled;
        self.check_pull_requests(|_| FIRST_SCORE);
        self.check_rows("changes", total).await;
        self.check_rows(&counted_with(FIRST_SCORE), total).await;
        self.check_rows("scores", total).await;
        bill.close(self.rig, self.servers, total).await
    }

    async fn rescore_and_regrade(&mut self) -> Bill {
        let bill = Bill::open(self.rig).await;
        let regraded = (self.live.len() + 2) / 4;
        self.rig.model.state().default_reply = FakeReply::Text(grade([10, 8, 8, 6, 6, 2]));
        self.set_checks_permission("read");
        self.start_faults();
        for command in [
            format!("rescore --org {RESCORED_ORG}"),
            format!("rescore --org {REGRADED_ORG} --regrade"),
        ] {
            self.rig.program_with_model().run(&command).await.ok();
        }
        self.servers.wait_for_a_kill().await;
        self.servers.crash_postgres().await;
        self.wait_for_regrades(regraded as i64).await;

        // Every grade is stored and no check run can be updated. Restarts must now cost nothing.
        let calls = self.rig.model.calls();
        for _ in 0..4 {
            self.servers.wait_for_a_kill().await;
        }
        self.check_pull_requests(|_| FIRST_SCORE);
        self.set_checks_permission("write");
        self.servers.wait_for_a_kill().await;
        self.stop_faults().await;
        assert_eq!(
            self.rig.model.calls(),
            calls,
            "model calls after every grade was stored"
        );

        let total = self.live.len() + self.backfilled;
        self.check_pull_requests(|org| match org {
            REGRADED_ORG => REGRADED_SCORE,
            _ => FIRST_SCORE,
        });
        self.check_rows(&counted_with(FIRST_SCORE), total - regraded)
            .await;
        self.check_rows("scores", total + regraded).await;
        bill.close(self.rig, self.servers, regraded).await
    }

    /// Background jobs take turns for each call to GitHub, so most are interrupted when processes
    /// live for only seconds, and the last few of a large regrade would take hours. So the kills
    /// pause after [`MAX_TIME_UNDER_KILLS`]. The other faults continue.
    async fn wait_for_regrades(&mut self, expected: i64) {
        let started = Instant::now();
        let regraded = counted_with(REGRADED_SCORE);
        while self.rig.database.count(&regraded).await < expected {
            assert!(
                started.elapsed() < self.timeout(),
                "timed out waiting for {regraded}"
            );
            if started.elapsed() > MAX_TIME_UNDER_KILLS {
                self.servers.stop_killing();
            }
            self.retry_jobs_at_crash_limit().await;
            sleep(Duration::from_secs(1)).await;
        }
        self.servers.start_killing();
    }

    /// Random kills can interrupt one job so often in a row that it is marked as failed, as
    /// documented. Such jobs are counted, and retried as an admin would.
    async fn retry_jobs_at_crash_limit(&mut self) {
        let database = &self.rig.database;
        let failed = format!("state = 'failed' AND {AT_CRASH_LIMIT}");
        let count = database.count(&format!("jobs WHERE {failed}")).await;
        if count > 0 {
            self.retried += count;
            let retry = format!("UPDATE jobs SET state = 'queued', run_at = 0 WHERE {failed}");
            database.execute(&retry).await;
        }
    }

    /// The timeout grows with the number of pull requests.
    fn timeout(&self) -> Duration {
        Duration::from_secs(1_200 + self.live.len() as u64)
    }

    fn start_faults(&mut self) {
        self.rig.github.world().faults.chaos = Some((self.random.fork(), FAILURE_RATE));
        self.rig.model.state().chaos = Some((self.random.fork(), FAILURE_RATE));
        self.servers.start_killing();
    }

    /// Stops injecting faults, and waits for the remaining jobs.
    async fn stop_faults(&mut self) {
        self.servers.stop_killing();
        self.rig.github.world().faults.chaos = None;
        self.rig.model.state().chaos = None;
        let unfinished = "jobs WHERE tenant <> 0 AND state <> 'failed'";
        self.wait_for_rows(unfinished, |count| count == 0).await;
        self.check_rows(
            &format!("jobs WHERE state = 'failed' AND NOT {AT_CRASH_LIMIT}"),
            0,
        )
        .await;
        self.retry_jobs_at_crash_limit().await;
        self.rig.wait_until_drained(self.timeout()).await;
    }

    fn set_checks_permission(&self, level: &str) {
        self.rig.github.world().manifest["default_permissions"]["checks"] = level.into();
    }

    /// Each round opens a batch of pull requests and merges the previous batch. A delivery that is
    /// not acknowledged is sent again later, as it would be from GitHub's log.
    async fn deliver_webhooks(&mut self) {
        let rig = self.rig;
        let batches: Vec<&[PullRequest]> = self.live.chunks(BATCH).collect();
        let batch = |index: Option<usize>| {
            let batch = index.and_then(|index| batches.get(index));
            batch.copied().unwrap_or_default()
        };
        let origins = self.servers.origins();
        let mut pending = Vec::new();
        let mut is_backfilling = false;
        for round in 0.. {
            for pull in batch(Some(round)) {
                pull.emit_webhook("opened");
            }
            for pull in batch(round.checked_sub(1)) {
                rig.merge(pull);
            }
            pending.extend(rig.github.take_webhooks());
            if pending.is_empty() && round > batches.len() && is_backfilling {
                return;
            }
            self.random.shuffle(&mut pending);
            for webhook in pending.split_off(pending.len() / 4) {
                let origin = self.random.choice(&origins).unwrap();
                let status = webhook.send(&rig.client, origin).await;
                match status {
                    202 => self.acknowledged += 1,
                    503 | 0 => self.rejected += 1,
                    _ => panic!("a delivery got status {status}"),
                }
                if status != 202 || self.random.u8(..5) == 0 {
                    pending.push(webhook);
                }
            }
            // The command fails until a server has listed the organization's repositories.
            if !is_backfilling {
                let command = format!("backfill --org {BACKFILLED_ORG}");
                let backfill = rig
                    .program_with_model()
                    .var("TONNAGE_GITHUB_TIMEOUT_SECONDS", "2");
                is_backfilling = backfill.run(&command).await.status == 0;
            }
            sleep(Duration::from_millis(1_200)).await;
            if round % 15 == 2 {
                self.servers.crash_postgres().await;
            }
        }
    }

    fn check_pull_requests(&self, score_in: impl Fn(&str) -> u8) {
        for (serial, pull) in self.live.iter().enumerate() {
            let org = ORGS[serial % 4];
            let runs: Vec<String> = (pull.check_runs().iter())
                .map(|run| format!("{} {}", run.conclusion, &run.title[..8]))
                .collect();
            let expected = format!("success Score {}", score_in(org));
            assert_eq!(runs, [expected], "check runs of pull request {serial}");
            assert_eq!(
                pull.comments().len(),
                usize::from(org == COMMENTED_ORG),
                "comments on pull request {serial}"
            );
        }
    }

    async fn check_rows(&self, rows: &str, expected: usize) {
        let actual = self.rig.database.count(rows).await;
        assert_eq!(actual, expected as i64, "number of {rows}");
    }

    async fn wait_for_rows(&self, rows: &str, is_done: impl Fn(i64) -> bool) {
        let started = Instant::now();
        while !is_done(self.rig.database.count(rows).await) {
            assert!(
                started.elapsed() < self.timeout(),
                "timed out waiting for {rows}"
            );
            sleep(Duration::from_millis(200)).await;
        }
    }
}

fn counted_with(score: u8) -> String {
    format!("changes WHERE counted AND score = {score}")
}
