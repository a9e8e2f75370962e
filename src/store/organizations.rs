//! Queries for organizations.

use super::sql::{Executor, sql};
use super::{Result, Store, StoreError, Tenant, Tx, WaitReason};
use crate::clock::Time;
use crate::model::{AccountId, InstallationId, Org, OrgId, OrgState};

const MAX_SLUG_CHARS: usize = 60;

/// A GitHub account, and the installation that reported it.
#[derive(Debug, Clone)]
pub struct GitHubAccount {
    pub id: AccountId,
    pub login: String,
    /// True for a user's account, and false for a GitHub organization.
    pub is_personal: bool,
    pub installation: InstallationId,
    pub installed_at: Option<Time>,
}

impl Org {
    pub fn tenant(&self) -> Tenant {
        self.installation_id
            .map_or(Tenant::local(self.id), Tenant::from)
    }
}

async fn find_by_slug(executor: impl Into<Executor<'_>>, slug: &str) -> Result<Option<Org>> {
    sql!(
        "SELECT * FROM organizations WHERE slug = ?",
        slug.trim().to_lowercase()
    )
    .first(executor)
    .await
}

async fn find_by_account(
    executor: impl Into<Executor<'_>>,
    account: AccountId,
) -> Result<Option<Org>> {
    sql!("SELECT * FROM organizations WHERE account_id = ?", account)
        .first(executor)
        .await
}

impl Store {
    pub async fn orgs(&self) -> Result<Vec<Org>> {
        sql!("SELECT * FROM organizations ORDER BY slug")
            .all(self)
            .await
    }

    pub async fn org(&self, id: OrgId) -> Result<Option<Org>> {
        sql!("SELECT * FROM organizations WHERE id = ?", id)
            .first(self)
            .await
    }

    pub async fn org_by_slug(&self, slug: &str) -> Result<Option<Org>> {
        find_by_slug(self, slug).await
    }

    pub async fn org_by_installation(&self, installation: InstallationId) -> Result<Option<Org>> {
        sql!(
            "SELECT * FROM organizations WHERE installation_id = ?",
            installation
        )
        .first(self)
        .await
    }

    /// Returns the organization with this slug, and creates a local one if there is none.
    pub async fn find_or_create_local_org(&self, slug: &str) -> Result<Org> {
        let has_valid_characters = slug
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        if !has_valid_characters || !(1..=MAX_SLUG_CHARS).contains(&slug.len()) {
            let rule =
                format!("expected 1 to {MAX_SLUG_CHARS} letters, digits, hyphens and underscores");
            return Err(StoreError::InvalidInput(format!(
                "invalid organization slug {slug:?}: {rule}"
            )));
        }
        let mut tx = self.begin().await?;
        let org = tx.find_or_create_org(slug).await?;
        tx.commit().await?;
        Ok(org)
    }

    /// Returns the account's organization. It writes only if that must be created or updated.
    pub async fn sync_installed_org(&self, account: &GitHubAccount) -> Result<Org> {
        let is_current = |org: &Org| {
            org.name == account.login && org.installation_id >= Some(account.installation)
        };
        if let Some(org) = find_by_account(self, account.id).await?.filter(is_current) {
            return Ok(org);
        }
        let mut tx = self.begin().await?;
        let org = tx.upsert_installed_org(account).await?;
        tx.commit().await?;
        Ok(org)
    }

    pub async fn mark_swept(&self, org: OrgId, at: Time) -> Result<()> {
        sql!(
            "UPDATE organizations SET swept_at = ? WHERE id = ?",
            at,
            org
        )
        .run(self)
        .await
    }
}

impl Tx {
    async fn find_or_create_org(&mut self, slug: &str) -> Result<Org> {
        self.inner.advisory_lock("organizations").await?;
        if let Some(org) = find_by_slug(&mut *self, slug).await? {
            return Ok(org);
        }
        let insert = "INSERT INTO organizations (uuid, slug, name, created_at) VALUES (?, ?, ?, ?) RETURNING *";
        sql!(
            insert,
            uuid::Uuid::new_v4().to_string(),
            slug.to_lowercase(),
            slug,
            self.now
        )
        .one(self)
        .await
    }

    /// Creates or updates the account's organization. Installation ids only increase, so a late
    /// event from an earlier installation does not replace the current one.
    pub async fn upsert_installed_org(&mut self, account: &GitHubAccount) -> Result<Org> {
        self.inner.advisory_lock("organizations").await?;
        let existing = find_by_account(&mut *self, account.id).await?;
        self.free_slug(&account.login, existing.as_ref()).await?;
        let mut org = match existing {
            Some(org) => org,
            None => self.find_or_create_org(&account.login).await?,
        };
        let select_erased_at = sql!(
            "SELECT erased_at FROM erasures WHERE account_id = ?",
            account.id
        );
        let installed_at = account
            .installed_at
            .max(select_erased_at.value(&mut *self).await?);
        if org.installation_id < Some(account.installation) {
            org.installation_id = Some(account.installation);
            org.state = OrgState::Active;
            org.installed_at = installed_at.or(Some(self.now));
            org.swept_at = None;
        } else if org.installation_id == Some(account.installation)
            && account.installed_at.is_some()
        {
            org.installed_at = installed_at;
        }
        let update = "UPDATE organizations SET slug = ?, name = ?, account_id = ?, is_personal = ?, installation_id = ?,
            state = ?, installed_at = ?, swept_at = ? WHERE id = ? RETURNING *";
        sql!(
            update,
            account.login.to_lowercase(),
            &account.login,
            account.id,
            account.is_personal,
            org.installation_id,
            org.state,
            org.installed_at,
            org.swept_at,
            org.id
        )
        .one(self)
        .await
    }

    /// Renames any other organization that has this slug. A local one without history keeps it
    /// and becomes the installed one, so that settings can be saved before the App is installed.
    async fn free_slug(&mut self, slug: &str, new_owner: Option<&Org>) -> Result<()> {
        let Some(holder) = find_by_slug(&mut *self, slug)
            .await?
            .filter(|holder| Some(holder.id) != new_owner.map(|org| org.id))
        else {
            return Ok(());
        };
        let any_repository = sql!(
            "SELECT id FROM repositories WHERE org_id = ? LIMIT 1",
            holder.id
        );
        if holder.is_local()
            && new_owner.is_none()
            && any_repository.value::<i64>(&mut *self).await?.is_none()
        {
            return Ok(());
        }
        // GitHub's logins cannot contain consecutive hyphens, so the new slug cannot collide.
        let kind = if holder.is_local() { "local" } else { "former" };
        let renamed = format!("{}--{kind}-{}", holder.slug, holder.id);
        tracing::warn!(
            slug = holder.slug,
            renamed,
            "renamed an organization, because a newly installed one has the same slug"
        );
        sql!(
            "UPDATE organizations SET slug = ?, name = ? WHERE id = ?",
            &renamed,
            &renamed,
            holder.id
        )
        .run(self)
        .await
    }

    /// Sets the organization's state. Uninstalling deletes its jobs but keeps its data, and
    /// unsuspending wakes its jobs.
    pub async fn set_org_state(
        &mut self,
        installation: InstallationId,
        state: OrgState,
    ) -> Result<()> {
        let update = "UPDATE organizations SET state = ? WHERE installation_id = ? AND state <> ?";
        let changed = sql!(update, state, installation, state)
            .rows_affected(&mut *self)
            .await?;
        let tenant = Tenant::from(installation);
        match state {
            OrgState::Uninstalled => {
                sql!("DELETE FROM jobs WHERE tenant = ?", tenant)
                    .run(self)
                    .await
            }
            OrgState::Active if changed > 0 => {
                self.wake_waiting(tenant, &[WaitReason::GitHub]).await
            }
            OrgState::Active | OrgState::Suspended => Ok(()),
        }
    }
}
