//! What landed on a branch: its first-parent history, newest first, as a stream.
//!
//! In topological order git lists a merge, then the commits that it brought in, then its first
//! parent. So one pass also finds who wrote each merged branch.

use std::io::BufRead;

use anyhow::Result;

use super::batch::Batch;
use super::pull_requests::{self, Named};
use super::{Repository, Span};
use crate::clock::Time;
use crate::ids::{AccountId, PullNumber, Sha};
use crate::scoring::text;

/// `%aN` and `%aE` go through `.mailmap`. A NUL ends each record, since no message can hold one.
const FORMAT: &str = "--format=%P%n%at%n%ct%n%aE%n%aN%n%B%x00";
/// Clocks can be wrong, so the walk ends only after this many commits in a row that are too old.
const OLD_COMMITS_TO_STOP: usize = 100;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Author {
    pub name: String,
    pub email: String,
}

impl Author {
    /// The login in one of GitHub's no-reply addresses, and the id if it has one.
    pub fn github(&self) -> Option<(&str, Option<AccountId>)> {
        let (local, host) = self.email.rsplit_once('@')?;
        let (id, login) = local.split_once('+').unwrap_or(("", local));
        let is_no_reply = host.to_ascii_lowercase().starts_with("users.noreply.git");
        (is_no_reply && !login.is_empty()).then(|| (login, id.parse().ok().map(AccountId)))
    }
}

#[derive(Debug, Clone)]
pub struct Landed {
    pub span: Span,
    pub number: Option<PullNumber>,
    pub title: String,
    pub description: String,
    pub author: Author,
    pub started_at: Time,
    pub landed_at: Time,
}

struct Commit {
    sha: Sha,
    parents: Vec<Sha>,
    authored_at: Time,
    committed_at: Time,
    author: Author,
    message: String,
}

pub struct History {
    batch: Batch,
    next: Option<Commit>,
    since: Option<Time>,
}

impl Repository {
    pub fn history(&self, tip: &Sha, since: Option<Time>) -> Result<History> {
        let batch =
            Batch::start(self.command(&["rev-list", "--topo-order", FORMAT, &tip.0, "--"]))?;
        let mut history = History {
            batch,
            next: None,
            since,
        };
        history.next = history.read()?;
        Ok(history)
    }

    /// About how many commits [`Self::history`] will give.
    pub fn count_history(&self, tip: &Sha, since: Option<Time>) -> u64 {
        let age = format!(
            "--max-age={}",
            since.map_or(0, |since| since.0.max(0) / 1_000)
        );
        let count = self.text(&["rev-list", "--count", "--first-parent", &age, &tip.0, "--"]);
        count.ok().and_then(|count| count.parse().ok()).unwrap_or(0)
    }
}

impl History {
    fn read(&mut self) -> Result<Option<Commit>> {
        let mut record = Vec::new();
        self.batch.output.read_until(0, &mut record)?;
        if record.pop() != Some(0) {
            return self.batch.finish().map(|()| None);
        }
        let record = text::decode_lines(&record);
        let mut fields = record.trim_start().splitn(7, '\n');
        let mut field = || fields.next().unwrap_or_default();
        let time = |seconds: &str| Time::from_seconds(seconds.parse().unwrap_or(0));
        Ok(Some(Commit {
            sha: Sha(field().trim_start_matches("commit ").to_owned()),
            parents: field()
                .split_whitespace()
                .map(|sha| Sha(sha.to_owned()))
                .collect(),
            authored_at: time(field()),
            committed_at: time(field()),
            author: Author {
                email: field().to_owned(),
                name: field().to_owned(),
            },
            message: field().to_owned(),
        }))
    }

    fn next_landed(&mut self) -> Result<Option<Landed>> {
        let Some(commit) = self.next.take() else {
            return Ok(None);
        };
        let parent = commit.parents.first().cloned();
        let (mut authors, mut started_at) = (Vec::<(Author, usize)>::new(), commit.authored_at);
        while let Some(other) = self.read()? {
            if Some(&other.sha) == parent.as_ref() {
                self.next = Some(other);
                break;
            }
            if other.parents.len() <= 1 {
                started_at = started_at.min(other.authored_at);
                let earlier = authors
                    .iter()
                    .position(|(author, _)| author.email == other.author.email);
                let commits = earlier.map_or(0, |at| authors.remove(at).1);
                authors.push((other.author, commits + 1));
            }
        }
        // Whoever wrote most of the branch's commits; in a tie, whoever began it.
        let author = authors.into_iter().max_by_key(|(_, commits)| *commits);
        let Named {
            number,
            title,
            description,
        } = pull_requests::read(&commit.message);
        Ok(Some(Landed {
            span: Span::commit(commit.sha, parent),
            number,
            title,
            description,
            author: author.map_or(commit.author, |(author, _)| author),
            started_at,
            landed_at: commit.committed_at,
        }))
    }
}

impl Iterator for History {
    type Item = Result<Landed>;

    fn next(&mut self) -> Option<Self::Item> {
        for _ in 0..OLD_COMMITS_TO_STOP {
            match self.next_landed().transpose()? {
                Ok(landed) if self.since.is_some_and(|since| landed.landed_at < since) => {}
                found => return Some(found),
            }
        }
        None
    }
}
