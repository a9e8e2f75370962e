//! Checks of a database that neither create nor migrate it.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, anyhow, bail};

use super::backup;
use super::db::{self, Db, Engine};
use super::migrate::{self, Format};
use super::sql::sql;
use crate::config::{Database, KeySource, StorageConfig};

const TEST_FILE_BYTES: usize = 4 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Health {
    /// The database has not been created yet, and nothing suggests that it was lost.
    New,
    /// A test write succeeded. PostgreSQL has no built-in integrity check.
    Writable,
    /// SQLite's integrity check and a test write both succeeded.
    IntactAndWritable,
}

/// Returns an error, which names the fix, if the database is lost, corrupt or not writable.
pub async fn check_health(config: &StorageConfig) -> Result<Health> {
    if let Database::Sqlite(path) = &config.database
        && is_new_file(path, &config.key)?
    {
        return Ok(Health::New);
    }
    let db = Db::open_unmigrated(&config.database).await?;
    let health = check(&db).await;
    db.close().await;
    health.map_err(|error| error.context(db.description.clone()))
}

/// True if the SQLite file has not been created yet. Returns an error if it appears to be lost.
fn is_new_file(path: &Path, key: &KeySource) -> Result<bool> {
    let fix = "Restore a backup. To start again without the data, run `tonnage serve`";
    match (path.metadata(), key) {
        (Ok(file), _) if file.len() == 0 => bail!("{} is an empty file. {fix}", path.display()),
        (Err(error), KeySource::File(key_file))
            if error.kind() == io::ErrorKind::NotFound && key_file.exists() =>
        {
            bail!(
                "{} is missing, but its secret key {} exists. {fix}",
                path.display(),
                key_file.display()
            )
        }
        (Err(error), _) => Ok(error.kind() == io::ErrorKind::NotFound),
        (Ok(_), _) => Ok(false),
    }
}

async fn check(db: &Db) -> Result<Health> {
    match Format::read(db).await? {
        Format::Uninitialized => return Ok(Health::New),
        Format::Newer(_) => bail!(migrate::NEWER_FORMAT),
        Format::Older(_) | Format::Current(_) => {}
    }
    let Engine::Sqlite { path, .. } = &db.engine else {
        write_test_row(db).await?;
        return Ok(Health::Writable);
    };
    check_integrity(db).await?;
    write_test_row(db).await?;
    // SQLite reuses its write-ahead log, so a small write can succeed on a full disk.
    write_test_file(path).map_err(|error| {
        let mebibytes = TEST_FILE_BYTES >> 20;
        anyhow!(
            "a test file of {mebibytes} MiB cannot be written beside it: {error}; {}",
            db::STORAGE_FIX
        )
    })?;
    Ok(Health::IntactAndWritable)
}

/// Reads the whole SQLite file. It takes no write lock, so a running server is not held up.
async fn check_integrity(db: &Db) -> Result<()> {
    let rows = sql!("PRAGMA integrity_check(1)").column::<String>(db).await;
    let rows = rows.map_err(db::describe_error)?;
    if let Some(problem) = rows.iter().find(|row| *row != "ok") {
        // The first line of a report only names the database.
        let problem = problem.lines().last().unwrap_or_default();
        bail!(
            "the integrity check failed ({problem}); {}",
            db::CORRUPTION_FIX
        );
    }
    Ok(())
}

/// Commits a row and deletes it again.
async fn write_test_row(db: &Db) -> Result<()> {
    let insert = "INSERT INTO marks (name, marked_at) VALUES ('test write', 0)
        ON CONFLICT (name) DO UPDATE SET marked_at = marks.marked_at + 1";
    for statement in [insert, "DELETE FROM marks WHERE name = 'test write'"] {
        let written = sql!(statement).run(db).await;
        written.map_err(|error| db::describe_error(error).context("a test write failed"))?;
    }
    Ok(())
}

fn write_test_file(database: &Path) -> io::Result<()> {
    // Random bytes, because a file system may compress zeros to nothing.
    let mut bytes = vec![0; TEST_FILE_BYTES];
    fastrand::fill(&mut bytes);
    let mut file = tempfile::tempfile_in(backup::folder_of(database)?)?;
    file.write_all(&bytes)?;
    file.sync_all()
}
