//! The source's rules: Markdown files whose front matter says when they apply.

use anyhow::{Result, anyhow, bail};
use serde_json::{Map, Value};

use crate::agents::files::Workspace;
use crate::agents::front;
use crate::scoring::change::file_name;
use crate::scoring::front_matter::{self, FrontMatterError};

pub const RULES: &str = ".agents/rules";

/// Cursor's and Copilot's keys are accepted too, so that a rule copied from them keeps its scope.
const PATH_KEYS: [&str; 3] = ["paths", "globs", "applyTo"];

pub struct Rule {
    /// The path relative to the rules directory, without `.md`.
    pub name: String,
    pub description: Option<String>,
    pub scope: RuleScope,
    pub body: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RuleScope {
    Always,
    /// Applies to files that match these globs. The list is never empty.
    Paths(Vec<String>),
    /// Applies only when the user or the agent asks for it.
    OnRequest,
}

/// True for files such as `README.md` and `.gitkeep`, which are not configuration.
pub(super) fn is_readme_or_dotfile(path: &str) -> bool {
    path == "README.md" || file_name(path).starts_with('.')
}

pub(super) fn read_all(workspace: &Workspace, warnings: &mut Vec<String>) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    for (path, content) in workspace.files_in(RULES)? {
        match path.strip_suffix(".md").filter(|name| *name != "README") {
            Some(name) => {
                let rule = Rule::parse(name, &content.text(), warnings);
                rules.push(rule.map_err(|error| anyhow!("{RULES}/{path} {error}"))?);
            }
            None if is_readme_or_dotfile(&path) => {}
            None => warnings.push(format!(
                "{RULES}/{path} was not synced, because a rule's name must end in .md."
            )),
        }
    }
    Ok(rules)
}

impl Rule {
    /// Parses a rule file. An error completes a sentence that starts with the file's name.
    fn parse(name: &str, text: &str, warnings: &mut Vec<String>) -> Result<Self> {
        if front_matter::read(text).err() == Some(FrontMatterError::NotClosed) {
            bail!("has unclosed front matter; add a line of three dashes");
        }
        let text = text.replace("\r\n", "\n");
        let (mut fields, body) = front::split(&text);
        fields.retain(|_, value| !value.is_null());
        let description = fields.shift_remove("description").map(|value| match value {
            Value::String(text) => text,
            other => other.to_string(),
        });
        let scope = take_scope(&mut fields)?;
        if !fields.is_empty() {
            let keys: Vec<&str> = fields.keys().map(String::as_str).collect();
            warnings.push(format!(
                "These keys of {RULES}/{name}.md were not synced: {}.",
                keys.join(", ")
            ));
        }
        Ok(Self {
            name: name.to_owned(),
            description,
            scope,
            body: body.to_owned(),
        })
    }

    pub fn path(&self) -> String {
        format!("{RULES}/{}.md", self.name)
    }
}

/// Returns the scope, and removes the keys that decided it. An overridden path key is kept, so
/// that the caller warns about it.
fn take_scope(fields: &mut Map<String, Value>) -> Result<RuleScope> {
    let always_apply = match fields.shift_remove("alwaysApply") {
        None => None,
        Some(Value::Bool(value)) => Some(value),
        Some(_) => bail!("has an invalid alwaysApply: expected true or false"),
    };
    let mut scope = (always_apply == Some(true)).then_some(RuleScope::Always);
    for key in PATH_KEYS {
        let paths = match fields.get(key) {
            None => continue,
            Some(value @ Value::String(_)) => front::list(Some(value)),
            Some(value @ Value::Array(items)) if items.iter().all(Value::is_string) => {
                front::list(Some(value))
            }
            Some(_) => bail!("has an invalid {key}: expected a list of globs"),
        };
        if paths.is_empty() {
            fields.shift_remove(key);
        } else if scope.is_none() {
            fields.shift_remove(key);
            scope = Some(RuleScope::Paths(paths));
        }
    }
    Ok(scope.unwrap_or(match always_apply {
        Some(false) => RuleScope::OnRequest,
        _ => RuleScope::Always,
    }))
}
