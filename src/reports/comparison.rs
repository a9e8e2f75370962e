//! Like-for-like comparison of two periods.
//!
//! Each time in one period has a counterpart in the other, at the same distance from its start. A
//! change takes part in the comparison only if its repository has data at both times. That one rule
//! handles an unfinished period, an import that ends early and a repository that was added later.

use jiff::Span;
use serde::Serialize;

use super::coverage::{Coverage, RepoCoverage};
use super::totals::percent;
use super::{DateRange, Interval, Periods, ScoreSums};
use crate::clock::{Time, Zone};

/// Months, quarters and years differ in length by up to this many days, and are compared whole.
const MAX_CALENDAR_DIFFERENCE_DAYS: i64 = 3;

pub(super) struct Comparison {
    current: DateRange,
    pub previous: DateRange,
    /// `previous`, truncated to the part whose counterpart in `current` has data.
    pub shown: DateRange,
    /// False if the longer period is cut to the length of the shorter one.
    is_compared_whole: bool,
    /// For each of the view's periods, the one that it is compared with.
    pub periods: Periods,
}

impl Comparison {
    pub fn new(
        current: DateRange,
        previous: DateRange,
        coverage: &Coverage,
        periods: &Periods,
        zone: &Zone,
    ) -> Self {
        let months = current.whole_months(zone);
        let difference_days = (current.days() - previous.days()).abs();
        let is_compared_whole = difference_days == 0
            || (difference_days <= MAX_CALENDAR_DIFFERENCE_DAYS
                && months.is_some()
                && months == previous.whole_months(zone));
        let data_end = coverage.range().map_or(current.to, |range| range.to);
        let mut shown = previous;
        if current.contains(data_end) && data_end < current.to {
            shown.to = shown.to.min(previous.from + data_end.since(current.from));
        } else if !is_compared_whole {
            shown.to = shown.to.min(previous.from + current.to.since(current.from));
        }

        let start = zone.date(current.from);
        let previous_start = zone.date(previous.from);
        let is_monthly = matches!(periods.interval, Interval::Month | Interval::Quarter);
        let shift = if is_monthly && start.day() == previous_start.day() {
            let years = i32::from(start.year()) - i32::from(previous_start.year());
            Span::new().try_months(12 * years + i32::from(start.month() - previous_start.month()))
        } else {
            Span::new().try_days(start.duration_since(previous_start).as_hours() / 24)
        };
        Self {
            current,
            previous,
            shown,
            is_compared_whole,
            periods: periods.shifted_back(shift.unwrap_or_default(), zone),
        }
    }

    /// True if a change in the selected period takes part in the comparison.
    pub fn includes_current(&self, repo: &RepoCoverage, time: Time) -> bool {
        self.has_counterpart(repo, time, self.current, self.previous)
    }

    /// True if a change in the compared period takes part in the comparison.
    pub fn includes_previous(&self, repo: &RepoCoverage, time: Time) -> bool {
        self.has_counterpart(repo, time, self.previous, self.current)
    }

    /// True if the repository has data at `time`, which is in `containing`, and at the
    /// corresponding time in `other`.
    fn has_counterpart(
        &self,
        repo: &RepoCoverage,
        time: Time,
        containing: DateRange,
        other: DateRange,
    ) -> bool {
        let counterpart = other.from + time.since(containing.from);
        (counterpart <= other.to || self.is_compared_whole)
            && repo.covers(time)
            && repo.covers(counterpart.min(other.to))
    }
}

/// The sums of the changes that take part in a comparison.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Delta {
    pub current: ScoreSums,
    pub previous: ScoreSums,
}

impl Delta {
    /// Returns `None` if less than half of the selected changes can be compared, because the result
    /// would not describe the figure that it is shown next to.
    pub(super) fn new(
        selected_changes: i64,
        current: ScoreSums,
        previous: ScoreSums,
    ) -> Option<Self> {
        let has_changes = current.changes + previous.changes > 0;
        (has_changes && 2 * current.changes >= selected_changes)
            .then_some(Self { current, previous })
    }

    pub fn points(&self) -> i64 {
        self.current.points - self.previous.points
    }

    /// Returns `None` if the compared period has no points.
    pub fn percent(&self) -> Option<f64> {
        (self.previous.points > 0).then(|| percent(self.points(), self.previous.points))
    }
}

/// The validity of a comparison, and which changes it leaves out.
#[derive(Debug, Clone, Default, Serialize)]
pub struct ComparisonSummary {
    /// False if too little of the two periods can be compared.
    pub is_valid: bool,
    /// The number of changes in either period that have no counterpart in the data.
    pub left_out: i64,
    /// The repositories of the changes that are left out, most changes first.
    pub left_out_of: Vec<String>,
}
