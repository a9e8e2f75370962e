//! The fakes and a database, for real processes to run against.

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::json;
use tonnage::harness::Clock;

use crate::support::database::{Database, Engine};
use crate::support::git::Git;
use crate::support::github::{GitHub, Pull, PullRequest};
use crate::support::model::Model;
use crate::support::program::{Program, tonnage};
use crate::support::{code, http};

pub struct Rig {
    pub github: GitHub,
    pub model: Model,
    pub database: Database,
    pub client: reqwest::Client,
}

impl Rig {
    pub async fn new(engine: Engine) -> Self {
        let github = GitHub::start(Clock::default()).await;
        let model = Model::start().await;
        Self {
            github,
            model,
            database: Database::new(engine).await,
            client: http(),
        }
    }

    /// Returns the program, set up to grade with the estimator.
    pub fn program(&self) -> Program {
        tonnage()
            .with(self.database.vars())
            .with(self.github.vars())
    }

    /// Returns the program, set up to grade with the fake model.
    pub fn program_with_model(&self) -> Program {
        self.program().with(self.model.vars("openai"))
    }

    /// Installs the App with a huge hourly rate limit, since benchmarks would exceed the real one.
    pub fn install(&self, org: &str) {
        self.github.install(org);
        self.github.world().installation(org).hourly_limit = 10_000_000;
    }

    /// Creates an organization with a small repository, `ORG/api`. Returns its only commit's SHA.
    pub fn create_org(&self, org: &str) -> String {
        self.install(org);
        self.github.create_repo(&format!("{org}/api"));
        self.github.git(&format!("{org}/api")).sha("main")
    }

    /// Creates an open pull request with a unique diff. No webhook is sent yet.
    pub fn synthetic_pull(&self, org: &str, base: &str, serial: usize) -> PullRequest {
        let added: String = code(&format!("item{serial}"), 40)
            .lines()
            .map(|line| format!("\n+{line}"))
            .collect();
        let file = json!({"filename": "src/a.rs", "status": "added", "additions": 40, "deletions": 0, "patch": format!("@@ -0,0 +1,40 @@{added}")});
        let pull = Pull {
            title: format!("Add item {serial}"),
            author: Some(self.github.world().user(&format!("writer{}", serial % 20))),
            head: (format!("topic-{serial}"), format!("{:040x}", serial + 1)),
            base: ("main".to_owned(), base.to_owned()),
            files: Some(json!([file])),
            ..Pull::default()
        };
        self.github.add(&format!("{org}/api"), pull)
    }

    /// Hosts a clone as `acme/api`, and makes each of its latest commits an open pull request.
    pub fn pulls_from_clone(&self, clone: &Path, commits: usize) -> Vec<PullRequest> {
        let git = Git::init();
        git.run(&[
            "fetch",
            "--quiet",
            "--update-shallow",
            "--update-head-ok",
            clone.to_str().unwrap(),
            "HEAD:main",
        ]);
        let log = git.run(&[
            "log",
            "--first-parent",
            "--format=%H %P%n%s",
            &format!("-{commits}"),
        ]);
        self.install("acme");
        self.github.host("acme/api", git);
        let pull = |record: &[&str]| {
            let ids: Vec<_> = record[0].split(' ').collect();
            let pull = Pull {
                title: record[1].replace("Revert ", "Undo ").replace('#', ""),
                body: Some(String::new()),
                author: Some(self.github.world().user("writer")),
                head: (format!("topic-{}", &ids[0][..7]), ids[0].to_owned()),
                base: ("main".to_owned(), ids[1].to_owned()),
                ..Pull::default()
            };
            let pull = self.github.add("acme/api", pull);
            // Dated before the installation, so that the sweep does not find it before its webhook.
            pull.alter(|pull| pull.updated_at -= 86_400);
            pull
        };
        log.lines()
            .collect::<Vec<_>>()
            .chunks(2)
            .map(pull)
            .collect()
    }

    pub fn merge(&self, pull: &PullRequest) {
        let now = Some(self.github.world().now());
        pull.edit("closed", |pull| {
            pull.closed_at = now;
            pull.merged_at = now;
        });
    }

    pub async fn deliver(&self, origin: &str) {
        let statuses = self.github.deliver(&self.client, origin).await;
        assert!(statuses.iter().all(|status| *status == 202), "{statuses:?}");
    }

    /// Waits until every job is done, except the two periodic ones.
    pub async fn wait_until_drained(&self, timeout: Duration) {
        let started = Instant::now();
        let work = "jobs WHERE tenant <> 0";
        while self.database.count(work).await > 0 {
            assert!(
                started.elapsed() < timeout,
                "{} jobs are left",
                self.database.count(work).await
            );
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }
}
