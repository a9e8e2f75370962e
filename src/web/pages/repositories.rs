//! Repositories with their audits, and the work that admins start on them: backfills and rescores.

use std::collections::HashMap;

use askama::Template;

use super::figures::{Figures, provenance};
use super::frame::{Done, Tab, show};
use super::pager::Pager;
use super::pull_request::keep;
use super::range::Range;
use super::{Admin, Frame, Page, PageError, Reader};
use crate::agents::audit::Audit;
use crate::clock::{DayEnd, Time};
use crate::jobs::{
    MAX_BACKFILL_MONTHS, Progress, backfill_progress, queue_rescore, start_backfill,
};
use crate::store::{Filter, Group, Repo, Selection, Span};

const PAGE: usize = 50;

#[derive(Template)]
#[template(path = "repositories.html")]
struct Repositories {
    frame: Frame,
    range: Range,
    is_local: bool,
    /// Whether the table is about to change by itself.
    is_live: bool,
    rows: Vec<Row>,
    active: Vec<Repo>,
    notes: Vec<String>,
    pager: Pager,
}

struct Row {
    repo: Repo,
    figures: Figures,
    audit: Option<Audit>,
    backfill: Option<Progress>,
}

pub async fn list_repositories(reader: Reader) -> Page {
    let (store, scope) = (reader.store(), &reader.scope);
    let range = Range::of(&reader, Filter::default()).await?;
    let totals = scope
        .totals(&range.filter(), Group::Repository, Span::Whole)
        .await?;
    let totals: HashMap<_, _> = totals
        .into_iter()
        .map(|sums| (sums.subject, sums))
        .collect();
    let figures = |repo: &Repo| Figures(totals.get(&repo.id.0).copied().unwrap_or_default());
    let (mut repos, mut progress) = (
        store.repos(reader.org.id).await?,
        backfill_progress(store, &reader.org).await?,
    );
    repos.retain(|repo| scope.shows(repo.id));
    let active = Vec::from_iter(repos.iter().filter(|repo| repo.is_active).cloned());
    repos.sort_by_key(|repo| -figures(repo).0.points);
    let pager = Pager::cut(&mut repos, PAGE, reader.params())?;
    let rows = Vec::from_iter(repos.into_iter().map(|repo| {
        Row {
            figures: figures(&repo),
            audit: repo
                .audit
                .as_deref()
                .and_then(|json| serde_json::from_str(json).ok()),
            backfill: progress.remove(&repo.id),
            repo,
        }
    }));
    show(Repositories {
        frame: reader.frame(Tab::Repositories, "Repositories"),
        is_local: reader.org.is_local(),
        is_live: rows.is_empty()
            || rows
                .iter()
                .filter_map(|row| row.backfill.as_ref())
                .any(Progress::is_running),
        notes: provenance(&scope.mix(&range.filter()).await?),
        range,
        rows,
        active,
        pager,
    })
}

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
