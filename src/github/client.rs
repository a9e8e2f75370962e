//! Calls as someone: nobody, a user, the App or one of its installations.

use std::sync::Arc;

use http::StatusCode;
use secrecy::SecretString;
use serde::de::DeserializeOwned;
use url::Url;

use super::app::Seat;
use super::transport::{Call, Response};
use super::{App, GitHubError, Result, Transport};
use crate::net;

const MAX_PAGES: usize = 1_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Live,
    /// Stops while there is still rate limit to spare.
    Background,
}

#[derive(Clone)]
pub(super) enum Auth {
    Token(Option<SecretString>),
    App(Arc<App>),
    Installation(Arc<App>, Arc<Seat>, Pace),
}

#[derive(Clone)]
pub struct Client {
    transport: Arc<Transport>,
    auth: Auth,
}

impl Client {
    /// With a user's token, or as nobody.
    pub fn new(transport: Arc<Transport>, token: Option<SecretString>) -> Self {
        Self::with(transport, Auth::Token(token))
    }

    pub(super) fn with(transport: Arc<Transport>, auth: Auth) -> Self {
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

    pub(super) async fn send(&self, call: Call) -> Result<Response> {
        let response = match &self.auth {
            Auth::Token(token) => self.transport.send(&call, token.as_ref()).await?,
            Auth::App(app) => self.transport.send(&call, Some(&app.jwt()?)).await?,
            Auth::Installation(app, seat, pace) => {
                seat.admit(*pace, self.transport.clock.now())?;
                let mut response = self
                    .transport
                    .send(&call, Some(&seat.token(app).await?))
                    .await?;
                // A token dies early when its installation is suspended or its permissions change.
                if response.status == StatusCode::UNAUTHORIZED {
                    seat.forget_token().await;
                    response = self
                        .transport
                        .send(&call, Some(&seat.token(app).await?))
                        .await?;
                }
                seat.observe(&response);
                response
            }
        };
        if response.status.is_success() {
            return Ok(response);
        }
        Err(
            match (
                GitHubError::of(&response, call.url.path(), self.transport.clock.now()),
                &self.auth,
            ) {
                (GitHubError::RateLimited(until), Auth::Installation(_, seat, _)) => {
                    seat.hold(until);
                    GitHubError::RateLimited(until)
                }
                // A token that was just minted can be refused for a few seconds.
                (GitHubError::Unauthorized(said), Auth::Installation(..)) => {
                    GitHubError::Transient(said)
                }
                (GitHubError::Forbidden(said), Auth::Installation(..))
                    if said.contains(" suspended") =>
                {
                    GitHubError::Suspended
                }
                (error, _) => error,
            },
        )
    }

    pub(super) async fn get<T: DeserializeOwned>(&self, url: Url) -> Result<T> {
        self.send(Call::get(url)).await?.json()
    }

    pub(super) fn pages(&self, mut url: Url) -> Pages<'_> {
        url.query_pairs_mut().append_pair("per_page", "100");
        Pages {
            client: self,
            next: Some(url),
            read: 0,
        }
    }

    /// The items of every page.
    pub(super) async fn all<P: DeserializeOwned, T>(
        &self,
        url: Url,
        items: fn(P) -> Vec<T>,
    ) -> Result<Vec<T>> {
        let (mut pages, mut all) = (self.pages(url), Vec::new());
        while let Some(page) = pages.next().await? {
            all.extend(items(page));
        }
        Ok(all)
    }
}

pub(super) struct Pages<'a> {
    client: &'a Client,
    next: Option<Url>,
    read: usize,
}

impl Pages<'_> {
    pub async fn next<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let Some(url) = self.next.take() else {
            return Ok(None);
        };
        self.read += 1;
        if self.read > MAX_PAGES {
            return Err(GitHubError::Refused(format!(
                "{} has over {MAX_PAGES} pages",
                url.path()
            )));
        }
        let response = self.client.send(Call::get(url.clone())).await?;
        self.next = response
            .next_page()
            .map(|link| self.client.transport.follow(&url, link))
            .transpose()?;
        response.json().map(Some)
    }

    pub fn has_more(&self) -> bool {
        self.next.is_some()
    }
}
