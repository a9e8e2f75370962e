//! Splits a merge on the main line into the changes that it brought in.
//!
//! A merged topic branch is one change. A *wrapper* is a merge that carries other work, such as a
//! release. It is not a change itself. Its second parent's chain of first parents is read like the
//! main line, and each merge on that chain is classified in turn.
//!
//! Invariant: every commit that is not a merge is part of exactly one change's diff. Each commit
//! has one owner, and a merge whose diff would include a commit with another owner is a wrapper.

use std::collections::HashMap;
use std::sync::LazyLock;

use anyhow::Result;
use regex::Regex;
use serde::{Deserialize, Serialize};

use super::history::{BranchCommit, Landed, LandedKind, LoggedCommit};
use super::message::{MergeSource, Notation, co_authors};
use super::{Reader, Repository, Span};
use crate::model::Sha;

const GITHUB_COMMITTER: &str = "noreply@github.com";
const MAIN_BRANCHES: [&str; 3] = ["main", "master", "trunk"];

/// Branches that collect finished work: integration branches, release branches and version lines.
static LONG_LIVED_BRANCH: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?ix-u)^(?:
        main|master|trunk|dev|devel|develop|development|integration|next|staging|stable|prod|production|release
        | releases?/[!-~]+ | (?:release|rel|stable|maint)[-_/]v?[0-9][!-~]* | v?[0-9]+(?:\.(?:[0-9]+|x))+(?:-stable)?
    )$";
    Regex::new(pattern).expect("a valid pattern")
});

/// Titles such as `Release 2.0`, for a merge whose message does not name its branch.
static RELEASE_TITLE: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?i-u)^(?:chore(?:\(release\))?: |merge )?(?:release|version)[:/]? ?v?[0-9]+\.[0-9]|^v[0-9]+(?:\.[0-9]+)+$";
    Regex::new(pattern).expect("a valid pattern")
});

/// Why a merge is not a change itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wrapper {
    /// It merges a long-lived branch or a tag: a release or a back-merge.
    LongLivedBranch,
    /// It was made by `git pull`.
    Pull,
    /// The merged branch contains pull requests.
    PullRequests,
    /// It merges several branches at once.
    Octopus,
    /// Some or all of its commits reached the main line through another change.
    AlreadyLanded,
}

pub(super) struct MergeSplitter {
    repository: Repository,
    reader: Reader,
    branch: String,
    /// The account that owns the repository, if the remote names one.
    owner: Option<String>,
    is_shallow: bool,
}

/// A main-line commit, at position 0, and the commits that it merged. Children precede parents.
struct Graph<'a> {
    commits: &'a [LoggedCommit],
    positions: HashMap<&'a Sha, usize>,
    /// For each commit, the innermost merge found so far that brought it in, or else itself.
    owners: Vec<usize>,
    /// For each commit, the tip of the last chain of first parents that reached it.
    chain_tips: Vec<usize>,
}

/// A commit on a chain of first parents, identified by its position in [`Graph::commits`].
struct Node {
    position: usize,
    /// The commits that this commit merged and owns, children before parents.
    merged_commits: Vec<usize>,
    /// False if the commit's diff is known to contain only `merged_commits`.
    may_overlap: bool,
    /// True if the commit is inside a wrapper that was merged from a fork. Its pull request number
    /// then belongs to the fork.
    is_in_fork: bool,
}

impl<'a> Graph<'a> {
    fn new(commits: &'a [LoggedCommit]) -> Self {
        Self {
            commits,
            positions: (commits.iter().enumerate())
                .map(|(position, commit)| (&commit.sha, position))
                .collect(),
            owners: vec![0; commits.len()],
            chain_tips: vec![0; commits.len()],
        }
    }

    /// Returns the commit's position, if it is in the graph and `owner` owns it.
    fn find_owned(&self, sha: &Sha, owner: usize) -> Option<usize> {
        self.positions
            .get(sha)
            .copied()
            .filter(|&position| self.owners[position] == owner)
    }

    fn is_merge(&self, position: usize) -> bool {
        self.commits[position].parents.len() > 1
    }

    /// Divides the wrapper's commits among the chain of first parents from `tip`, oldest first.
    fn split_chain(&mut self, wrapper: usize, tip: &'a Sha, is_in_fork: bool) -> Vec<Node> {
        let commits = self.commits;
        let mut chain = Vec::new();
        let mut base = Some(tip);
        while let Some(position) = base.and_then(|sha| self.find_owned(sha, wrapper)) {
            chain.push(position);
            base = commits[position].parents.first();
        }
        let mut nodes = Vec::new();
        for &position in chain.iter().rev() {
            self.owners[position] = position;
            self.chain_tips[position] = chain[0];
            let mut merged_commits = Vec::new();
            let mut may_overlap = false;
            let mut unvisited: Vec<&Sha> = commits[position].parents.iter().skip(1).collect();
            while let Some(sha) = unvisited.pop() {
                if let Some(merged) = self.find_owned(sha, wrapper) {
                    self.owners[merged] = position;
                    self.chain_tips[merged] = chain[0];
                    merged_commits.push(merged);
                    unvisited.extend(&commits[merged].parents);
                } else {
                    let is_on_chain = self
                        .positions
                        .get(sha)
                        .is_some_and(|&other| self.chain_tips[other] == chain[0]);
                    may_overlap |= !is_on_chain && base != Some(sha);
                }
            }
            merged_commits.sort_unstable();
            nodes.push(Node {
                position,
                merged_commits,
                may_overlap,
                is_in_fork,
            });
        }
        nodes
    }

    /// True if the merged side contains another pull request that brought in work.
    fn contains_pull_requests(&self, node: &Node) -> bool {
        let merge = &self.commits[node.position];
        let merge_mention = merge.message.pull_request.as_ref();
        node.merged_commits.iter().any(|&position| {
            let commit = &self.commits[position];
            let Some(mention) = &commit.message.pull_request else {
                return false;
            };
            if merge_mention.is_some_and(|outer| outer.number == mention.number) {
                return false;
            }
            if let Some(merged) = commit.parents.get(1) {
                // A branch that starts from a release contains that merge, but none of its work.
                return self.find_owned(merged, node.position).is_some();
            }
            mention.notation != Notation::Suffix || !is_issue_reference(commit, merge)
        })
    }
}

/// True if the `(#12)` that ends a commit's subject cannot come from a squash merge.
fn is_issue_reference(commit: &LoggedCommit, merge: &LoggedCommit) -> bool {
    let notation = merge
        .message
        .pull_request
        .as_ref()
        .map(|mention| &mention.notation);
    // GitHub commits each squash itself, and GitLab numbers merge requests with `!`.
    let is_handwritten =
        merge.committer_email == GITHUB_COMMITTER && commit.committer_email == commit.author.email;
    is_handwritten || matches!(notation, Some(Notation::GitLab { .. }))
}

impl MergeSplitter {
    pub fn new(repository: &Repository, branch: &str) -> Self {
        Self {
            repository: repository.clone(),
            reader: repository.reader(),
            branch: branch.to_owned(),
            owner: repository.origin().owner().map(str::to_owned),
            is_shallow: repository.is_shallow(),
        }
    }

    /// Returns what one main-line commit landed. `commits` is that commit, followed by the commits
    /// that it merged.
    pub fn split(&mut self, commits: &[LoggedCommit]) -> Result<Vec<Landed>> {
        let mut graph = Graph::new(commits);
        let mut landed = Vec::new();
        let mut pending = vec![Node {
            position: 0,
            merged_commits: (1..commits.len()).collect(),
            may_overlap: false,
            is_in_fork: false,
        }];
        while let Some(node) = pending.pop() {
            let kind = self.classify(&graph, &node)?;
            let fork_owner = self.fork_owner(&commits[node.position]);
            landed.push(to_landed(&graph, &node, kind, fork_owner));
            if matches!(kind, LandedKind::Wrapper(_)) {
                let is_in_fork = node.is_in_fork || fork_owner.is_some();
                for tip in &commits[node.position].parents[1..] {
                    pending.extend(graph.split_chain(node.position, tip, is_in_fork));
                }
            }
        }
        Ok(landed)
    }

    fn classify(&mut self, graph: &Graph<'_>, node: &Node) -> Result<LandedKind> {
        let commit = &graph.commits[node.position];
        let wrapper = self.wrapper_by_message(graph, node);
        if wrapper.is_none() && self.is_truncated(graph, node)? {
            return Ok(LandedKind::Truncated);
        }
        if !graph.is_merge(node.position) {
            return Ok(LandedKind::Change);
        }
        let owned_commit_count = node
            .merged_commits
            .iter()
            .filter(|&&position| !graph.is_merge(position))
            .count();
        if node.merged_commits.is_empty() {
            return Ok(LandedKind::Wrapper(Wrapper::AlreadyLanded));
        }
        let wrapper = match wrapper {
            Some(wrapper) => wrapper,
            None if owned_commit_count == 0 => Wrapper::AlreadyLanded,
            None if commit.parents.len() > 2 => Wrapper::Octopus,
            None if graph.contains_pull_requests(node) => Wrapper::PullRequests,
            None if node.may_overlap && self.count_merged(commit)? > owned_commit_count => {
                Wrapper::AlreadyLanded
            }
            None => return Ok(LandedKind::Change),
        };
        // A merge that changes nothing, such as `git merge -s ours`, ships none of its commits.
        if owned_commit_count > 0 && self.reader.has_same_tree(&commit.sha, &commit.parents[0])? {
            return Ok(LandedKind::Change);
        }
        Ok(LandedKind::Wrapper(wrapper))
    }

    /// Returns the kind of wrapper that the merge's message alone shows it to be, if any.
    fn wrapper_by_message(&self, graph: &Graph<'_>, node: &Node) -> Option<Wrapper> {
        let message = &graph.commits[node.position].message;
        if !graph.is_merge(node.position) {
            return None;
        }
        let Some(source) = &message.source else {
            let is_release = node.position == 0 && RELEASE_TITLE.is_match(&message.title);
            return is_release.then_some(Wrapper::LongLivedBranch);
        };
        match source {
            MergeSource::Remote => Some(Wrapper::Pull),
            MergeSource::Tag => Some(Wrapper::LongLivedBranch),
            MergeSource::Branch { owner, name } => {
                // A fork's `main` or `dev` is an ordinary topic branch.
                let is_ours = match (owner, &self.owner) {
                    (None, _) => true,
                    (Some(theirs), Some(ours)) => theirs.eq_ignore_ascii_case(ours),
                    // Without a remote, only a merge into the main line from a different branch is
                    // assumed to come from this repository.
                    (Some(_), None) => node.position == 0 && !self.could_be_main_line(name),
                };
                // Merged into a development branch, a release branch only prepares the release.
                let is_preparation =
                    node.position != 0 && message.pull_request.is_some() && name.starts_with("rel");
                (is_ours && !is_preparation && LONG_LIVED_BRANCH.is_match(name))
                    .then_some(Wrapper::LongLivedBranch)
            }
        }
    }

    fn could_be_main_line(&self, name: &str) -> bool {
        name == self.branch
            || (MAIN_BRANCHES.contains(&name) && MAIN_BRANCHES.contains(&&*self.branch))
    }

    /// Returns the account whose fork the merged branch came from. Returns `None` for a branch of
    /// this repository, or if there is no remote to compare with.
    fn fork_owner<'a>(&self, merge: &'a LoggedCommit) -> Option<&'a str> {
        let Some(MergeSource::Branch { owner, .. }) = &merge.message.source else {
            return None;
        };
        let ours = self.owner.as_ref()?;
        (owner.as_deref()).filter(|theirs| !theirs.eq_ignore_ascii_case(ours))
    }

    fn is_truncated(&mut self, graph: &Graph<'_>, node: &Node) -> Result<bool> {
        if !self.is_shallow {
            return Ok(false);
        }
        let commit = &graph.commits[node.position];
        if commit.parents.is_empty() {
            return self.reader.has_missing_parent(&commit_span(commit));
        }
        // Past a shallow clone's boundary, older commits of the main line look like merged ones.
        Ok(node
            .merged_commits
            .iter()
            .any(|&position| graph.commits[position].parents.is_empty()))
    }

    /// Counts the commits whose changes are in a merge's diff, whoever owns them.
    fn count_merged(&self, merge: &LoggedCommit) -> Result<usize> {
        let range = format!("{}..{}", merge.parents[0], merge.sha);
        let count = self
            .repository
            .text(&["rev-list", "--count", "--no-merges", &range, "--"])?;
        Ok(count.parse()?)
    }
}

fn commit_span(commit: &LoggedCommit) -> Span {
    Span::commit(commit.sha.clone(), commit.parents.first().cloned())
}

fn to_landed(graph: &Graph<'_>, node: &Node, kind: LandedKind, fork_owner: Option<&str>) -> Landed {
    let commit = &graph.commits[node.position];
    let branch_commits: Vec<&LoggedCommit> = (node.merged_commits.iter().rev())
        .filter(|&&position| kind == LandedKind::Change && !graph.is_merge(position))
        .map(|&position| &graph.commits[position])
        .collect();
    let all_commits = || branch_commits.iter().copied().chain([commit]);
    let mut pull_request = commit.message.pull_request.clone();
    if let Some(mention) = pull_request.as_mut().filter(|_| node.is_in_fork) {
        mention.notation = Notation::Fork;
    }
    Landed {
        span: commit_span(commit),
        kind,
        inside: (node.position != 0).then(|| graph.commits[0].sha.clone()),
        pull_request,
        branch: match &commit.message.source {
            Some(MergeSource::Branch { name, .. }) => Some(name.clone()),
            _ => None,
        },
        title: commit.message.title.clone(),
        description: commit.message.description.clone(),
        author: commit.author.clone(),
        commits: (branch_commits.iter())
            .map(|commit| BranchCommit {
                span: commit_span(commit),
                message: format!("{}\n{}", commit.message.title, commit.message.description),
                author: commit.author.clone(),
            })
            .collect(),
        co_authors: all_commits()
            .flat_map(|commit| co_authors(&commit.message.description))
            .collect(),
        fork_owner: fork_owner.map(str::to_owned),
        started_at: all_commits().fold(commit.committed_at, |earliest, commit| {
            earliest.min(commit.authored_at)
        }),
        landed_at: commit.committed_at,
    }
}
