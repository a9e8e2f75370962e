//! Good habits beyond the guide itself.

use serde_json::Value;

use super::check::{Applies, Category::Bonus, Definition, Outcome};
use super::document::{Line, Role};
use super::points;
use super::setup::{File, Setup};
use super::view::folder_of;
use crate::agents::target::{AGENTS_MD, SKILL_FOLDERS};
use crate::agents::{Target, front};
use crate::scoring::change::file_name;
use crate::scoring::text::Words;

const LESSON_HEADINGS: Words =
    Words("lessons learned learnings gotchas pitfalls mistakes troubleshooting footguns traps");
const IDLE_COMMANDS: Words = Words("true : echo exit");

pub const CHECKS: &[Definition] = &[
    Bonus.check(
        "hooks_configured",
        "Checks run by themselves",
        hooks,
        (
            "install_hooks",
            "Run the formatter or the tests from an agent's hook, or from a committed pre-commit hook.",
        ),
    ),
    Definition {
        applies: Applies::NotTo(Target::Codex),
        ..Bonus.check(
            "agents_md_exists",
            "Other tools find AGENTS.md",
            agents_md,
            (
                "create_file",
                "Run `tonnage agents init`, which moves the guide to AGENTS.md.",
            ),
        )
    },
    Bonus.check(
        "open_skills_format",
        "Skills follow the open standard",
        open_skills,
        (
            "migrate_skills",
            "Keep each skill in NAME/SKILL.md, with that name and a description in its front matter.",
        ),
    ),
    Bonus.check(
        "learned_content",
        "Lessons are written down",
        lessons,
        (
            "add_learnings",
            "Keep what agents got wrong, and the right way, in LEARNINGS.md or under a heading such as \"Pitfalls\".",
        ),
    ),
    Bonus.check(
        "model_pinned",
        "A model is chosen",
        model,
        (
            "pin_model",
            "Set `model` in the tool's settings, so that everyone gets the same behaviour.",
        ),
    ),
];

fn runs_something(hooks: &Value) -> bool {
    match hooks {
        Value::Array(items) => items.iter().any(runs_something),
        Value::Object(fields) => fields.iter().any(|(key, value)| {
            match value
                .as_str()
                .and_then(|text| text.split_whitespace().next())
            {
                Some(program) => {
                    ["command", "bash", "prompt"].contains(&key.as_str())
                        && !IDLE_COMMANDS.has(program)
                }
                None => runs_something(value),
            }
        }),
        _ => false,
    }
}

fn hooks(setup: &Setup<'_>) -> Outcome {
    let in_settings = setup
        .settings
        .keys()
        .copied()
        .find(|path| runs_something(&setup.setting(path)["hooks"]));
    let is_busy = |hook: &&File<'_>| {
        hook.text
            .lines()
            .any(|line| line.contains(' ') && !line.starts_with('#'))
    };
    let found = in_settings.or_else(|| {
        setup
            .commit_hooks
            .iter()
            .find(is_busy)
            .map(|hook| &*hook.path)
    });
    Outcome::for_finding(
        points::HOOKS,
        found.map(|path| format!("{path} has a hook.")),
        "No hook runs a command.",
    )
    .given_substance(setup)
}

fn agents_md(setup: &Setup<'_>) -> Outcome {
    let found = setup
        .reach
        .contains_key(AGENTS_MD)
        .then(|| "It exists.".to_owned());
    Outcome::for_finding(
        points::AGENTS_MD,
        found,
        "There is no AGENTS.md, which most tools read.",
    )
    .given_substance(setup)
}

fn standard_fault(skill: &File<'_>) -> Option<String> {
    let fields = front::split(skill.text).0;
    let [name, description] = ["name", "description"]
        .map(|key| fields.get(key).and_then(Value::as_str).unwrap_or_default());
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_lowercase() || c.is_numeric());
    let fault = if name != file_name(folder_of(&skill.path)) {
        "does not have its folder's name"
    } else if name.chars().count() > points::MAX_SKILL_NAME_CHARS || !name.split('-').all(is_word) {
        "needs a name of up to 64 lower-case letters, digits and hyphens"
    } else if !(1..=points::MAX_DESCRIPTION_CHARS).contains(&description.chars().count()) {
        "needs a description of up to 1,024 characters"
    } else {
        return None;
    };
    Some(format!("{} {fault}", skill.path))
}

fn open_skills(setup: &Setup<'_>) -> Outcome {
    let is_loose = |file: &&File<'_>| {
        SKILL_FOLDERS.contains(&folder_of(&file.path))
            && !["README.md", AGENTS_MD, "CLAUDE.md"].contains(&file_name(&file.path))
    };
    let loose = Vec::from_iter(
        setup
            .skill_files
            .iter()
            .filter(is_loose)
            .map(|file| format!("{} is in no folder of its own", file.path)),
    );
    match setup.skills().count() + loose.len() {
        0 => Outcome::unjudged("There are none, which costs nothing."),
        all => {
            let faults = setup
                .skills()
                .filter_map(standard_fault)
                .chain(loose)
                .collect();
            Outcome::share(points::OPEN_SKILLS, all, faults, "skill", "depart from it")
                .given_substance(setup)
        }
    }
}

fn lessons(setup: &Setup<'_>) -> Outcome {
    let is_lesson = |line: &Line| {
        line.role != Role::Heading
            && line.words().count() + line.spans.len() >= points::LEAST_WORDS_IN_A_NOTE
    };
    let is_heading = |line: &Line| {
        line.role == Role::Heading && line.words().any(|word| LESSON_HEADINGS.has(&word))
    };
    let has_section = |lines: &[Line]| {
        lines
            .windows(3)
            .any(|three| is_heading(&three[0]) && three[1..].iter().any(is_lesson))
            || lines
                .last_chunk()
                .is_some_and(|[heading, lesson]| is_heading(heading) && is_lesson(lesson))
    };
    let in_file = setup
        .learnings
        .iter()
        .find(|file| file.lines.iter().any(is_lesson));
    let found = in_file.or_else(|| setup.guides.iter().find(|guide| has_section(&guide.lines)));
    let found = found.map(|file| format!("{} has them.", file.path));
    Outcome::for_finding(
        points::LESSONS,
        found,
        "There is no LEARNINGS.md and no section of lessons.",
    )
    .given_substance(setup)
}

fn model(setup: &Setup<'_>) -> Outcome {
    let is_chosen = |model: &Value| {
        model
            .as_str()
            .or(model["name"].as_str())
            .is_some_and(|name| !name.is_empty())
    };
    let in_settings = setup
        .settings
        .keys()
        .copied()
        .find(|path| is_chosen(&setup.setting(path)["model"]));
    let names_one = |line: &Line| {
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
        setup
            .guides
            .iter()
            .find(|guide| guide.lines.iter().any(names_one))
            .map(|guide| &*guide.path)
    });
    Outcome::for_finding(
        points::MODEL,
        found.map(|path| format!("{path} names one.")),
        "No settings or guide name one.",
    )
    .given_substance(setup)
}
