//! Saves identities, and keeps their logins and names up to date.

use std::time::Duration;

use super::db::Transaction;
use super::sql::sql;
use super::{Result, Store, Tx};
use crate::clock::{DAY, Time};
use crate::model::{AccountId, ContributorId, Identity, IdentityKey, OrgId};
use crate::text::fold_case;

const NAME_REFRESH_INTERVAL: Duration = DAY.saturating_mul(30);

#[derive(sqlx::FromRow)]
pub struct SavedIdentity {
    pub id: ContributorId,
    /// The primary identity of the person that this identity belongs to.
    pub person_id: ContributorId,
    identity: IdentityKey,
    login: String,
    address_hint: Option<String>,
}

impl SavedIdentity {
    pub fn is_erased(&self) -> bool {
        self.identity.is_erased()
    }
}

const SAVED_COLUMNS: &str =
    "id, COALESCE(person_id, id) AS person_id, identity, login, address_hint";

impl Tx {
    /// Waits for every transaction that has saved an identity, and blocks new ones until the
    /// commit. Otherwise a change could be credited to an identity that was joined into another
    /// meanwhile.
    pub async fn lock_people(&mut self, org: OrgId) -> Result<()> {
        self.inner.advisory_lock(&format!("people {org}")).await
    }

    /// Returns the stored identity, which is created or updated if needed. For someone who was
    /// erased, it returns their anonymous author and stores nothing.
    pub async fn save_identity(
        &mut self,
        org: OrgId,
        identity: &Identity,
    ) -> Result<SavedIdentity> {
        if matches!(self.inner, Transaction::Postgres(_)) {
            let lock = "SELECT pg_advisory_xact_lock_shared(hashtext(?))";
            sql!(lock, format!("people {org}")).run(&mut *self).await?;
        }
        let find = || {
            let rest = "FROM contributors WHERE org_id = ? AND identity = ?";
            sql!("SELECT")
                .text(SAVED_COLUMNS)
                .then(sql!(rest, org, identity.key.as_str()))
        };
        let keeps_login =
            |saved: &SavedIdentity| !identity.is_login_current || saved.login == identity.login;
        let is_up_to_date = |saved: &SavedIdentity| {
            keeps_login(saved) && (saved.address_hint.is_some() || identity.address_hint.is_none())
        };
        match find().first(&mut *self).await? {
            Some(saved) if is_up_to_date(&saved) => return Ok(saved),
            Some(saved) if !keeps_login(&saved) => {
                self.touch_changes_of(org, &[saved.person_id]).await?
            }
            Some(_) => {}
            None => {
                if let Some(anonymous) = self.erased_names(org).await?.find(identity) {
                    let select = sql!("SELECT").text(SAVED_COLUMNS);
                    return select
                        .then(sql!("FROM contributors WHERE id = ?", anonymous))
                        .one(self)
                        .await;
                }
            }
        }
        self.inner
            .advisory_lock(&format!("contributors {org}"))
            .await?;
        let login = match find().first(&mut *self).await?.filter(keeps_login) {
            Some(saved) => saved.login,
            None => self.claim_login(org, identity).await?,
        };
        let upsert = "INSERT INTO contributors (org_id, identity, login, login_key, source_login, display_name, source_name,
                avatar_url, is_bot, is_bot_account, address_hint, mailbox_hash)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (org_id, identity) DO UPDATE SET login = excluded.login, login_key = excluded.login_key,
                source_login = excluded.source_login, address_hint = excluded.address_hint,
                mailbox_hash = excluded.mailbox_hash, is_resolved = FALSE,
                is_bot_account = contributors.is_bot_account OR excluded.is_bot_account
            RETURNING";
        sql!(
            upsert,
            org,
            identity.key.as_str(),
            &login,
            fold_case(&login),
            identity.github_login(),
            identity.name.as_ref(),
            identity.name.as_ref(),
            identity.avatar_url.as_ref(),
            identity.is_bot_account,
            identity.is_bot_account,
            identity.address_hint.as_ref(),
            identity.mailbox_hash.as_ref(),
        )
        .text(SAVED_COLUMNS)
        .one(self)
        .await
    }

    /// Returns a username for the identity. If another identity holds its login, the one with the
    /// weaker claim gets a suffix.
    async fn claim_login(&mut self, org: OrgId, identity: &Identity) -> Result<String> {
        let holder = self.login_holder(org, &identity.login).await?;
        let Some(holder) = holder.filter(|holder| holder.identity != identity.key) else {
            return Ok(identity.login.clone());
        };
        let renamed = if identity.key.kind() < holder.identity.kind() {
            self.numbered_login(org, &holder.login).await?
        } else if identity.is_login_current {
            // The holder gave up this login on GitHub. No real login contains two hyphens in a row.
            format!("{}--{}", holder.login, holder.id)
        } else {
            return self.numbered_login(org, &identity.login).await;
        };
        self.touch_changes_of(org, &[holder.person_id]).await?;
        let rename =
            "UPDATE contributors SET login = ?, login_key = ?, is_resolved = FALSE WHERE id = ?";
        sql!(rename, &renamed, fold_case(&renamed), holder.id)
            .run(self)
            .await?;
        Ok(identity.login.clone())
    }

    async fn login_holder(&mut self, org: OrgId, login: &str) -> Result<Option<SavedIdentity>> {
        let rest = sql!(
            "FROM contributors WHERE org_id = ? AND login_key = ?",
            org,
            fold_case(login)
        );
        sql!("SELECT")
            .text(SAVED_COLUMNS)
            .then(rest)
            .first(self)
            .await
    }

    /// Returns the first of `login-2`, `login-3` and so on that is free.
    async fn numbered_login(&mut self, org: OrgId, login: &str) -> Result<String> {
        let mut number = 2;
        while self
            .login_holder(org, &format!("{login}-{number}"))
            .await?
            .is_some()
        {
            number += 1;
        }
        Ok(format!("{login}-{number}"))
    }

    /// Returns true if the caller should fetch the account's name from GitHub, and records the
    /// time, so that this happens at most once in thirty days.
    pub async fn claim_name_refresh(&mut self, org: OrgId, account: AccountId) -> Result<bool> {
        let update = "UPDATE contributors SET named_at = ? WHERE org_id = ? AND identity = ? AND NOT is_bot_account AND COALESCE(named_at, 0) < ?";
        let stale_before: Time = self.now - NAME_REFRESH_INTERVAL;
        let key = IdentityKey::account(account);
        Ok(sql!(update, self.now, org, key.as_str(), stale_before)
            .rows_affected(self)
            .await?
            > 0)
    }
}

impl Store {
    /// Stores the name on a GitHub profile. It is shown once people are resolved again.
    pub async fn save_name(
        &self,
        org: OrgId,
        account: AccountId,
        name: Option<&str>,
    ) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.lock_people(org).await?;
        let update = "UPDATE contributors SET source_name = ?, is_resolved = FALSE WHERE org_id = ? AND identity = ?";
        let name = name.filter(|name| !name.trim().is_empty());
        sql!(update, name, org, IdentityKey::account(account).as_str())
            .run(&mut tx)
            .await?;
        tx.commit().await
    }
}
