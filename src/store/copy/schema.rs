//! Reads the tables, columns and foreign keys that a copy needs from the two databases.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use sqlx::{PgConnection, SqliteConnection};

/// Each database keeps its own record of migrations.
const MIGRATIONS_TABLE: &str = "_sqlx_migrations";

pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    pub kind: ColumnKind,
    /// The PostgreSQL sequence that generates the column's values.
    pub sequence: Option<String>,
}

/// A column's type. It is taken from PostgreSQL, because SQLite does not enforce declared types.
#[derive(Debug, Clone, Copy)]
pub enum ColumnKind {
    Integer,
    Real,
    Boolean,
    Bytes,
    Text,
}

impl ColumnKind {
    fn from_postgres_type(postgres_type: &str) -> Self {
        match postgres_type {
            "int2" | "int4" | "int8" => Self::Integer,
            "float4" | "float8" => Self::Real,
            "bool" => Self::Boolean,
            "bytea" => Self::Bytes,
            _ => Self::Text,
        }
    }

    /// The PostgreSQL type that can hold every value of this kind.
    pub fn postgres_type(self) -> &'static str {
        match self {
            Self::Integer => "int8",
            Self::Real => "float8",
            Self::Boolean => "bool",
            Self::Bytes => "bytea",
            Self::Text => "text",
        }
    }
}

#[derive(sqlx::FromRow)]
pub struct ForeignKey {
    pub table_name: String,
    pub name: String,
    pub definition: String,
}

/// Lists the tables of the current schema, except those that belong to an extension.
pub async fn postgres_table_names(target: &mut PgConnection) -> Result<Vec<String>> {
    let select = "SELECT c.relname::text FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE n.nspname = current_schema() AND c.relkind IN ('r', 'p')
        AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
        ORDER BY 1";
    Ok(sqlx::query_scalar(select).fetch_all(target).await?)
}

pub async fn foreign_keys(target: &mut PgConnection) -> Result<Vec<ForeignKey>> {
    let tables = postgres_table_names(target).await?;
    let select = "SELECT c.relname::text AS table_name, k.conname::text AS name, pg_get_constraintdef(k.oid) AS definition
        FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE k.contype = 'f' AND n.nspname = current_schema() AND c.relname::text = ANY($1) ORDER BY k.oid";
    Ok(sqlx::query_as(select)
        .bind(tables)
        .fetch_all(target)
        .await?)
}

/// Returns the tables to copy. It is an error if only one database has some table or column,
/// because data would be lost or made up.
pub async fn matching_tables(
    source: &mut SqliteConnection,
    target: &mut PgConnection,
) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for name in postgres_table_names(target).await? {
        if name != MIGRATIONS_TABLE {
            let columns = postgres_columns(target, &name).await?;
            tables.push(Table { name, columns });
        }
    }
    let mut in_postgres = BTreeSet::new();
    for table in &tables {
        let qualified = |column: &Column| format!("{}.{}", table.name, column.name);
        in_postgres.extend(table.columns.iter().map(qualified));
    }
    let select = "SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c
        WHERE t.type = 'table' AND t.name NOT GLOB 'sqlite_*' AND t.name <> ?";
    let in_sqlite: Vec<String> = sqlx::query_scalar(select)
        .bind(MIGRATIONS_TABLE)
        .fetch_all(source)
        .await?;
    let in_sqlite: BTreeSet<String> = in_sqlite.into_iter().collect();
    if let Some(column) = in_sqlite.difference(&in_postgres).next() {
        bail!("the SQLite database has {column}, which Tonnage did not create; drop it and retry");
    }
    if let Some(column) = in_postgres.difference(&in_sqlite).next() {
        bail!("the SQLite database is missing {column}; restore a backup");
    }
    Ok(tables)
}

/// Generated columns are left out, as they are by SQLite's `table_info`.
async fn postgres_columns(target: &mut PgConnection, table: &str) -> Result<Vec<Column>> {
    let select = "SELECT a.attname::text, t.typname::text, pg_get_serial_sequence(quote_ident($1), a.attname::text)
        FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
        WHERE a.attrelid = quote_ident($1)::regclass AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
        ORDER BY a.attnum";
    let rows: Vec<(String, String, Option<String>)> =
        sqlx::query_as(select).bind(table).fetch_all(target).await?;
    let column = |(name, type_name, sequence): (String, String, _)| Column {
        name,
        kind: ColumnKind::from_postgres_type(&type_name),
        sequence,
    };
    Ok(rows.into_iter().map(column).collect())
}
