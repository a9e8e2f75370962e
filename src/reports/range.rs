//! Date ranges, and the names that select them.

use jiff::civil::Date;
use jiff::{Span, ToSpan};
use serde::Serialize;

use super::{Interval, TimeSelection};
use crate::clock::{DAY, Time, Zone};

/// Both bounds are inclusive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct DateRange {
    pub from: Time,
    pub to: Time,
}

impl DateRange {
    pub fn from_days(first: Date, last: Date, zone: &Zone) -> Self {
        Self {
            from: zone.start_of(first),
            to: zone.end_of(last),
        }
    }

    /// Parses a year, a quarter or a month: `2026`, `2026-Q2` or `2026-05`.
    pub fn parse_calendar_period(name: &str, zone: &Zone) -> Option<Self> {
        let (year, rest) = name.split_at_checked(4)?;
        let (month, months) = match rest.to_ascii_uppercase().as_bytes() {
            [] => (1, 12),
            [b'-', b'Q', quarter @ b'1'..=b'4'] => (3 * (quarter - b'1') as i8 + 1, 3),
            [b'-', _, _] => (rest[1..].parse().ok()?, 1),
            _ => return None,
        };
        let first = Date::new(year.parse().ok()?, month, 1).ok()?;
        let last = first.checked_add((months - 1).months()).ok()?;
        Some(Self::from_days(first, last.last_of_month(), zone))
    }

    pub fn contains(&self, time: Time) -> bool {
        self.from <= time && time <= self.to
    }

    /// Returns `None` if the ranges do not overlap.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let from = self.from.max(other.from);
        let to = self.to.min(other.to);
        (from <= to).then_some(Self { from, to })
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            from: self.from.min(other.from),
            to: self.to.max(other.to),
        }
    }

    /// The length, rounded to whole days.
    pub fn days(&self) -> i64 {
        let day = DAY.as_millis() as i64;
        (self.to.0 - self.from.0 + day / 2) / day
    }

    pub fn is_whole_days(&self, zone: &Zone) -> bool {
        *self == Self::from_days(zone.date(self.from), zone.date(self.to), zone)
    }

    /// Returns `None` unless the range consists of whole calendar months.
    pub fn whole_months(&self, zone: &Zone) -> Option<i32> {
        let first = zone.date(self.from).first_of_month();
        let last = zone.date(self.to).last_of_month();
        let years = i32::from(last.year() - first.year());
        let months = 12 * years + i32::from(last.month() - first.month()) + 1;
        (*self == Self::from_days(first, last, zone)).then_some(months)
    }

    /// The range of the same length that ends where this one starts. Whole months are compared with
    /// whole months, so a quarter is compared with the quarter before it.
    pub(super) fn previous(&self, zone: &Zone) -> Self {
        let first = zone.date(self.from);
        let span = match self.whole_months(zone) {
            Some(months) => Span::new().try_months(months),
            None => Span::new().try_days(self.days()),
        };
        let from = match span {
            Ok(span) if self.is_whole_days(zone) => zone.start_of(first.saturating_sub(span)),
            _ => Time(self.from.0 - (self.to.0 - self.from.0)),
        };
        let to = Time(self.from.0 - 1);
        Self { from, to }
    }

    pub(super) fn year_before(&self, zone: &Zone) -> Self {
        let shift = |time: Time| {
            let date = zone.date(time);
            zone.start_of(date.saturating_sub(1.year())) + time.since(zone.start_of(date))
        };
        Self {
            from: shift(self.from),
            to: Time(shift(Time(self.to.0 + 1)).0 - 1),
        }
    }
}

/// A range that is relative to today.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString, strum::EnumIter)]
pub enum RangePreset {
    #[strum(serialize = "7d")]
    SevenDays,
    #[strum(serialize = "30d")]
    ThirtyDays,
    #[strum(serialize = "12w")]
    TwelveWeeks,
    #[strum(serialize = "12m")]
    TwelveMonths,
    #[strum(serialize = "all")]
    AllTime,
}

impl RangePreset {
    /// Returns `None` for all time.
    pub(super) fn range(self, today: Date, zone: &Zone) -> Option<DateRange> {
        let (interval, count) = match self {
            Self::SevenDays => (Interval::Day, 7),
            Self::ThirtyDays => (Interval::Day, 30),
            Self::TwelveWeeks => (Interval::Week, 12),
            Self::TwelveMonths => (Interval::Month, 12),
            Self::AllTime => return None,
        };
        Some(interval.range_ending(today, count, zone))
    }

    pub fn selection(self, now: Time, zone: &Zone) -> TimeSelection {
        let range = self.range(zone.date(now), zone);
        range.map_or(TimeSelection::All, TimeSelection::from)
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    fn berlin() -> Zone {
        Zone::named("Europe/Berlin").unwrap()
    }

    fn calendar(name: &str) -> DateRange {
        DateRange::parse_calendar_period(name, &berlin()).unwrap()
    }

    #[test]
    fn a_calendar_period_is_compared_with_the_one_before_it() {
        for (name, previous) in [
            ("2026-Q2", "2026-Q1"),
            ("2026-q1", "2025-Q4"),
            ("2026-03", "2026-02"),
            ("2025", "2024"),
        ] {
            let found = calendar(name).previous(&berlin());
            assert_eq!(found, calendar(previous), "{name}");
        }
    }

    #[test]
    fn the_previous_week_is_whole_days_although_the_clocks_changed() {
        let zone = berlin();
        let week = DateRange::from_days(date(2026, 3, 30), date(2026, 4, 5), &zone);
        let before = DateRange::from_days(date(2026, 3, 23), date(2026, 3, 29), &zone);
        assert_eq!(week.previous(&zone), before);
    }

    #[test]
    fn february_of_the_year_before_includes_its_leap_day() {
        let before = calendar("2025-02").year_before(&berlin());
        assert_eq!(before, calendar("2024-02"));
    }

    #[test]
    fn invalid_calendar_names_are_rejected() {
        for name in ["", "26", "2026-Q5", "2026-13", "2026-é", "202é", "soon"] {
            assert_eq!(
                DateRange::parse_calendar_period(name, &berlin()),
                None,
                "{name}"
            );
        }
    }
}
