//! A pull request, without its diff.

use super::{Account, Repository};
use super::{GitHubRepoId, PullNumber, Sha};
use crate::clock::Time;

#[derive(Debug, Clone)]
pub struct PullRequest {
    pub number: PullNumber,
    pub title: String,
    pub description: String,
    /// `None` if the author's account was deleted.
    pub author: Option<Account>,
    pub state: PullRequestState,
    pub is_draft: bool,
    pub url: Option<String>,
    pub created_at: Option<Time>,
    pub updated_at: Option<Time>,
    pub closed_at: Option<Time>,
    pub merged_at: Option<Time>,
    /// The commit that the merge put on the target branch. `None` until it is merged.
    pub merge_commit: Option<Sha>,
    /// `None` if it came from GitHub's list endpoint, which omits it.
    pub changed_files: Option<usize>,
    pub labels: Vec<String>,
    pub assignees: Vec<Account>,
    pub head: Branch,
    pub base: Branch,
    /// The base branch of the whole stack, if the pull request is part of one.
    pub stack_base: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PullRequestState {
    Open,
    /// Closed without being merged.
    Closed,
    Merged,
}

#[derive(Debug, Clone)]
pub struct Branch {
    pub name: String,
    pub sha: Sha,
    /// `None` if the branch was in a fork that has been deleted.
    pub repo: Option<Repository>,
}

impl PullRequest {
    pub fn is_merged(&self) -> bool {
        self.state == PullRequestState::Merged
    }

    /// The branch that receives the merge. In a stack, `base` is the previous pull request's branch.
    pub fn target(&self) -> &str {
        self.stack_base.as_deref().unwrap_or(&self.base.name)
    }

    /// The head branch's name. Returns `None` if the branch is in a fork of this repository.
    pub fn same_repo_head_branch(&self, repository: GitHubRepoId) -> Option<&str> {
        let head_repo = self.head.repo.as_ref()?;
        (head_repo.id == repository).then_some(&self.head.name)
    }

    /// True if both have the same head commit and base branch, which gives the same diff unless
    /// the base branch was force-pushed in between.
    pub fn has_same_diff(&self, other: &Self) -> bool {
        self.head.sha == other.head.sha && self.base.name == other.base.name
    }
}
