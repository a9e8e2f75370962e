//! Creating, listing and revoking API tokens. [`access`](super::access) checks them.

use std::time::Duration;

use super::access::{AdminAccess, Principal};
use crate::clock::DAY;
use crate::crypto;
use crate::store::{NewToken, Result, StoreError, Token, TokenCreator};

pub const TOKEN_PREFIX: &str = "tng_pat_";
const MAX_NAME_CHARS: usize = 100;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Expiry {
    NinetyDays,
    #[default]
    OneYear,
    Never,
}

impl Expiry {
    pub const ALL: [Self; 3] = [Self::NinetyDays, Self::OneYear, Self::Never];

    pub fn name(self) -> &'static str {
        match self {
            Self::NinetyDays => "90d",
            Self::OneYear => "1y",
            Self::Never => "never",
        }
    }

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|expiry| expiry.name() == name)
    }

    fn lifetime(self) -> Option<Duration> {
        match self {
            Self::NinetyDays => Some(DAY * 90),
            Self::OneYear => Some(DAY * 365),
            Self::Never => None,
        }
    }
}

/// Returns the token's secret, which cannot be retrieved later.
pub async fn create(admin: &AdminAccess, name: &str, expiry: Expiry) -> Result<String> {
    let invalid = |message: String| Err(StoreError::InvalidInput(message));
    let name = name.trim();
    if !(1..=MAX_NAME_CHARS).contains(&name.chars().count()) || name.contains(char::is_control) {
        return invalid(format!(
            "invalid token name: expected 1 to {MAX_NAME_CHARS} characters on one line"
        ));
    }
    let secret = format!("{TOKEN_PREFIX}{}", crypto::random_token());
    let token = NewToken {
        org: admin.org().id,
        name,
        secret: &secret,
        creator: match admin.principal() {
            Principal::Operator => TokenCreator::Operator,
            Principal::User { id, login } => TokenCreator::Admin { id: *id, login },
            Principal::ApiToken | Principal::Viewer(_) => {
                return invalid("only an admin can create tokens".to_owned());
            }
        },
        lifetime: expiry.lifetime(),
    };
    if !admin.store().insert_token(token).await? {
        return invalid(format!(
            "a token named {name:?} already exists; choose another name, or revoke it"
        ));
    }
    Ok(secret)
}

/// The tokens that are not revoked, including expired ones.
pub async fn list(admin: &AdminAccess) -> Result<Vec<Token>> {
    admin.store().list_tokens(admin.org().id).await
}

/// Returns false if no token has this name.
pub async fn revoke(admin: &AdminAccess, name: &str) -> Result<bool> {
    admin
        .store()
        .revoke_token(admin.org().id, name.trim())
        .await
}
