//! Repositories. A transferred repository gets a new row in its new organization, and its earlier
//! scores stay with the old one.

use super::sql::{Executor, sql};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{GitHubRepoId, OrgId, Repo, RepoId, Sha};
use crate::text::fold_case;

#[derive(Debug, Clone)]
pub struct GitHubRepo {
    pub id: GitHubRepoId,
    pub name: String,
    pub default_branch: Option<String>,
}

async fn find_by_github_id(
    executor: impl Into<Executor<'_>>,
    org: OrgId,
    id: GitHubRepoId,
) -> Result<Option<Repo>> {
    sql!(
        "SELECT * FROM repositories WHERE github_id = ? AND org_id = ?",
        id,
        org
    )
    .first(executor)
    .await
}

impl Store {
    pub async fn repos(&self, org: OrgId) -> Result<Vec<Repo>> {
        sql!(
            "SELECT * FROM repositories WHERE org_id = ? ORDER BY name_key, is_active DESC",
            org
        )
        .all(self)
        .await
    }

    pub async fn repo(&self, id: RepoId) -> Result<Option<Repo>> {
        sql!("SELECT * FROM repositories WHERE id = ?", id)
            .first(self)
            .await
    }

    pub async fn repo_by_github_id(&self, org: OrgId, id: GitHubRepoId) -> Result<Option<Repo>> {
        find_by_github_id(self, org, id).await
    }

    /// Returns the stored repository. It writes only if that must be created or updated.
    pub async fn sync_github_repo(&self, org: OrgId, remote: &GitHubRepo) -> Result<Repo> {
        let is_current = |repo: &Repo| {
            repo.is_active
                && repo.name == remote.name
                && (remote.default_branch.is_none() || repo.default_branch == remote.default_branch)
        };
        if let Some(repo) = find_by_github_id(self, org, remote.id)
            .await?
            .filter(is_current)
        {
            return Ok(repo);
        }
        let mut tx = self.begin().await?;
        let repo = tx.save_repo(org, remote).await?;
        tx.commit().await?;
        Ok(repo)
    }

    /// Marks all of the organization's repositories as inactive, except `kept`.
    pub async fn deactivate_other_repos(&self, org: OrgId, kept: &[RepoId]) -> Result<()> {
        let update = sql!(
            "UPDATE repositories SET is_active = FALSE WHERE org_id = ? AND is_active",
            org
        );
        match kept {
            [] => update.run(self).await,
            _ => update.text("AND id NOT").in_ids(kept).run(self).await,
        }
    }

    /// Records the period for which all of an imported repository's changes are stored.
    pub async fn set_coverage(&self, repo: RepoId, from: Time, to: Time) -> Result<()> {
        let update = "UPDATE repositories SET covered_from = ?, covered_to = ? WHERE id = ?";
        sql!(update, from, to, repo).run(self).await
    }

    /// Creates or updates an imported repository, which is identified by its name.
    pub async fn upsert_local_repo(
        &self,
        org: OrgId,
        name: &str,
        folder: &str,
        branch: &str,
    ) -> Result<Repo> {
        let mut tx = self.begin().await?;
        tx.inner.advisory_lock("local repositories").await?;
        let update = "UPDATE repositories SET folder = ?, default_branch = ? WHERE org_id = ? AND name_key = ? RETURNING *";
        let insert = "INSERT INTO repositories (folder, default_branch, org_id, name_key, name) VALUES (?, ?, ?, ?, ?) RETURNING *";
        let repo = match sql!(update, folder, branch, org, fold_case(name))
            .first(&mut tx)
            .await?
        {
            Some(repo) => repo,
            None => {
                sql!(insert, folder, branch, org, fold_case(name), name)
                    .one(&mut tx)
                    .await?
            }
        };
        tx.commit().await?;
        Ok(repo)
    }
}

impl Tx {
    pub async fn mark_imported(&mut self, repo: RepoId, tip: &Sha) -> Result<()> {
        sql!(
            "UPDATE repositories SET imported_tip = ? WHERE id = ?",
            tip,
            repo
        )
        .run(self)
        .await
    }

    pub async fn save_repo(&mut self, org: OrgId, remote: &GitHubRepo) -> Result<Repo> {
        let deactivate =
            "UPDATE repositories SET is_active = FALSE WHERE github_id = ? AND org_id <> ?";
        sql!(deactivate, remote.id, org).run(&mut *self).await?;
        let before = find_by_github_id(&mut *self, org, remote.id).await?;
        if let Some(renamed) = before.as_ref().filter(|repo| repo.name != remote.name) {
            self.touch_changes_in(org, renamed.id).await?;
        }
        let mut former_defaults = before
            .as_ref()
            .map(Repo::former_defaults)
            .unwrap_or_default();
        let replaced_default = before
            .and_then(|repo| repo.default_branch)
            .filter(|old| remote.default_branch.as_ref().is_some_and(|new| new != old));
        former_defaults.extend(replaced_default.map(|name| (name, self.now)));
        let former_defaults: Vec<_> = former_defaults
            .iter()
            .map(|(name, until)| (name, until.0))
            .collect();
        let upsert = "INSERT INTO repositories (org_id, github_id, name, name_key, default_branch, former_defaults, covered_from)
            VALUES (?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (github_id, org_id) DO UPDATE SET name = excluded.name, name_key = excluded.name_key,
            is_active = TRUE, former_defaults = excluded.former_defaults,
            default_branch = COALESCE(excluded.default_branch, repositories.default_branch) RETURNING *";
        sql!(
            upsert,
            org,
            remote.id,
            &remote.name,
            fold_case(&remote.name),
            remote.default_branch.as_ref(),
            serde_json::to_string(&former_defaults)?,
            self.now
        )
        .one(self)
        .await
    }
}
