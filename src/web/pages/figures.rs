//! Formats figures for the pages.

use askama::Template;

use super::notes::{ESTIMATE_MARK, merges};
use super::{Layout, dates};
use crate::model::{AiInvolvement, WorkKind};
use crate::render::words::{UNKNOWN, duration, percentage, rounded};
use crate::reports::dashboard::Summary;
use crate::reports::tables::Metric;
use crate::reports::{Delta, Group, GroupKey, Totals};

pub fn metric_label(metric: Metric) -> &'static str {
    match metric {
        Metric::Points => "Points",
        Metric::Merges => "Merges",
        Metric::People => "Active people",
        Metric::PointsPerPerson => "Points per person",
        Metric::Average => "Average score",
        Metric::Lines => "Effective lines",
        Metric::NetLines => "Net lines",
        Metric::Rework => "Rework",
        Metric::MedianHours => "Time to merge",
        Metric::P75Hours => "75th percentile",
        Metric::DeclaredAi => "Declared AI",
        Metric::Artifacts => "AI artifacts",
        Metric::LastMerge => "Last merge",
    }
}

pub fn metric_help(metric: Metric) -> &'static str {
    match metric {
        Metric::Points => "The sum of the scores.",
        Metric::Merges => "Merged pull requests and direct commits that count.",
        Metric::People => "People with at least one merge.",
        Metric::PointsPerPerson => "Points divided by active people.",
        Metric::Average => "Points divided by merges.",
        Metric::Lines => "Changed lines that count towards a tier.",
        Metric::NetLines => {
            "Lines changed, with tests and deletions weighted less, minus lines undone within 30 days."
        }
        Metric::Rework => "The share of added lines that were removed within 30 days.",
        Metric::MedianHours => "The median time from ready for review to the merge.",
        Metric::P75Hours => "Three in four pull requests merged within this time.",
        Metric::DeclaredAi => {
            "The share of merges that name an AI tool. About half of AI use is not declared."
        }
        Metric::Artifacts => {
            "The share of effective lines in instructions for agents, such as SKILL.md."
        }
        Metric::LastMerge => "The last merge in the selected period.",
    }
}

/// Returns the label of a kind of work or an AI involvement. Other groups are shown by name.
pub fn group_label(key: GroupKey) -> Option<&'static str> {
    Some(match key {
        GroupKey::Kind(WorkKind::Feature) => "Features",
        GroupKey::Kind(WorkKind::Fix) => "Fixes",
        GroupKey::Kind(WorkKind::Maintenance) => "Maintenance",
        GroupKey::Kind(WorkKind::Test) => "Tests",
        GroupKey::Kind(WorkKind::Docs) => "Docs",
        GroupKey::Kind(WorkKind::Unknown) => "Unknown kind",
        GroupKey::Ai(AiInvolvement::Agent) => "By an agent",
        GroupKey::Ai(AiInvolvement::Assisted) => "AI-assisted",
        GroupKey::Ai(AiInvolvement::Unmarked) => "No declared AI",
        _ => return None,
    })
}

pub fn group_name(group: &Group) -> String {
    let label = group_label(group.key);
    label.unwrap_or(group.display_name()).to_owned()
}

impl Layout {
    pub fn figure(&self, metric: Metric, totals: &Totals) -> String {
        let Some(value) = metric.value(totals) else {
            return UNKNOWN.to_owned();
        };
        let mark = self.estimate_mark(totals);
        match metric {
            Metric::Points | Metric::PointsPerPerson => format!("{mark}{}", rounded(value)),
            Metric::Average => format!("{mark}{value:.1}"),
            Metric::Merges | Metric::People | Metric::Lines | Metric::NetLines => rounded(value),
            Metric::Rework | Metric::DeclaredAi | Metric::Artifacts => percentage(value),
            Metric::MedianHours | Metric::P75Hours => duration(value),
            Metric::LastMerge => {
                dates::day(self.zone.date(totals.last_merged_at.unwrap_or_default()))
            }
        }
    }

    /// Returns `≈` if the totals include estimates, unless the whole page is estimates.
    pub fn estimate_mark(&self, totals: &Totals) -> &'static str {
        if totals.estimates > 0 && !self.is_all_estimates {
            ESTIMATE_MARK
        } else {
            ""
        }
    }
}

/// The change in a figure from the compared period.
#[derive(Template)]
#[template(
    ext = "html",
    source = r#"<span class="delta {{ direction }}">{{ text }}</span>"#
)]
pub struct DeltaBadge {
    direction: &'static str,
    text: String,
}

impl DeltaBadge {
    /// Returns `None` if both values are zero.
    pub fn between(previous: f64, current: f64) -> Option<Self> {
        let percent = (100.0 * (current - previous) / previous).round();
        let (direction, text) = match percent {
            _ if percent.is_nan() => return None,
            f64::INFINITY => ("up", "↑ from 0".to_owned()),
            1.0.. => ("up", format!("↑ {}%", rounded(percent))),
            ..=-1.0 => ("down", format!("↓ {}%", rounded(-percent))),
            _ => ("flat", "± 0%".to_owned()),
        };
        Some(Self { direction, text })
    }

    pub fn in_points(delta: &Delta) -> Option<Self> {
        Self::between(delta.previous.points as f64, delta.current.points as f64)
    }
}

/// A headline number.
pub struct Stat {
    pub label: &'static str,
    pub help: &'static str,
    pub value: String,
    pub change: Option<DeltaBadge>,
    pub caption: String,
}

impl Stat {
    fn without_comparison(
        layout: &Layout,
        metric: Metric,
        totals: &Totals,
        caption: String,
    ) -> Self {
        Self {
            label: metric_label(metric),
            help: metric_help(metric),
            value: layout.figure(metric, totals),
            change: None,
            caption,
        }
    }

    /// Builds a stat with its change from the compared period. If only some of the changes can be
    /// compared, the caption shows both compared values.
    pub fn compared(layout: &Layout, metric: Metric, summary: &Summary) -> Self {
        let mut stat = Self::without_comparison(layout, metric, &summary.total, String::new());
        if let Some(compared) = &summary.compared
            && let Some(previous) = metric.value(&compared.previous)
            && let Some(current) = metric.value(&compared.current)
        {
            let before = layout.figure(metric, &compared.previous);
            stat.change = DeltaBadge::between(previous, current);
            if compared.current.changes != summary.total.changes {
                let after = layout.figure(metric, &compared.current);
                stat.caption = format!("like for like, {before} → {after}");
            } else if previous > 0.0 {
                stat.caption = format!("from {before}");
            }
        }
        stat
    }

    /// The smaller figures of a dashboard. Each says how many merges it covers, or why it is unknown.
    pub fn details(layout: &Layout, summary: &Summary) -> Vec<Self> {
        let totals = &summary.total;
        let stat = |metric, caption| Self::without_comparison(layout, metric, totals, caption);
        let net_lines = match totals.changes_with_net_lines {
            0 => stat(Metric::NetLines, "not known".to_owned()),
            known if known < totals.changes => {
                stat(Metric::NetLines, format!("known for {}", merges(known)))
            }
            _ => Self::compared(layout, Metric::NetLines, summary),
        };
        let rework_caption = match totals.settled_changes {
            0 if totals.changes_with_net_lines == 0 => "not known".to_owned(),
            0 => "known after 30 days".to_owned(),
            settled => format!("of {} older than 30 days", merges(settled)),
        };
        let hours_caption = match totals.changes_with_hours_to_merge {
            0 => "not known".to_owned(),
            _ => format!("median; 75% in {}", layout.figure(Metric::P75Hours, totals)),
        };
        vec![
            Self::compared(layout, Metric::Average, summary),
            net_lines,
            stat(Metric::Rework, rework_caption),
            stat(Metric::MedianHours, hours_caption),
            stat(Metric::DeclaredAi, merges(totals.declared_ai)),
            stat(Metric::Artifacts, "of effective lines".to_owned()),
        ]
    }
}
