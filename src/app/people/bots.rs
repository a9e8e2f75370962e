//! Recognizes bots and coding agents.

use std::collections::HashSet;
use std::sync::LazyLock;

use serde::Deserialize;

use super::names;
use crate::model::IdentityKey;
use crate::text::fold_case;
use crate::work::AiTools;

/// Endings that mark a login or a name as a bot. A name's words are joined with hyphens first, so
/// `Release Bot` and `Release (bot)` match too.
const BOT_SUFFIXES: [&str; 4] = ["[bot]", "-bot", "_bot", "-robot"];

#[derive(Deserialize)]
struct AccountList {
    logins: HashSet<String>,
    names: HashSet<String>,
    #[serde(deserialize_with = "address_keys")]
    addresses: HashSet<IdentityKey>,
}

fn address_keys<'de, D: serde::Deserializer<'de>>(
    input: D,
) -> Result<HashSet<IdentityKey>, D::Error> {
    let addresses = Vec::<String>::deserialize(input)?;
    Ok(addresses
        .iter()
        .map(|address| IdentityKey::address(address))
        .collect())
}

static BOTS: LazyLock<AccountList> =
    LazyLock::new(|| toml::from_str(include_str!("bots.toml")).expect("bots.toml is valid"));

/// True for the local part of an address such as `bot@example.com` or `release-bot@example.com`.
pub fn is_bot_mailbox(local_part: &str) -> bool {
    let local_part = fold_case(local_part);
    local_part == "bot" || has_bot_suffix(&local_part)
}

fn has_bot_suffix(text: &str) -> bool {
    BOT_SUFFIXES.iter().any(|suffix| text.ends_with(suffix))
}

/// The parts of an identity that bot detection looks at.
pub struct BotSignals<'a> {
    key: &'a IdentityKey,
    login: Option<String>,
    /// The name as the commit spells it.
    written_name: Option<&'a str>,
    /// The name in the form of a username.
    name: Option<String>,
}

impl<'a> BotSignals<'a> {
    pub fn new(key: &'a IdentityKey, github_login: Option<&str>, name: Option<&'a str>) -> Self {
        Self {
            key,
            login: github_login.map(fold_case),
            written_name: name,
            name: name.map(names::username),
        }
    }

    fn is_listed(&self, list: &AccountList) -> bool {
        // A GitHub App may commit from an address outside GitHub, with its login as the name.
        let is_app = |name: &String| name.ends_with("[bot]") && list.logins.contains(name);
        list.addresses.contains(self.key)
            || self
                .login
                .as_ref()
                .is_some_and(|login| list.logins.contains(login))
            || self
                .name
                .as_ref()
                .is_some_and(|name| list.names.contains(name) || is_app(name))
    }

    pub fn is_agent(&self) -> bool {
        let tool = AiTools::built_in().tool_with_identity(
            self.key,
            self.login.as_deref(),
            self.written_name,
        );
        tool.is_some()
    }

    /// True for any automated account. Every agent is a bot too.
    pub fn is_bot(&self) -> bool {
        (self.login.iter().chain(&self.name)).any(|text| has_bot_suffix(text))
            || self.is_listed(&BOTS)
            || self.is_agent()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::people::identity_from_author;
    use crate::git::Author;

    #[test]
    fn bots_and_agents_are_distinguished_from_people() {
        for (name, email, expected) in [
            (
                "Copilot",
                "198982749+Copilot@users.noreply.github.com",
                "agent",
            ),
            ("GPT-5", "NoReply@anthropic.com", "agent"),
            (
                "claude[bot]",
                "41898282+claude[bot]@users.noreply.github.com",
                "agent",
            ),
            (
                "Devin AI",
                "158243242+devin-ai-integration[bot]@users.noreply.github.com",
                "agent",
            ),
            ("github-actions", "ci@example.com", "bot"),
            ("Depot (bot)", "depot@example.com", "bot"),
            ("Depot Release Bot", "depot@example.com", "bot"),
            ("Releases", "1+depot-bot@users.noreply.github.com", "bot"),
            ("Releases", "Depot-Bot@example.com", "bot"),
            ("Releases", "bot@example.com", "bot"),
            ("Author One", "one@example.bot", "person"),
            ("Anonymous", "noreply@weblate.org", "bot"),
            ("Author Talbot", "talbot@example.com", "person"),
            ("Claude", "claude@example.com", "person"),
            ("Devin One", "devin@anthropic.com", "person"),
            ("Author Jenkins", "weblate@example.com", "person"),
            ("Author One (aider)", "one@example.com", "person"),
        ] {
            let identity = identity_from_author(&Author {
                name: name.to_owned(),
                email: email.to_owned(),
            });
            let signals = BotSignals::new(
                &identity.key,
                identity.github_login(),
                identity.name.as_deref(),
            );
            let found = match (
                signals.is_agent(),
                signals.is_bot() || identity.is_bot_account,
            ) {
                (true, _) => "agent",
                (_, true) => "bot",
                _ => "person",
            };
            assert_eq!(found, expected, "{name} <{email}>");
        }
    }
}
