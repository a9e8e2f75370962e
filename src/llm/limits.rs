//! Token limits that a provider reports for its models, used for models that the catalogue lacks.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{FailureKind, Provider, model_name};

pub const WINDOW_RANGE: std::ops::RangeInclusive<u32> = 1_000..=100_000_000;
/// A local server can reload a model with another window, so reported limits expire.
const MAX_AGE: Duration = Duration::from_secs(600);
const FETCH_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TokenLimits {
    pub window: u32,
    pub max_output: Option<u32>,
}

pub type LimitsByModel = HashMap<String, TokenLimits>;

/// Reads limits from a JSON list of models. Each limit is the first plausible number found at one
/// of its JSON pointers. Models with no window are left out.
pub fn from_list<'a>(
    models: impl IntoIterator<Item = &'a Value>,
    window_pointers: &[&str],
    output_pointers: &[&str],
) -> LimitsByModel {
    let read = |model: &Value| {
        let first_plausible = |pointers: &[&str]| {
            pointers
                .iter()
                .filter_map(|pointer| u32::try_from(model.pointer(pointer)?.as_u64()?).ok())
                .find(|tokens| WINDOW_RANGE.contains(tokens))
        };
        let limits = TokenLimits {
            window: first_plausible(window_pointers)?,
            max_output: first_plausible(output_pointers),
        };
        Some((model["id"].as_str()?.to_owned(), limits))
    };
    models.into_iter().filter_map(read).collect()
}

#[derive(Default)]
pub struct LimitsCache {
    limits: Mutex<LimitsByModel>,
    /// Locked during a fetch, so that concurrent jobs share one request.
    fetched_at: tokio::sync::Mutex<Option<Instant>>,
}

impl LimitsCache {
    fn limits(&self) -> MutexGuard<'_, LimitsByModel> {
        self.limits.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Looks up the exact id, or else the smallest limits among other ids of the same model.
    pub fn get(&self, model: &str) -> Option<TokenLimits> {
        let limits = self.limits();
        limits.get(model).copied().or_else(|| {
            let canonical = model_name::canonical(model);
            limits
                .iter()
                .filter(|(id, _)| model_name::canonical(id) == canonical)
                .map(|(_, limits)| *limits)
                .min_by_key(|limits| (limits.window, limits.max_output))
        })
    }

    /// Fetches the limits unless they are recent. A failure keeps the previous limits and does not
    /// stop grading, because many gateways have no working model list.
    pub async fn refresh(&self, provider: &dyn Provider) {
        let mut fetched_at = self.fetched_at.lock().await;
        if fetched_at.is_some_and(|time| time.elapsed() < MAX_AGE) {
            return;
        }
        match tokio::time::timeout(FETCH_TIMEOUT, provider.token_limits()).await {
            Ok(Ok(limits)) => *self.limits() = limits,
            Ok(Err(failure)) => {
                tracing::debug!("could not fetch context windows: {failure}");
                // These two errors mean that there is no model list, which is remembered. After any
                // other error, the next call fetches again.
                if !matches!(
                    failure.kind,
                    FailureKind::ModelNotFound | FailureKind::Rejected
                ) {
                    return;
                }
            }
            Err(_) => tracing::warn!("timed out fetching context windows from the provider"),
        }
        *fetched_at = Some(Instant::now());
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn implausible_windows_are_ignored() {
        for window in [json!(0), json!(-1), json!(1_u64 << 40), json!("large")] {
            let model = json!({"id": "a", "window": window});
            assert_eq!(from_list([&model], &["/window"], &[]), HashMap::new());
        }
    }

    #[test]
    fn an_alias_gets_the_limits_of_the_dated_id() {
        let model = json!({"id": "claude-new-6-20270101", "window": 500_000});
        let cache = LimitsCache::default();
        *cache.limits() = from_list([&model], &["/window"], &[]);
        assert_eq!(cache.get("claude-new-6").unwrap().window, 500_000);
    }
}
