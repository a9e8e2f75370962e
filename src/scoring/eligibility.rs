//! Decides which changes are scored, and which count in totals.

use serde::{Deserialize, Serialize};

use super::patterns::Wildcard;
use crate::model::Settings;

const EVERY_BOT: &str = "*[bot]";

/// The fields of a change that `exclude_repositories`, `exclude_titles`, `exclude_authors` and
/// `exclude_labels` are matched against.
#[derive(Debug, Clone, Copy)]
pub struct Submission<'a> {
    pub repository: &'a str,
    pub title: &'a str,
    pub author: Option<&'a str>,
    pub labels: &'a [String],
}

/// A pull request's source branch, and its repository's default branch.
#[derive(Debug, Clone, Copy)]
pub struct Branches<'a> {
    pub default_branch: &'a str,
    pub head: Head<'a>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Head<'a> {
    /// A branch of the same repository.
    Branch(&'a str),
    PublicFork,
    PrivateFork,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Draft,
    Open,
    Merged,
}

/// The reason that a change is not scored.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "rule", content = "detail", rename_all = "snake_case")]
pub enum Skip {
    #[error("Scoring is paused for this organization.")]
    Paused,
    #[error("The repository matches {0} in exclude_repositories.")]
    Repository(String),
    #[error("The title matches {0} in exclude_titles.")]
    Title(String),
    #[error("A label matches {0} in exclude_labels.")]
    Label(String),
    #[error("The author matches {0} in exclude_authors.")]
    Author(String),
    #[error("This comes from {0}, where its work was counted already.")]
    CountedBranch(String),
    #[error("A draft is scored once it is ready for review.")]
    Draft,
    #[error("Previews are off (score_on_open), so this is scored when it merges.")]
    PreviewsOff,
    #[error("A fork of a public repository is scored when it merges (score_forks_on_open).")]
    Fork,
    #[error("Every file in this change is generated, vendored, binary or in exclude_files.")]
    NothingCounted,
    #[error(
        "This is a root commit of more than {0} effective lines: an existing code base, not one change."
    )]
    ExistingCodeBase(u64),
}

impl Settings {
    /// True if changes that are merged into this branch count in totals.
    pub fn counts_branch(&self, branch: &str, default_branch: &str) -> bool {
        branch == default_branch || self.integration_branches.iter().any(|b| b.trim() == branch)
    }

    /// Returns the pattern in `exclude_authors` that matches any of one author's names.
    ///
    /// `*[bot]` is special: it matches by `is_bot`, regardless of the name.
    pub fn find_author_exclusion<'a>(
        &self,
        names: impl Iterator<Item = &'a str> + Clone,
        is_bot: bool,
    ) -> Option<Skip> {
        let (every_bot, others): (Vec<String>, Vec<String>) =
            (self.exclude_authors.iter().cloned())
                .partition(|pattern| pattern.trim().eq_ignore_ascii_case(EVERY_BOT));
        let as_bot = (is_bot && !every_bot.is_empty()).then(|| EVERY_BOT.to_owned());
        first_match(&others, names).or(as_bot).map(Skip::Author)
    }

    /// Returns the first exclusion that matches.
    pub fn find_exclusion(&self, submission: Submission<'_>) -> Option<Skip> {
        let labels = submission.labels.iter().map(String::as_str);
        let names = repository_names(submission.repository).into_iter();
        (first_match(&self.exclude_repositories, names).map(Skip::Repository))
            .or_else(|| {
                first_match(&self.exclude_authors, submission.author.into_iter()).map(Skip::Author)
            })
            .or_else(|| {
                first_match(&self.exclude_titles, [submission.title].into_iter()).map(Skip::Title)
            })
            .or_else(|| first_match(&self.exclude_labels, labels).map(Skip::Label))
    }

    /// Returns the reason if a pull request is not scored at this stage. The caller checks
    /// `paused`, because a backfill ignores it.
    pub fn skip_reason(
        &self,
        submission: Submission<'_>,
        branches: Branches<'_>,
        stage: Stage,
    ) -> Option<Skip> {
        self.find_exclusion(submission)
            .or(match (branches.head, stage) {
                (Head::Branch(head), _) if self.counts_branch(head, branches.default_branch) => {
                    Some(Skip::CountedBranch(head.to_owned()))
                }
                (_, Stage::Merged) => None,
                (_, Stage::Draft) => Some(Skip::Draft),
                _ if !self.score_on_open => Some(Skip::PreviewsOff),
                (Head::PublicFork, _) if !self.score_forks_on_open => Some(Skip::Fork),
                _ => None,
            })
    }
}

/// Returns a repository's name with and without its owner, because a setting can use either.
pub(super) fn repository_names(full_name: &str) -> [&str; 2] {
    [full_name, full_name.rsplit('/').next().unwrap_or(full_name)]
}

/// Returns the first wildcard pattern that matches any of the texts.
fn first_match<'a>(
    patterns: &[String],
    texts: impl Iterator<Item = &'a str> + Clone,
) -> Option<String> {
    let mut patterns = patterns.iter().map(|p| p.trim()).filter(|p| !p.is_empty());
    let found = patterns.find(|pattern| {
        let wildcard = Wildcard::new(pattern);
        texts.clone().any(|text| wildcard.matches(text.trim()))
    });
    found.map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SUBMISSION: Submission<'static> = Submission {
        repository: "acme/api",
        title: "Add a cache",
        author: Some("alice"),
        labels: &[],
    };

    #[test]
    fn brackets_are_literal_and_case_is_ignored() {
        let exclusion_for = |author| {
            let author = Some(author);
            Settings::default().find_exclusion(Submission {
                author,
                ..SUBMISSION
            })
        };
        let skip = Skip::Author("dependabot[bot]".to_owned());
        assert_eq!(exclusion_for("Dependabot[bot]"), Some(skip));
        assert_eq!(exclusion_for("dependabotb"), None);
    }

    #[test]
    fn a_forks_main_is_not_a_counted_branch_but_our_own_is() {
        let skip_reason = |head, stage| {
            let branches = Branches {
                default_branch: "main",
                head,
            };
            Settings::default().skip_reason(SUBMISSION, branches, stage)
        };
        let back_merge = Skip::CountedBranch("main".to_owned());
        assert_eq!(
            skip_reason(Head::Branch("main"), Stage::Merged),
            Some(back_merge)
        );
        assert_eq!(skip_reason(Head::PublicFork, Stage::Merged), None);
        assert_eq!(skip_reason(Head::PublicFork, Stage::Open), Some(Skip::Fork));
        assert_eq!(skip_reason(Head::PrivateFork, Stage::Open), None);
    }
}
