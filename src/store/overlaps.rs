//! Finding changes that contain the same work, so that it counts once.

use std::time::Duration;

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{ChangeId, NewChange, PullNumber, Reference, Repo, RepoId, Sha};

/// Selects the counted changes that merged within `window` of that time.
fn counted_near(columns: &'static str, repo: &Repo, at: Time, window: Duration) -> Sql {
    let clause =
        "FROM changes WHERE org_id = ? AND repo_id = ? AND counted AND merged_at BETWEEN ? AND ?";
    sql!("SELECT")
        .text(columns)
        .then(sql!(clause, repo.org_id, repo.id, at - window, at + window))
}

impl Store {
    /// Returns the stored pull request whose merge commit this is.
    pub async fn pull_request_merged_as(
        &self,
        repo: RepoId,
        sha: &Sha,
    ) -> Result<Option<PullNumber>> {
        sql!(
            "SELECT number FROM changes WHERE repo_id = ? AND merge_sha = ? LIMIT 1",
            repo,
            sha
        )
        .value(self)
        .await
    }

    /// Returns the counted direct commits that landed within `window` of that time.
    pub async fn direct_commits(
        &self,
        repo: &Repo,
        at: Time,
        window: Duration,
    ) -> Result<Vec<Sha>> {
        counted_near("head_sha", repo, at, window)
            .text("AND number IS NULL LIMIT 250")
            .column(self)
            .await
    }
}

impl Tx {
    /// Returns another counted pull request with the same head. Call `lock_merges` first.
    pub async fn find_counted_with_same_head(
        &mut self,
        change: &NewChange,
    ) -> Result<Option<PullNumber>> {
        let select = "SELECT number FROM changes WHERE repo_id = ? AND head_sha = ? AND has_landed AND outcome = 'scored'
            AND number <> ? LIMIT 1";
        sql!(select, change.repo, &change.head, change.number)
            .value(self)
            .await
    }

    /// Returns the counted pull requests that merged within `window` of that time, with their
    /// heads.
    pub async fn pull_requests_merged_near(
        &mut self,
        repo: &Repo,
        at: Time,
        window: Duration,
    ) -> Result<Vec<(PullNumber, Sha)>> {
        let rest = "AND number IS NOT NULL ORDER BY merged_at DESC, id DESC LIMIT 20";
        counted_near("number, head_sha", repo, at, window)
            .text(rest)
            .all(self)
            .await
    }

    /// Permanently removes a change from all totals. Its scores are kept. Returns its id, if it
    /// is stored.
    pub async fn withdraw(
        &mut self,
        repo: RepoId,
        reference: &Reference,
        reason: &str,
    ) -> Result<Option<ChangeId>> {
        let update =
            "UPDATE changes SET outcome = 'withdrawn', counted = FALSE, note = ?, updated_at = ?
            WHERE repo_id = ? AND reference = ? RETURNING id";
        sql!(update, reason, self.now, repo, reference)
            .value(self)
            .await
    }
}
