//! Stored line hashes, and the net lines that are derived from them.

use std::collections::HashMap;

use super::sql::sql;
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{ChangeId, RepeatKind, RepoId};
use crate::scoring::Outcome;
use crate::work::net_lines::{Figures, LineHashes, LineKey};

const REQUESTS_PER_STATEMENT: usize = 1_000;

/// A change that takes part in its repository's net lines, or that used to and still has figures.
#[derive(sqlx::FromRow)]
pub struct LedgerRow {
    pub id: ChangeId,
    pub merged_at: Time,
    pub counted: bool,
    pub has_landed: bool,
    pub repeat_kind: Option<RepeatKind>,
    pub repeat_of: Option<ChangeId>,
    #[sqlx(flatten)]
    pub figures: NetLineColumns,
}

/// A change's stored net line figures. `None` means unknown.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, sqlx::FromRow)]
pub struct NetLineColumns {
    pub net_lines: Option<f64>,
    pub added_lines: Option<i64>,
    pub reworked_lines: Option<i64>,
}

impl From<Figures> for NetLineColumns {
    fn from(figures: Figures) -> Self {
        Self {
            net_lines: Some(figures.net_lines()),
            added_lines: Some(figures.added_lines),
            reworked_lines: Some(figures.reworked_lines),
        }
    }
}

/// The requests to recompute net lines that existed when a computation started.
pub struct NetLineRequests {
    repo: RepoId,
    ids: Vec<i64>,
}

impl Tx {
    /// Requests that the repository's net lines be recomputed. Call this whenever a merged change
    /// is stored, or starts or stops counting.
    pub async fn request_net_lines(&mut self, repo: RepoId) -> Result<()> {
        if !self.net_line_requests.insert(repo) {
            return Ok(());
        }
        let insert = sql!("INSERT INTO net_line_requests (repo_id) VALUES (?)", repo);
        insert.run(self).await
    }

    /// Stores the hashes of the changed lines. If the outcome has no lines, the stored hashes are
    /// kept, because a merged diff does not change.
    pub(super) async fn save_changed_lines(
        &mut self,
        repo: RepoId,
        id: ChangeId,
        outcome: &Outcome,
    ) -> Result<()> {
        let Outcome::Scored(score) = outcome else {
            return Ok(());
        };
        let Some(lines) = &score.changed_lines else {
            return Ok(());
        };
        // Changing this text would invalidate the stored hashes. It includes the repository, so
        // that hashes cannot be compared across repositories.
        let key = LineKey(
            self.vault
                .derive_key(&format!("tonnage line hashes 1 {repo}")),
        );
        let upsert = "INSERT INTO line_hashes (change_id, hashes) VALUES (?, ?)
            ON CONFLICT (change_id) DO UPDATE SET hashes = excluded.hashes";
        let hashes = LineHashes::new(lines, &key).to_bytes();
        sql!(upsert, id, hashes).run(self).await
    }

    pub async fn save_net_lines(&mut self, id: ChangeId, figures: NetLineColumns) -> Result<()> {
        sql!(
            "UPDATE changes SET net_lines = ?, added_lines = ?, reworked_lines = ?, updated_at = ? WHERE id = ?",
            figures.net_lines,
            figures.added_lines,
            figures.reworked_lines,
            self.now,
            id
        )
        .run(self)
        .await
    }
}

impl Store {
    pub async fn repos_needing_net_lines(&self) -> Result<Vec<RepoId>> {
        let select = sql!("SELECT DISTINCT repo_id FROM net_line_requests");
        select.column(self).await
    }

    /// Returns `None` if the repository's figures are up to date.
    pub async fn net_line_requests(&self, repo: RepoId) -> Result<Option<NetLineRequests>> {
        let select = sql!("SELECT id FROM net_line_requests WHERE repo_id = ?", repo);
        let ids: Vec<i64> = select.column(self).await?;
        Ok((!ids.is_empty()).then_some(NetLineRequests { repo, ids }))
    }

    /// Deletes the handled requests. If one is already gone, another process computed at the same
    /// time, and either may have overwritten the other's figures. A new request then corrects that.
    pub async fn finish_net_line_requests(&self, requests: NetLineRequests) -> Result<()> {
        let mut tx = self.begin().await?;
        let mut deleted = 0;
        for ids in requests.ids.chunks(REQUESTS_PER_STATEMENT) {
            let delete = sql!("DELETE FROM net_line_requests WHERE id").in_ids(ids);
            deleted += delete.rows_affected(&mut tx).await?;
        }
        if deleted < requests.ids.len() as u64 {
            let insert =
                "INSERT INTO net_line_requests (repo_id) SELECT id FROM repositories WHERE id = ?";
            sql!(insert, requests.repo).run(&mut tx).await?;
        }
        tx.commit().await
    }

    /// Returns the rows in merge order. Ties are not broken by id, which depends on arrival order.
    pub async fn ledger_rows(&self, repo: RepoId) -> Result<Vec<LedgerRow>> {
        let select = "SELECT id, merged_at, counted, has_landed, repeat_kind, repeat_of, net_lines, added_lines, reworked_lines
            FROM changes WHERE repo_id = ? AND merged_at IS NOT NULL
            AND (counted OR repeat_of IS NOT NULL OR net_lines IS NOT NULL)
            ORDER BY merged_at, history_position, created_at, COALESCE(number, 0), head_sha";
        sql!(select, repo).all(self).await
    }

    /// Returns each change's line hashes. Unreadable ones are left out, as if never stored.
    pub async fn line_hashes(&self, ids: &[ChangeId]) -> Result<HashMap<ChangeId, LineHashes>> {
        let select = sql!("SELECT change_id, hashes FROM line_hashes WHERE change_id").in_ids(ids);
        let rows: Vec<(ChangeId, Vec<u8>)> = select.all(self).await?;
        Ok((rows.into_iter())
            .filter_map(|(id, bytes)| Some((id, LineHashes::from_bytes(&bytes)?)))
            .collect())
    }
}
