//! Accounts and memberships, and the pages for signing in and for creating an App.

use aws_lc_rs::digest::{SHA256, digest};
use axum::response::{Html, IntoResponse, Redirect};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use super::server::{ApiResult, Caller, Request, api_error, not_found, reply};
use super::{Account, CLIENT_ID, CLIENT_SECRET, Repo, World};

fn redirect_to(address: &Value, pairs: [(&str, &str); 2]) -> ApiResult {
    let url = url::Url::parse_with_params(address.as_str().unwrap(), pairs).unwrap();
    Ok(Redirect::to(url.as_str()).into_response())
}

impl World {
    pub(super) fn user_can_access(&self, user: i64, repo: &Repo) -> bool {
        let is_member = self
            .find_installation(repo.owner)
            .is_some_and(|installation| installation.members.contains_key(&user));
        (is_member || repo.owner == user) && !repo.hidden_from.contains(&user)
    }

    fn show_profile(&self, account: Option<&Account>) -> ApiResult {
        let account = account
            .filter(|account| !account.is_deleted)
            .ok_or_else(not_found)?;
        let mut shown = self.show_account(account.id);
        shown["name"] = json!(account.name);
        Ok(reply(200, self.complete(Self::complete_profile, shown)))
    }

    fn show_membership(&self, org: &str, user: Option<i64>) -> ApiResult {
        self.require_permission("members", "read")?;
        let org = self.find_account(org).ok_or_else(not_found)?.id;
        let found = self
            .find_installation(org)
            .zip(user)
            .and_then(|(installation, user)| installation.members.get(&user));
        let (state, role) = found
            .filter(|(_, role)| *role != "collaborator")
            .ok_or_else(not_found)?;
        let user = user.map(|id| self.show_account(id));
        let shown = json!({"state": state, "role": role, "organization": self.show_account(org), "user": user});
        Ok(reply(200, self.complete(Self::complete_membership, shown)))
    }

    pub(super) fn handle_user(
        &mut self,
        request: &Request,
        caller: Caller,
        path: &[&str],
    ) -> ApiResult {
        match (caller, path) {
            (_, ["users", login]) => self.show_profile(self.find_account(login)),
            (Caller::Installation(_), ["orgs", org, "memberships", login]) => {
                self.show_membership(org, self.find_account(login).map(|account| account.id))
            }
            (Caller::User(user), ["user"]) => self.show_profile(Some(self.account(user))),
            (Caller::User(user), ["user", "memberships", "orgs", org]) => {
                self.show_membership(org, Some(user))
            }
            (Caller::User(user), ["user", "installations"]) => {
                let accessible = self.installations.iter().filter(|installation| {
                    installation.members.contains_key(&user) || installation.account == user
                });
                request.wrapped_list(
                    "installations",
                    self,
                    Self::complete_installation,
                    &accessible
                        .map(|installation| self.show_installation(installation))
                        .collect::<Vec<_>>(),
                )
            }
            (Caller::User(user), ["user", "installations", id, "repositories"]) => {
                let installation = self
                    .installations
                    .iter()
                    .find(|installation| installation.id.to_string() == *id);
                let owner = installation.ok_or_else(not_found)?.account;
                let accessible = self
                    .repos
                    .iter()
                    .filter(|repo| repo.owner == owner && self.user_can_access(user, repo));
                request.wrapped_list(
                    "repositories",
                    self,
                    Self::complete_repository,
                    &accessible
                        .map(|repo| self.show_repo(repo))
                        .collect::<Vec<_>>(),
                )
            }
            (_, ["user", id]) => self.show_profile(
                self.accounts
                    .iter()
                    .find(|account| account.id.to_string() == *id),
            ),
            (_, ["user", ..]) => api_error(403, "Resource not accessible by integration"),
            _ => Err(not_found()),
        }
    }

    fn new_code(&mut self, challenge: &str) -> String {
        let code = format!("code{}", self.next_id());
        let user = self.user(&self.browser_user.clone());
        self.codes
            .insert(code.clone(), (user, challenge.to_owned()));
        code
    }

    pub(super) fn handle_web(&mut self, request: &Request, path: &[&str]) -> ApiResult {
        match (request.method.as_str(), path) {
            ("GET", ["login", "oauth", "authorize"]) => {
                let callback = self.manifest["callback_urls"][0].clone();
                if request.param("client_id") != CLIENT_ID {
                    return Err(not_found());
                }
                // The error goes to the registered callback URL, not to the one in the request.
                if callback != request.param("redirect_uri") {
                    let state = request.param("state");
                    return redirect_to(
                        &callback,
                        [("error", "redirect_uri_mismatch"), ("state", state)],
                    );
                }
                if request.param("code_challenge_method") != "S256" {
                    return api_error(400, "code_challenge_method must be S256");
                }
                let code = self.new_code(request.param("code_challenge"));
                redirect_to(
                    &callback,
                    [("code", &code), ("state", request.param("state"))],
                )
            }
            ("POST", ["login", "oauth", "access_token"]) => Ok(self.exchange_code(request)),
            (
                "POST",
                ["settings", "apps", "new"] | ["organizations", _, "settings", "apps", "new"],
            ) => {
                let field =
                    form_urlencoded::parse(&request.body).find(|(name, _)| name == "manifest");
                let manifest: Value =
                    serde_json::from_str(&field.ok_or_else(not_found)?.1).unwrap();
                let events = manifest["default_events"].as_array().unwrap();
                if events
                    .iter()
                    .any(|event| event.as_str().unwrap().starts_with("installation"))
                    || manifest["name"]
                        .as_str()
                        .is_some_and(|name| name.chars().count() > 34)
                {
                    return api_error(422, "Invalid GitHub App configuration");
                }
                self.manifest = manifest;
                let code = self.new_code("");
                redirect_to(
                    &self.manifest["redirect_url"],
                    [("code", &code), ("state", request.param("state"))],
                )
            }
            ("GET", ["github-apps", "tonnage", "installations", "new"]) => {
                let id = self.installations.last().ok_or_else(not_found)?.id;
                let target = format!(
                    "{}?installation_id={id}&setup_action=install",
                    self.manifest["setup_url"].as_str().unwrap()
                );
                Ok(Html(format!(
                    "<title>Install</title><a id=install href=\"{target}\">Install</a>"
                ))
                .into_response())
            }
            _ => Err(not_found()),
        }
    }

    /// Exchanges an OAuth code for a token. As on GitHub, errors have status 200, and the response
    /// is form data unless JSON is requested.
    fn exchange_code(&mut self, request: &Request) -> axum::response::Response {
        let body = request.json();
        let text = |key: &str| body[key].as_str().unwrap_or_default();
        let expected = URL_SAFE_NO_PAD.encode(digest(&SHA256, text("code_verifier").as_bytes()));
        let (key, value) = match self.codes.remove(text("code")) {
            _ if text("client_secret") != CLIENT_SECRET => {
                ("error", "incorrect_client_credentials".to_owned())
            }
            Some((user, challenge)) if challenge == expected => {
                ("access_token", self.issue_token("ghu", user, 28_800))
            }
            _ => ("error", "bad_verification_code".to_owned()),
        };
        match request.header("accept") {
            "application/json" => reply(200, json!({key: value})),
            _ => format!("{key}={value}").into_response(),
        }
    }
}
