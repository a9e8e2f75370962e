//! GitHub's secondary rate limits: response time for each installation, and the App's writes.

use std::collections::VecDeque;
use std::time::Duration;

use super::World;
use super::server::{ApiError, api_error};

const WINDOW_MS: i64 = 60_000;
const MAX_RESPONSE_TIME: Duration = Duration::from_secs(90);
const MAX_REDELIVERIES: usize = 80;

/// How long each API call with an installation token takes.
#[derive(Clone, Copy, Default)]
pub struct Latency {
    /// The duration that counts against the response time limit.
    pub simulated: Duration,
    /// The actual delay. A short one is enough for concurrent calls to overlap.
    pub real: Duration,
}

#[derive(Default)]
pub struct SecondaryLimits {
    pub latency: Latency,
    /// How many calls a secondary limit has refused.
    pub refusals: usize,
    /// When each redelivery was requested, in milliseconds.
    pub redeliveries: Vec<i64>,
    /// Simulated time that did not really pass. It is kept out of the shared clock, where it would
    /// expire the server's leases.
    skipped_ms: i64,
    /// The calls of the last minute, oldest first.
    calls: VecDeque<FinishedCall>,
}

struct FinishedCall {
    installation: i64,
    ended_at: i64,
    duration: Duration,
}

impl World {
    pub(super) fn simulated_now(&self) -> i64 {
        self.clock.now().0 + self.limits.skipped_ms
    }

    fn secondary_limit_error(&mut self) -> Result<(), ApiError> {
        self.limits.refusals += 1;
        api_error(
            403,
            "You have exceeded a secondary rate limit. Please wait a few minutes before you try again.",
        )
    }

    /// Calls that started together end together, so concurrent calls use more than a minute of
    /// response time per minute, and consecutive calls never do.
    pub(super) fn consume_response_time(
        &mut self,
        installation: i64,
        started_at: i64,
    ) -> Result<(), ApiError> {
        let duration = self.limits.latency.simulated;
        if duration.is_zero() {
            return Ok(());
        }
        let ended_at = (started_at + duration.as_millis() as i64).max(self.simulated_now());
        self.limits.skipped_ms += (ended_at - self.simulated_now()).max(0);
        let calls = &mut self.limits.calls;
        calls.retain(|call| call.ended_at > ended_at - WINDOW_MS);
        let recent = calls
            .iter()
            .filter(|call| call.installation == installation);
        if recent.map(|call| call.duration).sum::<Duration>() >= MAX_RESPONSE_TIME {
            return self.secondary_limit_error();
        }
        calls.push_back(FinishedCall {
            installation,
            ended_at,
            duration,
        });
        Ok(())
    }

    pub(super) fn count_redelivery(&mut self) -> Result<(), ApiError> {
        let now = self.clock.now().0;
        let newest_first = self.limits.redeliveries.iter().rev();
        if newest_first.take_while(|at| **at > now - WINDOW_MS).count() >= MAX_REDELIVERIES {
            return self.secondary_limit_error();
        }
        self.limits.redeliveries.push(now);
        Ok(())
    }
}
