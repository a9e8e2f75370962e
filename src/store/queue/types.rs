//! The values that describe a job.

use crate::model::{InstallationId, OrgId, text_enum};
use crate::store::sql::{Bind, Value};

/// The owner of a job. Workers serve tenants round-robin, so one backlog cannot starve the others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(transparent)]
pub struct Tenant(i64);

impl Tenant {
    /// The tenant of jobs that belong to no organization.
    pub const SERVER: Self = Self(0);

    /// The tenant of a local organization. It is negative, so that no installation's id equals it.
    pub(in crate::store) fn local(org: OrgId) -> Self {
        Self(-org.0)
    }
}

impl From<InstallationId> for Tenant {
    fn from(installation: InstallationId) -> Self {
        Self(installation.0)
    }
}

impl Bind for Tenant {
    fn value(value: Option<Self>) -> Value {
        Value::Integer(value.map(|tenant| tenant.0))
    }
}

/// A job's priority.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lane {
    Live = 0,
    /// Runs only when no live job is due.
    Background = 1,
}

/// What was requested of a job, and which paid steps it has finished. The bits are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(transparent)]
pub struct JobFlags(i64);

bitflags::bitflags! {
    impl JobFlags: i64 {
        /// A webhook event, or the only request that this kind of job has.
        const EVENT = 1;
        /// Someone pressed "Re-run" on the check run.
        const RERUN = 1 << 1;
        const BACKFILL = 1 << 2;
        const RESCORE = 1 << 3;
        /// An admin requested a new grade, even if the diff has a stored one.
        const REGRADE = 1 << 4;
        /// The requested new grade is stored, so a retry reuses it.
        const REGRADED = 1 << 5;
        /// Grading failed permanently and that is stored, so a retry only posts it.
        const POST_ONLY = 1 << 6;
        /// An admin adjusted the change, so its check run and comment must be updated.
        const REPOST = 1 << 7;
    }
}

impl JobFlags {
    /// Returns the mask that clears these flags and keeps all others, including a later version's.
    pub(super) fn mask_out(self) -> i64 {
        !self.bits()
    }
}

impl Bind for JobFlags {
    fn value(value: Option<Self>) -> Value {
        Value::Integer(value.map(|flags| flags.bits()))
    }
}

text_enum! {
    JobState { Queued, Waiting, Failed }
}

text_enum! {
    /// What must be fixed before a waiting job can continue.
    WaitReason {
        /// The model's key, credit or account.
        Model,
        /// The organization's monthly budget.
        Budget,
        /// The App's credentials, permissions or installation.
        #[strum(serialize = "github")]
        #[sqlx(rename = "github")]
        GitHub,
    }
}

impl WaitReason {
    /// The reasons that stop a change from being graded.
    pub const GRADING: &[Self] = &[Self::Model, Self::Budget];
}
