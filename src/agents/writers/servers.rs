//! An MCP server as the source has it, which is Claude Code's form.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::Value;

/// `${NAME}`, or `${NAME:-default}`.
static VARIABLE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\$\{([A-Za-z_]\w*)(:-[^}]*)?\}").expect("a fixed expression"));

#[derive(Clone, Copy)]
pub struct Server<'a>(pub &'a Value);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transport {
    Local,
    Http,
    Sse,
}

impl Server<'_> {
    pub fn transport(self) -> Result<Transport, &'static str> {
        match self.0["type"].as_str() {
            _ if self.0["command"].is_string() => Ok(Transport::Local),
            Some("sse") => Ok(Transport::Sse),
            Some("ws") => Err("this tool has no WebSocket servers"),
            _ => Ok(Transport::Http),
        }
    }

    /// With each variable written between these two. A default is dropped, since only Claude Code has them.
    pub fn respelt(self, (before, after): (&str, &str)) -> Value {
        match self.0 {
            Value::String(text) => VARIABLE
                .replace_all(text, |found: &Captures<'_>| {
                    [before, &found[1], after].concat()
                })
                .into(),
            Value::Array(items) => items
                .iter()
                .map(|item| Server(item).respelt((before, after)))
                .collect(),
            Value::Object(fields) => fields
                .iter()
                .map(|(key, value)| (key.clone(), Server(value).respelt((before, after))))
                .collect(),
            other => other.clone(),
        }
    }
}

pub fn has_variable(value: &Value) -> bool {
    VARIABLE.is_match(&value.to_string())
}

/// The variable that is the whole of the text after the prefix.
pub fn only_variable<'a>(value: &'a Value, prefix: &str) -> Option<&'a str> {
    let text = value.as_str()?.strip_prefix(prefix)?;
    VARIABLE
        .captures(text)
        .filter(|found| &found[0] == text)?
        .get(1)
        .map(|name| name.as_str())
}
