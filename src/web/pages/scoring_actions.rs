//! The forms that start and cancel backfills and rescores.

use askama::Template;

use super::layout::{Flash, Tab, render};
use super::{AdminRequest, Layout, OrgRequest, PageError, PageResult};
use crate::app::access::AdminAccess;
use crate::app::admin::scoring::{self, Repositories};
use crate::app::backfill::MAX_BACKFILL_MONTHS;
use crate::app::forecast::Forecast;
use crate::clock::{DayBound, Time};
use crate::model::RepoId;
use crate::store::{GradeCache, RescoreSelection};
use crate::web::params::Params;

#[derive(Template)]
#[template(path = "confirm.html")]
struct Confirmation {
    layout: Layout,
    sentences: Vec<String>,
    /// The form that was submitted, to submit again.
    fields: Params,
    /// The path that the confirmed form is posted to.
    action: String,
    /// The path that Cancel leads to.
    back: String,
}

fn is_confirmed(request: &OrgRequest) -> bool {
    request.params().get("confirmed").is_some()
}

/// Shows the forecast, and asks before any model call is paid for.
fn confirm(
    request: &OrgRequest,
    title: &str,
    forecast: &Forecast,
    action: &str,
    back: &str,
) -> PageResult {
    let fields = ["repo", "months", "since", "until", "regrade"];
    render(Confirmation {
        layout: request.layout(Tab::Repositories, title),
        sentences: forecast.sentences(),
        fields: request.params().only(&fields),
        action: request.path(action),
        back: request.path(back),
    })
}

/// Queues a rescore once it is confirmed. The form posts to `action`, and Cancel leads to `back`.
pub async fn rescore(
    request: &OrgRequest,
    admin: &AdminAccess,
    selection: RescoreSelection,
    action: &str,
    back: &str,
) -> PageResult {
    let services = request.services();
    let cache = match request.params().get("regrade") {
        Some(_) => GradeCache::Refresh,
        None => GradeCache::Reuse,
    };
    if !is_confirmed(request)
        && let Some(forecast) = scoring::forecast_rescore(services, admin, selection, cache).await?
        && (selection.id.is_none() || forecast.calls != Some(0))
    {
        let title = match request.params().get("rescore") {
            Some(_) => "The settings are saved. Start the rescore?",
            None => "Start this rescore?",
        };
        return confirm(request, title, &forecast, action, back);
    }
    let queued = scoring::rescore(services, admin, selection, cache).await?;
    let redirect_to = if selection.id.is_some() {
        back
    } else {
        "/settings/rescore"
    };
    Flash::Rescoring.redirect(&request.path(redirect_to), queued)
}

/// Returns the repository that the form names, or `None` if it is for all repositories.
fn requested_repo(params: &Params) -> Result<Option<RepoId>, PageError> {
    let id = params.get("repo").map(str::parse).transpose();
    Ok(id.map_err(|_| PageError::NotFound)?.map(RepoId))
}

async fn chosen_repos(params: &Params, admin: &AdminAccess) -> Result<Repositories, PageError> {
    let repos = Repositories::choose(admin, requested_repo(params)?).await?;
    repos.ok_or(PageError::NotFound)
}

pub async fn start_backfills(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let services = request.services();
    let months = request
        .params()
        .positive_integer("months", MAX_BACKFILL_MONTHS.into())?;
    let since = request
        .scope()
        .now()
        .months_before(months.unwrap_or(3) as u16);
    let repos = chosen_repos(request.params(), &admin).await?;
    if !is_confirmed(&request)
        && let Some(forecast) = scoring::forecast_backfills(services, &admin, &repos, since).await?
    {
        let title = "Start this backfill?";
        return confirm(&request, title, &forecast, "/backfill", "/repositories");
    }
    let started = scoring::start_backfills(services, &admin, &repos, since).await?;
    Flash::Backfilling.redirect(&request.path("/repositories"), started)
}

pub async fn cancel_backfills(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let repos = chosen_repos(request.params(), &admin).await?;
    let cancelled = scoring::cancel_backfills(&admin, &repos).await?;
    Flash::Cancelled.redirect(&request.path("/repositories"), cancelled)
}

/// Parses the repository and the dates of the rescore form or the settings trial.
pub async fn parse_range(
    params: &Params,
    admin: &AdminAccess,
) -> Result<RescoreSelection, PageError> {
    // An unknown repository is an error, not an empty rescore.
    chosen_repos(params, admin).await?;
    let date = |name, bound| {
        params.parse_with(name, "a date such as 2026-05-01", |text| {
            Time::parse(text, bound)
        })
    };
    Ok(RescoreSelection {
        repo: requested_repo(params)?,
        since: date("since", DayBound::First)?,
        until: date("until", DayBound::Last)?,
        ..RescoreSelection::default()
    })
}

pub async fn rescore_range(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let selection = parse_range(request.params(), &admin).await?;
    rescore(&request, &admin, selection, "/rescore", "/repositories").await
}
