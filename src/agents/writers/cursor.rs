//! Cursor.

use serde_json::{Map, Value, json};

use super::notes;
use super::plan::{ServerFormat, SkillFormat, SyncPlan};
use super::servers::{Translated, Translation, Transport, VariableSyntax};
use crate::agents::files::{ManagedRegion, blocks};
use crate::agents::front;
use crate::agents::source::skill::MANUAL_ONLY_KEY;
use crate::agents::source::{RuleScope, Source};

const SERVERS: ServerFormat = ServerFormat {
    path: ".cursor/mcp.json",
    table: "mcpServers",
    variables: VariableSyntax::EDITOR,
    is_name_char: None,
    translate,
};
const SKILLS: SkillFormat = SkillFormat {
    tool: "Cursor",
    directory: Some(".cursor/skills"),
    required_keys: &["name", "description"],
    enforced_restrictions: &[MANUAL_ONLY_KEY, "paths"],
};

pub fn write(source: &Source, plan: &mut SyncPlan<'_>) {
    if plan.workspace.exists(".cursorrules") {
        plan.add_block(".cursorrules", blocks::INSTRUCTIONS, &source.instructions);
    }
    for note in notes::for_source(source) {
        let fields = json!({"description": note.description, "alwaysApply": true});
        plan.add_markdown(note.cursor_rule_path(), fields, &format!("{}\n", note.text));
    }
    for rule in &source.rules {
        let path = format!(".cursor/rules/{}.mdc", rule.name);
        let mut front_matter = rule
            .description
            .as_deref()
            .map(description_line)
            .unwrap_or_default();
        if let RuleScope::Paths(globs) = &rule.scope {
            let Some(globs) = plan.comma_separated_globs(rule, globs, &path) else {
                continue;
            };
            // This is often invalid YAML, but it is what Cursor documents, and quoted globs are
            // reported to match nothing.
            front_matter += &format!("globs: {globs}\n");
        }
        let always_apply = rule.scope == RuleScope::Always;
        let text = format!(
            "---\n{front_matter}alwaysApply: {always_apply}\n---\n{}",
            rule.body
        );
        plan.add(path, ManagedRegion::File, text);
    }
    plan.add_skills(&SKILLS);
    plan.add_servers(&SERVERS);
}

/// Quotes the description only if it would otherwise be read back differently.
fn description_line(description: &str) -> String {
    let plain = format!("description: {description}\n");
    let expected = Map::from_iter([("description".to_owned(), Value::from(description))]);
    if !description.contains(char::is_control) && front::is_yaml_for(&plain, &expected) {
        plain
    } else {
        front::to_yaml(&expected)
    }
}

fn translate(server: &mut Translation) -> Translated {
    Ok(match server.take_transport()? {
        Transport::Stdio => json!({
            "type": "stdio", "command": server.take("command"), "args": server.take("args"),
            "env": server.take("env"), "envFile": server.take("envFile"),
        }),
        Transport::Http | Transport::Sse => {
            json!({"url": server.take("url"), "headers": server.take("headers")})
        }
    })
}
