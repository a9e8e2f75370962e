//! The supported tools, and the locations of their files.

use serde::{Deserialize, Serialize};

use crate::scoring::change::file_name;
use crate::text;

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
/// Codex ignores the rest of a longer `AGENTS.md`.
pub const CODEX_MAX_GUIDE_BYTES: usize = 32 << 10;
pub const COPILOT_MD: &str = ".github/copilot-instructions.md";

/// The tools' main instruction files, in the order in which `init` prefers them.
pub const MAIN_FILES: [&str; 6] = [
    AGENTS_MD,
    "CLAUDE.md",
    ".claude/CLAUDE.md",
    "GEMINI.md",
    COPILOT_MD,
    ".cursorrules",
];

pub const RULE_DIRS: [&str; 4] = [
    ".agents/rules",
    ".claude/rules",
    ".cursor/rules",
    ".github/instructions",
];

pub const SKILL_FILE: &str = "SKILL.md";

pub const SKILL_DIRS: [&str; 7] = [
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

    /// Returns the paths that belong to this tool.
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

    /// Returns the tool's own main files. Some tools fall back to `AGENTS.md`.
    pub fn main_files(self) -> &'static [&'static str] {
        match self {
            Self::Claude => &["CLAUDE.md", ".claude/CLAUDE.md"],
            Self::Cursor => &[AGENTS_MD, ".cursorrules"],
            Self::Codex | Self::Opencode => &[AGENTS_MD],
            Self::GithubCopilot => &[COPILOT_MD],
            Self::Gemini => &["GEMINI.md"],
        }
    }

    /// Returns the paths whose presence shows that the tool is in use.
    fn markers(self) -> &'static [&'static str] {
        match self {
            // The rest of `.gemini` configures Gemini Code Assist, which is another product.
            Self::Gemini => &[
                "GEMINI.md",
                ".gemini/settings.json",
                ".gemini/agents",
                ".gemini/commands",
                ".gemini/skills",
            ],
            _ => self.paths(),
        }
    }

    pub fn detect(exists: impl Fn(&str) -> bool) -> Vec<Self> {
        Self::ALL
            .into_iter()
            .filter(|target| target.markers().iter().any(|path| exists(path)))
            .collect()
    }
}

/// True if `path` equals `parent` or is inside it.
pub fn is_within(path: &str, parent: &str) -> bool {
    path.strip_prefix(parent)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// True if the path is agent configuration, so that changing it calls for a new audit.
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
    let mut roots = Target::ALL
        .iter()
        .flat_map(|target| target.paths())
        .chain(&shared);
    roots.any(|root| is_within(path, root))
        || [AGENTS_MD, "CLAUDE.md", "GEMINI.md", SKILL_FILE].contains(&file_name(path))
}
