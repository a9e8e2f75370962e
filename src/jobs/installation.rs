//! Keeping organizations, their repositories and their people in step with GitHub.

use super::task::RepoRef;
use super::{Flow, Job, Setback, Task, events};
use crate::clock::{DAY, Time};
use crate::github::payloads::{Account, PullRequest, Repository};
use crate::github::{GitHubError, RepoName};
use crate::ids::{AccountId, InstallationId};
use crate::store::{Current, Effect, NewJob, Org, OrgState, Person, Release, Repo, Tx};

/// A repository with its organization, and that organization's settings.
pub struct Home {
    pub at: RepoRef,
    pub org: Org,
    pub repo: Repo,
    pub current: Current,
}

impl Home {
    pub fn default_branch(&self) -> &str {
        self.repo.default_branch.as_deref().unwrap_or("main")
    }

    /// The default branch as this pull request knew it: a merged one keeps a renamed branch's old name.
    pub fn default_branch_for(&self, pull: &PullRequest) -> String {
        let ends = [Some(pull.target()), pull.own_branch(self.at.id)];
        let was_default = |(name, until): &(String, Time)| {
            pull.merged_at.is_some_and(|at| at <= *until) && ends.contains(&Some(name))
        };
        let former = self.repo.former_defaults().into_iter().find(was_default);
        former.map_or(self.default_branch().to_owned(), |(name, _)| name)
    }

    /// Whether it goes into a branch that counts.
    pub fn counts(&self, pull: &PullRequest) -> bool {
        self.current
            .settings()
            .counts_branch(pull.target(), &self.default_branch_for(pull))
    }

    /// Whether its commits are its own to answer for. A back-merge's were on the default branch before it.
    pub fn lets_claim(&self, pull: &PullRequest) -> bool {
        pull.is_merged()
            && self.counts(pull)
            && pull.own_branch(self.at.id) != Some(&self.default_branch_for(pull))
    }

    /// A job that asks for an author's name, if it is time to.
    pub async fn profile_job(
        &self,
        tx: &mut Tx,
        author: Option<&Account>,
    ) -> Result<Option<NewJob>, Setback> {
        let Some(author) = author else {
            return Ok(None);
        };
        let task = Task::Profile {
            installation: self.at.installation,
            account: author.id,
            login: author.login.clone(),
        };
        Ok(tx
            .name_is_due(self.org.id, author.id)
            .await?
            .then(|| task.background()))
    }
}

impl From<&Account> for Person {
    fn from(user: &Account) -> Self {
        Self::on_github(user.id, &user.login, user.avatar_url.clone(), user.is_bot())
    }
}

impl Job<'_> {
    /// Stores what GitHub has just said of a repository. This is also how an installation that
    /// was never announced comes to be known.
    pub(super) async fn home(&self, at: &RepoRef, seen: &Repository) -> Result<Home, Setback> {
        let store = &self.context.store;
        let owner = seen
            .owner
            .as_ref()
            .and_then(|owner| events::account(owner, at.installation));
        let org = match (store.org_by_installation(at.installation).await?, owner) {
            // After a transfer, the old installation can still read a public repository.
            (Some(org), Some(owner)) if org.account_id != Some(owner.id) => {
                return Err(Setback::Gone);
            }
            (_, Some(owner)) if self.context.config.allowed_orgs.allows(&owner.login) => {
                store.installed_org(&owner).await?
            }
            (Some(org), None) if self.context.config.allowed_orgs.allows(&org.name) => org,
            _ => return Err(Setback::Gone),
        };
        let repo = store.github_repo(org.id, &events::repo(seen)).await?;
        Ok(Home {
            at: RepoRef {
                name: seen.full_name.clone(),
                ..at.clone()
            },
            current: store.settings(&org).await?,
            org,
            repo,
        })
    }

    /// The same from the database alone, if the repository is known.
    pub(super) async fn stored_home(&self, at: &RepoRef) -> Result<Option<Home>, Setback> {
        let store = &self.context.store;
        let Some(org) = store.org_by_installation(at.installation).await? else {
            return Ok(None);
        };
        let current = store.settings(&org).await?;
        Ok(store
            .repo_by_github_id(org.id, at.id)
            .await?
            .map(|repo| Home {
                at: RepoRef {
                    name: RepoName(repo.name.clone()),
                    ..at.clone()
                },
                org,
                repo,
                current,
            }))
    }
}

/// Lists an installation's repositories afresh, since events do not name all that were removed.
/// Those whose audit is missing or a day behind get a new one.
pub async fn list(
    job: &Job<'_>,
    installation: InstallationId,
) -> Result<Vec<(Home, Repository)>, Setback> {
    let store = &job.context.store;
    let listed = match job
        .client(installation)
        .await?
        .installed_repositories()
        .await
    {
        Err(GitHubError::Uninstalled) => {
            store
                .apply(Effect::State(installation, OrgState::Uninstalled))
                .await?;
            return Err(Setback::Gone);
        }
        other => other?,
    };
    let mut homes = Vec::new();
    for seen in listed {
        let at = RepoRef {
            installation,
            id: seen.id,
            name: seen.full_name.clone(),
        };
        match job.home(&at, &seen).await {
            Err(Setback::Gone) => {}
            home => homes.push((home?, seen)),
        }
    }
    if let Some(org) = store.org_by_installation(installation).await? {
        store
            .retire_other_repos(
                org.id,
                &Vec::from_iter(homes.iter().map(|(home, _)| home.repo.id)),
            )
            .await?;
    }
    let is_due = |(home, seen): &&(Home, Repository)| {
        home.repo
            .audited_at
            .is_none_or(|at| at + DAY < store.now() && seen.pushed_at > Some(at))
    };
    store
        .enqueue(Vec::from_iter(
            homes
                .iter()
                .filter(is_due)
                .map(|(home, _)| super::audit::of_repository(home.at.clone())),
        ))
        .await?;
    Ok(homes)
}

/// Pull requests carry no names, so each author's is asked for apart.
pub async fn profile(
    job: &Job<'_>,
    installation: InstallationId,
    account: AccountId,
    login: &str,
) -> Flow {
    let store = &job.context.store;
    let found = job
        .client(installation)
        .await?
        .account(login, account)
        .await?;
    if let Some((org, found)) = store.org_by_installation(installation).await?.zip(found) {
        store
            .save_name(org.id, account, found.name.as_deref())
            .await?;
    }
    Ok(Release::Done)
}
