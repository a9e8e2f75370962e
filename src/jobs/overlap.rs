//! Withdraws the pull requests whose commits were merged as part of this one.
//!
//! [`crate::app::counting_once`] explains when that happens.

use super::job::{Job, JobResult};
use crate::app::RepoRef;
use crate::app::counting_once::{self, OVERLAP_WINDOW};
use crate::github::Optional;
use crate::model::{PullNumber, Reference};
use crate::store::JobDisposition;

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, number: PullNumber) -> JobResult {
    let repo_ctx = job.load_repo(&repo_ref).await?;
    let client = job.client(repo_ref.installation).await?;
    let pull = client.pull_request(repo_ctx.name(), number).await?;
    let commits = client.compare(repo_ctx.name(), &pull.base.sha, &pull.head.sha);
    let commits = commits.await.optional()?.unwrap_or_default();

    let mut tx = job.begin().await?;
    let merged_at = pull.merged_at.unwrap_or_default();
    let simultaneous = tx
        .pull_requests_merged_near(&repo_ctx.repo, merged_at, OVERLAP_WINDOW)
        .await?;
    let reason =
        format!("Its commits landed within pull request {number}, which is counted instead.");
    for (other, head) in simultaneous {
        if head != pull.head.sha && commits.iter().any(|commit| commit.sha == head) {
            let other = Reference::PullRequest(other);
            counting_once::withdraw(&mut tx, repo_ctx.repo.id, &other, &reason).await?;
        }
    }
    tx.commit().await?;
    Ok(JobDisposition::Done)
}
