//! Effective lines: the changed lines of counted files, minus the mechanical ones.
//!
//! Each file becomes a [`FileDiff`]: the old and new side as rows, without blank lines or
//! whitespace. Passes then discount changed rows in a fixed order, and the rows that remain count.
//!
//! Invariants:
//! - A row gets at most one discount, from the first pass that claims it.
//! - Every pass takes linear time. Anything quadratic works on a window of bounded size.
//! - The result depends only on the files' contents and their order by path.

mod comments;
mod counts;
mod edits;
mod file_diff;
mod imports;
mod layout;
mod limits;
mod moves;
mod pairing;
mod realign;
mod reorder;
mod repeated;
mod rewrap;
#[cfg(test)]
mod tests;
mod versions;

use std::collections::HashSet;

use super::change::{FileChange, FileStatus, Patch};
use super::classes::{Class, Classification, ContentKind};
use crate::model::Settings;
pub use counts::{Discount, Discounts, LineCounts};
use file_diff::{FileDiff, Interner};
pub use versions::is_manifest;

const MIN_COMMENT_ALLOWANCE: u64 = 10;

/// Returns the line counts of each file. The files must be sorted by path.
pub fn count(
    files: &[FileChange],
    classifications: &[Classification],
    settings: &Settings,
) -> Vec<LineCounts> {
    let mut interner = Interner::default();
    let mut diffs: Vec<FileDiff<'_>> = (files.iter().zip(classifications))
        .filter(|(_, classification)| classification.class.is_counted())
        .map(|(file, classification)| FileDiff::new(file, classification, &mut interner))
        .collect();
    drop(interner);
    if settings.discount_mechanical {
        apply_discounts(&mut diffs);
    }
    let mut counts = diffs.into_iter().map(FileDiff::into_counts);
    (classifications.iter())
        .map(|classification| match classification.class.is_counted() {
            true => counts.next().unwrap_or_default(),
            false => LineCounts::default(),
        })
        .collect()
}

fn apply_discounts(diffs: &mut [FileDiff<'_>]) {
    for diff in diffs.iter_mut() {
        diff.discount_lines_without_rows();
        realign::run(diff);
        rewrap::run(diff);
        match diff.classification.kind {
            ContentKind::Vendored => diff.discount_remaining(Discount::Vendored),
            ContentKind::Translation => diff.discount_remaining(Discount::Translation),
            ContentKind::Source | ContentKind::Notebook | ContentKind::Data => {}
        }
    }
    discount_copies(diffs);
    moves::run(diffs);
    for diff in diffs.iter_mut() {
        reorder::run(diff);
        versions::run(diff);
    }
    repeated::run(diffs);
    for diff in diffs.iter_mut() {
        if diff.file.status == FileStatus::Removed {
            diff.discount_remaining(Discount::DeletedFile);
        } else if diff.classification.kind == ContentKind::Data {
            // A table has many repeated edits. Their counted uses must fit in the data allowance.
            diff.discount_all(Discount::Data);
        }
    }
    limits::grant_allowances(diffs);
    discount_comments(diffs);
}

/// Discounts each added file or AI artifact whose changed lines equal those of an earlier one.
fn discount_copies(diffs: &mut [FileDiff<'_>]) {
    #[derive(PartialEq, Eq, Hash)]
    enum Identity<'a> {
        Lines([Vec<u32>; 2]),
        Blob(&'a str),
    }
    let mut seen = HashSet::new();
    for diff in diffs {
        let file = diff.file;
        let may_be_copy =
            file.status == FileStatus::Added || diff.classification.class == Class::AiArtifact;
        if !may_be_copy || diff.effective_lines() == 0 {
            continue;
        }
        let identity = match (&file.patch, &file.blob) {
            (Patch::Withheld, Some(blob)) => Identity::Blob(blob),
            (Patch::Withheld, None) => continue,
            _ => Identity::Lines([&diff.old, &diff.new].map(|rows| {
                let changed = rows.iter().filter(|row| row.is_changed());
                changed.map(|row| row.id).collect()
            })),
        };
        if !seen.insert(identity) {
            diff.discount_remaining(Discount::Copy);
        }
    }
}

/// Discounts the comment lines that exceed the allowance: one for each changed line of code, and at
/// least `MIN_COMMENT_ALLOWANCE`.
///
/// Files with other work get the allowance first, so that comments scattered over many files do
/// not make them effective files. Lines that count only under another allowance do not raise the
/// comment allowance, so a mechanical edit never adds more than its own allowance.
fn discount_comments(diffs: &mut [FileDiff<'_>]) {
    let code_lines = |diff: &FileDiff<'_>| u64::from(diff.changed_code_lines());
    let total_code_lines: u64 = diffs.iter().map(code_lines).sum();
    let mut allowance = total_code_lines.max(MIN_COMMENT_ALLOWANCE);
    let mut diffs: Vec<&mut FileDiff<'_>> = diffs.iter_mut().collect();
    diffs.sort_by_cached_key(|diff| code_lines(diff) == 0);
    for row in diffs.into_iter().flat_map(FileDiff::rows_mut) {
        if row.is_effective() && row.is_comment {
            match allowance.checked_sub(1) {
                Some(remaining) => allowance = remaining,
                None => row.discount(Discount::Comments),
            }
        }
    }
}
