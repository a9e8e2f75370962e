//! Organizations: GitHub accounts with the App installed, and local ones for imported history.

use super::{AccountId, InstallationId, OrgId, text_enum};
use crate::clock::Time;

text_enum! {
    OrgState { Active, Suspended, Uninstalled }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Org {
    pub id: OrgId,
    /// The id that the API shows.
    pub uuid: String,
    pub slug: String,
    pub name: String,
    /// `None` for a local organization.
    pub account_id: Option<AccountId>,
    /// True if the account is a user's, and not a GitHub organization's.
    pub is_personal: bool,
    pub installation_id: Option<InstallationId>,
    pub state: OrgState,
    pub installed_at: Option<Time>,
    /// When the last completed sweep started.
    pub swept_at: Option<Time>,
    pub settings_version: i64,
    /// The provider of the organization's own model key.
    pub key_provider: Option<String>,
    /// The organization's own model key, encrypted.
    pub key_sealed: Option<String>,
    /// The key's last four characters, for display.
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
