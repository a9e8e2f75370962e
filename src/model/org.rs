//! Organizations: GitHub accounts with the App installed, and local ones for imported history.

use super::{AccountId, InstallationId, OrgId, text_enum};
use crate::clock::Time;

text_enum! {
    OrgState { Active, Suspended, Uninstalled }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Org {
    pub id: OrgId,
    pub uuid: String,
    pub slug: String,
    pub name: String,
    pub account_id: Option<AccountId>,
    pub is_personal: bool,
    pub installation_id: Option<InstallationId>,
    pub state: OrgState,
    pub installed_at: Option<Time>,
    pub swept_at: Option<Time>,
    pub settings_version: i64,
    pub key_provider: Option<String>,
    /// The organization's own model key, encrypted.
    pub key_sealed: Option<String>,
    pub key_last4: Option<String>,
}

impl Org {
    /// The key under which the erasure of a person is tracked until it finishes. The erasure of a
    /// whole organization uses the bare slug.
    pub fn people_erasure_key(&self) -> String {
        format!("{}/people", self.slug)
    }

    pub fn is_local(&self) -> bool {
        self.account_id.is_none()
    }
}
