//! Makes one real grading call, so that `doctor` can check a model.

use super::{GradeRequest, calibration, check_reply};
use crate::llm::{Failure, Ledger, ModelId, Models};

pub enum Probe {
    ValidGrade,
    /// The call worked, but the reply was not a grade. The text says what was wrong with it.
    InvalidReply(String),
}

/// Asks the model to grade a small built-in diff, once and without fallbacks. The request is built
/// like any other grading request, so a server that rejects those also rejects this one.
pub async fn probe(
    models: &Models,
    model: &ModelId,
    ledger: &mut Ledger,
) -> Result<Probe, Failure> {
    models.discover_window(model.as_str()).await;
    let samples = calibration::built_in_samples();
    let grading = GradeRequest {
        models,
        measured: &samples[0].measured,
        guidelines: "",
    };
    let (request, _) = grading.build_request(model, usize::MAX);
    let reply = models.call(&request, None, ledger).await?;
    Ok(match check_reply(reply, &request)? {
        Ok(_) => Probe::ValidGrade,
        Err(problem) => Probe::InvalidReply(problem),
    })
}
