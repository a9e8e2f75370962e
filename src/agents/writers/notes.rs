//! The short generated notes that every tool receives.

use crate::agents::source::{Rule, RuleScope, Source};

pub struct Note {
    pub name: &'static str,
    pub description: &'static str,
    pub text: &'static str,
}

impl Note {
    /// Cursor has no main file of its own, so it receives each note as a rule.
    pub fn cursor_rule_path(&self) -> String {
        format!(".cursor/rules/tonnage-{}.mdc", self.name)
    }
}

/// True if the file is one of the generated notes.
pub fn is_note(path: &str) -> bool {
    path.starts_with(".cursor/rules/tonnage-")
        && [SYNC, PRE_COMMIT, LEARNINGS]
            .iter()
            .any(|note| note.cursor_rule_path() == path)
}

const SYNC: Note = Note {
    name: "sync",
    description: "Where to edit agent configuration",
    text: "Edit agent configuration in AGENTS.md and under .agents, then run `tonnage agents sync`. Other tools' copies, and blocks like this one, are generated.",
};
const PRE_COMMIT: Note = Note {
    name: "pre-commit",
    description: "What to run before a commit",
    text: "Before you commit a change to agent configuration, run `tonnage agents sync --check` and `tonnage agents audit`.",
};
const LEARNINGS: Note = Note {
    name: "learnings",
    description: "Where lessons go",
    text: "Read LEARNINGS.md before you start. When a mistake teaches something that will matter again, add a line there.",
};

pub fn for_source(source: &Source) -> impl Iterator<Item = Note> + use<> {
    [SYNC, PRE_COMMIT]
        .into_iter()
        .chain(source.has_learnings.then_some(LEARNINGS))
}

/// Returns a Markdown list of the rules and their scopes, or `None` if there are no rules.
pub fn rule_list(source: &Source) -> Option<String> {
    let line = |rule: &Rule| {
        let scope = match &rule.scope {
            RuleScope::Always => "always".to_owned(),
            RuleScope::OnRequest => "only on request".to_owned(),
            RuleScope::Paths(paths) => format!("for `{}`", paths.join("`, `")),
        };
        let description = rule
            .description
            .as_ref()
            .map(|description| format!(": {description}"))
            .unwrap_or_default();
        let line = format!("- `{}`, {scope}{description}", rule.path());
        line.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let lines: Vec<_> = source.rules.iter().map(line).collect();
    (!lines.is_empty()).then(|| {
        format!(
            "Read each of these rules before work that it applies to:\n\n{}",
            lines.join("\n")
        )
    })
}
