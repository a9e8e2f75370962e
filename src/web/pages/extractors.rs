//! Extractors for the pages under `/orgs/{slug}`.

use std::collections::HashMap;

use axum::extract::{FromRequestParts, Path};
use http::request::Parts;

use super::error::PageError;
use super::session::CurrentUser;
use crate::app::access::{AdminAccess, OrgAccess};
use crate::app::{Services, flags, org_settings};
use crate::model::Org;
use crate::store::{Scope, VersionedSettings};
use crate::web::params::Params;

/// A request from a user who may read the organization that the path names.
pub struct OrgRequest {
    pub user: CurrentUser,
    pub access: OrgAccess,
    /// The organization's current settings.
    pub current: VersionedSettings,
    /// The number of open flags. It is 0 unless the user is an admin.
    pub open_flags: i64,
    path_params: HashMap<String, String>,
}

impl OrgRequest {
    pub fn org(&self) -> &Org {
        self.access.org()
    }

    pub fn scope(&self) -> &Scope {
        self.access.scope()
    }

    pub fn services(&self) -> &Services {
        self.user.session.services()
    }

    pub fn params(&self) -> &Params {
        &self.user.params
    }

    pub fn path_param(&self, name: &str) -> &str {
        self.path_params.get(name).map_or("", String::as_str)
    }

    pub fn is_admin(&self) -> bool {
        self.access.is_admin()
    }
}

impl<S: Send + Sync> FromRequestParts<S> for OrgRequest {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, PageError> {
        let mut user = CurrentUser::from_request_parts(parts, state).await?;
        let path = Path::<HashMap<String, String>>::from_request_parts(parts, state).await;
        let Path(path_params) = path.map_err(|_| PageError::NotFound)?;
        let slug = path_params.get("slug").ok_or(PageError::NotFound)?;
        let access = user.session.org_access(slug).await;
        let access = access.map_err(|error| user.page_error(error))?;
        let access = access.ok_or(PageError::NotFound)?;
        Ok(Self {
            current: org_settings::current(&access).await?,
            open_flags: flags::count_open(&access).await?,
            user,
            access,
            path_params,
        })
    }
}

/// A request from one of the organization's admins, or the operator.
pub struct AdminRequest(pub OrgRequest, pub AdminAccess);

impl<S: Send + Sync> FromRequestParts<S> for AdminRequest {
    type Rejection = PageError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, PageError> {
        let request = OrgRequest::from_request_parts(parts, state).await?;
        let admin = request.access.to_admin().ok_or(PageError::AdminsOnly)?;
        Ok(Self(request, admin))
    }
}
