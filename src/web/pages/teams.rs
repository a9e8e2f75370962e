//! The Teams page, and one team's page.

use std::collections::HashSet;

use askama::Template;

use super::dashboard::{DashboardPage, PageTitle};
use super::layout::{Tab, render};
use super::notes::ReportHeader;
use super::table::{TableCard, TableRequest};
use super::{Layout, PageError, PageResult, ReportRequest};
use crate::model::Team;
use crate::reports::dashboard::Subject;
use crate::reports::{Group, GroupBy, GroupKey, NO_TEAM, View};
use crate::text::pluralize;

#[derive(Template)]
#[template(path = "teams.html")]
struct TeamsPage {
    layout: Layout,
    header: ReportHeader,
    /// `None` if no team is defined.
    table: Option<TableCard>,
}

pub async fn list_teams(request: ReportRequest) -> PageResult {
    let mut teams = TableRequest::load(&request, GroupBy::Team).await?;
    if let Some(csv) = teams.export(&request) {
        return Ok(csv);
    }
    let (layout, header, table) = teams.render(&request, Tab::Teams).await?;
    render(TeamsPage {
        layout,
        header,
        table: (!teams.view.teams.is_empty()).then_some(table),
    })
}

pub async fn show_team(mut request: ReportRequest) -> PageResult {
    let name = request.path_param("name").to_owned();
    let mut breadcrumbs = vec![("Teams".to_owned(), request.link("/teams"))];
    let params_without_team = request.link_params().clone();
    request.set_subject(GroupBy::Team, &name);
    let view = request.view().await?;
    let team = view.teams.find(&name);
    let (key, name) = match team {
        Some(team) => (GroupKey::Team(team.id), &*team.name),
        None if name.eq_ignore_ascii_case(NO_TEAM) => (GroupKey::NoTeam, NO_TEAM),
        None => return Err(PageError::NotFound),
    };
    for ancestor in team
        .into_iter()
        .flat_map(|team| view.teams.ancestors(team.id))
    {
        let href = request.group_link_with(&Group::from_team(ancestor), &params_without_team);
        breadcrumbs.insert(1, (ancestor.name.clone(), href));
    }
    let mut page = DashboardPage::load(&request, &view, Subject::Team(key), name).await?;
    page.title = PageTitle {
        breadcrumbs,
        subtitle: match team {
            Some(team) => subtitle(&view, team),
            None => "Work whose author was in no team on the day it merged.".to_owned(),
        },
        action: (request.is_admin()).then(|| ("Edit teams", request.path("/settings/teams"))),
    };
    render(page)
}

fn subtitle(view: &View, team: &Team) -> String {
    let first = view.zone.date(view.range.from);
    let last = view.zone.date(view.range.to);
    let members: HashSet<_> = (view.teams.members(team.id).iter())
        .filter(|member| member.from.is_none_or(|from| from <= last))
        .filter(|member| member.to.is_none_or(|to| first <= to))
        .map(|member| member.person)
        .collect();
    format!(
        "{} in this period. Work counts for the team that its author was in on the day it merged.",
        pluralize(members.len(), "member")
    )
}
