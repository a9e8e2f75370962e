//! Lists a repository's past work, one page per run, and queues a job for each change.
//!
//! A page's jobs are committed together with the progress, so a restart resumes at the next page.

use super::error::JobError;
use super::job::{Job, JobResult};
use crate::app::{CommitCheck, JobPayload, RepoContext, RepoRef};
use crate::clock::{HOUR, Time};
use crate::github::{Client, PullRequestFilter};
use crate::model::Reference;
use crate::store::{Backfill, BackfillPhase, JobDisposition, JobFlags, Lane};

struct CandidatePage {
    candidates: Vec<(Reference, JobPayload)>,
    has_more: bool,
}

pub async fn run(job: &Job<'_>, repo_ref: RepoRef) -> JobResult {
    let store = job.store();
    let repo_ctx = job.load_repo(&repo_ref).await?;
    let backfill = store.backfill(repo_ctx.repo.id).await?;
    let Some(backfill) = backfill.filter(Backfill::is_listing) else {
        return Ok(JobDisposition::Done);
    };
    let client = job.client(repo_ref.installation).await?;
    let page = match backfill.phase {
        BackfillPhase::Commits => list_commits(&client, &repo_ctx, &backfill, store.now()).await?,
        _ => list_pull_requests(&client, &repo_ctx, &backfill).await?,
    };
    let mut jobs = Vec::new();
    for (reference, payload) in page.candidates {
        let stored = store.find_change(repo_ctx.repo.id, &reference).await?;
        if !stored.is_some_and(|stored| stored.is_settled()) {
            jobs.push(payload.job(Lane::Background, JobFlags::BACKFILL));
        }
    }
    let (next_phase, next_page) = match backfill.phase {
        phase if page.has_more => (phase, backfill.page + 1),
        // With a single page, no pull request can have moved between pages during the listing.
        BackfillPhase::PullRequests if backfill.page > 1 => (BackfillPhase::Stragglers, 1),
        BackfillPhase::PullRequests | BackfillPhase::Stragglers
            if repo_ctx.settings().score_direct_commits =>
        {
            (BackfillPhase::Commits, 1)
        }
        _ => (BackfillPhase::Listed, 1),
    };
    let mut tx = job.begin().await?;
    if tx
        .advance_backfill(&backfill, next_phase, next_page, jobs.len())
        .await?
    {
        tx.enqueue(jobs).await?;
    }
    tx.commit().await?;
    Ok(match next_phase {
        BackfillPhase::Listed => JobDisposition::Done,
        _ => JobDisposition::Continue(store.now(), None),
    })
}

async fn list_pull_requests(
    client: &Client,
    repo_ctx: &RepoContext,
    backfill: &Backfill,
) -> Result<CandidatePage, JobError> {
    let page = client
        .pull_requests(
            repo_ctx.name(),
            PullRequestFilter::Closed,
            backfill.page as u32,
        )
        .await?;
    let cutoff = match backfill.phase {
        BackfillPhase::Stragglers => backfill.started_at,
        _ => backfill.since,
    };
    // The list is sorted by last update, and a merge is never later than the last update.
    let (recent, before_cutoff): (Vec<_>, Vec<_>) = page
        .items
        .iter()
        .partition(|pull| pull.updated_at.is_none_or(|time| time >= cutoff));
    let candidates = recent
        .into_iter()
        .filter(|pull| {
            pull.merged_at >= Some(backfill.since) && repo_ctx.targets_counted_branch(pull)
        })
        .map(|pull| {
            let repo = repo_ctx.repo_ref.clone();
            let number = pull.number;
            (
                Reference::PullRequest(number),
                JobPayload::PullRequest { repo, number },
            )
        });
    Ok(CandidatePage {
        candidates: candidates.collect(),
        has_more: page.has_more && before_cutoff.is_empty(),
    })
}

async fn list_commits(
    client: &Client,
    repo_ctx: &RepoContext,
    backfill: &Backfill,
    now: Time,
) -> Result<CandidatePage, JobError> {
    let page = client
        .commits(repo_ctx.name(), backfill.since, backfill.page as u32)
        .await?;
    let candidates = page
        .items
        .into_iter()
        .filter(|commit| commit.parents.len() <= 1)
        .map(|commit| {
            // After an hour GitHub has linked a commit to its pull request, so one lookup is
            // enough.
            let is_old = commit.committed_at.is_some_and(|date| date < now - HOUR);
            let payload = JobPayload::Commit {
                repo: repo_ctx.repo_ref.clone(),
                sha: commit.sha.clone(),
                check: if is_old {
                    CommitCheck::Second
                } else {
                    CommitCheck::First
                },
            };
            (Reference::Commit(commit.sha), payload)
        });
    Ok(CandidatePage {
        candidates: candidates.collect(),
        has_more: page.has_more,
    })
}
