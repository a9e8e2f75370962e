//! Checks that the guides are short, concrete and usable.

use super::check::{Category::Quality, CheckDefinition, CheckResult};
use super::document::{Document, Line, LineKind};
use super::input::AuditInput;
use super::points;
use crate::text::pluralize;

pub const CHECKS: &[CheckDefinition] = &[
    Quality.check(
        "has_executable_content",
        "Commands to run",
        check_commands,
        (
            "add_code_blocks",
            "List the commands that build, test and lint this project.",
        ),
    ),
    Quality.check(
        "concise_config",
        "Short enough to load every time",
        check_length,
        (
            "reduce_size",
            "Move rarely needed content into skills or linked documents.",
        ),
    ),
    Quality.check(
        "concreteness",
        "Concrete, not generic",
        check_concreteness,
        (
            "replace_vague",
            "Name the file, command or symbol that each line refers to, or delete the line.",
        ),
    ),
    Quality.check(
        "no_directory_tree",
        "No directory tree diagram",
        check_tree_diagram,
        (
            "remove_tree",
            "Replace the tree with a few lines on what the main directories are for; an agent can list the rest.",
        ),
    ),
    Quality.check(
        "no_duplicate_content",
        "No duplicated content",
        check_duplicates,
        (
            "deduplicate",
            "Keep the text only in AGENTS.md, and run `tonnage agents sync` to share it with each tool.",
        ),
    ),
    Quality.check(
        "has_structure",
        "Headings and lists",
        check_structure,
        (
            "add_structure",
            "Group the guide under headings, with one point in each list item.",
        ),
    ),
];

fn check_commands(input: &AuditInput<'_>) -> CheckResult {
    let valid_commands = input
        .commands
        .iter()
        .filter(|command| command.exists())
        .count();
    let detail = format!(
        "The guides contain {}; {} earn full points.",
        pluralize(valid_commands, "command"),
        points::COMMANDS.full_points_threshold()
    );
    CheckResult::from_thresholds(points::COMMANDS, valid_commands, detail)
}

fn check_length(input: &AuditInput<'_>) -> CheckResult {
    let tokens = input
        .lines()
        .map(|line| line.raw.len() + 1)
        .sum::<usize>()
        .div_ceil(points::BYTES_PER_TOKEN);
    let detail = format!(
        "The guides contain about {tokens} tokens; up to {} earn full points.",
        points::TOKENS.full_points_threshold()
    );
    CheckResult::from_thresholds(points::TOKENS, tokens, detail).requires_content(input)
}

fn check_concreteness(input: &AuditInput<'_>) -> CheckResult {
    let is_concrete = |line: &Line| {
        let mentions_path = || {
            input
                .paths
                .iter()
                .any(|path| path.line == line.number && line.raw.contains(&path.text))
        };
        line.is_fenced() || !line.spans.is_empty() || !line.links.is_empty() || mentions_path()
    };
    let (concrete, vague): (Vec<&Line>, Vec<&Line>) = input
        .lines()
        .filter(|line| line.kind != LineKind::Heading)
        .partition(|line| is_concrete(line));
    let percent = (100 * concrete.len())
        .checked_div(concrete.len() + vague.len())
        .unwrap_or(0);
    let detail = format!(
        "{percent}% of the lines name a path, a command or a symbol; {}% earn full points.",
        points::CONCRETE_PERCENT.full_points_threshold()
    );
    CheckResult::from_thresholds(points::CONCRETE_PERCENT, percent, detail).requires_content(input)
}

fn check_tree_diagram(input: &AuditInput<'_>) -> CheckResult {
    let is_branch = |line: &&Line| {
        line.is_fenced()
            && ["├─", "└─", "|-- ", "`-- "]
                .iter()
                .any(|branch| line.raw.contains(branch))
    };
    // Right-hand corners and junctions belong to a box diagram, not to a tree.
    let is_tree_line = |line: &&Line| is_branch(line) && !line.raw.contains(['┐', '┘', '┤']);
    let lines = input.lines().filter(is_tree_line).count();
    let detail = format!(
        "{} draw a tree, which goes stale; up to {} are fine.",
        pluralize(lines, "line"),
        points::TREE_LINES.full_points_threshold()
    );
    CheckResult::from_thresholds(points::TREE_LINES, lines, detail).requires_content(input)
}

/// Returns the pairs of manually maintained guides that are mostly identical.
pub fn find_copies<'a>(input: &'a AuditInput<'_>) -> Vec<(&'a Document, &'a Document)> {
    let guides: Vec<_> = input
        .guides
        .iter()
        .map(|guide| (guide, guide.significant_lines()))
        .collect();
    let mut pairs = Vec::new();
    for (index, (guide, lines)) in guides.iter().enumerate() {
        for (other, other_lines) in &guides[..index] {
            let shared = lines.intersection(other_lines).count();
            let shorter = lines.len().min(other_lines.len());
            if shared >= points::MIN_SHARED_LINES && 100 * shared > points::COPY_PERCENT * shorter {
                pairs.push((*other, *guide));
            }
        }
    }
    pairs
}

fn check_duplicates(input: &AuditInput<'_>) -> CheckResult {
    let pairs = find_copies(input)
        .into_iter()
        .map(|(one, other)| format!("{} and {}", one.path, other.path));
    CheckResult::pass_if_empty(
        points::NO_DUPLICATES,
        pairs.collect(),
        "No guide repeats another.",
        "Some guides are manually maintained copies",
    )
    .requires_content(input)
}

fn check_structure(input: &AuditInput<'_>) -> CheckResult {
    let count_lines = |kind| input.lines().filter(|line| line.kind == kind).count();
    let headings = count_lines(LineKind::Heading);
    let items = count_lines(LineKind::Item);
    let earned = points::HEADINGS.earned(headings) + points::ITEMS.earned(items);
    let max = points::HEADINGS.max() + points::ITEMS.max();
    CheckResult::new(
        earned,
        max,
        format!(
            "The guides have {} and {}.",
            pluralize(headings, "heading"),
            pluralize(items, "list item")
        ),
    )
    .requires_content(input)
}
