//! Accounts, memberships, a user's installations and repositories, and OAuth code exchange.

use http::Method;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::payloads::{self, convert_all};
use super::repositories::Repositories;
use super::transport::Request;
use super::{
    Client, ErrorCode, ErrorDetail, GitHubError, OAuth, Optional, Result, StoredCredentials,
};
use crate::model::{Account, AccountId, GitHubRepoId, Installation, InstallationId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Member,
    Admin,
}

#[derive(Deserialize)]
struct Membership {
    state: String,
    role: String,
    organization: Option<payloads::Account>,
}

impl Membership {
    /// Returns `None` for a pending invitation and for a billing manager.
    fn role(&self) -> Option<Role> {
        match (self.state.as_str(), self.role.as_str()) {
            ("active", "admin") => Some(Role::Admin),
            ("active", "member") => Some(Role::Member),
            _ => None,
        }
    }
}

#[derive(Deserialize)]
struct Installations {
    installations: Vec<payloads::Installation>,
}

impl Client {
    /// Finds the account with this id, even if it has been renamed.
    pub async fn account(&self, login: &str, id: AccountId) -> Result<Option<Account>> {
        let by_login = self.get_account(self.url(["users", login])).await;
        match by_login.optional()? {
            Some(found) if found.id == id => Ok(Some(found)),
            _ => self
                .get_account(self.url(["user", &id.to_string()]))
                .await
                .optional(),
        }
    }

    async fn get_account(&self, url: url::Url) -> Result<Account> {
        self.get::<payloads::Account>(url).await.map(Into::into)
    }

    /// A user's role in an organization. Requires an installation's client.
    pub async fn member_role(&self, org: &str, login: &str) -> Result<Option<Role>> {
        let found = self
            .get::<Membership>(self.url(["orgs", org, "memberships", login]))
            .await;
        Ok(found.optional()?.and_then(|membership| membership.role()))
    }

    /// Returns the user whose token this client has. The `my_` methods are about the same user.
    pub async fn current_user(&self) -> Result<Account> {
        self.get_account(self.url(["user"])).await
    }

    /// The installations that the user can access. Outside collaborators can access one too, so
    /// this does not prove membership.
    pub async fn my_installations(&self) -> Result<Vec<Installation>> {
        self.get_all(
            self.url(["user", "installations"]),
            |page: Installations| convert_all(page.installations),
        )
        .await
    }

    /// Returns `None` if the user is not a member, GitHub hides the membership, or the login now
    /// belongs to another organization.
    pub async fn my_role(&self, org: &Account) -> Result<Option<Role>> {
        match self
            .get::<Membership>(self.url(["user", "memberships", "orgs", &org.login]))
            .await
        {
            Ok(found)
                if found
                    .organization
                    .as_ref()
                    .is_none_or(|account| account.id == org.id) =>
            {
                Ok(found.role())
            }
            Ok(_) | Err(GitHubError::NotFound(_) | GitHubError::Forbidden(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub async fn my_repositories(&self, installation: InstallationId) -> Result<Vec<GitHubRepoId>> {
        let url = self.url([
            "user",
            "installations",
            &installation.to_string(),
            "repositories",
        ]);
        self.get_all(url, |page: Repositories| {
            page.repositories.iter().map(|repo| repo.id).collect()
        })
        .await
    }
}

/// Exchanges an OAuth code for the user's token. The client must be for GitHub's web host.
pub async fn exchange_code(
    web: &Client,
    oauth: &OAuth,
    code: &str,
    verifier: &str,
    redirect: &str,
) -> Result<SecretString> {
    #[derive(Deserialize)]
    struct TokenResponse {
        access_token: Option<SecretString>,
        error_description: Option<String>,
        error: Option<String>,
    }
    let body = json!({
        "client_id": oauth.client_id,
        "client_secret": oauth.client_secret.expose_secret(),
        "code": code,
        "code_verifier": verifier,
        "redirect_uri": redirect,
    });
    let request = Request::with_body(
        Method::POST,
        web.url(["login", "oauth", "access_token"]),
        body,
    );
    // This endpoint reports errors with status 200.
    let response: TokenResponse = web.send(request).await?.json()?;
    let code = response.error.as_deref().and_then(ErrorCode::parse);
    let message = response
        .error_description
        .or(response.error)
        .unwrap_or_default();
    response
        .access_token
        .ok_or(GitHubError::Unauthorized(ErrorDetail::new(message, code)))
}

/// Exchanges the code from the manifest flow for the new App's credentials.
pub async fn convert_manifest(api: &Client, code: &str) -> Result<StoredCredentials> {
    let url = api.url(["app-manifests", code, "conversions"]);
    api.send(Request::post(url)).await?.json()
}
