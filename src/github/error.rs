//! Errors from GitHub calls, grouped by what the caller should do next.
//!
//! GitHub tells some errors apart only by their message. This file is the one place that reads
//! messages; everything else branches on [`GitHubError::status`] and [`GitHubError::code`].

use std::fmt;

use http::StatusCode;
use serde_json::Value;

use super::transport::Response;
use crate::clock::Time;
use crate::net;
use crate::text;

const MAX_MESSAGE_BYTES: usize = 300;

#[derive(Debug, Clone, thiserror::Error)]
pub enum GitHubError {
    #[error("GitHub's rate limit was reached; calls resume at {}", .0.format_to_minute())]
    RateLimited(Time),
    #[error("GitHub is unreachable or returned a temporary error: {0}")]
    Transient(ErrorDetail),
    #[error("GitHub rejected the credentials: {0}")]
    Unauthorized(ErrorDetail),
    #[error("GitHub could not find {0}, or these credentials cannot access it")]
    NotFound(ErrorDetail),
    #[error("GitHub denied access: {0}")]
    Forbidden(ErrorDetail),
    /// Any other permanent failure, including a limit of our own. A retry will not help.
    #[error("the GitHub request failed: {0}")]
    Permanent(ErrorDetail),
    #[error("the App's installation is suspended")]
    Suspended,
    #[error("the App is not installed on this account")]
    Uninstalled,
}

#[derive(Debug, Clone)]
pub struct ErrorDetail {
    /// `None` if the error did not come from a response.
    status: Option<StatusCode>,
    code: Option<ErrorCode>,
    message: String,
}

/// The specific causes that Tonnage handles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorCode {
    /// A file or a diff is over GitHub's size limit.
    TooLarge,
    /// GitHub timed out while generating a diff.
    DiffTimedOut,
    SecondaryRateLimit,
    InstallationSuspended,
    MissingPermission,
    IpNotAllowed,
    /// The server's certificate was not issued by a certificate authority that we trust.
    UntrustedCertificate,
    /// The user declined to sign in.
    AccessDenied,
    AppSuspended,
    RedirectUriMismatch,
    IncorrectClientCredentials,
}

impl ErrorCode {
    /// Parses a code from an API error's `errors` list, or from an OAuth `error` field.
    pub fn parse(code: &str) -> Option<Self> {
        Some(match code {
            "too_large" => Self::TooLarge,
            "not_available" => Self::DiffTimedOut,
            "access_denied" => Self::AccessDenied,
            "application_suspended" => Self::AppSuspended,
            "redirect_uri_mismatch" => Self::RedirectUriMismatch,
            "incorrect_client_credentials" => Self::IncorrectClientCredentials,
            _ => return None,
        })
    }

    /// Classifies the message of a 403. Each phrase contains a space, so that the name of an
    /// organization or a repository cannot match it.
    fn from_forbidden_message(message: &str) -> Option<Self> {
        let message = message.to_lowercase();
        [
            ("ip allow list", Self::IpNotAllowed),
            ("rate limit", Self::SecondaryRateLimit),
            ("abuse detection", Self::SecondaryRateLimit),
            (" suspended", Self::InstallationSuspended),
            ("not accessible", Self::MissingPermission),
        ]
        .into_iter()
        .find_map(|(phrase, code)| message.contains(phrase).then_some(code))
    }

    fn advice(self) -> Option<&'static str> {
        match self {
            Self::IpNotAllowed => Some(
                "An owner of the organization must add this server's outgoing IP address to the IP allow list",
            ),
            Self::UntrustedCertificate => Some(
                "If GitHub or a proxy uses a private certificate authority, set SSL_CERT_FILE to a PEM bundle that includes its certificate",
            ),
            Self::IncorrectClientCredentials => Some(
                "The operator must check TONNAGE_GITHUB_CLIENT_ID and TONNAGE_GITHUB_CLIENT_SECRET",
            ),
            _ => None,
        }
    }
}

impl ErrorDetail {
    pub(super) fn new(message: String, code: Option<ErrorCode>) -> Self {
        Self {
            status: None,
            code,
            message,
        }
    }

    fn from_response(response: &Response, body: &Value, path: &str) -> Self {
        let status = response.status;
        let summary = body["message"].as_str().unwrap_or_default();
        let code = match status {
            StatusCode::TOO_MANY_REQUESTS => Some(ErrorCode::SecondaryRateLimit),
            StatusCode::FORBIDDEN => ErrorCode::from_forbidden_message(summary),
            _ => None,
        };
        let mut errors = body["errors"].as_array().into_iter().flatten();
        let code =
            code.or_else(|| errors.find_map(|item| ErrorCode::parse(item["code"].as_str()?)));
        let full_message = match body["errors"].get(0) {
            Some(first) => format!("{summary} {first}"),
            None => summary.to_owned(),
        };
        let shortened = text::truncate(&full_message, MAX_MESSAGE_BYTES);
        let mut message = format!("{shortened} (HTTP {} for {path})", status.as_u16());
        if code == Some(ErrorCode::MissingPermission)
            && let Some(needed) = net::header(&response.headers, "x-accepted-github-permissions")
        {
            message += &format!("; it needs the permission {needed}");
        }
        Self {
            status: Some(status),
            code,
            message: message.trim_start().to_owned(),
        }
    }
}

impl From<String> for ErrorDetail {
    fn from(message: String) -> Self {
        Self::new(message, None)
    }
}

impl From<&str> for ErrorDetail {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl fmt::Display for ErrorDetail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code.and_then(ErrorCode::advice) {
            Some(advice) => write!(f, "{}. {advice}", self.message.trim_end_matches('.')),
            None => f.write_str(&self.message),
        }
    }
}

impl GitHubError {
    /// Classifies an error response. The caller checks for rate limits, which depend on earlier
    /// calls.
    pub(super) fn from_response(response: &Response, path: &str) -> Self {
        let body: Option<Value> = serde_json::from_slice(&response.body).ok();
        let is_json = body.is_some();
        let detail = ErrorDetail::from_response(response, &body.unwrap_or_default(), path);
        match (response.status.as_u16(), detail.code) {
            // Only the body says whether a 403 or 422 is permanent. A body that is not JSON was cut
            // off or came from a proxy, so the call is retried.
            (403 | 422, _) if !is_json => Self::Transient(detail),
            (401, _) => Self::Unauthorized(detail),
            (403, _) => Self::Forbidden(detail),
            (404 | 410, _) => Self::NotFound(ErrorDetail {
                message: path.to_owned(),
                ..detail
            }),
            (422, Some(ErrorCode::DiffTimedOut)) | (408 | 500.., _) => Self::Transient(detail),
            _ => Self::Permanent(detail),
        }
    }

    fn detail(&self) -> Option<&ErrorDetail> {
        match self {
            Self::Transient(detail)
            | Self::Unauthorized(detail)
            | Self::NotFound(detail)
            | Self::Forbidden(detail)
            | Self::Permanent(detail) => Some(detail),
            Self::RateLimited(_) | Self::Suspended | Self::Uninstalled => None,
        }
    }

    pub fn status(&self) -> Option<StatusCode> {
        self.detail()?.status
    }

    pub fn code(&self) -> Option<ErrorCode> {
        self.detail()?.code
    }

    /// True if the message already says which setting to change, and the call will succeed once
    /// someone has changed it.
    pub fn has_advice(&self) -> bool {
        self.code().and_then(ErrorCode::advice).is_some()
    }
}

pub trait Optional<T> {
    /// Returns `None` instead of a 404 error.
    fn optional(self) -> super::Result<Option<T>>;
}

impl<T> Optional<T> for super::Result<T> {
    fn optional(self) -> super::Result<Option<T>> {
        match self {
            Err(GitHubError::NotFound(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn error(status: u16, body: Value) -> GitHubError {
        let response = Response {
            status: StatusCode::from_u16(status).unwrap(),
            headers: http::HeaderMap::new(),
            body: body.to_string().into(),
        };
        GitHubError::from_response(&response, "/repos/acme/api")
    }

    #[test]
    fn the_status_does_not_come_from_the_message() {
        let error = error(422, json!({"message": "Upstream said HTTP 409"}));
        assert_eq!(error.status(), Some(StatusCode::UNPROCESSABLE_ENTITY));
    }

    #[test]
    fn the_code_survives_a_message_that_is_shortened() {
        let errors = json!([{"code": "custom"}, {"code": "too_large"}]);
        let error = error(403, json!({"message": "x".repeat(400), "errors": errors}));
        assert_eq!(error.code(), Some(ErrorCode::TooLarge));
    }

    #[test]
    fn a_value_that_github_echoes_is_not_a_code() {
        let errors = json!([{"code": "invalid", "value": "not_available.rs"}]);
        let error = error(
            422,
            json!({"message": "Validation Failed", "errors": errors}),
        );
        assert!(matches!(error, GitHubError::Permanent(_)), "{error:?}");
    }

    #[test]
    fn an_error_whose_cause_cannot_be_read_is_retried() {
        for status in [StatusCode::FORBIDDEN, StatusCode::UNPROCESSABLE_ENTITY] {
            let response = Response {
                status,
                headers: http::HeaderMap::new(),
                body: r#"{"message": "Resource not acc"#.into(),
            };
            let error = GitHubError::from_response(&response, "/repos/acme/api");
            assert!(matches!(error, GitHubError::Transient(_)), "{error:?}");
        }
    }

    #[test]
    fn each_kind_of_403_has_its_code() {
        for (message, expected) in [
            (
                "The `suspended` organization has an IP allow list enabled",
                Some(ErrorCode::IpNotAllowed),
            ),
            (
                "Resource not accessible by integration",
                Some(ErrorCode::MissingPermission),
            ),
            (
                "This installation has been suspended",
                Some(ErrorCode::InstallationSuspended),
            ),
            (
                "You have exceeded a secondary rate limit",
                Some(ErrorCode::SecondaryRateLimit),
            ),
            ("Unable to create comment because issue is locked.", None),
        ] {
            let code = error(403, json!({"message": message})).code();
            assert_eq!(code, expected, "{message}");
        }
    }
}
