//! The two cookies. Both are HttpOnly and SameSite. Under HTTPS they are Secure, and have the
//! `__Host-` prefix, which keeps a sibling host from setting them.

use std::time::Duration;

use cookie::{Cookie, SameSite};
use http::{HeaderMap, HeaderName, header};

use crate::config::ServerConfig;

#[derive(Debug, Clone, Copy)]
pub enum AppCookie {
    Session,
    /// A sign-in that is in progress.
    SignIn,
}

fn is_https(config: &ServerConfig) -> bool {
    config.public_url().starts_with("https:")
}

impl AppCookie {
    fn name(self, config: &ServerConfig) -> String {
        let prefix = if is_https(config) { "__Host-" } else { "" };
        match self {
            Self::Session => format!("{prefix}tonnage_session"),
            Self::SignIn => format!("{prefix}tonnage_sign_in"),
        }
    }

    /// Decodes the header lossily, because other programs on this host may set non-ASCII cookies.
    pub fn read(self, config: &ServerConfig, headers: &HeaderMap) -> Option<String> {
        let name = self.name(config);
        let lines = headers.get_all(header::COOKIE);
        let lines = lines
            .iter()
            .map(|line| String::from_utf8_lossy(line.as_bytes()));
        let found = lines
            .flat_map(Cookie::split_parse)
            .flatten()
            .find(|cookie| cookie.name() == name);
        found.map(|cookie| cookie.value().to_owned())
    }

    pub fn set(
        self,
        config: &ServerConfig,
        value: &str,
        lifetime: Duration,
    ) -> (HeaderName, String) {
        let cookie = Cookie::build((self.name(config), value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(is_https(config))
            .max_age(lifetime.try_into().unwrap_or_default());
        (header::SET_COOKIE, cookie.to_string())
    }

    pub fn clear(self, config: &ServerConfig) -> (HeaderName, String) {
        self.set(config, "", Duration::ZERO)
    }
}
