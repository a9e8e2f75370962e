//! The key of a stored grade: what makes two changes the same diff.
//!
//! An author must not get a new grade, and so another chance at a higher score, without changing
//! the work. So the key leaves out line numbers and context (a rebase), all whitespace (a
//! formatter), and files that the grader does not read (lock files, images, generated code). It
//! does not depend on the discount rules, so changing those does not invalidate paid grades.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::{GradeRequest, prompt};
use crate::scoring::change::{FileChange, Line, LineKind, Patch};
use crate::scoring::classes::Class;
use crate::scoring::{Measured, MeasuredFile};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Hashes a sequence of strings. Each is prefixed with its length, so boundaries are unambiguous.
struct Hasher(Sha256);

impl Hasher {
    fn new() -> Self {
        Self(Sha256::new())
    }

    fn add(&mut self, part: &str) {
        self.0.update((part.len() as u64).to_le_bytes());
        self.0.update(part.as_bytes());
    }

    fn finish(self) -> String {
        hex::encode(self.0.finalize())
    }
}

fn is_read_by_grader(file: &MeasuredFile) -> bool {
    file.class().is_counted() || file.class() == Class::Docs
}

/// The text that a file's diff removes and adds, without whitespace.
#[derive(Default)]
struct Edit {
    removed: String,
    added: String,
}

impl Edit {
    fn from_file(file: &FileChange) -> Self {
        let mut edit = Self::default();
        for hunk in file.hunks() {
            for block in hunk.lines.split(|line| line.kind == LineKind::Context) {
                edit.add_block(block);
            }
        }
        edit
    }

    /// Adds a run of changed lines, except those that it removes and adds again.
    fn add_block(&mut self, block: &[Line]) {
        let lines_of = |kind| -> Vec<String> {
            let lines = block.iter().filter(|line| line.kind == kind);
            lines
                .map(|line| line.text.split_whitespace().collect())
                .collect()
        };
        let removed = lines_of(LineKind::Removed);
        let added = lines_of(LineKind::Added);
        let removed_only = difference(&removed, &added);
        let added_only = difference(&added, &removed);
        // Equal text means that only the line breaks moved.
        if removed_only != added_only {
            self.removed += &removed_only;
            self.added += &added_only;
        }
    }
}

/// Concatenates the lines of `lines` that have no counterpart in `others`.
fn difference(lines: &[String], others: &[String]) -> String {
    let mut unmatched = HashMap::<&str, usize>::new();
    for line in others {
        *unmatched.entry(line).or_default() += 1;
    }
    let mut text = String::new();
    for line in lines {
        match unmatched.get_mut(line.as_str()) {
            Some(count) if *count > 0 => *count -= 1,
            _ => text += line,
        }
    }
    text
}

/// Hashes the edits in the files that the grader reads.
pub fn content_hash(measured: &Measured) -> String {
    let mut hasher = Hasher::new();
    hasher.add("format 2");
    let files = || measured.files.iter().filter(|file| is_read_by_grader(file));
    let mut has_content = false;
    for file in files() {
        let change = &file.change;
        let edit = Edit::from_file(change);
        let is_withheld = matches!(change.patch, Patch::Withheld);
        let is_edited = !edit.removed.is_empty() || !edit.added.is_empty();
        if !is_edited && !is_withheld && change.previous_path.is_none() {
            continue;
        }
        has_content = true;
        hasher.add(&file.class().name());
        hasher.add(&change.path);
        hasher.add(change.previous_path.as_deref().unwrap_or_default());
        let blob = change.blob.as_deref().filter(|_| is_withheld);
        hasher.add(blob.unwrap_or_default());
        hasher.add(&edit.removed);
        hasher.add(&edit.added);
    }
    // If only whitespace or file modes changed, hash the paths, so that unrelated changes do not
    // share one grade and its summary.
    if !has_content {
        files().for_each(|file| hasher.add(&file.change.path));
    }
    hasher.finish()
}

/// The hash under which data format 1 stored grades. Its bytes must never change.
pub fn legacy_content_hash(measured: &Measured) -> String {
    let mut hasher = Hasher::new();
    let files = measured.files.iter();
    for file in files.filter(|file| file.class() != Class::Excluded) {
        let change = &file.change;
        hasher.add(&format!("file {}", file.class().name()));
        hasher.add(&change.path);
        hasher.add(change.previous_path.as_deref().unwrap_or_default());
        if !is_read_by_grader(file) {
            continue;
        }
        if change.hunks().is_empty() && change.previous_path.is_none() {
            hasher.add(change.blob.as_deref().unwrap_or_default());
        }
        for line in change.changes().filter(|line| !line.text.trim().is_empty()) {
            hasher.0.update([line.kind.sign() as u8]);
            hasher.add(line.text.trim_end());
        }
    }
    hasher.finish()
}

impl GradeRequest<'_> {
    pub fn fingerprint(self) -> Fingerprint {
        self.key(&content_hash(self.measured))
    }

    /// The key that a grade from data format 1 is stored under.
    pub fn legacy_fingerprint(self) -> Fingerprint {
        self.key(&legacy_content_hash(self.measured))
    }

    fn key(self, content_hash: &str) -> Fingerprint {
        let mut hasher = Hasher::new();
        hasher.add(content_hash);
        hasher.add(&prompt::VERSION.to_string());
        // A test-only change gets extra instructions, so a grade made without them does not apply.
        if self.measured.is_test_only() {
            hasher.add("tests are the work");
        }
        hasher.add(self.guidelines.trim());
        hasher.add(self.models.registration.name);
        hasher.add(self.models.primary().as_str());
        Fingerprint(hasher.finish())
    }
}
