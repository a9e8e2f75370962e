//! Grades a measured change with a model.
//!
//! Only a finished, valid reply becomes a grade. A prompt that is too long is shortened, an
//! invalid reply is retried, and a model that is retired or refuses is replaced by the next
//! fallback.

pub mod calibration;
mod fingerprint;
mod fit;
pub mod probe;
mod prompt;
mod reply;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::llm::{self, Failure, FailureKind, Ledger, ModelId, Models, Request, StopReason, Usage};
use crate::scoring::rubric::Grade;
use crate::scoring::{self, Grader, Measured, Score};
pub use fingerprint::Fingerprint;

const MAX_INVALID_REPLY_RETRIES: u32 = 2;
/// How many times a prompt that is too long is halved.
const MAX_SHRINKS: u32 = 6;
const MIN_OUTPUT_TOKENS: u32 = 1_000;
/// A smaller prompt would leave no room for any diff.
const MIN_PROMPT_BYTES: usize = 2_000;
/// The output that a cost forecast assumes: the reply and some reasoning.
const TYPICAL_OUTPUT_TOKENS: u64 = 1_500;

/// A model's grade, as stored in the grade cache.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ModelGrade {
    pub grade: Grade,
    pub grader: Grader,
}

impl ModelGrade {
    pub fn mark_reused(mut self) -> Self {
        self.grader.reused = true;
        self
    }

    pub fn score(self, measured: &Measured) -> Score {
        scoring::finish(measured, self.grade, self.grader)
    }
}

/// A change to grade, with the models and the guidelines to use.
#[derive(Clone, Copy)]
pub struct GradeRequest<'a> {
    pub models: &'a Models,
    pub measured: &'a Measured,
    pub guidelines: &'a str,
}

impl GradeRequest<'_> {
    /// Makes one attempt. The caller retries transient errors. Every reply is added to the ledger.
    pub async fn grade(self, ledger: &mut Ledger) -> Result<ModelGrade, Failure> {
        let mut outcome = self.grade_with(self.models.primary(), ledger).await;
        for fallback in self.models.fallbacks() {
            match &outcome {
                Err(failure)
                    if matches!(
                        failure.kind,
                        FailureKind::ModelNotFound | FailureKind::Refused | FailureKind::Rejected
                    ) =>
                {
                    tracing::warn!("{failure}; falling back to {fallback}");
                    outcome = self.grade_with(fallback, ledger).await;
                }
                _ => break,
            }
        }
        outcome
    }

    /// Returns the likely cost of one call, or `None` if the price is unknown.
    pub fn forecast_usd(self) -> Option<f64> {
        let (request, _) = self.build_request(self.models.primary(), usize::MAX);
        let usage = Usage {
            input: llm::estimate_tokens(&request.system) + llm::estimate_tokens(&request.prompt),
            output: TYPICAL_OUTPUT_TOKENS,
            ..Usage::default()
        };
        self.models.cost_usd(self.models.primary().as_str(), usage)
    }

    /// Builds a request that fits the context window and `max_bytes`. Also returns how much of the
    /// diff it shows.
    fn build_request(self, model: &ModelId, max_bytes: usize) -> (Request, prompt::PackedPrompt) {
        let mut request = self
            .models
            .request(model, prompt::system(self.measured), String::new());
        let input_tokens = f64::from(request.window_tokens - request.max_output_tokens);
        let budget =
            ((input_tokens * llm::BYTES_PER_TOKEN) as usize).saturating_sub(request.system.len());
        let mut packed = prompt::pack(self.measured, self.guidelines, budget.min(max_bytes));
        request.prompt = std::mem::take(&mut packed.text);
        request.schema = Some(reply::schema());
        (request, packed)
    }

    async fn grade_with(self, model: &ModelId, ledger: &mut Ledger) -> Result<ModelGrade, Failure> {
        self.models.discover_window(model.as_str()).await;
        let mut max_bytes = usize::MAX;
        let mut shrinks = 0;
        let mut retries = 0;
        let mut correction = String::new();
        loop {
            let (mut request, packed) = self.build_request(model, max_bytes);
            let lines_seen = packed.counted_lines;
            let packed_bytes = request.prompt.len();
            if !packed.shows_counted_text
                && self
                    .measured
                    .counted()
                    .any(|file| fit::visible_lines(file) > 0)
            {
                let message = format!("none of the diff fits in the context window of {model}");
                return Err(Failure::new(FailureKind::PromptTooLong, message));
            }
            request.prompt += &correction;
            // Some servers require the prompt plus the output limit to fit in their window.
            let min_output = MIN_OUTPUT_TOKENS.min(request.max_output_tokens);
            request.max_output_tokens = (request.max_output_tokens >> shrinks).max(min_output);
            let answer = self.models.call(&request, None, ledger).await;
            let problem = match answer.and_then(|reply| check_reply(reply, &request)) {
                Ok(Ok(grade)) => return Ok(self.model_grade(grade, lines_seen, ledger)),
                Ok(Err(problem)) => problem,
                Err(failure)
                    if failure.kind == FailureKind::PromptTooLong && shrinks < MAX_SHRINKS =>
                {
                    max_bytes = (packed_bytes / 2).max(MIN_PROMPT_BYTES);
                    shrinks += 1;
                    continue;
                }
                Err(failure) => return Err(failure),
            };
            if retries == MAX_INVALID_REPLY_RETRIES {
                let message = format!("{model} was asked {} times, and {problem}", retries + 1);
                return Err(Failure::new(FailureKind::Rejected, message));
            }
            retries += 1;
            correction = format!(
                "\nAn earlier reply could not be used: {problem}. Keep to the format, and be brief.\n"
            );
        }
    }

    fn model_grade(self, grade: Grade, lines_seen: u64, ledger: &Ledger) -> ModelGrade {
        let grader = Grader {
            provider: self.models.registration.name.to_owned(),
            model: ledger
                .0
                .last()
                .map(|spend| spend.model.clone())
                .unwrap_or_default(),
            input_tokens: ledger.input_tokens(),
            output_tokens: ledger.output_tokens(),
            cost_usd: ledger.cost_usd(),
            usage_estimated: ledger.0.iter().any(|spend| spend.estimated),
            share_seen: self.measured.share_of_counted(lines_seen),
            reused: false,
        };
        ModelGrade { grade, grader }
    }
}

/// Returns the grade. The inner error describes an invalid reply, which is worth a retry. The outer
/// error is a refusal or a full context window.
fn check_reply(reply: llm::Reply, request: &Request) -> Result<Result<Grade, String>, Failure> {
    // llama.cpp and Ollama report the same stop reason for the output limit and for a full window.
    let is_below_output_limit = reply
        .usage
        .is_some_and(|usage| usage.output < u64::from(request.max_output_tokens) * 9 / 10);
    let stop = if reply.stop == StopReason::MaxTokens && is_below_output_limit {
        StopReason::ContextWindowFull
    } else {
        reply.stop
    };
    match stop {
        StopReason::Complete => Ok(reply::parse(&reply.text)),
        StopReason::MaxTokens => Ok(Err(
            "the reply was cut off at the limit on output".to_owned()
        )),
        StopReason::Incomplete => Ok(Err("the reply stopped before its end".to_owned())),
        StopReason::ContextWindowFull => Err(Failure::new(
            FailureKind::PromptTooLong,
            "the reply filled the context window",
        )),
        StopReason::Refused(why) => Err(Failure::new(FailureKind::Refused, why)),
    }
}

/// Scores a change for a command: with the estimator, or with the model, retrying transient errors.
pub async fn score_with_retries(
    models: Option<&Models>,
    measured: &Measured,
    guidelines: &str,
    ledger: &mut Ledger,
) -> Result<Score, Failure> {
    let Some(models) = models.filter(|_| scoring::score_if_empty(measured).is_none()) else {
        return Ok(scoring::estimate::score(measured));
    };
    let request = GradeRequest {
        models,
        measured,
        guidelines,
    };
    let mut backoff = llm::retry::Backoff::default();
    loop {
        match request.grade(ledger).await {
            Ok(graded) => return Ok(graded.score(measured)),
            Err(failure) => backoff.wait_before_retry(failure).await?,
        }
    }
}
