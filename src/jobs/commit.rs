//! Scores a commit that was pushed to the default branch outside any pull request.
//!
//! A push event does not say whether it came from a merge, and GitHub's lookup of a commit's pull
//! requests lags. So a commit is scored only after two empty lookups, minutes apart. It is looked
//! up once more an hour later, and is withdrawn whenever a pull request turns out to own it.

use std::time::Duration;

use super::error::JobError;
use super::job::{Job, JobResult};
use crate::app::people::{self, Attribution};
use crate::app::{CommitCheck, JobPayload, RepoContext, RepoRef, counting_once, repeats};
use crate::clock::{HOUR, MINUTE, Time};
use crate::git::Author;
use crate::github::Client;
use crate::model::{
    ChangeState, Commit, NewChange, OutcomeKind, PullNumber, PullRequest, Reference, ScoreTrigger,
    Sha,
};
use crate::scoring::eligibility::{Skip, Submission};
use crate::scoring::repeats::{Ancestry, revert_target};
use crate::store::{JobDisposition, JobFlags};

pub const FIRST_CHECK_DELAY: Duration = MINUTE;
const SECOND_CHECK_DELAY: Duration = MINUTE.saturating_mul(2);
pub const LAST_CHECK_DELAY: Duration = HOUR;

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, sha: Sha, check: CommitCheck) -> JobResult {
    let store = job.store();
    let client = job.client(repo_ref.installation).await?;
    let repo_ctx = job.load_or_fetch_repo(&client, &repo_ref).await?;
    if let Some(owning_pull) = owning_pull_request(job, &client, &repo_ctx, &sha).await? {
        let mut tx = job.begin().await?;
        counting_once::withdraw_commit(&mut tx, repo_ctx.repo.id, &sha, owning_pull).await?;
        tx.commit().await?;
        return Ok(JobDisposition::Done);
    }
    let check_again = |check, delay| {
        let payload = JobPayload::Commit {
            repo: repo_ref.clone(),
            sha: sha.clone(),
            check,
        };
        JobDisposition::Continue(store.now() + delay, Some(payload.json()))
    };
    let reference = Reference::Commit(sha.clone());
    let stored = store.find_change(repo_ctx.repo.id, &reference).await?;
    match &stored {
        Some(stored) if stored.outcome == OutcomeKind::Withdrawn || job.keeps_outcome(stored) => {
            return Ok(JobDisposition::Done);
        }
        None if check == CommitCheck::First => {
            return Ok(check_again(CommitCheck::Second, SECOND_CHECK_DELAY));
        }
        _ => {}
    }

    let (commit, diff) = client
        .commit_change(repo_ctx.name(), &sha, repo_ctx.rules())
        .await?;
    // A merge commit is pushed with the commits that it brings in, and each of those is scored.
    if commit.parents.len() > 1 {
        return Ok(JobDisposition::Done);
    }
    let change = to_change(&repo_ctx, &commit, store.now());
    let mut attribution = Attribution::new(change.author.clone());
    attribution.add_co_authors(&change.description);
    attribution.add_requesters(&change.description);
    let excluded = people::exclusion(store, change.org, repo_ctx.settings(), &attribution).await?;
    let submission = Submission {
        repository: &repo_ctx.repo.name,
        title: &change.title,
        author: None,
        labels: &[],
    };
    let paused = job
        .is_paused(&repo_ctx, None)
        .await?
        .then_some(Skip::Paused);
    let result = match paused
        .or(excluded)
        .or_else(|| repo_ctx.settings().find_exclusion(submission))
    {
        Some(skip) => Ok(skip.into()),
        None => {
            let ancestry = Ancestry::from_first_parent(commit.parents.first());
            job.score(&repo_ctx.org, repo_ctx.rules(), diff, ancestry)
                .await
        }
    };
    let decision = job.decide_outcome(result, stored.as_ref())?;

    let trigger = job.score_trigger(ScoreTrigger::Commit);
    let mut tx = job.begin().await?;
    tx.lock_merges(change.repo).await?;
    let id = tx
        .record(
            &change,
            &decision.outcome,
            trigger,
            repo_ctx.settings_version(),
        )
        .await?;
    (job.context.work_classifier(repo_ctx.settings()))
        .save_for_direct_commit(&mut tx, id, &change, &commit, &decision.outcome)
        .await?;
    repeats::reconcile(&mut tx, change.repo, &[id]).await?;
    people::save_attribution(&mut tx, change.org, id, &attribution).await?;
    let profile = repo_ctx
        .profile_job(&mut tx, commit.account.as_ref())
        .await?;
    tx.enqueue(profile).await?;
    tx.commit().await?;
    people::refresh(store, change.org).await?;
    match decision.error {
        Some(error) => Err(error),
        None if job.claim.flags == JobFlags::EVENT => {
            Ok(check_again(CommitCheck::Last, LAST_CHECK_DELAY))
        }
        None => Ok(JobDisposition::Done),
    }
}

/// Returns the pull request that brought this commit into a counted branch.
async fn owning_pull_request(
    job: &Job<'_>,
    client: &Client,
    repo_ctx: &RepoContext,
    sha: &Sha,
) -> Result<Option<PullNumber>, JobError> {
    let stored = job
        .store()
        .pull_request_merged_as(repo_ctx.repo.id, sha)
        .await?;
    if stored.is_some() {
        return Ok(stored);
    }
    let is_owner = |pull: &&PullRequest| {
        let base_repo = pull.base.repo.as_ref();
        base_repo.is_none_or(|repo| repo.id == repo_ctx.repo_ref.id)
            && repo_ctx.owns_its_commits(pull)
    };
    let pulls = client
        .pull_requests_for_commit(repo_ctx.name(), sha)
        .await?;
    Ok(pulls.iter().find(is_owner).map(|pull| pull.number))
}

pub fn to_change(repo_ctx: &RepoContext, commit: &Commit, now: Time) -> NewChange {
    let (title, description) = commit
        .message
        .split_once('\n')
        .unwrap_or((&commit.message, ""));
    let git_author = Author {
        name: commit.author_name.clone(),
        email: commit.author_email.clone(),
    };
    // A commit's dates are set by its author, and may be in the future.
    let landed_at = commit.committed_at.map_or(now, |date| date.min(now));
    NewChange {
        org: repo_ctx.org.id,
        repo: repo_ctx.repo.id,
        reference: Reference::Commit(commit.sha.clone()),
        number: None,
        title: title.trim().to_owned(),
        description: description.to_owned(),
        url: commit.url.clone(),
        author: match commit.account.as_ref() {
            Some(user) => user.into(),
            None => people::identity_from_author(&git_author),
        },
        base_branch: repo_ctx.default_branch().to_owned(),
        base_counts: true,
        head: commit.sha.clone(),
        merge: None,
        state: ChangeState::Merged,
        created_at: commit
            .authored_at
            .map_or(landed_at, |date| date.min(landed_at)),
        closed_at: None,
        merged_at: Some(landed_at),
        history_position: 0,
        reverts: revert_target(&repo_ctx.repo.name, title, description, repo_ctx.settings()),
    }
}
