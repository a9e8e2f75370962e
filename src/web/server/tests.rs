//! Each test shortens the one limit that it checks, and sets the others too high to trigger.

use std::net::SocketAddr;

use axum::body::Body;
use axum::routing::{get, post};
use bytes::Bytes;
use futures_util::stream;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::Notify;
use tokio::task::JoinHandle;

use super::*;

const SHORT: Duration = Duration::from_millis(20);
const NEVER: Duration = Duration::from_secs(3_600);
/// Turns a hang into a failure. No passing test waits for it.
const HANG_TIMEOUT: Duration = Duration::from_secs(120);
const RELAXED: Limits = Limits {
    max_connections: 100,
    header_timeout: NEVER,
    idle_timeout: NEVER,
    body_timeout: NEVER,
    body_budget_bytes: 1 << 20,
};
const GET: &str = "GET / HTTP/1.1\r\nhost: test\r\n\r\n";
const GET_HELD: &str = "GET /held HTTP/1.1\r\nhost: test\r\n\r\n";
const HALF_A_HEADER: &str = "GET / HTTP/1.1\r\nhos";
const OK: &str = "HTTP/1.1 200 OK";

struct TestServer {
    address: SocketAddr,
    stop: CancellationToken,
    task: JoinHandle<()>,
    events: Arc<Events>,
}

#[derive(Default)]
struct Events {
    handler_started: Notify,
    handler_may_finish: Notify,
    endless_body_dropped: CancellationToken,
}

impl TestServer {
    async fn start(limits: Limits) -> Self {
        let events = Arc::new(Events::default());
        let held = {
            let events = events.clone();
            async move || {
                events.handler_started.notify_one();
                events.handler_may_finish.notified().await;
            }
        };
        let dropped = events.endless_body_dropped.clone();
        let endless = async move || {
            let guard = dropped.drop_guard();
            Body::from_stream(stream::repeat_with(move || {
                let _owned = &guard;
                Ok::<_, BodyError>(Bytes::from_static(&[0; 1 << 16]))
            }))
        };
        let router = Router::new()
            .route("/", get(async || ()).post(async |_: Bytes| ()))
            .route("/rejected", post(async || http::StatusCode::UNAUTHORIZED))
            .route("/held", get(held))
            .route("/endless", get(endless));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let stop = CancellationToken::new();
        Self {
            address: listener.local_addr().unwrap(),
            task: tokio::spawn(serve(listener, router, limits, stop.clone())),
            stop,
            events,
        }
    }

    async fn send(&self, text: &str) -> Client {
        let mut client = Client(TcpStream::connect(self.address).await.unwrap());
        client.send(text).await;
        client
    }

    /// Starts a request whose handler runs until `handler_may_finish` is notified.
    async fn start_held_request(&self) -> Client {
        let client = self.send(GET_HELD).await;
        eventually(self.events.handler_started.notified()).await;
        client
    }
}

struct Client(TcpStream);

impl Client {
    async fn send(&mut self, text: &str) {
        eventually(self.0.write_all(text.as_bytes())).await.unwrap();
    }

    async fn response_head(&mut self) -> String {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            head.push(eventually(self.0.read_u8()).await.unwrap().into());
        }
        head
    }

    async fn status_line(&mut self) -> String {
        let head = self.response_head().await;
        head.lines().next().unwrap().to_owned()
    }

    async fn assert_closed(&mut self) {
        let read = eventually(self.0.read_u8()).await;
        assert!(read.is_err(), "expected a closed connection, got {read:?}");
    }
}

async fn eventually<T>(future: impl Future<Output = T>) -> T {
    let result = tokio::time::timeout(HANG_TIMEOUT, future).await;
    result.expect("the server never responded or closed the connection")
}

fn upload(path: &str, declared_bytes: usize, sent_bytes: usize) -> String {
    let body = "x".repeat(sent_bytes);
    format!("POST {path} HTTP/1.1\r\nhost: test\r\ncontent-length: {declared_bytes}\r\n\r\n{body}")
}

async fn with_short_header_timeout() -> TestServer {
    TestServer::start(Limits {
        header_timeout: SHORT,
        ..RELAXED
    })
    .await
}

async fn with_short_idle_timeout() -> TestServer {
    TestServer::start(Limits {
        idle_timeout: SHORT,
        ..RELAXED
    })
    .await
}

async fn with_max_connections(max_connections: usize) -> TestServer {
    TestServer::start(Limits {
        max_connections,
        ..RELAXED
    })
    .await
}

#[tokio::test]
async fn a_silent_connection_is_closed() {
    let server = with_short_header_timeout().await;
    server.send("").await.assert_closed().await;
}

#[tokio::test]
async fn a_connection_with_half_a_header_is_closed() {
    let server = with_short_header_timeout().await;
    server.send(HALF_A_HEADER).await.assert_closed().await;
}

#[test]
fn the_header_timeout_is_within_20_seconds_and_keep_alives_last_longer() {
    let limits = Limits::with_max_connections(1);
    assert!(limits.header_timeout + SWEEP_INTERVAL <= Duration::from_secs(20));
    assert!(limits.idle_timeout > Duration::from_secs(60));
}

#[tokio::test]
async fn an_idle_keep_alive_connection_is_closed() {
    let server = with_short_idle_timeout().await;
    let mut client = server.send(GET).await;
    assert_eq!(client.status_line().await, OK);
    client.assert_closed().await;
}

#[tokio::test]
async fn a_client_that_stops_reading_its_response_is_disconnected() {
    let server = with_short_idle_timeout().await;
    let _client = server.send("GET /endless HTTP/1.1\r\n\r\n").await;
    eventually(server.events.endless_body_dropped.cancelled()).await;
}

#[tokio::test]
async fn a_slow_handler_is_not_timed_out() {
    let server = with_short_idle_timeout().await;
    let mut held = server.start_held_request().await;
    let mut idle = server.send(GET).await;
    idle.status_line().await;
    idle.assert_closed().await;
    server.events.handler_may_finish.notify_one();
    assert_eq!(held.status_line().await, OK);
}

#[tokio::test]
async fn a_stalled_body_gets_408() {
    let server = TestServer::start(Limits {
        body_timeout: SHORT,
        ..RELAXED
    })
    .await;
    let mut client = server.send(&upload("/", 100, 50)).await;
    assert_eq!(client.status_line().await, "HTTP/1.1 408 Request Timeout");
}

#[tokio::test]
async fn a_stalled_upload_gives_up_its_memory_to_a_later_one() {
    let server = TestServer::start(Limits {
        body_budget_bytes: 1_000,
        ..RELAXED
    })
    .await;
    let mut stalled = server.send(&upload("/", 900, 800)).await;
    // A round trip lets the server read the stalled upload first.
    server.send(GET).await.status_line().await;
    let mut later = server.send(&upload("/", 900, 900)).await;
    assert_eq!(later.status_line().await, OK);
    assert_eq!(
        stalled.status_line().await,
        "HTTP/1.1 503 Service Unavailable"
    );
}

#[tokio::test]
async fn a_client_that_sends_all_of_a_rejected_body_still_gets_the_response() {
    let server = TestServer::start(RELAXED).await;
    let mut client = server.send(&upload("/rejected", 16 << 20, 16 << 20)).await;
    assert_eq!(client.status_line().await, "HTTP/1.1 401 Unauthorized");
}

#[tokio::test]
async fn waiting_connections_make_room_for_a_new_request() {
    for stalled_request in ["", HALF_A_HEADER, GET, &upload("/", 100, 50)] {
        let server = with_max_connections(4).await;
        let mut stalled = Vec::new();
        for _ in 0..6 {
            stalled.push(server.send(stalled_request).await);
        }
        let status = server.send(GET).await.status_line().await;
        assert_eq!(status, OK, "after {stalled_request:?}");
    }
}

#[tokio::test]
async fn the_connection_limit_closes_a_waiting_connection_and_spares_an_older_busy_one() {
    let server = with_max_connections(2).await;
    let mut held = server.start_held_request().await;
    server.send("").await.assert_closed().await;
    server.events.handler_may_finish.notify_one();
    assert_eq!(held.status_line().await, OK);
}

#[tokio::test]
async fn a_response_at_the_connection_limit_ends_the_keep_alive() {
    let server = with_max_connections(1).await;
    let head = server.send(GET).await.response_head().await;
    assert!(head.contains("connection: close"), "{head}");
}

#[tokio::test]
async fn shutdown_finishes_a_request_in_progress() {
    let server = TestServer::start(RELAXED).await;
    let mut idle = server.send(GET).await;
    idle.status_line().await;
    let mut held = server.start_held_request().await;
    server.stop.cancel();
    idle.assert_closed().await;
    assert!(!server.task.is_finished(), "the request was abandoned");
    server.events.handler_may_finish.notify_one();
    assert_eq!(held.status_line().await, OK);
    eventually(server.task).await.unwrap();
}

#[tokio::test]
async fn shutdown_does_not_wait_for_incomplete_headers() {
    let server = TestServer::start(RELAXED).await;
    let mut client = server.send(HALF_A_HEADER).await;
    server.send(GET).await.status_line().await;
    server.stop.cancel();
    client.assert_closed().await;
    eventually(server.task).await.unwrap();
}
