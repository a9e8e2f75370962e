//! One counted file as two lists of rows, on which the discount passes work.

use std::collections::HashMap;

use super::comments::{CommentScanner, is_space};
use super::counts::{Discount, Discounts, LineCounts, Sample};
use crate::scoring::change::{FileChange, LineKind, Patch, Side};
use crate::scoring::classes::{Class, Classification, ContentKind};

/// Gives the same id to all lines that differ only in whitespace.
#[derive(Default)]
pub struct Interner {
    ids: HashMap<Box<str>, u32>,
    last_id: u32,
    buffer: String,
}

impl Interner {
    /// Returns the line's id, or `None` if the line is blank.
    fn intern(&mut self, line: &str) -> Option<u32> {
        self.buffer.clear();
        self.buffer.extend(line.split(is_space));
        if self.buffer.is_empty() {
            return None;
        }
        if let Some(&id) = self.ids.get(self.buffer.as_str()) {
            return Some(id);
        }
        let id = self.next_id();
        self.ids.insert(self.buffer.as_str().into(), id);
        Some(id)
    }

    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Unchanged,
    /// Added or removed, and not claimed by any pass so far.
    Changed,
    /// Mechanical, but counted because the row is within its discount's allowance.
    Allowed,
    Discounted(Discount),
}

/// A non-blank line, or a placeholder for the unchanged lines before a hunk (a gap).
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub text: &'a str,
    /// The interned text.
    pub id: u32,
    /// The line's index in `FileChange::lines`.
    pub index: u32,
    pub state: State,
    pub is_comment: bool,
}

impl Row<'_> {
    pub fn is_changed(&self) -> bool {
        self.state == State::Changed
    }

    pub fn is_effective(&self) -> bool {
        matches!(self.state, State::Changed | State::Allowed)
    }

    pub fn is_gap(&self) -> bool {
        self.text.is_empty()
    }

    pub fn discount(&mut self, discount: Discount) {
        self.state = State::Discounted(discount);
    }
}

/// Returns the position of each changed row, with its anchor: the number of unchanged rows above
/// it. Rows that replace each other have the same anchor.
pub fn changed_rows(rows: &[Row<'_>]) -> impl Iterator<Item = (usize, usize)> {
    let mut anchor = 0;
    rows.iter().enumerate().filter_map(move |(position, row)| {
        anchor += usize::from(row.state == State::Unchanged);
        row.is_changed().then_some((position, anchor))
    })
}

pub struct FileDiff<'a> {
    pub file: &'a FileChange,
    pub classification: &'a Classification,
    /// The rows before the change. A row's *position* is its index in `old` or `new`.
    pub old: Vec<Row<'a>>,
    pub new: Vec<Row<'a>>,
    pub samples: Vec<Sample>,
    /// True if all of the file's effective lines come from an allowance for which another file is
    /// already counted. The file then does not count as an effective file.
    pub shares_allowance: bool,
    /// Effective lines that have no row: blank lines, a notebook's output, or a withheld patch.
    rowless: u32,
    /// How many of `rowless` are within an allowance.
    rowless_allowed: u32,
    /// The discounts of the lines that have no changed row.
    discounts: Discounts,
}

impl<'a> FileDiff<'a> {
    pub fn new(
        file: &'a FileChange,
        classification: &'a Classification,
        interner: &mut Interner,
    ) -> Self {
        let has_comments = classification.class != Class::AiArtifact
            && !matches!(
                classification.kind,
                ContentKind::Data | ContentKind::Translation
            );
        let mut old = Vec::new();
        let mut new = Vec::new();
        let mut indexes = 0..;
        // If the full content is known, it is scanned up to each hunk, to tell whether the hunk
        // starts inside a comment.
        let mut file_scan = (file.content.as_deref().filter(|_| has_comments)).map(|text| {
            let lines = text.lines().zip(1..).peekable();
            (lines, CommentScanner::new(&file.path, 1))
        });
        for hunk in file.hunks() {
            if let Some((lines, scanner)) = &mut file_scan {
                while let Some((line, _)) = lines.next_if(|(_, number)| *number < hunk.new_start) {
                    if !line.trim().is_empty() {
                        scanner.is_comment(line);
                    }
                }
            }
            let scanner = |side| match &file_scan {
                Some((_, scanner)) => Some(scanner.clone()),
                None => has_comments.then(|| CommentScanner::new(&file.path, hunk.start(side))),
            };
            let mut sides = [
                (&mut old, scanner(Side::Old), LineKind::Added),
                (&mut new, scanner(Side::New), LineKind::Removed),
            ];
            let gap = Row {
                text: "",
                id: interner.next_id(),
                index: 0,
                state: State::Unchanged,
                is_comment: false,
            };
            sides.iter_mut().for_each(|(rows, ..)| rows.push(gap));
            for (line, index) in hunk.lines.iter().zip(indexes.by_ref()) {
                let Some(id) = interner.intern(&line.text) else {
                    continue;
                };
                for (rows, scanner, absent_kind) in &mut sides {
                    if line.kind == *absent_kind {
                        continue;
                    }
                    rows.push(Row {
                        text: &line.text,
                        id,
                        index,
                        state: match line.kind {
                            LineKind::Context => State::Unchanged,
                            LineKind::Added | LineKind::Removed => State::Changed,
                        },
                        is_comment: scanner.as_mut().is_some_and(|s| s.is_comment(&line.text)),
                    });
                }
            }
        }
        let changed_row_count = old.iter().chain(&new).filter(|r| r.is_changed()).count() as u32;
        Self {
            file,
            classification,
            old,
            new,
            samples: Vec::new(),
            shares_allowance: false,
            rowless: file.changed_lines().saturating_sub(changed_row_count),
            rowless_allowed: 0,
            discounts: Discounts::new(),
        }
    }

    fn rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.new.iter().chain(&self.old)
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row<'a>> {
        self.new.iter_mut().chain(&mut self.old)
    }

    /// True if both sides still have a changed row.
    pub fn has_replacements(&self) -> bool {
        self.old.iter().any(Row::is_changed) && self.new.iter().any(Row::is_changed)
    }

    pub fn effective_lines(&self) -> u32 {
        self.rowless + self.rows().filter(|row| row.is_effective()).count() as u32
    }

    /// The effective lines that are neither comments nor within an allowance.
    pub fn changed_code_lines(&self) -> u32 {
        let rows = self.rows().filter(|r| r.is_changed() && !r.is_comment);
        self.rowless - self.rowless_allowed + rows.count() as u32
    }

    pub fn discounted_lines(&self, discount: Discount) -> u32 {
        let rows = self.rows();
        let rows = rows.filter(|row| row.state == State::Discounted(discount));
        self.discounts.get(&discount).unwrap_or(&0) + rows.count() as u32
    }

    /// Records a discount for lines that have no changed row.
    pub fn add_discount(&mut self, discount: Discount, lines: u32) {
        if lines > 0 {
            *self.discounts.entry(discount).or_default() += lines;
        }
    }

    /// Discounts blank lines and a notebook's output. The lines of a withheld patch still count.
    pub fn discount_lines_without_rows(&mut self) {
        if matches!(self.file.patch, Patch::Withheld) {
            return;
        }
        let mut blank = std::mem::take(&mut self.rowless);
        if self.classification.kind == ContentKind::Notebook {
            let in_cells = self.file.changes().count() as u32;
            let output = self.file.changed_lines().saturating_sub(in_cells);
            self.add_discount(Discount::Output, output);
            blank -= output;
        }
        self.add_discount(Discount::Blank, blank);
    }

    /// Discounts every changed line that no pass has claimed.
    pub fn discount_remaining(&mut self, discount: Discount) {
        for row in self.rows_mut().filter(|row| row.is_changed()) {
            row.discount(discount);
        }
        let rowless = std::mem::take(&mut self.rowless);
        self.add_discount(discount, rowless);
    }

    /// Like [`Self::discount_remaining`], but also discounts the rows that an earlier pass allowed.
    pub fn discount_all(&mut self, discount: Discount) {
        for row in self.rows_mut().filter(|row| row.state == State::Allowed) {
            row.discount(discount);
        }
        self.discount_remaining(discount);
    }

    /// Removes the discount from up to `limit` lines, code before comments. Returns their number.
    pub fn allow(&mut self, discount: Discount, limit: u32) -> u32 {
        let rowless = self.discounts.remove(&discount).unwrap_or(0);
        let mut allowed = rowless.min(limit);
        self.add_discount(discount, rowless - allowed);
        self.rowless += allowed;
        self.rowless_allowed += allowed;
        // A version bump replaces a line. Both of its lines are allowed together, so that a bump
        // and its reversal cancel in net lines.
        if discount == Discount::Version {
            let is_bump = |row: &&mut Row<'_>| row.state == State::Discounted(discount);
            let old = self.old.iter_mut().filter(is_bump);
            let pairs = old.zip(self.new.iter_mut().filter(is_bump));
            for (old, new) in pairs.take(((limit - allowed) / 2) as usize) {
                old.state = State::Allowed;
                new.state = State::Allowed;
                allowed += 2;
            }
            return allowed;
        }
        for is_comment in [false, true] {
            let rows = self.rows_mut().filter(|row| {
                row.state == State::Discounted(discount) && row.is_comment == is_comment
            });
            for row in rows.take((limit - allowed) as usize) {
                row.state = State::Allowed;
                allowed += 1;
            }
        }
        allowed
    }

    pub fn into_counts(mut self) -> LineCounts {
        let effective = self.effective_lines();
        let mut hidden = Vec::new();
        for row in self.old.iter().chain(&self.new) {
            if let State::Discounted(discount) = row.state {
                *self.discounts.entry(discount).or_default() += 1;
                if discount.is_hidden_from_model() {
                    hidden.push((row.index, discount));
                }
            }
        }
        hidden.sort_unstable();
        let is_hidden = |line| {
            hidden
                .binary_search_by_key(&line, |&(index, _)| index)
                .is_ok()
        };
        self.samples.retain(|sample| !is_hidden(sample.line));
        self.samples.sort_unstable();
        let indexes = |rows: &[Row<'_>], is_comment: bool| {
            let rows = rows.iter();
            rows.filter(|row| row.is_effective() && row.is_comment == is_comment)
                .map(|row| row.index)
                .collect()
        };
        LineCounts {
            effective,
            is_effective_file: effective > 0 && !self.shares_allowance,
            removed: indexes(&self.old, false),
            added: indexes(&self.new, false),
            added_comments: indexes(&self.new, true),
            hidden,
            samples: self.samples,
            discounts: self.discounts,
        }
    }
}
