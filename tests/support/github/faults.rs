//! Fault injection, planned or random.

use std::time::Duration;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use super::server::ApiError;

#[derive(Debug, Clone, Copy)]
pub enum Fault {
    Status(u16),
    /// The call takes effect, but the response is a 502.
    LostResponse,
    /// The call takes effect, but the response is truncated JSON.
    TruncatedBody,
    Hang,
    /// A secondary rate limit, with this `Retry-After` in seconds.
    RetryAfter(u64),
    /// A secondary rate limit without `Retry-After`.
    SecondaryLimit,
    /// The hourly limit is used up, and resets in this many seconds.
    Exhausted(i64),
}

#[derive(Default)]
pub struct Faults {
    planned: Vec<(String, Fault)>,
    /// Injects a random fault into this fraction of calls.
    pub chaos: Option<(fastrand::Rng, f64)>,
}

impl Faults {
    /// Injects the fault into the next calls whose method and path contain all of these words.
    pub fn plan(&mut self, words: &str, times: usize, fault: Fault) {
        self.planned.extend(vec![(words.to_owned(), fault); times]);
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub(super) fn next(&mut self, call: &str) -> Option<Fault> {
        let matches =
            |(words, _): &(String, Fault)| words.split(' ').all(|word| call.contains(word));
        if let Some(at) = self.planned.iter().position(matches) {
            return Some(self.planned.remove(at).1);
        }
        let (rng, share) = self.chaos.as_mut()?;
        let kinds = [
            Fault::Status(500),
            Fault::Status(503),
            Fault::LostResponse,
            Fault::LostResponse,
            Fault::TruncatedBody,
            Fault::Hang,
        ];
        let limits = [Fault::RetryAfter(1), Fault::Exhausted(1)];
        // A rate limit pauses a whole installation, so it is chosen less often.
        let drawn = if rng.u8(..30) == 0 {
            rng.choice(limits)
        } else {
            rng.choice(kinds)
        };
        drawn.filter(|_| rng.f64() < *share)
    }
}

impl Fault {
    pub(super) async fn inject(
        self,
        now: i64,
        response: impl Future<Output = Response>,
    ) -> Response {
        let error = |status, message: &str| ApiError(status, message.to_owned()).into_response();
        match self {
            Self::Status(status) => error(status, "Injected fault"),
            Self::LostResponse => {
                response.await;
                (StatusCode::BAD_GATEWAY, "<html>Bad gateway</html>").into_response()
            }
            Self::TruncatedBody => (response.await.status(), "{\"id\": 12").into_response(),
            Self::Hang => {
                tokio::time::sleep(Duration::from_secs(3_600)).await;
                error(504, "Timed out")
            }
            Self::RetryAfter(seconds) => {
                let error_response = error(403, "You have exceeded a secondary rate limit");
                ([("retry-after", seconds.to_string())], error_response).into_response()
            }
            Self::SecondaryLimit => error(403, "You have exceeded a secondary rate limit"),
            Self::Exhausted(seconds) => {
                let headers = [
                    ("x-ratelimit-remaining", "0".to_owned()),
                    ("x-ratelimit-reset", (now + seconds).to_string()),
                ];
                (headers, error(403, "API rate limit exceeded")).into_response()
            }
        }
    }
}
