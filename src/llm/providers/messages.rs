//! Anthropic's Messages format, which Vertex, Bedrock and the `claude` command also use.

use serde_json::{Value, json};
use url::Url;

use crate::config::{ConfigError, Vars};
use crate::llm::rejected_field::RejectedField;
use crate::llm::transport::{Endpoint, Response};
use crate::llm::usage::token_count;
use crate::llm::{Failure, OnText, Reply, Request, StopReason, Usage};

pub const LATEST_API_VERSION: &str = "2026-10-21";
const API_VERSION: &str = "TONNAGE_ANTHROPIC_VERSION";

/// Phrases with which servers reject a JSON schema. The last two are Vertex's, where structured
/// output is off until an organization policy allows it.
const SCHEMA_ERRORS: &[&str] = &[
    "output_config.format",
    "output_format",
    "schema",
    "structured_output",
    "structured output",
    "organization policy",
    "precondition",
];

pub fn api_version<'a>(vars: &'a Vars, default: &'a str) -> &'a str {
    vars.get(API_VERSION).unwrap_or(default)
}

pub fn with_version_header(
    endpoint: Endpoint,
    vars: &Vars,
    default: &str,
) -> Result<Endpoint, ConfigError> {
    let problem = "is invalid: expected a version such as 2023-06-01";
    endpoint
        .with_header("anthropic-version", api_version(vars, default))
        .ok_or(ConfigError::new(API_VERSION, problem))
}

/// Sends requests, and retries without the parts of `output_config` that the server rejects.
#[derive(Default)]
pub struct MessagesClient {
    rejects_schema: RejectedField,
    rejects_effort: RejectedField,
}

impl MessagesClient {
    /// Posts the body. Each retry removes at least one field, so this makes three requests at most.
    pub async fn post(
        &self,
        endpoint: &Endpoint,
        url: Url,
        model: &str,
        mut body: Value,
    ) -> Result<Response, Failure> {
        loop {
            self.remove_rejected_fields(model, &mut body);
            let failure = match endpoint.post(url.clone(), &body).await {
                Ok(response) => return Ok(response),
                Err(failure) => failure,
            };
            let was_sent = |pointer| body.pointer(pointer).is_some();
            if was_sent("/output_config/effort") && failure.rejects_field(&["effort"]) {
                self.rejects_effort.record(model, "output_config.effort");
            } else if was_sent("/output_config/format") && failure.rejects_field(SCHEMA_ERRORS) {
                self.rejects_schema.record(model, "output_config.format");
            } else if was_sent("/output_config") && failure.rejects_field(&["output_config"]) {
                self.rejects_effort.record(model, "output_config.effort");
                self.rejects_schema.record(model, "output_config.format");
            } else {
                return Err(failure);
            }
        }
    }

    fn remove_rejected_fields(&self, model: &str, body: &mut Value) {
        let Some(Value::Object(config)) = body.get_mut("output_config") else {
            return;
        };
        if self.rejects_schema.applies_to(model) {
            config.remove("format");
        }
        if self.rejects_effort.applies_to(model) {
            config.remove("effort");
        }
        if config.is_empty()
            && let Some(body) = body.as_object_mut()
        {
            body.remove("output_config");
        }
    }
}

/// Builds the request body. Current models reject sampling fields, forced tools and prefill, so
/// none is sent. Only the system block is cached, because a diff is never sent twice.
pub fn body(request: &Request) -> Value {
    let mut body = json!({
        "max_tokens": request.max_output_tokens,
        "system": [{"type": "text", "text": request.system, "cache_control": {"type": "ephemeral"}}],
        "messages": [{"role": "user", "content": request.prompt}],
    });
    if let Some(schema) = &request.schema {
        body["output_config"]["format"] = json!({"type": "json_schema", "schema": schema});
    }
    if let Some(level) = request.effort.level() {
        body["output_config"]["effort"] = level.into();
    }
    body
}

pub fn with_streaming(mut body: Value) -> Value {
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
        stop: stop_reason(message),
        usage: usage(&message["usage"], None),
    })
}

pub async fn read_stream(response: Response, on_text: OnText<'_>) -> Result<Reply, Failure> {
    let mut events = response.events();
    let mut reply = Reply::default();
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
                reply.stop = stop_reason(&event["delta"]);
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
    Err(
        Failure::interrupted("the stream ended before the reply was complete")
            .with_usage(reply.usage),
    )
}

pub fn text_delta(event: &Value) -> Option<&str> {
    event["delta"]["text"]
        .as_str()
        .filter(|_| event["delta"]["type"] == "text_delta")
}

pub fn stop_reason(message: &Value) -> StopReason {
    match message["stop_reason"].as_str() {
        Some("end_turn") => StopReason::Complete,
        Some("max_tokens") => StopReason::MaxTokens,
        Some("model_context_window_exceeded") => StopReason::ContextWindowFull,
        Some("refusal") => {
            let category = message["stop_details"]["category"].as_str();
            StopReason::Refused(
                category.map_or("no reason given".to_owned(), |c| format!("category {c}")),
            )
        }
        _ => StopReason::Incomplete,
    }
}

/// Reads token usage. A stream's counts are cumulative, so they replace those in `earlier`.
pub fn usage(reported: &Value, earlier: Option<Usage>) -> Option<Usage> {
    let before = earlier.unwrap_or_default();
    let usage = Usage {
        input: token_count(&reported["input_tokens"]).unwrap_or(before.input),
        cache_write: token_count(&reported["cache_creation_input_tokens"])
            .unwrap_or(before.cache_write),
        cache_read: token_count(&reported["cache_read_input_tokens"]).unwrap_or(before.cache_read),
        output: token_count(&reported["output_tokens"]).unwrap_or(before.output),
        billed: None,
    };
    Some(usage).filter(|usage| *usage != Usage::default())
}
