//! The rules that recognize AI tools: a built-in list, which an operator can extend.

use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use crate::crypto;
use crate::model::{AccountId, IdentityKey};
use crate::text::{self, fold_case};

const MAX_AI_TOOLS_BYTES: usize = 1 << 20;
const MAX_NAME_CHARS: usize = 40;
/// Shorter text would match almost every description.
const MIN_PATTERN_CHARS: usize = 3;

static BUILT_IN: LazyLock<Arc<AiTools>> = LazyLock::new(|| {
    let tools = AiTools::parse(include_str!("ai_tools.toml"));
    Arc::new(tools.expect("ai_tools.toml is valid"))
});

/// The rules for all AI tools. All text except the tools' names is case-folded.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AiTools {
    pub(super) tools: Vec<Tool>,
    pub(super) reviewers: Reviewers,
    /// A hash of the rules' text, which tells an import that they have changed.
    #[serde(skip)]
    pub version: String,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Tool {
    pub name: String,
    logins: Vec<String>,
    names: Vec<String>,
    addresses: Vec<String>,
    #[serde(skip)]
    address_keys: Vec<IdentityKey>,
    pub name_suffixes: Vec<String>,
    /// Prefixes of branch names.
    pub branches: Vec<String>,
    /// Prefixes of lines in a title, a description or a commit message.
    pub lines: Vec<String>,
    /// Text that is a mark anywhere in a title, a description or a commit message.
    pub links: Vec<String>,
    /// Words that name the tool in an `Assisted-by` or `Generated-by` trailer.
    pub keywords: Vec<String>,
}

/// Review bots, whose identities and text are never marks.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Reviewers {
    accounts: Vec<AccountId>,
    names: Vec<String>,
    /// The names in the `<!-- NAME -->` comments that enclose text written by a review bot.
    pub blocks: Vec<String>,
}

impl AiTools {
    pub fn built_in() -> &'static Arc<Self> {
        &BUILT_IN
    }

    /// Returns the built-in rules, preceded by those of an operator's file.
    pub fn with_extra_rules(file: &[u8]) -> Result<Self, String> {
        if file.len() > MAX_AI_TOOLS_BYTES {
            return Err(format!(
                "the file is larger than {} MiB",
                MAX_AI_TOOLS_BYTES >> 20
            ));
        }
        let mut combined = Self::parse(&text::decode(file))?;
        let built_in = Self::clone(&BUILT_IN);
        combined.version += &built_in.version;
        combined.tools.extend(built_in.tools);
        combined
            .reviewers
            .accounts
            .extend(built_in.reviewers.accounts);
        combined.reviewers.names.extend(built_in.reviewers.names);
        combined.reviewers.blocks.extend(built_in.reviewers.blocks);
        Ok(combined)
    }

    fn parse(toml: &str) -> Result<Self, String> {
        let mut parsed: Self = toml::from_str(toml).map_err(|error| error.to_string())?;
        parsed.tools.iter_mut().try_for_each(Tool::normalize)?;
        fold_patterns(&mut parsed.reviewers.names)?;
        fold_patterns(&mut parsed.reviewers.blocks)?;
        parsed.version = crypto::sha256_hex(toml);
        Ok(parsed)
    }

    /// Returns the name of the tool that this identity belongs to. Review bots never match.
    pub fn tool_with_identity(
        &self,
        key: &IdentityKey,
        github_login: Option<&str>,
        name: Option<&str>,
    ) -> Option<&str> {
        let login = github_login.map(fold_case);
        let name = name.map(fold_case);
        let is_in = |list: &[String], text: &Option<String>| text.iter().any(|t| list.contains(t));
        let mut reviewer_keys =
            (self.reviewers.accounts.iter()).map(|&id| IdentityKey::account(id));
        if reviewer_keys.any(|reviewer| reviewer == *key) || is_in(&self.reviewers.names, &name) {
            return None;
        }
        // An app that commits under another address uses its login as its name.
        let app_name = name.clone().filter(|name| name.ends_with("[bot]"));
        let has_identity = |tool: &&Tool| {
            tool.address_keys.contains(key)
                || is_in(&tool.logins, &login)
                || is_in(&tool.logins, &app_name)
                || is_in(&tool.names, &name)
        };
        self.tools.iter().find(has_identity).map(|tool| &*tool.name)
    }
}

impl Tool {
    fn normalize(&mut self) -> Result<(), String> {
        self.name = self.name.trim().to_owned();
        // Names are stored as a comma-separated list.
        if !(1..=MAX_NAME_CHARS).contains(&self.name.chars().count())
            || self.name.contains(|c: char| c == ',' || c.is_control())
        {
            return Err(format!(
                "invalid tool name {:?}: expected 1 to {MAX_NAME_CHARS} characters, without a comma",
                text::truncate(&self.name, 2 * MAX_NAME_CHARS)
            ));
        }
        let lists = [
            &mut self.logins,
            &mut self.names,
            &mut self.addresses,
            &mut self.name_suffixes,
            &mut self.branches,
            &mut self.lines,
            &mut self.links,
            &mut self.keywords,
        ];
        lists.into_iter().try_for_each(|list| fold_patterns(list))?;
        self.address_keys = (self.addresses.iter())
            .map(|address| IdentityKey::address(address))
            .collect();
        Ok(())
    }
}

fn fold_patterns(patterns: &mut [String]) -> Result<(), String> {
    for pattern in patterns {
        if pattern.trim().chars().count() < MIN_PATTERN_CHARS {
            return Err(format!(
                "invalid pattern {pattern:?}: expected at least {MIN_PATTERN_CHARS} characters"
            ));
        }
        *pattern = fold_case(pattern);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(file: &str) -> String {
        AiTools::with_extra_rules(file.as_bytes()).unwrap_err()
    }

    #[test]
    fn an_operators_file_adds_to_the_built_in_tools() {
        let file = "\u{feff}[[tools]]\r\nname = 'Robo'\r\naddresses = ['Robo@example.com']\r\n";
        let tools = AiTools::with_extra_rules(file.as_bytes()).unwrap();
        let tool_of =
            |address| tools.tool_with_identity(&IdentityKey::address(address), None, None);
        assert_eq!(tool_of("robo@example.com"), Some("Robo"));
        assert_eq!(tool_of("noreply@anthropic.com"), Some("Claude Code"));
    }

    #[test]
    fn an_unknown_key_is_named_in_the_error() {
        let error = error("[[tools]]\nname = 'Robo'\nlogin = ['robo']");
        assert!(error.contains("unknown field `login`"), "{error}");
    }

    #[test]
    fn a_pattern_that_would_match_everything_is_invalid() {
        assert_eq!(
            error("[[tools]]\nname = 'Robo'\nlinks = ['']"),
            "invalid pattern \"\": expected at least 3 characters"
        );
    }

    #[test]
    fn a_name_with_a_comma_is_invalid() {
        assert_eq!(
            error("[[tools]]\nname = 'a,b'"),
            "invalid tool name \"a,b\": expected 1 to 40 characters, without a comma"
        );
    }
}
