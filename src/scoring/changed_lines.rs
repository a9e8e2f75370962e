//! The lines of a change that count toward net lines, reduced to hashes.

use std::collections::HashMap;
use std::hash::Hasher;

use siphasher::sip::SipHasher13;

use super::change::{FileStatus, Line, Patch};
use super::classes::{Class, ContentKind};
use super::findings::FindingId;
use super::measure::{Measured, MeasuredFile};

/// How a line was changed. The stored form lists the lines in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineEdit {
    AddedCode,
    AddedTest,
    RemovedCode,
    RemovedTest,
    /// A line that was discounted as part of a deleted file. It earns nothing, but still counts as
    /// rework of the change that added it.
    RemovedWithFile,
}

impl LineEdit {
    pub const ALL: [Self; 5] = [
        Self::AddedCode,
        Self::AddedTest,
        Self::RemovedCode,
        Self::RemovedTest,
        Self::RemovedWithFile,
    ];

    pub fn is_addition(self) -> bool {
        matches!(self, Self::AddedCode | Self::AddedTest)
    }

    /// The line's weight in net lines, in sixteenths of a line.
    pub fn sixteenths(self) -> u8 {
        match self {
            Self::AddedCode => 16,
            Self::AddedTest | Self::RemovedCode => 4,
            Self::RemovedTest => 1,
            Self::RemovedWithFile => 0,
        }
    }
}

/// A change's line hashes, sorted, without additions and removals that cancel each other. The
/// hashes are unkeyed, so they must never be stored.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ChangedLines(Vec<(LineEdit, u64)>);

impl ChangedLines {
    /// Returns `None` if part of the diff is missing, because the figures would be too low.
    pub fn from_measured(measured: &Measured) -> Option<Self> {
        let mut findings = measured.findings.iter();
        if findings.any(|finding| finding.id == FindingId::PartialDiff) {
            return None;
        }
        let mut lines = Vec::new();
        for file in measured.counted().filter(|file| is_source(file)) {
            if matches!(file.change.patch, Patch::Withheld) {
                return None;
            }
            hash_file(file, &mut lines);
        }
        Some(Self::from_edits(lines))
    }

    /// Sorts the edits, and drops each pair of an addition and a removal of the same line.
    pub fn from_edits(mut lines: Vec<(LineEdit, u64)>) -> Self {
        // Code sorts before tests, so the lines that are worth most cancel first.
        lines.sort_unstable();
        // For each hash, the number of removals and the number of additions.
        let mut counts_by_hash: HashMap<u64, [u32; 2]> = HashMap::new();
        for &(edit, hash) in &lines {
            counts_by_hash.entry(hash).or_default()[usize::from(edit.is_addition())] += 1;
        }
        for counts in counts_by_hash.values_mut() {
            *counts = [counts[0].min(counts[1]); 2];
        }
        lines.retain(|(edit, hash)| {
            let to_cancel =
                &mut counts_by_hash.entry(*hash).or_default()[usize::from(edit.is_addition())];
            let is_kept = *to_cancel == 0;
            *to_cancel = to_cancel.saturating_sub(1);
            is_kept
        });
        Self(lines)
    }

    pub fn iter(&self) -> impl Iterator<Item = (LineEdit, u64)> {
        self.0.iter().copied()
    }
}

fn is_source(file: &MeasuredFile) -> bool {
    matches!(
        file.classification.kind,
        ContentKind::Source | ContentKind::Notebook
    )
}

fn hash_file(file: &MeasuredFile, hashes: &mut Vec<(LineEdit, u64)>) {
    let lines: Vec<&Line> = file.change.lines().collect();
    let (added, removed) = match file.class() {
        Class::Test => (LineEdit::AddedTest, LineEdit::RemovedTest),
        _ => (LineEdit::AddedCode, LineEdit::RemovedCode),
    };
    let mut push = |edit: LineEdit, index: u32| {
        let hash = lines
            .get(index as usize)
            .and_then(|line| hash_line(&line.text));
        hashes.extend(hash.map(|hash| (edit, hash)));
    };
    for &index in &file.counts.added {
        push(added, index);
    }
    for &index in &file.counts.removed {
        push(removed, index);
    }
    if file.change.status == FileStatus::Removed {
        for &(index, _) in &file.counts.hidden {
            push(LineEdit::RemovedWithFile, index);
        }
    }
}

/// Hashes a line without its whitespace. Returns `None` if it has only brackets and punctuation.
fn hash_line(text: &str) -> Option<u64> {
    text.contains(char::is_alphanumeric).then(|| {
        let mut hasher = SipHasher13::new();
        for part in text.split_whitespace() {
            hasher.write(part.as_bytes());
        }
        hasher.finish()
    })
}
