//! Records what a release stores, by running its binary through the [`Scenario`].

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::scenario::Scenario;
use super::{people, recording_paths, snapshot};
use crate::pages::Visitor;
use crate::support::database::{Engine, SECRET_KEY};
use crate::support::github::{self, Fault, PullRequest};
use crate::support::model::{FakeReply, KEY, VendorError, default_grade};
use crate::support::program::{Program, RunningServer};
use crate::support::{eventually, free_port};
use crate::tester::Tester;

struct Recorder {
    t: Tester,
    scenario: Scenario,
    release: Program,
}

pub async fn record(folder: &Path, engine: Engine, binary: Option<PathBuf>) {
    let mut t = Tester::prepare(engine).await;
    let scenario = Scenario::build(&t.github);
    let identity = scenario.identity();
    let listen = format!("127.0.0.1:{}", free_port());
    t.origin = format!("http://{listen}");
    let release = (t.cli().binary(binary))
        .var("TONNAGE_LISTEN", &listen)
        .var("TONNAGE_SECRET_KEY", SECRET_KEY)
        .var("TONNAGE_PROVIDER", "estimate")
        .var("ANTHROPIC_BASE_URL", &t.model.origin);
    let recorder = Recorder {
        t,
        scenario,
        release,
    };

    let server = recorder.release.serve(&[]).await;
    recorder.create_app().await;
    recorder.store_finished_changes().await;
    recorder.import().await;
    kill(server).await;
    recorder.leave_jobs_unfinished().await;
    let server = recorder.release.serve(&["--role", "web"]).await;
    recorder.queue_jobs().await;
    recorder.flag_a_score().await;
    let token = people::record(&recorder.t, &recorder.release).await;
    let mut recording = recorder.snapshot().await;
    let shown = people::snapshot(&recorder.t, &token).await;
    recording["people"] = json!({"token": token, "shown": shown});
    recording["scenario"] = identity;
    kill(server).await;

    let [database, expected] = recording_paths(folder, engine);
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(expected, format!("{recording:#}\n")).unwrap();
    dump(&recorder.t, &recorder.release, &database).await;
}

async fn kill(mut server: RunningServer) {
    server.child.kill().await.unwrap();
}

impl Recorder {
    async fn run(&self, command: &str) -> String {
        self.release.run(command).await.ok().trim().to_owned()
    }

    async fn wait_until_stored(&self, rows: &str) {
        eventually(rows, async || self.t.database.count(rows).await > 0).await;
    }

    async fn wait_until_idle(&self) {
        self.t.deliver().await;
        let is_idle = async || self.t.database.count("jobs WHERE tenant <> 0").await == 0;
        eventually("every job has run", is_idle).await;
    }

    async fn announce_merge(&self, pull: &PullRequest) {
        pull.emit_webhook("closed");
        self.t.deliver().await;
    }

    fn announce_push(&self, before: &str, after: &str, modified: &str) {
        let push = json!({
            "ref": "refs/heads/main", "before": before, "after": after, "forced": false,
            "commits": [{"id": after, "distinct": true, "modified": [modified]}],
        });
        self.t.github.world().emit("acme/api", "push", push);
    }

    async fn create_app(&self) {
        let operator = Visitor::new(&self.t.origin);
        operator.visit(&self.run("login-link").await).await;
        let form = [("owner", "acme"), ("address", &self.t.origin)];
        let review = operator.post("/setup", &form).await;
        operator.read(&operator.create_app(&review).await).await;
        self.wait_until_idle().await;
    }

    /// Stores estimated, graded, skipped, withdrawn, previewed and closed changes, and a backfill.
    async fn store_finished_changes(&self) {
        let scenario = &self.scenario;
        scenario.estimated.emit_webhook("closed");
        self.wait_until_idle().await;
        self.release
            .clone()
            .input(KEY)
            .run("org set-key --org acme")
            .await
            .ok();
        let settings = "exclude_files = ['*.bak']\npost_comment = true\nscore_direct_commits = true\n\
            guidelines = 'Café'\nmonthly_budget_usd = 100";
        self.release
            .clone()
            .input(settings)
            .run("settings set --org acme")
            .await
            .ok();
        for pull in [
            &scenario.graded,
            &scenario.skipped,
            &scenario.withdrawn,
            &scenario.regraded,
        ] {
            pull.emit_webhook("closed");
        }
        let open = [&scenario.previewed, &scenario.closed];
        let end_times =
            open.map(|pull| pull.alter(|pull| (pull.merged_at.take(), pull.closed_at.take())));
        open.iter().for_each(|pull| pull.emit_webhook("opened"));
        self.run("backfill --org acme --repo acme/web --months 360")
            .await;
        self.wait_until_idle().await;
        for (pull, end_time) in open.into_iter().zip(end_times) {
            pull.alter(|pull| (pull.merged_at, pull.closed_at) = end_time);
        }
        scenario.closed.emit_webhook("closed");
        self.wait_until_idle().await;
    }

    /// Imports a history twice, so that a commit which was dropped in between is withdrawn.
    async fn import(&self) {
        let local = &self.scenario.local;
        let tip = local.sha("HEAD");
        // The extra commit replaces the tip, because a clone that is only behind withdraws nothing.
        local.run(&["reset", "--quiet", "--hard", "HEAD~"]);
        local.commit("Add a mistake", &[("src/mistake.rs", "mistake();\n")]);
        self.run(&format!("import {}", local.path())).await;
        local.run(&["reset", "--quiet", "--hard", &tip]);
        self.run(&format!("import {}", local.path())).await;
    }

    /// Leaves jobs that have failed, are waiting, are delayed, are being retried, and hold a lease.
    async fn leave_jobs_unfinished(&self) {
        let Self { t, scenario, .. } = self;
        for call in ["GET /installation/repositories", "GET /users/"] {
            t.github.world().faults.plan(call, 100, Fault::Status(500));
        }
        let server = self.release.serve(&[]).await;
        t.model.state().default_reply = FakeReply::Text("No grade.".to_owned());
        self.announce_merge(&scenario.failed).await;
        self.wait_until_stored("jobs WHERE state = 'failed'").await;

        t.model.state().default_reply = FakeReply::Text(default_grade());
        self.announce_push(&scenario.main[0], &scenario.main[1], "src/pushed_first.rs");
        self.announce_merge(&scenario.inner).await;
        self.announce_merge(&scenario.outer).await;
        self.wait_until_stored("jobs WHERE key LIKE 'overlap:%'")
            .await;

        t.model.state().default_reply = FakeReply::Error(VendorError::OutOfCredit);
        self.announce_merge(&scenario.waiting).await;
        self.wait_until_stored("jobs WHERE state = 'waiting'").await;

        t.model.state().default_reply = FakeReply::Hang;
        let calls = t.model.calls();
        self.announce_merge(&scenario.interrupted).await;
        eventually("the model is called", async || t.model.calls() > calls).await;
        kill(server).await;
        t.github.world().faults.clear();
    }

    /// Queues the remaining kinds of job while no worker runs.
    async fn queue_jobs(&self) {
        let github = &self.t.github;
        let scenario = &self.scenario;
        self.announce_push(&scenario.main[1], &scenario.main[2], "AGENTS.md");
        let rerun =
            json!({"action": "rerequested", "check_suite": {"head_sha": scenario.graded.head()}});
        github.world().emit("acme/api", "check_suite", rerun);
        let group =
            json!({"action": "checks_requested", "merge_group": {"head_sha": scenario.main[2]}});
        github.world().emit("acme/api", "merge_group", group);
        let added = json!({"action": "added"});
        github
            .world()
            .emit_installation_event("acme", "installation_repositories", added);
        self.announce_merge(&scenario.previewed).await;
        let rescore =
            |pull: &PullRequest| format!("rescore --org acme --repo acme/api --pr {}", pull.number);
        self.run(&rescore(&scenario.graded)).await;
        self.run(&(rescore(&scenario.regraded) + " --regrade"))
            .await;
        self.run("backfill --org acme --repo acme/docs --months 360")
            .await;
        self.run("rescore --org local").await;
    }

    async fn flag_a_score(&self) {
        let t = &self.t;
        let graded = "SELECT CAST(c.id AS TEXT) FROM changes c WHERE c.title LIKE 'Add graded%'";
        let id = t.database.strings(graded).await.remove(0);
        t.github.join("acme", "writer", "active", "member");
        let author = Visitor::sign_in_with_github(&t.origin, &t.github, "writer").await;
        let path = format!("/orgs/acme/pull-requests/{id}/flag");
        author
            .post(&path, &[("note", "It was harder than it looks.")])
            .await;
        self.wait_until_stored("flags").await;
        // The recording keeps one user's token, which must be the member's.
        t.github
            .world()
            .tokens
            .retain(|token, _| !token.starts_with("ghu_"));
    }

    /// Returns what the release shows, the secrets that it gave out, and GitHub's side of the state.
    async fn snapshot(&self) -> Value {
        let t = &self.t;
        let member = Visitor::sign_in_with_github(&t.origin, &t.github, "member").await;
        let token = async |org| {
            self.run(&format!(
                "token create --org {org} --name kept --expires never"
            ))
            .await
        };
        let installed = token("acme").await;
        let local = token("local").await;
        let mut recording = snapshot(t, &self.release, "acme", &installed).await;
        recording["local"] = snapshot(t, &self.release, "local", &local).await;
        recording["cookies"] = json!(*member.cookies.lock().unwrap());
        recording["recorded_at"] = t.clock.now().0.into();
        let mut world = t.github.world();
        let last_id = world.next_id();
        let user_token = world.tokens.keys().find(|token| token.starts_with("ghu_"));
        let check_runs = world.check_runs.iter().map(|run| {
            json!({"id": run.id, "repo": run.repo, "head": run.head, "external_id": run.external_id, "conclusion": run.conclusion})
        });
        let comments = world.comments.iter().map(
            |comment| json!({"id": comment.id, "repo": comment.repo, "number": comment.number}),
        );
        recording["github"] = json!({
            "app_public_key": hex::encode(github::public_key()),
            "user_token": user_token,
            "last_id": last_id,
            "check_runs": check_runs.collect::<Vec<_>>(),
            "comments": comments.collect::<Vec<_>>(),
        });
        recording
    }
}

pub async fn dump(t: &Tester, release: &Program, file: &Path) {
    let Some(url) = &t.database.postgres else {
        release
            .run_with(&["backup", file.to_str().unwrap()])
            .await
            .ok();
        return;
    };
    let mut pg_dump = std::process::Command::new("pg_dump");
    let dump = pg_dump
        .args(["--inserts", "--no-owner", url])
        .output()
        .unwrap();
    let dump = String::from_utf8(dump.stdout).unwrap();
    let is_statement = |line: &&str| !(line.starts_with("--") || line.starts_with('\\'));
    let statements: String = dump.split_inclusive('\n').filter(is_statement).collect();
    std::fs::write(file, statements).unwrap();
}
