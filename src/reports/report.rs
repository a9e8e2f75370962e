//! The general report: totals by group and period. The API returns it unchanged.

use std::cmp::Reverse;

use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::coverage::{Completeness, CoverageSummary};
use super::groups::Grouper;
use super::totals::Tally;
use super::{FastMap, Group, GroupBy, GroupKey, Interval, Selection, Totals, View};
use crate::model::{MIN_ACTIVE_PEOPLE, RepoId};
use crate::store::{Result, Scope, StoreError};

pub const MAX_ROWS: usize = 100_000;

#[derive(Debug, Serialize, ToSchema)]
pub struct Report {
    #[schema(required)]
    pub group_by: Option<GroupBy>,
    #[schema(required)]
    pub interval: Option<Interval>,
    /// The time zone of the periods and dates.
    pub tz: String,
    pub coverage: CoverageSummary,
    /// By period, and then with the most points first. A group or period without changes has no row.
    pub rows: Vec<ReportRow>,
    /// One for each name in the selection that matches nothing, and one if rows may be hidden.
    pub warnings: Vec<String>,
}

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct ReportRow {
    /// The group's name, or a contributor's username. Null without `group_by`.
    #[schema(required)]
    pub key: Option<String>,
    /// `2026-05-01`, `2026-W18`, `2026-05` or `2026-Q2`. Null without `interval`.
    #[schema(required)]
    pub period: Option<String>,
    pub changes: i64,
    pub points: i64,
    /// Rounded half up.
    pub average_score: i64,
    pub active_contributors: i64,
    /// Null if it is unknown for every change, and for a contributor.
    #[schema(required)]
    pub net_lines: Option<f64>,
    /// From 0 to 1, over the settled changes. Null if there are none, and for a contributor.
    #[schema(required)]
    pub rework_share: Option<f64>,
    /// Null if it is unknown for every change.
    #[schema(required)]
    pub median_hours_to_merge: Option<f64>,
    #[schema(required)]
    pub p75_hours_to_merge: Option<f64>,
    pub effective_lines: i64,
    /// Changes that an agent wrote, or that declare its assistance.
    pub declared_ai_changes: i64,
    /// Changes that the built-in estimator graded, not a model.
    pub estimated_changes: i64,
    pub changes_with_net_lines: i64,
    /// Changes with known rework that merged more than 30 days before their repository's data ends.
    pub settled_changes: i64,
    pub changes_with_hours_to_merge: i64,
    /// A contributor's display name. For other groups it equals `key`.
    #[schema(required)]
    pub name: Option<String>,
    /// A team's parent, whose row includes this row's changes.
    #[schema(required)]
    pub parent: Option<String>,
    /// True if the period is unfinished, is cut off by the selection, or lacks some data.
    pub partial: bool,
}

impl ReportRow {
    /// A row without a period.
    pub fn new(group: Option<&Group>, totals: &Totals) -> Self {
        let round = |value: f64| (value * 10_000.0).round() / 10_000.0;
        Self {
            key: group.map(|group| group.name.clone()),
            period: None,
            changes: totals.changes,
            points: totals.points,
            average_score: totals.average(),
            active_contributors: totals.active_contributors,
            net_lines: totals.net_lines,
            rework_share: totals.rework_share.map(round),
            median_hours_to_merge: totals.median_hours_to_merge.map(round),
            p75_hours_to_merge: totals.p75_hours_to_merge.map(round),
            effective_lines: totals.lines,
            declared_ai_changes: totals.declared_ai,
            estimated_changes: totals.estimates,
            changes_with_net_lines: totals.changes_with_net_lines,
            settled_changes: totals.settled_changes,
            changes_with_hours_to_merge: totals.changes_with_hours_to_merge,
            name: group.map(|group| group.display_name().to_owned()),
            parent: group.and_then(|group| group.parent.clone()),
            partial: false,
        }
    }
}

/// The first day of a row's period, and its group.
type RowKey = (Option<Date>, Option<GroupKey>);

/// Divides the selection by `group_by` and by the selection's interval. Without either, there is
/// exactly one row. Returns [`StoreError::InvalidInput`] if there would be more than [`MAX_ROWS`].
pub async fn report(
    scope: &Scope,
    selection: &Selection,
    group_by: Option<GroupBy>,
) -> Result<Report> {
    if group_by == Some(GroupBy::Contributor) {
        scope.require_everyone()?;
    }
    let view = View::load(scope, selection).await?;
    let interval = selection.interval;
    let mut tallies = FastMap::<RowKey, Box<Tally>>::default();
    if group_by.is_none() && interval.is_none() {
        tallies.insert((None, None), Box::default());
    }
    let mut changes_by_repo = FastMap::<RepoId, i64>::default();
    let mut grouper = Grouper::load(scope, &view, &view.filter).await?;
    view.scan(scope, &view.filter, |fact, repo| {
        if tallies.len() > MAX_ROWS {
            return;
        }
        *changes_by_repo.entry(fact.repo).or_default() += 1;
        let start = interval.map(|interval| interval.start(grouper.date(fact.merged_at)));
        let mut add = |key| tallies.entry((start, key)).or_default().add(fact, repo);
        match group_by {
            Some(group_by) => grouper.for_each_key(group_by, fact, repo, |key| add(Some(key))),
            None => add(None),
        }
    })
    .await?;
    if tallies.len() > MAX_ROWS {
        return Err(StoreError::InvalidInput(
            "the report would have more than 100,000 rows; use a longer interval or a narrower selection"
                .to_owned(),
        ));
    }

    let keys: super::FastSet<GroupKey> = tallies.keys().filter_map(|(_, key)| *key).collect();
    let groups = view.name_groups(scope, keys).await?;
    let describes_teams = (group_by == Some(GroupBy::Team) || view.filter.teams.is_some())
        && view.filter.authors.is_none();
    let mut partial_periods = FastMap::<Date, bool>::default();
    let mut rows = Vec::with_capacity(tallies.len());
    for ((start, key), tally) in tallies {
        let totals = match key {
            Some(GroupKey::Contributor(_)) => tally.finish().without_net_lines_and_rework(),
            _ => tally.finish(),
        };
        if describes_teams
            && totals.changes > 0
            && !scope.shows_team_of_size(totals.active_contributors as usize)
        {
            continue;
        }
        let mut row = ReportRow::new(key.and_then(|key| groups.get(&key)), &totals);
        if let Some((interval, start)) = interval.zip(start) {
            let period = interval.range_ending(start, 1, &view.zone);
            row.period = Some(interval.label(start));
            row.partial = match key {
                Some(GroupKey::Repository(id)) => {
                    let repo = view.coverage.get(id);
                    view.cuts_off(period) || !repo.is_some_and(|repo| repo.covers_all(period))
                }
                _ => *partial_periods.entry(start).or_insert_with(|| {
                    view.completeness(period, &changes_by_repo) != Completeness::Complete
                }),
            };
        }
        rows.push(row);
    }
    rows.sort_unstable_by(|a, b| {
        (&a.period, Reverse(a.points), &a.key).cmp(&(&b.period, Reverse(b.points), &b.key))
    });
    let mut warnings: Vec<String> = view.unmatched.iter().map(ToString::to_string).collect();
    if describes_teams && !scope.shows_everyone() {
        warnings.push(format!(
            "Rows with fewer than {MIN_ACTIVE_PEOPLE} active people are left out."
        ));
    }
    Ok(Report {
        group_by,
        interval,
        tz: view.zone.name().to_owned(),
        coverage: view.coverage.summary(&view.zone),
        rows,
        warnings,
    })
}
