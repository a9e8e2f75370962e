//! Anthropic's Messages API. Vertex and the `claude` command speak its format too.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::{Value, json};

use super::{Billing, Built, Registration};
use crate::config::{ConfigError, Vars};
use crate::llm::usage::count;
use crate::llm::wire::{self, Answer, Endpoint};
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request, Stop, Usage};

pub const REGISTRATION: Registration = Registration {
    name: "anthropic",
    default_model: "claude-sonnet-5-5",
    detected_by: &[KEY],
    key_variable: Some(KEY),
    billing: Billing::PerToken,
    unfit_for_server: None,
    build,
};

const KEY: &str = "ANTHROPIC_API_KEY";
const MAX_MODEL_PAGES: usize = 20;

pub fn api_version(vars: &Vars) -> &str {
    vars.get("TONNAGE_ANTHROPIC_VERSION")
        .unwrap_or("2026-10-21")
}

struct Anthropic {
    endpoint: Endpoint,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> Built {
    if vars.get(KEY).is_none() {
        return Err(ConfigError::new(
            KEY,
            "is not set, and the provider anthropic needs it",
        ));
    }
    let base = vars.url("ANTHROPIC_BASE_URL", "https://api.anthropic.com")?;
    let endpoint = Endpoint::new(vars, "ANTHROPIC_BASE_URL", base)?
        .with_key(vars, KEY, ("x-api-key", ""))?
        .with_header("anthropic-version", api_version(vars))
        .ok_or(ConfigError::new(
            "TONNAGE_ANTHROPIC_VERSION",
            "must be a version such as 2023-06-01",
        ))?;
    Ok(Arc::new(Anthropic { endpoint, model }))
}

impl Anthropic {
    async fn post(&self, request: &Request, mut body: Value) -> Result<Answer, Failure> {
        body["model"] = request.model_of(self).into();
        self.endpoint
            .post(self.endpoint.url("v1/messages"), &body)
            .await
    }
}

#[async_trait]
impl Provider for Anthropic {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        read_message(&self.post(request, body(request)).await?.json().await?)
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        read_stream(self.post(request, streamed(body(request))).await?, on_text).await
    }

    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        let mut models: Vec<String> = Vec::new();
        for _ in 0..MAX_MODEL_PAGES {
            let mut url = self.endpoint.url("v1/models");
            let after = models.last().map(|last| ("after_id", last));
            url.query_pairs_mut()
                .append_pair("limit", "1000")
                .extend_pairs(after);
            let page = self.endpoint.get(url).await?;
            models.extend(wire::names(&page["data"], "id"));
            if page["has_more"] != true {
                break;
            }
        }
        Ok(models)
    }
}

/// Current models refuse sampling fields, forced tools and a prefilled answer, so none is sent.
/// Only the system block is marked for the cache: a diff is never seen twice.
pub fn body(request: &Request) -> Value {
    let mut body = json!({
        "max_tokens": request.max_output_tokens,
        "system": [{"type": "text", "text": request.system, "cache_control": {"type": "ephemeral"}}],
        "messages": [{"role": "user", "content": request.prompt}],
    });
    if let Some(schema) = &request.schema {
        body["output_config"] = json!({"format": {"type": "json_schema", "schema": schema}});
    }
    body
}

pub fn streamed(mut body: Value) -> Value {
    body["stream"] = true.into();
    body
}

pub fn read_message(message: &Value) -> Result<Reply, Failure> {
    let Some(blocks) = message["content"].as_array() else {
        return Err(Failure::transient("the reply is not a message"));
    };
    let texts = blocks.iter().filter(|block| block["type"] == "text");
    Ok(Reply {
        text: texts.filter_map(|block| block["text"].as_str()).collect(),
        model: message["model"].as_str().map(str::to_owned),
        stop: stop(message),
        usage: usage(&message["usage"], None),
    })
}

pub async fn read_stream(answer: Answer, on_text: OnText<'_>) -> Result<Reply, Failure> {
    let (mut events, mut reply) = (answer.events(), Reply::default());
    while let Some(event) = events
        .next()
        .await
        .map_err(|failure| failure.with_usage(reply.usage))?
    {
        match event["type"].as_str().unwrap_or_default() {
            "message_start" => {
                reply.model = event["message"]["model"].as_str().map(str::to_owned);
                reply.usage = usage(&event["message"]["usage"], None);
            }
            "message_delta" => {
                reply.stop = stop(&event["delta"]);
                reply.usage = usage(&event["usage"], reply.usage);
            }
            "message_stop" => return Ok(reply),
            _ => {
                if let Some(text) = text_delta(&event) {
                    on_text(text);
                    reply.text += text;
                }
            }
        }
    }
    Err(Failure::lost("the stream ended before its message did").with_usage(reply.usage))
}

pub fn text_delta(event: &Value) -> Option<&str> {
    event["delta"]["text"]
        .as_str()
        .filter(|_| event["delta"]["type"] == "text_delta")
}

pub fn stop(message: &Value) -> Stop {
    match message["stop_reason"].as_str() {
        Some("end_turn") => Stop::Done,
        Some("max_tokens") => Stop::CutOff,
        Some("model_context_window_exceeded") => Stop::WindowFull,
        Some("refusal") => {
            let category = message["stop_details"]["category"].as_str();
            Stop::Refused(
                category.map_or("it gave no reason".to_owned(), |c| format!("category {c}")),
            )
        }
        _ => Stop::Unfinished,
    }
}

/// A stream's later counts are totals so far, so they replace the earlier ones.
pub fn usage(given: &Value, earlier: Option<Usage>) -> Option<Usage> {
    let before = earlier.unwrap_or_default();
    let read = Usage {
        input: count(&given["input_tokens"]).unwrap_or(before.input),
        cache_write: count(&given["cache_creation_input_tokens"]).unwrap_or(before.cache_write),
        cache_read: count(&given["cache_read_input_tokens"]).unwrap_or(before.cache_read),
        output: count(&given["output_tokens"]).unwrap_or(before.output),
        billed: None,
    };
    Some(read).filter(|read| *read != Usage::default())
}
