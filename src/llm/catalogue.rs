//! Each model's context window, prices and effort level, as data that an operator can override.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Effort, Usage, model_name};
use crate::config::{ConfigError, Vars};
use crate::text;

const MODELS_FILE: &str = "TONNAGE_MODELS_FILE";

/// One line of `models.toml`, which documents the fields.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    window: Option<u32>,
    effort: Option<Effort>,
    input: Option<f64>,
    output: Option<f64>,
    cache_write: Option<f64>,
    cache_read: Option<f64>,
    /// Within `long`, the number of input tokens above which its prices apply.
    above: Option<u64>,
    /// The prices for a long prompt.
    long: Option<Box<Entry>>,
}

impl Entry {
    /// Fills each missing value from `defaults`.
    fn or(self, defaults: Self) -> Self {
        Self {
            window: self.window.or(defaults.window),
            effort: self.effort.or(defaults.effort),
            input: self.input.or(defaults.input),
            output: self.output.or(defaults.output),
            cache_write: self.cache_write.or(defaults.cache_write),
            cache_read: self.cache_read.or(defaults.cache_read),
            above: None,
            long: self.long.or(defaults.long),
        }
    }

    fn scale_prices(self, factor: f64) -> Self {
        let scale = |price: Option<f64>| price.map(|price| price * factor);
        Self {
            input: scale(self.input),
            output: scale(self.output),
            cache_write: scale(self.cache_write),
            cache_read: scale(self.cache_read),
            long: self.long.map(|long| Box::new(long.scale_prices(factor))),
            ..self
        }
    }

    fn has_valid_prices(&self) -> bool {
        let mut prices = [self.input, self.output, self.cache_write, self.cache_read]
            .into_iter()
            .flatten();
        prices.all(|price| (0.0..1e6).contains(&price))
            && self.long.as_deref().is_none_or(Self::has_valid_prices)
    }
}

fn built_in() -> BTreeMap<String, Entry> {
    toml::from_str(include_str!("models.toml")).expect("the built-in table is valid")
}

pub fn built_in_names(prefix: &str) -> Vec<String> {
    built_in()
        .into_keys()
        .filter(|name| name.starts_with(prefix))
        .collect()
}

fn parse_overrides(toml: &str) -> Result<BTreeMap<String, Entry>, String> {
    let example = "\"my-model\" = { window = 128_000, input = 1.5, output = 6 }";
    let entries: BTreeMap<String, Entry> = toml::from_str(toml).map_err(|error| {
        format!(
            "is invalid: {}; expected lines such as {example}",
            error.message()
        )
    })?;
    match entries.iter().find(|(_, entry)| !entry.has_valid_prices()) {
        Some((model, _)) => Err(format!(
            "has an invalid price for {model}: expected 0 to 1,000,000 dollars"
        )),
        None => Ok(entries),
    }
}

#[derive(Debug, Clone)]
pub struct Catalogue {
    built_in: BTreeMap<String, Entry>,
    /// The operator's entries. Their prices are used as written, with no regional surcharge.
    overrides: BTreeMap<String, Entry>,
}

impl Catalogue {
    pub fn from_vars(vars: &Vars) -> Result<Self, ConfigError> {
        let mut overrides = BTreeMap::new();
        if let Some(path) = vars.path(MODELS_FILE) {
            let invalid = |problem: String| {
                ConfigError::new(
                    MODELS_FILE,
                    format!("names {}, which {problem}", path.display()),
                )
            };
            let bytes = std::fs::read(&path)
                .map_err(|error| invalid(format!("cannot be read: {error}")))?;
            overrides = parse_overrides(&text::decode(&bytes)).map_err(invalid)?;
        }
        Ok(Self {
            built_in: built_in(),
            overrides,
        })
    }

    /// Merges the entries that apply to an id. The operator's come first, most specific id first.
    fn entry(&self, model: &str, endpoint_price_factor: f64) -> Entry {
        let canonical = model_name::canonical(model);
        let factor = model_name::price_factor(model) * endpoint_price_factor;
        let built_in = self.built_in.get(&canonical).cloned();
        let built_in = built_in.map(|entry| entry.scale_prices(factor));
        self.override_entry(model).or(built_in.unwrap_or_default())
    }

    fn override_entry(&self, model: &str) -> Entry {
        [
            model,
            model_name::without_path(model),
            &model_name::canonical(model),
        ]
        .into_iter()
        .filter_map(|name| self.overrides.get(name).cloned())
        .fold(Entry::default(), Entry::or)
    }

    pub fn has_price_override(&self, model: &str) -> bool {
        self.override_entry(model).input.is_some()
    }

    pub fn window(&self, model: &str) -> Option<u32> {
        self.entry(model, 1.0).window
    }

    pub fn effort(&self, model: &str) -> Effort {
        self.entry(model, 1.0).effort.unwrap_or_default()
    }

    /// Returns `None` if the price is unknown. `endpoint_price_factor` multiplies built-in prices.
    pub fn cost_usd(&self, model: &str, usage: Usage, endpoint_price_factor: f64) -> Option<f64> {
        let entry = self.entry(model, endpoint_price_factor);
        let applies = |long: &&Entry| long.above.is_some_and(|above| usage.all_input() > above);
        let prices = entry.long.as_deref().filter(applies).unwrap_or(&entry);
        let input = prices.input?;
        let parts = [
            (usage.input, input),
            (usage.cache_write, prices.cache_write.unwrap_or(input)),
            (usage.cache_read, prices.cache_read.unwrap_or(input)),
            (usage.output, prices.output?),
        ];
        let microdollars: f64 = parts
            .iter()
            .map(|&(tokens, price)| tokens as f64 * price)
            .sum();
        Some(microdollars / 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn catalogue(overrides: &str) -> Catalogue {
        Catalogue {
            built_in: built_in(),
            overrides: parse_overrides(overrides).unwrap(),
        }
    }

    fn input_cost(catalogue: &Catalogue, model: &str, input: u64) -> Option<f64> {
        let usage = Usage {
            input,
            ..Usage::default()
        };
        catalogue.cost_usd(model, usage, 1.0)
    }

    #[test]
    fn each_kind_of_token_has_its_own_price() {
        let usage = Usage {
            input: 1_000,
            cache_write: 2_000,
            cache_read: 10_000,
            output: 500,
            billed: None,
        };
        let cost = catalogue("").cost_usd("claude-sonnet-5-5", usage, 1.0);
        assert_eq!(cost, Some(0.013));
    }

    #[test]
    fn long_context_prices_apply_only_above_the_threshold() {
        let catalogue = catalogue("");
        let cost = |tokens| input_cost(&catalogue, "claude-haiku-5-5", tokens);
        assert_eq!(cost(100_000), Some(0.01));
        assert_eq!(cost(200_000), Some(0.1));
    }

    #[test]
    fn an_unlisted_long_context_price_is_unknown() {
        assert_eq!(input_cost(&catalogue(""), "gpt-6.2-sol", 300_000), None);
    }

    #[test]
    fn an_unknown_model_does_not_get_its_predecessors_price() {
        assert_eq!(input_cost(&catalogue(""), "claude-sonnet-5-7", 1), None);
    }

    #[test]
    fn current_ids_and_gateway_ids_have_a_window_and_a_price() {
        let catalogue = catalogue("");
        for (model, window, cost) in [
            ("claude-sonnet-5-6", 1_000_000, 0.2),
            ("claude-opus-5-6", 1_000_000, 0.4),
            ("claude-haiku-4-5-20251001", 200_000, 0.1),
            ("claude-haiku-4-5@20251001", 200_000, 0.1),
            ("a/claude-haiku-4-5-2025-10-01", 200_000, 0.1),
            ("global.anthropic.claude-sonnet-5-5", 1_000_000, 0.2),
            ("us.anthropic.claude-sonnet-5-5", 1_000_000, 0.22),
            ("anthropic/claude-sonnet-5.5", 1_000_000, 0.2),
            ("gpt-6.3-astra", 272_000, 0.8),
            ("openai/gpt-6.1-sol", 272_000, 0.2),
        ] {
            assert_eq!(catalogue.window(model), Some(window), "{model}");
            let actual = input_cost(&catalogue, model, 100_000).expect(model);
            assert!((actual - cost).abs() < 1e-9, "{model} costs {actual}");
        }
    }

    #[test]
    fn every_built_in_name_is_canonical() {
        for name in built_in_names("") {
            assert_eq!(model_name::canonical(&name), name);
        }
    }

    #[test]
    fn an_override_changes_only_the_values_that_it_gives() {
        let catalogue = catalogue("[claude-sonnet-5-5]\ninput = 1");
        let cost = input_cost(&catalogue, "claude-sonnet-5-5", 1_000_000);
        assert_eq!(cost, Some(1.0));
        assert_eq!(catalogue.window("claude-sonnet-5-5"), Some(1_000_000));
    }

    #[test]
    fn the_most_specific_override_wins_and_gets_no_surcharge() {
        let regional = "us.anthropic.claude-sonnet-5-5";
        let catalogue = catalogue(&format!(
            "claude-sonnet-5-5.input = 1\n'{regional}'.input = 3"
        ));
        assert_eq!(input_cost(&catalogue, regional, 1_000_000), Some(3.0));
    }

    #[test]
    fn invalid_overrides_are_rejected_with_the_cause() {
        for (toml, expected) in [
            ("a = { input = -1 }", "invalid price for a"),
            ("a = { inputs = 1 }", "unknown field `inputs`"),
            ("a = { effort = 'most' }", "unknown variant `most`"),
        ] {
            let error = parse_overrides(toml).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }
}
