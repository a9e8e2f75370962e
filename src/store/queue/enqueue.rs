//! Adding jobs, with deduplication by key.

use std::collections::BTreeMap;
use std::time::Duration;

use super::types::{JobFlags, Lane, Tenant};
use crate::model::GitHubRepoId;
use crate::store::sql::sql;
use crate::store::{Result, Store, Tx};

const ROWS_PER_INSERT: usize = 64;

#[derive(Debug, Clone)]
pub struct NewJob {
    /// Names the job's subject. Jobs with the same key are merged.
    pub key: String,
    /// The payload as JSON. The queue does not read it.
    pub task: String,
    pub tenant: Tenant,
    pub repository: Option<GitHubRepoId>,
    pub lane: Lane,
    pub flags: JobFlags,
    pub delay: Duration,
    /// The webhook delivery that caused the job, for logs.
    pub delivery: Option<String>,
}

impl NewJob {
    pub fn delayed(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }
}

const INSERT: &str = "INSERT INTO jobs (key, task, tenant, repository, lane, wants, run_at, delivery, created_at) VALUES";

/// The merged job gets the higher priority and the earlier time. A failed job starts over.
const MERGE: &str = "ON CONFLICT (key) DO UPDATE SET task = excluded.task, tenant = excluded.tenant, state = 'queued',
    wants = jobs.wants | excluded.wants, delivery = COALESCE(excluded.delivery, jobs.delivery),
    lane = CASE WHEN excluded.lane < jobs.lane THEN excluded.lane ELSE jobs.lane END,
    run_at = CASE WHEN jobs.lease IS NULL AND excluded.run_at < jobs.run_at THEN excluded.run_at ELSE jobs.run_at END,
    taken = CASE WHEN jobs.state = 'failed' THEN 0 ELSE jobs.taken END,
    attempts = CASE WHEN jobs.state = 'failed' THEN 0 ELSE jobs.attempts END,
    waits_for = NULL";

impl Tx {
    pub async fn enqueue(&mut self, jobs: impl IntoIterator<Item = NewJob>) -> Result<()> {
        // One statement may touch a row only once, and a fixed order of keys prevents deadlocks.
        let mut by_key = BTreeMap::<String, NewJob>::new();
        for mut job in jobs {
            if let Some(earlier) = by_key.get(&job.key) {
                job.flags |= earlier.flags;
                job.lane = job.lane.min(earlier.lane);
            }
            by_key.insert(job.key.clone(), job);
        }
        let now = self.now;
        let row = |job: &NewJob| {
            sql!(
                "(?, ?, ?, ?, ?, ?, ?, ?, ?)",
                &job.key,
                &job.task,
                job.tenant,
                job.repository,
                job.lane as i64,
                job.flags,
                now + job.delay,
                job.delivery.as_ref(),
                now
            )
        };
        let jobs: Vec<NewJob> = by_key.into_values().collect();
        for chunk in jobs.chunks(ROWS_PER_INSERT) {
            let insert = sql!(INSERT).join(",", chunk.iter().map(row));
            insert.text(MERGE).run(&mut *self).await?;
        }
        Ok(())
    }
}

impl Store {
    pub async fn enqueue(&self, jobs: impl IntoIterator<Item = NewJob>) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.enqueue(jobs).await?;
        tx.commit().await
    }
}
