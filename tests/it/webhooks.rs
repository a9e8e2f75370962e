//! `POST /webhooks/github`.

use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

use crate::support::database::Engine;
use crate::support::github::{Webhook, sign};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    an_unsigned_delivery_is_rejected_before_its_body_is_read,
    the_signature_is_verified_before_the_body_is_parsed,
    with_no_secret_nothing_is_accepted,
    a_duplicate_delivery_is_processed_once,
    a_form_body_is_read_like_json,
    bodies_of_up_to_25_mb_are_accepted,
    unknown_events_actions_and_fields_are_ignored,
    a_delivery_that_cannot_be_stored_is_not_acknowledged,
];

async fn post_webhook(t: &Tester, headers: &[(&str, &str)], body: impl Into<reqwest::Body>) -> u16 {
    let start = t
        .client
        .post(format!("{}/webhooks/github", t.origin))
        .header("x-github-event", "pull_request");
    let request = headers.iter().fold(start, |request, (name, value)| {
        request.header(*name, *value)
    });
    request.body(body).send().await.unwrap().status().as_u16()
}

/// Sends only the headers of a 1 MB upload, and returns the first line of the response. A server
/// that starts to read the body answers `100 Continue`.
async fn first_response_to_headers(t: &Tester, signature_header: &str) -> String {
    let address = t.origin.trim_start_matches("http://");
    let mut stream = BufReader::new(TcpStream::connect(address).await.unwrap());
    let head = format!(
        "POST /webhooks/github HTTP/1.1\r\nhost: {address}\r\nx-github-event: ping\r\n\
         content-length: 1000000\r\nexpect: 100-continue\r\n{signature_header}\r\n"
    );
    stream.write_all(head.as_bytes()).await.unwrap();
    let mut line = String::new();
    stream.read_line(&mut line).await.unwrap();
    line.trim_end().to_owned()
}

async fn an_unsigned_delivery_is_rejected_before_its_body_is_read(engine: Engine) {
    let t = Tester::start(engine).await;
    let header = |signature: &str| format!("x-hub-signature-256: {signature}\r\n");
    let signature = sign(b"{}");
    for unsigned in [
        String::new(),
        header(&signature[..signature.len() - 2]),
        header(&signature[7..]),
        header("sha256="),
        header("sha256=zz"),
    ] {
        let response = first_response_to_headers(&t, &unsigned).await;
        assert_eq!(response, "HTTP/1.1 401 Unauthorized", "{unsigned:?}");
    }
    let response = first_response_to_headers(&t, &header(&signature)).await;
    assert_eq!(response, "HTTP/1.1 100 Continue", "a signed body is read");
}

async fn the_signature_is_verified_before_the_body_is_parsed(engine: Engine) {
    let t = Tester::start(engine).await;
    let status_with = async |signature: String| {
        post_webhook(&t, &[("x-hub-signature-256", &signature)], "not JSON").await
    };
    assert_eq!(status_with(sign(b"another body")).await, 401);
    assert_eq!(status_with(sign(b"not JSON")).await, 400);
}

async fn with_no_secret_nothing_is_accepted(engine: Engine) {
    let mut t = Tester::prepare(engine).await;
    t.restart().await;
    let response = Webhook::new("ping", "{}")
        .request(&t.client, &t.origin)
        .send()
        .await
        .unwrap();
    assert_eq!(response.status(), 401);
    assert_contains(&response.text().await.unwrap(), "/setup");
}

async fn a_duplicate_delivery_is_processed_once(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    let webhook = t.github.take_webhooks().remove(0);
    let concurrent =
        futures_util::future::join_all((0..8).map(|_| webhook.send(&t.client, &t.origin)));
    assert_eq!(concurrent.await, [202; 8]);
    t.settle().await;
    let calls = t.github.calls("");
    assert_eq!(webhook.send(&t.client, &t.origin).await, 202);
    t.settle().await;
    assert_eq!(t.github.calls(""), calls);
    assert_eq!(t.github.calls("GET /files"), 1);
    assert_eq!(pull.check_runs().len(), 1);
}

async fn a_form_body_is_read_like_json(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    let json = String::from_utf8(t.github.take_webhooks()[0].body.to_vec()).unwrap();
    let form = form_urlencoded::Serializer::new(String::new())
        .append_pair("payload", &json)
        .finish();
    let headers = [
        ("content-type", "application/x-www-form-urlencoded"),
        ("x-hub-signature-256", &sign(form.as_bytes())),
    ];
    assert_eq!(post_webhook(&t, &headers, form.clone()).await, 202);
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn bodies_of_up_to_25_mb_are_accepted(engine: Engine) {
    let t = Tester::start(engine).await;
    let padded = |length: usize| Webhook::new("ping", "{}".to_owned() + &" ".repeat(length - 2));
    assert_eq!(padded(25 << 20).send(&t.client, &t.origin).await, 202);
    assert_eq!(padded((25 << 20) + 1).send(&t.client, &t.origin).await, 413);
}

async fn unknown_events_actions_and_fields_are_ignored(engine: Engine) {
    let t = Tester::start(engine).await;
    let calls = t.github.calls("");
    for (event, body) in [
        ("ping", json!({"zen": "Keep it simple."})),
        ("something_new", json!({"action": 5})),
        (
            "pull_request",
            json!({"action": "braided", "pull_request": {"number": 1, "braid": [[]]}}),
        ),
        (
            "check_run",
            json!({"action": "created", "check_run": {"head_sha": "abc"}}),
        ),
    ] {
        t.github.world().emit("acme/api", event, body);
    }
    t.github
        .world()
        .outbox
        .push_back(Webhook::new("pull_request", json!({"action": "opened"})));
    t.settle().await;
    assert_eq!(t.github.calls(""), calls);
}

async fn a_delivery_that_cannot_be_stored_is_not_acknowledged(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    let webhook = t.github.take_webhooks().remove(0);
    t.database
        .execute("ALTER TABLE jobs RENAME TO jobs_away")
        .await;
    assert_eq!(webhook.send(&t.client, &t.origin).await, 503);
    t.database
        .execute("ALTER TABLE jobs_away RENAME TO jobs")
        .await;
    assert_eq!(webhook.send(&t.client, &t.origin).await, 202);
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "success");
}
