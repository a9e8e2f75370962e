//! Handles "Re-run all checks", whose event names only a commit, by finding its pull requests.

use super::job::{Job, JobResult};
use crate::app::{JobPayload, RepoContext, RepoRef};
use crate::model::Sha;
use crate::store::{JobDisposition, JobFlags, Lane};

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, head: Sha) -> JobResult {
    let store = job.store();
    let mut numbers = match RepoContext::load(job.context, &repo_ref).await? {
        Some(repo_ctx) => {
            store
                .pull_requests_with_check_run(repo_ctx.repo.id, &head)
                .await?
        }
        None => Vec::new(),
    };
    if numbers.is_empty() {
        let client = job.client(repo_ref.installation).await?;
        let pulls = client
            .pull_requests_for_commit(&repo_ref.name, &head)
            .await?;
        let at_head = pulls.iter().filter(|pull| pull.head.sha == head);
        numbers.extend(at_head.map(|pull| pull.number));
    }
    let rerun = |number| {
        let repo = repo_ref.clone();
        JobPayload::PullRequest { repo, number }.job(Lane::Live, JobFlags::EVENT | JobFlags::RERUN)
    };
    store.enqueue(numbers.into_iter().map(rerun)).await?;
    Ok(JobDisposition::Done)
}
