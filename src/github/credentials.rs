//! The App's credentials, from environment variables or as stored by the setup page.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jsonwebtoken::EncodingKey;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};

use crate::config::{ConfigError, Vars};
use crate::text;

const APP_ID: &str = "TONNAGE_GITHUB_APP_ID";
const KEY: &str = "TONNAGE_GITHUB_PRIVATE_KEY";
const KEY_FILE: &str = "TONNAGE_GITHUB_PRIVATE_KEY_FILE";
const WEBHOOK_SECRET: &str = "TONNAGE_GITHUB_WEBHOOK_SECRET";
const CLIENT_ID: &str = "TONNAGE_GITHUB_CLIENT_ID";
const CLIENT_SECRET: &str = "TONNAGE_GITHUB_CLIENT_SECRET";

/// The result of GitHub's manifest flow. The database stores it encrypted.
#[derive(Clone, Serialize, Deserialize)]
pub struct StoredCredentials {
    pub id: u64,
    pub pem: String,
    pub webhook_secret: Option<String>,
    /// True if this server generated the webhook secret and has not sent it to GitHub yet.
    #[serde(default)]
    pub is_secret_unsent: bool,
    pub client_id: Option<String>,
    pub client_secret: Option<String>,
}

pub struct Credentials {
    pub app_id: u64,
    key: EncodingKey,
    pub webhook_secret: SecretString,
    /// The OAuth credentials, which only signing in needs.
    pub oauth: Option<OAuth>,
}

pub struct OAuth {
    pub client_id: String,
    pub client_secret: SecretString,
}

impl Credentials {
    /// Combines the variables with the stored credentials; a variable overrides its stored value.
    /// Returns `None` if no variable is set and nothing is stored.
    pub fn resolve(
        vars: &Vars,
        stored: Option<&StoredCredentials>,
    ) -> Result<Option<Self>, ConfigError> {
        let variables = [
            APP_ID,
            KEY,
            KEY_FILE,
            WEBHOOK_SECRET,
            CLIENT_ID,
            CLIENT_SECRET,
        ];
        let first_set = variables
            .into_iter()
            .find(|variable| vars.get(variable).is_some());
        if first_set.is_none() && stored.is_none() {
            return Ok(None);
        }
        let missing = |variable| {
            let required_by = first_set.unwrap_or("the stored App");
            ConfigError::new(
                variable,
                format!("is not set, but {required_by} requires it"),
            )
        };
        let app_id = match vars.get(APP_ID) {
            Some(id) => id.parse().map_err(|_| {
                ConfigError::new(
                    APP_ID,
                    "must be the number under \"App ID\" on the App's page",
                )
            })?,
            None => stored.ok_or_else(|| missing(APP_ID))?.id,
        };
        let stored = stored.filter(|stored| stored.id == app_id);
        let value = |variable, field: fn(&StoredCredentials) -> Option<&str>| {
            vars.get(variable).or(stored.and_then(field))
        };
        let (variable, pem) = match (vars.get(KEY), vars.path(KEY_FILE)) {
            (Some(_), Some(_)) => {
                return Err(ConfigError::new(
                    KEY,
                    format!("and {KEY_FILE} are both set; set only one"),
                ));
            }
            (None, Some(path)) => {
                let unreadable = |error| {
                    ConfigError::new(
                        KEY_FILE,
                        format!("names a file that cannot be read: {error}"),
                    )
                };
                (
                    KEY_FILE,
                    text::decode(&std::fs::read(path).map_err(unreadable)?).into_owned(),
                )
            }
            _ => (
                KEY,
                value(KEY, |stored| Some(&stored.pem))
                    .ok_or_else(|| missing(KEY))?
                    .to_owned(),
            ),
        };
        let problem = "is not an RSA private key; expected the whole .pem file from GitHub, as text or in base64";
        let key = parse_key(&pem).ok_or(ConfigError::new(variable, problem))?;
        let webhook_secret = value(WEBHOOK_SECRET, |stored| stored.webhook_secret.as_deref());
        let webhook_secret = webhook_secret
            .ok_or_else(|| missing(WEBHOOK_SECRET))?
            .into();
        let client_id = value(CLIENT_ID, |stored| stored.client_id.as_deref());
        let oauth = match (
            client_id,
            value(CLIENT_SECRET, |stored| stored.client_secret.as_deref()),
        ) {
            (Some(id), Some(secret)) => Some(OAuth {
                client_id: id.to_owned(),
                client_secret: secret.into(),
            }),
            (None, None) => None,
            (Some(_), None) => {
                return Err(ConfigError::new(
                    CLIENT_SECRET,
                    format!("is not set, but {CLIENT_ID} requires it"),
                ));
            }
            (None, Some(_)) => {
                return Err(ConfigError::new(
                    CLIENT_ID,
                    format!("is not set, but {CLIENT_SECRET} requires it"),
                ));
            }
        };
        Ok(Some(Self {
            app_id,
            key,
            webhook_secret,
            oauth,
        }))
    }

    pub(super) fn jwt(&self) -> jsonwebtoken::errors::Result<String> {
        octocrab::auth::create_jwt(self.app_id.into(), &self.key)
    }
}

/// Parses a PEM key whose line breaks are real, `\n` escapes or spaces, or which is base64-encoded.
fn parse_key(input: &str) -> Option<EncodingKey> {
    let strip_whitespace = |text: &str| {
        text.replace("\\r", "")
            .replace("\\n", "")
            .split_whitespace()
            .collect::<String>()
    };
    let pem = match input.contains("-----") {
        true => input.to_owned(),
        false => text::decode(&STANDARD.decode(strip_whitespace(input)).ok()?).into_owned(),
    };
    let [_, begin, body, end, _] = pem.split("-----").collect::<Vec<_>>()[..] else {
        return None;
    };
    let pem = format!(
        "-----{begin}-----\n{}\n-----{end}-----\n",
        strip_whitespace(body)
    );
    let key = EncodingKey::from_rsa_pem(pem.as_bytes()).ok()?;
    // A public key parses too, and fails only when it signs.
    octocrab::auth::create_jwt(1.into(), &key)
        .is_ok()
        .then_some(key)
}
