//! Counts what each line of the pattern and exclusion settings matches, on its own.

use std::collections::HashSet;

use crate::model::Settings;
use crate::scoring::eligibility::Submission;
use crate::scoring::patterns::{ExcludeRules, PatternSet, pattern_lines};
use crate::scoring::{Score, repository_patterns};
use crate::store::ChangeSummary;

/// Each line is matched against every file, so only this many are tried, new ones first.
const MAX_LINES: usize = 60;

/// A setting that is a list of patterns or exclusions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr, strum::EnumIter)]
#[strum(serialize_all = "snake_case")]
pub enum List {
    ArtifactPatterns,
    RepositoryArtifactPatterns,
    ExcludeFiles,
    RepositoryExcludeFiles,
    ExcludeRepositories,
    ExcludeTitles,
    ExcludeLabels,
    ExcludeAuthors,
}

impl List {
    /// The setting's name.
    pub fn key(self) -> &'static str {
        self.into()
    }

    fn lines_mut(self, settings: &mut Settings) -> &mut Vec<String> {
        match self {
            Self::ArtifactPatterns => &mut settings.artifact_patterns,
            Self::RepositoryArtifactPatterns => &mut settings.repository_artifact_patterns,
            Self::ExcludeFiles => &mut settings.exclude_files,
            Self::RepositoryExcludeFiles => &mut settings.repository_exclude_files,
            Self::ExcludeRepositories => &mut settings.exclude_repositories,
            Self::ExcludeTitles => &mut settings.exclude_titles,
            Self::ExcludeLabels => &mut settings.exclude_labels,
            Self::ExcludeAuthors => &mut settings.exclude_authors,
        }
    }
}

enum Matcher {
    Artifact(PatternSet),
    Exclusion(ExcludeRules),
    /// An exclusion of whole changes, as settings that have only this line.
    Rule(Box<Settings>),
}

/// One line of a proposed setting, and the past changes and files that it matches.
pub struct TriedLine {
    pub list: List,
    pub text: String,
    /// False if the saved settings also have this line.
    pub is_new: bool,
    /// The number of changes that the line matches.
    pub changes: usize,
    /// The distinct paths that the line matches. `None` for a rule about whole changes.
    pub paths: Option<HashSet<String>>,
    /// The repository that the line is limited to, for a per-repository setting.
    repository: Option<String>,
    matcher: Matcher,
}

/// True if the settings leave out the whole change. For imported history, `exclude_authors` also
/// matches display names.
pub(super) fn is_excluded(settings: &Settings, change: &ChangeSummary, is_imported: bool) -> bool {
    let logins = [&change.login, &change.author_login].into_iter();
    let names = [&change.display_name, &change.author_display_name].into_iter();
    let names = logins
        .chain(names.filter(|_| is_imported))
        .flatten()
        .map(String::as_str);
    let submission = Submission {
        repository: &change.repo,
        title: &change.title,
        author: None,
        labels: &change.labels().unwrap_or_default(),
    };
    settings.find_exclusion(submission).is_some()
        || settings
            .find_author_exclusion(names, change.is_bot)
            .is_some()
}

impl TriedLine {
    /// Returns the lines of the proposed settings, new ones first, with nothing counted yet.
    pub(super) fn all(saved: &Settings, proposed: &Settings) -> Vec<Self> {
        let mut saved = saved.clone();
        let mut proposed = proposed.clone();
        let mut lines = Vec::new();
        for list in <List as strum::IntoEnumIterator>::iter() {
            for (_, text) in pattern_lines(list.lines_mut(&mut proposed)).unwrap_or_default() {
                let is_new = list.lines_mut(&mut saved).iter().all(|old| old != text);
                lines.push((list, text.to_owned(), is_new));
            }
        }
        lines.sort_by_key(|(.., is_new)| !is_new);
        let lines = lines.into_iter().take(MAX_LINES);
        lines
            .filter_map(|(list, text, is_new)| Self::new(list, text, is_new))
            .collect()
    }

    fn new(list: List, text: String, is_new: bool) -> Option<Self> {
        let (repository, pattern) = match list {
            List::RepositoryArtifactPatterns | List::RepositoryExcludeFiles => {
                repository_patterns::split(&text).map(|(name, pattern)| (Some(name), pattern))?
            }
            _ => (None, &*text),
        };
        // For a negated line, count the files that match the pattern after the `!`.
        let positive = [pattern.strip_prefix('!').unwrap_or(pattern).to_owned()];
        let matcher = match list {
            List::ArtifactPatterns | List::RepositoryArtifactPatterns => {
                Matcher::Artifact(PatternSet::parse(&positive).ok()?)
            }
            List::ExcludeFiles | List::RepositoryExcludeFiles => {
                Matcher::Exclusion(ExcludeRules::parse(&positive).ok()?)
            }
            _ => {
                let mut only_this_line = Settings {
                    exclude_titles: Vec::new(),
                    exclude_authors: Vec::new(),
                    ..Settings::default()
                };
                list.lines_mut(&mut only_this_line).push(text.clone());
                Matcher::Rule(Box::new(only_this_line))
            }
        };
        Some(Self {
            repository: repository.map(str::to_owned),
            paths: (!matches!(matcher, Matcher::Rule(_))).then(HashSet::new),
            changes: 0,
            list,
            text,
            is_new,
            matcher,
        })
    }

    /// Counts the change and its files, if the line matches them.
    pub(super) fn add(&mut self, change: &ChangeSummary, score: Option<&Score>, is_imported: bool) {
        let repository = self.repository.as_ref();
        if repository.is_some_and(|name| !repository_patterns::applies_to(name, &change.repo)) {
            return;
        }
        let paths = score
            .iter()
            .flat_map(|score| &score.files)
            .map(|file| &file.path);
        let matched: Vec<&String> = match &self.matcher {
            Matcher::Artifact(set) => paths.filter(|path| set.find(path).is_some()).collect(),
            Matcher::Exclusion(rules) => paths.filter(|path| rules.find(path).is_some()).collect(),
            Matcher::Rule(settings) => {
                self.changes += usize::from(is_excluded(settings, change, is_imported));
                return;
            }
        };
        self.changes += usize::from(!matched.is_empty());
        self.paths
            .get_or_insert_default()
            .extend(matched.into_iter().cloned());
    }

    /// The first few matching paths, by name.
    pub fn examples(&self) -> Vec<&str> {
        let mut paths: Vec<&str> = self.paths.iter().flatten().map(String::as_str).collect();
        paths.sort_unstable();
        paths.truncate(20);
        paths
    }
}
