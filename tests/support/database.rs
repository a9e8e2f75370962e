//! A new, empty database on either engine.

use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, SqliteConnection};
use tempfile::TempDir;

use super::{Vars, vars};

/// A server on which the tests may create databases, with no database at its end.
pub const SERVER_VARIABLE: &str = "TONNAGE_TEST_POSTGRES";
pub const SECRET_KEY: &str = "a key for tests, of more than thirty-two characters";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgres,
}

pub struct Database {
    pub folder: TempDir,
    pub postgres: Option<String>,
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
                Self::on(&std::env::var(SERVER_VARIABLE).unwrap_or_else(hint)).await
            }
        }
    }

    pub async fn on(server: &str) -> Self {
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

    async fn sqlite(&self) -> SqliteConnection {
        let file = self.folder.path().join("tonnage.db");
        SqliteConnection::connect(&format!("sqlite:{}?mode=rwc", file.display()))
            .await
            .unwrap()
    }

    pub async fn execute(&self, sql: &str) {
        let sql = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
        match &self.postgres {
            Some(url) => drop(
                sql.execute(&mut PgConnection::connect(url).await.unwrap())
                    .await
                    .unwrap(),
            ),
            None => drop(sql.execute(&mut self.sqlite().await).await.unwrap()),
        }
    }

    /// `count("jobs WHERE state = 'failed'")`.
    pub async fn count(&self, rows: &str) -> i64 {
        let sql = AssertSqlSafe(format!("SELECT COUNT(*) FROM {rows}"));
        match &self.postgres {
            Some(url) => {
                sqlx::query_scalar(sql)
                    .fetch_one(&mut PgConnection::connect(url).await.unwrap())
                    .await
            }
            None => {
                sqlx::query_scalar(sql)
                    .fetch_one(&mut self.sqlite().await)
                    .await
            }
        }
        .unwrap()
    }
}
