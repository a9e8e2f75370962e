//! The rules that pull requests and direct commits share: which outcomes are final, what a pause
//! applies to, and what is stored when grading fails.

use std::time::Duration;

use super::Job;
use crate::app::RepoContext;
use crate::clock::Time;
use crate::jobs::error::JobError;
use crate::model::{OutcomeKind, ScoreTrigger};
use crate::scoring::Outcome;
use crate::store::{JobFlags, StoredChange};

/// Transient errors are shown on the check run only after this many attempts, about 15 seconds.
const SILENT_ATTEMPTS: i64 = 5;

/// An outcome to store, and the error that ends the job after it is stored.
pub struct Decision {
    pub outcome: Outcome,
    pub error: Option<JobError>,
}

impl Job<'_> {
    /// True if the stored outcome is final, and no admin asked for it to be decided again.
    pub fn keeps_outcome(&self, stored: &StoredChange) -> bool {
        let is_requested = self.has_any(JobFlags::RESCORE)
            || (self.has_any(JobFlags::BACKFILL) && !stored.is_settled());
        stored.is_final() && !is_requested
    }

    /// True if scoring is paused now, or was when the change merged. An admin's request overrides
    /// it.
    pub async fn is_paused(
        &self,
        repo_ctx: &RepoContext,
        merged_at: Option<Time>,
    ) -> Result<bool, JobError> {
        if self.has_any(JobFlags::BACKFILL | JobFlags::RESCORE) {
            return Ok(false);
        }
        if repo_ctx.settings().paused {
            return Ok(true);
        }
        let Some(merged_at) = merged_at else {
            return Ok(false);
        };
        // GitHub truncates times to whole seconds.
        let end_of_merge_second = merged_at + Duration::from_millis(999);
        Ok(self
            .store()
            .was_paused(&repo_ctx.org, end_of_merge_second)
            .await?)
    }

    /// Turns an error that users should see into a "not graded" outcome.
    ///
    /// Returns the error itself if nothing should be stored: it is likely to clear soon, or the
    /// change already has a final outcome, which a failed rescore must not replace.
    pub fn decide_outcome(
        &self,
        result: Result<Outcome, JobError>,
        stored: Option<&StoredChange>,
    ) -> Result<Decision, JobError> {
        let error = match result {
            Ok(outcome) => {
                return Ok(Decision {
                    outcome,
                    error: None,
                });
            }
            Err(error) => error.with_retry_limit(self.claim),
        };
        let (kind, next_step) = match error {
            _ if stored.is_some_and(StoredChange::is_final) => return Err(error),
            JobError::Fatal(_) => (OutcomeKind::Failed, ""),
            JobError::Blocked(..) => (
                OutcomeKind::Waiting,
                " It will be graded once this is fixed.",
            ),
            JobError::Transient { .. } if self.claim.attempts >= SILENT_ATTEMPTS => {
                (OutcomeKind::Waiting, " It will be tried again.")
            }
            _ => return Err(error),
        };
        Ok(Decision {
            outcome: Outcome::Unscored(kind, format!("Not graded: {error}.{next_step}")),
            error: Some(error),
        })
    }

    /// Returns the admin's request that caused this run, or `default` if there was none.
    pub fn score_trigger(&self, default: ScoreTrigger) -> ScoreTrigger {
        if self.has_any(JobFlags::REGRADE | JobFlags::REGRADED) {
            ScoreTrigger::Regrade
        } else if self.has_any(JobFlags::RESCORE) {
            ScoreTrigger::Rescore
        } else if self.has_any(JobFlags::BACKFILL) {
            ScoreTrigger::Backfill
        } else {
            default
        }
    }
}
