//! Checks that what the guides say is still true.

use std::collections::BTreeMap;

use super::check::{Category::Accuracy, CheckDefinition, CheckResult};
use super::input::AuditInput;
use super::references::Reference;
use super::view::{Age, parent_dir};
use super::{freshness, points, quality};
use crate::agents::front;
use crate::scoring::change::file_name;

pub const CHECKS: &[CheckDefinition] = &[
    Accuracy.check(
        "references_valid",
        "Referenced paths exist",
        check_paths,
        (
            "fix_references",
            "Reference paths that exist, and fix or remove those that do not.",
        ),
    ),
    Accuracy.check(
        "commands_valid",
        "Referenced commands exist",
        check_commands,
        (
            "fix_commands",
            "Fix or remove the commands that no manifest in this repository defines.",
        ),
    ),
    Accuracy.check(
        "copies_in_step",
        "Copies are in sync",
        check_copies,
        (
            "sync_copies",
            "Merge each pair into the source, and run `tonnage agents sync` to generate the copies.",
        ),
    ),
    Accuracy.check(
        "config_drift",
        "Instructions keep up with the code",
        check_drift,
        (
            "refresh_config",
            "Review the guides and rules against the current code, and update them.",
        ),
    ),
];

pub fn describe_missing(references: &[Reference]) -> Vec<String> {
    references
        .iter()
        .filter(|reference| !reference.exists())
        .map(Reference::to_string)
        .collect()
}

fn check_paths(input: &AuditInput<'_>) -> CheckResult {
    match input.paths.len() {
        0 => CheckResult::new(0, points::VALID_PATHS, "The guides reference no paths."),
        total => CheckResult::proportional(
            points::VALID_PATHS,
            total,
            describe_missing(&input.paths),
            "path",
            "Missing",
        ),
    }
}

fn check_commands(input: &AuditInput<'_>) -> CheckResult {
    match input.commands.len() {
        0 => CheckResult::not_applicable("The guides contain no commands."),
        total => CheckResult::proportional(
            points::VALID_COMMANDS,
            total,
            describe_missing(&input.commands),
            "command",
            "Undefined",
        ),
    }
}

fn check_copies(input: &AuditInput<'_>) -> CheckResult {
    let drifted_guides = quality::find_copies(input)
        .into_iter()
        .filter(|(one, other)| one.significant_lines() != other.significant_lines());
    let mut drifted: Vec<_> = drifted_guides
        .map(|(one, other)| format!("{} and {}", one.path, other.path))
        .collect();
    let mut first_by_name = BTreeMap::new();
    for skill in input.installed_skills() {
        let first = *first_by_name
            .entry(file_name(parent_dir(&skill.path)))
            .or_insert(skill);
        let is_other_tool = first.path.split('/').next() != skill.path.split('/').next();
        if is_other_tool && front::split(first.text).1.trim() != front::split(skill.text).1.trim() {
            drifted.push(format!("{} and {}", first.path, skill.path));
        }
    }
    CheckResult::pass_if_empty(
        points::COPIES_IN_SYNC,
        drifted,
        "No guide or skill differs from its copy.",
        "Some copies differ",
    )
    .requires_content(input)
}

/// Scores the age of the guides or of the rules, whichever changed more recently.
fn check_drift(input: &AuditInput<'_>) -> CheckResult {
    let age = match (input.view.ages.guides, input.view.ages.rules) {
        (Age::Commits(guides), Age::Commits(rules)) => Age::Commits(guides.min(rules)),
        (Age::NoHistory, rules) => rules,
        (guides, _) => guides,
    };
    freshness::score_age(input, points::DRIFT_COMMITS, age, "any guide or rule")
}
