//! Backfills and rescores.

use std::collections::HashMap;

use crate::app::Services;
use crate::app::access::{AdminAccess, OrgAccess};
use crate::app::backfill::{Progress, backfill_progress, start_backfill};
use crate::app::forecast::{self, Forecast};
use crate::app::rescore::queue_rescore;
use crate::clock::Time;
use crate::model::{Repo, RepoId};
use crate::store::{GradeCache, RescoreSelection, Result};

/// Active repositories of an admin's own organization. Only [`Self::choose`] can build it.
pub struct Repositories(Vec<Repo>);

impl Repositories {
    /// Selects the repository `only`, or all. Returns `None` if `only` is not one of the
    /// organization's active repositories.
    pub async fn choose(admin: &AdminAccess, only: Option<RepoId>) -> Result<Option<Self>> {
        let mut repos = admin.scope().repositories().await?;
        repos.retain(|repo| repo.is_active && only.is_none_or(|id| id == repo.id));
        Ok((only.is_none() || !repos.is_empty()).then_some(Self(repos)))
    }
}

/// Returns the backfill progress of each repository that the caller can see. Members may call it.
pub async fn visible_backfills(access: &OrgAccess) -> Result<HashMap<RepoId, Progress>> {
    let mut progress = backfill_progress(access.store(), access.org()).await?;
    progress.retain(|repo, _| access.scope().includes(*repo));
    Ok(progress)
}

/// Returns `None` if the estimator grades, which costs nothing.
pub async fn forecast_backfills(
    services: &Services,
    admin: &AdminAccess,
    repos: &Repositories,
    since: Time,
) -> Result<Option<Forecast>> {
    forecast::backfill(services.context(), admin.org(), &repos.0, since).await
}

/// Returns the number of backfills that were started.
pub async fn start_backfills(
    services: &Services,
    admin: &AdminAccess,
    repos: &Repositories,
    since: Time,
) -> Result<usize> {
    for repo in &repos.0 {
        start_backfill(admin.store(), admin.org(), repo, since).await?;
    }
    services.context().wake.notify_one();
    Ok(repos.0.len())
}

/// Returns the number of running backfills that were cancelled.
pub async fn cancel_backfills(admin: &AdminAccess, repos: &Repositories) -> Result<usize> {
    let mut cancelled = 0;
    for repo in &repos.0 {
        cancelled += usize::from(admin.store().cancel_backfill(repo).await?);
    }
    Ok(cancelled)
}

/// Returns `None` if the estimator grades, which costs nothing.
pub async fn forecast_rescore(
    services: &Services,
    admin: &AdminAccess,
    selection: RescoreSelection,
    cache: GradeCache,
) -> Result<Option<Forecast>> {
    forecast::rescore(services.context(), admin.org(), selection, cache).await
}

/// Counts the scores that [`RescoreSelection::outdated`] would queue.
pub async fn count_outdated(admin: &AdminAccess) -> Result<i64> {
    let selection = RescoreSelection::outdated();
    let groups = admin
        .store()
        .grade_groups(admin.org().id, selection)
        .await?;
    Ok(groups.iter().map(|group| group.changes).sum())
}

/// Returns how many changes were queued.
pub async fn rescore(
    services: &Services,
    admin: &AdminAccess,
    selection: RescoreSelection,
    cache: GradeCache,
) -> Result<usize> {
    let queued = queue_rescore(admin.store(), admin.org(), selection, cache).await?;
    services.context().wake.notify_one();
    Ok(queued)
}
