//! Claude on Google's Vertex AI.

use std::sync::Arc;

use async_trait::async_trait;
use gcp_auth::{CustomServiceAccount, TokenProvider};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use tokio::sync::OnceCell;

use super::{Billing, Built, Registration, anthropic};
use crate::config::{ConfigError, Vars};
use crate::llm::quirk::Quirk;
use crate::llm::wire::{Answer, Endpoint};
use crate::llm::{Failure, FailureKind, ModelId, OnText, Provider, Reply, Request};
use crate::net;

pub const REGISTRATION: Registration = Registration {
    name: "vertex",
    default_model: anthropic::REGISTRATION.default_model,
    detected_by: &[PROJECT],
    key_variable: None,
    billing: Billing::PerToken,
    unfit_for_server: None,
    build,
};

const PROJECT: &str = "ANTHROPIC_VERTEX_PROJECT_ID";
const KEY_FILE: &str = "GOOGLE_APPLICATION_CREDENTIALS";
const SCOPE: &str = "https://www.googleapis.com/auth/cloud-platform";
const TOKEN_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(30);

enum Tokens {
    Given(SecretString),
    /// A key file, or else whatever Google's own search for credentials finds on first use.
    Google(OnceCell<Arc<dyn TokenProvider>>),
}

struct Vertex {
    endpoint: Endpoint,
    project: String,
    region: String,
    version: String,
    tokens: Tokens,
    model: ModelId,
    /// An organization policy must allow structured output, and by default none does.
    refuses_schemas: Quirk,
}

fn build(vars: &Vars, model: ModelId) -> Built {
    let project = vars.get(PROJECT);
    let project = project.ok_or(ConfigError::new(
        PROJECT,
        "is not set, and the provider vertex needs it",
    ))?;
    let region = vars.get("CLOUD_ML_REGION").unwrap_or("global");
    if !region
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    {
        return Err(ConfigError::new(
            "CLOUD_ML_REGION",
            "must be a region such as global, us or eu",
        ));
    }
    let base = vars.url(
        "ANTHROPIC_VERTEX_BASE_URL",
        &format!("https://{}/v1", host(region)),
    )?;
    let tokens = match (
        vars.secret("TONNAGE_VERTEX_ACCESS_TOKEN"),
        vars.path(KEY_FILE),
    ) {
        (Some(token), _) => Tokens::Given(token),
        (None, Some(file)) => {
            let account = CustomServiceAccount::from_file(&file).map_err(|error| {
                let problem = format!(
                    "must name a service account's key file, and {} is none: {error}. To use a login from gcloud, \
                     unset it, and keep that file as ~/.config/gcloud/application_default_credentials.json",
                    file.display()
                );
                ConfigError::new(KEY_FILE, problem)
            })?;
            Tokens::Google(OnceCell::from(Arc::new(account) as Arc<dyn TokenProvider>))
        }
        (None, None) => Tokens::Google(OnceCell::new()),
    };
    Ok(Arc::new(Vertex {
        endpoint: Endpoint::new(vars, "ANTHROPIC_VERTEX_BASE_URL", base)?,
        project: project.to_owned(),
        region: region.to_owned(),
        version: anthropic::api_version(vars).to_owned(),
        tokens,
        model,
        refuses_schemas: Quirk::default(),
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
    async fn authorized(&self) -> Result<Endpoint, Failure> {
        let refused = |why: String| {
            Failure::new(
                FailureKind::Credentials,
                format!("Google gave no token: {why}"),
            )
        };
        let token = match &self.tokens {
            Tokens::Given(token) => token.expose_secret().to_owned(),
            Tokens::Google(found) => {
                let token = async {
                    found
                        .get_or_try_init(gcp_auth::provider)
                        .await?
                        .token(&[SCOPE])
                        .await
                };
                let token = tokio::time::timeout(TOKEN_TIMEOUT, token).await;
                let token = token
                    .map_err(|_| Failure::transient("Google's token service did not answer"))?;
                token
                    .map_err(|error| match error {
                        gcp_auth::Error::Http(..)
                        | gcp_auth::Error::Other("HTTP request failed", _) => {
                            Failure::transient(format!("Google's token service: {error}"))
                        }
                        _ => refused(error.to_string()),
                    })?
                    .as_str()
                    .to_owned()
            }
        };
        let endpoint = self
            .endpoint
            .clone()
            .with_header("authorization", &format!("Bearer {token}"));
        endpoint.ok_or_else(|| refused("it holds a character that no token has".to_owned()))
    }

    async fn post(
        &self,
        request: &Request,
        verb: &str,
        mut body: Value,
    ) -> Result<Answer, Failure> {
        let endpoint = self.authorized().await?;
        let call = format!("{}:{verb}", request.model_of(self));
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
        if request.schema.is_some() && !self.refuses_schemas.holds_for(request.model_of(self)) {
            match endpoint.post(url.clone(), &body).await {
                Err(failure)
                    if failure.rejects(&[
                        "structured_output",
                        "structured output",
                        "organization policy",
                        "output_config",
                        "precondition",
                    ]) =>
                {
                    self.refuses_schemas
                        .note(request.model_of(self), "output_config");
                }
                outcome => return outcome,
            }
        }
        body.as_object_mut()
            .map(|body| body.remove("output_config"));
        endpoint.post(url, &body).await
    }
}

#[async_trait]
impl Provider for Vertex {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        let answer = self
            .post(request, "rawPredict", anthropic::body(request))
            .await?;
        anthropic::read_message(&answer.json().await?)
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let body = anthropic::streamed(anthropic::body(request));
        anthropic::read_stream(self.post(request, "streamRawPredict", body).await?, on_text).await
    }

    /// Vertex has no list of what a project may call, so these are the ones that Tonnage knows.
    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        Ok(crate::llm::catalogue::built_in_names("claude-"))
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
