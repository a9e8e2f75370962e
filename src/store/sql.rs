//! A query that runs on either engine.
//!
//! Its text is built from literals, with `?` for each value, so outside input cannot become SQL.

use futures_util::future::BoxFuture;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow};

use super::db::{Db, Engine, Transaction};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{
    AccountId, ChangeId, ContributorId, FlagId, GitHubRepoId, GitHubTeamId, InstallationId, JobId,
    OrgId, PullNumber, RepoId, Sha, TeamId, TextEnum, TokenId,
};

/// A statement with more inlined ids than this is not cached. It is rarely run twice, and each
/// connection would keep hundreds of them, at up to a megabyte each.
const MAX_CACHED_IDS: usize = 100;

/// `sql!("… ? …", value, …)`.
macro_rules! sql {
    ($text:expr $(, $value:expr)* $(,)?) => {
        $crate::store::sql::Sql::new($text)$(.bind($value))*
    };
}
pub(super) use sql;

/// A bound value. Nulls are typed, because PostgreSQL requires that.
#[derive(Debug, Clone)]
pub enum Value {
    Integer(Option<i64>),
    Real(Option<f64>),
    Boolean(bool),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
}

pub trait Bind: Sized {
    fn value(value: Option<Self>) -> Value;
}

impl<T: Bind> Bind for Option<T> {
    fn value(value: Option<Self>) -> Value {
        T::value(value.flatten())
    }
}

macro_rules! bind {
    ($variant:ident: $($kind:ty),+ => $convert:expr) => {$(
        impl Bind for $kind {
            fn value(value: Option<Self>) -> Value {
                Value::$variant(value.map($convert))
            }
        }
    )+};
}

bind!(Integer: i64, u32, u8, OrgId, RepoId, ContributorId, ChangeId, JobId, TokenId => i64::from);
bind!(Integer: AccountId, GitHubRepoId, InstallationId, PullNumber => i64::from);
bind!(Integer: TeamId, FlagId, GitHubTeamId => i64::from);
bind!(Integer: u64, usize => |count| count.try_into().unwrap_or(i64::MAX));
bind!(Integer: Time => |time| time.0);
bind!(Real: f64 => |number| number);
// PostgreSQL rejects NUL in text, so it is removed on both engines.
bind!(Text: &str, &String, String => |text| text.replace('\0', ""));
bind!(Bytes: Vec<u8> => |bytes| bytes);
bind!(Text: &Sha => |sha| sha.0.replace('\0', ""));

impl Bind for bool {
    fn value(value: Option<Self>) -> Value {
        Value::Boolean(value == Some(true))
    }
}

impl<T: TextEnum> Bind for T {
    fn value(value: Option<Self>) -> Value {
        Value::Text(value.map(|variant| variant.to_string()))
    }
}

pub trait Row: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}
impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

enum Rows {
    Sqlite(Vec<SqliteRow>),
    Postgres(Vec<PgRow>),
}

impl From<Vec<SqliteRow>> for Rows {
    fn from(rows: Vec<SqliteRow>) -> Self {
        Self::Sqlite(rows)
    }
}

impl From<Vec<PgRow>> for Rows {
    fn from(rows: Vec<PgRow>) -> Self {
        Self::Postgres(rows)
    }
}

impl Rows {
    fn decode<T: Row>(&self) -> Result<Vec<T>> {
        let mut decoded = Vec::new();
        match self {
            Self::Sqlite(rows) => {
                for row in rows {
                    decoded.push(T::from_row(row)?);
                }
            }
            Self::Postgres(rows) => {
                for row in rows {
                    decoded.push(T::from_row(row)?);
                }
            }
        }
        Ok(decoded)
    }
}

/// Where a query runs: on the pool, or in a transaction.
pub enum Executor<'a> {
    Pool(&'a Db),
    Transaction(&'a mut Transaction),
}

impl<'a> From<&'a Db> for Executor<'a> {
    fn from(db: &'a Db) -> Self {
        Self::Pool(db)
    }
}

impl<'a> From<&'a Store> for Executor<'a> {
    fn from(store: &'a Store) -> Self {
        Self::Pool(&store.db)
    }
}

impl<'a> From<&'a mut Tx> for Executor<'a> {
    fn from(tx: &'a mut Tx) -> Self {
        Self::Transaction(&mut tx.inner)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Sql {
    text: String,
    values: Vec<Value>,
    inlined_ids: usize,
}

/// Builds the query, and evaluates `$run` with the engine's own types.
macro_rules! dispatch {
    ($sql:expr, $executor:expr, |$query:ident, $connection:ident| $run:expr) => {{
        let Sql {
            text,
            values,
            inlined_ids,
        } = $sql;
        macro_rules! run_on_engine {
            ($text:expr, $engine:expr) => {{
                let $connection = $engine;
                let $query = values.into_iter().fold(
                    sqlx::query(AssertSqlSafe($text)).persistent(inlined_ids <= MAX_CACHED_IDS),
                    |query, value| match value {
                        Value::Integer(value) => query.bind(value),
                        Value::Real(value) => query.bind(value),
                        Value::Boolean(value) => query.bind(value),
                        Value::Text(value) => query.bind(value),
                        Value::Bytes(value) => query.bind(value),
                    },
                );
                $run
            }};
        }
        match $executor {
            Executor::Pool(Db {
                engine: Engine::Sqlite { readers, .. },
                ..
            }) if text.starts_with("SELECT") => run_on_engine!(text, readers),
            Executor::Pool(Db {
                engine: Engine::Sqlite { writer, .. },
                ..
            }) => run_on_engine!(text, writer),
            Executor::Pool(Db {
                engine: Engine::Postgres(pool),
                ..
            }) => run_on_engine!(number_placeholders(&text), pool),
            Executor::Transaction(Transaction::Sqlite(transaction)) => {
                run_on_engine!(text, &mut **transaction)
            }
            Executor::Transaction(Transaction::Postgres(transaction)) => {
                run_on_engine!(number_placeholders(&text), &mut **transaction)
            }
        }
    }};
}

/// Replaces each `?` with PostgreSQL's `$1`, `$2` and so on.
fn number_placeholders(text: &str) -> String {
    let mut parts = text.split('?');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.zip(1..).fold(first, |text, (part, number)| {
        text + &format!("${number}") + part
    })
}

/// Quotes the name of a table, column or constraint. Both engines use the same syntax.
pub fn quote(identifier: &str) -> String {
    format!("\"{}\"", identifier.replace('"', "\"\""))
}

impl Sql {
    pub fn new(text: &'static str) -> Self {
        Self {
            text: text.to_owned(),
            ..Self::default()
        }
    }

    pub fn bind<T: Bind>(mut self, value: T) -> Self {
        self.values.push(T::value(Some(value)));
        self
    }

    /// Appends literal SQL.
    pub fn text(self, text: &'static str) -> Self {
        self.then(Self::new(text))
    }

    /// Appends a name that was read from the database's schema.
    pub fn identifier(mut self, name: &str) -> Self {
        self.text.extend([" ", &quote(name)]);
        self
    }

    /// Appends another fragment, with its bound values.
    pub fn then(mut self, more: Self) -> Self {
        self.text.extend([" ", &more.text]);
        self.values.extend(more.values);
        self.inlined_ids += more.inlined_ids;
        self
    }

    /// Appends the clause and binds its one `?`, unless the value is `None`.
    pub fn when<T: Bind>(self, value: Option<T>, clause: &'static str) -> Self {
        match value {
            Some(value) => self.text(clause).bind(value),
            None => self,
        }
    }

    /// Appends the parts, with the separator between them.
    pub fn join(mut self, separator: &'static str, parts: impl IntoIterator<Item = Self>) -> Self {
        for (index, part) in parts.into_iter().enumerate() {
            self = self
                .text(if index == 0 { "" } else { separator })
                .then(part);
        }
        self
    }

    /// Appends a number as a literal: for the planner to see it, or because there may be more
    /// of them than a query can bind.
    pub fn integer(mut self, number: i64) -> Self {
        self.text.extend([" ", &number.to_string()]);
        self
    }

    /// Appends `IN (…)`. The ids are inlined, because there may be more than a query can bind.
    pub fn in_ids<T: Into<i64> + Copy>(mut self, ids: &[T]) -> Self {
        self.inlined_ids += ids.len();
        let ids: Vec<String> = ids.iter().map(|&id| id.into().to_string()).collect();
        self.text += &format!(
            " IN ({})",
            if ids.is_empty() {
                "NULL".to_owned()
            } else {
                ids.join(",")
            }
        );
        self
    }

    /// This is not generic, so that the drivers' large futures are compiled only once.
    fn fetch(self, executor: Executor<'_>) -> BoxFuture<'_, Result<Rows>> {
        Box::pin(async move {
            Ok(dispatch!(self, executor, |query, connection| query
                .fetch_all(connection)
                .await?
                .into()))
        })
    }

    fn execute(self, executor: Executor<'_>) -> BoxFuture<'_, Result<u64>> {
        Box::pin(async move {
            Ok(dispatch!(self, executor, |query, connection| query
                .execute(connection)
                .await?
                .rows_affected()))
        })
    }

    pub async fn all<'a, T: Row>(self, executor: impl Into<Executor<'a>>) -> Result<Vec<T>> {
        self.fetch(executor.into()).await?.decode()
    }

    /// Returns the first row. All rows are read, because SQLite commits a write with `RETURNING`
    /// only after the last.
    pub async fn first<'a, T: Row>(self, executor: impl Into<Executor<'a>>) -> Result<Option<T>> {
        Ok(self.all(executor).await?.into_iter().next())
    }

    pub async fn one<'a, T: Row>(self, executor: impl Into<Executor<'a>>) -> Result<T> {
        self.first(executor)
            .await?
            .ok_or(sqlx::Error::RowNotFound.into())
    }

    /// Returns the only column of each row.
    pub async fn column<'a, T>(self, executor: impl Into<Executor<'a>>) -> Result<Vec<T>>
    where
        (T,): Row,
    {
        Ok(self
            .all::<(T,)>(executor)
            .await?
            .into_iter()
            .map(|(value,)| value)
            .collect())
    }

    /// Returns the only column of the first row.
    pub async fn value<'a, T>(self, executor: impl Into<Executor<'a>>) -> Result<Option<T>>
    where
        (T,): Row,
    {
        Ok(self.column(executor).await?.into_iter().next())
    }

    /// Runs the statement and returns the number of rows that it changed.
    pub async fn rows_affected<'a>(self, executor: impl Into<Executor<'a>>) -> Result<u64> {
        self.execute(executor.into()).await
    }

    pub async fn run<'a>(self, executor: impl Into<Executor<'a>>) -> Result<()> {
        self.rows_affected(executor).await.map(drop)
    }
}
