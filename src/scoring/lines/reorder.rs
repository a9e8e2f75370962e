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
/// A file's change is mostly a reordering if at least this percentage of its changed rows match.
const MIN_REORDERED_PERCENT: usize = 80;
/// Fewer rows than this could be in alphabetical order by coincidence.
const MIN_SORTED_ROWS: usize = 8;

#[derive(Default)]
struct Occurrences {
    /// The position and anchor of each removed row that has no match yet.
    unmatched: VecDeque<(usize, usize)>,
    /// The number of changed rows with this key, on both sides together.
    row_count: usize,
}

pub fn run(diff: &mut FileDiff<'_>) {
    if !diff.has_replacements() {
        return;
    }
    let mut occurrences: HashMap<u64, Occurrences> = HashMap::new();
    let mut changed_row_count = 0;
    for (position, anchor) in changed_rows(&diff.old) {
        let entry = occurrences.entry(key(&diff.old[position])).or_default();
        entry.unmatched.push_back((position, anchor));
        entry.row_count += 1;
        changed_row_count += 1;
    }
    let mut matches = Vec::new();
    for (new_position, anchor) in changed_rows(&diff.new) {
        changed_row_count += 1;
        let key = key(&diff.new[new_position]);
        let Some(entry) = occurrences.get_mut(&key) else {
            continue;
        };
        entry.row_count += 1;
        if let Some((old_position, old_anchor)) = entry.unmatched.pop_front() {
            // Skip a row that stayed in place and only gained or lost a trailing comma.
            if old_anchor != anchor || diff.old[old_position].id == diff.new[new_position].id {
                matches.push((old_position, new_position, key));
            }
        }
    }
    let is_mostly_reordered = matches.len() * 2 * 100 >= changed_row_count * MIN_REORDERED_PERCENT;
    let all_are_entries = diff.classification.kind == ContentKind::Data
        || diff.classification.class == Class::AiArtifact
        || DECLARATIVE_FORMATS.has(&extension(&diff.file.path))
        || (is_mostly_reordered && is_sorted(matches.iter().map(|m| diff.new[m.1].text)));
    let imports = ImportSyntax::for_path(&diff.file.path);
    for (old_position, new_position, key) in matches {
        let row = &diff.new[new_position];
        // Among other changes, a line that occurs more than once could match by coincidence.
        let is_certain = is_mostly_reordered || occurrences[&key].row_count == 2;
        if is_certain && (all_are_entries || imports.matches(row) || is_list_entry(row.text)) {
            diff.old[old_position].discount(Discount::Reordered);
            diff.new[new_position].discount(Discount::Reordered);
        }
    }
}

/// Hashes a row's tokens. A trailing comma is ignored, because a list's last entry often has none.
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
