//! A new, empty database on either engine.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, SqliteConnection};
use tempfile::TempDir;

use super::{Vars, vars};

/// The variable with the URL, minus a database name, of a PostgreSQL server for test databases.
pub const SERVER_VARIABLE: &str = "TONNAGE_TEST_POSTGRES";
pub const SECRET_KEY: &str = "a key for tests, of more than thirty-two characters";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgres,
}

pub struct Database {
    pub folder: TempDir,
    /// The database's URL, or `None` on SQLite.
    pub postgres: Option<String>,
}

/// Runs a query on a new connection of the database's engine, closes it, and unwraps the result.
macro_rules! with_connection {
    ($database:expr, |$connection:ident| $query:expr) => {
        match &$database.postgres {
            Some(url) => with_connection!(@on PgConnection::connect(url).await.unwrap(), $connection, $query),
            None => with_connection!(@on $database.connect_sqlite().await, $connection, $query),
        }
    };
    (@on $connect:expr, $connection:ident, $query:expr) => {{
        let mut opened = $connect;
        let $connection = &mut opened;
        let result = $query;
        opened.close().await.unwrap();
        result.unwrap()
    }};
}

impl Database {
    pub async fn new(engine: Engine) -> Self {
        match engine {
            Engine::Sqlite => Self {
                folder: tempfile::tempdir().unwrap(),
                postgres: None,
            },
            Engine::Postgres => {
                let hint =
                    |_| panic!("set {SERVER_VARIABLE}, or run the tests through .ci/with-postgres");
                Self::create_postgres(&std::env::var(SERVER_VARIABLE).unwrap_or_else(hint)).await
            }
        }
    }

    pub async fn create_postgres(server: &str) -> Self {
        let name = format!("tonnage_{}", uuid::Uuid::new_v4().simple());
        let mut admin = PgConnection::connect(&format!("{server}/postgres"))
            .await
            .unwrap();
        admin
            .execute(AssertSqlSafe(format!("CREATE DATABASE {name}")))
            .await
            .unwrap();
        Self {
            folder: tempfile::tempdir().unwrap(),
            postgres: Some(format!("{server}/{name}")),
        }
    }

    pub fn vars(&self) -> Vars {
        let mut all = vars(&[("TONNAGE_DATA_DIR", self.folder.path().to_str().unwrap())]);
        if let Some(url) = &self.postgres {
            all.extend(vars(&[
                ("TONNAGE_DATABASE_URL", url),
                ("TONNAGE_SECRET_KEY", SECRET_KEY),
            ]));
        }
        all
    }

    pub fn sqlite_file(&self) -> PathBuf {
        self.folder.path().join("tonnage.db")
    }

    async fn connect_sqlite(&self) -> SqliteConnection {
        let file = self.sqlite_file();
        SqliteConnection::connect(&format!("sqlite:{}?mode=rwc", file.display()))
            .await
            .unwrap()
    }

    pub async fn execute(&self, sql: &str) {
        let sql = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
        with_connection!(self, |connection| sql.execute(connection).await.map(drop));
    }

    /// Counts rows, as in `count("jobs WHERE state = 'failed'")`.
    pub async fn count(&self, rows: &str) -> i64 {
        let sql = AssertSqlSafe(format!("SELECT COUNT(*) FROM {rows}"));
        with_connection!(self, |connection| sqlx::query_scalar(sql)
            .fetch_one(connection)
            .await)
    }

    /// Returns the only column of each row, which must be text.
    pub async fn strings(&self, select: &str) -> Vec<String> {
        let sql = AssertSqlSafe(select.to_owned());
        with_connection!(self, |connection| sqlx::query_scalar(sql)
            .fetch_all(connection)
            .await)
    }

    /// Lists the tables in the schema, so that a test also covers those that are added later.
    pub async fn tables(&self) -> Vec<String> {
        let select = match self.postgres {
            Some(_) => "SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'",
            None => {
                "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*'"
            }
        };
        let mut tables = self.strings(select).await;
        tables.sort();
        tables
    }

    pub async fn row_counts(&self) -> BTreeMap<String, i64> {
        let mut counts = BTreeMap::new();
        for table in self.tables().await {
            let rows = self.count(&table).await;
            counts.insert(table, rows);
        }
        counts
    }
}
