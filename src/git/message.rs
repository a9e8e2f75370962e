//! What a commit message says: the pull request it names, the branch it merged, and its co-authors.

use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::Author;
use crate::model::PullNumber;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CommitMessage {
    pub title: String,
    pub description: String,
    pub pull_request: Option<PullRequestMention>,
    pub source: Option<MergeSource>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PullRequestMention {
    pub number: PullNumber,
    pub notation: Notation,
}

/// How a message refers to its pull request, which tells where the pull request's page is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// A subject such as `Merge pull request #12`.
    Merge,
    /// A subject that ends in `(#12)`. People also write this by hand, to refer to an issue.
    Suffix,
    /// `See merge request group/project!12`, or a subject that ends in `(!12)`.
    GitLab { project: Option<String> },
    /// Gitea's and Forgejo's subject, or their `Reviewed-on` trailer with its URL.
    Gitea { url: Option<String> },
    /// The number belongs to a fork, whose URL is unknown.
    Fork,
}

/// What a merge commit says it merged.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum MergeSource {
    Branch {
        /// The account whose repository has the branch, if the message names one.
        owner: Option<String>,
        name: String,
    },
    /// Another copy of the same branch, as `git pull` merges it.
    Remote,
    Tag,
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a valid pattern")
}

/// Subjects that name a pull request. Without a `title` group, the body's first line is the title.
static SUBJECTS: LazyLock<[(Regex, Notation); 8]> = LazyLock::new(|| {
    [
        (
            r"^Merge pull request '(?<title>.*)' \([#!](?<number>[0-9]+)\) from (?:(?<owner>[^/: ]+)/[^: ]+:)?(?<branch>[^ ]+)",
            Notation::Gitea { url: None },
        ),
        (
            r"^Merge (?:pull request|PR) #(?<number>[0-9]+)(?: from (?:(?<owner>[^/: ]+)[/:])?(?<branch>[^ ]+))?",
            Notation::Merge,
        ),
        (r"^(?<title>.*?) *\(#(?<number>[0-9]+)\)$", Notation::Suffix),
        (
            r"^(?<title>.*?) *\(!(?<number>[0-9]+)\)$",
            Notation::GitLab { project: None },
        ),
        // bors, then bors-ng.
        (
            r"^(?:Auto merge|Rollup merge) of #(?<number>[0-9]+)(?: - (?<owner>[^: ]+):(?<branch>[^, ]+))?",
            Notation::Merge,
        ),
        (r"^Merge #(?<number>[0-9]+)(?:$|: (?<title>.*))", Notation::Merge),
        // Azure DevOps, then Bitbucket.
        (r"^Merged PR (?<number>[0-9]+): (?<title>.*)", Notation::Merge),
        (
            r"^Merged in (?<branch>.*) \(pull request #(?<number>[0-9]+)\)$",
            Notation::Merge,
        ),
    ]
    .map(|(pattern, notation)| (regex(pattern), notation))
});

static GITLAB_FOOTER: LazyLock<Regex> = LazyLock::new(|| {
    regex(
        r"(?mR)^See merge request (?:https?://[^/ ]+/)?(?<project>[A-Za-z0-9_./-]*?)(?:!|/-/merge_requests/)(?<number>[0-9]+) *$",
    )
});

static GITEA_TRAILER: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"(?mR)^Reviewed-on: (?<url>https?://[A-Za-z0-9_./:-]+/pulls/(?<number>[0-9]+)) *$")
});

/// The subjects that git writes for a merge, and the same words without quotes.
static GIT_MERGE: LazyLock<Regex> = LazyLock::new(|| {
    regex(
        r"^Merge (?:(?<tag>tag )|(?<tracking>remote(?:-tracking)? branch )|branch )?'?(?<branch>[^' ]+)'?(?<of> of [^ ]+)?(?: (?:in)?to '?(?<target>[^' ]+)'?)?$",
    )
});

fn split_first_line(text: &str) -> (&str, &str) {
    let (first, rest) = text.trim().split_once('\n').unwrap_or((text, ""));
    (first.trim(), rest.trim())
}

fn parse_pull_number(captures: &regex::Captures<'_>) -> Option<PullNumber> {
    captures["number"].parse().ok().map(PullNumber)
}

impl CommitMessage {
    pub fn parse(text: &str) -> Self {
        let (subject, body) = split_first_line(text);
        let mut message = Self::from_subject(subject, body);
        // The last footer is the forge's. Earlier ones were quoted in the description.
        if let Some(footer) = GITEA_TRAILER.captures_iter(body).last()
            && let Some(number) = parse_pull_number(&footer)
            && (message.pull_request.as_ref()).is_none_or(|mention| mention.number == number)
        {
            let url = Some(footer["url"].to_owned());
            let notation = Notation::Gitea { url };
            message.pull_request = Some(PullRequestMention { number, notation });
        }
        let has_merge_subject = (message.pull_request.as_ref()).is_some_and(|mention| {
            !matches!(mention.notation, Notation::Suffix | Notation::GitLab { .. })
        });
        if !has_merge_subject && let Some(footer) = GITLAB_FOOTER.captures_iter(body).last() {
            message.apply_gitlab_footer(subject, body, &footer);
        }
        message
    }

    fn from_subject(subject: &str, body: &str) -> Self {
        let matched = SUBJECTS
            .iter()
            .find_map(|(pattern, notation)| Some((pattern.captures(subject)?, notation)));
        let Some((captures, notation)) = matched else {
            return Self {
                title: subject.to_owned(),
                description: body.to_owned(),
                pull_request: None,
                source: git_merge_source(subject),
            };
        };
        let group = |name| captures.name(name).map(|found| found.as_str());
        let (title, description) = match group("title") {
            Some(title) if !title.is_empty() => (title, body),
            None if !body.is_empty() => split_first_line(body),
            _ => (subject, body),
        };
        Self {
            title: title.to_owned(),
            description: description.to_owned(),
            pull_request: parse_pull_number(&captures).map(|number| PullRequestMention {
                number,
                notation: notation.clone(),
            }),
            source: group("branch").map(|name| MergeSource::Branch {
                owner: group("owner").map(str::to_owned),
                name: name.to_owned(),
            }),
        }
    }

    fn apply_gitlab_footer(&mut self, subject: &str, body: &str, footer: &regex::Captures<'_>) {
        let Some(number) = parse_pull_number(footer) else {
            return;
        };
        let project = Some(footer["project"].to_owned()).filter(|path| !path.is_empty());
        let notation = Notation::GitLab { project };
        self.pull_request = Some(PullRequestMention { number, notation });
        if subject.starts_with("Merge branch '") {
            let (title, description) = split_first_line(body);
            if title != footer[0].trim() {
                self.title = title.to_owned();
                self.description = description.to_owned();
            }
        }
        // A merge request from `main` into `main` comes from a fork. It is not a `git pull`.
        self.source.take_if(|source| *source == MergeSource::Remote);
    }
}

fn git_merge_source(subject: &str) -> Option<MergeSource> {
    let captures = GIT_MERGE.captures(subject)?;
    if captures.name("tag").is_some() {
        return Some(MergeSource::Tag);
    }
    let branch = &captures["branch"];
    let is_url = ["://", "@", ".com:"]
        .iter()
        .any(|part| branch.contains(part));
    let without_remote = match captures.name("tracking") {
        Some(_) => branch
            .trim_start_matches("refs/remotes/")
            .split_once('/')
            .map(|(_, name)| name),
        None => ["origin/", "upstream/"]
            .iter()
            .find_map(|remote| branch.strip_prefix(remote)),
    };
    // GitHub's "Update branch" button writes `owner:branch` in a fork.
    let name = without_remote.unwrap_or(branch).rsplit(':').next()?;
    let is_same_branch = captures
        .name("target")
        .is_some_and(|target| target.as_str() == name);
    Some(
        if is_url || is_same_branch || captures.name("of").is_some() {
            MergeSource::Remote
        } else {
            MergeSource::Branch {
                owner: None,
                name: name.to_owned(),
            }
        },
    )
}

/// Returns the people named by `Co-authored-by` lines, in order.
///
/// Every line is scanned, because squashing leaves most trailers in the middle of a message, where
/// git's own trailer parser does not look.
pub fn co_authors(message: &str) -> impl Iterator<Item = Author> {
    const KEY: &str = "co-authored-by:";
    message.lines().filter_map(|line| {
        let (key, value) = line.trim_start().split_at_checked(KEY.len())?;
        let value = key.eq_ignore_ascii_case(KEY).then_some(value)?;
        let (name, rest) = value.split_once('<')?;
        let (email, _) = rest.split_once('>')?;
        email.contains('@').then(|| Author {
            name: name.trim().to_owned(),
            email: email.trim().to_owned(),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merges_and_squashes_name_their_pull_request_and_mentions_do_not() {
        for (text, number, title) in [
            (
                "Merge pull request #12 from a/b\r\n\r\nAdd a cache\r\nWhy",
                Some(12),
                "Add a cache",
            ),
            (
                "Merge pull request #12 from a/b",
                Some(12),
                "Merge pull request #12 from a/b",
            ),
            ("Fix it (#3) (#45)\n\nWhy", Some(45), "Fix it (#3)"),
            (
                "Auto merge of #7 - a:b, r=c\n\nSpeed up",
                Some(7),
                "Speed up",
            ),
            ("Merged PR 8: Add logs", Some(8), "Add logs"),
            (
                "Merged in logs (pull request #9)\n\nAdd logs",
                Some(9),
                "Add logs",
            ),
            (
                "Merge pull request 'Don't wait' (#5) from a/b:c into main",
                Some(5),
                "Don't wait",
            ),
            (
                "Merge branch 'a' into 'main'\r\n\r\nAdd quotas\r\n\r\nSee merge request g/s/p!12\r\n",
                Some(12),
                "Add quotas",
            ),
            (
                "Merge branch 'a' into 'main'\n\nSee merge request !4",
                Some(4),
                "Merge branch 'a' into 'main'",
            ),
            (
                "Add quotas\n\nSee merge request https://gitlab.com/g/p/-/merge_requests/6",
                Some(6),
                "Add quotas",
            ),
            ("Add quotas (!13)", Some(13), "Add quotas"),
            (
                "Add quotas\n\nAs said, See merge request g/p!6",
                None,
                "Add quotas",
            ),
            ("Revert \"Fix it (#3)\"", None, "Revert \"Fix it (#3)\""),
            ("Fixes #3 at last", None, "Fixes #3 at last"),
            ("", None, ""),
        ] {
            let message = CommitMessage::parse(text);
            assert_eq!(
                message.pull_request.map(|mention| mention.number.0),
                number,
                "{text}"
            );
            assert_eq!(message.title, title, "{text}");
        }
    }

    #[test]
    fn a_merge_names_its_source() {
        let branch = |owner: Option<&str>, name: &str| {
            Some(MergeSource::Branch {
                owner: owner.map(str::to_owned),
                name: name.to_owned(),
            })
        };
        for (text, source) in [
            (
                "Merge pull request #1 from acme/release/1.2",
                branch(Some("acme"), "release/1.2"),
            ),
            (
                "Merge pull request 'A' (#1) from fix/a into main",
                branch(None, "fix/a"),
            ),
            ("Merge branch 'develop'", branch(None, "develop")),
            ("Merge origin/dev into topic", branch(None, "dev")),
            (
                "Merge remote-tracking branch 'fork/main' into topic",
                branch(None, "main"),
            ),
            ("Merge branch 'acme:main' into topic", branch(None, "main")),
            (
                "Merge branch 'main' of github.com:acme/shop",
                Some(MergeSource::Remote),
            ),
            (
                "Merge https://example.com/acme/shop",
                Some(MergeSource::Remote),
            ),
            (
                "Merge remote-tracking branch 'origin/a' into a",
                Some(MergeSource::Remote),
            ),
            ("Merge tag 'v1.2' into develop", Some(MergeSource::Tag)),
            (
                "Merge branch 'main' into 'main'\n\nFix\n\nSee merge request a/b!1",
                None,
            ),
            ("Merge the two parsers", None),
        ] {
            assert_eq!(CommitMessage::parse(text).source, source, "{text}");
        }
    }

    #[test]
    fn co_authors_are_found_on_any_line_in_any_case() {
        let text = "Fix\n\nCo-Authored-By: A B <a@example.com>\r\n\n* More\n\nco-authored-by:C <c@example.com>\nCo-authored-by: nobody\né";
        let emails: Vec<_> = co_authors(text).map(|author| author.email).collect();
        assert_eq!(emails, ["a@example.com", "c@example.com"]);
    }
}
