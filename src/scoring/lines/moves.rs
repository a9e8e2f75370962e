//! Finds runs of three or more lines that were removed in one place and added in another.
//!
//! A diff may show a moved function's closing brace as context, and the previous function's brace
//! as changed. So a run may skip a few unchanged rows, and claim an identical changed row just
//! above it instead.

use std::collections::{HashMap, VecDeque};

use super::counts::Discount;
use super::file_diff::{FileDiff, Row, State};

const MIN_RUN_ROWS: usize = 3;
/// The most removed runs that are compared with one added run, which keeps the time linear.
const MAX_CANDIDATES: usize = 4;

type Seed = [u32; MIN_RUN_ROWS];

/// Returns the ids of three consecutive rows, by which a run is looked up. Returns `None` unless
/// the first row and at least one of the others changed.
fn seed(rows: &[Row<'_>], position: usize) -> Option<Seed> {
    let [first, second, third] = rows.get(position..)?.first_chunk()?;
    let is_changed = first.is_changed() && (second.is_changed() || third.is_changed());
    is_changed.then_some([first.id, second.id, third.id])
}

pub fn run(diffs: &mut [FileDiff<'_>]) {
    // The file index and the position of each removed row at which a run could start.
    let mut sources: HashMap<Seed, VecDeque<(usize, usize)>> = HashMap::new();
    for (file_index, diff) in diffs.iter().enumerate() {
        for position in 0..diff.old.len() {
            if let Some(seed) = seed(&diff.old, position) {
                sources
                    .entry(seed)
                    .or_default()
                    .push_back((file_index, position));
            }
        }
    }
    for file_index in 0..diffs.len() {
        for position in 0..diffs[file_index].new.len() {
            let added_seed = seed(&diffs[file_index].new, position);
            let Some(queue) = added_seed.and_then(|seed| sources.get_mut(&seed)) else {
                continue;
            };
            let is_claimed = |&(source_file, start): &(usize, usize)| {
                seed(&diffs[source_file].old, start).is_none()
            };
            while queue.front().is_some_and(is_claimed) {
                queue.pop_front();
            }
            let candidates = queue.iter().take(MAX_CANDIDATES).rev();
            let runs = candidates.map(|&(source_file, start)| {
                let old = RunStart::new(&diffs[source_file].old, start);
                let new = RunStart::new(&diffs[file_index].new, position);
                (source_file, moved_pairs(old, new))
            });
            let longest = runs.max_by_key(|(_, pairs)| pairs.len());
            if let Some((source_file, pairs)) =
                longest.filter(|(_, pairs)| pairs.len() >= MIN_RUN_ROWS)
            {
                for (old_position, new_position) in pairs {
                    diffs[source_file].old[old_position].discount(Discount::Moved);
                    diffs[file_index].new[new_position].discount(Discount::Moved);
                }
            }
        }
    }
}

/// Where a run starts on one side.
struct RunStart<'a> {
    rows: &'a [Row<'a>],
    start: usize,
    /// The rows above `start` that the run has claimed.
    claimed_above: Vec<usize>,
}

impl<'a> RunStart<'a> {
    fn new(rows: &'a [Row<'a>], start: usize) -> Self {
        Self {
            rows,
            start,
            claimed_above: Vec::new(),
        }
    }

    /// Returns the position of the row at this offset if it changed, or else of an identical
    /// changed row just above the run.
    fn changed_row(&self, offset: usize) -> Option<usize> {
        let id = self.rows[self.start + offset].id;
        let above = (self.start.saturating_sub(MIN_RUN_ROWS)..self.start)
            .filter(|position| !self.claimed_above.contains(position));
        let mut positions = [self.start + offset].into_iter().chain(above);
        positions.find(|&position| self.rows[position].is_changed() && self.rows[position].id == id)
    }

    fn claim(&mut self, position: usize) {
        if position < self.start {
            self.claimed_above.push(position);
        }
    }
}

/// The positions of the removed and added rows that pair up from these two starts.
fn moved_pairs(mut old: RunStart<'_>, mut new: RunStart<'_>) -> Vec<(usize, usize)> {
    let is_discounted = |row: &Row<'_>| matches!(row.state, State::Discounted(_));
    let mut pairs = Vec::new();
    let mut misses = 0;
    let rows = old.rows[old.start..].iter().zip(&new.rows[new.start..]);
    for (offset, (a, b)) in rows.enumerate() {
        if a.id != b.id || is_discounted(a) || is_discounted(b) || misses == MIN_RUN_ROWS {
            break;
        }
        let Some((removed, added)) = old.changed_row(offset).zip(new.changed_row(offset)) else {
            misses += 1;
            continue;
        };
        old.claim(removed);
        new.claim(added);
        pairs.push((removed, added));
        misses = 0;
    }
    pairs
}
