//! Checks that the guides are specific to this repository.

use std::collections::{BTreeMap, HashSet};

use super::check::{Applies, Category::Grounding, CheckDefinition, CheckResult};
use super::input::AuditInput;
use super::points;
use super::references::Reference;
use crate::agents::is_configuration;
use crate::agents::target::is_within;
use crate::text::pluralize;

pub const CHECKS: &[CheckDefinition] = &[
    CheckDefinition {
        id: "project_grounding",
        name: "The main directories are explained",
        category: Grounding,
        applies: Applies::Always,
        evaluate: check_explained_directories,
        fix: (
            "add_references",
            "Describe each of the largest directories in one line.",
        ),
    },
    CheckDefinition {
        id: "reference_density",
        name: "Guidance references real paths and commands",
        category: Grounding,
        applies: Applies::Always,
        evaluate: check_reference_density,
        fix: (
            "add_inline_refs",
            "Add the relevant path or command to each piece of guidance.",
        ),
    },
];

/// Returns the directories in the top two levels, largest first, or the files if there are none.
fn main_directories<'a>(input: &'a AuditInput<'_>) -> Vec<&'a str> {
    let project_files = || {
        input
            .view
            .all_paths()
            .filter(|path| !path.starts_with('.') && !is_configuration(path))
    };
    let mut file_counts = BTreeMap::<&str, usize>::new();
    for directory in project_files().flat_map(|path| {
        path.match_indices('/')
            .take(2)
            .map(|(slash, _)| &path[..slash])
    }) {
        *file_counts.entry(directory).or_default() += 1;
    }
    let mut directories: Vec<_> = file_counts.keys().copied().collect();
    directories.sort_by_key(|directory| {
        (
            directory.contains('/'),
            std::cmp::Reverse(file_counts[directory]),
        )
    });
    if directories.is_empty() {
        project_files().collect()
    } else {
        directories
    }
}

fn check_explained_directories(input: &AuditInput<'_>) -> CheckResult {
    let is_explained =
        |path: &&Reference| path.exists() && path.is_explained && !is_configuration(&path.text);
    // Only a few paths count on each line, because a long list does not explain them.
    let mut paths_per_line = BTreeMap::<(&str, usize), usize>::new();
    let explained_paths: Vec<_> = input
        .paths
        .iter()
        .chain(&input.sources)
        .filter(is_explained)
        .collect();
    for path in &explained_paths {
        let on_line = paths_per_line.entry((&path.file, path.line)).or_default();
        *on_line = (*on_line + 1).min(points::MAX_PATHS_PER_LINE);
    }
    let directories = main_directories(input);
    let explained = paths_per_line.values().sum::<usize>();
    let expected = directories.len().clamp(1, points::MAX_DIRECTORIES_EXPECTED);
    let unexplained = directories.iter().filter(|directory| {
        !explained_paths
            .iter()
            .any(|path| is_within(&path.text, directory))
    });
    let required = (expected * points::EXPLAINED_PERCENT.full_points_threshold()).div_ceil(100);
    let detail = format!(
        "The guides explain {}, and {required} earn full points for this project. Not explained",
        pluralize(explained, "path")
    );
    let result = if explained >= required {
        CheckResult::from_thresholds(
            points::EXPLAINED_PERCENT,
            100,
            format!("The guides explain {}.", pluralize(explained, "path")),
        )
    } else {
        CheckResult::from_thresholds(
            points::EXPLAINED_PERCENT,
            100 * explained / expected,
            detail,
        )
    };
    result
        .with_items(
            unexplained
                .take(points::MAX_DIRECTORIES_EXPECTED)
                .map(|directory| directory.to_string())
                .collect(),
        )
        .requires_content(input)
}

fn check_reference_density(input: &AuditInput<'_>) -> CheckResult {
    let existing = input
        .paths
        .iter()
        .chain(&input.commands)
        .filter(|reference| reference.exists());
    let references = existing
        .map(|reference| &*reference.text)
        .collect::<HashSet<&str>>()
        .len();
    let density = (100 * references)
        .checked_div(input.lines().count())
        .unwrap_or(0);
    let thresholds = points::REFERENCES_PER_HUNDRED_LINES;
    let detail = format!(
        "There are {density} real paths and commands per 100 lines; {} earn full points.",
        thresholds.full_points_threshold()
    );
    CheckResult::from_thresholds(thresholds, density, detail).requires_content(input)
}
