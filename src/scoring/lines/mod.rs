//! Effective lines: the changed lines of counted files, less those that are mechanical.
//!
//! Each file becomes a [`Sheet`]: two sides of rows, without blank lines or whitespace. Passes
//! then strike out changed rows in a fixed order, and what is left counts. Every pass is linear.

mod comments;
mod moves;
mod realign;
mod rewrap;
mod sheet;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::change::{FileChange, FileStatus, Patch};
use super::classes::{Class, Nature, Verdict};
use super::settings::Settings;
use sheet::{Interner, Sheet};

const DATA_LINES: u32 = 50;
const LEAST_COMMENT_ALLOWANCE: u64 = 10;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, utoipa::ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Discount {
    Blank,
    Whitespace,
    Moved,
    Copy,
    Vendored,
    Comments,
    Data,
}

impl Discount {
    pub fn label(self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::Whitespace => "whitespace only",
            Self::Moved => "moved",
            Self::Copy => "copied from another file",
            Self::Vendored => "vendored",
            Self::Comments => "surplus comments",
            Self::Data => "data past 50 lines",
        }
    }
}

pub type Discounts = BTreeMap<Discount, u32>;

/// How one file's changed lines count. In a counted file, `effective` and the discounts add up
/// to its additions and deletions.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub effective: u32,
    pub discounts: Discounts,
    pub substance: Substance,
}

/// The effective lines, by their place in `FileChange::lines`.
#[derive(Debug, Clone, Default)]
pub struct Substance {
    pub removed: Vec<u32>,
    pub added: Vec<u32>,
    /// Those added that hold only a comment. The other two lists have none.
    pub comments: Vec<u32>,
}

/// Gives each file its tally. The files are in the order of their paths.
pub fn count(files: &[FileChange], verdicts: &[Verdict], settings: &Settings) -> Vec<Tally> {
    let mut interner = Interner::default();
    let mut sheets: Vec<Sheet<'_>> = (files.iter().zip(verdicts))
        .filter(|(_, verdict)| verdict.class.is_counted())
        .map(|(file, verdict)| Sheet::new(file, verdict, &mut interner))
        .collect();
    drop(interner);
    if settings.discount_mechanical {
        for sheet in &mut sheets {
            sheet.discount_blank_lines();
            realign::run(sheet);
            rewrap::run(sheet);
            if sheet.verdict.nature == Nature::Borrowed {
                sheet.keep_first(0, Discount::Vendored);
            }
        }
        discount_copies(&mut sheets);
        moves::run(&mut sheets);
        for sheet in sheets
            .iter_mut()
            .filter(|s| s.verdict.nature == Nature::Data)
        {
            sheet.keep_first(DATA_LINES, Discount::Data);
        }
        discount_comments(&mut sheets);
    }
    let mut tallies = sheets.into_iter().map(Sheet::tally);
    let tally = |verdict: &Verdict| verdict.class.is_counted().then(|| tallies.next()).flatten();
    verdicts
        .iter()
        .map(tally)
        .map(Option::unwrap_or_default)
        .collect()
}

fn discount_copies(sheets: &mut [Sheet<'_>]) {
    #[derive(PartialEq, Eq, Hash)]
    enum Identity<'a> {
        Lines([Vec<u32>; 2]),
        Blob(&'a str),
    }
    let mut seen = HashSet::new();
    for sheet in sheets {
        let file = sheet.file;
        let may_be_copy =
            file.status == FileStatus::Added || sheet.verdict.class == Class::AiArtifact;
        if !may_be_copy || sheet.effective() == 0 {
            continue;
        }
        let identity = match (&file.patch, &file.blob) {
            (Patch::Withheld, Some(blob)) => Identity::Blob(blob),
            (Patch::Withheld, None) => continue,
            _ => Identity::Lines([&sheet.old, &sheet.new].map(|rows| {
                rows.iter()
                    .filter(|row| row.counts())
                    .map(|row| row.token)
                    .collect()
            })),
        };
        if !seen.insert(identity) {
            sheet.keep_first(0, Discount::Copy);
        }
    }
}

/// Files with other work get the allowance first, so that comments scattered over many files do
/// not make them effective files.
fn discount_comments(sheets: &mut [Sheet<'_>]) {
    let others = |sheet: &Sheet<'_>| u64::from(sheet.effective() - sheet.comments());
    let mut allowance = sheets
        .iter()
        .map(others)
        .sum::<u64>()
        .max(LEAST_COMMENT_ALLOWANCE);
    let mut sheets: Vec<&mut Sheet<'_>> = sheets.iter_mut().collect();
    sheets.sort_by_cached_key(|sheet| others(sheet) == 0);
    for row in sheets.into_iter().flat_map(Sheet::rows_mut) {
        if row.counts() && row.is_comment {
            match allowance.checked_sub(1) {
                Some(left) => allowance = left,
                None => row.discount(Discount::Comments),
            }
        }
    }
}
