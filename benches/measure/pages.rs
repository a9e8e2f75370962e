//! Times the pages of a large organization against a plain scan of the same rows, and measures the
//! server's responsiveness with many viewers.

use std::cell::Cell;
use std::time::{Duration, Instant};

use sqlx::{Connection, PgConnection, SqliteConnection};

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::program::RunningServer;
use crate::support::visitor::Visitor;
use crate::usage::{self, median};

const CHANGES: i64 = 300_000;
const PEOPLE: i64 = 2_000;
const REPOSITORIES: i64 = 500;
const TEAMS: i64 = 200;
const PARENT_TEAMS: i64 = 20;
const HISTORY_MS: i64 = 3 * 365 * 86_400_000;
const RUNS: usize = 15;
const VIEWERS: usize = 8;
const PULL_REQUESTS: usize = 30;
const SCAN: &str = "SELECT count(*), sum(score) FROM changes";
const PAGES: [&str; 10] = [
    "",
    "/teams",
    "/teams/t7",
    "/repositories",
    "/repositories/acme/r7",
    "/contributors",
    "/contributors/p7",
    "/ai",
    "/activity",
    "/leaderboards",
];

/// Inserts the history. A fifth of the people change teams, and one in a hundred is a bot.
async fn fill(rig: &Rig) {
    let now = rig.github.world().now() * 1_000;
    let series = |count: i64| {
        format!(
            "WITH RECURSIVE s(n) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT n + 1 FROM s WHERE n < {count})"
        )
    };
    let at = format!("{now} - ({CHANGES} - n) * {}", HISTORY_MS / CHANGES);
    let moved = jiff::Timestamp::from_millisecond(now - HISTORY_MS / 20).unwrap();
    let moved = moved.strftime("%F");
    let repositories = series(REPOSITORIES);
    let people = series(PEOPLE);
    let teams = series(TEAMS + PARENT_TEAMS);
    let changes = series(CHANGES);
    rig.database.execute(&format!(
        "{repositories} INSERT INTO repositories (id, org_id, github_id, name, name_key)
             SELECT n + 100, 1, n + 900000, 'acme/r' || n, 'acme/r' || n FROM s;
         {people} INSERT INTO contributors (id, org_id, identity, login, login_key, display_name, source_name, is_bot,
                 is_bot_account, is_resolved)
             SELECT n + 1000, 1, 'login:p' || n, 'p' || n, 'p' || n, 'Person ' || n, 'Person ' || n, n % 100 = 0, n % 100 = 0, TRUE FROM s;
         {teams} INSERT INTO teams (id, org_id, name, name_key, parent_id)
             SELECT n, 1, 't' || n, 't' || n, CASE WHEN n <= {TEAMS} THEN {TEAMS} + 1 + n % {PARENT_TEAMS} END FROM s;
         {people} INSERT INTO team_members (org_id, team_id, username, username_key, identity, to_date)
             SELECT 1, 1 + (n - 1) / 10, 'p' || n, 'p' || n, 'login:p' || n, CASE WHEN n % 5 = 0 THEN '{moved}' END FROM s;
         {people} INSERT INTO team_members (org_id, team_id, username, username_key, identity, from_date)
             SELECT 1, 1 + (n / 10 + 3) % {TEAMS}, 'p' || n, 'p' || n, 'login:p' || n, '{moved}' FROM s WHERE n % 5 = 0;
         {changes} INSERT INTO changes (org_id, repo_id, contributor_id, reference, number, state, outcome, counted, created_at,
             updated_at, merged_at, score, base_score, tier, effective_lines, artifact_lines, scope, architecture, implementation,
             risk, quality, perf_security, grader, settings_version, base_branch, head_sha, note, title, url, search_text,
             kind, ai, minutes_to_merge, net_lines, added_lines, reworked_lines, work_evidence)
         SELECT 1, 101 + n * 7 % 1009 % {REPOSITORIES}, 1001 + n * 7919 % 10007 % {PEOPLE}, '' || n, n, 'merged', 'scored', TRUE,
             {at}, {at}, {at}, 1 + n * 31 % 61, 50, CASE n % 3 WHEN 0 THEN 'nano' WHEN 1 THEN 'small' ELSE 'large' END, n % 900, 0,
             12, 10, 11, 8, 7, 2, 'estimate', 0, 'main', '0123456789012345678901234567890123456789', '',
             'Make the thing number ' || n || ' better', 'https://github.example/acme/r/pull/' || n, 'make the thing number ' || n,
             CASE n % 4 WHEN 0 THEN 'feature' WHEN 1 THEN 'fix' ELSE 'maintenance' END,
             CASE n % 5 WHEN 0 THEN 'assisted' ELSE 'unmarked' END, n * 13 % 5000, n % 700 / 4.0, n % 700, n % 70, '{{}}' FROM s;"
    )).await;
}

/// A connection that stays open, so that a scan's time does not include connecting.
enum Scanner {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

impl Scanner {
    async fn connect(rig: &Rig) -> Self {
        let file = format!("sqlite:{}", rig.database.sqlite_file().display());
        match &rig.database.postgres {
            Some(url) => Self::Postgres(PgConnection::connect(url).await.unwrap()),
            None => Self::Sqlite(SqliteConnection::connect(&file).await.unwrap()),
        }
    }

    async fn scan(&mut self) {
        let rows: i64 = match self {
            Self::Sqlite(connection) => sqlx::query_scalar(SCAN).fetch_one(connection).await,
            Self::Postgres(connection) => sqlx::query_scalar(SCAN).fetch_one(connection).await,
        }
        .unwrap();
        assert_eq!(rows, CHANGES);
    }
}

async fn time_ms(work: impl Future) -> f64 {
    let started = Instant::now();
    work.await;
    started.elapsed().as_secs_f64() * 1e3
}

async fn view(visitor: &Visitor, page: &str, query: &str) {
    let response = visitor.get(&format!("/orgs/acme{page}{query}")).await;
    assert_eq!(response.status, 200, "{page}{query}");
    let has_figures = response.html.contains("Scores are estimated");
    assert!(has_figures, "{page}{query} is empty");
}

/// Prints the median times of the scan and of each view. Their runs are interleaved.
async fn compare_with_scan(rig: &Rig, visitor: &Visitor, engine: Engine) {
    let mut scanner = Scanner::connect(rig).await;
    println!("\n{engine:?} | Scan | Default view | Ratio | All time | Ratio");
    for page in PAGES {
        let mut times = [Vec::new(), Vec::new(), Vec::new()];
        for _ in 0..RUNS {
            times[0].push(time_ms(scanner.scan()).await);
            times[1].push(time_ms(view(visitor, page, "")).await);
            times[2].push(time_ms(view(visitor, page, "?range=all")).await);
        }
        let [scan, default, all_time] = times.map(median);
        println!(
            "/orgs/acme{page} | {scan:.0} ms | {default:.0} ms | {:.2} | {all_time:.0} ms | {:.2}",
            default / scan,
            all_time / scan
        );
    }
}

/// Opens pull requests one after another, and times each delivery, check run and readiness probe.
async fn responsiveness(
    rig: &Rig,
    serving: &RunningServer,
    base: &str,
    first_serial: usize,
) -> String {
    let mut times = [Vec::new(), Vec::new(), Vec::new()];
    for serial in first_serial..first_serial + PULL_REQUESTS {
        let pull = rig.synthetic_pull("acme", base, serial);
        pull.emit_webhook("opened");
        times[0].push(time_ms(rig.deliver(&serving.origin)).await);
        let check_run = tokio::time::timeout(Duration::from_secs(60), async {
            while pull.check_runs().is_empty() {
                tokio::time::sleep(Duration::from_millis(2)).await;
            }
        });
        times[1].push(time_ms(async { check_run.await.expect("a check run") }).await);
        let probe = rig.client.get(format!("{}/readyz", serving.origin)).send();
        times[2].push(time_ms(async { probe.await.unwrap().error_for_status().unwrap() }).await);
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
    let describe = |times: Vec<f64>| {
        let longest = times.iter().copied().fold(0.0, f64::max);
        format!("{:.0} ms, at most {longest:.0}", median(times))
    };
    times.map(describe).join(" | ")
}

pub async fn run(engine: Engine) {
    let rig = Rig::new(engine).await;
    let base = rig.create_org("acme");
    let serving = rig.program().serve(&[]).await;
    rig.deliver(&serving.origin).await;
    rig.wait_until_drained(Duration::from_secs(60)).await;
    fill(&rig).await;
    rig.database
        .execute(match engine {
            Engine::Sqlite => "PRAGMA wal_checkpoint(TRUNCATE)",
            // Autovacuum would have run on a real history of this length.
            Engine::Postgres => "VACUUM ANALYZE",
        })
        .await;
    let login = rig.program().var("TONNAGE_PUBLIC_URL", &serving.origin);
    let visitor = Visitor::new(&serving.origin);
    visitor
        .visit(login.run("login-link").await.ok().trim())
        .await;
    compare_with_scan(&rig, &visitor, engine).await;

    println!("\n{engine:?} | Delivery | Check run | /readyz");
    let idle = responsiveness(&rig, &serving, &base, 0).await;
    println!("No viewers | {idle}");
    let is_done = Cell::new(false);
    let viewer = async |first_page: usize| {
        let pages = PAGES.iter().cycle().skip(first_page);
        let mut views = 0;
        for page in pages.take_while(|_| !is_done.get()) {
            view(&visitor, page, "?range=all").await;
            views += 1;
        }
        views
    };
    let (busy, views) = tokio::join!(
        async {
            let busy = responsiveness(&rig, &serving, &base, PULL_REQUESTS).await;
            is_done.set(true);
            busy
        },
        futures_util::future::join_all((0..VIEWERS).map(viewer)),
    );
    println!("{VIEWERS} viewers of all-time pages | {busy}");
    for page in PAGES {
        let at_once = (0..VIEWERS).map(|_| view(&visitor, page, "?range=all"));
        futures_util::future::join_all(at_once).await;
    }
    println!(
        "{} views meanwhile. Then {VIEWERS} of each page at once: a peak of {:.0} MiB",
        views.iter().sum::<usize>(),
        usage::peak_mib(&serving.child)
    );
}
