//! The words that indicate a change's kind. Words that are used for several kinds are left out.

use crate::model::WorkKind::{self, Docs, Feature, Fix, Maintenance, Test};
use crate::text::Words;

type Table = [(WorkKind, Words)];

/// Words in labels, Conventional Commits types and branch prefixes.
const TAGS: &Table = &[
    (
        Fix,
        Words("fix fixes bug bugs bugfix hotfix defect regression"),
    ),
    (Feature, Words("feat feature features enhancement enh")),
    (Docs, Words("doc docs documentation")),
    (Test, Words("test tests testing tst")),
    (
        Maintenance,
        Words(
            "chore chores refactor refactoring ref perf performance style build ci deps dependencies \
             dependabot renovate release maintenance maint cleanup",
        ),
    ),
];

/// The first word of a title.
const VERBS: &Table = &[
    (
        Fix,
        Words(
            "fix fixes fixed fixing bugfix hotfix correct corrects corrected repair prevent prevents \
             avoid avoids handle handles ensure ensures don't preserve respect guard",
        ),
    ),
    (
        Feature,
        Words(
            "add adds added adding implement implements implemented introduce introduces support expose",
        ),
    ),
    (Docs, Words("document documents documented")),
    (
        Maintenance,
        Words(
            "bump bumps bumped upgrade upgrades upgraded refactor refactors refactored cleanup clean \
             tidy simplify rename renames renamed reformat release pin unpin",
        ),
    ),
];

fn find(table: &Table, word: &str) -> Option<WorkKind> {
    let entry = table.iter().find(|(_, words)| words.has(word));
    entry.map(|(kind, _)| *kind)
}

/// Returns the kind for a lowercase word from a label, a title prefix or a branch prefix.
pub fn kind_of_tag(word: &str) -> Option<WorkKind> {
    find(TAGS, word)
}

/// Returns the kind for the lowercase first word of a title.
pub fn kind_of_verb(word: &str) -> Option<WorkKind> {
    find(VERBS, word)
}
