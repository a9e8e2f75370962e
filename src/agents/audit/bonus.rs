//! Checks for good practices beyond the guide itself.

use std::sync::LazyLock;

use regex::bytes::Regex;
use serde_json::Value;

use super::check::{Applies, Category::Bonus, CheckDefinition, CheckResult};
use super::document::{Line, LineKind};
use super::input::{AuditInput, File};
use super::points;
use super::view::parent_dir;
use crate::agents::target::{AGENTS_MD, SKILL_DIRS};
use crate::agents::{Target, front};
use crate::scoring::change::{extension, file_name};
use crate::text::Words;

const LESSON_HEADINGS: Words =
    Words("lessons learned learnings gotchas pitfalls mistakes troubleshooting footguns traps");
const NO_OP_COMMANDS: Words = Words("true : echo exit");

pub const CHECKS: &[CheckDefinition] = &[
    Bonus.check(
        "hooks_configured",
        "Hooks run checks automatically",
        check_hooks,
        (
            "install_hooks",
            "Run the formatter or the tests from an agent's hook, or from a committed pre-commit hook.",
        ),
    ),
    CheckDefinition {
        applies: Applies::NotTo(Target::Codex),
        ..Bonus.check(
            "agents_md_exists",
            "Other tools find AGENTS.md",
            check_agents_md,
            (
                "create_file",
                "Run `tonnage agents init`, which moves the guide to AGENTS.md.",
            ),
        )
    },
    Bonus.check(
        "open_skills_format",
        "Skills follow the open standard",
        check_skill_format,
        (
            "migrate_skills",
            "Keep each skill in NAME/SKILL.md, with that name and a description in its front matter.",
        ),
    ),
    Bonus.check(
        "learned_content",
        "Lessons are recorded",
        check_lessons,
        (
            "add_learnings",
            "Record agents' mistakes and their fixes in LEARNINGS.md or under a heading such as \"Pitfalls\".",
        ),
    ),
    Bonus.check(
        "model_pinned",
        "A model is pinned",
        check_pinned_model,
        (
            "pin_model",
            "Set `model` in the tool's settings, so that everyone gets the same behaviour.",
        ),
    ),
];

/// An uncommented line with which pre-commit, prek, Lefthook, Overcommit or hk declares a hook.
static HOOK_DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
    let keys = "id|entry|run|runner|script|git_url|enabled|check|fix";
    let pattern = format!(r#"(?m-u)^[^#/\n]*(?:\b(?:{keys}) *[:=] *["'|>\w./]|Builtins\.)"#);
    Regex::new(&pattern).expect("a valid built-in regex")
});

/// True if any hook in this JSON has a command or a prompt that is not a no-op.
fn has_active_hook(hooks: &Value) -> bool {
    match hooks {
        Value::Array(items) => items.iter().any(has_active_hook),
        Value::Object(fields) => fields.iter().any(|(key, value)| {
            match value
                .as_str()
                .and_then(|text| text.split_whitespace().next())
            {
                Some(program) => {
                    ["command", "bash", "prompt"].contains(&key.as_str())
                        && !NO_OP_COMMANDS.has(program)
                }
                None => has_active_hook(value),
            }
        }),
        _ => false,
    }
}

fn check_hooks(input: &AuditInput<'_>) -> CheckResult {
    let in_settings = input
        .settings
        .keys()
        .copied()
        .find(|path| has_active_hook(&input.settings_json(path)["hooks"]));
    // Husky's hooks begin by sourcing its own script with `.`.
    let is_command = |line: &str| {
        line.split_whitespace().next().is_some_and(|program| {
            !program.starts_with('#')
                && program != "."
                && program.contains(char::is_alphabetic)
                && !NO_OP_COMMANDS.has(program)
        })
    };
    let runs_command = |hook: &&File<'_>| match extension(&hook.path).as_str() {
        "json" => serde_json::from_str(hook.text).is_ok_and(|json| has_active_hook(&json)),
        "yaml" | "yml" | "toml" | "pkl" => HOOK_DECLARATION.is_match(hook.text.as_bytes()),
        _ => hook.text.lines().any(is_command),
    };
    let in_manifest = || {
        let manifest = &input.package_json;
        [
            &manifest["simple-git-hooks"],
            &manifest["gitHooks"],
            &manifest["husky"]["hooks"],
        ]
        .into_iter()
        .filter_map(Value::as_object)
        .flat_map(|hooks| hooks.values().filter_map(Value::as_str))
        .any(is_command)
        .then_some("package.json")
    };
    let found = in_settings.or_else(in_manifest).or_else(|| {
        input
            .commit_hooks
            .iter()
            .find(runs_command)
            .map(|hook| &*hook.path)
    });
    CheckResult::pass_if_found(
        points::HOOKS,
        found.map(|path| format!("{path} has a hook.")),
        "No hook runs a command.",
    )
    .requires_content(input)
}

fn check_agents_md(input: &AuditInput<'_>) -> CheckResult {
    let found = input
        .reachable_files
        .contains_key(AGENTS_MD)
        .then(|| "AGENTS.md exists.".to_owned());
    CheckResult::pass_if_found(
        points::AGENTS_MD,
        found,
        "There is no AGENTS.md, which most tools read.",
    )
    .requires_content(input)
}

/// Describes how a skill violates the open skills format, or returns `None` if it conforms.
fn skill_format_problem(skill: &File<'_>) -> Option<String> {
    let fields = front::split(skill.text).0;
    let [name, description] = ["name", "description"]
        .map(|key| fields.get(key).and_then(Value::as_str).unwrap_or_default());
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_lowercase() || c.is_numeric());
    // A skill at the root is named after the checkout, whose name the audit does not know.
    let directory = file_name(parent_dir(&skill.path));
    let problem = if name.is_empty() {
        "has no name"
    } else if !directory.is_empty() && name != directory {
        "has a name that differs from its directory"
    } else if name.chars().count() > points::MAX_SKILL_NAME_CHARS || !name.split('-').all(is_word) {
        "needs a name of up to 64 lower-case letters, digits and hyphens"
    } else if !(1..=points::MAX_DESCRIPTION_CHARS).contains(&description.chars().count()) {
        "needs a description of up to 1,024 characters"
    } else {
        return None;
    };
    Some(format!("{} {problem}", skill.path))
}

fn check_skill_format(input: &AuditInput<'_>) -> CheckResult {
    let is_misplaced = |file: &&File<'_>| {
        SKILL_DIRS.contains(&parent_dir(&file.path))
            && !["README.md", AGENTS_MD, "CLAUDE.md"].contains(&file_name(&file.path))
    };
    let misplaced: Vec<_> = input
        .skill_files
        .iter()
        .filter(is_misplaced)
        .map(|file| format!("{} is not in its own directory", file.path))
        .collect();
    match input.skills().count() + misplaced.len() {
        0 => CheckResult::not_applicable("None found. They are optional."),
        total => {
            let problems = input
                .skills()
                .filter_map(skill_format_problem)
                .chain(misplaced)
                .collect();
            CheckResult::proportional(points::OPEN_SKILLS, total, problems, "skill", "Nonstandard")
                .requires_content(input)
        }
    }
}

fn check_lessons(input: &AuditInput<'_>) -> CheckResult {
    let is_lesson = |line: &Line| {
        line.kind != LineKind::Heading
            && line.words().count() + line.spans.len() >= points::MIN_WORDS_IN_A_LESSON
    };
    let is_heading = |line: &Line| {
        line.kind == LineKind::Heading && line.words().any(|word| LESSON_HEADINGS.has(&word))
    };
    let has_section = |lines: &[Line]| {
        lines
            .windows(3)
            .any(|window| is_heading(&window[0]) && window[1..].iter().any(is_lesson))
            || lines
                .last_chunk()
                .is_some_and(|[heading, lesson]| is_heading(heading) && is_lesson(lesson))
    };
    let in_file = input
        .learnings
        .iter()
        .find(|file| file.lines.iter().any(is_lesson));
    let found = in_file.or_else(|| input.guides.iter().find(|guide| has_section(&guide.lines)));
    let found = found.map(|file| format!("{} records lessons.", file.path));
    CheckResult::pass_if_found(
        points::LESSONS,
        found,
        "There is no LEARNINGS.md and no lessons section.",
    )
    .requires_content(input)
}

fn check_pinned_model(input: &AuditInput<'_>) -> CheckResult {
    let is_set = |model: &Value| {
        model
            .as_str()
            .or(model["name"].as_str())
            .is_some_and(|name| !name.is_empty())
    };
    let in_settings = input
        .settings
        .keys()
        .copied()
        .find(|path| is_set(&input.settings_json(path)["model"]));
    let mentions_model = |line: &Line| {
        [
            "claude-sonnet",
            "claude-opus",
            "claude-haiku",
            "claude-fable",
            "gpt-5",
            "gpt-6",
        ]
        .iter()
        .any(|id| line.raw.contains(id))
    };
    let found = in_settings.or_else(|| {
        input
            .guides
            .iter()
            .find(|guide| guide.lines.iter().any(mentions_model))
            .map(|guide| &*guide.path)
    });
    CheckResult::pass_if_found(
        points::MODEL,
        found.map(|path| format!("{path} sets a model.")),
        "No settings file or guide specifies a model.",
    )
    .requires_content(input)
}
