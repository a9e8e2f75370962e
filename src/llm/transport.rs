//! HTTP transport for JSON responses and JSON streams, with size limits and timeouts.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::time::Duration;

use http::{HeaderMap, HeaderValue};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use sse_core::{SseDecoder, SseEvent};
use url::Url;

use super::{Failure, FailureKind};
use crate::clock::Clock;
use crate::config::{ConfigError, Vars};
use crate::net;
use crate::redact::MASK;

pub const MAX_REPLY_BYTES: usize = 32 << 20;
const CA_FILE: &str = "SSL_CERT_FILE";

/// Returns the timeout for one call, from `TONNAGE_MODEL_TIMEOUT_SECONDS`.
pub fn timeout(vars: &Vars) -> Result<Duration, ConfigError> {
    let seconds = vars.number("TONNAGE_MODEL_TIMEOUT_SECONDS", 1..=86_400)?;
    Ok(Duration::from_secs(seconds.unwrap_or(600).into()))
}

/// A base URL, and the headers sent with every request to it.
#[derive(Clone)]
pub struct Endpoint {
    client: reqwest::Client,
    pub base: Url,
    headers: HeaderMap,
    /// The API key, kept so that it can be masked in error bodies.
    key: Option<SecretString>,
    timeout: Duration,
}

impl Endpoint {
    pub fn new(vars: &Vars, variable: &'static str, base: Url) -> Result<Self, ConfigError> {
        let timeout = timeout(vars)?;
        let client = net::client(&base, timeout).map_err(|cause| {
            // If `SSL_CERT_FILE` is set, it is the likely cause: a missing or empty file leaves the
            // client with no root certificates.
            let variable = vars.get(CA_FILE).map_or(variable, |_| CA_FILE);
            ConfigError::new(variable, format!("cannot be used: {cause}"))
        })?;
        Ok(Self {
            client,
            base,
            headers: HeaderMap::new(),
            key: None,
            timeout,
        })
    }

    /// Adds a header. Returns `None` if the value is not a valid header value.
    pub fn with_header(mut self, name: &'static str, value: &str) -> Option<Self> {
        let mut value = HeaderValue::from_str(value)
            .ok()
            .filter(|_| value.is_ascii())?;
        value.set_sensitive(true);
        self.headers.insert(name, value);
        Some(self)
    }

    /// Adds the key from `variable`, if it is set, to `header` after `prefix`.
    pub fn with_key(
        mut self,
        vars: &Vars,
        variable: &'static str,
        (header, prefix): (&'static str, &str),
    ) -> Result<Self, ConfigError> {
        let Some(key) = vars.get(variable) else {
            return Ok(self);
        };
        self.key = Some(key.into());
        let problem = "contains an invalid character; paste the key again";
        self.with_header(header, &format!("{prefix}{key}"))
            .ok_or(ConfigError::new(variable, problem))
    }

    pub fn url(&self, path: &str) -> Url {
        net::join(&self.base, path.split('/'))
    }

    pub async fn get(&self, url: Url) -> Result<Value, Failure> {
        self.send(self.client.get(url)).await?.json().await
    }

    pub async fn post(&self, url: Url, body: &Value) -> Result<Response, Failure> {
        self.send(self.client.post(url).json(body)).await
    }

    /// Posts a form-encoded body and returns the JSON response.
    pub async fn post_form(&self, url: Url, form: String) -> Result<Value, Failure> {
        let request = self
            .client
            .post(url)
            .header("content-type", "application/x-www-form-urlencoded")
            .body(form);
        self.send(request).await?.json().await
    }

    async fn send(&self, request: reqwest::RequestBuilder) -> Result<Response, Failure> {
        let response = request
            .headers(self.headers.clone())
            .timeout(self.timeout)
            .send()
            .await
            .map_err(|error| {
                Failure::from_transport(&self.base.origin().ascii_serialization(), &error)
            })?;
        let status = response.status();
        let headers = response.headers().clone();
        let response = Response {
            inner: response,
            bytes_read: 0,
        };
        if status.is_success() {
            return Ok(response);
        }
        let mut body = response.text().await.unwrap_or_default();
        if let Some(key) = self
            .key
            .as_ref()
            .map(|key| key.expose_secret())
            .filter(|key| key.len() >= 8)
        {
            body = body.replace(key, MASK);
        }
        let mut failure = Failure::from_response(Some(status.as_u16()), &body);
        let retry_after = net::retry_after(&headers, Clock::default().now());
        failure.kind = match (failure.kind, net::header(&headers, "x-should-retry")) {
            (FailureKind::Transient { .. }, Some("false")) => FailureKind::Rejected,
            (FailureKind::Transient { .. }, _) | (FailureKind::Rejected, Some("true")) => {
                FailureKind::Transient { retry_after }
            }
            (kind, _) => kind,
        };
        Err(failure)
    }
}

/// A response whose body is limited to [`MAX_REPLY_BYTES`].
pub struct Response {
    inner: reqwest::Response,
    bytes_read: usize,
}

impl Response {
    async fn chunk(&mut self) -> Result<Option<bytes::Bytes>, Failure> {
        let interrupted = |error| {
            Failure::interrupted(format!(
                "the reply was interrupted: {}",
                net::root_cause(&error)
            ))
        };
        let chunk = self.inner.chunk().await.map_err(interrupted)?;
        self.bytes_read += chunk.as_ref().map_or(0, bytes::Bytes::len);
        if self.bytes_read > MAX_REPLY_BYTES {
            return Err(too_large());
        }
        Ok(chunk)
    }

    async fn text(mut self) -> Result<String, Failure> {
        let mut bytes = Vec::new();
        while let Some(chunk) = self.chunk().await? {
            bytes.extend_from_slice(&chunk);
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub async fn json(self) -> Result<Value, Failure> {
        parse(&self.text().await?)
    }

    /// Reads the body as server-sent events.
    pub fn events(self) -> JsonStream {
        let limit = NonZeroUsize::new(MAX_REPLY_BYTES).unwrap_or(NonZeroUsize::MAX);
        JsonStream::new(
            self,
            Framing::Events(Box::new(SseDecoder::with_limit(limit))),
        )
    }

    /// Reads the body as newline-delimited JSON.
    pub fn lines(self) -> JsonStream {
        JsonStream::new(self, Framing::Lines(Vec::new()))
    }
}

fn too_large() -> Failure {
    Failure::new(
        FailureKind::Rejected,
        format!("the reply is larger than {} MiB", MAX_REPLY_BYTES >> 20),
    )
}

/// Parses a JSON body. Some servers report an error with status 200, which becomes a failure here.
fn parse(text: &str) -> Result<Value, Failure> {
    let value: Value =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| {
            let message = format!("the reply is not JSON: {error}");
            if error.is_eof() {
                Failure::interrupted(message)
            } else {
                Failure::transient(message)
            }
        })?;
    // AWS answers an unknown route with an exception under `Output`.
    let aws_exception = value.pointer("/Output/__type");
    match value
        .get(0)
        .unwrap_or(&value)
        .get("error")
        .or(aws_exception)
    {
        None | Some(Value::Null) => Ok(value),
        Some(_) => Err(Failure::from_response(None, text)),
    }
}

enum Framing {
    Events(Box<SseDecoder>),
    /// Newline-delimited JSON. Holds the unfinished last line.
    Lines(Vec<u8>),
}

pub struct JsonStream {
    /// `None` once the body has ended.
    response: Option<Response>,
    framing: Framing,
    /// Complete messages that have not been returned yet.
    ready: VecDeque<String>,
}

impl JsonStream {
    fn new(response: Response, framing: Framing) -> Self {
        Self {
            response: Some(response),
            framing,
            ready: VecDeque::new(),
        }
    }

    pub async fn next(&mut self) -> Result<Option<Value>, Failure> {
        loop {
            match self.ready.pop_front().as_deref().map(str::trim) {
                Some("[DONE]") => return Ok(None),
                Some("") => continue,
                Some(data) => return parse(data).map(Some),
                None => {}
            }
            let Some(response) = &mut self.response else {
                return Ok(None);
            };
            let chunk = response.chunk().await?;
            if chunk.is_none() {
                self.response = None;
            }
            // The last message may lack its terminating newlines.
            self.decode_chunk(&chunk.unwrap_or("\n\n".into()))?;
        }
    }

    fn decode_chunk(&mut self, mut chunk: &[u8]) -> Result<(), Failure> {
        match &mut self.framing {
            Framing::Events(decoder) => {
                while let Some(event) = decoder.next(&mut chunk) {
                    if let SseEvent::Message(message) = event.map_err(|_| too_large())? {
                        self.ready.push_back(message.data);
                    }
                }
            }
            Framing::Lines(line) => {
                for piece in chunk.split_inclusive(|&byte| byte == b'\n') {
                    line.extend_from_slice(piece);
                    if piece.ends_with(b"\n") {
                        self.ready
                            .push_back(String::from_utf8_lossy(&std::mem::take(line)).into_owned());
                    }
                }
            }
        }
        Ok(())
    }
}

/// Iterates over a JSON array. Any other value counts as empty.
pub fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// Returns the string at `key` in each item that has one.
pub fn string_fields<'a>(items: impl IntoIterator<Item = &'a Value>, key: &str) -> Vec<String> {
    items
        .into_iter()
        .filter_map(|item| item[key].as_str().map(str::to_owned))
        .collect()
}
