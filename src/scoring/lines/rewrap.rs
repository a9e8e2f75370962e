//! Finds text that was only broken into lines differently, as a formatter does.
//!
//! The changed rows of each side are joined into one stream. A span of whole rows that has the same
//! text in both streams is discounted.

use std::collections::{HashMap, VecDeque};

use super::comments::is_space;
use super::counts::Discount;
use super::file_diff::{FileDiff, Row, changed_rows};

/// A removed segment is looked up by this many bytes of the stream from its start.
const KEY_BYTES: usize = 8;
/// The most removed segments with the same key that are compared with an added one.
const MAX_CANDIDATES: usize = 4;
/// Removed text is not matched if it is more than this many unchanged rows above the added text.
const MAX_DISTANCE_ROWS: usize = 8;
/// Comparisons stop once they have read the streams this many times, which keeps the time linear.
const MAX_PASSES: usize = 16;

/// The changed rows of one side, joined without whitespace and commas.
struct Stream {
    bytes: Vec<u8>,
    segments: Vec<Segment>,
}

/// One row's part of a stream.
struct Segment {
    /// The row's position on its side.
    row: usize,
    /// The byte range in the stream, from `start` to `end`.
    start: usize,
    end: usize,
    /// The number of unchanged rows above the row. See [`changed_rows`].
    anchor: usize,
}

impl Stream {
    fn new(rows: &[Row<'_>]) -> Self {
        let mut text = String::new();
        let mut segments = Vec::new();
        for (position, anchor) in changed_rows(rows) {
            let row = &rows[position];
            // Wrapping adds and removes trailing commas, line continuations and comment markers.
            let mut line = row.text.trim_matches(is_space).trim_end_matches('\\');
            if row.is_comment {
                line = line.trim_start_matches(['/', '*', '#', '-', ';', '%', '!']);
            }
            let start = text.len();
            // Commenting code out is not re-wrapping.
            let starts_comment = row.is_comment && !(position > 0 && rows[position - 1].is_comment);
            text.extend(starts_comment.then_some('\n'));
            text.extend(line.split(|c| is_space(c) || c == ','));
            segments.push(Segment {
                row: position,
                start,
                end: text.len(),
                anchor,
            });
        }
        Self {
            bytes: text.into_bytes(),
            segments,
        }
    }

    fn key(&self, segment: usize) -> &[u8] {
        let rest = &self.bytes[self.segments[segment].start..];
        &rest[..rest.len().min(KEY_BYTES)]
    }
}

pub fn run(diff: &mut FileDiff<'_>) {
    if !diff.has_replacements() {
        return;
    }
    let old = Stream::new(&diff.old);
    let new = Stream::new(&diff.new);
    let mut by_key: HashMap<&[u8], VecDeque<usize>> = HashMap::new();
    for segment in 0..old.segments.len() {
        by_key
            .entry(old.key(segment))
            .or_default()
            .push_back(segment);
    }
    let mut budget = MAX_PASSES * (old.bytes.len() + new.bytes.len() + new.segments.len());
    // `first_new` is the added segment at which a span may start. `expected_old` is the removed
    // segment at the same place in the file, which is tried first.
    let mut first_new = 0;
    let mut expected_old = 0;
    while first_new < new.segments.len() && budget > 0 {
        let anchor = new.segments[first_new].anchor;
        expected_old = expected_old.max(old.segments.partition_point(|s| s.anchor < anchor));
        let is_unclaimed = |segment: usize| diff.old[old.segments[segment].row].is_changed();
        let mut candidates = vec![expected_old];
        if let Some(queue) = by_key.get_mut(new.key(first_new)) {
            let is_stale = |&s: &usize| {
                !is_unclaimed(s) || old.segments[s].anchor + MAX_DISTANCE_ROWS < anchor
            };
            while queue.front().is_some_and(is_stale) {
                queue.pop_front();
            }
            candidates.extend(queue.iter().take(MAX_CANDIDATES));
        }
        let found = candidates.into_iter().find_map(|first_old| {
            let (last_old, last_new) =
                common_span((&old, first_old), (&new, first_new), &mut budget)?;
            let is_rewrapped = last_old > first_old || last_new > first_new;
            (is_rewrapped && (first_old..=last_old).all(is_unclaimed))
                .then_some((first_old, last_old, last_new))
        });
        let Some((first_old, last_old, last_new)) = found else {
            first_new += 1;
            continue;
        };
        for segment in &old.segments[first_old..=last_old] {
            diff.old[segment.row].discount(Discount::Whitespace);
        }
        for segment in &new.segments[first_new..=last_new] {
            diff.new[segment.row].discount(Discount::Whitespace);
        }
        first_new = last_new + 1;
        expected_old = last_old + 1;
    }
}

/// Compares the streams from a segment of each until both end a segment together, and returns
/// those segments. Returns `None` if the streams differ first or the budget runs out.
fn common_span(
    (old, mut old_segment): (&Stream, usize),
    (new, mut new_segment): (&Stream, usize),
    budget: &mut usize,
) -> Option<(usize, usize)> {
    let mut i = old.segments.get(old_segment)?.start;
    let mut j = new.segments.get(new_segment)?.start;
    loop {
        let old_end = old.segments.get(old_segment)?.end;
        let new_end = new.segments.get(new_segment)?.end;
        let length = (old_end - i).min(new_end - j);
        let pairs = old.bytes[i..i + length].iter().zip(&new.bytes[j..]);
        let equal_bytes = pairs.take_while(|(x, y)| x == y).count();
        *budget = budget.checked_sub(equal_bytes + 1)?;
        if equal_bytes < length {
            return None;
        }
        i += length;
        j += length;
        match (i == old_end, j == new_end) {
            (true, true) => return Some((old_segment, new_segment)),
            (true, false) => old_segment += 1,
            (false, _) => new_segment += 1,
        }
    }
}
