//! `tonnage copy-database`. Row counts are compared for every table in the schema, so a table that
//! a later migration adds is covered too.

use serde_json::{Map, Value};

use super::{add_future_migration, release_1_database};
use crate::pages::Visitor;
use crate::support::database::{Database, Engine, SECRET_KEY};
use crate::support::github::NewPull;
use crate::support::model::KEY;
use crate::support::program::{Program, RunOutput, collapse_whitespace, tonnage};
use crate::support::vars;
use crate::tester::{Tester, assert_contains};

async fn copy(cli: &Program, target: &Database) -> RunOutput {
    let url = target.postgres.as_deref().unwrap();
    cli.run_with(&["copy-database", url]).await
}

/// Follows the command's instructions: stops the server, copies, and starts it on the copy.
async fn move_to_postgres(t: &mut Tester) -> Database {
    t.stop().await;
    let target = Database::new(Engine::Postgres).await;
    assert_contains(&copy(&t.cli(), &target).await.ok(), "secret.key");
    assert_eq!(target.row_counts().await, t.database.row_counts().await);
    let key = std::fs::read_to_string(t.database.folder.path().join("secret.key")).unwrap();
    t.vars.extend(target.vars());
    t.vars.extend(vars(&[("TONNAGE_SECRET_KEY", &key)]));
    t.restart().await;
    target
}

/// Returns the API's responses, keyed by path.
async fn api_responses(t: &Tester) -> Value {
    let mut paths = [
        "organization",
        "pull-requests",
        "contributors",
        "contributors/writer",
    ]
    .map(str::to_owned)
    .to_vec();
    for item in t.counted().await {
        paths.push(format!("pull-requests/{}", item["id"].as_str().unwrap()));
    }
    let mut responses = Map::new();
    for path in paths {
        let response = t.api(&path).await;
        responses.insert(path, response);
    }
    responses.into()
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn the_same_token_gets_the_same_api_responses() {
    let mut t = Tester::with_model(Engine::Sqlite).await;
    t.configure("guidelines = 'Größe'").await;
    for (name, title) in [("cart", "Add a cart"), ("odd", "\\N\t'déjà' \"vu\" \\. 🚀")] {
        let pull = NewPull {
            title,
            ..NewPull::default()
        };
        t.merge_pull(pull, name, 30).await;
    }
    assert_eq!(t.counted().await.len(), 2);
    let before = api_responses(&t).await;
    move_to_postgres(&mut t).await;
    assert_eq!(api_responses(&t).await, before);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_stored_model_key_still_decrypts() {
    let mut t = Tester::with_model(Engine::Sqlite).await;
    t.cli().input(KEY).run("org set-key --org acme").await.ok();
    t.vars.extend(vars(&[("ANTHROPIC_API_KEY", "another")]));
    move_to_postgres(&mut t).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(t.model.last_request().key, KEY);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_session_stays_signed_in() {
    let mut t = Tester::start(Engine::Sqlite).await;
    let operator = Visitor::operator(&t).await;
    move_to_postgres(&mut t).await;
    let page = operator
        .read(&format!("{}/orgs/acme/repositories", t.origin))
        .await;
    assert_contains(&page, "acme/api");
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn new_ids_continue_after_the_last_that_sqlite_issued() {
    let mut t = Tester::start(Engine::Sqlite).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let as_if_deleted = "UPDATE sqlite_sequence SET seq = 500 WHERE name = 'changes'";
    t.database.execute(as_if_deleted).await;
    let target = move_to_postgres(&mut t).await;
    t.merge_pull(NewPull::default(), "later", 30).await;
    let ids = target
        .strings("SELECT id::text FROM changes ORDER BY changes.id")
        .await;
    assert_eq!(ids, ["1", "501"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn an_older_format_is_copied_as_it_is_and_migrated_on_first_use() {
    let (source, cli) = release_1_database().await;
    let target = Database::new(Engine::Postgres).await;
    copy(&cli, &target).await.ok();
    assert_eq!(source.count("_sqlx_migrations").await, 1);
    assert_eq!(target.row_counts().await, source.row_counts().await);

    let on_target = tonnage().with(target.vars()).run("org list").await.ok();
    assert_eq!(on_target, cli.run("org list").await.ok());
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_target_with_tables_is_rejected() {
    let (_source, cli) = release_1_database().await;
    let target = Database::new(Engine::Postgres).await;
    target.execute("CREATE TABLE invoices (id INT)").await;
    assert_contains(
        &copy(&cli, &target).await.failure(),
        "it has the table invoices",
    );
    assert_eq!(target.tables().await, ["invoices"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_failed_copy_names_the_cause_and_leaves_the_target_empty() {
    let target = Database::new(Engine::Postgres).await;
    for (damage, cause) in [
        (
            "UPDATE tokens SET created_at = 'yesterday'",
            "column created_at",
        ),
        ("CREATE TABLE notes (text TEXT)", "notes.text"),
        (
            "PRAGMA foreign_keys = off; UPDATE scores SET change_id = 99",
            "foreign key",
        ),
    ] {
        let (source, cli) = release_1_database().await;
        source.execute(damage).await;
        assert_contains(&copy(&cli, &target).await.failure(), cause);
        assert_eq!(target.tables().await, [""; 0], "{damage}");
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn verification_detects_a_value_that_postgres_changed() {
    let (source, cli) = release_1_database().await;
    source
        .execute("UPDATE spends SET cost_usd = 0.1234567890123")
        .await;
    let target = Database::new(Engine::Postgres).await;
    let round_costs =
        "CREATE FUNCTION round_costs() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
            IF (SELECT data_type FROM information_schema.columns
                WHERE table_name = 'spends' AND column_name = 'cost_usd') = 'double precision' THEN
                ALTER TABLE spends ALTER cost_usd TYPE real;
            END IF;
        END $$;
        CREATE EVENT TRIGGER round_costs ON ddl_command_end EXECUTE FUNCTION round_costs()";
    target.execute(round_costs).await;
    let error = copy(&cli, &target).await.failure();
    assert_contains(&error, "spends cannot be copied: verification failed");
}

#[tokio::test]
async fn a_source_that_the_target_could_not_use_is_rejected_before_connecting() {
    let (source, cli) = release_1_database().await;
    let command = format!(
        "copy-database postgres://127.0.0.1:{}/x",
        crate::support::free_port()
    );
    let wrong_key = cli
        .clone()
        .var("TONNAGE_SECRET_KEY", &SECRET_KEY.to_uppercase());
    assert_contains(
        &wrong_key.run(&command).await.failure(),
        "TONNAGE_SECRET_KEY does not",
    );
    add_future_migration(&source).await;
    assert_contains(&cli.run(&command).await.failure(), "a newer Tonnage");
}

#[tokio::test]
async fn an_invalid_url_is_rejected_without_printing_its_password() {
    let (_source, cli) = release_1_database().await;
    for url in [
        "mysql://app:hunter2@127.0.0.1/x",
        "postgres://app:hunter2/3@127.0.0.1/x",
        "postgres://127.0.0.1:12#hunter2@127.0.0.1/x",
    ] {
        let error = cli.run_with(&["copy-database", url]).await.failure();
        assert_contains(&collapse_whitespace(&error), "invalid URL");
        assert!(!error.contains("hunter2"), "{error}");
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn teams_are_copied_and_keep_syncing() {
    let mut t = Tester::start(Engine::Sqlite).await;
    t.github.create_team("acme", "Payments", None, &["one"]);
    t.start_team_sync().await;
    t.set_teams("[[teams]]\nname = 'Guild'\nmembers = [{ username = 'two', to = 2026-06-30 }]")
        .await;
    let before = t.show_teams().await;
    let _target = move_to_postgres(&mut t).await;
    assert_eq!(t.show_teams().await, before);

    t.github.create_team("acme", "Search", None, &[]);
    t.start_team_sync().await;
    assert_contains(&t.show_teams().await, "Search");
}
