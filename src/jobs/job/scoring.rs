//! Scoring a change inside a job: with the organization's model, or with the estimator.

use std::sync::Arc;
use std::time::Instant;

use super::Job;
use crate::app::grading::{GradingError, GradingService};
use crate::jobs::error::JobError;
use crate::llm::{Ledger, Models};
use crate::model::Org;
use crate::scoring::change::Change;
use crate::scoring::repeats::{Ancestry, root_commit_skip_reason};
use crate::scoring::settings::Rules;
use crate::scoring::{self, Measured, Outcome, Score};
use crate::store::{Lane, WaitReason};

/// Runs CPU-bound work on the blocking pool, so that it does not delay webhooks.
pub async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, JobError> {
    let crashed = "scoring crashed; see the server's log for details";
    let result = tokio::task::spawn_blocking(work).await;
    result.map_err(|_| JobError::Fatal(crashed.to_owned()))
}

impl Job<'_> {
    pub async fn score(
        &self,
        org: &Org,
        rules: &Arc<Rules>,
        change: Change,
        ancestry: Ancestry,
    ) -> Result<Outcome, JobError> {
        let models = self.context.models(org, rules.settings())?;
        self.score_with(models.as_ref(), org, rules, change, ancestry)
            .await
    }

    /// Uses the estimator if `models` is `None`.
    pub async fn score_with(
        &self,
        models: Option<&Models>,
        org: &Org,
        rules: &Arc<Rules>,
        change: Change,
        ancestry: Ancestry,
    ) -> Result<Outcome, JobError> {
        let shared_rules = rules.clone();
        let measured = run_blocking(move || scoring::measure(change, &shared_rules)).await?;
        if let Some(skip) = root_commit_skip_reason(&measured, ancestry, rules.settings()) {
            return Ok(skip.into());
        }
        let Some(models) = models else {
            return run_blocking(move || scoring::estimate::score(&measured).into()).await;
        };
        let service = GradingService {
            store: &self.context.store,
            org,
            settings: rules.settings(),
            models,
            claim: Some(self.claim),
        };
        match service.cached_score(&measured).await? {
            Some(score) => Ok(score.into()),
            None => Ok(self.call_model(&service, &measured).await?.into()),
        }
    }

    async fn call_model(
        &self,
        service: &GradingService<'_>,
        measured: &Measured,
    ) -> Result<Score, JobError> {
        let context = self.context;
        let org = service.org;
        let breaker = &context.model_breaker;
        // A waiting job that is run to test whether its cause is fixed must bypass the breaker.
        let is_probe = self.claim.waits_for.is_some();
        if self.claim.lane() == Lane::Background
            && !is_probe
            && let Some(cause) = breaker.open_cause(org.id, context.store.now())
        {
            return Err(JobError::Blocked(WaitReason::Model, cause));
        }
        let mut ledger = Ledger::default();
        let started = Instant::now();
        let result = service.grade(measured, &mut ledger).await;
        let was_over_limit = matches!(
            result,
            Err(GradingError::OverBudget { .. } | GradingError::TooManyCalls { .. })
        );
        if !was_over_limit {
            context.metrics.record_grading(started.elapsed(), &ledger);
        }
        let score = result.map_err(JobError::from).inspect_err(|error| {
            if let JobError::Blocked(WaitReason::Model, cause) = error {
                breaker.open(org.id, context.store.now(), cause);
            }
        })?;
        breaker.close(org.id);
        let wake = context
            .store
            .wake_waiting(org.tenant(), WaitReason::GRADING);
        wake.await?;
        Ok(score)
    }
}
