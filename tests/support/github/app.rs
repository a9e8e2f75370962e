//! The App's key, its tokens, and the `/app` endpoints.

use std::sync::LazyLock;

use aws_lc_rs::encoding::AsDer;
use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::KeyPair as _;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde_json::{Value, json};

use super::server::{ApiError, ApiResult, Caller, Request, api_error, not_found, reply};
use super::{APP_ID, CLIENT_ID, CLIENT_SECRET, WEBHOOK_SECRET, World, iso};

static KEY: LazyLock<KeyPair> = LazyLock::new(|| KeyPair::generate(KeySize::Rsa2048).unwrap());

/// The App's private key in PKCS#1, the format that GitHub issues.
pub static PRIVATE_KEY: LazyLock<String> = LazyLock::new(|| {
    const PKCS8_HEADER_BYTES: usize = 26;
    let encoded = STANDARD.encode(&KEY.as_der().unwrap().as_ref()[PKCS8_HEADER_BYTES..]);
    let lines = encoded
        .as_bytes()
        .chunks(64)
        .map(String::from_utf8_lossy)
        .collect::<Vec<_>>();
    let label = "RSA PRIVATE KEY";
    format!(
        "-----BEGIN {label}-----\n{}\n-----END {label}-----\n",
        lines.join("\n")
    )
});

/// The public half of [`PRIVATE_KEY`], in DER.
pub fn public_key() -> Vec<u8> {
    KEY.public_key().as_ref().to_vec()
}

fn is_valid_app_jwt(token: &str, public_key: &[u8]) -> bool {
    let key = DecodingKey::from_rsa_der(public_key);
    let Ok(decoded) =
        jsonwebtoken::decode::<Value>(token, &key, &Validation::new(Algorithm::RS256))
    else {
        return false;
    };
    let claims = decoded.claims;
    let now = jiff::Timestamp::now().as_second();
    (claims["iss"] == APP_ID || claims["iss"] == APP_ID.to_string().as_str())
        && claims["iat"].as_i64().is_some_and(|issued| issued <= now)
        && claims["exp"]
            .as_i64()
            .is_some_and(|expiry| expiry <= now + 600)
}

impl World {
    pub(super) fn authenticate(&self, request: &Request) -> Result<Caller, ApiError> {
        let Some((_, token)) = request.header("authorization").split_once(' ') else {
            return Ok(Caller::Anonymous);
        };
        if let Some((id, _)) = self
            .tokens
            .get(token)
            .filter(|(_, expiry)| *expiry > self.now())
        {
            return match self
                .installations
                .iter()
                .position(|installation| installation.id == *id)
            {
                _ if token.starts_with("ghu_") => Ok(Caller::User(*id)),
                Some(at) if self.installations[at].is_suspended => {
                    api_error(403, "This installation has been suspended")
                }
                Some(at) => Ok(Caller::Installation(at)),
                None => api_error(401, "Bad credentials"),
            };
        }
        if is_valid_app_jwt(
            token,
            &self.app_public_key.clone().unwrap_or_else(public_key),
        ) {
            Ok(Caller::App)
        } else {
            api_error(401, "Bad credentials")
        }
    }

    pub fn issue_token(&mut self, prefix: &str, holder: i64, lifetime: i64) -> String {
        // Real tokens have about 520 characters.
        let token = format!(
            "{prefix}_{APP_ID}_{}.{}",
            self.next_id(),
            "aB-_9".repeat(100)
        );
        self.tokens
            .insert(token.clone(), (holder, self.now() + lifetime));
        token
    }

    fn show_app(&self) -> Value {
        self.complete(Self::complete_app, json!({"id": APP_ID, "slug": "tonnage"}))
    }

    /// Until a test registers an App or sets the URL, webhooks go to the callback URL's host.
    fn show_hook_config(&self) -> Value {
        let url = match self.manifest["hook_attributes"]["url"].as_str().unwrap() {
            "https://tonnage.example.com/webhooks/github" => {
                let callback = self.manifest["callback_urls"][0].as_str().unwrap();
                callback.replace("/login/callback", "/webhooks/github")
            }
            url => url.to_owned(),
        };
        json!({"url": url, "content_type": "json", "insecure_ssl": "0", "secret": "********"})
    }

    pub(super) fn handle_app(
        &mut self,
        request: &Request,
        caller: Caller,
        path: &[&str],
    ) -> ApiResult {
        match (request.method.as_str(), path) {
            ("POST", ["app-manifests", code, "conversions"]) => {
                self.codes.remove(*code).ok_or_else(not_found)?;
                let mut app = self.show_app();
                app["pem"] = json!(*PRIVATE_KEY);
                app["webhook_secret"] = json!(WEBHOOK_SECRET);
                app["client_id"] = json!(CLIENT_ID);
                app["client_secret"] = json!(CLIENT_SECRET);
                if self.manifest["hook_attributes"]["active"] == false {
                    app["webhook_secret"] = Value::Null;
                }
                Ok(reply(201, app))
            }
            _ if caller != Caller::App => api_error(401, "A JSON web token could not be decoded"),
            ("GET", ["app"]) => Ok(reply(200, self.show_app())),
            ("GET", ["app", "installations"]) => request.list(
                self,
                Self::complete_installation,
                &self
                    .installations
                    .iter()
                    .map(|installation| self.show_installation(installation))
                    .collect::<Vec<_>>(),
            ),
            ("POST", ["app", "installations", id, "access_tokens"]) => {
                let found = self
                    .installations
                    .iter()
                    .find(|installation| installation.id.to_string() == *id);
                let installation = found.ok_or_else(not_found)?;
                if installation.is_suspended {
                    return api_error(403, "This installation has been suspended");
                }
                self.check_ip_allow_list(installation)?;
                let token = self.issue_token("ghs", installation.id, 3_600);
                Ok(reply(
                    201,
                    json!({"token": token, "expires_at": iso(self.now() + 3_600)}),
                ))
            }
            (_, ["app", "hook", ..]) if self.manifest["hook_attributes"]["active"] == false => {
                Err(not_found())
            }
            ("PATCH", ["app", "hook", "config"]) => {
                self.manifest["hook_attributes"]["secret"] = request.json()["secret"].clone();
                Ok(reply(200, self.show_hook_config()))
            }
            ("GET", ["app", "hook", "config"]) => Ok(reply(200, self.show_hook_config())),
            ("GET", ["app", "hook", "deliveries"]) => {
                request.page_by("cursor", &self.delivery_log(), |page| json!(page))
            }
            ("POST", ["app", "hook", "deliveries", id, "attempts"]) => {
                self.count_redelivery()?;
                let attempt = id.parse().ok().and_then(|id: usize| self.attempts.get(id));
                self.outbox
                    .push_back(attempt.ok_or_else(not_found)?.webhook.clone());
                Ok(reply(202, json!({})))
            }
            _ => Err(not_found()),
        }
    }
}
