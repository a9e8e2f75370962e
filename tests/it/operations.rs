//! Starting, monitoring and stopping a server.

use serde_json::Value;

use crate::support::database::Engine;
use crate::support::github::{CLIENT_SECRET, NewPull, WEBHOOK_SECRET};
use crate::support::model::KEY;
use crate::support::program::{RunningServer, tonnage};
use crate::support::{eventually, free_port, http};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    metrics_count_jobs_tokens_and_cost,
    metrics_name_no_organization_or_person,
    a_broken_database_fails_readiness_but_not_liveness,
    sigterm_lets_a_running_job_finish,
    the_debug_log_has_the_delivery_id_and_no_secret_or_source_code,
    processes_with_separate_roles_start_and_migrate_concurrently,
    a_wrong_secret_key_stops_start_up,
    reset_key_accepts_a_new_key_and_keeps_the_scores,
];

async fn get(origin: &str, path: &str) -> reqwest::Response {
    http().get(format!("{origin}{path}")).send().await.unwrap()
}

#[tokio::test]
async fn the_server_starts_without_configuration_and_prints_the_next_steps() {
    let home = tempfile::tempdir().unwrap();
    let program = tonnage().var("HOME", home.path().to_str().unwrap());
    let serving = program.serve(&[]).await;
    eventually("it prints the set-up link", async || {
        serving.output().contains("/setup")
    })
    .await;
    assert_contains(&serving.output(), &format!("{}/login/", serving.origin));
    assert_eq!(get(&serving.origin, "/readyz").await.status(), 200);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_generated_key_file_is_readable_only_by_its_owner() {
    use std::os::unix::fs::MetadataExt;

    let home = tempfile::tempdir().unwrap();
    let program = tonnage().var("HOME", home.path().to_str().unwrap());
    program.run("org list").await.ok();
    let key_file = home.path().join(".local/share/tonnage/secret.key");
    assert_eq!(key_file.metadata().unwrap().mode() & 0o777, 0o600);
}

async fn metrics_after_one_merge(engine: Engine) -> String {
    let t = Tester::with_model(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    get(&t.origin, "/metrics").await.text().await.unwrap()
}

async fn metrics_count_jobs_tokens_and_cost(engine: Engine) {
    let metrics = metrics_after_one_merge(engine).await;
    for line in [
        "tonnage_jobs_total{kind=\"pull_request\",outcome=\"done\"}",
        "tonnage_model_tokens_total{kind=\"output\"} 300",
        "tonnage_model_cost_usd_total 0.0054",
        "tonnage_queue_depth{state=\"failed\"} 0",
        "tonnage_github_remaining{resource=\"core\"} 49",
    ] {
        assert_contains(&metrics, line);
    }
}

async fn metrics_name_no_organization_or_person(engine: Engine) {
    let metrics = metrics_after_one_merge(engine).await;
    for name in ["acme", "writer"] {
        assert!(!metrics.contains(name), "{name} is in:\n{metrics}");
    }
}

async fn a_broken_database_fails_readiness_but_not_liveness(engine: Engine) {
    let t = Tester::start(engine).await;
    let rename = "ALTER TABLE secrets RENAME TO secrets_away";
    t.database.execute(rename).await;
    assert_eq!(get(&t.origin, "/healthz").await.status(), 200);
    assert_eq!(get(&t.origin, "/readyz").await.status(), 503);
}

/// Replaces the in-process server with the real binary, logging at debug level.
async fn serve_binary(t: &mut Tester) -> RunningServer {
    t.stop().await;
    let listen = format!("127.0.0.1:{}", free_port());
    let program = t.cli().var("TONNAGE_LISTEN", &listen);
    program.var("TONNAGE_LOG", "debug").serve(&[]).await
}

async fn sigterm_lets_a_running_job_finish(engine: Engine) {
    let mut t = Tester::with_model(engine).await;
    let mut serving = serve_binary(&mut t).await;
    t.model.state().is_paused = true;
    let pull = t.open_pull("cart", 30);
    t.github.deliver(&t.client, &serving.origin).await;
    eventually("the model is called", async || t.model.calls() == 1).await;
    serving.signal("TERM");
    eventually("it is stopping", async || {
        serving.output().contains("stopping")
    })
    .await;
    t.model.state().is_paused = false;
    assert!(serving.child.wait().await.unwrap().success());
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn the_debug_log_has_the_delivery_id_and_no_secret_or_source_code(engine: Engine) {
    let mut t = Tester::with_model(engine).await;
    let mut serving = serve_binary(&mut t).await;
    let pull = t.open_pull("confidential", 30);
    let guid = t.github.world().outbox[0].guid.clone();
    t.github.deliver(&t.client, &serving.origin).await;
    eventually("the model is called", async || t.model.calls() == 1).await;
    serving.signal("TERM");
    serving.child.wait().await.unwrap();
    assert_eq!(pull.check_run().conclusion, "success");

    let log = serving.output();
    let recorded: Value = serde_json::from_str(
        log.lines()
            .find(|line| line.contains("\"recorded\""))
            .unwrap(),
    )
    .unwrap();
    assert_contains(&recorded.to_string(), &guid);
    for private in [
        "confidential_",
        KEY,
        WEBHOOK_SECRET,
        CLIENT_SECRET,
        "ghs_",
        "PRIVATE KEY",
        "eyJ",
    ] {
        assert!(!log.contains(private), "{private} is in the log");
    }
}

async fn processes_with_separate_roles_start_and_migrate_concurrently(engine: Engine) {
    let t = Tester::prepare(engine).await;
    let program = tonnage().with(t.database.vars()).with(t.github.vars());
    let roles = [
        ["--role", "web"],
        ["--role", "web"],
        ["--role", "worker"],
        ["--role", "worker"],
    ];
    let mut servers =
        futures_util::future::join_all(roles.iter().map(|role| program.serve(role))).await;
    t.github.install("acme");
    t.github.create_repo("acme/api");
    let pulls = ["a", "b", "c", "d"].map(|name| t.open_pull(name, 30));
    for webhook in t.github.take_webhooks() {
        for web in &servers[..2] {
            assert_eq!(webhook.send(&t.client, &web.origin).await, 202);
        }
    }
    eventually("each has its check run", async || {
        pulls.iter().all(|pull| !pull.check_runs().is_empty())
    })
    .await;
    assert_eq!(t.github.world().check_runs.len(), 4);
    for server in &mut servers {
        let status = server.child.try_wait().unwrap();
        assert_eq!(status, None, "{}", server.output());
    }
}

const OTHER_KEY: &str = "another key, also of more than thirty-two characters";

async fn a_wrong_secret_key_stops_start_up(engine: Engine) {
    let t = Tester::start(engine).await;
    let cli = t.cli().var("TONNAGE_SECRET_KEY", OTHER_KEY);
    let error = cli.run("serve").await.failure();
    assert_contains(&error, "TONNAGE_SECRET_KEY does not match this database");
}

async fn reset_key_accepts_a_new_key_and_keeps_the_scores(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let cli = t.cli().var("TONNAGE_SECRET_KEY", OTHER_KEY);
    cli.run("reset-key --yes").await.ok();
    assert_contains(&cli.run("org list").await.ok(), "acme");
    assert_eq!(t.database.count("scores").await, 1);
}
