//! Storing adjustments. Each is kept in a log, and those in effect are also on the change's row,
//! where every statement that writes `score`, `counted` or `contributor_id` respects them.

use super::sql::sql;
use super::{Result, Tx};
use crate::model::{AdjustmentAction, ChangeId, ContributorId, Note, OrgId, RepoId};

/// The adjustments in effect on a change. The default is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, sqlx::FromRow)]
pub struct AdjustedState {
    pub is_excluded: bool,
    pub adjusted_score: Option<i64>,
    pub credited_to: Option<ContributorId>,
}

pub struct NewAdjustment<'a> {
    pub change: ChangeId,
    pub action: AdjustmentAction,
    /// The change's state after this adjustment.
    pub state: AdjustedState,
    pub reason: &'a Note,
    pub author: &'a str,
}

impl Tx {
    /// Locks the change against concurrent scoring, and returns its repository and adjustments.
    /// Returns `None` if the change is not in the organization.
    pub async fn lock_for_adjustment(
        &mut self,
        org: OrgId,
        change: ChangeId,
    ) -> Result<Option<(RepoId, AdjustedState)>> {
        let select = sql!(
            "SELECT repo_id FROM changes WHERE org_id = ? AND id = ?",
            org,
            change
        );
        let Some(repo) = select.value(&mut *self).await? else {
            return Ok(None);
        };
        self.lock_merges(repo).await?;
        self.lock_people(org).await?;
        let select = "SELECT is_excluded, adjusted_score, credited_to FROM changes WHERE id = ?";
        Ok(Some((repo, sql!(select, change).one(self).await?)))
    }

    /// Logs and applies an adjustment. The caller must then recompute the change's credit.
    pub async fn save_adjustment(&mut self, new: &NewAdjustment<'_>) -> Result<()> {
        let state = new.state;
        let insert = "INSERT INTO adjustments (change_id, action, score, contributor_id, reason, author, created_at)
            VALUES (?, ?, ?, ?, ?, ?, ?)";
        sql!(
            insert,
            new.change,
            new.action,
            state
                .adjusted_score
                .filter(|_| new.action == AdjustmentAction::Score),
            state
                .credited_to
                .filter(|_| new.action == AdjustmentAction::Credit),
            new.reason.as_str(),
            new.author,
            self.now
        )
        .run(&mut *self)
        .await?;
        let computed = self.last_score(new.change).await?;
        let computed = computed.map_or(0, |score| i64::from(score.score));
        let update = "UPDATE changes SET is_excluded = ?, adjusted_score = ?, credited_to = ?, score = ?, updated_at = ?,
            counted = has_landed AND outcome = 'scored' AND NOT ? WHERE id = ?";
        sql!(
            update,
            state.is_excluded,
            state.adjusted_score,
            state.credited_to,
            state.adjusted_score.unwrap_or(computed),
            self.now,
            state.is_excluded,
            new.change
        )
        .run(self)
        .await
    }
}
