use anyhow::{Result, bail};
use secrecy::SecretString;

use super::console::{self, note, print};
use crate::config::{Database, KeySource, StorageConfig, Vars};
use crate::store::{self, CopiedTable};
use crate::text::{self, pluralize};

const MAX_URL_BYTES: usize = 16 << 10;

/// Copy the SQLite database into an empty PostgreSQL database, and verify the copy
///
/// Run it with the server's variables. Stop the server first: what it writes after the copy has
/// started is not copied. The SQLite database is not changed.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage copy-database postgres://tonnage@db.example.com/tonnage\n  tonnage copy-database - < url.txt"
)]
pub struct Args {
    /// postgres://USER:PASSWORD@HOST/DATABASE, or - to read it from standard input
    url: String,
}

pub async fn run(Args { url }: Args, vars: &Vars) -> Result<()> {
    let url = match url.as_str() {
        "-" => parse_url(&text::decode(&console::read("-".as_ref(), MAX_URL_BYTES)?))?,
        url => parse_url(url)?,
    };
    let is_postgres = |url: &str| url.starts_with("postgres");
    let config = StorageConfig::from_vars(vars);
    let (path, key) = match config {
        Ok(StorageConfig {
            database: Database::Sqlite(path),
            key,
            ..
        }) => (path, key),
        Err(error) if !vars.get("TONNAGE_DATABASE_URL").is_some_and(is_postgres) => {
            return Err(error.into());
        }
        _ => bail!(
            "TONNAGE_DATABASE_URL names a PostgreSQL database, but this command copies from SQLite; \
             unset it until the copy is done"
        ),
    };

    let report = store::copy_to_postgres(&path, &key, &url, print_progress).await?;
    let rows: u64 = report.tables.iter().map(|table| table.rows).sum();
    let key_step = match &key {
        KeySource::Given(_) => "Keep TONNAGE_SECRET_KEY as it is".to_owned(),
        KeySource::File(file) => {
            format!(
                "Set TONNAGE_SECRET_KEY to the contents of {}",
                file.display()
            )
        }
    };
    if report.source_changed {
        note(
            "warning: the SQLite database changed during the copy, and those changes were not copied. \
             To keep them, stop the server and copy again into a new database.",
        );
    }
    print(format!(
        "Copied and verified {} in {} to the {}.\n\n\
         To use it, in every Tonnage process:\n  \
         1. Set TONNAGE_DATABASE_URL to the URL that you gave.\n  \
         2. {key_step}. Stored credentials are encrypted with it.\n",
        pluralize(rows, "row"),
        pluralize(report.tables.len(), "table"),
        report.target,
    ))
}

fn print_progress(table: &CopiedTable) {
    let cleaned = match table.cleaned_values {
        0 => String::new(),
        values => format!(
            " (removed NUL or replaced invalid UTF-8 in {}, which PostgreSQL cannot store)",
            pluralize(values, "value")
        ),
    };
    let rows = pluralize(table.rows, "row");
    note(format_args!("{}: {rows}{cleaned}", table.name));
}

/// Validates a PostgreSQL URL. Errors never quote it, because it may hold a password.
fn parse_url(text: &str) -> Result<SecretString> {
    let text = text.trim();
    // An unescaped /, ? or # ends the password early. The parts of it would then be used, and
    // printed, as the host and the database's name.
    let is_valid = url::Url::parse(text).is_ok_and(|url| {
        ["postgres", "postgresql"].contains(&url.scheme())
            && !url.path().contains('@')
            && url.fragment().is_none()
            && !(url.path().is_empty() && url.query().is_some_and(|query| query.contains('@')))
    });
    if !is_valid {
        bail!(
            "invalid URL: expected postgres://USER:PASSWORD@HOST/DATABASE, with special characters \
             in the password percent-encoded"
        );
    }
    Ok(text.into())
}
