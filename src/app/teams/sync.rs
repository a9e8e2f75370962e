//! Starting, scheduling and saving the sync of teams from GitHub.

use jiff::civil::Date;

use super::merge::{Listing, merge};
use super::{Draft, invalid};
use crate::app::JobPayload;
use crate::app::access::AdminAccess;
use crate::clock::HOUR;
use crate::model::{GitHubTeam, GitHubTeamId, InstallationId, Org, OrgId, OrgState};
use crate::store::{IgnoredTeam, Result, Store, TeamSync, Tx};

/// A sync costs a request for each team. Larger organizations are synced less often, so that it
/// takes about a twentieth of the smallest rate limit.
const TEAMS_PER_HOUR: i64 = 250;

pub struct SyncStatus {
    /// `None` if the sync is off.
    pub sync: Option<TeamSync>,
    /// Why the last attempt failed.
    pub error: Option<String>,
    pub ignored: Vec<IgnoredTeam>,
}

/// Returns `None` if the organization has no teams on GitHub that the App could read.
pub fn installation(org: &Org) -> Option<InstallationId> {
    let has_teams = !org.is_personal && org.state != OrgState::Uninstalled;
    org.installation_id.filter(|_| has_teams)
}

pub async fn status(admin: &AdminAccess) -> Result<SyncStatus> {
    let store = admin.store();
    let org = admin.org();
    let jobs = store.jobs_with_errors(org.tenant()).await?;
    let failed = jobs.into_iter().find(|job| {
        matches!(
            serde_json::from_str(&job.task),
            Ok(JobPayload::TeamSync { .. })
        )
    });
    Ok(SyncStatus {
        sync: store.team_sync(org.id).await?,
        error: failed.map(|job| job.cause),
        ignored: store.ignored_teams(org.id).await?,
    })
}

#[derive(Debug, Clone, Copy)]
pub enum SyncRequest {
    /// Turns the sync on if it is off, and runs it now.
    Start,
    Stop,
    /// Resumes syncing a team that an admin deleted.
    Restore(GitHubTeamId),
}

pub async fn request(admin: &AdminAccess, request: SyncRequest) -> Result<()> {
    let org = admin.org();
    let installation = installation(org);
    let mut tx = admin.store().begin().await?;
    tx.lock_people(org.id).await?;
    match request {
        SyncRequest::Start if installation.is_none() => {
            return invalid(format!(
                "{} is not a GitHub organization with the App installed, so it has no teams to sync",
                org.slug
            ));
        }
        SyncRequest::Start => tx.start_team_sync(org.id).await?,
        SyncRequest::Stop => tx.stop_team_sync(org.id).await?,
        SyncRequest::Restore(team) => tx.restore_team(org.id, team).await?,
    }
    // The job is also queued after a stop, to replace a failed one: it finds that the sync is off,
    // and ends.
    let job = installation.map(|installation| JobPayload::TeamSync { installation }.background());
    tx.enqueue(job).await?;
    tx.commit().await
}

/// Queues a sync if it is on and due. The hourly sweep of each installation calls this.
pub async fn queue_if_due(store: &Store, installation: InstallationId) -> Result<()> {
    let Some(org) = store.org_by_installation(installation).await? else {
        return Ok(());
    };
    let Some(sync) = store.team_sync(org.id).await? else {
        return Ok(());
    };
    let interval = HOUR * u32::try_from(sync.synced_teams / TEAMS_PER_HOUR).unwrap_or(0);
    if !sync
        .synced_at
        .is_some_and(|at| at.is_recent(store.now(), interval))
    {
        store
            .enqueue([JobPayload::TeamSync { installation }.background()])
            .await?;
    }
    Ok(())
}

pub fn is_ignored(ignored: &[IgnoredTeam], team: GitHubTeamId) -> bool {
    (ignored.iter()).any(|ignored| ignored.github_id == team && !ignored.is_restored)
}

/// Saves the teams that GitHub listed. `skipped` is the list of ignored teams from before the
/// fetch, whose members were not fetched.
pub async fn save(
    tx: &mut Tx,
    org: OrgId,
    listed: &[GitHubTeam],
    skipped: &[IgnoredTeam],
    today: Date,
) -> Result<()> {
    let mut draft = Draft::load(tx, org).await?;
    // An admin may have stopped the sync, or deleted or restored a team, while GitHub was read.
    let Some(sync) = tx.team_sync(org).await? else {
        return Ok(());
    };
    let mut ignored = tx.ignored_teams(org).await?;
    for team in &mut ignored {
        team.is_restored &= !is_ignored(skipped, team.github_id);
    }
    let listing = Listing {
        teams: listed,
        ignored: &ignored,
        is_first: sync.synced_at.is_none(),
        today,
    };
    merge(&mut draft.teams, &listing, &draft.people);
    draft.save(tx).await?;
    let restored: Vec<GitHubTeamId> = (ignored.iter())
        .filter(|team| team.is_restored)
        .map(|team| team.github_id)
        .collect();
    tx.finish_team_sync(org, &restored).await
}
