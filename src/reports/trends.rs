//! Contributors' totals for each day, week, month or quarter.

use serde::Serialize;

use super::{FastMap, PageRequest, Paged, Periods, ScoreSums, Selection, contributors};
use crate::model::ContributorId;
use crate::store::{Contributor, Result, Scope};

#[derive(Debug, Serialize)]
pub struct Trend {
    pub contributor: Contributor,
    /// Oldest first. A period without changes has zeros.
    pub by_period: Vec<ScoreSums>,
}

/// Returns `None` if no visible contributor has this login.
pub async fn for_contributor(
    scope: &Scope,
    selection: &Selection,
    periods: &Periods,
    login: &str,
) -> Result<Option<Trend>> {
    let Some(contributor) = scope.contributor(login).await? else {
        return Ok(None);
    };
    Ok(load(scope, selection, periods, vec![contributor])
        .await?
        .pop())
}

pub async fn list(
    scope: &Scope,
    selection: &Selection,
    periods: &Periods,
    page: PageRequest,
) -> Result<Paged<Trend>> {
    let Paged { items, next } = contributors::list(scope, selection, page).await?;
    let items = load(scope, selection, periods, items).await?;
    Ok(Paged { items, next })
}

async fn load(
    scope: &Scope,
    selection: &Selection,
    periods: &Periods,
    contributors: Vec<Contributor>,
) -> Result<Vec<Trend>> {
    let from = periods.range_of(0).from;
    let to = periods.range_of(periods.count() - 1).to;
    let filter = selection
        .filter(scope)
        .await?
        .narrow_time_range(Some(from), Some(to));
    let filter = filter.with_authors(contributors.iter().map(|contributor| contributor.id));
    let zeros = || vec![ScoreSums::default(); periods.count()];
    let mut sums = FastMap::<ContributorId, Vec<ScoreSums>>::default();
    let scan = scope.scan(&filter, |fact| {
        if let Some(period) = periods.index_of(fact.merged_at) {
            sums.entry(fact.person).or_insert_with(zeros)[period].add(fact.score);
        }
    });
    scan.await?;
    let trend = |contributor: Contributor| Trend {
        by_period: sums.remove(&contributor.id).unwrap_or_else(zeros),
        contributor,
    };
    Ok(contributors.into_iter().map(trend).collect())
}
