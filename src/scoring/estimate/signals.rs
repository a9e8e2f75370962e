//! The signals that the estimator counts.

use std::collections::BTreeMap;

use crate::scoring::change::FileChange;
use crate::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Signal {
    /// Separate places that changed.
    Locations,
    /// Files after the first.
    ExtraFiles,
    /// Folders after the first.
    ExtraFolders,
    NewFiles,
    /// New lines of code, including comments and lines that repeat a shape.
    Written,
    /// New lines of code, except comments, punctuation and lines whose shape repeats too often.
    Logic,
    /// Existing lines of code that were changed or removed.
    Rewritten,
    Branches,
    Loops,
    Definitions,
    Types,
    Interfaces,
    Concurrency,
    Authentication,
    Destructive,
    Migrations,
    Deployment,
    ErrorHandling,
    Observability,
    Performance,
    Security,
    Comments,
    TestLogic,
    Assertions,
    Artifacts,
    MemoryFiles,
    Instructions,
    Sections,
    /// Instructions to an agent with a condition, or with "must" or "never".
    DecisionRules,
    /// Lines about handing work to another agent.
    Delegation,
    FrontMatterKeys,
    Permissions,
    Examples,
    /// Lines that say when to use a skill.
    Triggers,
    ProseLines,
}

impl Signal {
    pub fn describe(self, count: u32) -> String {
        let (noun, rest) = match self {
            Self::Locations => ("place", " changed"),
            Self::ExtraFiles => return format!("{} files of code", count.saturating_add(1)),
            Self::ExtraFolders => return format!("{} folders", count.saturating_add(1)),
            Self::NewFiles => ("new file", ""),
            Self::Logic => ("line", " of new logic"),
            Self::Rewritten => ("existing line", " changed or removed"),
            Self::Written => ("line", " written"),
            Self::Loops => ("loop", ""),
            Self::Comments => ("line", " of comments"),
            Self::Branches => ("branch", ""),
            Self::Definitions => ("new function", ""),
            Self::Types => ("new type", ""),
            Self::Interfaces => ("public declaration", ""),
            Self::Concurrency => ("line", " on concurrency"),
            Self::Authentication => ("line", " on authentication"),
            Self::Destructive => ("destructive operation", ""),
            Self::Migrations => ("migration", ""),
            Self::Deployment => ("deployment file", ""),
            Self::ErrorHandling => ("line", " of error handling"),
            Self::Observability => ("line", " of logging or metrics"),
            Self::Performance => ("line", " on performance"),
            Self::Security => ("line", " on security"),
            Self::TestLogic => ("line", " of tests"),
            Self::Assertions => ("assertion", ""),
            Self::Artifacts => ("AI artifact", ""),
            Self::MemoryFiles => ("always-loaded file", ""),
            Self::Instructions => ("line", " of instructions"),
            Self::Sections => ("section", ""),
            Self::DecisionRules => ("decision rule", ""),
            Self::Delegation => ("line", " on delegation"),
            Self::FrontMatterKeys => ("front-matter key", ""),
            Self::Permissions => ("line", " granting tools"),
            Self::Examples => ("example", ""),
            Self::Triggers => ("line", " on when to use it"),
            Self::ProseLines => ("line", " of prose"),
        };
        text::pluralize(count, noun) + rest
    }
}

#[derive(Debug, Default)]
pub struct Signals(BTreeMap<Signal, u32>);

impl Signals {
    pub fn get(&self, signal: Signal) -> u32 {
        self.0.get(&signal).copied().unwrap_or(0)
    }

    pub fn add(&mut self, signal: Signal, count: usize) {
        let total = self.0.entry(signal).or_default();
        *total = total.saturating_add(count.try_into().unwrap_or(u32::MAX));
    }
}

/// The text of the lines at these sorted indexes into `FileChange::lines`.
pub fn lines_at<'a>(file: &'a FileChange, indexes: &'a [u32]) -> impl Iterator<Item = &'a str> {
    let mut indexes = indexes.iter().peekable();
    let lines = file.lines().zip(0..);
    lines.filter_map(move |(line, index)| indexes.next_if_eq(&&index).map(|_| &*line.text))
}
