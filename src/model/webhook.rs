//! Entries in GitHub's log of webhook deliveries.

use super::DeliveryId;
use crate::clock::Time;

/// One attempt to deliver a webhook. Attempts for the same event share a `guid`.
#[derive(Debug, Clone)]
pub struct DeliveryAttempt {
    pub id: DeliveryId,
    pub guid: String,
    pub kind: DeliveryKind,
    pub delivered_at: Time,
    /// The HTTP status that the receiver returned, if it responded.
    pub status_code: Option<u16>,
    /// GitHub's description of the outcome, such as "timed out".
    pub status: String,
}

/// What the server does with a delivery, as far as the event's name and action tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DeliveryKind {
    /// GitHub's test of a new webhook.
    Ping,
    Ignored,
    /// Stored or ignored, depending on the payload. For example, only a push to the default branch
    /// is stored.
    MaybeStored,
    AlwaysStored,
}

impl DeliveryAttempt {
    pub fn succeeded(&self) -> bool {
        matches!(self.status_code, Some(200..300))
    }
}
