//! Leaderboards for a selection. Bots are never ranked, and values that are equal to one decimal
//! share a rank.

use std::cmp::Reverse;

use super::breakdown::Breakdown;
use super::dashboard::Summary;
use super::tables::GroupRow;
use super::{Delta, GroupBy, Totals, View};
use crate::scoring::rubric::Dimension;
use crate::store::{Person, Result, Scope};

/// A person needs this many changes in each period to be ranked as most improved.
pub const MIN_CHANGES_TO_IMPROVE: i64 = 10;
pub const MIN_CHANGES_PER_DIMENSION: i64 = 5;
/// A rise in average score must be at least this many standard errors. Two outliers among ten
/// scores reach only 1.5.
const MIN_STANDARD_ERRORS: f64 = 2.0;
const MAX_PLACES: usize = 10;
const MAX_PLACES_PER_DIMENSION: usize = 5;

pub struct Leaderboards {
    pub summary: Summary,
    pub most_points: Vec<Place>,
    /// Ranked by the rise in average score from the compared period.
    pub most_improved: Vec<Place>,
    /// Ranked by the number of periods with a merge.
    pub consistency: Vec<Place>,
    pub dimensions: Vec<DimensionBoard>,
}

/// One row of a leaderboard.
pub struct Place {
    pub rank: usize,
    pub person: Person,
    /// What the board ranks by, rounded to one decimal.
    pub value: f64,
    pub totals: Totals,
    pub delta: Option<Delta>,
}

pub struct DimensionBoard {
    pub dimension: Dimension,
    /// Ranked by the mean of this dimension.
    pub places: Vec<Place>,
}

impl Leaderboards {
    pub async fn load(scope: &Scope, view: &View) -> Result<Self> {
        let by_person = [GroupBy::Contributor];
        let mut breakdown = Breakdown::load(scope, view, &view.filter, &by_person).await?;
        let keys = breakdown.active_keys(GroupBy::Contributor);
        let rows = breakdown.take_rows(scope, view, &keys).await?;
        let active_periods = |row: &GroupRow| {
            let active = row.by_period.iter().filter(|period| period.changes > 0);
            Some(active.count() as f64)
        };
        // A high mark for risk describes the change, and is not an achievement.
        let dimensions = (Dimension::ALL.into_iter())
            .filter(|dimension| *dimension != Dimension::Risk)
            .map(|dimension| DimensionBoard {
                dimension,
                places: rank(&rows, MAX_PLACES_PER_DIMENSION, |row| {
                    mean_mark(row, dimension)
                }),
            });
        Ok(Self {
            most_points: rank(&rows, MAX_PLACES, |row| Some(row.totals.points as f64)),
            most_improved: rank(&rows, MAX_PLACES, |row| improvement(row.delta?)),
            consistency: rank(&rows, MAX_PLACES, active_periods),
            dimensions: dimensions.collect(),
            summary: breakdown.summary,
        })
    }
}

/// Ranks the people whose value is positive, and keeps the first `limit`.
fn rank(rows: &[GroupRow], limit: usize, value: impl Fn(&GroupRow) -> Option<f64>) -> Vec<Place> {
    let mut candidates: Vec<(i64, &Person, &GroupRow)> = (rows.iter())
        .filter_map(|row| {
            let person = row.group.person.as_ref()?;
            let tenths = (value(row)? * 10.0).round() as i64;
            (tenths > 0 && person.is_individual()).then_some((tenths, person, row))
        })
        .collect();
    candidates.sort_by_key(|&(tenths, person, row)| {
        (Reverse((tenths, row.totals.changes)), &person.login)
    });
    candidates.truncate(limit);
    let place = |&(tenths, person, row): &(i64, &Person, &GroupRow)| Place {
        rank: 1 + candidates.partition_point(|other| other.0 > tenths),
        person: person.clone(),
        value: tenths as f64 / 10.0,
        totals: row.totals,
        delta: row.delta,
    };
    candidates.iter().map(place).collect()
}

/// Returns the rise in average score, or `None` if a few changes could explain it.
fn improvement(Delta { current, previous }: Delta) -> Option<f64> {
    let rise = current.mean() - previous.mean();
    let standard_error = (current.variance_of_mean() + previous.variance_of_mean()).sqrt();
    let has_enough = current.changes.min(previous.changes) >= MIN_CHANGES_TO_IMPROVE;
    (has_enough && rise >= MIN_STANDARD_ERRORS * standard_error).then_some(rise)
}

fn mean_mark(row: &GroupRow, dimension: Dimension) -> Option<f64> {
    let (_, mean) = (row.totals.dimension_means()).find(|(other, _)| *other == dimension)?;
    (row.totals.changes >= MIN_CHANGES_PER_DIMENSION).then_some(mean)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reports::ScoreSums;

    fn rise(previous: &[i64], current: &[i64]) -> Option<f64> {
        let sums = |scores: &[i64]| {
            let mut sums = ScoreSums::default();
            scores.iter().for_each(|score| sums.add(*score));
            sums
        };
        improvement(Delta {
            current: sums(current),
            previous: sums(previous),
        })
    }

    #[test]
    fn two_large_merges_are_not_an_improvement() {
        assert_eq!(rise(&[5; 2], &[90; 2]), None);
        for count in [10, 20, 200] {
            let mut current = vec![5; count];
            current[..2].fill(100);
            assert_eq!(rise(&vec![5; count], &current), None, "{count} merges");
        }
    }

    #[test]
    fn a_steady_rise_is_an_improvement() {
        let previous = [4, 6].repeat(5);
        assert_eq!(rise(&previous, &[10, 14].repeat(5)), Some(7.0));
    }
}
