//! The errors that can end a job's run, and what happens to the job after each.

use std::time::Duration;

use crate::app::SyncError;
use crate::app::grading::GradingError;
use crate::clock::{MINUTE, Time};
use crate::github::{ErrorCode, GitHubError};
use crate::llm::{Failure, FailureKind};
use crate::store::{Claim, JobDisposition, StoreError, WaitReason};

/// With a backoff that grows by a factor of 1.5, up to ten minutes, these attempts span about 14
/// hours.
const MAX_ATTEMPTS: i64 = 100;
const MAX_BACKOFF: Duration = MINUTE.saturating_mul(10);
/// GitHub can return 404 for a moment for something that was just created.
const MAX_NOT_FOUND_ATTEMPTS: i64 = 3;
/// A job that was claimed this many times in a row and never released is assumed to crash its
/// worker.
pub const MAX_CRASHES: i64 = 8;

#[derive(Debug, Clone, thiserror::Error)]
pub enum JobError {
    /// Retried with backoff, and not sooner than `retry_after`.
    #[error("{cause}")]
    Transient {
        cause: String,
        retry_after: Duration,
    },
    /// Retried a few times.
    #[error("{0}")]
    NotFound(String),
    /// Retried at this time.
    #[error("{}", GitHubError::RateLimited(*.0))]
    RateLimited(Time),
    /// Someone must fix something, such as a key or a budget.
    #[error("{1}")]
    Blocked(WaitReason, String),
    #[error("{0}")]
    Fatal(String),
    /// The App is uninstalled, or this server does not serve the account. The job is dropped.
    #[error("the job is no longer needed")]
    Obsolete,
    #[error("{}", StoreError::LeaseLost)]
    LeaseLost,
}

impl JobError {
    pub fn transient(cause: impl ToString) -> Self {
        Self::Transient {
            cause: cause.to_string(),
            retry_after: Duration::ZERO,
        }
    }

    pub fn crashed_repeatedly() -> Self {
        Self::Fatal(format!(
            "the server stopped during this job {MAX_CRASHES} times in a row, perhaps for lack of memory"
        ))
    }

    /// Makes the error fatal if the job has no attempts left.
    pub fn with_retry_limit(self, claim: &Claim) -> Self {
        match self {
            Self::Transient { cause, .. } if claim.attempts >= MAX_ATTEMPTS => {
                Self::Fatal(format!("{cause}, after {MAX_ATTEMPTS} attempts"))
            }
            Self::NotFound(cause) if claim.attempts >= MAX_NOT_FOUND_ATTEMPTS => Self::Fatal(cause),
            other => other,
        }
    }

    pub fn into_disposition(self, claim: &Claim, now: Time) -> JobDisposition {
        let error = self.with_retry_limit(claim);
        let cause = error.to_string();
        let with_jitter = |delay: Duration| delay.mul_f64(1.0 + fastrand::f64() / 4.0);
        let backoff = Duration::from_secs_f64(1.5_f64.powi(claim.attempts.min(30) as i32));
        let backoff = with_jitter(backoff.min(MAX_BACKOFF));
        match error {
            Self::Transient { retry_after, .. } => {
                let requested = retry_after + with_jitter(Duration::from_millis(200));
                JobDisposition::Retry(now + backoff.max(requested), cause)
            }
            Self::NotFound(_) | Self::LeaseLost => JobDisposition::Retry(now + backoff, cause),
            Self::RateLimited(until) => JobDisposition::Defer(until, cause),
            Self::Blocked(reason, _) => JobDisposition::Wait(reason, cause),
            Self::Fatal(_) => JobDisposition::Fail(cause),
            Self::Obsolete => JobDisposition::Done,
        }
    }
}

impl From<GitHubError> for JobError {
    fn from(error: GitHubError) -> Self {
        let cause = error.to_string();
        match error {
            GitHubError::RateLimited(until) => Self::RateLimited(until),
            GitHubError::Transient(_) => Self::transient(cause),
            GitHubError::NotFound(_) => Self::NotFound(cause),
            GitHubError::Suspended => Self::Blocked(WaitReason::GitHub, cause),
            GitHubError::Unauthorized(_) => {
                Self::Blocked(WaitReason::GitHub, format!("{cause}. Run `tonnage doctor`"))
            }
            GitHubError::Forbidden(_) if error.code() == Some(ErrorCode::IpNotAllowed) => {
                Self::Blocked(WaitReason::GitHub, cause)
            }
            GitHubError::Forbidden(_) if error.code() == Some(ErrorCode::MissingPermission) => {
                Self::Blocked(WaitReason::GitHub, format!("{cause}. Run `tonnage doctor`"))
            }
            GitHubError::Forbidden(_) | GitHubError::Permanent(_) => Self::Fatal(cause),
            GitHubError::Uninstalled => Self::Obsolete,
        }
    }
}

impl From<SyncError> for JobError {
    fn from(error: SyncError) -> Self {
        match error {
            SyncError::GitHub(error) => error.into(),
            SyncError::Store(error) => error.into(),
        }
    }
}

impl From<StoreError> for JobError {
    fn from(error: StoreError) -> Self {
        match error {
            // During a rolling upgrade, a later version may be able to read the value.
            StoreError::Database(_) | StoreError::Unreadable(_) | StoreError::TaskFailed(_) => {
                Self::transient(error)
            }
            StoreError::LeaseLost => Self::LeaseLost,
            StoreError::InvalidInput(_) | StoreError::Hidden(_) => Self::Fatal(error.to_string()),
        }
    }
}

impl From<Failure> for JobError {
    fn from(failure: Failure) -> Self {
        let cause_with_remedy =
            format!("{failure}. {}", failure.kind.remedy().trim_end_matches('.'));
        match failure.kind {
            FailureKind::Transient { retry_after } => Self::Transient {
                cause: failure.to_string(),
                retry_after: retry_after.unwrap_or_default(),
            },
            FailureKind::InvalidCredentials
            | FailureKind::Misconfigured(_)
            | FailureKind::OutOfCredit => Self::Blocked(WaitReason::Model, cause_with_remedy),
            FailureKind::PromptTooLong
            | FailureKind::ModelNotFound
            | FailureKind::Refused
            | FailureKind::Rejected => Self::Fatal(cause_with_remedy),
        }
    }
}

impl From<GradingError> for JobError {
    fn from(error: GradingError) -> Self {
        match error {
            GradingError::OverBudget { .. } => Self::Blocked(WaitReason::Budget, error.to_string()),
            GradingError::TooManyCalls { .. } => Self::Fatal(error.to_string()),
            GradingError::Model(failure) => failure.into(),
            GradingError::Store(error) => error.into(),
        }
    }
}
