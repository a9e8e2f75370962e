//! A GitHub repository with its organization and settings, and the rules about its branches.

use std::sync::Arc;

use super::context::Context;
use super::deliveries::{to_account, to_repo};
use super::job_payload::{JobPayload, RepoRef};
use crate::clock::Time;
use crate::model::{Account, Identity, Org, PullRequest, Repo, RepoName, Repository, Settings};
use crate::scoring::settings::Rules;
use crate::store::{NewJob, StoreError, Tx, VersionedSettings};

pub struct RepoContext {
    pub repo_ref: RepoRef,
    pub org: Org,
    pub repo: Repo,
    settings: VersionedSettings,
}

impl RepoContext {
    /// Stores what GitHub has just returned about a repository. This also registers an
    /// installation whose webhook never arrived.
    ///
    /// Returns `None` if this server does not serve the repository through this installation.
    pub async fn sync(
        context: &Context,
        repo_ref: &RepoRef,
        repository: &Repository,
    ) -> Result<Option<Self>, StoreError> {
        let store = &context.store;
        let allowed = &context.config.allowed_orgs;
        let owner = repository.owner.as_ref();
        let owner = owner.and_then(|owner| to_account(owner, repo_ref.installation));
        let org = match (
            store.org_by_installation(repo_ref.installation).await?,
            owner,
        ) {
            // After a transfer, the old installation can still read a public repository.
            (Some(org), Some(owner)) if org.account_id != Some(owner.id) => return Ok(None),
            (_, Some(owner)) if allowed.allows(&owner.login) => {
                store.sync_installed_org(&owner).await?
            }
            (Some(org), None) if allowed.allows(&org.name) => org,
            _ => return Ok(None),
        };
        let repo = store.sync_github_repo(org.id, &to_repo(repository)).await?;
        Ok(Some(Self::new(context, repo_ref, org, repo).await?))
    }

    /// Returns `None` if the repository is not stored yet.
    pub async fn load(context: &Context, repo_ref: &RepoRef) -> Result<Option<Self>, StoreError> {
        let store = &context.store;
        let Some(org) = store.org_by_installation(repo_ref.installation).await? else {
            return Ok(None);
        };
        let Some(repo) = store.repo_by_github_id(org.id, repo_ref.id).await? else {
            return Ok(None);
        };
        Ok(Some(Self::new(context, repo_ref, org, repo).await?))
    }

    async fn new(
        context: &Context,
        repo_ref: &RepoRef,
        org: Org,
        repo: Repo,
    ) -> Result<Self, StoreError> {
        Ok(Self {
            // The repository may have been renamed since the job was queued.
            repo_ref: RepoRef {
                name: RepoName(repo.name.clone()),
                ..repo_ref.clone()
            },
            settings: context
                .store
                .settings(&org)
                .await?
                .for_repository(&repo.name),
            org,
            repo,
        })
    }

    pub fn name(&self) -> &RepoName {
        &self.repo_ref.name
    }

    pub fn settings(&self) -> &Settings {
        self.settings.settings()
    }

    pub fn rules(&self) -> &Arc<Rules> {
        &self.settings.rules
    }

    pub fn settings_version(&self) -> i64 {
        self.settings.version
    }

    pub fn default_branch(&self) -> &str {
        self.repo.default_branch.as_deref().unwrap_or("main")
    }

    /// Returns the default branch under the name that this pull request uses for it. A merged pull
    /// request keeps the old name of a renamed branch.
    pub fn default_branch_for(&self, pull: &PullRequest) -> String {
        let branches = [
            Some(pull.target()),
            pull.same_repo_head_branch(self.repo_ref.id),
        ];
        let was_default = |(name, until): &(String, Time)| {
            pull.merged_at.is_some_and(|at| at <= *until) && branches.contains(&Some(name))
        };
        let former = self.repo.former_defaults().into_iter().find(was_default);
        former.map_or(self.default_branch().to_owned(), |(name, _)| name)
    }

    /// True if the pull request targets the default branch or an integration branch.
    pub fn targets_counted_branch(&self, pull: &PullRequest) -> bool {
        self.settings()
            .counts_branch(pull.target(), &self.default_branch_for(pull))
    }

    /// True if this pull request's commits must not also be scored as direct commits. That is
    /// false for a back-merge, whose commits were on the default branch before it.
    pub fn owns_its_commits(&self, pull: &PullRequest) -> bool {
        pull.is_merged()
            && self.targets_counted_branch(pull)
            && pull.same_repo_head_branch(self.repo_ref.id) != Some(&self.default_branch_for(pull))
    }

    /// Returns a job that fetches the author's display name, if the name is missing or old.
    pub async fn profile_job(
        &self,
        tx: &mut Tx,
        author: Option<&Account>,
    ) -> Result<Option<NewJob>, StoreError> {
        let Some(author) = author else {
            return Ok(None);
        };
        let payload = JobPayload::Profile {
            installation: self.repo_ref.installation,
            account: author.id,
            login: author.login.clone(),
        };
        let is_due = tx.claim_name_refresh(self.org.id, author.id).await?;
        Ok(is_due.then(|| payload.background()))
    }
}

impl From<&Account> for Identity {
    fn from(user: &Account) -> Self {
        Self::from_github_account(user.id, &user.login, user.avatar_url.clone(), user.is_bot())
    }
}
