//! What each tool wants, given the source. A new tool is a file here, a `Target` and a line in
//! [`wishes`]. Writers touch no disk.

mod claude;
mod codex;
mod copilot;
mod cursor;
mod gemini;
mod notes;
mod opencode;
mod servers;

use anyhow::{Result, bail};
use serde_json::Value;

use super::files::{Content, Part, Workspace, blocks};
use super::source::{self, Source};
use super::target::{AGENTS_MD, is_within};
use super::{Target, front};

/// Starts the name of a rule that is one of our notes.
pub const NOTE_PREFIX: &str = "tonnage-";

pub struct Want {
    pub path: String,
    pub part: Part,
    pub content: Content,
}

pub struct Wishes<'a> {
    source: &'a Source,
    workspace: &'a Workspace,
    pub wants: Vec<Want>,
    pub remarks: Vec<String>,
}

pub fn wishes<'a>(
    target: Target,
    source: &'a Source,
    workspace: &'a Workspace,
) -> Result<Wishes<'a>> {
    let writer = match target {
        Target::Claude => claude::write,
        Target::Cursor => cursor::write,
        Target::Codex => codex::write,
        Target::Opencode => opencode::write,
        Target::GithubCopilot => copilot::write,
        Target::Gemini => gemini::write,
    };
    let mut wishes = Wishes {
        source,
        workspace,
        wants: Vec::new(),
        remarks: Vec::new(),
    };
    writer(source, &mut wishes);
    let mut seen = std::collections::BTreeSet::new();
    match wishes
        .wants
        .iter()
        .find(|want| !may_write(target, &want.path) || !seen.insert((&want.path, &want.part)))
    {
        Some(want) => bail!(
            "{:?} cannot be written for {}; rename its source",
            want.path,
            target.name()
        ),
        None => Ok(wishes),
    }
}

pub fn may_write(target: Target, path: &str) -> bool {
    let shares_the_source = matches!(target, Target::Codex | Target::Opencode) && path == AGENTS_MD;
    let is_plain = path
        .split(['/', '\\'])
        .all(|part| !["", ".", ".."].contains(&part));
    is_plain && (shares_the_source || target.paths().iter().any(|place| is_within(path, place)))
}

impl Wishes<'_> {
    fn want(&mut self, path: impl Into<String>, part: Part, content: impl Into<Content>) {
        self.wants.push(Want {
            path: path.into(),
            part,
            content: content.into(),
        });
    }

    fn block(&mut self, path: &str, name: &str, text: &str) {
        self.want(path, Part::Block(name.to_owned()), text.trim().to_owned());
    }

    /// For a tool that has imports. One that someone wrote themselves will do.
    fn import(&mut self, path: &str) {
        let own = self
            .workspace
            .read(path)
            .ok()
            .flatten()
            .map(|file| blocks::without(&file.text()))
            .unwrap_or_default();
        if !source::is_imported_by(&own) {
            self.block(path, blocks::INSTRUCTIONS, "@AGENTS.md");
        }
    }

    fn notes(&mut self, path: &str) {
        for note in notes::all(self.source) {
            self.block(path, note.name, note.text);
        }
    }

    /// For a tool that has no files of rules.
    fn list_of_rules(&mut self, path: &str) {
        if let Some(list) = notes::list_of_rules(self.source) {
            self.block(path, "rules", &list);
        }
    }

    /// Fields that are null or empty lists are left out.
    fn markdown(&mut self, path: String, fields: Value, body: &str) {
        let mut fields = fields.as_object().cloned().unwrap_or_default();
        fields.retain(|_, value| {
            !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty())
        });
        self.want(path, Part::Whole, front::join(&fields, body));
    }

    fn skills(&mut self, folder: &str) {
        for (path, content) in &self.source.skills {
            self.want(format!("{folder}/{path}"), Part::Whole, content.clone());
        }
    }

    /// `shape` gives a server in the tool's own form, or why the tool cannot have it.
    fn servers(
        &mut self,
        path: &str,
        table: &str,
        shape: impl Fn(servers::Server<'_>) -> Result<Value, &'static str>,
    ) {
        for (name, server) in &self.source.servers {
            match shape(servers::Server(server)) {
                Ok(mut shaped) => {
                    if server["cwd"].is_string() && shaped["cwd"].is_null() {
                        self.remarks.push(format!("The server {name} in {path} has no cwd, so it starts in the tool's own folder."));
                    }
                    shaped
                        .as_object_mut()
                        .into_iter()
                        .for_each(|fields| fields.retain(|_, value| !value.is_null()));
                    self.want(
                        path,
                        Part::Server {
                            table: table.to_owned(),
                            name: name.clone(),
                        },
                        shaped.to_string(),
                    );
                }
                Err(why) => self
                    .remarks
                    .push(format!("The server {name} is not in {path}: {why}.")),
            }
        }
    }
}
