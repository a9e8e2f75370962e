//! Keeps the calls of one installation, or of the App itself, within GitHub's rate limits.
//!
//! - **The primary limit** counts calls per hour, and every response reports what is left.
//!   Background calls stop when a quarter is left.
//! - **The secondary limits** cannot be queried. The one that a backfill would reach allows 90 s of
//!   response time per minute. Background calls are therefore made one at a time: they cannot use
//!   more than 60 s per minute, however slow GitHub is, which leaves 30 s for live calls.
//! - **After a secondary limit** all calls pause for as long as GitHub asks. The pause doubles each
//!   time the limit is hit again with no success in between. For background calls it doubles even
//!   if there were successes, until ten minutes pass without a limit: when other processes use the
//!   same installation, background work must slow down first.
//! - **Other resources**, such as search, have limits of their own. Their headers do not update
//!   the primary limit, and exhausting one pauses no other call.
//!
//! The state is in memory, so each process has its own.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::transport::Response;
use super::{ErrorCode, GitHubError, Priority, Result};
use crate::clock::{Clock, HOUR, MINUTE, Time};
use crate::net;

/// Background calls stop when less than the hourly limit divided by this is left.
const RESERVE_DIVISOR: i64 = 4;
/// GitHub asks for at least this pause when a secondary limit has no `Retry-After`.
const DEFAULT_PAUSE: Duration = MINUTE;
const MAX_DOUBLINGS: u32 = 4;
const BACKOFF_RESETS_AFTER: Duration = MINUTE.saturating_mul(10);
/// The primary limit resets within an hour. A later time means that the clocks differ.
const MAX_RESET_WAIT: Duration = HOUR.saturating_add(MINUTE);
const SECOND: Duration = Duration::from_secs(1);

pub(super) struct RateLimiter {
    clock: Clock,
    state: Mutex<State>,
    /// Held for the duration of each background call.
    background: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct State {
    /// The clock's last reading, to detect that it was set back.
    now: Time,
    quota: Option<Quota>,
    live: Backoff,
    background: Backoff,
}

/// The primary limit, as of the last response.
#[derive(Clone, Copy)]
struct Quota {
    limit: i64,
    remaining: i64,
    resets_at: Time,
}

#[derive(Default)]
struct Backoff {
    paused_until: Time,
    /// How many times the next secondary-limit pause is doubled.
    doublings: u32,
}

/// A response that refuses a call because of a rate limit.
#[derive(Clone, Copy)]
enum Throttle {
    Primary { resets_at: Time },
    Secondary { pause: Duration },
}

impl Quota {
    /// Returns `None` if the rate limit headers are missing. Enterprise Server sends them only if
    /// rate limits are turned on.
    fn from_response(response: &Response, now: Time) -> Option<Self> {
        let number = |name| net::header(&response.headers, name)?.parse().ok();
        let resets_at = Time::from_seconds(number("x-ratelimit-reset")?);
        Some(Self {
            limit: number("x-ratelimit-limit").unwrap_or(0),
            remaining: number("x-ratelimit-remaining")?,
            resets_at: resets_at.min(now + MAX_RESET_WAIT),
        })
    }
}

impl Throttle {
    fn from_response(response: &Response, error: &GitHubError, now: Time) -> Option<Self> {
        if !matches!(response.status.as_u16(), 403 | 429) {
            return None;
        }
        if let Some(pause) = net::retry_after(&response.headers, now) {
            let pause = pause.max(SECOND);
            return Some(Self::Secondary { pause });
        }
        match Quota::from_response(response, now) {
            Some(quota) if quota.remaining == 0 => Some(Self::Primary {
                resets_at: quota.resets_at.max(now) + SECOND,
            }),
            _ if error.code() == Some(ErrorCode::SecondaryRateLimit) => Some(Self::Secondary {
                pause: DEFAULT_PAUSE,
            }),
            _ => None,
        }
    }
}

impl Backoff {
    fn pause(&mut self, throttle: Throttle, now: Time) {
        let until = match throttle {
            Throttle::Primary { resets_at } => resets_at,
            // Calls that were already in flight report the same limit, which counts once.
            Throttle::Secondary { pause } if self.paused_until > now => now + pause,
            Throttle::Secondary { pause } => {
                if now.since(self.paused_until) > BACKOFF_RESETS_AFTER {
                    self.doublings = 0;
                }
                let doubled = (pause * (1 << self.doublings)).min(HOUR);
                self.doublings = (self.doublings + 1).min(MAX_DOUBLINGS);
                now + doubled.max(pause)
            }
        };
        self.paused_until = self.paused_until.max(until);
    }
}

impl State {
    /// If the clock was set back, moves every deadline back with it, so that no pause gets longer.
    fn set_time(&mut self, now: Time) {
        let step_back = self.now.since(now);
        self.now = now;
        for backoff in [&mut self.live, &mut self.background] {
            backoff.paused_until = backoff.paused_until - step_back;
        }
        if let Some(quota) = &mut self.quota {
            quota.resets_at = quota.resets_at.min(now + MAX_RESET_WAIT);
        }
    }

    /// Returns the time at which calls of this priority may resume. It is in the past if they are
    /// allowed now.
    fn paused_until(&self, priority: Priority) -> Time {
        match (priority, self.quota) {
            (Priority::Live, _) => self.live.paused_until,
            (Priority::Background, Some(quota))
                if quota.remaining < quota.limit / RESERVE_DIVISOR =>
            {
                self.background.paused_until.max(quota.resets_at)
            }
            (Priority::Background, _) => self.background.paused_until,
        }
    }

    fn record(&mut self, response: &Response, path: &str, priority: Priority) -> Result<()> {
        let is_core = net::header(&response.headers, "x-ratelimit-resource")
            .is_none_or(|resource| resource == "core");
        if is_core {
            self.quota = Quota::from_response(response, self.now).or(self.quota);
        }
        if response.status.is_success() {
            if self.live.paused_until <= self.now {
                self.live.doublings = 0;
            }
            return Ok(());
        }
        let error = GitHubError::from_response(response, path);
        let throttle = Throttle::from_response(response, &error, self.now).ok_or(error)?;
        if let Throttle::Primary { resets_at } = throttle
            && !is_core
        {
            return Err(GitHubError::RateLimited(resets_at));
        }
        self.live.pause(throttle, self.now);
        self.background.pause(throttle, self.now);
        Err(GitHubError::RateLimited(self.paused_until(priority)))
    }
}

impl RateLimiter {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            state: Mutex::default(),
            background: tokio::sync::Mutex::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.set_time(self.clock.now());
        state
    }

    /// Fails if calls are paused. A background call first waits for its turn, and must keep the
    /// returned guard until it has its response.
    pub async fn acquire(
        &self,
        priority: Priority,
    ) -> Result<Option<tokio::sync::MutexGuard<'_, ()>>> {
        let guard = match priority {
            Priority::Live => None,
            Priority::Background => Some(self.background.lock().await),
        };
        let state = self.state();
        match state.paused_until(priority) {
            until if until > state.now => Err(GitHubError::RateLimited(until)),
            _ => Ok(guard),
        }
    }

    /// Updates the limits from a response, and returns its error unless it is a success.
    pub fn record(&self, response: &Response, path: &str, priority: Priority) -> Result<()> {
        self.state().record(response, path, priority)
    }

    /// The calls left in the current hour, if known.
    pub fn remaining(&self) -> Option<i64> {
        let state = self.state();
        let current = state.quota.filter(|quota| quota.resets_at > state.now);
        current.map(|quota| quota.remaining)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::DAY;

    const START: Time = Time(1_800_000_000_000);

    fn initial_state() -> State {
        State {
            now: START,
            ..State::default()
        }
    }

    fn response(status: u16, headers: &[(&'static str, i64)]) -> Response {
        let header = |&(name, value): &(&'static str, i64)| {
            (
                http::HeaderName::from_static(name),
                http::HeaderValue::from(value),
            )
        };
        Response {
            status: status.try_into().unwrap(),
            headers: headers.iter().map(header).collect(),
            body: Vec::new(),
        }
    }

    fn receive(state: &mut State, status: u16, headers: &[(&'static str, i64)]) {
        let outcome = state.record(&response(status, headers), "/", Priority::Live);
        assert_eq!(outcome.is_ok(), status == 200, "{outcome:?}");
    }

    fn pause_seconds(state: &State, priority: Priority) -> u64 {
        state.paused_until(priority).since(state.now).as_secs()
    }

    fn advance_past_pause(state: &mut State, priority: Priority) {
        state.set_time(state.paused_until(priority));
    }

    #[test]
    fn the_pause_doubles_up_to_sixteen_times_its_length() {
        let mut state = initial_state();
        let pauses = [(); 6].map(|()| {
            receive(&mut state, 429, &[]);
            let seconds = pause_seconds(&state, Priority::Live);
            advance_past_pause(&mut state, Priority::Live);
            seconds
        });
        assert_eq!(pauses, [60, 120, 240, 480, 960, 960]);
    }

    #[test]
    fn concurrent_calls_that_hit_one_limit_count_once() {
        let mut state = initial_state();
        for _ in 0..7 {
            receive(&mut state, 403, &[("retry-after", 30)]);
        }
        assert_eq!(pause_seconds(&state, Priority::Live), 30);
    }

    #[test]
    fn a_success_resets_the_backoff_only_for_live_calls() {
        let mut state = initial_state();
        receive(&mut state, 429, &[]);
        advance_past_pause(&mut state, Priority::Background);
        receive(&mut state, 200, &[]);
        receive(&mut state, 429, &[]);
        assert_eq!(pause_seconds(&state, Priority::Live), 60);
        assert_eq!(pause_seconds(&state, Priority::Background), 120);
    }

    #[test]
    fn the_background_backoff_resets_after_ten_minutes_without_a_limit() {
        let mut state = initial_state();
        receive(&mut state, 429, &[]);
        state.set_time(START + 12 * MINUTE);
        receive(&mut state, 429, &[]);
        assert_eq!(pause_seconds(&state, Priority::Background), 60);
    }

    #[test]
    fn an_exhausted_search_limit_pauses_no_other_call() {
        let mut state = initial_state();
        let mut response = response(
            403,
            &[
                ("x-ratelimit-limit", 30),
                ("x-ratelimit-remaining", 0),
                ("x-ratelimit-reset", (START + MINUTE).0 / 1_000),
            ],
        );
        response
            .headers
            .insert("x-ratelimit-resource", "search".parse().unwrap());
        let outcome = state.record(&response, "/search/issues", Priority::Live);
        assert!(
            matches!(outcome, Err(GitHubError::RateLimited(_))),
            "{outcome:?}"
        );
        assert_eq!(pause_seconds(&state, Priority::Live), 0);
        assert_eq!(pause_seconds(&state, Priority::Background), 0);
    }

    #[test]
    fn setting_the_clock_back_does_not_extend_a_pause() {
        let mut state = initial_state();
        receive(&mut state, 429, &[]);
        state.set_time(START - DAY);
        assert_eq!(pause_seconds(&state, Priority::Live), 60);
        assert_eq!(pause_seconds(&state, Priority::Background), 60);
    }

    #[test]
    fn a_reset_time_a_day_away_pauses_background_calls_for_about_an_hour() {
        let mut state = initial_state();
        let headers = [
            ("x-ratelimit-limit", 5_000),
            ("x-ratelimit-remaining", 100),
            ("x-ratelimit-reset", (START + DAY).0 / 1_000),
        ];
        receive(&mut state, 200, &headers);
        assert_eq!(pause_seconds(&state, Priority::Background), 3_660);
    }
}
