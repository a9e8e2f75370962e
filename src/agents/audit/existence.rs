//! Checks that each tool has configuration, and can load it.

use std::collections::HashSet;

use super::check::{Applies, Category::Existence, Check, CheckDefinition, CheckResult};
use super::definitions::{check_front_matter, is_supporting_document};
use super::document::{Document, LineKind};
use super::input::{AuditInput, File};
use super::points;
use crate::agents::Target::{self, Claude, Codex, Cursor, Gemini, GithubCopilot, Opencode};
use crate::agents::files::blocks;
use crate::agents::front;
use crate::agents::target::{AGENTS_MD, CODEX_MAX_GUIDE_BYTES, MAIN_FILES, MCP_FILES, is_within};
use crate::scoring::change::extension;
use crate::text::pluralize;

const CREATE_FILE_FIX: (&str, &str) = (
    "create_file",
    "Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.",
);

const fn main_file_check(
    id: &'static str,
    name: &'static str,
    targets: &'static [Target],
    evaluate: fn(&AuditInput<'_>) -> CheckResult,
) -> CheckDefinition {
    CheckDefinition {
        id,
        name,
        category: Existence,
        applies: Applies::To(targets),
        evaluate,
        fix: CREATE_FILE_FIX,
    }
}

pub const CHECKS: &[CheckDefinition] = &[
    main_file_check(
        "claude_md_exists",
        "Claude Code has a guide",
        &[Claude],
        |input| check_guide(input, Claude),
    ),
    main_file_check(
        "cursor_rules_exist",
        "Cursor has a guide",
        &[Cursor],
        |input| check_guide(input, Cursor),
    ),
    main_file_check(
        "codex_agents_md_exists",
        "Codex and OpenCode have a guide",
        &[Codex, Opencode],
        |input| check_guide(input, Codex),
    ),
    main_file_check(
        "copilot_instructions_exists",
        "Copilot has a guide",
        &[GithubCopilot],
        |input| check_guide(input, GithubCopilot),
    ),
    main_file_check(
        "gemini_md_exists",
        "Gemini CLI has a guide",
        &[Gemini],
        |input| check_guide(input, Gemini),
    ),
    CheckDefinition {
        id: "claude_rules_exist",
        name: "Claude Code's rules have content",
        category: Existence,
        applies: Applies::To(&[Claude]),
        evaluate: |input| {
            check_content(
                points::RULES,
                input
                    .rules
                    .iter()
                    .filter(|rule| is_within(&rule.path, ".claude")),
                "rule",
            )
        },
        fix: (
            "fill_rules",
            "Add content to each empty rule, or delete it.",
        ),
    },
    CheckDefinition {
        id: "cursor_mdc_rules",
        name: "Cursor's rules are .mdc files",
        category: Existence,
        applies: Applies::To(&[Cursor]),
        evaluate: check_cursor_rules,
        fix: (
            "create_mdc_rules",
            "Keep each rule in .cursor/rules as an .mdc file with content; Cursor ignores .md there.",
        ),
    },
    CheckDefinition {
        id: "skills_exist",
        name: "Skills have content",
        category: Existence,
        applies: Applies::Always,
        evaluate: |input| check_content(points::SKILLS, input.skills(), "skill"),
        fix: (
            "create_skills",
            "Add instructions to each empty skill, or delete it.",
        ),
    },
    CheckDefinition {
        id: "mcp_servers",
        name: "MCP servers can be loaded",
        category: Existence,
        applies: Applies::Always,
        evaluate: check_mcp_servers,
        fix: (
            "configure_mcp",
            "Give each server a command or a URL, in a valid file that its tool reads.",
        ),
    },
    CheckDefinition {
        id: "cross_platform_parity",
        name: "Every tool has a guide",
        category: Existence,
        applies: Applies::Always,
        evaluate: check_parity,
        fix: (
            "add_platform",
            "Run `tonnage agents sync`, so that these tools get the guide too.",
        ),
    },
    CheckDefinition {
        id: "front_matter_loads",
        name: "Front matter is valid",
        category: Existence,
        applies: Applies::Always,
        evaluate: check_front_matter,
        fix: (
            "fix_front_matter",
            "Start each file with valid YAML between two lines of three dashes, quoting text that has a colon.",
        ),
    },
    CheckDefinition {
        id: "size_limits",
        name: "Files are within the tools' limits",
        category: Existence,
        applies: Applies::Always,
        evaluate: check_size_limits,
        fix: (
            "reduce_size",
            "Move detail into linked documents, which are read only when needed.",
        ),
    },
];

/// Each group checks the same thing for different tools.
const PER_TOOL_CHECKS: [&[&str]; 2] = [
    &[
        "claude_md_exists",
        "cursor_rules_exist",
        "codex_agents_md_exists",
        "copilot_instructions_exists",
        "gemini_md_exists",
    ],
    &["claude_rules_exist", "cursor_mdc_rules"],
];

/// Leaves all but the first passed check of each group out of the score. A tool without a guide
/// still costs points, but generating a copy for one more tool earns none.
pub fn count_copies_once(checks: &mut [Check]) {
    for group in PER_TOOL_CHECKS {
        let passed = checks
            .iter_mut()
            .filter(|check| group.contains(&&*check.id) && check.passed && check.max_points > 0);
        for check in passed.skip(1) {
            check.earned_points = 0;
            check.max_points = 0;
            check.detail += " The points are counted once for all tools.";
        }
    }
}

/// Returns the path of the main file, or Cursor rule, through which this tool loads a guide.
fn find_guide_file<'a>(input: &'a AuditInput<'_>, target: Target) -> Option<&'a str> {
    let contains_guide = |main_file: &&str| {
        input
            .reachable_files
            .get(main_file)
            .is_some_and(|reachable| {
                input
                    .guides
                    .iter()
                    .any(|guide| reachable.contains(&guide.path))
            })
    };
    let rule = || {
        input.rules.iter().find(|rule| {
            target == Cursor && extension(&rule.path) == "mdc" && has_instructions(rule)
        })
    };
    // Gemini CLI can be told to read other files instead of its own.
    let settings = input.settings_json(".gemini/settings.json");
    let configured = settings["context"]
        .get("fileName")
        .or(settings.get("contextFileName"));
    let configured_names = front::list(configured.filter(|_| target == Gemini));
    let configured = MAIN_FILES
        .into_iter()
        .filter(|main_file| configured_names.iter().any(|name| name == main_file));
    target
        .main_files()
        .iter()
        .copied()
        .chain(configured)
        .find(contains_guide)
        .or_else(|| rule().map(|rule| &*rule.path))
}

/// True if `AGENTS.md` has a guide, and some versions of this tool would read it.
fn falls_back_to_agents_md(input: &AuditInput<'_>, target: Target) -> bool {
    let has_main_file = target
        .main_files()
        .iter()
        .any(|main_file| input.reachable_files.contains_key(main_file));
    find_guide_file(input, Codex).is_some()
        && (target == GithubCopilot || (target == Claude && !has_main_file))
}

fn check_guide(input: &AuditInput<'_>, target: Target) -> CheckResult {
    let main_file = target.main_files()[0];
    let (earned, detail) = match (find_guide_file(input, target), input.has_content()) {
        (Some(path), true) => (points::MAIN_FILE, format!("It reads {path}.")),
        (Some(path), false) => (
            points::MAIN_FILE_WITHOUT_CONTENT,
            format!("{path} has too little content about this repository."),
        ),
        (None, true) if falls_back_to_agents_md(input, target) => (
            points::MAIN_FILE_BY_FALLBACK,
            format!("Only some versions read {AGENTS_MD} instead of the tool's own file."),
        ),
        (None, _) => (0, "Its main file is missing or empty.".to_owned()),
    };
    let missing = find_guide_file(input, target)
        .is_none()
        .then(|| main_file.to_owned());
    CheckResult::new(earned, points::MAIN_FILE, detail)
        .with_items(missing.into_iter().collect::<Vec<_>>())
}

/// True if a rule or a skill has more than headings and placeholder words.
fn has_instructions(file: &File<'_>) -> bool {
    let document = Document::parse(&file.path, file.text);
    let body = document
        .lines
        .iter()
        .filter(|line| line.kind != LineKind::Heading);
    let mut words = HashSet::new();
    for line in body {
        let is_reference = |token: &str| token.starts_with('@') || token.contains('/');
        if !line.links.is_empty() || line.prose.split_whitespace().any(is_reference) {
            return true;
        }
        words.extend(line.words().chain(line.spans.iter().cloned()));
        if words.len() >= points::MIN_WORDS_IN_A_RULE {
            return true;
        }
    }
    false
}

/// Checks that the files have content. The check does not apply if there are none.
fn check_content<'a>(
    max: u32,
    files: impl Iterator<Item = &'a File<'a>>,
    noun: &str,
) -> CheckResult {
    let files: Vec<_> = files.collect();
    if files.is_empty() {
        return CheckResult::not_applicable("None found. They are optional.");
    }
    let empty = files
        .iter()
        .filter(|file| !has_instructions(file))
        .map(|file| file.path.clone());
    CheckResult::proportional(max, files.len(), empty.collect(), noun, "Empty")
}

fn check_cursor_rules(input: &AuditInput<'_>) -> CheckResult {
    let rules: Vec<_> = input
        .rules
        .iter()
        .filter(|rule| {
            is_within(&rule.path, ".cursor") && !is_supporting_document(rule, &input.rules)
        })
        .collect();
    match &rules[..] {
        [] if input.view.has(".cursorrules") => {
            CheckResult::new(0, points::RULES, "There is only the legacy .cursorrules.")
        }
        [] => CheckResult::not_applicable("None found. They are optional."),
        _ => {
            let ignored = rules
                .iter()
                .filter(|rule| extension(&rule.path) != "mdc" || !has_instructions(rule));
            CheckResult::proportional(
                points::RULES,
                rules.len(),
                ignored.map(|rule| rule.path.clone()).collect(),
                "rule",
                "Empty or non-.mdc",
            )
        }
    }
}

fn check_mcp_servers(input: &AuditInput<'_>) -> CheckResult {
    let mut server_count = 0;
    let mut problems = Vec::new();
    for (path, key) in MCP_FILES {
        if let Some(Err(reason)) = input.settings.get(path) {
            problems.push(format!("{path} {reason}"));
        }
        for (name, server) in input.settings_json(path)[key]
            .as_object()
            .into_iter()
            .flatten()
        {
            server_count += 1;
            let is_reachable = ["command", "url", "httpUrl", "enabled"]
                .iter()
                .any(|key| server.get(key).is_some_and(|value| value != ""));
            problems
                .extend((!is_reachable).then(|| format!("{name} in {path} has no command or URL")));
        }
    }
    if input.settings_json(".claude/settings.json")["mcpServers"]
        .as_object()
        .is_some_and(|servers| !servers.is_empty())
    {
        problems.push(
            "Claude Code ignores mcpServers in .claude/settings.json, and reads .mcp.json"
                .to_owned(),
        );
    }
    if server_count + problems.len() == 0 {
        return CheckResult::not_applicable("None found. They are optional.");
    }
    CheckResult::pass_if_empty(
        points::MCP_SERVERS,
        problems,
        &format!("Found {}.", pluralize(server_count, "server definition")),
        "Some servers will not load",
    )
}

/// Checks that every tool in use has a guide. It can only cost points, so that generating copies
/// for more tools earns none.
fn check_parity(input: &AuditInput<'_>) -> CheckResult {
    if input.targets.len() < 2 {
        return CheckResult::not_applicable("There is only one tool.");
    }
    let without_guide: Vec<_> = input
        .targets
        .iter()
        .filter(|&&target| {
            find_guide_file(input, target).is_none() && !falls_back_to_agents_md(input, target)
        })
        .map(|target| target.name())
        .collect();
    if without_guide.is_empty() {
        return CheckResult::not_applicable("Each tool in use has a guide.");
    }
    CheckResult::new(0, points::PARITY, "Some tools in use have no guide")
        .with_items(without_guide)
        .requires_content(input)
}

fn check_size_limits(input: &AuditInput<'_>) -> CheckResult {
    let agents_md = input.view.resolve(AGENTS_MD);
    let read_by_codex = input
        .main_guides()
        .filter(|guide| Some(&guide.path) == agents_md.as_ref());
    let guides = read_by_codex.filter_map(|guide| {
        let bytes = blocks::strip(input.view.text(&guide.path)?).len();
        (bytes > CODEX_MAX_GUIDE_BYTES).then(|| {
            format!(
                "{} has {} KiB, and Codex stops reading at 32",
                guide.path,
                bytes.div_ceil(1 << 10)
            )
        })
    });
    let skills = input.skills().filter_map(|skill| {
        let lines = skill.text.lines().count();
        (lines > points::MAX_SKILL_LINES).then(|| {
            format!(
                "{} has {lines} lines, and the recommended limit is {}",
                skill.path,
                points::MAX_SKILL_LINES
            )
        })
    });
    CheckResult::pass_if_empty(
        points::SIZE_LIMITS,
        guides.chain(skills).collect(),
        "No guide or skill is too long.",
        "Some files are too long",
    )
    .requires_content(input)
}
