//! Queries for stored changes: pull requests and direct commits.

use super::sql::{Bind, Sql, Value, sql};
use super::stored_score::parse_score;
use super::{Result, Store};
use crate::clock::Time;
use crate::model::{ChangeId, ChangeState, OrgId, OutcomeKind, PullNumber, Reference, RepoId, Sha};
use crate::scoring::{Outcome, RULES_VERSION};

impl Bind for &Reference {
    fn value(value: Option<Self>) -> Value {
        String::value(value.map(|reference| match reference {
            Reference::PullRequest(number) => number.to_string(),
            Reference::Commit(sha) => sha.to_string(),
        }))
    }
}

/// The columns of a stored change that jobs need.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct StoredChange {
    pub id: ChangeId,
    pub repo_id: RepoId,
    pub number: Option<PullNumber>,
    pub state: ChangeState,
    pub outcome: OutcomeKind,
    counted: bool,
    is_excluded: bool,
    pub head_sha: Sha,
    /// Why the change has no score. Empty if it has one.
    pub note: String,
}

impl StoredChange {
    /// True if the change is merged and has its score or skip reason. Later events do not alter it.
    pub fn is_final(&self) -> bool {
        self.state == ChangeState::Merged
            && !matches!(self.outcome, OutcomeKind::Waiting | OutcomeKind::Failed)
    }

    /// True if a backfill can skip the change: it counts, directly or as part of another, or an
    /// admin excluded it after it merged.
    pub fn is_settled(&self) -> bool {
        self.counted
            || self.outcome == OutcomeKind::Withdrawn
            || (self.is_excluded && self.is_final())
    }
}

/// The changes of an organization that a rescore applies to.
#[derive(Debug, Clone, Copy, Default)]
pub struct RescoreSelection {
    pub repo: Option<RepoId>,
    pub number: Option<PullNumber>,
    pub id: Option<ChangeId>,
    pub since: Option<Time>,
    pub until: Option<Time>,
    /// Selects only the scores that an older version of the rules produced.
    pub only_outdated: bool,
}

impl RescoreSelection {
    pub fn outdated() -> Self {
        Self {
            only_outdated: true,
            ..Self::default()
        }
    }
}

fn select_changes() -> Sql {
    sql!(
        "SELECT id, repo_id, number, state, outcome, counted, is_excluded, head_sha, note FROM changes"
    )
}

/// The `WHERE` clause of a rescore. A change that merged during a pause is left for a backfill,
/// unless it is selected individually.
pub(super) fn selection_filter(org: OrgId, selection: RescoreSelection) -> Sql {
    let is_individual = selection.number.is_some() || selection.id.is_some();
    sql!("WHERE org_id = ? AND outcome <> 'withdrawn'", org)
        .text(if is_individual {
            "AND state <> 'closed'"
        } else {
            "AND state = 'merged' AND outcome <> 'paused'"
        })
        .when(selection.repo, "AND repo_id = ?")
        .when(selection.number, "AND number = ?")
        .when(selection.id, "AND id = ?")
        .when(selection.since, "AND merged_at >= ?")
        .when(selection.until, "AND merged_at <= ?")
        .when(
            selection.only_outdated.then_some(RULES_VERSION),
            "AND outcome = 'scored' AND rules_version < ?",
        )
}

impl Store {
    /// Returns the merged changes that still wait for a grade.
    pub async fn waiting_merges(&self, repo: RepoId) -> Result<Vec<StoredChange>> {
        let filter = "WHERE repo_id = ? AND state = 'merged' AND outcome = 'waiting'";
        select_changes().then(sql!(filter, repo)).all(self).await
    }

    pub async fn find_change(
        &self,
        repo: RepoId,
        reference: &Reference,
    ) -> Result<Option<StoredChange>> {
        select_changes()
            .then(sql!("WHERE repo_id = ? AND reference = ?", repo, reference))
            .first(self)
            .await
    }

    pub async fn has_skipped_open_pull_request(&self, repo: RepoId) -> Result<bool> {
        let select = "SELECT id FROM changes WHERE repo_id = ? AND state = 'open' AND outcome = 'skipped' LIMIT 1";
        Ok(sql!(select, repo).value::<ChangeId>(self).await?.is_some())
    }

    pub async fn outcome(&self, stored: &StoredChange) -> Result<Outcome> {
        if stored.outcome != OutcomeKind::Scored {
            return Ok(Outcome::Unscored(stored.outcome, stored.note.clone()));
        }
        let (json,): (String,) = sql!(
            "SELECT json FROM scores WHERE change_id = ? ORDER BY id DESC LIMIT 1",
            stored.id
        )
        .one(self)
        .await?;
        Ok(Outcome::Scored(Box::new(parse_score(&json)?)))
    }

    /// Returns one page of the selected changes, ordered by id.
    pub async fn changes_to_rescore(
        &self,
        org: OrgId,
        selection: RescoreSelection,
        after: Option<ChangeId>,
    ) -> Result<Vec<StoredChange>> {
        select_changes()
            .then(selection_filter(org, selection))
            .when(after, "AND id > ?")
            .text("ORDER BY id LIMIT 500")
            .all(self)
            .await
    }

    pub async fn close_unmerged(&self, id: ChangeId, at: Option<Time>) -> Result<()> {
        let update = "UPDATE changes SET state = 'closed', closed_at = ?, updated_at = ? WHERE id = ? AND state <> 'merged'";
        sql!(update, at, self.now(), id).run(self).await
    }
}
