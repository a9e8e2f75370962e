//! Uses other files in the repository to decide whether a folder is a skill, and whether an
//! installer copied it from a third party.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::Deserialize;

use crate::scoring::change::{Change, FileChange, extension, file_name, folders};

const SKILL_FILE: &str = "SKILL.md";
const LOCK_FILE: &str = "skills-lock.json";
/// The installer's other lock file, which sits next to the `skills` folder.
const SIBLING_LOCK_FILE: &str = ".skill-lock.json";
const REFERENCE_EXTENSIONS: [&str; 4] = ["md", "mdx", "markdown", "txt"];
const NON_REFERENCE_PREFIXES: [&str; 5] =
    ["readme", "license", "licence", "changelog", "requirements"];

pub fn is_skill_lock_file(path: &str) -> bool {
    matches!(file_name(path), LOCK_FILE | SIBLING_LOCK_FILE)
}

/// A path of the form `PARENT/skills/NAME/…`.
struct SkillPath<'a> {
    /// Empty, or ends with a slash.
    parent: &'a str,
    name: &'a str,
}

impl<'a> SkillPath<'a> {
    fn parse(path: &'a str) -> Option<Self> {
        let mut matches = path.match_indices("skills/");
        let (start, found) = matches.find(|(i, _)| *i == 0 || path[..*i].ends_with('/'))?;
        Some(Self {
            parent: &path[..start],
            name: path[start + found.len()..].split_once('/')?.0,
        })
    }

    /// The project root: the folder that contains `.claude` or another agent's folder.
    fn project(&self) -> &'a str {
        let agent_folder = file_name(self.parent.trim_end_matches('/'));
        match agent_folder.starts_with('.') {
            true => &self.parent[..self.parent.len() - agent_folder.len() - 1],
            false => self.parent,
        }
    }

    fn lock_files(&self) -> [String; 2] {
        let project = self.project();
        [
            format!("{project}{LOCK_FILE}"),
            format!("{project}.agents/{SIBLING_LOCK_FILE}"),
        ]
    }
}

/// The folders above a file, except the root, each with its trailing slash.
fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(index, _)| &path[..=index])
}

/// True if the file's name fits a reference: a document that a skill ships next to its `SKILL.md`.
fn may_be_reference(path: &str) -> bool {
    let name = file_name(path).to_ascii_lowercase();
    REFERENCE_EXTENSIONS.contains(&extension(path).as_str())
        && !name.eq_ignore_ascii_case(SKILL_FILE)
        && !NON_REFERENCE_PREFIXES
            .iter()
            .any(|other| name.starts_with(other))
}

/// The base revision's paths that are needed to decide whether a changed file is part of a skill.
pub fn skill_context_paths(files: &[FileChange], extended_artifacts: bool) -> BTreeSet<String> {
    let mut paths = BTreeSet::new();
    for file in files {
        paths.extend(
            SkillPath::parse(&file.path)
                .iter()
                .flat_map(SkillPath::lock_files),
        );
        if extended_artifacts && may_be_reference(&file.path) {
            paths.extend(ancestors(&file.path).map(|folder| format!("{folder}{SKILL_FILE}")));
        }
    }
    paths
}

#[derive(Deserialize)]
struct LockFile {
    skills: HashMap<String, LockEntry>,
}

#[derive(Deserialize)]
struct LockEntry {
    #[serde(rename = "sourceType")]
    source_type: Option<String>,
}

#[derive(Default)]
pub struct Skills {
    /// The folders known to contain a `SKILL.md`, with trailing slashes.
    folders: HashSet<String>,
    /// The names of the third-party skills that each lock file lists, before or after the change.
    installed: HashMap<String, HashSet<String>>,
}

impl Skills {
    pub fn from_change(change: &Change) -> Self {
        let mut skills = Self::default();
        for file in &change.base_files {
            skills.add(&file.path, || Some(file.text.clone()));
        }
        for file in &change.files {
            skills.add(&file.path, || file.full_text());
        }
        skills
    }

    fn add(&mut self, path: &str, content: impl FnOnce() -> Option<String>) {
        if file_name(path) == SKILL_FILE {
            self.folders
                .extend(ancestors(path).last().map(str::to_owned));
        } else if is_skill_lock_file(path)
            && let Some(json) = content()
            && let Ok(lock) = serde_json::from_str::<LockFile>(json.trim_start_matches('\u{feff}'))
        {
            let entries = lock.skills.into_iter();
            let remote = entries.filter(|(_, entry)| entry.source_type.as_deref() != Some("local"));
            let names = self.installed.entry(path.to_owned()).or_default();
            // This is how the installer turns a skill's name into a folder name.
            names.extend(remote.map(|(name, _)| name.to_lowercase().replace([' ', ':'], "-")));
        }
    }

    /// Returns the reason if the file belongs to a third party's skill.
    pub fn installed_reason(&self, path: &str) -> Option<String> {
        if self.installed.is_empty() {
            return None;
        }
        let skill = SkillPath::parse(path)?;
        let name = skill.name.to_lowercase();
        let lists_skill =
            |lock: &String| self.installed.get(lock).is_some_and(|n| n.contains(&name));
        let lock = skill.lock_files().into_iter().find(lists_skill)?;
        Some(format!("an installed skill, listed in {lock}"))
    }

    /// True if the file is prose inside a skill's folder. A diff file has no base revision, so the
    /// conventional layouts are recognized by path alone.
    pub fn is_reference(&self, path: &str) -> bool {
        let is_conventional = |skill: SkillPath<'_>| {
            skill.project() != skill.parent || folders(path).any(|folder| folder == "references")
        };
        may_be_reference(path)
            && (ancestors(path).any(|folder| self.folders.contains(folder))
                || SkillPath::parse(path).is_some_and(is_conventional))
    }
}
