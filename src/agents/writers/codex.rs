//! OpenAI's Codex.

use serde_json::{Value, json};

use super::plan::{ServerFormat, SkillFormat, SyncPlan};
use super::servers::{
    Translated, Translation, Transport, VariableSyntax, has_variable, sole_variable,
};
use crate::agents::source::Source;
use crate::agents::source::skill::CODEX_MANUAL_ONLY_KEY;
use crate::agents::target::{AGENTS_MD, CODEX_MAX_GUIDE_BYTES};

const SERVERS: ServerFormat = ServerFormat {
    path: ".codex/config.toml",
    table: "mcp_servers",
    variables: VariableSyntax {
        prefix: Some("${"),
        ..VariableSyntax::SOURCE
    },
    is_name_char: Some(|c| c.is_ascii_alphanumeric() || "-_:@/.".contains(c)),
    translate,
};
const SKILLS: SkillFormat = SkillFormat {
    tool: "Codex",
    directory: None,
    required_keys: &["description"],
    enforced_restrictions: &[CODEX_MANUAL_ONLY_KEY],
};

pub fn write(source: &Source, plan: &mut SyncPlan<'_>) {
    plan.add_rule_list(AGENTS_MD);
    plan.add_notes(AGENTS_MD);
    if !source.rules.is_empty() && source.instructions.len() > CODEX_MAX_GUIDE_BYTES {
        plan.warnings.push(format!(
            "Codex reads only the first {} KiB of {AGENTS_MD}, so it may miss the list of rules.",
            CODEX_MAX_GUIDE_BYTES >> 10
        ));
    }
    plan.add_skills(&SKILLS);
    for skill in &source.skills.definitions {
        if skill.has_byte_order_mark {
            plan.warnings.push(format!(
                "The skill {} starts with a byte order mark, so Codex will not load it.",
                skill.directory
            ));
        }
    }
    plan.add_servers(&SERVERS);
}

/// Codex expands no variables. Instead, it has separate fields that name the variables to pass on.
fn translate(server: &mut Translation) -> Translated {
    let mut translated = match server.take_transport()? {
        Transport::Stdio => translate_stdio(server),
        Transport::Http => translate_http(server),
        Transport::Sse => return Err("Codex does not support SSE servers".to_owned()),
    };
    if has_variable(&translated) {
        return Err(
            "Codex accepts a variable only as a whole header, or under its own name".to_owned(),
        );
    }
    translated["enabled"] = json!(server.take_enabled());
    translated["tool_timeout_sec"] = json!(server.take_timeout_ms().map(|ms| ms as f64 / 1e3));
    translated["enabled_tools"] = json!(server.take_allowed_tools());
    translated["disabled_tools"] = json!(server.take_denied_tools());
    Ok(translated)
}

fn translate_stdio(server: &mut Translation) -> Value {
    let mut translated = json!({"command": server.take("command"), "args": server.take("args"), "cwd": server.take("cwd")});
    let env = server.take("env");
    let mut inherited = Vec::new();
    for (name, value) in env.as_object().into_iter().flatten() {
        if sole_variable(value, "") == Some(name) {
            inherited.push(name);
        } else {
            translated["env"][name] = value.clone();
        }
    }
    if !inherited.is_empty() {
        translated["env_vars"] = json!(inherited);
    }
    translated
}

fn translate_http(server: &mut Translation) -> Value {
    let mut translated = json!({"url": server.take("url")});
    let headers = server.take("headers");
    for (name, value) in headers.as_object().into_iter().flatten() {
        match (sole_variable(value, "Bearer "), sole_variable(value, "")) {
            (Some(variable), _) if name.eq_ignore_ascii_case("authorization") => {
                translated["bearer_token_env_var"] = variable.into()
            }
            (_, Some(variable)) => translated["env_http_headers"][name] = variable.into(),
            _ => translated["http_headers"][name] = value.clone(),
        }
    }
    translated
}
