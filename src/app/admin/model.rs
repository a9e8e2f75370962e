//! The model that grades for an organization, its key, and its cost.

use crate::app::access::AdminAccess;
use crate::app::model_keys;
use crate::app::{Services, org_settings};
use crate::llm::{Models, Registration};
use crate::store::{MonthlySpend, Result};

/// Returns `None` if the estimator grades. Fails if the organization's own key is unusable.
pub async fn configured_models(services: &Services, admin: &AdminAccess) -> Result<Option<Models>> {
    let current = org_settings::current(admin).await?;
    services.context().models(admin.org(), current.settings())
}

pub async fn spend_this_month(admin: &AdminAccess) -> Result<MonthlySpend> {
    admin.store().spend_this_month(admin.org().id).await
}

/// Stores the organization's key. If `provider` is `None`, it is detected from the key.
pub async fn set_key(
    services: &Services,
    admin: &AdminAccess,
    provider: Option<&'static Registration>,
    key: &str,
) -> Result<()> {
    let llm = &services.context().llm;
    model_keys::set(admin.store(), llm, admin.org(), provider, key).await?;
    Ok(())
}

pub async fn remove_key(admin: &AdminAccess) -> Result<()> {
    admin.store().set_model_key(admin.org(), None).await
}
