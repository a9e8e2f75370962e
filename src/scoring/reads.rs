//! What a source must read beyond the patch. One rule serves GitHub and git, so that they agree.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::change::{Change, FileChange, Patch};
use super::classes::{self, Classifier};
use super::settings::Rules;

const LARGE_FILE_LINES: u32 = 150;
const MAX_HEADER_READS: usize = 10;
const MAX_WITHHELD_READS: usize = 20;
const MAX_ARTIFACT_READS: usize = 200;

/// The places in `change.files` of the files whose content can change the score.
pub fn files_to_read(change: &Change, rules: &Rules) -> BTreeSet<usize> {
    let classifier = Classifier::new(rules, &change.attributes);
    let mut files: Vec<(usize, &FileChange)> = change.files.iter().enumerate().collect();
    files.retain(|(_, file)| !matches!(file.patch, Patch::Binary));
    files.sort_by_key(|(_, file)| (Reverse(file.changed_lines()), &file.path));
    let first = |limit, wanted: &dyn Fn(&FileChange) -> bool| -> Vec<(usize, &FileChange)> {
        let wanted = files.iter().filter(|(_, file)| wanted(file));
        wanted.take(limit).copied().collect()
    };
    let counts = |file: &FileChange| {
        let verdict = classifier.classify(file, &mut Vec::new());
        verdict.class.is_counted()
    };
    let artifacts = first(MAX_ARTIFACT_READS, &|file| {
        !file.patch_is_whole() && classifier.judges_whole_file(&file.path)
    });
    let large = first(MAX_HEADER_READS, &|file| {
        file.changed_lines() > LARGE_FILE_LINES && !file.patch_is_whole() && counts(file)
    });
    // The content of these gives their patch, or shows that they are binary.
    let withheld = first(MAX_WITHHELD_READS, &|file| {
        matches!(file.patch, Patch::Withheld) && counts(file)
    });
    let all = artifacts.into_iter().chain(large).chain(withheld);
    all.map(|(index, _)| index).collect()
}

/// The paths at which a `.gitattributes` would bear on a changed file, from the root down.
pub fn attribute_paths(files: &[FileChange]) -> Vec<String> {
    let mut folders = BTreeSet::new();
    for file in files {
        let ends = file.path.match_indices('/').map(|(at, _)| at + 1);
        let prefixes = [0].into_iter().chain(ends).map(|end| &file.path[..end]);
        folders.extend(prefixes.enumerate());
    }
    let paths = folders.into_iter();
    paths
        .map(|(_, folder)| format!("{folder}.gitattributes"))
        .collect()
}

/// Whether only its source says that it is binary, and not its name.
pub fn may_be_text(file: &FileChange) -> bool {
    matches!(file.patch, Patch::Binary) && !classes::is_named_as_binary(&file.path)
}
