//! Files that one diff names more than once.

use std::collections::HashMap;

use super::DiffError;
use crate::scoring::change::{FileChange, FileStatus, Patch};

/// Git shows a file that became a link, or the reverse, as a removal and an addition: those are
/// joined. A series of patches to one file is refused, since its sum is not what shipped.
pub fn combine(parsed: Vec<(usize, FileChange)>) -> Result<Vec<FileChange>, DiffError> {
    let mut files: Vec<FileChange> = Vec::with_capacity(parsed.len());
    let mut seen = HashMap::new();
    for (line, file) in parsed {
        let Some(&earlier) = seen.get(&file.path) else {
            seen.insert(file.path.clone(), files.len());
            files.push(file);
            continue;
        };
        let earlier = &mut files[earlier];
        if (earlier.status, file.status) != (FileStatus::Removed, FileStatus::Added) {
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
