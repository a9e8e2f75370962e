//! The forms with which an author flags a score, and an admin answers or adjusts it.

use axum::response::IntoResponse;
use http::StatusCode;

use super::error::sentence;
use super::layout::Flash;
use super::pull_request::{page, requested_change};
use super::{AdminRequest, OrgRequest, PageError, PageResult};
use crate::app::adjustments::{self, AdjustmentRequest};
use crate::app::flags;
use crate::model::{ChangeId, FlagId, FlagState, Note};
use crate::store::{Adjustment, ChangeSummary, Flag, StoreError};
use crate::web::params::Params;

/// What a change's page shows about flags and adjustments.
pub struct DisputeSection {
    pub flags: Vec<Flag>,
    pub may_flag: bool,
    pub adjustment: Adjustment,
    /// Why the submitted form was rejected.
    pub problem: Option<String>,
    /// The input of the rejected form.
    pub form: Params,
}

impl DisputeSection {
    pub async fn load(
        request: &OrgRequest,
        change: &ChangeSummary,
        adjustment: Adjustment,
        problem: Option<String>,
    ) -> Result<Self, PageError> {
        let flags = flags::list_visible(&request.access, change.id).await?;
        let has_open_flag = flags.iter().any(|flag| flag.state == FlagState::Open);
        Ok(Self {
            may_flag: !has_open_flag && flags::may_flag(&request.access, change.id).await?,
            flags,
            adjustment,
            form: problem
                .as_ref()
                .map(|_| request.params().clone())
                .unwrap_or_default(),
            problem,
        })
    }
}

fn parse_note(request: &OrgRequest, name: &str) -> Result<Note, StoreError> {
    Note::parse(name, request.params().raw(name)).map_err(StoreError::InvalidInput)
}

/// Redirects to the change's page on success, or shows it again with the reason for a rejection.
async fn respond(
    request: &OrgRequest,
    id: ChangeId,
    result: Result<(), StoreError>,
    flash: Flash,
) -> PageResult {
    match result {
        Err(StoreError::InvalidInput(problem)) => {
            let page = page(
                request,
                Some(format!("Nothing was saved. {}", sentence(&problem))),
            )
            .await?;
            Ok((StatusCode::UNPROCESSABLE_ENTITY, page).into_response())
        }
        result => {
            result?;
            flash.redirect(&request.path(&format!("/pull-requests/{id}")), 0)
        }
    }
}

pub async fn raise_flag(request: OrgRequest) -> PageResult {
    let change = requested_change(&request).await?.change;
    if !flags::may_flag(&request.access, change.id).await? {
        return Err(PageError::AuthorOnly);
    }
    let result =
        async { flags::raise(&request.access, &change, &parse_note(&request, "note")?).await };
    respond(&request, change.id, result.await, Flash::Flagged).await
}

pub async fn resolve_flag(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let id = requested_change(&request).await?.change.id;
    let flag = request
        .params()
        .parse_with("flag", "a flag's id", |text| text.parse().ok())?;
    let result = async {
        let answer = match request.params().get("dismiss") {
            Some(_) => None,
            None => Some(parse_note(&request, "answer")?),
        };
        flags::resolve(&admin, FlagId(flag.unwrap_or(0)), answer.as_ref()).await
    };
    respond(&request, id, result.await, Flash::FlagResolved).await
}

fn parse_adjustment(form: &Params) -> Result<AdjustmentRequest, StoreError> {
    let invalid = |message: &str| StoreError::InvalidInput(message.to_owned());
    match form.raw("action") {
        "exclude" => Ok(AdjustmentRequest::Exclude),
        "undo" => Ok(AdjustmentRequest::Undo),
        "credit" => (form.get("username").map(str::to_owned))
            .map(|username| AdjustmentRequest::Credit { username })
            .ok_or_else(|| invalid("enter the username of the person to credit")),
        "score" => (form
            .raw("score")
            .trim()
            .parse()
            .map(AdjustmentRequest::Score))
        .map_err(|_| invalid("invalid score: expected a whole number from 0 to 100")),
        _ => Err(invalid("choose what to do with this change")),
    }
}

pub async fn adjust(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let id = requested_change(&request).await?.change.id;
    let result = async {
        let adjustment = parse_adjustment(request.params())?;
        adjustments::adjust(&admin, id, &adjustment, &parse_note(&request, "reason")?).await
    };
    let result = result.await;
    request.services().wake_worker();
    respond(&request, id, result, Flash::Adjusted).await
}
