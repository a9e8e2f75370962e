//! Storing an organization's own model key.

use crate::llm::{Registration, Setup};
use crate::model::Org;
use crate::store::{Store, StoreError};

/// Stores the key and returns its provider, which is detected from the key if none is given.
///
/// A key that no client can be built from would block every job, so it is refused.
pub async fn set(
    store: &Store,
    llm: &Setup,
    org: &Org,
    provider: Option<&'static Registration>,
    key: &str,
) -> Result<&'static Registration, StoreError> {
    let provider = provider.unwrap_or_else(|| llm.provider_for_key(key));
    let secret = key.into();
    // The store gives the clearer error for an empty key.
    if !key.is_empty() {
        let unusable =
            |error| StoreError::InvalidInput(format!("{} cannot be used: {error}", provider.name));
        llm.with_key(provider, &secret).map_err(unusable)?;
    }
    store
        .set_model_key(org, Some((provider.name, &secret)))
        .await?;
    Ok(provider)
}
