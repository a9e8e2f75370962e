//! Finds the repositories in a folder.

use std::path::{Path, PathBuf};

/// How many levels of subfolders are searched. Three covers `host/owner/name`.
const MAX_DEPTH: usize = 3;

/// Returns the folder if it is a repository, or else the repositories below it, sorted by path.
///
/// If there are none, the folder itself is returned, because it may be inside a repository.
pub fn find_repositories(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    search(folder, MAX_DEPTH, &mut found);
    found.sort();
    if found.is_empty() {
        found.push(folder.to_owned());
    }
    found
}

fn search(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    let is_bare = folder.join("HEAD").is_file() && folder.join("objects").is_dir();
    if is_bare || folder.join(".git").exists() {
        found.push(folder.to_owned());
    } else if depth > 0 {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let is_ignored = name == "node_modules" || name.as_encoded_bytes().starts_with(b".");
            if !is_ignored && entry.path().is_dir() && !is_submodule(&entry.path()) {
                search(&entry.path(), depth - 1, found);
            }
        }
    }
}

/// True if the folder's `.git` is a file that points into a parent repository's `modules` folder.
fn is_submodule(folder: &Path) -> bool {
    std::fs::read_to_string(folder.join(".git")).is_ok_and(|link| link.contains(".git/modules/"))
}
