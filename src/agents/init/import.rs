//! Imports the tools' existing files into the source. Anything that cannot be imported without loss
//! is left in place.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow};
use serde_json::{Map, Value, json};

use super::draft::{needs_draft, save_draft};
use crate::agents::audit::contains_secret;
use crate::agents::files::{Content, ManagedRegion, Workspace, blocks, config};
use crate::agents::source::variables::{self, CLAUDE_VARIABLES};
use crate::agents::source::{self, Source};
use crate::agents::sync::manifest::Manifest;
use crate::agents::target::{AGENTS_MD, MAIN_FILES};
use crate::agents::{Target, front, links, writers};
use crate::text::Words;

const SKILL_LOCATIONS: [(Target, &str); 3] = [
    (Target::Claude, ".claude/skills"),
    (Target::Cursor, ".cursor/skills"),
    (Target::Opencode, ".opencode/skills"),
];
/// Each tool's rules directory, their file suffix, and the front matter key for their paths.
const RULE_LOCATIONS: [(Target, &str, &str, &str); 3] = [
    (Target::Claude, ".claude/rules", ".md", "paths"),
    (Target::Cursor, ".cursor/rules", ".mdc", "globs"),
    (
        Target::GithubCopilot,
        ".github/instructions",
        ".instructions.md",
        "applyTo",
    ),
];
const SERVER_LOCATIONS: [(Target, &str); 2] = [
    (Target::Claude, ".mcp.json"),
    (Target::Cursor, ".cursor/mcp.json"),
];

const CLAUDE_SETTINGS: &str = ".claude/settings.json";
/// The keys of a Cursor server that mean the same in the source.
const PORTABLE_SERVER_KEYS: [&str; 6] = ["type", "command", "args", "env", "url", "headers"];

type Files = Vec<(String, Content)>;

/// One tool's copy of a skill or a rule, with the files that it would become in the source.
struct ToolCopy {
    target: Target,
    /// The files in the tool's own directory.
    originals: Files,
    /// The files to create in the source, or the reason that the copy cannot be imported.
    source: Result<Files, &'static str>,
}

struct Importer<'a> {
    workspace: &'a mut Workspace,
    manifest: Manifest,
    warnings: Vec<String>,
}

/// Stages the edits in the workspace, and returns a warning for each item that was not imported.
pub fn import_existing(workspace: &mut Workspace) -> Result<Vec<String>> {
    let mut importer = Importer {
        manifest: Manifest::read(workspace)?,
        workspace,
        warnings: Vec::new(),
    };
    let skills = importer.find_skills()?;
    let rules = importer.find_rules()?;
    skills
        .into_iter()
        .chain(rules)
        .try_for_each(|(name, copies)| importer.import_copies(&name, &copies))?;
    importer.import_servers()?;
    importer.import_main_files()?;
    if !importer.manifest.owned.is_empty() {
        importer.manifest.write(importer.workspace)?;
    }
    Ok(importer.warnings)
}

impl Importer<'_> {
    /// Returns the unmanaged regular files under a directory, and the paths of its symbolic links.
    fn unmanaged_files(&self, folder: &str) -> Result<(Files, Vec<String>)> {
        let mut unmanaged = Vec::new();
        let mut links = Vec::new();
        for (path, content) in self.workspace.files_in(folder)? {
            let full_path = format!("{folder}/{path}");
            match self.workspace.link_target(&full_path) {
                Ok(Some(_)) => links.push(path),
                Ok(None)
                    if self
                        .manifest
                        .digests(&full_path, &ManagedRegion::File)
                        .next()
                        .is_none() =>
                {
                    unmanaged.push((path, content))
                }
                _ => {}
            }
        }
        Ok((unmanaged, links))
    }

    fn find_skills(&mut self) -> Result<BTreeMap<String, Vec<ToolCopy>>> {
        let mut found = BTreeMap::<String, Vec<ToolCopy>>::new();
        for (target, folder) in SKILL_LOCATIONS {
            let (files, symlinks) = self.unmanaged_files(folder)?;
            let top_directory = |path: &str| path.split('/').next().map(str::to_owned);
            for skill in
                files.chunk_by(|one, other| top_directory(&one.0) == top_directory(&other.0))
            {
                if skill.iter().any(|(path, _)| path.ends_with("/SKILL.md")) {
                    let with_prefix = |folder: &str| {
                        skill
                            .iter()
                            .map(|(path, content)| (format!("{folder}/{path}"), content.clone()))
                            .collect::<Vec<_>>()
                    };
                    let name = format!(
                        "The skill {}",
                        top_directory(&skill[0].0).unwrap_or_default()
                    );
                    let has_link = symlinks
                        .iter()
                        .any(|link| top_directory(link) == top_directory(&skill[0].0));
                    let has_secret = |(_, content): &(String, Content)| {
                        String::from_utf8_lossy(&content.bytes)
                            .lines()
                            .any(contains_secret)
                    };
                    let blocker = (has_link.then_some("a symbolic link"))
                        .or(skill.iter().any(has_secret).then_some("a credential"));
                    match blocker {
                        Some(blocker) => self.warnings.push(format!(
                            "{name} in {folder} was not imported, because it contains {blocker}."
                        )),
                        None => found.entry(name).or_default().push(ToolCopy {
                            target,
                            originals: with_prefix(folder),
                            source: Ok(with_prefix(source::SKILLS)),
                        }),
                    }
                }
            }
        }
        Ok(found)
    }

    fn find_rules(&mut self) -> Result<BTreeMap<String, Vec<ToolCopy>>> {
        let mut found = BTreeMap::<String, Vec<ToolCopy>>::new();
        for (target, folder, suffix, paths_key) in RULE_LOCATIONS {
            for (path, content) in self.unmanaged_files(folder)?.0 {
                let Some(name) = path.strip_suffix(suffix).filter(|name| *name != "README") else {
                    continue;
                };
                let original = format!("{folder}/{path}");
                let source = match convert_rule(&content.text(), target, paths_key) {
                    Ok(rule) => {
                        if rule.has_overridden_globs {
                            self.warnings.push(format!(
                                "The globs of {original} are not imported, because alwaysApply overrides them."
                            ));
                        }
                        Ok(vec![(
                            format!("{}/{name}.md", source::RULES),
                            rule.text.into(),
                        )])
                    }
                    Err(reason) => Err(reason),
                };
                found
                    .entry(format!("The rule {name}"))
                    .or_default()
                    .push(ToolCopy {
                        target,
                        originals: vec![(original, content)],
                        source,
                    });
            }
        }
        Ok(found)
    }

    /// Imports one skill or rule, provided that all of its copies are identical. `name` is the
    /// subject of any warning, such as "The rule api".
    fn import_copies(&mut self, name: &str, copies: &[ToolCopy]) -> Result<()> {
        let first = &copies[0].source;
        let mut source = first.as_ref().map_err(|reason| *reason);
        let mut copies_match = copies.iter().all(|copy| copy.source == *first);
        for (path, content) in first.iter().flatten() {
            // The source is a link to this copy, so there is nothing to import.
            if self.workspace.link_target(path)?.is_some() {
                return Ok(());
            }
            let existing = self.workspace.read(path)?;
            copies_match &= existing.is_none_or(|existing| existing == *content);
        }
        if !copies_match {
            source = Err("its copies differ");
        }
        let files = match source {
            Ok(files) => files,
            Err(reason) => {
                self.warnings
                    .push(format!("{name} was not imported, because {reason}."));
                return Ok(());
            }
        };
        for (path, content) in files {
            self.workspace.stage(path, Some(content.clone()))?;
        }
        for ToolCopy {
            target, originals, ..
        } in copies
        {
            originals.iter().for_each(|(path, content)| {
                self.manifest.record(
                    *target,
                    path,
                    &ManagedRegion::File,
                    ManagedRegion::File.digest(content),
                )
            });
        }
        Ok(())
    }

    fn read_settings(&self, path: &str) -> Result<Value> {
        let text = self
            .workspace
            .read(path)?
            .map(|content| content.text())
            .unwrap_or_default();
        config::parse(path, &text).map_err(|reason| anyhow!("nothing was written: {path} {reason}"))
    }

    fn import_servers(&mut self) -> Result<()> {
        if self.workspace.exists(source::MCP) {
            return Ok(());
        }
        let mut imported = Map::new();
        for (target, path) in SERVER_LOCATIONS {
            let file = self.read_settings(path)?;
            for (name, server) in file["mcpServers"].as_object().into_iter().flatten() {
                let json = server.to_string();
                let mut portable = server.clone();
                variables::normalize(&mut portable);
                let differs = imported.get(name).is_some_and(|other| *other != portable);
                let blocker =
                    server_blocker(target, name, server, &self.read_settings(CLAUDE_SETTINGS)?)
                        .or(differs.then_some("another tool defines it differently"));
                if let Some(reason) = blocker {
                    self.warnings.push(format!(
                        "The server {name} in {path} was not imported, because {reason}."
                    ));
                    continue;
                }
                imported.insert(name.clone(), portable);
                let region = ManagedRegion::Server {
                    table: "mcpServers".to_owned(),
                    name: name.clone(),
                };
                self.manifest
                    .record(target, path, &region, region.digest(&json.into()));
            }
        }
        if imported.is_empty() {
            return Ok(());
        }
        let text = serde_json::to_string_pretty(&json!({"mcpServers": imported}))? + "\n";
        self.workspace.stage(source::MCP, Some(text.into()))
    }

    /// Moves the first main file to `AGENTS.md`, and replaces identical main files with a
    /// reference.
    fn import_main_files(&mut self) -> Result<()> {
        let mut files = Vec::new();
        for path in MAIN_FILES.into_iter().skip(1) {
            let is_regular_file = self
                .workspace
                .link_target(path)
                .is_ok_and(|link| link.is_none());
            let content = if is_regular_file {
                self.workspace.read(path)?
            } else {
                None
            };
            match content {
                Some(content) if content.is_unicode() => {
                    let text = blocks::strip(&content.text()).trim().replace("\r\n", "\n");
                    if !text.is_empty() {
                        files.push((path, links::rebase(self.workspace, &text, path, AGENTS_MD)));
                    }
                }
                Some(_) => self
                    .warnings
                    .push(format!("{path} was not imported, because it is not UTF-8.")),
                None => {}
            }
        }
        if needs_draft(self.workspace)? {
            // Skip files that import AGENTS.md, because AGENTS.md would then import itself.
            let Some((_, first)) = files
                .iter()
                .find(|(_, text)| !source::imports_agents_md(text))
            else {
                return Ok(());
            };
            save_draft(self.workspace, format!("{first}\n"))?;
        }
        let source = Source::read(self.workspace)?;
        let source_link_target = self.workspace.link_target(AGENTS_MD)?;
        let region = ManagedRegion::Block(blocks::INSTRUCTIONS.to_owned());
        for (path, _) in files.iter().filter(|(path, text)| {
            *text == source.instructions && source_link_target.as_deref() != Some(path)
        }) {
            let Some(target) = Target::ALL
                .into_iter()
                .find(|target| writers::may_write(*target, path))
            else {
                continue;
            };
            let writes = writers::plan_for(target, &source, self.workspace)?.writes;
            let replacement = match writes
                .into_iter()
                .find(|write| write.path == *path && write.region == region)
            {
                Some(write) => {
                    self.manifest
                        .record(target, path, &region, region.digest(&write.content));
                    region
                        .write(path, Content::default(), Some(&write.content))
                        .map_err(anyhow::Error::msg)?
                }
                None => Some(
                    format!("@{}{AGENTS_MD}\n", "../".repeat(path.matches('/').count())).into(),
                ),
            };
            self.workspace.stage(path, replacement)?;
        }
        Ok(())
    }
}

/// Returns the reason that a server cannot be imported without changing its meaning, if any.
fn server_blocker(
    target: Target,
    name: &str,
    server: &Value,
    claude_settings: &Value,
) -> Option<&'static str> {
    let builtin = match target {
        Target::Claude => CLAUDE_VARIABLES,
        _ => Words(""),
    };
    let mut keys = server.as_object().into_iter().flat_map(Map::keys);
    let strings_at = |pointer| {
        let items = claude_settings.pointer(pointer).and_then(Value::as_array);
        items.into_iter().flatten().filter_map(Value::as_str)
    };
    let is_denied = |rule: &str| {
        rule.strip_prefix("mcp__")
            .and_then(|rule| rule.strip_prefix(name))
            .is_some_and(|tool| tool.is_empty() || tool.starts_with("__"))
    };
    if format!("{server:#}").lines().any(contains_secret) {
        Some("it contains a credential")
    } else if source::Server::parse(name, server).is_err() {
        Some("its definition is invalid")
    } else if variables::find_tool_specific(&server.to_string(), builtin).is_some()
        || (target != Target::Claude
            && !keys.all(|key| PORTABLE_SERVER_KEYS.contains(&key.as_str())))
    {
        Some("it has settings that are specific to this tool")
    } else if strings_at("/disabledMcpjsonServers").any(|disabled| disabled == name)
        || strings_at("/permissions/deny").any(is_denied)
    {
        Some(".claude/settings.json restricts it, and other tools would not")
    } else {
        None
    }
}

struct ImportedRule {
    text: String,
    /// True if the rule always applies, but also has globs that cover only some files.
    has_overridden_globs: bool,
}

/// Converts a rule to the source's format, or returns the reason that it cannot be converted.
fn convert_rule(text: &str, target: Target, paths_key: &str) -> Result<ImportedRule, &'static str> {
    let text = text.replace("\r\n", "\n");
    let (fields, body) = front::split(&text);
    let paths = front::list(fields.get(paths_key));
    let always_applies = match target {
        Target::Cursor => fields.get("alwaysApply") == Some(&Value::Bool(true)),
        Target::GithubCopilot => paths == ["**"],
        _ => paths.is_empty(),
    };
    let has_only_known_keys = fields
        .keys()
        .all(|name| ["description", paths_key, "alwaysApply"].contains(&name.as_str()));
    let is_fully_parsed = !text[..text.len() - body.len()].contains('#')
        && (!fields.is_empty() || !text.trim_start().starts_with("---"));
    if !has_only_known_keys || !is_fully_parsed {
        return Err("its front matter has comments, or keys that the source does not have");
    }
    if !always_applies && paths.is_empty() {
        return Err("it applies only on request");
    }
    let has_overridden_globs = always_applies
        && paths
            .iter()
            .any(|glob| !["*", "**", "**/*"].contains(&&**glob));
    let description = fields
        .get("description")
        .filter(|value| !value.is_null())
        .map(|value| ("description".to_owned(), value.clone()));
    let source_fields = description
        .into_iter()
        .chain((!always_applies).then(|| ("paths".to_owned(), json!(paths))));
    Ok(ImportedRule {
        text: front::join(&source_fields.collect(), body),
        has_overridden_globs,
    })
}
