//! The work that admins start on repositories: backfills and rescores.

use super::frame::Done;
use super::pull_request::keep;
use super::{Admin, Page, PageError, Reader};
use crate::clock::{DayEnd, Time};
use crate::jobs::{MAX_BACKFILL_MONTHS, queue_rescore, start_backfill};
use crate::store::{Repo, Selection};

/// The one that the form names, or else all that the App can see.
async fn chosen(reader: &Reader) -> Result<Vec<Repo>, PageError> {
    let mut repos = reader.store().repos(reader.org.id).await?;
    let named = reader.params().get("repo");
    repos.retain(|repo| repo.is_active && named.is_none_or(|id| id == repo.id.to_string()));
    if repos.is_empty() && named.is_some() {
        Err(PageError::NotFound)
    } else {
        Ok(repos)
    }
}

pub async fn start_backfills(Admin(reader): Admin) -> Page {
    let months = reader
        .params()
        .count("months", MAX_BACKFILL_MONTHS.into())?
        .unwrap_or(3);
    let (repos, since) = (
        chosen(&reader).await?,
        reader.now.months_before(months as u16),
    );
    for repo in &repos {
        start_backfill(reader.store(), &reader.org, repo, since).await?;
    }
    reader.viewer.context.wake.notify_one();
    Done::Backfilling.at(&reader.path("/repositories"), repos.len())
}

pub async fn cancel_backfills(Admin(reader): Admin) -> Page {
    let mut cancelled = 0;
    for repo in &chosen(&reader).await? {
        cancelled += u32::from(reader.store().cancel_backfill(repo).await?);
    }
    Done::Cancelled.at(&reader.path("/repositories"), cancelled)
}

pub async fn rescore_range(Admin(reader): Admin) -> Page {
    let (params, repos) = (reader.params(), chosen(&reader).await?);
    let date = |name, end| {
        params.read(name, "a date such as 2026-05-01", |text| {
            Time::parse(text, end)
        })
    };
    let selection = Selection {
        repo: params.get("repo").and(repos.first()).map(|repo| repo.id),
        since: date("since", DayEnd::First)?,
        until: date("until", DayEnd::Last)?,
        ..Selection::default()
    };
    let queued = queue_rescore(reader.store(), &reader.org, selection, keep(&reader)).await?;
    reader.viewer.context.wake.notify_one();
    Done::Rescoring.at(&reader.path("/repositories"), queued)
}
