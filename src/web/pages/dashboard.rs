//! The Overview page. A team's page and a repository's page show the same figures.

use askama::Template;

use super::chart::{Chart, Shares};
use super::figures::{DeltaBadge, Stat, group_name};
use super::layout::{Tab, render};
use super::notes::ReportHeader;
use super::repositories::AgentFiles;
use super::table::{TableContext, TopTable};
use super::{Layout, PageError, PageResult, ReportRequest};
use crate::model::Org;
use crate::render::words::thousands;
use crate::reports::dashboard::{Dashboard, Mover, Subject};
use crate::reports::tables::Metric;
use crate::reports::totals::percent;
use crate::reports::{GroupBy, View};
use crate::store::ChangeSummary;

/// `KINDS`, `AI` and `TIERS` each hold the title and the help text of a [`Shares`] card.
pub const KINDS: (&str, &str) = ("Kind of work", "Share of points.");
const AI: (&str, &str) = (
    "Declared AI",
    "Share of points. About half of AI use is not declared, so other work may have used AI too.",
);
const TIERS: (&str, &str) = ("Size", "Share of points, by tier.");

#[derive(Template)]
#[template(path = "dashboard.html")]
pub struct DashboardPage {
    layout: Layout,
    pub title: PageTitle,
    header: ReportHeader,
    /// The headline figures.
    stats: [Stat; 4],
    /// The smaller figures under the headline ones.
    details: Vec<Stat>,
    points_chart: Chart,
    other_charts: [Chart; 2],
    movers: Vec<MoverRow>,
    tables: Vec<TopTable>,
    /// True if the page should suggest defining teams.
    suggests_teams: bool,
    /// True for the operator of a server that has only imported history so far.
    suggests_setup: bool,
    shares: [Shares; 3],
    largest: Vec<ChangeSummary>,
    recent: Vec<ChangeSummary>,
    activity_href: String,
    largest_href: String,
    pub agent_files: Option<AgentFiles>,
}

#[derive(Default)]
pub struct PageTitle {
    /// The pages above this one, each with its URL.
    pub breadcrumbs: Vec<(String, String)>,
    pub subtitle: String,
    /// The label and URL of a button next to the title.
    pub action: Option<(&'static str, String)>,
}

/// A group whose points changed the most from the compared period.
struct MoverRow {
    name: String,
    group_by: GroupBy,
    href: String,
    points: String,
    is_up: bool,
    /// The bar's length, relative to the largest change in points.
    percent: f64,
    change: Option<DeltaBadge>,
}

#[derive(Template)]
#[template(path = "no_scores.html")]
struct NoScoresPage {
    layout: Layout,
    is_local: bool,
}

fn mover_rows(request: &ReportRequest, movers: &[Mover]) -> Vec<MoverRow> {
    let sizes = movers.iter().map(|mover| mover.delta.points().abs());
    let largest = sizes.max().unwrap_or(0);
    let row = |Mover { group, delta }: &Mover| {
        let is_up = delta.points() > 0;
        let size = delta.points().abs();
        MoverRow {
            name: group_name(group),
            group_by: group.key.group_by(),
            href: request.group_link(group),
            points: format!("{}{}", if is_up { '+' } else { '−' }, thousands(size)),
            is_up,
            percent: percent(size, largest),
            change: DeltaBadge::in_points(delta),
        }
    };
    movers.iter().map(row).collect()
}

impl DashboardPage {
    pub async fn load(
        request: &ReportRequest,
        view: &View,
        subject: Subject,
        title: &str,
    ) -> Result<Self, PageError> {
        let dashboard = Dashboard::load(request.scope(), view, subject).await?;
        let summary = &dashboard.summary;
        let tab = match subject {
            Subject::Organization => Tab::Overview,
            Subject::Team(_) => Tab::Teams,
            Subject::Repository => Tab::Repositories,
        };
        let layout = request.report_layout(tab, title, &summary.provenance);
        let context = TableContext {
            request,
            layout: &layout,
            summary,
        };
        let mut teams = context.top_table(GroupBy::Team, &dashboard.teams);
        if let (Some(teams), Subject::Team(_)) = (&mut teams, subject) {
            teams.title = "Sub-teams";
        }
        let tables = [
            teams,
            context.top_table(GroupBy::Repository, &dashboard.repositories),
            context.top_table(GroupBy::Contributor, &dashboard.people),
        ];
        let chart = |metric| Chart::new(request, view, summary, metric);
        let shares = |texts, rows| Shares::new(request, texts, rows, &summary.total);
        let activity_href = request.link("/activity");
        let separator = if activity_href.contains('?') {
            '&'
        } else {
            '?'
        };
        Ok(Self {
            title: PageTitle::default(),
            header: ReportHeader::new(request, view, summary).await?,
            stats: [
                Metric::Points,
                Metric::Merges,
                Metric::People,
                Metric::PointsPerPerson,
            ]
            .map(|metric| Stat::compared(&layout, metric, summary)),
            details: Stat::details(&layout, summary),
            points_chart: chart(Metric::Points),
            other_charts: [Metric::Merges, Metric::People].map(chart),
            movers: mover_rows(request, &dashboard.movers),
            tables: tables.into_iter().flatten().collect(),
            suggests_teams: subject == Subject::Organization && view.teams.is_empty(),
            suggests_setup: false,
            shares: [
                shares(KINDS, &dashboard.kinds),
                shares(TIERS, &dashboard.tiers),
                shares(AI, &dashboard.ai),
            ],
            largest_href: format!("{activity_href}{separator}sort=highest"),
            activity_href,
            largest: dashboard.largest,
            recent: dashboard.recent,
            agent_files: None,
            layout,
        })
    }
}

pub async fn show_overview(request: ReportRequest) -> PageResult {
    let view = request.view().await?;
    if view.coverage.changes().is_none() && request.selection.repos.is_none() {
        return render(NoScoresPage {
            layout: request.layout(Tab::Overview, "Overview"),
            is_local: request.org().is_local(),
        });
    }
    let mut page = DashboardPage::load(&request, &view, Subject::Organization, "Overview").await?;
    if request.user.session.is_operator() && request.org().is_local() {
        page.suggests_setup = request
            .user
            .clone()
            .organizations()
            .await?
            .iter()
            .all(Org::is_local);
    }
    render(page)
}
