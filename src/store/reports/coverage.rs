//! The records that tell which period each repository's data covers.

use super::Scope;
use crate::clock::Time;
use crate::model::{GitHubRepoId, OrgState, RepoId};
use crate::store::sql::sql;
use crate::store::{BackfillPhase, Result};

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct RepoHistory {
    pub id: RepoId,
    pub name: String,
    /// `None` for an imported repository.
    pub github_id: Option<GitHubRepoId>,
    pub is_active: bool,
    pub covered_from: Option<Time>,
    pub covered_to: Option<Time>,
    pub first_merged_at: Option<Time>,
    pub last_merged_at: Option<Time>,
    /// True if pull request number 1 is stored, so the repository was seen from its start.
    #[sqlx(default)]
    pub has_first_pull_request: bool,
    #[sqlx(skip)]
    pub backfill: Option<BackfillCoverage>,
}

/// How much of a repository's past a backfill has stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BackfillCoverage {
    Finished {
        since: Time,
        started_at: Time,
    },
    /// The backfill is running or was cancelled, so only some of the older changes are stored.
    Incomplete,
}

#[derive(Debug, Clone)]
pub struct OrgHistory {
    pub state: OrgState,
    pub installed_at: Option<Time>,
    /// When each version of the settings was saved, and whether it paused scoring. Oldest first.
    pub pause_history: Vec<(Time, bool)>,
    /// The visible repositories, sorted by name.
    pub repos: Vec<RepoHistory>,
}

impl Scope {
    pub async fn history(&self) -> Result<OrgHistory> {
        let org = self.store.org(self.org).await?;
        let org = org.ok_or(sqlx::Error::RowNotFound)?;
        let mut select = sql!("SELECT r.id, r.name, r.github_id, r.is_active, r.covered_from, r.covered_to,
            (SELECT c.merged_at FROM changes c WHERE c.org_id = r.org_id AND c.repo_id = r.id AND c.counted
                ORDER BY c.merged_at LIMIT 1) AS first_merged_at,
            (SELECT c.merged_at FROM changes c WHERE c.org_id = r.org_id AND c.repo_id = r.id AND c.counted
                ORDER BY c.merged_at DESC LIMIT 1) AS last_merged_at");
        if !org.is_local() {
            select = select.text(
                ", (SELECT c.id FROM changes c WHERE c.repo_id = r.id AND c.reference = '1') IS NOT NULL AS has_first_pull_request",
            );
        }
        let from =
            "FROM repositories r WHERE r.org_id = ? ORDER BY r.name_key, r.is_active DESC, r.id";
        let mut repos: Vec<RepoHistory> =
            select.then(sql!(from, self.org)).all(&self.store).await?;
        repos.retain(|repo| self.includes(repo.id));

        let mut pause_history = Vec::new();
        if !org.is_local() {
            let select_pauses = "SELECT created_at, paused FROM settings_versions WHERE org_id = ? ORDER BY version";
            pause_history = sql!(select_pauses, self.org).all(&self.store).await?;
            let backfills = self.store.backfills(&org).await?;
            let unfinished_jobs = self.store.backfill_jobs(&org).await?;
            for repo in &mut repos {
                let has_jobs = (repo.github_id).is_some_and(|id| unfinished_jobs.contains_key(&id));
                let backfill = backfills
                    .iter()
                    .find(|backfill| backfill.repo_id == repo.id);
                repo.backfill = backfill.map(|backfill| match backfill.phase {
                    BackfillPhase::Listed if !has_jobs => BackfillCoverage::Finished {
                        since: backfill.since,
                        started_at: backfill.started_at,
                    },
                    _ => BackfillCoverage::Incomplete,
                });
            }
        }
        Ok(OrgHistory {
            state: org.state,
            installed_at: org.installed_at,
            pause_history,
            repos,
        })
    }
}
