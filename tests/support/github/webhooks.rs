//! Sending webhooks, and the App's log of attempts. GitHub never retries a delivery by itself.

use std::collections::HashMap;
use std::time::Duration;

use aws_lc_rs::hmac;
use serde_json::{Value, json};

use super::{GitHub, WEBHOOK_SECRET, World, iso};

const LOG_SECONDS: i64 = 3 * 86_400;

#[derive(Clone)]
pub struct Webhook {
    pub guid: String,
    pub event: String,
    pub body: bytes::Bytes,
}

pub struct Attempt {
    pub webhook: Webhook,
    pub at: i64,
    /// The HTTP status, or 0 if there was no response.
    pub status: u16,
}

pub fn sign(body: &[u8]) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, WEBHOOK_SECRET.as_bytes());
    format!("sha256={}", hex::encode(hmac::sign(&key, body)))
}

impl Webhook {
    pub fn new(event: &str, body: impl ToString) -> Self {
        Self {
            guid: uuid::Uuid::new_v4().to_string(),
            event: event.to_owned(),
            body: body.to_string().into(),
        }
    }

    pub fn request(&self, client: &reqwest::Client, origin: &str) -> reqwest::RequestBuilder {
        (client
            .post(format!("{origin}/webhooks/github"))
            .body(self.body.clone()))
        .header("x-github-event", &self.event)
        .header("x-github-delivery", &self.guid)
        .header("x-hub-signature-256", sign(&self.body))
        .header("content-type", "application/json")
    }

    /// Returns the status, or 0 if there is no response within GitHub's ten seconds.
    pub async fn send(&self, client: &reqwest::Client, origin: &str) -> u16 {
        let sent = self
            .request(client, origin)
            .timeout(Duration::from_secs(10))
            .send()
            .await;
        sent.map_or(0, |response| response.status().as_u16())
    }
}

impl World {
    /// Queues an event about a repository, if the App is installed on its owner.
    pub fn emit(&mut self, full_name: &str, event: &str, mut body: Value) {
        let repo = &self.repos[self.find(full_name).unwrap()];
        if let Some(installation) = self
            .find_installation(repo.owner)
            .filter(|installation| !installation.is_suspended)
        {
            body["installation"] = json!({"id": installation.id});
            body["repository"] = self.show_repo(repo);
            self.outbox.push_back(Webhook::new(event, body));
        }
    }

    pub fn emit_installation_event(&mut self, org: &str, event: &str, mut body: Value) {
        let installation = self.installation(org).clone();
        body["installation"] = self.show_installation(&installation);
        self.outbox.push_back(Webhook::new(event, body));
    }

    /// Records a delivery attempt in the App's log.
    pub fn log(&mut self, webhook: Webhook, status: u16) {
        self.attempts.push(Attempt {
            webhook,
            status,
            at: self.now(),
        });
    }

    pub(super) fn delivery_log(&self) -> Vec<Value> {
        let recent = self
            .attempts
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, attempt)| attempt.at + LOG_SECONDS > self.now());
        let newest_first = self.attempts.iter().enumerate().rev();
        let first_attempts: HashMap<&str, usize> = newest_first
            .map(|(id, attempt)| (&*attempt.webhook.guid, id))
            .collect();
        let show = |(id, attempt): (usize, &Attempt)| {
            let body: Value = serde_json::from_slice(&attempt.webhook.body).unwrap_or_default();
            let status = match attempt.status {
                0 => "failed to connect to host".to_owned(),
                200..300 => "OK".to_owned(),
                other => format!("Invalid HTTP Response: {other}"),
            };
            let is_redelivery = first_attempts[&*attempt.webhook.guid] != id;
            json!({
                "id": id, "guid": attempt.webhook.guid, "delivered_at": iso(attempt.at), "status_code": attempt.status,
                "event": attempt.webhook.event, "action": body["action"], "status": status, "redelivery": is_redelivery,
                "duration": 0.01, "installation_id": body["installation"]["id"], "repository_id": body["repository"]["id"],
            })
        };
        recent.map(show).collect()
    }
}

impl GitHub {
    pub fn take_webhooks(&self) -> Vec<Webhook> {
        self.world().outbox.drain(..).collect()
    }

    /// Sends the queued webhooks, and returns each status.
    pub async fn deliver(&self, client: &reqwest::Client, origin: &str) -> Vec<u16> {
        let mut statuses = Vec::new();
        for webhook in self.take_webhooks() {
            let status = webhook.send(client, origin).await;
            self.world().log(webhook, status);
            statuses.push(status);
        }
        statuses
    }

    /// Logs the queued webhooks as failed, as during an outage.
    pub fn lose_webhooks(&self) {
        self.answer_webhooks_elsewhere(0);
    }

    /// Logs the queued webhooks as sent to some other server, which responded with this status.
    pub fn answer_webhooks_elsewhere(&self, status: u16) {
        for webhook in self.take_webhooks() {
            self.world().log(webhook, status);
        }
    }
}
