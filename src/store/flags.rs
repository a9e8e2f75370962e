//! Raising and resolving flags.

use super::sql::sql;
use super::{Result, Store};
use crate::model::{
    AccountId, ChangeId, ContributorId, FlagId, FlagState, IdentityKey, Note, OrgId,
};

impl Store {
    /// Returns the identity that a GitHub account has in the organization, and its person.
    pub async fn identity_of_account(
        &self,
        org: OrgId,
        account: AccountId,
    ) -> Result<Option<(ContributorId, ContributorId)>> {
        let select = "SELECT id, COALESCE(person_id, id) FROM contributors WHERE org_id = ? AND identity = ?";
        sql!(select, org, IdentityKey::account(account).as_str())
            .first(self)
            .await
    }

    /// Returns false if the change already has an open flag.
    pub async fn raise_flag(
        &self,
        org: OrgId,
        change: ChangeId,
        identity: ContributorId,
        note: &Note,
    ) -> Result<bool> {
        let insert =
            "INSERT INTO flags (org_id, change_id, contributor_id, note, created_at, state, answer)
            VALUES (?, ?, ?, ?, ?, 'open', '') ON CONFLICT DO NOTHING";
        let insert = sql!(insert, org, change, identity, note.as_str(), self.now());
        Ok(insert.rows_affected(self).await? > 0)
    }

    /// Returns false if the organization has no such open flag.
    pub async fn resolve_flag(
        &self,
        org: OrgId,
        flag: FlagId,
        (state, answer): (FlagState, Option<&Note>),
        admin: &str,
    ) -> Result<bool> {
        let update = "UPDATE flags SET state = ?, answer = ?, resolved_by = ?, resolved_at = ?
            WHERE org_id = ? AND id = ? AND state = 'open'";
        let answer = answer.map_or("", Note::as_str);
        let update = sql!(update, state, answer, admin, self.now(), org, flag);
        Ok(update.rows_affected(self).await? > 0)
    }

    pub async fn count_open_flags(&self, org: OrgId) -> Result<i64> {
        let select = sql!(
            "SELECT COUNT(*) FROM flags WHERE org_id = ? AND state = 'open'",
            org
        );
        Ok(select.value(self).await?.unwrap_or(0))
    }
}
