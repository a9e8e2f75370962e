//! The list of teams, with the form for a new one and the controls of the GitHub sync.

use askama::Template;
use jiff::civil::Date;

use super::{ParentOption, parent_options, parent_param, with_status_422};
use crate::app::access::AdminAccess;
use crate::app::teams::sync::{self, SyncRequest, SyncStatus};
use crate::app::teams::{self, Edit, MAX_NAME_CHARS};
use crate::model::{GitHubTeamId, TeamDefinition, TeamId};
use crate::store::StoreError;
use crate::web::pages::error::sentence;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::settings::SettingsTab;
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult};

/// Deeper teams are indented no further, so that the table fits a phone.
const MAX_INDENT: usize = 5;
const MAX_NAMES_SHOWN: usize = 4;

#[derive(Template)]
#[template(path = "settings/teams.html")]
struct TeamsPage {
    layout: Layout,
    slug: String,
    rows: Vec<TeamRow>,
    parents: Vec<ParentOption>,
    /// `None` if the organization has no teams on GitHub to sync.
    github: Option<SyncStatus>,
    /// The name that was entered, if it was rejected.
    name: String,
    error: Option<String>,
}

struct TeamRow {
    id: TeamId,
    name: String,
    parent: Option<String>,
    indent: usize,
    is_synced: bool,
    /// The number of members today, without those of sub-teams.
    member_count: usize,
    member_names: String,
    /// The number of members whose username matches no identity.
    unknown_count: usize,
}

impl TeamRow {
    fn new(depth: usize, team: &TeamDefinition, today: Date) -> Option<Self> {
        let mut seen = std::collections::HashSet::new();
        let names: Vec<&str> = (team.members.iter())
            .filter(|member| member.period.covers(today))
            .filter(|member| {
                member
                    .known
                    .as_ref()
                    .is_none_or(|known| seen.insert(known.person))
            })
            .map(|member| member.display_name())
            .collect();
        let mut member_names = names[..names.len().min(MAX_NAMES_SHOWN)].join(", ");
        if names.len() > MAX_NAMES_SHOWN {
            member_names += &format!(" and {} more", names.len() - MAX_NAMES_SHOWN);
        }
        Some(Self {
            id: team.id?,
            name: team.name.clone(),
            parent: team.parent.clone(),
            indent: depth.min(MAX_INDENT),
            is_synced: team.is_synced(),
            member_count: names.len(),
            member_names,
            unknown_count: team
                .members
                .iter()
                .filter(|member| member.identity.is_none())
                .count(),
        })
    }
}

async fn page(request: &OrgRequest, admin: &AdminAccess, error: Option<String>) -> PageResult {
    let all_teams = teams::list(admin).await?;
    let today = teams::today_for_admin(admin).await?;
    let status = sync::status(admin).await?;
    let can_sync = status.sync.is_some() || sync::installation(request.org()).is_some();
    render(TeamsPage {
        layout: SettingsTab::Teams.layout(request),
        slug: request.org().slug.clone(),
        rows: (all_teams.iter())
            .filter_map(|(depth, team)| TeamRow::new(*depth, team, today))
            .collect(),
        parents: parent_options(&all_teams, parent_param(request.params())?),
        github: can_sync.then_some(status),
        name: request.params().raw("name").to_owned(),
        error,
    })
}

pub async fn list_teams(AdminRequest(request, admin): AdminRequest) -> PageResult {
    page(&request, &admin, None).await
}

pub async fn create_team(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let edit = Edit::Create {
        name: request.params().raw("name").to_owned(),
        parent: parent_param(request.params())?,
    };
    match teams::edit(&admin, edit).await {
        Err(StoreError::InvalidInput(error)) => {
            with_status_422(page(&request, &admin, Some(sentence(&error))).await)
        }
        created => {
            let id = created?.ok_or(PageError::NotFound)?;
            Flash::TeamCreated.redirect(&request.path(&format!("/settings/teams/{id}")), 1)
        }
    }
}

pub async fn request_team_sync(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let params = request.params();
    let restore = params.parse_with("restore", "a GitHub team id", |id| {
        id.parse().ok().map(GitHubTeamId)
    })?;
    let (sync_request, flash) = match (restore, params.get("stop")) {
        (Some(team), _) => (SyncRequest::Restore(team), Flash::TeamSyncQueued),
        (None, Some(_)) => (SyncRequest::Stop, Flash::TeamSyncStopped),
        (None, None) => (SyncRequest::Start, Flash::TeamSyncQueued),
    };
    sync::request(&admin, sync_request).await?;
    request.services().wake_worker();
    flash.redirect(&SettingsTab::Teams.path(&request), 1)
}
