//! The API tokens page. A new token is shown once, in the response to the form that creates it.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::SettingsTab;
use crate::app::access::AdminAccess;
use crate::app::tokens::{self, Expiry};
use crate::clock::Time;
use crate::store::{StoreError, Token};
use crate::web::pages::error::sentence;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult};

#[derive(Template)]
#[template(path = "settings/tokens.html")]
struct TokensPage {
    layout: Layout,
    tokens: Vec<Token>,
    now: Time,
    public_url: String,
    /// The name that was entered, if it was rejected.
    name: String,
    /// The new token, or an error message.
    created: Option<Result<String, String>>,
}

async fn page(
    request: &OrgRequest,
    admin: &AdminAccess,
    created: Option<Result<String, String>>,
) -> PageResult {
    let (status, name) = match created {
        Some(Err(_)) => (
            StatusCode::UNPROCESSABLE_ENTITY,
            request.params().raw("name"),
        ),
        _ => (StatusCode::OK, ""),
    };
    let page = render(TokensPage {
        layout: SettingsTab::Tokens.layout(request),
        tokens: tokens::list(admin).await?,
        now: request.scope().now(),
        public_url: request.services().config().public_url(),
        name: name.to_owned(),
        created,
    })?;
    Ok((status, page).into_response())
}

pub async fn list_tokens(AdminRequest(request, admin): AdminRequest) -> PageResult {
    page(&request, &admin, None).await
}

pub async fn create_token(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let params = request.params();
    let expiry = params.parse_with("expires", "90d, 1y or never", Expiry::parse)?;
    let created = match tokens::create(&admin, params.raw("name"), expiry.unwrap_or_default()).await
    {
        Err(StoreError::InvalidInput(message)) => Err(sentence(&message)),
        created => Ok(created?),
    };
    page(&request, &admin, Some(created)).await
}

pub async fn revoke_token(AdminRequest(request, admin): AdminRequest) -> PageResult {
    if !tokens::revoke(&admin, request.params().raw("name")).await? {
        return Err(PageError::BadRequest(
            "no token has that name; it may already have been revoked".to_owned(),
        ));
    }
    Flash::Revoked.redirect(&SettingsTab::Tokens.path(&request), 1)
}
