//! Starting a backfill of past work from GitHub, and reporting its progress.

use std::collections::HashMap;

use super::job_payload::{JobPayload, RepoRef};
use super::rescore::ensure_active;
use crate::clock::Time;
use crate::model::{Org, Repo, RepoId};
use crate::store::{Backfill, BackfillPhase, JobFlags, Lane, Store, StoreError};

pub const MAX_BACKFILL_MONTHS: u16 = 360;

pub async fn start_backfill(
    store: &Store,
    org: &Org,
    repo: &Repo,
    since: Time,
) -> Result<(), StoreError> {
    let Some(repo_ref) = RepoRef::new(org, repo) else {
        return Err(StoreError::InvalidInput(format!(
            "{} is a local organization; add to it with `tonnage import`",
            org.slug
        )));
    };
    ensure_active(org)?;
    let job = JobPayload::Backfill { repo: repo_ref }.job(Lane::Background, JobFlags::BACKFILL);
    store.start_backfill(repo.id, since, job).await
}

#[derive(Debug, Clone)]
pub struct Progress {
    backfill: Backfill,
    /// The backfill's jobs that are queued, running or waiting.
    unfinished_jobs: i64,
}

impl Progress {
    /// The number of changes still to score. It excludes the job that lists them.
    fn remaining(&self) -> i64 {
        (self.unfinished_jobs - i64::from(self.backfill.is_listing())).max(0)
    }

    pub fn is_running(&self) -> bool {
        self.unfinished_jobs > 0 && self.backfill.phase != BackfillPhase::Cancelled
    }

    /// The number of changes that the backfill has queued so far, including finished ones.
    pub fn found(&self) -> i64 {
        self.backfill.found.max(self.remaining())
    }

    pub fn done(&self) -> i64 {
        self.found() - self.remaining()
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let since = self.backfill.since.date();
        let done = self.done();
        let found = self.found();
        match self.backfill.phase {
            BackfillPhase::Cancelled => write!(f, "cancelled after {done}, since {since}"),
            BackfillPhase::Listed if self.remaining() == 0 => {
                write!(f, "finished, {done} since {since}")
            }
            BackfillPhase::Listed => write!(f, "{done} of {found} since {since}"),
            _ if self.unfinished_jobs == 0 => {
                write!(f, "stopped after {done}, since {since}; start it again")
            }
            _ => write!(f, "{done} of {found} so far since {since}, still listing"),
        }
    }
}

pub async fn backfill_progress(
    store: &Store,
    org: &Org,
) -> Result<HashMap<RepoId, Progress>, StoreError> {
    let job_counts = store.backfill_jobs(org).await?;
    let repos = store.repos(org.id).await?;
    let to_entry = |backfill: Backfill| {
        let repo = repos.iter().find(|repo| repo.id == backfill.repo_id);
        let count = repo.and_then(|repo| job_counts.get(&repo.github_id?));
        let progress = Progress {
            unfinished_jobs: count.copied().unwrap_or(0),
            backfill,
        };
        (progress.backfill.repo_id, progress)
    };
    let backfills = store.backfills(org).await?;
    Ok(backfills.into_iter().map(to_entry).collect())
}
