//! Queues a `Commit` job for each new commit of a push to the default branch.

use std::collections::HashMap;

use super::commit::{FIRST_CHECK_DELAY, LAST_CHECK_DELAY, to_change};
use super::error::JobError;
use super::job::{Job, JobResult};
use crate::app::{CommitCheck, JobPayload, RepoContext, RepoRef};
use crate::github::Optional;
use crate::model::{Commit, OutcomeKind, Push, Reference, ScoreTrigger, Sha};
use crate::scoring::Outcome;
use crate::store::JobDisposition;

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, push: Push) -> JobResult {
    let store = job.store();
    let Some(org) = store.org_by_installation(repo_ref.installation).await? else {
        return Ok(JobDisposition::Done);
    };
    let current = store.settings(&org).await?;
    if !current.settings().score_direct_commits || current.settings().paused {
        return Ok(JobDisposition::Done);
    }
    let commits = if push.forced {
        new_commits_of_force_push(job, &repo_ref, &push).await?
    } else {
        push.commits
    };
    let first_check = |sha| {
        let payload = JobPayload::Commit {
            repo: repo_ref.clone(),
            sha,
            check: CommitCheck::First,
        };
        payload.live().delayed(FIRST_CHECK_DELAY)
    };
    store.enqueue(commits.into_iter().map(first_check)).await?;
    Ok(JobDisposition::Done)
}

/// Returns the commits that are new work. A force push mostly rewrites commits that are already
/// counted. Amending and rebasing keep the author date, so a commit is new only if no dropped
/// commit has its author date.
async fn new_commits_of_force_push(
    job: &Job<'_>,
    repo_ref: &RepoRef,
    push: &Push,
) -> Result<Vec<Sha>, JobError> {
    let client = job.client(repo_ref.installation).await?;
    let dropped = client.compare(&repo_ref.name, &push.after, &push.before);
    let Some(dropped) = dropped.await.optional()? else {
        return Ok(Vec::new());
    };
    let dropped_by_date: HashMap<_, _> = dropped
        .iter()
        .map(|commit| (commit.authored_at, commit))
        .collect();
    let repo_ctx = job.load_or_fetch_repo(&client, repo_ref).await?;
    let mut new_commits = Vec::new();
    for commit in client
        .compare(&repo_ref.name, &push.before, &push.after)
        .await?
    {
        match dropped_by_date.get(&commit.authored_at) {
            Some(original) => record_rewrite(job, &repo_ctx, original, &commit).await?,
            None => new_commits.push(commit.sha),
        }
    }
    Ok(new_commits)
}

/// Stores the rewritten commit as withdrawn if its original is stored or still queued. A later
/// backfill sees only the rewritten commit, and must not count it again.
async fn record_rewrite(
    job: &Job<'_>,
    repo_ctx: &RepoContext,
    original: &Commit,
    rewritten: &Commit,
) -> Result<(), JobError> {
    let store = job.store();
    let is_stored = async |commit: &Commit| {
        let reference = Reference::Commit(commit.sha.clone());
        let stored = store.find_change(repo_ctx.repo.id, &reference).await;
        stored.map(|stored| stored.is_some())
    };
    let may_be_queued = original.committed_at > Some(store.now() - LAST_CHECK_DELAY);
    let is_original_handled = may_be_queued || is_stored(original).await?;
    if !is_original_handled || is_stored(rewritten).await? {
        return Ok(());
    }
    let reason = format!(
        "A force push made this from {}, which is counted instead.",
        original.sha.short()
    );
    let outcome = Outcome::Unscored(OutcomeKind::Withdrawn, reason);
    let change = to_change(repo_ctx, rewritten, store.now());
    let mut tx = job.begin().await?;
    tx.record(
        &change,
        &outcome,
        ScoreTrigger::Commit,
        repo_ctx.settings_version(),
    )
    .await?;
    Ok(tx.commit().await?)
}
