//! The App, and one cached token and one rate limit for each of its installations.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use http::Method;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::client::{Auth, Client, Pace};
use super::payloads::{AppInfo, HookDelivery, Installation};
use super::transport::{Call, Limit, Response};
use super::{Credentials, GitHubError, Optional, Result, Transport, events};
use crate::clock::{HOUR, Time};
use crate::ids::InstallationId;

/// A token is replaced this long before it expires, so that it outlasts any one job's calls.
const TOKEN_MARGIN: Duration = Duration::from_secs(300);
/// Background work leaves this part of the rate limit to live pull requests.
const SPARED_PART: i64 = 4;
/// What lies further back in the log of deliveries is left to the sweep.
const MAX_LOG_PAGES: usize = 500;

pub struct App {
    pub credentials: Credentials,
    transport: Arc<Transport>,
    seats: Mutex<HashMap<InstallationId, Arc<Seat>>>,
}

/// What is known of one installation.
pub(super) struct Seat {
    id: InstallationId,
    /// Held while a token is minted, so that jobs that start together share one.
    token: tokio::sync::Mutex<Option<Token>>,
    allowance: Mutex<Allowance>,
}

#[derive(Default, Clone, Copy)]
struct Allowance {
    limit: Option<Limit>,
    held_until: Time,
}

#[derive(Deserialize)]
struct Token {
    token: SecretString,
    expires_at: Option<Time>,
}

impl App {
    pub fn new(credentials: Credentials, transport: Arc<Transport>) -> Arc<Self> {
        Arc::new(Self {
            credentials,
            transport,
            seats: Mutex::default(),
        })
    }

    fn client(self: &Arc<Self>) -> Client {
        Client::with(self.transport.clone(), Auth::App(self.clone()))
    }

    pub fn installation(self: &Arc<Self>, id: InstallationId, pace: Pace) -> Client {
        let mut seats = self.seats.lock().unwrap_or_else(PoisonError::into_inner);
        let seat = seats.entry(id).or_insert_with(|| {
            Arc::new(Seat {
                id,
                token: tokio::sync::Mutex::default(),
                allowance: Mutex::default(),
            })
        });
        Client::with(
            self.transport.clone(),
            Auth::Installation(self.clone(), seat.clone(), pace),
        )
    }

    /// The fewest calls that any installation has left in its current hour.
    pub fn least_remaining(&self) -> Option<i64> {
        let (seats, now) = (
            self.seats.lock().unwrap_or_else(PoisonError::into_inner),
            self.transport.clock.now(),
        );
        let limits = seats.values().filter_map(|seat| seat.allowance().limit);
        limits
            .filter(|limit| limit.reset > now)
            .map(|limit| limit.remaining)
            .min()
    }

    pub async fn info(self: &Arc<Self>) -> Result<AppInfo> {
        let client = self.client();
        client.get(client.url(["app"])).await
    }

    pub async fn installations(self: &Arc<Self>) -> Result<Vec<Installation>> {
        let client = self.client();
        client
            .all(
                client.url(["app", "installations"]),
                |page: Vec<Installation>| page,
            )
            .await
    }

    /// The attempts to deliver a webhook that may call for work, newest first, back to about this
    /// time. An App whose webhooks are off has no log.
    pub async fn deliveries(self: &Arc<Self>, since: Time) -> Result<Vec<HookDelivery>> {
        let client = self.client();
        let (mut pages, mut found) = (
            client.pages(client.url(["app", "hook", "deliveries"])),
            Vec::new(),
        );
        for _ in 0..MAX_LOG_PAGES {
            let Some(page) = pages
                .next::<Vec<HookDelivery>>()
                .await
                .optional()?
                .flatten()
            else {
                break;
            };
            let is_last = page.iter().any(|delivery| delivery.delivered_at < since);
            found.extend(
                page.into_iter().filter(|delivery| {
                    events::may_call_for_work(&delivery.event, &delivery.action)
                }),
            );
            if is_last {
                break;
            }
        }
        Ok(found)
    }

    pub async fn redeliver(self: &Arc<Self>, delivery: &HookDelivery) -> Result<()> {
        let client = self.client();
        let url = client.url([
            "app",
            "hook",
            "deliveries",
            &delivery.id.to_string(),
            "attempts",
        ]);
        client
            .send(Call::write(Method::POST, url, serde_json::json!({})))
            .await
            .map(drop)
    }

    pub async fn send_webhook_secret(self: &Arc<Self>) -> Result<()> {
        let client = self.client();
        let body = serde_json::json!({"secret": self.credentials.webhook_secret.expose_secret()});
        client
            .send(Call::write(
                Method::PATCH,
                client.url(["app", "hook", "config"]),
                body,
            ))
            .await
            .map(drop)
    }

    pub(super) fn jwt(&self) -> Result<SecretString> {
        let jwt = self.credentials.jwt();
        jwt.map(SecretString::from).map_err(|error| {
            GitHubError::Unauthorized(format!("the private key cannot sign: {error}"))
        })
    }
}

impl Seat {
    fn allowance(&self) -> std::sync::MutexGuard<'_, Allowance> {
        self.allowance
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) async fn token(&self, app: &App) -> Result<SecretString> {
        let mut cached = self.token.lock().await;
        let now = app.transport.clock.now();
        if let Some(token) = cached
            .as_ref()
            .filter(|token| token.expires_at > Some(now + TOKEN_MARGIN))
        {
            return Ok(token.token.clone());
        }
        let path = [
            "app",
            "installations",
            &self.id.to_string(),
            "access_tokens",
        ];
        let call = Call::write(
            Method::POST,
            crate::net::join(&app.transport.base, path),
            serde_json::json!({}),
        );
        let response = app.transport.send(&call, Some(&app.jwt()?)).await?;
        if !response.status.is_success() {
            return Err(match GitHubError::of(&response, call.url.path(), now) {
                GitHubError::NotFound(_) => GitHubError::Uninstalled,
                GitHubError::Forbidden(said) if said.contains(" suspended") => {
                    GitHubError::Suspended
                }
                other => other,
            });
        }
        let mut token: Token = response.json()?;
        token.expires_at.get_or_insert(now + HOUR);
        Ok(cached.insert(token).token.clone())
    }

    pub(super) async fn forget_token(&self) {
        *self.token.lock().await = None;
    }

    /// Refuses a call that GitHub would, or that would eat into what is spared.
    pub(super) fn admit(&self, pace: Pace, now: Time) -> Result<()> {
        let Allowance { limit, held_until } = *self.allowance();
        let is_low =
            |limit: &Limit| pace == Pace::Background && limit.remaining < limit.size / SPARED_PART;
        let until = limit
            .filter(is_low)
            .map_or(held_until, |limit| held_until.max(limit.reset));
        if until > now {
            Err(GitHubError::RateLimited(until))
        } else {
            Ok(())
        }
    }

    pub(super) fn observe(&self, response: &Response) {
        if let Some(limit) = response.limit() {
            self.allowance().limit = Some(limit);
        }
    }

    pub(super) fn hold(&self, until: Time) {
        self.allowance().held_until = until;
    }
}
