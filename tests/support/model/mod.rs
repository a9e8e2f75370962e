//! A fake model vendor that serves every supported API format over HTTP. It rejects the requests
//! that the real vendors reject, and otherwise returns the replies that a test has queued.

mod anthropic;
mod bedrock;
pub mod google;
mod ollama;
mod openai;
pub mod tls;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};

use super::{Vars, vars};

pub const KEY: &str = "sk-ant-stand-in-key-1234";
pub const INPUT_TOKENS: u64 = 1_000;
pub const CACHED_TOKENS: u64 = 4_000;
pub const OUTPUT_TOKENS: u64 = 300;

/// How the fake responds to one request.
#[derive(Debug, Clone)]
pub enum FakeReply {
    Text(String),
    /// Returns the text, and reports that it reached the output token limit.
    MaxTokens(String),
    /// Stops early because the context window is full. Local servers report this like `MaxTokens`.
    ContextWindowFull,
    Refusal,
    /// Sends only the first half of the response body.
    Interrupted,
    Hang,
    Error(VendorError),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VendorError {
    Overloaded,
    /// Holds the `Retry-After` value in seconds.
    RateLimited(u64),
    InvalidKey,
    OutOfCredit,
    ModelNotFound,
    PromptTooLong,
    InvalidRequest(&'static str),
    /// An error about an Anthropic account, with its `error_code`.
    Account(&'static str),
    WorkspaceRequired,
    WorkspaceNotFound,
}

/// Returns a valid grade with these six scores.
pub fn grade(scores: [u8; 6]) -> String {
    let keys = [
        "scope",
        "architecture",
        "implementation",
        "risk",
        "quality",
        "perf_security",
    ];
    let mut grade = json!({"summary": "Adds a thing, with care."});
    for (key, score) in keys.into_iter().zip(scores) {
        grade[key] = json!({"factors": format!("What weighs on {key}."), "score": score});
    }
    grade.to_string()
}

/// Returns a valid grade with a base score of 50.
pub fn default_grade() -> String {
    grade([12, 10, 11, 8, 7, 2])
}

#[derive(Debug, Clone)]
pub struct RecordedRequest {
    pub key: String,
    pub workspace: Option<String>,
    pub model: String,
    pub system: String,
    pub prompt: String,
    pub body: Value,
    pub was_failed_by_chaos: bool,
}

impl RecordedRequest {
    fn output_limit(&self) -> usize {
        let limits = [
            "/max_tokens",
            "/max_completion_tokens",
            "/options/num_predict",
        ];
        limits
            .iter()
            .find_map(|key| self.body.pointer(key)?.as_u64())
            .unwrap_or(0) as usize
    }
}

pub struct ModelState {
    pub queued_replies: VecDeque<FakeReply>,
    /// The reply to use when none is queued.
    pub default_reply: FakeReply,
    pub requests: Vec<RecordedRequest>,
    /// The API keys that are accepted.
    pub keys: Vec<String>,
    /// Models for which requests fail with `ModelNotFound`.
    pub retired: Vec<String>,
    /// The context window. It must hold the prompt and the output limit, at one byte per token.
    pub window_bytes: usize,
    /// If set, the key spans several workspaces, and requests must name this one.
    pub required_workspace: Option<&'static str>,
    /// The entries of the model list. With `None`, the list answers 404.
    pub listed_models: Option<Vec<Value>>,
    pub token_requests: Vec<Uri>,
    /// Request fields that this server rejects, as dotted paths.
    pub rejected_fields: Vec<&'static str>,
    pub delay: Duration,
    /// While true, requests are recorded but not answered.
    pub is_paused: bool,
    /// Injects a random transient failure into this share of requests.
    pub chaos: Option<(fastrand::Rng, f64)>,
}

/// A handle to a running fake vendor.
#[derive(Clone)]
pub struct Model {
    state: Arc<Mutex<ModelState>>,
    pub origin: String,
}

/// One vendor's request and response format.
trait ApiFormat: Sync {
    /// Returns the prompts, or the vendor's error message if the request is invalid.
    fn parse_request(&self, headers: &HeaderMap, body: &Value) -> Result<Prompts, &'static str>;
    fn error_response(&self, error: VendorError) -> (u16, Value);
    fn response_body(&self, model: &str, stop: StopReason, text: &str) -> Value;
    /// Returns the chunks of a streamed response, including their framing.
    fn stream_chunks(
        &self,
        request: &RecordedRequest,
        stop: StopReason,
        texts: Vec<String>,
    ) -> Vec<String>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum StopReason {
    Complete,
    MaxTokens,
    Refused,
}

struct Prompts {
    system: String,
    prompt: String,
}

impl Model {
    pub async fn start() -> Self {
        let state = Arc::new(Mutex::new(ModelState {
            queued_replies: VecDeque::new(),
            default_reply: FakeReply::Text(default_grade()),
            requests: Vec::new(),
            keys: vec![KEY.to_owned()],
            retired: Vec::new(),
            window_bytes: 3_000_000,
            required_workspace: None,
            listed_models: Some(vec![
                json!({"id": "first-model"}),
                json!({"id": "second-model"}),
            ]),
            token_requests: Vec::new(),
            rejected_fields: Vec::new(),
            delay: Duration::ZERO,
            is_paused: false,
            chaos: None,
        }));
        Self {
            origin: super::serve(router(state.clone())).await,
            state,
        }
    }

    /// Also serves this fake over HTTPS, and returns that origin.
    pub async fn serve_tls(&self, authority: &tls::CertificateAuthority) -> String {
        authority.serve(router(self.state.clone())).await
    }

    pub fn state(&self) -> MutexGuard<'_, ModelState> {
        self.state.lock().unwrap()
    }

    pub fn enqueue(&self, replies: impl IntoIterator<Item = FakeReply>) {
        self.state().queued_replies.extend(replies);
    }

    pub fn calls(&self) -> usize {
        self.state().requests.len()
    }

    pub fn last_request(&self) -> RecordedRequest {
        self.state().requests.last().unwrap().clone()
    }

    /// Returns the variables that point this provider at the fake.
    pub fn vars(&self, provider: &str) -> Vars {
        let origin = self.origin.as_str();
        let versioned = &*format!("{origin}/v1");
        vars(&match provider {
            "anthropic" => vec![("ANTHROPIC_BASE_URL", origin), ("ANTHROPIC_API_KEY", KEY)],
            "bedrock" => vec![
                ("ANTHROPIC_BEDROCK_BASE_URL", origin),
                ("AWS_BEARER_TOKEN_BEDROCK", KEY),
            ],
            "openai" => vec![("OPENAI_BASE_URL", versioned), ("OPENAI_API_KEY", KEY)],
            "lm-studio" => vec![
                ("LM_STUDIO_BASE_URL", versioned),
                ("LM_STUDIO_API_KEY", KEY),
            ],
            "ollama" => vec![("OLLAMA_HOST", origin), ("OLLAMA_API_KEY", KEY)],
            "vertex" => vec![
                ("ANTHROPIC_VERTEX_BASE_URL", versioned),
                ("ANTHROPIC_VERTEX_PROJECT_ID", "project"),
                ("TONNAGE_VERTEX_ACCESS_TOKEN", KEY),
            ],
            other => panic!("the fake does not support {other}"),
        })
    }
}

impl ModelState {
    /// Returns the model list in the format that is served at `path`, if there is one.
    fn model_list(&self, path: &str) -> Option<Value> {
        let models = self.listed_models.as_ref()?;
        let entries: Vec<Value> = match path {
            "/v1/models" => return Some(json!({"data": models, "has_more": false})),
            "/api/tags" => models
                .iter()
                .map(|model| json!({"name": model["id"]}))
                .collect(),
            "/api/v1/models" => models
                .iter()
                .map(|model| json!({"key": model["id"], "loaded_instances": [model]}))
                .collect(),
            _ => return None,
        };
        Some(json!({"models": entries}))
    }

    fn choose_reply(&mut self, request: &RecordedRequest) -> FakeReply {
        let rejected_field = self.rejected_fields.iter().find(|field| {
            let pointer = format!("/{}", field.replace('.', "/"));
            request.body.pointer(&pointer).is_some()
        });
        let lacks_workspace = self
            .required_workspace
            .is_some_and(|required| request.workspace.as_deref() != Some(required));
        let error = match rejected_field {
            _ if !self.keys.contains(&request.key) => Some(VendorError::InvalidKey),
            _ if lacks_workspace && request.workspace.is_none() => {
                Some(VendorError::WorkspaceRequired)
            }
            _ if lacks_workspace => Some(VendorError::WorkspaceNotFound),
            _ if self.retired.contains(&request.model) => Some(VendorError::ModelNotFound),
            _ if request.system.len() + request.prompt.len() + request.output_limit()
                > self.window_bytes =>
            {
                Some(VendorError::PromptTooLong)
            }
            field => field.map(|field| VendorError::InvalidRequest(field)),
        };
        let chaos = self.chaos.as_mut().and_then(|(rng, share)| {
            let replies = [
                FakeReply::Error(VendorError::Overloaded),
                FakeReply::Error(VendorError::RateLimited(1)),
                FakeReply::Interrupted,
                FakeReply::Hang,
            ];
            rng.choice(replies).filter(|_| rng.f64() < *share)
        });
        self.requests.push(RecordedRequest {
            was_failed_by_chaos: chaos.is_some(),
            ..request.clone()
        });
        (error
            .map(FakeReply::Error)
            .or(chaos)
            .or_else(|| self.queued_replies.pop_front()))
        .unwrap_or_else(|| self.default_reply.clone())
    }
}

fn router(state: Arc<Mutex<ModelState>>) -> Router {
    Router::new()
        .fallback(handle)
        .layer(DefaultBodyLimit::disable())
        .with_state(state)
}

fn error_response(format: &dyn ApiFormat, error: VendorError) -> Response {
    let (status, body) = format.error_response(error);
    let mut response = (StatusCode::from_u16(status).unwrap(), axum::Json(body)).into_response();
    if let VendorError::RateLimited(seconds) = error {
        response.headers_mut().insert("retry-after", seconds.into());
    }
    response
}

async fn handle(
    State(state): State<Arc<Mutex<ModelState>>>,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    if uri.path() == "/token" {
        state.lock().unwrap().token_requests.push(uri.clone());
        let host = headers["host"].to_str().unwrap();
        return google::issue_token(&format!("http://{host}/token"), &body);
    }
    if let Some(list) = state.lock().unwrap().model_list(uri.path()) {
        return axum::Json(list).into_response();
    }
    let body: Value = serde_json::from_slice(&body).unwrap_or_default();
    let vertex_call = ["global", "us", "eu"].into_iter().find_map(|region| {
        let prefix =
            format!("/v1/projects/project/locations/{region}/publishers/anthropic/models/");
        uri.path().strip_prefix(&prefix)
    });
    let format: &dyn ApiFormat = match uri.path() {
        "/anthropic/v1/messages" => &bedrock::Runtime,
        path if path.starts_with("/anthropic/") => {
            return axum::Json(bedrock::unknown_operation()).into_response();
        }
        "/v1/messages" => &anthropic::Messages,
        "/v1/chat/completions" => &openai::Completions,
        "/api/chat" => &ollama::Chat,
        _ if vertex_call.is_some() => &anthropic::Messages,
        _ => return StatusCode::NOT_FOUND.into_response(),
    };
    let Prompts { system, prompt } = match format.parse_request(&headers, &body) {
        Ok(prompts) => prompts,
        Err(message) => return error_response(format, VendorError::InvalidRequest(message)),
    };
    let key = headers
        .get("x-api-key")
        .or(headers.get("authorization"))
        .map_or("", |key| key.to_str().unwrap());
    let model = vertex_call
        .and_then(|call| call.split(':').next())
        .or(body["model"].as_str());
    let request = RecordedRequest {
        was_failed_by_chaos: false,
        key: key.trim_start_matches("Bearer ").to_owned(),
        workspace: headers
            .get("anthropic-workspace-id")
            .map(|id| id.to_str().unwrap().to_owned()),
        model: model.unwrap_or_default().to_owned(),
        system,
        prompt,
        body,
    };
    let (reply, delay) = {
        let mut state = state.lock().unwrap();
        (state.choose_reply(&request), state.delay)
    };
    if !delay.is_zero() {
        tokio::time::sleep(delay).await;
    }
    while state.lock().unwrap().is_paused {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    let (stop, text) = match &reply {
        FakeReply::Error(error) => return error_response(format, *error),
        FakeReply::Hang => std::future::pending().await,
        FakeReply::Text(text) => (StopReason::Complete, text.clone()),
        FakeReply::MaxTokens(text) => (StopReason::MaxTokens, text.clone()),
        FakeReply::ContextWindowFull => (StopReason::MaxTokens, "{".to_owned()),
        FakeReply::Refusal => (StopReason::Refused, String::new()),
        FakeReply::Interrupted => (StopReason::Complete, default_grade()),
    };
    let mut chunks = match request.body["stream"] == true {
        true => format.stream_chunks(
            &request,
            stop,
            text.split_inclusive(' ').map(str::to_owned).collect(),
        ),
        false => format
            .response_body(&request.model, stop, &text)
            .to_string()
            .split_inclusive(',')
            .map(str::to_owned)
            .collect(),
    };
    if matches!(reply, FakeReply::MaxTokens(_)) {
        // Reports that the whole output limit was used.
        let default_count = format!(":{OUTPUT_TOKENS}");
        let limit = format!(":{}", request.output_limit());
        for chunk in &mut chunks {
            *chunk = chunk.replace(&default_count, &limit);
        }
    }
    if matches!(reply, FakeReply::Interrupted) {
        chunks.truncate(chunks.len() / 2);
    }
    chunks.concat().into_response()
}

/// True if any object in the schema has an unsupported keyword or allows additional properties.
fn is_unsupported_schema(schema: &Value, is_unsupported: &dyn Fn(&str) -> bool) -> bool {
    let Some(object) = schema.as_object() else {
        return false;
    };
    (schema["type"] == "object" && schema["additionalProperties"] != false)
        || object
            .iter()
            .any(|(key, value)| is_unsupported(key) || is_unsupported_schema(value, is_unsupported))
}

/// Returns the first and last messages of a chat request.
fn chat_prompts(body: &Value) -> Prompts {
    let messages = body["messages"].as_array().unwrap();
    let text = |message: Option<&Value>| {
        message
            .and_then(|message| message["content"].as_str())
            .unwrap()
            .to_owned()
    };
    Prompts {
        system: text(messages.first()),
        prompt: text(messages.last()),
    }
}
