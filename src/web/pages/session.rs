//! The session cookie and the CSRF check.

use axum::body::{Body, to_bytes};
use axum::extract::{FromRequestParts, Request, State};
use axum::middleware::Next;
use http::request::Parts;

use super::cookies::AppCookie;
use super::error::{PageError, PageResult};
use crate::app::Services;
use crate::app::access::{SessionError, UserSession};
use crate::crypto;
use crate::model::Org;
use crate::web::params::Params;

/// The size limit of a form. The largest valid settings fit, even with every byte percent-encoded.
const MAX_FORM_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub struct CurrentUser {
    pub session: UserSession,
    /// The token that every form carries. It is derived from the session cookie.
    pub csrf: String,
    /// The form of a POST, or the query string of a GET.
    pub params: Params,
    /// Where to return after signing in again.
    return_to: String,
}

impl CurrentUser {
    pub async fn organizations(&mut self) -> Result<Vec<Org>, PageError> {
        let orgs = self.session.organizations().await;
        orgs.map_err(|error| self.page_error(error))
    }

    pub fn page_error(&self, error: SessionError) -> PageError {
        match error {
            SessionError::Revoked => PageError::SignInRequired(self.return_to.clone()),
            SessionError::Unconfirmed(_) => PageError::GitHub(error.to_string()),
            SessionError::Store(error) => error.into(),
        }
    }
}

/// Middleware that requires a session, and a valid CSRF token on every write.
pub async fn require_session(
    State(services): State<Services>,
    request: Request,
    next: Next,
) -> PageResult {
    let (mut parts, body) = request.into_parts();
    let is_read = parts.method.is_safe();
    let requested = parts.uri.path_and_query().filter(|_| is_read);
    let return_to = requested.map_or("/", |path| path.as_str()).to_owned();
    let sign_in = || PageError::SignInRequired(return_to.clone());
    let secret = AppCookie::Session.read(services.config(), &parts.headers);
    let secret = secret.ok_or_else(sign_in)?;
    let session = UserSession::load(&services, &secret)
        .await?
        .ok_or_else(sign_in)?;
    let csrf = crypto::sha256_hex(format!("csrf {secret}"));
    let params = if is_read {
        Params::parse(parts.uri.query().unwrap_or_default().as_bytes())
    } else {
        let form = to_bytes(body, MAX_FORM_BYTES).await;
        Params::parse(&form.map_err(|_| PageError::TooLarge)?)
    };
    if !is_read && !crypto::constant_time_eq(params.raw("csrf"), &csrf) {
        return Err(PageError::InvalidCsrf);
    }
    parts.extensions.insert(CurrentUser {
        session,
        csrf,
        params,
        return_to,
    });
    Ok(next.run(Request::from_parts(parts, Body::empty())).await)
}

impl<S: Sync> FromRequestParts<S> for CurrentUser {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, PageError> {
        let user = parts.extensions.remove();
        user.ok_or(PageError::SignInRequired("/".to_owned()))
    }
}
