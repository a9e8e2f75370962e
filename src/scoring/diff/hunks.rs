//! The `@@` hunks of one file.

use std::iter::Peekable;
use std::str::Lines;

use super::DiffError;
use crate::scoring::change::{Hunk, Line, LineKind, MAX_CHANGED_LINES};

/// A position in a diff's text.
#[derive(Clone)]
pub struct Cursor<'a> {
    lines: Peekable<Lines<'a>>,
    number: usize,
    changed_lines: u64,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            lines: text.lines().peekable(),
            number: 1,
            changed_lines: 0,
        }
    }

    /// The current line. A CRLF file in a diff that was then saved with CRLF ends in two CRs.
    pub fn peek(&mut self) -> Option<&'a str> {
        self.lines.peek().map(|line| line.trim_end_matches('\r'))
    }

    pub fn advance(&mut self) {
        self.lines.next();
        self.number += 1;
    }

    /// The rest of the current line if it starts with the prefix, in which case it is consumed.
    pub fn take(&mut self, prefix: &str) -> Option<&'a str> {
        let rest = self.peek()?.strip_prefix(prefix)?;
        self.advance();
        Some(rest)
    }

    pub fn number(&self) -> usize {
        self.number
    }

    pub fn error(&mut self, reason: impl Into<String>) -> DiffError {
        let past_end = self.peek().is_none();
        DiffError::Malformed {
            line: self.number - usize::from(past_end),
            reason: reason.into(),
        }
    }
}

pub struct Range<'a> {
    old: (u32, u32),
    new: (u32, u32),
    heading: &'a str,
}

/// Reads `@@ -1,3 +1,4 @@ heading`.
pub fn parse_range(line: &str) -> Option<Range<'_>> {
    let (ranges, heading) = line.strip_prefix("@@ -")?.split_once(" @@")?;
    let (old, new) = ranges.split_once(" +")?;
    let start_and_length = |text: &str| {
        let (start, length) = text.split_once(',').unwrap_or((text, "1"));
        start.parse().ok().zip(length.parse().ok())
    };
    Some(Range {
        old: start_and_length(old)?,
        new: start_and_length(new)?,
        heading: heading.trim(),
    })
}

pub fn read(cursor: &mut Cursor<'_>) -> Result<Vec<Hunk>, DiffError> {
    let mut hunks = Vec::new();
    while let Some(line) = cursor.peek().filter(|line| line.starts_with('@')) {
        let range = parse_range(line).ok_or_else(|| {
            cursor.error("a hunk's header should read like `@@ -1,3 +1,4 @@`; make the diff again")
        })?;
        hunks.push(read_one(cursor, &range)?);
    }
    if !hunks.is_empty() && cursor.peek().is_some_and(is_stray_change) {
        return Err(cursor.error(
            "the hunk above has more lines than its header says; make the diff again, \
             without editing it",
        ));
    }
    Ok(hunks)
}

/// A changed line, as opposed to the next file's header or the signature of a mailed patch.
fn is_stray_change(line: &str) -> bool {
    line.starts_with(['+', '-']) && !line.starts_with("---") && line.trim_end() != "--"
}

fn read_one(cursor: &mut Cursor<'_>, range: &Range<'_>) -> Result<Hunk, DiffError> {
    let header = cursor.number();
    cursor.advance();
    let (mut old, mut new) = (range.old.1, range.new.1);
    let mut lines = Vec::new();
    while old > 0 || new > 0 {
        let Some(line) = cursor.peek() else {
            return Err(cursor.error(format!(
                "the diff is cut off inside the hunk that starts on line {header}; \
                 make or download it again"
            )));
        };
        let kind = match line.as_bytes().first() {
            Some(b'\\') => {
                cursor.advance();
                continue;
            }
            // Editors and mail strip the lone space of a blank context line.
            Some(b' ') | None if old > 0 && new > 0 => LineKind::Context,
            Some(b'+') if new > 0 => LineKind::Added,
            Some(b'-') if old > 0 => LineKind::Removed,
            _ => {
                return Err(cursor.error(format!(
                    "the hunk that starts on line {header} is cut off here, or its lines were \
                     wrapped or edited; make the diff again"
                )));
            }
        };
        old -= u32::from(kind != LineKind::Added);
        new -= u32::from(kind != LineKind::Removed);
        cursor.changed_lines += u64::from(kind != LineKind::Context);
        if cursor.changed_lines > MAX_CHANGED_LINES {
            return Err(DiffError::TooLarge);
        }
        let text = line.get(1..).unwrap_or_default().into();
        lines.push(Line { kind, text });
        cursor.advance();
    }
    cursor.take("\\");
    Ok(Hunk {
        old_start: range.old.0,
        new_start: range.new.0,
        heading: range.heading.to_owned(),
        lines,
    })
}
