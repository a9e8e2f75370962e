//! Dates and date ranges as text.

use jiff::civil::Date;

use crate::clock::Zone;
use crate::reports::{DateRange, Interval};

/// Formats a date as `1 May 2026`.
pub fn day(date: Date) -> String {
    date.strftime("%-d %b %Y").to_string()
}

/// Formats a range as `1 May – 30 Jun 2026`.
pub fn span(range: DateRange, zone: &Zone) -> String {
    let first = zone.date(range.from);
    let last = zone.date(range.to);
    if first == last {
        day(first)
    } else if first.year() == last.year() {
        format!("{} – {}", first.strftime("%-d %b"), day(last))
    } else {
        format!("{} – {}", day(first), day(last))
    }
}

/// Formats a calendar period as `2026`, `Q2 2026` or `May 2026`, and any other range as its dates.
pub fn range_name(range: DateRange, zone: &Zone) -> String {
    let first = zone.date(range.from);
    match range.whole_months(zone) {
        Some(1) => first.strftime("%B %Y").to_string(),
        Some(3) if Interval::Quarter.start(first) == first => {
            format!("Q{} {}", quarter(first), first.year())
        }
        Some(12) if first.month() == 1 => first.year().to_string(),
        _ => span(range, zone),
    }
}

/// The short label under a bar.
pub fn axis_label(interval: Interval, start: Date) -> String {
    match interval {
        Interval::Day | Interval::Week => start.strftime("%-d %b").to_string(),
        Interval::Month => start.strftime("%b ’%y").to_string(),
        Interval::Quarter => format!("Q{} ’{}", quarter(start), start.strftime("%y")),
    }
}

fn quarter(date: Date) -> i8 {
    (date.month() + 2) / 3
}
