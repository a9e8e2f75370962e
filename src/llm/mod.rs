//! Calls to language models, through one trait for all providers.
//!
//! A provider makes one attempt and classifies any failure. The caller decides whether to retry: a
//! job is queued again, and a command waits with [`retry::Backoff`].

mod catalogue;
mod failure;
mod limits;
mod model_name;
mod process;
mod providers;
mod rejected_field;
pub mod retry;
mod setup;
mod transport;
mod usage;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

pub use failure::{Failure, FailureKind};
pub use providers::{Registration, RunMode};
pub use setup::{Models, Setup};
pub use usage::{BYTES_PER_TOKEN, Ledger, Spend, Usage, estimate_tokens};

#[async_trait]
pub trait Provider: Send + Sync {
    /// Returns the model to use when a request does not specify one.
    fn default_model(&self) -> &ModelId;

    async fn call(&self, request: &Request) -> Result<Reply, Failure>;

    /// Passes each chunk of text to `on_text`, then returns the complete reply.
    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure>;

    async fn list_models(&self) -> Result<Vec<String>, Failure>;

    /// Returns the context windows that the server reports, if it reports any.
    async fn token_limits(&self) -> Result<limits::LimitsByModel, Failure> {
        Ok(limits::LimitsByModel::new())
    }

    /// Returns the multiplier on the list price for calls to this endpoint.
    fn price_factor(&self) -> f64 {
        1.0
    }
}

pub type OnText<'a> = &'a mut (dyn for<'t> FnMut(&'t str) + Send);

/// A model id, validated to be safe in a URL and on a command line.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModelId(String);

impl ModelId {
    pub fn parse(id: &str) -> Option<Self> {
        crate::scoring::settings::is_model_id(id).then(|| Self(id.to_owned()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for ModelId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// How much a model thinks before it answers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Effort {
    /// No level is sent, so the model's own default applies.
    #[default]
    Default,
    Low,
    Medium,
    High,
}

impl Effort {
    /// Returns the value to send, which all vendors spell the same way.
    fn level(self) -> Option<&'static str> {
        match self {
            Self::Default => None,
            Self::Low => Some("low"),
            Self::Medium => Some("medium"),
            Self::High => Some("high"),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Request {
    pub model: Option<ModelId>,
    /// The system prompt. It is identical across calls, so that providers can cache it.
    pub system: String,
    pub prompt: String,
    /// The JSON schema of the reply. The prompt must also describe the format, because some
    /// servers never show the schema to the model.
    pub schema: Option<serde_json::Value>,
    pub effort: Effort,
    pub max_output_tokens: u32,
    /// The context window to allocate, for servers such as Ollama that take it from the request.
    pub window_tokens: u32,
}

impl Request {
    fn model_or_default<'a>(&'a self, provider: &'a dyn Provider) -> &'a str {
        self.model
            .as_ref()
            .unwrap_or(provider.default_model())
            .as_str()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Reply {
    pub text: String,
    /// The model that answered, if the server reported it.
    pub model: Option<String>,
    pub stop: StopReason,
    pub usage: Option<Usage>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum StopReason {
    Complete,
    /// The reply reached the output token limit.
    MaxTokens,
    /// The prompt and the output together filled the context window.
    ContextWindowFull,
    /// The model declined to answer, for the given reason.
    Refused(String),
    /// The stop reason is missing or unrecognized.
    #[default]
    Incomplete,
}
