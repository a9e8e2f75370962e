//! The kinds of job. A payload is stored as JSON, so variants and fields may be added but never
//! renamed.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::clock::Time;
use crate::model::{
    AccountId, DeliveryId, GitHubRepoId, InstallationId, Org, PullNumber, Push, Repo, RepoId,
    RepoName, Sha,
};
use crate::store::{JobFlags, Lane, NewJob, StoredChange, Tenant};

/// A repository, and the installation through which to reach it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RepoRef {
    pub installation: InstallationId,
    pub id: GitHubRepoId,
    pub name: RepoName,
}

impl RepoRef {
    /// Returns `None` for an imported repository.
    pub fn new(org: &Org, repo: &Repo) -> Option<Self> {
        Some(Self {
            installation: org.installation_id?,
            id: repo.github_id?,
            name: RepoName(repo.name.clone()),
        })
    }
}

/// Which lookup of a direct commit's pull requests comes next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CommitCheck {
    First,
    /// If this lookup also finds no pull request, the commit is scored.
    Second,
    /// The commit already has an outcome. This lookup withdraws it if it finds a pull request.
    Last,
}

/// Failed webhook deliveries whose redelivery has not been requested yet.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Redeliveries {
    /// Sorted newest first and popped from the end, so the oldest is redelivered first.
    pub remaining: Vec<DeliveryId>,
    /// Once `remaining` is empty, the delivery log counts as checked up to this time.
    pub covers_until: Time,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum JobPayload {
    PullRequest {
        repo: RepoRef,
        number: PullNumber,
    },
    /// Finds the pull requests whose check run is on this commit.
    Rerun {
        repo: RepoRef,
        head: Sha,
    },
    MergeGroup {
        repo: RepoRef,
        head: Sha,
    },
    Push {
        repo: RepoRef,
        push: Push,
    },
    Commit {
        repo: RepoRef,
        sha: Sha,
        #[serde(rename = "look")]
        check: CommitCheck,
    },
    /// Withdraws the pull requests that merged within this one.
    Overlap {
        repo: RepoRef,
        number: PullNumber,
    },
    Backfill {
        repo: RepoRef,
    },
    /// Audits the agent configuration on the default branch.
    Audit {
        repo: RepoRef,
    },
    /// Scores an imported commit again, from its folder.
    Imported {
        repo: RepoId,
        sha: Sha,
    },
    /// Lists an installation's repositories.
    Installation {
        installation: InstallationId,
    },
    /// Lists an installation's repositories, and searches each for pull requests whose webhooks
    /// were missed.
    Sweep {
        installation: InstallationId,
    },
    /// Fetches an author's display name.
    Profile {
        installation: InstallationId,
        account: AccountId,
        login: String,
    },
    /// Syncs an organization's teams from GitHub.
    TeamSync {
        installation: InstallationId,
    },
    /// The periodic job that syncs installations and finds failed webhook deliveries.
    Recovery,
    /// Asks GitHub to send failed webhook deliveries again.
    Redeliver(Redeliveries),
    Housekeeping,
}

impl JobPayload {
    /// Returns the job that scores a stored change again. `repo` is `None` if it was imported.
    pub fn for_stored_change(repo: Option<RepoRef>, change: StoredChange) -> Self {
        match (repo, change.number) {
            (Some(repo), Some(number)) => Self::PullRequest { repo, number },
            (Some(repo), None) => Self::Commit {
                repo,
                sha: change.head_sha,
                check: CommitCheck::Second,
            },
            (None, _) => Self::Imported {
                repo: change.repo_id,
                sha: change.head_sha,
            },
        }
    }

    /// Returns the parts of the job's key: its kind, its repository and its subject.
    fn key_parts(&self) -> (&'static str, Option<&RepoRef>, String) {
        match self {
            Self::PullRequest { repo, number } => ("pull_request", Some(repo), number.to_string()),
            Self::Overlap { repo, number } => ("overlap", Some(repo), number.to_string()),
            Self::Rerun { repo, head } => ("rerun", Some(repo), head.to_string()),
            Self::MergeGroup { repo, head } => ("merge_group", Some(repo), head.to_string()),
            Self::Push { repo, push } => (
                "push",
                Some(repo),
                format!("{}..{}", push.before, push.after),
            ),
            Self::Commit { repo, sha, .. } => ("commit", Some(repo), sha.to_string()),
            Self::Audit { repo } => ("audit", Some(repo), String::new()),
            Self::Backfill { repo } => ("backfill", Some(repo), String::new()),
            Self::Imported { repo, sha } => ("imported", None, format!("{repo}:{sha}")),
            Self::Installation { installation } => ("installation", None, installation.to_string()),
            Self::Sweep { installation } => ("sweep", None, installation.to_string()),
            Self::Profile {
                installation,
                account,
                ..
            } => ("profile", None, format!("{installation}:{account}")),
            Self::TeamSync { installation } => ("team_sync", None, installation.to_string()),
            Self::Recovery => ("recovery", None, String::new()),
            Self::Redeliver(_) => ("redeliver", None, String::new()),
            Self::Housekeeping => ("housekeeping", None, String::new()),
        }
    }

    pub fn kind(&self) -> &'static str {
        self.key_parts().0
    }

    /// Returns a short description for the Jobs page.
    pub fn describe(&self) -> String {
        match self {
            Self::PullRequest { repo, number } => format!("{}#{number}", repo.name.0),
            Self::Commit { repo, sha, .. } => format!("{}@{}", repo.name.0, sha.short()),
            Self::Imported { sha, .. } => format!("imported commit {}", sha.short()),
            _ => {
                let (kind, repo, _) = self.key_parts();
                kind.replace('_', " ")
                    + &repo
                        .map(|repo| format!(" of {}", repo.name.0))
                        .unwrap_or_default()
            }
        }
    }

    pub fn installation(&self) -> Option<InstallationId> {
        match self {
            Self::Installation { installation }
            | Self::Sweep { installation }
            | Self::TeamSync { installation }
            | Self::Profile { installation, .. } => Some(*installation),
            _ => self.key_parts().1.map(|repo| repo.installation),
        }
    }

    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("a payload is plain data")
    }

    pub fn job(&self, lane: Lane, flags: JobFlags) -> NewJob {
        let (kind, repo, subject) = self.key_parts();
        NewJob {
            key: format!("{kind}:{}:{subject}", repo.map_or(0, |repo| repo.id.0)),
            task: self.json(),
            tenant: self.installation().map_or(Tenant::SERVER, Tenant::from),
            repository: repo.map(|repo| repo.id),
            lane,
            flags,
            delay: Duration::ZERO,
            delivery: None,
        }
    }

    /// Returns a job for an event, in the live lane.
    pub fn live(&self) -> NewJob {
        self.job(Lane::Live, JobFlags::EVENT)
    }

    /// Returns a job for an event, in the background lane.
    pub fn background(&self) -> NewJob {
        self.job(Lane::Background, JobFlags::EVENT)
    }
}
