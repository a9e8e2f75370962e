//! One team: its name, its parent and its dated members.

use std::cmp::Reverse;
use std::collections::HashSet;

use askama::Template;
use jiff::civil::Date;

use super::{ParentOption, parent_options, parent_param, with_status_422};
use crate::app::access::AdminAccess;
use crate::app::teams::{self, Edit, MAX_NAME_CHARS, MemberKey, OtherMemberships};
use crate::model::{ContributorId, MemberDefinition, MemberPeriod, TeamDefinition, TeamId};
use crate::store::{Contributor, StoreError};
use crate::web::pages::error::sentence;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::settings::SettingsTab;
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult};
use crate::web::params::Params;

/// How many people the username field suggests.
const MAX_SUGGESTED: usize = 5_000;
/// How many people without a team are offered as checkboxes.
const MAX_UNASSIGNED: usize = 24;

#[derive(Template)]
#[template(path = "settings/team.html")]
struct TeamPage {
    layout: Layout,
    path: String,
    team: TeamDefinition,
    sub_teams: Vec<(TeamId, String)>,
    /// Current and future members, then former ones.
    groups: [(&'static str, Vec<MemberRow>); 2],
    name: String,
    parents: Vec<ParentOption>,
    people: Vec<Contributor>,
    /// The most recently active people who are in no team today.
    unassigned: Vec<Contributor>,
    /// The values of the "Add members" form, if it was rejected.
    add_form: Params,
    error: Option<String>,
}

impl TeamPage {
    fn is_picked(&self, username: &str) -> bool {
        let mut fields = self.add_form.0.iter();
        fields.any(|(name, value)| name == "person" && value == username)
    }
}

struct MemberRow {
    member: MemberDefinition,
    is_synced: bool,
    is_future: bool,
    /// The stored dates, which identify the membership.
    stored_dates: [String; 2],
    /// The dates in the form's fields. They differ from the stored ones if a change was rejected.
    shown_dates: [String; 2],
}

impl MemberRow {
    fn new(team: &TeamDefinition, member: &MemberDefinition, today: Date, form: &Params) -> Self {
        let stored_dates = [member.period.from, member.period.to]
            .map(|date| date.map(|date| date.to_string()).unwrap_or_default());
        let was_rejected = form.raw("username") == member.username()
            && [form.raw("stored_from"), form.raw("stored_to")] == stored_dates;
        Self {
            is_synced: team.syncs(member),
            is_future: member.period.from > Some(today),
            shown_dates: match was_rejected {
                true => ["from", "to"].map(|name| form.raw(name).to_owned()),
                false => stored_dates.clone(),
            },
            stored_dates,
            member: member.clone(),
        }
    }

    /// True for a current member of the synced GitHub team. The sync sets their end date.
    fn is_on_github(&self) -> bool {
        self.is_synced && self.member.period.to.is_none()
    }
}

fn team_id(request: &OrgRequest) -> Result<TeamId, PageError> {
    let id = request.path_param("team").parse();
    id.map(TeamId).map_err(|_| PageError::NotFound)
}

fn team_path(request: &OrgRequest, id: TeamId) -> String {
    request.path(&format!("/settings/teams/{id}"))
}

fn unassigned(
    people: &[Contributor],
    all_teams: &[(usize, TeamDefinition)],
    today: Date,
) -> Vec<Contributor> {
    let assigned: HashSet<ContributorId> = (all_teams.iter())
        .flat_map(|(_, team)| &team.members)
        .filter(|member| member.period.covers(today))
        .filter_map(|member| Some(member.known.as_ref()?.person))
        .collect();
    let mut candidates: Vec<&Contributor> = (people.iter())
        .filter(|person| person.is_individual() && !assigned.contains(&person.id))
        .collect();
    candidates.sort_by_key(|person| Reverse(person.last_seen_at));
    candidates.truncate(MAX_UNASSIGNED);
    candidates.sort_by_cached_key(|person| person.name().to_lowercase());
    candidates.into_iter().cloned().collect()
}

async fn page(request: &OrgRequest, admin: &AdminAccess, error: Option<String>) -> PageResult {
    let id = team_id(request)?;
    let all_teams = teams::list(admin).await?;
    let index = all_teams.iter().position(|(_, team)| team.id == Some(id));
    let index = index.ok_or(PageError::NotFound)?;
    let (depth, team) = &all_teams[index];
    // Teams are in tree order, so the deeper teams that follow this one are its descendants.
    let descendant_count = all_teams[index + 1..]
        .iter()
        .take_while(|(other_depth, _)| other_depth > depth)
        .count();
    let today = teams::today_for_admin(admin).await?;
    let people = teams::known_people(admin, MAX_SUGGESTED).await?;

    let no_form = Params::default();
    let rejected_form =
        |action: &str| match error.is_some() && request.params().raw("edit") == action {
            true => request.params(),
            false => &no_form,
        };
    let (former, current) = (team.members.iter())
        .map(|member| MemberRow::new(team, member, today, rejected_form("dates")))
        .partition(|row| row.member.period.to.is_some_and(|to| to < today));
    let stored_parent = all_teams
        .iter()
        .find(|(_, other)| team.parent.as_ref() == Some(&other.name));
    let parent = match rejected_form("update").get("edit") {
        Some(_) => parent_param(request.params())?,
        None => stored_parent.and_then(|(_, parent)| parent.id),
    };
    let possible_parents = (all_teams[..index].iter())
        .chain(&all_teams[index + 1 + descendant_count..])
        .filter(|(_, other)| !team.is_synced() || !other.is_synced());
    let is_nested_on_github =
        team.is_synced() && stored_parent.is_some_and(|(_, parent)| parent.is_synced());
    render(TeamPage {
        layout: Layout {
            title: team.name.clone(),
            ..SettingsTab::Teams.layout(request)
        },
        path: team_path(request, id),
        sub_teams: (all_teams.iter())
            .filter(|(_, other)| other.parent.as_ref() == Some(&team.name))
            .filter_map(|(_, other)| Some((other.id?, other.name.clone())))
            .collect(),
        groups: [("Members", current), ("Former members", former)],
        name: rejected_form("update")
            .get("name")
            .unwrap_or(&team.name)
            .to_owned(),
        parents: match is_nested_on_github {
            true => parent_options(stored_parent, parent),
            false => parent_options(possible_parents, parent),
        },
        unassigned: unassigned(&people, &all_teams, today),
        people,
        add_form: rejected_form("add").clone(),
        team: team.clone(),
        error,
    })
}

pub async fn show_team(AdminRequest(request, admin): AdminRequest) -> PageResult {
    page(&request, &admin, None).await
}

fn period(params: &Params, from: &str, to: &str) -> Result<MemberPeriod, StoreError> {
    let date = |name| params.get(name).map(teams::parse_date).transpose();
    Ok(MemberPeriod {
        from: date(from)?,
        to: date(to)?,
    })
}

fn parse_edit(params: &Params, team: TeamId, parent: Option<TeamId>) -> Result<Edit, StoreError> {
    let member = || {
        period(params, "stored_from", "stored_to").map(|period| MemberKey {
            team,
            username: params.raw("username").to_owned(),
            period,
        })
    };
    Ok(match params.raw("edit") {
        "update" => Edit::Update {
            team,
            name: params.raw("name").to_owned(),
            parent,
        },
        "delete" => Edit::Delete { team },
        "add" => Edit::AddMembers {
            team,
            usernames: (params.0.iter())
                .filter(|(name, _)| name == "usernames" || name == "person")
                .flat_map(|(_, value)| value.split([',', ';', '\n']))
                .filter(|username| !username.trim().is_empty())
                .map(str::to_owned)
                .collect(),
            period: period(params, "from", "to")?,
            other_teams: match params.get("move") {
                Some(_) => OtherMemberships::End,
                None => OtherMemberships::Keep,
            },
        },
        "dates" => Edit::ChangeDates {
            member: member()?,
            period: period(params, "from", "to")?,
        },
        "remove" => Edit::RemoveMember { member: member()? },
        _ => return Err(StoreError::InvalidInput("unknown edit".to_owned())),
    })
}

pub async fn edit_team(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let params = request.params();
    let edited = match parse_edit(params, team_id(&request)?, parent_param(params)?) {
        Ok(edit) => teams::edit(&admin, edit).await,
        Err(error) => Err(error),
    };
    match edited {
        Ok(Some(id)) => Flash::TeamSaved.redirect(&team_path(&request, id), 1),
        Ok(None) => Flash::TeamDeleted.redirect(&SettingsTab::Teams.path(&request), 1),
        Err(StoreError::InvalidInput(error)) => {
            let error = sentence(&format!("nothing was changed: {error}"));
            with_status_422(page(&request, &admin, Some(error)).await)
        }
        Err(error) => Err(error.into()),
    }
}
