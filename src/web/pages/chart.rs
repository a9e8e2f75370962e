//! Charts, as SVG. Positions are percentages, so a chart fills any card and its text keeps its size.

use std::fmt::Write;

use askama::Template;

use super::figures::{group_name, metric_label};
use super::notes::merges;
use super::{ReportRequest, dates};
use crate::render::words::{UNKNOWN, percentage, rounded, thousands};
use crate::reports::coverage::Completeness;
use crate::reports::dashboard::Summary;
use crate::reports::tables::{GroupRow, Metric};
use crate::reports::totals::percent;
use crate::reports::{ScoreSums, Totals, View};

/// The minimum height of a nonzero bar, as a percentage of the chart's height: about one pixel.
const MIN_BAR_HEIGHT_PERCENT: f64 = 0.6;
const MAX_LABELS: usize = 6;
/// The maximum width of a bar, so that a chart with few periods does not have very wide bars.
const MAX_BAR_WIDTH_PERCENT: f64 = 9.0;

/// One bar for each period, and optionally a line to compare with.
#[derive(Template)]
#[template(path = "parts/chart.html")]
pub struct Chart {
    title: String,
    /// The label of the bars.
    series: &'static str,
    /// The label of the line, if there is one.
    comparison: Option<String>,
    /// The vertical position and the label of each grid line.
    ticks: Vec<(f64, String)>,
    bars: Vec<Bar>,
    /// The left edge and the width of each run of periods without data.
    gaps: Vec<(f64, f64)>,
}

struct Bar {
    /// The left edge of the period's slot: the clickable column in which the bar is centered.
    slot_left: f64,
    slot_width: f64,
    left: f64,
    width: f64,
    center: f64,
    top: f64,
    height: f64,
    completeness: Completeness,
    comparison_y: Option<f64>,
    /// The period's full name, for the tooltip and the table.
    period: String,
    /// The short name on the axis, which only some bars have.
    label: Option<String>,
    value: String,
    comparison_value: String,
    href: String,
}

impl Bar {
    fn is_partial(&self) -> bool {
        self.completeness == Completeness::Partial
    }
}

/// The vertical axis, with at most four steps of 1, 2 or 5 times a power of ten.
struct Scale {
    step: i64,
    step_count: i64,
}

impl Scale {
    fn with_max(max: f64) -> Self {
        let max = (max.ceil() as i64).max(1);
        let mut candidates =
            (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        let step = candidates.find(|step| step * 4 >= max).unwrap_or(max);
        let step_count = (max + step - 1) / step;
        Self { step, step_count }
    }

    fn y(&self, value: f64) -> f64 {
        two_decimals(100.0 - 100.0 * value / (self.step * self.step_count) as f64)
    }

    fn height(&self, value: f64) -> f64 {
        let min_height = if value > 0.0 {
            MIN_BAR_HEIGHT_PERCENT
        } else {
            0.0
        };
        two_decimals(100.0 - self.y(value)).max(min_height)
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let values = (0..=self.step_count).map(|index| index * self.step);
        let tick = |value: i64| (self.y(value as f64), thousands(value));
        values.map(tick).collect()
    }
}

fn two_decimals(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Chart {
    /// Builds a chart whose line shows the compared period.
    pub fn new(request: &ReportRequest, view: &View, summary: &Summary, metric: Metric) -> Self {
        let previous = (summary.by_period.iter())
            .map(|period| metric.value(period.previous.as_ref()?))
            .collect();
        let line = ("Compared period".to_owned(), previous);
        Self::with_line(request, view, summary, metric, line)
    }

    /// Builds a chart with a comparison line, given as a label and an optional value per period.
    pub fn with_line(
        request: &ReportRequest,
        view: &View,
        summary: &Summary,
        metric: Metric,
        (line_label, line): (String, Vec<Option<f64>>),
    ) -> Self {
        let periods = &view.periods;
        let (factor, unit) = if metric == Metric::DeclaredAi {
            (100.0, "%")
        } else {
            (1.0, "")
        };
        let format_value = |value| rounded(value) + unit;
        let line: Vec<Option<f64>> = line
            .into_iter()
            .map(|value| Some(value? * factor))
            .collect();
        let values: Vec<f64> = (summary.by_period.iter())
            .map(|period| factor * metric.value(&period.totals).unwrap_or(0.0))
            .collect();
        let all_values = values.iter().chain(line.iter().flatten());
        let scale = Scale::with_max(all_values.copied().fold(0.0, f64::max));
        let slot = 100.0 / values.len() as f64;
        let width = (slot * 0.68).min(MAX_BAR_WIDTH_PERCENT);
        let label_interval = values.len().div_ceil(MAX_LABELS);
        let bar = |(index, &value): (usize, &f64)| {
            let period = periods.range_of(index);
            let completeness = summary.by_period[index].completeness;
            let center = slot * (index as f64 + 0.5);
            Bar {
                slot_left: two_decimals(slot * index as f64),
                slot_width: two_decimals(slot),
                left: two_decimals(center - width / 2.0),
                width: two_decimals(width),
                center: two_decimals(center),
                top: two_decimals(100.0 - scale.height(value)),
                height: scale.height(value),
                completeness,
                comparison_y: line[index].map(|value| scale.y(value)),
                period: dates::range_name(period, &view.zone),
                label: (index % label_interval == label_interval / 2)
                    .then(|| dates::axis_label(periods.interval, periods.dates[index])),
                value: match completeness {
                    Completeness::Complete | Completeness::Partial
                        if metric == Metric::DeclaredAi =>
                    {
                        format!(
                            "{} of {}",
                            format_value(value),
                            merges(summary.by_period[index].totals.changes)
                        )
                    }
                    Completeness::Complete => format_value(value),
                    Completeness::Partial => format!("{} (partial)", format_value(value)),
                    Completeness::NoData => "No data".to_owned(),
                },
                comparison_value: line[index].map_or(UNKNOWN.to_owned(), format_value),
                href: request.period_link(view, period),
            }
        };
        let bars: Vec<Bar> = values.iter().enumerate().map(bar).collect();
        let gaps = (bars.chunk_by(|a, b| a.completeness == b.completeness))
            .filter(|run| run[0].completeness == Completeness::NoData)
            .map(|run| (run[0].slot_left, two_decimals(slot * run.len() as f64)));
        Self {
            title: format!("{} by {}", metric_label(metric), periods.interval),
            series: metric_label(metric),
            comparison: line.iter().any(Option::is_some).then_some(line_label),
            ticks: scale
                .ticks()
                .into_iter()
                .map(|(y, label)| (y, label + unit))
                .collect(),
            gaps: gaps.collect(),
            bars,
        }
    }

    fn has_partial_bars(&self) -> bool {
        self.bars
            .iter()
            .any(|bar| bar.is_partial() && bar.height > 0.0)
    }

    /// The segments of the comparison line, as `(x1, y1, x2, y2)`.
    fn segments(&self) -> Vec<(f64, f64, f64, f64)> {
        let segment = |pair: &[Bar]| {
            let (from, to) = (&pair[0], &pair[1]);
            Some((from.center, from.comparison_y?, to.center, to.comparison_y?))
        };
        self.bars.windows(2).filter_map(segment).collect()
    }
}

/// A row's points in each period, as small bars. Bars leave a period without data empty, where a
/// line would fall to zero.
#[derive(Template)]
#[template(path = "parts/sparkline.html")]
pub struct Sparkline {
    width: usize,
    /// The SVG path of the bars for periods with complete data.
    complete_path: String,
    /// The SVG path of the other bars, which are drawn lighter.
    partial_path: String,
}

impl Sparkline {
    const HEIGHT: i64 = 20;
    const SLOT_WIDTH: usize = 4;

    pub fn new(by_period: &[ScoreSums], summary: &Summary) -> Self {
        let max = by_period.iter().map(|sums| sums.points).max().unwrap_or(0);
        let mut sparkline = Self {
            width: Self::SLOT_WIDTH * summary.by_period.len(),
            complete_path: String::new(),
            partial_path: String::new(),
        };
        let periods = by_period.iter().zip(&summary.by_period).enumerate();
        for (index, (sums, period)) in periods.filter(|(_, (sums, _))| sums.points > 0) {
            let path = match period.completeness {
                Completeness::Complete => &mut sparkline.complete_path,
                _ => &mut sparkline.partial_path,
            };
            let height = (Self::HEIGHT * sums.points / max).max(1);
            let left = Self::SLOT_WIDTH * index;
            let _ = write!(path, "M{left} {}v-{height}h3v{height}", Self::HEIGHT);
        }
        sparkline
    }
}

/// A labelled horizontal bar.
pub struct Gauge {
    pub label: String,
    pub value: String,
    pub percent: f64,
    pub caption: String,
}

/// How a total divides into kinds, tiers or AI involvement. Each part links to its changes.
#[derive(Template)]
#[template(path = "parts/shares.html")]
pub struct Shares {
    title: &'static str,
    help: &'static str,
    parts: Vec<(Gauge, String)>,
}

impl Shares {
    pub fn new(
        request: &ReportRequest,
        (title, help): (&'static str, &'static str),
        rows: &[GroupRow],
        total: &Totals,
    ) -> Self {
        let part = |row: &GroupRow| {
            let percent = percent(row.totals.points, total.points);
            let gauge = Gauge {
                label: group_name(&row.group),
                value: percentage(percent / 100.0),
                percent,
                caption: merges(row.totals.changes),
            };
            (gauge, request.group_link(&row.group))
        };
        Self {
            title,
            help,
            parts: rows.iter().map(part).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_has_round_ticks() {
        let ticks = Scale::with_max(1_600.0).ticks();
        let labels: Vec<&str> = ticks.iter().map(|tick| &*tick.1).collect();
        assert_eq!(labels, ["0", "500", "1,000", "1,500", "2,000"]);
    }

    #[test]
    fn bars_are_drawn_to_scale_and_a_small_one_stays_visible() {
        let scale = Scale::with_max(2_000.0);
        let heights = [0.0, 1.0, 1_000.0, 2_000.0].map(|value| scale.height(value));
        assert_eq!(heights, [0.0, MIN_BAR_HEIGHT_PERCENT, 50.0, 100.0]);
    }
}
