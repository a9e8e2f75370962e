//! Writing to GitHub: check runs and comments.
//!
//! A write can succeed although its response is a 502, so each can be looked up before a retry: a
//! check run by its `external_id`, a comment by its marker.

use http::Method;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::payloads;
use super::transport::Request;
use super::{Client, Result};
use crate::model::{Account, CheckRunId, CommentId, PullNumber, RepoName, Sha};

const CHECK_NAME: &str = "Tonnage";
const COMMENT_MARKER: &str = "<!-- tonnage:score -->";

/// Identifies what a check run is for. For a fork, a re-run event has no other link to the pull
/// request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExternalId {
    PullRequest(PullNumber),
    MergeGroup,
}

impl ExternalId {
    pub fn parse(text: &str) -> Option<Self> {
        match text.strip_prefix("tonnage:")? {
            "merge-group" => Some(Self::MergeGroup),
            rest => Some(Self::PullRequest(PullNumber(
                rest.strip_prefix("pr:")?.parse().ok()?,
            ))),
        }
    }
}

impl std::fmt::Display for ExternalId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::PullRequest(number) => write!(f, "tonnage:pr:{number}"),
            Self::MergeGroup => f.write_str("tonnage:merge-group"),
        }
    }
}

/// The conclusions that Tonnage gives a check run. None of them blocks a merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Conclusion {
    Success,
    Skipped,
    Neutral,
}

#[derive(Debug, Clone, Serialize)]
pub struct Annotation {
    pub path: String,
    pub start_line: u32,
    pub end_line: u32,
    pub annotation_level: &'static str,
    pub title: String,
    pub message: String,
}

/// A check run to post. It is always posted as completed, so it cannot be left in progress.
#[derive(Debug, Clone)]
pub struct CheckRun {
    pub external_id: ExternalId,
    pub conclusion: Conclusion,
    pub title: String,
    pub summary: String,
    pub details_url: String,
    pub annotations: Vec<Annotation>,
}

impl CheckRun {
    /// GitHub's limit for one request.
    pub const MAX_ANNOTATIONS: usize = 50;

    pub fn body(&self) -> Value {
        json!({
            "name": CHECK_NAME,
            "external_id": self.external_id.to_string(),
            "status": "completed",
            "conclusion": self.conclusion,
            "details_url": self.details_url,
            "output": {"title": self.title, "summary": self.summary, "annotations": self.annotations},
        })
    }
}

#[derive(Deserialize)]
struct WithId<T> {
    id: T,
}

#[derive(Deserialize)]
struct CheckRunPayload {
    id: CheckRunId,
    external_id: Option<String>,
    app: Option<WithId<u64>>,
}

#[derive(Deserialize)]
struct CheckRunList {
    check_runs: Vec<CheckRunPayload>,
}

#[derive(Deserialize)]
struct CommentPayload {
    id: CommentId,
    body: Option<String>,
    user: Option<payloads::Account>,
    performed_via_github_app: Option<WithId<u64>>,
}

impl Client {
    /// True if the payload names this App, or names no App.
    fn is_this_app(&self, app: Option<&WithId<u64>>) -> bool {
        app.is_none_or(|app| Some(app.id) == self.app_id())
    }

    pub async fn create_check_run(
        &self,
        repo: &RepoName,
        head: &Sha,
        run: &CheckRun,
    ) -> Result<CheckRunId> {
        let mut body = run.body();
        body["head_sha"] = head.0.as_str().into();
        let request = Request::with_body(Method::POST, self.repo_url(repo, ["check-runs"]), body);
        Ok(self.send(request).await?.json::<WithId<CheckRunId>>()?.id)
    }

    /// Updates a check run. GitHub appends the annotations to the existing ones.
    pub async fn update_check_run(
        &self,
        repo: &RepoName,
        id: CheckRunId,
        run: &CheckRun,
    ) -> Result<()> {
        let url = self.repo_url(repo, ["check-runs", &id.to_string()]);
        self.send(Request::with_body(Method::PATCH, url, run.body()))
            .await
            .map(drop)
    }

    pub async fn find_check_run(
        &self,
        repo: &RepoName,
        head: &Sha,
        wanted: ExternalId,
    ) -> Result<Option<CheckRunId>> {
        let mut url = self.repo_url(repo, ["commits", &head.0, "check-runs"]);
        url.query_pairs_mut()
            .extend_pairs([("check_name", CHECK_NAME), ("filter", "all")]);
        let runs = self
            .get_all(url, |page: CheckRunList| page.check_runs)
            .await?;
        let is_wanted = |run: &&CheckRunPayload| {
            run.external_id.as_deref().and_then(ExternalId::parse) == Some(wanted)
        };
        Ok(runs
            .iter()
            .filter(is_wanted)
            .find(|run| self.is_this_app(run.app.as_ref()))
            .map(|run| run.id))
    }

    pub async fn create_comment(
        &self,
        repo: &RepoName,
        number: PullNumber,
        text: &str,
    ) -> Result<CommentId> {
        let url = self.repo_url(repo, ["issues", &number.to_string(), "comments"]);
        Ok(self
            .send(Request::with_body(Method::POST, url, comment_body(text)))
            .await?
            .json::<WithId<CommentId>>()?
            .id)
    }

    pub async fn update_comment(&self, repo: &RepoName, id: CommentId, text: &str) -> Result<()> {
        let url = self.repo_url(repo, ["issues", "comments", &id.to_string()]);
        self.send(Request::with_body(Method::PATCH, url, comment_body(text)))
            .await
            .map(drop)
    }

    /// Finds our comment. Anyone can type the marker, so the author must also be this App.
    pub async fn find_comment(
        &self,
        repo: &RepoName,
        number: PullNumber,
    ) -> Result<Option<CommentId>> {
        let url = self.repo_url(repo, ["issues", &number.to_string(), "comments"]);
        let comments = self.get_all(url, |page: Vec<CommentPayload>| page).await?;
        let is_wanted = |comment: &&CommentPayload| {
            comment
                .body
                .as_deref()
                .is_some_and(|body| body.starts_with(COMMENT_MARKER))
                && comment
                    .user
                    .clone()
                    .is_some_and(|user| Account::from(user).is_bot())
                && self.is_this_app(comment.performed_via_github_app.as_ref())
        };
        Ok(comments.iter().find(is_wanted).map(|comment| comment.id))
    }
}

fn comment_body(text: &str) -> Value {
    json!({"body": format!("{COMMENT_MARKER}\n{text}")})
}
