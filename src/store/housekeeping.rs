//! Pruning old rows, server-wide timestamps, and the readiness check.

use std::time::Duration;

use super::sql::sql;
use super::{Result, Store};
use crate::clock::{DAY, Time};

/// GitHub can redeliver a webhook for three days, and Enterprise Server for seven.
const DELIVERY_RETENTION: Duration = DAY.saturating_mul(8);
const FAILED_JOB_RETENTION: Duration = DAY.saturating_mul(90);

impl Store {
    pub async fn ping(&self) -> Result<()> {
        sql!("SELECT name FROM secrets LIMIT 1")
            .column::<String>(self)
            .await
            .map(drop)
    }

    pub async fn has_changes(&self) -> Result<bool> {
        let select = sql!("SELECT id FROM changes LIMIT 1").value::<i64>(self);
        Ok(select.await?.is_some())
    }

    /// Records that the server has started. Returns true only the first time for each database.
    pub async fn record_first_start(&self) -> Result<bool> {
        let insert =
            "INSERT INTO marks (name, marked_at) VALUES ('first start', ?) ON CONFLICT DO NOTHING";
        Ok(sql!(insert, self.now()).rows_affected(self).await? > 0)
    }

    /// Returns the time up to which GitHub's delivery log has been checked.
    pub async fn deliveries_checked_at(&self) -> Result<Option<Time>> {
        sql!("SELECT marked_at FROM marks WHERE name = 'deliveries checked'")
            .value(self)
            .await
    }

    pub async fn mark_deliveries_checked(&self, at: Time) -> Result<()> {
        let upsert = "INSERT INTO marks (name, marked_at) VALUES ('deliveries checked', ?)
            ON CONFLICT (name) DO UPDATE SET marked_at = excluded.marked_at";
        sql!(upsert, at).run(self).await
    }

    pub async fn prune(&self) -> Result<()> {
        let now = self.now();
        // Deleted in batches, so that no webhook waits long for the write lock.
        let delete_batch = "DELETE FROM deliveries WHERE guid IN (SELECT guid FROM deliveries WHERE received_at < ? LIMIT 2000)";
        while sql!(delete_batch, now - DELIVERY_RETENTION)
            .rows_affected(self)
            .await?
            > 0
        {}
        sql!(
            "DELETE FROM jobs WHERE state = 'failed' AND created_at < ?",
            now - FAILED_JOB_RETENTION
        )
        .run(self)
        .await?;
        sql!("DELETE FROM sessions WHERE expires_at < ?", now)
            .run(self)
            .await?;
        sql!("DELETE FROM login_links WHERE expires_at < ?", now)
            .run(self)
            .await
    }
}
