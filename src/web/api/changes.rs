use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::auth::ApiRequest;
use super::error::{ApiError, Errors};
use super::paging::{FieldsParam, List, PageParams, with_fields};
use super::pull_requests::ChangeFields;
use crate::app::org_settings;
use crate::clock::{DayBound, Time, Zone};
use crate::reports::changes::{self, ListedChange};
use crate::web::params::query_params;
use crate::web::selection_params::DateOrTime;

query_params! {
    FeedParams {
        /// Exclusive. Pass the greatest `updated_at` of the last load that read every page.
        #[param(value_type = Option<String>, example = "2026-05-01T12:00:00.000Z")]
        updated_after: DateOrTime,
    }
}

#[derive(Serialize, ToSchema)]
struct Change {
    #[serde(flatten)]
    fields: ChangeFields,
    /// True if the change is included in totals, and so in `/pull-requests`.
    counted: bool,
    /// Why the change is not counted. Null if it is counted.
    #[schema(required)]
    reason: Option<String>,
    /// `scored`, `skipped`, `paused`, `waiting`, `failed` or `withdrawn`.
    outcome: String,
    /// Null unless the outcome is `scored`.
    #[schema(required)]
    score: Option<i64>,
    /// `open` or `closed`.
    state: &'static str,
    merged: bool,
    #[schema(required)]
    merged_at: Option<Time>,
    /// The sort key of this list: when Tonnage last updated the change, or slightly later.
    updated_at: Time,
}

impl From<ListedChange> for Change {
    fn from(listed: ListedChange) -> Self {
        let row = &listed.change;
        Self {
            counted: row.counted,
            reason: row.uncounted_reason(),
            outcome: row.outcome.to_string(),
            score: row.is_scored().then_some(row.score),
            state: match row.state {
                crate::model::ChangeState::Open => "open",
                _ => "closed",
            },
            merged: row.merged_at.is_some(),
            merged_at: row.merged_at,
            updated_at: row.feed_at.unwrap_or(row.updated_at),
            fields: listed.into(),
        }
    }
}

#[derive(Serialize, ToSchema)]
struct ChangePage {
    items: Vec<Change>,
    #[schema(required)]
    next_cursor: Option<String>,
}

/// List every change whose record changed since a time, for incremental loads.
///
/// It includes previews and skipped, excluded and withdrawn changes, least recently changed first.
/// A change can be listed again later; the last item with its id is the current one.
#[utoipa::path(
    get, path = "/api/v1/changes", tag = "Pull requests", params(FeedParams, PageParams, FieldsParam),
    responses((status = 200, description = "A page", body = ChangePage), Errors),
)]
pub async fn list_changes(request: ApiRequest) -> Result<Response, ApiError> {
    let after = FeedParams::parse(&request.params)?.updated_after;
    let after = after.and_then(|time| time.in_zone(&Zone::default(), DayBound::First));
    let page_request = List::Changes.page_request(&request.params)?;
    let zone = org_settings::current(&request.access)
        .await?
        .settings()
        .zone();
    let page = changes::feed(request.scope(), &zone, after, page_request).await?;
    let page = ChangePage {
        next_cursor: List::Changes.encode_cursor(page.next),
        items: page.items.into_iter().map(Change::from).collect(),
    };
    with_fields(&page, "items", &request.params)
}
