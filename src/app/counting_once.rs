//! The rules that keep the same commits from being counted twice.
//!
//! The same commits can reach a counted branch in three ways:
//!
//! - One branch is merged into two counted branches, as a hotfix is. The second merge is skipped.
//! - A branch is merged that contains another pull request's commits. GitHub marks both as merged
//!   at the same moment and shows those commits in both diffs. An `Overlap` job compares such
//!   merges, and withdraws the one that is contained in the other.
//! - A commit was scored as a direct commit before GitHub linked it to its pull request. The
//!   commit is withdrawn.
//!
//! Different commits with the same diff are handled by [`super::repeats`].

use std::time::Duration;

use super::job_payload::{CommitCheck, JobPayload};
use super::repeats;
use super::repo_context::RepoContext;
use crate::clock::{HOUR, MINUTE};
use crate::model::{NewChange, OutcomeKind, PullNumber, Reference, RepoId, Sha};
use crate::scoring::Outcome;
use crate::store::{NewJob, Store, StoreError, Tx};

/// Merges that are at most this far apart are compared for overlap.
pub const OVERLAP_WINDOW: Duration = Duration::from_secs(5);
/// A merge queue merges several pull requests at once. This delay lets the queue deduplicate their
/// overlap checks into one per pull request.
const OVERLAP_CHECK_DELAY: Duration = Duration::from_secs(15);
/// GitHub takes a while to link a commit to its pull request.
const COMMIT_RECHECK_DELAY: Duration = MINUTE;

/// Returns the outcome to store instead of a score, if another pull request with the same head
/// counts.
pub async fn duplicate_outcome(
    tx: &mut Tx,
    merged: &NewChange,
) -> Result<Option<Outcome>, StoreError> {
    let original = tx.find_counted_with_same_head(merged).await?;
    Ok(original.map(|number| {
        let reason = format!("The same commits were counted in pull request {number}.");
        Outcome::Unscored(OutcomeKind::Skipped, reason)
    }))
}

/// Returns an overlap check for this merge and each simultaneous one, or none if it merged alone.
pub async fn overlap_check_jobs(
    tx: &mut Tx,
    repo_ctx: &RepoContext,
    merged: &NewChange,
) -> Result<Vec<NewJob>, StoreError> {
    let merged_at = merged.merged_at.unwrap_or_default();
    let simultaneous = tx
        .pull_requests_merged_near(&repo_ctx.repo, merged_at, OVERLAP_WINDOW)
        .await?;
    let mut numbers: Vec<PullNumber> = simultaneous.into_iter().map(|(number, _)| number).collect();
    numbers.retain(|number| Some(*number) != merged.number);
    if !numbers.is_empty() {
        numbers.extend(merged.number);
    }
    let job = |number| {
        let repo = repo_ctx.repo_ref.clone();
        let job = JobPayload::Overlap { repo, number }.background();
        job.delayed(OVERLAP_CHECK_DELAY)
    };
    Ok(numbers.into_iter().map(job).collect())
}

/// Returns a recheck for each direct commit that landed near this merge. A rebase merge gives the
/// pull request's commits new ids, so only GitHub can say which of them belong to it.
pub async fn commit_recheck_jobs(
    store: &Store,
    repo_ctx: &RepoContext,
    merged: &NewChange,
) -> Result<Vec<NewJob>, StoreError> {
    let scores_commits = repo_ctx.settings().score_direct_commits;
    let Some(merged_at) = merged.merged_at.filter(|_| scores_commits) else {
        return Ok(Vec::new());
    };
    let nearby = store
        .direct_commits(&repo_ctx.repo, merged_at, HOUR)
        .await?;
    let job = |sha| {
        let payload = JobPayload::Commit {
            repo: repo_ctx.repo_ref.clone(),
            sha,
            check: CommitCheck::Last,
        };
        payload.background().delayed(COMMIT_RECHECK_DELAY)
    };
    Ok(nearby.into_iter().map(job).collect())
}

/// Withdraws a direct commit, if it is stored, because it belongs to this pull request.
pub async fn withdraw_commit(
    tx: &mut Tx,
    repo: RepoId,
    sha: &Sha,
    owning_pull: PullNumber,
) -> Result<(), StoreError> {
    let reason =
        format!("This commit belongs to pull request {owning_pull}, which is counted instead.");
    let commit = Reference::Commit(sha.clone());
    withdraw(tx, repo, &commit, &reason).await
}

/// Permanently removes a change from all totals. A re-land of it may count instead.
pub async fn withdraw(
    tx: &mut Tx,
    repo: RepoId,
    reference: &Reference,
    reason: &str,
) -> Result<(), StoreError> {
    tx.lock_merges(repo).await?;
    let id = tx.withdraw(repo, reference, reason).await?;
    repeats::reconcile(tx, repo, id.as_slice()).await.map(drop)
}
