//! The queries behind `reports`.
//!
//! Every query here starts from [`Scope::where_visible`], so none can cross organizations or show a
//! repository that the caller may not see. They run on connections of their own, so slow reports
//! wait only for each other.

mod coverage;
mod credit;
mod detail;
mod facts;
mod feed;
mod filter;
mod flags_and_adjustments;
mod list;
mod people;
mod privacy;
mod teams;
mod work;

use super::sql::{Sql, sql};
use super::{Result, Store};
use crate::clock::Time;
use crate::model::{ChangeId, GitHubRepoId, OrgId, Repo, RepoId};
pub use coverage::{BackfillCoverage, OrgHistory, RepoHistory};
pub use credit::NamedPerson;
pub use detail::{ScoreSize, StoredScore};
pub use facts::{Fact, NET_LINE_UNITS};
pub use filter::{Bots, Filter, TeamFilter, Tenure};
pub use flags_and_adjustments::{Adjustment, AdjustmentEntry, Flag};
pub use list::{ChangeSummary, Cursor, Order, Uncounted};
pub use people::{Contributor, Person};
pub use privacy::{Hidden, Individuals};
pub use work::StoredWork;

/// The part of one organization's data that a caller may read. `app::access` decides which part.
#[derive(Clone)]
pub struct Scope {
    store: Store,
    org: OrgId,
    /// The repositories that the caller may see. `None` means every repository.
    visible: Option<Vec<RepoId>>,
    individuals: Individuals,
}

impl Store {
    /// Returns a scope that covers every repository, and hides all individuals until
    /// [`Scope::with_individuals`] allows it.
    pub fn scope(&self, org: OrgId) -> Scope {
        Scope {
            store: Self {
                db: self.db.for_reports(),
                ..self.clone()
            },
            org,
            visible: None,
            individuals: Individuals::Nobody,
        }
    }
}

impl Scope {
    /// Restricts the scope to these repositories.
    pub async fn restrict_to_repositories(self, visible: &[GitHubRepoId]) -> Result<Self> {
        let select = sql!(
            "SELECT id FROM repositories WHERE org_id = ? AND github_id",
            self.org
        )
        .in_ids(visible);
        let visible = Some(select.column(&self.store).await?);
        Ok(Self { visible, ..self })
    }

    pub fn now(&self) -> Time {
        self.store.now()
    }

    pub fn includes_every_repository(&self) -> bool {
        self.visible.is_none()
    }

    pub fn includes(&self, repo: RepoId) -> bool {
        let visible = self.visible.as_ref();
        visible.is_none_or(|visible| visible.contains(&repo))
    }

    /// Returns the visible repositories, sorted by name.
    pub async fn repositories(&self) -> Result<Vec<Repo>> {
        let mut repos = self.store.repos(self.org).await?;
        repos.retain(|repo| self.includes(repo.id));
        Ok(repos)
    }

    /// Returns the visible repositories that have these ids, sorted by name.
    pub async fn repositories_with_ids(&self, ids: &[RepoId]) -> Result<Vec<Repo>> {
        let select = sql!(
            "SELECT * FROM repositories WHERE org_id = ? AND id",
            self.org
        );
        let select = select.in_ids(ids).text("ORDER BY name_key");
        let mut repos: Vec<Repo> = select.all(&self.store).await?;
        repos.retain(|repo| self.includes(repo.id));
        Ok(repos)
    }

    /// Like [`Self::where_visible`], but only for the changes with these ids.
    fn where_visible_with_ids(&self, ids: &[ChangeId]) -> Sql {
        // `+ 0` keeps SQLite from scanning the organization's index instead of looking up the ids.
        let clause = sql!("WHERE c.org_id + 0 = ? AND c.id", self.org).in_ids(ids);
        match &self.visible {
            Some(visible) => clause.text("AND c.repo_id + 0").in_ids(visible),
            None => clause,
        }
    }

    /// The `WHERE` clause that limits the table `changes c` to this scope.
    fn where_visible(&self) -> Sql {
        let clause = sql!("WHERE c.org_id = ?", self.org);
        match &self.visible {
            Some(visible) => clause.text("AND c.repo_id").in_ids(visible),
            None => clause,
        }
    }
}
