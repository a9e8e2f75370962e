//! Checks that GitHub's webhooks reach this server, and that the App's URLs match its address.
//!
//! `doctor` runs the check directly. The recovery job runs it periodically, logs any problem, and
//! stores it for the pages, which another process may serve.
//!
//! A webhook URL that differs from ours is not always wrong: a relay or a tunnel forwards to us. It
//! is accepted once a delivery has arrived through it while the server had its current public URL.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use url::Url;

use super::{Context, SyncError};
use crate::clock::Time;
use crate::crypto::sha256_hex;
use crate::github::App;
use crate::model::{DeliveryAttempt, DeliveryKind};
use crate::store::{ServerStateKey, StoreError};
use crate::text;

const WEBHOOK_PATH: &str = "/webhooks/github";
/// This many failures in a row are a problem even if earlier deliveries succeeded.
const FAILURE_THRESHOLD: usize = 3;
const MAX_STATUS_BYTES: usize = 200;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredHealth {
    public_url: String,
    /// When a check first saw this public URL.
    public_url_since: Time,
    /// A hash of a webhook URL that differs from this server's, but is known to forward to it.
    forwarder: Option<String>,
    problem: Option<String>,
}

pub struct WebhookHealth {
    /// Where GitHub sends webhooks, safe to display. `None` if they are off.
    pub destination: Option<String>,
    /// The number of recent deliveries that succeeded.
    pub successes: usize,
    stored: StoredHealth,
}

impl WebhookHealth {
    /// Why webhooks do not arrive, and how to fix it.
    pub fn problem(&self) -> Option<&str> {
        self.stored.problem.as_deref()
    }
}

impl Context {
    pub async fn check_webhook_health(&self, app: &Arc<App>) -> Result<WebhookHealth, SyncError> {
        let mut stored = self.stored_webhook_health().await?;
        stored.problem = None;
        let Some(webhook_url) = app.webhook_url().await? else {
            return Ok(WebhookHealth {
                destination: None,
                successes: 0,
                stored,
            });
        };
        let mut deliveries = app.latest_deliveries().await?;
        // GitHub pings a new App before set-up has stored its secret, so that delivery fails.
        deliveries.retain(|delivery| delivery.kind != DeliveryKind::Ping);

        let destination = redact_url(&webhook_url);
        let hash = Some(sha256_hex(&webhook_url));
        let mut problems = Vec::new();
        if self.is_other_url(&webhook_url) && stored.forwarder != hash {
            if self
                .last_delivery_arrived(&deliveries, stored.public_url_since)
                .await?
            {
                stored.forwarder = hash;
            } else {
                problems.push(format!(
                    "GitHub sends webhooks to {destination}, but this server is at {}. {} \
                     If that address forwards to this server, the next delivery clears this warning.",
                    stored.public_url,
                    self.public_url_advice()
                ));
            }
        }
        problems.extend(describe_failures(&deliveries, &destination));
        stored.problem = (!problems.is_empty()).then(|| problems.join(" "));
        Ok(WebhookHealth {
            destination: Some(destination),
            successes: deliveries
                .iter()
                .filter(|attempt| attempt.succeeded())
                .count(),
            stored,
        })
    }

    pub async fn record_webhook_health(&self, app: &Arc<App>) -> Result<(), SyncError> {
        let health = self.check_webhook_health(app).await?;
        if let Some(problem) = health.problem() {
            tracing::error!("{problem}");
        }
        let key = ServerStateKey::WebhookHealth;
        Ok(self.store.set_server_state(key, &health.stored).await?)
    }

    /// Accepts the webhook URL that the operator has just chosen at set-up, which may be a relay.
    pub async fn record_expected_webhook_url(&self, app: &Arc<App>) -> Result<(), SyncError> {
        let stored = StoredHealth {
            forwarder: app.webhook_url().await?.map(sha256_hex),
            ..self.stored_webhook_health().await?
        };
        Ok(self
            .store
            .set_server_state(ServerStateKey::WebhookHealth, &stored)
            .await?)
    }

    /// The problem that the last periodic check found, if any.
    pub async fn last_webhook_problem(&self) -> Result<Option<String>, StoreError> {
        Ok(self.stored_webhook_health().await?.problem)
    }

    /// Loads the stored health, and resets it if the public URL has changed since the last check.
    async fn stored_webhook_health(&self) -> Result<StoredHealth, StoreError> {
        let public_url = self.config.public_url();
        let now = self.store.now();
        let stored: Option<StoredHealth> = self
            .store
            .server_state(ServerStateKey::WebhookHealth)
            .await?;
        Ok(match stored {
            Some(stored) if stored.public_url == public_url => StoredHealth {
                public_url_since: stored.public_url_since.unless_future(now).unwrap_or(now),
                ..stored
            },
            earlier => StoredHealth {
                public_url,
                public_url_since: now,
                forwarder: None,
                problem: earlier.and_then(|stored| stored.problem),
            },
        })
    }

    /// True if the webhook URL is not this server's. Without `TONNAGE_PUBLIC_URL` the server does
    /// not know its address, so no URL is wrong.
    fn is_other_url(&self, webhook_url: &str) -> bool {
        let is_ours = |url: Url| {
            url.origin().ascii_serialization() == self.config.public_url()
                && url.path() == WEBHOOK_PATH
        };
        self.vars.get("TONNAGE_PUBLIC_URL").is_some() && !Url::parse(webhook_url).is_ok_and(is_ours)
    }

    /// True if deliveries since that time reach this database, and not just any server that
    /// answers 2xx. Only events that always create a job are stored, so only those are evidence.
    async fn last_delivery_arrived(
        &self,
        newest_first: &[DeliveryAttempt],
        since: Time,
    ) -> Result<bool, StoreError> {
        let is_evidence = |attempt: &&DeliveryAttempt| attempt.kind == DeliveryKind::AlwaysStored;
        match newest_first.iter().find(is_evidence) {
            Some(last) if last.succeeded() && last.delivered_at >= since => {
                self.store.has_delivery(&last.guid).await
            }
            _ => Ok(false),
        }
    }

    pub fn public_url_advice(&self) -> String {
        let url = self.config.public_url();
        format!(
            "When TONNAGE_PUBLIC_URL changes, the App's settings on GitHub must change too: set the \
             webhook URL to {url}{WEBHOOK_PATH}, the callback URL to {url}/login/callback and the \
             setup URL to {url}/setup/installed."
        )
    }

    /// Records that GitHub has just accepted this server's callback URL. The API does not reveal an
    /// App's callback URLs, so set-up and sign-in are the only evidence.
    pub async fn record_callback_origin(&self) -> Result<(), StoreError> {
        let key = ServerStateKey::CallbackOrigin;
        self.store
            .set_server_state(key, &self.config.public_url())
            .await
    }

    /// The address at which set-up or sign-in last worked, if it is not the current one.
    pub async fn previous_callback_origin(&self) -> Result<Option<String>, StoreError> {
        let origin: Option<String> = self
            .store
            .server_state(ServerStateKey::CallbackOrigin)
            .await?;
        Ok(origin.filter(|origin| *origin != self.config.public_url()))
    }
}

/// Removes the parts of a webhook URL that may be secret. Anyone who knows the path of a relay can
/// read its payloads.
fn redact_url(webhook_url: &str) -> String {
    let Ok(url) = Url::parse(webhook_url) else {
        return "an invalid URL".to_owned();
    };
    let origin = url.origin().ascii_serialization();
    match url.path() {
        path @ ("/" | WEBHOOK_PATH) => format!("{origin}{path}"),
        _ => format!("{origin}/…"),
    }
}

fn describe_failures(newest_first: &[DeliveryAttempt], destination: &str) -> Option<String> {
    let last = newest_first.first()?;
    let failures = newest_first
        .iter()
        .take_while(|attempt| !attempt.succeeded())
        .count();
    if failures < FAILURE_THRESHOLD.min(newest_first.len()) {
        return None;
    }
    let advice = match last.status_code {
        Some(401) => {
            "The webhook secret in the App's settings must equal this server's (TONNAGE_GITHUB_WEBHOOK_SECRET, or the one from /setup)."
        }
        Some(300..=399) => {
            "GitHub does not follow redirects: use the final URL, and exempt /webhooks/github from any sign-in proxy."
        }
        Some(403 | 407) => {
            "A proxy or a firewall blocks GitHub: allow its requests to /webhooks/github."
        }
        Some(404 | 405) => "The webhook URL must lead to /webhooks/github on this server.",
        Some(413) => "Raise the proxy's limit on request bodies to 25 MB.",
        Some(500 | 503) => "The server or its proxy could not accept them: see their logs.",
        _ => {
            "Check that the server is running, that GitHub can reach this address, and that its certificate is valid."
        }
    };
    let subject = match failures {
        1 => "The last webhook delivery".to_owned(),
        _ => format!("The last {failures} webhook deliveries"),
    };
    Some(format!(
        "{subject} to {destination} failed, most recently at {} with \"{}\". {advice}",
        last.delivered_at.format_to_minute(),
        text::truncate(&last.status, MAX_STATUS_BYTES),
    ))
}
