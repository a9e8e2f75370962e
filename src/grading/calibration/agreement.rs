//! How well scores rank labelled changes.

use std::collections::BTreeMap;

use serde::Serialize;

use super::rank;

/// The lower bounds of the bands of score ratios.
const RATIO_BANDS: [f64; 4] = [1.0, 1.5, 2.0, 4.0];

/// One labelled change, with its score and two baselines.
pub struct Observation<'a> {
    pub repository: &'a str,
    /// The change's label.
    pub difficulty: f64,
    pub score: f64,
    pub all_lines: f64,
    pub lines_outside_tests_and_prose: f64,
}

/// Spearman correlations with the labels.
#[derive(Serialize)]
pub struct Agreement {
    pub repository: String,
    pub changes: usize,
    /// The correlation of the score.
    pub spearman: f64,
    /// The 95% confidence interval of `spearman`.
    pub interval: (f64, f64),
    /// A baseline: the correlation of the number of changed lines.
    pub all_lines: f64,
    /// The same baseline, without the lines of tests and docs.
    pub lines_outside_tests_and_prose: f64,
}

/// The mean of the repositories' correlations, weighted by their numbers of changes. Unlike the
/// pooled figure, it is not affected by differences between repositories.
#[derive(Serialize)]
pub struct WithinRepositories {
    pub changes: usize,
    pub spearman: f64,
    pub all_lines: f64,
    pub lines_outside_tests_and_prose: f64,
}

/// The pairs of changes in one repository whose scores differ by a factor in this band.
#[derive(Serialize)]
pub struct RatioBand {
    pub min_ratio: f64,
    pub pairs: u64,
    /// The pairs in which the change with the higher score has the higher label.
    pub agreed: u64,
    /// The pairs in which it has the lower label. The rest have equal labels.
    pub disagreed: u64,
}

fn by_repository<'a>(all: &'a [Observation<'a>]) -> BTreeMap<&'a str, Vec<&'a Observation<'a>>> {
    let mut groups: BTreeMap<&str, Vec<&Observation<'_>>> = BTreeMap::new();
    for observation in all {
        groups
            .entry(observation.repository)
            .or_default()
            .push(observation);
    }
    groups
}

impl Agreement {
    /// Returns `None` if the labels, the scores or a baseline's values are all equal.
    fn from_observations(repository: &str, observations: &[&Observation<'_>]) -> Option<Self> {
        let pairs = |value: fn(&Observation<'_>) -> f64| -> Vec<(f64, f64)> {
            observations
                .iter()
                .map(|o| (value(o), o.difficulty))
                .collect()
        };
        Some(Self {
            repository: repository.to_owned(),
            changes: observations.len(),
            spearman: rank::spearman(&pairs(|o| o.score))?,
            interval: rank::confidence_interval(&pairs(|o| o.score))?,
            all_lines: rank::spearman(&pairs(|o| o.all_lines))?,
            lines_outside_tests_and_prose: rank::spearman(&pairs(|o| {
                o.lines_outside_tests_and_prose
            }))?,
        })
    }

    /// Returns the agreement in each repository. The list is empty if there is only one repository,
    /// which [`Self::pooled`] covers.
    pub fn per_repository(all: &[Observation<'_>]) -> Vec<Self> {
        let groups = by_repository(all);
        if groups.len() < 2 {
            return Vec::new();
        }
        groups
            .iter()
            .filter_map(|(name, group)| Self::from_observations(name, group))
            .collect()
    }

    /// Returns the agreement over all observations, whatever their repository.
    pub fn pooled(all: &[Observation<'_>]) -> Option<Self> {
        Self::from_observations("all", &all.iter().collect::<Vec<_>>())
    }
}

impl WithinRepositories {
    pub fn from_agreements(repositories: &[Agreement]) -> Option<Self> {
        let changes: usize = repositories.iter().map(|r| r.changes).sum();
        let mean = |value: fn(&Agreement) -> f64| {
            let weighted = repositories.iter().map(|r| value(r) * r.changes as f64);
            weighted.sum::<f64>() / changes as f64
        };
        (changes > 0).then(|| Self {
            changes,
            spearman: mean(|r| r.spearman),
            all_lines: mean(|r| r.all_lines),
            lines_outside_tests_and_prose: mean(|r| r.lines_outside_tests_and_prose),
        })
    }
}

/// Returns the bands that have any pair. Pairs with equal scores have no order, and are left out.
pub fn ratio_bands(all: &[Observation<'_>]) -> Vec<RatioBand> {
    let mut bands = RATIO_BANDS.map(|min_ratio| RatioBand {
        min_ratio,
        pairs: 0,
        agreed: 0,
        disagreed: 0,
    });
    for group in by_repository(all).values() {
        for higher in group {
            for lower in group.iter().filter(|lower| lower.score < higher.score) {
                let is_in_band =
                    |band: &&mut RatioBand| higher.score >= lower.score * band.min_ratio;
                if let Some(band) = bands.iter_mut().rfind(is_in_band) {
                    band.pairs += 1;
                    band.agreed += u64::from(higher.difficulty > lower.difficulty);
                    band.disagreed += u64::from(higher.difficulty < lower.difficulty);
                }
            }
        }
    }
    bands.into_iter().filter(|band| band.pairs > 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Scores rise with the labels in `a`, and fall with them in the smaller `b`.
    fn observations() -> Vec<Observation<'static>> {
        let a = [(10.0, 1.0), (12.0, 2.0), (50.0, 3.0)].map(|pair| ("a", pair));
        let b = [(100.0, 2.0), (110.0, 1.0)].map(|pair| ("b", pair));
        let observation = |(repository, (score, difficulty))| Observation {
            repository,
            difficulty,
            score,
            all_lines: score,
            lines_outside_tests_and_prose: score,
        };
        a.into_iter().chain(b).map(observation).collect()
    }

    #[test]
    fn repositories_are_weighted_by_their_sizes() {
        let within =
            WithinRepositories::from_agreements(&Agreement::per_repository(&observations()));
        assert_eq!(within.unwrap().spearman, (3.0 - 2.0) / 5.0);
    }

    #[test]
    fn pairs_are_compared_only_within_a_repository() {
        let describe = |band: &RatioBand| {
            format!(
                "{}x: {} for, {} against",
                band.min_ratio, band.agreed, band.disagreed
            )
        };
        let bands: Vec<String> = ratio_bands(&observations()).iter().map(describe).collect();
        assert_eq!(bands, ["1x: 1 for, 1 against", "4x: 2 for, 0 against"]);
    }
}
