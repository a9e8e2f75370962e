//! Syncs an installation's repositories with GitHub. Events do not name every repository that was
//! removed, so the whole list is fetched.

use super::error::JobError;
use super::job::{Job, JobResult};
use crate::app::{JobPayload, RepoContext, RepoRef};
use crate::clock::{DAY, Time};
use crate::github::GitHubError;
use crate::model::{InstallationId, OrgState};
use crate::store::{Effect, JobDisposition, Store, StoreError};

pub struct InstalledRepo {
    pub context: RepoContext,
    pub pushed_at: Option<Time>,
}

pub async fn run(job: &Job<'_>, installation: InstallationId) -> JobResult {
    sync_repositories(job, installation).await?;
    Ok(JobDisposition::Done)
}

pub async fn sync_repositories(
    job: &Job<'_>,
    installation: InstallationId,
) -> Result<Vec<InstalledRepo>, JobError> {
    let store = job.store();
    let client = job.client(installation).await?;
    let listed = match client.installed_repositories().await {
        Err(GitHubError::Uninstalled) => {
            store
                .apply(Effect::State(installation, OrgState::Uninstalled))
                .await?;
            return Err(JobError::Obsolete);
        }
        other => other?,
    };
    let mut repos = Vec::new();
    for repository in listed {
        let repo_ref = RepoRef {
            installation,
            id: repository.id,
            name: repository.full_name.clone(),
        };
        if let Some(context) = RepoContext::sync(job.context, &repo_ref, &repository).await? {
            let pushed_at = repository.pushed_at;
            repos.push(InstalledRepo { context, pushed_at });
        }
    }
    if let Some(org) = store.org_by_installation(installation).await? {
        let ids: Vec<_> = repos.iter().map(|repo| repo.context.repo.id).collect();
        store.deactivate_other_repos(org.id, &ids).await?;
        let is_new_installation = org.swept_at.is_none();
        if is_new_installation {
            requeue_waiting_merges(store, &repos).await?;
        }
    }
    queue_due_audits(store, &repos).await?;
    Ok(repos)
}

/// Uninstalling deletes an installation's jobs, so a reinstall must queue the ungraded merges
/// again.
async fn requeue_waiting_merges(store: &Store, repos: &[InstalledRepo]) -> Result<(), StoreError> {
    let mut jobs = Vec::new();
    for InstalledRepo { context, .. } in repos {
        for change in store.waiting_merges(context.repo.id).await? {
            let repo_ref = Some(context.repo_ref.clone());
            jobs.push(JobPayload::for_stored_change(repo_ref, change).background());
        }
    }
    store.enqueue(jobs).await
}

/// An audit is due if there is none, or if it is a day old and the repository has had a push since.
async fn queue_due_audits(store: &Store, repos: &[InstalledRepo]) -> Result<(), StoreError> {
    let mut jobs = Vec::new();
    for InstalledRepo { context, pushed_at } in repos {
        let is_outdated =
            |audited_at| audited_at + DAY < store.now() && *pushed_at > Some(audited_at);
        if context.repo.audited_at.is_none_or(is_outdated) {
            let repo = context.repo_ref.clone();
            jobs.push(JobPayload::Audit { repo }.background());
        }
    }
    store.enqueue(jobs).await
}
