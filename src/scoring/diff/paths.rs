//! A file's path, derived from the two names that a diff gives it.

use super::header::ParsedFile;
use crate::scoring::change::FileStatus;
use crate::text;

pub const DEV_NULL: &str = "/dev/null";
/// Limits the work on a `diff --git` line that consists mostly of spaces.
const MAX_SPLITS: usize = 256;

/// A file's names as the diff spells them, with any prefix such as `a/` or a compared directory.
pub struct Names {
    pub old: String,
    pub new: String,
}

impl Names {
    /// Every way to read the rest of a `diff --git` line. Unquoted names may contain spaces.
    pub fn candidates(line: &str) -> impl Iterator<Item = Self> {
        line.match_indices(' ')
            .take(MAX_SPLITS)
            .map(|(space, _)| Self {
                old: unquote(&line[..space]),
                new: unquote(&line[space + 1..]),
            })
    }

    /// The path in `a/PATH b/PATH`, whatever the one-level prefixes are, or in `PATH PATH`.
    pub fn repeated_path(&self) -> Option<&str> {
        if self.old == self.new {
            return Some(&self.new);
        }
        let (_, old) = self.old.split_once('/')?;
        let (_, new) = self.new.split_once('/')?;
        (old == new).then_some(new)
    }

    /// The path without the directories that were compared.
    pub fn path(&self) -> String {
        let path = match (&*self.old, &*self.new, self.prefixes()) {
            (old, DEV_NULL, _) => old.strip_prefix("a/").unwrap_or(old),
            (_, new, Some(prefixes)) => &new[prefixes.new.len()..],
            (_, new, None) => new.strip_prefix("b/").unwrap_or(new),
        };
        relative(path)
    }

    /// Returns each name without the trailing components that both share, or `None` if they share
    /// no component.
    pub fn prefixes(&self) -> Option<Prefixes> {
        if self.old == DEV_NULL || self.new == DEV_NULL {
            return None;
        }
        let components = self.old.rsplit('/').zip(self.new.rsplit('/'));
        let shared = components.take_while(|(old, new)| old == new);
        let shared_bytes = shared.map(|(_, new)| new.len() + 1).sum::<usize>();
        let shared_bytes = shared_bytes.checked_sub(1)?;
        let prefix = |name: &str| name[..name.len() - shared_bytes].to_owned();
        Some(Prefixes {
            old: prefix(&self.old),
            new: prefix(&self.new),
        })
    }
}

#[derive(PartialEq, Eq)]
pub struct Prefixes {
    old: String,
    new: String,
}

/// Removes the same prefix from every path of a diff between two directories.
///
/// Only a file that is on both sides shows which directories were compared. An added, removed or
/// renamed file would otherwise keep the directory's name, and could be classified by it.
pub fn strip_compared_directories(files: &mut [ParsedFile]) {
    let Some(prefixes) = common_prefixes(files) else {
        return;
    };
    for ParsedFile { change, names, .. } in files {
        let Some(names) = names else { continue };
        let old = names.old.strip_prefix(&prefixes.old).map(relative);
        let new = names.new.strip_prefix(&prefixes.new).map(relative);
        match (change.status, old, new) {
            (FileStatus::Removed, Some(path), _) | (FileStatus::Added, _, Some(path)) => {
                change.path = path;
            }
            (FileStatus::Renamed | FileStatus::Copied, Some(old), Some(new)) => {
                change.previous_path = Some(old);
                change.path = new;
            }
            _ => {}
        }
    }
}

/// Returns the old and new prefix that all modified files share. Returns `None` if the two are
/// equal, or if the files disagree, as when several diffs were concatenated.
fn common_prefixes(files: &[ParsedFile]) -> Option<Prefixes> {
    let mut per_file = files
        .iter()
        .filter(|file| file.change.status == FileStatus::Modified)
        .filter_map(|file| file.names.as_ref()?.prefixes());
    let first = per_file.next().filter(|first| first.old != first.new)?;
    per_file.all(|other| other == first).then_some(first)
}

fn relative(path: &str) -> String {
    let path = path.strip_prefix("./").unwrap_or(path);
    path.trim_start_matches('/').to_owned()
}

/// Undoes the C-style quoting that git gives to unusual names.
pub fn unquote(name: &str) -> String {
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
