//! A stored repository, from GitHub or imported from a folder.

use super::{GitHubRepoId, OrgId, RepoId, Sha};
use crate::clock::Time;

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Repo {
    pub id: RepoId,
    pub org_id: OrgId,
    pub github_id: Option<GitHubRepoId>,
    pub name: String,
    pub default_branch: Option<String>,
    /// JSON, which [`Self::former_defaults`] parses.
    former_defaults: String,
    /// The local clone that the repository was imported from.
    pub folder: Option<String>,
    /// The branch's tip when it was last imported.
    pub imported_tip: Option<Sha>,
    /// The start of the period for which all changes are stored.
    pub covered_from: Option<Time>,
    /// The end of that period. Only an import sets it.
    pub covered_to: Option<Time>,
    /// False once the App has lost access to the repository.
    pub is_active: bool,
    /// The latest audit of its agent configuration, as JSON.
    pub audit: Option<String>,
    pub audited_at: Option<Time>,
}

impl Repo {
    /// Returns each former default branch, with the time when Tonnage saw it replaced.
    pub fn former_defaults(&self) -> Vec<(String, Time)> {
        let former: Vec<(String, i64)> =
            serde_json::from_str(&self.former_defaults).unwrap_or_default();
        former
            .into_iter()
            .map(|(name, until)| (name, Time(until)))
            .collect()
    }
}
