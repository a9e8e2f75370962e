//! Giving an organization a model key of its own.

use crate::llm::{Registration, Setup};
use crate::store::{Org, Store, StoreError};

/// Returns whose key it was taken for. One that cannot be used would hold up every job, so it is refused.
pub async fn set(
    store: &Store,
    llm: &Setup,
    org: &Org,
    named: Option<&'static Registration>,
    key: &str,
) -> Result<&'static Registration, StoreError> {
    let (provider, secret) = (
        named.unwrap_or_else(|| llm.provider_for_key(key)),
        key.into(),
    );
    // The store has the plainer words for an empty one.
    if !key.is_empty() {
        let unusable =
            |error| StoreError::Refused(format!("{} cannot be used: {error}", provider.name));
        llm.with_key(provider, &secret).map_err(unusable)?;
    }
    store
        .set_model_key(org, Some((provider.name, &secret)))
        .await?;
    Ok(provider)
}
