//! The tools, and where each keeps its files.

use serde::{Deserialize, Serialize};

use crate::scoring::change::file_name;
use crate::scoring::text;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    Claude,
    Cursor,
    Codex,
    Opencode,
    #[value(alias = "copilot")]
    GithubCopilot,
    Gemini,
}

pub const AGENTS_MD: &str = "AGENTS.md";
pub const COPILOT_MD: &str = ".github/copilot-instructions.md";

/// Every file that some tool reads first, in the order in which `init` prefers them.
pub const MAIN_FILES: [&str; 6] = [
    AGENTS_MD,
    "CLAUDE.md",
    ".claude/CLAUDE.md",
    "GEMINI.md",
    COPILOT_MD,
    ".cursorrules",
];

pub const SKILL_FOLDERS: [&str; 7] = [
    ".agents/skills",
    ".claude/skills",
    ".cursor/skills",
    ".opencode/skills",
    ".codex/skills",
    ".gemini/skills",
    ".github/skills",
];

/// Each file that can hold MCP servers, and the key that they are under.
pub const MCP_FILES: [(&str, &str); 8] = [
    (".agents/mcp.json", "mcpServers"),
    (".mcp.json", "mcpServers"),
    (".cursor/mcp.json", "mcpServers"),
    (".gemini/settings.json", "mcpServers"),
    (".codex/config.toml", "mcp_servers"),
    (".vscode/mcp.json", "servers"),
    ("opencode.json", "mcp"),
    ("opencode.jsonc", "mcp"),
];

impl Target {
    pub const ALL: [Self; 6] = [
        Self::Claude,
        Self::Cursor,
        Self::Codex,
        Self::Opencode,
        Self::GithubCopilot,
        Self::Gemini,
    ];

    pub fn name(self) -> String {
        text::serde_name(&self)
    }

    /// The files and folders that are this tool's alone. Any of them shows that it is in use.
    pub fn paths(self) -> &'static [&'static str] {
        match self {
            Self::Claude => &["CLAUDE.md", ".claude", ".mcp.json"],
            Self::Cursor => &[".cursorrules", ".cursor"],
            Self::Codex => &[".codex"],
            Self::Opencode => &[".opencode", "opencode.json", "opencode.jsonc"],
            Self::GithubCopilot => &[
                COPILOT_MD,
                ".github/instructions",
                ".github/skills",
                ".vscode/mcp.json",
            ],
            Self::Gemini => &["GEMINI.md", ".gemini"],
        }
    }

    /// Its own main files. Some tools fall back on `AGENTS.md`.
    pub fn main_files(self) -> &'static [&'static str] {
        match self {
            Self::Claude => &["CLAUDE.md", ".claude/CLAUDE.md"],
            Self::Cursor => &[AGENTS_MD, ".cursorrules"],
            Self::Codex | Self::Opencode => &[AGENTS_MD],
            Self::GithubCopilot => &[COPILOT_MD],
            Self::Gemini => &["GEMINI.md"],
        }
    }

    pub fn detect(exists: impl Fn(&str) -> bool) -> Vec<Self> {
        Self::ALL
            .into_iter()
            .filter(|target| target.paths().iter().any(|path| exists(path)))
            .collect()
    }
}

/// Whether the path is this one, or inside it.
pub fn is_within(path: &str, place: &str) -> bool {
    path.strip_prefix(place)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// Whether a change to this path is a change to what the audit reads.
pub fn is_configuration(path: &str) -> bool {
    let shared = [
        AGENTS_MD,
        "LEARNINGS.md",
        "docs/LEARNINGS.md",
        ".agents",
        ".github/agents",
        ".github/prompts",
        ".github/hooks",
    ];
    let mut places = Target::ALL
        .iter()
        .flat_map(|target| target.paths())
        .chain(&shared);
    places.any(|place| is_within(path, place))
        || [AGENTS_MD, "CLAUDE.md", "GEMINI.md"].contains(&file_name(path))
}
