//! Making jobs due that are waiting, have failed, or were scheduled by a wrong clock.

use std::time::Duration;

use super::claim::Lease;
use super::types::{Tenant, WaitReason};
use crate::clock::{MINUTE, Time};
use crate::model::JobId;
use crate::store::sql::{Sql, sql};
use crate::store::{Result, Store, Tx};

/// No job needs a longer delay: GitHub's rate limit resets within an hour.
const MAX_DELAY: Duration = MINUTE.saturating_mul(65);

fn wake_all(now: Time) -> Sql {
    let update =
        "UPDATE jobs SET state = 'queued', run_at = ?, waits_for = NULL WHERE state = 'waiting'";
    sql!(update, now)
}

fn wake(tenant: Tenant, reasons: &[WaitReason], now: Time) -> Sql {
    wake_all(now)
        .then(sql!("AND tenant = ? AND waits_for IN (", tenant))
        .join(",", reasons.iter().map(|&reason| sql!("?", reason)))
        .text(")")
}

impl Tx {
    pub async fn wake_waiting(&mut self, tenant: Tenant, reasons: &[WaitReason]) -> Result<()> {
        wake(tenant, reasons, self.now).run(self).await
    }
}

impl Store {
    /// Wakes the tenant's jobs that wait for one of these reasons.
    pub async fn wake_waiting(&self, tenant: Tenant, reasons: &[WaitReason]) -> Result<()> {
        wake(tenant, reasons, self.now()).run(self).await
    }

    pub async fn wake_all_waiting(&self) -> Result<()> {
        wake_all(self.now()).run(self).await
    }

    /// Runs one waiting job per tenant and reason, to find out whether the cause is fixed.
    pub async fn probe_waiting(&self) -> Result<()> {
        // Without MATERIALIZED, PostgreSQL may evaluate RANDOM() per row and wake several or none.
        let update = "UPDATE jobs SET state = 'queued', run_at = ? WHERE state = 'waiting' AND id IN (
            WITH shuffled AS MATERIALIZED (
                SELECT id, ROW_NUMBER() OVER (PARTITION BY tenant, waits_for ORDER BY RANDOM()) AS turn
                FROM jobs WHERE state = 'waiting'
            ) SELECT id FROM shuffled WHERE turn = 1)";
        sql!(update, self.now()).run(self).await
    }

    /// Makes the tenant's jobs with errors due now: the one with `id`, or all. Returns how many.
    pub async fn retry_jobs(&self, tenant: Tenant, id: Option<JobId>) -> Result<u64> {
        // Only a single job acts as a probe: when all are retried, none is left to wake.
        let update = "UPDATE jobs SET state = 'queued', run_at = ?, attempts = 0, crashes = 0,
            waits_for = CASE WHEN ? THEN waits_for END
            WHERE tenant = ? AND lease IS NULL AND cause IS NOT NULL";
        sql!(update, self.now(), id.is_some(), tenant)
            .when(id, "AND id = ?")
            .rows_affected(self)
            .await
    }

    /// Brings forward the jobs that were scheduled while the clock was ahead. Returns how many.
    pub async fn reschedule_after_clock_change(&self) -> Result<u64> {
        let now = self.now();
        let where_too_far_ahead = || sql!("WHERE state = 'queued' AND run_at > ?", now + MAX_DELAY);
        // Reading first keeps the scan off SQLite's single writer.
        let select = sql!("SELECT id FROM jobs")
            .then(where_too_far_ahead())
            .text("LIMIT 1");
        if select.value::<JobId>(self).await?.is_none() {
            return Ok(0);
        }
        // A running job gets a full lease, which its worker renews if it is alive.
        let update = "UPDATE jobs SET run_at = CASE WHEN lease IS NULL THEN ? ELSE ? END";
        let update = sql!(update, now, now + Lease::LENGTH).then(where_too_far_ahead());
        update.rows_affected(self).await
    }
}
