//! Pairs each removed row with the added row that replaced it.
//!
//! A wrong pair is harmless: it reduces to an edit that occurs nowhere else, so both rows count.

use super::edits::{align, gaps, words};
use super::file_diff::{FileDiff, Row, changed_rows};

/// Longer blocks are aligned in pieces of this many rows, which keeps the time linear.
const WINDOW_ROWS: usize = 64;
/// The percentage of their words that two rows must share to be paired by similarity.
const MIN_SIMILARITY_PERCENT: u32 = 30;

/// The positions of the changed rows between two unchanged rows.
#[derive(Default)]
pub struct Block {
    pub old: Vec<usize>,
    pub new: Vec<usize>,
}

/// Groups the file's changed rows that pass the filter into blocks.
pub fn blocks(diff: &FileDiff<'_>, filter: impl Fn(&Row<'_>) -> bool) -> Vec<Block> {
    let old = changed_rows(&diff.old).filter(|&(position, _)| filter(&diff.old[position]));
    let new = changed_rows(&diff.new).filter(|&(position, _)| filter(&diff.new[position]));
    let mut old = old.peekable();
    let mut new = new.peekable();
    let mut blocks = Vec::new();
    loop {
        let next = old.peek().into_iter().chain(new.peek());
        let Some(anchor) = next.map(|&(_, anchor)| anchor).min() else {
            return blocks;
        };
        let mut block = Block::default();
        while let Some((position, _)) = old.next_if(|row| row.1 == anchor) {
            block.old.push(position);
        }
        while let Some((position, _)) = new.next_if(|row| row.1 == anchor) {
            block.new.push(position);
        }
        blocks.push(block);
    }
}

impl Block {
    /// Pairs rows in order, and returns indexes into `old` and `new`. Similar rows are paired
    /// first. Rows between those are paired by position if both sides have equally many.
    pub fn pair_in_order(&self, diff: &FileDiff<'_>) -> Vec<(usize, usize)> {
        let mut pairs = match (self.old.len(), self.new.len()) {
            (0, _) | (_, 0) => return Vec::new(),
            (1, 1) => return vec![(0, 0)],
            _ => self.pair_similar(diff),
        };
        let by_position: Vec<(usize, usize)> = gaps(&pairs, self.old.len(), self.new.len())
            .filter(|(old, new)| old.len() == new.len())
            .flat_map(|(old, new)| old.zip(new))
            .collect();
        pairs.extend(by_position);
        pairs.sort_unstable();
        pairs
    }

    fn pair_similar(&self, diff: &FileDiff<'_>) -> Vec<(usize, usize)> {
        let old = signatures(&diff.old, &self.old);
        let new = signatures(&diff.new, &self.new);
        let window_count = old.len().max(new.len()).div_ceil(WINDOW_ROWS);
        let mut pairs = Vec::new();
        for window in 0..window_count {
            let range = |len: usize| len * window / window_count..len * (window + 1) / window_count;
            let old_range = range(old.len());
            let new_range = range(new.len());
            let aligned = align(old_range.len(), new_range.len(), |i, j| {
                similarity(old[old_range.start + i], new[new_range.start + j])
            });
            let aligned = aligned.into_iter();
            pairs.extend(aligned.map(|(i, j)| (old_range.start + i, new_range.start + j)));
        }
        pairs
    }

    /// Pairs the most similar rows regardless of order, and returns indexes into `old` and `new`.
    pub fn pair_in_any_order(&self, diff: &FileDiff<'_>) -> Vec<(usize, usize)> {
        if self.old.len().max(self.new.len()) > WINDOW_ROWS {
            return self.pair_in_order(diff);
        }
        let old = signatures(&diff.old, &self.old);
        let new = signatures(&diff.new, &self.new);
        let mut candidates = Vec::new();
        for (i, &removed) in old.iter().enumerate() {
            for (j, &added) in new.iter().enumerate() {
                candidates.push((std::cmp::Reverse(similarity(removed, added)), i, j));
            }
        }
        candidates.retain(|(similarity, ..)| similarity.0 > 0);
        candidates.sort_unstable();
        let mut pairs: Vec<(usize, usize)> = Vec::new();
        for (_, i, j) in candidates {
            if pairs.iter().all(|pair| pair.0 != i && pair.1 != j) {
                pairs.push((i, j));
            }
        }
        pairs
    }
}

/// Each row's set of words, as a Bloom filter.
fn signatures(rows: &[Row<'_>], positions: &[usize]) -> Vec<u128> {
    let signature = |&position: &usize| {
        words(rows[position].text).fold(0, |bits, word| bits | 1 << ((word ^ (word >> 32)) % 128))
    };
    positions.iter().map(signature).collect()
}

/// The Jaccard index as a percentage, or 0 if it is below the minimum.
fn similarity(a: u128, b: u128) -> u32 {
    let scaled_intersection = (a & b).count_ones() * 100;
    let union_size = (a | b).count_ones();
    match union_size > 0 && scaled_intersection >= MIN_SIMILARITY_PERCENT * union_size {
        true => scaled_intersection / union_size,
        false => 0,
    }
}
