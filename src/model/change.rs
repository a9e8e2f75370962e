//! A change is a pull request or a direct commit: the unit of work that gets a score.

use super::{Identity, OrgId, PullNumber, RepoId, Sha, text_enum};
use crate::clock::Time;

text_enum! {
    ChangeState { Open, Closed, Merged }
}

text_enum! {
    OutcomeKind { Scored, Skipped, Paused, Waiting, Failed, Withdrawn }
}

text_enum! {
    /// What caused a score to be computed.
    ScoreTrigger { Preview, Merge, Commit, Import, Backfill, Rescore, Regrade }
}

text_enum! {
    /// How a change relates to an earlier one whose work it undoes or repeats.
    RepeatKind { Revert, Reland }
}

/// What a message says that its change reverts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RevertTarget {
    /// At least the first seven digits of a commit id, in lower case.
    Commit(String),
    PullRequest(PullNumber),
}

/// Identifies a change within its repository. An imported pull request is identified by its commit.
#[derive(Debug, Clone)]
pub enum Reference {
    PullRequest(PullNumber),
    Commit(Sha),
}

/// A change as GitHub or git describes it, ready to be stored.
#[derive(Debug, Clone)]
pub struct NewChange {
    pub org: OrgId,
    pub repo: RepoId,
    pub reference: Reference,
    /// The pull request number, which an imported change has if its message names one.
    pub number: Option<PullNumber>,
    pub title: String,
    pub description: String,
    pub url: Option<String>,
    pub author: Identity,
    pub base_branch: String,
    /// True if a merge into the base branch counts in totals.
    pub base_counts: bool,
    pub head: Sha,
    /// The commit that a pull request's merge created. It is set only if the pull request owns its
    /// commits, which are then not scored as direct commits.
    pub merge: Option<Sha>,
    pub state: ChangeState,
    pub created_at: Time,
    pub closed_at: Option<Time>,
    pub merged_at: Option<Time>,
    /// Orders imported changes that landed in the same second: higher is later. 0 for the App.
    pub history_position: u64,
    pub reverts: Option<RevertTarget>,
}
