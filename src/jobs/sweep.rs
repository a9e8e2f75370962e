//! Lists an installation's recent pull requests, and queues those that are out of date.
//!
//! This covers outages longer than GitHub's delivery log, events that GitHub never sent, and
//! servers without webhooks.

use std::time::Duration;

use super::error::JobError;
use super::installation;
use super::job::{Job, JobResult};
use crate::app::{JobPayload, RepoContext, teams};
use crate::clock::{MINUTE, Time};
use crate::github::{Client, PullRequestFilter};
use crate::model::{
    ChangeState, InstallationId, OutcomeKind, PullRequest, PullRequestState, Reference,
};
use crate::store::{JobDisposition, StoredChange};

/// Each check for missed events overlaps the previous one by this much, to allow for clock skew
/// and lagging lists.
pub const LOOKBACK_MARGIN: Duration = MINUTE.saturating_mul(30);

pub async fn run(job: &Job<'_>, installation: InstallationId) -> JobResult {
    let store = &job.context.store;
    let started = store.now();
    teams::sync::queue_if_due(store, installation).await?;
    let client = job.client(installation).await?;
    let repos = installation::sync_repositories(job, installation).await?;
    for repo in &repos {
        let repo_ctx = &repo.context;
        let installed_at = repo_ctx.org.installed_at.unwrap_or(started);
        let since = repo_ctx
            .org
            .swept_at
            .and_then(|at| at.unless_future(started))
            .map_or(installed_at, |at| (at - LOOKBACK_MARGIN).max(installed_at));
        // Every merge is a push, but marking a draft as ready or removing a label is not.
        if repo.pushed_at.is_none_or(|pushed| pushed >= since)
            || store
                .has_skipped_open_pull_request(repo_ctx.repo.id)
                .await?
        {
            match sweep_repository(job, &client, repo_ctx, since).await {
                Err(JobError::NotFound(cause) | JobError::Fatal(cause)) => {
                    tracing::warn!(
                        repository = repo_ctx.repo.name,
                        "failed to sweep the repository: {cause}"
                    )
                }
                other => other?,
            }
        }
    }
    if let Some(org) = store.org_by_installation(installation).await? {
        store.mark_swept(org.id, started).await?;
    }
    Ok(JobDisposition::Done)
}

/// True if a recently updated pull request may have had an event that we missed.
fn is_out_of_date(stored: Option<&StoredChange>, pull: &PullRequest) -> bool {
    let is_open = pull.state == PullRequestState::Open;
    match stored {
        None => is_open || pull.is_merged(),
        Some(stored) => match stored.state {
            ChangeState::Merged => false,
            ChangeState::Closed => is_open || pull.is_merged(),
            ChangeState::Open => {
                // The reason for a skip can end without a push: a draft, a label or a title.
                let may_be_eligible = stored.outcome == OutcomeKind::Skipped && !pull.is_draft;
                !is_open || stored.head_sha != pull.head.sha || may_be_eligible
            }
        },
    }
}

async fn sweep_repository(
    job: &Job<'_>,
    client: &Client,
    repo_ctx: &RepoContext,
    since: Time,
) -> Result<(), JobError> {
    let store = &job.context.store;
    for page_number in 1.. {
        let page = client
            .pull_requests(repo_ctx.name(), PullRequestFilter::All, page_number)
            .await?;
        let mut missed = Vec::new();
        let is_recent = |pull: &&PullRequest| pull.merged_at.or(pull.updated_at) >= Some(since);
        for pull in page.items.iter().filter(is_recent) {
            let stored = store
                .find_change(repo_ctx.repo.id, &Reference::PullRequest(pull.number))
                .await?;
            if is_out_of_date(stored.as_ref(), pull) {
                missed.push(
                    JobPayload::PullRequest {
                        repo: repo_ctx.repo_ref.clone(),
                        number: pull.number,
                    }
                    .background(),
                );
            }
        }
        store.enqueue(missed).await?;
        if !page.has_more
            || page
                .items
                .iter()
                .any(|pull| pull.updated_at.is_some_and(|time| time < since))
        {
            break;
        }
    }
    Ok(())
}
