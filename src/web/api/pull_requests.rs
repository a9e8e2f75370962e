use axum::Json;
use axum::extract::Path;
use axum::extract::rejection::PathRejection;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::auth::ApiRequest;
use super::error::{ApiError, Errors};
use super::format::{Format, FormatParam};
use super::paging::{FieldsParam, List, PageParams, with_fields};
use crate::clock::{Time, Zone};
use crate::model::{AiInvolvement, ChangeId, WorkKind};
use crate::reports::changes::{self, ChangeDetail, ListedChange, ScoreRevision, TeamLookup};
use crate::scoring::effort::Effort;
use crate::scoring::findings::Finding;
use crate::scoring::rubric::Rubric;
use crate::scoring::{Grader, ScoredFile};
use crate::store::{AdjustmentEntry, ChangeSummary, Order, Scope, StoredScore};
use crate::web::export;
use crate::web::params::Params;
use crate::web::selection_params::{DaysParam, FilterParams, GroupFilterParams};

/// The keys that a counted and an uncounted change share. Those about a person are null where
/// individual figures are hidden.
#[derive(Serialize, ToSchema)]
pub struct ChangeFields {
    id: String,
    repo: String,
    /// The pull request's number. Null for a direct commit.
    external_id: Option<i64>,
    title: String,
    /// Null for imported history that has no page on GitHub.
    html_url: Option<String>,
    contributor_username: Option<String>,
    contributor_display_name: Option<String>,
    /// The original author. It differs from `contributor_username` when an agent's work is credited
    /// to the person who asked for it, or an admin credited it to someone else.
    author_username: Option<String>,
    closed_at: Option<Time>,
    /// `pr` or `commit`.
    source_type: &'static str,
    /// True when the built-in estimator graded it, not a model.
    estimated: bool,
    /// True if it is credited to a bot.
    is_bot: bool,
    /// The contributor's teams on the day of the merge, with their parent teams.
    teams: Option<Vec<String>>,
    kind: WorkKind,
    ai: AiInvolvement,
    ai_tools: Vec<String>,
    /// `hours_to_merge`, `net_lines` and `reworked_lines` are null if unknown.
    hours_to_merge: Option<f64>,
    net_lines: Option<f64>,
    reworked_lines: Option<i64>,
    /// True if an admin excluded it, credited it or set its score.
    adjusted: bool,
}

impl From<ListedChange> for ChangeFields {
    fn from(ListedChange { change: row, teams }: ListedChange) -> Self {
        Self {
            id: row.id.to_string(),
            external_id: row.number.map(i64::from),
            contributor_display_name: row.name().map(str::to_owned),
            closed_at: row.closed_at,
            source_type: row.source_type(),
            estimated: row.is_estimate(),
            is_bot: row.is_bot,
            teams,
            kind: row.kind,
            ai: row.ai,
            ai_tools: row.ai_tools().map(str::to_owned).collect(),
            hours_to_merge: row.hours_to_merge(),
            net_lines: row.net_lines,
            reworked_lines: row.reworked_lines,
            adjusted: row.is_adjusted(),
            repo: row.repo,
            title: row.title,
            html_url: row.url,
            contributor_username: row.login,
            author_username: row.author_login,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct PullRequest {
    #[serde(flatten)]
    fields: ChangeFields,
    /// The score in totals: an admin's, or else the computed one.
    score: i64,
    /// Always `closed`.
    state: &'static str,
    /// Always true.
    merged: bool,
    merged_at: Time,
    /// When Tonnage last changed this item.
    updated_at: Time,
}

impl From<ListedChange> for PullRequest {
    fn from(listed: ListedChange) -> Self {
        Self {
            score: listed.change.score,
            state: "closed",
            merged: true,
            merged_at: listed.change.merged_at.unwrap_or_default(),
            updated_at: listed.change.updated_at,
            fields: listed.into(),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct PullRequestPage {
    items: Vec<PullRequest>,
    #[schema(required)]
    next_cursor: Option<String>,
}

impl PullRequestPage {
    pub async fn load(scope: &Scope, params: &Params) -> Result<Self, ApiError> {
        let selection = params.api_selection()?;
        let page_request = List::PullRequests.page_request(params)?;
        let page = changes::list(scope, &selection, Order::Newest, page_request).await?;
        Ok(Self {
            next_cursor: List::PullRequests.encode_cursor(page.next),
            items: page.items.into_iter().map(PullRequest::from).collect(),
        })
    }
}

/// The latest adjustment in effect, with the result of all of them.
#[derive(Serialize, ToSchema)]
struct AdjustmentDetail {
    #[serde(flatten)]
    latest: AdjustmentEntry,
    excluded: bool,
    computed_score: u32,
    /// Everything that admins did, oldest first.
    history: Vec<AdjustmentEntry>,
}

#[derive(Serialize, ToSchema)]
pub struct PullRequestDetail {
    #[serde(flatten)]
    item: PullRequest,
    /// False only if an admin excluded it.
    counted: bool,
    #[schema(required)]
    adjustment: Option<AdjustmentDetail>,
    rules_version: u32,
    rubric: Rubric,
    schema_version: String,
    /// When this score was calculated.
    created_at: Time,
    exact_score: f64,
    base_score: u32,
    summary: String,
    effort: Effort,
    pub files: Vec<ScoredFile>,
    pub findings: Vec<Finding>,
    grader: Grader,
    settings_version: i64,
    /// Previews and scores from before a rescore, newest first.
    earlier_scores: Vec<EarlierScore>,
}

#[derive(Serialize, ToSchema)]
struct EarlierScore {
    score: u32,
    created_at: Time,
    settings_version: i64,
    /// What changed in the next score.
    changes: Vec<String>,
}

/// List scored, merged pull requests and direct commits, newest first.
///
/// A CSV response contains every matching row.
#[utoipa::path(
    get, path = "/api/v1/pull-requests", tag = "Pull requests", params(FilterParams, DaysParam, GroupFilterParams, FormatParam, PageParams, FieldsParam),
    responses((status = 200, description = "A page, or the whole CSV", content((PullRequestPage = "application/json"), (String = "text/csv"))), Errors),
)]
pub async fn list_pull_requests(request: ApiRequest) -> Result<Response, ApiError> {
    if request.format != Format::Json {
        let selection = request.params.api_selection()?;
        // A CSV has no pages, but an invalid `cursor` or `limit` is still an error.
        List::PullRequests.page_request(&request.params)?;
        return Ok(export::csv(request.scope(), &selection).await?);
    }
    let page = PullRequestPage::load(request.scope(), &request.params).await?;
    with_fields(&page, "items", &request.params)
}

/// Show one pull request with the reasons for its score.
#[utoipa::path(
    get, path = "/api/v1/pull-requests/{id}", tag = "Pull requests", params(("id" = String, Path, description = "The id from the list")),
    responses((status = 200, description = "The pull request", body = PullRequestDetail), Errors),
)]
pub async fn show_pull_request(
    request: ApiRequest,
    id: Result<Path<i64>, PathRejection>,
) -> Result<Json<PullRequestDetail>, ApiError> {
    let id = ChangeId(id.map_err(|_| UNKNOWN_ID)?.0);
    Ok(Json(load_detail(request.scope(), id).await?))
}

pub const UNKNOWN_ID: ApiError =
    ApiError::NotFound("pull request not found; use an id from /api/v1/pull-requests");

/// Loads a counted change, or a merged one that an admin excluded. Any other is "not found".
pub async fn load_detail(scope: &Scope, id: ChangeId) -> Result<PullRequestDetail, ApiError> {
    let is_shown = |change: &ChangeSummary| {
        change.counted || (change.is_excluded && change.is_scored() && change.merged_at.is_some())
    };
    let detail = changes::detail(scope, id).await?;
    let ChangeDetail {
        change,
        scores,
        adjustment,
        ..
    } = detail
        .filter(|detail| is_shown(&detail.change))
        .ok_or(UNKNOWN_ID)?;
    let earlier = |pair: &[ScoreRevision]| EarlierScore {
        score: pair[1].stored.score.score,
        created_at: pair[1].stored.created_at,
        settings_version: pair[1].stored.settings_version,
        changes: pair[0].differences.clone().unwrap_or_default(),
    };
    let earlier_scores = scores.windows(2).map(earlier).collect();
    let StoredScore {
        score,
        created_at,
        settings_version,
        ..
    } = scores.into_iter().next().ok_or(UNKNOWN_ID)?.stored;
    let latest = adjustment.in_effect().pop().cloned();
    Ok(PullRequestDetail {
        counted: change.counted,
        adjustment: latest.map(|latest| AdjustmentDetail {
            latest,
            excluded: change.is_excluded,
            computed_score: score.score,
            history: adjustment.history,
        }),
        rules_version: score.rules_version,
        item: TeamLookup::load(scope, &Zone::default())
            .await?
            .add_teams(change)
            .into(),
        rubric: score.rubric,
        schema_version: score.schema_version,
        created_at,
        exact_score: score.exact_score,
        base_score: score.base_score,
        summary: score.summary,
        effort: score.effort,
        files: score.files,
        findings: score.findings,
        grader: score.grader,
        settings_version,
        earlier_scores,
    })
}
