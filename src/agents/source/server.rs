//! The source's MCP servers. They use Claude Code's format, plus the keys with which other tools
//! disable or restrict a server.

use anyhow::{Result, anyhow, bail};
use serde_json::{Map, Value};

use super::variables;
use crate::agents::files::{Workspace, config};
use crate::text::Words;

pub const MCP: &str = ".agents/mcp.json";

/// The keys that different agents use for the allow list of a server's MCP tools.
pub const ALLOW_LIST_KEYS: [&str; 5] = [
    "enabledTools",
    "enabled_tools",
    "includeTools",
    "allowedTools",
    "tools",
];
/// The keys that different agents use for the deny list of a server's MCP tools.
pub const DENY_LIST_KEYS: [&str; 3] = ["disabledTools", "disabled_tools", "excludeTools"];

/// Fragments of key names, in lower case and without separators. See [`is_restriction`].
const AUTO_APPROVE_FRAGMENTS: Words = Words("alwaysallow autoapprove");
const DENY_FRAGMENTS: Words = Words(
    "disable disallow exclude deny denied block blacklist forbid restrict sandbox readonly approval confirm",
);
const ALLOW_FRAGMENTS: Words = Words("allow enable include whitelist permission");

pub struct Server {
    pub name: String,
    /// Validated, with no null values. Arguments, variables and headers are all strings.
    pub fields: Map<String, Value>,
}

/// True if dropping this key could let an agent do more. Tools keep inventing keys, so an unknown
/// one is classified by its name.
pub fn is_restriction(key: &str, value: &Value) -> bool {
    if ALLOW_LIST_KEYS.contains(&key) {
        return !value
            .as_array()
            .is_some_and(|tools| tools.iter().any(|tool| tool == "*"));
    }
    let name = key.to_lowercase().replace(['_', '-'], "");
    let name_contains = |fragments: Words| fragments.iter().any(|fragment| name.contains(fragment));
    if name_contains(AUTO_APPROVE_FRAGMENTS) {
        false
    } else if name_contains(DENY_FRAGMENTS) {
        *value != false && value.as_array().is_none_or(|items| !items.is_empty())
    } else {
        name_contains(ALLOW_FRAGMENTS) && *value != true
    }
}

pub(super) fn read_all(workspace: &Workspace, warnings: &mut Vec<String>) -> Result<Vec<Server>> {
    let text = workspace
        .read(MCP)?
        .map(|content| content.text())
        .unwrap_or_default();
    let file = config::parse(MCP, &text).map_err(|reason| anyhow!("{MCP} {reason}"))?;
    let servers = match &file["mcpServers"] {
        Value::Object(servers) => servers,
        Value::Null if file.as_object().is_some_and(Map::is_empty) => return Ok(Vec::new()),
        _ => bail!("{MCP} is invalid: expected an object of servers under \"mcpServers\""),
    };
    for (key, value) in file.as_object().into_iter().flatten() {
        if is_restriction(key, value) {
            bail!(
                "{MCP} has the restriction {key:?}, which cannot be synced; set \"disabled\" on each server instead"
            );
        } else if key != "mcpServers" && key != "$schema" {
            warnings.push(format!("The key {key} of {MCP} was not synced."));
        }
    }
    servers
        .iter()
        .map(|(name, server)| {
            Server::parse(name, server)
                .map_err(|error| anyhow!("the server {name:?} in {MCP} {error}"))
        })
        .collect()
}

impl Server {
    /// Validates a server. An error completes a sentence that starts with the server's name.
    pub fn parse(name: &str, server: &Value) -> Result<Self> {
        if !server["command"].is_string() && !server["url"].is_string() {
            bail!("needs a \"command\" or a \"url\"");
        }
        let mut fields = server.as_object().cloned().unwrap_or_default();
        fields.retain(|_, value| !value.is_null());
        for (key, value) in &mut fields {
            variables::normalize(value);
            let (is_valid, expected) = match (key.as_str(), value) {
                ("args", Value::Array(items)) => {
                    (items.iter_mut().all(stringify), "a list of strings")
                }
                ("args", _) => (false, "a list of strings"),
                ("env" | "headers", Value::Object(entries)) => {
                    entries.retain(|_, value| !value.is_null());
                    (entries.values_mut().all(stringify), "an object of strings")
                }
                ("env" | "headers", _) => (false, "an object of strings"),
                ("disabled" | "enabled", value) => (value.is_boolean(), "true or false"),
                ("cwd" | "envFile", value) => (value.is_string(), "a string"),
                _ => continue,
            };
            if !is_valid {
                bail!("has an invalid {key:?}: expected {expected}");
            }
        }
        Ok(Self {
            name: name.to_owned(),
            fields,
        })
    }
}

/// Converts a number or a boolean to a string, because Codex rejects its whole configuration over
/// one such value. Returns false if the value is not a scalar.
fn stringify(value: &mut Value) -> bool {
    if value.is_number() || value.is_boolean() {
        *value = value.to_string().into();
    }
    value.is_string()
}
