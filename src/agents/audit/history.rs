//! The rules for the age of guidance, shared by the audits of local clones and of GitHub.
//!
//! The age is the number of changes that people have made on the main line since the guidance last
//! changed. A commit that only moves or copies text, or that only touches what `sync` generates,
//! does not change the guidance.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use regex::Regex;

use super::input::{AuditInput, is_rule};
use super::points;
use super::view::{EntryKind, decode};
use crate::agents::files::blocks;
use crate::agents::front;
use crate::agents::target::{RULE_DIRS, is_within};
use crate::text::Words;

/// How many commits that touch the files are examined for a real change. The limit exists
/// because each one costs GitHub API calls.
pub const MAX_COMMITS_EXAMINED: usize = 10;

const BOT_NAMES: Words = Words("github-actions dependabot renovate weblate mergify bors");

/// The current text of the guides or of the rules, for comparison with earlier commits.
#[derive(Default)]
pub struct TrackedText {
    /// The files or directories whose history to search.
    pub paths: Vec<String>,
    /// Files under `paths` that are not compared, because the audit did not read them.
    unread: HashSet<String>,
    /// The lines that count as guidance.
    guidance: HashSet<String>,
    /// The guidance, plus the lines of main files that only point to a guide.
    all_lines: HashSet<String>,
}

impl TrackedText {
    pub(super) fn from_guides(input: &AuditInput<'_>) -> Self {
        let view = input.view;
        let guides = input.main_guides().take(points::MAX_GUIDES_CHECKED_FOR_AGE);
        let mut paths: Vec<String> = guides.map(|guide| guide.path.clone()).collect();
        if paths.is_empty() {
            return Self::default();
        }
        let read_lines = |paths: &[String]| {
            paths
                .iter()
                .filter_map(|path| view.text(path))
                .flat_map(normalized_lines)
                .collect()
        };
        let guidance = read_lines(&paths);
        // `init` moves a guide out of its main file, whose history then still matters.
        paths.extend(
            input
                .reachable_files
                .keys()
                .filter_map(|main_file| view.resolve(main_file)),
        );
        paths.sort();
        paths.dedup();
        Self {
            all_lines: read_lines(&paths),
            unread: HashSet::new(),
            guidance,
            paths,
        }
    }

    pub(super) fn from_rules(input: &AuditInput<'_>) -> Self {
        let view = input.view;
        let mut paths: Vec<String> = RULE_DIRS
            .into_iter()
            .filter_map(|directory| view.resolve(directory))
            .collect();
        let is_tracked =
            |paths: &[String], path: &str| paths.iter().any(|directory| is_within(path, directory));
        paths.retain(|directory| {
            input
                .rules
                .iter()
                .any(|rule| is_within(&rule.path, directory))
        });
        let rules = input
            .rules
            .iter()
            .filter(|rule| is_tracked(&paths, &rule.path));
        let guidance: HashSet<String> =
            rules.flat_map(|rule| normalized_lines(rule.text)).collect();
        let unread = paths
            .iter()
            .flat_map(|directory| view.paths_under(directory))
            .filter(|path| input.rules.iter().all(|rule| rule.path != *path))
            .map(str::to_owned)
            .collect();
        Self {
            all_lines: guidance.clone(),
            guidance,
            unread,
            paths,
        }
    }

    /// True if this file of an earlier commit must be passed to [`Self::is_unchanged_since`].
    pub fn includes(&self, path: &str, kind: EntryKind) -> bool {
        let is_tracked =
            |tracked: &String| tracked == path || (is_within(path, tracked) && is_rule(path));
        kind == EntryKind::File && self.paths.iter().any(is_tracked) && !self.unread.contains(path)
    }

    /// True if these files of an earlier commit contain the same guidance as the current ones.
    pub fn is_unchanged_since<'a>(&self, files: impl IntoIterator<Item = &'a [u8]>) -> bool {
        let earlier: HashSet<String> = files
            .into_iter()
            .flat_map(|bytes| normalized_lines(&decode(bytes)))
            .collect();
        self.guidance.is_subset(&earlier) && earlier.is_subset(&self.all_lines)
    }
}

/// Returns a file's lines without front matter and managed blocks. Directories are removed from
/// links and imports, so that the lines stay the same when `init` or `sync` moves them.
fn normalized_lines(text: &str) -> Vec<String> {
    static LINK_DIRECTORY: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(\]\(|@)[A-Za-z0-9_./-]*/").expect("the pattern is valid"));
    blocks::strip(front::split(text).1)
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(|line| LINK_DIRECTORY.replace_all(line, "$1").into_owned())
        .collect()
}

pub struct HistoryCommit {
    pub id: String,
    pub parents: Vec<String>,
    pub is_by_bot: bool,
}

/// Recognizes a bot from a commit's author, which is all that a local clone has.
pub fn is_bot(name: &str, email: &str) -> bool {
    let name = name.to_lowercase();
    ["[bot]", "(bot)", "-bot", " bot"]
        .iter()
        .any(|suffix| name.ends_with(suffix))
        || BOT_NAMES.has(&name.replace(' ', "-"))
        || email.contains("[bot]@")
}

/// Counts people's changes on the main line after `since`, up to and including `head`.
///
/// A merge is one change, made by the author of the merged branch's last commit, regardless of
/// who merged it. If `commits` does not reach back to `since`, the result is a lower bound.
pub fn count_changes(commits: &[HistoryCommit], head: &str, since: &str) -> u32 {
    if head == since {
        return 0;
    }
    let by_id: HashMap<&str, &HistoryCommit> =
        commits.iter().map(|commit| (&*commit.id, commit)).collect();
    let parent =
        |commit: &HistoryCommit, index: usize| by_id.get(&**commit.parents.get(index)?).copied();
    // `since` may be on a branch, which reached the main line only when it was merged.
    let descendants = descendants(commits, since);
    let is_after_since = |commit: &&HistoryCommit| {
        !descendants.contains(head)
            || commit
                .parents
                .first()
                .is_some_and(|parent| descendants.contains(&**parent))
    };
    let changes = std::iter::successors(by_id.get(head).copied(), |commit| parent(commit, 0))
        .take(commits.len())
        .take_while(is_after_since)
        .filter(|commit| !parent(commit, 1).unwrap_or(commit).is_by_bot);
    changes.count().try_into().unwrap_or(u32::MAX)
}

/// Returns `ancestor` and the commits that descend from it.
fn descendants<'a>(commits: &'a [HistoryCommit], ancestor: &'a str) -> HashSet<&'a str> {
    let mut children = HashMap::<&str, Vec<&str>>::new();
    for commit in commits {
        for parent in &commit.parents {
            children.entry(parent).or_default().push(&commit.id);
        }
    }
    let mut found = HashSet::new();
    let mut pending = vec![ancestor];
    while let Some(id) = pending.pop() {
        found.insert(id);
        pending.extend(children.remove(id).unwrap_or_default());
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each commit is its id and its parents. An id in upper case is a bot's commit.
    fn history(commits: &[&str]) -> Vec<HistoryCommit> {
        let parse = |text: &&str| {
            let mut ids = text.split(' ').map(str::to_owned);
            HistoryCommit {
                is_by_bot: text.starts_with(char::is_uppercase),
                id: ids.next().unwrap(),
                parents: ids.collect(),
            }
        };
        commits.iter().map(parse).collect()
    }

    #[test]
    fn a_merged_branch_is_one_change() {
        let commits = history(&["merge guide c", "c b", "b a", "a guide"]);
        assert_eq!(count_changes(&commits, "merge", "guide"), 1);
    }

    #[test]
    fn a_persons_branch_counts_even_if_a_bot_merges_it() {
        let commits = history(&["MERGE guide a", "a guide"]);
        assert_eq!(count_changes(&commits, "MERGE", "guide"), 1);
    }

    #[test]
    fn a_bots_branch_does_not_count_even_if_a_person_merges_it() {
        let commits = history(&["merge guide BUMP", "BUMP guide"]);
        assert_eq!(count_changes(&commits, "merge", "guide"), 0);
    }

    #[test]
    fn a_guide_changed_on_a_branch_ages_from_its_merge() {
        let commits = history(&["c merge", "merge b guide", "b a", "a root", "guide root"]);
        assert_eq!(count_changes(&commits, "c", "guide"), 1);
    }

    #[test]
    fn a_partial_history_gives_a_lower_bound() {
        assert_eq!(count_changes(&history(&["c b", "b a"]), "c", "guide"), 2);
    }

    #[test]
    fn bots_are_recognized_by_name() {
        for name in [
            "renovate[bot]",
            "getsentry-bot",
            "Release Bot",
            "GitHub Actions",
            "Weblate (bot)",
        ] {
            assert!(is_bot(name, "a@example.com"), "{name}");
        }
    }

    #[test]
    fn a_name_that_only_ends_in_bot_is_a_person() {
        assert!(!is_bot("Ann Talbot", "ann@example.com"));
    }
}
