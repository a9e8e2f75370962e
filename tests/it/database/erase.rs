//! `tonnage org delete`.

use std::collections::BTreeSet;

use super::release_1_database;
use crate::support::database::{Database, Engine};
use crate::support::github::NewPull;
use crate::support::program::{collapse_whitespace, tonnage};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    every_table_cascades_from_organizations_or_is_listed_as_an_exception,
    deleting_removes_every_row_of_one_organization_and_none_of_another,
    an_interrupted_deletion_keeps_its_progress_and_can_be_finished,
];

/// Tables that hold nothing about an organization.
const SERVER_TABLES: &[&str] = &[
    "_sqlx_migrations",
    "deliveries",
    "login_links",
    "marks",
    "secrets",
    "server_state",
    "sessions",
];
/// Tables that `Store::delete_org` handles by name.
const SPECIAL_TABLES: &[&str] = &["erasures", "jobs", "tokens"];

/// Returns the tables whose rows are all deleted with their organization.
async fn cascading_tables(database: &Database) -> BTreeSet<String> {
    let select = match database.postgres {
        Some(_) => {
            "SELECT conrelid::regclass::text || ' ' || confrelid::regclass::text
            FROM pg_constraint WHERE contype = 'f' AND confdeltype = 'c'"
        }
        None => {
            r#"SELECT t.name || ' ' || k."table" FROM sqlite_schema t, pragma_foreign_key_list(t.name) k
            WHERE t.type = 'table' AND k.on_delete = 'CASCADE'"#
        }
    };
    let keys = database.strings(select).await;
    let mut tables = BTreeSet::from(["organizations".to_owned()]);
    for _ in &keys {
        for (child, parent) in keys.iter().filter_map(|key| key.split_once(' ')) {
            if tables.contains(parent) {
                tables.insert(child.to_owned());
            }
        }
    }
    tables
}

async fn every_table_cascades_from_organizations_or_is_listed_as_an_exception(engine: Engine) {
    let database = Database::new(engine).await;
    tonnage().with(database.vars()).run("org list").await.ok();
    let cascading = cascading_tables(&database).await;
    for table in database.tables().await {
        assert!(
            cascading.contains(&table)
                || SERVER_TABLES.contains(&&*table)
                || SPECIAL_TABLES.contains(&&*table),
            "`org delete` would leave the rows of {table}. Give it a foreign key with ON DELETE \
             CASCADE, or add it to SERVER_TABLES if it holds nothing about an organization"
        );
    }
}

/// Installs the organization `zeppelin`, whose texts all contain its name.
async fn add_zeppelin(t: &Tester) {
    t.github.install("zeppelin");
    t.github.create_repo("zeppelin/hangar");
    let pull = NewPull {
        repo: "zeppelin/hangar",
        author: "zeppelin-pilot",
        title: "Launch the zeppelin",
        ..NewPull::default()
    };
    t.merge_pull(pull, "zeppelin", 30).await;
    let settings = t.cli().input("guidelines = 'About zeppelins'");
    settings.run("settings set --org zeppelin").await.ok();
    t.github
        .create_team("zeppelin", "Zeppelin crew", None, &["zeppelin-pilot"]);
    t.cli().run("teams sync --org zeppelin").await.ok();
    t.create_token("zeppelin", "zeppelin-export").await;
    t.cli().run("backfill --org zeppelin").await.ok();
    t.settle().await;
}

async fn deleting_removes_every_row_of_one_organization_and_none_of_another(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let counted = t.counted().await;
    let before = t.database.row_counts().await;
    add_zeppelin(&t).await;
    assert_eq!(t.database.row_counts().await["team_members"], 1);

    t.cli().run("org delete --org zeppelin --yes").await.ok();
    let after = t.database.row_counts().await;
    for table in cascading_tables(&t.database).await {
        assert_eq!(after[&table], before[&table], "rows in {table}");
    }
    assert_eq!(t.counted().await, counted);
}

fn files_containing(database: &Database, text: &str) -> Vec<String> {
    // Another process reads the files: closing one here would release this process's SQLite locks.
    let output = std::process::Command::new("git")
        .args(["grep", "--no-index", "--text", "-i", "-l", "-F", text])
        .current_dir(database.folder.path())
        .output()
        .unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    let names = String::from_utf8(output.stdout).unwrap();
    names.lines().map(str::to_owned).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn no_text_remains_in_the_files_of_a_running_server() {
    let t = Tester::with_model(Engine::Sqlite).await;
    add_zeppelin(&t).await;
    assert_ne!(files_containing(&t.database, "zeppelin"), [""; 0]);
    t.cli().run("org delete --org zeppelin --yes").await.ok();
    assert_eq!(files_containing(&t.database, "zeppelin"), [""; 0]);
}

#[tokio::test]
async fn text_that_release_1_left_in_free_space_is_erased() {
    let (database, cli) = release_1_database().await;
    let overwritten = "PRAGMA secure_delete = off;
        UPDATE changes SET search_text = replace(hex(zeroblob(9000)), '00', 'zeppelin ');
        UPDATE changes SET search_text = ''";
    database.execute(overwritten).await;
    assert_eq!(files_containing(&database, "zeppelin"), ["tonnage.db"]);
    cli.run("org delete --org acme --yes").await.ok();
    assert_eq!(files_containing(&database, "zeppelin"), [""; 0]);
}

async fn an_interrupted_deletion_keeps_its_progress_and_can_be_finished(engine: Engine) {
    let t = Tester::start(engine).await;
    let grades = "WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 1999)
        INSERT INTO grades (org_id, fingerprint, json)
        SELECT id, CAST(i AS TEXT), '{}' FROM n, organizations ORDER BY i";
    t.database.execute(grades).await;
    // A reference to the last grade makes the batch that contains it fail.
    let obstacle = "CREATE TABLE obstacle (org_id BIGINT, fingerprint TEXT, FOREIGN KEY (org_id, fingerprint) REFERENCES grades);
        INSERT INTO obstacle SELECT org_id, fingerprint FROM grades WHERE fingerprint = '1999'";
    t.database.execute(obstacle).await;

    let delete = async || t.cli().run("org delete --org acme --yes").await;
    assert_contains(&delete().await.failure(), "run this command again");
    assert_eq!(t.database.count("grades").await, 250, "one batch is left");
    let doctor = async || collapse_whitespace(&t.cli().run("doctor").await.out);
    assert_contains(&doctor().await, "is unfinished");

    t.database.execute("DROP TABLE obstacle").await;
    delete().await.ok();
    assert_eq!(t.database.count("organizations").await, 0);
    assert!(!doctor().await.contains("is unfinished"));
}

#[tokio::test]
async fn the_command_names_the_automatic_backup_that_still_has_the_data() {
    let (_database, cli) = release_1_database().await;
    cli.run("org list").await.ok();
    let output = cli.run("org delete --org acme --yes").await;
    assert_contains(&output.err, "tonnage.db.format-1.backup");
}
