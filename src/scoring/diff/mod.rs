//! Parses unified diffs from git and GNU diff, including ones emailed or saved by PowerShell.

mod compute;
mod header;
mod hunks;
mod other_formats;
mod paths;
mod series;
mod size;
#[cfg(test)]
mod tests;

pub use compute::{between, unified};
pub use size::read_limited;

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use super::change::{FileChange, Hunk, MAX_CHANGED_LINES, MAX_DIFF_BYTES, MAX_FILES};
use crate::text;
use header::ParsedFile;
use hunks::Cursor;
use size::{DiffSize, MAX_DIFF_LINES};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DiffError {
    #[error("line {line}: {reason}")]
    Malformed { line: usize, reason: String },
    #[error(
        "line {line}: this hunk does not mark whole lines as added or removed; regenerate the \
         diff without --word-diff or --color-words"
    )]
    WordDiff { line: usize },
    #[error(
        "line {line}: this diff is not in the unified format; regenerate it with `diff -u`, \
         or `diff -ruN` for directories"
    )]
    NotUnified { line: usize },
    #[error(
        "no unified diff was found; create one with `git diff`, `git show`, `git format-patch` \
         or `diff -u`"
    )]
    NoDiff,
    #[error(
        "the change is too large to score: the limits are {MAX_CHANGED_LINES} changed lines, \
         {MAX_DIFF_LINES} lines including context, {MAX_FILES} files and {} MiB of diff; \
         score it in parts, or with less context",
        MAX_DIFF_BYTES >> 20
    )]
    TooLarge,
}

/// Parses a diff file that a user supplied.
pub fn parse_file(bytes: &[u8]) -> Result<Vec<FileChange>, DiffError> {
    static COLOR: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("\x1b\\[[0-9;]*[mK]").expect("a valid regex"));
    static COLORED_HEADER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new("(?m)^(?:\x1b\\[[0-9;]*m)+(?:diff |--- |@@ )").expect("a valid regex")
    });
    if bytes.len() > MAX_DIFF_BYTES {
        return Err(DiffError::TooLarge);
    }
    let mut text = text::decode(bytes);
    if COLORED_HEADER.is_match(&text) {
        text = Cow::Owned(COLOR.replace_all(&text, "").into_owned());
    }
    let mut files = parse(&text)?;
    if files.is_empty() && !text.trim().is_empty() {
        return Err(DiffError::NoDiff);
    }
    paths::strip_compared_directories(&mut files);
    series::combine(files)
}

/// Parses the output of a git command that Tonnage ran.
pub fn parse_git_output(bytes: &[u8]) -> Result<Vec<FileChange>, DiffError> {
    series::combine(parse(&text::decode_lines(bytes))?)
}

/// Parses one file's hunks without a file header, as GitHub's API returns them.
pub fn parse_hunks(patch: &str) -> Result<Vec<Hunk>, DiffError> {
    DiffSize::default().add_text(patch)?;
    let mut cursor = Cursor::new(patch);
    let hunks = hunks::read(&mut cursor)?;
    match cursor.peek() {
        Some(line) if !line.is_empty() => Err(cursor.error("expected a hunk header")),
        _ => Ok(hunks),
    }
}

/// Parses every file in a diff. Text between files, such as a commit message, is skipped.
fn parse(text: &str) -> Result<Vec<ParsedFile>, DiffError> {
    DiffSize::default().add_text(text)?;
    let mut cursor = Cursor::new(text);
    let mut files = Vec::new();
    while let Some(line) = cursor.peek() {
        if line.starts_with("From ") && skip_email_message(&mut cursor) {
            continue;
        }
        if line.starts_with("diff --cc ") || line.starts_with("diff --combined ") {
            return Err(cursor.error(
                "this is a merge's combined diff, which shows only its conflicts; \
                 use `git show --first-parent`, or give `tonnage score` the commit",
            ));
        }
        if hunks::parse_header(line).is_some() {
            return Err(cursor.error(
                "this hunk belongs to no file, or the previous one has more lines than its \
                 header says; regenerate the diff",
            ));
        }
        if other_formats::is_non_unified(&cursor) {
            let line = cursor.line_number();
            return Err(DiffError::NotUnified { line });
        }
        match header::read_file(&mut cursor)? {
            Some(file) => files.push(file),
            None => cursor.advance(),
        }
        if files.len() > MAX_FILES {
            return Err(DiffError::TooLarge);
        }
    }
    Ok(files)
}

/// Skips an emailed patch's message, which may quote a diff. It ends at the `---` above the
/// diffstat. Returns false, without moving the cursor, if there is no diffstat.
fn skip_email_message(cursor: &mut Cursor<'_>) -> bool {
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
