//! A change's kind, AI involvement and time to merge.

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{ChangeId, Identity, IdentityKey, OrgId};
use crate::work::{Evidence, WorkDetails};

/// What is stored about a change that has not been classified yet.
#[derive(sqlx::FromRow)]
pub struct UnclassifiedChange {
    pub id: ChangeId,
    pub org_id: OrgId,
    pub title: String,
    /// The title and the description, case-folded.
    pub search_text: String,
    /// False for a direct commit, and for all imported history.
    pub is_github_pull_request: bool,
    pub created_at: Time,
    pub merged_at: Option<Time>,
    identity: Option<IdentityKey>,
    login: Option<String>,
    name: Option<String>,
}

impl UnclassifiedChange {
    pub fn author(&self) -> Option<Identity> {
        Some(Identity {
            key: self.identity.clone()?,
            name: self.name.clone(),
            ..Identity::from_login(self.login.as_deref()?)
        })
    }
}

fn update_details(id: ChangeId, details: &WorkDetails) -> Result<Sql> {
    Ok(sql!(
        "UPDATE changes SET kind = ?, ai = ?, ai_tools = ?, minutes_to_merge = ?, work_evidence = ? WHERE id = ?",
        details.kind,
        details.ai,
        details.ai_tools().join(","),
        details.minutes_to_merge,
        serde_json::to_string(&details.evidence)?,
        id
    ))
}

/// Parses stored evidence. Returns empty evidence if this version cannot read it.
pub(super) fn parse_evidence(json: Option<&str>) -> Evidence {
    json.and_then(|json| serde_json::from_str(json).ok())
        .unwrap_or_default()
}

impl Tx {
    pub async fn save_work_details(&mut self, id: ChangeId, details: &WorkDetails) -> Result<()> {
        update_details(id, details)?.run(self).await
    }

    /// Saves the details, unless a job has since classified the change from more complete data.
    pub async fn save_work_details_if_unclassified(
        &mut self,
        id: ChangeId,
        details: &WorkDetails,
    ) -> Result<()> {
        let update = update_details(id, details)?.text("AND work_evidence IS NULL");
        update.run(self).await
    }

    pub async fn work_evidence(&mut self, id: ChangeId) -> Result<Evidence> {
        let select = sql!("SELECT work_evidence FROM changes WHERE id = ?", id);
        let json: Option<String> = select.value(self).await?.flatten();
        Ok(parse_evidence(json.as_deref()))
    }
}

impl Store {
    pub async fn unclassified_changes(&self, limit: usize) -> Result<Vec<UnclassifiedChange>> {
        let select = "SELECT c.id, c.org_id, c.title, c.search_text, c.created_at, c.merged_at,
            (c.number IS NOT NULL AND o.account_id IS NOT NULL) AS is_github_pull_request,
            p.identity, COALESCE(p.source_login, p.login) AS login, p.source_name AS name
            FROM changes c JOIN organizations o ON o.id = c.org_id
            LEFT JOIN contributors p ON p.id = COALESCE(c.author_id, c.contributor_id)
            WHERE c.work_evidence IS NULL ORDER BY c.id DESC LIMIT ?";
        sql!(select, limit).all(self).await
    }
}
