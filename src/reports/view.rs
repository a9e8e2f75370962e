//! A selection, resolved against the data.

use super::comparison::Comparison;
use super::coverage::{Completeness, Coverage};
use super::selection::ResolvedSelection;
use super::{
    CompareWith, DateRange, FastMap, Interval, Periods, RangePreset, Selection, TimeSelection,
    Unmatched,
};
use crate::clock::{DAY, Time, Zone};
use crate::model::{RepoId, TeamId, Teams};
use crate::store::{Bots, Filter, Result, Scope};

/// The default range is widened until it has this many changes.
const MIN_DEFAULT_CHANGES: usize = 20;
/// A chart with more periods than this gets a longer interval than the one that was asked for.
const MAX_PERIODS: i64 = 400;
/// How far before the data a chart may start. The rest of a longer range is empty, and is cut off.
const MAX_EMPTY_DAYS: u32 = 366;

pub struct View {
    pub(super) filter: Filter,
    /// The teams that were selected by name.
    pub(super) selected_teams: Option<Vec<TeamId>>,
    pub(super) comparison: Option<Comparison>,
    pub zone: Zone,
    pub now: Time,
    pub teams: Teams,
    /// The coverage of the selected repositories.
    pub coverage: Coverage,
    /// The selected dates. A bound that the selection lacks is taken from the data.
    pub range: DateRange,
    /// The preset that was chosen to fit the data. `None` if the selection gave the range.
    pub fitted: Option<RangePreset>,
    pub periods: Periods,
    pub unmatched: Vec<Unmatched>,
}

impl View {
    pub async fn load(scope: &Scope, selection: &Selection) -> Result<Self> {
        let now = scope.now();
        let zone = selection.zone.clone();
        let mut coverage = Coverage::load(scope, &zone).await?;
        let repos = coverage.repositories().iter();
        let repos: Vec<_> = repos.map(|repo| (&*repo.name, repo.id)).collect();
        let teams = scope.teams().await?;
        let ResolvedSelection {
            mut filter,
            unmatched,
            teams: selected_teams,
        } = selection.resolve(scope, &repos, &teams).await?;
        let organization_end = coverage.range().map_or(now, |range| range.to);
        if let Some(repos) = &filter.repos {
            coverage.narrow(repos);
        }

        let mut fitted = None;
        if selection.time == TimeSelection::FitToData {
            let selected_repos_end = coverage.range().map_or(organization_end, |range| range.to);
            let (preset, range) =
                fit_range(scope, &filter, organization_end, selected_repos_end, &zone).await?;
            filter =
                filter.with_time_range(range.map(|range| range.from), range.map(|range| range.to));
            fitted = Some(preset);
        }

        let data = coverage.range().into_iter().chain(coverage.changes());
        let data = data.reduce(DateRange::union);
        let data = data.unwrap_or(DateRange { from: now, to: now });
        let range = match (filter.from, filter.to) {
            (Some(from), Some(to)) => DateRange { from, to },
            (Some(from), None) => DateRange {
                from,
                to: now.max(from),
            },
            (None, to) => DateRange {
                from: zone.start_of(zone.date(data.from.min(to.unwrap_or(data.from)))),
                to: to.unwrap_or(data.to),
            },
        };
        let compared = match selection.compare {
            CompareWith::Range(compared) => Some(compared),
            _ if filter.from.is_none() => None,
            CompareWith::PreviousPeriod => Some(range.previous(&zone)),
            CompareWith::PreviousYear => Some(range.year_before(&zone)),
            CompareWith::Nothing => None,
        };
        let charted = charted_range(range, data, now, fitted.is_some());
        let periods =
            Periods::covering(charted, choose_interval(charted, selection.interval), &zone);
        Ok(Self {
            comparison: compared
                .map(|compared| Comparison::new(range, compared, &coverage, &periods, &zone)),
            filter,
            selected_teams,
            zone,
            now,
            teams,
            coverage,
            range,
            fitted,
            periods,
            unmatched,
        })
    }

    /// The selected bounds. Unlike [`View::range`], a bound that the selection lacks is `None`.
    pub fn bounds(&self) -> (Option<Time>, Option<Time>) {
        (self.filter.from, self.filter.to)
    }

    /// Returns the comparison range, truncated to the length of the selected range's data.
    pub fn compared_range(&self) -> Option<DateRange> {
        self.comparison.as_ref().map(|comparison| comparison.shown)
    }

    /// The number of matching changes that are left out only because a bot made them.
    pub async fn hidden_bot_changes(&self, scope: &Scope) -> Result<i64> {
        if self.filter.bots != Bots::Exclude {
            return Ok(0);
        }
        let only_bots = Filter {
            bots: Bots::Only,
            ..self.filter.clone()
        };
        scope.count(&only_bots).await
    }

    /// True if the selection includes only a part of the period.
    pub(super) fn cuts_off(&self, period: DateRange) -> bool {
        self.filter.from.is_some_and(|from| from > period.from)
            || self.filter.to.is_some_and(|to| to < period.to)
    }

    /// Returns how much of the period the data and the selection cover.
    ///
    /// `changes` has the number of selected changes in each repository.
    pub(super) fn completeness(
        &self,
        period: DateRange,
        changes: &FastMap<RepoId, i64>,
    ) -> Completeness {
        match self.coverage.completeness(period, changes) {
            Completeness::Complete if self.cuts_off(period) => Completeness::Partial,
            completeness => completeness,
        }
    }
}

/// Chooses the default range. It depends on the organization's data and not on the filter, so that
/// a row and the page that it links to show the same period, unless that would show nothing at all.
///
/// `organization_end` and `selected_repos_end` are the times at which their data ends.
async fn fit_range(
    scope: &Scope,
    filter: &Filter,
    organization_end: Time,
    selected_repos_end: Time,
    zone: &Zone,
) -> Result<(RangePreset, Option<DateRange>)> {
    // A search is for finding a change, whenever it was merged.
    if filter.search.is_some() {
        return Ok((RangePreset::AllTime, None));
    }
    let shortest_including = |start: Option<Time>, end: Time| {
        [RangePreset::TwelveWeeks, RangePreset::TwelveMonths]
            .into_iter()
            .map(|preset| (preset, preset.range(zone.date(end), zone)))
            .find(|(_, range)| range.is_some_and(|range| range.from <= start.unwrap_or(end)))
            .unwrap_or((RangePreset::AllTime, None))
    };
    let everything = Filter::default();
    let start = scope.merge_time_of_nth_newest(&everything, MIN_DEFAULT_CHANGES);
    let organization_default = shortest_including(start.await?, organization_end);
    let newest = scope.merge_time_of_nth_newest(filter, 1).await?;
    if newest.is_none_or(|newest| {
        organization_default
            .1
            .is_none_or(|range| range.from <= newest)
    }) {
        return Ok(organization_default);
    }
    let start = scope
        .merge_time_of_nth_newest(filter, MIN_DEFAULT_CHANGES)
        .await?;
    Ok(shortest_including(start, selected_repos_end))
}

/// The part of the range that charts show: not the future, and not years before the data.
fn charted_range(range: DateRange, data: DateRange, now: Time, is_fitted: bool) -> DateRange {
    let margin_days = if is_fitted { 0 } else { MAX_EMPTY_DAYS };
    let shown = DateRange {
        from: data.from - DAY * margin_days,
        to: data.to.max(now),
    };
    range.intersection(shown).unwrap_or(DateRange {
        from: range.from,
        to: range.from,
    })
}

fn choose_interval(charted: DateRange, requested: Option<Interval>) -> Interval {
    let days = charted.days();
    requested
        .filter(|interval| days / interval.approximate_days() <= MAX_PERIODS)
        .unwrap_or(Interval::for_days(days))
}
