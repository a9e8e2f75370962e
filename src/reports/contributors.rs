//! The list of contributors, and one person compared with their team.

use strum::IntoEnumIterator;

use super::breakdown::Breakdown;
use super::coverage::Coverage;
use super::dashboard::{Summary, TopRows};
use super::selection::tenures;
use super::tables::GroupRow;
use super::totals::{Tally, percentile};
use super::{FastMap, GroupBy, GroupKey, PageRequest, Paged, Selection, Totals, View, changes};
use crate::model::{ContributorId, Team, WorkKind};
use crate::store::{
    Bots, ChangeSummary, Contributor, Cursor, Filter, Result, Scope, StoreError, TeamFilter,
    Uncounted,
};

const MAX_UNCOUNTED: usize = 20;

/// Everyone with a selected change, ordered by id.
pub async fn list(
    scope: &Scope,
    selection: &Selection,
    page: PageRequest,
) -> Result<Paged<Contributor>> {
    let filter = selection.filter(scope).await?;
    let after = page.after.map(|Cursor(_, id)| ContributorId(id));
    let rows = scope.contributors(&filter, after, page.rows_to_fetch());
    Ok(page.page_of(rows.await?, |contributor| Cursor(0, contributor.id.0)))
}

#[derive(Debug, serde::Serialize)]
pub struct ContributorSummary {
    pub contributor: Contributor,
    pub totals: Totals,
    /// The repositories of the selected changes, sorted by name.
    pub repositories: Vec<String>,
}

/// Returns `None` if no visible contributor has this login.
pub async fn summary(
    scope: &Scope,
    selection: &Selection,
    login: &str,
) -> Result<Option<ContributorSummary>> {
    let Some(contributor) = scope.contributor(login).await? else {
        return Ok(None);
    };
    let filter = selection
        .filter(scope)
        .await?
        .with_authors([contributor.id]);
    let coverage = Coverage::load(scope, &selection.zone).await?;
    let mut tally = Tally::default();
    let scan = scope.scan(&filter, |fact| {
        if let Some(repo) = coverage.get(fact.repo) {
            tally.add(fact, repo);
        }
    });
    scan.await?;
    Ok(Some(ContributorSummary {
        contributor,
        totals: tally.finish().without_net_lines_and_rework(),
        repositories: scope.repo_names(&filter).await?,
    }))
}

pub struct Profile {
    pub summary: Summary,
    /// `None` if there are so few peers that their figures are hidden.
    pub peers: Option<Peers>,
    pub repositories: TopRows,
    pub kinds: Vec<GroupRow>,
    pub recent: Vec<ChangeSummary>,
    pub co_authored: Vec<ChangeSummary>,
    /// The person's open pull requests, regardless of the selected dates.
    pub previews: Vec<ChangeSummary>,
    /// The person's merged changes in the selected range that do not count.
    pub uncounted: Vec<ChangeSummary>,
}

/// The people that a person is compared with. Bots are never among them.
pub struct Peers {
    /// The person's own teams. If there are none, the peers are the whole organization.
    pub teams: Vec<Team>,
    pub totals: Totals,
    /// For each period, the median points of the peers who merged something in it.
    pub medians: Vec<Option<f64>>,
}

impl Profile {
    /// The view must already be narrowed to this person.
    pub async fn load(scope: &Scope, view: &View, person: &Contributor) -> Result<Self> {
        let groupings = [GroupBy::Repository, GroupBy::Kind];
        let mut breakdown = Breakdown::load(scope, view, &view.filter, &groupings).await?;
        let any_author = Filter {
            authors: None,
            // The team filter is dropped, because without an author a small team would be refused.
            teams: view.filter.teams.clone().filter(|_| scope.shows_everyone()),
            ..view.filter.clone()
        };
        let at_any_time = view.filter.with_time_range(None, None);
        let previews = scope.uncounted(&at_any_time, Uncounted::Open, MAX_UNCOUNTED);
        let uncounted = scope.uncounted(&view.filter, Uncounted::Merged, MAX_UNCOUNTED);
        let kinds: Vec<_> = WorkKind::iter().map(GroupKey::Kind).collect();
        let mut repositories = breakdown.take_top(scope, view, GroupBy::Repository).await?;
        for row in &mut repositories.rows {
            row.totals = row.totals.without_net_lines_and_rework();
        }
        Ok(Self {
            peers: Peers::load(scope, view, person, &mut breakdown.summary).await?,
            repositories,
            kinds: breakdown.take_rows(scope, view, &kinds).await?,
            recent: changes::recent(scope, &view.filter).await?,
            co_authored: changes::co_authored(scope, &any_author, person.id).await?,
            previews: previews.await?,
            uncounted: uncounted.await?,
            summary: breakdown.summary,
        })
    }
}

impl Peers {
    /// Adds the peers' scores to the provenance in the person's `summary`, since both are shown.
    async fn load(
        scope: &Scope,
        view: &View,
        person: &Contributor,
        summary: &mut Summary,
    ) -> Result<Option<Self>> {
        // Someone who has left a team is still compared with it for the time that they were in it.
        let day = view
            .zone
            .date(summary.total.last_merged_at.unwrap_or(view.range.to));
        // These include the ancestors of the person's own teams.
        let member_of = view.teams.teams_of(person.id, day);
        let is_member_of_sub_team = |team: &Team| {
            let mut children = view.teams.children(team.id);
            children.any(|child| member_of.contains(&child.id))
        };
        let teams: Vec<Team> = (member_of.iter())
            .filter_map(|id| view.teams.get(*id))
            .filter(|team| !is_member_of_sub_team(team))
            .cloned()
            .collect();
        let filter = Filter {
            authors: None,
            bots: Bots::Exclude,
            teams: (!teams.is_empty()).then(|| TeamFilter {
                within: vec![tenures(
                    &view.teams,
                    teams.iter().map(|team| team.id),
                    &view.zone,
                )],
                outside: None,
            }),
            ..view.filter.clone()
        };
        let mut peer_tally = Tally::default();
        let mut points_by_period =
            vec![FastMap::<ContributorId, u32>::default(); view.periods.count()];
        let scan = view.scan(scope, &filter, |fact, repo| {
            peer_tally.add(fact, repo);
            if fact.person != person.id {
                summary.provenance.add(fact);
            }
            if let Some(period) = view.periods.index_of(fact.merged_at) {
                *points_by_period[period].entry(fact.person).or_default() += fact.score as u32;
            }
        });
        match scan.await {
            Err(StoreError::Hidden(_)) => return Ok(None),
            scanned => scanned?,
        }
        let totals = peer_tally.finish();
        if !scope.shows_team_of_size(totals.active_contributors as usize) {
            return Ok(None);
        }
        let ghost = scope.ghost_id().await?;
        let median = |mut by_person: FastMap<ContributorId, u32>| {
            if let Some(ghost) = &ghost {
                by_person.remove(ghost);
            }
            let mut points: Vec<u32> = by_person.into_values().collect();
            percentile(&mut points, 0.5).filter(|_| scope.shows_team_of_size(points.len()))
        };
        Ok(Some(Self {
            teams,
            totals,
            medians: points_by_period.into_iter().map(median).collect(),
        }))
    }
}
