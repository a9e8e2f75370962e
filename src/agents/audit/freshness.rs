//! Checks that the configuration is maintained and safe.

use serde_json::Value;

use super::check::{Applies, Category::Freshness, CheckDefinition, CheckResult};
use super::input::AuditInput;
use super::points::{self, Thresholds};
use super::view::{Age, MAX_FILE_BYTES};
use crate::agents::Target;
use crate::redact;
use crate::text::{Words, pluralize};

pub const NO_SECRETS_ID: &str = "no_secrets";

const PLACEHOLDERS: Words = Words("your example placeholder changeme xxxx ... *** dummy redacted");
/// The words from which documentation builds its sample passwords and tokens.
const SAMPLE_WORDS: Words = Words(
    "password passwd pass secret secure strong test sample demo fake mock user admin my new old valid invalid wrong token key \
     abcdef abc xyz",
);
const MAX_VENDOR_PREFIX_BYTES: usize = 4;
/// Allowing one of these commands with any arguments allows arbitrary code.
const INTERPRETERS: Words = Words("bash sh zsh python python3 node npx sudo eval env xargs");

const fn recency_check(id: &'static str, applies: Applies) -> CheckDefinition {
    CheckDefinition {
        id,
        name: "The main guide is recent",
        category: Freshness,
        applies,
        evaluate: |input| match input.view.ages.guides {
            Age::NoHistory => score_age(
                input,
                points::GUIDE_COMMITS,
                input.view.ages.rules,
                "any rule",
            ),
            age => score_age(input, points::GUIDE_COMMITS, age, "the main guide"),
        },
        fix: (
            "refresh_config",
            "Review the main guide against the current code, and update it.",
        ),
    }
}

pub const CHECKS: &[CheckDefinition] = &[
    recency_check("claude_md_freshness", Applies::To(&[Target::Claude])),
    recency_check("guide_freshness", Applies::NotTo(Target::Claude)),
    CheckDefinition {
        id: NO_SECRETS_ID,
        name: "No credentials",
        category: Freshness,
        applies: Applies::Always,
        evaluate: check_secrets,
        fix: (
            "remove_secrets",
            "Revoke each credential, and replace it with a variable such as ${NAME}. Shorten any file that is too large to search.",
        ),
    },
    CheckDefinition {
        id: "permissions_configured",
        name: "Permissions are narrow",
        category: Freshness,
        applies: Applies::Always,
        evaluate: check_permissions,
        fix: (
            "add_permissions",
            "In the tool's settings, allow only the commands that the guide lists, and deny reading secrets.",
        ),
    },
];

/// Awards points for an age. `subject` names the guidance in the detail, such as "any rule".
pub fn score_age(
    input: &AuditInput<'_>,
    thresholds: Thresholds,
    age: Age,
    subject: &str,
) -> CheckResult {
    match age {
        Age::Commits(commits) => {
            let detail = format!(
                "{} by people on the main line since {subject} changed; up to {} earn full points.",
                pluralize(commits, "commit"),
                thresholds.full_points_threshold()
            );
            CheckResult::from_thresholds(thresholds, commits as usize, detail)
                .requires_content(input)
        }
        Age::Shallow => CheckResult::not_applicable(
            "History is missing from this shallow clone; run `git fetch --unshallow` to get it.",
        ),
        Age::NoHistory => CheckResult::not_applicable("There is no commit history."),
    }
}

/// True if the line contains a credential. A placeholder is recognized by its value alone, so a
/// word such as "example" elsewhere on the line does not hide a credential.
pub fn contains_secret(line: &str) -> bool {
    redact::spans(line)
        .into_iter()
        .filter_map(|span| line.get(span))
        .any(|value| {
            let lower = value.to_lowercase();
            let looks_random = value.contains(|c: char| c.is_ascii_digit()) || value.len() >= 32;
            let is_phrase = value
                .split(['-', '_'])
                .all(|word| word.len() < 16 && word.bytes().all(|byte| byte.is_ascii_lowercase()));
            looks_random
                && !is_phrase
                && !is_sample(&lower)
                && value.len() >= 10
                && !PLACEHOLDERS
                    .iter()
                    .any(|word| lower.contains(word) && !value.starts_with("AKIA"))
        })
}

/// True for a value such as `testpass123` or `vca_abc123`, which has only common words and
/// consecutive digits after an optional vendor prefix.
fn is_sample(value: &str) -> bool {
    let unprefixed = match value.split_once(['_', '-']) {
        Some((prefix, rest)) if prefix.len() <= MAX_VENDOR_PREFIX_BYTES => rest,
        _ => value,
    };
    let rest = SAMPLE_WORDS
        .iter()
        .fold(unprefixed.to_owned(), |rest, word| rest.replace(word, " "));
    rest.split(|c: char| !c.is_alphanumeric())
        .all(|digits| "01234567890".contains(digits))
}

fn check_secrets(input: &AuditInput<'_>) -> CheckResult {
    let files = input.files();
    if files.is_empty() {
        return CheckResult::not_applicable("There is no configuration to read.");
    }
    let mut problems = Vec::new();
    for (path, text) in &files {
        let lines = text
            .lines()
            .zip(1..)
            .filter(|(line, _)| contains_secret(line));
        let mut locations: Vec<_> = lines
            .map(|(_, number)| format!("{path}:{number}"))
            .collect();
        // In a list of arguments, a flag and its value may be on separate lines.
        if locations.is_empty()
            && input.settings.contains_key(path)
            && contains_secret(&input.settings_json(path).to_string())
        {
            locations.push(path.to_string());
        }
        problems.extend(locations);
        if input.view.is_incomplete(path) {
            problems.push(format!(
                "{path} is over {} MiB, so it was not fully searched",
                MAX_FILE_BYTES >> 20
            ));
        }
    }
    let skipped_note = match input.skipped_files() {
        0 => String::new(),
        count => format!(" {count} more were skipped because of the file limit."),
    };
    CheckResult::pass_if_empty(
        points::NO_SECRETS,
        problems,
        &format!("None in {}.{skipped_note}", pluralize(files.len(), "file")),
        "Possible credentials",
    )
}

/// True if a permission rule, such as `Bash(*)` or `Bash(python:*)`, allows arbitrary code.
fn allows_anything(rule: &str) -> bool {
    let (tool, argument) = rule
        .trim_end_matches(')')
        .split_once('(')
        .unwrap_or((rule, "*"));
    let command = argument.trim_end_matches(['*', ':', ' ']);
    ["Bash", "Shell", "run_shell_command", "*"].contains(&tool)
        && (command.is_empty() || (argument.ends_with('*') && INTERPRETERS.has(command)))
}

/// Returns whether a tool's settings set permissions at all, and the rules that allow anything.
fn review_permissions(path: &str, settings: &Value) -> (bool, Vec<String>) {
    let strings = |list: &Value| -> Vec<String> {
        let items = list.as_array().into_iter().flatten();
        items.filter_map(Value::as_str).map(str::to_owned).collect()
    };
    let has_entries = |value: &Value| value.as_object().is_some_and(|entries| !entries.is_empty());
    let review_lists = |section: &Value, allow: &str, deny: &str| {
        let mut allowed = strings(&section[allow]);
        let is_set = !allowed.is_empty() || !strings(&section[deny]).is_empty();
        allowed.retain(|rule| allows_anything(rule));
        if section["defaultMode"] == "bypassPermissions" {
            allowed.push("bypassPermissions".to_owned());
        }
        (is_set, allowed)
    };
    match path {
        ".claude/settings.json" | ".cursor/cli.json" => {
            review_lists(&settings["permissions"], "allow", "deny")
        }
        ".gemini/settings.json" => review_lists(&settings["tools"], "allowed", "exclude"),
        ".codex/config.toml" => match settings["sandbox_mode"].as_str() {
            Some(mode @ "danger-full-access") => (true, vec![mode.to_owned()]),
            mode => (mode.is_some(), Vec::new()),
        },
        "opencode.json" | "opencode.jsonc" => match &settings["permission"] {
            permission if permission == "allow" || permission["bash"] == "allow" => {
                (true, vec!["\"allow\" for every command".to_owned()])
            }
            permission => (has_entries(permission), Vec::new()),
        },
        ".vscode/settings.json" => (
            has_entries(&settings["chat.tools.terminal.autoApprove"]),
            Vec::new(),
        ),
        _ => (false, Vec::new()),
    }
}

fn check_permissions(input: &AuditInput<'_>) -> CheckResult {
    let mut found = None;
    let mut too_broad = Vec::new();
    for path in input.settings.keys() {
        let (is_set, rules) = review_permissions(path, input.settings_json(path));
        if is_set {
            found.get_or_insert(format!("{path} sets permissions."));
        }
        too_broad.extend(rules.into_iter().map(|rule| format!("{rule} in {path}")));
    }
    if too_broad.is_empty() {
        CheckResult::pass_if_found(
            points::PERMISSIONS,
            found,
            "No tool's settings restrict what an agent may run.",
        )
    } else {
        CheckResult::new(0, points::PERMISSIONS, "An agent may run anything").with_items(too_broad)
    }
}
