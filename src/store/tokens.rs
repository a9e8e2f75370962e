//! API tokens and their rate limits. Only a token's hash and last four characters are stored.

use std::time::Duration;

use super::sql::sql;
use super::{Result, Store};
use crate::clock::{DAY, MAX_CLOCK_SKEW, MINUTE, Time};
use crate::crypto;
use crate::model::{AccountId, OrgId, TokenId};

#[derive(Debug, Clone, Copy)]
pub enum TokenCreator<'a> {
    Operator,
    Admin { id: AccountId, login: &'a str },
}

pub struct NewToken<'a> {
    pub org: OrgId,
    pub name: &'a str,
    pub secret: &'a str,
    pub creator: TokenCreator<'a>,
    /// `None` if it never expires.
    pub lifetime: Option<Duration>,
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Token {
    pub id: TokenId,
    /// `None` once the organization is deleted.
    pub org_id: Option<OrgId>,
    pub name: String,
    pub last4: String,
    #[sqlx(rename = "minter_id")]
    creator_id: Option<AccountId>,
    #[sqlx(rename = "minter_login")]
    creator_login: Option<String>,
    /// True if the creator left the organization or was demoted.
    #[sqlx(rename = "minter_has_left")]
    pub creator_lost_access: bool,
    /// When GitHub was last asked for the creator's role.
    pub checked_at: Time,
    pub created_at: Time,
    pub expires_at: Option<Time>,
    pub revoked_at: Option<Time>,
    pub used_at: Option<Time>,
}

impl Token {
    pub fn creator(&self) -> TokenCreator<'_> {
        match self.creator_id {
            None => TokenCreator::Operator,
            Some(id) => TokenCreator::Admin {
                id,
                login: self.creator_login.as_deref().unwrap_or_default(),
            },
        }
    }

    pub fn creator_name(&self) -> &str {
        self.creator_login.as_deref().unwrap_or("operator")
    }

    pub fn has_expired(&self, now: Time) -> bool {
        self.expires_at.is_some_and(|end| end <= now)
    }
}

/// The request counts for an endpoint's rate limits. Each window starts with the first request
/// after the last one ended.
#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct RateWindows {
    pub minute_ends: Time,
    pub minute_count: i64,
    pub day_ends: Time,
    pub day_count: i64,
}

impl Store {
    /// Returns false if the organization already has an unrevoked token with this name.
    pub async fn insert_token(&self, token: NewToken<'_>) -> Result<bool> {
        let now = self.now();
        let (creator_id, creator_login) = match token.creator {
            TokenCreator::Operator => (None, None),
            TokenCreator::Admin { id, login } => (Some(id), Some(login)),
        };
        let insert = "INSERT INTO tokens (org_id, name, hash, last4, minter_id, minter_login, checked_at, created_at, expires_at)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING";
        let insert = sql!(
            insert,
            token.org,
            token.name,
            crypto::sha256_hex(token.secret),
            &token.secret[token.secret.len() - 4..],
            creator_id,
            creator_login,
            now,
            now,
            token.lifetime.map(|lifetime| now + lifetime)
        );
        Ok(insert.rows_affected(self).await? > 0)
    }

    /// The tokens that are not revoked.
    pub async fn list_tokens(&self, org: OrgId) -> Result<Vec<Token>> {
        sql!(
            "SELECT * FROM tokens WHERE org_id = ? AND revoked_at IS NULL ORDER BY id",
            org
        )
        .all(self)
        .await
    }

    /// Returns false if no unrevoked token has this name.
    pub async fn revoke_token(&self, org: OrgId, name: &str) -> Result<bool> {
        let update =
            "UPDATE tokens SET revoked_at = ? WHERE org_id = ? AND name = ? AND revoked_at IS NULL";
        Ok(sql!(update, self.now(), org, name)
            .rows_affected(self)
            .await?
            > 0)
    }

    pub async fn find_token(&self, secret: &str) -> Result<Option<Token>> {
        sql!(
            "SELECT * FROM tokens WHERE hash = ?",
            crypto::sha256_hex(secret)
        )
        .first(self)
        .await
    }

    pub async fn mark_token_used(&self, token: &Token) -> Result<()> {
        if token
            .used_at
            .is_some_and(|used_at| used_at.is_recent(self.now(), MINUTE))
        {
            return Ok(());
        }
        sql!(
            "UPDATE tokens SET used_at = ? WHERE id = ?",
            self.now(),
            token.id
        )
        .run(self)
        .await
    }

    pub async fn save_creator_check(&self, token: &Token) -> Result<()> {
        let update = "UPDATE tokens SET minter_has_left = ?, checked_at = ? WHERE id = ?";
        sql!(update, token.creator_lost_access, self.now(), token.id)
            .run(self)
            .await
    }

    /// Counts a request. If the per-minute limit rejects it, it does not count towards the daily
    /// limit.
    ///
    /// A window that ends further ahead than its length is replaced, because it was started while
    /// the clock was wrong.
    pub async fn count_request(
        &self,
        org: OrgId,
        endpoint: &str,
        per_minute: u32,
    ) -> Result<RateWindows> {
        let now = self.now();
        let is_open = |condition, length| sql!(condition, now, now + length + MAX_CLOCK_SKEW);
        let minute_is_open = || is_open("(w.minute_ends > ? AND w.minute_ends <= ?)", MINUTE);
        let day_is_open = || is_open("(w.day_ends > ? AND w.day_ends <= ?)", DAY);
        let insert = "INSERT INTO rate_windows AS w (org_id, endpoint, minute_ends, minute_count, day_ends, day_count)
            VALUES (?, ?, ?, 1, ?, 1) ON CONFLICT (org_id, endpoint) DO UPDATE SET";
        sql!(insert, org, endpoint, now + MINUTE, now + DAY)
            .text("minute_ends = CASE WHEN")
            .then(minute_is_open())
            .text("THEN w.minute_ends ELSE excluded.minute_ends END, minute_count = CASE WHEN")
            .then(minute_is_open())
            .text("THEN w.minute_count + 1 ELSE 1 END, day_ends = CASE WHEN")
            .then(day_is_open())
            .text("THEN w.day_ends ELSE excluded.day_ends END, day_count = CASE WHEN NOT")
            .then(day_is_open())
            .text("THEN 1 WHEN")
            .then(minute_is_open())
            .then(sql!("AND w.minute_count >= ?", per_minute))
            .text("THEN w.day_count ELSE w.day_count + 1 END RETURNING *")
            .one(self)
            .await
    }
}
