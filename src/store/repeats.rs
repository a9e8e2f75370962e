//! Queries for reverts and re-lands.

use super::sql::{Sql, sql};
use super::{Result, Tx};
use crate::clock::Time;
use crate::model::{ChangeId, OutcomeKind, PullNumber, RepeatKind, RepoId, RevertTarget, Sha};
use crate::scoring::repeats::DiffHash;

/// The columns of a stored change that are needed to detect reverts and re-lands.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct RepeatRow {
    pub id: ChangeId,
    pub number: Option<PullNumber>,
    pub title: String,
    pub head_sha: Sha,
    pub merge_sha: Option<Sha>,
    pub outcome: OutcomeKind,
    /// True if the change is scored, or was scored and is only skipped as a repeat.
    pub has_score: bool,
    pub has_landed: bool,
    pub repeat_kind: Option<RepeatKind>,
    /// The earlier change that this one reverts or re-lands.
    pub repeat_of: Option<ChangeId>,
    merged_at: Option<Time>,
    history_position: i64,
    created_at: Time,
    diff_hash: Option<i64>,
    reverts_commit: Option<String>,
    reverts_number: Option<PullNumber>,
}

impl RepeatRow {
    /// Returns a sort key for merge order. An open pull request comes after every merge.
    pub fn merge_order(&self) -> impl Ord + use<> {
        (
            self.merged_at.unwrap_or(Time(i64::MAX)),
            self.history_position,
            self.created_at,
            self.number,
            self.id,
        )
    }

    pub fn diff_hash(&self) -> Option<DiffHash> {
        self.diff_hash.map(DiffHash)
    }

    pub fn reverts(&self) -> Option<RevertTarget> {
        let commit = self.reverts_commit.clone().map(RevertTarget::Commit);
        commit.or(self.reverts_number.map(RevertTarget::PullRequest))
    }

    pub fn commits(&self) -> impl Iterator<Item = &Sha> {
        self.merge_sha.iter().chain([&self.head_sha])
    }
}

/// Binds the columns `reverts_commit` and `reverts_number`.
pub(super) fn bind_revert_target(sql: Sql, target: Option<&RevertTarget>) -> Sql {
    let (commit, number) = match target {
        Some(RevertTarget::Commit(commit)) => (Some(commit), None),
        Some(RevertTarget::PullRequest(number)) => (None, Some(*number)),
        None => (None, None),
    };
    sql.bind(commit).bind(number)
}

impl Tx {
    /// Locks a repository's merges until the transaction ends, so that the second of two concurrent
    /// merges sees the first. To avoid deadlocks, call it before any other write or lock.
    pub async fn lock_merges(&mut self, repo: RepoId) -> Result<()> {
        self.inner.advisory_lock(&format!("merges in {repo}")).await
    }

    pub async fn repeat_rows(&mut self, ids: &[ChangeId]) -> Result<Vec<RepeatRow>> {
        // A row has a tier only if it was stored with a score.
        let select = "SELECT id, number, title, head_sha, merge_sha, outcome, has_landed, repeat_kind, repeat_of,
                (tier <> '' AND outcome IN ('scored', 'skipped')) AS has_score,
                merged_at, history_position, created_at, diff_hash, reverts_commit, reverts_number
            FROM changes WHERE id";
        sql!(select).in_ids(ids).all(self).await
    }

    /// Returns the changes that could revert or repeat these rows, or be reverted or repeated by
    /// them.
    pub async fn related_changes(
        &mut self,
        repo: RepoId,
        rows: &[RepeatRow],
    ) -> Result<Vec<ChangeId>> {
        let in_repo =
            |condition| sql!("SELECT id FROM changes WHERE repo_id = ? AND", repo).text(condition);
        let ids: Vec<ChangeId> = rows.iter().map(|row| row.id).collect();
        let numbers: Vec<PullNumber> = rows.iter().filter_map(|row| row.number).collect();
        let hashes = rows.iter().filter_map(RepeatRow::diff_hash);
        let hashes: Vec<i64> = hashes.flat_map(|hash| [hash.0, hash.inverse().0]).collect();
        let commits = rows.iter().flat_map(RepeatRow::commits);
        let mut selects = vec![
            sql!("SELECT id FROM changes WHERE repeat_of IS NOT NULL AND repeat_of").in_ids(&ids),
            in_repo("reverts_commit IS NOT NULL AND substr(reverts_commit, 1, 7) IN (")
                .join(",", commits.map(|sha| sql!("?", sha.short())))
                .text(")"),
        ];
        if !hashes.is_empty() {
            selects.push(in_repo("diff_hash IS NOT NULL AND diff_hash").in_ids(&hashes));
        }
        if !numbers.is_empty() {
            selects.push(in_repo("reverts_number IS NOT NULL AND reverts_number").in_ids(&numbers));
        }
        for target in rows.iter().filter_map(RepeatRow::reverts) {
            match target {
                RevertTarget::PullRequest(number) => {
                    selects.push(in_repo("number = ?").bind(number))
                }
                // Every hexadecimal id that starts with the prefix sorts in this range.
                RevertTarget::Commit(prefix) => selects.extend(
                    ["head_sha BETWEEN ? AND ?", "merge_sha BETWEEN ? AND ?"]
                        .map(|range| in_repo(range).bind(&prefix).bind(format!("{prefix}g"))),
                ),
            }
        }
        Sql::default().join("UNION", selects).column(self).await
    }

    pub async fn set_repeat(
        &mut self,
        id: ChangeId,
        kind: Option<RepeatKind>,
        original: Option<ChangeId>,
    ) -> Result<()> {
        let update = "UPDATE changes SET repeat_kind = ?, repeat_of = ? WHERE id = ?";
        sql!(update, kind, original, id).run(self).await
    }

    /// Takes a scored change out of all totals. Its score is kept, so that this can be undone.
    pub async fn skip_scored(&mut self, id: ChangeId, reason: &str) -> Result<()> {
        let update = "UPDATE changes SET outcome = 'skipped', counted = FALSE, note = ?, updated_at = ? WHERE id = ?";
        sql!(update, reason, self.now, id).run(self).await
    }

    /// Undoes [`Self::skip_scored`].
    pub async fn restore_scored(&mut self, id: ChangeId) -> Result<()> {
        let update = "UPDATE changes SET outcome = 'scored', counted = has_landed AND NOT is_excluded, note = '', updated_at = ? WHERE id = ?";
        sql!(update, self.now, id).run(self).await
    }

    /// Returns the stored description, case-folded.
    pub async fn folded_description(&mut self, id: ChangeId) -> Result<String> {
        let select = sql!("SELECT search_text FROM changes WHERE id = ?", id);
        let (text,): (String,) = select.one(self).await?;
        Ok(text.split_once('\n').unwrap_or_default().1.to_owned())
    }

    pub async fn set_revert_target(
        &mut self,
        id: ChangeId,
        target: Option<&RevertTarget>,
    ) -> Result<()> {
        let update = sql!("UPDATE changes SET reverts_commit = ?, reverts_number = ? WHERE id = ?");
        bind_revert_target(update, target).bind(id).run(self).await
    }
}
