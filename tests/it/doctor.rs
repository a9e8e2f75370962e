//! `tonnage doctor`: the database, the models and budgets.

use crate::support::database::{Database, Engine};
use crate::support::github::NewPull;
use crate::support::model::{FakeReply, VendorError};
use crate::support::program::{Program, collapse_whitespace, tonnage};
use crate::support::vars;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    a_database_with_scores_passes_and_is_left_unchanged,
    a_database_without_changes_gets_a_note_about_backups,
];

async fn passing_report(cli: &Program) -> String {
    collapse_whitespace(&cli.run("doctor").await.ok())
}

async fn failing_report(cli: &Program) -> String {
    let output = cli.run("doctor").await;
    assert_eq!(output.status, 1, "{}", output.out);
    collapse_whitespace(&output.out)
}

async fn new_database(engine: Engine) -> (Database, Program) {
    let database = Database::new(engine).await;
    let cli = tonnage().with(database.vars());
    cli.run("org list").await.ok();
    (database, cli)
}

async fn a_database_with_scores_passes_and_is_left_unchanged(engine: Engine) {
    let mut t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    t.stop().await;
    let marks = t.database.count("marks").await;
    let report = passing_report(&t.cli()).await;
    assert_contains(&report, "test write passed");
    assert!(!report.contains("backup"), "{report}");
    assert_eq!(t.database.count("marks").await, marks);
}

async fn a_database_without_changes_gets_a_note_about_backups(engine: Engine) {
    let (_database, cli) = new_database(engine).await;
    let report = passing_report(&cli).await;
    assert_contains(&report, "note Database It has no pull requests");
    assert_contains(&report, "restore a backup");
}

#[tokio::test]
async fn damage_in_a_table_that_start_up_does_not_read_fails_the_integrity_check() {
    let (database, cli) = new_database(Engine::Sqlite).await;
    let select = "SELECT CAST((rootpage - 1) * page_size AS TEXT)
        FROM sqlite_schema, pragma_page_size WHERE name = 'scores'";
    let offset: usize = database.strings(select).await[0].parse().unwrap();
    let mut bytes = std::fs::read(database.sqlite_file()).unwrap();
    bytes[offset..offset + 100].fill(0xff);
    std::fs::write(database.sqlite_file(), bytes).unwrap();
    cli.run("org list").await.ok();

    let report = failing_report(&cli).await;
    assert_contains(&report, "FAIL Database");
    assert_contains(&report, "corrupt, so stop the server and restore a backup");
}

#[tokio::test]
async fn a_file_that_is_not_a_database_fails() {
    let database = Database::new(Engine::Sqlite).await;
    std::fs::write(database.sqlite_file(), "not a database\n".repeat(500)).unwrap();
    let report = failing_report(&tonnage().with(database.vars())).await;
    assert_contains(&report, "restore a backup");
}

#[tokio::test]
async fn an_empty_file_fails_and_stays_empty() {
    let database = Database::new(Engine::Sqlite).await;
    std::fs::write(database.sqlite_file(), "").unwrap();
    let report = failing_report(&tonnage().with(database.vars())).await;
    assert_contains(&report, "is an empty file. Restore a backup");
    assert_eq!(database.sqlite_file().metadata().unwrap().len(), 0);
}

#[tokio::test]
async fn a_missing_file_beside_its_key_fails_and_is_not_recreated() {
    let (database, cli) = new_database(Engine::Sqlite).await;
    std::fs::remove_file(database.sqlite_file()).unwrap();
    assert_contains(&failing_report(&cli).await, "exists. Restore a backup");
    assert!(!database.sqlite_file().exists());
}

#[cfg(unix)]
#[tokio::test]
async fn a_full_disk_fails() {
    let (database, _) = new_database(Engine::Sqlite).await;
    // A file size limit simulates a full disk.
    let script = "trap '' XFSZ; ulimit -f 2000; exec \"$0\" doctor";
    let output = std::process::Command::new("/bin/sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_tonnage")])
        .env_clear()
        .envs(database.vars())
        .output()
        .unwrap();
    let report = collapse_whitespace(&String::from_utf8(output.stdout).unwrap());
    assert_contains(&report, "FAIL Database");
    assert_contains(&report, "free some disk space");
    assert_contains(&report, "restore a backup");
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_read_only_postgres_database_fails_the_test_write() {
    let (database, cli) = new_database(Engine::Postgres).await;
    let name = &database.strings("SELECT current_database()::text").await[0];
    let alter = format!("ALTER DATABASE {name} SET default_transaction_read_only = on");
    database.execute(&alter).await;
    let report = failing_report(&cli).await;
    assert_contains(&report, "a test write failed");
    assert_contains(&report, "check that the database is writable");
}

#[tokio::test(flavor = "multi_thread")]
async fn the_model_call_differs_from_a_grading_call_only_in_its_diff() {
    for provider in ["anthropic", "openai", "ollama"] {
        let t = Tester::start_with(Engine::Sqlite, |model| model.vars(provider)).await;
        t.merge_pull(NewPull::default(), "cart", 30).await;
        let mut grading = t.model.last_request();
        assert_contains(&passing_report(&t.cli()).await, "graded a sample diff");
        let mut probe = t.model.last_request();
        assert_ne!(probe.prompt, grading.prompt, "{provider}");
        assert_eq!(probe.system, grading.system, "{provider}");
        probe.body["messages"].take();
        grading.body["messages"].take();
        assert_eq!(probe.body, grading.body, "{provider}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_gateway_that_rejects_the_request_fails_with_its_message() {
    let t = Tester::with_model(Engine::Sqlite).await;
    t.model.state().default_reply =
        FakeReply::Error(VendorError::InvalidRequest("policy 12 forbids this"));
    let report = failing_report(&t.cli()).await;
    assert_contains(&report, "FAIL Model");
    assert_contains(&report, "policy 12 forbids this");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_reply_that_is_not_a_grade_gets_a_note() {
    let t = Tester::with_model(Engine::Sqlite).await;
    t.model.state().default_reply = FakeReply::Text("ok".to_owned());
    assert_contains(&passing_report(&t.cli()).await, "not with a valid grade");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_budget_gets_a_note_only_if_a_model_has_no_price() {
    let t = Tester::with_model(Engine::Sqlite).await;
    let unpriced = t.cli().with(vars(&[("TONNAGE_MODEL", "private-model")]));
    let without_budget = passing_report(&unpriced).await;
    assert!(!without_budget.contains("Budget"), "{without_budget}");

    t.configure("monthly_budget_usd = 50").await;
    let with_price = passing_report(&t.cli()).await;
    assert!(!with_price.contains("Budget"), "{with_price}");
    assert_contains(
        &passing_report(&unpriced).await,
        "note Budget acme has a monthly budget of $50.00, but private-model has no price",
    );
}
