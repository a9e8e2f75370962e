//! The check run's section that compares the agent configuration before and after a pull request.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::agents::audit::Audit;
use crate::agents::is_configuration;
use crate::github::{Client, GitHubError, RepoAuditor};
use crate::model::{ChangeId, PullRequest, RepoName, Sha};
use crate::render;
use crate::scoring::Outcome;
use crate::store::{Store, StoreError};

const TIMEOUT: Duration = Duration::from_secs(90);

/// Stored with the pull request, so that a later event posts the same check run.
#[derive(Serialize, Deserialize)]
struct Comparison {
    head: Sha,
    base_branch: String,
    before: Audit,
    after: Audit,
}

impl Comparison {
    fn section(&self) -> String {
        render::audit::markdown(&self.before, &self.after)
    }
}

/// True if the change is scored and touches agent configuration.
pub fn is_needed(outcome: &Outcome) -> bool {
    let Outcome::Scored(score) = outcome else {
        return false;
    };
    score.files.iter().any(|file| {
        is_configuration(&file.path) || file.previous_path.as_deref().is_some_and(is_configuration)
    })
}

/// Returns the section, or `None` if this head and base have not been audited.
pub async fn stored_section(
    store: &Store,
    id: ChangeId,
    pull: &PullRequest,
) -> Result<Option<String>, StoreError> {
    let stored: Option<Comparison> = store.change_audit(id).await?;
    let current = stored
        .filter(|stored| stored.head == pull.head.sha && stored.base_branch == pull.base.name);
    Ok(current.as_ref().map(Comparison::section))
}

/// Runs the audit and returns the section. If GitHub fails, the section says so, and a re-run
/// retries.
pub async fn new_section(
    store: &Store,
    client: &Client,
    repo: &RepoName,
    id: ChangeId,
    pull: &PullRequest,
) -> Result<String, StoreError> {
    let error = match tokio::time::timeout(TIMEOUT, compare(client, repo, pull)).await {
        Ok(Ok(comparison)) => {
            store.save_change_audit(id, &comparison).await?;
            return Ok(comparison.section());
        }
        Ok(Err(error)) => error.to_string(),
        Err(_) => format!("it took over {} s", TIMEOUT.as_secs()),
    };
    tracing::warn!("the audit failed: {error}");
    Ok(render::audit::failure(&error))
}

async fn compare(
    client: &Client,
    repo: &RepoName,
    pull: &PullRequest,
) -> Result<Comparison, GitHubError> {
    let head = &pull.head.sha;
    let fork_point = client.fork_point(repo, &pull.base.sha, head).await?;
    let mut auditor = RepoAuditor::new(client, repo);
    Ok(Comparison {
        head: head.clone(),
        base_branch: pull.base.name.clone(),
        before: auditor.audit(&fork_point).await?,
        after: auditor.audit(head).await?,
    })
}
