use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::console::{note, print};
use super::options;
use crate::config::{Database, KeySource, StorageConfig, Vars};

/// Copy the SQLite database into one file, while the server runs
///
/// To restore it, stop the server, and put the file into an empty data folder as tonnage.db, with
/// the secret key beside it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tonnage backup tonnage-2026-05-01.db")]
pub struct Args {
    /// A file that does not exist yet
    file: PathBuf,
}

pub async fn run(Args { file }: Args, vars: &Vars) -> Result<()> {
    let config = StorageConfig::from_vars(vars)?;
    if file.exists() {
        bail!(
            "{} exists, and a backup never overwrites; give a new name",
            file.display()
        );
    }
    if let Database::Sqlite(path) = &config.database
        && !path.exists()
    {
        bail!(
            "there is no database at {}; set TONNAGE_DATA_DIR as the server has it",
            path.display()
        );
    }
    let store = options::store(vars).await?;
    let unwritable = || {
        format!(
            "{} cannot be written; check that its folder exists and has room",
            file.display()
        )
    };
    // The file gets its name only once it is whole.
    let partial = tempfile::NamedTempFile::new_in(
        std::path::absolute(&file)?
            .parent()
            .unwrap_or(Path::new(".")),
    )
    .with_context(unwritable)?;
    store.copy_into(partial.path()).await?;
    partial.as_file().sync_all().with_context(unwritable)?;
    partial.persist_noclobber(&file).with_context(unwritable)?;
    let key = match config.key {
        KeySource::Given(_) => "TONNAGE_SECRET_KEY".to_owned(),
        KeySource::File(path) => format!("the secret key in {}", path.display()),
    };
    note(format_args!(
        "Keep {key} too: the backup does not hold it, and does not open without it."
    ));
    print(format!("Wrote {}.\n", file.display()))
}
