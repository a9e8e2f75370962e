//! Claiming a job, holding its lease, and releasing it.

use std::time::Duration;

use super::types::{JobFlags, JobState, Lane, Tenant, WaitReason};
use crate::clock::Time;
use crate::model::JobId;
use crate::store::sql::{Sql, sql};
use crate::store::{Result, Store, StoreError, Tx};

/// A worker's exclusive right to one job.
#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct Lease {
    id: JobId,
    #[sqlx(rename = "lease")]
    token: i64,
}

impl Lease {
    pub const LENGTH: Duration = Duration::from_secs(30);

    /// The `WHERE` clause that matches the job only while this lease is held.
    fn fence(self) -> Sql {
        sql!("WHERE id = ? AND lease = ?", self.id, self.token)
    }

    fn renewal(self, now: Time) -> Sql {
        sql!("UPDATE jobs SET run_at = ?", now + Self::LENGTH).then(self.fence())
    }
}

/// A job that a worker has claimed.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Claim {
    #[sqlx(flatten)]
    pub lease: Lease,
    pub key: String,
    /// The payload as JSON.
    pub task: String,
    pub tenant: Tenant,
    lane: i64,
    #[sqlx(rename = "taken")]
    pub flags: JobFlags,
    /// Consecutive earlier runs that ended in a transient error.
    pub attempts: i64,
    /// Consecutive claims that were never released, including this one.
    pub crashes: i64,
    /// Set if this run is a probe, which tests whether the reason for waiting still applies.
    pub waits_for: Option<WaitReason>,
    /// The webhook delivery that caused the job, for logs.
    pub delivery: Option<String>,
}

impl Claim {
    pub fn lane(&self) -> Lane {
        if self.lane == Lane::Live as i64 {
            Lane::Live
        } else {
            Lane::Background
        }
    }
}

/// What happens to a job after a run. Each string is the error message that admins see.
#[derive(Debug, Clone)]
pub enum JobDisposition {
    Done,
    /// Runs again at that time, with a new payload if one is given.
    Continue(Time, Option<String>),
    /// Runs again at that time after a transient error, which counts as an attempt.
    Retry(Time, String),
    /// Runs again at that time after a rate limit, which does not count as an attempt.
    Defer(Time, String),
    /// Does not run until it is woken.
    Wait(WaitReason, String),
    /// Does not run until it is requested again or an admin retries it.
    Fail(String),
}

impl JobDisposition {
    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::Done | Self::Continue(..) => None,
            Self::Retry(_, cause)
            | Self::Defer(_, cause)
            | Self::Wait(_, cause)
            | Self::Fail(cause) => Some(cause),
        }
    }
}

impl Store {
    /// Claims the next due job: by lane, and within a lane from the first tenant after `after`.
    pub async fn claim(&self, after: Tenant, lanes: &[Lane]) -> Result<Option<Claim>> {
        let now = self.now();
        let next_due = |(lane, after): (Lane, Option<Tenant>)| {
            let select = "(SELECT id FROM jobs WHERE lane = ? AND run_at <= ?";
            sql!(select, lane as i64, now)
                .when(after, "AND tenant > ?")
                .text("ORDER BY tenant, run_at LIMIT 1")
                .text(self.db.sql_for_engine(")", "FOR UPDATE SKIP LOCKED)"))
        };
        let candidates = lanes
            .iter()
            .flat_map(|&lane| [(lane, Some(after)), (lane, None)]);
        let update = "UPDATE jobs SET lease = ?, run_at = ?, crashes = crashes + 1,
            taken = CASE WHEN wants = 0 THEN taken ELSE (taken & ?) | wants END, wants = 0
            WHERE id = COALESCE(";
        let token = fastrand::i64(..);
        sql!(
            update,
            token,
            now + Lease::LENGTH,
            JobFlags::POST_ONLY.mask_out()
        )
        .join(",", candidates.map(next_due))
        .text(") RETURNING *")
        .first(self)
        .await
    }

    pub async fn renew(&self, lease: Lease) -> Result<()> {
        ensure_held(lease.renewal(self.now()).rows_affected(self).await?)
    }

    /// Begins a transaction that commits only if the lease is still held.
    pub async fn begin_fenced(&self, lease: Lease) -> Result<Tx> {
        let mut tx = self.begin().await?;
        ensure_held(lease.renewal(tx.now).rows_affected(&mut tx).await?)?;
        Ok(tx)
    }

    /// Ends a run. If a request arrived during it, the job is due again at once.
    pub async fn release(&self, claim: &Claim, disposition: &JobDisposition) -> Result<()> {
        let now = self.now();
        let mut waits_for = None;
        let (state, run_at, counters) = match disposition {
            JobDisposition::Done => {
                if let Some(reason) = claim.waits_for {
                    self.wake_waiting(claim.tenant, &[reason]).await?;
                }
                let delete = sql!("DELETE FROM jobs").then(claim.lease.fence());
                if delete.text("AND wants = 0").rows_affected(self).await? > 0 {
                    return Ok(());
                }
                (JobState::Queued, now, sql!("taken = 0, attempts = 0"))
            }
            JobDisposition::Continue(at, task) => {
                let update =
                    "attempts = 0, task = CASE WHEN wants = 0 THEN COALESCE(?, task) ELSE task END";
                (JobState::Queued, *at, sql!(update, task.as_ref()))
            }
            JobDisposition::Retry(at, _) => {
                (JobState::Queued, *at, sql!("attempts = attempts + 1"))
            }
            JobDisposition::Defer(at, _) => (JobState::Queued, *at, sql!("attempts = attempts")),
            JobDisposition::Wait(reason, _) => {
                waits_for = Some(*reason);
                (JobState::Waiting, Time::NEVER, sql!("attempts = 0"))
            }
            JobDisposition::Fail(_) => {
                let update = sql!(
                    "attempts = 0, taken = taken & ?",
                    JobFlags::POST_ONLY.mask_out()
                );
                (JobState::Failed, Time::NEVER, update)
            }
        };
        let update = "UPDATE jobs SET lease = NULL, crashes = 0, cause = ?,
            waits_for = CASE WHEN wants = 0 THEN ? END,
            state = CASE WHEN wants = 0 THEN ? ELSE 'queued' END,
            run_at = CASE WHEN wants = 0 THEN ? ELSE ? END,";
        let update = sql!(update, disposition.cause(), waits_for, state, run_at, now)
            .then(counters)
            .then(claim.lease.fence());
        ensure_held(update.rows_affected(self).await?)
    }
}

impl Tx {
    /// Records that the requested new grade is stored. Does nothing if the lease was lost.
    pub async fn mark_regraded(&mut self, lease: Lease) -> Result<()> {
        let update = "UPDATE jobs SET taken = (taken & ?) | ?";
        let update = sql!(update, JobFlags::REGRADE.mask_out(), JobFlags::REGRADED);
        update.then(lease.fence()).run(self).await
    }

    /// Records that a permanent grading failure is stored, and only has to be posted.
    pub async fn mark_post_only(&mut self, lease: Lease) -> Result<()> {
        let update = sql!("UPDATE jobs SET taken = taken | ?", JobFlags::POST_ONLY);
        update.then(lease.fence()).run(self).await
    }
}

fn ensure_held(updated_rows: u64) -> Result<()> {
    if updated_rows > 0 {
        Ok(())
    } else {
        Err(StoreError::LeaseLost)
    }
}
