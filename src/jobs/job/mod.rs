//! One run of one job, with the operations that several kinds of job share.

mod outcome;
mod scoring;

pub use scoring::run_blocking;

use super::error::JobError;
use crate::app::{Context, RepoContext, RepoRef};
use crate::github::{Client, Priority};
use crate::model::{InstallationId, Repository};
use crate::store::{Claim, JobDisposition, JobFlags, Lane, Store, Tx, WaitReason};

pub type JobResult = Result<JobDisposition, JobError>;

pub struct Job<'a> {
    pub context: &'a Context,
    pub claim: &'a Claim,
}

impl Job<'_> {
    pub fn store(&self) -> &Store {
        &self.context.store
    }

    /// True if the job has at least one of these flags.
    pub fn has_any(&self, flags: JobFlags) -> bool {
        self.claim.flags.intersects(flags)
    }

    /// Begins a transaction that commits only if this job still holds its lease.
    pub async fn begin(&self) -> Result<Tx, JobError> {
        Ok(self.store().begin_fenced(self.claim.lease).await?)
    }

    /// Returns a GitHub client whose priority matches the job's lane.
    pub async fn client(&self, installation: InstallationId) -> Result<Client, JobError> {
        let Some(app) = self.context.app().await? else {
            let cause = "this server has no GitHub App yet; open /setup";
            return Err(JobError::Blocked(WaitReason::GitHub, cause.to_owned()));
        };
        let priority = match self.claim.lane() {
            Lane::Live => Priority::Live,
            Lane::Background => Priority::Background,
        };
        Ok(app.installation(installation, priority))
    }

    /// Loads a stored repository. The job is obsolete if the repository is not stored.
    pub async fn load_repo(&self, repo_ref: &RepoRef) -> Result<RepoContext, JobError> {
        let loaded = RepoContext::load(self.context, repo_ref).await?;
        loaded.ok_or(JobError::Obsolete)
    }

    /// Stores a repository that GitHub has just returned. The job is obsolete if this server does
    /// not serve the repository.
    pub async fn sync_repo(
        &self,
        repo_ref: &RepoRef,
        repository: &Repository,
    ) -> Result<RepoContext, JobError> {
        let synced = RepoContext::sync(self.context, repo_ref, repository).await?;
        synced.ok_or(JobError::Obsolete)
    }

    pub async fn fetch_repo(
        &self,
        client: &Client,
        repo_ref: &RepoRef,
    ) -> Result<RepoContext, JobError> {
        let repository = client.repository(&repo_ref.name, repo_ref.id).await?;
        self.sync_repo(repo_ref, &repository).await
    }

    /// Loads a repository, or fetches it if this job is the first event about it.
    pub async fn load_or_fetch_repo(
        &self,
        client: &Client,
        repo_ref: &RepoRef,
    ) -> Result<RepoContext, JobError> {
        match RepoContext::load(self.context, repo_ref).await? {
            Some(repo_ctx) => Ok(repo_ctx),
            None => self.fetch_repo(client, repo_ref).await,
        }
    }
}
