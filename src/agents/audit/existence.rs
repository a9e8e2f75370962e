//! Whether each tool finds something, and will load what it finds.

use serde_json::Value;

use super::check::{Applies, Category::Existence, Definition, Outcome};
use super::document::Document;
use super::points;
use super::setup::{File, Setup};
use crate::agents::Target::{self, Claude, Codex, Cursor, Gemini, GithubCopilot, Opencode};
use crate::agents::files::blocks;
use crate::agents::target::{AGENTS_MD, MCP_FILES, is_within};
use crate::scoring::change::{extension, file_name};
use crate::scoring::front_matter::{self, Syntax};
use crate::scoring::text::count;

const CREATE: (&str, &str) = (
    "create_file",
    "Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.",
);

const fn main_file(
    id: &'static str,
    name: &'static str,
    targets: &'static [Target],
    judge: fn(&Setup<'_>) -> Outcome,
) -> Definition {
    Definition {
        id,
        name,
        category: Existence,
        applies: Applies::To(targets),
        judge,
        remedy: CREATE,
    }
}

pub const CHECKS: &[Definition] = &[
    main_file(
        "claude_md_exists",
        "Claude Code has a guide",
        &[Claude],
        |setup| has_guide(setup, Claude),
    ),
    main_file(
        "cursor_rules_exist",
        "Cursor has a guide",
        &[Cursor],
        |setup| has_guide(setup, Cursor),
    ),
    main_file(
        "codex_agents_md_exists",
        "Codex and OpenCode have a guide",
        &[Codex, Opencode],
        |setup| has_guide(setup, Codex),
    ),
    main_file(
        "copilot_instructions_exists",
        "Copilot has a guide",
        &[GithubCopilot],
        |setup| has_guide(setup, GithubCopilot),
    ),
    main_file(
        "gemini_md_exists",
        "Gemini CLI has a guide",
        &[Gemini],
        |setup| has_guide(setup, Gemini),
    ),
    Definition {
        id: "claude_rules_exist",
        name: "Claude Code's rules say something",
        category: Existence,
        applies: Applies::To(&[Claude]),
        judge: |setup| {
            notes(
                points::RULES,
                setup
                    .rules
                    .iter()
                    .filter(|rule| is_within(&rule.path, ".claude")),
                "rule",
            )
        },
        remedy: ("fill_rules", "Write each empty rule, or delete it."),
    },
    Definition {
        id: "cursor_mdc_rules",
        name: "Cursor's rules are .mdc files",
        category: Existence,
        applies: Applies::To(&[Cursor]),
        judge: cursor_rules,
        remedy: (
            "create_mdc_rules",
            "Keep each rule in .cursor/rules as an .mdc file with content; Cursor ignores .md there.",
        ),
    },
    Definition {
        id: "skills_exist",
        name: "Skills say something",
        category: Existence,
        applies: Applies::Always,
        judge: |setup| notes(points::SKILLS, setup.skills(), "skill"),
        remedy: (
            "create_skills",
            "Write the steps of each empty skill, or delete it.",
        ),
    },
    Definition {
        id: "mcp_servers",
        name: "MCP servers can be loaded",
        category: Existence,
        applies: Applies::Always,
        judge: mcp_servers,
        remedy: (
            "configure_mcp",
            "Give each server a command or a URL, in a valid file that its tool reads.",
        ),
    },
    Definition {
        id: "cross_platform_parity",
        name: "Every tool is told something",
        category: Existence,
        applies: Applies::Always,
        judge: parity,
        remedy: (
            "add_platform",
            "Run `tonnage agents sync`, so that these tools get the guide too.",
        ),
    },
    Definition {
        id: "front_matter_loads",
        name: "Front matter will load",
        category: Existence,
        applies: Applies::Always,
        judge: front_matter_loads,
        remedy: (
            "fix_front_matter",
            "Start each file with valid YAML between two lines of three dashes, quoting text that has a colon.",
        ),
    },
    Definition {
        id: "size_limits",
        name: "Files are within the tools' limits",
        category: Existence,
        applies: Applies::Always,
        judge: size_limits,
        remedy: (
            "reduce_size",
            "Move detail into linked documents, which are read only when needed.",
        ),
    },
];

/// The tool's own file that leads to a guide.
fn own_guide<'a>(setup: &'a Setup<'_>, target: Target) -> Option<&'a str> {
    let leads = |main: &&str| {
        setup.reach.get(main).is_some_and(|reached| {
            setup
                .guides
                .iter()
                .any(|guide| reached.contains(&guide.path))
        })
    };
    let rule = || {
        setup
            .rules
            .iter()
            .find(|rule| target == Cursor && extension(&rule.path) == "mdc" && says_something(rule))
    };
    target
        .main_files()
        .iter()
        .copied()
        .find(leads)
        .or_else(|| rule().map(|rule| &*rule.path))
}

fn falls_back(setup: &Setup<'_>, target: Target) -> bool {
    let has_own = target
        .main_files()
        .iter()
        .any(|main| setup.reach.contains_key(main));
    own_guide(setup, Codex).is_some() && (target == GithubCopilot || (target == Claude && !has_own))
}

fn has_guide(setup: &Setup<'_>, target: Target) -> Outcome {
    let main = target.main_files()[0];
    let (earned, detail) = match (own_guide(setup, target), setup.has_substance()) {
        (Some(path), true) => (points::MAIN_FILE, format!("It reads {path}.")),
        (Some(path), false) => (
            points::MAIN_FILE_WITHOUT_SUBSTANCE,
            format!("{path} says too little about this repository."),
        ),
        (None, true) if falls_back(setup, target) => (
            points::MAIN_FILE_BY_FALLBACK,
            format!("Only some versions read {AGENTS_MD} in place of its own file."),
        ),
        (None, _) => (0, "Its main file is missing or empty.".to_owned()),
    };
    let missing = own_guide(setup, target).is_none().then(|| main.to_owned());
    Outcome::new(earned, points::MAIN_FILE, detail).about(Vec::from_iter(missing))
}

fn says_something(file: &File<'_>) -> bool {
    let document = Document::parse(&file.path, file.text);
    document.vocabulary()
        + document
            .lines
            .iter()
            .map(|line| line.spans.len())
            .sum::<usize>()
        >= points::LEAST_WORDS_IN_A_NOTE
}

/// Having none costs nothing.
fn notes<'a>(max: u32, files: impl Iterator<Item = &'a File<'a>>, noun: &str) -> Outcome {
    let files = Vec::from_iter(files);
    if files.is_empty() {
        return Outcome::unjudged("There are none, which costs nothing.");
    }
    let empty = files
        .iter()
        .filter(|file| !says_something(file))
        .map(|file| file.path.clone());
    Outcome::share(
        max,
        files.len(),
        empty.collect(),
        noun,
        "say next to nothing",
    )
}

fn cursor_rules(setup: &Setup<'_>) -> Outcome {
    let rules =
        Vec::from_iter(setup.rules.iter().filter(|rule| {
            is_within(&rule.path, ".cursor") && file_name(&rule.path) != "README.md"
        }));
    match &rules[..] {
        [] if setup.view.has(".cursorrules") => {
            Outcome::new(0, points::RULES, "There is only the legacy .cursorrules.")
        }
        [] => Outcome::unjudged("There are none, which costs nothing."),
        _ => {
            let unread = rules
                .iter()
                .filter(|rule| extension(&rule.path) != "mdc" || !says_something(rule));
            Outcome::share(
                points::RULES,
                rules.len(),
                unread.map(|rule| rule.path.clone()).collect(),
                "rule",
                "are empty or not .mdc",
            )
        }
    }
}

fn mcp_servers(setup: &Setup<'_>) -> Outcome {
    let (mut servers, mut faults) = (0, Vec::new());
    for (path, key) in MCP_FILES {
        if let Some(Err(why)) = setup.settings.get(path) {
            faults.push(format!("{path} {why}"));
        }
        for (name, server) in setup.setting(path)[key].as_object().into_iter().flatten() {
            servers += 1;
            let is_reachable = ["command", "url", "httpUrl", "enabled"]
                .iter()
                .any(|key| server.get(key).is_some_and(|value| value != ""));
            faults
                .extend((!is_reachable).then(|| format!("{name} in {path} has no command or URL")));
        }
    }
    if setup.setting(".claude/settings.json")["mcpServers"]
        .as_object()
        .is_some_and(|servers| !servers.is_empty())
    {
        faults.push(
            "Claude Code ignores mcpServers in .claude/settings.json, and reads .mcp.json"
                .to_owned(),
        );
    }
    if servers + faults.len() == 0 {
        return Outcome::unjudged("There are none, which costs nothing.");
    }
    Outcome::unless(
        points::MCP_SERVERS,
        faults,
        &format!("Found {}.", count(servers, "server definition")),
        "Some will not load",
    )
}

fn parity(setup: &Setup<'_>) -> Outcome {
    if setup.targets.len() < 2 {
        return Outcome::unjudged("There is only one tool.");
    }
    let untold = setup
        .targets
        .iter()
        .filter(|&&target| own_guide(setup, target).is_none() && !falls_back(setup, target));
    let untold = untold.map(|target| target.name()).collect();
    Outcome::unless(
        points::PARITY,
        untold,
        "Each tool in use reaches a guide.",
        "Some tools are in use and reach no guide",
    )
    .given_substance(setup)
}

fn front_matter_fault(file: &File<'_>, any_of: &[&str]) -> Option<String> {
    let has = |value: &Value| !value.is_null() && value != "";
    let fault = match front_matter::read(file.text) {
        Err(_) => "has no front matter".to_owned(),
        Ok(_) if !file.text.starts_with("---") => {
            "has blank lines before its front matter".to_owned()
        }
        // Cursor documents its globs unquoted, which is not YAML.
        Ok(front) if front.syntax == Syntax::Loose && extension(&file.path) != "mdc" => {
            "is not valid YAML".to_owned()
        }
        Ok(front)
            if !any_of
                .iter()
                .any(|key| front.fields.get(*key).is_some_and(has)) =>
        {
            format!("has no {}", any_of.join(" or "))
        }
        Ok(_) => return None,
    };
    Some(format!("{} {fault}", file.path))
}

fn front_matter_loads(setup: &Setup<'_>) -> Outcome {
    let keys = |file: &File<'_>| -> Option<&[&str]> {
        match (file_name(&file.path), file.path.split('/').nth(1)) {
            ("README.md", _) => None,
            ("SKILL.md", _) | (_, Some("agents")) => Some(&["description"]),
            (name, _) if name.ends_with(".mdc") => Some(&["description", "globs", "alwaysApply"]),
            (name, _) if name.ends_with(".instructions.md") => Some(&["applyTo", "description"]),
            _ => None,
        }
    };
    let files = setup.skills().chain(&setup.rules).chain(&setup.helpers);
    let files = Vec::from_iter(files.filter_map(|file| Some((file, keys(file)?))));
    if files.is_empty() {
        return Outcome::unjudged("No file needs any.");
    }
    let faults = files
        .iter()
        .filter_map(|(file, keys)| front_matter_fault(file, keys));
    Outcome::share(
        points::FRONT_MATTER,
        files.len(),
        faults.collect(),
        "file",
        "may not load",
    )
    .given_substance(setup)
}

fn size_limits(setup: &Setup<'_>) -> Outcome {
    let guides = setup.main_guides().filter_map(|guide| {
        let bytes = blocks::without(setup.view.text(&guide.path)?).len();
        (bytes > points::MAX_GUIDE_BYTES).then(|| {
            format!(
                "{} has {} KiB, and Codex stops reading at 32",
                guide.path,
                bytes.div_ceil(1 << 10)
            )
        })
    });
    let skills = setup.skills().filter_map(|skill| {
        let lines = skill.text.lines().count();
        (lines > points::MAX_SKILL_LINES).then(|| {
            format!(
                "{} has {lines} lines, and {} are advised",
                skill.path,
                points::MAX_SKILL_LINES
            )
        })
    });
    Outcome::unless(
        points::SIZE_LIMITS,
        guides.chain(skills).collect(),
        "No guide or skill is too long.",
        "Some files are too long",
    )
    .given_substance(setup)
}
