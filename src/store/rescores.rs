//! The progress of rescores.

use super::sql::sql;
use super::{JobFlags, JobState, RescoreSelection, Result, Store, Tenant};
use crate::clock::Time;
use crate::model::{OrgId, RepoId};

#[derive(Debug, Clone, Copy, Default, sqlx::FromRow)]
pub struct RescoreTotals {
    pub changes: i64,
    pub points: i64,
}

/// An organization's latest rescore of many changes.
#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct RescoreRecord {
    pub repo_id: Option<RepoId>,
    pub since: Option<Time>,
    pub until: Option<Time>,
    /// The number of changes that were queued.
    pub queued: i64,
    /// The totals of the covered changes when the rescore started.
    #[sqlx(flatten)]
    pub before: RescoreTotals,
    pub started_at: Time,
}

impl RescoreRecord {
    pub fn new(selection: RescoreSelection, now: Time) -> Self {
        Self {
            repo_id: selection.repo,
            since: selection.since,
            until: selection.until,
            queued: 0,
            before: RescoreTotals::default(),
            started_at: now,
        }
    }
}

impl Store {
    /// The totals of the changes that a rescore covers. Later merges are left out.
    pub async fn rescore_totals(
        &self,
        org: OrgId,
        rescore: &RescoreRecord,
    ) -> Result<RescoreTotals> {
        let select = "SELECT COUNT(*) AS changes, CAST(COALESCE(SUM(score), 0) AS BIGINT) AS points FROM changes
            WHERE org_id = ? AND counted AND merged_at <= ?";
        let until = rescore
            .until
            .unwrap_or(rescore.started_at)
            .min(rescore.started_at);
        sql!(select, org, until)
            .when(rescore.repo_id, "AND repo_id = ?")
            .when(rescore.since, "AND merged_at >= ?")
            .one(self)
            .await
    }

    pub async fn save_rescore(&self, org: OrgId, rescore: &RescoreRecord) -> Result<()> {
        let upsert = "INSERT INTO rescores (org_id, repo_id, since, until, queued, changes_before, points_before, started_at)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (org_id) DO UPDATE SET repo_id = excluded.repo_id,
            since = excluded.since, until = excluded.until, queued = excluded.queued, started_at = excluded.started_at,
            changes_before = excluded.changes_before, points_before = excluded.points_before";
        let RescoreRecord {
            repo_id,
            since,
            until,
            queued,
            before,
            started_at,
        } = *rescore;
        sql!(
            upsert,
            org,
            repo_id,
            since,
            until,
            queued,
            before.changes,
            before.points,
            started_at
        )
        .run(self)
        .await
    }

    pub async fn latest_rescore(&self, org: OrgId) -> Result<Option<RescoreRecord>> {
        let select = "SELECT *, changes_before AS changes, points_before AS points FROM rescores WHERE org_id = ?";
        sql!(select, org).first(self).await
    }

    /// Counts the unfinished rescore jobs by state: all of a tenant's, or the one with this key.
    pub async fn rescore_jobs(
        &self,
        tenant: Tenant,
        key: Option<&str>,
    ) -> Result<Vec<(JobState, i64)>> {
        let select = "SELECT state, COUNT(*) FROM jobs WHERE lane IN (0, 1) AND tenant = ? AND ((wants | taken) & ?) <> 0";
        sql!(select, tenant, JobFlags::RESCORE)
            .when(key, "AND key = ?")
            .text("GROUP BY state")
            .all(self)
            .await
    }
}
