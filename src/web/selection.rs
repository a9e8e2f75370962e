//! Parses the selection that the API and the pages share.

use utoipa::IntoParams;

use super::params::{FromParam, InvalidParam, Params};
use super::selection_params::{
    DateOrTime, DaysParam, FilterParams, GroupFilterParams, ReportParams,
};
use crate::clock::{DayBound, Time, Zone};
use crate::model::Settings;
use crate::reports::{CompareWith, DateRange, NameMatching, RangePreset, Selection, TimeSelection};
use crate::store::Bots;

const MAX_DAYS: u32 = 36_500;

/// The parameters that choose the dates. Setting a period replaces all of them.
pub const DATE_PARAMS: [&str; 4] = ["range", "days", "merged_after", "merged_before"];
pub const COMPARE_PARAMS: [&str; 3] = ["compare", "compare_after", "compare_before"];
/// The parameters that narrow the changes, other than by date.
pub const FILTER_PARAMS: [&str; 9] = [
    "teams",
    "repos",
    "authors",
    "kinds",
    "ai",
    "tiers",
    "min_score",
    "max_score",
    "search",
];
const DISPLAY_PARAMS: [&str; 3] = ["bots", "tz", "interval"];

impl Params {
    /// Returns a copy with only the parameters of the selection.
    pub fn only_selection(&self) -> Self {
        let names = [
            &DATE_PARAMS[..],
            &COMPARE_PARAMS,
            &FILTER_PARAMS,
            &DISPLAY_PARAMS,
        ];
        self.only(&names.concat())
    }

    /// The selection for the API's lists. It defaults to all time, in UTC, with bots' work.
    pub fn api_selection(&self) -> Result<Selection, InvalidParam> {
        self.selection(Zone::default(), Bots::Include)
    }

    /// The selection for a report. It defaults to all time, in the organization's time zone,
    /// without bots' work.
    pub fn report_selection(
        &self,
        settings: &Settings,
        now: Time,
    ) -> Result<Selection, InvalidParam> {
        // Someone who asks for a bot by name wants to see its work.
        let bots = match self.names("authors")? {
            Some(_) => Bots::Include,
            None => Bots::Exclude,
        };
        let mut selection = self.selection(settings.zone(), bots)?;
        let report = ReportParams::parse(self)?;
        let named_range = report.range.map(|name| match name.parse::<RangePreset>() {
            Ok(preset) => Ok(preset.selection(now, &selection.zone)),
            Err(_) => DateRange::parse_calendar_period(&name, &selection.zone).map(TimeSelection::from).ok_or(InvalidParam {
                name: "range",
                expected: "7d, 30d, 12w, 12m, all, or a period such as 2026, 2026-Q2 or 2026-05",
            }),
        });
        let named_range = named_range.transpose()?;
        match selection.time {
            TimeSelection::All => selection.time = named_range.unwrap_or_default(),
            TimeSelection::Between {
                from: Some(from),
                to: Some(to),
            } if from > to => {
                return Err(InvalidParam {
                    name: "merged_after",
                    expected: "on or before merged_before; the dates are in the wrong order",
                });
            }
            _ => {}
        }
        selection.interval = report.interval;
        Ok(selection)
    }

    /// Like a report's selection, but names are matched leniently, the default dates fit the data,
    /// and there is a period to compare with.
    pub fn page_selection(
        &self,
        settings: &Settings,
        now: Time,
    ) -> Result<Selection, InvalidParam> {
        let mut selection = self.report_selection(settings, now)?;
        if DATE_PARAMS.iter().all(|name| self.get(name).is_none()) {
            selection.time = TimeSelection::FitToData;
        }
        selection.names = NameMatching::Lenient;
        selection.compare = self.compare_with(&selection.zone)?;
        Ok(selection)
    }

    /// Like [`Self::api_selection`], for an endpoint that takes only [`GroupFilterParams`] and the
    /// parameters in `extra_params`.
    pub fn group_selection(&self, extra_params: &[&str]) -> Result<Selection, InvalidParam> {
        let group_params = GroupFilterParams::into_params(|| None);
        let names = group_params
            .iter()
            .map(|param| &*param.name)
            .chain(extra_params.iter().copied());
        self.only(&names.collect::<Vec<_>>()).api_selection()
    }

    fn selection(&self, default_zone: Zone, default_bots: Bots) -> Result<Selection, InvalidParam> {
        let filters = FilterParams::parse(self)?;
        let groups = GroupFilterParams::parse(self)?;
        let zone = groups.tz.unwrap_or(default_zone);
        let from = filters
            .merged_after
            .and_then(|time| time.in_zone(&zone, DayBound::First));
        let to = filters
            .merged_before
            .and_then(|time| time.in_zone(&zone, DayBound::Last));
        Ok(Selection {
            time: match from.or(to) {
                Some(_) => TimeSelection::Between { from, to },
                None => (DaysParam::parse(self)?.days).map_or(TimeSelection::All, |days| {
                    TimeSelection::LastDays(days.0.min(MAX_DAYS))
                }),
            },
            min_score: filters.min_score,
            max_score: filters.max_score,
            search: filters.search,
            repos: filters.repos,
            authors: filters.authors,
            teams: groups.teams,
            kinds: groups.kinds,
            ai: groups.ai,
            tiers: groups.tiers,
            bots: match groups.bots {
                Some(true) => Bots::Include,
                Some(false) => Bots::Exclude,
                None => default_bots,
            },
            zone,
            ..Selection::default()
        })
    }

    fn compare_with(&self, zone: &Zone) -> Result<CompareWith, InvalidParam> {
        let from = self.parse_time("compare_after", DayBound::First, zone)?;
        let to = self.parse_time("compare_before", DayBound::Last, zone)?;
        let invalid = |name, expected| Err(InvalidParam { name, expected });
        match (from, to) {
            (Some(from), Some(to)) if from <= to => {
                return Ok(CompareWith::Range(DateRange { from, to }));
            }
            (Some(_), Some(_)) => {
                let expected = "on or before compare_before; the dates are in the wrong order";
                return invalid("compare_after", expected);
            }
            (Some(_), None) => return invalid("compare_before", "given with compare_after"),
            (None, Some(_)) => return invalid("compare_after", "given with compare_before"),
            (None, None) => {}
        }
        let expected = "previous, year, none, or a period such as 2026, 2026-Q2 or 2026-05";
        let named = self.parse_with("compare", expected, |name| match name {
            "previous" => Some(CompareWith::PreviousPeriod),
            "year" => Some(CompareWith::PreviousYear),
            "none" => Some(CompareWith::Nothing),
            _ => DateRange::parse_calendar_period(name, zone).map(CompareWith::Range),
        })?;
        Ok(named.unwrap_or_default())
    }

    fn parse_time(
        &self,
        name: &'static str,
        bound: DayBound,
        zone: &Zone,
    ) -> Result<Option<Time>, InvalidParam> {
        Ok(DateOrTime::from_param(self, name)?.and_then(|time| time.in_zone(zone, bound)))
    }
}
