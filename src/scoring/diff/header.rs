//! The lines above a file's hunks: its names, and what happened to it.

use super::DiffError;
use super::hunks::{self, Cursor};
use crate::scoring::change::{FileChange, FileStatus, Hunk, Patch};
use crate::scoring::text;

const NO_FILE: &str = "/dev/null";
const EMPTY_BLOB: &str = "e69de29";
const EMPTY_BLOB_SHA256: &str = "473a0f4";

/// Reads the file that starts at the cursor, if one does.
pub fn read_file(cursor: &mut Cursor<'_>) -> Result<Option<FileChange>, DiffError> {
    if let Some(names) = cursor.take("diff --git ") {
        return read_git_file(cursor, names.trim_end()).map(Some);
    }
    if let Some((old, new)) = cursor.peek().and_then(binary_names) {
        cursor.advance();
        return Ok(Some(FileChange::new(
            common_path(old, new),
            status([old, new].map(|name| name == NO_FILE)),
            Patch::Binary,
        )));
    }
    let mut ahead = cursor.clone();
    let Some((old, new, status)) = read_names(&mut ahead) else {
        return Ok(None);
    };
    if ahead.peek().is_some_and(|line| !line.starts_with('@')) {
        return Ok(None);
    }
    *cursor = ahead;
    let hunks = read_promised_hunks(cursor)?;
    Ok(Some(FileChange::new(
        common_path(&old, &new),
        status,
        Patch::Text(hunks),
    )))
}

fn read_git_file(cursor: &mut Cursor<'_>, names: &str) -> Result<FileChange, DiffError> {
    let mut status = FileStatus::Modified;
    let (mut from, mut to, mut blobs, mut mode_changed) = (None, None, None, false);
    while let Some(line) = cursor.peek() {
        let value = |prefix| line.strip_prefix(prefix);
        if value("new file mode ").is_some() {
            status = FileStatus::Added;
        } else if value("deleted file mode ").is_some() {
            status = FileStatus::Removed;
        } else if let Some(name) = value("rename from ") {
            (status, from) = (FileStatus::Renamed, Some(unquote(name)));
        } else if let Some(name) = value("copy from ") {
            (status, from) = (FileStatus::Copied, Some(unquote(name)));
        } else if let Some(name) = value("rename to ").or(value("copy to ")) {
            to = Some(unquote(name));
        } else if let Some(ids) = value("index ") {
            blobs = ids.split(' ').next().and_then(|ids| ids.split_once(".."));
        } else if value("new mode ").is_some() {
            mode_changed = true;
        } else if !["old mode ", "similarity index ", "dissimilarity index "]
            .iter()
            .any(|prefix| line.starts_with(prefix))
        {
            break;
        }
        cursor.advance();
    }
    let blob = blobs.map(|(old, new)| match status {
        FileStatus::Removed => old,
        _ => new,
    });
    let is_binary = |line: &str| line.starts_with("Binary files ") || line == "GIT binary patch";
    let mut marked_names = None;
    let patch = if cursor.peek().is_some_and(is_binary) {
        cursor.advance();
        Patch::Binary
    } else if let Some(names) = read_names(cursor) {
        marked_names = Some(names);
        Patch::Text(read_promised_hunks(cursor)?)
    } else {
        let is_whole = match blob {
            Some(id) => id.starts_with(EMPTY_BLOB) || id.starts_with(EMPTY_BLOB_SHA256),
            None => mode_changed || to.is_some(),
        };
        if !is_whole {
            return Err(cursor
                .error("the diff is cut off after a file's header; make or download it again"));
        }
        Patch::Text(Vec::new())
    };
    let path = to
        .or_else(|| same_name_twice(names))
        .or_else(|| marked_names.map(|(old, new, _)| common_path(&old, &new)))
        .or_else(|| names.rsplit_once(" b/").map(|(_, new)| new.to_owned()))
        .filter(|path| !path.is_empty())
        .ok_or_else(|| cursor.error("the file above has no readable name; make the diff again"))?;
    Ok(FileChange {
        previous_path: from,
        blob: blob.map(str::to_owned),
        ..FileChange::new(path, status, patch)
    })
}

fn read_promised_hunks(cursor: &mut Cursor<'_>) -> Result<Vec<Hunk>, DiffError> {
    let hunks = hunks::read(cursor)?;
    if hunks.is_empty() {
        return Err(cursor.error("the diff is cut off before a file's first hunk; make it again"));
    }
    Ok(hunks)
}

/// Reads the `---` and `+++` lines. GNU diff marks a missing file with the start of Unix time.
fn read_names(cursor: &mut Cursor<'_>) -> Option<(String, String, FileStatus)> {
    let mut ahead = cursor.clone();
    let sides = [ahead.take("--- ")?, ahead.take("+++ ")?].map(|line| {
        let (name, time) = line.split_once('\t').unwrap_or((line.trim_end(), ""));
        (
            unquote(name),
            name == NO_FILE || time.starts_with("1970-01-01") || time.starts_with("1969-12-31"),
        )
    });
    *cursor = ahead;
    let [(old, lacks_old), (new, lacks_new)] = sides;
    Some((old, new, status([lacks_old, lacks_new])))
}

fn binary_names(line: &str) -> Option<(&str, &str)> {
    let names = line
        .strip_prefix("Binary files ")?
        .strip_suffix(" differ")?;
    names.split_once(" and ")
}

/// From whether the old side and the new side are missing.
fn status(missing: [bool; 2]) -> FileStatus {
    match missing {
        [true, _] => FileStatus::Added,
        [_, true] => FileStatus::Removed,
        _ => FileStatus::Modified,
    }
}

/// The path in `a/PATH b/PATH`, whatever the prefixes are. Unquoted names may hold spaces, so
/// each space is tried as the divide.
fn same_name_twice(names: &str) -> Option<String> {
    const MAX_DIVIDES: usize = 256;
    names
        .match_indices(' ')
        .take(MAX_DIVIDES)
        .find_map(|(at, _)| {
            let (old, new) = (unquote(&names[..at]), unquote(&names[at + 1..]));
            if old == new {
                return Some(new);
            }
            let (old, new) = (old.split_once('/')?.1, new.split_once('/')?.1);
            (old == new).then(|| new.to_owned())
        })
}

/// The path that two names share once the folders that were compared are taken off.
fn common_path(old: &str, new: &str) -> String {
    let strip = |name: &str, prefix| name.strip_prefix(prefix).unwrap_or(name).to_owned();
    let (old_parts, new_parts) = (old.rsplit('/'), new.rsplit('/'));
    let shared = old_parts.zip(new_parts.clone()).take_while(|(a, b)| a == b);
    let path = match (old, new, shared.count()) {
        (_, NO_FILE, _) => strip(old, "a/"),
        (NO_FILE, _, _) | (_, _, 0) => strip(new, "b/"),
        (_, _, shared) => {
            let mut parts: Vec<&str> = new_parts.take(shared).collect();
            parts.reverse();
            parts.join("/")
        }
    };
    strip(&path, "./").trim_start_matches('/').to_owned()
}

/// Undoes the C-style quoting that git gives to unusual names.
fn unquote(name: &str) -> String {
    let Some(inner) = name.strip_prefix('"').and_then(|n| n.strip_suffix('"')) else {
        return name.to_owned();
    };
    let mut bytes = Vec::new();
    let mut rest = inner.as_bytes();
    loop {
        let (byte, after) = match rest {
            [
                b'\\',
                a @ b'0'..=b'3',
                b @ b'0'..=b'7',
                c @ b'0'..=b'7',
                after @ ..,
            ] => ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), after),
            [b'\\', escaped, after @ ..] => {
                let control = b"abtnvfr".iter().position(|letter| letter == escaped);
                (control.map_or(*escaped, |n| 7 + n as u8), after)
            }
            [byte, after @ ..] => (*byte, after),
            [] => return text::decode_lines(&bytes).into_owned(),
        };
        bytes.push(byte);
        rest = after;
    }
}
