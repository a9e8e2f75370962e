//! Finds a repository's skills: those in the tools' directories, and those that it publishes.

use std::collections::{BTreeSet, HashSet};

use super::view::{RepoView, parent_dir};
use crate::agents::target::{SKILL_DIRS, SKILL_FILE};
use crate::scoring::change::file_name;
use crate::text::Words;

/// A file under one of these directories is test data, a sample or vendored.
const SAMPLE_OR_VENDOR_DIRS: Words = Words(
    "test tests __tests__ testdata fixtures __fixtures__ example examples template templates node_modules vendor third_party",
);
/// The standard subdirectories of a skill. A skill at the repository's root owns only these.
const RESOURCE_DIRS: [&str; 3] = ["scripts", "references", "assets"];

pub struct SkillPaths {
    /// Every file in the directories from which tools load skills.
    pub installed: BTreeSet<String>,
    /// The `SKILL.md` files elsewhere, as in a catalogue or a plugin.
    pub published: BTreeSet<String>,
}

impl SkillPaths {
    pub fn find(view: &RepoView) -> Self {
        let installed: BTreeSet<String> = SKILL_DIRS
            .iter()
            .flat_map(|directory| view.files_in(directory))
            .collect();
        let published = view
            .paths_ending_in(SKILL_FILE)
            .filter(|path| !installed.contains(*path) && !is_sample(path))
            .filter_map(|path| view.resolve(path))
            .filter(|path| !installed.contains(path))
            .collect();
        Self {
            installed,
            published,
        }
    }

    /// Returns the other files of the published skills.
    pub fn published_resources<'a>(&self, view: &'a RepoView) -> BTreeSet<&'a str> {
        let directories = self
            .published
            .iter()
            .flat_map(|skill| match parent_dir(skill) {
                "" => RESOURCE_DIRS.to_vec(),
                directory => vec![directory],
            });
        directories
            .flat_map(|directory| view.paths_under(directory))
            .filter(|path| !self.published.contains(*path))
            .collect()
    }

    /// True if at least half of the files belong to skills. Files at the root and in other hidden
    /// directories are not counted, because every repository has some.
    pub fn are_at_least_half_of_files(&self, view: &RepoView) -> bool {
        let skill_files: HashSet<&str> = (self.installed.iter().chain(&self.published))
            .map(String::as_str)
            .chain(self.published_resources(view))
            .collect();
        let other_files = view.all_paths().filter(|path| {
            path.contains('/') && !path.starts_with('.') && !skill_files.contains(path)
        });
        skill_files.iter().any(|path| file_name(path) == SKILL_FILE)
            && other_files.count() <= skill_files.len()
    }
}

/// True if a file is test data, a sample or vendored. Directories below `skills` are not checked,
/// because a skill or a group of skills may have any name, even `test`.
pub fn is_sample(path: &str) -> bool {
    path.split('/')
        .take_while(|name| *name != "skills")
        .any(|name| SAMPLE_OR_VENDOR_DIRS.has(name))
}
