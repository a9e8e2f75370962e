//! What `doctor`, the log and the pages say when GitHub and the server cannot reach each other.

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::eventually;
use crate::support::github::Webhook;
use crate::support::program::Program;
use crate::tester::{MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    admins_see_failing_deliveries_until_they_arrive_again,
    doctor_accepts_another_webhook_url_only_once_a_delivery_has_come_through_it,
];

const NEW_URL: &str = "http://127.0.0.1:1";

/// Runs `doctor`, checks its exit status, and returns its output on one line.
async fn doctor(program: Program, expected_status: i32) -> String {
    let output = program.run("doctor").await;
    assert_eq!(
        output.status, expected_status,
        "{}{}",
        output.out, output.err
    );
    output.out.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn fail_deliveries(t: &Tester, names: &[&str], status: u16) {
    for name in names {
        t.open_pull(name, 5);
    }
    t.github.answer_webhooks_elsewhere(status);
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_fails_with_the_cause_when_recent_deliveries_failed() {
    let t = Tester::start(Engine::Sqlite).await;
    fail_deliveries(&t, &["a", "b", "c"], 401);
    let output = doctor(t.cli(), 1).await;
    assert_contains(&output, "FAIL Webhooks The last 3 webhook deliveries");
    assert_contains(&output, "Invalid HTTP Response: 401");
    assert_contains(&output, "TONNAGE_GITHUB_WEBHOOK_SECRET");
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_fails_when_the_only_delivery_failed() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().attempts.clear();
    fail_deliveries(&t, &["a"], 0);
    assert_contains(&doctor(t.cli(), 1).await, "failed to connect to host");
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_passes_when_one_delivery_of_several_failed() {
    let t = Tester::start(Engine::Sqlite).await;
    fail_deliveries(&t, &["a"], 0);
    assert_contains(&doctor(t.cli(), 0).await, "ok Webhooks");
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_ignores_the_ping_that_arrives_before_set_up_is_done() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().attempts.clear();
    t.github.world().log(Webhook::new("ping", "{}"), 503);
    assert_contains(&doctor(t.cli(), 0).await, "no recent deliveries");
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_notes_that_webhooks_are_off() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().manifest["hook_attributes"]["active"] = false.into();
    assert_contains(
        &doctor(t.cli(), 0).await,
        "note Webhooks The App's webhooks are off",
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_names_the_urls_to_change_when_the_public_url_has_changed() {
    let t = Tester::start(Engine::Sqlite).await;
    let output = doctor(t.cli().var("TONNAGE_PUBLIC_URL", NEW_URL), 1).await;
    assert_contains(&output, "FAIL Webhooks GitHub sends webhooks to");
    // Lines may be wrapped inside a URL.
    let output = output.replace(' ', "");
    assert_contains(&output, &format!("webhookURLto{NEW_URL}/webhooks/github"));
    assert_contains(&output, &format!("callbackURLto{NEW_URL}/login/callback"));
}

#[tokio::test(flavor = "multi_thread")]
async fn doctor_mentions_the_callback_url_even_when_webhooks_are_off() {
    let t = Tester::start(Engine::Sqlite).await;
    Visitor::sign_in_with_github(&t.origin, &t.github, "acme-admin").await;
    t.github.world().manifest["hook_attributes"]["active"] = false.into();
    let output = doctor(t.cli().var("TONNAGE_PUBLIC_URL", NEW_URL), 0).await;
    assert_contains(&output, "Set-up or sign-in last worked at");
}

async fn doctor_accepts_another_webhook_url_only_once_a_delivery_has_come_through_it(
    engine: Engine,
) {
    let t = Tester::start(engine).await;
    t.github.world().manifest["hook_attributes"]["url"] = "https://relay.example.org/s3cret".into();
    t.clock.advance(MINUTE);
    fail_deliveries(&t, &["lost"], 200);
    let output = doctor(t.cli(), 1).await;
    assert!(!output.contains("s3cret"), "{output}");

    t.open_and_settle(&[("a.rs", "run();\n")]).await;
    assert_contains(&doctor(t.cli(), 0).await, "ok Webhooks");
}

async fn admins_see_failing_deliveries_until_they_arrive_again(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::sign_in_with_github(&t.origin, &t.github, "acme-admin").await;
    fail_deliveries(&t, &["a", "b", "c"], 404);
    // The redeliveries are refused, so that nothing arrives before the page is read.
    t.github.world().faults.plan(
        "POST /attempts",
        3,
        crate::support::github::Fault::Status(422),
    );
    t.wait(16 * MINUTE).await;
    assert_contains(
        &admin.read("/orgs/acme/settings/jobs").await,
        "The last 3 webhook deliveries",
    );

    t.github.world().faults.clear();
    t.wait(16 * MINUTE).await;
    for _ in 0..4 {
        t.wait(MINUTE).await;
    }
    let page = admin.read("/orgs/acme/settings/jobs").await;
    assert!(!page.contains("webhook deliveries"), "{page}");
}

#[tokio::test(flavor = "multi_thread")]
async fn serve_logs_failing_deliveries() {
    let t = Tester::prepare(Engine::Sqlite).await;
    t.github.install("acme");
    t.github.answer_webhooks_elsewhere(404);
    let program =
        crate::support::program::tonnage().with([t.database.vars(), t.github.vars()].concat());
    let server = program.serve(&[]).await;
    eventually("the failure is logged", async || {
        server.output().contains("The last webhook delivery to")
    })
    .await;
}

/// Other systems check certificates against their own store, and ignore `SSL_CERT_FILE`.
#[cfg(target_os = "linux")]
mod https {
    use super::*;
    use crate::support::github::tls::{Https, PROXIED_HOST};

    fn program(t: &Tester, host: &str, trusted: &Https) -> Program {
        t.cli()
            .var("TONNAGE_GITHUB_API_URL", &format!("https://{host}/api/v3"))
            .var("SSL_CERT_FILE", trusted.authority.path().to_str().unwrap())
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn an_unknown_certificate_authority_is_not_blamed_on_the_apps_key() {
        let t = Tester::start(Engine::Sqlite).await;
        let https = t.github.serve_https().await;
        let unrelated = t.github.serve_https().await;
        let output = doctor(program(&t, &https.address.to_string(), &unrelated), 1).await;
        assert_contains(&output, "SSL_CERT_FILE");
        assert!(!output.contains("TONNAGE_GITHUB_PRIVATE_KEY"), "{output}");
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn ssl_cert_file_makes_a_private_certificate_authority_trusted() {
        let t = Tester::start(Engine::Sqlite).await;
        let https = t.github.serve_https().await;
        let output = doctor(program(&t, &https.address.to_string(), &https), 0).await;
        assert_contains(&output, "ok Webhooks");
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn calls_go_through_https_proxy() {
        let t = Tester::start(Engine::Sqlite).await;
        let https = t.github.serve_https().await;
        let proxy = https.behind_proxy().await;
        let host = format!("{PROXIED_HOST}:{}", https.address.port());
        doctor(program(&t, &host, &https).var("HTTPS_PROXY", &proxy.url), 0).await;
        assert_eq!(
            proxy.requests.lock().unwrap()[0],
            format!("CONNECT {host} HTTP/1.1")
        );
    }
}
