//! Reading flags and adjustments.

use serde::Serialize;
use utoipa::ToSchema;

use super::Scope;
use crate::clock::Time;
use crate::model::{AdjustmentAction, ChangeId, ContributorId, FlagId, FlagState};
use crate::store::Result;
use crate::store::sql::{Sql, sql};

const MAX_LISTED: usize = 200;

/// One thing that an admin did to a change.
#[derive(Debug, Clone, Serialize, ToSchema, sqlx::FromRow)]
pub struct AdjustmentEntry {
    pub action: AdjustmentAction,
    /// The score that was set.
    #[schema(required)]
    pub score: Option<i64>,
    /// The username that it was credited to. Null if individual figures are hidden.
    #[schema(required)]
    pub credited_to: Option<String>,
    pub reason: String,
    pub adjusted_by: String,
    pub adjusted_at: Time,
}

/// Everything that admins did to a change, oldest first.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Adjustment {
    pub history: Vec<AdjustmentEntry>,
}

impl Adjustment {
    /// The entries that still apply, oldest first. Setting a score ends an exclusion.
    pub fn in_effect(&self) -> Vec<&AdjustmentEntry> {
        let mut entries: Vec<&AdjustmentEntry> = Vec::new();
        for entry in &self.history {
            entries.retain(|earlier| match (earlier.action, entry.action) {
                (_, AdjustmentAction::Undo)
                | (AdjustmentAction::Exclude, AdjustmentAction::Score) => false,
                (earlier, later) => earlier != later,
            });
            entries.extend(Some(entry).filter(|entry| entry.action != AdjustmentAction::Undo));
        }
        entries
    }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Flag {
    pub id: FlagId,
    pub change_id: ChangeId,
    /// The person who raised the flag.
    pub person: ContributorId,
    /// Their name. `None` if the caller may not see it.
    pub name: Option<String>,
    pub note: String,
    pub created_at: Time,
    pub state: FlagState,
    pub answer: String,
    pub resolved_by: Option<String>,
}

impl Scope {
    pub async fn adjustment(&self, id: ChangeId) -> Result<Adjustment> {
        let select =
            "SELECT a.action, a.score, p.login AS credited_to, a.reason, a.author AS adjusted_by,
            a.created_at AS adjusted_at FROM adjustments a JOIN changes c ON c.id = a.change_id
            LEFT JOIN contributors i ON i.id = a.contributor_id
            LEFT JOIN contributors p ON p.id = COALESCE(i.person_id, i.id) AND";
        let select = sql!(select)
            .then(self.name_is_visible("p.id"))
            .then(self.where_visible_with_ids(&[id]))
            .text("ORDER BY a.id");
        let history = select.all(&self.store).await?;
        Ok(Adjustment { history })
    }

    /// The changes with an adjustment in effect, most recently adjusted first.
    pub async fn adjusted_changes(&self) -> Result<Vec<super::ChangeSummary>> {
        let select = "SELECT a.change_id FROM adjustments a JOIN changes c ON c.id = a.change_id
            WHERE c.org_id + 0 = ? AND (c.is_excluded OR c.adjusted_score IS NOT NULL OR c.credited_to IS NOT NULL)
            GROUP BY a.change_id ORDER BY MAX(a.id) DESC LIMIT ?";
        let ids: Vec<ChangeId> = sql!(select, self.org, MAX_LISTED)
            .column(&self.store)
            .await?;
        let mut changes = self.changes_with_ids(&ids).await?;
        changes.sort_by_key(|change| ids.iter().position(|id| *id == change.id));
        Ok(changes)
    }

    fn select_flags(&self) -> Sql {
        let select = "SELECT f.id, f.change_id, COALESCE(i.person_id, i.id) AS person,
            COALESCE(p.display_name, p.login) AS name, f.note, f.created_at, f.state, f.answer, f.resolved_by
            FROM flags f JOIN changes c ON c.id = f.change_id JOIN contributors i ON i.id = f.contributor_id
            LEFT JOIN contributors p ON p.id = COALESCE(i.person_id, i.id) AND";
        sql!(select).then(self.name_is_visible("p.id"))
    }

    /// Returns a change's flags, oldest first. `app::flags` decides who may read them.
    pub async fn flags_on(&self, id: ChangeId) -> Result<Vec<Flag>> {
        let select = self.select_flags().then(self.where_visible_with_ids(&[id]));
        select.text("ORDER BY f.id").all(&self.store).await
    }

    /// Returns the open flags, oldest first.
    pub async fn open_flags(&self) -> Result<Vec<Flag>> {
        let open = "AND f.org_id = ? AND f.state = 'open' ORDER BY f.id LIMIT ?";
        let select = self.select_flags().then(self.where_visible());
        select
            .then(sql!(open, self.org, MAX_LISTED))
            .all(&self.store)
            .await
    }
}
