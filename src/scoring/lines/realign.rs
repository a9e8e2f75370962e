//! Diffs a file's two sides again with whitespace ignored.
//!
//! Pairing each removed line with an added one would not do: blank lines and indentation also
//! change which lines git takes for context. A shortest diff takes quadratic time, so a long file
//! is diffed in overlapping windows.

use std::collections::HashSet;

use imara_diff::{Algorithm, Diff, InternedInput};

use super::Discount;
use super::sheet::{Row, Sheet, State};

const WINDOW: usize = 512;

pub fn run(sheet: &mut Sheet<'_>) {
    let tokens = |rows: &[Row<'_>], wanted: fn(&Row<'_>) -> bool| -> HashSet<u32> {
        rows.iter()
            .filter(|row| wanted(row))
            .map(|row| row.token)
            .collect()
    };
    let removed = tokens(&sheet.old, |row| row.counts());
    // With no line both removed and added, no diff can be shorter.
    if !sheet
        .new
        .iter()
        .any(|row| row.counts() && removed.contains(&row.token))
    {
        return;
    }
    let shared = |rows: &[Row<'_>], other: &[Row<'_>]| -> Vec<(usize, u32)> {
        let other = tokens(other, |_| true);
        let rows = rows.iter().map(|row| row.token).enumerate();
        rows.filter(|(_, token)| other.contains(token)).collect()
    };
    let mut pairs = common(
        &shared(&sheet.old, &sheet.new),
        &shared(&sheet.new, &sheet.old),
    );
    pairs.retain(|&(old, _)| !sheet.old[old].is_gap());
    let kept_before = sheet
        .old
        .iter()
        .filter(|row| !row.is_gap() && !row.counts())
        .count();
    if pairs.len() <= kept_before {
        return;
    }
    sheet
        .rows_mut()
        .filter(|row| !row.is_gap())
        .for_each(|row| row.state = State::Counts);
    for &(old, new) in &pairs {
        sheet.old[old].state = State::Unchanged;
        sheet.new[new].state = State::Unchanged;
    }
    sheet.record(Discount::Whitespace, 2 * (pairs.len() - kept_before) as u32);
}

/// The rows of a long common subsequence. Each side is a list of rows with their tokens.
fn common(mut old: &[(usize, u32)], mut new: &[(usize, u32)]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut diff = Diff::default();
    while !old.is_empty() && !new.is_empty() {
        let (old_length, new_length) = (old.len().min(WINDOW), new.len().min(WINDOW));
        let mut input = InternedInput::default();
        input.update_before(old[..old_length].iter().map(|&(_, token)| token));
        input.update_after(new[..new_length].iter().map(|&(_, token)| token));
        let tokens = input.interner.num_tokens();
        diff.compute_with(Algorithm::MyersMinimal, &input.before, &input.after, tokens);
        let kept_old = (0..old_length).filter(|&at| !diff.is_removed(at as u32));
        let kept_new = (0..new_length).filter(|&at| !diff.is_added(at as u32));
        let is_last = old_length == old.len() && new_length == new.len();
        // Pairs near a window's end are found again in the next, with more to go by.
        let mut next = (0, 0);
        for (a, b) in kept_old.zip(kept_new) {
            pairs.push((old[a].0, new[b].0));
            next = (a + 1, b + 1);
            if !is_last && a.max(b) >= WINDOW / 2 {
                break;
            }
        }
        if is_last {
            break;
        }
        // A window with no pair past its middle must still be left behind.
        if next.0.max(next.1) < WINDOW / 2 {
            let skip = |next: usize, left: usize| if left > WINDOW { WINDOW / 2 } else { next };
            next = (skip(next.0, old.len()), skip(next.1, new.len()));
        }
        (old, new) = (&old[next.0..], &new[next.1..]);
    }
    pairs
}
