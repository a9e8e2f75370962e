//! Claude on Amazon Bedrock, through its Messages route and a Bedrock API key.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::Value;

use super::messages::{self, MessagesClient};
use super::{BEARER, Billing, BuildResult, Registration};
use crate::config::{ConfigError, Vars};
use crate::llm::transport::{Endpoint, Response};
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request, catalogue};

pub const REGISTRATION: Registration = Registration {
    name: "bedrock",
    default_model: "global.anthropic.claude-sonnet-5-5",
    detected_by: &[KEY],
    key_variable: Some(KEY),
    billing: Billing::PerToken,
    server_restriction: None,
    build,
};

/// The prefixes of long-term and short-term API keys.
pub const KEY_PREFIXES: [&str; 2] = ["ABSK", "bedrock-api-key-"];

const KEY: &str = "AWS_BEARER_TOKEN_BEDROCK";
const BASE_URL: &str = "ANTHROPIC_BEDROCK_BASE_URL";
const DEFAULT_REGION: &str = "us-east-1";
/// Bedrock accepts this version for every model, and the newer one only from Claude 4.7 on.
const DEFAULT_API_VERSION: &str = "2023-06-01";

struct Bedrock {
    endpoint: Endpoint,
    client: MessagesClient,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    if vars.get(KEY).is_none() {
        let problem = "is not set; the bedrock provider requires a Bedrock API key, \
                       and cannot use IAM roles or access keys";
        return Err(ConfigError::new(KEY, problem));
    }
    let endpoint = Endpoint::new(vars, BASE_URL, base_url(vars)?)?.with_key(vars, KEY, BEARER)?;
    Ok(Arc::new(Bedrock {
        endpoint: messages::with_version_header(endpoint, vars, DEFAULT_API_VERSION)?,
        client: MessagesClient::default(),
        model,
    }))
}

/// Returns the URL that ends in `/anthropic`. The variable may include that segment or omit it.
fn base_url(vars: &Vars) -> Result<url::Url, ConfigError> {
    let default = format!("https://bedrock-runtime.{}.amazonaws.com", region(vars)?);
    let base = vars.url(BASE_URL, &default)?;
    if base.path().trim_end_matches('/').ends_with("/anthropic") {
        return Ok(base);
    }
    Ok(crate::net::join(&base, ["anthropic"]))
}

fn region(vars: &Vars) -> Result<&str, ConfigError> {
    let configured = ["AWS_REGION", "AWS_DEFAULT_REGION"]
        .into_iter()
        .find_map(|variable| Some((variable, vars.get(variable)?)));
    match configured {
        None => Ok(DEFAULT_REGION),
        Some((_, region)) if super::is_region_name(region) => Ok(region),
        Some((variable, _)) => Err(ConfigError::new(
            variable,
            "is invalid: expected a region such as us-east-1",
        )),
    }
}

impl Bedrock {
    async fn post(&self, request: &Request, mut body: Value) -> Result<Response, Failure> {
        let model = request.model_or_default(self);
        body["model"] = model.into();
        let url = self.endpoint.url("v1/messages");
        self.client.post(&self.endpoint, url, model, body).await
    }
}

#[async_trait]
impl Provider for Bedrock {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        let response = self.post(request, messages::body(request)).await?;
        messages::read_message(&response.json().await?)
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let body = messages::with_streaming(messages::body(request));
        messages::read_stream(self.post(request, body).await?, on_text).await
    }

    /// The Messages route has no model list, so this returns the catalogue's global inference
    /// profiles. Claude 4 is left out because its Bedrock ids have suffixes that differ by model.
    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        Ok(catalogue::built_in_names("claude-")
            .into_iter()
            .filter(|name| !name.contains("-4-"))
            .map(|name| format!("global.anthropic.{name}"))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_base_url_follows_the_region_or_the_variable() {
        let mantle = "https://bedrock-mantle.us-east-1.api.aws/anthropic";
        let ireland = "https://bedrock-runtime.eu-west-1.amazonaws.com/anthropic";
        for (variable, value, expected) in [
            (
                "AWS_REGION",
                "",
                "https://bedrock-runtime.us-east-1.amazonaws.com/anthropic",
            ),
            ("AWS_REGION", "eu-west-1", ireland),
            ("AWS_DEFAULT_REGION", "eu-west-1", ireland),
            (BASE_URL, "https://bedrock-mantle.us-east-1.api.aws", mantle),
            (BASE_URL, mantle, mantle),
        ] {
            let vars: Vars = [(variable, value)].into_iter().collect();
            assert_eq!(base_url(&vars).unwrap().as_str(), expected);
        }
    }

    #[test]
    fn an_invalid_region_is_rejected() {
        let vars: Vars = [("AWS_REGION", "US East (Ohio)")].into_iter().collect();
        let error = base_url(&vars).unwrap_err().to_string();
        assert!(error.starts_with("AWS_REGION is invalid"), "{error}");
    }
}
