//! `tonnage backup`, and the automatic backup before a migration.

use super::{add_future_migration, release_1_database};
use crate::support::database::{Database, Engine};
use crate::support::github::NewPull;
use crate::support::program::{Program, RunOutput, tonnage};
use crate::tester::{Tester, assert_contains};

async fn back_up_into(cli: &Program, target: &Database) -> RunOutput {
    let file = target.sqlite_file();
    cli.run_with(&["backup", file.to_str().unwrap()]).await
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_of_a_running_server_restores_with_its_key() {
    let mut t = Tester::start(Engine::Sqlite).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let before = t.counted().await;
    let backup = Database::new(Engine::Sqlite).await;
    back_up_into(&t.cli(), &backup).await.ok();
    t.merge_pull(NewPull::default(), "later", 30).await;

    let key_file = |database: &Database| database.folder.path().join("secret.key");
    std::fs::copy(key_file(&t.database), key_file(&backup)).unwrap();
    t.vars.extend(backup.vars());
    t.restart().await;
    let restored = t.counted().await;
    assert_eq!(restored.last(), before.last());
    assert_eq!(restored.len(), 2, "recovery finds the later pull request");
}

#[tokio::test]
async fn a_backup_says_that_it_needs_the_key_file() {
    let database = Database::new(Engine::Sqlite).await;
    let cli = tonnage().with(database.vars());
    cli.run("org list").await.ok();
    let backup = Database::new(Engine::Sqlite).await;
    assert_contains(&back_up_into(&cli, &backup).await.err, "secret.key");

    let without_key = tonnage().with(backup.vars()).run("org list").await;
    assert_contains(&without_key.failure(), "Restore the file");
}

#[tokio::test]
async fn a_backup_does_not_overwrite_a_file() {
    let (_database, cli) = release_1_database().await;
    let backup = Database::new(Engine::Sqlite).await;
    std::fs::write(backup.sqlite_file(), "earlier").unwrap();
    assert_contains(&back_up_into(&cli, &backup).await.failure(), "exists");
    assert_eq!(std::fs::read(backup.sqlite_file()).unwrap(), b"earlier");
}

#[tokio::test]
async fn a_backup_migrates_neither_the_database_nor_the_copy() {
    let (database, cli) = release_1_database().await;
    let bytes = std::fs::read(database.sqlite_file()).unwrap();
    let backup = Database::new(Engine::Sqlite).await;
    back_up_into(&cli, &backup).await.ok();

    let is_unchanged = std::fs::read(database.sqlite_file()).unwrap() == bytes;
    assert!(is_unchanged, "the database file was modified");
    assert_eq!(backup.count("_sqlx_migrations").await, 1);
    assert_eq!(backup.row_counts().await, database.row_counts().await);
}

#[tokio::test]
async fn a_database_of_a_newer_release_can_be_backed_up() {
    let (database, cli) = release_1_database().await;
    add_future_migration(&database).await;
    let backup = Database::new(Engine::Sqlite).await;
    back_up_into(&cli, &backup).await.ok();
    assert_eq!(backup.row_counts().await, database.row_counts().await);
}

#[tokio::test]
async fn a_missing_or_empty_database_is_not_backed_up() {
    let database = Database::new(Engine::Sqlite).await;
    let cli = tonnage().with(database.vars());
    let backup = Database::new(Engine::Sqlite).await;
    assert_contains(
        &back_up_into(&cli, &backup).await.failure(),
        "there is no database",
    );
    std::fs::write(database.sqlite_file(), "").unwrap();
    assert_contains(&back_up_into(&cli, &backup).await.failure(), "is empty");
    assert!(!backup.sqlite_file().exists());
}

#[tokio::test]
async fn a_new_or_current_database_gets_no_automatic_backup() {
    let database = Database::new(Engine::Sqlite).await;
    for _ in 0..2 {
        tonnage().with(database.vars()).run("org list").await.ok();
    }
    for entry in std::fs::read_dir(database.folder.path()).unwrap() {
        let name = entry.unwrap().file_name();
        assert!(!name.to_str().unwrap().contains("backup"), "{name:?}");
    }
}

#[tokio::test]
async fn an_older_database_is_backed_up_before_it_is_migrated() {
    let (database, cli) = release_1_database().await;
    let rows = database.row_counts().await;
    assert_contains(&cli.run("org list").await.err, "tonnage.db.format-1.backup");
    assert!(database.count("_sqlx_migrations").await > 1);

    let restored = Database::new(Engine::Sqlite).await;
    let backup = database.folder.path().join("tonnage.db.format-1.backup");
    std::fs::copy(backup, restored.sqlite_file()).unwrap();
    assert_eq!(restored.row_counts().await, rows);
}

#[tokio::test]
async fn a_database_is_not_migrated_if_its_backup_fails() {
    let (database, cli) = release_1_database().await;
    std::fs::create_dir(database.folder.path().join("tonnage.db.format-1.backup")).unwrap();
    assert_contains(&cli.run("org list").await.failure(), "it was not migrated");
    assert_eq!(database.count("_sqlx_migrations").await, 1);
}
