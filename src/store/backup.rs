//! Backups of a SQLite database: on request, and automatically before a migration.
//!
//! A backup reads one snapshot, so other processes can keep writing. It depends on neither the
//! database's format nor the secret key. The file gets its name only once it is complete.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

use super::db::{self, Db};
use super::migrate::Format;
use super::sql::sql;
use crate::config::Database;

const PARTIAL_EXTENSION: &str = "partial";

/// Writes a backup to a new file.
pub async fn back_up(database: &Database, file: &Path) -> Result<()> {
    let Database::Sqlite(path) = database else {
        bail!(
            "this command backs up only SQLite; use pg_dump for PostgreSQL, and keep TONNAGE_SECRET_KEY"
        );
    };
    let db = open_source(path).await?;
    let writing = async {
        write_partial(&db, file).await?.persist_noclobber(file)?;
        anyhow::Ok(sync_folder_of(file)?)
    };
    let written = writing.await;
    db.close().await;
    written.with_context(|| write_error(file))
}

/// Opens a SQLite database to copy from, without migrating it. A missing or empty one is an
/// error, because a copy of it would look like a success.
pub(super) async fn open_source(path: &Path) -> Result<Db> {
    let empty_file_error = || {
        format!(
            "{} is empty; check TONNAGE_DATA_DIR, or restore a backup",
            path.display()
        )
    };
    match path.metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => bail!(
            "there is no database at {}; set TONNAGE_DATA_DIR to the server's data folder",
            path.display()
        ),
        Ok(file) if file.len() == 0 => bail!(empty_file_error()),
        _ => {}
    }
    let db = Db::open_unmigrated(&Database::Sqlite(path.to_owned())).await?;
    if Format::read(&db).await? == Format::Uninitialized {
        bail!(empty_file_error());
    }
    Ok(db)
}

/// Writes `DATABASE.format-N.backup` and returns its path. An earlier backup of the same format
/// is replaced, so that a server that restarts after each failed migration cannot fill the disk.
pub(super) async fn before_migration(db: &Db, path: &Path, format: i64) -> Result<PathBuf> {
    let mut file = automatic_backup_prefix(path);
    file.push(format!("{format}.backup"));
    let file = path.with_file_name(file);
    let writing = async {
        // A process that was killed during its backup leaves a partial file.
        for earlier in automatic_backups(path)? {
            if earlier.extension() == Some(PARTIAL_EXTENSION.as_ref()) {
                std::fs::remove_file(earlier)?;
            }
        }
        write_partial(db, &file).await?.persist(&file)?;
        anyhow::Ok(sync_folder_of(&file)?)
    };
    writing.await.with_context(|| write_error(&file))?;
    Ok(file)
}

/// Lists the backups, complete or not, that were made before migrations of this database.
pub fn automatic_backups(path: &Path) -> io::Result<Vec<PathBuf>> {
    let prefix = automatic_backup_prefix(path);
    let mut backups = Vec::new();
    for entry in std::fs::read_dir(folder_of(path)?)? {
        let entry = entry?;
        let name = entry.file_name();
        if name
            .as_encoded_bytes()
            .starts_with(prefix.as_encoded_bytes())
        {
            backups.push(entry.path());
        }
    }
    backups.sort();
    Ok(backups)
}

fn automatic_backup_prefix(path: &Path) -> OsString {
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".format-");
    prefix
}

/// Copies the database into a temporary file beside `file`, readable only by its owner.
async fn write_partial(db: &Db, file: &Path) -> Result<NamedTempFile> {
    let partial = tempfile::Builder::new()
        .prefix(file.file_name().unwrap_or_default())
        .suffix(&format!(".{PARTIAL_EXTENSION}"))
        .tempfile_in(folder_of(file)?)?;
    let name = partial.path().to_str().context("its path is not UTF-8")?;
    let copied = sql!("VACUUM INTO ?", name).run(db).await;
    copied.map_err(db::describe_error)?;
    partial.as_file().sync_all()?;
    Ok(partial)
}

pub(super) fn folder_of(file: &Path) -> io::Result<PathBuf> {
    let mut folder = std::path::absolute(file)?;
    folder.pop();
    Ok(folder)
}

/// Makes a rename survive a power failure. Windows cannot sync a folder.
fn sync_folder_of(file: &Path) -> io::Result<()> {
    if cfg!(unix) {
        std::fs::File::open(folder_of(file)?)?.sync_all()?;
    }
    Ok(())
}

fn write_error(file: &Path) -> String {
    format!("failed to write the backup {}", file.display())
}
