//! Anthropic's API, and gateways that implement it.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::Value;

use super::messages::{self, MessagesClient};
use super::{Billing, BuildResult, Registration};
use crate::config::{ConfigError, Vars};
use crate::llm::limits::{self, LimitsByModel};
use crate::llm::transport::{self, Endpoint, Response};
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request};

pub const REGISTRATION: Registration = Registration {
    name: "anthropic",
    default_model: "claude-sonnet-5-5",
    detected_by: &[KEY],
    key_variable: Some(KEY),
    billing: Billing::PerToken,
    server_restriction: None,
    build,
};

pub const WORKSPACE_ID: &str = "ANTHROPIC_WORKSPACE_ID";
const KEY: &str = "ANTHROPIC_API_KEY";
const MAX_MODEL_PAGES: usize = 20;

struct Anthropic {
    endpoint: Endpoint,
    client: MessagesClient,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    if vars.get(KEY).is_none() {
        return Err(ConfigError::new(
            KEY,
            "is not set; the anthropic provider requires it",
        ));
    }
    let base = vars.url("ANTHROPIC_BASE_URL", "https://api.anthropic.com")?;
    let mut endpoint =
        Endpoint::new(vars, "ANTHROPIC_BASE_URL", base)?.with_key(vars, KEY, ("x-api-key", ""))?;
    if let Some(workspace) = vars.get(WORKSPACE_ID) {
        let problem = "is invalid: expected a workspace id such as wrkspc_01AbC";
        endpoint = endpoint
            .with_header("anthropic-workspace-id", workspace)
            .ok_or(ConfigError::new(WORKSPACE_ID, problem))?;
    }
    Ok(Arc::new(Anthropic {
        endpoint: messages::with_version_header(endpoint, vars, messages::LATEST_API_VERSION)?,
        client: MessagesClient::default(),
        model,
    }))
}

impl Anthropic {
    async fn post(&self, request: &Request, mut body: Value) -> Result<Response, Failure> {
        let model = request.model_or_default(self);
        body["model"] = model.into();
        let url = self.endpoint.url("v1/messages");
        self.client.post(&self.endpoint, url, model, body).await
    }

    /// Fetches every page of the model list.
    async fn fetch_models(&self) -> Result<Vec<Value>, Failure> {
        let mut models: Vec<Value> = Vec::new();
        for _ in 0..MAX_MODEL_PAGES {
            let mut url = self.endpoint.url("v1/models");
            let last_id = models.last().and_then(|last| last["id"].as_str());
            url.query_pairs_mut()
                .append_pair("limit", "1000")
                .extend_pairs(last_id.map(|id| ("after_id", id)));
            let page = self.endpoint.get(url).await?;
            models.extend(transport::items(&page["data"]).cloned());
            if page["has_more"] != true {
                break;
            }
        }
        Ok(models)
    }
}

#[async_trait]
impl Provider for Anthropic {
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

    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        Ok(transport::string_fields(&self.fetch_models().await?, "id"))
    }

    async fn token_limits(&self) -> Result<LimitsByModel, Failure> {
        let models = self.fetch_models().await?;
        Ok(limits::from_list(
            &models,
            &["/max_input_tokens"],
            &["/max_tokens"],
        ))
    }
}
