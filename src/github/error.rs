//! What went wrong with a call, in the kinds that call for different next steps.

use std::time::Duration;

use super::transport::Response;
use crate::clock::{HOUR, MINUTE, Time};
use crate::net;
use crate::scoring::text;

#[derive(Debug, Clone, thiserror::Error)]
pub enum GitHubError {
    #[error("GitHub's rate limit holds calls until {}", .0.to_minute())]
    RateLimited(Time),
    #[error("GitHub could not be reached: {0}")]
    Transient(String),
    #[error("GitHub refused the credentials: {0}")]
    Unauthorized(String),
    #[error("GitHub has no {0}, or does not show it to these credentials")]
    NotFound(String),
    #[error("GitHub forbade the call: {0}")]
    Forbidden(String),
    #[error("GitHub refused the call: {0}")]
    Refused(String),
    #[error("the App's installation is suspended")]
    Suspended,
    #[error("the App is not installed there")]
    Uninstalled,
}

impl GitHubError {
    pub(super) fn of(response: &Response, path: &str, now: Time) -> Self {
        let status = response.status.as_u16();
        let body: serde_json::Value = serde_json::from_slice(&response.body).unwrap_or_default();
        let details = body["errors"]
            .get(0)
            .map(|first| format!(" {first}"))
            .unwrap_or_default();
        let said = format!("{}{details}", body["message"].as_str().unwrap_or_default());
        let said = format!("{} (HTTP {status} for {path})", text::head(&said, 300))
            .trim_start()
            .to_owned();
        let retry_after = net::retry_after(&response.headers, now).map(|wait| now + wait);
        // The clocks may differ, so a reset is neither trusted to be past nor to be far off.
        let reset = response.limit().filter(|limit| limit.remaining == 0);
        let reset = reset.map(|limit| {
            (limit.reset + Duration::from_secs(1))
                .clamp(now + Duration::from_secs(1), now + HOUR + MINUTE)
        });
        // Each phrase has a space, which a repository's name in the path cannot.
        let is_secondary = status == 429
            || said.to_lowercase().contains("rate limit")
            || said.contains("abuse detection");
        let until = retry_after
            .or(reset)
            .or(is_secondary.then_some(now + MINUTE));
        match (status, until) {
            (403 | 429, Some(until)) => Self::RateLimited(until),
            (401, _) => Self::Unauthorized(said),
            (403, _) => match net::header(&response.headers, "x-accepted-github-permissions") {
                Some(needed) => {
                    Self::Forbidden(format!("{said}; it needs the permission {needed}"))
                }
                None => Self::Forbidden(said),
            },
            (404 | 410, _) => Self::NotFound(path.to_owned()),
            (422, _) if details.contains("not_available") => Self::Transient(said),
            (408 | 500.., _) => Self::Transient(said),
            _ => Self::Refused(said),
        }
    }
}

pub trait Optional<T> {
    /// Nothing in place of a 404.
    fn optional(self) -> super::Result<Option<T>>;
}

impl<T> Optional<T> for super::Result<T> {
    fn optional(self) -> super::Result<Option<T>> {
        match self {
            Err(GitHubError::NotFound(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}
