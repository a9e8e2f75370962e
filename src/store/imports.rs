//! Queries with which an import syncs stored changes with a repository's history.

use super::sql::{Executor, sql};
use super::stored_score::parse_score;
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{ChangeId, ContributorId, NewChange, OrgId, OutcomeKind, RepoId, Sha};
use crate::scoring::Score;

/// A stored change that came from an import.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct ImportedChange {
    pub id: ChangeId,
    pub repo_id: RepoId,
    pub head_sha: Sha,
    pub outcome: OutcomeKind,
    /// A hash of the metadata that can change while the commit stays the same. `None` if the commit
    /// left the history, or the row is older than this column.
    pub import_digest: Option<String>,
}

impl ImportedChange {
    /// True if the commit was part of the history when it was last imported.
    pub fn is_in_history(&self) -> bool {
        self.outcome != OutcomeKind::Withdrawn || self.import_digest.is_some()
    }
}

const IN_HISTORY: &str = "AND (outcome <> 'withdrawn' OR import_digest IS NOT NULL)";

impl Store {
    /// Returns the changes with these commits, in any of the organization's repositories.
    pub async fn imported_changes(
        &self,
        org: OrgId,
        commits: &[&Sha],
    ) -> Result<Vec<ImportedChange>> {
        let select = "SELECT id, repo_id, head_sha, outcome, import_digest FROM changes
            WHERE repo_id IN (SELECT id FROM repositories WHERE org_id = ?) AND reference IN (";
        let commits = commits
            .iter()
            .map(|&sha| sql!("?", sha))
            .chain([sql!("NULL")]);
        sql!(select, org)
            .join(",", commits)
            .text(")")
            .all(self)
            .await
    }

    /// Returns the commit and the time of the oldest change that is still in the history.
    pub async fn oldest_imported(&self, repo: RepoId) -> Result<Option<(Sha, Time)>> {
        let select = sql!(
            "SELECT head_sha, merged_at FROM changes WHERE repo_id = ?",
            repo
        );
        select
            .text(IN_HISTORY)
            .text("ORDER BY merged_at, id DESC LIMIT 1")
            .first(self)
            .await
    }

    /// True if a score is left from data format 1, whose import did not look inside merges.
    pub async fn has_format_1_imports(&self, repo: RepoId) -> Result<bool> {
        let select = "SELECT id FROM changes WHERE repo_id = ? AND outcome = 'scored' AND import_digest IS NULL LIMIT 1";
        let found: Option<ChangeId> = sql!(select, repo).value(self).await?;
        Ok(found.is_some())
    }

    /// Returns the changes that were in the history when it was last imported.
    pub async fn imported_ids(&self, repo: RepoId, since: Option<Time>) -> Result<Vec<ChangeId>> {
        let select = sql!("SELECT id FROM changes WHERE repo_id = ?", repo);
        select
            .text(IN_HISTORY)
            .when(since, "AND merged_at >= ?")
            .column(self)
            .await
    }

    /// Returns the newest score that a change has had, even if it no longer counts.
    pub async fn last_score(&self, change: ChangeId) -> Result<Option<Score>> {
        find_last_score(self, change).await
    }
}

async fn find_last_score(
    executor: impl Into<Executor<'_>>,
    change: ChangeId,
) -> Result<Option<Score>> {
    let select = "SELECT json FROM scores WHERE change_id = ? ORDER BY id DESC LIMIT 1";
    let json: Option<String> = sql!(select, change).value(executor).await?;
    json.map(|json| parse_score(&json)).transpose()
}

impl Tx {
    pub async fn last_score(&mut self, change: ChangeId) -> Result<Option<Score>> {
        find_last_score(self, change).await
    }

    pub async fn is_withdrawn(&mut self, change: ChangeId) -> Result<bool> {
        let select = sql!("SELECT outcome FROM changes WHERE id = ?", change);
        Ok(select.value(self).await? == Some(OutcomeKind::Withdrawn))
    }

    /// Takes changes whose commits left the history out of every total. Their scores are kept.
    /// Returns how many of them counted.
    pub async fn withdraw_imported(&mut self, changes: &[ChangeId], reason: &str) -> Result<u64> {
        let select = sql!("SELECT id FROM changes WHERE counted AND id").in_ids(changes);
        let counted: Vec<ChangeId> = select.column(&mut *self).await?;
        let update = "UPDATE changes SET outcome = 'withdrawn', counted = FALSE, import_digest = NULL, note = ?, updated_at = ?
            WHERE id";
        sql!(update, reason, self.now)
            .in_ids(changes)
            .run(self)
            .await?;
        Ok(counted.len() as u64)
    }

    /// Updates a change's number, text, URL and dates, but not its outcome or credit.
    pub async fn update_imported_metadata(
        &mut self,
        id: ChangeId,
        change: &NewChange,
    ) -> Result<()> {
        let (title, search_text) = self.stored_text(change).await?;
        let update = "UPDATE changes SET number = ?, title = ?, url = ?, search_text = ?, created_at = ?, closed_at = ?,
                updated_at = CASE WHEN title = ? AND COALESCE(url, '') = ? AND COALESCE(number, 0) = ? THEN updated_at ELSE ? END
            WHERE id = ?";
        sql!(
            update,
            change.number,
            &title,
            change.url.as_ref(),
            search_text,
            change.created_at,
            change.closed_at,
            &title,
            change.url.as_deref().unwrap_or_default(),
            change.number.map_or(0, i64::from),
            self.now,
            id
        )
        .run(self)
        .await
    }

    pub async fn set_author(&mut self, id: ChangeId, author: ContributorId) -> Result<()> {
        sql!("UPDATE changes SET author_id = ? WHERE id = ?", author, id)
            .run(self)
            .await
    }

    pub async fn set_import_digest(&mut self, id: ChangeId, digest: &str) -> Result<()> {
        sql!(
            "UPDATE changes SET import_digest = ? WHERE id = ?",
            digest,
            id
        )
        .run(self)
        .await
    }
}
