//! Where a score falls among its repository's latest changes.

use super::totals::percentile;
use crate::model::ChangeId;
use crate::scoring::effort::Tier;
use crate::store::{Result, Scope};

const LATEST_CHANGES: usize = 500;
const MIN_CHANGES: usize = 20;
const MIN_CHANGES_IN_TIER: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Standing {
    /// The number of changes that the score is compared with.
    pub changes: usize,
    /// The number of those changes with a lower score.
    pub lower: usize,
    /// The number of those changes with a higher score.
    pub higher: usize,
    pub median: f64,
    /// The median score of the changes in the same tier. `None` if there are too few.
    pub tier_median: Option<f64>,
}

/// Returns `None` until the repository has enough changes.
pub async fn load(scope: &Scope, id: ChangeId, score: i64, tier: Tier) -> Result<Option<Standing>> {
    let others = scope.comparable_scores(id, LATEST_CHANGES).await?;
    let tier = tier.name();
    let median = |scores: &mut Vec<u32>, min_count| {
        percentile(scores, 0.5).filter(|_| scores.len() >= min_count)
    };
    let mut all_scores: Vec<u32> = others.iter().map(|(score, _)| *score as u32).collect();
    let same_tier = others.iter().filter(|(_, other)| *other == tier);
    let mut same_tier: Vec<u32> = same_tier.map(|(score, _)| *score as u32).collect();
    Ok(
        median(&mut all_scores, MIN_CHANGES).map(|overall_median| Standing {
            changes: others.len(),
            lower: others.iter().filter(|(other, _)| *other < score).count(),
            higher: others.iter().filter(|(other, _)| *other > score).count(),
            median: overall_median,
            tier_median: median(&mut same_tier, MIN_CHANGES_IN_TIER),
        }),
    )
}
