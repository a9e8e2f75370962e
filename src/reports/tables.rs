//! Tables with one row for each team, repository or person.

use std::cmp::{Ordering, Reverse};

use super::breakdown::{Breakdown, GroupTotals};
use super::dashboard::Summary;
use super::{Delta, Group, GroupBy, GroupKey, ScoreSums, Totals, View};
use crate::store::{Result, Scope};
use crate::text::fold_case;

#[derive(Debug, Clone)]
pub struct GroupRow {
    pub group: Group,
    pub totals: Totals,
    /// Empty if the group has no changes in the selected range.
    pub by_period: Vec<ScoreSums>,
    /// `None` if there is no comparison, or too little of this group can be compared.
    pub delta: Option<Delta>,
}

/// A figure that can be shown, charted and sorted by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Metric {
    Points,
    Merges,
    People,
    PointsPerPerson,
    Average,
    Lines,
    NetLines,
    Rework,
    MedianHours,
    P75Hours,
    DeclaredAi,
    Artifacts,
    LastMerge,
}

impl Metric {
    /// Returns `None` if the figure is unknown.
    pub fn value(self, totals: &Totals) -> Option<f64> {
        match self {
            Self::Points => Some(totals.points as f64),
            Self::Merges => Some(totals.changes as f64),
            Self::People => Some(totals.active_contributors as f64),
            Self::PointsPerPerson => totals.points_per_contributor(),
            Self::Average => totals.mean_score(),
            Self::Lines => Some(totals.lines as f64),
            Self::NetLines => totals.net_lines,
            Self::Rework => totals.rework_share,
            Self::MedianHours => totals.median_hours_to_merge,
            Self::P75Hours => totals.p75_hours_to_merge,
            Self::DeclaredAi => totals.declared_ai_share(),
            Self::Artifacts => totals.artifact_share(),
            Self::LastMerge => totals.last_merged_at.map(|time| time.0 as f64),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SortKey {
    Name,
    /// The change in points, in percent.
    Change,
    Metric(Metric),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

impl Direction {
    fn apply(self, ordering: Ordering) -> Ordering {
        match self {
            Self::Ascending => ordering,
            Self::Descending => ordering.reverse(),
        }
    }
}

pub struct Table {
    pub summary: Summary,
    /// Teams are in tree order. Other rows have the most points first.
    pub rows: Vec<GroupRow>,
}

impl Table {
    /// Lists every selected team or repository, but only the people with a selected change. A team
    /// that the scope hides has no row.
    pub async fn load(scope: &Scope, view: &View, group_by: GroupBy) -> Result<Self> {
        let mut breakdown = Breakdown::load(scope, view, &view.filter, &[group_by]).await?;
        let mut keys: Vec<GroupKey> = match group_by {
            GroupBy::Team => view.shown_teams().map(GroupKey::Team).collect(),
            GroupBy::Repository => (view.coverage.repositories().iter())
                .filter(|repo| repo.id == repo.group_id)
                .map(|repo| GroupKey::Repository(repo.id))
                .collect(),
            _ => breakdown.active_keys(group_by),
        };
        if group_by == GroupBy::Team && !scope.shows_everyone() {
            keys.retain(|key| breakdown.groups.contains_key(key));
        }
        if breakdown.groups.contains_key(&GroupKey::NoTeam) {
            keys.push(GroupKey::NoTeam);
        }
        let mut rows = breakdown.take_rows(scope, view, &keys).await?;
        if group_by != GroupBy::Team {
            sort(
                &mut rows,
                SortKey::Metric(Metric::Points),
                Direction::Descending,
            );
        }
        let summary = breakdown.summary;
        Ok(Self { summary, rows })
    }

    /// Keeps the rows whose name or username contains the text.
    pub fn search(&mut self, text: &str) {
        let text = fold_case(text);
        self.rows.retain(|row| {
            [row.group.display_name(), &row.group.name]
                .iter()
                .any(|name| fold_case(name).contains(&text))
        });
    }
}

/// Rows without a value come last in either direction, and equal rows are sorted by name.
pub fn sort(rows: &mut [GroupRow], key: SortKey, direction: Direction) {
    let name = |row: &GroupRow| fold_case(row.group.display_name());
    let value = |row: &GroupRow| match key {
        SortKey::Name => None,
        SortKey::Change => row
            .delta
            .map(|delta| delta.percent().unwrap_or(f64::INFINITY)),
        SortKey::Metric(metric) => metric.value(&row.totals),
    };
    if key == SortKey::Name && direction == Direction::Descending {
        return rows.sort_by_cached_key(|row| Reverse(name(row)));
    }
    // Rows are large, so their order is worked out on small keys first.
    let mut order: Vec<_> = (rows.iter())
        .map(|row| (value(row), name(row), row.group.key))
        .collect();
    order.sort_unstable_by(|a, b| {
        let by_value = match (a.0, b.0) {
            (Some(a), Some(b)) => direction.apply(a.total_cmp(&b)),
            (a, b) => b.is_some().cmp(&a.is_some()),
        };
        by_value.then_with(|| (&a.1, a.2).cmp(&(&b.1, b.2)))
    });
    let positions: super::FastMap<GroupKey, usize> = (order.iter().enumerate())
        .map(|(position, (.., key))| (*key, position))
        .collect();
    rows.sort_by_cached_key(|row| positions[&row.group.key]);
}

impl Breakdown {
    /// The groups that have a selected change, most points first.
    pub(super) fn active_keys(&self, group_by: GroupBy) -> Vec<GroupKey> {
        let mut active: Vec<(Reverse<i64>, GroupKey)> = (self.groups.iter())
            .filter(|(key, group)| key.group_by() == group_by && group.totals.changes > 0)
            .map(|(key, group)| (Reverse(group.totals.points), *key))
            .collect();
        active.sort_unstable();
        active.into_iter().map(|(_, key)| key).collect()
    }

    /// Removes these groups, and returns them with their names, in the same order.
    pub(super) async fn take_rows(
        &mut self,
        scope: &Scope,
        view: &View,
        keys: &[GroupKey],
    ) -> Result<Vec<GroupRow>> {
        let mut groups = view.name_groups(scope, keys.iter().copied()).await?;
        let row = |key: &GroupKey| {
            let GroupTotals {
                totals,
                by_period,
                delta,
            } = self.groups.remove(key).unwrap_or_default();
            Some(GroupRow {
                group: groups.remove(key)?,
                totals,
                by_period,
                delta,
            })
        };
        Ok(keys.iter().filter_map(row).collect())
    }
}
