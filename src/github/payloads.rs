//! GitHub's JSON payloads, and their conversion to the types in [`crate::model`].
//!
//! These structs are private to `github`. They hold only the fields that Tonnage reads. A field
//! that GitHub may omit or set to null is optional, and no enum is closed, because GitHub adds
//! values.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::clock::Time;
use crate::model::{
    self, AccountId, AccountKind, GitHubRepoId, InstallationId, PullNumber, PullRequestState,
    RepoName, Sha,
};

/// Parses JSON, replacing invalid UTF-8 and unpaired surrogates. The error gives only a position,
/// because serde's own message could quote source code.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    // Only an unpaired surrogate is captured. Escaped backslashes and valid pairs are matched so
    // that they are skipped.
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern =
            r"(?i-u)\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(\\ud[89a-f][0-9a-f]{2})";
        Regex::new(pattern).expect("the pattern is valid")
    });
    let parse_lossy = |_| {
        let replacement = |found: &Captures<'_>| {
            if found.get(1).is_some() {
                "\u{fffd}".to_owned()
            } else {
                found[0].to_owned()
            }
        };
        let text = String::from_utf8_lossy(bytes);
        serde_json::from_str(
            ESCAPE
                .replace_all(&text, replacement)
                .trim_start_matches('\u{feff}'),
        )
    };
    serde_json::from_slice(bytes)
        .or_else(parse_lossy)
        .map_err(|error| match error.to_string() {
            missing if missing.starts_with("missing field") => missing,
            _ if error.is_data() => format!(
                "a value has an unexpected type at line {} column {}",
                error.line(),
                error.column()
            ),
            syntax => syntax,
        })
}

/// Converts each payload of a list.
pub fn convert_all<P, T: From<P>>(payloads: Vec<P>) -> Vec<T> {
    payloads.into_iter().map(T::from).collect()
}

/// Deserializes null as the default value.
pub(super) fn or_default<'de, D: serde::Deserializer<'de>, T: Deserialize<'de> + Default>(
    deserializer: D,
) -> Result<T, D::Error> {
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

#[derive(Debug, Clone, Deserialize)]
pub struct Account {
    pub id: AccountId,
    /// Empty for an enterprise account, which has no login.
    #[serde(default, deserialize_with = "or_default")]
    pub login: String,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub name: Option<String>,
    pub avatar_url: Option<String>,
}

impl From<Account> for model::Account {
    fn from(account: Account) -> Self {
        let kind = match account.kind.as_deref() {
            _ if account.login.ends_with("[bot]") => AccountKind::Bot,
            Some("Bot") => AccountKind::Bot,
            Some("User") => AccountKind::User,
            _ => AccountKind::Other,
        };
        Self {
            id: account.id,
            login: account.login,
            kind,
            name: account.name,
            avatar_url: account.avatar_url,
        }
    }
}

/// Returns `None` for `ghost`, the account that GitHub shows instead of every deleted one.
fn existing_account(account: Option<Account>) -> Option<model::Account> {
    account
        .filter(|account| account.login != "ghost")
        .map(Into::into)
}

#[derive(Debug, Clone, Deserialize)]
pub struct Repository {
    pub id: GitHubRepoId,
    pub full_name: RepoName,
    pub owner: Option<Account>,
    pub private: Option<bool>,
    pub default_branch: Option<String>,
    pub pushed_at: Option<Time>,
}

impl From<Repository> for model::Repository {
    fn from(repository: Repository) -> Self {
        Self {
            id: repository.id,
            full_name: repository.full_name,
            owner: repository.owner.map(Into::into),
            is_private: repository.private == Some(true),
            default_branch: repository.default_branch,
            pushed_at: repository.pushed_at,
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct Installation {
    pub id: InstallationId,
    pub account: Option<Account>,
    pub created_at: Option<Time>,
    pub suspended_at: Option<Time>,
    #[serde(default, deserialize_with = "or_default")]
    pub permissions: BTreeMap<String, String>,
}

impl From<Installation> for model::Installation {
    fn from(installation: Installation) -> Self {
        Self {
            id: installation.id,
            account: installation.account.map(Into::into),
            created_at: installation.created_at,
            is_suspended: installation.suspended_at.is_some(),
            permissions: installation.permissions,
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct App {
    #[serde(default, deserialize_with = "or_default")]
    pub name: String,
    pub html_url: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub permissions: BTreeMap<String, String>,
    #[serde(default, deserialize_with = "or_default")]
    pub events: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
pub struct HookConfig {
    #[serde(default, deserialize_with = "or_default")]
    pub url: String,
}

#[derive(Debug, Clone, Deserialize)]
pub struct HookDelivery {
    pub id: model::DeliveryId,
    pub guid: String,
    pub delivered_at: Time,
    pub status_code: Option<i64>,
    #[serde(default, deserialize_with = "or_default")]
    pub status: String,
    #[serde(default, deserialize_with = "or_default")]
    pub event: String,
    #[serde(default, deserialize_with = "or_default")]
    pub action: String,
}

#[derive(Debug, Clone, Deserialize)]
pub struct PullRequest {
    pub number: PullNumber,
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    pub body: Option<String>,
    pub user: Option<Account>,
    pub state: String,
    pub draft: Option<bool>,
    pub merged: Option<bool>,
    pub html_url: Option<String>,
    pub created_at: Option<Time>,
    pub updated_at: Option<Time>,
    pub closed_at: Option<Time>,
    pub merged_at: Option<Time>,
    pub merge_commit_sha: Option<Sha>,
    pub changed_files: Option<usize>,
    #[serde(default, deserialize_with = "or_default")]
    pub labels: Vec<Label>,
    #[serde(default, deserialize_with = "or_default")]
    pub assignees: Vec<Account>,
    pub head: Branch,
    pub base: Branch,
    /// Set if the pull request is part of a stack of pull requests.
    #[serde(default, deserialize_with = "or_none")]
    stack: Option<Stack>,
}

#[derive(Debug, Clone, Deserialize)]
struct Stack {
    base: StackBase,
}

#[derive(Debug, Clone, Deserialize)]
struct StackBase {
    #[serde(rename = "ref")]
    name: String,
}

impl From<PullRequest> for model::PullRequest {
    fn from(pull: PullRequest) -> Self {
        // Lists omit `merged`, and a pull request that was just merged can lack `merged_at`.
        let is_merged = pull.merged_at.is_some() || pull.merged == Some(true);
        let state = match pull.state.as_str() {
            _ if is_merged => PullRequestState::Merged,
            "closed" => PullRequestState::Closed,
            _ => PullRequestState::Open,
        };
        Self {
            number: pull.number,
            title: pull.title,
            description: pull.body.unwrap_or_default(),
            author: existing_account(pull.user),
            state,
            is_draft: pull.draft == Some(true),
            url: pull.html_url,
            created_at: pull.created_at,
            updated_at: pull.updated_at,
            closed_at: pull.closed_at,
            merged_at: pull.merged_at,
            // Before the merge, this is only GitHub's test merge commit.
            merge_commit: pull.merge_commit_sha.filter(|_| is_merged),
            changed_files: pull.changed_files,
            labels: pull.labels.into_iter().map(|label| label.name).collect(),
            assignees: (pull.assignees.into_iter())
                .filter_map(|assignee| existing_account(Some(assignee)))
                .collect(),
            head: pull.head.into(),
            base: pull.base.into(),
            stack_base: pull.stack.map(|stack| stack.base.name),
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct Label {
    #[serde(default, deserialize_with = "or_default")]
    pub name: String,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Branch {
    #[serde(rename = "ref")]
    pub name: String,
    pub sha: Sha,
    /// Null once a fork is deleted.
    pub repo: Option<Repository>,
}

impl From<Branch> for model::Branch {
    fn from(branch: Branch) -> Self {
        Self {
            name: branch.name,
            sha: branch.sha,
            repo: branch.repo.map(Into::into),
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct DiffEntry {
    pub filename: String,
    pub previous_filename: Option<String>,
    pub status: String,
    pub sha: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub additions: u32,
    #[serde(default, deserialize_with = "or_default")]
    pub deletions: u32,
    pub patch: Option<String>,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Commit {
    pub sha: Sha,
    pub html_url: Option<String>,
    /// Null, or empty, when no account has the author's address.
    #[serde(default, deserialize_with = "or_none")]
    pub author: Option<Account>,
    pub commit: GitCommit,
    #[serde(default, deserialize_with = "or_default")]
    pub parents: Vec<Parent>,
    #[serde(default, deserialize_with = "or_default")]
    pub files: Vec<DiffEntry>,
}

impl From<Commit> for model::Commit {
    fn from(commit: Commit) -> Self {
        let git = commit.commit;
        Self {
            sha: commit.sha,
            url: commit.html_url,
            message: git.message,
            account: existing_account(commit.author),
            author_name: git.author.name.unwrap_or_default(),
            author_email: git.author.email.unwrap_or_default(),
            authored_at: git.author.date,
            committed_at: git.committer.date,
            parents: commit
                .parents
                .into_iter()
                .map(|parent| parent.sha)
                .collect(),
        }
    }
}

/// Deserializes a value of an unexpected shape as `None`.
fn or_none<'de, D: serde::Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    serde_json::Value::deserialize(deserializer).map(|value| serde_json::from_value(value).ok())
}

#[derive(Debug, Clone, Deserialize)]
pub struct GitCommit {
    #[serde(default, deserialize_with = "or_default")]
    pub message: String,
    #[serde(default, deserialize_with = "or_default")]
    pub author: Signature,
    #[serde(default, deserialize_with = "or_default")]
    pub committer: Signature,
}

#[derive(Debug, Clone, Default, Deserialize)]
pub struct Signature {
    pub name: Option<String>,
    pub email: Option<String>,
    pub date: Option<Time>,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Parent {
    pub sha: Sha,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Tree {
    pub tree: Vec<TreeEntry>,
    #[serde(default, deserialize_with = "or_default")]
    pub truncated: bool,
}

#[derive(Debug, Clone, Deserialize)]
pub struct TreeEntry {
    pub path: String,
    #[serde(default, deserialize_with = "or_default")]
    pub mode: String,
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default, deserialize_with = "or_default")]
    pub sha: String,
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn pull_request(overrides: Value) -> model::PullRequest {
        let branch = json!({"ref": "main", "sha": "a1"});
        let mut payload = json!({"number": 1, "state": "open", "head": branch, "base": branch});
        payload
            .as_object_mut()
            .unwrap()
            .extend(overrides.as_object().unwrap().clone());
        serde_json::from_value::<PullRequest>(payload)
            .unwrap()
            .into()
    }

    #[test]
    fn either_merge_field_makes_a_pull_request_merged() {
        for (fields, expected) in [
            (json!({}), PullRequestState::Open),
            (json!({"state": "closed"}), PullRequestState::Closed),
            (
                json!({"state": "closed", "merged": true}),
                PullRequestState::Merged,
            ),
            (
                json!({"merged_at": "2026-05-01T12:00:00Z"}),
                PullRequestState::Merged,
            ),
        ] {
            assert_eq!(pull_request(fields.clone()).state, expected, "{fields}");
        }
    }

    #[test]
    fn a_test_merge_commit_is_dropped() {
        assert_eq!(
            pull_request(json!({"merge_commit_sha": "b2"})).merge_commit,
            None
        );
    }

    #[test]
    fn the_ghost_account_is_not_an_author() {
        let author = pull_request(json!({"user": {"id": 10137, "login": "ghost"}})).author;
        assert!(author.is_none(), "{author:?}");
    }

    #[test]
    fn invalid_text_is_replaced() {
        let text = parse::<String>(b"\"a\\ud800 \\ud83d\\ude00 \\\\ud800 \xff \\u0000\"");
        assert_eq!(text.unwrap(), "a\u{fffd} 😀 \\ud800 \u{fffd} \0");
    }

    #[test]
    fn an_error_does_not_quote_the_input() {
        assert!(!parse::<u8>(b"\"source\"").unwrap_err().contains("source"));
    }
}
