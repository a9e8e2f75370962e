//! The totals of a view: overall, for each period and for each group, each with its comparison.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::coverage::Completeness;
use super::groups::Grouper;
use super::totals::{Provenance, Tally};
use super::{ComparisonSummary, Delta, FastMap, GroupBy, GroupKey, ScoreSums, Totals, View};
use crate::model::{ChangeId, RepoId};
use crate::store::{Filter, Result, Scope, StoreError};

const LARGEST_CHANGES: usize = 6;

pub(super) struct Breakdown {
    pub summary: Summary,
    pub groups: FastMap<GroupKey, GroupTotals>,
    /// The changes with the highest scores, in no order.
    pub largest: Vec<ChangeId>,
}

/// The figures for a whole selection.
#[derive(Debug)]
pub struct Summary {
    pub total: Totals,
    pub by_period: Vec<PeriodSummary>,
    /// `None` if no comparison was requested, or too few changes can be compared.
    pub compared: Option<ComparedTotals>,
    pub comparison: ComparisonSummary,
    /// Covers both periods, since the difference between them depends on both.
    pub provenance: Provenance,
}

#[derive(Debug)]
pub struct PeriodSummary {
    pub totals: Totals,
    pub completeness: Completeness,
    /// `None` if there is no comparison, or no data for the compared period.
    pub previous: Option<Totals>,
}

/// The totals of the changes that take part in the comparison.
#[derive(Debug)]
pub struct ComparedTotals {
    pub current: Totals,
    pub previous: Totals,
}

#[derive(Debug, Clone, Default)]
pub(super) struct GroupTotals {
    pub totals: Totals,
    /// Empty if the group has no changes in the selected range.
    pub by_period: Vec<ScoreSums>,
    pub delta: Option<Delta>,
}

#[derive(Default)]
struct GroupTally {
    total: Tally,
    by_period: Vec<ScoreSums>,
    /// The changes in the selected range that take part in the comparison.
    compared: ScoreSums,
    /// The changes in the compared range that take part in the comparison.
    previous: ScoreSums,
    /// True if the group is a team that had too few active people in the compared range.
    is_previous_hidden: bool,
}

/// The state of the two scans: of the selected range, and of the range that it is compared with.
#[derive(Default)]
struct Tallies {
    total: Tally,
    by_period: Vec<Tally>,
    /// The changes in the selected range that take part in the comparison.
    compared: Tally,
    /// The changes in the compared range that take part in the comparison.
    previous: Tally,
    /// True if the selected team had too few active people in the compared range.
    is_previous_hidden: bool,
    previous_by_period: Vec<Tally>,
    groups: FastMap<GroupKey, GroupTally>,
    changes_by_repo: FastMap<RepoId, i64>,
    /// The number of changes in either range that take no part in the comparison.
    left_out_by_repo: FastMap<RepoId, i64>,
    provenance: Provenance,
    /// A min-heap of the largest changes, each as its score, effective lines and id.
    largest: BinaryHeap<Reverse<(i64, i64, ChangeId)>>,
}

impl Breakdown {
    pub async fn load(
        scope: &Scope,
        view: &View,
        filter: &Filter,
        groupings: &[GroupBy],
    ) -> Result<Self> {
        if groupings.contains(&GroupBy::Contributor) {
            scope.require_everyone()?;
        }
        let mut tallies = Tallies {
            by_period: vec![Tally::default(); view.periods.count()],
            previous_by_period: vec![Tally::default(); view.periods.count()],
            ..Tallies::default()
        };
        tallies.scan_current(scope, view, filter, groupings).await?;
        tallies
            .scan_previous(scope, view, filter, groupings)
            .await?;
        Ok(tallies.finish(view))
    }
}

impl Tallies {
    async fn scan_current(
        &mut self,
        scope: &Scope,
        view: &View,
        filter: &Filter,
        groupings: &[GroupBy],
    ) -> Result<()> {
        let mut grouper = Grouper::load(scope, view, filter).await?;
        view.scan(scope, filter, |fact, repo| {
            self.total.add(fact, repo);
            self.provenance.add(fact);
            *self.changes_by_repo.entry(fact.repo).or_default() += 1;
            let period = view.periods.index_of(fact.merged_at);
            if let Some(period) = period {
                self.by_period[period].add(fact, repo);
            }
            let is_compared = (view.comparison.as_ref())
                .map(|comparison| comparison.includes_current(repo, fact.merged_at));
            match is_compared {
                Some(true) => self.compared.add(fact, repo),
                Some(false) => *self.left_out_by_repo.entry(fact.repo).or_default() += 1,
                None => {}
            }
            let size = Reverse((fact.score, fact.lines, fact.id));
            if self.largest.len() < LARGEST_CHANGES {
                self.largest.push(size);
            } else if let Some(mut smallest) = self.largest.peek_mut().filter(|top| size < **top) {
                *smallest = size;
            }
            for &group_by in groupings {
                grouper.for_each_key(group_by, fact, repo, |key| {
                    let group = self.groups.entry(key).or_insert_with(|| GroupTally {
                        by_period: vec![ScoreSums::default(); view.periods.count()],
                        ..GroupTally::default()
                    });
                    group.total.add(fact, repo);
                    if let Some(period) = period {
                        group.by_period[period].add(fact.score);
                    }
                    if is_compared == Some(true) {
                        group.compared.add(fact.score);
                    }
                });
            }
        })
        .await
    }

    async fn scan_previous(
        &mut self,
        scope: &Scope,
        view: &View,
        filter: &Filter,
        groupings: &[GroupBy],
    ) -> Result<()> {
        let Some(comparison) = &view.comparison else {
            return Ok(());
        };
        let filter = filter.with_time_range(Some(comparison.shown.from), Some(comparison.shown.to));
        let mut grouper = match Grouper::load(scope, view, &filter).await {
            Err(StoreError::Hidden(_)) => {
                self.is_previous_hidden = true;
                return Ok(());
            }
            grouper => grouper?,
        };
        for (key, group) in &mut self.groups {
            group.is_previous_hidden = grouper.hides(*key);
        }
        view.scan(scope, &filter, |fact, repo| {
            if !comparison.includes_previous(repo, fact.merged_at) {
                *self.left_out_by_repo.entry(fact.repo).or_default() += 1;
                return;
            }
            self.previous.add(fact, repo);
            self.provenance.add(fact);
            if let Some(period) = comparison.periods.index_of(fact.merged_at) {
                self.previous_by_period[period].add(fact, repo);
            }
            for &group_by in groupings {
                grouper.for_each_key(group_by, fact, repo, |key| {
                    // A team without current figures may be hidden, so it must not show a drop to
                    // zero.
                    if scope.shows_everyone()
                        || key.group_by() != GroupBy::Team
                        || self.groups.contains_key(&key)
                    {
                        self.groups.entry(key).or_default().previous.add(fact.score);
                    }
                });
            }
        })
        .await
    }

    fn finish(self, view: &View) -> Breakdown {
        let total = self.total.finish();
        let current = self.compared.finish();
        let previous = self.previous.finish();
        let is_valid = !self.is_previous_hidden
            && Delta::new(total.changes, current.sums(), previous.sums()).is_some();
        let comparison = view.comparison.as_ref().filter(|_| is_valid);

        let periods = self.by_period.into_iter().zip(self.previous_by_period);
        let by_period = periods.enumerate().map(|(index, (tally, previous))| {
            let totals = tally.finish();
            let period = view.periods.range_of(index);
            let completeness = view.completeness(period, &self.changes_by_repo);
            let has_previous = comparison.is_some_and(|comparison| {
                let compared = comparison.periods.range_of(index);
                let mut repos = view.coverage.repositories().iter();
                compared.intersection(comparison.shown).is_some()
                    && repos.any(|repo| repo.covers_some(compared) && repo.covers_some(period))
            });
            PeriodSummary {
                completeness: match completeness {
                    Completeness::NoData if totals.changes > 0 => Completeness::Partial,
                    completeness => completeness,
                },
                totals,
                previous: has_previous.then(|| previous.finish()),
            }
        });

        let mut left_out: Vec<(RepoId, i64)> = self.left_out_by_repo.into_iter().collect();
        left_out.sort_unstable_by_key(|&(repo, changes)| (Reverse(changes), repo));
        let names = (left_out.iter()).filter_map(|(repo, _)| view.coverage.get(*repo));
        let groups = self.groups.into_iter().map(|(key, tally)| {
            let totals = tally.total.finish();
            let group = GroupTotals {
                delta: Delta::new(totals.changes, tally.compared, tally.previous)
                    .filter(|_| !self.is_previous_hidden && !tally.is_previous_hidden),
                totals: match key {
                    GroupKey::Contributor(_) => totals.without_net_lines_and_rework(),
                    _ => totals,
                },
                by_period: tally.by_period,
            };
            (key, group)
        });
        Breakdown {
            summary: Summary {
                total,
                by_period: by_period.collect(),
                compared: is_valid.then_some(ComparedTotals { current, previous }),
                comparison: ComparisonSummary {
                    is_valid,
                    left_out: left_out.iter().map(|(_, changes)| changes).sum(),
                    left_out_of: names.map(|repo| repo.name.clone()).collect(),
                },
                provenance: self.provenance,
            },
            groups: groups.collect(),
            largest: self.largest.into_iter().map(|size| size.0.2).collect(),
        }
    }
}
