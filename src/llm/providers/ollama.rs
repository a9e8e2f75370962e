//! Ollama's native API. Its OpenAI-compatible API silently truncates long prompts.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::{Value, json};
use url::Url;

use super::{BEARER, Billing, BuildResult, Registration};
use crate::config::{ConfigError, Vars};
use crate::llm::transport::{self, Endpoint, Response};
use crate::llm::usage::token_count;
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request, StopReason, Usage};

pub const REGISTRATION: Registration = Registration {
    name: "ollama",
    default_model: "qwen3-coder",
    detected_by: &[HOST],
    key_variable: None,
    billing: Billing::SelfHosted,
    server_restriction: None,
    build,
};

const HOST: &str = "OLLAMA_HOST";

struct Ollama {
    endpoint: Endpoint,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    let base = parse_host(vars.get(HOST).unwrap_or_default());
    let base = base.ok_or(ConfigError::new(
        HOST,
        "is invalid: expected a host, a host and port, or an HTTP URL",
    ))?;
    let endpoint = Endpoint::new(vars, HOST, base)?.with_key(vars, "OLLAMA_API_KEY", BEARER)?;
    Ok(Arc::new(Ollama { endpoint, model }))
}

/// Parses `OLLAMA_HOST` as Ollama does. It is also Ollama's bind address, so it may be 0.0.0.0.
fn parse_host(value: &str) -> Option<Url> {
    let (authority, path) = value.split_at(value.find('/').unwrap_or(value.len()));
    let has_port = authority
        .rsplit(']')
        .next()
        .is_some_and(|end| end.contains(':'));
    let text = match value {
        _ if value.contains("://") => value.to_owned(),
        "ollama.com" => "https://ollama.com".to_owned(),
        _ if authority.parse::<std::net::Ipv6Addr>().is_ok() => {
            format!("http://[{authority}]:11434{path}")
        }
        _ => {
            let default_host = if authority.is_empty() || authority.starts_with(':') {
                "127.0.0.1"
            } else {
                ""
            };
            format!(
                "http://{default_host}{authority}{}{path}",
                if has_port { "" } else { ":11434" }
            )
        }
    };
    let mut url = Url::parse(&text)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https"))?;
    if url.host_str() == Some("0.0.0.0") {
        url.set_host(Some("127.0.0.1")).ok()?;
    }
    Some(url)
}

impl Ollama {
    async fn post(&self, request: &Request, mut body: Value) -> Result<Response, Failure> {
        body["model"] = request.model_or_default(self).into();
        body["messages"] = json!([
            {"role": "system", "content": request.system},
            {"role": "user", "content": request.prompt},
        ]);
        body["options"] =
            json!({"num_ctx": request.window_tokens, "num_predict": request.max_output_tokens});
        // Ollama must not drop part of the prompt, either at the start or once the window is full.
        body["truncate"] = false.into();
        body["shift"] = false.into();
        if let Some(schema) = &request.schema {
            body["format"] = schema.clone();
        }
        self.endpoint
            .post(self.endpoint.url("api/chat"), &body)
            .await
    }
}

#[async_trait]
impl Provider for Ollama {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        let response = self
            .post(request, json!({"stream": false}))
            .await?
            .json()
            .await?;
        Ok(build_reply(&response, content(&response).to_owned()))
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let mut lines = self.post(request, json!({"stream": true})).await?.lines();
        let mut text = String::new();
        while let Some(line) = lines.next().await? {
            if !content(&line).is_empty() {
                on_text(content(&line));
            }
            text += content(&line);
            if line["done"] == true {
                return Ok(build_reply(&line, text));
            }
        }
        Err(Failure::interrupted(
            "the stream ended before the reply was complete",
        ))
    }

    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        let tags = self.endpoint.get(self.endpoint.url("api/tags")).await?;
        Ok(transport::string_fields(
            transport::items(&tags["models"]),
            "name",
        ))
    }
}

fn content(line: &Value) -> &str {
    line["message"]["content"].as_str().unwrap_or_default()
}

/// Builds a reply. `last` is the whole response, or the last line of a stream.
fn build_reply(last: &Value, text: String) -> Reply {
    Reply {
        text,
        model: last["model"].as_str().map(str::to_owned),
        stop: match last["done_reason"].as_str() {
            Some("length") => StopReason::MaxTokens,
            Some("stop") | None if last["done"] == true => StopReason::Complete,
            _ => StopReason::Incomplete,
        },
        usage: token_count(&last["prompt_eval_count"]).map(|input| Usage {
            input,
            output: token_count(&last["eval_count"]).unwrap_or(0),
            ..Usage::default()
        }),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_host_is_parsed_as_ollama_parses_it() {
        for (value, expected) in [
            ("", "http://127.0.0.1:11434/"),
            (":8000", "http://127.0.0.1:8000/"),
            ("0.0.0.0", "http://127.0.0.1:11434/"),
            ("gpu.example/ollama", "http://gpu.example:11434/ollama"),
            ("http://gpu.example", "http://gpu.example/"),
            ("::1", "http://[::1]:11434/"),
            ("[::1]:9", "http://[::1]:9/"),
            ("ollama.com", "https://ollama.com/"),
        ] {
            assert_eq!(super::parse_host(value).unwrap().as_str(), expected);
        }
    }

    #[test]
    fn other_schemes_are_rejected() {
        assert_eq!(super::parse_host("ftp://a"), None);
    }
}
