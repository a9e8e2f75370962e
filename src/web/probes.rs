//! Health checks and Prometheus metrics.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::response::IntoResponse;
use http::{StatusCode, header};

use crate::app::Context;
use crate::store::JobState;

const DATABASE_TIMEOUT: Duration = Duration::from_secs(3);

pub async fn show_health() -> &'static str {
    "ok\n"
}

pub async fn show_readiness(State(context): State<Arc<Context>>) -> impl IntoResponse {
    match tokio::time::timeout(DATABASE_TIMEOUT, context.store.ping()).await {
        Ok(Ok(())) => (StatusCode::OK, "ok\n"),
        _ => (
            StatusCode::SERVICE_UNAVAILABLE,
            "the database is unavailable\n",
        ),
    }
}

/// Serves the metrics. The process's own counters are served even if the database is unavailable.
pub async fn show_metrics(State(context): State<Arc<Context>>) -> impl IntoResponse {
    let metrics = &context.metrics;
    let store = &context.store;
    let refresh = async {
        let depths = store.queue_depth(None).await.ok()?;
        for (state, label) in [
            (JobState::Queued, "queued"),
            (JobState::Waiting, "waiting"),
            (JobState::Failed, "failed"),
        ] {
            let jobs = depths
                .iter()
                .find(|depth| depth.state == state)
                .map_or(0, |depth| depth.jobs);
            metrics
                .queue_depth
                .get_or_create(&[("state", label)])
                .set(jobs);
        }
        let oldest = depths.iter().filter_map(|depth| depth.due_since).min();
        metrics
            .queue_age_seconds
            .set(oldest.map_or(0, |since| store.now().since(since).as_secs() as i64));
        metrics.github_remaining.clear();
        let remaining = context.app().await.ok()??.min_remaining_calls()?;
        Some(
            metrics
                .github_remaining
                .get_or_create(&[("resource", "core")])
                .set(remaining),
        )
    };
    let _ = tokio::time::timeout(DATABASE_TIMEOUT, refresh).await;
    (
        [(
            header::CONTENT_TYPE,
            "application/openmetrics-text; version=1.0.0; charset=utf-8",
        )],
        metrics.render(),
    )
}
