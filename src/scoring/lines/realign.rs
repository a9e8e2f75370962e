//! Diffs a file's two sides again with whitespace ignored.
//!
//! Pairing each removed line with an added one is not enough, because blank lines and indentation
//! also change which lines git treats as context. A minimal diff takes quadratic time, so a long
//! file is diffed in overlapping windows.

use std::collections::HashSet;

use imara_diff::{Algorithm, Diff, InternedInput};

use super::counts::Discount;
use super::file_diff::{FileDiff, Row, State};

const WINDOW_ROWS: usize = 512;

pub fn run(diff: &mut FileDiff<'_>) {
    if !diff.has_replacements() {
        return;
    }
    let removed = diff.old.iter().filter(|row| row.is_changed());
    let removed: HashSet<u32> = removed.map(|row| row.id).collect();
    // If no line is both removed and added, no diff can be shorter.
    let mut added = diff.new.iter().filter(|row| row.is_changed());
    if !added.any(|row| removed.contains(&row.id)) {
        return;
    }
    let mut pairs = common_subsequence(
        &rows_also_in(&diff.old, &diff.new),
        &rows_also_in(&diff.new, &diff.old),
    );
    pairs.retain(|&(position, _)| !diff.old[position].is_gap());
    let context = diff.old.iter().filter(|r| !r.is_gap() && !r.is_changed());
    let context_rows = context.count();
    if pairs.len() <= context_rows {
        return;
    }
    for row in diff.rows_mut().filter(|row| !row.is_gap()) {
        row.state = State::Changed;
    }
    for &(old_position, new_position) in &pairs {
        diff.old[old_position].state = State::Unchanged;
        diff.new[new_position].state = State::Unchanged;
    }
    diff.add_discount(
        Discount::Whitespace,
        2 * (pairs.len() - context_rows) as u32,
    );
}

/// The position and id of each row whose id also occurs on the other side.
fn rows_also_in(rows: &[Row<'_>], other: &[Row<'_>]) -> Vec<(usize, u32)> {
    let other: HashSet<u32> = other.iter().map(|row| row.id).collect();
    let rows = rows.iter().map(|row| row.id).enumerate();
    rows.filter(|(_, id)| other.contains(id)).collect()
}

/// The positions of a long common subsequence. Each side is a list of positions with their ids.
fn common_subsequence(mut old: &[(usize, u32)], mut new: &[(usize, u32)]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut diff = Diff::default();
    while !old.is_empty() && !new.is_empty() {
        let old_length = old.len().min(WINDOW_ROWS);
        let new_length = new.len().min(WINDOW_ROWS);
        let mut input = InternedInput::default();
        input.update_before(old[..old_length].iter().map(|&(_, id)| id));
        input.update_after(new[..new_length].iter().map(|&(_, id)| id));
        let tokens = input.interner.num_tokens();
        diff.compute_with(Algorithm::MyersMinimal, &input.before, &input.after, tokens);
        let kept_old = (0..old_length).filter(|&i| !diff.is_removed(i as u32));
        let kept_new = (0..new_length).filter(|&j| !diff.is_added(j as u32));
        let is_last_window = old_length == old.len() && new_length == new.len();
        // Pairs near a window's end are found again in the next window, which has more context.
        let mut next = (0, 0);
        for (i, j) in kept_old.zip(kept_new) {
            pairs.push((old[i].0, new[j].0));
            next = (i + 1, j + 1);
            if !is_last_window && i.max(j) >= WINDOW_ROWS / 2 {
                break;
            }
        }
        if is_last_window {
            break;
        }
        // The window must advance even if it has no pair past its middle.
        if next.0.max(next.1) < WINDOW_ROWS / 2 {
            let skip = |next: usize, remaining: usize| {
                if remaining > WINDOW_ROWS {
                    WINDOW_ROWS / 2
                } else {
                    next
                }
            };
            next = (skip(next.0, old.len()), skip(next.1, new.len()));
        }
        old = &old[next.0..];
        new = &new[next.1..];
    }
    pairs
}
