//! `POST /webhooks/github`. No body is read without a well-formed signature header, nothing is
//! parsed before the signature is verified, and nothing is acknowledged before it is committed.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::to_bytes;
use axum::extract::{Request, State};
use http::StatusCode;

use super::server::{BodyError, MAX_BODY_BYTES};
use crate::app::Context;
use crate::app::deliveries::delivery_for;
use crate::github::{events, verify_signature};
use crate::store::{Inbox, Receipt};
use crate::text;
use crate::{crypto, net};

const MAX_GUID_BYTES: usize = 200;
/// GitHub treats a delivery as failed if the response takes 10 seconds.
const STORE_TIMEOUT: Duration = Duration::from_secs(8);

pub struct Receiver {
    context: Arc<Context>,
    inbox: Inbox,
}

impl Receiver {
    pub fn new(context: Arc<Context>) -> Arc<Self> {
        Arc::new(Self {
            inbox: Inbox::start(context.store.clone()),
            context,
        })
    }
}

enum Rejection {
    NoSecret,
    InvalidSignature,
    Body(BodyError),
    InvalidPayload(String),
    NotStored(String),
}

pub async fn receive(
    State(receiver): State<Arc<Receiver>>,
    request: Request,
) -> (StatusCode, Cow<'static, str>) {
    let started = Instant::now();
    let (outcome, status, text): (_, _, Cow<'static, str>) = match receiver.accept(request).await {
        Ok(Some(Receipt::New)) => ("stored", StatusCode::ACCEPTED, "stored\n".into()),
        Ok(Some(Receipt::Repeated)) => {
            ("repeated", StatusCode::ACCEPTED, "already stored\n".into())
        }
        Ok(None) => ("ignored", StatusCode::ACCEPTED, "ignored\n".into()),
        Err(Rejection::NoSecret) => {
            let text = "this server has no webhook secret yet; open /setup, or set TONNAGE_GITHUB_WEBHOOK_SECRET\n";
            ("unauthorized", StatusCode::UNAUTHORIZED, text.into())
        }
        Err(Rejection::InvalidSignature) => {
            let text = "X-Hub-Signature-256 is missing or invalid; configure the same webhook secret in the App and on this server\n";
            ("unauthorized", StatusCode::UNAUTHORIZED, text.into())
        }
        Err(Rejection::Body(error)) => {
            let outcome = match error {
                BodyError::TooLarge => "too_large",
                BodyError::TimedOut | BodyError::Incomplete => "unreadable",
                BodyError::OverBudget => "unavailable",
            };
            (outcome, error.status(), format!("{error}\n").into())
        }
        Err(Rejection::InvalidPayload(reason)) => (
            "unreadable",
            StatusCode::BAD_REQUEST,
            format!("invalid delivery: {reason}\n").into(),
        ),
        Err(Rejection::NotStored(reason)) => {
            tracing::error!("failed to store a delivery: {reason}");
            (
                "unavailable",
                StatusCode::SERVICE_UNAVAILABLE,
                "the delivery was not stored; send it again\n".into(),
            )
        }
    };
    let metrics = &receiver.context.metrics;
    metrics
        .deliveries
        .get_or_create(&[("outcome", outcome)])
        .inc();
    metrics
        .delivery_seconds
        .observe(started.elapsed().as_secs_f64());
    (status, text)
}

impl Receiver {
    /// Verifies and stores a delivery. Returns `None` for an event that needs no work.
    async fn accept(&self, request: Request) -> Result<Option<Receipt>, Rejection> {
        let (head, body) = request.into_parts();
        let header = |name| net::header(&head.headers, name).filter(|value| !value.is_empty());
        let app = self
            .context
            .app()
            .await
            .map_err(|error| Rejection::NotStored(error.to_string()))?;
        let secret = &app
            .as_ref()
            .ok_or(Rejection::NoSecret)?
            .credentials
            .webhook_secret;
        let signature = header("x-hub-signature-256")
            .filter(|signature| is_well_formed_signature(signature))
            .ok_or(Rejection::InvalidSignature)?;
        let body = to_bytes(body, MAX_BODY_BYTES)
            .await
            .map_err(|error| Rejection::Body(BodyError::from_read_error(&error)))?;
        if !verify_signature(secret, signature, &body) {
            return Err(Rejection::InvalidSignature);
        }
        let event_name = header("x-github-event")
            .ok_or_else(|| Rejection::InvalidPayload("missing X-GitHub-Event header".to_owned()))?;
        let guid = header("x-github-delivery").map_or_else(
            || crypto::sha256_hex(&body),
            |guid| text::truncate(guid, MAX_GUID_BYTES).to_owned(),
        );
        let payload = json_payload(header("content-type"), &body);
        let event = events::parse(event_name, &payload).map_err(Rejection::InvalidPayload)?;
        // The body's memory returns to the shared budget before the wait for the database.
        drop(payload);
        drop(body);
        let Some(delivery) = event
            .and_then(|event| delivery_for(guid.clone(), event, &self.context.config.allowed_orgs))
        else {
            return Ok(None);
        };
        let stored = tokio::time::timeout(STORE_TIMEOUT, self.inbox.accept(delivery)).await;
        let receipt = stored.unwrap_or_else(|_| Err("the database timed out".to_owned()));
        let receipt =
            receipt.map_err(|reason| Rejection::NotStored(format!("{guid}: {reason}")))?;
        tracing::debug!(delivery = guid, event = event_name, "stored");
        self.context.wake.notify_one();
        Ok(Some(receipt))
    }
}

/// True for `sha256=` followed by 64 hexadecimal digits.
fn is_well_formed_signature(signature: &str) -> bool {
    signature.strip_prefix("sha256=").is_some_and(|digits| {
        digits.len() == 64 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}

/// Returns the JSON in a body. GitHub can be configured to send it as the form field `payload`.
fn json_payload<'a>(content_type: Option<&str>, body: &'a [u8]) -> Cow<'a, [u8]> {
    let is_form = content_type.is_some_and(|content_type| {
        content_type
            .to_ascii_lowercase()
            .starts_with("application/x-www-form-urlencoded")
    });
    if is_form
        && !body.starts_with(b"{")
        && let Some((_, json)) = form_urlencoded::parse(body).find(|(key, _)| key == "payload")
    {
        return Cow::Owned(json.into_owned().into_bytes());
    }
    Cow::Borrowed(body)
}
