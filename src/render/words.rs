//! Text that the check run, the terminal and the pages share.

use crate::scoring::effort::Tier;
use crate::scoring::{Grader, Score, ScoredFile};
use crate::text::pluralize;

/// The placeholder for an unknown figure.
pub const UNKNOWN: &str = "–";

/// Returns `Score 30` or `Estimate 30`.
pub fn headline(score: &Score) -> String {
    let noun = if score.grader.is_estimate() {
        "Estimate"
    } else {
        "Score"
    };
    format!("{noun} {}", score.score)
}

/// Shows how the score was calculated: `base 45 × 0.10 = 4.5, rounded to 5`.
pub fn arithmetic(score: &Score) -> String {
    let mut text = format!(
        "base {} × {:.2} = {}",
        score.base_score,
        score.effort.multiplier,
        score.product()
    );
    if score.exact_score < score.product() {
        text += &format!(", capped at {} for prose", score.exact_score);
    }
    if score.exact_score < 0.5 {
        text += ", raised to the minimum score of 1";
    } else if score.exact_score.fract() != 0.0 {
        text += &format!(", rounded to {}", score.score);
    }
    text
}

/// Explains the multiplier.
pub fn effort(score: &Score) -> String {
    let effort = &score.effort;
    let lines = pluralize(effort.effective_lines, "effective line");
    let files = pluralize(effort.effective_files, "file");
    let tier = effort.line_tier.name();
    let mut text = match (effort.effective_lines, effort.line_tier) {
        (_, Tier::None) => return "Nothing in the change counts.".to_owned(),
        (0, _) => format!("No line counts, so the tier is {tier}."),
        _ => format!("The tier for {lines} in {files} is {tier}."),
    };
    if effort.breadth_bump {
        let raised = if effort.ai_only_cap {
            "by one".to_owned()
        } else {
            format!("to {}", effort.tier.name())
        };
        text += &format!(" The number of files raises it {raised}.");
    }
    if effort.ai_only_cap {
        text += " AI artifacts with no production code are capped at medium.";
    }
    text
}

/// Lists a file's discounted lines: `12 blank, 6 moved`.
pub fn discounts(file: &ScoredFile) -> String {
    let parts = file
        .discounts
        .iter()
        .map(|(discount, lines)| format!("{lines} {}", discount.label()));
    parts.collect::<Vec<_>>().join(", ")
}

pub fn dollars(amount: f64) -> String {
    if amount == 0.0 || amount >= 1.0 {
        format!("${:.2}", amount.abs())
    } else {
        format!("${amount:.4}")
    }
}

/// Formats a number with thousands separators: `1,234,567`.
pub fn thousands(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(0).to_string();
    let groups = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// Rounds to an integer, and adds thousands separators.
pub fn rounded(value: f64) -> String {
    thousands(value.round() as i64)
}

/// Formats a fraction from 0 to 1 as a percentage. A small positive value is `<1%`, never `0%`.
pub fn percentage(value: f64) -> String {
    match value * 100.0 {
        percent if percent > 0.0 && percent < 1.0 => "<1%".to_owned(),
        percent => format!("{percent:.0}%"),
    }
}

/// Formats a number of hours as `45 min`, `3.5 h` or `2.1 d`.
pub fn duration(hours: f64) -> String {
    match hours {
        ..1.0 => format!("{:.0} min", hours * 60.0),
        ..48.0 => format!("{hours:.1} h"),
        _ => format!("{:.1} d", hours / 24.0),
    }
}

/// Names the grader, the share of the diff that it saw, and the cost.
pub fn grader(grader: &Grader) -> String {
    let mut text = if grader.is_estimate() {
        "This is an estimate from the built-in estimator, not a model's grade.".to_owned()
    } else {
        let about = if grader.usage_estimated { "about " } else { "" };
        let input = thousands(grader.input_tokens);
        let output = thousands(grader.output_tokens);
        let cost = grader.cost_usd.map_or("cost unknown".to_owned(), dollars);
        format!(
            "Graded by {} through {}: {about}{input} tokens in, {output} out, {cost}.",
            grader.model, grader.provider
        )
    };
    if grader.share_seen < 1.0 {
        text += &format!(
            " It saw {:.0}% of the counted lines.",
            (grader.share_seen * 100.0).min(99.0)
        );
    }
    if grader.reused {
        text += " The same diff was graded before, so that grade was reused.";
    }
    text
}

/// Returns the files, with the most effective lines first.
pub fn files_by_effective_lines(score: &Score) -> Vec<&ScoredFile> {
    let mut files: Vec<&ScoredFile> = score.files.iter().collect();
    files.sort_by_key(|file| {
        (
            std::cmp::Reverse(file.effective_lines),
            !file.class.is_counted(),
        )
    });
    files
}

/// Sanitizes untrusted text: one line, without control or bidirectional formatting characters.
pub fn plain(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if !is_unsafe(c) {
                c
            } else if c.is_whitespace() {
                ' '
            } else {
                '\u{fffd}'
            }
        })
        .collect()
}
