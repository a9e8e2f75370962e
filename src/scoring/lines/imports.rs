//! Recognizes import lines, and those that changed only because a file moved.

use std::collections::{HashMap, HashSet};

use super::edits::{combine, words};
use super::file_diff::{FileDiff, Row};
use super::pairing::Block;
use crate::scoring::change::{FileStatus, extension, file_name, folders};

const KEYWORDS: &str = "import from use pub crate super self using static include package \
                        namespace require relative once export type as";
/// A file with one of these names is imported by the name of its directory.
const INDEX_STEMS: [&str; 4] = ["index", "mod", "__init__", "lib"];

/// Recognizes the import and package declarations of one file.
#[derive(Clone, Copy)]
pub struct ImportSyntax {
    is_go: bool,
}

impl ImportSyntax {
    pub fn for_path(path: &str) -> Self {
        Self {
            is_go: extension(path) == "go",
        }
    }

    pub fn matches(self, row: &Row<'_>) -> bool {
        let line = row.text.trim();
        let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
        let is_import = match first {
            "import" | "package" | "#include" | "#import" | "@import" | "@use" | "require"
            | "require_relative" | "require_once" | "alias" | "@testable" | "namespace" => {
                !rest.starts_with(['=', ':', '('])
            }
            "use" | "using" => line.ends_with([';', '{']) && !line.contains('('),
            "pub" | "pub(crate)" => rest.starts_with("use "),
            "from" => rest.contains(" import "),
            "export" | "}" => line.contains(" from '") || line.contains(" from \""),
            "const" | "var" | "let" => rest.contains("= require("),
            _ => self.is_go && is_go_import_spec(line),
        };
        is_import && !row.is_comment
    }
}

/// True for a line inside Go's `import (…)`: a quoted path, with or without an alias.
fn is_go_import_spec(line: &str) -> bool {
    let Some((alias, path)) = line.strip_suffix('"').and_then(|l| l.split_once('"')) else {
        return false;
    };
    let alias = alias.trim_end();
    let is_alias = alias.chars().all(|c| c.is_alphanumeric() || c == '_') && alias != "return";
    (is_alias || alias == ".") && !path.is_empty() && !path.contains([' ', '"'])
}

/// The files that a change renames or moves.
pub struct MovedFiles {
    /// The identifiers by which the moved files are imported.
    names: HashSet<String>,
    /// The words of their old and new paths, and the keywords of imports.
    path_words: HashSet<u64>,
}

/// An import that changed because of a move: a removed row, an added row, or one of each.
pub type ImportChange = (Option<usize>, Option<usize>);

impl MovedFiles {
    /// Returns `None` if the change renames no file.
    pub fn from_diffs(diffs: &[FileDiff<'_>]) -> Option<Self> {
        let mut names = HashSet::new();
        let mut path_words: HashSet<u64> = words(KEYWORDS).collect();
        for file in diffs.iter().map(|diff| diff.file) {
            let (FileStatus::Renamed, Some(previous)) = (file.status, &file.previous_path) else {
                continue;
            };
            for path in [previous, &file.path] {
                path_words.extend(words(path));
                let stem = file_name(path).split('.').next().unwrap_or_default();
                let name = match INDEX_STEMS.contains(&stem) || extension(path) == "go" {
                    true => folders(path).last(),
                    false => Some(stem),
                };
                names.extend(name.map(str::to_owned));
            }
        }
        (!names.is_empty()).then_some(Self { names, path_words })
    }

    fn is_named_in(&self, line: &str) -> bool {
        let mut identifiers = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-');
        identifiers.any(|identifier| !identifier.is_empty() && self.names.contains(identifier))
    }

    /// The words of a line that are neither in a moved path nor import keywords.
    fn other_words(&self, line: &str) -> impl Iterator<Item = u64> {
        words(line).filter(|word| !self.path_words.contains(word))
    }

    /// Finds the imports of one file that changed only because of a move.
    ///
    /// A pair of imports qualifies if they differ only in the words of moved paths, and a single
    /// import if it has only those words. In a moved file with no other change, all qualify.
    pub fn find_updated_imports(&self, diff: &FileDiff<'_>, imports: &Block) -> Vec<ImportChange> {
        let has_moved = diff.file.status == FileStatus::Renamed;
        let has_only_imports =
            diff.changed_code_lines() as usize == imports.old.len() + imports.new.len();
        let is_affected = |line: &str| has_moved || self.is_named_in(line);
        let is_explained_by_move = |line: &str| {
            (has_moved && has_only_imports)
                || (is_affected(line) && self.other_words(line).next().is_none())
        };
        let mut removed: HashMap<u64, Vec<usize>> = HashMap::new();
        for &position in imports.old.iter().rev() {
            let line = diff.old[position].text;
            if is_affected(line) {
                let key = combine(self.other_words(line));
                removed.entry(key).or_default().push(position);
            }
        }
        let mut changes = Vec::new();
        for &position in &imports.new {
            let line = diff.new[position].text;
            if is_affected(line) {
                let key = combine(self.other_words(line));
                let old = removed.get_mut(&key).and_then(Vec::pop);
                if old.is_some() || is_explained_by_move(line) {
                    changes.push((old, Some(position)));
                }
            }
        }
        let mut unpaired: Vec<usize> = removed.into_values().flatten().collect();
        unpaired.retain(|&position| is_explained_by_move(diff.old[position].text));
        unpaired.sort_unstable();
        changes.extend(unpaired.into_iter().map(|position| (Some(position), None)));
        changes
    }
}
