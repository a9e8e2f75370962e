//! Which period the data covers, for each repository.
//!
//! Outside that period, an absence of changes does not mean that no work was done. Reports use
//! coverage to mark periods, to choose a default range, and to compare only what both periods have
//! data for.
//!
//! An import covers the days from its `--since`, or from the start of the history, to its last
//! commit. A repository on GitHub is covered from when the App gained access to it, or as far back
//! as a finished backfill reached, until now. Days on which scoring was paused are not covered.

use jiff::civil::Date;
use serde::Serialize;

use super::{DateRange, FastMap};
use crate::clock::{DAY, Time, Zone};
use crate::model::{OrgState, RepoId};
use crate::store::{BackfillCoverage, OrgHistory, RepoHistory, Result, Scope};

/// A period is partial if the repositories that lack data for it have more than this share of the
/// selected changes. Otherwise one small, retired repository would mark every later period.
const MAX_MISSING_SHARE: f64 = 0.1;

#[derive(Debug, Clone)]
pub struct Coverage {
    /// The visible repositories, sorted by name.
    repos: Vec<RepoCoverage>,
    positions: FastMap<RepoId, usize>,
}

#[derive(Debug, Clone)]
pub struct RepoCoverage {
    pub id: RepoId,
    pub name: String,
    /// The id of the first repository with this name. A deleted and recreated one has two ids.
    pub(super) group_id: RepoId,
    pub source: Source,
    /// False once the App can no longer access the repository.
    pub is_active: bool,
    /// `None` if nothing is known, as for an import that found no change.
    pub range: Option<DateRange>,
    /// The time from which an absence of changes means that no work was done. It is before `range`
    /// if the repository is known to have had no earlier changes.
    known_from: Time,
    /// The times within `range` when scoring was paused.
    pub gaps: Vec<DateRange>,
    /// The range from the first counted change to the last. It may extend beyond `range`.
    changes: Option<DateRange>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = CoverageSource)]
pub enum Source {
    Import,
    Installation,
    Backfill,
}

/// How much of a period the data covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Completeness {
    Complete,
    /// The period is unfinished, is cut off by the selection, or lacks some data.
    Partial,
    NoData,
}

impl RepoCoverage {
    fn new(repo: RepoHistory, org: &OrgHistory, zone: &Zone, now: Time) -> Self {
        let first = repo.first_merged_at;
        let last = repo.last_merged_at;
        let mut source = Source::Import;
        let mut gaps = Vec::new();
        let (from, known_from, to);
        if repo.github_id.is_none() {
            known_from = repo.covered_from.or(first);
            from = known_from.max(first);
            to = repo.covered_to.max(last);
        } else {
            let connected_at = repo.covered_from.or(org.installed_at);
            let earliest = |other: Option<Time>| connected_at.into_iter().chain(other).min();
            from = match repo.backfill {
                Some(BackfillCoverage::Incomplete) => connected_at,
                Some(BackfillCoverage::Finished { since, .. }) => earliest(Some(since)),
                None => earliest(first),
            };
            let is_seen_from_start =
                repo.has_first_pull_request && repo.backfill != Some(BackfillCoverage::Incomplete);
            known_from = from.map(|from| if is_seen_from_start { Time(0) } else { from });
            let is_live = repo.is_active && org.state == OrgState::Active;
            to = if is_live { Some(now) } else { last };
            source = match repo.backfill {
                Some(BackfillCoverage::Finished { .. }) => Source::Backfill,
                _ => Source::Installation,
            };
            gaps = pauses(&org.pause_history, now);
            if let Some(BackfillCoverage::Finished { since, started_at }) = repo.backfill {
                gaps.retain(|gap| gap.from < since || gap.to > started_at);
            }
        }
        let start_of_day = |time| zone.start_of(zone.date(time));
        let range = from.zip(to).map(|(from, to)| DateRange {
            from: start_of_day(from),
            to: zone.end_of(zone.date(to)).min(now),
        });
        Self {
            id: repo.id,
            group_id: repo.id,
            name: repo.name,
            source,
            is_active: repo.is_active,
            range: range.filter(|range| range.from <= range.to),
            known_from: known_from.map_or(Time::NEVER, start_of_day),
            gaps,
            changes: first.zip(last).map(|(from, to)| DateRange { from, to }),
        }
    }

    pub(super) fn covers(&self, time: Time) -> bool {
        self.covers_all(DateRange {
            from: time,
            to: time,
        })
    }

    /// True if the repository has data for the whole period.
    pub fn covers_all(&self, period: DateRange) -> bool {
        let is_inside = |range: DateRange| self.known_from <= period.from && period.to <= range.to;
        self.range.is_some_and(is_inside)
            && (self.gaps.iter()).all(|gap| gap.intersection(period).is_none())
    }

    /// True if the repository has data for any part of the period.
    pub fn covers_some(&self, period: DateRange) -> bool {
        let known = self.range.map(|range| DateRange {
            from: self.known_from,
            ..range
        });
        let overlap = known.and_then(|known| known.intersection(period));
        overlap.is_some_and(|overlap| {
            (self.gaps.iter()).all(|gap| gap.intersection(overlap) != Some(overlap))
        })
    }
}

/// Returns the pauses in scoring that lasted a day or more. Shorter ones hardly affect a trend.
fn pauses(pause_history: &[(Time, bool)], now: Time) -> Vec<DateRange> {
    let mut pauses = Vec::new();
    let mut paused_at = None;
    for &(time, is_paused) in pause_history.iter().chain(&[(now, false)]) {
        if is_paused {
            paused_at.get_or_insert(time);
        } else if let Some(from) = paused_at.take().filter(|from| time.since(*from) >= DAY) {
            pauses.push(DateRange { from, to: time });
        }
    }
    pauses
}

impl Coverage {
    pub(super) async fn load(scope: &Scope, zone: &Zone) -> Result<Self> {
        Ok(Self::new(scope.history().await?, zone, scope.now()))
    }

    fn new(mut history: OrgHistory, zone: &Zone, now: Time) -> Self {
        let mut repos: Vec<RepoCoverage> = (std::mem::take(&mut history.repos).into_iter())
            .map(|repo| RepoCoverage::new(repo, &history, zone, now))
            .collect();
        // A repository counts as empty before it was created, so adding one shows as growth. That
        // only holds from the time at which any repository has data.
        let starts = repos.iter().filter_map(|repo| Some(repo.range?.from));
        let data_start = starts.min().unwrap_or(now);
        for same_name in repos.chunk_by_mut(|a, b| a.name == b.name) {
            let group_id = same_name[0].id;
            for repo in same_name {
                repo.group_id = group_id;
                repo.known_from = repo.known_from.max(data_start);
            }
        }
        let positions = repos
            .iter()
            .enumerate()
            .map(|(index, repo)| (repo.id, index));
        Self {
            positions: positions.collect(),
            repos,
        }
    }

    pub fn repositories(&self) -> &[RepoCoverage] {
        &self.repos
    }

    pub fn get(&self, repo: RepoId) -> Option<&RepoCoverage> {
        self.repos.get(*self.positions.get(&repo)?)
    }

    /// Keeps only these repositories.
    pub(super) fn narrow(&mut self, selected: &[RepoId]) {
        self.repos.retain(|repo| selected.contains(&repo.id));
        let positions = self.repos.iter().enumerate();
        self.positions = positions.map(|(index, repo)| (repo.id, index)).collect();
    }

    /// Returns the range from the first day that any repository covers to the last.
    pub fn range(&self) -> Option<DateRange> {
        let ranges = self.repos.iter().filter_map(|repo| repo.range);
        ranges.reduce(DateRange::union)
    }

    /// Returns the range from the first counted change to the last.
    pub fn changes(&self) -> Option<DateRange> {
        let ranges = self.repos.iter().filter_map(|repo| repo.changes);
        ranges.reduce(DateRange::union)
    }

    /// Returns how much of the period the data covers.
    ///
    /// `changes` has the number of selected changes in each repository.
    pub(super) fn completeness(
        &self,
        period: DateRange,
        changes: &FastMap<RepoId, i64>,
    ) -> Completeness {
        if !self.repos.iter().any(|repo| repo.covers_some(period)) {
            return Completeness::NoData;
        }
        let missing: i64 = (self.repos.iter())
            .filter(|repo| !repo.covers_all(period))
            .filter_map(|repo| changes.get(&repo.id))
            .sum();
        let total: i64 = changes.values().sum();
        if missing as f64 > MAX_MISSING_SHARE * total as f64
            || !self.repos.iter().any(|repo| repo.covers_all(period))
        {
            Completeness::Partial
        } else {
            Completeness::Complete
        }
    }

    pub(super) fn summary(&self, zone: &Zone) -> CoverageSummary {
        let days = |range: DateRange| Days {
            from: zone.date(range.from),
            to: zone.date(range.to),
        };
        let repository = |repo: &RepoCoverage| RepoCoverageSummary {
            name: repo.name.clone(),
            source: repo.source,
            from: repo.range.map(|range| zone.date(range.from)),
            to: repo.range.map(|range| zone.date(range.to)),
            gaps: repo.gaps.iter().copied().map(days).collect(),
        };
        let overall = self.range().map(days);
        CoverageSummary {
            from: overall.as_ref().map(|days| days.from),
            to: overall.as_ref().map(|days| days.to),
            repositories: self.repos.iter().map(repository).collect(),
        }
    }
}

/// The days for which the selected repositories have data. Outside them, a missing row is not a zero.
#[derive(Debug, Serialize, utoipa::ToSchema)]
#[schema(as = Coverage)]
pub struct CoverageSummary {
    /// The first day that any of the repositories covers. Null if there is no data.
    #[schema(value_type = Option<String>, format = Date, required)]
    pub from: Option<Date>,
    /// The last such day.
    #[schema(value_type = Option<String>, format = Date, required)]
    pub to: Option<Date>,
    pub repositories: Vec<RepoCoverageSummary>,
}

#[derive(Debug, Serialize, utoipa::ToSchema)]
#[schema(as = RepositoryCoverage)]
pub struct RepoCoverageSummary {
    pub name: String,
    pub source: Source,
    #[schema(value_type = Option<String>, format = Date, required)]
    pub from: Option<Date>,
    #[schema(value_type = Option<String>, format = Date, required)]
    pub to: Option<Date>,
    /// The times when scoring was paused for a day or more.
    pub gaps: Vec<Days>,
}

#[derive(Debug, Serialize, utoipa::ToSchema)]
pub struct Days {
    #[schema(value_type = String, format = Date)]
    pub from: Date,
    #[schema(value_type = String, format = Date)]
    pub to: Date,
}
