//! An end-to-end check from set-up to deletion, on one real process and the real clock.
//!
//! The integration tests cover each step in-process, with a movable clock. This checks that the
//! steps work together in the real binary, through its pages, commands and API alone.

use std::time::Duration;

use serde_json::Value;

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::github::{Merge, NewPull, PullRequest};
use crate::support::model::KEY;
use crate::support::program::{Program, RunningServer, tonnage};
use crate::support::visitor::Visitor;
use crate::support::{assert_contains, code, eventually, free_port};

const REPOSITORIES: &str = "/orgs/acme/repositories";
const SETTINGS: &str = "/orgs/acme/settings";
const PAST_TITLES: [&str; 3] = ["past_a", "past_b", "past_c"];
/// The time until a direct commit's second lookup is nearly due.
const SECOND_LOOKUP_DELAY: Duration = Duration::from_secs(170);

struct Journey {
    rig: Rig,
    program: Program,
    serving: RunningServer,
    token: String,
}

pub async fn run(engine: Engine) {
    let done = |what: &str| println!("{engine:?}: {what}");
    let mut journey = Journey::start(engine).await;
    let operator = journey.set_up().await;
    done("the first sign-in link and the manifest flow created the App, with no restart");
    let admin = journey.sign_in().await;
    done("an admin created a token, a member could only read, and an outsider saw nothing");
    journey.backfill(&operator).await;
    done("a backfill resumed after the server was killed, and posted nothing");
    journey.change_settings(&admin).await;
    done("an invalid pattern was rejected, and a rescore applied the valid one");
    journey.audit(&admin).await;
    done("a change to AGENTS.md got its audit, on the check run and on the page");
    journey.replace_rejected_key(&admin).await;
    done("a rejected model key blocked grading until the organization set its own key");
    journey.count_once().await;
    done(
        "a direct commit and a merge into an integration branch counted; the roll-up and the rebased commits did not",
    );
    journey.uninstall_and_delete().await;
    done("uninstalling kept the data, and `org delete` removed it");
}

async fn wait_for_repositories_text(visitor: &Visitor, text: &str) {
    let is_shown = async || visitor.read(REPOSITORIES).await.contains(text);
    eventually(&format!("the repositories page shows {text}"), is_shown).await;
}

impl Journey {
    async fn start(engine: Engine) -> Self {
        let rig = Rig::new(engine).await;
        let program = tonnage()
            .with(rig.database.vars())
            .with(rig.github.host_vars())
            .with(rig.model.vars("anthropic"))
            .var("TONNAGE_API_RATE_PER_MINUTE", "100000")
            .var("TONNAGE_API_RATE_PER_DAY", "100000")
            .var("TONNAGE_LISTEN", &format!("127.0.0.1:{}", free_port()));
        let serving = program.serve(&[]).await;
        Self {
            rig,
            program,
            serving,
            token: String::new(),
        }
    }

    /// Opens a pull request whose title, branch and only file all have this name.
    fn open_pull(&self, name: &str, base: &str) -> PullRequest {
        self.rig.github.open(NewPull {
            title: name,
            branch: name,
            base,
            files: &[(&format!("src/{name}.rs"), &code(name, 100))],
            ..NewPull::default()
        })
    }

    async fn wait_for_conclusion(&self, pull: &PullRequest, conclusion: &str) {
        self.rig.deliver(&self.serving.origin).await;
        let has_concluded = async || {
            pull.check_runs()
                .iter()
                .any(|run| run.conclusion == conclusion)
        };
        eventually(&format!("a check run is {conclusion}"), has_concluded).await;
    }

    async fn list_pull_requests(&self) -> reqwest::Response {
        let url = format!("{}/api/v1/pull-requests", self.serving.origin);
        self.rig
            .client
            .get(url)
            .bearer_auth(&self.token)
            .send()
            .await
            .unwrap()
    }

    /// Returns the titles of the counted changes, in alphabetical order.
    async fn counted_titles(&self) -> Vec<String> {
        let page: Value = self.list_pull_requests().await.json().await.unwrap();
        let title = |item: &Value| item["title"].as_str().unwrap().to_owned();
        let mut titles: Vec<_> = page["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(title)
            .collect();
        titles.sort();
        titles
    }

    async fn set_up(&self) -> Visitor {
        let github = &self.rig.github;
        let origin = &self.serving.origin;
        let link = || {
            let output = self.serving.output();
            let mut words = output.split_whitespace();
            words
                .find(|word| word.starts_with(&format!("{origin}/login")))
                .map(str::to_owned)
        };
        eventually("the link is printed", async || link().is_some()).await;
        let operator = Visitor::new(origin);
        assert!(
            operator
                .visit(&link().unwrap())
                .await
                .url
                .ends_with("/setup")
        );
        let review = operator
            .post("/setup", &[("owner", "acme"), ("address", origin)])
            .await;
        assert_contains(
            &operator.read(&operator.create_app(&review).await).await,
            "Install on GitHub",
        );

        github.install("acme");
        github.create_repo("acme/api");
        let last_week = github.world().now() - 7 * 86_400;
        for (hours, name) in (0..).zip(PAST_TITLES) {
            self.open_pull(name, "main").merge().alter(|pull| {
                pull.updated_at = last_week + hours * 3_600;
                pull.merged_at = Some(pull.updated_at);
            });
        }
        github.take_webhooks();
        let install = operator
            .get("/setup")
            .await
            .find(r#"id="install" href="([^"]+)""#);
        let back = operator.visit(&install).await.find(r#"href="([^"]+)""#);
        assert_contains(&operator.read(&back).await, "Start a backfill");
        wait_for_repositories_text(&operator, "acme/api").await;
        assert_contains(&self.program.run("doctor").await.ok(), "anthropic");
        operator
    }

    async fn sign_in(&mut self) -> Visitor {
        let sign_in =
            |login| Visitor::sign_in_with_github(&self.serving.origin, &self.rig.github, login);
        self.rig.github.join("acme", "reader", "active", "member");
        let admin = sign_in("acme-admin").await;
        let member = sign_in("reader").await;
        let outsider = sign_in("passer-by").await;
        let tokens = format!("{SETTINGS}/tokens");
        let token_fields = [("name", "warehouse"), ("expires", "90d")];
        assert_contains(&member.read(REPOSITORIES).await, "acme/api");
        assert_eq!(member.post(&tokens, &token_fields).await.status, 403);
        assert_eq!(outsider.visit("/orgs/acme").await.status, 404);
        self.token = admin
            .post(&tokens, &token_fields)
            .await
            .find(r#"id="token">([^<]+)"#);
        assert_eq!(self.counted_titles().await, [""; 0]);
        admin
    }

    async fn backfill(&mut self, operator: &Visitor) {
        let model = &self.rig.model;
        let calls = self.rig.model.calls();
        model.state().is_paused = true;
        operator
            .post(
                "/orgs/acme/backfill",
                &[("months", "1"), ("confirmed", "on")],
            )
            .await;
        eventually("the model is called", async || model.calls() > calls).await;
        self.serving.child.kill().await.unwrap();
        model.state().is_paused = false;
        self.serving = self.program.serve(&[]).await;
        eventually("past pull requests are scored", async || {
            self.counted_titles().await == PAST_TITLES
        })
        .await;
        assert_contains(
            &self.program.run("backfill --org acme --status").await.ok(),
            "3 since",
        );
        assert_eq!(self.rig.github.calls("POST /repos"), 0);
    }

    async fn change_settings(&self, admin: &Visitor) {
        let fields = [
            ("exclude_files", "past_[c.rs"),
            ("score_direct_commits", "on"),
            ("integration_branches", "develop"),
        ];
        let refused = admin.submit(&admin.get(SETTINGS).await, &fields).await;
        assert_contains(&refused.text(), "Line 1");
        let saved = admin
            .submit(&refused, &[("exclude_files", "past_c.rs")])
            .await;
        assert_contains(&saved.text(), "Saved as version 1");
        self.program.run("rescore --org acme").await.ok();
        eventually("the excluded file stops counting", async || {
            self.counted_titles().await == PAST_TITLES[..2]
        })
        .await;
    }

    async fn audit(&self, admin: &Visitor) {
        let guide = "# API\n\n- `src/past_a.rs` loads things.\n- `src/gone.rs` saves them.\n";
        let pull = self.rig.github.open(NewPull {
            title: "guide",
            files: &[("AGENTS.md", guide)],
            ..NewPull::default()
        });
        self.wait_for_conclusion(&pull, "success").await;
        let is_audited = async || pull.check_run().summary.contains("Agent configuration");
        eventually("the audit follows the score", is_audited).await;
        assert_contains(
            &pull.check_run().summary,
            "Agent configuration: no agent files →",
        );
        pull.merge();
        self.rig.deliver(&self.serving.origin).await;
        wait_for_repositories_text(admin, "src/gone.rs").await;
    }

    async fn replace_rejected_key(&self, admin: &Visitor) {
        let org_key = format!("{KEY}-of-acme");
        self.rig.model.state().keys = vec![org_key.clone()];
        let pull = self.open_pull("held", "main");
        pull.merge();
        self.wait_for_conclusion(&pull, "neutral").await;
        assert_contains(&pull.check_run().summary, "rejected the API key");
        assert_contains(
            &admin.read(&format!("{SETTINGS}/jobs")).await,
            "rejected the API key",
        );
        self.program
            .clone()
            .input(org_key)
            .run("org set-key --org acme")
            .await
            .ok();
        self.wait_for_conclusion(&pull, "success").await;
    }

    async fn count_once(&self) {
        let github = &self.rig.github;
        github.world().lookup_lag_seconds = 90;
        let rebased = self.open_pull("rebased", "main");
        rebased.push(&[("src/more.rs", &code("more", 30))]);
        rebased.merge_by(Merge::Rebase);
        github.push(
            "acme/api",
            "main",
            "pusher",
            &[("src/fix.rs", &code("fix", 30))],
        );
        self.open_pull("early", "develop").merge();
        let roll_up = github.open(NewPull {
            title: "roll-up",
            branch: "develop",
            ..NewPull::default()
        });
        roll_up.merge_by(Merge::Commit);
        self.wait_for_conclusion(&roll_up, "skipped").await;

        tokio::time::sleep(SECOND_LOOKUP_DELAY).await;
        let has_landed = async || {
            self.counted_titles()
                .await
                .contains(&"Work on it".to_owned())
        };
        eventually("the direct commit counts", has_landed).await;
        tokio::time::sleep(Duration::from_secs(20)).await;
        assert_eq!(
            self.counted_titles().await,
            [
                "Work on it",
                "early",
                "guide",
                "held",
                "past_a",
                "past_b",
                "rebased"
            ]
        );
    }

    async fn uninstall_and_delete(&self) {
        self.rig.github.change_installation("acme", "deleted");
        self.rig.deliver(&self.serving.origin).await;
        let is_uninstalled = async || {
            self.program
                .run("org list")
                .await
                .ok()
                .contains("uninstalled")
        };
        eventually("the organization is listed as uninstalled", is_uninstalled).await;
        assert_contains(
            &self.program.run("org delete --org acme").await.failure(),
            "7 scores",
        );
        self.program.run("org delete --org acme --yes").await.ok();
        assert_eq!(self.list_pull_requests().await.status(), 404);
    }
}
