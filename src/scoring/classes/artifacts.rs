//! Recognizes AI artifacts: files that contain instructions for AI agents.

use std::sync::LazyLock;

use crate::scoring::change::FileChange;
use crate::scoring::declared_tools::is_skill;
use crate::scoring::findings::{Finding, FindingId};
use crate::scoring::front_matter::{self, FrontMatterError, Syntax};
use crate::scoring::patterns::PatternSet;
use crate::scoring::settings::Rules;
use crate::text::split_lines_inclusive;

/// Files that are AI artifacts only if they have front matter.
pub const FRONT_MATTER_PATTERNS: &[&str] = &[
    "**/.agents/skills/**/SKILL.md",
    "**/.claude/skills/**/SKILL.md",
    "**/.gemini/skills/**/SKILL.md",
    "**/skills/*/SKILL.md",
    "**/.claude/commands/*.md",
    "**/.claude/agents/**/*.md",
];

/// Instruction files that an agent loads for every task.
pub const MEMORY_FILES: &[&str] = &["**/CLAUDE.md", "**/AGENTS.md", "**/GEMINI.md"];

/// Memory files that count only if `extended_artifacts` is on.
pub const EXTENDED_MEMORY_FILES: &[&str] = &[
    "**/{CLAUDE.local,AGENTS.override}.md",
    "**/.github/copilot-instructions.md",
    "**/.{cursorrules,windsurfrules,clinerules}",
];

/// Other files that count only if `extended_artifacts` is on.
pub const EXTENDED_PATTERNS: &[&str] = &[
    "**/{SKILL.md,SKILL.MD,skill.md}",
    "**/.{claude,agents,windsurf,devin}/rules/**/*.md",
    "**/.cursor/rules/**/*.mdc",
    "**/.{claude,cursor,opencode}/commands/**/*.md",
    "**/.gemini/commands/**/*.toml",
    "**/.{cursor,gemini,github,opencode,cline,devin}/agents/**/*.md",
    "**/.codex/agents/*.toml",
    "**/*.{instructions,prompt,agent,chatmode}.md",
    "**/plugins/*/{agents,commands}/**/*.md",
    "**/.clinerules/**/*.{md,txt}",
    "**/.windsurf/workflows/*.md",
    "**/.kiro/{steering,prompts}/**/*.md",
];

/// A memory file with more words than this needs structure, or it is scored as prose.
const MAX_UNSTRUCTURED_WORDS: usize = 150;
/// A long memory file needs one structural line, such as a heading, for every this many words.
const WORDS_PER_STRUCTURAL_LINE: usize = 100;

struct BuiltInPatterns {
    with_front_matter: PatternSet,
    memory: PatternSet,
    extended_memory: PatternSet,
    extended: PatternSet,
}

static BUILT_IN: LazyLock<BuiltInPatterns> = LazyLock::new(|| BuiltInPatterns {
    with_front_matter: PatternSet::built_in(FRONT_MATTER_PATTERNS),
    memory: PatternSet::built_in(MEMORY_FILES),
    extended_memory: PatternSet::built_in(EXTENDED_MEMORY_FILES),
    extended: PatternSet::built_in(EXTENDED_PATTERNS),
});

/// The patterns that a path matches.
#[derive(Default)]
struct Matches<'a> {
    with_front_matter: Option<&'a str>,
    memory: Option<&'a str>,
    extended_memory: Option<&'a str>,
    extended: Option<&'a str>,
    custom: Option<&'a str>,
}

impl<'a> Matches<'a> {
    fn find(path: &str, rules: &'a Rules) -> Self {
        let custom = rules.artifacts.find(path);
        // Every built-in pattern has one of these suffixes, and most paths do not.
        let suffixes = [".md", ".MD", ".mdc", ".toml", ".txt", "rules"];
        if !suffixes.iter().any(|suffix| path.ends_with(suffix)) {
            return Self {
                custom,
                ..Self::default()
            };
        }
        let extended_memory = BUILT_IN.extended_memory.find(path);
        Self {
            with_front_matter: BUILT_IN.with_front_matter.find(path),
            memory: BUILT_IN.memory.find(path),
            extended_memory,
            extended: extended_memory.or_else(|| BUILT_IN.extended.find(path)),
            custom,
        }
    }

    fn is_memory(&self, rules: &Rules) -> bool {
        self.memory.is_some()
            || (self.extended_memory.is_some() && rules.settings().extended_artifacts)
    }

    /// Returns the reason if a pattern that does not require front matter matches.
    fn unconditional_reason(&self, rules: &Rules) -> Option<String> {
        let extended = self
            .extended
            .filter(|_| rules.settings().extended_artifacts);
        (self.memory.map(|pattern| format!("memory file: {pattern}")))
            .or_else(|| {
                self.custom
                    .map(|pattern| format!("artifact_patterns: {pattern}"))
            })
            .or_else(|| extended.map(|pattern| format!("extended_artifacts: {pattern}")))
    }
}

pub fn needs_full_content(path: &str, rules: &Rules) -> bool {
    let matches = Matches::find(path, rules);
    matches.with_front_matter.is_some()
        || matches.is_memory(rules)
        || (is_skill(path) && matches.unconditional_reason(rules).is_some())
}

/// Returns the reason if the file is an AI artifact.
pub fn recognize(file: &FileChange, rules: &Rules, findings: &mut Vec<Finding>) -> Option<String> {
    let matches = Matches::find(&file.path, rules);
    let mut report = |id, message: &str| findings.push(Finding::on_file(id, &file.path, message));
    if matches.is_memory(rules) && file.full_text().is_some_and(|text| is_unstructured(&text)) {
        report(
            FindingId::UnstructuredMemory,
            "This memory file is unstructured text, so it is scored as prose. Give it a heading, list \
             item, table row, fence or import for every 100 words.",
        );
        return None;
    }
    let unconditional_reason = matches.unconditional_reason(rules);
    let Some(pattern) = matches.with_front_matter else {
        if unconditional_reason.is_none() && matches.extended.is_some() {
            report(
                FindingId::UnrecognisedAgentFile,
                "An agent tool reads this file, but the default patterns miss it. Turn on \
                 extended_artifacts to count it as an AI artifact.",
            );
        }
        return unconditional_reason;
    };
    match (check_front_matter(file), unconditional_reason) {
        (FrontMatterCheck::Valid, _) => {}
        (FrontMatterCheck::InvalidYaml, _) => report(
            FindingId::InvalidYaml,
            "The front matter is not valid YAML, so some tools will not load it. It still counts. \
             Quote any value that contains a colon or starts with a bracket or a star.",
        ),
        (_, Some(reason)) => return Some(reason),
        (FrontMatterCheck::Unknown, None) => {
            report(
                FindingId::FrontMatterUnchecked,
                "The top of this file is not in the diff, so it counts although its \
                 front matter was not checked.",
            );
            return Some(format!("{pattern}, front matter unchecked"));
        }
        (FrontMatterCheck::Symlink, None) => return None,
        (FrontMatterCheck::Missing(error), None) => {
            let fix = match error {
                FrontMatterError::NotClosed => "End the block with a line of three dashes.",
                FrontMatterError::NoFields => {
                    "Put a line such as \"description: …\" between the dashes."
                }
                FrontMatterError::Blank | FrontMatterError::NotOpened => {
                    "Start it with a line such as \"description: …\" between two lines of three dashes."
                }
            };
            let message = format!("Without front matter this is not an AI artifact. {fix}");
            report(FindingId::MissingFrontMatter, &message);
            if matches.extended.is_some() && !is_skill(&file.path) {
                let message = "Claude Code runs a command that has no front matter. Turn on \
                               extended_artifacts to count it as it is.";
                report(FindingId::UnrecognisedAgentFile, message);
            }
            return None;
        }
    }
    Some(format!("{pattern}, with front matter"))
}

enum FrontMatterCheck {
    Valid,
    InvalidYaml,
    Missing(FrontMatterError),
    /// A symbolic link, whose content is its target. GitHub does not report file modes.
    Symlink,
    /// The patch does not show the top of the file.
    Unknown,
}

fn check_front_matter(file: &FileChange) -> FrontMatterCheck {
    let full_text = file.full_text();
    let leading_text = || {
        Some(
            file.leading_patch_lines(file.primary_side())?
                .collect::<Vec<_>>()
                .join("\n"),
        )
    };
    let has_full_text = full_text.is_some();
    let Some(text) = full_text.or_else(leading_text) else {
        return FrontMatterCheck::Unknown;
    };
    let link_target = text.trim_end();
    match front_matter::read(&text) {
        Ok(found) if found.syntax == Syntax::Yaml => FrontMatterCheck::Valid,
        Ok(_) => FrontMatterCheck::InvalidYaml,
        Err(FrontMatterError::Blank | FrontMatterError::NotClosed) if !has_full_text => {
            FrontMatterCheck::Unknown
        }
        Err(_) if link_target.ends_with(".md") && !link_target.contains(char::is_whitespace) => {
            FrontMatterCheck::Symlink
        }
        Err(error) => FrontMatterCheck::Missing(error),
    }
}

fn is_unstructured(text: &str) -> bool {
    let words = text.split_whitespace().count();
    let is_underlined_heading = |(above, line): (&str, &str)| {
        let line = line.trim();
        !above.trim().is_empty()
            && line.len() >= 3
            && ["=", "-"]
                .iter()
                .any(|c| line.trim_start_matches(c).is_empty())
    };
    let lines = || split_lines_inclusive(text);
    let underlined = lines()
        .zip(lines().skip(1))
        .filter(|pair| is_underlined_heading(*pair))
        .count();
    let structural = underlined + lines().filter(|line| is_structural(line)).count();
    words > MAX_UNSTRUCTURED_WORDS && structural * WORDS_PER_STRUCTURAL_LINE < words
}

/// True if the line is a heading, list item, table row, code fence or import.
fn is_structural(line: &str) -> bool {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let (marker, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    let is_number = |n: &str| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit());
    let opens_item = matches!(marker, "-" | "*" | "+")
        || (!marker.is_empty() && marker.bytes().all(|b| b == b'#'))
        || marker.strip_suffix(['.', ')']).is_some_and(is_number);
    (opens_item && !rest.is_empty())
        || (line.starts_with('|') && line.len() > 2)
        || line.starts_with("```")
        || line.starts_with("~~~")
        || (marker.starts_with('@') && (marker.contains(['.', '/']) || rest.is_empty()))
}
