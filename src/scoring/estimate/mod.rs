//! The built-in estimator: six dimensions from signals in the diff, with no model.
//!
//! It reads only effective lines, or new prose in docs if there are none, so nothing that is
//! discounted can raise a grade. Each dimension is a sum of terms, and each term saturates as its
//! signal grows. `docs/scoring.md` explains how the weights were chosen.

mod artifacts;
mod code;
mod signals;
#[cfg(test)]
mod tests;
mod vocabulary;

use std::collections::HashSet;

use super::change::{FileChange, LineKind, Patch};
use super::classes::Class;
use super::measure::{Measured, MeasuredFile};
use super::rubric::{Dimension, Grade, Rubric};
use super::score::{Grader, Score, finish, score_if_empty};
use signals::{Signal, Signals};

/// Raise this whenever the same diff could get a different grade.
const VERSION: &str = "estimator-2";
/// The most signals that a dimension's explanation lists.
const MAX_NAMED_SIGNALS: usize = 4;

/// A signal, its maximum points, and the count at which it gives half of them.
type Term = (Signal, f64, f64);

fn terms(dimension: Dimension) -> &'static [Term] {
    use Signal::*;
    match dimension {
        Dimension::Scope => &[
            (Written, 7.0, 7.0),
            (ExtraFiles, 13.0, 6.0),
            (ExtraFolders, 2.0, 11.0),
            (Locations, 2.0, 51.0),
            (Artifacts, 9.0, 3.0),
            (MemoryFiles, 4.0, 1.0),
            (ProseLines, 5.0, 10.0),
        ],
        Dimension::Architecture => &[
            (Types, 8.0, 1.0),
            (Definitions, 8.0, 13.0),
            (Interfaces, 3.0, 19.0),
            (NewFiles, 4.0, 6.0),
            (Sections, 5.0, 12.0),
            (Delegation, 6.0, 4.0),
        ],
        Dimension::Implementation => &[
            (Logic, 9.0, 6.0),
            (Logic, 4.0, 126.0),
            (Branches, 6.0, 4.0),
            (Loops, 3.0, 2.0),
            (Concurrency, 3.0, 10.0),
            (Instructions, 7.0, 60.0),
            (DecisionRules, 5.0, 10.0),
            (FrontMatterKeys, 3.0, 3.0),
        ],
        Dimension::Risk => &[
            (Rewritten, 15.0, 72.0),
            (Migrations, 6.0, 2.0),
            (Authentication, 5.0, 8.0),
            (Concurrency, 4.0, 10.0),
            (Deployment, 3.0, 2.0),
            (Destructive, 4.0, 4.0),
            (Permissions, 4.0, 2.0),
        ],
        Dimension::Quality => &[
            (TestLogic, 4.0, 30.0),
            (Assertions, 5.0, 6.0),
            (ErrorHandling, 5.0, 5.0),
            (Comments, 3.0, 12.0),
            (Observability, 2.0, 6.0),
            (Examples, 6.0, 4.0),
            (Triggers, 4.0, 2.0),
            (ProseLines, 8.0, 40.0),
        ],
        Dimension::PerfSecurity => &[(Performance, 3.0, 10.0), (Security, 3.0, 6.0)],
    }
}

/// Scores a change without a model.
pub fn score(measured: &Measured) -> Score {
    score_if_empty(measured).unwrap_or_else(|| {
        let visible_lines = (measured.counted())
            .filter(|file| !matches!(file.change.patch, Patch::Withheld))
            .map(MeasuredFile::lines_to_grade);
        let share = measured.share_of_counted(visible_lines.sum());
        let grader = Grader::built_in(Grader::ESTIMATE, VERSION, share);
        finish(measured, grade(&collect_signals(measured)), grader)
    })
}

fn collect_signals(measured: &Measured) -> Signals {
    let mut signals = Signals::default();
    code::collect(measured, &mut signals);
    artifacts::collect(measured, &mut signals);
    if measured.effort.effective_lines == 0 {
        for file in measured.files.iter().filter(|f| f.class() == Class::Docs) {
            signals.add(Signal::ProseLines, count_new_prose_lines(&file.change));
        }
    }
    signals
}

fn count_new_prose_lines(file: &FileChange) -> usize {
    let old = file.lines().filter(|line| line.kind != LineKind::Added);
    let old: HashSet<&str> = old.map(|line| line.text.trim()).chain([""]).collect();
    let new: HashSet<&str> = file.added().map(str::trim).collect();
    new.difference(&old).count()
}

fn grade(signals: &Signals) -> Grade {
    let rubric = Rubric::from_fn(|dimension| grade_dimension(dimension, signals));
    let nonzero = rubric.marks().filter(|(_, mark)| mark.score > 0);
    let main_factor = match nonzero.min_by_key(|(_, mark)| std::cmp::Reverse(mark.score)) {
        Some((dimension, _)) => format!(
            "The largest part comes from {}.",
            dimension.label().to_lowercase()
        ),
        None => "It found nothing that earns points.".to_owned(),
    };
    Grade {
        rubric,
        summary: format!("Estimated from signals in the diff; no model read it. {main_factor}"),
    }
}

fn grade_dimension(dimension: Dimension, signals: &Signals) -> (u8, String) {
    let mut contributions: Vec<(f64, String)> = (terms(dimension).iter())
        .filter(|(signal, ..)| signals.get(*signal) > 0)
        .map(|&(signal, points, half_count)| {
            let count = signals.get(signal);
            let share = f64::from(count) / (f64::from(count) + half_count);
            (points * share, signal.describe(count))
        })
        .collect();
    let sum: f64 = contributions.iter().map(|(points, _)| points).sum();
    let score = (sum.round() as u8).min(dimension.max_score());
    contributions.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut names: Vec<String> = Vec::new();
    for (_, name) in contributions {
        if !names.contains(&name) && names.len() < MAX_NAMED_SIGNALS {
            names.push(name);
        }
    }
    let factors = match (names.is_empty(), score) {
        (true, _) => "No signals found.".to_owned(),
        (false, 0) => format!("Too little for a point: {}.", names.join(", ")),
        (false, _) => format!("Found {}.", names.join(", ")),
    };
    (score, factors)
}
