//! Copying a SQLite database into an empty PostgreSQL database.
//!
//! The source is read in one transaction, so the copy is a consistent snapshot. It is not migrated:
//! the target gets the source's format, and the server migrates it at its next start if needed.
//!
//! The target is written in one transaction, which includes creating its tables and verifying the
//! rows. Any failure therefore leaves it empty. Tables, columns, foreign keys and sequences are
//! read from the two schemas, so a new migration needs no change here.

mod rows;
mod schema;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use secrecy::{ExposeSecret, SecretString};
use sqlx::migrate::Migrate;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, PgConnection, SqliteConnection};

use super::migrate::{self, Format};
use super::sql::quote;
use super::{backup, db, secrets};
use crate::config::KeySource;
use schema::Table;

pub struct CopiedTable {
    pub name: String,
    pub rows: u64,
    /// The number of text values from which NUL or invalid UTF-8 had to be removed.
    pub cleaned_values: u64,
}

/// The result of a finished copy.
pub struct CopyReport {
    /// A description of the target, without its password.
    pub target: String,
    pub tables: Vec<CopiedTable>,
    /// True if another process wrote to the source after the snapshot was taken.
    pub source_changed: bool,
}

pub async fn copy_to_postgres(
    path: &Path,
    key: &KeySource,
    url: &SecretString,
    on_copied: impl FnMut(&CopiedTable),
) -> Result<CopyReport> {
    let options = db::postgres_options(url.expose_secret()).context("invalid PostgreSQL URL")?;
    let format = check_source(path, key).await?;
    let mut target = db::connect_postgres(&options)
        .await
        .context("cannot connect to PostgreSQL")?;
    let target_name = db::describe_postgres(&options);
    // The migration lock is held until the connection closes. It keeps out a second copy, and a
    // server that starts meanwhile.
    target.lock().await.map_err(migrate::describe_error)?;
    if let Some(table) = schema::postgres_table_names(&mut target).await?.first() {
        bail!(
            "the {target_name} is not empty: it has the table {table}. Create a new database, and do not \
             run other Tonnage commands on it before the copy"
        );
    }

    let read_only_options = db::sqlite_options(path).pragma("query_only", "true");
    let mut source = read_only_options
        .connect()
        .await
        .map_err(db::describe_error)?;
    let version_before = data_version(&mut source).await?;
    let mut snapshot = source.begin().await?;
    let mut transaction = target.begin().await?;
    let tables = copy_all(&mut snapshot, &mut transaction, format, on_copied)
        .await
        .with_context(|| format!("nothing was copied, and the {target_name} is still empty"))?;
    transaction.commit().await.map_err(db::describe_error)?;
    snapshot.rollback().await?;
    let source_changed = data_version(&mut source).await? != version_before;
    source.close().await?;
    target.close().await?;
    Ok(CopyReport {
        target: target_name,
        tables,
        source_changed,
    })
}

/// Returns the source's format. The secret key is checked too, since the target will need it.
async fn check_source(path: &Path, key: &KeySource) -> Result<i64> {
    let source = backup::open_source(path).await?;
    let (Format::Older(format) | Format::Current(format)) = Format::read(&source).await? else {
        bail!(
            "{} cannot be copied: {}",
            path.display(),
            migrate::NEWER_FORMAT
        );
    };
    secrets::unlock(&source, key).await?;
    source.close().await;
    Ok(format)
}

/// Returns a number that changes whenever another connection commits.
async fn data_version(source: &mut SqliteConnection) -> Result<i64> {
    let version = sqlx::query_scalar("PRAGMA data_version").fetch_one(source);
    version.await.map_err(db::describe_error)
}

async fn copy_all(
    source: &mut SqliteConnection,
    target: &mut PgConnection,
    format: i64,
    mut on_copied: impl FnMut(&CopiedTable),
) -> Result<Vec<CopiedTable>> {
    // A hosted server's default timeouts could end a long copy.
    let no_timeouts =
        "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0";
    execute(target, no_timeouts.to_owned()).await?;
    let migrated = migrate::POSTGRES.run_to(format, &mut *target).await;
    migrated.map_err(migrate::describe_error)?;
    let tables = schema::matching_tables(source, target).await?;

    // Without foreign keys the tables can be loaded in any order. Adding the keys back checks
    // every row.
    let foreign_keys = schema::foreign_keys(target).await?;
    for key in &foreign_keys {
        let table = quote(&key.table_name);
        let name = quote(&key.name);
        execute(
            target,
            format!("ALTER TABLE {table} DROP CONSTRAINT {name}"),
        )
        .await?;
    }
    let mut copied = Vec::new();
    for table in &tables {
        let result = copy_table(source, target, table)
            .await
            .with_context(|| format!("the table {} cannot be copied", table.name))?;
        on_copied(&result);
        copied.push(result);
    }
    for key in &foreign_keys {
        let table = quote(&key.table_name);
        let name = quote(&key.name);
        let add = format!(
            "ALTER TABLE {table} ADD CONSTRAINT {name} {}",
            key.definition
        );
        execute(target, add).await?;
    }
    Ok(copied)
}

async fn copy_table(
    source: &mut SqliteConnection,
    target: &mut PgConnection,
    table: &Table,
) -> Result<CopiedTable> {
    let name = quote(&table.name);
    // Rows that a migration inserts, or that a trigger would add, are already in the source.
    let prepare = format!("TRUNCATE {name}; ALTER TABLE {name} DISABLE TRIGGER USER");
    execute(target, prepare).await?;
    let sent = rows::transfer(source, target, table).await?;
    let stored = rows::checksum_in_postgres(target, table).await?;
    ensure!(
        stored == sent.checksum,
        "verification failed: the {} rows read back differ from the {} rows sent",
        stored.rows,
        sent.checksum.rows
    );
    continue_sequences(source, target, table).await?;
    let finish = format!("ALTER TABLE {name} ENABLE TRIGGER USER; ANALYZE {name}");
    execute(target, finish).await?;
    Ok(CopiedTable {
        name: table.name.clone(),
        rows: stored.rows,
        cleaned_values: sent.cleaned_values,
    })
}

/// Makes new ids continue after the last that SQLite issued, even if that row has been deleted.
async fn continue_sequences(
    source: &mut SqliteConnection,
    target: &mut PgConnection,
    table: &Table,
) -> Result<()> {
    for column in &table.columns {
        let Some(sequence) = &column.sequence else {
            continue;
        };
        let last_issued = format!(
            "SELECT MAX(id) FROM (SELECT MAX({}) AS id FROM {} UNION ALL SELECT seq FROM sqlite_sequence WHERE name = ?)",
            quote(&column.name),
            quote(&table.name)
        );
        let last_issued: Option<i64> = sqlx::query_scalar(AssertSqlSafe(last_issued))
            .bind(&table.name)
            .fetch_one(&mut *source)
            .await?;
        sqlx::query("SELECT setval($1::regclass, $2, false)")
            .bind(sequence)
            .bind(last_issued.unwrap_or(0).saturating_add(1))
            .execute(&mut *target)
            .await?;
    }
    Ok(())
}

async fn execute(target: &mut PgConnection, statements: String) -> Result<()> {
    let executed = sqlx::raw_sql(AssertSqlSafe(statements)).execute(target);
    executed.await.map(drop).map_err(db::describe_error)
}
