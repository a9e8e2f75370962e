//! Exporting and erasing one person's data.

use super::find_identity;
use crate::app::access::AdminAccess;
use crate::store::{PersonExport, Result, StoreError};

/// Exports a person's data. It ignores `individual_figures`, because this is how a person gets
/// their own data.
pub async fn export(admin: &AdminAccess, username: &str) -> Result<PersonExport> {
    let mut tx = admin.store().begin().await?;
    let person = find_identity(&mut tx, admin.org(), username)
        .await?
        .person();
    tx.commit().await?;
    admin.store().export_person(admin.org().id, person).await
}

/// Erases a person. Returns the username of the anonymous author now credited with their work.
pub async fn erase(admin: &AdminAccess, username: &str) -> Result<String> {
    let org = admin.org();
    let mut tx = admin.store().begin().await?;
    tx.lock_people(org.id).await?;
    super::refresh_in_tx(&mut tx, org.id).await?;
    let identity = find_identity(&mut tx, org, username).await?;
    if identity.key.is_ghost() {
        let message = "\"ghost\" stands for every deleted account, so it cannot be erased";
        return Err(StoreError::InvalidInput(message.to_owned()));
    }
    let anonymous = tx.erase_person(org, identity.person()).await?;
    tx.commit().await?;
    Ok(anonymous)
}
