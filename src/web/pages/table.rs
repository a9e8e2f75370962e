//! Tables of teams, repositories and people, which can be sorted, searched and exported.

use askama::Template;
use axum::response::Response;

use super::chart::Sparkline;
use super::figures::{DeltaBadge, group_name, metric_help, metric_label};
use super::layout::Tab;
use super::notes::ReportHeader;
use super::pager::Pager;
use super::{Layout, PageError, ReportRequest, dates};
use crate::render::words::{UNKNOWN, thousands};
use crate::reports::dashboard::{Summary, TopRows};
use crate::reports::report::ReportRow;
use crate::reports::tables::{self, Direction, GroupRow, Metric, SortKey, Table};
use crate::reports::{GroupBy, GroupKey, View};
use crate::web::export;
use crate::web::params::{InvalidParam, Params};

const PAGE_SIZE: usize = 100;
const MAX_INDENT: usize = 3;

const GROUP_COLUMNS: &[Metric] = &[
    Metric::Merges,
    Metric::People,
    Metric::PointsPerPerson,
    Metric::Average,
    Metric::NetLines,
    Metric::Rework,
    Metric::MedianHours,
    Metric::P75Hours,
    Metric::DeclaredAi,
];
/// Net lines and rework are omitted, because someone else's edits can lower them.
const PERSON_COLUMNS: &[Metric] = &[
    Metric::Merges,
    Metric::Average,
    Metric::Lines,
    Metric::Artifacts,
    Metric::LastMerge,
];

#[derive(Template)]
#[template(path = "parts/table.html")]
pub struct GroupTable {
    name_heading: Heading,
    headings: Vec<Heading>,
    pub rows: Vec<Row>,
}

#[derive(Template)]
#[template(path = "parts/heading.html")]
struct Heading {
    label: &'static str,
    help: &'static str,
    /// `None` in a table that cannot be sorted.
    href: Option<String>,
    aria_sort: Option<&'static str>,
    /// The CSS classes, which determine at which screen widths the column is hidden.
    class: &'static str,
}

pub struct Row {
    pub key: GroupKey,
    name: String,
    subtitle: String,
    tag: Option<&'static str>,
    indent: usize,
    href: String,
    sparkline: Sparkline,
    cells: Vec<Cell>,
}

struct Cell {
    text: String,
    change: Option<DeltaBadge>,
    href: Option<String>,
    class: &'static str,
}

/// The data that is needed to format a table's rows.
pub struct TableContext<'a> {
    pub request: &'a ReportRequest,
    pub layout: &'a Layout,
    pub summary: &'a Summary,
}

/// Returns the title, the first column's heading, and the path segment of a grouping's list page.
fn page_names(group_by: GroupBy) -> (&'static str, &'static str, &'static str) {
    match group_by {
        GroupBy::Team => ("Teams", "Team", "teams"),
        GroupBy::Repository => ("Repositories", "Repository", "repositories"),
        _ => ("Contributors", "Contributor", "contributors"),
    }
}

fn sort_name(key: SortKey) -> String {
    match key {
        SortKey::Name => "name".to_owned(),
        SortKey::Change => "change".to_owned(),
        SortKey::Metric(metric) => metric.to_string(),
    }
}

fn default_direction(key: SortKey) -> Direction {
    match key {
        SortKey::Name => Direction::Ascending,
        _ => Direction::Descending,
    }
}

fn column_class(key: SortKey) -> &'static str {
    match key {
        SortKey::Metric(Metric::Points) => "num lead",
        SortKey::Name => "name",
        SortKey::Change => "num",
        SortKey::Metric(Metric::Merges | Metric::People | Metric::Average) => "num wide",
        _ => "num widest",
    }
}

impl TableContext<'_> {
    /// Returns the columns: points, their change, then each of `metrics` that has a value.
    fn columns(&self, metrics: &[Metric]) -> Vec<SortKey> {
        let total = &self.summary.total;
        let known = metrics
            .iter()
            .filter(|metric| metric.value(total).is_some());
        let change = self.summary.compared.as_ref().map(|_| SortKey::Change);
        (std::iter::once(SortKey::Metric(Metric::Points)).chain(change))
            .chain(known.copied().map(SortKey::Metric))
            .collect()
    }

    fn table(&self, group_by: GroupBy, rows: &[GroupRow], columns: &[SortKey]) -> GroupTable {
        let heading = |key: SortKey| {
            let (label, help) = match key {
                SortKey::Name => (page_names(group_by).1, ""),
                SortKey::Change => ("Change", "In points, from the compared period."),
                SortKey::Metric(Metric::People) => ("People", metric_help(Metric::People)),
                SortKey::Metric(metric) => (metric_label(metric), metric_help(metric)),
            };
            Heading {
                label,
                help,
                href: None,
                aria_sort: None,
                class: column_class(key),
            }
        };
        GroupTable {
            name_heading: heading(SortKey::Name),
            headings: columns.iter().copied().map(heading).collect(),
            rows: rows.iter().map(|row| self.row(row, columns)).collect(),
        }
    }

    fn row(&self, row: &GroupRow, columns: &[SortKey]) -> Row {
        let group = &row.group;
        let cell = |&key: &SortKey| Cell {
            text: match key {
                SortKey::Metric(metric) => self.layout.figure(metric, &row.totals),
                _ => UNKNOWN.to_owned(),
            },
            change: (row.delta.as_ref().filter(|_| key == SortKey::Change))
                .and_then(DeltaBadge::in_points),
            href: (key == SortKey::Metric(Metric::Merges) && row.totals.changes > 0)
                .then(|| self.request.group_changes_link(group)),
            class: column_class(key),
        };
        let is_bot = group.person.as_ref().is_some_and(|person| person.is_bot);
        let name = group_name(group);
        Row {
            key: group.key,
            subtitle: match &group.parent {
                Some(parent) => format!("in {parent}"),
                None if name != group.name => group.name.clone(),
                None => String::new(),
            },
            name,
            tag: is_bot.then_some("bot"),
            indent: 0,
            href: self.request.group_link(group),
            sparkline: Sparkline::new(&row.by_period, self.summary),
            cells: columns.iter().map(cell).collect(),
        }
    }

    /// Returns `None` if there are no rows.
    pub fn top_table(&self, group_by: GroupBy, top: &TopRows) -> Option<TopTable> {
        let (title, _, page) = page_names(group_by);
        let columns = self.columns(&[Metric::Merges]);
        (!top.rows.is_empty()).then(|| TopTable {
            title,
            link_label: match top.count {
                count if count > top.rows.len() => format!("All {}", thousands(count)),
                _ => "Details".to_owned(),
            },
            href: self.request.link(&format!("/{page}")),
            table: self.table(group_by, &top.rows, &columns),
        })
    }
}

/// The first rows of a table, with a link to all of them.
#[derive(Template)]
#[template(path = "parts/top_table.html")]
pub struct TopTable {
    pub title: &'static str,
    link_label: String,
    href: String,
    table: GroupTable,
}

/// A whole table, with its search field, export link and pages.
#[derive(Template)]
#[template(path = "parts/table_card.html")]
pub struct TableCard {
    noun: &'static str,
    search: String,
    /// The parameters that a search keeps.
    kept_params: Params,
    export_href: String,
    pub table: GroupTable,
    pager: Pager,
}

/// A searched and sorted table, for one of the list pages.
pub struct TableRequest {
    group_by: GroupBy,
    /// The sort column and direction. `None` if teams are listed in tree order.
    sort: Option<(SortKey, Direction)>,
    pub view: View,
    table: Table,
}

impl TableRequest {
    pub async fn load(request: &ReportRequest, group_by: GroupBy) -> Result<Self, PageError> {
        let params = request.params();
        let chosen_sort = parse_sort(params, group_by)?;
        let view = request.view().await?;
        let mut table = Table::load(request.scope(), &view, group_by).await?;
        if let Some(text) = params.get("q") {
            table.search(text);
        }
        if let Some((key, direction)) = chosen_sort {
            tables::sort(&mut table.rows, key, direction);
        }
        let by_points = (SortKey::Metric(Metric::Points), Direction::Descending);
        Ok(Self {
            group_by,
            sort: chosen_sort.or((group_by != GroupBy::Team).then_some(by_points)),
            view,
            table,
        })
    }

    /// Returns every row as CSV, if that was asked for.
    pub fn export(&self, request: &ReportRequest) -> Option<Response> {
        (request.params().get("format") == Some("csv")).then(|| {
            let rows: Vec<ReportRow> = (self.table.rows.iter())
                .map(|row| ReportRow::new(Some(&row.group), &row.totals))
                .collect();
            export::report_csv(request.scope(), page_names(self.group_by).2, &rows)
        })
    }

    pub async fn render(
        &mut self,
        request: &ReportRequest,
        tab: Tab,
    ) -> Result<(Layout, ReportHeader, TableCard), PageError> {
        let (title, _, noun) = page_names(self.group_by);
        let params = request.params().without(&["page", "done", "n"]);
        let pager = Pager::paginate(&mut self.table.rows, PAGE_SIZE, request.params())?;
        let summary = &self.table.summary;
        let layout = request.report_layout(tab, title, &summary.provenance);
        let context = TableContext {
            request,
            layout: &layout,
            summary,
        };
        let columns = context.columns(metrics(self.group_by));
        let mut table = context.table(self.group_by, &self.table.rows, &columns);
        let headings = std::iter::once(&mut table.name_heading).chain(&mut table.headings);
        for (heading, key) in headings.zip(std::iter::once(SortKey::Name).chain(columns)) {
            self.make_sortable(heading, key, &params);
        }
        for row in &mut table.rows {
            self.annotate_row(row, params.get("q").is_some());
        }
        let card = TableCard {
            noun,
            search: params.raw("q").to_owned(),
            kept_params: params.without(&["q"]),
            export_href: params.with("format", "csv").to_string(),
            table,
            pager,
        };
        let header = ReportHeader::new(request, &self.view, summary).await?;
        Ok((layout, header, card))
    }

    /// Makes a heading a sort link. The link of the current sort column reverses the order.
    fn make_sortable(&self, heading: &mut Heading, key: SortKey, params: &Params) {
        let current = self.sort.filter(|sort| sort.0 == key).map(|sort| sort.1);
        let order = match current.filter(|current| *current == default_direction(key)) {
            Some(Direction::Ascending) => "desc",
            Some(Direction::Descending) => "asc",
            None => "",
        };
        let sorted = params.with("sort", &sort_name(key)).with("order", order);
        heading.href = Some(sorted.to_string());
        heading.aria_sort = current.map(|direction| match direction {
            Direction::Ascending => "ascending",
            Direction::Descending => "descending",
        });
    }

    /// Adds a team's place in the tree, or the dates that a repository's data covers.
    fn annotate_row(&self, row: &mut Row, is_searched: bool) {
        match row.key {
            GroupKey::Team(team) if self.sort.is_none() && !is_searched => {
                row.indent = self.view.teams.ancestors(team).count().min(MAX_INDENT);
                row.subtitle.clear();
            }
            GroupKey::Repository(id) => {
                let Some(repo) = self.view.coverage.get(id) else {
                    return;
                };
                row.tag = (!repo.is_active).then_some("no longer accessible");
                row.subtitle = match repo.range {
                    Some(range) => format!("Data: {}", dates::span(range, &self.view.zone)),
                    None => "No data yet".to_owned(),
                };
            }
            _ => {}
        }
    }
}

fn metrics(group_by: GroupBy) -> &'static [Metric] {
    match group_by {
        GroupBy::Contributor => PERSON_COLUMNS,
        _ => GROUP_COLUMNS,
    }
}

fn parse_sort(
    params: &Params,
    group_by: GroupBy,
) -> Result<Option<(SortKey, Direction)>, InvalidParam> {
    let columns = metrics(group_by).iter().chain(&[Metric::Points]);
    let keys = columns.copied().map(SortKey::Metric);
    let keys = keys.chain([SortKey::Name, SortKey::Change]);
    let expected = "a column of this table, such as name, points, merges or average";
    let key = params.parse_with("sort", expected, |name| {
        keys.clone().find(|key| sort_name(*key) == name)
    })?;
    let direction = params.parse_with("order", "asc or desc", |name| match name {
        "asc" => Some(Direction::Ascending),
        "desc" => Some(Direction::Descending),
        _ => None,
    })?;
    Ok(key.map(|key| (key, direction.unwrap_or(default_direction(key)))))
}
