//! Sums, the figures derived from them, and where their scores came from.

use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

use super::FastSet;
use super::coverage::RepoCoverage;
use crate::clock::Time;
use crate::model::{AiInvolvement, ContributorId};
use crate::scoring::Grader;
use crate::scoring::rubric::Dimension;
use crate::store::{Fact, NET_LINE_UNITS};
use crate::work::net_lines::REWORK_WINDOW;

/// Returns 0 if the whole is 0.
pub fn percent(part: i64, whole: i64) -> f64 {
    if whole > 0 {
        100.0 * part as f64 / whole as f64
    } else {
        0.0
    }
}

/// The sums of scores alone, which are cheap enough to keep for each group in each period.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct ScoreSums {
    pub changes: i64,
    pub points: i64,
    /// The sum of the squared scores, for the variance.
    #[serde(skip)]
    squares: i64,
}

impl ScoreSums {
    pub(super) fn add(&mut self, score: i64) {
        self.changes += 1;
        self.points += score;
        self.squares += score * score;
    }

    /// The average score, rounded half up, or 0 if there are no changes.
    pub fn average(self) -> i64 {
        (2 * self.points + self.changes)
            .checked_div(2 * self.changes)
            .unwrap_or(0)
    }

    /// The average score, not rounded.
    pub fn mean(self) -> f64 {
        self.points as f64 / self.changes.max(1) as f64
    }

    /// The square of the mean's standard error.
    pub(super) fn variance_of_mean(self) -> f64 {
        let count = self.changes.max(2) as f64;
        (self.squares as f64 - self.mean() * self.points as f64) / (count - 1.0) / count
    }
}

/// Every figure about a set of changes. `None` means that it is unknown for every change.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Totals {
    pub changes: i64,
    pub points: i64,
    pub min_score: i64,
    pub max_score: i64,
    /// Scores of 50 and up.
    pub high: i64,
    /// Scores under 20.
    pub low: i64,
    /// The number of changes that the estimator graded.
    pub estimates: i64,
    /// Effective lines.
    pub lines: i64,
    /// The effective lines that are in AI artifacts.
    pub artifact_lines: i64,
    /// Changes that an agent wrote, or that declare its assistance.
    pub declared_ai: i64,
    pub active_contributors: i64,
    pub last_merged_at: Option<Time>,
    pub net_lines: Option<f64>,
    pub changes_with_net_lines: i64,
    /// The reworked share of the lines that the settled changes added, from 0 to 1.
    pub rework_share: Option<f64>,
    /// Changes whose rework is known, and that are too old to be reworked further.
    pub settled_changes: i64,
    pub median_hours_to_merge: Option<f64>,
    pub p75_hours_to_merge: Option<f64>,
    pub changes_with_hours_to_merge: i64,
    /// The sum of the marks for each dimension, in the order of `Dimension::ALL`.
    #[serde(skip)]
    dimensions: [i64; 6],
}

impl Totals {
    pub(super) fn sums(&self) -> ScoreSums {
        ScoreSums {
            changes: self.changes,
            points: self.points,
            squares: 0,
        }
    }

    /// The average score, rounded half up, or 0 if there are no changes.
    pub fn average(&self) -> i64 {
        self.sums().average()
    }

    /// The average score, not rounded. Returns `None` if there are no changes.
    pub fn mean_score(&self) -> Option<f64> {
        (self.changes > 0).then(|| self.sums().mean())
    }

    pub fn points_per_contributor(&self) -> Option<f64> {
        (self.active_contributors > 0).then(|| self.points as f64 / self.active_contributors as f64)
    }

    pub fn dimension_means(&self) -> impl Iterator<Item = (Dimension, f64)> + use<> {
        let changes = self.changes.max(1) as f64;
        let means = self.dimensions.map(|sum| sum as f64 / changes);
        Dimension::ALL.into_iter().zip(means)
    }

    /// The number of scores from 20 to 49.
    pub fn medium(&self) -> i64 {
        self.changes - self.high - self.low
    }

    /// The share of effective lines in AI artifacts, from 0 to 1. Returns `None` without lines.
    pub fn artifact_share(&self) -> Option<f64> {
        (self.lines > 0).then(|| self.artifact_lines as f64 / self.lines as f64)
    }

    /// The share of changes that declare AI use, from 0 to 1. Returns `None` without changes.
    pub fn declared_ai_share(&self) -> Option<f64> {
        (self.changes > 0).then(|| self.declared_ai as f64 / self.changes as f64)
    }

    /// Removes the figures that someone else's edits can lower, which must not rank a person.
    pub(super) fn without_net_lines_and_rework(self) -> Self {
        Self {
            net_lines: None,
            changes_with_net_lines: 0,
            rework_share: None,
            settled_changes: 0,
            ..self
        }
    }
}

/// Accumulates [`Totals`] during a scan.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    totals: Totals,
    people: FastSet<ContributorId>,
    minutes_to_merge: Vec<u32>,
    net_line_units: i64,
    /// The lines that the settled changes added.
    settled_lines: i64,
    reworked_lines: i64,
}

impl Tally {
    pub fn add(&mut self, fact: &Fact<'_>, repo: &RepoCoverage) {
        let totals = &mut self.totals;
        if totals.changes == 0 || fact.score < totals.min_score {
            totals.min_score = fact.score;
        }
        totals.max_score = totals.max_score.max(fact.score);
        totals.changes += 1;
        totals.points += fact.score;
        totals.high += i64::from(fact.score >= 50);
        totals.low += i64::from(fact.score < 20);
        totals.estimates += i64::from(fact.grader == Grader::ESTIMATE);
        totals.lines += fact.lines;
        totals.artifact_lines += fact.artifact_lines;
        totals.declared_ai += i64::from(fact.ai != AiInvolvement::Unmarked);
        totals.last_merged_at = totals.last_merged_at.max(Some(fact.merged_at));
        for (sum, mark) in totals.dimensions.iter_mut().zip(fact.dimensions) {
            *sum += mark;
        }
        self.people.insert(fact.person);
        if let Some(minutes) = fact.minutes_to_merge {
            self.minutes_to_merge
                .push(minutes.clamp(0, u32::MAX.into()) as u32);
        }
        if let Some(units) = fact.net_lines {
            totals.changes_with_net_lines += 1;
            self.net_line_units += units;
        }
        if let (Some(added), Some(reworked)) = (fact.added_lines, fact.reworked_lines)
            && (repo.range).is_some_and(|range| fact.merged_at < range.to - REWORK_WINDOW)
        {
            totals.settled_changes += 1;
            self.settled_lines += added;
            self.reworked_lines += reworked;
        }
    }

    pub fn finish(mut self) -> Totals {
        let mut hours = |fraction| Some(percentile(&mut self.minutes_to_merge, fraction)? / 60.0);
        Totals {
            median_hours_to_merge: hours(0.5),
            p75_hours_to_merge: hours(0.75),
            changes_with_hours_to_merge: self.minutes_to_merge.len() as i64,
            active_contributors: self.people.len() as i64,
            net_lines: (self.totals.changes_with_net_lines > 0)
                .then(|| self.net_line_units as f64 / NET_LINE_UNITS),
            rework_share: (self.settled_lines > 0)
                .then(|| self.reworked_lines as f64 / self.settled_lines as f64),
            ..self.totals
        }
    }
}

/// Interpolates between the two nearest values, like SQL's `percentile_cont`. Reorders the values.
pub(super) fn percentile(values: &mut [u32], fraction: f64) -> Option<f64> {
    let position = values.len().checked_sub(1)? as f64 * fraction;
    let (_, &mut lower, above) = values.select_nth_unstable(position as usize);
    let upper = above.iter().copied().min().unwrap_or(lower);
    Some(f64::from(lower) + f64::from(upper - lower) * position.fract())
}

/// Which graders, settings and rules produced a report's scores. Scores from different ones are not
/// comparable.
#[derive(Debug, Default, Serialize)]
pub struct Provenance {
    pub changes_by_grader: BTreeMap<String, i64>,
    pub settings_versions: BTreeSet<i64>,
    pub changes_by_rules_version: BTreeMap<i64, i64>,
}

impl Provenance {
    pub(super) fn add(&mut self, fact: &Fact<'_>) {
        match self.changes_by_grader.get_mut(fact.grader) {
            Some(changes) => *changes += 1,
            None => drop(self.changes_by_grader.insert(fact.grader.to_owned(), 1)),
        }
        self.settings_versions.insert(fact.settings_version);
        let by_rules = &mut self.changes_by_rules_version;
        *by_rules.entry(fact.rules_version).or_default() += 1;
    }

    pub fn has_estimates(&self) -> bool {
        self.changes_by_grader.contains_key(Grader::ESTIMATE)
    }

    pub fn is_all_estimates(&self) -> bool {
        self.has_estimates() && self.changes_by_grader.len() == 1
    }
}

#[cfg(test)]
mod tests {
    use super::percentile;

    #[test]
    fn percentiles_interpolate() {
        assert_eq!(percentile(&mut [], 0.5), None);
        assert_eq!(percentile(&mut [7], 0.75), Some(7.0));
        assert_eq!(percentile(&mut [90, 1, 5], 0.5), Some(5.0));
        assert_eq!(percentile(&mut [90, 2, 1, 5], 0.5), Some(3.5));
        assert_eq!(percentile(&mut [40, 10, 30, 20], 0.75), Some(32.5));
    }
}
