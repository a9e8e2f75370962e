//! A circuit breaker for each organization's model.
//!
//! After a key or credit error, background jobs wait without calling the model for a minute. So a
//! backfill of thousands of changes does not discover the same error thousands of times.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::clock::{MINUTE, Time};
use crate::model::OrgId;

#[derive(Default)]
pub struct ModelBreaker(Mutex<HashMap<OrgId, OpenState>>);

struct OpenState {
    opened_at: Time,
    cause: String,
}

impl ModelBreaker {
    pub fn open(&self, org: OrgId, opened_at: Time, cause: &str) {
        let cause = cause.to_owned();
        self.0.lock().insert(org, OpenState { opened_at, cause });
    }

    pub fn close(&self, org: OrgId) {
        self.0.lock().remove(&org);
    }

    /// Returns the error that opened the breaker, or `None` if calls are allowed.
    pub fn open_cause(&self, org: OrgId, now: Time) -> Option<String> {
        let breakers = self.0.lock();
        let state = breakers.get(&org)?;
        // A time in the future means that the clock was corrected.
        let is_open = (state.opened_at..state.opened_at + MINUTE).contains(&now);
        is_open.then(|| state.cause.clone())
    }
}
