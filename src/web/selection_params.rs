//! The parameters of a selection.

use super::params::{Count, FromParam, InvalidParam, Params, from_param, query_params};
use crate::clock::{DayBound, Time, Zone};
use crate::model::{AiInvolvement, WorkKind};
use crate::reports::{GroupBy, Interval};
use crate::scoring::effort::Tier;

query_params! {
    /// The filters on a change's repository, author, merge date, score and text.
    FilterParams {
        /// Comma-separated names such as `acme/api`. Case-insensitive.
        #[param(value_type = Option<String>)]
        repos: Vec<String>,
        /// Comma-separated logins. Case-insensitive.
        #[param(value_type = Option<String>)]
        authors: Vec<String>,
        /// A date or an ISO 8601 time, inclusive.
        #[param(value_type = Option<String>, example = "2026-05-01")]
        merged_after: DateOrTime,
        /// A date or an ISO 8601 time. A date includes its whole day in `tz`.
        #[param(value_type = Option<String>, example = "2026-05-31")]
        merged_before: DateOrTime,
        /// Inclusive.
        min_score: f64,
        /// Inclusive.
        max_score: f64,
        /// A case-insensitive substring of the title or description. There are no wildcards.
        search: String,
    }
}

query_params! {
    DaysParam {
        /// Only the last N days. Ignored if `merged_after` or `merged_before` is set.
        #[param(value_type = Option<u64>, minimum = 1)]
        days: Count,
    }
}

query_params! {
    /// The filters that every endpoint about counted changes or contributors takes.
    GroupFilterParams {
        /// Comma-separated team names, or `No team`. A team includes its sub-teams. Case-insensitive.
        #[param(value_type = Option<String>)]
        teams: Vec<String>,
        /// Comma-separated: `feature`, `fix`, `maintenance`, `test`, `docs`, `unknown`.
        #[param(value_type = Option<String>)]
        kinds: Vec<WorkKind>,
        /// Comma-separated: `agent`, `assisted`, `unmarked`.
        #[param(value_type = Option<String>)]
        ai: Vec<AiInvolvement>,
        /// Comma-separated: `none`, `nano`, `micro`, `small`, `medium`, `large`, `xl`.
        #[param(value_type = Option<String>)]
        tiers: Vec<Tier>,
        /// Whether to include bots' work. It defaults to true, except for a report without `authors`.
        bots: bool,
        /// An IANA time zone for dates, periods and team memberships. It defaults to UTC, except for a
        /// report, which uses the setting `time_zone`.
        #[param(value_type = Option<String>, example = "Europe/Berlin")]
        tz: Zone,
    }
}

query_params! {
    ReportParams {
        /// If omitted, each period has one row.
        #[param(inline)]
        group_by: GroupBy,
        /// If omitted, each group has one row.
        #[param(inline)]
        interval: Interval,
        /// `7d`, `30d`, `12w`, `12m`, `all`, or a year, quarter or month. Ignored if other dates are set.
        #[param(example = "2026-Q2")]
        range: String,
    }
}

/// A valid date or time, whose instant depends on a time zone.
pub struct DateOrTime(String);

impl DateOrTime {
    /// Parses a date or a time. A space is accepted for the `+` of an offset, because an unescaped
    /// `+` in a query string is decoded as a space.
    fn parse(text: &str) -> Option<Self> {
        let spellings = [text.to_owned(), text.replace(' ', "+")].into_iter();
        spellings
            .map(Self)
            .find(|time| time.in_zone(&Zone::default(), DayBound::First).is_some())
    }

    /// Returns the instant in `zone`, where `bound` selects the start or the end of a date.
    /// Returns `None` only if that instant is outside the supported years.
    pub fn in_zone(&self, zone: &Zone, bound: DayBound) -> Option<Time> {
        zone.parse_time(&self.0, bound)
    }
}

from_param!(
    DateOrTime,
    "a date such as 2026-05-01, or an ISO 8601 time",
    DateOrTime::parse
);
from_param!(Interval, "day, week, month or quarter", |name| name
    .parse()
    .ok());
from_param!(
    GroupBy,
    "team, repository, contributor, kind, ai or tier",
    |name| name.parse().ok()
);
// The `+` in `Etc/GMT+5` arrives as a space unless it was escaped.
from_param!(
    Zone,
    "an IANA time zone such as Europe/Berlin, or UTC",
    |name| Zone::named(&name.replace(' ', "+"))
);

/// Parses a list of values from a fixed set, in any case.
fn parse_list<T>(
    params: &Params,
    invalid: InvalidParam,
    parse: fn(&str) -> Option<T>,
) -> Result<Option<Vec<T>>, InvalidParam> {
    let Some(names) = params.names(invalid.name)? else {
        return Ok(None);
    };
    let parsed: Option<Vec<T>> = names
        .iter()
        .map(|name| parse(&name.to_ascii_lowercase()))
        .collect();
    parsed.map(Some).ok_or(invalid)
}

impl FromParam for Vec<WorkKind> {
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam> {
        let expected = "a comma-separated list of feature, fix, maintenance, test, docs or unknown";
        parse_list(params, InvalidParam { name, expected }, |name| {
            name.parse().ok()
        })
    }
}

impl FromParam for Vec<AiInvolvement> {
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam> {
        let expected = "a comma-separated list of agent, assisted or unmarked";
        parse_list(params, InvalidParam { name, expected }, |name| {
            name.parse().ok()
        })
    }
}

impl FromParam for Vec<Tier> {
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam> {
        let expected = "a comma-separated list of none, nano, micro, small, medium, large or xl";
        parse_list(params, InvalidParam { name, expected }, Tier::from_name)
    }
}
