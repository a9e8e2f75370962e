//! LM Studio, which speaks OpenAI's format.

use std::sync::Arc;

use super::openai::OpenAi;
use super::{BEARER, Billing, Built, Registration};
use crate::config::Vars;
use crate::llm::ModelId;
use crate::llm::wire::Endpoint;

pub const REGISTRATION: Registration = Registration {
    name: "lm-studio",
    default_model: "local-model",
    detected_by: &[BASE_URL],
    key_variable: None,
    billing: Billing::OwnHardware,
    unfit_for_server: None,
    build,
};

const BASE_URL: &str = "LM_STUDIO_BASE_URL";

fn build(vars: &Vars, model: ModelId) -> Built {
    let base = vars.url(BASE_URL, "http://localhost:1234/v1")?;
    let endpoint =
        Endpoint::new(vars, BASE_URL, base)?.with_key(vars, "LM_STUDIO_API_KEY", BEARER)?;
    Ok(Arc::new(OpenAi::new(endpoint, model)))
}
