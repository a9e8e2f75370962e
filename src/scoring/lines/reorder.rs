//! Finds entries that only changed order within a file, such as sorted keys or imports.
//!
//! The order of statements is behaviour, so a row must look like an entry of a list. Other rows
//! qualify only if there are many and they end up sorted.

use std::collections::{HashMap, VecDeque};

use super::counts::Discount;
use super::edits::{combine, tokens};
use super::file_diff::{FileDiff, Row, changed_rows};
use super::imports::ImportSyntax;
use crate::scoring::change::extension;
use crate::scoring::classes::{Class, ContentKind};
use crate::text::Words;

/// Formats in which every line is an entry.
const DECLARATIVE_FORMATS: Words = Words(
    "yml yaml toml ini cfg conf properties env xml plist csproj props mod css scss less \
     gitignore dockerignore gitattributes",
);
/// With this percentage of its changed rows matched, a file's change is mostly a reordering.
const MIN_REORDERED_PERCENT: usize = 80;
const MIN_SORTED_ROWS: usize = 8;

#[derive(Default)]
struct Occurrences {
    /// The position and anchor of each removed row that has no match yet.
    unmatched: VecDeque<(usize, usize)>,
    removed_and_added: usize,
}

pub fn run(diff: &mut FileDiff<'_>) {
    if !diff.has_replacements() {
        return;
    }
    let mut occurrences: HashMap<u64, Occurrences> = HashMap::new();
    let mut changed = 0;
    for (position, anchor) in changed_rows(&diff.old) {
        let entry = occurrences.entry(key(&diff.old[position])).or_default();
        entry.unmatched.push_back((position, anchor));
        entry.removed_and_added += 1;
        changed += 1;
    }
    let mut matches = Vec::new();
    for (new, anchor) in changed_rows(&diff.new) {
        changed += 1;
        let key = key(&diff.new[new]);
        let Some(entry) = occurrences.get_mut(&key) else {
            continue;
        };
        entry.removed_and_added += 1;
        if let Some((old, old_anchor)) = entry.unmatched.pop_front() {
            // Skip a row that stayed in place and only gained or lost a trailing comma.
            if old_anchor != anchor || diff.old[old].id == diff.new[new].id {
                matches.push((old, new, key));
            }
        }
    }
    let is_mostly_reordered = matches.len() * 2 * 100 >= changed * MIN_REORDERED_PERCENT;
    let all_are_entries = diff.classification.kind == ContentKind::Data
        || diff.classification.class == Class::AiArtifact
        || DECLARATIVE_FORMATS.has(&extension(&diff.file.path))
        || (is_mostly_reordered && is_sorted(matches.iter().map(|m| diff.new[m.1].text)));
    let imports = ImportSyntax::for_path(&diff.file.path);
    for (old, new, key) in matches {
        let row = &diff.new[new];
        // Among other changes, a line that occurs more than once could match by coincidence.
        let is_certain = is_mostly_reordered || occurrences[&key].removed_and_added == 2;
        if is_certain && (all_are_entries || imports.matches(row) || is_list_entry(row.text)) {
            diff.old[old].discount(Discount::Reordered);
            diff.new[new].discount(Discount::Reordered);
        }
    }
}

/// The last entry of a list often has no comma, so a trailing comma is ignored.
fn key(row: &Row<'_>) -> u64 {
    let text = row.text.trim_end().trim_end_matches(',');
    combine(tokens(text).map(|token| token.exact))
}

/// True if the line ends with a comma, is a `"key": value` pair, or is a single name or string.
fn is_list_entry(line: &str) -> bool {
    let line = line.trim();
    // A requirement such as `lib>=1.0` has an equals sign too.
    let is_assignment =
        line.contains('=') && !["==", ">=", "<=", "~="].iter().any(|op| line.contains(op));
    let is_statement = is_assignment || line.ends_with("++") || line.ends_with("--");
    let is_single_item = !line.contains([' ', '(', ';']) && !is_statement;
    line.contains(char::is_alphanumeric)
        && (line.ends_with(',') || line.starts_with(['"', '\'']) || is_single_item)
}

/// True if there are many lines, and nine in ten follow the one before them alphabetically.
fn is_sorted<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let lines: Vec<String> = lines.map(|line| line.trim().to_lowercase()).collect();
    let ascending = lines.windows(2).filter(|pair| pair[0] <= pair[1]).count();
    lines.len() >= MIN_SORTED_ROWS && ascending * 10 >= (lines.len() - 1) * 9
}
