//! Runs the real router, worker and database in this process, with a fake GitHub and model, and a
//! clock that the test can move.

use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::OnceCell;
use tonnage::harness::{Clock, Role, Server};

pub use crate::support::assert_contains;
use crate::support::database::{Database, Engine};
use crate::support::github::{GitHub, NewPull, Pull, PullRequest};
use crate::support::model::Model;
use crate::support::program::{Program, tonnage};
use crate::support::{Vars, code, http, vars};

pub const MINUTE: Duration = Duration::from_secs(60);
pub const HOUR: Duration = Duration::from_secs(3_600);
pub const DAY: Duration = Duration::from_secs(86_400);

/// A merged pull request for [`Tester::add_merged`].
#[derive(Clone, Copy)]
pub struct MergedPull<'a> {
    pub repo: &'a str,
    pub author: &'a str,
    pub title: &'a str,
    pub body: &'a str,
    pub at: &'a str,
    /// The number of added lines. With the fake model's default grade, 5 lines score 5, 100 score
    /// 20, 200 score 30 and 900 score 50.
    pub lines: usize,
}

pub const DEFAULT_PULL: MergedPull<'_> = MergedPull {
    repo: "acme/api",
    author: "writer",
    title: "Add a thing",
    body: "",
    at: "2026-05-01T12:00:00Z",
    lines: 5,
};

/// The server under test, with its database, its clock and the fakes that it calls.
pub struct Tester {
    pub github: GitHub,
    pub model: Model,
    pub database: Database,
    pub clock: Clock,
    pub client: reqwest::Client,
    pub origin: String,
    pub vars: Vars,
    server: Option<Server>,
    token: OnceCell<String>,
}

impl Tester {
    /// Starts the fakes, with an empty GitHub and no server yet.
    pub async fn prepare(engine: Engine) -> Self {
        let clock = Clock::default();
        let github = GitHub::start(clock.clone()).await;
        let database = Database::new(engine).await;
        Self {
            vars: [
                database.vars(),
                github.host_vars(),
                vars(&[("TONNAGE_LISTEN", "127.0.0.1:0")]),
            ]
            .concat(),
            model: Model::start().await,
            client: http(),
            origin: String::new(),
            server: None,
            token: OnceCell::new(),
            github,
            database,
            clock,
        }
    }

    /// Starts a server that grades with the estimator. The App is installed on `acme`, which has
    /// the repository `acme/api`.
    pub async fn start(engine: Engine) -> Self {
        Self::start_with(engine, |_| Vars::new()).await
    }

    /// Like `start`, with the fake model as the `anthropic` provider.
    pub async fn with_model(engine: Engine) -> Self {
        Self::start_with(engine, |model| model.vars("anthropic")).await
    }

    /// Like `start`, with extra environment variables.
    pub async fn start_with(engine: Engine, extra_vars: impl FnOnce(&Model) -> Vars) -> Self {
        let mut tester = Self::prepare(engine).await;
        tester
            .vars
            .extend([tester.github.vars(), extra_vars(&tester.model)].concat());
        tester.restart().await;
        tester.github.install("acme");
        tester.github.create_repo("acme/api");
        tester.settle().await;
        tester
    }

    pub async fn stop(&mut self) {
        if let Some(server) = self.server.take() {
            server.stop().await;
        }
    }

    pub async fn restart(&mut self) {
        self.restart_as(Role::All).await;
        self.settle().await;
    }

    /// Restarts the server in this role. With `Role::Web`, jobs are stored but do not run.
    pub async fn restart_as(&mut self, role: Role) {
        self.stop().await;
        let server = Server::start(&self.vars, role, self.clock.clone())
            .await
            .unwrap();
        self.origin = format!("http://{}", server.address());
        self.github.world().manifest["callback_urls"][0] =
            format!("{}/login/callback", self.origin).into();
        self.server = Some(server);
    }

    /// Sends the queued webhooks, each of which must be acknowledged.
    pub async fn deliver(&self) {
        let statuses = self.github.deliver(&self.client, &self.origin).await;
        assert!(statuses.iter().all(|status| *status == 202), "{statuses:?}");
    }

    /// Delivers webhooks, runs jobs until nothing is due, and brings net lines up to date.
    pub async fn settle(&self) {
        loop {
            self.deliver().await;
            let server = self.server.as_ref().unwrap();
            tokio::time::timeout(2 * MINUTE, server.run_until_idle())
                .await
                .expect("a job never ends")
                .unwrap();
            if self.github.world().outbox.is_empty() {
                server.update_net_lines().await.unwrap();
                return;
            }
        }
    }

    /// Settles, advances the clock by `time`, and settles again. It does not sleep.
    pub async fn wait(&self, time: Duration) {
        self.settle().await;
        self.clock.advance(time);
        self.settle().await;
    }

    /// Returns the command line, set up to use the server's database.
    pub fn cli(&self) -> Program {
        tonnage()
            .with(self.vars.clone())
            .var("TONNAGE_PUBLIC_URL", &self.origin)
    }

    /// Saves `toml` as the settings of `acme`.
    pub async fn configure(&self, toml: &str) {
        self.cli()
            .input(toml)
            .run("settings set --org acme")
            .await
            .ok();
    }

    /// Opens a pull request that adds `src/{name}.rs` with this many lines. Its webhook is queued,
    /// but not sent yet.
    pub fn open_pull(&self, name: &str, lines: usize) -> PullRequest {
        self.open_pull_with(NewPull::default(), name, lines)
    }

    pub fn open_pull_with(&self, new: NewPull<'_>, name: &str, lines: usize) -> PullRequest {
        self.github.open(NewPull {
            files: &[(&format!("src/{name}.rs"), &code(name, lines))],
            ..new
        })
    }

    /// Opens a pull request with these files, and processes its webhooks.
    pub async fn open_and_settle(&self, files: &[(&str, &str)]) -> PullRequest {
        let pull = self.github.open(NewPull {
            files,
            ..NewPull::default()
        });
        self.settle().await;
        pull
    }

    /// Opens and merges a pull request, and processes its webhooks.
    pub async fn merge_pull(&self, new: NewPull<'_>, name: &str, lines: usize) -> PullRequest {
        let pull = self.open_pull_with(new, name, lines);
        pull.merge();
        self.settle().await;
        pull
    }

    /// Adds merged pull requests with any merge time, without running git.
    pub async fn add_merged(&self, pulls: &[MergedPull<'_>]) {
        for merged in pulls {
            // The same diff twice would be skipped as a re-land.
            let path = format!("a{}.rs", self.github.world().next_id());
            let added: String = code("thing", merged.lines)
                .lines()
                .map(|line| format!("\n+{line}"))
                .collect();
            let patch = format!("@@ -0,0 +1,{} @@{added}", merged.lines);
            let pull = Pull {
                title: merged.title.to_owned(),
                body: Some(merged.body.to_owned()),
                base: ("main".to_owned(), "b".repeat(40)),
                head: ("topic".to_owned(), format!("{:040x}", fastrand::u128(..))),
                merged_at: Some(merged.at.parse::<jiff::Timestamp>().unwrap().as_second()),
                files: Some(
                    json!([{"filename": path, "status": "added", "additions": merged.lines, "deletions": 0, "patch": patch}]),
                ),
                author: Some(self.github.world().user(merged.author)),
                ..Pull::default()
            };
            self.github.add(merged.repo, pull).emit_webhook("closed");
            self.settle().await;
        }
    }

    pub async fn create_token(&self, org: &str, name: &str) -> String {
        self.cli()
            .run(&format!("token create --org {org} --name {name}"))
            .await
            .ok()
            .trim()
            .to_owned()
    }

    pub async fn token(&self) -> &str {
        self.token
            .get_or_init(|| self.create_token("acme", "tester"))
            .await
    }

    /// Builds a request under `/api/v1`, with a token of `acme`.
    pub async fn request(&self, path: &str) -> reqwest::RequestBuilder {
        let token = self.token().await;
        self.client
            .get(format!("{}/api/v1/{path}", self.origin))
            .bearer_auth(token)
    }

    /// Gets a path under `/api/v1`, asserts status 200, and returns the JSON body.
    pub async fn api(&self, path: &str) -> Value {
        let response = self.request(path).await.send().await.unwrap();
        let status = response.status();
        let body = response.text().await.unwrap();
        assert_eq!(status, 200, "{path}: {body}");
        serde_json::from_str(&body).unwrap()
    }

    /// Returns the changes that count in totals, newest first.
    pub async fn counted(&self) -> Vec<Value> {
        self.api("pull-requests?limit=200").await["items"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub async fn detail(&self, item: &Value) -> Value {
        self.api(&format!("pull-requests/{}", item["id"].as_str().unwrap()))
            .await
    }
}

/// Returns one key's value from each item.
pub fn column(items: &[Value], key: &str) -> Value {
    items.iter().map(|item| item[key].clone()).collect()
}

/// Registers each test for SQLite, and as an ignored test for PostgreSQL.
macro_rules! on_both_engines {
    ($($test:ident),* $(,)?) => {
        mod sqlite {$(
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn $test() {
                super::$test($crate::support::database::Engine::Sqlite).await;
            }
        )*}
        mod postgres {$(
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            #[ignore = "needs PostgreSQL"]
            async fn $test() {
                super::$test($crate::support::database::Engine::Postgres).await;
            }
        )*}
    };
}
pub(crate) use on_both_engines;
