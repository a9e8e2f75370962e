//! Finds text that was only broken into lines differently, as a formatter does.
//!
//! The changed rows of each side are joined into one stream. A stretch of whole rows that reads
//! the same in both streams is discounted.

use std::collections::{HashMap, VecDeque};

use super::Discount;
use super::sheet::{Row, Sheet, State, is_space};

const KEY_BYTES: usize = 8;
const MAX_CANDIDATES: usize = 4;
/// Text further up than this many unchanged rows was replaced by something else.
const MAX_DISTANCE: usize = 8;
/// Comparisons stop once they have read the streams this many times over.
const MAX_PASSES: usize = 16;

struct Stream {
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
}

struct Piece {
    row: usize,
    start: usize,
    end: usize,
    /// The number of unchanged rows above it, which is the same for what it replaced.
    place: usize,
}

impl Stream {
    fn new(rows: &[Row<'_>]) -> Self {
        let (mut text, mut pieces, mut place) = (String::new(), Vec::new(), 0);
        for (at, row) in rows.iter().enumerate() {
            place += usize::from(row.state == State::Unchanged);
            if !row.counts() {
                continue;
            }
            // Wrapping adds and removes trailing commas, continuation marks and comment leaders.
            let mut line = row.text.trim_matches(is_space).trim_end_matches('\\');
            if row.is_comment {
                line = line.trim_start_matches(['/', '*', '#', '-', ';', '%', '!']);
            }
            let start = text.len();
            // Commenting code out is no re-wrapping.
            let is_new_comment = row.is_comment && !(at > 0 && rows[at - 1].is_comment);
            text.extend(is_new_comment.then_some('\n'));
            text.extend(line.split(|c| is_space(c) || c == ','));
            pieces.push(Piece {
                row: at,
                start,
                end: text.len(),
                place,
            });
        }
        Self {
            bytes: text.into_bytes(),
            pieces,
        }
    }

    fn key(&self, piece: usize) -> &[u8] {
        let rest = &self.bytes[self.pieces[piece].start..];
        &rest[..rest.len().min(KEY_BYTES)]
    }
}

pub fn run(sheet: &mut Sheet<'_>) {
    if !sheet.old.iter().any(Row::counts) || !sheet.new.iter().any(Row::counts) {
        return;
    }
    let (old, new) = (Stream::new(&sheet.old), Stream::new(&sheet.new));
    let mut by_key: HashMap<&[u8], VecDeque<usize>> = HashMap::new();
    for piece in 0..old.pieces.len() {
        by_key.entry(old.key(piece)).or_default().push_back(piece);
    }
    let mut budget = MAX_PASSES * (old.bytes.len() + new.bytes.len() + new.pieces.len());
    let (mut at, mut expected) = (0, 0);
    while at < new.pieces.len() && budget > 0 {
        let place = new.pieces[at].place;
        expected = expected.max(old.pieces.partition_point(|piece| piece.place < place));
        let is_free = |piece: usize| sheet.old[old.pieces[piece].row].counts();
        let mut candidates = vec![expected];
        if let Some(queue) = by_key.get_mut(new.key(at)) {
            let is_spent = |&p: &usize| !is_free(p) || old.pieces[p].place + MAX_DISTANCE < place;
            while queue.front().is_some_and(is_spent) {
                queue.pop_front();
            }
            candidates.extend(queue.iter().take(MAX_CANDIDATES));
        }
        let found = candidates.into_iter().find_map(|from| {
            let (last_old, last_new) = same_stretch((&old, from), (&new, at), &mut budget)?;
            let is_rewrapped = last_old > from || last_new > at;
            (is_rewrapped && (from..=last_old).all(is_free)).then_some((from, last_old, last_new))
        });
        let Some((from, last_old, last_new)) = found else {
            at += 1;
            continue;
        };
        for piece in &old.pieces[from..=last_old] {
            sheet.old[piece.row].discount(Discount::Whitespace);
        }
        for piece in &new.pieces[at..=last_new] {
            sheet.new[piece.row].discount(Discount::Whitespace);
        }
        (at, expected) = (last_new + 1, last_old + 1);
    }
}

/// Reads on from a piece of each stream while they agree, until both end a piece together.
fn same_stretch(
    (old, mut a): (&Stream, usize),
    (new, mut b): (&Stream, usize),
    budget: &mut usize,
) -> Option<(usize, usize)> {
    let (mut i, mut j) = (old.pieces.get(a)?.start, new.pieces.get(b)?.start);
    loop {
        let (old_end, new_end) = (old.pieces.get(a)?.end, new.pieces.get(b)?.end);
        let length = (old_end - i).min(new_end - j);
        let pairs = old.bytes[i..i + length].iter().zip(&new.bytes[j..]);
        let same = pairs.take_while(|(x, y)| x == y).count();
        *budget = budget.checked_sub(same + 1)?;
        if same < length {
            return None;
        }
        (i, j) = (i + length, j + length);
        match (i == old_end, j == new_end) {
            (true, true) => return Some((a, b)),
            (true, false) => a += 1,
            (false, _) => b += 1,
        }
    }
}
