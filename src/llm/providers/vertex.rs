//! Claude on Google's Vertex AI.

use std::sync::Arc;

use async_trait::async_trait;
use secrecy::ExposeSecret;
use serde_json::Value;

use super::google_auth::TokenSource;
use super::messages::{self, MessagesClient};
use super::{Billing, BuildResult, Registration, anthropic};
use crate::config::{ConfigError, Vars};
use crate::llm::model_name::REGIONAL_PRICE_FACTOR;
use crate::llm::transport::{Endpoint, Response};
use crate::llm::{Failure, FailureKind, ModelId, OnText, Provider, Reply, Request};
use crate::net;

pub const REGISTRATION: Registration = Registration {
    name: "vertex",
    default_model: anthropic::REGISTRATION.default_model,
    detected_by: &[PROJECT],
    key_variable: None,
    billing: Billing::PerToken,
    server_restriction: None,
    build,
};

const PROJECT: &str = "ANTHROPIC_VERTEX_PROJECT_ID";

struct Vertex {
    endpoint: Endpoint,
    project: String,
    region: String,
    version: String,
    tokens: TokenSource,
    model: ModelId,
    client: MessagesClient,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    let project = vars.get(PROJECT);
    let project = project.ok_or(ConfigError::new(
        PROJECT,
        "is not set; the vertex provider requires it",
    ))?;
    let region = vars.get("CLOUD_ML_REGION").unwrap_or("global");
    if !super::is_region_name(region) {
        return Err(ConfigError::new(
            "CLOUD_ML_REGION",
            "is invalid: expected a region such as global, us or eu",
        ));
    }
    let base = vars.url(
        "ANTHROPIC_VERTEX_BASE_URL",
        &format!("https://{}/v1", host(region)),
    )?;
    Ok(Arc::new(Vertex {
        endpoint: Endpoint::new(vars, "ANTHROPIC_VERTEX_BASE_URL", base)?,
        project: project.to_owned(),
        region: region.to_owned(),
        version: messages::api_version(vars, messages::LATEST_API_VERSION).to_owned(),
        tokens: TokenSource::from_vars(vars)?,
        model,
        client: MessagesClient::default(),
    }))
}

fn host(region: &str) -> String {
    match region {
        "global" => "aiplatform.googleapis.com".to_owned(),
        "us" | "eu" => format!("aiplatform.{region}.rep.googleapis.com"),
        _ => format!("{region}-aiplatform.googleapis.com"),
    }
}

impl Vertex {
    async fn authorized_endpoint(&self) -> Result<Endpoint, Failure> {
        let token = self.tokens.token().await?;
        let header = format!("Bearer {}", token.expose_secret());
        let endpoint = self.endpoint.clone().with_header("authorization", &header);
        endpoint.ok_or_else(|| {
            let message = "the Google access token contains an invalid character";
            Failure::new(FailureKind::InvalidCredentials, message)
        })
    }

    async fn post(
        &self,
        request: &Request,
        method: &str,
        mut body: Value,
    ) -> Result<Response, Failure> {
        let endpoint = self.authorized_endpoint().await?;
        let model = request.model_or_default(self);
        let call = format!("{model}:{method}");
        let path = [
            "projects",
            &self.project,
            "locations",
            &self.region,
            "publishers",
            "anthropic",
            "models",
            &call,
        ];
        let url = net::join(&endpoint.base, path);
        body["anthropic_version"] = self.version.as_str().into();
        self.client.post(&endpoint, url, model, body).await
    }
}

#[async_trait]
impl Provider for Vertex {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        let response = self
            .post(request, "rawPredict", messages::body(request))
            .await?;
        messages::read_message(&response.json().await?)
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let body = messages::with_streaming(messages::body(request));
        messages::read_stream(self.post(request, "streamRawPredict", body).await?, on_text).await
    }

    /// Vertex cannot list the models available to a project, so this returns the catalogue's.
    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        Ok(crate::llm::catalogue::built_in_names("claude-"))
    }

    fn price_factor(&self) -> f64 {
        if self.region == "global" {
            1.0
        } else {
            REGIONAL_PRICE_FACTOR
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_kind_of_region_has_its_host() {
        assert_eq!(
            ["global", "eu", "us-east5"].map(super::host),
            [
                "aiplatform.googleapis.com",
                "aiplatform.eu.rep.googleapis.com",
                "us-east5-aiplatform.googleapis.com"
            ]
        );
    }
}
