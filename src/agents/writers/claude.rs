//! Claude Code.

use serde_json::{Value, json};

use super::plan::{ServerFormat, SkillFormat, SyncPlan};
use super::servers::{Translated, Translation, VariableSyntax};
use crate::agents::source::skill::MANUAL_ONLY_KEY;
use crate::agents::source::variables::CLAUDE_VARIABLES;
use crate::agents::source::{RuleScope, Source};

const SERVERS: ServerFormat = ServerFormat {
    path: ".mcp.json",
    table: "mcpServers",
    variables: VariableSyntax {
        builtin: CLAUDE_VARIABLES,
        ..VariableSyntax::SOURCE
    },
    is_name_char: None,
    translate,
};
/// The keys that Claude Code documents, other than `timeout`.
const SERVER_KEYS: [&str; 9] = [
    "type",
    "command",
    "args",
    "env",
    "url",
    "headers",
    "headersHelper",
    "oauth",
    "alwaysLoad",
];
const SKILLS: SkillFormat = SkillFormat {
    tool: "Claude Code",
    directory: Some(".claude/skills"),
    required_keys: &[],
    enforced_restrictions: &[MANUAL_ONLY_KEY, "disallowed-tools", "hooks", "paths"],
};

pub fn write(source: &Source, plan: &mut SyncPlan<'_>) {
    plan.add_import("CLAUDE.md");
    plan.add_notes("CLAUDE.md");
    for rule in &source.rules {
        let path = format!(".claude/rules/{}.md", rule.name);
        let paths = match &rule.scope {
            RuleScope::Always => None,
            RuleScope::Paths(globs) => Some(globs),
            RuleScope::OnRequest => {
                plan.skip_rule(rule, &path, "Claude Code would always apply it");
                continue;
            }
        };
        plan.add_markdown(
            path,
            json!({"description": rule.description, "paths": paths}),
            &rule.body,
        );
    }
    plan.add_skills(&SKILLS);
    plan.add_servers(&SERVERS);
}

/// The source is in Claude Code's format, so undocumented keys are written as well as reported.
fn translate(server: &mut Translation) -> Translated {
    let mut translated = Value::Object(server.remaining().clone());
    if translated["command"].is_null() && translated["type"].is_null() {
        translated["type"] = "http".into();
    }
    for key in SERVER_KEYS {
        server.take(key);
    }
    server.take_timeout_ms();
    Ok(translated)
}
