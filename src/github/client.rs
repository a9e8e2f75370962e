//! An API client that authenticates as a user, the App or an installation, or not at all.

use std::sync::Arc;

use http::StatusCode;
use secrecy::SecretString;
use serde::de::DeserializeOwned;
use url::Url;

use super::app::InstallationState;
use super::rate_limit::RateLimiter;
use super::transport::{Request, Response};
use super::{App, ErrorCode, GitHubError, Result, Transport};
use crate::net;

const MAX_PAGES: usize = 1_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    Live,
    /// Runs one call at a time, and leaves part of the rate limit to live calls.
    Background,
}

#[derive(Clone)]
pub(super) enum Auth {
    Token(Option<SecretString>),
    App(Arc<App>),
    Installation(Arc<App>, Arc<InstallationState>, Priority),
}

#[derive(Clone)]
pub struct Client {
    transport: Arc<Transport>,
    auth: Auth,
}

impl Client {
    /// Creates a client that uses a user's token, or is anonymous without one.
    pub fn new(transport: Arc<Transport>, token: Option<SecretString>) -> Self {
        Self::with_auth(transport, Auth::Token(token))
    }

    pub(super) fn with_auth(transport: Arc<Transport>, auth: Auth) -> Self {
        Self { transport, auth }
    }

    pub(super) fn app_id(&self) -> Option<u64> {
        match &self.auth {
            Auth::Token(_) => None,
            Auth::App(app) | Auth::Installation(app, ..) => Some(app.credentials.app_id),
        }
    }

    pub(super) fn url<'a>(&self, segments: impl IntoIterator<Item = &'a str>) -> Url {
        net::join(&self.transport.base, segments)
    }

    pub(super) async fn send(&self, request: Request) -> Result<Response> {
        match &self.auth {
            Auth::Token(token) => {
                // No state is kept for a user's token: its calls are few, and are not retried.
                let limiter = RateLimiter::new(self.transport.clock.clone());
                let response = self.transport.send(&request, token.as_ref()).await?;
                limiter.record(&response, request.url.path(), Priority::Live)?;
                Ok(response)
            }
            Auth::App(app) => {
                app.limiter.acquire(Priority::Live).await?;
                let response = self.transport.send(&request, Some(&app.jwt()?)).await?;
                app.limiter
                    .record(&response, request.url.path(), Priority::Live)?;
                Ok(response)
            }
            Auth::Installation(app, installation, priority) => {
                self.send_as_installation(&request, app, installation, *priority)
                    .await
            }
        }
    }

    async fn send_as_installation(
        &self,
        request: &Request,
        app: &App,
        installation: &InstallationState,
        priority: Priority,
    ) -> Result<Response> {
        let _guard = installation.limiter.acquire(priority).await?;
        let token = installation.token(app, priority).await?;
        let mut response = self.transport.send(request, Some(&token)).await?;
        // A token expires early when its installation is suspended or its permissions change.
        if response.status == StatusCode::UNAUTHORIZED {
            installation.forget_token().await;
            let token = installation.token(app, priority).await?;
            response = self.transport.send(request, Some(&token)).await?;
        }
        match installation
            .limiter
            .record(&response, request.url.path(), priority)
        {
            Ok(()) => Ok(response),
            // A token that was just created can be refused for a few seconds.
            Err(GitHubError::Unauthorized(detail)) => Err(GitHubError::Transient(detail)),
            Err(error) if error.code() == Some(ErrorCode::InstallationSuspended) => {
                Err(GitHubError::Suspended)
            }
            Err(error) => Err(error),
        }
    }

    pub(super) async fn get<T: DeserializeOwned>(&self, url: Url) -> Result<T> {
        self.send(Request::get(url)).await?.json()
    }

    pub(super) fn pages(&self, mut url: Url) -> Pages<'_> {
        url.query_pairs_mut().append_pair("per_page", "100");
        Pages {
            client: self,
            next: Some(url),
            pages_read: 0,
        }
    }

    /// Fetches every page. `items` extracts the items from one page.
    pub(super) async fn get_all<P: DeserializeOwned, T>(
        &self,
        url: Url,
        items: fn(P) -> Vec<T>,
    ) -> Result<Vec<T>> {
        let mut pages = self.pages(url);
        let mut all = Vec::new();
        while let Some(page) = pages.next().await? {
            all.extend(items(page));
        }
        Ok(all)
    }
}

pub(super) struct Pages<'a> {
    client: &'a Client,
    next: Option<Url>,
    pages_read: usize,
}

impl Pages<'_> {
    pub async fn next<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let Some(url) = self.next.take() else {
            return Ok(None);
        };
        self.pages_read += 1;
        if self.pages_read > MAX_PAGES {
            return Err(GitHubError::Permanent(
                format!("{} has more than {MAX_PAGES} pages", url.path()).into(),
            ));
        }
        let response = self.client.send(Request::get(url.clone())).await?;
        self.next = response
            .next_page()
            .map(|link| self.client.transport.resolve_link(&url, link))
            .transpose()?;
        response.json().map(Some)
    }

    pub fn has_more(&self) -> bool {
        self.next.is_some()
    }
}
