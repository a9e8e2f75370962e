use axum::Json;
use serde::Serialize;
use utoipa::ToSchema;

use super::auth::Caller;
use super::error::Errors;

#[derive(Serialize, ToSchema)]
pub struct Organization {
    #[schema(format = "uuid")]
    id: String,
    slug: String,
    name: String,
    /// Always null.
    #[schema(required)]
    plan: Option<String>,
}

/// Show the organization that the token is for.
#[utoipa::path(
    get, path = "/api/v1/organization", tag = "Organization",
    responses((status = 200, description = "The organization", body = Organization), Errors),
)]
pub async fn show_organization(Caller { org, .. }: Caller) -> Json<Organization> {
    Json(Organization {
        id: org.uuid,
        slug: org.slug,
        name: org.name,
        plan: None,
    })
}
