//! Lists the files in a working directory.
//!
//! `git ls-files --cached --others` followed by a `stat` of each file visits every directory twice,
//! which would be most of the audit's time in a large checkout. Instead, each tracked directory is
//! read once, in parallel, and git is asked only about the entries that its index does not have.

use std::collections::{BTreeSet, HashSet};
use std::fs::FileType;
use std::path::Path;

use anyhow::{Result, bail};

use super::Repository;
use crate::agents::audit::EntryKind;

const MAX_PATHS: usize = 2_000_000;
const MAX_THREADS: usize = 4;
/// With more untracked entries than this, git searches the whole directory instead.
const MAX_PATHSPECS: usize = 100;
/// The names that git would most likely ignore, for a directory that is not in a repository.
const IGNORED_NAMES: [&str; 7] = [
    ".git",
    "node_modules",
    "target",
    "dist",
    ".venv",
    "__pycache__",
    ".tonnage-undo",
];

type Files = Vec<(String, EntryKind)>;

/// True if the directory or one of its parents has git's metadata, whether or not git accepts it.
pub fn is_in_repository(directory: &Path) -> bool {
    let has_git =
        |parent: &Path| parent.join(".git").is_file() || parent.join(".git/HEAD").exists();
    directory
        .canonicalize()
        .is_ok_and(|path| path.ancestors().any(has_git))
}

/// Maps a file type to an entry kind. Every directory maps to `Submodule`, because git lists a
/// directory as one entry only if it is a repository. Callers filter out ordinary directories.
fn entry_kind(file_type: FileType) -> Option<EntryKind> {
    match file_type {
        kind if kind.is_symlink() => Some(EntryKind::Link),
        kind if kind.is_dir() => Some(EntryKind::Submodule),
        kind => kind.is_file().then_some(EntryKind::File),
    }
}

/// Lists one directory's entries. `prefix` is its relative path with a trailing slash, or empty for
/// the root.
fn read_directory(root: &Path, prefix: &str) -> impl Iterator<Item = (String, EntryKind)> {
    let entries = std::fs::read_dir(root.join(prefix))
        .into_iter()
        .flatten()
        .flatten();
    entries.filter_map(move |entry| {
        let path = [prefix, &entry.file_name().to_string_lossy()].concat();
        Some((path, entry_kind(entry.file_type().ok()?)?))
    })
}

fn read_directories(root: &Path, prefixes: &[&str]) -> Files {
    let threads =
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS));
    let read = |prefixes: &[&str]| -> Files {
        prefixes
            .iter()
            .flat_map(|prefix| read_directory(root, prefix))
            .collect()
    };
    std::thread::scope(|scope| {
        let chunks = prefixes.chunks(prefixes.len().div_ceil(threads).max(1));
        let workers: Vec<_> = chunks
            .map(|chunk| scope.spawn(move || read(chunk)))
            .collect();
        workers
            .into_iter()
            .flat_map(|worker| {
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .collect()
    })
}

/// Lists the files that exist and that git does not ignore.
pub fn list(repository: &Repository) -> Result<Files> {
    let root = &repository.root;
    let index = repository.output(&["ls-files", "-z", "--cached"])?;
    let index = String::from_utf8_lossy(&index);
    let mut unseen_tracked: HashSet<&str> = index.split_terminator('\0').collect();
    let mut prefixes = BTreeSet::from([""]);
    for path in index.split_terminator('\0') {
        for (slash, _) in path.rmatch_indices('/') {
            if !prefixes.insert(&path[..=slash]) {
                break;
            }
        }
    }
    let mut files = Vec::with_capacity(unseen_tracked.len());
    let mut untracked = Vec::new();
    for (path, kind) in read_directories(root, &prefixes.iter().copied().collect::<Vec<_>>()) {
        if unseen_tracked.remove(&*path) {
            files.push((path, kind));
        } else if path != ".git"
            && !(kind == EntryKind::Submodule && prefixes.contains(&*format!("{path}/")))
        {
            untracked.push(path);
        }
    }
    let mut untracked_output = Vec::new();
    if !untracked.is_empty() {
        let mut arguments = vec!["ls-files", "-z", "--others", "--exclude-standard", "--"];
        if untracked.len() <= MAX_PATHSPECS {
            arguments.extend(untracked.iter().map(String::as_str));
        }
        untracked_output = repository.output(&arguments)?;
    }
    // A tracked file that the listing lacks was usually deleted, but the file system may just spell
    // its name differently.
    for path in String::from_utf8_lossy(&untracked_output)
        .split_terminator('\0')
        .chain(unseen_tracked)
    {
        let kind = root
            .join(path)
            .symlink_metadata()
            .ok()
            .and_then(|metadata| entry_kind(metadata.file_type()));
        files.extend(kind.map(|kind| (path.trim_end_matches('/').to_owned(), kind)));
    }
    Ok(files)
}

/// Lists the files in a directory without git.
pub fn walk(root: &Path) -> Result<Files> {
    let mut files = Vec::new();
    let mut prefixes = vec![String::new()];
    while let Some(prefix) = prefixes.pop() {
        for (path, kind) in read_directory(root, &prefix) {
            match kind {
                _ if IGNORED_NAMES.contains(&&path[prefix.len()..]) => {}
                EntryKind::Submodule => prefixes.push(path + "/"),
                _ => files.push((path, kind)),
            }
        }
        if files.len() > MAX_PATHS {
            bail!(
                "{} has more than {MAX_PATHS} files; pass the root of one repository",
                root.display()
            );
        }
    }
    Ok(files)
}
