//! Deleting an organization, and erasing its text from a SQLite file.
//!
//! A deletion has four steps. Each can be repeated, so an interrupted deletion is finished by
//! running it again:
//!
//! 1. A row in `marks` records that it has started, and the organization's tokens stop working.
//! 2. Its rows are deleted in short transactions, so that other writers are not held up. The
//!    tables are found from their foreign keys, so a new table needs no change here.
//! 3. The organization itself is deleted, with any rows that were added in the meantime.
//! 4. A SQLite file is rewritten and its write-ahead log emptied. Then the mark is removed.
//!
//! Step 4 is needed although SQLite overwrites deleted rows: it leaves copies behind when it moves
//! rows between pages, and release 1 did not overwrite anything. Only `VACUUM` removes all of
//! those. It blocks writers for a time that grows with the data that remains, so a large database
//! is rewritten only while no other process has it open.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::bail;
use sqlx::sqlite::SqliteLockingMode;
use sqlx::{ConnectOptions, Connection};

use super::db::{self, Db, Engine, ErrorKind};
use super::sql::{Sql, sql};
use super::{Result, Store, Tenant, Tx};
use crate::config::Database;
use crate::crypto;
use crate::model::Org;

const BATCH_ROWS: u32 = 250;
const WORK_BETWEEN_PAUSES: Duration = Duration::from_millis(250);
/// A process that waits for SQLite's write lock polls it every 100 ms, so a pause must be longer.
const PAUSE: Duration = Duration::from_millis(120);
/// Rewriting this much takes a few seconds, and a webhook waits up to 8 s for the write lock.
const MAX_ONLINE_REWRITE_BYTES: i64 = 256 << 20;
const CHECKPOINT_ATTEMPTS: u32 = 60;
/// A checkpoint blocks writers while it waits for readers, so each attempt is kept short.
const CHECKPOINT_WAIT: Duration = Duration::from_millis(500);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Erasure {
    Complete,
    /// The rows are deleted, but the SQLite file is too large to rewrite while it is in use.
    NeedsServerStopped {
        database_bytes: i64,
    },
}

/// Returns the name of the row in `marks` that tracks a deletion. The slug is hashed, because the
/// row outlives the organization.
fn mark_name(slug: &str) -> String {
    let hash = crypto::sha256_hex(slug.trim().to_lowercase());
    format!("deleting {hash}")
}

/// A foreign key with `ON DELETE CASCADE`.
#[derive(Debug, Clone, sqlx::FromRow)]
struct Cascade {
    child: String,
    child_column: String,
    parent: String,
}

/// Returns the foreign keys to `organizations`, each table before the tables that it refers to,
/// so that one batch does not cascade to a whole other table.
fn deletion_order(cascades: &[Cascade]) -> Vec<Cascade> {
    // Work that arrives during the deletion must still see the settings, including the budget.
    let mut remaining: Vec<&Cascade> = cascades
        .iter()
        .filter(|key| key.parent == "organizations" && key.child != "settings_versions")
        .collect();
    let mut ordered = Vec::new();
    while !remaining.is_empty() {
        let is_parent = |table: &str| {
            cascades.iter().any(|key| {
                key.parent == table
                    && key.child != table
                    && remaining.iter().any(|other| other.child == key.child)
            })
        };
        let next = remaining.iter().position(|key| !is_parent(&key.child));
        ordered.push(remaining.remove(next.unwrap_or(0)).clone());
    }
    ordered
}

impl Store {
    /// Deletes all of an organization's rows. Its tokens remain as anonymous hashes, so that the
    /// API can say why they stopped working. Call [`Store::finish_erasure`] afterwards.
    pub async fn delete_org(&self, org: &Org) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.mark_erasure(&org.slug).await?;
        tx.prepare_org_deletion(org).await?;
        tx.commit().await?;

        self.delete_in_batches("jobs", jobs_of(org)).await?;
        for key in deletion_order(&self.cascades().await?) {
            let org_column = Sql::default().identifier(&key.child_column);
            self.delete_in_batches(&key.child, org_column.then(sql!("= ?", org.id)))
                .await?;
        }

        let mut tx = self.begin().await?;
        tx.prepare_org_deletion(org).await?;
        let jobs = sql!("DELETE FROM jobs WHERE").then(jobs_of(org));
        jobs.run(&mut tx).await?;
        let delete = sql!("DELETE FROM organizations WHERE id = ?", org.id);
        delete.run(&mut tx).await?;
        tx.commit().await
    }

    async fn cascades(&self) -> Result<Vec<Cascade>> {
        sql!(self.db.sql_for_engine(
            r#"SELECT t.name AS child, k."from" AS child_column, k."table" AS parent
                FROM sqlite_schema t, pragma_foreign_key_list(t.name) k
                WHERE t.type = 'table' AND k.on_delete = 'CASCADE' ORDER BY 1"#,
            "SELECT child.relname::text AS child, a.attname::text AS child_column, parent.relname::text AS parent
                FROM pg_constraint k
                JOIN pg_class child ON child.oid = k.conrelid
                JOIN pg_class parent ON parent.oid = k.confrelid
                JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = k.conkey[1]
                WHERE k.contype = 'f' AND k.confdeltype = 'c' AND child.relnamespace =
                    (SELECT relnamespace FROM pg_class WHERE oid = 'organizations'::regclass)
                ORDER BY 1",
        ))
        .all(self)
        .await
    }

    async fn delete_in_batches(&self, table: &str, condition: Sql) -> Result<()> {
        let batch = sql!("DELETE FROM")
            .identifier(table)
            .text(self.db.sql_for_engine(
                "WHERE rowid IN (SELECT rowid FROM",
                "WHERE ctid = ANY(ARRAY(SELECT ctid FROM",
            ))
            .identifier(table)
            .text("WHERE")
            .then(condition)
            .then(sql!(
                self.db.sql_for_engine("LIMIT ?)", "LIMIT ?))"),
                BATCH_ROWS
            ));
        let mut last_pause = Instant::now();
        while batch.clone().rows_affected(self).await? > 0 {
            if last_pause.elapsed() >= WORK_BETWEEN_PAUSES {
                tokio::time::sleep(PAUSE).await;
                last_pause = Instant::now();
            }
        }
        Ok(())
    }

    /// True if a deletion of the organization with this slug was started and not finished.
    pub async fn is_deletion_unfinished(&self, slug: &str) -> Result<bool> {
        Ok(self.deletion_marks().await?.contains(&mark_name(slug)))
    }

    pub async fn has_unfinished_deletions(&self) -> Result<bool> {
        Ok(!self.deletion_marks().await?.is_empty())
    }

    async fn deletion_marks(&self) -> Result<Vec<String>> {
        sql!("SELECT name FROM marks WHERE name LIKE 'deleting %'")
            .column(self)
            .await
    }

    /// Erases what deleted rows left in a SQLite file, and marks the deletion as finished. It
    /// closes the store, since it must find out whether anyone else has the file open.
    pub async fn finish_erasure(self, slug: &str) -> anyhow::Result<Erasure> {
        self.finish_erasure_within(slug, MAX_ONLINE_REWRITE_BYTES)
            .await
    }

    /// Like [`Store::finish_erasure`], with the size up to which a file in use is rewritten.
    async fn finish_erasure_within(self, slug: &str, max_bytes: i64) -> anyhow::Result<Erasure> {
        // One rewrite also finishes every earlier deletion that had reached this step.
        let mut finished = self.deletion_marks().await?;
        for org in self.orgs().await? {
            finished.retain(|mark| *mark != mark_name(&org.slug));
        }
        finished.push(mark_name(slug));
        let names = finished.iter().map(|name| sql!("?", name));
        let delete_marks = sql!("DELETE FROM marks WHERE name IN (")
            .join(",", names)
            .text(")");

        let Engine::Sqlite { path, .. } = &self.db.engine else {
            delete_marks.run(&self).await?;
            return Ok(Erasure::Complete);
        };
        self.close().await;
        let erasure = rewrite(path, max_bytes).await?;
        if erasure == Erasure::Complete {
            let db = Db::open(&Database::Sqlite(path.clone())).await?;
            delete_marks.run(&db).await?;
            db.close().await;
        }
        Ok(erasure)
    }
}

/// Returns the condition for an organization's jobs. If it was local before the App was installed,
/// it may have jobs under both tenants.
fn jobs_of(org: &Org) -> Sql {
    sql!("tenant IN (?, ?)", org.tenant(), Tenant::local(org.id))
}

impl Tx {
    /// Records that an erasure has started. [`Store::finish_erasure`] takes the same key.
    pub(super) async fn mark_erasure(&mut self, key: &str) -> Result<()> {
        let mark = "INSERT INTO marks (name, marked_at) VALUES (?, ?) ON CONFLICT DO NOTHING";
        sql!(mark, mark_name(key), self.now).run(self).await
    }

    /// Anonymizes the organization's tokens, and records the time of the deletion, so that the
    /// recovery of missed webhooks does not fetch its history again.
    async fn prepare_org_deletion(&mut self, org: &Org) -> Result<()> {
        if let Some(account) = org.account_id {
            let upsert = "INSERT INTO erasures (account_id, erased_at) VALUES (?, ?)
                ON CONFLICT (account_id) DO UPDATE SET erased_at = excluded.erased_at";
            sql!(upsert, account, self.now).run(&mut *self).await?;
            let update = "UPDATE organizations SET installed_at = ? WHERE id = ?";
            sql!(update, self.now, org.id).run(&mut *self).await?;
        }
        let anonymize = "UPDATE tokens SET org_id = NULL, name = '', minter_id = NULL, minter_login = NULL WHERE org_id = ?";
        sql!(anonymize, org.id).run(self).await
    }
}

/// Vacuums the SQLite file, unless it is in use and larger than `max_online_bytes`.
async fn rewrite(path: &Path, max_online_bytes: i64) -> anyhow::Result<Erasure> {
    let is_shared = is_open_elsewhere(path).await.map_err(db::describe_error)?;
    let mut connection = db::sqlite_options(path).connect().await?;
    let select_used_bytes = "SELECT (page_count - freelist_count) * page_size
        FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    let database_bytes: i64 = sqlx::query_scalar(select_used_bytes)
        .fetch_one(&mut connection)
        .await?;
    let erasure = if is_shared && database_bytes > max_online_bytes {
        Erasure::NeedsServerStopped { database_bytes }
    } else {
        let vacuumed = sqlx::raw_sql("VACUUM").execute(&mut connection).await;
        vacuumed.map_err(db::describe_error)?;
        Erasure::Complete
    };
    connection.close().await?;
    truncate_wal(path).await?;
    Ok(erasure)
}

/// True if another connection has the file open. In WAL mode each one holds a shared lock, so an
/// attempt to take an exclusive lock fails.
async fn is_open_elsewhere(path: &Path) -> sqlx::Result<bool> {
    let options = db::sqlite_options(path)
        .locking_mode(SqliteLockingMode::Exclusive)
        .busy_timeout(Duration::ZERO);
    let locking = async {
        let mut connection = options.connect().await?;
        let locked = sqlx::raw_sql("BEGIN EXCLUSIVE; COMMIT")
            .execute(&mut connection)
            .await;
        connection.close().await?;
        locked
    };
    match locking.await {
        Ok(_) => Ok(false),
        Err(error) if ErrorKind::classify(&error) == ErrorKind::Busy => Ok(true),
        Err(error) => Err(error),
    }
}

/// Moves the write-ahead log into the database and truncates it, since it holds old pages.
async fn truncate_wal(path: &Path) -> anyhow::Result<()> {
    let options = db::sqlite_options(path).busy_timeout(CHECKPOINT_WAIT);
    let mut connection = options.connect().await?;
    // The passive checkpoint does most of the copying without blocking writers.
    let checkpoints = "PRAGMA wal_checkpoint(PASSIVE); PRAGMA wal_checkpoint(TRUNCATE)";
    for _ in 0..CHECKPOINT_ATTEMPTS {
        let was_blocked: Vec<bool> = sqlx::query_scalar(checkpoints)
            .fetch_all(&mut connection)
            .await
            .map_err(db::describe_error)?;
        if was_blocked.last() == Some(&false) {
            return Ok(connection.close().await?);
        }
        tokio::time::sleep(CHECKPOINT_WAIT).await;
    }
    bail!("another process, such as a backup, is still reading the database's old contents")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::Clock;
    use crate::config::{KeySource, StorageConfig};

    #[test]
    fn a_table_is_emptied_before_the_tables_that_it_refers_to() {
        let cascades = [
            ("a_teams", "organizations"),
            ("b_members", "organizations"),
            ("b_members", "a_teams"),
            ("c_notes", "b_members"),
        ]
        .map(|(child, parent)| Cascade {
            child: child.to_owned(),
            child_column: "id".to_owned(),
            parent: parent.to_owned(),
        });
        let order = deletion_order(&cascades);
        let tables: Vec<&str> = order.iter().map(|key| &*key.child).collect();
        assert_eq!(tables, ["b_members", "a_teams"]);
    }

    #[tokio::test]
    async fn a_large_database_is_rewritten_only_when_nobody_else_has_it_open() {
        let folder = tempfile::tempdir().unwrap();
        let config = StorageConfig {
            max_individual_figures: Default::default(),
            database: Database::Sqlite(folder.path().join("tonnage.db")),
            key: KeySource::Given("key".into()),
        };
        let open = async || Store::open(&config, Clock::default()).await.unwrap();
        let server = open().await;
        let org = server.find_or_create_local_org("acme").await.unwrap();
        server.delete_org(&org).await.unwrap();

        let erasure = open().await.finish_erasure_within("acme", 0).await.unwrap();
        assert!(
            matches!(erasure, Erasure::NeedsServerStopped { .. }),
            "{erasure:?}"
        );
        assert!(server.is_deletion_unfinished("ACME").await.unwrap());

        server.close().await;
        let erasure = open().await.finish_erasure_within("acme", 0).await.unwrap();
        assert_eq!(erasure, Erasure::Complete);
        assert!(!open().await.has_unfinished_deletions().await.unwrap());
    }
}
