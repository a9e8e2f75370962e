//! Model providers. To add one, create a file here and list it in [`PROVIDERS`].

mod anthropic;
mod bedrock;
mod claude_cli;
mod cursor;
mod google_auth;
mod lm_studio;
mod messages;
mod ollama;
mod openai;
mod vertex;

use std::sync::Arc;

use super::{ModelId, Provider};
use crate::config::{ConfigError, Vars};
use crate::scoring::Grader;

/// Listed in detection order. A new provider goes after the existing ones, so that an upgrade never
/// switches a working configuration to another provider.
pub const PROVIDERS: &[Registration] = &[
    anthropic::REGISTRATION,
    vertex::REGISTRATION,
    openai::REGISTRATION,
    ollama::REGISTRATION,
    lm_studio::REGISTRATION,
    bedrock::REGISTRATION,
    claude_cli::REGISTRATION,
    cursor::REGISTRATION,
];

/// Variables that apply only to the server's own key, and are never used with an organization's.
pub const SERVER_KEY_VARIABLES: &[&str] = &[anthropic::WORKSPACE_ID];

type BuildResult = Result<Arc<dyn Provider>, ConfigError>;

/// Describes a provider, and how to detect and build it.
pub struct Registration {
    /// The value of `TONNAGE_PROVIDER` that selects this provider.
    pub name: &'static str,
    pub default_model: &'static str,
    /// If `TONNAGE_PROVIDER` is not set, any of these variables selects this provider.
    pub(super) detected_by: &'static [&'static str],
    /// The variable that an organization's own key replaces. `None` if such keys are unsupported.
    pub key_variable: Option<&'static str>,
    pub(super) billing: Billing,
    /// If set, `serve` rejects this provider and gives this reason.
    pub(super) server_restriction: Option<&'static str>,
    pub(super) build: fn(&Vars, ModelId) -> BuildResult,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Billing {
    PerToken,
    SelfHosted,
    /// A call has no price unless the client reports one.
    Subscription,
}

/// How Tonnage is running, which decides whether diffs can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunMode {
    /// The user chose the diff.
    Cli,
    /// Diffs come from anyone who can open a pull request.
    Server,
}

impl Registration {
    pub fn find(name: &str) -> Option<&'static Self> {
        PROVIDERS
            .iter()
            .find(|registration| registration.name.eq_ignore_ascii_case(name))
    }

    /// Returns every valid value of `TONNAGE_PROVIDER`.
    pub fn names() -> Vec<&'static str> {
        [Grader::ESTIMATE]
            .into_iter()
            .chain(PROVIDERS.iter().map(|registration| registration.name))
            .collect()
    }

    /// Returns the providers for which an organization can set its own key.
    pub fn accepting_org_keys() -> impl Iterator<Item = &'static Self> {
        PROVIDERS
            .iter()
            .filter(|registration| registration.key_variable.is_some())
    }

    pub(super) fn detect_from_key(key: &str) -> &'static Self {
        if key.starts_with("sk-ant-") {
            &anthropic::REGISTRATION
        } else if bedrock::KEY_PREFIXES
            .iter()
            .any(|prefix| key.starts_with(prefix))
        {
            &bedrock::REGISTRATION
        } else {
            &openai::REGISTRATION
        }
    }
}

/// The header name and the value's prefix for a bearer token.
const BEARER: (&str, &str) = ("authorization", "Bearer ");

/// True if a cloud region's name is safe to use in a host name.
fn is_region_name(region: &str) -> bool {
    region
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}
