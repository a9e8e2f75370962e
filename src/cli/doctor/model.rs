//! Checks each configured model with a real grading call, which is the only way to detect missing
//! credit or a gateway that rejects the request's options.

use anyhow::Result;

use super::{Report, Status};
use crate::grading::probe::{Probe, probe};
use crate::llm::{FailureKind, Ledger, ModelId, Models, Usage};

const SUBJECT: &str = "Model";

/// Probes each model. `prefix` names the organization, or is empty for the server's models.
pub async fn check(report: &mut Report, prefix: &str, models: &Models) -> Result<()> {
    for model in configured_models(models) {
        let name = format!("{prefix}{model} through {}", models.registration.name);
        let (status, text) = match probe(models, model, &mut Ledger::default()).await {
            Ok(Probe::ValidGrade) => (Status::Ok, format!("{name} graded a sample diff.")),
            Ok(Probe::InvalidReply(problem)) => (
                Status::Warning,
                format!(
                    "{name} answered, but not with a valid grade: {problem}. If this happens \
                     again, choose another model."
                ),
            ),
            Err(failure) => {
                let status = match failure.kind {
                    FailureKind::Refused => Status::Warning,
                    _ => Status::Failed,
                };
                (
                    status,
                    format!("{name}: {failure}. {}", failure.kind.remedy()),
                )
            }
        };
        report.add(status, SUBJECT, text)?;
    }
    for model in unpriced_models(models) {
        let text = format!("The price of {model} is unknown. Add it to TONNAGE_MODELS_FILE.");
        report.add(Status::Warning, SUBJECT, text)?;
    }
    Ok(())
}

fn configured_models(models: &Models) -> impl Iterator<Item = &ModelId> {
    std::iter::once(models.primary()).chain(models.fallbacks())
}

pub fn unpriced_models(models: &Models) -> impl Iterator<Item = &ModelId> {
    configured_models(models)
        .filter(|model| models.cost_usd(model.as_str(), Usage::default()).is_none())
}
