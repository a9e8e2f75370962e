//! The counts that a cost forecast is based on.

use super::changes::selection_filter;
use super::sql::sql;
use super::{RescoreSelection, Result, Store};
use crate::clock::Time;
use crate::model::{OrgId, OutcomeKind, RepoId};

/// The number of selected changes that share an outcome, grader, settings and rules.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct GradeGroup {
    pub outcome: OutcomeKind,
    pub grader: String,
    pub settings_version: i64,
    pub rules_version: i64,
    pub is_imported: bool,
    pub changes: i64,
}

impl Store {
    /// Groups the changes that a rescore of this selection would queue.
    pub async fn grade_groups(
        &self,
        org: OrgId,
        selection: RescoreSelection,
    ) -> Result<Vec<GradeGroup>> {
        let select = "SELECT c.outcome, c.grader, c.settings_version, c.rules_version, r.github_id IS NULL AS is_imported, COUNT(*) AS changes
            FROM (SELECT repo_id, outcome, grader, settings_version, rules_version FROM changes";
        let rest =
            ") c JOIN repositories r ON r.id = c.repo_id WHERE r.is_active GROUP BY 1, 2, 3, 4, 5";
        let select = sql!(select).then(selection_filter(org, selection));
        select.text(rest).all(self).await
    }

    /// Counts the merged pull requests that a backfill would not grade again.
    pub async fn count_settled_pull_requests(
        &self,
        org: OrgId,
        repos: &[RepoId],
        since: Time,
    ) -> Result<u64> {
        let select = "SELECT COUNT(*) FROM changes WHERE org_id = ? AND number IS NOT NULL AND merged_at >= ?
            AND (counted OR is_excluded OR outcome = 'withdrawn') AND repo_id";
        let (count,): (i64,) = sql!(select, org, since).in_ids(repos).one(self).await?;
        Ok(count.unsigned_abs())
    }
}
