//! References to variables in an MCP server's settings.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use crate::text::Words;

/// The variables that Cursor and VS Code define. They are not environment variables.
pub const EDITOR_VARIABLES: Words =
    Words("workspaceFolder workspaceFolderBasename workspaceRoot userHome pathSeparator");
/// The variables that only Claude Code sets.
pub const CLAUDE_VARIABLES: Words =
    Words("CLAUDE_PROJECT_DIR CLAUDE_PLUGIN_ROOT CLAUDE_PLUGIN_DATA");

/// Matches `${NAME}` and `${NAME:-default}`.
pub static VARIABLE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\$\{([A-Za-z_]\w*)(:-[^}]*)?\}").expect("the pattern is valid"));

/// Calls `edit` on every string in the value.
pub fn edit_strings(value: &mut Value, edit: &mut impl FnMut(&mut String)) {
    match value {
        Value::String(text) => edit(text),
        Value::Array(items) => items.iter_mut().for_each(|item| edit_strings(item, edit)),
        Value::Object(fields) => fields
            .values_mut()
            .for_each(|item| edit_strings(item, edit)),
        _ => {}
    }
}

/// Rewrites the editors' `${env:NAME}` as `${NAME}`.
pub fn normalize(value: &mut Value) {
    edit_strings(value, &mut |text| *text = text.replace("${env:", "${"));
}

/// Returns the first variable in the text that only some tools define, ignoring those in `defined`.
/// VS Code's `${input:NAME}` and similar forms depend on settings that are never synced.
pub fn find_tool_specific(text: &str, defined: Words) -> Option<&str> {
    static REFERENCE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\$\{((?:input|config|command):[\w.-]+|\w+)").expect("the pattern is valid")
    });
    REFERENCE
        .captures_iter(text)
        .filter_map(|reference| Some(reference.get(1)?.as_str()))
        .filter(|name| !defined.has(name))
        .find(|name| name.contains(':') || EDITOR_VARIABLES.has(name) || CLAUDE_VARIABLES.has(name))
}
