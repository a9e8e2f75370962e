//! Whether the configuration is looked after, and safe.

use serde_json::Value;

use super::check::{Applies, Category::Freshness, Definition, Outcome};
use super::points::{self, Ladder};
use super::setup::Setup;
use super::view::Age;
use crate::agents::Target;
use crate::scoring::credentials;
use crate::scoring::text::{Words, count};

const PLACEHOLDERS: Words = Words("your example placeholder changeme xxxx ... *** dummy redacted");
/// A rule that allows any use of one of these allows anything.
const INTERPRETERS: Words = Words("bash sh zsh python python3 node npx sudo eval env xargs");

const fn recency(id: &'static str, applies: Applies) -> Definition {
    Definition {
        id,
        name: "The main guide is recent",
        category: Freshness,
        applies,
        judge: |setup| match setup.view.ages.guides {
            Age::NoHistory => by_age(
                setup,
                points::GUIDE_COMMITS,
                setup.view.ages.rules,
                "any rule",
            ),
            age => by_age(setup, points::GUIDE_COMMITS, age, "the main guide"),
        },
        remedy: (
            "refresh_config",
            "Read the main guide against today's code, and commit what has changed.",
        ),
    }
}

pub const CHECKS: &[Definition] = &[
    recency("claude_md_freshness", Applies::To(&[Target::Claude])),
    recency("guide_freshness", Applies::NotTo(Target::Claude)),
    Definition {
        id: "no_secrets",
        name: "No credentials",
        category: Freshness,
        applies: Applies::Always,
        judge: secrets,
        remedy: (
            "remove_secrets",
            "Revoke each credential, and refer to a variable such as ${NAME} in its place.",
        ),
    },
    Definition {
        id: "permissions_configured",
        name: "Permissions are narrow",
        category: Freshness,
        applies: Applies::Always,
        judge: permissions,
        remedy: (
            "add_permissions",
            "In the tool's settings, allow only the commands that the guide gives, and deny reading secrets.",
        ),
    },
];

pub fn by_age(setup: &Setup<'_>, ladder: Ladder, age: Age, what: &str) -> Outcome {
    match age {
        Age::Commits(commits) => {
            let detail = format!(
                "{} since {what} changed; up to {} earn every point.",
                count(commits, "commit"),
                ladder.goal()
            );
            Outcome::on(ladder, commits as usize, detail).given_substance(setup)
        }
        Age::Shallow => Outcome::unjudged(
            "History is missing from this shallow clone; `git fetch --unshallow` brings it.",
        ),
        Age::NoHistory => Outcome::unjudged("There is no history to go by."),
    }
}

/// Only the value can show that it is a placeholder, not other words on its line.
pub fn holds_secret(line: &str) -> bool {
    credentials::spans(line)
        .into_iter()
        .filter_map(|span| line.get(span))
        .any(|value| {
            let lower = value.to_lowercase();
            let is_varied = value.contains(|c: char| c.is_ascii_digit()) || value.len() >= 32;
            let is_phrase = value
                .split(['-', '_'])
                .all(|word| word.len() < 16 && word.bytes().all(|byte| byte.is_ascii_lowercase()));
            is_varied
                && !is_phrase
                && value.len() >= 10
                && !PLACEHOLDERS
                    .iter()
                    .any(|word| lower.contains(word) && !value.starts_with("AKIA"))
        })
}

fn secrets(setup: &Setup<'_>) -> Outcome {
    let files = setup.files();
    if files.is_empty() {
        return Outcome::unjudged("There is no configuration to read.");
    }
    let places = files.iter().flat_map(|(path, text)| {
        text.lines()
            .zip(1..)
            .filter(|(line, _)| holds_secret(line))
            .map(move |(_, number)| format!("{path}:{number}"))
    });
    let mut places = Vec::from_iter(places);
    // A flag and its value may stand on two lines of a list.
    let in_arguments = setup.settings.keys().filter(|path| {
        files.contains_key(**path) && holds_secret(&setup.setting(path).to_string())
    });
    let unplaced = Vec::from_iter(
        in_arguments.filter(|path| !places.iter().any(|place| place.starts_with(**path))),
    );
    places.extend(unplaced.into_iter().map(|path| path.to_string()));
    let unread = match setup.unread() {
        0 => String::new(),
        more => format!(" Another {more} were too many to read."),
    };
    Outcome::unless(
        points::NO_SECRETS,
        places,
        &format!("None in {}.{unread}", count(files.len(), "file")),
        "These lines look like credentials",
    )
}

fn allows_anything(rule: &str) -> bool {
    let (tool, argument) = rule
        .trim_end_matches(')')
        .split_once('(')
        .unwrap_or((rule, "*"));
    let command = argument.trim_end_matches(['*', ':', ' ']);
    ["Bash", "Shell", "run_shell_command", "*"].contains(&tool)
        && (command.is_empty() || (argument.ends_with('*') && INTERPRETERS.has(command)))
}

fn permissions(setup: &Setup<'_>) -> Outcome {
    let rules = |list: &Value| {
        Vec::from_iter(
            list.as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str)
                .map(str::to_owned),
        )
    };
    let (mut narrow, mut broad) = (None, Vec::new());
    let mut note = |path: &str, is_set: bool, faults: Vec<String>| {
        narrow = narrow
            .take()
            .or(is_set.then(|| format!("{path} sets them.")));
        broad.extend(faults.into_iter().map(|fault| format!("{fault} in {path}")));
    };
    for (path, section, allowed, denied) in [
        (".claude/settings.json", "permissions", "allow", "deny"),
        (".cursor/cli.json", "permissions", "allow", "deny"),
        (".gemini/settings.json", "tools", "allowed", "exclude"),
    ] {
        let section = &setup.setting(path)[section];
        let (mut allowed, denied) = (rules(&section[allowed]), rules(&section[denied]));
        let is_set = !allowed.is_empty() || !denied.is_empty();
        allowed.retain(|rule| allows_anything(rule));
        allowed.extend(
            (section["defaultMode"] == "bypassPermissions").then(|| "bypassPermissions".to_owned()),
        );
        note(path, is_set, allowed);
    }
    let sandbox = &setup.setting(".codex/config.toml")["sandbox_mode"];
    note(
        ".codex/config.toml",
        sandbox.is_string(),
        Vec::from_iter((sandbox == "danger-full-access").then(|| "danger-full-access".to_owned())),
    );
    for path in ["opencode.json", "opencode.jsonc"] {
        let permission = &setup.setting(path)["permission"];
        let is_open = [permission, &permission["bash"]].contains(&&Value::from("allow"));
        note(
            path,
            permission.as_object().is_some_and(|set| !set.is_empty()),
            Vec::from_iter(is_open.then(|| "\"allow\" for every command".to_owned())),
        );
    }
    let approved =
        setup.setting(".vscode/settings.json")["chat.tools.terminal.autoApprove"].as_object();
    note(
        ".vscode/settings.json",
        approved.is_some_and(|set| !set.is_empty()),
        Vec::new(),
    );
    match broad.is_empty() {
        true => Outcome::for_finding(
            points::PERMISSIONS,
            narrow,
            "No tool's settings say what an agent may run.",
        ),
        false => Outcome::new(0, points::PERMISSIONS, "An agent may run anything").about(broad),
    }
}
