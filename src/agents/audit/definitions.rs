//! Checks the front matter of the files that define a skill, a rule or an agent.

use serde_json::Value;

use super::check::CheckResult;
use super::input::{AuditInput, File};
use super::points;
use crate::agents::target::SKILL_FILE;
use crate::scoring::change::{extension, file_name};
use crate::scoring::front_matter::{self, Syntax};

/// True if a Markdown file among rules or agents is a document for them to read, not a definition.
pub fn is_supporting_document(file: &File<'_>, siblings: &[File<'_>]) -> bool {
    let name = file_name(&file.path);
    let is_mentioned = || {
        siblings
            .iter()
            .any(|other| other.path != file.path && other.text.contains(name))
    };
    let is_nested_in_agents =
        file.path.split('/').nth(1) == Some("agents") && file.path.matches('/').count() > 2;
    ["README.md", "AGENTS.md", "CLAUDE.md"].contains(&name)
        || (extension(name) == "md"
            && !file.text.trim_start().starts_with("---")
            && (is_nested_in_agents || is_mentioned()))
}

/// True if front matter is invalid YAML only in a form that a tool documents: Cursor's unquoted
/// globs, or Claude Code's `argument-hint: [a] [b]`.
fn has_documented_syntax(file: &File<'_>) -> bool {
    let without_hint: String = file
        .text
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("argument-hint:"))
        .collect();
    extension(&file.path) == "mdc"
        || front_matter::read(&without_hint).is_ok_and(|front| front.syntax == Syntax::Yaml)
}

/// Describes what is wrong with the front matter, which must set at least one of `required_keys`.
fn front_matter_problem(file: &File<'_>, required_keys: &[&str]) -> Option<String> {
    let is_set = |value: &Value| !value.is_null() && value != "";
    let problem = match front_matter::read(file.text) {
        Err(_) => "has no front matter".to_owned(),
        Ok(_) if !file.text.starts_with("---") => {
            "has blank lines before its front matter".to_owned()
        }
        Ok(front) if front.syntax == Syntax::Loose && !has_documented_syntax(file) => {
            "is not valid YAML".to_owned()
        }
        Ok(front)
            if !required_keys
                .iter()
                .any(|key| front.fields.get(*key).is_some_and(is_set)) =>
        {
            format!("has no {}", required_keys.join(" or "))
        }
        Ok(_) => return None,
    };
    Some(format!("{} {problem}", file.path))
}

pub fn check_front_matter(input: &AuditInput<'_>) -> CheckResult {
    let required_keys = |file: &File<'_>| -> Option<&[&str]> {
        let name = file_name(&file.path);
        let is_agent = || {
            file.path.split('/').nth(1) == Some("agents")
                && extension(name) == "md"
                && !is_supporting_document(file, &input.agents_and_commands)
        };
        if name == SKILL_FILE || is_agent() {
            Some(&["description"])
        } else if name.ends_with(".mdc") {
            Some(&["description", "globs", "alwaysApply"])
        } else if name.ends_with(".instructions.md") {
            Some(&["applyTo", "description"])
        } else {
            None
        }
    };
    let files = input
        .skills()
        .chain(&input.rules)
        .chain(&input.agents_and_commands);
    let files: Vec<_> = files
        .filter_map(|file| Some((file, required_keys(file)?)))
        .collect();
    if files.is_empty() {
        return CheckResult::not_applicable("No file requires front matter.");
    }
    let problems = files
        .iter()
        .filter_map(|(file, keys)| front_matter_problem(file, keys));
    CheckResult::proportional(
        points::FRONT_MATTER,
        files.len(),
        problems.collect(),
        "file",
        "Invalid",
    )
    .requires_content(input)
}
