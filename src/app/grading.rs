//! Grading a change for one organization: the grade cache, the budget, and the record of spend.

use crate::clock::DAY;
use crate::grading::{GradeRequest, ModelGrade};
use crate::llm::{Failure, Ledger, Models};
use crate::model::{Org, Settings};
use crate::render::words::dollars;
use crate::scoring::{self, Measured, Score};
use crate::store::{Claim, JobFlags, SpendSubject, Store, StoreError, retry_db_write};

/// Limits per 24 hours, which stop a loop of paid model calls. Grading a diff normally takes one
/// reply.
const MAX_REPLIES_PER_DIFF: i64 = 20;
const MAX_REPLIES_PER_CHANGE: i64 = 100;

#[derive(Debug, thiserror::Error)]
pub enum GradingError {
    #[error(
        "{spent} of this month's budget of {budget} is spent. Raise monthly_budget_usd, or wait until next month"
    )]
    OverBudget { spent: String, budget: String },
    #[error(
        "grading was stopped to limit the cost: the model was already paid for {replies} replies about this \
         {subject} in the last 24 hours. Check the server's log for the cause, and retry tomorrow"
    )]
    TooManyCalls { replies: i64, subject: &'static str },
    #[error(transparent)]
    Model(#[from] Failure),
    #[error(transparent)]
    Store(#[from] StoreError),
}

pub struct GradingService<'a> {
    pub store: &'a Store,
    pub org: &'a Org,
    pub settings: &'a Settings,
    pub models: &'a Models,
    /// The job that asks for the grade. `None` for an import.
    pub claim: Option<&'a Claim>,
}

impl<'a> GradingService<'a> {
    pub fn request(&self, measured: &'a Measured) -> GradeRequest<'a> {
        GradeRequest {
            models: self.models,
            measured,
            guidelines: &self.settings.guidelines,
        }
    }

    /// Returns the job's claim if the job requests a regrade that has not been done yet.
    fn pending_regrade(&self) -> Option<&Claim> {
        self.claim
            .filter(|claim| claim.flags.contains(JobFlags::REGRADE))
    }

    /// Returns the score if it needs no model call: nothing counts, or the diff has a stored grade.
    pub async fn cached_score(&self, measured: &Measured) -> Result<Option<Score>, StoreError> {
        if let Some(empty_score) = scoring::score_if_empty(measured) {
            return Ok(Some(empty_score));
        }
        if self.pending_regrade().is_some() {
            return Ok(None);
        }
        let graded = self.find_grade(self.request(measured)).await?;
        Ok(graded.map(|graded| graded.mark_reused().score(measured)))
    }

    async fn find_grade(
        &self,
        request: GradeRequest<'_>,
    ) -> Result<Option<ModelGrade>, StoreError> {
        let store = self.store;
        let current = request.fingerprint();
        if let Some(graded) = store.find_grade(self.org.id, current.as_str()).await? {
            return Ok(Some(graded));
        }
        let legacy = request.legacy_fingerprint();
        let Some(graded) = store.find_grade(self.org.id, legacy.as_str()).await? else {
            return Ok(None);
        };
        // Under the current key, the grade also survives a later push of a lock file or whitespace.
        let saved = store.copy_grade(self.org.id, current.as_str(), &graded);
        Ok(Some(saved.await?))
    }

    /// Makes one attempt with the model. Its cost and its grade are stored before this returns.
    pub async fn grade(
        &self,
        measured: &Measured,
        ledger: &mut Ledger,
    ) -> Result<Score, GradingError> {
        let store = self.store;
        let request = self.request(measured);
        let fingerprint = request.fingerprint();
        let subject = SpendSubject {
            org: self.org.id,
            job_key: self.claim.map(|claim| claim.key.as_str()),
            fingerprint: fingerprint.as_str(),
        };
        self.check_budget().await?;
        self.check_reply_limits(subject).await?;

        let result = request.grade(ledger).await;
        let ledger = &*ledger;
        match result {
            Ok(graded) => {
                let regrade = self.pending_regrade().map(|claim| claim.lease);
                let saved = retry_db_write(|| store.save_grade(subject, ledger, &graded, regrade));
                Ok(saved.await?.score(measured))
            }
            Err(failure) => {
                retry_db_write(|| store.record_spend(subject, ledger)).await?;
                Err(failure.into())
            }
        }
    }

    async fn check_budget(&self) -> Result<(), GradingError> {
        let budget = self.settings.monthly_budget_usd;
        if budget <= 0.0 {
            return Ok(());
        }
        let spent = self.store.spend_this_month(self.org.id).await?.cost_usd();
        if spent >= budget {
            return Err(GradingError::OverBudget {
                spent: dollars(spent),
                budget: dollars(budget),
            });
        }
        Ok(())
    }

    async fn check_reply_limits(&self, subject: SpendSubject<'_>) -> Result<(), GradingError> {
        let since = self.store.now() - DAY;
        let counts = self.store.count_replies(subject, since).await?;
        for (replies, limit, subject) in [
            (counts.for_diff, MAX_REPLIES_PER_DIFF, "diff"),
            (counts.for_change, MAX_REPLIES_PER_CHANGE, "change"),
        ] {
            if replies >= limit {
                return Err(GradingError::TooManyCalls { replies, subject });
            }
        }
        Ok(())
    }
}
