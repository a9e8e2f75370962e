//! Authorization: who may read or change which organization.
//!
//! A browser session ([`UserSession`]), an API token ([`for_token`]) or the operator
//! ([`for_operator`]) is turned into an [`OrgAccess`], whose [`Scope`] is the only way for a
//! handler to read data. A use case that changes something takes an [`AdminAccess`].
//!
//! The compiler enforces this: neither type can be built outside this module, and the database is
//! reachable from them, and from [`Services`](super::Services), only inside `app`.

mod session;
mod token;

use std::ops::Deref;
use std::time::Duration;

use crate::clock::MINUTE;
use crate::config::ServerConfig;
use crate::github::Role;
use crate::model::{AccountId, ContributorId, IndividualFigures, Org, OrgId};
use crate::store::{Individuals, Scope, Store, StoreError};
pub use session::{SessionError, UserSession, fetch_grants};
pub use token::{RateLimited, TokenError, for_token};

/// How long GitHub's answer about someone's role is cached.
const RECHECK_INTERVAL: Duration = MINUTE.saturating_mul(5);

/// Who is making a request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Principal {
    /// The person who runs the server: the command line, or a session from `tonnage login-link`.
    Operator,
    User {
        id: AccountId,
        login: String,
    },
    /// Reads one organization as a member who can see every repository, and changes nothing.
    Viewer(OrgId),
    /// Reads all of one organization, and changes nothing.
    ApiToken,
}

impl Principal {
    /// The name that is shown, and recorded as the author of a change.
    pub fn name(&self) -> &str {
        match self {
            Self::Operator => "operator",
            Self::User { login, .. } => login,
            Self::Viewer(_) => "viewer",
            Self::ApiToken => "API token",
        }
    }
}

/// Proof that a principal may read an organization.
#[derive(Clone)]
pub struct OrgAccess {
    store: Store,
    principal: Principal,
    org: Org,
    role: Role,
    scope: Scope,
    individual_figures: IndividualFigures,
    /// A signed-in user's identity in the organization, if they have appeared in its history.
    own_identity: Option<OwnIdentity>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct OwnIdentity {
    /// The identity of the user's GitHub account.
    pub identity: ContributorId,
    /// The primary identity of the person that the account belongs to.
    pub person: ContributorId,
}

impl OrgAccess {
    async fn for_all_repositories(
        store: &Store,
        principal: Principal,
        org: Org,
        role: Role,
    ) -> Result<Self, StoreError> {
        let configured = store.settings(&org).await?.settings().individual_figures;
        let individual_figures = configured.min(store.max_individual_figures());
        let own_identity = match principal {
            Principal::User { id, .. } => store.identity_of_account(org.id, id).await?,
            _ => None,
        };
        let own_identity = own_identity.map(|(identity, person)| OwnIdentity { identity, person });
        let is_privileged = role == Role::Admin || principal == Principal::ApiToken;
        let individuals = match (individual_figures, own_identity) {
            (IndividualFigures::Everyone, _) => Individuals::Everyone,
            (IndividualFigures::SelfAndAdmins, _) if is_privileged => Individuals::Everyone,
            (IndividualFigures::SelfAndAdmins, Some(own_identity)) => {
                Individuals::Only(own_identity.person)
            }
            _ => Individuals::Nobody,
        };
        Ok(Self {
            store: store.clone(),
            scope: store.scope(org.id).with_individuals(individuals),
            principal,
            org,
            role,
            individual_figures,
            own_identity,
        })
    }

    /// Returns the privacy level in effect: the organization's setting, or the operator's limit if
    /// that is lower.
    pub fn individual_figures(&self) -> IndividualFigures {
        self.individual_figures
    }

    pub fn max_individual_figures(&self) -> IndividualFigures {
        self.store.max_individual_figures()
    }

    pub(super) fn own_identity(&self) -> Option<OwnIdentity> {
        self.own_identity
    }

    pub fn org(&self) -> &Org {
        &self.org
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub fn is_admin(&self) -> bool {
        self.role == Role::Admin
    }

    /// Returns `None` for a member or an API token.
    pub fn to_admin(&self) -> Option<AdminAccess> {
        self.is_admin().then(|| AdminAccess(self.clone()))
    }

    pub(super) fn principal(&self) -> &Principal {
        &self.principal
    }

    pub(super) fn store(&self) -> &Store {
        &self.store
    }
}

/// Proof that a principal is an admin of the organization, or the operator.
pub struct AdminAccess(OrgAccess);

impl AdminAccess {
    /// Reads the organization again, so that settings that were just saved apply.
    pub async fn refreshed(&self) -> Result<Self, StoreError> {
        let org = self
            .store
            .org(self.org.id)
            .await?
            .unwrap_or_else(|| self.org.clone());
        let access =
            OrgAccess::for_all_repositories(&self.store, self.principal.clone(), org, Role::Admin);
        Ok(Self(access.await?))
    }
}

impl Deref for AdminAccess {
    type Target = OrgAccess;

    fn deref(&self) -> &OrgAccess {
        &self.0
    }
}

/// For the command line: whoever can open the database is the operator.
pub async fn for_operator(store: &Store, org: Org) -> Result<AdminAccess, StoreError> {
    let access = OrgAccess::for_all_repositories(store, Principal::Operator, org, Role::Admin);
    Ok(AdminAccess(access.await?))
}

/// False if `TONNAGE_ALLOWED_ORGS` excludes the organization. The list names GitHub accounts, so
/// it does not apply to imported organizations.
fn is_allowed(config: &ServerConfig, org: &Org) -> bool {
    org.is_local() || config.allowed_orgs.allows(&org.name)
}
