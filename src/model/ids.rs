//! Identifiers: the database's own, and GitHub's.
//!
//! Names can be changed and reused, so GitHub's objects are matched by id.

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, sqlx::Type)]
        #[serde(transparent)]
        #[sqlx(transparent)]
        pub struct $name(pub i64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<$name> for i64 {
            fn from(id: $name) -> Self {
                id.0
            }
        }
    )*};
}

id!(OrgId, RepoId, ContributorId, ChangeId, JobId, TokenId);
id!(TeamId, FlagId);

id! {
    /// The id of a user or an organization.
    AccountId,
    InstallationId,
    GitHubRepoId,
    GitHubTeamId,
    PullNumber,
    CheckRunId,
    CommentId,
    DeliveryId,
}

/// The id of a git object.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, sqlx::Type)]
#[serde(transparent)]
#[sqlx(transparent)]
pub struct Sha(pub String);

impl Sha {
    pub fn short(&self) -> &str {
        crate::text::truncate(&self.0, 7)
    }

    /// True for the all-zero id, which a push event uses when a branch is created or deleted.
    pub fn is_zero(&self) -> bool {
        self.0.bytes().all(|byte| byte == b'0')
    }
}

impl std::fmt::Display for Sha {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}
