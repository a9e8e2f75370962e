//! Error pages.

use askama::Template;
use axum::response::{Html, IntoResponse, Redirect, Response};
use http::StatusCode;

use super::Layout;
use crate::github::GitHubError;
use crate::store::{Hidden, StoreError};
use crate::web::params::{InvalidParam, Params};

pub type PageResult = Result<Response, PageError>;

#[derive(Debug)]
pub enum PageError {
    /// The user has no valid session. The value is the path to return to after signing in.
    SignInRequired(String),
    /// The resource does not exist, or the user may not see it.
    NotFound,
    AdminsOnly,
    OperatorOnly,
    AuthorOnly,
    /// The request is for individual figures that the organization hides.
    Hidden(Hidden),
    InvalidCsrf,
    TooLarge,
    /// The message says how to fix the request.
    BadRequest(String),
    GitHub(String),
    Internal(String),
}

impl From<StoreError> for PageError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::InvalidInput(message) => Self::BadRequest(message),
            StoreError::Hidden(hidden) => Self::Hidden(hidden),
            other => Self::Internal(other.to_string()),
        }
    }
}

impl From<tokio::task::JoinError> for PageError {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::Internal(error.to_string())
    }
}

impl From<InvalidParam> for PageError {
    fn from(error: InvalidParam) -> Self {
        Self::BadRequest(format!("the value of {error}"))
    }
}

impl From<GitHubError> for PageError {
    fn from(error: GitHubError) -> Self {
        Self::GitHub(error.to_string())
    }
}

/// Capitalizes an error message and ends it with a period.
pub fn sentence(text: &str) -> String {
    let mut chars = text.trim_end_matches('.').chars();
    let first = chars.next().map(char::to_uppercase);
    first
        .into_iter()
        .flatten()
        .chain(chars)
        .chain(['.'])
        .collect()
}

#[derive(Template)]
#[template(path = "error.html")]
struct ErrorPage {
    layout: Layout,
    message: String,
}

impl IntoResponse for PageError {
    fn into_response(self) -> Response {
        let (status, title, message) = match &self {
            Self::SignInRequired(return_to) if return_to == "/" => {
                return Redirect::to("/login").into_response();
            }
            Self::SignInRequired(return_to) => {
                return Redirect::to(&format!(
                    "/login{}",
                    Params::default().with("next", return_to)
                ))
                .into_response();
            }
            Self::NotFound => (
                StatusCode::NOT_FOUND,
                "Not found",
                "This page does not exist, or it belongs to an organization or repository that you cannot access on GitHub",
            ),
            Self::AdminsOnly => (
                StatusCode::FORBIDDEN,
                "Admins only",
                "Ask an owner of the organization on GitHub to do this",
            ),
            Self::OperatorOnly => (
                StatusCode::FORBIDDEN,
                "Operator only",
                "If you run this server, sign in with the link from `tonnage login-link`",
            ),
            Self::Hidden(hidden) => (
                StatusCode::FORBIDDEN,
                "These figures are hidden",
                &*format!("{hidden} (individual_figures_hidden)"),
            ),
            Self::AuthorOnly => (
                StatusCode::FORBIDDEN,
                "Author only",
                "Only the author of a change can flag its score, after signing in with GitHub",
            ),
            Self::InvalidCsrf => (
                StatusCode::FORBIDDEN,
                "Nothing was changed",
                "This form was sent from another site or an earlier session. Go back, copy your input, reload the page and submit it again",
            ),
            Self::TooLarge => (
                StatusCode::PAYLOAD_TOO_LARGE,
                "Nothing was changed",
                "The form is over 8 MiB. Go back and shorten it",
            ),
            Self::BadRequest(message) => {
                (StatusCode::BAD_REQUEST, "Invalid request", message.as_str())
            }
            Self::GitHub(message) => (
                StatusCode::BAD_GATEWAY,
                "GitHub request failed",
                message.as_str(),
            ),
            Self::Internal(cause) => {
                tracing::error!("a page request failed: {cause}");
                (
                    StatusCode::SERVICE_UNAVAILABLE,
                    "Server error",
                    "Try again in a moment. The cause is in the server's log",
                )
            }
        };
        let page = ErrorPage {
            layout: Layout::anonymous(title),
            message: sentence(message),
        };
        (status, Html(page.render().unwrap_or(page.message))).into_response()
    }
}
