//! OpenAI's chat completions API, and compatible servers.
//!
//! Compatible servers differ in which fields they accept. Requests are minimal, and a field that a
//! server rejects is renamed or omitted from then on.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::{Value, json};
use url::Url;

use super::{BEARER, Billing, BuildResult, Registration};
use crate::config::{ConfigError, Vars};
use crate::llm::limits::{self, LimitsByModel};
use crate::llm::rejected_field::RejectedField;
use crate::llm::transport::{self, Endpoint, Response};
use crate::llm::usage::token_count;
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request, StopReason, Usage};

pub const REGISTRATION: Registration = Registration {
    name: "openai",
    default_model: "gpt-6.2-sol",
    detected_by: &[KEY, BASE_URL],
    key_variable: Some(KEY),
    billing: Billing::PerToken,
    server_restriction: None,
    build,
};

const KEY: &str = "OPENAI_API_KEY";
const BASE_URL: &str = "OPENAI_BASE_URL";

/// Where OpenRouter, vLLM, Groq, LiteLLM and llama.cpp put limits in their model lists. OpenAI's
/// own list has none.
const WINDOW_POINTERS: &[&str] = &[
    "/context_length",
    "/max_model_len",
    "/context_window",
    "/max_input_tokens",
    "/meta/n_ctx",
];
const OUTPUT_POINTERS: &[&str] = &[
    "/top_provider/max_completion_tokens",
    "/max_completion_tokens",
    "/max_output_tokens",
];

pub struct OpenAi {
    endpoint: Endpoint,
    model: ModelId,
    rejects_max_tokens: RejectedField,
    rejects_schema: RejectedField,
    rejects_effort: RejectedField,
    rejects_stream_options: RejectedField,
    rejects_cache_options: RejectedField,
}

/// True for OpenAI's own API, in any region.
fn is_openai(base: &Url) -> bool {
    base.host_str()
        .is_some_and(|host| host == "api.openai.com" || host.ends_with(".api.openai.com"))
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    let base = vars.url(BASE_URL, "https://api.openai.com/v1")?;
    let host = base.host_str().unwrap_or_default();
    if is_openai(&base) && vars.get(KEY).is_none() {
        let problem = "is not set; the openai provider requires it, or OPENAI_BASE_URL for a self-hosted server";
        return Err(ConfigError::new(KEY, problem));
    }
    let is_azure = host.ends_with(".azure.com") || base.path().starts_with("/openai/deployments/");
    let header = if is_azure { ("api-key", "") } else { BEARER };
    let endpoint = Endpoint::new(vars, BASE_URL, base)?.with_key(vars, KEY, header)?;
    Ok(Arc::new(OpenAi::new(endpoint, model)))
}

impl OpenAi {
    pub fn new(mut endpoint: Endpoint, model: ModelId) -> Self {
        if endpoint.base.path() == "/" {
            endpoint.base.set_path("/v1");
        }
        Self {
            rejects_max_tokens: RejectedField::default(),
            rejects_cache_options: RejectedField::default(),
            rejects_schema: RejectedField::default(),
            rejects_effort: RejectedField::default(),
            rejects_stream_options: RejectedField::default(),
            endpoint,
            model,
        }
    }

    fn body(&self, request: &Request, mut body: Value) -> Value {
        let model = request.model_or_default(self);
        body["model"] = model.into();
        body["messages"] = json!([
            {"role": "system", "content": request.system},
            {"role": "user", "content": request.prompt},
        ]);
        let is_reasoning_model = ["gpt-5", "gpt-6", "o1", "o3", "o4"]
            .iter()
            .any(|prefix| model.starts_with(prefix));
        let is_openai = is_openai(&self.endpoint.base);
        let uses_max_completion_tokens =
            is_openai || is_reasoning_model || self.rejects_max_tokens.applies_to(model);
        body[if uses_max_completion_tokens {
            "max_completion_tokens"
        } else {
            "max_tokens"
        }] = request.max_output_tokens.into();
        // Without this, a project's logging setting may retain the diff. Other servers reject the
        // field.
        if is_openai {
            body["store"] = false.into();
        }
        // By default the whole prompt is cached, at a higher price, although a diff is never sent
        // twice.
        if is_openai && model.starts_with("gpt-6") && !self.rejects_cache_options.applies_to(model)
        {
            let explicit = json!({"mode": "explicit"});
            body["messages"][0]["content"] = json!([{"type": "text", "text": request.system, "prompt_cache_breakpoint": explicit}]);
            body["prompt_cache_options"] = explicit;
        }
        if let Some(schema) = request
            .schema
            .as_ref()
            .filter(|_| !self.rejects_schema.applies_to(model))
        {
            let json_schema = json!({"name": "reply", "strict": true, "schema": schema});
            body["response_format"] = json!({"type": "json_schema", "json_schema": json_schema});
        }
        if let Some(level) = request.effort.level()
            && !self.rejects_effort.applies_to(model)
        {
            body["reasoning_effort"] = level.into();
        }
        if body["stream"] == true && !self.rejects_stream_options.applies_to(model) {
            body["stream_options"] = json!({"include_usage": true});
        }
        body
    }

    async fn post(&self, request: &Request, base_body: Value) -> Result<Response, Failure> {
        // Each entry is a field, the phrases with which servers reject it, and where to record
        // that.
        let optional_fields: [(&str, &[&str], _); 5] = [
            ("reasoning_effort", &["effort"], &self.rejects_effort),
            (
                "prompt_cache_options",
                &["prompt_cache"],
                &self.rejects_cache_options,
            ),
            (
                "max_tokens",
                &[
                    "max_completion_tokens",
                    "unsupported parameter: 'max_tokens'",
                ],
                &self.rejects_max_tokens,
            ),
            (
                "response_format",
                &["response_format", "json_schema"],
                &self.rejects_schema,
            ),
            (
                "stream_options",
                &["stream_options"],
                &self.rejects_stream_options,
            ),
        ];
        loop {
            let body = self.body(request, base_body.clone());
            let failure = match self
                .endpoint
                .post(self.endpoint.url("chat/completions"), &body)
                .await
            {
                Ok(response) => return Ok(response),
                Err(failure) => failure,
            };
            let rejected = optional_fields.iter().find(|(field, phrases, _)| {
                body.get(field).is_some() && failure.rejects_field(phrases)
            });
            let (field, _, rejection) = rejected.ok_or(failure)?;
            rejection.record(request.model_or_default(self), field);
        }
    }
}

#[async_trait]
impl Provider for OpenAi {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        let completion = self.post(request, json!({})).await?.json().await?;
        let mut reply = Reply::default();
        merge_completion(&completion, "message", &mut reply)?;
        let message = &completion["choices"][0]["message"];
        if !message.is_object() && !matches!(reply.stop, StopReason::Refused(_)) {
            return Err(Failure::transient("the reply contains no message").with_usage(reply.usage));
        }
        // With a schema, LM Studio returns some models' whole reply as reasoning content.
        if reply.text.trim().is_empty() && request.schema.is_some() {
            reply.text = message["reasoning_content"]
                .as_str()
                .unwrap_or_default()
                .to_owned();
        }
        Ok(reply)
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let mut chunks = self.post(request, json!({"stream": true})).await?.events();
        let mut reply = Reply::default();
        while let Some(chunk) = chunks.next().await? {
            let previous_len = reply.text.len();
            merge_completion(&chunk, "delta", &mut reply)?;
            if reply.text.len() > previous_len {
                on_text(&reply.text[previous_len..]);
            }
        }
        match reply.stop {
            StopReason::Incomplete => Err(Failure::interrupted(
                "the stream ended before the reply was complete",
            )
            .with_usage(reply.usage)),
            _ => Ok(reply),
        }
    }

    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        let list = self.endpoint.get(self.endpoint.url("models")).await?;
        let names = transport::string_fields(transport::items(&list["data"]), "id").into_iter();
        Ok(names
            .map(|name| name.trim_start_matches("models/").to_owned())
            .collect())
    }

    async fn token_limits(&self) -> Result<LimitsByModel, Failure> {
        let list = self.endpoint.get(self.endpoint.url("models")).await?;
        let models = transport::items(&list["data"]);
        Ok(limits::from_list(models, WINDOW_POINTERS, OUTPUT_POINTERS))
    }
}

/// Adds a whole completion, or one chunk of a stream, to the reply. `message_key` is `message` for
/// the former and `delta` for the latter.
fn merge_completion(
    completion: &Value,
    message_key: &str,
    reply: &mut Reply,
) -> Result<(), Failure> {
    let choice = &completion["choices"][0];
    let text = |key: &str| {
        choice[message_key][key]
            .as_str()
            .filter(|text| !text.is_empty())
    };
    let model = completion["model"]
        .as_str()
        .filter(|model| !model.is_empty());
    reply.model = model.map(str::to_owned).or(reply.model.take());
    reply.usage = usage(&completion["usage"]).or(reply.usage);
    reply.text += text("content").unwrap_or_default();
    if choice["error"].is_object() {
        return Err(Failure::from_response(None, &choice.to_string()).with_usage(reply.usage));
    }
    reply.stop = match (
        std::mem::take(&mut reply.stop),
        text("refusal"),
        choice["finish_reason"].as_str(),
    ) {
        (StopReason::Refused(so_far), more, _) => {
            StopReason::Refused(so_far + more.unwrap_or_default())
        }
        (_, Some(refusal), _) => StopReason::Refused(refusal.to_owned()),
        (_, _, Some(reason)) if reason.starts_with("content_filter") => {
            StopReason::Refused("blocked by a content filter".to_owned())
        }
        (_, _, Some("stop")) => StopReason::Complete,
        (_, _, Some("length")) => StopReason::MaxTokens,
        (earlier, ..) => earlier,
    };
    Ok(())
}

/// Reads token usage. Unlike Anthropic's count, `prompt_tokens` includes cached tokens.
fn usage(reported: &Value) -> Option<Usage> {
    let prompt = token_count(&reported["prompt_tokens"]).filter(|&prompt| prompt > 0)?;
    let detail = |key: &str| token_count(&reported["prompt_tokens_details"][key]).unwrap_or(0);
    let cache_read = detail("cached_tokens");
    let cache_write = detail("cache_write_tokens");
    // Gemini counts its thinking only in the total.
    let total_minus_prompt = token_count(&reported["total_tokens"])
        .unwrap_or(0)
        .saturating_sub(prompt);
    // With bring-your-own-key, OpenRouter's `cost` is only its fee.
    let upstream = reported["cost_details"]["upstream_inference_cost"]
        .as_f64()
        .filter(|_| reported["is_byok"] == true);
    Some(Usage {
        input: prompt.saturating_sub(cache_read + cache_write),
        cache_write,
        cache_read,
        output: token_count(&reported["completion_tokens"])
            .unwrap_or(0)
            .max(total_minus_prompt),
        billed: reported["cost"]
            .as_f64()
            .map(|cost| cost + upstream.unwrap_or(0.0))
            .filter(|cost| (0.0..1e6).contains(cost)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPENAI_URLS: [&str; 2] = ["https://api.openai.com", "https://eu.api.openai.com"];

    fn request_body(base_url: &str) -> Value {
        let request = Request {
            model: None,
            system: "rubric".to_owned(),
            prompt: String::new(),
            schema: None,
            effort: crate::llm::Effort::Default,
            max_output_tokens: 9,
            window_tokens: 99,
        };
        let endpoint = Endpoint::new(&Vars::default(), BASE_URL, base_url.parse().unwrap());
        let model = ModelId::parse("gpt-6.2-sol").unwrap();
        OpenAi::new(endpoint.unwrap(), model).body(&request, json!({}))
    }

    #[test]
    fn openai_is_told_not_to_store_the_diff() {
        for url in OPENAI_URLS {
            assert_eq!(request_body(url)["store"], false, "{url}");
        }
    }

    #[test]
    fn openai_is_told_to_cache_only_the_rubric() {
        for url in OPENAI_URLS {
            let body = request_body(url);
            assert_eq!(body["prompt_cache_options"]["mode"], "explicit", "{url}");
        }
    }

    #[test]
    fn other_servers_get_no_openai_only_fields() {
        let body = request_body("https://llm.example");
        assert_eq!(body.get("store"), None);
        assert_eq!(body.get("prompt_cache_options"), None);
    }

    #[test]
    fn a_gemini_content_filter_is_a_refusal() {
        let completion =
            json!({"choices": [{"finish_reason": "content_filter: PROHIBITED_CONTENT"}]});
        let mut reply = Reply::default();
        merge_completion(&completion, "message", &mut reply).unwrap();
        assert!(matches!(reply.stop, StopReason::Refused(_)), "{reply:?}");
    }

    #[test]
    fn gemini_thinking_tokens_count_as_output() {
        let reported =
            json!({"prompt_tokens": 5_000, "completion_tokens": 400, "total_tokens": 8_400});
        assert_eq!(usage(&reported).unwrap().output, 3_400);
    }

    #[test]
    fn openrouters_upstream_cost_is_added_to_its_fee() {
        let reported = json!({
            "prompt_tokens": 5_000, "cost": 0.25, "is_byok": true,
            "cost_details": {"upstream_inference_cost": 0.5},
        });
        assert_eq!(usage(&reported).unwrap().billed, Some(0.75));
    }
}
