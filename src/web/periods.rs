//! Days, ISO weeks, months and quarters, in UTC.

use jiff::civil::Date;
use jiff::{Span, ToSpan};

use crate::clock::Time;
use crate::store::{Filter, Totals};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Interval {
    Day,
    Week,
    Month,
    Quarter,
}

impl Interval {
    pub fn parse(name: &str) -> Option<Self> {
        [Self::Day, Self::Week, Self::Month, Self::Quarter]
            .into_iter()
            .find(|known| crate::scoring::text::serde_name(known) == name)
    }

    fn start(self, date: Date) -> Date {
        match self {
            Self::Day => date,
            Self::Week => date.saturating_sub(date.weekday().to_monday_zero_offset().days()),
            Self::Month => date.first_of_month(),
            Self::Quarter => date
                .first_of_month()
                .saturating_sub(((date.month() - 1) % 3).months()),
        }
    }

    fn times(self, count: i32) -> Span {
        match self {
            Self::Day => count.days(),
            Self::Week => count.weeks(),
            Self::Month => count.months(),
            Self::Quarter => (3 * count).months(),
        }
    }

    fn label(self, start: Date) -> String {
        match self {
            Self::Day => start.to_string(),
            Self::Week => start.strftime("%G-W%V").to_string(),
            Self::Month => start.strftime("%Y-%m").to_string(),
            Self::Quarter => format!("{}-Q{}", start.year(), (start.month() + 2) / 3),
        }
    }
}

/// Periods in a row, the oldest first.
#[derive(Debug, Clone)]
pub struct Periods {
    pub interval: Interval,
    pub starts: Vec<Time>,
    end: Time,
}

impl Periods {
    /// The last of them holds `now`.
    pub fn ending(now: Time, interval: Interval, count: u32) -> Self {
        let current = interval.start(now.date());
        let start = |offset| Time::start_of(current.saturating_add(interval.times(offset)));
        Self {
            interval,
            starts: (1 - count as i32..=0).map(start).collect(),
            end: start(1),
        }
    }

    pub fn start(&self) -> Time {
        self.starts.first().copied().unwrap_or(self.end)
    }

    /// As many periods again, before these. They end as long after their start as `now` is after
    /// this one's, so that a period that has just begun is not set against a whole one.
    pub fn before(&self, now: Time) -> Self {
        let whole = Self::ending(
            Time(self.start().0 - 1),
            self.interval,
            self.starts.len() as u32,
        );
        let into_last = now.since(self.starts.last().copied().unwrap_or(now));
        let cut = whole
            .starts
            .last()
            .map_or(whole.end, |last| *last + into_last);
        Self {
            end: cut.min(whole.end),
            ..whole
        }
    }

    pub fn labels(&self) -> Vec<String> {
        self.starts
            .iter()
            .map(|start| self.interval.label(start.date()))
            .collect()
    }

    pub fn filter(&self) -> Filter {
        Filter {
            to: Some(Time(self.end.0 - 1)),
            ..Filter::since(self.starts.first().copied())
        }
    }

    /// Adds daily totals up into one for each period. Only the counts of changes, points and
    /// estimates are carried over.
    pub fn gather<'a>(&self, days: impl IntoIterator<Item = &'a Totals>) -> Vec<Totals> {
        let mut sums = vec![Totals::default(); self.starts.len()];
        for day in days.into_iter().filter(|day| day.first < self.end) {
            if let Some(at) = self
                .starts
                .partition_point(|start| *start <= day.first)
                .checked_sub(1)
            {
                sums[at].changes += day.changes;
                sums[at].points += day.points;
                sums[at].estimates += day.estimates;
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::DayEnd;

    #[test]
    fn periods_end_with_the_current_one_and_weeks_go_by_the_iso_year() {
        let labels = |interval| {
            Periods::ending(
                Time::parse("2027-01-03", DayEnd::Last).unwrap(),
                interval,
                2,
            )
            .labels()
        };
        assert_eq!(labels(Interval::Day), ["2027-01-02", "2027-01-03"]);
        assert_eq!(labels(Interval::Week), ["2026-W52", "2026-W53"]);
        assert_eq!(labels(Interval::Month), ["2026-12", "2027-01"]);
        assert_eq!(labels(Interval::Quarter), ["2026-Q4", "2027-Q1"]);
    }
}
