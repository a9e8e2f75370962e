//! Handles files that appear more than once in a diff.

use std::collections::HashMap;

use super::DiffError;
use super::header::ParsedFile;
use crate::scoring::change::{FileChange, FileStatus, Patch};

/// Merges the removal and addition that git shows when a file becomes a symlink, or the reverse.
/// Rejects a series of patches to one file, because their sum is not the net change.
pub fn combine(parsed: Vec<ParsedFile>) -> Result<Vec<FileChange>, DiffError> {
    let mut files: Vec<FileChange> = Vec::with_capacity(parsed.len());
    let mut index_by_path = HashMap::new();
    for ParsedFile {
        line, change: file, ..
    } in parsed
    {
        let Some(&index) = index_by_path.get(&file.path) else {
            index_by_path.insert(file.path.clone(), files.len());
            files.push(file);
            continue;
        };
        let earlier = &mut files[index];
        if earlier.status != FileStatus::Removed || file.status != FileStatus::Added {
            return Err(DiffError::Malformed {
                line,
                reason: format!(
                    "{} is changed a second time, as in a series of commits; score the whole \
                     range with `tonnage score BASE..HEAD`, or make one diff of it with \
                     `git diff BASE...HEAD`",
                    file.path
                ),
            });
        }
        earlier.status = FileStatus::Modified;
        earlier.additions = file.additions;
        earlier.blob = file.blob;
        match (&mut earlier.patch, file.patch) {
            (Patch::Text(old), Patch::Text(new)) => old.extend(new),
            (patch, _) => *patch = Patch::Binary,
        }
    }
    Ok(files)
}
