//! Renders an agent configuration audit for the terminal and for a check run.

use std::fmt::Write;

use super::markdown::text;
use super::terminal::{BAD, BOLD, DIM, GOOD, WARN, bar, hanging, styled};
use crate::agents::audit::{Audit, Check};
use crate::text::{serde_name, truncate};

/// The space that is reserved for the audit in a check run's summary.
const MAX_MARKDOWN_BYTES: usize = 12_000;
const MAX_CELL_BYTES: usize = 600;

fn format_points(check: Option<&Check>) -> String {
    check
        .filter(|check| check.max_points > 0)
        .map_or("–".to_owned(), |check| {
            format!("{}/{}", check.earned_points, check.max_points)
        })
}

fn score_change(before: &Audit, after: &Audit) -> String {
    let score = |audit: &Audit| {
        if audit.has_agent_files() {
            format!("{} ({})", audit.score, audit.grade)
        } else {
            "no agent files".to_owned()
        }
    };
    format!("{} → {}", score(before), score(after))
}

/// Renders an audit, followed by its differences from `base` if there is one.
pub fn terminal(audit: &Audit, base: Option<&Audit>) -> String {
    let mut out = if audit.has_agent_files() {
        results(audit)
    } else {
        format!(
            "{}\n\nRun `tonnage agents init` to draft an AGENTS.md.\n",
            styled(BOLD, "No agent files")
        )
    };
    if let Some(base) = base {
        out += &comparison(audit, base);
    }
    out
}

fn results(audit: &Audit) -> String {
    let targets: Vec<_> = audit.targets.iter().map(|target| target.name()).collect();
    let mut out = styled(BOLD, format!("Grade {}, {}/100", audit.grade, audit.score)).to_string();
    if !targets.is_empty() {
        out += &format!("  for {}", targets.join(", "));
    }
    out += "\n\n";
    for (category, points) in audit.categories.iter().filter(|(_, points)| points.max > 0) {
        let _ = writeln!(
            out,
            "{:<10} {} {:>2}/{}",
            serde_name(category),
            bar(points.earned, points.max),
            points.earned,
            points.max
        );
    }
    for check in audit.failed_checks() {
        let points_lost = styled(
            WARN,
            format!("-{:<2}", check.max_points - check.earned_points),
        );
        let _ = write!(
            out,
            "\n{points_lost} {}  {}\n{}",
            styled(BOLD, &check.name),
            styled(DIM, &check.id),
            hanging("    ", &check.detail)
        );
        out += &hanging("    Fix: ", check.suggestion.as_deref().unwrap_or_default());
    }
    // Checks that a shallow clone prevented have no points, so one of them is shown as a note.
    for check in audit
        .checks
        .iter()
        .filter(|check| check.max_points == 0 && check.detail.contains("shallow"))
        .take(1)
    {
        out += &format!("\n{}", hanging("", &check.detail));
    }
    out
}

fn comparison(audit: &Audit, base: &Audit) -> String {
    let heading = format!("Compared with the base: {}", score_change(base, audit));
    let mut out = format!("\n{}\n", styled(BOLD, heading));
    for (old, new) in audit.changes_since(base) {
        let has_improved =
            new.passed || old.is_some_and(|old| old.earned_points < new.earned_points);
        let change = format!(
            "{:>5} → {:<5}",
            format_points(old),
            format_points(Some(new))
        );
        let _ = writeln!(
            out,
            "  {}  {}",
            styled(if has_improved { GOOD } else { BAD }, change),
            new.name
        );
    }
    out
}

/// Renders the checks that changed between two audits.
pub fn markdown(before: &Audit, after: &Audit) -> String {
    let mut out = format!(
        "\n### Agent configuration: {}\n\nThis audit does not affect the score.",
        score_change(before, after)
    );
    let mut changes = after.changes_since(before);
    // A passing check that did not apply before is not reported.
    changes.retain(|(old, new)| {
        !new.passed || old.is_some_and(|old| !old.passed && new.max_points > 0)
    });
    changes.sort_by_key(|(_, new)| new.passed);
    out += if changes.is_empty() {
        " No check changed.\n"
    } else {
        "\n\n| Check | Before | After | What to do |\n|:--|--:|--:|:--|\n"
    };
    for (old, new) in changes {
        let row = format!(
            "| {} | {} | {} | {} |\n",
            text(&new.name),
            format_points(old),
            format_points(Some(new)),
            advice(new)
        );
        if out.len() + row.len() > MAX_MARKDOWN_BYTES {
            break;
        }
        out += &row;
    }
    out + "\n`tonnage agents audit` shows every check.\n"
}

/// Renders one audit with its failed checks, for a CI job's summary.
pub fn markdown_summary(audit: &Audit) -> String {
    if !audit.has_agent_files() {
        return "\n### Agent configuration: no agent files\n".to_owned();
    }
    let mut out = format!(
        "\n### Agent configuration: {} ({})\n\n",
        audit.score, audit.grade
    );
    let failed = audit.failed_checks();
    out += match failed.is_empty() {
        true => "Every check passes.\n",
        false => "| Check | Points | What to do |\n|:--|--:|:--|\n",
    };
    for check in failed {
        let _ = writeln!(
            out,
            "| {} | {} | {} |",
            text(&check.name),
            format_points(Some(check)),
            advice(check)
        );
    }
    out
}

fn advice(check: &Check) -> String {
    let advice = check.suggestion.as_ref().map(|suggestion| {
        format!(
            "{} {}",
            text(truncate(&check.detail, MAX_CELL_BYTES)),
            text(suggestion)
        )
    });
    advice.unwrap_or_default()
}

/// Renders the Markdown that replaces the audit in a check run when the audit fails.
pub fn failure(cause: &str) -> String {
    format!(
        "\n### Agent configuration\n\nThe audit failed: {}. Re-run this check to try again.\n",
        text(cause)
    )
}
