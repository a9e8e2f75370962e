//! The signals in instructions for agents.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::bytes::RegexSet;

use super::signals::{Signal, Signals, texts};
use crate::scoring::Measured;
use crate::scoring::change::file_name;
use crate::scoring::classes::Class;

const MEMORY_FILES: [&str; 3] = ["CLAUDE.md", "AGENTS.md", "GEMINI.md"];

const CUES: [(Signal, &str); 9] = [
    (Signal::Sections, r"^#{1,6} "),
    (
        Signal::Examples,
        r"^(?:```|~~~)\w|\bfor example\b|^\W*example\b|<example",
    ),
    (
        Signal::DecisionRules,
        r"\b(?:if|unless|otherwise|only when|never|must)\b",
    ),
    (
        Signal::Triggers,
        r"\b(?:when (?:not )?to use|use (?:this |it )?(?:skill )?when|do not use|don't use)\b",
    ),
    (
        Signal::Delegation,
        r"\b(?:sub-?agents?|delegat\w+|dispatch\w*|hand off|orchestrat\w+)\b",
    ),
    (
        Signal::FrontMatterKeys,
        r"^(?:name|description|model|argument-hint|allowed-tools|tools|paths|globs):",
    ),
    (
        Signal::Permissions,
        r"^(?:allowed[-_]tools|tools|permissionMode):",
    ),
    (
        Signal::Destructive,
        r"\brm -rf\b|--force\b|\breset --hard\b|\bdrop table\b|--no-verify\b",
    ),
    (
        Signal::Security,
        r"\b(?:secrets?|credentials?|prompt injection|untrusted|read-only)\b",
    ),
];

static CUE_SET: LazyLock<RegexSet> = LazyLock::new(|| {
    RegexSet::new(CUES.map(|(_, cue)| format!("(?i-u){cue}"))).expect("fixed expressions")
});

pub fn read(measured: &Measured, signals: &mut Signals) {
    let mut seen = HashSet::new();
    for file in &measured.files {
        if file.class() != Class::AiArtifact || file.tally.effective == 0 {
            continue;
        }
        let (change, substance) = (&file.change, &file.tally.substance);
        let is_memory = MEMORY_FILES.contains(&file_name(&change.path));
        signals.add(Signal::Artifacts, 1);
        signals.add(Signal::MemoryFiles, usize::from(is_memory));
        for line in texts(change, &substance.added) {
            let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
            let cues = CUE_SET.matches(line.as_bytes());
            // Fences repeat by nature; anything else said twice is said once.
            if line.starts_with("```") || seen.insert(line) {
                signals.add(Signal::Instructions, 1);
                cues.iter().for_each(|cue| signals.add(CUES[cue].0, 1));
            }
        }
    }
}
