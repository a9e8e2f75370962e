//! Sends HTTP requests to one host, with a timeout, a response size limit and same-host redirects.

use std::error::Error;
use std::time::Duration;

use http::{HeaderMap, Method, StatusCode, header};
use http_body_util::BodyExt;
use octocrab::Octocrab;
use secrecy::{ExposeSecret, SecretString};
use serde::de::DeserializeOwned;
use url::Url;

use super::{ErrorCode, ErrorDetail, GitHubError, Result, payloads};
use crate::clock::Clock;
use crate::config::{ConfigError, Vars};
use crate::net;
use crate::scoring::change::MAX_FILE_BYTES;

/// GitHub supports this version until March 2028. The next one removes `merge_commit_sha`, which we
/// use to match commits to pull requests, and needs Enterprise Server 3.21 or later.
const API_VERSION: &str = "2022-11-28";
const MAX_JSON_BYTES: usize = 128 << 20;
const MAX_REDIRECTS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MediaType {
    Json,
    /// A file's raw bytes, of which only the first [`MAX_FILE_BYTES`] are read.
    Raw,
}

#[derive(Clone)]
pub struct Request {
    pub method: Method,
    pub url: Url,
    pub media: MediaType,
    pub body: Option<serde_json::Value>,
}

impl Request {
    pub fn get(url: Url) -> Self {
        Self {
            method: Method::GET,
            url,
            media: MediaType::Json,
            body: None,
        }
    }

    /// A POST without a body.
    pub fn post(url: Url) -> Self {
        Self {
            method: Method::POST,
            ..Self::get(url)
        }
    }

    pub fn with_body(method: Method, url: Url, body: serde_json::Value) -> Self {
        Self {
            method,
            body: Some(body),
            ..Self::get(url)
        }
    }
}

pub struct Response {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Response {
    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        payloads::parse(&self.body)
            .map_err(|cause| GitHubError::Transient(format!("invalid response: {cause}").into()))
    }

    /// Returns the URL of the next page, from the `Link` header.
    pub fn next_page(&self) -> Option<&str> {
        let mut links = net::header(&self.headers, "link")?.split('<');
        links
            .find_map(|link| {
                link.split_once('>')
                    .filter(|(_, rest)| rest.contains("rel=\"next\""))
            })
            .map(|(url, _)| url)
    }
}

pub struct Transport {
    octocrab: Octocrab,
    pub(super) base: Url,
    pub(super) clock: Clock,
    timeout: Duration,
}

impl Transport {
    pub fn new(vars: &Vars, base: &Url, clock: Clock) -> std::result::Result<Self, ConfigError> {
        let seconds = vars.number("TONNAGE_GITHUB_TIMEOUT_SECONDS", 1..=3_600)?;
        let timeout = Duration::from_secs(seconds.unwrap_or(20).into());
        let unusable = |cause: String| {
            ConfigError::new("TONNAGE_GITHUB_API_URL", format!("cannot be used: {cause}"))
        };
        let http = net::client(base, timeout).map_err(unusable)?;
        let builder = Octocrab::builder().base_uri(base.origin().ascii_serialization());
        let octocrab = builder.and_then(|builder| builder.build_with_reqwest(http));
        Ok(Self {
            octocrab: octocrab.map_err(|error| unusable(net::root_cause(&error)))?,
            base: base.clone(),
            clock,
            timeout,
        })
    }

    /// Resolves a link from a response. A link to another host is an error, because following it
    /// would send the token there.
    pub(super) fn resolve_link(&self, from: &Url, link: &str) -> Result<Url> {
        let url = from
            .join(link)
            .ok()
            .filter(|url| url.origin() == self.base.origin());
        url.ok_or_else(|| {
            GitHubError::Permanent(
                "the response links to another host; check TONNAGE_GITHUB_API_URL".into(),
            )
        })
    }

    /// Returns the response whatever its status. Follows redirects for writes too, because a
    /// renamed repository redirects every method.
    pub(super) async fn send(
        &self,
        request: &Request,
        token: Option<&SecretString>,
    ) -> Result<Response> {
        let mut url = request.url.clone();
        for _ in 0..=MAX_REDIRECTS {
            let attempt = tokio::time::timeout(self.timeout, self.send_once(request, &url, token));
            let response = attempt
                .await
                .unwrap_or_else(|_| {
                    Err(format!("no response in {} s", self.timeout.as_secs()).into())
                })
                .map_err(|error| connection_error(&*error, &url))?;
            match net::header(&response.headers, "location")
                .filter(|_| response.status.is_redirection())
            {
                Some(location) => url = self.resolve_link(&url, location)?,
                None => return Ok(response),
            }
        }
        Err(GitHubError::Permanent(
            format!("too many redirects for {}", request.url.path()).into(),
        ))
    }

    async fn send_once(
        &self,
        request: &Request,
        url: &Url,
        token: Option<&SecretString>,
    ) -> std::result::Result<Response, Box<dyn Error + Send + Sync>> {
        let (accept, limit) = match request.media {
            // The sign-in endpoints return form data unless plain JSON is requested.
            MediaType::Json if url.path().starts_with("/login/") => {
                ("application/json", MAX_JSON_BYTES)
            }
            MediaType::Json => ("application/vnd.github+json", MAX_JSON_BYTES),
            MediaType::Raw => ("application/vnd.github.raw+json", MAX_FILE_BYTES),
        };
        let mut builder = http::Request::builder()
            .method(&request.method)
            .uri(url.as_str())
            .header(header::ACCEPT, accept)
            .header(header::USER_AGENT, net::USER_AGENT)
            .header("x-github-api-version", API_VERSION);
        if let Some(token) = token {
            builder = builder.header(
                header::AUTHORIZATION,
                format!("Bearer {}", token.expose_secret()),
            );
        }
        if request.body.is_some() {
            builder = builder.header(header::CONTENT_TYPE, "application/json");
        } else if request.method == Method::POST {
            // Some proxies reject a POST that has no length.
            builder = builder.header(header::CONTENT_LENGTH, 0);
        }
        let body = request
            .body
            .as_ref()
            .map(serde_json::Value::to_string)
            .unwrap_or_default();
        let request = builder.body(body)?;
        let response = self.octocrab.execute(request).await?;
        let (parts, mut frames) = response.into_parts();
        let mut body = Vec::new();
        while body.len() < limit
            && let Some(frame) = frames.frame().await
        {
            body.extend_from_slice(&frame?.into_data().unwrap_or_default());
        }
        body.truncate(limit);
        Ok(Response {
            status: parts.status,
            headers: parts.headers,
            body,
        })
    }
}

fn connection_error(error: &(dyn Error + 'static), url: &Url) -> GitHubError {
    let message = format!("{}, for {}", net::root_cause(error), url.path());
    let code = has_unknown_issuer(error).then_some(ErrorCode::UntrustedCertificate);
    GitHubError::Transient(ErrorDetail::new(message, code))
}

fn has_unknown_issuer(error: &(dyn Error + 'static)) -> bool {
    let mut chain = std::iter::successors(Some(error), |&error| {
        // `io::Error::source` skips the error that it wraps.
        match error.downcast_ref::<std::io::Error>() {
            Some(io) => Some(io.get_ref()? as &(dyn Error + 'static)),
            None => error.source(),
        }
    });
    let unknown_issuer = rustls::Error::from(rustls::CertificateError::UnknownIssuer);
    chain.any(|error| error.downcast_ref() == Some(&unknown_issuer))
}
