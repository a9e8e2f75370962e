//! Classifies failed model calls from each vendor's status codes and error messages.

use std::time::Duration;

use serde_json::Value;

use super::Usage;
use crate::redact;
use crate::text;

const MAX_MESSAGE_BYTES: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FailureKind {
    /// Overload, a rate limit, a dropped connection or a broken stream.
    Transient {
        retry_after: Option<Duration>,
    },
    InvalidCredentials,
    /// No call can succeed until a setting is fixed. Jobs wait, as they do for an invalid key.
    Misconfigured(Misconfiguration),
    /// The account has no credit, or has reached a spend cap.
    OutOfCredit,
    PromptTooLong,
    /// The model is unknown or retired.
    ModelNotFound,
    /// The model or a content filter declined to answer.
    Refused,
    /// Any other permanent error. Retrying the same request will not help.
    Rejected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Misconfiguration {
    /// The Anthropic key spans several workspaces, and the workspace id is missing or wrong.
    Workspace,
    /// The Anthropic workspace has no default inference region.
    InferenceGeo,
    CustomerManagedKeys,
    UntrustedCertificate,
}

impl Misconfiguration {
    fn describe(self) -> &'static str {
        match self {
            Self::Workspace => "the API key requires a valid workspace id",
            Self::InferenceGeo => "the workspace has no default inference region",
            Self::CustomerManagedKeys => {
                "the account is not approved for customer-managed encryption keys"
            }
            Self::UntrustedCertificate => "the provider's TLS certificate is not trusted",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Workspace => {
                "Set ANTHROPIC_WORKSPACE_ID to a workspace that the server's key can use, or create a key that \
                 belongs to one workspace. An organization's own key must belong to one workspace."
            }
            Self::InferenceGeo => {
                "Set the workspace's default inference geo in the Claude Console."
            }
            Self::CustomerManagedKeys => {
                "Ask Anthropic to approve customer-managed encryption keys, or use a key from a workspace without them."
            }
            Self::UntrustedCertificate => {
                "If a private certificate authority issued it, set SSL_CERT_FILE to a PEM bundle that contains \
                 that authority and the public ones, and restart."
            }
        }
    }

    /// Recognizes an error about an Anthropic account from its lowercase body and message.
    fn from_response(body: &str, message: &str, status: Option<u16>) -> Option<Self> {
        // A workspace that the key cannot use is reported as not found.
        let is_unknown_workspace = status == Some(404) && message.starts_with("workspace ");
        if body.contains("anthropic-workspace-id") || is_unknown_workspace {
            Some(Self::Workspace)
        } else if body.contains("inference_geo_required") {
            Some(Self::InferenceGeo)
        } else if body.contains("cmek_not_approved") {
            Some(Self::CustomerManagedKeys)
        } else {
            None
        }
    }
}

#[derive(Debug, Clone, thiserror::Error)]
#[error("{}: {message}", self.kind.describe())]
pub struct Failure {
    pub kind: FailureKind,
    /// The vendor's error message, if any, with credentials masked.
    pub message: String,
    /// The usage reported before the reply was interrupted.
    pub usage: Option<Usage>,
    /// True if the server accepted the prompt but its reply was lost, so the call may be billed.
    pub may_be_billed: bool,
}

impl FailureKind {
    fn describe(self) -> &'static str {
        match self {
            Self::Transient { .. } => "the model provider is unavailable",
            Self::InvalidCredentials => "the model provider rejected the API key",
            Self::Misconfigured(problem) => problem.describe(),
            Self::OutOfCredit => {
                "the model provider's account is out of credit or at its spend cap"
            }
            Self::PromptTooLong => "the prompt is too long for the model",
            Self::ModelNotFound => "the model is unknown or retired",
            Self::Refused => "the model declined to answer",
            Self::Rejected => "the model returned no usable reply",
        }
    }

    /// Returns advice on how an operator can fix the error.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Transient { .. } => "Check the provider's URL and status, and try again.",
            Self::InvalidCredentials => {
                "Replace the key in the provider's variable or the organization's settings, or sign in again."
            }
            Self::Misconfigured(problem) => problem.remedy(),
            Self::OutOfCredit => "Add credit or raise the cap with the provider.",
            Self::PromptTooLong => {
                "Set TONNAGE_CONTEXT_TOKENS to the model's actual context window."
            }
            Self::ModelNotFound => {
                "Pick a model that `tonnage models` lists, and check the base URL."
            }
            Self::Refused | Self::Rejected => {
                "Try another model, or add one to TONNAGE_FALLBACK_MODELS."
            }
        }
    }
}

const OUT_OF_CREDIT_PHRASES: &[&str] = &[
    "credit balance is too low",
    "billing_error",
    "insufficient_quota",
    "credit_balance_exhausted",
    "spend_limit",
    "usage_limit_exceeded",
    "api usage limits",
    "you've hit your",
    "you've reached your",
    "you're out of",
    "billing_not_active",
    "spending cap",
    "credits are depleted",
    "key limit exceeded",
    "is out of usage",
    "seat type doesn't include",
    "usage allocation",
    "usage limit is set",
    "requires usage credits",
];
const PROMPT_TOO_LONG_PHRASES: &[&str] = &[
    "prompt is too long",
    "input is too long",
    "request_too_large",
    "context_length_exceeded",
    "exceed_context_size",
    "context length",
    "context window",
    "context size",
    "context overflow",
    "exceed context limit",
    "maximum number of tokens",
    "max_model_len",
];
const INVALID_KEY_PHRASES: &[&str] = &[
    "authentication_error",
    "authentication_failed",
    "permission_error",
    "invalid_api_key",
    "invalid api key",
    "api key not valid",
    "valid api key",
    "not logged in",
    "authentication required",
    "oauth token has expired",
    "failed to authenticate",
    "api key expired",
    "api_key_invalid",
    "organization has been disabled",
    "_on_hold",
    "cmek_key_",
    "key_creator_not_member",
];
const MODEL_NOT_FOUND_PHRASES: &[&str] = &[
    "not_found_error",
    "model_not_found",
    "deploymentnotfound",
    "cannot use this model",
    "not a valid model",
    "model identifier is invalid",
    "with on-demand throughput",
    "unknownoperationexception",
];
const CONTENT_FILTER_PHRASES: &[&str] = &["content_filter", "flagged"];

impl Failure {
    pub fn new(kind: FailureKind, message: impl AsRef<str>) -> Self {
        let message = text::truncate(message.as_ref().trim(), 4 * MAX_MESSAGE_BYTES);
        let message = message.split_whitespace().collect::<Vec<_>>().join(" ");
        Self {
            kind,
            message: text::truncate(&redact::mask(&message), MAX_MESSAGE_BYTES).to_owned(),
            usage: None,
            may_be_billed: false,
        }
    }

    pub fn transient(message: impl AsRef<str>) -> Self {
        Self::new(FailureKind::Transient { retry_after: None }, message)
    }

    /// Classifies an error by its status and body. `status` is `None` for an error in a 200
    /// response, a stream or a command's output. Without a status, the error is transient unless
    /// its body says otherwise.
    pub fn from_response(status: Option<u16>, body: &str) -> Self {
        let json: Value = serde_json::from_str(body).unwrap_or_default();
        // Google wraps its envelope in an array.
        let envelope = json.get(0).unwrap_or(&json);
        let error = envelope.get("error").unwrap_or(envelope);
        let message = [&error["message"], &error["Message"], error]
            .into_iter()
            .find_map(Value::as_str)
            .unwrap_or(body);
        let status = status.or(error["code"].as_u64().and_then(|code| code.try_into().ok()));
        let lowercase_body = text::truncate(body, 16 << 10).to_lowercase();
        let contains_any = |fragments: &[&str]| {
            fragments
                .iter()
                .any(|fragment| lowercase_body.contains(fragment))
        };
        let transient = FailureKind::Transient { retry_after: None };
        let account_problem =
            Misconfiguration::from_response(&lowercase_body, &message.to_lowercase(), status);
        let kind = match status {
            _ if let Some(problem) = account_problem => FailureKind::Misconfigured(problem),
            _ if contains_any(OUT_OF_CREDIT_PHRASES) => FailureKind::OutOfCredit,
            Some(402) => FailureKind::OutOfCredit,
            // OpenAI's error for a single request that exceeds the tokens-per-minute limit.
            _ if contains_any(&["request too large"]) => FailureKind::PromptTooLong,
            Some(408 | 409 | 429) => transient,
            // LM Studio returns this until a model is loaded.
            _ if contains_any(&["no models loaded"]) => transient,
            Some(413) => FailureKind::PromptTooLong,
            _ if contains_any(PROMPT_TOO_LONG_PHRASES) => FailureKind::PromptTooLong,
            _ if contains_any(MODEL_NOT_FOUND_PHRASES) => FailureKind::ModelNotFound,
            _ if contains_any(CONTENT_FILTER_PHRASES) => FailureKind::Refused,
            Some(401 | 403) => FailureKind::InvalidCredentials,
            _ if contains_any(INVALID_KEY_PHRASES) => FailureKind::InvalidCredentials,
            Some(404 | 410) => FailureKind::ModelNotFound,
            Some(300..500) => FailureKind::Rejected,
            None if contains_any(&["invalid_request_error"]) => FailureKind::Rejected,
            _ => transient,
        };
        match status {
            Some(status) => Self::new(kind, format!("{message} (HTTP {status})")),
            None => Self::new(kind, message),
        }
    }

    /// Classifies a request that got no response from `origin`.
    pub fn from_transport(origin: &str, error: &reqwest::Error) -> Self {
        let cause = crate::net::root_cause(error);
        let message = format!("{origin}: {cause}");
        // rustls reports a bad signature when a trusted authority merely has the issuer's name.
        if cause.contains("UnknownIssuer") || cause.contains("certificate: BadSignature") {
            let kind = FailureKind::Misconfigured(Misconfiguration::UntrustedCertificate);
            Self::new(kind, message)
        } else if error.is_timeout() && !error.is_connect() {
            Self::interrupted(message)
        } else {
            Self::transient(message)
        }
    }

    /// Creates a transient failure for a reply that was interrupted or timed out.
    pub fn interrupted(message: impl AsRef<str>) -> Self {
        Self {
            may_be_billed: true,
            ..Self::transient(message)
        }
    }

    pub fn with_usage(self, usage: Option<Usage>) -> Self {
        Self { usage, ..self }
    }

    /// True if the server rejected the request with a message that contains one of `phrases`.
    pub fn rejects_field(&self, phrases: &[&str]) -> bool {
        let message = self.message.to_lowercase();
        self.kind == FailureKind::Rejected && phrases.iter().any(|phrase| message.contains(phrase))
    }
}

#[cfg(test)]
mod tests {
    use super::FailureKind::*;
    use super::*;

    #[test]
    fn vendor_errors_are_classified() {
        let transient = Transient { retry_after: None };
        for (status, body, expected) in [
            (
                Some(529),
                r#"{"error":{"type":"overloaded_error"}}"#,
                transient,
            ),
            (
                None,
                r#"{"type":"error","error":{"type":"overloaded_error"}}"#,
                transient,
            ),
            (
                Some(429),
                r#"{"error":{"code":"rate_limit_exceeded"}}"#,
                transient,
            ),
            (Some(502), "<html>Bad gateway</html>", transient),
            (
                Some(429),
                r#"{"error":{"details":{"error_code":"enforced_spend_limit_reached"}}}"#,
                OutOfCredit,
            ),
            (
                Some(429),
                r#"{"error":{"type":"insufficient_quota"}}"#,
                OutOfCredit,
            ),
            (
                Some(400),
                r#"{"error":{"message":"Your credit balance is too low"}}"#,
                OutOfCredit,
            ),
            (
                None,
                r#"{"error":{"code":402,"message":"Add funds"}}"#,
                OutOfCredit,
            ),
            (None, "You've hit your weekly limit", OutOfCredit),
            (Some(401), "", InvalidCredentials),
            (
                Some(400),
                r#"[{"error":{"code":400,"message":"API key not valid"}}]"#,
                InvalidCredentials,
            ),
            (None, "Not logged in", InvalidCredentials),
            (
                Some(400),
                r#"{"error":{"message":"prompt is too long: 9 > 8"}}"#,
                PromptTooLong,
            ),
            (
                Some(400),
                r#"{"error":{"code":400,"type":"exceed_context_size_error"}}"#,
                PromptTooLong,
            ),
            (
                Some(500),
                r#"{"error":"the input length exceeds the context length"}"#,
                PromptTooLong,
            ),
            (
                Some(404),
                r#"{"error":"model 'x' not found"}"#,
                ModelNotFound,
            ),
            (
                Some(403),
                r#"{"error":{"code":"model_not_found"}}"#,
                ModelNotFound,
            ),
            (Some(400), r#"{"error":{"code":"content_filter"}}"#, Refused),
            (
                Some(400),
                r#"{"error":{"message":"unknown field"}}"#,
                Rejected,
            ),
            (Some(307), "", Rejected),
            (
                None,
                "Failed to authenticate: OAuth session expired",
                InvalidCredentials,
            ),
            (
                Some(400),
                "This organization has been disabled.",
                InvalidCredentials,
            ),
            (
                Some(400),
                r#"{"error":{"status":"API_KEY_INVALID"}}"#,
                InvalidCredentials,
            ),
            (
                Some(429),
                r#"{"error":{"code":"billing_not_active"}}"#,
                OutOfCredit,
            ),
            (
                Some(429),
                "Your project has exceeded its monthly spending cap",
                OutOfCredit,
            ),
            (Some(403), "Key limit exceeded", OutOfCredit),
            (
                Some(400),
                "max_tokens cannot be greater than max_model_len",
                PromptTooLong,
            ),
            (Some(400), "No models loaded", transient),
            (
                Some(400),
                r#"{"message":"The provided model identifier is invalid."}"#,
                ModelNotFound,
            ),
            (
                Some(400),
                r#"{"message":"Invocation of model ID a with on-demand throughput isn’t supported."}"#,
                ModelNotFound,
            ),
            (
                Some(400),
                r#"{"message":"Input is too long for requested model."}"#,
                PromptTooLong,
            ),
            (
                Some(429),
                r#"{"error":{"message":"Workspace rate limit exceeded"}}"#,
                transient,
            ),
            (
                Some(429),
                r#"[{"error":{"code":429,"status":"RESOURCE_EXHAUSTED"}}]"#,
                transient,
            ),
        ] {
            assert_eq!(
                Failure::from_response(status, body).kind,
                expected,
                "{body}"
            );
        }
    }

    #[test]
    fn a_key_in_an_error_message_is_masked() {
        let body = format!(
            r#"[{{"error":{{"message":"Bad key\nsk-ant-{}"}}}}]"#,
            "a".repeat(30)
        );
        assert_eq!(
            Failure::from_response(Some(401), &body).message,
            "Bad key [masked] (HTTP 401)"
        );
    }
}
