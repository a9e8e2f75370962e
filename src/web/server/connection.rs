//! One HTTP/1.1 connection and its requests.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use axum::body::{Body, HttpBody};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use http::{HeaderValue, Request, header};
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;

use super::activity::{Activity, TrackedStream, WaitingFor};
use super::{BodyError, Shared};

/// Each connection's buffer, which also limits a request's headers. It is outside the body budget,
/// so it is a fifth of hyper's default, with room for the longest URL that hyper accepts (64 KiB).
const MAX_BUFFER_BYTES: usize = 80 << 10;

pub async fn serve(mut stream: TcpStream, activity: Arc<Activity>, shared: Arc<Shared>) {
    let _ = stream.set_nodelay(true);
    serve_requests(&mut stream, &activity, &shared).await;
    // Closing a socket with unread data resets it, and a client that is still sending a rejected
    // body would never see the response. So its data is discarded until it closes its side.
    activity.start_waiting(WaitingFor::Close);
    let _ = stream.shutdown().await;
    let mut sink = tokio::io::sink();
    let discard = tokio::io::copy(&mut stream, &mut sink);
    shared.stop.run_until_cancelled(discard).await;
}

async fn serve_requests(stream: &mut TcpStream, activity: &Arc<Activity>, shared: &Arc<Shared>) {
    let service = service_fn(|request| {
        activity.stop_waiting();
        respond(request, activity.clone(), shared.clone())
    });
    let connection = http1::Builder::new()
        .header_read_timeout(None)
        .max_buf_size(MAX_BUFFER_BYTES)
        .serve_connection(TokioIo::new(TrackedStream { stream, activity }), service);
    let mut connection = pin!(connection);
    // Every poll locks the token, so each connection uses a child token to avoid contention.
    let stop = shared.stop.child_token();
    let result = tokio::select! {
        biased;
        result = connection.as_mut() => result,
        () = stop.cancelled() => {
            connection.as_mut().graceful_shutdown();
            connection.await
        }
    };
    if let Err(error) = result {
        tracing::trace!("connection failed: {error}");
    }
}

async fn respond(
    request: Request<Incoming>,
    activity: Arc<Activity>,
    shared: Arc<Shared>,
) -> Result<Response, Infallible> {
    let body_error = Arc::new(OnceLock::new());
    let request = request.map(|body| limit_body(body, &activity, &shared, &body_error));
    let router = TowerToHyperService::new(shared.router.clone());
    let mut response = router.call(request).await?;
    // Handlers and extractors report any failed read as "too large" or "invalid", so their
    // response is replaced by one with the real cause.
    if let Some(error) = body_error.get()
        && error.status() != response.status()
    {
        response = (error.status(), format!("{error}\n")).into_response();
    }
    if body_error.get().is_some() || shared.is_at_connection_limit.load(Ordering::Relaxed) {
        let close = HeaderValue::from_static("close");
        response.headers_mut().insert(header::CONNECTION, close);
    }
    // The closure owns the guard, so hyper drops it when it has taken the last of the body.
    let guard = IdleOnDrop(activity);
    Ok(response.map(|body| {
        Body::new(body.map_err(move |error| {
            let _owned = &guard;
            error
        }))
    }))
}

/// Wraps a body so that it is read under the memory budget and the deadline. Nothing is read until
/// the handler asks for the body, which it then gets as a single frame.
fn limit_body(
    body: Incoming,
    activity: &Arc<Activity>,
    shared: &Shared,
    body_error: &Arc<OnceLock<BodyError>>,
) -> Body {
    if body.is_end_stream() {
        return Body::empty();
    }
    let activity = activity.clone();
    let budget = shared.body_budget.clone();
    let body_error = body_error.clone();
    Body::from_stream(stream::once(async move {
        activity.start_waiting(WaitingFor::Body);
        let result = budget.read(body).await;
        activity.stop_waiting();
        result.map_err(|error| *body_error.get_or_init(|| error))
    }))
}

/// Marks the connection as waiting for its next request when dropped.
struct IdleOnDrop(Arc<Activity>);

impl Drop for IdleOnDrop {
    fn drop(&mut self) {
        self.0.start_waiting(WaitingFor::NextRequest);
    }
}
