use axum::Json;
use axum::response::Response;
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::auth::Caller;
use super::contributors::{self, Username};
use super::error::{ApiError, Errors};
use super::paging::{self, PageParams, with_fields};
use crate::store::{Contributor, Group, Span};
use crate::web::periods::{Interval, Periods};

const DEFAULT_PERIODS: u32 = 12;
const MAX_PERIODS: u32 = 52;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "it only describes parameters")]
struct TrendParams {
    /// `week` by default.
    #[param(inline)]
    interval: Option<Interval>,
    /// How many, ending with the current one. A value above 52 is lowered to it.
    #[param(minimum = 1, default = 12)]
    periods: Option<u64>,
}

#[derive(Serialize, ToSchema)]
struct Point {
    /// `2026-05-01`, `2026-W18`, `2026-05` or `2026-Q2`.
    period: String,
    average_score: i64,
    total_score: i64,
    total_prs: i64,
}

#[derive(Serialize, ToSchema)]
struct ContributorPoints {
    username: String,
    display_name: String,
    points: Vec<Point>,
}

#[derive(Serialize, ToSchema)]
pub struct ContributorTrend {
    #[serde(flatten)]
    contributor: ContributorPoints,
    interval: Interval,
    periods: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct TrendPage {
    interval: Interval,
    periods: Vec<String>,
    contributors: Vec<ContributorPoints>,
    #[schema(required)]
    next_cursor: Option<String>,
}

fn periods(caller: &Caller) -> Result<Periods, ApiError> {
    let interval =
        caller
            .params
            .read("interval", "day, week, month or quarter", Interval::parse)?;
    let count = caller.params.count("periods", MAX_PERIODS)?;
    Ok(Periods::ending(
        caller.now,
        interval.unwrap_or(Interval::Week),
        count.unwrap_or(DEFAULT_PERIODS),
    ))
}

async fn points(
    caller: &Caller,
    periods: &Periods,
    people: &[Contributor],
) -> Result<Vec<ContributorPoints>, ApiError> {
    let filter = periods.filter().by(people.iter().map(|person| person.id));
    let (days, labels) = (
        caller
            .scope
            .totals(&filter, Group::Contributor, Span::Daily)
            .await?,
        periods.labels(),
    );
    let of = |person: &Contributor| {
        let sums = periods.gather(days.iter().filter(|day| day.subject == person.id.0));
        let points = labels.iter().zip(sums).map(|(period, sum)| Point {
            period: period.clone(),
            average_score: sum.average(),
            total_score: sum.points,
            total_prs: sum.changes,
        });
        ContributorPoints {
            username: person.login.clone(),
            display_name: person.name().to_owned(),
            points: points.collect(),
        }
    };
    Ok(people.iter().map(of).collect())
}

/// Show one contributor's scores over time.
#[utoipa::path(
    get, path = "/api/v1/contributors/{username}/trends", tag = "Trends", params(("username" = String, Path), TrendParams),
    responses((status = 200, description = "A point for each period, the oldest first", body = ContributorTrend), Errors),
)]
pub async fn show_contributor_trend(
    caller: Caller,
    username: Username,
) -> Result<Json<ContributorTrend>, ApiError> {
    let periods = periods(&caller)?;
    let person = contributors::find(&caller, username).await?;
    let contributor = points(&caller, &periods, &[person]).await?.remove(0);
    Ok(Json(ContributorTrend {
        contributor,
        interval: periods.interval,
        periods: periods.labels(),
    }))
}

/// List every contributor's scores over time.
#[utoipa::path(
    get, path = "/api/v1/trends/contributors", tag = "Trends", params(TrendParams, PageParams),
    responses((status = 200, description = "A page of contributors", body = TrendPage), Errors),
)]
pub async fn list_contributor_trends(caller: Caller) -> Result<Response, ApiError> {
    let periods = periods(&caller)?;
    let (people, next_cursor) = paging::contributors(&caller).await?;
    let contributors = points(&caller, &periods, &people).await?;
    let page = TrendPage {
        interval: periods.interval,
        periods: periods.labels(),
        contributors,
        next_cursor,
    };
    with_fields(&page, "contributors", &caller.params)
}
