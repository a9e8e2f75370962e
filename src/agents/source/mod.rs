//! The single source from which every tool's files are generated.

pub mod rule;
pub mod server;
pub mod skill;
pub mod variables;

use anyhow::{Result, anyhow};
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::files::{Workspace, blocks};
use super::target::AGENTS_MD;
pub use rule::{RULES, Rule, RuleScope};
pub use server::{MCP, Server};
pub use skill::{SKILLS, Skills};

const LEARNINGS: &str = "LEARNINGS.md";

pub struct Source {
    /// The text of `AGENTS.md`, without its managed blocks.
    pub instructions: String,
    pub skills: Skills,
    pub rules: Vec<Rule>,
    pub servers: Vec<Server>,
    pub has_learnings: bool,
    /// Describes the files and keys in the source that no tool will receive.
    pub warnings: Vec<String>,
}

impl Source {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let missing_error =
            || anyhow!("{AGENTS_MD} does not exist; run `tonnage agents init` to create it");
        let agents_md = workspace.read(AGENTS_MD)?.ok_or_else(missing_error)?.text();
        blocks::check(&agents_md).map_err(|reason| anyhow!("{AGENTS_MD} {reason}"))?;
        let mut warnings = Vec::new();
        Ok(Self {
            instructions: blocks::strip(&agents_md)
                .trim()
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
            rules: rule::read_all(workspace, &mut warnings)?,
            skills: skill::read_all(workspace, &mut warnings)?,
            servers: server::read_all(workspace, &mut warnings)?,
            has_learnings: workspace.exists(LEARNINGS),
            warnings,
        })
    }
}

/// True if a main file imports `AGENTS.md`. The same text in a code block is not an import.
pub fn imports_agents_md(text: &str) -> bool {
    let is_import = |word: &str| {
        word.strip_prefix('@').is_some_and(|path| {
            path.trim_start_matches(['.', '/']).trim_end_matches('.') == AGENTS_MD
        })
    };
    let mut in_code_block = false;
    for event in Parser::new(&text.replace("\r\n", "\n").replace('\r', "\n")) {
        match event {
            Event::Start(Tag::CodeBlock(_)) => in_code_block = true,
            Event::End(TagEnd::CodeBlock) => in_code_block = false,
            Event::Text(text) if !in_code_block && text.split_whitespace().any(is_import) => {
                return true;
            }
            _ => {}
        }
    }
    false
}
