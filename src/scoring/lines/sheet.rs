//! One counted file as two sides of rows, on which the passes work.

use std::collections::HashMap;

use super::comments::Scanner;
use super::{Discount, Discounts, Substance, Tally};
use crate::scoring::change::{FileChange, LineKind, Patch, Side};
use crate::scoring::classes::{Class, Nature, Verdict};

/// Gives one number to all lines that are the same but for whitespace.
#[derive(Default)]
pub struct Interner {
    tokens: HashMap<Box<str>, u32>,
    next: u32,
    squeezed: String,
}

impl Interner {
    /// Nothing for a blank line.
    fn token(&mut self, line: &str) -> Option<u32> {
        self.squeezed.clear();
        self.squeezed.extend(line.split(is_space));
        if self.squeezed.is_empty() {
            return None;
        }
        if let Some(&token) = self.tokens.get(self.squeezed.as_str()) {
            return Some(token);
        }
        let token = self.unique();
        self.tokens.insert(self.squeezed.as_str().into(), token);
        Some(token)
    }

    fn unique(&mut self) -> u32 {
        self.next += 1;
        self.next
    }
}

/// Whitespace, and the invisible characters that would pass for it.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200d}' | '\u{2060}')
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Unchanged,
    Counts,
    Discounted(Discount),
}

/// A line that is not blank, or the gap between two hunks.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub text: &'a str,
    pub token: u32,
    /// Its place in `FileChange::lines`.
    pub index: u32,
    pub state: State,
    pub is_comment: bool,
}

impl Row<'_> {
    pub fn counts(&self) -> bool {
        self.state == State::Counts
    }

    pub fn is_gap(&self) -> bool {
        self.text.is_empty()
    }

    pub fn discount(&mut self, discount: Discount) {
        self.state = State::Discounted(discount);
    }
}

pub struct Sheet<'a> {
    pub file: &'a FileChange,
    pub verdict: &'a Verdict,
    pub old: Vec<Row<'a>>,
    pub new: Vec<Row<'a>>,
    /// Changed lines that count but have no row: blank ones, or all of a withheld patch.
    rowless: u32,
    /// Discounted lines that have no row.
    discounts: Discounts,
}

impl<'a> Sheet<'a> {
    pub fn new(file: &'a FileChange, verdict: &'a Verdict, interner: &mut Interner) -> Self {
        let has_comments = verdict.class != Class::AiArtifact && verdict.nature != Nature::Data;
        let (mut old, mut new) = (Vec::new(), Vec::new());
        let mut indexes = 0..;
        let mut whole = file
            .content
            .as_deref()
            .filter(|_| has_comments)
            .map(|text| {
                (
                    text.lines().zip(1..).peekable(),
                    Scanner::new(&file.path, 1),
                )
            });
        for hunk in file.hunks() {
            if let Some((lines, scanner)) = &mut whole {
                while let Some((line, _)) = lines.next_if(|(_, number)| *number < hunk.new_start) {
                    if !line.trim().is_empty() {
                        scanner.is_comment(line);
                    }
                }
            }
            let scanner = |side| match &whole {
                Some((_, primed)) => Some(primed.clone()),
                None => has_comments.then(|| Scanner::new(&file.path, hunk.start(side))),
            };
            let mut sides = [
                (&mut old, scanner(Side::Old), LineKind::Added),
                (&mut new, scanner(Side::New), LineKind::Removed),
            ];
            let gap = Row {
                text: "",
                token: interner.unique(),
                index: 0,
                state: State::Unchanged,
                is_comment: false,
            };
            sides.iter_mut().for_each(|(rows, ..)| rows.push(gap));
            for (line, index) in hunk.lines.iter().zip(indexes.by_ref()) {
                let Some(token) = interner.token(&line.text) else {
                    continue;
                };
                for (rows, scanner, _) in sides.iter_mut().filter(|side| side.2 != line.kind) {
                    rows.push(Row {
                        text: &line.text,
                        token,
                        index,
                        state: match line.kind {
                            LineKind::Context => State::Unchanged,
                            LineKind::Added | LineKind::Removed => State::Counts,
                        },
                        is_comment: scanner.as_mut().is_some_and(|s| s.is_comment(&line.text)),
                    });
                }
            }
        }
        let in_rows = old.iter().chain(&new).filter(|row| row.counts()).count() as u32;
        Self {
            file,
            verdict,
            old,
            new,
            rowless: file.changed_lines().saturating_sub(in_rows),
            discounts: Discounts::new(),
        }
    }

    fn rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.new.iter().chain(&self.old)
    }

    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row<'a>> {
        self.new.iter_mut().chain(&mut self.old)
    }

    pub fn effective(&self) -> u32 {
        self.rowless + self.rows().filter(|row| row.counts()).count() as u32
    }

    pub fn comments(&self) -> u32 {
        self.rows()
            .filter(|row| row.counts() && row.is_comment)
            .count() as u32
    }

    pub fn record(&mut self, discount: Discount, lines: u32) {
        if lines > 0 {
            *self.discounts.entry(discount).or_default() += lines;
        }
    }

    pub fn discount_blank_lines(&mut self) {
        if !matches!(self.file.patch, Patch::Withheld) {
            let blank = std::mem::take(&mut self.rowless);
            self.record(Discount::Blank, blank);
        }
    }

    /// Discounts every line that still counts, after the first few.
    pub fn keep_first(&mut self, lines: u32, discount: Discount) {
        let rest = self
            .rows_mut()
            .filter(|row| row.counts())
            .skip(lines as usize);
        rest.for_each(|row| row.discount(discount));
        self.record(discount, self.rowless.saturating_sub(lines));
        self.rowless = self.rowless.min(lines);
    }

    pub fn tally(mut self) -> Tally {
        let effective = self.effective();
        for row in self.old.iter().chain(&self.new) {
            if let State::Discounted(discount) = row.state {
                *self.discounts.entry(discount).or_default() += 1;
            }
        }
        let substance = |rows: &[Row<'_>]| {
            let rows = rows.iter().filter(|row| row.counts() && !row.is_comment);
            rows.map(|row| row.index).collect()
        };
        Tally {
            effective,
            substance: Substance {
                removed: substance(&self.old),
                added: substance(&self.new),
                comments: (self.new.iter().filter(|row| row.counts() && row.is_comment))
                    .map(|row| row.index)
                    .collect(),
            },
            discounts: self.discounts,
        }
    }
}
