//! Tokens for the REST API. Each is shown once, in the answer to the form that mints it.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::Part;
use crate::clock::Time;
use crate::store::{Expiry, Minter, StoreError, Token};
use crate::web::pages::error::sentence;
use crate::web::pages::frame::{Done, show};
use crate::web::pages::{Admin, Frame, Page, PageError, Reader};

#[derive(Template)]
#[template(path = "settings/tokens.html")]
struct Tokens {
    frame: Frame,
    tokens: Vec<Token>,
    now: Time,
    public_url: String,
    /// What was typed, if it was refused.
    name: String,
    /// The new token, or why there is none.
    minted: Option<Result<String, String>>,
}

async fn page(reader: &Reader, minted: Option<Result<String, String>>) -> Page {
    let is_refused = matches!(minted, Some(Err(_)));
    let page = show(Tokens {
        frame: Part::Tokens.frame(reader),
        tokens: reader.store().tokens(reader.org.id).await?,
        now: reader.now,
        public_url: reader.viewer.context.config.public_url(),
        name: if is_refused {
            reader.params().raw("name")
        } else {
            ""
        }
        .to_owned(),
        minted,
    })?;
    Ok((
        if is_refused {
            StatusCode::UNPROCESSABLE_ENTITY
        } else {
            StatusCode::OK
        },
        page,
    )
        .into_response())
}

pub async fn list_tokens(Admin(reader): Admin) -> Page {
    page(&reader, None).await
}

pub async fn mint_token(Admin(reader): Admin) -> Page {
    let (params, session) = (reader.params(), &reader.viewer.session);
    let expiry = params.read("expires", "90d, 1y or never", |name| {
        serde_json::from_value::<Expiry>(name.into()).ok()
    })?;
    let minter = session
        .account_id
        .map_or(Minter::Operator, |id| Minter::Admin(id, &session.login));
    let minted = match reader
        .store()
        .mint_token(
            reader.org.id,
            params.raw("name"),
            expiry.unwrap_or_default(),
            minter,
        )
        .await
    {
        Err(StoreError::Refused(why)) => Err(sentence(&why)),
        minted => Ok(minted?),
    };
    page(&reader, Some(minted)).await
}

pub async fn revoke_token(Admin(reader): Admin) -> Page {
    if !reader
        .store()
        .revoke_token(reader.org.id, reader.params().raw("name"))
        .await?
    {
        return Err(PageError::Refused(
            "there is no token by that name; it may have been revoked already".to_owned(),
        ));
    }
    Done::Revoked.at(&Part::Tokens.path(&reader), 1)
}
