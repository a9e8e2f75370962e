//! Browser sessions. GitHub decides what a user may see, and its answer is cached in the session.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{OrgAccess, Principal, RECHECK_INTERVAL, is_allowed};
use crate::app::{Context, Services};
use crate::clock::MINUTE;
use crate::github::{Client, GitHubError, Role};
use crate::model::{AccountId, GitHubRepoId, Org};
use crate::store::{LinkKind, Session, SessionOwner, StoreError};

/// While GitHub is unavailable, its last answer is used for at most this long.
const MAX_AGE_IN_OUTAGE: Duration = MINUTE.saturating_mul(15);

#[derive(Debug, thiserror::Error)]
pub enum SessionError {
    #[error("GitHub no longer accepts this sign-in")]
    Revoked,
    #[error("your access could not be confirmed, so nothing is shown. Try again soon. {0}")]
    Unconfirmed(GitHubError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// A user's role in one account that has the App installed. It is stored in the session as JSON.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Grant {
    account: AccountId,
    role: Role,
    /// The repositories that a member can see. Empty for an admin, who sees all.
    repos: Vec<GitHubRepoId>,
}

/// Asks GitHub for a user's roles. The client must carry that user's token.
pub async fn fetch_grants(
    context: &Context,
    client: &Client,
    user: AccountId,
) -> Result<Vec<Grant>, GitHubError> {
    let mut grants = Vec::new();
    for installation in client.my_installations().await? {
        let Some(account) = installation
            .account
            .filter(|account| context.config.allowed_orgs.allows(&account.login))
        else {
            continue;
        };
        let role = if account.is_user() {
            (account.id == user).then_some(Role::Admin)
        } else {
            client.my_role(&account).await?
        };
        let Some(role) = role else { continue };
        let repos = match role {
            Role::Admin => Vec::new(),
            Role::Member => match client.my_repositories(installation.id).await {
                // One organization's suspension or single sign-on must not lock the user out of
                // others.
                Err(GitHubError::Forbidden(_) | GitHubError::NotFound(_)) => continue,
                repos => repos?,
            },
        };
        grants.push(Grant {
            account: account.id,
            role,
            repos,
        });
    }
    Ok(grants)
}

/// A signed-in user, or the operator.
#[derive(Clone)]
pub struct UserSession {
    services: Services,
    session: Session,
    principal: Principal,
}

impl UserSession {
    /// Returns `None` if the cookie's secret is unknown or has expired.
    pub async fn load(services: &Services, secret: &str) -> Result<Option<Self>, StoreError> {
        let session = services.context().store.find_session(secret).await?;
        Ok(session.map(|session| Self {
            services: services.clone(),
            principal: match session.owner() {
                SessionOwner::Link(LinkKind::Operator) => Principal::Operator,
                SessionOwner::Link(LinkKind::Viewer(org)) => Principal::Viewer(org),
                SessionOwner::User { id, login } => Principal::User {
                    id,
                    login: login.to_owned(),
                },
            },
            session,
        }))
    }

    pub fn services(&self) -> &Services {
        &self.services
    }

    pub fn principal(&self) -> &Principal {
        &self.principal
    }

    pub fn is_operator(&self) -> bool {
        self.principal == Principal::Operator
    }

    /// Identifies the session without revealing its secret.
    pub fn id(&self) -> &str {
        &self.session.hash
    }

    pub async fn end(&self) -> Result<(), StoreError> {
        let store = &self.services.context().store;
        store.end_session(&self.session).await
    }

    pub async fn organizations(&mut self) -> Result<Vec<Org>, SessionError> {
        let grants = self.grants(RECHECK_INTERVAL).await?;
        let mut orgs = self.services.context().store.orgs().await?;
        orgs.retain(|org| {
            self.is_operator() || self.is_viewer_of(org) || self.grant_for(org, &grants).is_some()
        });
        Ok(orgs)
    }

    /// Returns `None` both if the organization does not exist and if it is not visible.
    pub async fn org_access(&mut self, slug: &str) -> Result<Option<OrgAccess>, SessionError> {
        let grants = self.grants(RECHECK_INTERVAL).await?;
        let store = &self.services.context().store;
        let Some(org) = store.org_by_slug(slug).await? else {
            return Ok(None);
        };
        let (role, visible_repos) = match self.grant_for(&org, &grants) {
            _ if self.is_operator() => (Role::Admin, None),
            _ if self.is_viewer_of(&org) => (Role::Member, None),
            Some(grant) if grant.role == Role::Admin => (Role::Admin, None),
            Some(grant) => (Role::Member, Some(&grant.repos)),
            None => return Ok(None),
        };
        let mut access =
            OrgAccess::for_all_repositories(store, self.principal.clone(), org, role).await?;
        if let Some(repos) = visible_repos {
            access.scope = access.scope.restrict_to_repositories(repos).await?;
        }
        Ok(Some(access))
    }

    /// Asks GitHub again, bypassing the cache. Returns true for the operator, and for a member of
    /// any account that has the App.
    pub async fn recheck_membership(&mut self) -> Result<bool, SessionError> {
        Ok(self.is_operator() || !self.grants(Duration::ZERO).await?.is_empty())
    }

    fn is_viewer_of(&self, org: &Org) -> bool {
        self.principal == Principal::Viewer(org.id) && is_allowed(self.services.config(), org)
    }

    fn grant_for<'a>(&self, org: &Org, grants: &'a [Grant]) -> Option<&'a Grant> {
        let grant = grants
            .iter()
            .find(|grant| Some(grant.account) == org.account_id);
        grant.filter(|_| is_allowed(self.services.config(), org))
    }

    /// The cached grants, unless they are older than `max_age`. The operator has none.
    async fn grants(&mut self, max_age: Duration) -> Result<Vec<Grant>, SessionError> {
        let Principal::User { id: user, .. } = self.principal else {
            return Ok(Vec::new());
        };
        let context = self.services.context();
        let store = &context.store;
        let cached_within = |session: &Session, max_age| {
            let is_recent = session.checked_at.is_recent(store.now(), max_age);
            is_recent.then(|| serde_json::from_str::<Vec<Grant>>(&session.access).ok())?
        };
        if let Some(grants) = cached_within(&self.session, max_age) {
            return Ok(grants);
        }
        let client = Client::new(context.api.clone(), store.user_token(&self.session));
        match fetch_grants(context, &client, user).await {
            Ok(grants) => {
                store.save_access(&mut self.session, &grants).await?;
                Ok(grants)
            }
            Err(GitHubError::Unauthorized(_)) => {
                store.end_session(&self.session).await?;
                Err(SessionError::Revoked)
            }
            Err(error) => cached_within(&self.session, MAX_AGE_IN_OUTAGE)
                .ok_or(SessionError::Unconfirmed(error)),
        }
    }
}
