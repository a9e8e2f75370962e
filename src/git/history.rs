//! What landed on a branch: its first-parent history, newest first, as a stream.
//!
//! A commit off that line was brought in by the oldest merge that reaches it. In topological order
//! all of a commit's children come before it, so one pass also finds who wrote each merged branch.

use std::collections::{HashMap, VecDeque};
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

/// A commit on the line, and what is known so far of the branch that it merged.
struct Landing {
    commit: Commit,
    authors: Vec<(Author, usize)>,
    started_at: Time,
    /// How many commits that it reaches are still to come.
    awaited: usize,
}

pub struct History {
    batch: Batch,
    next_on_line: Option<Sha>,
    landings: VecDeque<Landing>,
    /// The number of the first of those, counting from the tip.
    first: usize,
    /// Each commit that is still to come, with the number of the oldest merge that reaches it.
    owners: HashMap<Sha, usize>,
    has_ended: bool,
    since: Option<Time>,
}

impl Repository {
    pub fn history(&self, tip: &Sha, since: Option<Time>) -> Result<History> {
        let batch =
            Batch::start(self.command(&["rev-list", "--topo-order", FORMAT, &tip.0, "--"]))?;
        Ok(History {
            batch,
            next_on_line: Some(tip.clone()),
            landings: VecDeque::new(),
            first: 0,
            owners: HashMap::new(),
            has_ended: false,
            since,
        })
    }

    /// What was on the line at the earlier tip and is no longer. Nothing if this clone lacks that tip.
    pub fn dropped_since(&self, earlier: &Sha, tip: &Sha) -> Vec<Sha> {
        let range = format!("{tip}..{earlier}");
        let listed = self.text(&[
            "rev-list",
            "--first-parent",
            "--exclude-first-parent-only",
            &range,
            "--",
        ]);
        listed
            .unwrap_or_default()
            .lines()
            .map(|sha| Sha(sha.to_owned()))
            .collect()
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

    fn place(&mut self, commit: Commit) {
        let owner = self.owners.remove(&commit.sha);
        owner
            .iter()
            .for_each(|owner| self.landings[owner - self.first].awaited -= 1);
        if self.next_on_line.as_ref() == Some(&commit.sha) {
            self.next_on_line = commit.parents.first().cloned();
            let (merged, started_at) = (
                Vec::from_iter(commit.parents.iter().skip(1).cloned()),
                commit.authored_at,
            );
            self.landings.push_back(Landing {
                commit,
                authors: Vec::new(),
                started_at,
                awaited: 0,
            });
            self.expect(merged, self.first + self.landings.len() - 1);
        } else if let Some(owner) = owner {
            let landing = &mut self.landings[owner - self.first];
            if commit.parents.len() <= 1 {
                landing.started_at = landing.started_at.min(commit.authored_at);
                let earlier = landing
                    .authors
                    .iter()
                    .position(|(author, _)| author.email == commit.author.email);
                let commits = earlier.map_or(0, |at| landing.authors.remove(at).1);
                landing.authors.push((commit.author, commits + 1));
            }
            self.expect(commit.parents, owner);
        }
    }

    fn expect(&mut self, commits: Vec<Sha>, owner: usize) {
        for sha in commits {
            if self.owners.get(&sha).is_none_or(|newer| *newer < owner) {
                if let Some(newer) = self.owners.insert(sha, owner) {
                    self.landings[newer - self.first].awaited -= 1;
                }
                self.landings[owner - self.first].awaited += 1;
            }
        }
    }

    fn next_landed(&mut self) -> Result<Option<Landed>> {
        while !self.has_ended
            && self
                .landings
                .front()
                .is_none_or(|landing| landing.awaited > 0)
        {
            match self.read()? {
                Some(commit) => self.place(commit),
                None => self.has_ended = true,
            }
        }
        let Some(Landing {
            commit,
            authors,
            started_at,
            ..
        }) = self.landings.pop_front()
        else {
            return Ok(None);
        };
        self.first += 1;
        let parent = commit.parents.first().cloned();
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
