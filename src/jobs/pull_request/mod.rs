//! Scores a pull request: reads it from GitHub, decides its outcome, stores that, and then posts
//! it.

mod audit;
mod check_run;
mod publish;

use std::time::Duration;

use super::error::{JobError, MAX_CRASHES};
use super::job::{Job, JobResult};
use crate::app::people::{self, Attribution};
use crate::app::{RepoContext, RepoRef, counting_once, repeats};
use crate::clock::Time;
use crate::github::{Client, Optional};
use crate::model::{
    ChangeId, ChangeState, Commit, Identity, NewChange, OutcomeKind, PullNumber, PullRequest,
    PullRequestState, Reference, ScoreTrigger,
};
use crate::scoring::Outcome;
use crate::scoring::eligibility::{Branches, Head, Skip, Stage, Submission};
use crate::scoring::repeats::{Ancestry, revert_target};
use crate::store::{JobDisposition, JobFlags, StoredChange};
use publish::Publication;

/// The delay before fetching a pull request again, if it changed while its diff was being read.
const REREAD_DELAY: Duration = Duration::from_millis(500);

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, number: PullNumber) -> JobResult {
    let store = job.store();
    let client = job.client(repo_ref.installation).await?;
    let pull = fetch(&client, &repo_ref, number).await?;
    let repo_ctx = match &pull.base.repo {
        Some(repository) if repository.owner.is_some() => {
            job.sync_repo(&repo_ref, repository).await?
        }
        _ => job.fetch_repo(&client, &repo_ref).await?,
    };
    let change = to_change(&repo_ctx, &pull, store.now());
    let stored = store.find_change(change.repo, &change.reference).await?;
    if change.state == ChangeState::Closed {
        if let Some(stored) = stored {
            store.close_unmerged(stored.id, pull.closed_at).await?;
        }
        return Ok(JobDisposition::Done);
    }
    let publish = async |id: ChangeId, outcome: &Outcome| {
        let publication = Publication {
            job,
            client: &client,
            repo_ctx: &repo_ctx,
            pull: &pull,
            id,
            outcome,
        };
        publication.post().await
    };

    if let Some(stored) = &stored {
        // A lagging GitHub replica can show a merged pull request as open.
        let is_stale_read =
            stored.state == ChangeState::Merged && change.state != ChangeState::Merged;
        if job.claim.flags == JobFlags::REPOST {
            // After a push, the job for that event posts the adjustment with the new score.
            if stored.head_sha == change.head {
                publish(stored.id, &store.outcome(stored).await?).await?;
            }
            return Ok(JobDisposition::Done);
        }
        if job.keeps_outcome(stored) || is_stale_read {
            if job.has_any(JobFlags::EVENT | JobFlags::REPOST) {
                publish(stored.id, &store.outcome(stored).await?).await?;
            }
            return Ok(JobDisposition::Done);
        }
        if is_unposted_failure(job, stored, &change) {
            publish(stored.id, &store.outcome(stored).await?).await?;
            return Err(JobError::Fatal(stored.note.clone()));
        }
    }

    let author = change.author.clone();
    let attribution =
        people::pull_request_attribution(&client, repo_ctx.name(), &pull, author).await?;
    let result = evaluate(job, &client, &repo_ctx, &pull, &change, &attribution).await;
    let Some(result) = result.transpose() else {
        return Ok(JobDisposition::Continue(store.now() + REREAD_DELAY, None));
    };
    let decision = job.decide_outcome(result, stored.as_ref())?;
    // Commits are read only for their AI marks, and only for work that can count.
    let commits = if pull.is_merged() && decision.outcome.kind() == OutcomeKind::Scored {
        client.pull_request_commits(repo_ctx.name(), number).await?
    } else {
        Vec::new()
    };
    let (id, outcome) = record(
        job,
        &repo_ctx,
        &pull,
        &commits,
        &change,
        &attribution,
        decision.outcome,
    )
    .await?;
    publish(id, &outcome).await?;
    decision.error.map_or(Ok(JobDisposition::Done), Err)
}

/// True if an earlier run stored a permanent grading failure and could not post it. Asking the
/// model again would pay for the same failure twice.
fn is_unposted_failure(job: &Job<'_>, stored: &StoredChange, change: &NewChange) -> bool {
    job.has_any(JobFlags::POST_ONLY)
        && stored.outcome == OutcomeKind::Failed
        && stored.head_sha == change.head
        && stored.state == change.state
}

/// Fetches the pull request. If another repository has taken the name, it looks up the new name by
/// id.
async fn fetch(
    client: &Client,
    repo_ref: &RepoRef,
    number: PullNumber,
) -> Result<PullRequest, JobError> {
    let is_in_repo = |pull: &PullRequest| {
        let repository = pull.base.repo.as_ref();
        repository.is_none_or(|repository| repository.id == repo_ref.id)
    };
    let by_name = client
        .pull_request(&repo_ref.name, number)
        .await
        .optional()?;
    if let Some(pull) = by_name.filter(is_in_repo) {
        return Ok(pull);
    }
    let repository = client.repository(&repo_ref.name, repo_ref.id).await?;
    Ok(client.pull_request(&repository.full_name, number).await?)
}

fn to_change(repo_ctx: &RepoContext, pull: &PullRequest, now: Time) -> NewChange {
    let state = match pull.state {
        PullRequestState::Open => ChangeState::Open,
        PullRequestState::Closed => ChangeState::Closed,
        PullRequestState::Merged => ChangeState::Merged,
    };
    let author = pull.author.as_ref();
    NewChange {
        org: repo_ctx.org.id,
        repo: repo_ctx.repo.id,
        reference: Reference::PullRequest(pull.number),
        number: Some(pull.number),
        title: pull.title.clone(),
        description: pull.description.clone(),
        url: pull.url.clone(),
        author: author.map_or_else(Identity::ghost, Identity::from),
        base_branch: pull.target().to_owned(),
        base_counts: repo_ctx.targets_counted_branch(pull),
        head: pull.head.sha.clone(),
        merge: pull
            .merge_commit
            .clone()
            .filter(|_| repo_ctx.owns_its_commits(pull)),
        state,
        created_at: pull.created_at.unwrap_or(now),
        closed_at: pull.closed_at,
        merged_at: (state == ChangeState::Merged)
            .then(|| pull.merged_at.or(pull.closed_at).unwrap_or(now)),
        history_position: 0,
        reverts: revert_target(
            &repo_ctx.repo.name,
            &pull.title,
            &pull.description,
            repo_ctx.settings(),
        ),
    }
}

/// Skips or scores the pull request. Returns `None` if it changed while its diff was being read.
async fn evaluate(
    job: &Job<'_>,
    client: &Client,
    repo_ctx: &RepoContext,
    pull: &PullRequest,
    change: &NewChange,
    attribution: &Attribution,
) -> Result<Option<Outcome>, JobError> {
    if job.claim.crashes > MAX_CRASHES {
        return Err(JobError::crashed_repeatedly());
    }
    if job.is_paused(repo_ctx, change.merged_at).await? {
        return Ok(Some(Skip::Paused.into()));
    }
    let excluded =
        people::exclusion(job.store(), change.org, repo_ctx.settings(), attribution).await?;
    if let Some(skip) = excluded.or_else(|| skip_reason(repo_ctx, pull, change)) {
        return Ok(Some(skip.into()));
    }
    let rules = repo_ctx.rules();
    let Some(diff) = client
        .pull_request_change(repo_ctx.name(), pull, rules)
        .await?
    else {
        return Ok(None);
    };
    let outcome = job.score(&repo_ctx.org, rules, diff, Ancestry::HasParent);
    Ok(Some(outcome.await?))
}

fn skip_reason(repo_ctx: &RepoContext, pull: &PullRequest, change: &NewChange) -> Option<Skip> {
    let submission = Submission {
        repository: &repo_ctx.repo.name,
        title: &pull.title,
        author: None,
        labels: &pull.labels,
    };
    let repository = pull.base.repo.as_ref();
    let is_private = repository.is_some_and(|repository| repository.is_private);
    let head = match pull.same_repo_head_branch(repo_ctx.repo_ref.id) {
        Some(branch) => Head::Branch(branch),
        None if is_private => Head::PrivateFork,
        None => Head::PublicFork,
    };
    let stage = match (change.state, pull.is_draft) {
        (ChangeState::Merged, _) => Stage::Merged,
        (_, true) => Stage::Draft,
        _ => Stage::Open,
    };
    let branches = Branches {
        default_branch: &repo_ctx.default_branch_for(pull),
        head,
    };
    repo_ctx.settings().skip_reason(submission, branches, stage)
}

/// Stores the outcome and returns it. A score becomes a skip if the same commits already count,
/// or if it is a revert or a re-land.
async fn record(
    job: &Job<'_>,
    repo_ctx: &RepoContext,
    pull: &PullRequest,
    commits: &[Commit],
    change: &NewChange,
    attribution: &Attribution,
    mut outcome: Outcome,
) -> Result<(ChangeId, Outcome), JobError> {
    let owns_commits = repo_ctx.owns_its_commits(pull);
    let mut jobs = Vec::new();
    if owns_commits {
        jobs = counting_once::commit_recheck_jobs(job.store(), repo_ctx, change).await?;
    }
    let mut tx = job.begin().await?;
    tx.lock_merges(change.repo).await?;
    if owns_commits && outcome.kind() == OutcomeKind::Scored {
        match counting_once::duplicate_outcome(&mut tx, change).await? {
            Some(duplicate) => outcome = duplicate,
            None => {
                jobs.extend(counting_once::overlap_check_jobs(&mut tx, repo_ctx, change).await?)
            }
        }
    }
    if owns_commits {
        for sha in change.merge.iter().chain([&change.head]) {
            counting_once::withdraw_commit(&mut tx, change.repo, sha, pull.number).await?;
        }
    }
    let trigger = job.score_trigger(match change.state {
        ChangeState::Merged => ScoreTrigger::Merge,
        ChangeState::Open | ChangeState::Closed => ScoreTrigger::Preview,
    });
    let id = tx
        .record(change, &outcome, trigger, repo_ctx.settings_version())
        .await?;
    (job.context.work_classifier(repo_ctx.settings()))
        .save_for_pull_request(&mut tx, id, change, pull, commits, &outcome)
        .await?;
    let transitions = repeats::reconcile(&mut tx, change.repo, &[id]).await?;
    let own_transition = transitions
        .into_iter()
        .find(|transition| transition.id == id);
    if let Some(skip) = own_transition.and_then(|transition| transition.skip) {
        outcome = Outcome::Unscored(OutcomeKind::Skipped, skip.reason);
    }
    people::save_attribution(&mut tx, change.org, id, attribution).await?;
    if owns_commits {
        jobs.extend(repo_ctx.profile_job(&mut tx, pull.author.as_ref()).await?);
    }
    if outcome.kind() == OutcomeKind::Failed {
        tx.mark_post_only(job.claim.lease).await?;
    }
    tx.enqueue(jobs).await?;
    tx.commit().await?;
    people::refresh(job.store(), change.org).await?;
    let score = match &outcome {
        Outcome::Scored(score) => Some(score.score),
        Outcome::Unscored(..) => None,
    };
    tracing::info!(repository = repo_ctx.repo.name, number = pull.number.0, outcome = %outcome.kind(), score, "recorded");
    Ok((id, outcome))
}
