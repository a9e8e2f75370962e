//! What can stop a job, and what then becomes of it.

use std::time::Duration;

use crate::clock::{MINUTE, Time};
use crate::github::GitHubError;
use crate::llm::{Failure, FailureKind};
use crate::store::{Claim, Release, StoreError};

/// With waits that grow by half from a second to ten minutes, this is about fourteen hours.
const MAX_ATTEMPTS: i64 = 100;
const LONGEST_WAIT: Duration = MINUTE.saturating_mul(10);
/// What was only just created can be missing for a moment.
const MAX_ATTEMPTS_AT_MISSING: i64 = 3;

#[derive(Debug, Clone, thiserror::Error)]
pub enum Setback {
    #[error("{cause}")]
    Passing { cause: String, at_least: Duration },
    #[error("{0}")]
    Missing(String),
    #[error("{}", GitHubError::RateLimited(*.0))]
    Limited(Time),
    /// Someone must mend something, such as a key or a budget.
    #[error("{0}")]
    Blocked(String),
    #[error("{0}")]
    Fatal(String),
    /// The App is uninstalled, or the account is not served.
    #[error("there is nothing to do this for any more")]
    Gone,
    #[error("{}", StoreError::LeaseLost)]
    LeaseLost,
}

impl Setback {
    pub fn passing(cause: impl ToString) -> Self {
        Self::Passing {
            cause: cause.to_string(),
            at_least: Duration::ZERO,
        }
    }

    /// A passing failure that has gone on for too long is a fatal one.
    pub fn after(self, claim: &Claim) -> Self {
        match self {
            Self::Passing { cause, .. } if claim.attempts >= MAX_ATTEMPTS => {
                Self::Fatal(format!("{cause}, after {MAX_ATTEMPTS} tries"))
            }
            Self::Missing(cause) if claim.attempts >= MAX_ATTEMPTS_AT_MISSING => Self::Fatal(cause),
            other => other,
        }
    }

    pub fn release(self, claim: &Claim, now: Time) -> Release {
        let setback = self.after(claim);
        let cause = setback.to_string();
        let grown =
            Duration::from_secs_f64(1.5_f64.powi(claim.attempts.min(30) as i32)).min(LONGEST_WAIT);
        let jittered = |wait: Duration| wait.mul_f64(1.0 + fastrand::f64() / 4.0);
        match setback {
            Self::Passing { at_least, .. } => Release::Retry(
                now + jittered(grown).max(at_least + jittered(Duration::from_millis(200))),
                cause,
            ),
            Self::Missing(_) | Self::LeaseLost => Release::Retry(now + jittered(grown), cause),
            Self::Limited(until) => Release::Defer(until, cause),
            Self::Blocked(_) => Release::Wait(cause),
            Self::Fatal(_) => Release::Fail(cause),
            Self::Gone => Release::Done,
        }
    }
}

impl From<GitHubError> for Setback {
    fn from(error: GitHubError) -> Self {
        let cause = error.to_string();
        match error {
            GitHubError::RateLimited(until) => Self::Limited(until),
            GitHubError::Transient(_) => Self::passing(cause),
            GitHubError::NotFound(_) => Self::Missing(cause),
            GitHubError::Suspended => Self::Blocked(cause),
            GitHubError::Unauthorized(_) => Self::Blocked(format!("{cause}. Run `tonnage doctor`")),
            GitHubError::Forbidden(said) if said.contains("not accessible") => {
                Self::Blocked(format!("{cause}. Run `tonnage doctor`"))
            }
            GitHubError::Forbidden(_) | GitHubError::Refused(_) => Self::Fatal(cause),
            GitHubError::Uninstalled => Self::Gone,
        }
    }
}

impl From<StoreError> for Setback {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Database(_) => Self::passing(error),
            StoreError::LeaseLost => Self::LeaseLost,
            StoreError::Unreadable(_) | StoreError::Refused(_) => Self::Fatal(error.to_string()),
        }
    }
}

impl From<Failure> for Setback {
    fn from(failure: Failure) -> Self {
        let advised = format!("{failure}. {}", failure.kind.remedy().trim_end_matches('.'));
        match failure.kind {
            FailureKind::Transient { retry_after } => Self::Passing {
                cause: failure.to_string(),
                at_least: retry_after.unwrap_or_default(),
            },
            FailureKind::Credentials | FailureKind::Credit => Self::Blocked(advised),
            FailureKind::TooLong
            | FailureKind::ModelGone
            | FailureKind::Refused
            | FailureKind::Rejected => Self::Fatal(advised),
        }
    }
}
