//! Queueing stored changes to be scored again under the current settings. Earlier scores are kept.

use std::collections::HashMap;

use super::access::{AdminAccess, OrgAccess};
use super::job_payload::{JobPayload, RepoRef};
use crate::model::{ChangeId, Org, OrgState, RepoId};
use crate::store::{
    GradeCache, JobFlags, JobState, Lane, NewJob, RescoreRecord, RescoreSelection, RescoreTotals,
    Store, StoreError, StoredChange,
};

/// Refuses to queue jobs for an organization whose App is suspended or uninstalled.
pub(super) fn ensure_active(org: &Org) -> Result<(), StoreError> {
    if org.state == OrgState::Active {
        return Ok(());
    }
    Err(StoreError::InvalidInput(format!(
        "the App is {} on {}; restore it first",
        org.state, org.slug
    )))
}

/// Returns how many changes were queued.
pub async fn queue_rescore(
    store: &Store,
    org: &Org,
    selection: RescoreSelection,
    cache: GradeCache,
) -> Result<usize, StoreError> {
    ensure_active(org)?;
    let flags = match cache {
        GradeCache::Reuse => JobFlags::RESCORE,
        GradeCache::Refresh => JobFlags::RESCORE | JobFlags::REGRADE,
    };
    // Someone is waiting for the result of a single change.
    let lane = if selection.number.is_some() || selection.id.is_some() {
        Lane::Live
    } else {
        Lane::Background
    };
    let repos = store.repos(org.id).await?;
    let active_repos: HashMap<RepoId, Option<RepoRef>> = repos
        .iter()
        .filter(|repo| repo.is_active)
        .map(|repo| (repo.id, RepoRef::new(org, repo)))
        .collect();
    let job = |change: StoredChange| {
        let repo_ref = active_repos.get(&change.repo_id)?.clone();
        Some(NewJob {
            tenant: org.tenant(),
            ..JobPayload::for_stored_change(repo_ref, change).job(lane, flags)
        })
    };
    let mut record = RescoreRecord::new(selection, store.now());
    if lane == Lane::Background {
        record.before = store.rescore_totals(org.id, &record).await?;
    }
    let mut queued = 0;
    let mut last_id = None;
    loop {
        let page = store.changes_to_rescore(org.id, selection, last_id).await?;
        let Some(last) = page.last() else {
            if lane == Lane::Background {
                record.queued = queued as i64;
                store.save_rescore(org.id, &record).await?;
            }
            return Ok(queued);
        };
        last_id = Some(last.id);
        let jobs: Vec<NewJob> = page.into_iter().filter_map(job).collect();
        queued += jobs.len();
        store.enqueue(jobs).await?;
    }
}

pub struct RescoreProgress {
    pub rescore: RescoreRecord,
    /// Jobs that are queued or running.
    pub running: i64,
    /// Jobs that are waiting for a model, a budget or a permission.
    pub waiting: i64,
    pub failed: i64,
    /// The current totals of the selected changes, to compare with `rescore.before`.
    pub now: RescoreTotals,
}

impl RescoreProgress {
    pub fn done(&self) -> i64 {
        (self.rescore.queued - self.running - self.waiting - self.failed).max(0)
    }
}

/// Returns the progress of the latest bulk rescore, or `None` if the organization has had none.
pub async fn progress(admin: &AdminAccess) -> Result<Option<RescoreProgress>, StoreError> {
    let store = admin.store();
    let Some(rescore) = store.latest_rescore(admin.org().id).await? else {
        return Ok(None);
    };
    let jobs = store.rescore_jobs(admin.org().tenant(), None).await?;
    let count = |state| {
        jobs.iter()
            .find(|(other, _)| *other == state)
            .map_or(0, |(_, jobs)| *jobs)
    };
    Ok(Some(RescoreProgress {
        running: count(JobState::Queued),
        waiting: count(JobState::Waiting),
        failed: count(JobState::Failed),
        now: store.rescore_totals(admin.org().id, &rescore).await?,
        rescore,
    }))
}

/// True while a rescore of this visible change is queued or running.
pub async fn is_running(access: &OrgAccess, change: ChangeId) -> Result<bool, StoreError> {
    let store = access.store();
    let org = access.org();
    let selection = RescoreSelection {
        id: Some(change),
        ..RescoreSelection::default()
    };
    let Some(stored) = store
        .changes_to_rescore(org.id, selection, None)
        .await?
        .pop()
    else {
        return Ok(false);
    };
    let repo_ref = store
        .repo(stored.repo_id)
        .await?
        .and_then(|repo| RepoRef::new(org, &repo));
    let job = JobPayload::for_stored_change(repo_ref, stored).live();
    let jobs = store.rescore_jobs(org.tenant(), Some(&job.key)).await?;
    Ok(jobs.iter().any(|(state, _)| *state == JobState::Queued))
}
