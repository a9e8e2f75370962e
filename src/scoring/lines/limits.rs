//! Allowances: how many lines of each mechanical kind still count in one change.
//!
//! Earlier passes discount every version bump, translation, deleted file and line of data. This
//! pass lets a fixed number of each count again, in as few files as possible.

use std::cmp::Reverse;

use super::counts::Discount;
use super::file_diff::FileDiff;

struct Allowance {
    discount: Discount,
    per_change: u32,
    per_file: u32,
}

impl Allowance {
    const fn new(discount: Discount, per_change: u32, per_file: u32) -> Self {
        Self {
            discount,
            per_change,
            per_file,
        }
    }
}

const ALLOWANCES: [Allowance; 4] = [
    Allowance::new(Discount::Data, 150, 50),
    Allowance::new(Discount::DeletedFile, 50, 50),
    Allowance::new(Discount::Version, 10, 10),
    Allowance::new(Discount::Translation, 10, 10),
];

pub fn grant_allowances(diffs: &mut [FileDiff<'_>]) {
    for allowance in &ALLOWANCES {
        grant(diffs, allowance);
    }
}

fn grant(diffs: &mut [FileDiff<'_>], allowance: &Allowance) {
    let mut candidates: Vec<(&mut FileDiff<'_>, u32)> = (diffs.iter_mut())
        .filter_map(|diff| {
            let lines = diff.discounted_lines(allowance.discount);
            (lines > 0).then_some((diff, lines.min(allowance.per_file)))
        })
        .collect();
    let candidate_lines: u64 = candidates.iter().map(|(_, lines)| u64::from(*lines)).sum();
    // Small edits to JSON configuration are data too, and each such file should count as a file.
    let counts_as_one_file =
        allowance.discount != Discount::Data || candidate_lines > u64::from(allowance.per_change);
    // Files that already have effective lines go first, because they do not raise the file count.
    candidates.sort_by_cached_key(|(diff, lines)| (diff.effective_lines() == 0, Reverse(*lines)));
    let mut remaining = allowance.per_change;
    for (diff, lines) in candidates {
        if remaining == 0 {
            break;
        }
        if diff.effective_lines() == 0 {
            diff.shares_allowance = counts_as_one_file && remaining < allowance.per_change;
        }
        remaining -= diff.allow(allowance.discount, lines.min(remaining));
    }
}
