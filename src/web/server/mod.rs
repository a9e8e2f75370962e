//! The accept loop, which limits what a slow or silent client can hold.
//!
//! Goals: anyone can open a connection, so idle connections and stalled uploads must not exhaust
//! file descriptors or memory, and must not keep other clients from being answered.
//!
//! Design:
//!
//! - Each connection records whether it is waiting for its client, and since when ([`activity`]).
//!   The loop periodically closes those that have waited too long, so a request needs no timer of
//!   its own. Hyper's header timeout is not used, because it also runs while a keep-alive
//!   connection is idle.
//! - At the connection limit, the connection that has waited longest for its client is closed to
//!   make room. A connection whose handler is running is never closed; its response ends the
//!   keep-alive.
//! - Request bodies share one memory budget, and each has a deadline ([`body`]).

mod activity;
mod body;
mod connection;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use axum::Router;
use axum::serve::Listener;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{self, AbortHandle, JoinSet};
use tokio::time::MissedTickBehavior;
use tokio_util::sync::CancellationToken;

use activity::{Activity, Wait, WaitingFor};
use body::BodyBudget;
pub use body::{BodyError, MAX_BODY_BYTES};

const SWEEP_INTERVAL: Duration = Duration::from_millis(250);
/// A connection is not closed to make room until it has waited this long, so that a new client
/// has time to send its request.
const EVICTION_GRACE: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub max_connections: usize,
    /// The time allowed for headers, from the start of the connection or the first byte of a later
    /// request.
    pub header_timeout: Duration,
    /// The time allowed between two requests, and for a client that has stopped reading.
    pub idle_timeout: Duration,
    /// The time allowed for a body to arrive, and for the client to close after the last response.
    pub body_timeout: Duration,
    /// The memory that all request bodies together may use.
    pub body_budget_bytes: usize,
}

impl Limits {
    pub fn with_max_connections(max_connections: usize) -> Self {
        Self {
            max_connections,
            header_timeout: Duration::from_secs(15),
            // Longer than the 60 s after which common proxies close their side, so that they never
            // reuse a connection that is being closed.
            idle_timeout: Duration::from_secs(75),
            // GitHub gives up on a delivery after 10 s.
            body_timeout: Duration::from_secs(10),
            body_budget_bytes: 64 << 20,
        }
    }
}

/// What the accept loop shares with every connection.
struct Shared {
    router: Router,
    body_budget: Arc<BodyBudget>,
    is_at_connection_limit: AtomicBool,
    stop: CancellationToken,
}

/// Serves until `stop` is cancelled, then finishes the requests in progress.
pub async fn serve(
    mut listener: TcpListener,
    router: Router,
    limits: Limits,
    stop: CancellationToken,
) {
    let mut connections = Connections {
        shared: Arc::new(Shared {
            // This turns handlers into routes once, instead of on every request.
            router: router.with_state(()),
            body_budget: BodyBudget::new(limits.body_budget_bytes, limits.body_timeout),
            is_at_connection_limit: AtomicBool::new(false),
            stop: stop.clone(),
        }),
        limits,
        tasks: JoinSet::new(),
        open: HashMap::new(),
    };
    let mut sweep = tokio::time::interval(SWEEP_INTERVAL);
    sweep.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        let has_room = connections.tasks.len() < limits.max_connections;
        let has_connections = !connections.tasks.is_empty();
        tokio::select! {
            (stream, _) = Listener::accept(&mut listener), if has_room => connections.spawn(stream),
            () = connections.reap_one(), if has_connections => {}
            _ = sweep.tick(), if has_connections => connections.close_timed_out(),
            () = stop.cancelled() => break,
        }
        connections.make_room();
    }
    drop(listener);
    // A request whose headers are incomplete has not started, so shutdown does not wait for it.
    connections.limits.header_timeout = EVICTION_GRACE;
    while !connections.tasks.is_empty() {
        tokio::select! {
            () = connections.reap_one() => {}
            _ = sweep.tick() => connections.close_timed_out(),
        }
    }
}

struct Connections {
    shared: Arc<Shared>,
    limits: Limits,
    /// One task for each socket, including those that were aborted and have not ended yet.
    tasks: JoinSet<()>,
    /// The tasks that have not been aborted.
    open: HashMap<task::Id, OpenConnection>,
}

struct OpenConnection {
    task: AbortHandle,
    activity: Arc<Activity>,
}

impl Connections {
    fn spawn(&mut self, stream: TcpStream) {
        let activity = Arc::new(Activity::new());
        let serving = connection::serve(stream, activity.clone(), self.shared.clone());
        let task = self.tasks.spawn(serving);
        self.open
            .insert(task.id(), OpenConnection { task, activity });
    }

    /// Waits for a connection to end.
    async fn reap_one(&mut self) {
        if let Some(ended) = self.tasks.join_next_with_id().await {
            let id = ended.map_or_else(|error| error.id(), |(id, ())| id);
            self.open.remove(&id);
        }
    }

    fn close_timed_out(&mut self) {
        let limits = self.limits;
        let is_timed_out = |wait: Wait| {
            let timeout = match wait.reason {
                WaitingFor::Headers => limits.header_timeout,
                WaitingFor::NextRequest | WaitingFor::ResponseRead => limits.idle_timeout,
                WaitingFor::Close => limits.body_timeout,
                // The body's reader has its own deadline, after which the client gets a 408.
                WaitingFor::Body => return false,
            };
            wait.since.elapsed() >= timeout
        };
        self.open.retain(|_, connection| {
            let must_close = connection.activity.current_wait().is_some_and(is_timed_out);
            if must_close {
                connection.task.abort();
            }
            !must_close
        });
    }

    /// At the limit, closes the connection that has waited longest for its client.
    fn make_room(&mut self) {
        if self.open.len() >= self.limits.max_connections
            && let Some((since, id)) = self.longest_waiting()
            && since.elapsed() >= EVICTION_GRACE
            && let Some(connection) = self.open.remove(&id)
        {
            connection.task.abort();
        }
        let is_at_connection_limit = self.open.len() >= self.limits.max_connections;
        self.shared
            .is_at_connection_limit
            .store(is_at_connection_limit, Ordering::Relaxed);
    }

    fn longest_waiting(&self) -> Option<(Instant, task::Id)> {
        self.open
            .iter()
            .filter_map(|(id, connection)| Some((connection.activity.current_wait()?.since, *id)))
            .min_by_key(|(since, _)| *since)
    }
}
