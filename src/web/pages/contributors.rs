//! The Contributors page, and one person's page.

use askama::Template;
use axum::response::{IntoResponse, Redirect};

use super::chart::{Chart, Gauge, Shares};
use super::dashboard::KINDS;
use super::figures::Stat;
use super::layout::{Tab, render};
use super::notes::ReportHeader;
use super::report_request::encode_segment;
use super::table::{TableCard, TableContext, TableRequest, TopTable};
use super::{Layout, PageError, PageResult, ReportRequest};
use crate::reports::contributors::Profile;
use crate::reports::tables::Metric;
use crate::reports::{Group, GroupBy, Totals};
use crate::store::{ChangeSummary, Contributor};

#[derive(Template)]
#[template(path = "contributors.html")]
struct ContributorsPage {
    layout: Layout,
    header: ReportHeader,
    table: TableCard,
}

pub async fn list_contributors(request: ReportRequest) -> PageResult {
    let mut people = TableRequest::load(&request, GroupBy::Contributor).await?;
    if let Some(csv) = people.export(&request) {
        return Ok(csv);
    }
    let (layout, header, table) = people.render(&request, Tab::Contributors).await?;
    render(ContributorsPage {
        layout,
        header,
        table,
    })
}

#[derive(Template)]
#[template(path = "contributor.html")]
struct ProfilePage {
    layout: Layout,
    header: ReportHeader,
    person: Contributor,
    github_url: Option<url::Url>,
    /// Each of their teams, with its URL.
    teams: Vec<(String, String)>,
    /// The name of the peer group. `None` if it has too few people to show.
    peers_name: Option<String>,
    activity_href: String,
    uncounted_href: String,
    stats: [Stat; 4],
    trend: Chart,
    dimensions: Vec<Gauge>,
    repositories: Option<TopTable>,
    kinds: Shares,
    recent: Vec<ChangeSummary>,
    co_authored: Vec<ChangeSummary>,
    previews: Vec<ChangeSummary>,
    uncounted: Vec<ChangeSummary>,
}

fn dimension_gauges(
    layout: &Layout,
    person: &Totals,
    peers: Option<&Totals>,
    peers_label: &str,
) -> Vec<Gauge> {
    let peer_caption = |index| {
        let (_, mean) = peers?.dimension_means().nth(index)?;
        Some(format!(
            "{peers_label} {}{mean:.1}",
            layout.estimate_mark(peers?)
        ))
    };
    let gauges = person
        .dimension_means()
        .enumerate()
        .map(|(index, (dimension, mean))| Gauge {
            label: dimension.label().to_owned(),
            value: format!("{}{mean:.1}", layout.estimate_mark(person)),
            percent: 100.0 * mean / f64::from(dimension.max_score()),
            caption: peer_caption(index).unwrap_or_default(),
        });
    gauges.collect()
}

/// Redirects a member who may see only their own figures to their own page.
pub async fn show_own_work(request: ReportRequest) -> PageResult {
    let page = match request.scope().only_person() {
        Some(_) => match request.scope().all_people().await?.pop() {
            Some(person) => format!("/contributors/{}", encode_segment(&person.login)),
            None => "/uncounted".to_owned(),
        },
        None => "/activity".to_owned(),
    };
    Ok(Redirect::to(&request.link(&page)).into_response())
}

pub async fn show_contributor(mut request: ReportRequest) -> PageResult {
    let person = request.scope().contributor(request.path_param("login"));
    let person = person.await?.ok_or(PageError::NotFound)?;
    let params_without_person = request.link_params().clone();
    request.set_subject(GroupBy::Contributor, &person.login);
    let view = request.view().await?;
    let profile = Profile::load(request.scope(), &view, &person).await?;
    let summary = &profile.summary;
    let tab = request
        .scope()
        .only_person()
        .map_or(Tab::Contributors, |_| Tab::OwnWork);
    let layout = request.report_layout(tab, person.name(), &summary.provenance);
    let context = TableContext {
        request: &request,
        layout: &layout,
        summary,
    };
    let person_teams = profile.peers.as_ref().map_or(&[][..], |peers| &peers.teams);
    let teams = person_teams.iter().map(|team| {
        let group = Group::from_team(team);
        (
            team.name.clone(),
            request.group_link_with(&group, &params_without_person),
        )
    });
    let teams = teams.collect();
    let team_names: Vec<&str> = person_teams.iter().map(|team| &*team.name).collect();
    let (peers_name, peers_label, line_label) = match team_names[..] {
        [] => ("the organization".to_owned(), "all", "Organization median"),
        _ => (team_names.join(" and "), "team", "Team median"),
    };
    let medians = profile.peers.as_ref().map(|peers| peers.medians.clone());
    let medians = (
        line_label.to_owned(),
        medians.unwrap_or_else(|| vec![None; summary.by_period.len()]),
    );
    render(ProfilePage {
        header: ReportHeader::new(&request, &view, summary).await?,
        github_url: (person.is_on_github())
            .then(|| request.services().hosts().profile(&person.login)),
        teams,
        peers_name: profile.peers.is_some().then_some(peers_name),
        activity_href: request.link("/activity"),
        uncounted_href: request.link("/uncounted"),
        stats: [
            Metric::Points,
            Metric::Merges,
            Metric::Average,
            Metric::Lines,
        ]
        .map(|metric| Stat::compared(&layout, metric, summary)),
        trend: Chart::with_line(&request, &view, summary, Metric::Points, medians),
        dimensions: dimension_gauges(
            &layout,
            &summary.total,
            profile.peers.as_ref().map(|peers| &peers.totals),
            peers_label,
        ),
        repositories: context.top_table(GroupBy::Repository, &profile.repositories),
        kinds: Shares::new(&request, KINDS, &profile.kinds, &summary.total),
        recent: profile.recent,
        co_authored: profile.co_authored,
        previews: profile.previews,
        uncounted: profile.uncounted,
        person,
        layout,
    })
}
