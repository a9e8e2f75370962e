//! Lists of pull requests and direct commits, and one change with its scores.

use serde::Serialize;
use tokio::task::JoinHandle;

use super::totals::{Provenance, Tally};
use super::{PageRequest, Paged, Selection, Totals, View};
use crate::clock::{Time, Zone};
use crate::model::{ChangeId, ContributorId, Teams};
use crate::store::{
    Adjustment, ChangeSummary, Cursor, Filter, NamedPerson, Order, Result, Scope, ScoreSize,
    StoredScore, StoredWork, Uncounted,
};
use crate::work::net_lines::REWORK_WINDOW;

const RECENT_CHANGES: usize = 6;
const MAX_UNCOUNTED: usize = 1_000;
const EXPORT_BATCH: usize = 1_000;

/// A change with its author's teams.
#[derive(Debug)]
pub struct ListedChange {
    pub change: ChangeSummary,
    /// The author's teams on the day of the merge, with their ancestors. `None` if the caller may
    /// not see the author.
    pub teams: Option<Vec<String>>,
}

/// Looks up the teams of changes' authors.
pub struct TeamLookup {
    teams: Teams,
    zone: Zone,
}

impl TeamLookup {
    pub async fn load(scope: &Scope, zone: &Zone) -> Result<Self> {
        let teams = scope.teams().await?;
        Ok(Self {
            teams,
            zone: zone.clone(),
        })
    }

    pub fn add_teams(&self, change: ChangeSummary) -> ListedChange {
        let day = self
            .zone
            .date(change.merged_at.unwrap_or(change.created_at));
        let teams = change.person.map(|person| {
            let teams = self.teams.teams_of(person, day).iter();
            let mut names: Vec<String> = teams
                .filter_map(|id| Some(self.teams.get(*id)?.name.clone()))
                .collect();
            names.sort();
            names
        });
        ListedChange { change, teams }
    }

    fn add_to_page(&self, Paged { items, next }: Paged<ChangeSummary>) -> Paged<ListedChange> {
        let items = items.into_iter().map(|change| self.add_teams(change));
        Paged {
            items: items.collect(),
            next,
        }
    }
}

pub async fn list(
    scope: &Scope,
    selection: &Selection,
    order: Order,
    page: PageRequest,
) -> Result<Paged<ListedChange>> {
    let changes = fetch_page(scope, &selection.filter(scope).await?, order, page).await?;
    Ok(TeamLookup::load(scope, &selection.zone)
        .await?
        .add_to_page(changes))
}

/// Every change whose record changed after a time, counted or not, least recently changed first.
pub async fn feed(
    scope: &Scope,
    zone: &Zone,
    updated_after: Option<Time>,
    page: PageRequest,
) -> Result<Paged<ListedChange>> {
    let start = Cursor(updated_after.map_or(i64::MIN, |time| time.0), i64::MAX);
    let rows = scope
        .feed(page.after.unwrap_or(start), page.rows_to_fetch())
        .await?;
    let cursor = |change: &ChangeSummary| Cursor(change.feed_at.unwrap_or_default().0, change.id.0);
    // Teams are read after the rows, so an edit in between is delivered again rather than missed.
    Ok(TeamLookup::load(scope, zone)
        .await?
        .add_to_page(page.page_of(rows, cursor)))
}

async fn fetch_page(
    scope: &Scope,
    filter: &Filter,
    order: Order,
    page: PageRequest,
) -> Result<Paged<ChangeSummary>> {
    let rows = scope.list(filter, order, page.after, page.rows_to_fetch());
    Ok(page.page_of(rows.await?, |change| order.cursor(change)))
}

pub(super) async fn recent(scope: &Scope, filter: &Filter) -> Result<Vec<ChangeSummary>> {
    scope
        .list(filter, Order::Newest, None, RECENT_CHANGES)
        .await
}

/// The latest changes that name the person as a co-author, and are credited to someone else.
pub(super) async fn co_authored(
    scope: &Scope,
    filter: &Filter,
    person: ContributorId,
) -> Result<Vec<ChangeSummary>> {
    scope.co_authored(filter, person, RECENT_CHANGES).await
}

/// The latest previews and skipped, waiting or failed changes. The default date range does not
/// apply, because it is fitted to the counted changes and could hide every preview.
pub async fn uncounted(scope: &Scope, view: &View) -> Result<Vec<ChangeSummary>> {
    let filter = match view.fitted {
        Some(_) => view.filter.with_time_range(None, None),
        None => view.filter.clone(),
    };
    scope
        .uncounted(&filter, Uncounted::Both, MAX_UNCOUNTED)
        .await
}

/// One page of changes, with the totals of the whole selection.
#[derive(Debug, Serialize)]
pub struct Activity {
    pub changes: Paged<ChangeSummary>,
    pub total: Totals,
    pub provenance: Provenance,
}

pub async fn activity(
    scope: &Scope,
    view: &View,
    order: Order,
    page: PageRequest,
) -> Result<Activity> {
    let mut total = Tally::default();
    let mut provenance = Provenance::default();
    view.scan(scope, &view.filter, |fact, repo| {
        total.add(fact, repo);
        provenance.add(fact);
    })
    .await?;
    Ok(Activity {
        changes: fetch_page(scope, &view.filter, order, page).await?,
        total: total.finish(),
        provenance,
    })
}

pub struct ExportedChange {
    pub listed: ListedChange,
    pub size: Option<ScoreSize>,
}

/// Reads every selected change in batches, newest first. No connection is held between batches.
pub struct Export {
    scope: Scope,
    filter: Filter,
    teams: TeamLookup,
    /// The next batch, which is read while the current one is formatted. `None` after the last.
    next: Option<JoinHandle<Result<Paged<ChangeSummary>>>>,
}

impl Export {
    pub async fn new(scope: &Scope, selection: &Selection) -> Result<Self> {
        let mut export = Self {
            scope: scope.clone(),
            filter: selection.filter(scope).await?,
            teams: TeamLookup::load(scope, &selection.zone).await?,
            next: None,
        };
        export.prefetch(None);
        Ok(export)
    }

    fn prefetch(&mut self, after: Option<Cursor>) {
        let scope = self.scope.clone();
        let filter = self.filter.clone();
        let page = PageRequest {
            after,
            limit: EXPORT_BATCH,
        };
        let fetch = async move { fetch_page(&scope, &filter, Order::Newest, page).await };
        self.next = Some(tokio::spawn(fetch));
    }

    /// Returns `None` after the last batch.
    pub async fn next_batch(&mut self) -> Result<Option<Vec<ExportedChange>>> {
        let Some(next) = self.next.take() else {
            return Ok(None);
        };
        let batch = next.await??;
        if batch.next.is_some() {
            self.prefetch(batch.next);
        }
        let ids: Vec<ChangeId> = batch.items.iter().map(|change| change.id).collect();
        let sizes = self.scope.score_sizes(&ids).await?;
        let export = |change: ChangeSummary| ExportedChange {
            size: sizes.get(&change.id).copied(),
            listed: self.teams.add_teams(change),
        };
        Ok(Some(batch.items.into_iter().map(export).collect()))
    }
}

#[derive(Debug, Serialize)]
pub struct ChangeDetail {
    pub change: ChangeSummary,
    /// Newest first.
    pub scores: Vec<ScoreRevision>,
    pub participants: Vec<NamedPerson>,
    pub work: StoredWork,
    pub adjustment: Adjustment,
    /// True while later changes can still reduce this change's net lines.
    pub is_provisional: bool,
}

#[derive(Debug, Serialize)]
pub struct ScoreRevision {
    pub stored: StoredScore,
    /// What differs from the previous score, such as `tier small → medium`. `None` for the first.
    pub differences: Option<Vec<String>>,
}

/// Returns `None` if the change does not exist or is not visible. Also finds uncounted changes.
pub async fn detail(scope: &Scope, id: ChangeId) -> Result<Option<ChangeDetail>> {
    let Some(change) = scope.change(id).await? else {
        return Ok(None);
    };
    let mut stored_scores = scope.scores(id).await?.into_iter().peekable();
    let mut scores = Vec::new();
    while let Some(stored) = stored_scores.next() {
        let previous = stored_scores.peek();
        scores.push(ScoreRevision {
            differences: previous.map(|previous| differences(previous, &stored)),
            stored,
        });
    }
    let is_recent = |at| scope.now().since(at) <= REWORK_WINDOW;
    Ok(Some(ChangeDetail {
        is_provisional: change.merged_at.is_some_and(is_recent),
        work: scope.work_details(id).await?.unwrap_or_default(),
        adjustment: scope.adjustment(id).await?,
        change,
        scores,
        participants: scope.named_people(id).await?,
    }))
}

fn differences(before: &StoredScore, after: &StoredScore) -> Vec<String> {
    compared_fields(before)
        .into_iter()
        .zip(compared_fields(after))
        .filter(|(before, after)| before != after)
        .map(|((name, before), (_, after))| format!("{} {before} → {after}", name.to_lowercase()))
        .collect()
}

fn compared_fields(stored: &StoredScore) -> Vec<(&'static str, String)> {
    let score = &stored.score;
    let mut fields = vec![
        ("commit", stored.head.short().to_owned()),
        ("settings version", stored.settings_version.to_string()),
        ("grader", score.grader.name()),
        ("effective lines", score.effort.effective_lines.to_string()),
        ("tier", score.effort.tier.name()),
    ];
    let marks = score.rubric.marks();
    fields.extend(marks.map(|(dimension, mark)| (dimension.label(), mark.score.to_string())));
    fields
}
