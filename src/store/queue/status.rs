//! Read-only views of the queue, for admins, metrics and diagnostics.

use super::types::{JobState, Tenant};
use crate::clock::Time;
use crate::model::JobId;
use crate::store::sql::sql;
use crate::store::{Result, Store};

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct JobSummary {
    pub id: JobId,
    pub task: String,
    pub state: JobState,
    pub run_at: Time,
    pub attempts: i64,
    /// The last run's error message.
    pub cause: String,
    pub created_at: Time,
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct QueueDepth {
    pub state: JobState,
    pub jobs: i64,
    /// The number of jobs that are due or running.
    pub busy: i64,
    /// When the oldest due job became due.
    pub due_since: Option<Time>,
}

impl Store {
    /// Returns the tenant's jobs whose last run had an error, failed jobs first.
    pub async fn jobs_with_errors(&self, tenant: Tenant) -> Result<Vec<JobSummary>> {
        let select = "SELECT * FROM jobs WHERE lane IN (0, 1) AND tenant = ? AND cause IS NOT NULL
            ORDER BY CASE state WHEN 'failed' THEN 0 WHEN 'waiting' THEN 1 ELSE 2 END, id LIMIT 200";
        sql!(select, tenant).all(self).await
    }

    pub async fn queue_depth(&self, tenant: Option<Tenant>) -> Result<Vec<QueueDepth>> {
        let select = "SELECT state, COUNT(*) AS jobs, COUNT(CASE WHEN run_at <= ? OR lease IS NOT NULL THEN 1 END) AS busy,
            MIN(CASE WHEN run_at <= ? THEN run_at END) AS due_since FROM jobs";
        sql!(select, self.now(), self.now())
            .when(tenant, "WHERE tenant = ?")
            .text("GROUP BY state")
            .all(self)
            .await
    }

    /// Returns the errors of waiting and failed jobs with their counts, most common first.
    pub async fn job_causes(&self) -> Result<Vec<(JobState, String, i64)>> {
        let select =
            "SELECT state, cause, COUNT(*) FROM jobs WHERE state <> 'queued' AND cause IS NOT NULL
            GROUP BY state, cause ORDER BY COUNT(*) DESC LIMIT 10";
        sql!(select).all(self).await
    }
}
