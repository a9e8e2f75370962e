//! A report as a table, for a terminal or as Markdown.

use super::markdown;
use super::terminal::{self, DIM, bar_of_width, styled};
use super::words::{self, plain, thousands};
use crate::reports::GroupBy;
use crate::reports::report::{Report, ReportRow};

const BAR_CELLS: usize = 20;
/// A leading `>` aligns the column to the right.
const FIGURE_HEADINGS: [&str; 7] = [
    ">Points",
    ">Merges",
    ">Average",
    ">People",
    ">Net lines",
    ">Rework",
    ">Time to merge",
];

fn label_headings(report: &Report) -> Vec<&'static str> {
    let group = report.group_by.map(|group_by| match group_by {
        GroupBy::Team => "Team",
        GroupBy::Repository => "Repository",
        GroupBy::Contributor => "Contributor",
        GroupBy::Kind => "Kind",
        GroupBy::Ai => "Declared AI",
        GroupBy::Tier => "Tier",
    });
    report
        .interval
        .map(|_| "Period")
        .into_iter()
        .chain(group)
        .collect()
}

fn labels(row: &ReportRow, escape: fn(&str) -> String) -> impl Iterator<Item = String> {
    let suffix = if row.partial { " (partial)" } else { "" };
    let period = row
        .period
        .as_ref()
        .map(|period| format!("{period}{suffix}"));
    let name = row.name.as_deref().map(|name| match &row.parent {
        Some(parent) => escape(&format!("{name} (in {parent})")),
        None => escape(name),
    });
    period.into_iter().chain(name)
}

fn figures(row: &ReportRow) -> [String; FIGURE_HEADINGS.len()] {
    let or_unknown = |value: Option<f64>, format: fn(f64) -> String| {
        value.map_or(words::UNKNOWN.to_owned(), format)
    };
    [
        thousands(row.points),
        thousands(row.changes),
        row.average_score.to_string(),
        thousands(row.active_contributors),
        or_unknown(row.net_lines, words::rounded),
        or_unknown(row.rework_share, words::percentage),
        or_unknown(row.median_hours_to_merge, words::duration),
    ]
}

fn notes(report: &Report) -> Vec<String> {
    let mut notes = report.warnings.clone();
    if let Some((from, to)) = report.coverage.from.zip(report.coverage.to) {
        notes.push(format!("The data covers {from} to {to} ({}).", report.tz));
    }
    let estimated: i64 = report.rows.iter().map(|row| row.estimated_changes).sum();
    let changes: i64 = report.rows.iter().map(|row| row.changes).sum();
    if estimated > 0 {
        let scores = if estimated == changes {
            "Scores"
        } else {
            "Some scores"
        };
        notes.push(format!(
            "{scores} are estimated: the built-in estimator graded them, not a model."
        ));
    }
    if changes == 0 {
        notes.insert(0, "No merges match.".to_owned());
    }
    notes
}

pub fn terminal(report: &Report) -> String {
    let max_points = report.rows.iter().map(|row| row.points).max().unwrap_or(0);
    let headings = [label_headings(report), vec![""], FIGURE_HEADINGS.into()].concat();
    let rows = report.rows.iter().map(|row| {
        let bar = bar_of_width(row.points as u64, max_points as u64, BAR_CELLS);
        labels(row, plain)
            .chain([bar])
            .chain(figures(row))
            .collect()
    });
    let notes = notes(report)
        .into_iter()
        .map(|note| styled(DIM, plain(&note)) + "\n");
    terminal::table(&headings, rows) + "\n" + &notes.collect::<String>()
}

pub fn markdown(report: &Report) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let headings = [label_headings(report), FIGURE_HEADINGS.into()].concat();
    let alignment = |heading: &&str| {
        if heading.starts_with('>') {
            "--:"
        } else {
            ":--"
        }
        .to_owned()
    };
    let mut out = line(
        headings
            .iter()
            .map(|heading| heading.replace('>', ""))
            .collect(),
    );
    out += &line(headings.iter().map(alignment).collect());
    for row in &report.rows {
        out += &line(labels(row, markdown::text).chain(figures(row)).collect());
    }
    format!("{out}\n{}\n", markdown::text(&notes(report).join(" ")))
}
