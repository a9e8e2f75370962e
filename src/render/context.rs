//! What a reader needs to judge a score: how it compares, what its size allows, and what an admin
//! changed. The check run and the score's page share this text.

use crate::crypto;
use crate::model::AdjustmentAction;
use crate::reports::standing::Standing;
use crate::scoring::effort::Tier;
use crate::store::AdjustmentEntry;

pub const PREVIEW: &str =
    "This is a preview. It changes with each push, and counts once the pull request is merged.";

/// Ranks a score among its repository's recent changes, as in `This is typical for this
/// repository: higher than 48% and lower than 45% of …`.
pub fn standing(standing: &Standing, tier: Tier) -> String {
    // Rounded down, so that 100% means every change.
    let percent = |count: usize| 100 * count / standing.changes;
    let (below, above) = (percent(standing.lower), percent(standing.higher));
    let verdict = match (below, above) {
        (75.., _) => "in the top quarter",
        (_, 75..) => "in the bottom quarter",
        _ => "typical",
    };
    let comparison = match (below, above) {
        (0, 0) => "the same as nearly all".to_owned(),
        (_, 0) => format!("higher than {below}%"),
        (0, _) => format!("lower than {above}%"),
        _ => format!("higher than {below}% and lower than {above}%"),
    };
    let mut text = format!(
        "This is {verdict} for this repository: {comparison} of its last {} changes, whose median is {}.",
        standing.changes, standing.median
    );
    if let Some(median) = standing.tier_median {
        text += &format!(" The median for the tier {} is {median}.", tier.name());
    }
    text
}

/// Explains the highest score that a change in this tier can get.
pub fn tier_max_score(tier: Tier) -> String {
    let sentence = format!(
        "A change in the tier {} can score at most {}.",
        tier.name(),
        tier.hundredths()
    );
    match tier {
        Tier::Medium | Tier::Large | Tier::Xl => sentence,
        _ => sentence + " A small change scores low by design, however good or important it is.",
    }
}

/// Formats the range of effective lines of a tier: `11–50` or `801+`.
pub fn tier_lines(tier: Tier) -> String {
    match tier.lines() {
        (min, Some(max)) => format!("{min}–{max}"),
        (min, None) => format!("{min}+"),
    }
}

/// Describes an adjustment as a phrase that follows the admin's name. The username is not escaped.
pub fn adjustment(entry: &AdjustmentEntry) -> String {
    match (entry.action, &entry.credited_to) {
        (AdjustmentAction::Exclude, _) => "excluded this change from all totals".to_owned(),
        (AdjustmentAction::Credit, Some(username)) => format!("credited this change to {username}"),
        (AdjustmentAction::Credit, None) => "credited this change to someone else".to_owned(),
        (AdjustmentAction::Score, _) => {
            format!("set the score to {}", entry.score.unwrap_or_default())
        }
        (AdjustmentAction::Undo, _) => "undid the adjustments".to_owned(),
    }
}

/// The URL of one file's diff. `url` is a pull request's or a commit's page. Only GitHub has
/// these anchors; other hosts ignore them, and show the whole diff.
pub fn diff_url(url: &str, path: &str) -> String {
    let is_pull_request = url.rsplit('/').nth(1) == Some("pull");
    let files = if is_pull_request { "/files" } else { "" };
    format!("{url}{files}#diff-{}", crypto::sha256_hex(path))
}
