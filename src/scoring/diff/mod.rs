//! Unified diffs, as git, GNU diff, mail and PowerShell hand them over.

mod compute;
mod header;
mod hunks;
mod series;
#[cfg(test)]
mod tests;

pub use compute::{between, unified};

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use super::change::{FileChange, Hunk, MAX_CHANGED_LINES, MAX_DIFF_BYTES, MAX_FILES};
use super::text;
use hunks::Cursor;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DiffError {
    #[error("line {line}: {reason}")]
    Malformed { line: usize, reason: String },
    #[error(
        "no unified diff was found; make one with `git diff`, `git show`, `git format-patch` \
         or `diff -u`"
    )]
    NoDiff,
    #[error(
        "the change is too large to score: the limits are {MAX_CHANGED_LINES} changed lines, \
         {MAX_FILES} files and {} MiB of diff; score it in parts",
        MAX_DIFF_BYTES >> 20
    )]
    TooLarge,
}

/// Reads a diff file that a person made.
pub fn parse_file(bytes: &[u8]) -> Result<Vec<FileChange>, DiffError> {
    static COLOUR: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("\x1b\\[[0-9;]*[mK]").expect("a fixed expression"));
    static COLOURED_HEADER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new("(?m)^(?:\x1b\\[[0-9;]*m)+(?:diff |--- |@@ )").expect("a fixed expression")
    });
    if bytes.len() > MAX_DIFF_BYTES {
        return Err(DiffError::TooLarge);
    }
    let mut text = text::decode(bytes);
    if !text.contains('\n') {
        text = Cow::Owned(text.replace('\r', "\n"));
    }
    if COLOURED_HEADER.is_match(&text) {
        text = Cow::Owned(COLOUR.replace_all(&text, "").into_owned());
    }
    let files = parse(&text)?;
    if files.is_empty() && !text.trim().is_empty() {
        return Err(DiffError::NoDiff);
    }
    series::combine(files)
}

/// Reads the output of a git command that we ran.
pub fn parse_git_output(bytes: &[u8]) -> Result<Vec<FileChange>, DiffError> {
    series::combine(parse(&text::decode_lines(bytes))?)
}

/// Reads one file's hunks with no header above them, as GitHub gives them.
pub fn parse_hunks(patch: &str) -> Result<Vec<Hunk>, DiffError> {
    let mut cursor = Cursor::new(patch);
    let hunks = hunks::read(&mut cursor)?;
    match cursor.peek() {
        Some(line) if !line.is_empty() => Err(cursor.error("a hunk should start here")),
        _ => Ok(hunks),
    }
}

/// Each file with the line on which it starts. Text between files, such as a commit's message,
/// is passed over.
fn parse(text: &str) -> Result<Vec<(usize, FileChange)>, DiffError> {
    let mut cursor = Cursor::new(text);
    let mut files = Vec::new();
    while let Some(line) = cursor.peek() {
        if line.starts_with("From ") && pass_message(&mut cursor) {
            continue;
        }
        let start = cursor.number();
        if line.starts_with("diff --cc ") || line.starts_with("diff --combined ") {
            return Err(cursor.error(
                "this is a merge's combined diff, which shows only its conflicts; \
                 use `git show --first-parent`, or give `tonnage score` the commit",
            ));
        }
        if line.starts_with("@@ -") && hunks::parse_range(line).is_some() {
            return Err(cursor.error(
                "this hunk belongs to no file, or the one before it has more lines than its \
                 header says; make the diff again",
            ));
        }
        match header::read_file(&mut cursor)? {
            Some(file) => files.push((start, file)),
            None => cursor.advance(),
        }
        if files.len() > MAX_FILES {
            return Err(DiffError::TooLarge);
        }
    }
    Ok(files)
}

/// A mailed patch's message may quote a diff. It ends where three dashes stand above the statistics.
fn pass_message(cursor: &mut Cursor<'_>) -> bool {
    let mut ahead = cursor.clone();
    ahead.advance();
    while let Some(line) = ahead.peek().filter(|line| !line.starts_with("From ")) {
        ahead.advance();
        if line == "---"
            && ahead
                .peek()
                .is_some_and(|next| next.starts_with(' ') && next.contains(" | "))
        {
            *cursor = ahead;
            return true;
        }
    }
    false
}
