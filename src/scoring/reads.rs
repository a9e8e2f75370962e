//! Plans which files a source (GitHub or a local clone) must read in addition to the patch. Both
//! follow the same plan, so their scores agree.
//!
//! On GitHub each read is a REST call, so not every modified file can be checked for a generator's
//! header. Generated files come in groups, so the plan samples: it reads one file from each of a
//! few groups, and only when it finds a header does it read that file's neighbours.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use super::change::{Change, FileChange, Hunk, Patch, extension};
use super::classes::{self, Classifier, ContentKind, Header, find_header};
use super::diff;
use super::notebook::is_notebook;
use super::settings::Rules;
use crate::text;

const MAX_ARTIFACT_READS: usize = 200;
const MAX_NOTEBOOK_READS: usize = 50;
const MAX_WITHHELD_READS: usize = 20;
const LARGE_FILE_LINES: u32 = 150;
const MAX_LARGE_FILE_READS: usize = 10;
/// One group is sampled, and one more for every this many files that could have a header.
const FILES_PER_SAMPLE: usize = 5;
const MAX_SAMPLES: usize = 12;
/// The limit on the reads that follow once a header is found.
const MAX_FOLLOW_UP_READS: usize = 300;

/// Yields the indexes in `Change::files` of the files whose content can change the score. The
/// caller passes each file's content to [`set_content`] before asking for the next.
pub struct ReadPlan {
    queue: VecDeque<usize>,
    /// Every file that has ever been in `queue`, so that none is read twice.
    queued: HashSet<usize>,
    /// The file that `next` returned last, which the following call checks for a header.
    last_read: Option<usize>,
    /// The unread files that could have a header, largest first, by extension and top folders.
    groups: BTreeMap<GroupKey, Vec<usize>>,
    /// The extensions in which a header was found.
    generated_extensions: HashSet<String>,
    follow_up_reads: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct GroupKey {
    extension: String,
    /// The first two folders of the path.
    folder: String,
}

impl GroupKey {
    fn for_path(path: &str) -> Self {
        let end = path.match_indices('/').take(2).last();
        Self {
            extension: extension(path),
            folder: path[..end.map_or(0, |(index, _)| index)].to_owned(),
        }
    }
}

impl ReadPlan {
    pub fn new(change: &Change, rules: &Rules) -> Self {
        let classifier = Classifier::new(rules, change);
        let mut files: Vec<(usize, &FileChange)> = change.files.iter().enumerate().collect();
        files.retain(|(_, file)| {
            !matches!(file.patch, Patch::Binary) && !file.patch_has_full_text()
        });
        files.sort_by_key(|(_, file)| (Reverse(file.changed_lines()), &file.path));
        let mut artifacts = Vec::new();
        let mut notebooks = Vec::new();
        let mut withheld = Vec::new();
        let mut large = Vec::new();
        let mut groups: BTreeMap<GroupKey, Vec<usize>> = BTreeMap::new();
        for (index, file) in files {
            if classifier.needs_full_content(&file.path) || classes::is_skill_lock_file(&file.path)
            {
                artifacts.push(index);
                continue;
            }
            let classification = classifier.classify(file, &mut Vec::new());
            if !classification.class.is_counted() {
                continue;
            }
            if matches!(file.patch, Patch::Withheld) {
                // Its content gives the patch, or shows that it is binary.
                withheld.push(index);
            } else if file.hunks().is_empty() {
                continue;
            } else if is_notebook(&file.path) {
                notebooks.push(index);
            } else if classification.kind != ContentKind::Translation {
                if file.changed_lines() > LARGE_FILE_LINES {
                    large.push(index);
                }
                if extension(&file.path) != "json" && find_header(file) == Header::Unknown {
                    groups
                        .entry(GroupKey::for_path(&file.path))
                        .or_default()
                        .push(index);
                }
            }
        }
        let samples = choose_samples(change, &groups);
        let mut plan = Self {
            queue: VecDeque::new(),
            queued: HashSet::new(),
            last_read: None,
            groups,
            generated_extensions: HashSet::new(),
            follow_up_reads: 0,
        };
        for (indexes, limit) in [
            (artifacts, MAX_ARTIFACT_READS),
            (notebooks, MAX_NOTEBOOK_READS),
            (withheld, MAX_WITHHELD_READS),
            (large, MAX_LARGE_FILE_READS),
            (samples, MAX_SAMPLES),
        ] {
            for index in indexes.into_iter().take(limit) {
                plan.enqueue(index);
            }
        }
        if !plan.groups.is_empty() {
            // Sources list files in different orders, and the order decides what a limit cuts off.
            let mut files: Vec<&FileChange> = change.files.iter().collect();
            files.sort_by_key(|file| &file.path);
            files.into_iter().for_each(|file| plan.follow_up(file));
        }
        plan
    }

    /// Returns the index of the next file to read, or `None` when nothing is left.
    pub fn next(&mut self, change: &Change) -> Option<usize> {
        if let Some(index) = self.last_read {
            self.follow_up(&change.files[index]);
        }
        self.last_read = self.queue.pop_front();
        self.last_read
    }

    /// Queues a file. Returns false if it was queued before.
    fn enqueue(&mut self, index: usize) -> bool {
        let is_new = self.queued.insert(index);
        self.queue.extend(is_new.then_some(index));
        is_new
    }

    /// If the file has a header, queues the rest of its group, and a sample of every other group
    /// with its extension.
    fn follow_up(&mut self, file: &FileChange) {
        if self.groups.is_empty() || find_header(file) != Header::Found {
            return;
        }
        let key = GroupKey::for_path(&file.path);
        let mut indexes = self.groups.remove(&key).unwrap_or_default();
        if self.generated_extensions.insert(key.extension.clone()) {
            let similar = self
                .groups
                .iter()
                .filter(|(other, _)| other.extension == key.extension);
            indexes.extend(similar.map(|(_, group)| group[0]));
        }
        for index in indexes {
            if self.follow_up_reads < MAX_FOLLOW_UP_READS {
                self.follow_up_reads += usize::from(self.enqueue(index));
            }
        }
    }
}

/// Picks the largest file of each of the groups with the most changed lines. If there are more
/// samples than groups, it continues with each group's middle file.
fn choose_samples(change: &Change, groups: &BTreeMap<GroupKey, Vec<usize>>) -> Vec<usize> {
    let lines = |&index: &usize| u64::from(change.files[index].changed_lines());
    let mut groups: Vec<&Vec<usize>> = groups.values().collect();
    groups.sort_by_cached_key(|group| Reverse(group.iter().map(lines).sum::<u64>()));
    let file_count: usize = groups.iter().map(|group| group.len()).sum();
    let largest = groups.iter().map(|group| group[0]);
    let middle = groups.iter().map(|group| group[group.len() / 2]);
    largest
        .chain(middle)
        .take(1 + file_count / FILES_PER_SAMPLE)
        .collect()
}

/// The paths in the base revision whose content can change a class: each `.gitattributes` above a
/// changed file, from the root down, and then the files that describe skills.
pub fn base_paths(files: &[FileChange], rules: &Rules) -> Vec<String> {
    let mut folders = BTreeSet::new();
    for file in files {
        let ends = file.path.match_indices('/').map(|(index, _)| index + 1);
        let prefixes = [0].into_iter().chain(ends).map(|end| &file.path[..end]);
        folders.extend(prefixes.enumerate());
    }
    let attributes = folders.into_iter();
    let attributes = attributes.map(|(_, folder)| format!("{folder}.gitattributes"));
    let skills = classes::skill_context_paths(files, rules.settings().extended_artifacts);
    attributes.chain(skills).collect()
}

/// True if git treats the file as binary although its extension is not a binary one. It may be
/// UTF-16, or be marked as binary by an attribute.
pub fn may_be_text(file: &FileChange) -> bool {
    matches!(file.patch, Patch::Binary) && !classes::is_named_as_binary(&file.path)
}

/// Computes the patch of a file for which the source gave none. Returns `None` if either side is
/// binary or too large.
pub fn diff_contents(path: &str, before: &[u8], after: &[u8]) -> Option<Vec<Hunk>> {
    if before.len().max(after.len()) >= super::change::MAX_FILE_BYTES {
        return None;
    }
    let before = decode_source(path, before)?;
    let after = decode_source(path, after)?;
    diff::between(before.as_bytes(), after.as_bytes())
}

/// Stores the content that a source read for a file.
pub fn set_content(file: &mut FileChange, bytes: &[u8]) {
    file.set_content(decode_source(&file.path, bytes).as_deref());
}

/// Decodes a file, or returns `None` if it is binary. UTF-16 is text, except in prose: agent tools
/// cannot read UTF-16 prose, so it must not count as an AI artifact.
fn decode_source<'a>(path: &str, bytes: &'a [u8]) -> Option<std::borrow::Cow<'a, str>> {
    if !text::is_binary(bytes) {
        return Some(text::decode_lines(bytes));
    }
    // Cheaper than decoding megabytes of an image only to reject it.
    let may_be_utf16 = matches!(
        bytes,
        [0xFF, 0xFE, ..]
            | [0xFE, 0xFF, ..]
            | [9..=126, 0, 9..=126, 0, ..]
            | [0, 9..=126, 0, 9..=126, ..]
    );
    let is_invalid = |c: char| (c.is_control() && !c.is_whitespace()) || c == '\u{fffd}';
    (may_be_utf16 && !classes::is_prose(path))
        .then(|| text::decode(bytes))
        .filter(|text| !text.contains(is_invalid))
}
