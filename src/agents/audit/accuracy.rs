//! Whether what the guides say is still true.

use std::collections::BTreeMap;

use super::check::{Category::Accuracy, Definition, Outcome};
use super::references::Mention;
use super::setup::Setup;
use super::view::{Age, folder_of};
use super::{freshness, points, quality};
use crate::agents::front;
use crate::scoring::change::file_name;

pub const CHECKS: &[Definition] = &[
    Accuracy.check(
        "references_valid",
        "Named paths exist",
        paths,
        (
            "fix_references",
            "Name paths that exist, and correct or delete any that do not.",
        ),
    ),
    Accuracy.check(
        "commands_valid",
        "Named commands exist",
        commands,
        (
            "fix_commands",
            "Correct or delete the commands that no manifest here has.",
        ),
    ),
    Accuracy.check(
        "copies_in_step",
        "Copies have not drifted apart",
        copies,
        (
            "sync_copies",
            "Merge each pair into the source, and let `tonnage agents sync` make the copies.",
        ),
    ),
    Accuracy.check(
        "config_drift",
        "Instructions keep up with the code",
        drift,
        (
            "refresh_config",
            "Read the guides and rules against today's code, and commit what has changed.",
        ),
    ),
];

pub fn missing(mentions: &[Mention]) -> Vec<String> {
    mentions
        .iter()
        .filter(|mention| !mention.is_real())
        .map(Mention::to_string)
        .collect()
}

fn paths(setup: &Setup<'_>) -> Outcome {
    match setup.paths.len() {
        0 => Outcome::new(0, points::VALID_PATHS, "The guides name no path."),
        all => Outcome::share(
            points::VALID_PATHS,
            all,
            missing(&setup.paths),
            "path",
            "do not exist",
        ),
    }
}

fn commands(setup: &Setup<'_>) -> Outcome {
    match setup.commands.len() {
        0 => Outcome::unjudged("The guides give no command."),
        all => Outcome::share(
            points::VALID_COMMANDS,
            all,
            missing(&setup.commands),
            "command",
            "cannot run here",
        ),
    }
}

fn copies(setup: &Setup<'_>) -> Outcome {
    let guides = quality::copies(setup)
        .into_iter()
        .filter(|(one, other)| one.telling_lines() != other.telling_lines());
    let mut drifted =
        Vec::from_iter(guides.map(|(one, other)| format!("{} and {}", one.path, other.path)));
    let mut first_of_name = BTreeMap::new();
    for skill in setup.skills() {
        let first = *first_of_name
            .entry(file_name(folder_of(&skill.path)))
            .or_insert(skill);
        let is_other_tool = first.path.split('/').next() != skill.path.split('/').next();
        if is_other_tool && front::split(first.text).1.trim() != front::split(skill.text).1.trim() {
            drifted.push(format!("{} and {}", first.path, skill.path));
        }
    }
    Outcome::unless(
        points::COPIES_IN_STEP,
        drifted,
        "No guide or skill differs from its copy.",
        "Some copies differ",
    )
    .given_substance(setup)
}

fn drift(setup: &Setup<'_>) -> Outcome {
    let age = match (setup.view.ages.guides, setup.view.ages.rules) {
        (Age::Commits(guides), Age::Commits(rules)) => Age::Commits(guides.min(rules)),
        (Age::NoHistory, rules) => rules,
        (guides, _) => guides,
    };
    freshness::by_age(setup, points::DRIFT_COMMITS, age, "any guide or rule")
}
