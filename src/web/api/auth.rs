//! Extracts the bearer token of an API request.

use axum::extract::{FromRequestParts, MatchedPath, Request};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use http::HeaderMap;
use http::request::Parts;

use super::error::ApiError;
use super::format::Format;
use crate::app::Services;
use crate::app::access::{self, OrgAccess};
use crate::app::tokens::TOKEN_PREFIX;
use crate::net;
use crate::store::Scope;
use crate::web::params::Params;

const CSV_ENDPOINTS: [&str; 2] = ["/api/v1/pull-requests", "/api/v1/report"];

/// A request that has a valid token, is within its rate limits and asks for a supported format.
pub struct ApiRequest {
    pub access: OrgAccess,
    pub params: Params,
    pub format: Format,
}

impl ApiRequest {
    pub fn scope(&self) -> &Scope {
        self.access.scope()
    }
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = net::header(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// Checks the request's token, and counts the request towards the endpoint's rate limits.
pub async fn authenticate(
    services: &Services,
    headers: &HeaderMap,
    endpoint: &str,
) -> Result<OrgAccess, ApiError> {
    let token = bearer_token(headers).ok_or(ApiError::InvalidToken(
        "missing API token; send it as `Authorization: Bearer tng_pat_…`",
    ))?;
    Ok(access::for_token(services, token, endpoint).await?)
}

/// Middleware that rejects an API token on any route outside the API and MCP.
pub async fn reject_tokens(request: Request, next: Next) -> Response {
    match bearer_token(request.headers()) {
        Some(token) if token.starts_with(TOKEN_PREFIX) => ApiError::OutsideApi.into_response(),
        _ => next.run(request).await,
    }
}

impl FromRequestParts<Services> for ApiRequest {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, services: &Services) -> Result<Self, ApiError> {
        let endpoint = parts.extensions.get::<MatchedPath>();
        let endpoint = endpoint.map_or("", MatchedPath::as_str);
        let access = authenticate(services, &parts.headers, endpoint).await?;
        let params = Params::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let format = Format::negotiate(&parts.headers, &params)?;
        if format == Format::CsvOnly && !CSV_ENDPOINTS.contains(&endpoint) {
            return Err(ApiError::CsvUnsupported);
        }
        Ok(Self {
            access,
            params,
            format,
        })
    }
}
