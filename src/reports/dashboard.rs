//! The figures of the organization, one team or one repository: how much, who, where and what.

use std::cmp::Reverse;

use strum::IntoEnumIterator;

use super::breakdown::Breakdown;
pub use super::breakdown::Summary;
use super::tables::GroupRow;
use super::{Delta, Group, GroupBy, GroupKey, View, changes};
use crate::model::{AiInvolvement, WorkKind};
use crate::scoring::effort::Tier;
use crate::store::{ChangeSummary, Result, Scope};

const TOP_ROWS: usize = 8;
const MAX_MOVERS: usize = 6;

/// What a dashboard is about. The view must already be narrowed to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Organization,
    /// A team, or the work of people in no team.
    Team(GroupKey),
    Repository,
}

pub struct Dashboard {
    pub summary: Summary,
    /// On a team's dashboard, these are its sub-teams.
    pub teams: TopRows,
    pub repositories: TopRows,
    /// Empty for the organization.
    pub people: TopRows,
    /// The teams and repositories whose points changed most, in either direction.
    pub movers: Vec<Mover>,
    pub kinds: Vec<GroupRow>,
    pub ai: Vec<GroupRow>,
    /// Smallest first.
    pub tiers: Vec<GroupRow>,
    /// The changes with the highest scores, highest first.
    pub largest: Vec<ChangeSummary>,
    pub recent: Vec<ChangeSummary>,
}

/// The groups with the most points.
pub struct TopRows {
    pub rows: Vec<GroupRow>,
    /// The number of groups that have a selected change.
    pub count: usize,
}

/// A team or repository whose points differ from those of the compared period.
pub struct Mover {
    pub group: Group,
    pub delta: Delta,
}

impl Dashboard {
    pub async fn load(scope: &Scope, view: &View, subject: Subject) -> Result<Self> {
        let mut groupings = vec![GroupBy::Kind, GroupBy::Ai, GroupBy::Tier];
        if !view.teams.is_empty() {
            groupings.push(GroupBy::Team);
        }
        if subject != Subject::Repository {
            groupings.push(GroupBy::Repository);
        }
        if subject != Subject::Organization && scope.shows_everyone() {
            groupings.push(GroupBy::Contributor);
        }
        let mut breakdown = Breakdown::load(scope, view, &view.filter, &groupings).await?;
        if let Subject::Team(team_key) = subject {
            breakdown.groups.remove(&team_key);
        }
        let kinds: Vec<_> = WorkKind::iter().map(GroupKey::Kind).collect();
        let ai: Vec<_> = AiInvolvement::iter().map(GroupKey::Ai).collect();
        let tiers: Vec<_> = Tier::graded().map(GroupKey::Tier).collect();
        Ok(Self {
            movers: breakdown.movers(scope, view).await?,
            teams: breakdown.take_top(scope, view, GroupBy::Team).await?,
            repositories: breakdown.take_top(scope, view, GroupBy::Repository).await?,
            people: breakdown
                .take_top(scope, view, GroupBy::Contributor)
                .await?,
            kinds: breakdown.take_rows(scope, view, &kinds).await?,
            ai: breakdown.take_rows(scope, view, &ai).await?,
            tiers: breakdown.take_rows(scope, view, &tiers).await?,
            largest: scope.changes_with_ids(&breakdown.largest).await?,
            recent: changes::recent(scope, &view.filter).await?,
            summary: breakdown.summary,
        })
    }
}

impl Breakdown {
    /// Removes the groups with the most points, and returns them as rows.
    pub(super) async fn take_top(
        &mut self,
        scope: &Scope,
        view: &View,
        group_by: GroupBy,
    ) -> Result<TopRows> {
        let keys = self.active_keys(group_by);
        let top = &keys[..keys.len().min(TOP_ROWS)];
        Ok(TopRows {
            rows: self.take_rows(scope, view, top).await?,
            count: keys.len(),
        })
    }

    async fn movers(&self, scope: &Scope, view: &View) -> Result<Vec<Mover>> {
        // A parent team would repeat the movement of its sub-teams.
        let is_candidate = |key: GroupKey| match key {
            GroupKey::Team(team) => view.teams.children(team).next().is_none(),
            GroupKey::Repository(_) => view.coverage.repositories().len() > 1,
            _ => false,
        };
        let mut moved: Vec<(GroupKey, Delta)> = (self.groups.iter())
            .filter_map(|(key, group)| Some((*key, group.delta?)))
            .filter(|(key, delta)| delta.points() != 0 && is_candidate(*key))
            .collect();
        moved.sort_unstable_by_key(|(key, delta)| (Reverse(delta.points().abs()), *key));
        moved.truncate(MAX_MOVERS);
        moved.sort_by_key(|(_, delta)| Reverse(delta.points()));
        let keys: Vec<GroupKey> = moved.iter().map(|(key, _)| *key).collect();
        let mut groups = view.name_groups(scope, keys).await?;
        let mover = |(key, delta)| {
            let group = groups.remove(&key)?;
            Some(Mover { group, delta })
        };
        Ok(moved.into_iter().filter_map(mover).collect())
    }
}
