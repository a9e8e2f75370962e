//! The `@@` hunks of one file.

use std::iter::Peekable;
use std::str::Lines;

use super::{DiffError, other_formats};
use crate::scoring::change::{Hunk, Line, LineKind, MAX_CHANGED_LINES};

/// A position in a diff's text.
#[derive(Clone)]
pub struct Cursor<'a> {
    lines: Peekable<Lines<'a>>,
    line_number: usize,
    changed_lines: u64,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            lines: text.lines().peekable(),
            line_number: 1,
            changed_lines: 0,
        }
    }

    /// The current line. A CRLF file in a diff that was then saved with CRLF ends in two CRs.
    pub fn peek(&mut self) -> Option<&'a str> {
        self.lines.peek().map(|line| line.trim_end_matches('\r'))
    }

    pub fn advance(&mut self) {
        self.lines.next();
        self.line_number += 1;
    }

    /// If the current line starts with the prefix, consumes the line and returns the rest of it.
    pub fn take(&mut self, prefix: &str) -> Option<&'a str> {
        let rest = self.peek()?.strip_prefix(prefix)?;
        self.advance();
        Some(rest)
    }

    /// The current line and those after it.
    pub fn remaining_lines(&self) -> impl Iterator<Item = &'a str> {
        self.lines.clone().map(|line| line.trim_end_matches('\r'))
    }

    pub fn line_number(&self) -> usize {
        self.line_number
    }

    pub fn error(&mut self, reason: impl Into<String>) -> DiffError {
        let past_end = self.peek().is_none();
        DiffError::Malformed {
            line: self.line_number - usize::from(past_end),
            reason: reason.into(),
        }
    }
}

pub struct HunkHeader<'a> {
    pub old: LineRange,
    pub new: LineRange,
    heading: &'a str,
}

pub struct LineRange {
    start: u32,
    pub length: u32,
}

/// Parses `@@ -1,3 +1,4 @@ heading`.
pub fn parse_header(line: &str) -> Option<HunkHeader<'_>> {
    let (ranges, heading) = line.strip_prefix("@@ -")?.split_once(" @@")?;
    let (old, new) = ranges.split_once(" +")?;
    let parse_range = |text: &str| {
        let (start, length) = text.split_once(',').unwrap_or((text, "1"));
        Some(LineRange {
            start: start.parse().ok()?,
            length: length.parse().ok()?,
        })
    };
    Some(HunkHeader {
        old: parse_range(old)?,
        new: parse_range(new)?,
        heading: heading.trim(),
    })
}

pub fn read(cursor: &mut Cursor<'_>) -> Result<Vec<Hunk>, DiffError> {
    let mut hunks = Vec::new();
    while let Some(line) = cursor.peek().filter(|line| line.starts_with('@')) {
        let header = parse_header(line).ok_or_else(|| {
            cursor.error("invalid hunk header: expected `@@ -1,3 +1,4 @@`; regenerate the diff")
        })?;
        let header_line = cursor.line_number();
        cursor.advance();
        let body = cursor.clone();
        hunks.push(read_body(cursor, &header, header_line).map_err(|error| {
            if error != DiffError::TooLarge && other_formats::has_word_diff_markers(&body) {
                DiffError::WordDiff { line: header_line }
            } else {
                error
            }
        })?);
    }
    Ok(hunks)
}

/// True for a changed line, as opposed to the next file's header or an emailed patch's signature.
/// `~` ends each line in `--word-diff=porcelain`.
fn is_extra_hunk_line(line: &str) -> bool {
    line == "~"
        || (line.starts_with(['+', '-']) && !line.starts_with("---") && line.trim_end() != "--")
}

fn read_body(
    cursor: &mut Cursor<'_>,
    header: &HunkHeader<'_>,
    header_line: usize,
) -> Result<Hunk, DiffError> {
    let mut old_left = header.old.length;
    let mut new_left = header.new.length;
    let mut lines = Vec::new();
    while old_left > 0 || new_left > 0 {
        let Some(line) = cursor.peek() else {
            return Err(cursor.error(format!(
                "the diff is truncated inside the hunk that starts on line {header_line}; \
                 regenerate or download it again"
            )));
        };
        let kind = match line.as_bytes().first() {
            Some(b'\\') => {
                cursor.advance();
                continue;
            }
            // Editors and mail clients strip the single space of a blank context line.
            Some(b' ') | None if old_left > 0 && new_left > 0 => LineKind::Context,
            Some(b'+') if new_left > 0 => LineKind::Added,
            Some(b'-') if old_left > 0 => LineKind::Removed,
            _ => {
                return Err(cursor.error(format!(
                    "the hunk that starts on line {header_line} is truncated here, or its lines \
                     were wrapped or edited; regenerate the diff, without --word-diff or \
                     --color-words"
                )));
            }
        };
        old_left -= u32::from(kind != LineKind::Added);
        new_left -= u32::from(kind != LineKind::Removed);
        cursor.changed_lines += u64::from(kind != LineKind::Context);
        if cursor.changed_lines > MAX_CHANGED_LINES {
            return Err(DiffError::TooLarge);
        }
        let text = line.get(1..).unwrap_or_default().into();
        lines.push(Line { kind, text });
        cursor.advance();
    }
    cursor.take("\\");
    if cursor.peek().is_some_and(is_extra_hunk_line) {
        return Err(cursor.error(
            "the hunk above has more lines than its header says; regenerate the diff, \
             and do not edit it",
        ));
    }
    // In a word diff of indented code, every line looks like context.
    if lines.iter().all(|line| line.kind == LineKind::Context) {
        return Err(DiffError::WordDiff { line: header_line });
    }
    Ok(Hunk {
        old_start: header.old.start,
        new_start: header.new.start,
        heading: header.heading.to_owned(),
        lines,
    })
}
