//! The API's error type. Responses never include internal details.

use axum::Json;
use axum::response::{IntoResponse, Response};
use http::{HeaderValue, StatusCode, header};
use serde::Serialize;
use utoipa::{IntoResponses, ToSchema};

use crate::app::access::{RateLimited, TokenError};
use crate::store::{Hidden, StoreError};
use crate::web::params::InvalidParam;

#[derive(Debug)]
pub enum ApiError {
    InvalidParam(InvalidParam),
    /// The parameters are valid, but the query exceeds a limit. The message says how to narrow it.
    InvalidInput(String),
    InvalidToken(&'static str),
    MembershipRevoked,
    OrgNotAllowed,
    /// An API token was sent to a route outside the API.
    OutsideApi,
    /// The request is for individual figures that the organization hides.
    Hidden(Hidden),
    NotFound(&'static str),
    ReadOnly,
    CsvUnsupported,
    RateLimited(RateLimited),
    Unavailable,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Error)]
pub struct ErrorBody {
    #[serde(rename = "statusCode")]
    status_code: u16,
    error: &'static str,
    message: String,
}

/// The errors that any endpoint can return, for the OpenAPI document.
#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only documents responses")]
pub enum Errors {
    /// A parameter is invalid. The message names it.
    #[response(status = 400)]
    BadRequest(ErrorBody),
    /// The token is missing, malformed, expired or revoked.
    #[response(status = 401, headers(("WWW-Authenticate" = String)))]
    Unauthorized(ErrorBody),
    /// The token's creator is no longer an admin, or the server no longer serves its organization.
    /// `individual_figures_hidden` means that the request is for figures that the organization hides.
    #[response(status = 403)]
    Forbidden(ErrorBody),
    /// The id or username was not found, or the organization was deleted.
    #[response(status = 404)]
    NotFound(ErrorBody),
    /// CSV was requested from an endpoint that only returns JSON.
    #[response(status = 406)]
    NotAcceptable(ErrorBody),
    /// The organization's rate limit for this endpoint is exceeded. The headers are in seconds.
    #[response(status = 429, headers(("Retry-After" = u64), ("Retry-After-minute" = u64), ("Retry-After-day" = u64)))]
    TooManyRequests(ErrorBody),
    /// The database is unavailable.
    #[response(status = 503)]
    Unavailable(ErrorBody),
}

impl From<InvalidParam> for ApiError {
    fn from(error: InvalidParam) -> Self {
        Self::InvalidParam(error)
    }
}

impl From<StoreError> for ApiError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::InvalidInput(message) => Self::InvalidInput(message),
            StoreError::Hidden(hidden) => Self::Hidden(hidden),
            error => {
                tracing::error!("an API request failed: {error}");
                Self::Unavailable
            }
        }
    }
}

impl From<TokenError> for ApiError {
    fn from(error: TokenError) -> Self {
        match error {
            TokenError::Unknown => Self::InvalidToken("invalid API token"),
            TokenError::Revoked => {
                Self::InvalidToken("this token has been revoked; create a new one")
            }
            TokenError::Expired => Self::InvalidToken("this token has expired; create a new one"),
            TokenError::OrgDeleted => Self::NotFound("this token's organization was deleted"),
            TokenError::OrgNotAllowed => Self::OrgNotAllowed,
            TokenError::CreatorNotAdmin => Self::MembershipRevoked,
            TokenError::RateLimited(limit) => Self::RateLimited(limit),
            TokenError::Store(error) => error.into(),
        }
    }
}

impl ApiError {
    /// Returns the status, the error code and the message.
    pub fn describe(&self) -> (StatusCode, &'static str, String) {
        let (status, error, message) = match self {
            Self::Hidden(hidden) => (
                StatusCode::FORBIDDEN,
                "individual_figures_hidden",
                &*hidden.to_string(),
            ),
            Self::InvalidParam(invalid) => (
                StatusCode::BAD_REQUEST,
                "invalid_parameter",
                &*invalid.to_string(),
            ),
            Self::InvalidInput(message) => {
                (StatusCode::BAD_REQUEST, "invalid_parameter", &**message)
            }
            Self::InvalidToken(message) => (StatusCode::UNAUTHORIZED, "invalid_token", *message),
            Self::MembershipRevoked => (
                StatusCode::FORBIDDEN,
                "membership_revoked",
                "the creator of this token is no longer an admin of the organization; create a new token",
            ),
            Self::OrgNotAllowed => (
                StatusCode::FORBIDDEN,
                "organization_not_allowed",
                "this server no longer serves the token's organization; ask its operator to add it to TONNAGE_ALLOWED_ORGS",
            ),
            Self::OutsideApi => (
                StatusCode::FORBIDDEN,
                "insufficient_scope",
                "API tokens are only valid under /api/v1 and at /mcp",
            ),
            Self::NotFound(message) => (StatusCode::NOT_FOUND, "not_found", *message),
            Self::ReadOnly => (
                StatusCode::METHOD_NOT_ALLOWED,
                "method_not_allowed",
                "the API is read-only; use GET",
            ),
            Self::CsvUnsupported => (
                StatusCode::NOT_ACCEPTABLE,
                "not_acceptable",
                "CSV is only available from /api/v1/pull-requests and /api/v1/report; request JSON instead",
            ),
            Self::RateLimited(_) => (
                StatusCode::TOO_MANY_REQUESTS,
                "rate_limited",
                "Too Many Requests: retry after the number of seconds in Retry-After",
            ),
            Self::Unavailable => (
                StatusCode::SERVICE_UNAVAILABLE,
                "unavailable",
                "the service is temporarily unavailable; try again later",
            ),
        };
        (status, error, message.to_owned())
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let (status, error, message) = self.describe();
        let body = ErrorBody {
            status_code: status.as_u16(),
            error,
            message,
        };
        let mut response = (status, Json(body)).into_response();
        let headers = response.headers_mut();
        match self {
            Self::InvalidToken(_) => {
                headers.insert(
                    header::WWW_AUTHENTICATE,
                    HeaderValue::from_static("Bearer realm=\"tonnage\", error=\"invalid_token\""),
                );
            }
            Self::RateLimited(limit) => {
                for (name, seconds) in [
                    ("retry-after", limit.retry_after),
                    ("retry-after-minute", limit.minute_window_ends),
                    ("retry-after-day", limit.day_window_ends),
                ] {
                    headers.insert(name, seconds.into());
                }
            }
            _ => {}
        }
        response
    }
}
