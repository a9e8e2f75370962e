//! The way in: straight to the one organization, or a list of several.

use askama::Template;
use axum::response::{IntoResponse, Redirect};

use super::frame::show;
use super::{Frame, Page, Viewer};
use crate::store::Org;

#[derive(Template)]
#[template(path = "organizations.html")]
struct Organizations {
    frame: Frame,
    orgs: Vec<Org>,
}

pub async fn enter(mut viewer: Viewer) -> Page {
    let target = match &viewer.organizations().await?[..] {
        [only] => format!("/orgs/{}", only.slug),
        [] if viewer.is_operator() => "/setup".to_owned(),
        _ => return list_organizations(viewer).await,
    };
    Ok(Redirect::to(&target).into_response())
}

pub async fn list_organizations(mut viewer: Viewer) -> Page {
    show(Organizations {
        frame: viewer.frame("Organizations"),
        orgs: viewer.organizations().await?,
    })
}
