//! Connections to either engine.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, anyhow};
use secrecy::ExposeSecret;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{
    SqliteConnectOptions, SqliteError, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous,
};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool, Postgres, Sqlite, SqlitePool};
use tokio::sync::Semaphore;

use super::{Result, StoreError, migrate};
use crate::config::Database;

/// The wait for a PostgreSQL connection must end well before GitHub's 10 s webhook timeout.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);
const BUSY_TIMEOUT: Duration = Duration::from_secs(20);
const SQLITE_READERS: u32 = 4;
const POSTGRES_CONNECTIONS: u32 = 10;
/// Reports have a pool of their own, so that they never hold up webhooks, jobs or probes. It is
/// small, because each of its queries keeps a core busy.
const REPORT_CONNECTIONS: u32 = 3;
const REPORT_ACQUIRE_TIMEOUT: Duration = Duration::from_secs(20);
const MAX_LONG_SCANS: usize = 2;
const CACHED_STATEMENTS: usize = 200;

pub const CORRUPTION_FIX: &str = "the database is corrupt, so stop the server and restore a backup";
pub const STORAGE_FIX: &str = "free some disk space and check that the database is writable; if the disk has failed, restore a backup on another one";

#[derive(Clone)]
pub struct Db {
    pub engine: Engine,
    /// The same database, with the pool for reports.
    reports: Engine,
    /// A long scan builds up large totals, so limiting concurrent scans bounds memory use.
    pub long_scans: std::sync::Arc<Semaphore>,
    pub description: std::sync::Arc<str>,
}

#[derive(Clone)]
pub enum Engine {
    /// The writer pool has one connection, so that writes queue in order instead of polling the
    /// file lock.
    Sqlite {
        path: PathBuf,
        writer: SqlitePool,
        readers: SqlitePool,
    },
    Postgres(PgPool),
}

pub enum Transaction {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

impl Db {
    /// Opens the database, creating and migrating it as needed.
    pub async fn open(database: &Database) -> anyhow::Result<Self> {
        let opened = match database {
            Database::Sqlite(path) => open_sqlite(path).await,
            Database::Postgres(url) => open_postgres(url.expose_secret()).await,
        };
        opened.with_context(|| open_error(database))
    }

    /// Opens an existing database of any format. It is neither created nor migrated.
    pub async fn open_unmigrated(database: &Database) -> anyhow::Result<Self> {
        let opening = async {
            match database {
                Database::Sqlite(path) => sqlite_pools(path, sqlite_options(path)).await,
                Database::Postgres(url) => {
                    let options = postgres_options(url.expose_secret())?;
                    connect_postgres(&options).await?.close().await?;
                    Ok(postgres_pools(options))
                }
            }
        };
        opening.await.with_context(|| open_error(database))
    }

    pub async fn begin(&self) -> Result<Transaction> {
        Ok(match &self.engine {
            // A deferred transaction that reads first cannot wait for another process's write.
            Engine::Sqlite { writer, .. } => {
                Transaction::Sqlite(writer.begin_with("BEGIN IMMEDIATE").await?)
            }
            Engine::Postgres(pool) => Transaction::Postgres(pool.begin().await?),
        })
    }

    /// Returns the SQL for this database's engine.
    pub fn sql_for_engine(&self, sqlite: &'static str, postgres: &'static str) -> &'static str {
        match self.engine {
            Engine::Sqlite { .. } => sqlite,
            Engine::Postgres(_) => postgres,
        }
    }

    /// Returns a handle whose reads use the pool for reports.
    pub fn for_reports(&self) -> Self {
        Self {
            engine: self.reports.clone(),
            ..self.clone()
        }
    }

    pub async fn close(&self) {
        match &self.reports {
            Engine::Sqlite { readers, .. } => readers.close().await,
            Engine::Postgres(pool) => pool.close().await,
        }
        match &self.engine {
            Engine::Sqlite {
                writer, readers, ..
            } => {
                readers.close().await;
                writer.close().await;
            }
            Engine::Postgres(pool) => pool.close().await,
        }
    }
}

impl Transaction {
    pub async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(transaction) => Ok(transaction.commit().await?),
            Self::Postgres(transaction) => Ok(transaction.commit().await?),
        }
    }

    /// Takes an advisory lock until the transaction ends. SQLite needs none: it has one writer.
    pub async fn advisory_lock(&mut self, name: &str) -> Result<()> {
        if let Self::Postgres(transaction) = self {
            let lock = sqlx::query("SELECT pg_advisory_xact_lock(hashtext($1))").bind(name);
            lock.execute(&mut **transaction).await?;
        }
        Ok(())
    }
}

/// Creates the file's parent folder, readable only by its owner.
pub fn create_folder_of(file: &Path) -> std::io::Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(file.parent().unwrap_or(Path::new("")))
}

fn open_error(database: &Database) -> String {
    match database {
        Database::Sqlite(path) => format!(
            "the database {} cannot be opened (TONNAGE_DATA_DIR names its folder)",
            path.display()
        ),
        Database::Postgres(_) => {
            "the PostgreSQL database in TONNAGE_DATABASE_URL cannot be opened".to_owned()
        }
    }
}

/// Options for a connection to an existing SQLite file.
pub fn sqlite_options(path: &Path) -> SqliteConnectOptions {
    SqliteConnectOptions::new()
        .filename(path)
        .busy_timeout(BUSY_TIMEOUT)
        .statement_cache_capacity(CACHED_STATEMENTS)
        .disable_statement_logging()
}

async fn open_sqlite(path: &Path) -> anyhow::Result<Db> {
    create_folder_of(path)?;
    // SQLite has no lock that spans the backup and all migrations, so processes share a lock file.
    let lock = std::fs::File::create(path.with_added_extension("lock"))?;
    let _lock = tokio::task::spawn_blocking(move || lock.lock().map(|()| lock)).await??;
    if path.metadata().is_ok_and(|file| file.len() == 0) {
        tracing::warn!(
            "{} was an empty file and is now a new database; if it should hold data, stop Tonnage and restore a backup",
            path.display()
        );
    }
    let writer_options = sqlite_options(path)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        // Deleted rows are overwritten with zeros instead of staying readable in free space.
        .pragma("secure_delete", "on")
        // A burst rewrites the same few pages, so fewer checkpoints copy less in total.
        .pragma("wal_autocheckpoint", "8000")
        .pragma("journal_size_limit", "67108864");
    let db = sqlite_pools(path, writer_options).await?;
    migrate::back_up_and_run(&db, path, &migrate::SQLITE).await?;
    Ok(db)
}

async fn sqlite_pools(path: &Path, writer_options: SqliteConnectOptions) -> anyhow::Result<Db> {
    let pool = |size| {
        SqlitePoolOptions::new()
            .max_connections(size)
            .test_before_acquire(false)
            .acquire_timeout(BUSY_TIMEOUT)
    };
    let reader_options = sqlite_options(path).pragma("query_only", "true");
    let writer = pool(1)
        .connect_with(writer_options)
        .await
        .map_err(describe_error)?;
    let with_readers = |count| Engine::Sqlite {
        path: path.to_owned(),
        writer: writer.clone(),
        readers: pool(count).connect_lazy_with(reader_options.clone()),
    };
    Ok(Db {
        engine: with_readers(SQLITE_READERS),
        reports: with_readers(REPORT_CONNECTIONS),
        long_scans: Semaphore::new(MAX_LONG_SCANS).into(),
        description: format!("SQLite at {}", path.display()).into(),
    })
}

async fn open_postgres(url: &str) -> anyhow::Result<Db> {
    let options = postgres_options(url)?;
    let mut connection = connect_postgres(&options).await?;
    let migrated = migrate::POSTGRES.run(&mut connection).await;
    migrated.map_err(migrate::describe_error)?;
    connection.close().await?;
    Ok(postgres_pools(options))
}

pub fn postgres_options(url: &str) -> anyhow::Result<PgConnectOptions> {
    Ok(PgConnectOptions::from_str(url)
        .map_err(describe_error)?
        .application_name("tonnage")
        .statement_cache_capacity(CACHED_STATEMENTS)
        .disable_statement_logging())
}

/// Connects without a pool, which would hide the cause of a failure behind its own timeout.
pub async fn connect_postgres(options: &PgConnectOptions) -> anyhow::Result<PgConnection> {
    tokio::time::timeout(2 * ACQUIRE_TIMEOUT, options.connect())
        .await
        .context("the server did not answer")?
        .map_err(describe_error)
}

/// Describes the database, without the password.
pub fn describe_postgres(options: &PgConnectOptions) -> String {
    format!(
        "PostgreSQL database {} on {}:{}",
        options.get_database().unwrap_or_default(),
        options.get_host(),
        options.get_port()
    )
}

fn postgres_pools(options: PgConnectOptions) -> Db {
    let with_pool = |size, timeout| {
        let pool = PgPoolOptions::new()
            .max_connections(size)
            .acquire_timeout(timeout);
        Engine::Postgres(pool.connect_lazy_with(options.clone()))
    };
    Db {
        description: describe_postgres(&options).into(),
        engine: with_pool(POSTGRES_CONNECTIONS, ACQUIRE_TIMEOUT),
        reports: with_pool(REPORT_CONNECTIONS, REPORT_ACQUIRE_TIMEOUT),
        long_scans: Semaphore::new(MAX_LONG_SCANS).into(),
    }
}

/// The kinds of database error that have a known fix or a special meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    Busy,
    Corrupt,
    /// The disk is full or failing, or the database is read-only.
    Storage,
    Other,
}

impl ErrorKind {
    pub fn classify(error: &sqlx::Error) -> Self {
        let Some(error) = error.as_database_error() else {
            return Self::Other;
        };
        let code = error.code().unwrap_or_default();
        if error.try_downcast_ref::<SqliteError>().is_none() {
            // https://www.postgresql.org/docs/current/errcodes-appendix.html
            return match &*code {
                "XX001" | "XX002" => Self::Corrupt,
                "25006" | "53100" | "58030" => Self::Storage,
                _ => Self::Other,
            };
        }
        // The low byte is the primary code: https://sqlite.org/rescode.html
        match code.parse::<u32>().map(|code| code & 0xff) {
            Ok(5) => Self::Busy,
            Ok(11 | 26) => Self::Corrupt,
            Ok(8 | 10 | 13) => Self::Storage,
            _ => Self::Other,
        }
    }
}

/// Adds the fix to a database error where one is known. The source is dropped, because sqlx's
/// message already repeats it.
pub fn describe_error(error: impl Into<StoreError>) -> anyhow::Error {
    let error = match error.into() {
        StoreError::Database(error) => error,
        other => return other.into(),
    };
    match ErrorKind::classify(&error) {
        ErrorKind::Corrupt => anyhow!("{error}; {CORRUPTION_FIX}"),
        ErrorKind::Storage => anyhow!("{error}; {STORAGE_FIX}"),
        ErrorKind::Busy | ErrorKind::Other => anyhow!("{error}"),
    }
}
