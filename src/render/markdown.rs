//! Renders a score as Markdown for the check run and the pull request comment.
//!
//! All text from a pull request or a model goes through [`text`] or [`code`], so it cannot
//! mention anyone, link, load an image or break a table.

use std::fmt::Write;

use super::{context, words};
use crate::model::AdjustmentAction;
use crate::reports::standing::Standing;
use crate::scoring::effort::Tier;
use crate::scoring::rubric::Dimension;
use crate::scoring::{Grader, Score};
use crate::store::AdjustmentEntry;
use crate::text::{pluralize, truncate};

/// GitHub rejects a summary over 65,535 bytes. The remainder is reserved for the footer and the audit.
const MAX_BYTES: usize = 49_000;
const MAX_FINDINGS_BYTES: usize = 10_000;
const MAX_PATH_BYTES: usize = 300;
const MAX_TITLE_REASON_BYTES: usize = 160;
/// The list of files starts collapsed if it has more files than this.
const MAX_FILES_EXPANDED: usize = 12;
/// A zero-width character that stops GitHub from recognizing a mention, a reference or a link.
const WORD_JOINER: char = '\u{2060}';

/// Escapes untrusted text.
pub fn text(input: &str) -> String {
    let input = words::plain(input);
    let mut escaped = String::new();
    for (offset, c) in input.char_indices() {
        let next = input[offset + c.len_utf8()..].chars().next().unwrap_or(' ');
        let is_inside_word =
            next.is_alphanumeric() && input[..offset].ends_with(char::is_alphanumeric);
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '|' => escaped += "&#124;",
            '_' if is_inside_word => escaped.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '(' | '~' | '$'
                if c != '(' || escaped.ends_with(']') =>
            {
                escaped.extend(['\\', c])
            }
            '#' | '-' | '+' | '=' if offset == 0 => escaped.extend([WORD_JOINER, c, WORD_JOINER]),
            '@' | '#' => escaped.extend([c, WORD_JOINER]),
            ':' if !next.is_whitespace() => escaped.extend([c, WORD_JOINER]),
            '.' | '-'
                if ["www", "gh"]
                    .iter()
                    .any(|start| ends_with_word(&input[..offset], start)) =>
            {
                escaped.extend([WORD_JOINER, c])
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

fn ends_with_word(text: &str, word: &str) -> bool {
    let start = text.len().saturating_sub(word.len());
    text.get(start..)
        .is_some_and(|end| end.eq_ignore_ascii_case(word))
        && !text[..start].ends_with(char::is_alphanumeric)
}

/// Formats a path or a pattern as inline code, or escapes it if it could break out of the code span.
pub fn code(input: &str) -> String {
    let shown = truncate(input, MAX_PATH_BYTES);
    let ellipsis = if shown.len() < input.len() { "…" } else { "" };
    let is_safe = |c: char| c.is_alphanumeric() || "/._-+*=,[]{}$~ ".contains(c);
    if !shown.is_empty() && shown.chars().all(is_safe) {
        format!("`{shown}{ellipsis}`")
    } else {
        text(shown) + ellipsis
    }
}

/// Extra information that is shown with a score. The command line uses the empty default.
#[derive(Default)]
pub struct ScoreContext<'a> {
    pub is_preview: bool,
    pub standing: Option<Standing>,
    /// The adjustments that are in effect.
    pub adjustments: Vec<&'a AdjustmentEntry>,
    /// The pull request's page, for links to its files.
    pub url: Option<&'a str>,
}

pub fn title(score: &Score, context: &ScoreContext<'_>) -> String {
    let effort = &score.effort;
    let find_adjustment = |action| {
        context
            .adjustments
            .iter()
            .find(|entry| entry.action == action)
    };
    let mut title = match find_adjustment(AdjustmentAction::Score).and_then(|entry| entry.score) {
        Some(adjusted) => format!(
            "Score {adjusted}: set by an admin, computed as {}",
            score.score
        ),
        None => format!(
            "{}: base {} × {:.2} ({})",
            words::headline(score),
            score.base_score,
            effort.multiplier,
            effort.tier.name()
        ),
    };
    if find_adjustment(AdjustmentAction::Exclude).is_some() {
        title += ", excluded by an admin";
    }
    title
}

/// Formats a title such as `Not scored: a draft is scored once it is ready for review`.
pub fn unscored_title(verdict: &str, reason: &str) -> String {
    let reason = words::plain(reason.strip_prefix("Not graded: ").unwrap_or(reason));
    let sentence = reason.split(". ").next().unwrap_or_default();
    let shown = truncate(sentence.trim_end_matches('.'), MAX_TITLE_REASON_BYTES);
    let ellipsis = if sentence.len() > MAX_TITLE_REASON_BYTES {
        "…"
    } else {
        ""
    };
    format!("{verdict}: {shown}{ellipsis}")
}

/// Lists all tiers, with `highlighted` in bold.
fn tier_list(highlighted: Tier) -> String {
    let describe = |tier: Tier| {
        let description = format!(
            "{} {} lines ×{:.2}",
            tier.name(),
            context::tier_lines(tier),
            tier.multiplier()
        );
        if tier == highlighted {
            format!("**{description}**")
        } else {
            description
        }
    };
    Tier::graded().map(describe).collect::<Vec<_>>().join(" · ")
}

fn dimension_meanings() -> String {
    let items = Dimension::ALL
        .map(|dimension| format!("- **{}**: {}.\n", dimension.label(), dimension.meaning()));
    format!(
        "\n<details><summary>What the dimensions mean</summary>\n\n{}\n</details>\n",
        items.concat()
    )
}

fn score_table(score: &Score, context: &ScoreContext<'_>) -> String {
    let mut out = String::new();
    for entry in &context.adjustments {
        let action = text(&context::adjustment(entry));
        let admin = text(&entry.adjusted_by);
        let date = entry.adjusted_at.date();
        let _ = write!(
            out,
            "> **Adjusted.** On {date}, {admin} {action}: {}\n\n",
            text(&entry.reason)
        );
    }
    let tier = score.effort.tier;
    let _ = write!(
        out,
        "**{}**: {}. {}\n\n",
        words::headline(score),
        words::arithmetic(score),
        words::effort(score)
    );
    if context.is_preview {
        out += &format!("{}\n\n", context::PREVIEW);
    }
    if let Some(standing) = &context.standing {
        out += &format!("{} ", context::standing(standing, tier));
    }
    let _ = write!(
        out,
        "{}\n\nTiers: {}\n\n",
        context::tier_max_score(tier),
        tier_list(tier)
    );
    let _ = write!(
        out,
        "{}\n\n| Dimension | Points | Why |\n|:--|--:|:--|\n",
        text(&score.summary)
    );
    for (dimension, mark) in score.rubric.marks() {
        let _ = writeln!(
            out,
            "| {} | {}/{} | {} |",
            dimension.label(),
            mark.score,
            mark.max_score,
            text(&mark.factors)
        );
    }
    let _ = writeln!(out, "| **Base** | **{}/100** | |", score.base_score);
    out
}

/// Appends rows while `out` stays within `max_bytes`, then a line that counts the omitted rows.
fn append_rows(
    out: &mut String,
    max_bytes: usize,
    noun: &str,
    rows: impl ExactSizeIterator<Item = String>,
) {
    let row_count = rows.len();
    for (shown, row) in rows.enumerate() {
        if out.len() + row.len() > max_bytes {
            let _ = write!(
                out,
                "\n…and {}, on the score's page.\n",
                pluralize(row_count - shown, &format!("more {noun}"))
            );
            return;
        }
        out.extend([&row, "\n"]);
    }
}

pub fn summary(score: &Score, context: &ScoreContext<'_>) -> String {
    let mut out = score_table(score, context) + &dimension_meanings();
    if !score.findings.is_empty() {
        out += "\n### Findings\n\n";
        let findings = score.findings.iter().map(|finding| {
            let location = finding
                .path
                .as_deref()
                .map(|path| format!(" in {}", code(path)))
                .unwrap_or_default();
            format!(
                "- `{}`{location}: {}",
                finding.id.name(),
                text(&finding.message)
            )
        });
        let max_bytes = out.len() + MAX_FINDINGS_BYTES;
        append_rows(&mut out, max_bytes, "finding", findings);
    }
    let open_attribute = if score.files.len() <= MAX_FILES_EXPANDED {
        " open"
    } else {
        ""
    };
    let _ = write!(
        out,
        "\n<details{open_attribute}><summary>{}</summary>\n\n",
        pluralize(score.files.len(), "file")
    );
    out += "| File | Class | Changed | Effective | Why |\n|:--|:--|--:|--:|:--|\n";
    let files = words::files_by_effective_lines(score)
        .into_iter()
        .map(|file| {
            let discounts = Some(words::discounts(file)).filter(|discounts| !discounts.is_empty());
            let reason = text(truncate(&file.reason, MAX_PATH_BYTES))
                + &discounts
                    .map(|d| format!("; minus {d}"))
                    .unwrap_or_default();
            let path = match context.url {
                Some(url) => format!(
                    "[{}]({})",
                    code(&file.path),
                    context::diff_url(url, &file.path)
                ),
                None => code(&file.path),
            };
            let class = file.class.name();
            format!(
                "| {path} | {class} | +{}&nbsp;−{} | {} | {reason} |",
                file.additions, file.deletions, file.effective_lines
            )
        });
    append_rows(&mut out, MAX_BYTES, "file", files);
    // `reused` is cleared, so that a repeated event produces the same text and causes no update.
    let grader = Grader {
        reused: false,
        ..score.grader.clone()
    };
    out + &format!("\n</details>\n\n{}\n", text(&words::grader(&grader)))
}

pub fn comment(score: &Score, context: &ScoreContext<'_>, page_url: &str) -> String {
    format!(
        "{}\n[Files, findings and history]({page_url})\n",
        score_table(score, context)
    )
}

/// Renders the check run's title and summary as one document.
pub fn document(score: &Score) -> String {
    if !score.is_graded() {
        return format!(
            "## {}\n",
            text(&unscored_title("Not scored", &score.summary))
        );
    }
    let context = ScoreContext::default();
    format!(
        "## {}\n\n{}",
        title(score, &context),
        summary(score, &context)
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::*;
    use crate::scoring::fixtures::{added, estimated, seeded};

    #[test]
    fn three_thousand_files_with_long_odd_names_fit_in_a_check_run() {
        let file = |n| {
            added(
                &format!("skills/{n}{}/SKILL.md", "<é>".repeat(60)),
                "no front matter\n",
            )
        };
        let summary = summary(&estimated((0..3_000).map(file)), &ScoreContext::default());
        assert!(summary.len() < MAX_BYTES + 500);
        assert!(summary.contains("more findings, on") && summary.contains("more files, on"));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn untrusted_text_stays_literal_and_inside_its_cell(
            parts in proptest::collection::vec(proptest::sample::select(vec![
                "@alice", "#12", "GH-3", "![", "](", "http://x.example", "www.x.example", ")", "<img src=x>", "|", "\\",
                "`", "**", "_", "\n", "\r\n# ", "&amp;", "~~", " ", "a", "$", "-",
            ]), 1..8),
        ) {
            let input = parts.concat();
            for cell in [text(&input), code(&input)] {
                let table = format!("| a | b |\n|-|-|\n| {cell} | end |\n");
                let mut cells = Vec::<String>::new();
                for event in Parser::new_ext(&table, Options::all() - Options::ENABLE_SMART_PUNCTUATION) {
                    match event {
                        Event::Start(Tag::TableCell) => cells.push(String::new()),
                        Event::Text(text) | Event::Code(text) => *cells.last_mut().unwrap() += &text,
                        Event::Start(Tag::Table(_) | Tag::TableHead | Tag::TableRow) | Event::End(_) => {}
                        other => prop_assert!(false, "{other:?} in {table}"),
                    }
                }
                let shown = cells[2].replace(WORD_JOINER, "");
                let expected = words::plain(&input);
                prop_assert_eq!(shown.trim(), expected.trim());
                prop_assert_eq!(&*cells[3], "end");
                for autolinked in ["@alice", "#12", "://"] {
                    prop_assert!(!cells[2].contains(autolinked));
                }
            }
        }
    }
}
