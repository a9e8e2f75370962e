//! Browser sessions, and single-use sign-in links. Only hashes of their secrets are stored.

use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};

use super::sql::{Sql, sql};
use super::{Result, Store};
use crate::clock::{DAY, HOUR, Time};
use crate::crypto;
use crate::model::{AccountId, OrgId};

const LINK_LIFETIME: Duration = DAY;
const LINK_SESSION_LIFETIME: Duration = DAY.saturating_mul(7);
/// A user's session lasts as long as their GitHub token.
const USER_SESSION_LIFETIME: Duration = HOUR.saturating_mul(8);
const VIEWER_PREFIX: &str = "viewer:";
const USER_TOKEN_PURPOSE: &str = "user-token";

/// What a sign-in link grants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinkKind {
    Operator,
    /// Read-only access to one organization.
    Viewer(OrgId),
}

impl LinkKind {
    fn viewer_org(self) -> Option<OrgId> {
        match self {
            Self::Operator => None,
            Self::Viewer(org) => Some(org),
        }
    }
}

/// Returns the hash to store for a secret. A viewer's hash has a prefix, so that an older process
/// in a rolling upgrade never finds it: release 1 treats any link or session without an account as
/// the operator's.
fn stored_hash(secret: &str, viewer_org: Option<OrgId>) -> String {
    let prefix = viewer_org.map_or("", |_| VIEWER_PREFIX);
    prefix.to_owned() + &crypto::sha256_hex(secret)
}

fn matches_secret(secret: &str) -> Sql {
    let hash = crypto::sha256_hex(secret);
    sql!("hash IN (?, ?)", &hash, format!("{VIEWER_PREFIX}{hash}"))
}

/// Who a new session is for.
pub enum SignedIn<'a> {
    Link(LinkKind),
    User {
        id: AccountId,
        login: &'a str,
        token: &'a SecretString,
        /// The user's grants, as JSON that `app::access` reads.
        access: String,
    },
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Session {
    pub hash: String,
    account_id: Option<AccountId>,
    viewer_org_id: Option<OrgId>,
    login: String,
    token_sealed: Option<String>,
    /// The user's grants, as JSON that `app::access` reads.
    pub access: String,
    /// When `access` was last read from GitHub.
    pub checked_at: Time,
}

pub enum SessionOwner<'a> {
    Link(LinkKind),
    User { id: AccountId, login: &'a str },
}

impl Session {
    pub fn owner(&self) -> SessionOwner<'_> {
        match self.account_id {
            None => SessionOwner::Link(
                self.viewer_org_id
                    .map_or(LinkKind::Operator, LinkKind::Viewer),
            ),
            Some(id) => SessionOwner::User {
                id,
                login: &self.login,
            },
        }
    }
}

impl Store {
    pub async fn new_login_link(&self, kind: LinkKind) -> Result<String> {
        let secret = crypto::random_token();
        let insert = "INSERT INTO login_links (hash, expires_at, viewer_org_id) VALUES (?, ?, ?)";
        let hash = stored_hash(&secret, kind.viewer_org());
        let insert = sql!(insert, hash, self.now() + LINK_LIFETIME, kind.viewer_org());
        insert.run(self).await?;
        Ok(secret)
    }

    /// Returns `Some` at most once for each link.
    pub async fn use_login_link(&self, secret: &str) -> Result<Option<LinkKind>> {
        let delete = sql!(
            "DELETE FROM login_links WHERE expires_at > ? AND",
            self.now()
        );
        let delete = delete
            .then(matches_secret(secret))
            .text("RETURNING viewer_org_id");
        let used: Option<Option<OrgId>> = delete.value(self).await?;
        Ok(used.map(|org| org.map_or(LinkKind::Operator, LinkKind::Viewer)))
    }

    /// Returns the cookie's value and its lifetime.
    pub async fn start_session(&self, who: SignedIn<'_>) -> Result<(String, Duration)> {
        let viewer_org = match who {
            SignedIn::Link(kind) => kind.viewer_org(),
            SignedIn::User { .. } => None,
        };
        let (id, login, sealed, access, lifetime) = match who {
            SignedIn::Link(_) => {
                let login = viewer_org.map_or("operator", |_| "viewer");
                (None, login, None, "[]".to_owned(), LINK_SESSION_LIFETIME)
            }
            SignedIn::User {
                id,
                login,
                token,
                access,
            } => (
                Some(id),
                login,
                Some(self.vault.seal(USER_TOKEN_PURPOSE, token.expose_secret())),
                access,
                USER_SESSION_LIFETIME,
            ),
        };
        let secret = crypto::random_token();
        let now = self.now();
        let insert = "INSERT INTO sessions (hash, account_id, login, token_sealed, access, checked_at, expires_at, viewer_org_id)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
        sql!(
            insert,
            stored_hash(&secret, viewer_org),
            id,
            login,
            sealed,
            access,
            now,
            now + lifetime,
            viewer_org
        )
        .run(self)
        .await?;
        Ok((secret, lifetime))
    }

    pub async fn find_session(&self, secret: &str) -> Result<Option<Session>> {
        let select = sql!(
            "SELECT * FROM sessions WHERE expires_at > ? AND",
            self.now()
        );
        select.then(matches_secret(secret)).first(self).await
    }

    pub fn user_token(&self, session: &Session) -> Option<SecretString> {
        self.vault
            .open(USER_TOKEN_PURPOSE, session.token_sealed.as_ref()?)
    }

    pub async fn save_access(
        &self,
        session: &mut Session,
        access: &impl serde::Serialize,
    ) -> Result<()> {
        session.access = serde_json::to_string(access)?;
        session.checked_at = self.now();
        let update = "UPDATE sessions SET access = ?, checked_at = ? WHERE hash = ?";
        sql!(update, &session.access, session.checked_at, &session.hash)
            .run(self)
            .await
    }

    pub async fn end_session(&self, session: &Session) -> Result<()> {
        sql!("DELETE FROM sessions WHERE hash = ?", &session.hash)
            .run(self)
            .await
    }
}
