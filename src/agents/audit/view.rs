//! A repository as the audit sees it: its paths, the few files that the audit has requested, and
//! the age of its guidance. It is filled from a directory, a git revision or a GitHub tree.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::agents::target::is_within;
use crate::scoring::change::file_name;
use crate::text;

pub const MAX_FILE_BYTES: usize = 4 << 20;
const MAX_FILES_READ: usize = 500;
const MAX_LINK_HOPS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    /// A symbolic link, whose content is its target.
    Link,
    Submodule,
}

impl EntryKind {
    pub fn from_git_mode(mode: &str) -> Self {
        match mode {
            "120000" => Self::Link,
            "160000" => Self::Submodule,
            _ => Self::File,
        }
    }
}

/// How many changes people have made on the main line since some guidance last changed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Age {
    Commits(u32),
    /// The last change is older than a shallow clone's history.
    Shallow,
    #[default]
    NoHistory,
}

/// One value for the main guides, and one for the rules.
#[derive(Debug, Clone, Copy, Default)]
pub struct GuidesAndRules<T> {
    pub guides: T,
    pub rules: T,
}

#[derive(Default)]
pub struct RepoView {
    paths: BTreeMap<String, EntryKind>,
    texts: HashMap<String, String>,
    /// The supplied files that were cut at [`MAX_FILE_BYTES`], or could not be read at all.
    incomplete: HashSet<String>,
    /// The files that the audit tried to read before they were supplied.
    requested: RefCell<BTreeSet<String>>,
    /// Every file and directory, indexed by its last path component.
    by_name: OnceCell<HashMap<String, Vec<String>>>,
    pub ages: GuidesAndRules<Age>,
}

/// Decodes up to [`MAX_FILE_BYTES`] of a file, and normalizes its line endings.
pub(super) fn decode(bytes: &[u8]) -> String {
    let text = text::decode(&bytes[..bytes.len().min(MAX_FILE_BYTES)]);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    }
}

impl RepoView {
    pub fn new(paths: impl IntoIterator<Item = (String, EntryKind)>) -> Self {
        Self {
            paths: paths.into_iter().collect(),
            ..Self::default()
        }
    }

    fn remaining_capacity(&self) -> usize {
        MAX_FILES_READ.saturating_sub(self.texts.len())
    }

    pub(super) fn take_requested(&self) -> Vec<String> {
        let mut requested: Vec<_> = self.requested.take().into_iter().collect();
        // Files near the root matter most, so they come first if there are too many.
        requested.sort_by_key(|path| path.matches('/').count());
        requested.truncate(self.remaining_capacity());
        requested
    }

    /// True if files have been requested that will still be supplied.
    pub(super) fn has_pending_requests(&self) -> bool {
        self.remaining_capacity() > 0 && !self.requested.borrow().is_empty()
    }

    pub(super) fn kind(&self, path: &str) -> EntryKind {
        self.paths[path]
    }

    /// Stores a requested file's content. `None`, or more than [`MAX_FILE_BYTES`], marks the file
    /// as incomplete, which the audit reports.
    pub fn supply(&mut self, path: String, bytes: Option<&[u8]>) {
        if bytes.is_none_or(|bytes| bytes.len() > MAX_FILE_BYTES) {
            self.incomplete.insert(path.clone());
        }
        self.texts.insert(path, decode(bytes.unwrap_or_default()));
    }

    pub(super) fn is_incomplete(&self, path: &str) -> bool {
        self.resolve(path)
            .is_some_and(|path| self.incomplete.contains(&path))
    }

    /// Counts the files that were requested beyond the limit on files.
    pub(super) fn skipped_files(&self) -> usize {
        self.requested.borrow().len()
    }

    fn get_or_request(&self, path: &str) -> Option<&str> {
        if !self.texts.contains_key(path) {
            self.requested.borrow_mut().insert(path.to_owned());
        }
        self.texts.get(path).map(String::as_str)
    }

    /// Follows every symbolic link in a path. Returns `None` if it leaves the repository.
    pub(in crate::agents) fn resolve(&self, path: &str) -> Option<String> {
        let mut path = join_path("", path)?;
        for _ in 0..MAX_LINK_HOPS {
            let component_ends = path
                .match_indices('/')
                .map(|(slash, _)| slash)
                .chain([path.len()]);
            let Some(link_end) = component_ends
                .into_iter()
                .find(|&link_end| self.paths.get(&path[..link_end]) == Some(&EntryKind::Link))
            else {
                return Some(path);
            };
            let target = self
                .get_or_request(&path[..link_end])
                .filter(|target| !target.starts_with('/'))?;
            path = join_path(
                parent_dir(&path[..link_end]),
                &format!("{target}{}", &path[link_end..]),
            )?;
        }
        None
    }

    /// Returns a file's text. If it has not been supplied yet, requests it and returns `None`.
    pub(in crate::agents) fn text(&self, path: &str) -> Option<&str> {
        let resolved = self.resolve(path)?;
        (self.paths.get(&resolved) == Some(&EntryKind::File))
            .then(|| self.get_or_request(&resolved))?
    }

    pub(in crate::agents) fn all_paths(&self) -> impl Iterator<Item = &str> {
        self.paths.keys().map(String::as_str)
    }

    /// Returns every path under a directory, without following links.
    pub(in crate::agents) fn paths_under<'a>(
        &'a self,
        directory: &str,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        // `0` follows `/` in ASCII, so this range is every path that starts with `directory/`.
        self.paths
            .range(format!("{directory}/")..format!("{directory}0"))
            .map(|(path, _)| path.as_str())
    }

    /// Returns the resolved paths of the files under a directory, following links.
    pub(super) fn files_in(&self, directory: &str) -> Vec<String> {
        let mut found = BTreeSet::new();
        for path in self
            .resolve(directory)
            .iter()
            .flat_map(|directory| self.paths_under(directory))
        {
            let Some(resolved) = self.resolve(path) else {
                continue;
            };
            found.extend(self.paths_under(&resolved).map(str::to_owned));
            found.extend(self.paths.contains_key(&resolved).then_some(resolved));
        }
        found.into_iter().collect()
    }

    /// True if a file or directory exists. Any path behind a link or in a submodule counts too.
    pub(in crate::agents) fn has(&self, path: &str) -> bool {
        let is_link_or_submodule = |(slash, _)| {
            self.paths
                .get(&path[..slash])
                .is_some_and(|kind| *kind != EntryKind::File)
        };
        self.paths.contains_key(path)
            || self.paths_under(path).next().is_some()
            || path.match_indices('/').any(is_link_or_submodule)
    }

    /// Returns the files and directories whose paths end with these components.
    pub(in crate::agents) fn paths_ending_in<'a>(
        &'a self,
        suffix: &'a str,
    ) -> impl Iterator<Item = &'a str> {
        let index = self.by_name.get_or_init(|| {
            let mut index = HashMap::<String, Vec<String>>::new();
            let mut previous_path = "";
            for path in self.paths.keys() {
                // Paths are sorted, so the directories of the previous path are already indexed.
                let entries = path
                    .match_indices('/')
                    .map(|(slash, _)| &path[..slash])
                    .chain([path.as_str()]);
                for entry in entries.filter(|entry| !is_within(previous_path, entry)) {
                    match index.get_mut(file_name(entry)) {
                        Some(paths) => paths.push(entry.to_owned()),
                        None => {
                            drop(index.insert(file_name(entry).to_owned(), vec![entry.to_owned()]))
                        }
                    }
                }
                previous_path = path;
            }
            index
        });
        let same_name = index
            .get(file_name(suffix))
            .into_iter()
            .flatten()
            .map(String::as_str);
        same_name.filter(move |path| {
            path.strip_suffix(suffix)
                .is_some_and(|prefix| prefix.is_empty() || prefix.ends_with('/'))
        })
    }
}

pub fn parent_dir(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(directory, _)| directory)
}

/// Joins and normalizes two paths. Returns `None` if the result is above the root.
pub fn join_path(directory: &str, path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in directory.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
