//! The last step of deleting an organization or erasing a person.

use anyhow::{Context, Result};

use super::console::{note, print};
use crate::config::{Database, StorageConfig, Vars};
use crate::store::{self, Erasure, Store};

pub const RETRY_HINT: &str = "the deletion is not finished; run this command again";

/// Removes the deleted text from the database file, and says where copies may remain.
///
/// `key` identifies the unfinished deletion in the store, and `summary` starts the final message.
pub async fn finish(store: Store, key: &str, summary: &str, vars: &Vars) -> Result<()> {
    let erasure = store.finish_erasure(key).await.context(RETRY_HINT)?;
    note("Earlier backups still contain the data.");
    match StorageConfig::from_vars(vars)?.database {
        Database::Sqlite(path) => {
            for backup in store::automatic_backups(&path)? {
                note(format_args!(
                    "Tonnage made a backup before a migration; delete it when you no longer need it: {}",
                    backup.display()
                ));
            }
        }
        Database::Postgres(_) => note(
            "PostgreSQL keeps deleted rows in its files until it reuses the space or you run VACUUM FULL.",
        ),
    }
    match erasure {
        Erasure::Complete => print(format!("{summary}.\n")),
        Erasure::NeedsServerStopped { database_bytes } => print(format!(
            "{summary}, but fragments of the text may remain in unused parts of the database file.\n\
             Rewriting the file ({} MiB) would block the running server's webhooks.\n\
             To erase the fragments, stop the server and run this command again.\n",
            database_bytes >> 20
        )),
    }
}
