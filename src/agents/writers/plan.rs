//! The list of writes that a writer builds for one tool.

use serde_json::Value;

use super::notes;
use super::servers::{Translated, Translation, VariableSyntax};
use crate::agents::files::{Content, ManagedRegion, Workspace, blocks};
use crate::agents::front;
use crate::agents::source::{self, Rule, Source};
use crate::scoring::patterns::join_with_commas;

pub struct PlannedWrite {
    pub path: String,
    pub region: ManagedRegion,
    pub content: Content,
}

pub struct SyncPlan<'a> {
    pub(super) source: &'a Source,
    pub(super) workspace: &'a Workspace,
    pub writes: Vec<PlannedWrite>,
    pub warnings: Vec<String>,
}

/// Where and how a tool stores its MCP servers.
pub(super) struct ServerFormat {
    pub path: &'static str,
    /// The top-level key under which the file lists its servers.
    pub table: &'static str,
    pub variables: VariableSyntax,
    /// Tests whether the tool accepts a character in a server's name. Rejected characters are
    /// replaced with hyphens. `None` accepts any name.
    pub is_name_char: Option<fn(char) -> bool>,
    pub translate: fn(&mut Translation) -> Translated,
}

/// What a tool expects of a skill.
pub(super) struct SkillFormat {
    pub tool: &'static str,
    /// The directory to copy skills to, or `None` if the tool reads them from the source.
    pub directory: Option<&'static str>,
    pub required_keys: &'static [&'static str],
    /// The restricting keys that the tool supports. Any others cause a warning.
    pub enforced_restrictions: &'static [&'static str],
}

impl SyncPlan<'_> {
    pub(super) fn add(
        &mut self,
        path: impl Into<String>,
        region: ManagedRegion,
        content: impl Into<Content>,
    ) {
        self.writes.push(PlannedWrite {
            path: path.into(),
            region,
            content: content.into(),
        });
    }

    pub(super) fn add_block(&mut self, path: &str, name: &str, text: &str) {
        self.add(
            path,
            ManagedRegion::Block(name.to_owned()),
            text.trim().to_owned(),
        );
    }

    /// Imports `AGENTS.md` into a main file, unless the user's own text already does.
    pub(super) fn add_import(&mut self, path: &str) {
        let file = self.workspace.read(path).ok().flatten();
        let unmanaged = file
            .map(|file| blocks::strip(&file.text()))
            .unwrap_or_default();
        if !source::imports_agents_md(&unmanaged) {
            self.add_block(path, blocks::INSTRUCTIONS, "@AGENTS.md");
        }
    }

    pub(super) fn add_notes(&mut self, path: &str) {
        for note in notes::for_source(self.source) {
            self.add_block(path, note.name, note.text);
        }
    }

    /// Lists the rules and their scopes in a main file, for a tool that has no scoped rule files.
    pub(super) fn add_rule_list(&mut self, path: &str) {
        if let Some(list) = notes::rule_list(self.source) {
            self.add_block(path, "rules", &list);
        }
    }

    /// Adds a Markdown file with YAML front matter. Null fields are omitted.
    pub(super) fn add_markdown(&mut self, path: String, fields: Value, body: &str) {
        let mut fields = fields.as_object().cloned().unwrap_or_default();
        fields.retain(|_, value| !value.is_null());
        self.add(path, ManagedRegion::File, front::join(&fields, body));
    }

    pub(super) fn skip_rule(&mut self, rule: &Rule, path: &str, reason: &str) {
        self.warnings.push(format!(
            "The rule {} was not written to {path}, because {reason}.",
            rule.name
        ));
    }

    /// Joins a rule's globs with commas. Returns `None`, with a warning, if that would change them.
    pub(super) fn comma_separated_globs(
        &mut self,
        rule: &Rule,
        globs: &[String],
        path: &str,
    ) -> Option<String> {
        // A comma outside braces would split one glob into two.
        let is_unsafe = |glob: &String| {
            glob.contains(['\n', '\r'])
                || front::list(Some(&glob.as_str().into())) != [glob.as_str()]
        };
        if globs.iter().any(is_unsafe) {
            self.skip_rule(
                rule,
                path,
                "one of its globs cannot be part of a comma-separated list",
            );
            return None;
        }
        if globs.iter().any(|glob| glob.starts_with('!')) {
            self.warnings.push(format!(
                "{path} has a negated glob, which this tool does not document, so the rule may apply to more files."
            ));
        }
        join_with_commas(globs)
    }

    pub(super) fn add_skills(&mut self, format: &SkillFormat) {
        let skills = &self.source.skills;
        if let Some(directory) = format.directory {
            for (path, content) in &skills.files {
                let path = format!("{directory}/{path}");
                self.add(path, ManagedRegion::File, content.clone());
            }
        }
        let tool = format.tool;
        for skill in &skills.definitions {
            let name = &skill.directory;
            let mut missing = format.required_keys.to_vec();
            missing.retain(|key| !skill.fields.contains_key(*key));
            if !missing.is_empty() {
                self.warnings.push(format!(
                    "The skill {name} has no {}, which {tool} requires.",
                    missing.join(" or ")
                ));
            }
            let unenforced = skill.unenforced_restrictions(format.enforced_restrictions);
            if !unenforced.is_empty() {
                self.warnings.push(format!(
                    "The skill {name} has restrictions that {tool} does not document, and may ignore: {}.",
                    unenforced.join(", ")
                ));
            }
        }
    }

    pub(super) fn add_servers(&mut self, format: &ServerFormat) {
        let path = format.path;
        let mut used_names: Vec<String> = self
            .source
            .servers
            .iter()
            .map(|server| server.name.clone())
            .collect();
        for server in &self.source.servers {
            let name = &server.name;
            let result = Translation::new(server, format.variables).and_then(|mut translation| {
                let translated = (format.translate)(&mut translation)?;
                let unsupported = translation.finish()?;
                Ok((
                    translated,
                    unsupported,
                    format.unique_valid_name(name, &mut used_names)?,
                ))
            });
            let (mut translated, unsupported, written_name) = match result {
                Ok(result) => result,
                Err(reason) => {
                    self.warnings.push(format!(
                        "The server {name} was not written to {path}, because {reason}."
                    ));
                    continue;
                }
            };
            if written_name != *name {
                self.warnings.push(format!(
                    "The server {name} is called {written_name} in {path}, because this tool rejects its name."
                ));
            }
            if !unsupported.is_empty() {
                self.warnings.push(format!(
                    "The server {name} has settings that do not apply in {path}: {}.",
                    unsupported.join(", ")
                ));
            }
            if let Some(text) = format.variables.find_expanded_literal(server) {
                self.warnings.push(format!(
                    "The server {name} contains {text}, which is literal text in the source, but a variable in {path}."
                ));
            }
            if let Some(fields) = translated.as_object_mut() {
                fields.retain(|_, value| !value.is_null());
            }
            let region = ManagedRegion::Server {
                table: format.table.to_owned(),
                name: written_name,
            };
            self.add(path, region, translated.to_string());
        }
    }
}

impl ServerFormat {
    /// Returns a name that the tool accepts. A new name is added to `used`, so that two servers
    /// never share one.
    fn unique_valid_name(&self, name: &str, used: &mut Vec<String>) -> Result<String, String> {
        let Some(is_valid) = self
            .is_name_char
            .filter(|is_valid| name.is_empty() || !name.chars().all(is_valid))
        else {
            return Ok(name.to_owned());
        };
        let renamed = name.replace(|c| !is_valid(c), "-");
        if used.contains(&renamed) || !renamed.contains(char::is_alphanumeric) {
            return Err(
                "this tool rejects its name; use ASCII letters, digits and hyphens".to_owned(),
            );
        }
        used.push(renamed.clone());
        Ok(renamed)
    }
}
