//! The state of the sync of teams from GitHub.

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{GitHubTeamId, OrgId};

#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct TeamSync {
    /// `None` until the first sync has finished.
    pub synced_at: Option<Time>,
    pub synced_teams: i64,
}

/// A GitHub team that an admin deleted.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct IgnoredTeam {
    pub github_id: GitHubTeamId,
    pub name: String,
    /// True if the next sync imports the team again.
    pub is_restored: bool,
}

fn team_sync(org: OrgId) -> Sql {
    let select = "SELECT synced_at, (SELECT COUNT(github_id) FROM teams WHERE org_id = s.org_id) AS synced_teams
        FROM team_syncs s WHERE org_id = ?";
    sql!(select, org)
}

fn ignored_teams(org: OrgId) -> Sql {
    let select = "SELECT * FROM ignored_teams WHERE org_id = ? ORDER BY github_id";
    sql!(select, org)
}

impl Store {
    /// Returns `None` if the sync is off.
    pub async fn team_sync(&self, org: OrgId) -> Result<Option<TeamSync>> {
        team_sync(org).first(self).await
    }

    pub async fn ignored_teams(&self, org: OrgId) -> Result<Vec<IgnoredTeam>> {
        ignored_teams(org).all(self).await
    }
}

impl Tx {
    /// Returns `None` if the sync is off.
    pub async fn team_sync(&mut self, org: OrgId) -> Result<Option<TeamSync>> {
        team_sync(org).first(self).await
    }

    pub async fn ignored_teams(&mut self, org: OrgId) -> Result<Vec<IgnoredTeam>> {
        ignored_teams(org).all(self).await
    }

    pub async fn start_team_sync(&mut self, org: OrgId) -> Result<()> {
        let insert = "INSERT INTO team_syncs (org_id) VALUES (?) ON CONFLICT DO NOTHING";
        sql!(insert, org).run(self).await
    }

    /// Synced teams become ordinary ones, with the members that they have.
    pub async fn stop_team_sync(&mut self, org: OrgId) -> Result<()> {
        let unlink = "UPDATE teams SET github_id = NULL WHERE org_id = ?";
        sql!(unlink, org).run(&mut *self).await?;
        let delete = "DELETE FROM team_syncs WHERE org_id = ?";
        sql!(delete, org).run(self).await
    }

    /// Records a finished sync. `forgotten` are teams that no longer need to be ignored.
    pub async fn finish_team_sync(&mut self, org: OrgId, forgotten: &[GitHubTeamId]) -> Result<()> {
        let delete = sql!(
            "DELETE FROM ignored_teams WHERE org_id = ? AND github_id",
            org
        );
        delete.in_ids(forgotten).run(&mut *self).await?;
        let update = "UPDATE team_syncs SET synced_at = ? WHERE org_id = ?";
        sql!(update, self.now, org).run(self).await
    }

    pub async fn ignore_team(&mut self, org: OrgId, team: GitHubTeamId, name: &str) -> Result<()> {
        let upsert = "INSERT INTO ignored_teams (org_id, github_id, name) VALUES (?, ?, ?)
            ON CONFLICT (org_id, github_id) DO UPDATE SET name = excluded.name, is_restored = FALSE";
        sql!(upsert, org, team, name).run(self).await
    }

    pub async fn restore_team(&mut self, org: OrgId, team: GitHubTeamId) -> Result<()> {
        let update =
            "UPDATE ignored_teams SET is_restored = TRUE WHERE org_id = ? AND github_id = ?";
        sql!(update, org, team).run(self).await
    }
}
