use axum::Json;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, State};
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::auth::ApiRequest;
use super::error::{ApiError, Errors};
use super::paging::{FieldsParam, List, PageParams, with_fields};
use crate::app::Services;
use crate::clock::Time;
use crate::github::Hosts;
use crate::reports::contributors;
use crate::store;
use crate::web::selection_params::{DaysParam, GroupFilterParams};

#[derive(Serialize, ToSchema)]
struct Contributor {
    username: String,
    /// Falls back to the username.
    display_name: String,
    /// Null for a commit author with no known GitHub account.
    profile_url: Option<String>,
    avatar_url: Option<String>,
    is_bot: bool,
    /// The time of their first counted merge.
    first_seen_at: Time,
    last_seen_at: Time,
}

impl Contributor {
    fn new(person: store::Contributor, hosts: &Hosts) -> Self {
        Self {
            display_name: person.name().to_owned(),
            profile_url: person
                .is_on_github()
                .then(|| hosts.profile(&person.login).into()),
            username: person.login,
            avatar_url: person.avatar_url,
            is_bot: person.is_bot,
            first_seen_at: person.first_seen_at,
            last_seen_at: person.last_seen_at,
        }
    }
}

#[derive(Serialize, ToSchema)]
struct ContributorPage {
    items: Vec<Contributor>,
    #[schema(required)]
    next_cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct ContributorDetail {
    #[serde(flatten)]
    contributor: Contributor,
    repositories: Vec<String>,
    current_scores: CurrentScores,
}

/// All zeros if there are no changes in the period.
#[derive(Serialize, ToSchema)]
struct CurrentScores {
    average_score: i64,
    total_prs: i64,
    max_score: i64,
    min_score: i64,
    score_distribution: Distribution,
}

#[derive(Serialize, ToSchema)]
struct Distribution {
    /// 50 and up.
    high: i64,
    /// 20 to 49.
    medium: i64,
    /// Under 20.
    low: i64,
}

pub(super) type Username = Result<Path<String>, PathRejection>;

pub(super) const UNKNOWN_USERNAME: ApiError =
    ApiError::NotFound("contributor not found; see /api/v1/contributors");

/// List everyone who has a counted change.
#[utoipa::path(
    get, path = "/api/v1/contributors", tag = "Contributors", params(GroupFilterParams, PageParams, FieldsParam),
    responses((status = 200, description = "A page", body = ContributorPage), Errors),
)]
pub async fn list_contributors(
    State(services): State<Services>,
    request: ApiRequest,
) -> Result<Response, ApiError> {
    let page_request = List::Contributors.page_request(&request.params)?;
    let selection = request.params.group_selection(&[])?;
    let page = contributors::list(request.scope(), &selection, page_request).await?;
    let next_cursor = List::Contributors.encode_cursor(page.next);
    let items = page
        .items
        .into_iter()
        .map(|person| Contributor::new(person, services.hosts()))
        .collect();
    with_fields(
        &ContributorPage { items, next_cursor },
        "items",
        &request.params,
    )
}

/// Show one contributor with a summary of their scores.
#[utoipa::path(
    get, path = "/api/v1/contributors/{username}", tag = "Contributors",
    params(("username" = String, Path), DaysParam, GroupFilterParams),
    responses((status = 200, description = "The contributor", body = ContributorDetail), Errors),
)]
pub async fn show_contributor(
    State(services): State<Services>,
    request: ApiRequest,
    username: Username,
) -> Result<Json<ContributorDetail>, ApiError> {
    let selection = request.params.group_selection(&["days"])?;
    let username = username.map_err(|_| UNKNOWN_USERNAME)?;
    let summary = contributors::summary(request.scope(), &selection, &username).await?;
    let summary = summary.ok_or(UNKNOWN_USERNAME)?;
    let totals = summary.totals;
    Ok(Json(ContributorDetail {
        contributor: Contributor::new(summary.contributor, services.hosts()),
        repositories: summary.repositories,
        current_scores: CurrentScores {
            average_score: totals.average(),
            total_prs: totals.changes,
            max_score: totals.max_score,
            min_score: totals.min_score,
            score_distribution: Distribution {
                high: totals.high,
                medium: totals.medium(),
                low: totals.low,
            },
        },
    }))
}
