//! Streams one table's rows into PostgreSQL's `COPY`, and reads them back to verify them.

use std::fmt::Write;

use anyhow::{Context, Result};
use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, PgConnection, Row, SqliteConnection};

use super::schema::{Column, ColumnKind, Table};
use crate::crypto;
use crate::store::db;
use crate::store::sql::quote;

const BATCH_BYTES: usize = 1 << 20;

#[derive(Debug)]
enum Value {
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Bytes(Vec<u8>),
    Text(String),
}

/// A checksum of rows that does not depend on their order, since the engines sort text differently.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Checksum {
    pub rows: u64,
    sum_of_hashes: u128,
}

impl Checksum {
    /// Hashes the values themselves, not their `COPY` text, so that an encoding bug is detected.
    fn add(&mut self, row: &[Option<Value>]) {
        let mut bytes = Vec::new();
        for value in row {
            let content: Option<&[u8]> = match value {
                None => None,
                Some(Value::Integer(number)) => Some(&number.to_le_bytes()),
                Some(Value::Real(number)) => Some(&number.to_le_bytes()),
                Some(Value::Boolean(flag)) => Some(&[u8::from(*flag)]),
                Some(Value::Bytes(content)) => Some(content),
                Some(Value::Text(text)) => Some(text.as_bytes()),
            };
            bytes.extend(content.map_or(usize::MAX, <[u8]>::len).to_le_bytes());
            bytes.extend_from_slice(content.unwrap_or_default());
        }
        let mut hash = [0; 16];
        hash.copy_from_slice(&crypto::sha256(bytes)[..16]);
        self.sum_of_hashes = self.sum_of_hashes.wrapping_add(u128::from_le_bytes(hash));
        self.rows += 1;
    }
}

#[derive(Default)]
pub struct SentRows {
    pub checksum: Checksum,
    pub cleaned_values: u64,
}

pub async fn transfer(
    source: &mut SqliteConnection,
    target: &mut PgConnection,
    table: &Table,
) -> Result<SentRows> {
    let name = quote(&table.name);
    let columns = column_list(table, |column| quote(&column.name));
    let select = format!("SELECT {columns} FROM {name}");
    let mut rows = sqlx::query(AssertSqlSafe(select)).fetch(source);
    let statement = format!("COPY {name} ({columns}) FROM STDIN");
    let mut copy = target
        .copy_in_raw(&statement)
        .await
        .map_err(db::describe_error)?;
    let mut sent = SentRows::default();
    let mut batch = String::new();
    while let Some(row) = rows.try_next().await.map_err(db::describe_error)? {
        let mut values = Vec::with_capacity(table.columns.len());
        for (index, column) in table.columns.iter().enumerate() {
            let value = read_sqlite(&row, index, column.kind, &mut sent.cleaned_values)
                .with_context(|| format!("invalid value in the column {}", column.name))?;
            values.push(value);
        }
        sent.checksum.add(&values);
        write_line(&mut batch, &values)?;
        if batch.len() >= BATCH_BYTES {
            copy.send(batch.as_bytes())
                .await
                .map_err(db::describe_error)?;
            batch.clear();
        }
    }
    copy.send(batch.as_bytes())
        .await
        .map_err(db::describe_error)?;
    copy.finish().await.map_err(db::describe_error)?;
    Ok(sent)
}

pub async fn checksum_in_postgres(target: &mut PgConnection, table: &Table) -> Result<Checksum> {
    let columns = column_list(table, |column| {
        format!("{}::{}", quote(&column.name), column.kind.postgres_type())
    });
    let select = format!("SELECT {columns} FROM {}", quote(&table.name));
    let mut rows = sqlx::query(AssertSqlSafe(select)).fetch(target);
    let mut checksum = Checksum::default();
    while let Some(row) = rows.try_next().await.map_err(db::describe_error)? {
        let columns = table.columns.iter().enumerate();
        let values = columns.map(|(index, column)| read_postgres(&row, index, column.kind));
        checksum.add(&values.collect::<sqlx::Result<Vec<_>>>()?);
    }
    Ok(checksum)
}

fn column_list(table: &Table, expression: impl Fn(&Column) -> String) -> String {
    let expressions: Vec<String> = table.columns.iter().map(expression).collect();
    expressions.join(", ")
}

fn read_sqlite(
    row: &SqliteRow,
    index: usize,
    kind: ColumnKind,
    cleaned_values: &mut u64,
) -> sqlx::Result<Option<Value>> {
    // PostgreSQL's text holds neither NUL nor invalid UTF-8.
    let clean = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes).replace('\0', "");
        *cleaned_values += u64::from(text.as_bytes() != bytes);
        Value::Text(text)
    };
    Ok(match kind {
        ColumnKind::Integer => row.try_get::<Option<_>, _>(index)?.map(Value::Integer),
        ColumnKind::Real => row.try_get::<Option<_>, _>(index)?.map(Value::Real),
        ColumnKind::Boolean => row.try_get::<Option<_>, _>(index)?.map(Value::Boolean),
        ColumnKind::Bytes => row.try_get::<Option<_>, _>(index)?.map(Value::Bytes),
        ColumnKind::Text => row.try_get::<Option<&[u8]>, _>(index)?.map(clean),
    })
}

fn read_postgres(row: &PgRow, index: usize, kind: ColumnKind) -> sqlx::Result<Option<Value>> {
    Ok(match kind {
        ColumnKind::Integer => row.try_get::<Option<_>, _>(index)?.map(Value::Integer),
        ColumnKind::Real => row.try_get::<Option<_>, _>(index)?.map(Value::Real),
        ColumnKind::Boolean => row.try_get::<Option<_>, _>(index)?.map(Value::Boolean),
        ColumnKind::Bytes => row.try_get::<Option<_>, _>(index)?.map(Value::Bytes),
        ColumnKind::Text => row.try_get::<Option<_>, _>(index)?.map(Value::Text),
    })
}

/// Appends a row in `COPY`'s text format.
fn write_line(out: &mut String, row: &[Option<Value>]) -> std::fmt::Result {
    for (index, value) in row.iter().enumerate() {
        if index > 0 {
            out.push('\t');
        }
        match value {
            None => out.push_str(r"\N"),
            Some(Value::Integer(number)) => write!(out, "{number}")?,
            Some(Value::Real(number)) => write!(out, "{number:e}")?,
            Some(Value::Boolean(flag)) => write!(out, "{flag}")?,
            Some(Value::Bytes(bytes)) => write!(out, r"\\x{}", hex::encode(bytes))?,
            Some(Value::Text(text)) => {
                for character in text.chars() {
                    match character {
                        '\\' => out.push_str(r"\\"),
                        '\t' => out.push_str(r"\t"),
                        '\n' => out.push_str(r"\n"),
                        '\r' => out.push_str(r"\r"),
                        other => out.push(other),
                    }
                }
            }
        }
    }
    out.push('\n');
    Ok(())
}
