//! The HTTP server: the webhook, the probes, the REST API, MCP and the pages.

mod api;
mod export;
pub mod mcp;
mod pages;
mod params;
mod probes;
mod selection;
mod selection_params;
pub mod server;
mod webhook;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::routing::{get, post};
use http::StatusCode;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::timeout::TimeoutLayer;

use crate::app::{Context, Services};

/// The time limit for a response to start. A CSV may stream for longer.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(60);

pub fn router(context: &Arc<Context>) -> anyhow::Result<Router> {
    let webhook = Router::new().route("/webhooks/github", post(webhook::receive));
    let outside_api = probes(context)
        .merge(webhook.with_state(webhook::Receiver::new(context.clone())))
        .merge(pages::router(context)?)
        .layer(axum::middleware::from_fn(api::reject_tokens));
    Ok(api::router(Services::new(context.clone()))
        .merge(mcp::router(Services::new(context.clone())))
        .merge(outside_api)
        .layer(TimeoutLayer::with_status_code(
            StatusCode::SERVICE_UNAVAILABLE,
            RESPONSE_TIMEOUT,
        ))
        .layer(CatchPanicLayer::new()))
}

/// The only routes that a process with the role `worker` serves.
pub fn probes(context: &Arc<Context>) -> Router {
    Router::new()
        .route("/healthz", get(probes::show_health))
        .route("/readyz", get(probes::show_readiness))
        .route("/metrics", get(probes::show_metrics))
        .with_state(context.clone())
}
