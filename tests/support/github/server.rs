//! Request handling: faults, authentication, permissions, rate limits and pagination.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use super::schema::CompleteFn;
use super::{Installation, World};

const API_VERSIONS: [&str; 2] = ["2022-11-28", "2026-03-10"];

pub struct Request {
    pub method: Method,
    pub path: String,
    pub query: HashMap<String, String>,
    pub headers: HeaderMap,
    pub body: Bytes,
    origin: String,
    /// When the request arrived, in simulated milliseconds.
    started_at: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    Anonymous,
    App,
    /// Holds the installation's index in `World::installations`.
    Installation(usize),
    User(i64),
}

pub type ApiResult = Result<Response, ApiError>;

pub struct ApiError(pub u16, pub String);

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let Self(status, message) = self;
        let body = json!({"message": message, "documentation_url": "https://docs.github.com/rest", "status": status.to_string()});
        reply(status, body)
    }
}

pub fn api_error<T>(status: u16, message: &str) -> Result<T, ApiError> {
    Err(ApiError(status, message.to_owned()))
}

pub fn not_found() -> ApiError {
    ApiError(404, "Not Found".to_owned())
}

pub fn reply(status: u16, body: Value) -> Response {
    (StatusCode::from_u16(status).unwrap(), axum::Json(body)).into_response()
}

impl Request {
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub fn param(&self, name: &str) -> &str {
        self.query.get(name).map_or("", String::as_str)
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_default()
    }

    /// Returns one page of the items, 30 by default and 100 at most, with a link to the next.
    pub fn page<T>(&self, items: &[T], show: impl FnOnce(&[T]) -> Value) -> ApiResult {
        self.page_by("page", items, show)
    }

    /// Like [`Self::page`], but reads the page number from this query parameter.
    pub fn page_by<T>(
        &self,
        parameter: &str,
        items: &[T],
        show: impl FnOnce(&[T]) -> Value,
    ) -> ApiResult {
        let size = self.param("per_page").parse().unwrap_or(30).min(100);
        let number: usize = self.param(parameter).parse().unwrap_or(1);
        let mut response = reply(
            200,
            show(items.chunks(size).nth(number - 1).unwrap_or_default()),
        );
        if number * size < items.len() {
            let mut next = url::Url::parse(&format!("{}{}", self.origin, self.path)).unwrap();
            let kept = self.query.iter().filter(|(name, _)| *name != parameter);
            next.query_pairs_mut()
                .extend_pairs(kept)
                .append_pair(parameter, &(number + 1).to_string());
            response
                .headers_mut()
                .insert("link", format!("<{next}>; rel=\"next\"").parse().unwrap());
        }
        Ok(response)
    }

    pub fn list(&self, world: &World, complete: CompleteFn, items: &[Value]) -> ApiResult {
        self.page(items, |page| world.complete_all(complete, page))
    }

    /// Returns one page as an object, with `total_count` and the items under `key`.
    pub fn wrapped_list(
        &self,
        key: &str,
        world: &World,
        complete: CompleteFn,
        items: &[Value],
    ) -> ApiResult {
        self.page(
            items,
            |page| json!({"total_count": items.len(), key: world.complete_all(complete, page)}),
        )
    }
}

pub fn router(world: Arc<Mutex<World>>) -> Router {
    Router::new()
        .fallback(handle)
        .layer(DefaultBodyLimit::disable())
        .with_state(world)
}

async fn handle(
    State(world): State<Arc<Mutex<World>>>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Bytes,
) -> Response {
    let query = form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes())
        .into_owned()
        .collect();
    let call = format!("{method} {}", uri.path().trim_start_matches("/api/v3"));
    let (request, fault, latency, now) = {
        let mut world = world.lock().unwrap();
        world.calls.push(call.clone());
        let request = Request {
            method,
            path: uri.path().to_owned(),
            query,
            headers,
            body,
            origin: world.origin.clone(),
            started_at: world.simulated_now(),
        };
        (
            request,
            world.faults.next(&call),
            world.limits.latency.real,
            world.now(),
        )
    };
    let response = async {
        if !latency.is_zero() {
            tokio::time::sleep(latency).await;
        }
        let route = move || world.lock().unwrap().route(&request);
        tokio::task::spawn_blocking(route).await.unwrap()
    };
    match fault {
        Some(fault) => fault.inject(now, response).await,
        None => response.await,
    }
}

impl World {
    fn route(&mut self, request: &Request) -> Response {
        let decoded = request
            .path
            .split('/')
            .skip(1)
            .map(|part| percent_decode_str(part).decode_utf8_lossy());
        let decoded = decoded.collect::<Vec<_>>();
        let path = decoded.iter().map(|part| &**part).collect::<Vec<_>>();
        if let Some(body) = self
            .extra_routes
            .and_then(|handler| handler(self, request.method.as_str(), &request.path))
        {
            return reply(200, body);
        }
        let mut limits = HeaderMap::new();
        let response = match &path[..] {
            ["api", "v3", path @ ..] => self.handle_api(request, path, &mut limits),
            path => self.handle_web(request, path),
        };
        (limits, response).into_response()
    }

    fn handle_api(
        &mut self,
        request: &Request,
        path: &[&str],
        limits: &mut HeaderMap,
    ) -> ApiResult {
        if request.header("user-agent").is_empty() {
            return api_error(403, "A User-Agent header is required");
        }
        let version = request.header("x-github-api-version");
        self.user_agents
            .insert(request.header("user-agent").to_owned());
        self.api_versions.insert(version.to_owned());
        if !version.is_empty() && !API_VERSIONS.contains(&version) {
            return api_error(400, "The version you specified is not a supported version");
        }
        let caller = self.authenticate(request)?;
        if let Caller::Installation(at) = caller {
            self.check_ip_allow_list(&self.installations[at])?;
            self.consume_response_time(self.installations[at].id, request.started_at)?;
            // Search has a rate limit of its own.
            if path != ["search", "issues"] {
                self.consume_rate_limit(at, limits)?;
            }
        }
        match path {
            ["app" | "app-manifests", ..] => self.handle_app(request, caller, path),
            ["repos" | "repositories" | "installation", ..] => {
                self.handle_repository(request, caller, path)
            }
            ["orgs", _, "teams", ..] => self.handle_teams(request, caller, path),
            ["search", "issues"] => self.handle_search(request, caller),
            _ => self.handle_user(request, caller, path),
        }
    }

    fn consume_rate_limit(&mut self, at: usize, limits: &mut HeaderMap) -> Result<(), ApiError> {
        let now = self.now();
        let installation = &mut self.installations[at];
        if installation.resets_at <= now {
            installation.used = 0;
            installation.resets_at = now + 3_600;
        }
        installation.used += 1;
        let left = installation.hourly_limit - installation.used;
        limits.insert(
            "x-ratelimit-limit",
            HeaderValue::from(installation.hourly_limit),
        );
        limits.insert("x-ratelimit-resource", HeaderValue::from_static("core"));
        limits.insert("x-ratelimit-remaining", left.max(0).into());
        limits.insert("x-ratelimit-reset", installation.resets_at.into());
        if left < 0 {
            return api_error(403, "API rate limit exceeded for installation");
        }
        Ok(())
    }

    pub(super) fn check_ip_allow_list(&self, installation: &Installation) -> Result<(), ApiError> {
        if !installation.blocks_server_ip {
            return Ok(());
        }
        let org = &self.account(installation.account).login;
        api_error(
            403,
            &format!(
                "Although you appear to have the correct authorization credentials, the `{org}` organization \
             has an IP allow list enabled, and your IP address is not permitted to access this resource."
            ),
        )
    }

    /// The App has only the permissions in its manifest.
    pub fn require_permission(&self, permission: &str, level: &str) -> Result<(), ApiError> {
        match self.manifest["default_permissions"][permission].as_str() {
            Some(granted) if granted == level || granted == "write" => Ok(()),
            _ => api_error(403, "Resource not accessible by integration"),
        }
    }
}
