//! Reduces the ids that gateways and clouds give a model to the name that its vendor uses.
//!
//! The result is only used to look up windows and prices. Requests and grade fingerprints always
//! use the id as it was configured.

use std::sync::LazyLock;

use regex::Regex;

/// Bedrock's regional inference profiles and Vertex's regional endpoints cost 10% over list price.
pub const REGIONAL_PRICE_FACTOR: f64 = 1.1;
const GOV_CLOUD_PRICE_FACTOR: f64 = 1.2;

/// Matches a release date, a Bedrock version, a Vertex version, an OpenRouter routing preference
/// and the `claude` command's long-context marker. None of them changes the model.
static SUFFIXES: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"(?:[-@]20[0-9]{2}-?[0-9]{2}-?[0-9]{2}|@default)?",
        r"(?:-v1(?::[0-9]+)?)?",
        r"(?::nitro|:floor|:exacto|\[1m\])?$",
    );
    Regex::new(pattern).expect("the pattern is valid")
});

/// Matches OpenRouter's other word order, as in `claude-4-5-haiku`.
static VERSION_FIRST: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^claude-([0-9](?:-[0-9])?)-([a-z]+)$").expect("the pattern is valid")
});

/// Returns the id without a `vendor/` prefix or the leading part of an ARN.
pub fn without_path(id: &str) -> &str {
    id.rsplit('/').next().unwrap_or(id)
}

/// Returns the vendor's name for the model: `claude-haiku-4-5` for
/// `us.anthropic.claude-haiku-4-5-20251001-v1:0` or for `anthropic/claude-haiku-4.5`.
pub fn canonical(id: &str) -> String {
    let id = without_path(id);
    let name = split_bedrock_id(id).map_or(id, |(_, name)| name);
    let name = SUFFIXES.replace(name, "");
    if !name.starts_with("claude-") {
        return name.into_owned();
    }
    VERSION_FIRST
        .replace(&name.replace('.', "-"), "claude-$2-$1")
        .into_owned()
}

/// Returns the multiplier on the list price for calls with this id.
pub fn price_factor(id: &str) -> f64 {
    match split_bedrock_id(without_path(id)) {
        None | Some(("global.", _)) => 1.0,
        Some(("us-gov.", _)) => GOV_CLOUD_PRICE_FACTOR,
        // An id with no geography is served within one region, at the regional price.
        Some(_) => REGIONAL_PRICE_FACTOR,
    }
}

/// Splits `us.anthropic.claude-…` into `us.` and `claude-…`. The geography may be empty.
fn split_bedrock_id(id: &str) -> Option<(&str, &str)> {
    id.split_once("anthropic.")
        .filter(|(geography, _)| geography.is_empty() || geography.ends_with('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gateway_ids_reduce_to_the_vendors_name() {
        for id in [
            "claude-haiku-4-5",
            "claude-haiku-4-5-20251001",
            "claude-haiku-4-5@20251001",
            "claude-haiku-4-5@default",
            "claude-haiku-4-5[1m]",
            "a/claude-haiku-4-5-2025-10-01",
            "anthropic/claude-haiku-4.5",
            "anthropic/claude-haiku-4.5:nitro",
            "anthropic/claude-4.5-haiku-20251001",
            "anthropic.claude-haiku-4-5",
            "eu.anthropic.claude-haiku-4-5-v1",
            "global.anthropic.claude-haiku-4-5-20251001-v1:0",
            "bedrock/us-gov.anthropic.claude-haiku-4-5-20251001-v1:0",
            "arn:aws:bedrock:us-east-1:1:inference-profile/us.anthropic.claude-haiku-4-5-20251001-v1:0",
        ] {
            assert_eq!(canonical(id), "claude-haiku-4-5", "{id}");
        }
    }

    #[test]
    fn an_openai_id_keeps_its_dot() {
        assert_eq!(canonical("openai/gpt-6.2-sol-2026-10-01"), "gpt-6.2-sol");
    }

    #[test]
    fn suffixes_that_name_another_model_or_price_are_kept() {
        for id in [
            "claude-sonnet-5-7",
            "claude-opus-5-5-fast",
            "claude-sonnet-5-5:free",
            "gpt-5.5-pro",
            "qwen3-coder:30b",
        ] {
            assert_eq!(canonical(id), id);
        }
    }

    #[test]
    fn bedrock_ids_outside_the_global_profile_cost_more() {
        for (id, expected) in [
            ("anthropic/claude-sonnet-5.5", 1.0),
            ("global.anthropic.claude-sonnet-5-5", 1.0),
            ("eu.anthropic.claude-sonnet-5-5", 1.1),
            ("anthropic.claude-sonnet-5-5", 1.1),
            ("us-gov.anthropic.claude-sonnet-5-5", 1.2),
        ] {
            assert_eq!(price_factor(id), expected, "{id}");
        }
    }
}
