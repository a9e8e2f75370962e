//! GitHub Copilot. Its MCP servers are configured in VS Code.

use serde_json::json;

use super::plan::{ServerFormat, SkillFormat, SyncPlan};
use super::servers::{Translated, Translation, Transport, VariableSyntax};
use crate::agents::files::blocks;
use crate::agents::links;
use crate::agents::source::skill::MANUAL_ONLY_KEY;
use crate::agents::source::{RuleScope, Source};
use crate::agents::target::{AGENTS_MD, COPILOT_MD};

const SERVERS: ServerFormat = ServerFormat {
    path: ".vscode/mcp.json",
    table: "servers",
    variables: VariableSyntax::EDITOR,
    is_name_char: None,
    translate,
};
const SKILLS: SkillFormat = SkillFormat {
    tool: "Copilot",
    directory: None,
    required_keys: &["name", "description"],
    enforced_restrictions: &[MANUAL_ONLY_KEY],
};

pub fn write(source: &Source, plan: &mut SyncPlan<'_>) {
    let instructions = links::rebase(plan.workspace, &source.instructions, AGENTS_MD, COPILOT_MD);
    plan.add_block(COPILOT_MD, blocks::INSTRUCTIONS, &instructions);
    plan.add_notes(COPILOT_MD);
    for rule in &source.rules {
        let path = format!(".github/instructions/{}.instructions.md", rule.name);
        let apply_to = match &rule.scope {
            RuleScope::Always => Some("**".to_owned()),
            RuleScope::OnRequest => None,
            RuleScope::Paths(globs) => match plan.comma_separated_globs(rule, globs, &path) {
                None => continue,
                globs => globs,
            },
        };
        plan.add_markdown(
            path,
            json!({"description": rule.description, "applyTo": apply_to}),
            &rule.body,
        );
    }
    plan.add_skills(&SKILLS);
    plan.add_servers(&SERVERS);
}

fn translate(server: &mut Translation) -> Translated {
    let kind = match server.take_transport()? {
        Transport::Http => "http",
        Transport::Sse => "sse",
        Transport::Stdio => {
            return Ok(json!({
                "type": "stdio", "command": server.take("command"), "args": server.take("args"),
                "env": server.take("env"), "envFile": server.take("envFile"),
            }));
        }
    };
    Ok(json!({"type": kind, "url": server.take("url"), "headers": server.take("headers")}))
}
