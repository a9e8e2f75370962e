//! Translates an MCP server into one tool's format, without silently dropping or widening anything.
//!
//! A writer takes the keys that its tool supports. Every key that remains is reported, and if one
//! of them is a restriction, the server is left out for that tool.

use std::collections::BTreeSet;

use regex::{Captures, Regex};
use serde_json::{Map, Value};

use crate::agents::source::Server;
use crate::agents::source::server::{ALLOW_LIST_KEYS, DENY_LIST_KEYS, is_restriction};
use crate::agents::source::variables::{self, EDITOR_VARIABLES, VARIABLE};
use crate::text::Words;

/// Claude Code ignores shorter timeouts, which were probably meant as seconds.
const MIN_TIMEOUT_MS: u64 = 1_000;

/// A server in a tool's format, or the reason that the tool cannot have it.
pub type Translated = Result<Value, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    Stdio,
    Http,
    Sse,
}

/// How a tool refers to variables.
#[derive(Clone, Copy)]
pub struct VariableSyntax {
    /// The text before a variable's name, such as `${env:`. These syntaxes end in `}`, and have no
    /// default values. `None` if the tool uses the source's syntax.
    pub prefix: Option<&'static str>,
    /// The variables that the tool defines itself.
    pub builtin: Words,
    /// A pattern for text that is literal in the source, but that this tool expands.
    pub also_expands: Option<&'static str>,
}

impl VariableSyntax {
    /// The source's syntax: `${NAME}` and `${NAME:-default}`.
    pub const SOURCE: Self = Self {
        prefix: None,
        builtin: Words(""),
        also_expands: None,
    };
    /// The syntax of Cursor and VS Code: `${env:NAME}`.
    pub const EDITOR: Self = Self {
        prefix: Some("${env:"),
        builtin: EDITOR_VARIABLES,
        also_expands: None,
    };

    /// Returns the first text in the server's settings that only this tool would expand.
    pub fn find_expanded_literal(self, server: &Server) -> Option<String> {
        let pattern = Regex::new(self.also_expands?).expect("the pattern is valid");
        let settings = Value::Object(server.fields.clone()).to_string();
        Some(pattern.find(&settings)?.as_str().to_owned())
    }
}

/// One server while it is being converted to a tool's format.
pub struct Translation {
    /// The keys that the writer has not taken yet.
    remaining: Map<String, Value>,
    syntax: VariableSyntax,
    /// The variables whose default values the tool cannot express.
    lost_defaults: BTreeSet<String>,
}

impl Translation {
    /// Fails if the server uses a variable that only another tool defines.
    pub fn new(server: &Server, syntax: VariableSyntax) -> Result<Self, String> {
        let settings = Value::Object(server.fields.clone()).to_string();
        if let Some(name) = variables::find_tool_specific(&settings, syntax.builtin) {
            return Err(format!("this tool would not define the variable {name}"));
        }
        let mut remaining = server.fields.clone();
        // Drop `disabled: false` and `enabled: true`, which are the default in every tool.
        remaining.retain(|key, value| {
            !((key == "disabled" && *value == false) || (key == "enabled" && *value == true))
        });
        Ok(Self {
            remaining,
            syntax,
            lost_defaults: BTreeSet::new(),
        })
    }

    pub fn remaining(&self) -> &Map<String, Value> {
        &self.remaining
    }

    /// Returns the key's value in the tool's variable syntax, or null if the key is absent.
    pub fn take(&mut self, key: &str) -> Value {
        let mut value = self.remaining.shift_remove(key).unwrap_or_default();
        self.rewrite_variables(&mut value);
        value
    }

    fn rewrite_variables(&mut self, value: &mut Value) {
        let Some(prefix) = self.syntax.prefix else {
            return;
        };
        let mut rewrite = |variable: &Captures<'_>| {
            let name = &variable[1];
            if variable
                .get(2)
                .is_some_and(|default| default.as_str() != ":-")
            {
                self.lost_defaults.insert(name.to_owned());
            }
            if self.syntax.builtin.has(name) {
                format!("${{{name}}}")
            } else {
                format!("{prefix}{name}}}")
            }
        };
        variables::edit_strings(value, &mut |text| {
            *text = VARIABLE.replace_all(text, &mut rewrite).into_owned()
        });
    }

    /// Determines the transport. A `type` that is unknown, or that contradicts the other keys, is
    /// not taken, so that [`Self::finish`] reports it.
    pub fn take_transport(&mut self) -> Result<Transport, String> {
        let has = |key| self.remaining.get(key).is_some_and(Value::is_string);
        let transport = match self.remaining.get("type").and_then(Value::as_str) {
            Some("stdio" | "local") if has("command") => Transport::Stdio,
            Some("http" | "streamable-http" | "streamableHttp" | "remote") if has("url") => {
                Transport::Http
            }
            Some("sse") if has("url") => Transport::Sse,
            Some("ws") if has("url") => {
                return Err("this tool does not support WebSocket servers".to_owned());
            }
            _ if has("command") => return Ok(Transport::Stdio),
            _ => return Ok(Transport::Http),
        };
        self.remaining.shift_remove("type");
        Ok(transport)
    }

    /// Returns `Some(false)` for a disabled server, and `None` for the default.
    pub fn take_enabled(&mut self) -> Option<bool> {
        let keys = ["disabled", "enabled"].map(|key| self.remaining.shift_remove(key));
        keys.iter().any(Option::is_some).then_some(false)
    }

    pub fn take_timeout_ms(&mut self) -> Option<u64> {
        let timeout = self
            .remaining
            .get("timeout")?
            .as_u64()
            .filter(|ms| (MIN_TIMEOUT_MS..=u32::MAX.into()).contains(ms))?;
        self.remaining.shift_remove("timeout");
        Some(timeout)
    }

    /// Takes a list of exact tool names. A list with wildcards is not taken, because no tool that
    /// supports these lists expands wildcards.
    fn take_tool_list(&mut self, key: &str) -> Option<Vec<String>> {
        let tools: Vec<String> = serde_json::from_value(self.remaining.get(key)?.clone()).ok()?;
        if tools.iter().any(|tool| tool.contains(['*', '?'])) {
            return None;
        }
        self.remaining.shift_remove(key);
        Some(tools)
    }

    /// Returns the tools that every allow list includes, or `None` if there is no such list.
    pub fn take_allowed_tools(&mut self) -> Option<Vec<String>> {
        ALLOW_LIST_KEYS
            .into_iter()
            .filter_map(|key| self.take_tool_list(key))
            .reduce(|tools, other| {
                tools
                    .into_iter()
                    .filter(|tool| other.contains(tool))
                    .collect()
            })
    }

    /// Returns the tools that any deny list includes, or `None` if there is no such list.
    pub fn take_denied_tools(&mut self) -> Option<Vec<String>> {
        DENY_LIST_KEYS
            .into_iter()
            .filter_map(|key| self.take_tool_list(key))
            .reduce(|tools, other| [tools, other].concat())
    }

    /// Returns the settings that the tool will not apply, or an error if one is a restriction.
    pub fn finish(mut self) -> Result<Vec<String>, String> {
        if self.take_enabled().is_some() {
            return Err("it is disabled, and this file cannot express that".to_owned());
        }
        let restrictions: Vec<&str> = self
            .remaining
            .iter()
            .filter(|(key, value)| is_restriction(key, value))
            .map(|(key, _)| key.as_str())
            .collect();
        if !restrictions.is_empty() {
            return Err(format!(
                "this tool cannot enforce {}",
                restrictions.join(", ")
            ));
        }
        let restricts = |name: &&String| is_restriction(name, &Value::Null);
        if let Some(name) = self.lost_defaults.iter().find(restricts) {
            return Err(format!(
                "this tool would lose the default value of {name}, which may be a restriction"
            ));
        }
        let keys = self
            .remaining
            .iter()
            .map(|(key, value)| match key.as_str() {
                "timeout" if value.as_u64().is_none_or(|ms| ms < MIN_TIMEOUT_MS) => {
                    format!("timeout (expected milliseconds, at least {MIN_TIMEOUT_MS})")
                }
                _ => key.clone(),
            });
        let defaults = self
            .lost_defaults
            .iter()
            .map(|name| format!("the default value of {name}"));
        Ok(keys.chain(defaults).collect())
    }
}

pub fn has_variable(value: &Value) -> bool {
    VARIABLE.is_match(&value.to_string())
}

/// Returns the variable's name if the value is exactly `prefix` followed by one variable.
pub fn sole_variable<'a>(value: &'a Value, prefix: &str) -> Option<&'a str> {
    let text = value.as_str()?.strip_prefix(prefix)?;
    let variable = VARIABLE
        .captures(text)
        .filter(|variable| &variable[0] == text)?;
    variable.get(1).map(|name| name.as_str())
}
