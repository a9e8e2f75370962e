//! A file's header: its names and its status.

use std::sync::LazyLock;

use regex::Regex;

use super::DiffError;
use super::hunks::{self, Cursor};
use super::paths::{DEV_NULL, Names, unquote};
use crate::scoring::change::{FileChange, FileStatus, Hunk, Patch};

const EMPTY_BLOB: &str = "e69de29";
const EMPTY_BLOB_SHA256: &str = "473a0f4";

pub struct ParsedFile {
    /// The number of the line on which the file's header starts.
    pub line: usize,
    /// `None` if the `diff --git` line could not be split into two names.
    pub names: Option<Names>,
    pub change: FileChange,
}

/// Reads the file that starts at the cursor. Returns `None` if no file starts there.
pub fn read_file(cursor: &mut Cursor<'_>) -> Result<Option<ParsedFile>, DiffError> {
    let line = cursor.line_number();
    if let Some(names) = cursor.take("diff --git ") {
        return read_git_file(cursor, line, names.trim_end()).map(Some);
    }
    let parsed = |names: Names, status, patch| ParsedFile {
        line,
        change: FileChange::new(names.path(), status, patch),
        names: Some(names),
    };
    if let Some(names) = cursor.peek().and_then(binary_names) {
        cursor.advance();
        let status = status_of(&Label::bare(&names.old), &Label::bare(&names.new));
        return Ok(Some(parsed(names, status, Patch::Binary)));
    }
    let mut ahead = cursor.clone();
    let Some((names, status)) = read_labels(&mut ahead) else {
        return Ok(None);
    };
    if ahead.peek().is_some_and(|line| !line.starts_with('@')) {
        return Ok(None);
    }
    *cursor = ahead;
    let hunks = read_required_hunks(cursor)?;
    Ok(Some(parsed(names, status, Patch::Text(hunks))))
}

/// The lines that git prints between `diff --git` and the patch.
struct ExtendedHeader<'a> {
    status: FileStatus,
    /// The paths of a rename or a copy.
    from: Option<String>,
    to: Option<String>,
    /// The id of the new content, or of the old content of a removed file.
    blob: Option<&'a str>,
    mode_changed: bool,
}

impl<'a> ExtendedHeader<'a> {
    fn read(cursor: &mut Cursor<'a>) -> Self {
        let mut header = Self {
            status: FileStatus::Modified,
            from: None,
            to: None,
            blob: None,
            mode_changed: false,
        };
        let mut blobs = None;
        while let Some(line) = cursor.peek() {
            let value = |prefix| line.strip_prefix(prefix);
            if value("new file mode ").is_some() {
                header.status = FileStatus::Added;
            } else if value("deleted file mode ").is_some() {
                header.status = FileStatus::Removed;
            } else if let Some(name) = value("rename from ") {
                header.status = FileStatus::Renamed;
                header.from = Some(unquote(name));
            } else if let Some(name) = value("copy from ") {
                header.status = FileStatus::Copied;
                header.from = Some(unquote(name));
            } else if let Some(name) = value("rename to ").or(value("copy to ")) {
                header.to = Some(unquote(name));
            } else if let Some(ids) = value("index ") {
                blobs = ids.split(' ').next().and_then(|ids| ids.split_once(".."));
            } else if value("new mode ").is_some() {
                header.mode_changed = true;
            } else if !["old mode ", "similarity index ", "dissimilarity index "]
                .iter()
                .any(|prefix| line.starts_with(prefix))
            {
                break;
            }
            cursor.advance();
        }
        header.blob = blobs.map(|(old, new)| match header.status {
            FileStatus::Removed => old,
            _ => new,
        });
        header
    }

    /// True for an empty file, a pure rename or copy, and a change of mode only.
    fn needs_no_patch(&self) -> bool {
        match self.blob {
            Some(id) => id.starts_with(EMPTY_BLOB) || id.starts_with(EMPTY_BLOB_SHA256),
            None => self.mode_changed || self.to.is_some(),
        }
    }
}

fn read_git_file(
    cursor: &mut Cursor<'_>,
    line: usize,
    names_text: &str,
) -> Result<ParsedFile, DiffError> {
    let header = ExtendedHeader::read(cursor);
    let is_binary = |line: &str| line.starts_with("Binary files ") || line == "GIT binary patch";
    let mut label_names = None;
    let patch = if cursor.peek().is_some_and(is_binary) {
        cursor.advance();
        Patch::Binary
    } else if let Some((names, _)) = read_labels(cursor) {
        label_names = Some(names);
        Patch::Text(read_required_hunks(cursor)?)
    } else if header.needs_no_patch() {
        Patch::Text(Vec::new())
    } else {
        return Err(cursor
            .error("the diff is truncated after a file header; regenerate or download it again"));
    };
    let candidates = || Names::candidates(names_text);
    let names = match (&header.from, &header.to) {
        (Some(from), Some(to)) => {
            candidates().find(|names| names.old.ends_with(from) && names.new.ends_with(to))
        }
        _ => candidates()
            .find(|names| names.repeated_path().is_some())
            .or(label_names)
            .or_else(|| candidates().find(|names| names.prefixes().is_some())),
    };
    let path_of = |names: &Names| {
        names
            .repeated_path()
            .map_or_else(|| names.path(), str::to_owned)
    };
    let path = header
        .to
        .or_else(|| names.as_ref().map(path_of))
        .or_else(|| Some(names_text.rsplit_once(" b/")?.1.to_owned()))
        .filter(|path| !path.is_empty())
        .ok_or_else(|| cursor.error("the file above has an invalid name; regenerate the diff"))?;
    let change = FileChange {
        previous_path: header.from,
        blob: header.blob.map(str::to_owned),
        ..FileChange::new(path, header.status, patch)
    };
    Ok(ParsedFile {
        line,
        names,
        change,
    })
}

fn read_required_hunks(cursor: &mut Cursor<'_>) -> Result<Vec<Hunk>, DiffError> {
    let hunks = hunks::read(cursor)?;
    if hunks.is_empty() {
        return Err(cursor.error("the diff is truncated before a file's first hunk; regenerate it"));
    }
    Ok(hunks)
}

/// What follows `---` or `+++`.
struct Label<'a> {
    name: &'a str,
    /// A modification time, or a revision in Subversion's diffs.
    version: &'a str,
}

impl<'a> Label<'a> {
    fn bare(name: &'a str) -> Self {
        Self { name, version: "" }
    }

    /// Splits the name from the version at the tab. Terminals and editors turn the tab into spaces,
    /// and then only the format of the version shows where the name ends.
    fn parse(text: &'a str) -> Self {
        static VERSION: LazyLock<Regex> = LazyLock::new(|| {
            let pattern = r"(?x-u) \x20+ (
                \d{4}-\d\d-\d\d [\x20T] \d\d:\d\d (:\d\d (\.\d+)?)? (\x20? [+-]\d\d:?\d\d | Z)?
                | [A-Z][a-z]{2} \x20 [A-Z][a-z]{2} \x20+ \d\d? \x20 \d\d:\d\d:\d\d \x20 \d{4} (\x20 [+-]\d{4})?
                | \( (revision\x20\d+ | working\x20copy | nonexistent | date\x20\d+) \)
            ) $";
            Regex::new(pattern).expect("a valid regex")
        });
        if let Some((name, version)) = text.split_once('\t') {
            return Self { name, version };
        }
        let text = text.trim_end();
        match text.contains(' ').then(|| VERSION.find(text)).flatten() {
            Some(version) => Self {
                name: &text[..version.start()],
                version: version.as_str().trim_start(),
            },
            None => Self::bare(text),
        }
    }

    /// True if the file does not exist on this side. `diff -N` dates a missing file at the Unix
    /// epoch, in local time.
    fn is_missing(&self) -> bool {
        const MISSING: [&str; 4] = [
            "1970-01-01",
            "1969-12-31",
            "Thu Jan 01 00:00:00 1970",
            "(nonexistent)",
        ];
        self.name == DEV_NULL || MISSING.iter().any(|start| self.version.starts_with(start))
    }
}

/// Reads the `---` and `+++` lines.
fn read_labels(cursor: &mut Cursor<'_>) -> Option<(Names, FileStatus)> {
    let mut ahead = cursor.clone();
    let old = Label::parse(ahead.take("--- ")?);
    let new = Label::parse(ahead.take("+++ ")?);
    *cursor = ahead;
    let names = Names {
        old: unquote(old.name),
        new: unquote(new.name),
    };
    Some((names, status_of(&old, &new)))
}

fn status_of(old: &Label<'_>, new: &Label<'_>) -> FileStatus {
    if old.is_missing() {
        FileStatus::Added
    } else if new.is_missing() {
        FileStatus::Removed
    } else {
        FileStatus::Modified
    }
}

fn binary_names(line: &str) -> Option<Names> {
    let (old, new) = line
        .strip_prefix("Binary files ")?
        .strip_suffix(" differ")?
        .split_once(" and ")?;
    Some(Names {
        old: old.to_owned(),
        new: new.to_owned(),
    })
}
