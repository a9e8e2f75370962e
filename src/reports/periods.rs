//! Days, ISO weeks, months and quarters in a time zone.

use jiff::civil::Date;
use jiff::{Span, ToSpan};
use serde::Serialize;

use super::DateRange;
use crate::clock::{Time, Zone};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Serialize,
    utoipa::ToSchema,
    strum::EnumIter,
    strum::Display,
    strum::EnumString,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Interval {
    Day,
    Week,
    Month,
    Quarter,
}

impl Interval {
    /// The interval that divides this many days into a readable number of bars.
    pub(super) fn for_days(days: i64) -> Self {
        match days {
            ..=45 => Self::Day,
            46..=215 => Self::Week,
            216..=1_130 => Self::Month,
            _ => Self::Quarter,
        }
    }

    pub(super) fn approximate_days(self) -> i64 {
        match self {
            Self::Day => 1,
            Self::Week => 7,
            Self::Month => 30,
            Self::Quarter => 91,
        }
    }

    /// The first day of the period that contains the date.
    pub fn start(self, date: Date) -> Date {
        match self {
            Self::Day => date,
            Self::Week => date.saturating_sub(date.weekday().to_monday_zero_offset().days()),
            Self::Month => date.first_of_month(),
            Self::Quarter => date
                .first_of_month()
                .saturating_sub(((date.month() - 1) % 3).months()),
        }
    }

    /// Returns the length of `count` periods.
    pub fn span(self, count: i32) -> Span {
        match self {
            Self::Day => count.days(),
            Self::Week => count.weeks(),
            Self::Month => count.months(),
            Self::Quarter => (3 * count).months(),
        }
    }

    /// `2026-05-01`, `2026-W18`, `2026-05` or `2026-Q2`.
    pub fn label(self, start: Date) -> String {
        match self {
            Self::Day => start.to_string(),
            Self::Week => start.strftime("%G-W%V").to_string(),
            Self::Month => start.strftime("%Y-%m").to_string(),
            Self::Quarter => format!("{}-Q{}", start.year(), (start.month() + 2) / 3),
        }
    }

    /// The last `count` whole periods, the last of which contains the date.
    pub fn range_ending(self, date: Date, count: u32, zone: &Zone) -> DateRange {
        let current = self.start(date);
        let first = current.saturating_sub(self.span(count as i32 - 1));
        let last = current.saturating_add(self.span(1)).saturating_sub(1.day());
        DateRange::from_days(first, last, zone)
    }
}

/// Consecutive whole periods, oldest first.
#[derive(Debug, Clone)]
pub struct Periods {
    pub interval: Interval,
    /// The first day of each period.
    pub dates: Vec<Date>,
    /// The start of each period, and then the start of the one after the last.
    bounds: Vec<Time>,
}

impl Periods {
    /// Every period that overlaps the range.
    pub fn covering(range: DateRange, interval: Interval, zone: &Zone) -> Self {
        let last = zone.date(range.to);
        let mut dates = Vec::new();
        let mut next = interval.start(zone.date(range.from));
        while next <= last {
            dates.push(next);
            next = next.saturating_add(interval.span(1));
        }
        let starts = dates.iter().chain([&next]);
        Self {
            interval,
            bounds: starts.map(|date| zone.start_of(*date)).collect(),
            dates,
        }
    }

    /// The same periods, each moved back by a span.
    pub(super) fn shifted_back(&self, span: Span, zone: &Zone) -> Self {
        let shift = |bound: &Time| zone.start_of(zone.date(*bound).saturating_sub(span));
        let dates = self.dates.iter().map(|date| date.saturating_sub(span));
        Self {
            interval: self.interval,
            dates: dates.collect(),
            bounds: self.bounds.iter().map(shift).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.dates.len()
    }

    pub fn labels(&self) -> Vec<String> {
        let label = |date: &Date| self.interval.label(*date);
        self.dates.iter().map(label).collect()
    }

    pub fn range_of(&self, index: usize) -> DateRange {
        DateRange {
            from: self.bounds[index],
            to: Time(self.bounds[index + 1].0 - 1),
        }
    }

    /// Returns `None` for a time before the first period or after the last.
    pub(super) fn index_of(&self, time: Time) -> Option<usize> {
        let started_periods = self.bounds.partition_point(|bound| *bound <= time);
        started_periods
            .checked_sub(1)
            .filter(|index| *index < self.count())
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn periods_end_with_the_current_one_and_weeks_use_the_iso_year() {
        let labels = |interval: Interval| {
            let zone = Zone::default();
            let range = interval.range_ending(date(2027, 1, 3), 2, &zone);
            Periods::covering(range, interval, &zone).labels()
        };
        assert_eq!(labels(Interval::Day), ["2027-01-02", "2027-01-03"]);
        assert_eq!(labels(Interval::Week), ["2026-W52", "2026-W53"]);
        assert_eq!(labels(Interval::Month), ["2026-12", "2027-01"]);
        assert_eq!(labels(Interval::Quarter), ["2026-Q4", "2027-Q1"]);
    }

    #[test]
    fn a_day_on_which_the_clocks_skip_midnight_starts_at_1_am() {
        let zone = Zone::named("America/Santiago").unwrap();
        let range = Interval::Day.range_ending(date(2026, 9, 6), 1, &zone);
        let day = Periods::covering(range, Interval::Day, &zone).range_of(0);
        assert_eq!(day.from.to_string(), "2026-09-06T04:00:00.000Z");
        assert_eq!(day.to.to_string(), "2026-09-07T02:59:59.999Z");
    }
}
