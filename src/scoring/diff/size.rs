//! The limits on a diff's size, applied while it is read.

use std::io::{self, BufRead};

use super::{DiffError, hunks};
use crate::scoring::change::MAX_DIFF_BYTES;

/// The limit on all lines, including context and headers, because each parsed line costs memory.
pub const MAX_DIFF_LINES: usize = 3_000_000;

/// The size of the part of a diff that has been read so far.
#[derive(Debug, Default)]
pub struct DiffSize {
    bytes: usize,
    lines: usize,
}

impl DiffSize {
    /// Counts one line. Fails if the diff exceeds a limit, or if the line is the header of a hunk
    /// that would exceed one.
    pub fn add_line(&mut self, line: &[u8]) -> Result<(), DiffError> {
        self.bytes += line.len();
        self.lines += 1;
        let lines = self.lines.saturating_add(min_hunk_lines(line));
        if self.bytes > MAX_DIFF_BYTES || lines > MAX_DIFF_LINES {
            return Err(DiffError::TooLarge);
        }
        Ok(())
    }

    pub fn add_text(&mut self, text: &str) -> Result<(), DiffError> {
        text.split_inclusive('\n')
            .try_for_each(|line| self.add_line(line.as_bytes()))
    }
}

/// The fewest lines that must follow a hunk header, or 0 for any other line.
fn min_hunk_lines(line: &[u8]) -> usize {
    if !line.starts_with(b"@@ -") {
        return 0;
    }
    hunks::parse_header(&String::from_utf8_lossy(line)).map_or(0, |header| {
        header.old.length.max(header.new.length) as usize
    })
}

/// Reads a diff file into memory, and stops as soon as it is known to be over a limit.
pub fn read_limited(source: impl BufRead) -> io::Result<Result<Vec<u8>, DiffError>> {
    let mut source = source.take(MAX_DIFF_BYTES as u64 + 1);
    let mut size = DiffSize::default();
    let mut bytes = Vec::new();
    loop {
        let start = bytes.len();
        if source.read_until(b'\n', &mut bytes)? == 0 {
            return Ok(Ok(bytes));
        }
        if let Err(error) = size.add_line(&bytes[start..]) {
            return Ok(Err(error));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_limit_is_inclusive() {
        let mut size = DiffSize {
            bytes: 0,
            lines: MAX_DIFF_LINES - 1,
        };
        assert_eq!(size.add_line(b" context\n"), Ok(()));
        assert_eq!(size.add_line(b" context\n"), Err(DiffError::TooLarge));
    }

    #[test]
    fn the_byte_limit_is_inclusive() {
        let mut size = DiffSize {
            bytes: MAX_DIFF_BYTES - 1,
            lines: 0,
        };
        assert_eq!(size.add_line(b"\n"), Ok(()));
        assert_eq!(size.add_line(b"\n"), Err(DiffError::TooLarge));
    }

    #[test]
    fn reading_stops_at_the_header_of_an_oversized_hunk() {
        let mut source = &b"--- a\n+++ a\n@@ -1,10000001 +1,10000001 @@\n unread\n"[..];
        assert_eq!(read_limited(&mut source).unwrap(), Err(DiffError::TooLarge));
        assert_eq!(source, b" unread\n");
    }

    #[test]
    fn reading_stops_at_the_line_limit() {
        let diff = vec![b'\n'; MAX_DIFF_LINES + 10];
        let mut source = &diff[..];
        assert_eq!(read_limited(&mut source).unwrap(), Err(DiffError::TooLarge));
        assert_eq!(source.len(), 9);
    }
}
