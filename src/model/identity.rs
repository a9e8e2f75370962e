//! Identities: the GitHub accounts and email addresses that author changes.
//!
//! An account is keyed by its GitHub id, so it keeps its history under a new login. An address is
//! keyed by its hash, and is never stored whole.

use super::{AccountId, ContributorId};
use crate::crypto;
use crate::text::fold_case;

/// Names from tutorials, templates and default accounts, which unrelated people share.
#[rustfmt::skip]
pub const PLACEHOLDER_NAMES: &[&str] = &[
    "admin user", "anonymous user", "cloud user", "default user", "deleted user", "dev user",
    "ec2 default user", "example user", "first last", "first name last name", "firstname lastname",
    "foo bar", "full name", "git user", "github user", "ihr name", "jane doe", "john doe",
    "live session user", "local user", "mona lisa", "my name", "name surname", "no author",
    "no name", "not committed yet", "root user", "seu nome", "system administrator", "test user",
    "tu nombre", "unknown author", "unknown user", "user name", "votre nom", "your full name",
    "your github username", "your name", "your name here", "your real name", "your username",
];

/// What an identity is stored under: `github:ID`, `login:LOGIN` or `email:HASH`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, sqlx::Type)]
#[sqlx(transparent)]
pub struct IdentityKey(String);

/// In order of precedence when two identities want the same username.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum IdentityKind {
    /// A GitHub account whose id is known.
    Account,
    /// A GitHub login without an id, as in an old no-reply address.
    Login,
    Address,
}

impl IdentityKey {
    pub fn account(id: AccountId) -> Self {
        Self(format!("github:{id}"))
    }

    pub fn login(login: &str) -> Self {
        Self(format!("login:{}", fold_case(login)))
    }

    pub fn address(address: &str) -> Self {
        Self(format!("email:{}", crypto::sha256_hex(fold_case(address))))
    }

    /// The key of the anonymous author who is credited with an erased person's work.
    pub fn erased(id: ContributorId) -> Self {
        Self(format!("erased:{id}"))
    }

    pub fn is_erased(&self) -> bool {
        self.0.starts_with("erased:")
    }

    /// Returns `None` unless this is a GitHub account with a known id.
    pub fn account_id(&self) -> Option<AccountId> {
        self.0.strip_prefix("github:")?.parse().ok().map(AccountId)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn kind(&self) -> IdentityKind {
        match self.0.split(':').next() {
            Some("github") => IdentityKind::Account,
            Some("login") => IdentityKind::Login,
            _ => IdentityKind::Address,
        }
    }

    /// True for the account that GitHub shows instead of any deleted account.
    pub fn is_ghost(&self) -> bool {
        self.0 == "login:ghost"
    }
}

/// An identity as git or GitHub gives it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Identity {
    pub key: IdentityKey,
    /// The GitHub login, or else a username made from the name.
    pub login: String,
    pub name: Option<String>,
    pub avatar_url: Option<String>,
    /// True if GitHub's account type, or the address itself, says that it is a bot.
    pub is_bot_account: bool,
    /// True if GitHub has just given this login. A login from an old commit may have changed hands.
    pub is_login_current: bool,
    /// The address's first letter and domain.
    pub address_hint: Option<String>,
    /// A hash of the address's local part, for suggesting matches.
    pub mailbox_hash: Option<String>,
}

impl Identity {
    pub fn from_github_account(
        id: AccountId,
        login: &str,
        avatar_url: Option<String>,
        is_bot: bool,
    ) -> Self {
        Self {
            key: IdentityKey::account(id),
            avatar_url,
            is_bot_account: is_bot,
            is_login_current: true,
            ..Self::from_login(login)
        }
    }

    pub fn from_login(login: &str) -> Self {
        Self {
            key: IdentityKey::login(login),
            login: login.to_owned(),
            name: None,
            avatar_url: None,
            is_bot_account: false,
            is_login_current: false,
            address_hint: None,
            mailbox_hash: None,
        }
    }

    pub fn ghost() -> Self {
        Self::from_login("ghost")
    }

    /// Returns `None` for an address.
    pub fn github_login(&self) -> Option<&str> {
        (self.key.kind() != IdentityKind::Address).then_some(&self.login)
    }
}
