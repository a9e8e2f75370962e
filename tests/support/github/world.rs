//! The fake GitHub's state, and its JSON representation.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use serde_json::{Value, json};
use tonnage::harness::Clock;

use super::faults::Faults;
use super::limits::SecondaryLimits;
use super::webhooks::{Attempt, Webhook};
use crate::support::git::Git;

/// Real ids exceed 2^31.
const FIRST_ID: i64 = 5_000_000_000;

/// Maps a method and a path to a response body.
type ExtraRoutes = fn(&World, &str, &str) -> Option<Value>;

/// All state of the fake GitHub. The `show_*` methods render parts of it as the API's JSON.
#[derive(Default)]
pub struct World {
    pub clock: Clock,
    pub origin: String,
    last_id: i64,
    pub accounts: Vec<Account>,
    pub installations: Vec<Installation>,
    pub repos: Vec<Repo>,
    pub teams: Vec<super::teams::Team>,
    pub check_runs: Vec<CheckRun>,
    pub comments: Vec<Comment>,
    /// The App's manifest: its URLs, permissions and events.
    pub manifest: Value,
    /// The key that verifies the App's JWT, if the App was created by another process.
    pub app_public_key: Option<Vec<u8>>,
    /// Each installation token's installation and expiry.
    pub tokens: HashMap<String, (i64, i64)>,
    /// Each sign-in code's user and PKCE challenge.
    pub codes: HashMap<String, (i64, String)>,
    /// The login of the user who is signed in to GitHub in the browser.
    pub browser_user: String,
    /// Webhooks that are queued but not yet sent.
    pub outbox: VecDeque<Webhook>,
    pub attempts: Vec<Attempt>,
    /// Every request's method and path.
    pub calls: Vec<String>,
    /// Each distinct `User-Agent` that the API has seen.
    pub user_agents: BTreeSet<String>,
    /// Each distinct `X-GitHub-Api-Version` that the API has seen. A missing one is empty.
    pub api_versions: BTreeSet<String>,
    pub faults: Faults,
    pub limits: SecondaryLimits,
    /// Handles calls that only the other tools in a benchmark make.
    pub extra_routes: Option<ExtraRoutes>,
    /// How long a commit's pull requests stay unlisted after a merge.
    pub lookup_lag_seconds: i64,
}

#[derive(Clone)]
pub struct Account {
    pub id: i64,
    pub login: String,
    pub name: Option<String>,
    pub kind: &'static str,
    pub is_deleted: bool,
}

#[derive(Clone)]
pub struct Installation {
    pub id: i64,
    pub account: i64,
    pub created_at: i64,
    pub is_suspended: bool,
    /// The organization has an IP allow list that does not include the server.
    pub blocks_server_ip: bool,
    /// Each user's state and role.
    pub members: BTreeMap<i64, (&'static str, &'static str)>,
    pub hourly_limit: i64,
    /// The calls made in the current rate limit window.
    pub used: i64,
    pub resets_at: i64,
}

pub struct Repo {
    pub id: i64,
    pub owner: i64,
    pub name: String,
    pub former_names: Vec<String>,
    pub default_branch: &'static str,
    pub is_private: bool,
    pub is_installed: bool,
    /// The time of the last push. `None` is reported as the current time.
    pub pushed_at: Option<i64>,
    /// The users who cannot see the repository.
    pub hidden_from: Vec<i64>,
    pub git: Git,
    pub pulls: Vec<Pull>,
    /// Cached git results for immutable commits.
    pub git_cache: HashMap<String, Value>,
}

#[derive(Clone, Default)]
pub struct Pull {
    pub number: usize,
    pub title: String,
    pub body: Option<String>,
    pub author: Option<i64>,
    pub labels: Vec<String>,
    pub is_draft: bool,
    pub is_locked: bool,
    pub source: Source,
    /// The head branch's name and commit SHA.
    pub head: (String, String),
    /// The base branch's name and commit SHA.
    pub base: (String, String),
    pub created_at: i64,
    pub updated_at: i64,
    pub closed_at: Option<i64>,
    pub merged_at: Option<i64>,
    /// The commits that the merge put on the base branch, the tip first.
    pub landed: Vec<String>,
    /// Overrides the file list computed by git.
    pub files: Option<Value>,
    /// Fields that replace those in its JSON, to simulate wrong or null values.
    pub overrides: Value,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Source {
    #[default]
    Branch,
    Fork,
    DeletedFork,
}

#[derive(Clone, Debug, Default)]
pub struct CheckRun {
    pub id: i64,
    pub repo: i64,
    pub name: String,
    pub head: String,
    pub external_id: String,
    pub conclusion: String,
    pub title: String,
    pub summary: String,
    pub details_url: String,
    pub annotations: Vec<Value>,
    pub updates: usize,
}

#[derive(Clone, Debug)]
pub struct Comment {
    pub id: i64,
    pub repo: i64,
    pub number: usize,
    pub body: String,
    pub is_from_app: bool,
}

/// Formats a Unix time as ISO 8601.
pub fn iso(seconds: i64) -> String {
    jiff::Timestamp::from_second(seconds).unwrap().to_string()
}

impl World {
    pub fn new(clock: Clock) -> Self {
        let manifest = serde_json::from_str(include_str!("../../../app-manifest.json")).unwrap();
        Self {
            clock,
            manifest,
            last_id: FIRST_ID,
            ..Self::default()
        }
    }

    pub fn now(&self) -> i64 {
        self.clock.now().0 / 1_000
    }

    pub fn next_id(&mut self) -> i64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn account(&self, id: i64) -> &Account {
        self.accounts
            .iter()
            .find(|account| account.id == id)
            .unwrap()
    }

    pub fn find_account(&self, login: &str) -> Option<&Account> {
        let is_named =
            |account: &&Account| account.login.eq_ignore_ascii_case(login) && !account.is_deleted;
        self.accounts.iter().find(is_named)
    }

    /// Returns the account's id, and creates the account if needed.
    pub fn user(&mut self, login: &str) -> i64 {
        let kind = if login.ends_with("[bot]") {
            "Bot"
        } else {
            "User"
        };
        self.find_account(login)
            .map(|account| account.id)
            .unwrap_or_else(|| {
                let id = self.next_id();
                let name = Some(format!("Name of {login}"));
                self.accounts.push(Account {
                    id,
                    login: login.to_owned(),
                    name,
                    kind,
                    is_deleted: false,
                });
                id
            })
    }

    pub fn find_installation(&self, account: i64) -> Option<&Installation> {
        self.installations
            .iter()
            .find(|installation| installation.account == account)
    }

    pub fn installation(&mut self, org: &str) -> &mut Installation {
        let account = self.user(org);
        self.installations
            .iter_mut()
            .find(|installation| installation.account == account)
            .unwrap()
    }

    pub fn full_name(&self, repo: &Repo) -> String {
        format!("{}/{}", self.account(repo.owner).login, repo.name)
    }

    /// Returns the index in `repos` of the repository that currently has this name.
    pub fn find(&self, full_name: &str) -> Option<usize> {
        self.repos
            .iter()
            .position(|repo| self.full_name(repo).eq_ignore_ascii_case(full_name))
    }

    pub fn repo(&mut self, full_name: &str) -> &mut Repo {
        let at = self.find(full_name).unwrap();
        &mut self.repos[at]
    }

    pub fn show_account(&self, id: i64) -> Value {
        match self.account(id) {
            Account {
                is_deleted: true, ..
            } => json!({"id": 10137, "login": "ghost", "type": "User"}),
            Account { login, kind, .. } => {
                json!({"id": id, "login": login, "type": kind, "avatar_url": format!("{}/avatars/{id}", self.origin)})
            }
        }
    }

    pub fn show_installation(&self, installation: &Installation) -> Value {
        json!({
            "id": installation.id,
            "account": self.show_account(installation.account),
            "created_at": iso(installation.created_at),
            "suspended_at": installation.is_suspended.then(|| iso(self.now())),
            "permissions": self.manifest["default_permissions"],
        })
    }

    pub fn show_repo(&self, repo: &Repo) -> Value {
        let full_name = self.full_name(repo);
        json!({
            "id": repo.id, "name": repo.name, "full_name": full_name, "owner": self.show_account(repo.owner),
            "private": repo.is_private, "default_branch": repo.default_branch, "pushed_at": iso(repo.pushed_at.unwrap_or(self.now())),
            "url": format!("{}/api/v3/repos/{full_name}", self.origin),
            "html_url": format!("{}/{full_name}", self.origin),
        })
    }

    /// Returns a pull request's JSON as it appears in lists, without `merged` and the counts.
    pub fn show_pull(&self, repo: &Repo, pull: &Pull) -> Value {
        let base_repo = self.show_repo(repo);
        let source = match pull.source {
            Source::Branch => base_repo.clone(),
            Source::Fork => {
                json!({"id": 7, "full_name": "someone/fork", "private": repo.is_private})
            }
            Source::DeletedFork => Value::Null,
        };
        let url = |key: &str, part: &str| {
            format!(
                "{}/{part}/{}",
                base_repo[key].as_str().unwrap(),
                pull.number
            )
        };
        json!({
            "id": repo.id * 100_000 + pull.number as i64, "number": pull.number, "title": pull.title, "body": pull.body,
            "user": pull.author.map(|id| self.show_account(id)),
            "state": if pull.closed_at.is_some() { "closed" } else { "open" }, "draft": pull.is_draft,
            "labels": pull.labels.iter().map(|name| json!({"name": name})).collect::<Vec<_>>(),
            "url": url("url", "pulls"), "issue_url": url("url", "issues"), "html_url": url("html_url", "pull"),
            "created_at": iso(pull.created_at), "updated_at": iso(pull.updated_at),
            "closed_at": pull.closed_at.map(iso), "merged_at": pull.merged_at.map(iso),
            "merge_commit_sha": pull.landed.first(),
            "head": {"ref": pull.head.0, "sha": pull.head.1, "repo": source},
            "base": {"ref": pull.base.0, "sha": pull.base.1, "repo": base_repo},
        })
    }
}
