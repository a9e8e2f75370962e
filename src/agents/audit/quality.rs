//! Whether the guides are short, concrete and usable.

use super::check::{Category::Quality, Definition, Outcome};
use super::document::{Document, Line, Role};
use super::points;
use super::setup::Setup;
use crate::scoring::text::count;

pub const CHECKS: &[Definition] = &[
    Quality.check(
        "has_executable_content",
        "Commands to run",
        commands,
        (
            "add_code_blocks",
            "Give the commands that build, test and lint this project.",
        ),
    ),
    Quality.check(
        "concise_config",
        "Short enough to load every time",
        concise,
        (
            "reduce_size",
            "Move what few tasks need into skills or linked documents.",
        ),
    ),
    Quality.check(
        "concreteness",
        "Concrete, not generic",
        concreteness,
        (
            "replace_vague",
            "Name the file, command or symbol that each line means, or delete the line.",
        ),
    ),
    Quality.check(
        "no_directory_tree",
        "No drawn directory tree",
        tree,
        (
            "remove_tree",
            "Replace the tree with a few lines on what the main folders are for; an agent can list the rest.",
        ),
    ),
    Quality.check(
        "no_duplicate_content",
        "Said once",
        duplicates,
        (
            "deduplicate",
            "Keep the text in AGENTS.md alone, and let `tonnage agents sync` hand it to each tool.",
        ),
    ),
    Quality.check(
        "has_structure",
        "Headings and lists",
        structure,
        (
            "add_structure",
            "Group the guide under headings, with one point in each list item.",
        ),
    ),
];

fn commands(setup: &Setup<'_>) -> Outcome {
    let real = setup
        .commands
        .iter()
        .filter(|command| command.is_real())
        .count();
    let detail = format!(
        "The guides give {}; {} earn every point.",
        count(real, "command"),
        points::COMMANDS.goal()
    );
    Outcome::on(points::COMMANDS, real, detail)
}

fn concise(setup: &Setup<'_>) -> Outcome {
    let tokens = setup
        .lines()
        .map(|line| line.raw.len() + 1)
        .sum::<usize>()
        .div_ceil(points::BYTES_PER_TOKEN);
    let detail = format!(
        "The guides come to about {tokens} tokens; up to {} earn every point.",
        points::TOKENS.goal()
    );
    Outcome::on(points::TOKENS, tokens, detail).given_substance(setup)
}

fn concreteness(setup: &Setup<'_>) -> Outcome {
    let is_concrete = |line: &Line| {
        let names_a_path = || {
            setup
                .paths
                .iter()
                .any(|path| path.line == line.number && line.raw.contains(&path.text))
        };
        line.is_fenced() || !line.spans.is_empty() || !line.links.is_empty() || names_a_path()
    };
    let (concrete, vague): (Vec<&Line>, Vec<&Line>) = setup
        .lines()
        .filter(|line| line.role != Role::Heading)
        .partition(|line| is_concrete(line));
    let percent = (100 * concrete.len())
        .checked_div(concrete.len() + vague.len())
        .unwrap_or(0);
    let detail = format!(
        "{percent}% of the lines name a path, a command or a symbol; {}% earn every point.",
        points::CONCRETE_PERCENT.goal()
    );
    Outcome::on(points::CONCRETE_PERCENT, percent, detail).given_substance(setup)
}

fn tree(setup: &Setup<'_>) -> Outcome {
    let is_branch = |line: &&Line| {
        line.is_fenced()
            && ["├─", "└─", "|-- ", "`-- "]
                .iter()
                .any(|branch| line.raw.contains(branch))
    };
    let is_drawn = |line: &&Line| is_branch(line) && !line.raw.contains(['┐', '┘', '┤']);
    let lines = setup.lines().filter(is_drawn).count();
    let detail = format!(
        "{} draw a tree, which goes stale; up to {} are fine.",
        count(lines, "line"),
        points::TREE_LINES.goal()
    );
    Outcome::on(points::TREE_LINES, lines, detail).given_substance(setup)
}

/// The pairs of guides that are kept by hand and are largely the same.
pub fn copies<'a>(setup: &'a Setup<'_>) -> Vec<(&'a Document, &'a Document)> {
    let guides = Vec::from_iter(
        setup
            .guides
            .iter()
            .map(|guide| (guide, guide.telling_lines())),
    );
    let mut pairs = Vec::new();
    for (at, (one, lines)) in guides.iter().enumerate() {
        for (other, others) in &guides[..at] {
            let (shared, shorter) = (
                lines.intersection(others).count(),
                lines.len().min(others.len()),
            );
            if shared >= points::LEAST_LINES_OF_A_COPY
                && 100 * shared > points::COPY_PERCENT * shorter
            {
                pairs.push((*other, *one));
            }
        }
    }
    pairs
}

fn duplicates(setup: &Setup<'_>) -> Outcome {
    let pairs = copies(setup)
        .into_iter()
        .map(|(one, other)| format!("{} and {}", one.path, other.path));
    Outcome::unless(
        points::NO_DUPLICATES,
        pairs.collect(),
        "No guide repeats another.",
        "Some guides are copies kept by hand",
    )
    .given_substance(setup)
}

fn structure(setup: &Setup<'_>) -> Outcome {
    let of = |role| setup.lines().filter(|line| line.role == role).count();
    let (headings, items) = (of(Role::Heading), of(Role::Item));
    let (earned, max) = (
        points::HEADINGS.earned(headings) + points::ITEMS.earned(items),
        points::HEADINGS.max() + points::ITEMS.max(),
    );
    Outcome::new(
        earned,
        max,
        format!(
            "The guides have {} and {}.",
            count(headings, "heading"),
            count(items, "list item")
        ),
    )
    .given_substance(setup)
}
