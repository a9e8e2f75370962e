//! Calls made as the App, and each installation's cached token and rate limiter.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use http::Method;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::client::{Auth, Client, Priority};
use super::payloads::{self, HookConfig, HookDelivery, convert_all};
use super::rate_limit::RateLimiter;
use super::transport::Request;
use super::{Credentials, ErrorCode, GitHubError, Optional, Result, Transport, events};
use crate::clock::{HOUR, Time};
use crate::model::{DeliveryAttempt, DeliveryId, DeliveryKind, Installation, InstallationId};

/// A token is replaced this long before it expires, so that it stays valid during a job.
const TOKEN_MARGIN: Duration = Duration::from_secs(300);
/// Older entries in the delivery log are not read. The hourly sweep covers them.
const MAX_LOG_PAGES: usize = 500;

pub struct App {
    pub credentials: Credentials,
    transport: Arc<Transport>,
    installations: Mutex<HashMap<InstallationId, Arc<InstallationState>>>,
    /// Limits the calls that are authenticated as the App, not as an installation.
    pub(super) limiter: RateLimiter,
}

/// The App's registration on GitHub.
pub struct AppInfo {
    pub name: String,
    pub url: Option<String>,
    /// The requested level of each permission.
    pub permissions: BTreeMap<String, String>,
    /// The webhook events that the App is subscribed to.
    pub events: Vec<String>,
}

/// The state that all clients of one installation share.
pub(super) struct InstallationState {
    id: InstallationId,
    /// Held while a token is created, so that jobs that start together share one.
    token: tokio::sync::Mutex<Option<Token>>,
    pub(super) limiter: RateLimiter,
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
            limiter: RateLimiter::new(transport.clock.clone()),
            transport,
            installations: Mutex::default(),
        })
    }

    fn client(self: &Arc<Self>) -> Client {
        Client::with_auth(self.transport.clone(), Auth::App(self.clone()))
    }

    /// Returns a client that authenticates as the installation.
    pub fn installation(self: &Arc<Self>, id: InstallationId, priority: Priority) -> Client {
        let mut installations = self
            .installations
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let installation = installations.entry(id).or_insert_with(|| {
            Arc::new(InstallationState {
                id,
                token: tokio::sync::Mutex::default(),
                limiter: RateLimiter::new(self.transport.clock.clone()),
            })
        });
        Client::with_auth(
            self.transport.clone(),
            Auth::Installation(self.clone(), installation.clone(), priority),
        )
    }

    /// The lowest remaining hourly rate limit of any installation.
    pub fn min_remaining_calls(&self) -> Option<i64> {
        let installations = self
            .installations
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        installations
            .values()
            .filter_map(|installation| installation.limiter.remaining())
            .min()
    }

    pub async fn info(self: &Arc<Self>) -> Result<AppInfo> {
        let client = self.client();
        let app: payloads::App = client.get(client.url(["app"])).await?;
        Ok(AppInfo {
            name: app.name,
            url: app.html_url,
            permissions: app.permissions,
            events: app.events,
        })
    }

    pub async fn installations(self: &Arc<Self>) -> Result<Vec<Installation>> {
        let client = self.client();
        client
            .get_all(
                client.url(["app", "installations"]),
                convert_all::<payloads::Installation, _>,
            )
            .await
    }

    /// Returns the delivery attempts for events that the server does not ignore, newest first, back
    /// to at least `since`. The list is empty if the App's webhooks are off.
    pub async fn deliveries(self: &Arc<Self>, since: Time) -> Result<Vec<DeliveryAttempt>> {
        let mut attempts = self.read_delivery_log(since, MAX_LOG_PAGES).await?;
        attempts.retain(|attempt| {
            matches!(
                attempt.kind,
                DeliveryKind::MaybeStored | DeliveryKind::AlwaysStored
            )
        });
        Ok(attempts)
    }

    /// The last 100 delivery attempts for any event, newest first.
    pub async fn latest_deliveries(self: &Arc<Self>) -> Result<Vec<DeliveryAttempt>> {
        self.read_delivery_log(Time::default(), 1).await
    }

    async fn read_delivery_log(
        self: &Arc<Self>,
        since: Time,
        max_pages: usize,
    ) -> Result<Vec<DeliveryAttempt>> {
        let client = self.client();
        let mut pages = client.pages(client.url(["app", "hook", "deliveries"]));
        let mut attempts = Vec::new();
        for _ in 0..max_pages {
            let page = pages.next::<Vec<HookDelivery>>().await.optional()?;
            let Some(page) = page.flatten() else { break };
            let is_last = page.iter().any(|delivery| delivery.delivered_at < since);
            attempts.extend(page.into_iter().map(delivery_attempt));
            if is_last {
                break;
            }
        }
        Ok(attempts)
    }

    /// Returns `None` if the App's webhooks are off.
    pub async fn webhook_url(self: &Arc<Self>) -> Result<Option<String>> {
        let client = self.client();
        let config = client
            .get::<HookConfig>(client.url(["app", "hook", "config"]))
            .await;
        Ok(config.optional()?.map(|config| config.url))
    }

    pub async fn redeliver(self: &Arc<Self>, delivery: DeliveryId) -> Result<()> {
        let client = self.client();
        let url = client.url([
            "app",
            "hook",
            "deliveries",
            &delivery.to_string(),
            "attempts",
        ]);
        client.send(Request::post(url)).await.map(drop)
    }

    /// Sets the App's webhook secret on GitHub to the one that this server uses.
    pub async fn send_webhook_secret(self: &Arc<Self>) -> Result<()> {
        let client = self.client();
        let body = serde_json::json!({"secret": self.credentials.webhook_secret.expose_secret()});
        client
            .send(Request::with_body(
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
            GitHubError::Unauthorized(
                format!("failed to sign with the private key: {error}").into(),
            )
        })
    }
}

fn delivery_attempt(delivery: HookDelivery) -> DeliveryAttempt {
    // GitHub logs 0 if there was no response.
    let status_code = delivery.status_code.filter(|code| *code > 0);
    DeliveryAttempt {
        id: delivery.id,
        guid: delivery.guid,
        kind: events::delivery_kind(&delivery.event, &delivery.action),
        delivered_at: delivery.delivered_at,
        status_code: status_code.and_then(|code| code.try_into().ok()),
        status: delivery.status,
    }
}

impl InstallationState {
    pub(super) async fn token(&self, app: &App, priority: Priority) -> Result<SecretString> {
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
        let request = Request::with_body(
            Method::POST,
            crate::net::join(&app.transport.base, path),
            serde_json::json!({}),
        );
        let response = app.transport.send(&request, Some(&app.jwt()?)).await?;
        match self.limiter.record(&response, request.url.path(), priority) {
            Err(GitHubError::NotFound(_)) => return Err(GitHubError::Uninstalled),
            Err(error) if error.code() == Some(ErrorCode::InstallationSuspended) => {
                return Err(GitHubError::Suspended);
            }
            other => other?,
        }
        let mut token: Token = response.json()?;
        token.expires_at.get_or_insert(now + HOUR);
        Ok(cached.insert(token).token.clone())
    }

    pub(super) async fn forget_token(&self) {
        *self.token.lock().await = None;
    }
}
