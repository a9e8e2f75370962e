//! Finds runs of three or more lines that were removed in one place and added in another.
//!
//! A diff may show a moved function's closing brace as context, and its neighbour's as changed.
//! So a run may pass over a few unchanged rows, and take the changed twin just above it instead.

use std::collections::{HashMap, VecDeque};

use super::Discount;
use super::sheet::{Row, Sheet, State};

const LEAST_RUN: usize = 3;
const MAX_CANDIDATES: usize = 4;

type Seed = [u32; LEAST_RUN];

/// The tokens of a changed row and the two after it, if one of those is changed too.
fn seed(rows: &[Row<'_>], at: usize) -> Option<Seed> {
    let [first, second, third] = rows.get(at..)?.first_chunk()?;
    let is_changed = first.counts() && (second.counts() || third.counts());
    is_changed.then_some([first.token, second.token, third.token])
}

pub fn run(sheets: &mut [Sheet<'_>]) {
    let mut sources: HashMap<Seed, VecDeque<(usize, usize)>> = HashMap::new();
    for (file, sheet) in sheets.iter().enumerate() {
        for at in 0..sheet.old.len() {
            if let Some(seed) = seed(&sheet.old, at) {
                sources.entry(seed).or_default().push_back((file, at));
            }
        }
    }
    for file in 0..sheets.len() {
        for at in 0..sheets[file].new.len() {
            let wanted = seed(&sheets[file].new, at);
            let Some(queue) = wanted.and_then(|seed| sources.get_mut(&seed)) else {
                continue;
            };
            let is_spent = |&(from, at): &(usize, usize)| seed(&sheets[from].old, at).is_none();
            while queue.front().is_some_and(is_spent) {
                queue.pop_front();
            }
            let runs = queue
                .iter()
                .take(MAX_CANDIDATES)
                .rev()
                .map(|&(from, start)| {
                    (
                        from,
                        moved_pairs((&sheets[from].old, start), (&sheets[file].new, at)),
                    )
                });
            let longest = runs.max_by_key(|(_, pairs)| pairs.len());
            if let Some((from, pairs)) = longest.filter(|(_, pairs)| pairs.len() >= LEAST_RUN) {
                for (old, new) in pairs {
                    sheets[from].old[old].discount(Discount::Moved);
                    sheets[file].new[new].discount(Discount::Moved);
                }
            }
        }
    }
}

/// The removed and added rows that pair up from these two starts on.
fn moved_pairs(old: (&[Row<'_>], usize), new: (&[Row<'_>], usize)) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut borrowed = [Vec::new(), Vec::new()];
    let mut misses = 0;
    for (offset, (a, b)) in old.0[old.1..].iter().zip(&new.0[new.1..]).enumerate() {
        let is_taken = |row: &Row<'_>| matches!(row.state, State::Discounted(_));
        if a.token != b.token || is_taken(a) || is_taken(b) || misses == LEAST_RUN {
            break;
        }
        let pair =
            changed_row(old, offset, &borrowed[0]).zip(changed_row(new, offset, &borrowed[1]));
        let Some((removed, added)) = pair else {
            misses += 1;
            continue;
        };
        borrowed[0].extend((removed < old.1).then_some(removed));
        borrowed[1].extend((added < new.1).then_some(added));
        pairs.push((removed, added));
        misses = 0;
    }
    pairs
}

/// The row at this offset if it is changed, or else its changed twin just above the run.
fn changed_row(
    (rows, start): (&[Row<'_>], usize),
    offset: usize,
    taken: &[usize],
) -> Option<usize> {
    let wanted = rows[start + offset].token;
    let above = (start.saturating_sub(LEAST_RUN)..start).filter(|at| !taken.contains(at));
    let mut places = [start + offset].into_iter().chain(above);
    places.find(|&at| rows[at].counts() && rows[at].token == wanted)
}
