//! Text for a terminal. Colors are always written; the output stream strips them if it is not a terminal.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use textwrap::core::display_width;

use super::words::{self, plain};
use crate::scoring::Score;
use crate::scoring::findings::Severity;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const WARN: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
const ACCENT: Style = AnsiColor::Cyan.on_default();

const WIDTH: usize = 100;
const BAR_CELLS: usize = 10;
const MAX_FILES_SHOWN: usize = 40;

pub fn styled(style: Style, text: impl std::fmt::Display) -> String {
    format!("{style}{text}{style:#}")
}

pub fn bar(points: u32, max: u32) -> String {
    bar_of_width(points.into(), max.into(), BAR_CELLS)
}

pub fn bar_of_width(value: u64, max: u64, cells: usize) -> String {
    let filled = ((value * cells as u64).div_ceil(max.max(1)) as usize).min(cells);
    styled(ACCENT, "█".repeat(filled)) + &styled(DIM, "·".repeat(cells - filled))
}

/// Wraps the text after a prefix, with a hanging indent of the prefix's width.
pub fn hanging(prefix: &str, text: &str) -> String {
    let indent = " ".repeat(display_width(prefix));
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(prefix)
        .subsequent_indent(&indent)
        .break_words(false);
    textwrap::fill(
        &plain(text),
        options.word_splitter(textwrap::WordSplitter::NoHyphenation),
    ) + "\n"
}

/// Renders rows in aligned columns. A column whose heading starts with `>` is right-aligned.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = headings
        .iter()
        .map(|heading| styled(DIM, heading.trim_start_matches('>')))
        .collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(rows).collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| display_width(&row[column]))
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..headings.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .zip(headings)
            .map(|((cell, width), heading)| {
                let pad = " ".repeat(width - display_width(cell));
                if heading.starts_with('>') {
                    pad + cell
                } else {
                    cell.clone() + &pad
                }
            });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn score(score: &Score) -> String {
    let mut out = String::new();
    if score.is_graded() {
        let _ = writeln!(
            out,
            "{}  {}",
            styled(BOLD, words::headline(score)),
            words::arithmetic(score)
        );
        let _ = write!(
            out,
            "{}\n{}\n",
            hanging("", &words::effort(score)),
            hanging("", &score.summary)
        );
        for (dimension, mark) in score.rubric.marks() {
            let bar = bar(mark.score.into(), mark.max_score.into());
            out += &hanging(
                &format!(
                    "{:<14} {bar} {:>2}/{:<2}  ",
                    dimension.label(),
                    mark.score,
                    mark.max_score
                ),
                &mark.factors,
            );
        }
    } else {
        let _ = writeln!(out, "{}  {}", styled(BOLD, "Score 0"), score.summary);
    }
    out += &files(score);
    for finding in &score.findings {
        let style = if finding.id.severity() == Severity::Warning {
            WARN
        } else {
            ACCENT
        };
        let line = finding
            .line
            .map(|line| format!(":{line}"))
            .unwrap_or_default();
        let location = finding
            .path
            .as_deref()
            .map(|path| format!("  {}{line}", plain(path)))
            .unwrap_or_default();
        let _ = write!(
            out,
            "\n{}{location}\n{}",
            styled(style, finding.id.name()),
            hanging("  ", &finding.message)
        );
    }
    if score.is_graded() {
        let _ = writeln!(
            out,
            "\n{}",
            styled(DIM, hanging("", &words::grader(&score.grader)).trim_end())
        );
    }
    out
}

fn files(score: &Score) -> String {
    if score.files.is_empty() {
        return String::new();
    }
    let rows = words::files_by_effective_lines(score)
        .into_iter()
        .take(MAX_FILES_SHOWN)
        .map(|file| {
            let reason = match words::discounts(file) {
                _ if !file.class.is_counted() => plain(&file.reason),
                discounts if discounts.is_empty() => String::new(),
                discounts => format!("minus {discounts}"),
            };
            vec![
                file.effective_lines.to_string(),
                format!(
                    "{} {}",
                    styled(GOOD, format!("+{}", file.additions)),
                    styled(BAD, format!("-{}", file.deletions))
                ),
                file.class.name(),
                plain(&file.path)
                    + &if reason.is_empty() {
                        reason
                    } else {
                        styled(DIM, format!("  ({reason})"))
                    },
            ]
        });
    let mut out = format!(
        "\n{}",
        table(&[">Effective", ">Changed", "Class", "File"], rows)
    );
    if let Some(more @ 1..) = score.files.len().checked_sub(MAX_FILES_SHOWN) {
        let _ = writeln!(out, "…and {more} more; --json lists every file.");
    }
    out
}
