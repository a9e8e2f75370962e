//! Divides a merged branch's effective lines among the authors of its commits.
//!
//! Each changed line of the final diff belongs to the author who first made that change in a
//! commit. A line that was later removed earns no credit, and neither does moving or reindenting
//! another author's line.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::model::Identity;
use crate::scoring::change::Line;
use crate::scoring::classes::Class;
use crate::scoring::{Measured, MeasuredFile};

/// The author of at least one commit on the branch.
struct Writer {
    identity: Identity,
    /// The effective lines of their commits, including those that did not survive.
    committed_lines: u64,
    /// Their share of the final diff's effective lines.
    effective_lines: f64,
    /// Their changed lines in the final diff, whether or not those count.
    surviving_lines: u64,
}

#[derive(Default)]
pub struct Authorship {
    /// In the order of their first commits.
    writers: Vec<Writer>,
    /// The first writer of each changed line, by each of its hashes, as an index into `writers`.
    first_writers: HashMap<u64, usize>,
}

/// Hashes a line with and without its path, so that it is also found after a rename.
///
/// Returns `None` for a line such as `}`, which everyone writes.
fn line_hashes(path: &str, line: &Line) -> Option<[u64; 2]> {
    if !line.text.contains(char::is_alphanumeric) {
        return None;
    }
    let mut hasher = DefaultHasher::new();
    line.kind.hash(&mut hasher);
    line.text
        .split_whitespace()
        .for_each(|word| hasher.write(word.as_bytes()));
    let without_path = hasher.finish();
    path.hash(&mut hasher);
    Some([hasher.finish(), without_path])
}

/// Returns the files that somebody wrote, as opposed to lock files and generated or vendored code.
fn handwritten_files(measured: &Measured) -> impl Iterator<Item = &MeasuredFile> {
    let is_handwritten =
        |file: &&MeasuredFile| file.counts.effective > 0 || file.class() == Class::Docs;
    measured.files.iter().filter(is_handwritten)
}

fn changed_line_hashes(file: &MeasuredFile) -> impl Iterator<Item = [u64; 2]> {
    file.change
        .changes()
        .filter_map(|line| line_hashes(&file.change.path, line))
}

impl Authorship {
    /// Adds the branch's next commit, oldest first. `measured` is `None` if it cannot be read.
    pub fn add_commit(&mut self, identity: Identity, measured: Option<&Measured>) {
        let existing_index = self
            .writers
            .iter()
            .position(|writer| writer.identity.key == identity.key);
        let index = existing_index.unwrap_or_else(|| {
            self.writers.push(Writer {
                identity,
                committed_lines: 0,
                effective_lines: 0.0,
                surviving_lines: 0,
            });
            self.writers.len() - 1
        });
        for file in measured.into_iter().flat_map(handwritten_files) {
            self.writers[index].committed_lines += u64::from(file.counts.effective);
            for hash in changed_line_hashes(file).flatten() {
                self.first_writers.entry(hash).or_insert(index);
            }
        }
    }

    /// Returns each writer with their effective lines, most first. Ties, as on a branch that only
    /// changes documentation, go to the most changed lines, and then to whoever started the branch.
    pub fn shares(mut self, merged: &Measured) -> Vec<(Identity, i64)> {
        for file in handwritten_files(merged) {
            let lines: Vec<[u64; 2]> = changed_line_hashes(file).collect();
            let weight = f64::from(file.counts.effective) / lines.len() as f64;
            for hashes in lines {
                if let Some(&index) = hashes.iter().find_map(|hash| self.first_writers.get(hash)) {
                    self.writers[index].effective_lines += weight;
                    self.writers[index].surviving_lines += 1;
                }
            }
        }
        // A formatter can rewrite every line, and then nothing in the final diff has a writer.
        if self
            .writers
            .iter()
            .all(|writer| writer.surviving_lines == 0)
        {
            for writer in &mut self.writers {
                writer.effective_lines = writer.committed_lines as f64;
            }
        }
        self.writers.sort_by(|a, b| {
            (b.effective_lines.total_cmp(&a.effective_lines))
                .then(b.surviving_lines.cmp(&a.surviving_lines))
        });
        let has_effective_lines = self
            .writers
            .iter()
            .any(|writer| writer.effective_lines > 0.0);
        let share = |writer: Writer| {
            // A writer of any effective line is credited with at least one, and so ranks above a
            // bot.
            let has_written = has_effective_lines && writer.committed_lines > 0;
            let lines = (writer.effective_lines.round() as i64).max(has_written.into());
            (writer.identity, lines)
        };
        self.writers.into_iter().map(share).collect()
    }
}
