//! The progress of each repository's backfill.

use std::collections::HashMap;

use super::sql::sql;
use super::{JobFlags, NewJob, Result, Store, Tx};
use crate::clock::Time;
use crate::model::{GitHubRepoId, Org, Repo, RepoId, text_enum};

text_enum! {
    BackfillPhase {
        PullRequests,
        /// Reads the pull requests that moved to the front of the list because they were updated.
        Stragglers,
        Commits,
        /// Everything is queued. Jobs may still be running.
        Listed,
        Cancelled,
    }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Backfill {
    pub repo_id: RepoId,
    pub since: Time,
    pub phase: BackfillPhase,
    /// The next page to read from GitHub in this phase, starting at 1.
    pub page: i64,
    /// The number of pull requests and commits queued so far.
    pub found: i64,
    pub started_at: Time,
}

impl Backfill {
    /// True while the backfill is still finding changes to queue.
    pub fn is_listing(&self) -> bool {
        !matches!(self.phase, BackfillPhase::Listed | BackfillPhase::Cancelled)
    }
}

impl Store {
    /// Starts a backfill from the newest change. If one is still listing, the earlier `since` is
    /// kept.
    pub async fn start_backfill(&self, repo: RepoId, since: Time, job: NewJob) -> Result<()> {
        let mut tx = self.begin().await?;
        // The new backfill replaces the record of how far back a finished one reached.
        let keep_coverage = "UPDATE repositories SET covered_from = b.since FROM backfills b
            WHERE repositories.id = ? AND b.repo_id = repositories.id AND b.phase = 'listed'
            AND (repositories.covered_from IS NULL OR b.since < repositories.covered_from)
            AND NOT EXISTS (SELECT 1 FROM jobs WHERE repository = repositories.github_id AND state <> 'failed'
                AND ((wants | taken) & ?) <> 0)";
        sql!(keep_coverage, repo, JobFlags::BACKFILL)
            .run(&mut tx)
            .await?;
        let upsert = "INSERT INTO backfills (repo_id, since, phase, page, found, started_at) VALUES (?, ?, ?, 1, 0, ?)
            ON CONFLICT (repo_id) DO UPDATE SET phase = excluded.phase, page = 1, found = 0, started_at = excluded.started_at,
                since = CASE WHEN backfills.phase NOT IN ('listed', 'cancelled') AND backfills.since < excluded.since
                    THEN backfills.since ELSE excluded.since END";
        sql!(upsert, repo, since, BackfillPhase::PullRequests, tx.now)
            .run(&mut tx)
            .await?;
        tx.enqueue([job]).await?;
        tx.commit().await
    }

    pub async fn backfill(&self, repo: RepoId) -> Result<Option<Backfill>> {
        sql!("SELECT * FROM backfills WHERE repo_id = ?", repo)
            .first(self)
            .await
    }

    /// Counts each repository's unfinished backfill jobs.
    pub async fn backfill_jobs(&self, org: &Org) -> Result<HashMap<GitHubRepoId, i64>> {
        let select = "SELECT repository, COUNT(*) FROM jobs WHERE lane IN (0, 1) AND tenant = ? AND state <> 'failed'
            AND ((wants | taken) & ?) <> 0 GROUP BY repository";
        Ok(sql!(select, org.tenant(), JobFlags::BACKFILL)
            .all(self)
            .await?
            .into_iter()
            .collect())
    }

    pub async fn backfills(&self, org: &Org) -> Result<Vec<Backfill>> {
        let select = "SELECT b.* FROM backfills b JOIN repositories r ON r.id = b.repo_id WHERE r.org_id = ?";
        sql!(select, org.id).all(self).await
    }

    /// Deletes the jobs that only the backfill requested. Returns true if it was still running.
    pub async fn cancel_backfill(&self, repo: &Repo) -> Result<bool> {
        let mut tx = self.begin().await?;
        // Updating the row first means that a page being queued now commits before this, or is
        // refused.
        let cancel = sql!(
            "UPDATE backfills SET phase = 'cancelled' WHERE repo_id = ? AND phase NOT IN ('listed', 'cancelled')",
            repo.id
        );
        let cancelled_listings = cancel.rows_affected(&mut tx).await?;
        let delete = "DELETE FROM jobs WHERE repository = ? AND ((wants | taken) | ?) = ? AND state <> 'failed'";
        let ignored_flags = JobFlags::POST_ONLY;
        let deleted_jobs = sql!(
            delete,
            repo.github_id,
            ignored_flags,
            JobFlags::BACKFILL | ignored_flags
        )
        .rows_affected(&mut tx)
        .await?;
        if deleted_jobs > 0 {
            sql!(
                "UPDATE backfills SET phase = 'cancelled', found = found - ? WHERE repo_id = ?",
                deleted_jobs.saturating_sub(cancelled_listings),
                repo.id
            )
            .run(&mut tx)
            .await?;
        }
        tx.commit().await?;
        Ok(cancelled_listings + deleted_jobs > 0)
    }
}

impl Tx {
    /// Advances a backfill. Returns false if it was cancelled or restarted since it was read.
    pub async fn advance_backfill(
        &mut self,
        backfill: &Backfill,
        phase: BackfillPhase,
        page: i64,
        found: usize,
    ) -> Result<bool> {
        let update = "UPDATE backfills SET phase = ?, page = ?, found = found + ? WHERE repo_id = ? AND started_at = ? AND phase = ?";
        Ok(sql!(
            update,
            phase,
            page,
            found,
            backfill.repo_id,
            backfill.started_at,
            backfill.phase
        )
        .rows_affected(self)
        .await?
            > 0)
    }
}
