//! A branch's history as a stream of changes.
//!
//! The main line is the chain of first parents from the tip. Every other commit belongs to the
//! oldest merge on that line that reaches it. `rev-list --topo-order` lists all of a commit's
//! children before the commit, so its owner is known by the time it is read, and one pass is
//! enough.
//!
//! A merge is handed to [`super::merges`] as soon as all of its commits have been read. Memory
//! therefore depends on the merges that are open at one point in history, not on the history's
//! length. Changes come roughly newest first.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::BufRead;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::merges::{MergeSplitter, Wrapper};
use super::message::{CommitMessage, PullRequestMention};
use super::{Repository, Span};
use crate::clock::Time;
use crate::model::{AccountId, Sha};
use crate::text;

/// A NUL ends each record, because no message can contain one.
const FORMAT: &str = "--format=%P%n%at%n%ct%n%ce%n%ae%n%an%n%B%x00";
/// The walk stops only after this many consecutive commits that are older than `since`, because
/// commit times can be wrong.
const OLD_COMMITS_TO_STOP: usize = 100;

/// A name and an address as a commit spells them, before `.mailmap` is applied.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Author {
    pub name: String,
    pub email: String,
}

impl Author {
    /// Returns the login in a GitHub no-reply address, and the account id if the address has one.
    pub fn github_account(&self) -> Option<(&str, Option<AccountId>)> {
        let (local, host) = self.email.rsplit_once('@')?;
        let (id, login) = local.split_once('+').unwrap_or(("", local));
        let host = host.to_ascii_lowercase();
        let forge = host.strip_prefix("users.noreply.")?;
        // A self-hosted GitLab can have any name, but its addresses have the form `ID-LOGIN`.
        let has_gitlab_form = local
            .split_once('-')
            .is_some_and(|(id, _)| id.parse::<u64>().is_ok());
        let is_github = forge.starts_with("github")
            || (forge.starts_with("git") && !forge.starts_with("gitlab") && !has_gitlab_form);
        (is_github && !login.is_empty()).then(|| (login, id.parse().ok().map(AccountId)))
    }
}

/// A commit that reached the branch, alone or as the merge of a topic branch.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Landed {
    pub span: Span,
    pub kind: LandedKind,
    /// The merge on the main line that contains this commit, if it is not on the main line itself.
    pub inside: Option<Sha>,
    pub pull_request: Option<PullRequestMention>,
    /// The branch that was merged, if the message names it.
    pub branch: Option<String>,
    pub title: String,
    pub description: String,
    /// The commit's own author. For a merge, that is usually whoever merged it.
    pub author: Author,
    /// The commits of a merged topic branch, oldest first and without merges.
    pub commits: Vec<BranchCommit>,
    pub co_authors: Vec<Author>,
    /// The account whose fork the merged branch came from.
    pub fork_owner: Option<String>,
    /// The earliest author time of the change's commits, and never after `landed_at`.
    pub started_at: Time,
    /// The commit's committer time.
    pub landed_at: Time,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum LandedKind {
    /// The commit's diff against its first parent is one change.
    Change,
    /// A merge whose contents are listed separately, after it.
    Wrapper(Wrapper),
    /// A shallow clone lacks the commit's parent, or part of the branch that it merged.
    Truncated,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct BranchCommit {
    pub span: Span,
    pub message: String,
    pub author: Author,
}

pub(super) struct LoggedCommit {
    pub sha: Sha,
    pub parents: Vec<Sha>,
    pub authored_at: Time,
    pub committed_at: Time,
    pub committer_email: String,
    pub author: Author,
    pub message: CommitMessage,
}

/// A commit on the main line, followed by the commits that it merged, children before parents.
struct CommitGroup {
    /// Empty if the main-line commit is older than `since`.
    commits: Vec<LoggedCommit>,
    /// The number of commits that the group reaches and that have not been read yet.
    unread: usize,
}

pub struct HistoryWalk {
    batch: Batch,
    splitter: MergeSplitter,
    since: Option<Time>,
    next_main_line_commit: Option<Sha>,
    /// The number of main-line commits read so far. A group's key is its position on the main line.
    main_line_length: usize,
    /// The groups that still have unread commits, by key. A higher key is an older group.
    open_groups: BTreeMap<usize, CommitGroup>,
    /// For each unread commit, the key of the oldest group that is known to reach it.
    owners: HashMap<Sha, usize>,
    /// The groups that have been read in full and are waiting to be split into changes.
    complete_groups: VecDeque<Vec<LoggedCommit>>,
    /// The changes of the last split group that have not been returned yet.
    output: VecDeque<Landed>,
}

impl Repository {
    /// Lists what landed on `branch`, whose newest commit is `tip`.
    pub fn history(&self, branch: &str, tip: &Sha, since: Option<Time>) -> Result<HistoryWalk> {
        let mut command = self.command(&["rev-list", "--topo-order", FORMAT, &tip.0]);
        // Without a boundary, git would sort the whole history before it printed anything.
        if let Some(since) = since {
            let boundary = self.boundary(tip, since)?;
            command.args(boundary.map(|boundary| format!("^{boundary}")));
        }
        command.arg("--");
        Ok(HistoryWalk {
            batch: Batch::start(command)?,
            splitter: MergeSplitter::new(self, branch),
            since,
            next_main_line_commit: Some(tip.clone()),
            main_line_length: 0,
            open_groups: BTreeMap::new(),
            owners: HashMap::new(),
            complete_groups: VecDeque::new(),
            output: VecDeque::new(),
        })
    }

    /// Returns the commit at which the walk stops: the newest of the first [`OLD_COMMITS_TO_STOP`]
    /// consecutive main-line commits that are older than `since`, or of the old commits that end
    /// the history.
    fn boundary(&self, tip: &Sha, since: Time) -> Result<Option<Sha>> {
        let arguments = ["rev-list", "--first-parent", "--timestamp", &tip.0, "--"];
        let mut batch = Batch::start(self.command(&arguments))?;
        let mut old_commits = Vec::new();
        for line in (&mut batch.output).lines() {
            let line = line?;
            let (seconds, sha) = line.split_once(' ').unwrap_or_default();
            if Time::from_seconds(seconds.parse().unwrap_or(0)) < since {
                old_commits.push(Sha(sha.to_owned()));
            } else {
                old_commits.clear();
            }
            if old_commits.len() == OLD_COMMITS_TO_STOP {
                break;
            }
        }
        Ok(old_commits.into_iter().next())
    }
}

impl HistoryWalk {
    fn read_commit(&mut self) -> Result<Option<LoggedCommit>> {
        let mut record = Vec::new();
        self.batch.output.read_until(0, &mut record)?;
        if record.pop() != Some(0) {
            return self.batch.finish().map(|()| None);
        }
        let record = text::decode_lines(&record);
        let mut fields = record.trim_start().splitn(8, '\n');
        let mut field = || fields.next().unwrap_or_default();
        let time = |seconds: &str| Time::from_seconds(seconds.parse().unwrap_or(0));
        Ok(Some(LoggedCommit {
            sha: Sha(field().trim_start_matches("commit ").to_owned()),
            parents: field()
                .split_whitespace()
                .map(|sha| Sha(sha.to_owned()))
                .collect(),
            authored_at: time(field()),
            committed_at: time(field()),
            committer_email: field().to_owned(),
            author: Author {
                email: field().to_owned(),
                name: field().to_owned(),
            },
            message: CommitMessage::parse(field()),
        }))
    }

    fn is_old(&self, time: Time) -> bool {
        self.since.is_some_and(|since| time < since)
    }

    fn add_to_group(&mut self, commit: LoggedCommit) {
        let owner = self.owners.remove(&commit.sha);
        if self.next_main_line_commit.as_ref() == Some(&commit.sha) {
            if let Some(owner) = owner {
                self.mark_read(owner);
            }
            self.open_group(commit);
        } else if let Some(owner) = owner {
            self.claim(&commit.parents, owner);
            if let Some(group) = self.open_groups.get_mut(&owner)
                && !group.commits.is_empty()
            {
                group.commits.push(commit);
            }
            self.mark_read(owner);
        }
    }

    fn open_group(&mut self, commit: LoggedCommit) {
        let key = self.main_line_length;
        self.main_line_length += 1;
        self.next_main_line_commit = commit.parents.first().cloned();
        let merged: Vec<Sha> = commit.parents.iter().skip(1).cloned().collect();
        let commits = if self.is_old(commit.committed_at) {
            Vec::new()
        } else {
            vec![commit]
        };
        self.open_groups
            .insert(key, CommitGroup { commits, unread: 1 });
        self.claim(&merged, key);
        self.mark_read(key);
    }

    /// Gives these unread commits to a group, unless an older group reaches them.
    fn claim(&mut self, commits: &[Sha], key: usize) {
        for sha in commits {
            if self.owners.get(sha).is_none_or(|owner| *owner < key) {
                self.open_groups
                    .entry(key)
                    .and_modify(|group| group.unread += 1);
                if let Some(previous_owner) = self.owners.insert(sha.clone(), key) {
                    self.mark_read(previous_owner);
                }
            }
        }
    }

    /// Subtracts one from the group's unread commits, and completes the group if none is left.
    fn mark_read(&mut self, key: usize) {
        let Some(group) = self.open_groups.get_mut(&key) else {
            return;
        };
        group.unread -= 1;
        if group.unread == 0 {
            let commits = self.open_groups.remove(&key).map(|group| group.commits);
            self.complete_groups
                .extend(commits.filter(|commits| !commits.is_empty()));
        }
    }

    /// Completes the groups that reach commits beyond the boundary, which are never read.
    fn complete_open_groups(&mut self) {
        let groups = std::mem::take(&mut self.open_groups).into_values();
        let commits = groups.map(|group| group.commits);
        self.complete_groups
            .extend(commits.filter(|commits| !commits.is_empty()));
    }

    fn next_landed(&mut self) -> Result<Option<Landed>> {
        loop {
            if let Some(landed) = self.output.pop_front() {
                if !self.is_old(landed.landed_at) {
                    return Ok(Some(landed));
                }
            } else if let Some(commits) = self.complete_groups.pop_front() {
                self.output = self.splitter.split(&commits)?.into();
            } else if let Some(commit) = self.read_commit()? {
                self.add_to_group(commit);
            } else if self.open_groups.is_empty() {
                return Ok(None);
            } else {
                self.complete_open_groups();
            }
        }
    }
}

impl Iterator for HistoryWalk {
    type Item = Result<Landed>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_landed().transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn login_of(email: &str) -> Option<String> {
        let author = Author {
            name: "Ann".to_owned(),
            email: email.to_owned(),
        };
        author.github_account().map(|(login, _)| login.to_owned())
    }

    #[test]
    fn an_enterprise_servers_no_reply_address_gives_its_login() {
        let login = login_of("123+ann-b@users.noreply.git.example.com");
        assert_eq!(login.as_deref(), Some("ann-b"));
    }

    #[test]
    fn a_self_hosted_gitlabs_no_reply_address_gives_no_login() {
        assert_eq!(login_of("123-ann@users.noreply.git.example.com"), None);
    }

    #[test]
    fn a_github_login_may_start_with_a_number() {
        let login = login_of("42-ann@users.noreply.github.com");
        assert_eq!(login.as_deref(), Some("42-ann"));
    }
}
