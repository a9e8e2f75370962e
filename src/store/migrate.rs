//! Migrations. A database's *format* is the number of the last migration that was applied to it.

use std::path::Path;

use anyhow::{Context, anyhow};
use sqlx::migrate::{MigrateError, Migrator};

use super::backup;
use super::db::{self, Db, Engine};
use super::sql::sql;

pub static SQLITE: Migrator = sqlx::migrate!("migrations/sqlite");
pub static POSTGRES: Migrator = sqlx::migrate!("migrations/postgres");

pub const NEWER_FORMAT: &str =
    "a newer Tonnage has migrated it; run that version, or restore a backup";

/// A database's format, compared with the one that this binary uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// No migration has been applied.
    Uninitialized,
    Older(i64),
    Current(i64),
    Newer(i64),
}

impl Format {
    pub(super) async fn read(db: &Db) -> anyhow::Result<Self> {
        match db.engine {
            Engine::Sqlite { .. } => Self::compared_with(db, &SQLITE).await,
            Engine::Postgres(_) => Self::compared_with(db, &POSTGRES).await,
        }
    }

    async fn compared_with(db: &Db, migrator: &Migrator) -> anyhow::Result<Self> {
        let applied = applied_versions(db).await.map_err(db::describe_error)?;
        let Some(&last) = applied.last() else {
            return Ok(Self::Uninitialized);
        };
        let is_known = |version: &i64| migrator.version_exists(*version);
        Ok(if !applied.iter().all(is_known) {
            Self::Newer(last)
        } else if applied.len() < migrator.iter().len() {
            Self::Older(last)
        } else {
            Self::Current(last)
        })
    }
}

async fn applied_versions(db: &Db) -> super::Result<Vec<i64>> {
    let has_table = sql!(db.sql_for_engine(
        "SELECT COUNT(*) FROM sqlite_schema WHERE name = '_sqlx_migrations'",
        "SELECT COUNT(to_regclass('_sqlx_migrations'))",
    ));
    if has_table.value::<i64>(db).await? == Some(0) {
        return Ok(Vec::new());
    }
    sql!("SELECT version FROM _sqlx_migrations ORDER BY version")
        .column(db)
        .await
}

/// Migrates a SQLite database. If it has an older format, it is backed up first, and is left
/// unchanged if that fails. The caller holds the lock file, so only one process makes the backup.
pub async fn back_up_and_run(db: &Db, path: &Path, migrator: &Migrator) -> anyhow::Result<()> {
    if let Format::Older(format) = Format::compared_with(db, migrator).await? {
        let file = backup::before_migration(db, path, format)
            .await
            .context("it was not migrated, because it could not be backed up first")?;
        tracing::warn!(
            "migrating the database from format {format}; a backup is in {}",
            file.display()
        );
    }
    if let Engine::Sqlite { writer, .. } = &db.engine {
        migrator.run(writer).await.map_err(describe_error)?;
    }
    Ok(())
}

pub fn describe_error(error: MigrateError) -> anyhow::Error {
    match error {
        MigrateError::VersionMissing(_) => anyhow!(NEWER_FORMAT),
        MigrateError::Execute(error) => db::describe_error(error),
        MigrateError::ExecuteMigration(error, version) => {
            db::describe_error(error).context(format!("migration {version} failed"))
        }
        other => anyhow!("{other}"),
    }
}

#[cfg(test)]
mod tests {
    use sqlx::SqlSafeStr;
    use sqlx::migrate::{Migration, MigrationType};

    use super::*;
    use crate::config::Database;

    fn with_next_migration(statement: &'static str) -> Migrator {
        let next = Migration::new(
            9_999,
            "next".into(),
            MigrationType::Simple,
            statement.into_sql_str(),
            false,
        );
        Migrator::with_migrations(SQLITE.iter().cloned().chain([next]).collect())
    }

    #[test]
    fn both_engines_have_the_same_formats() {
        let versions = |migrator: &Migrator| -> Vec<i64> {
            migrator.iter().map(|migration| migration.version).collect()
        };
        assert_eq!(versions(&SQLITE), versions(&POSTGRES));
    }

    #[tokio::test]
    async fn a_migration_that_keeps_failing_leaves_one_up_to_date_backup() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tonnage.db");
        let db = Db::open(&Database::Sqlite(path.clone())).await.unwrap();
        let failing = with_next_migration("DROP TABLE missing");
        for name in ["first", "second"] {
            let insert = sql!("INSERT INTO marks (name, marked_at) VALUES (?, 0)", name);
            insert.run(&db).await.unwrap();
            let error = back_up_and_run(&db, &path, &failing).await.unwrap_err();
            assert_eq!(error.to_string(), "migration 9999 failed");
        }

        let backups = backup::automatic_backups(&path).unwrap();
        assert_eq!(backups.len(), 1, "{backups:?}");
        let backup = Database::Sqlite(backups[0].clone());
        let backup = Db::open_unmigrated(&backup).await.unwrap();
        let names = sql!("SELECT name FROM marks ORDER BY name").column::<String>(&backup);
        assert_eq!(names.await.unwrap(), ["first", "second"]);
    }
}
