//! The AI page, which compares work that declares AI use with work that does not.

use askama::Template;

use super::chart::Chart;
use super::layout::{Tab, render};
use super::notes::{ReportHeader, merges};
use super::{Layout, PageResult, ReportRequest};
use crate::render::words::{UNKNOWN, percentage, rounded, thousands};
use crate::reports::Totals;
use crate::reports::ai::{AiReport, AiTotals};
use crate::reports::tables::Metric;

const COLUMNS: [&str; 6] = [
    "Merges",
    "Share of points",
    "Median size",
    "Average score",
    "Rework",
    "Time to merge",
];

#[derive(Template)]
#[template(path = "ai.html")]
struct AiPage {
    layout: Layout,
    header: ReportHeader,
    has_changes: bool,
    headline: String,
    chart: Chart,
    tables: Vec<AiTable>,
}

struct AiTable {
    id: &'static str,
    title: &'static str,
    help: &'static str,
    rows: Vec<AiRow>,
}

struct AiRow {
    name: String,
    href: Option<String>,
    is_indented: bool,
    /// The value and the caption of each column.
    cells: [(String, String); COLUMNS.len()],
}

impl AiRow {
    /// Builds the row for `part`. Its percentages are relative to the sum of `whole`.
    fn new(layout: &Layout, name: &str, part: &AiTotals, whole: &[&Totals]) -> Self {
        let totals = &part.totals;
        let share_of_whole = |field: fn(&Totals) -> i64| {
            percentage(
                field(totals) as f64
                    / whole.iter().map(|totals| field(totals)).sum::<i64>().max(1) as f64,
            )
        };
        let figure_with_count = |metric, changes| {
            let caption = if changes > 0 {
                format!("of {}", merges(changes))
            } else {
                String::new()
            };
            (layout.figure(metric, totals), caption)
        };
        Self {
            name: name.to_owned(),
            href: None,
            is_indented: false,
            cells: [
                (
                    thousands(totals.changes),
                    share_of_whole(|totals| totals.changes),
                ),
                (
                    share_of_whole(|totals| totals.points),
                    format!("{} points", layout.figure(Metric::Points, totals)),
                ),
                (
                    part.median_lines.map_or(UNKNOWN.to_owned(), |lines| {
                        format!("{} lines", rounded(lines))
                    }),
                    String::new(),
                ),
                (layout.figure(Metric::Average, totals), String::new()),
                figure_with_count(Metric::Rework, totals.settled_changes),
                figure_with_count(Metric::MedianHours, totals.changes_with_hours_to_merge),
            ],
        }
    }
}

pub async fn show_ai(request: ReportRequest) -> PageResult {
    let view = request.view().await?;
    let report = AiReport::load(request.scope(), &view).await?;
    let summary = &report.summary;
    let layout = request.report_layout(Tab::Ai, "Declared AI", &summary.provenance);
    let link = |ai: &str, team: Option<&str>| {
        let params = request.link_params().with("ai", ai);
        let params = team.map_or(params.clone(), |team| params.with("teams", team));
        Some(format!("{}{params}", request.path("/activity")))
    };
    let everything = [&summary.total];
    let overall = [
        (
            "Declared AI",
            "agent,assisted",
            &report.overall.declared,
            false,
        ),
        ("By an agent", "agent", &report.agent, true),
        ("AI-assisted", "assisted", &report.assisted, true),
        (
            "No declared AI",
            "unmarked",
            &report.overall.unmarked,
            false,
        ),
    ];
    let overall = overall.map(|(name, ai, part, is_indented)| AiRow {
        href: link(ai, None),
        is_indented,
        ..AiRow::new(&layout, name, part, &everything)
    });
    let tools =
        (report.tools.iter()).map(|(name, part)| AiRow::new(&layout, name, part, &everything));
    let teams = report.teams.iter().flat_map(|(team, split)| {
        let whole = [&split.declared.totals, &split.unmarked.totals];
        [
            ("declared AI", "agent,assisted", &split.declared),
            ("no declared AI", "unmarked", &split.unmarked),
        ]
        .map(|(label, ai, part)| AiRow {
            href: link(ai, Some(&team.name)),
            ..AiRow::new(&layout, &format!("{}: {label}", team.name), part, &whole)
        })
    });
    let mut tables = vec![
        AiTable {
            id: "overall",
            title: "Work with and without declared AI",
            help: "People choose when to use AI, so a difference here does not show what AI caused.",
            rows: overall.into(),
        },
        AiTable {
            id: "tools",
            title: "By tool",
            help: "A change that names several tools is counted under each of them.",
            rows: tools.collect(),
        },
        AiTable {
            id: "teams",
            title: "By team",
            help: "Percentages are relative to that team's work.",
            rows: teams.collect(),
        },
    ];
    tables.retain(|table| !table.rows.is_empty());
    render(AiPage {
        header: ReportHeader::new(&request, &view, summary).await?,
        has_changes: summary.total.changes > 0,
        headline: format!(
            "{} of {} ({}) declare an AI tool.",
            thousands(summary.total.declared_ai),
            merges(summary.total.changes),
            layout.figure(Metric::DeclaredAi, &summary.total)
        ),
        chart: Chart::new(&request, &view, summary, Metric::DeclaredAi),
        tables,
        layout,
    })
}
