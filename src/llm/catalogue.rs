//! Each model's window and prices, as data that an operator can override.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Usage;
use crate::config::{ConfigError, Vars};
use crate::scoring::text;

const VARIABLE: &str = "TONNAGE_MODELS_FILE";

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    window: Option<u32>,
    input: Option<f64>,
    output: Option<f64>,
    cache_write: Option<f64>,
    cache_read: Option<f64>,
    above: Option<u64>,
    long: Option<Box<Entry>>,
}

impl Entry {
    fn over(self, known: Self) -> Self {
        Self {
            window: self.window.or(known.window),
            input: self.input.or(known.input),
            output: self.output.or(known.output),
            cache_write: self.cache_write.or(known.cache_write),
            cache_read: self.cache_read.or(known.cache_read),
            above: None,
            long: self.long.or(known.long),
        }
    }

    fn is_sound(&self) -> bool {
        let mut prices = [self.input, self.output, self.cache_write, self.cache_read]
            .into_iter()
            .flatten();
        prices.all(|price| (0.0..1e6).contains(&price))
            && self.long.as_deref().is_none_or(Self::is_sound)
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

#[derive(Debug, Clone)]
pub struct Catalogue(BTreeMap<String, Entry>);

impl Catalogue {
    pub fn from_vars(vars: &Vars) -> Result<Self, ConfigError> {
        let mut catalogue = Self(built_in());
        if let Some(path) = vars.path(VARIABLE) {
            let refuse = |why: String| {
                ConfigError::new(VARIABLE, format!("names {}, which {why}", path.display()))
            };
            let bytes =
                std::fs::read(&path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
            catalogue.extend(&text::decode(&bytes)).map_err(refuse)?;
        }
        Ok(catalogue)
    }

    fn extend(&mut self, toml: &str) -> Result<(), String> {
        let example = "\"my-model\" = { window = 128_000, input = 1.5, output = 6 }";
        let given: BTreeMap<String, Entry> = toml::from_str(toml).map_err(|error| {
            format!(
                "is not valid: {}; write lines such as {example}",
                error.message()
            )
        })?;
        for (model, entry) in given {
            if !entry.is_sound() {
                return Err(format!(
                    "gives {model} a price that is not from 0 to 1,000,000 dollars"
                ));
            }
            let known = self.0.remove(&model).unwrap_or_default();
            self.0.insert(model, entry.over(known));
        }
        Ok(())
    }

    /// `anthropic/claude-haiku-4-5@20251001` goes by `claude-haiku-4-5`, unless it is listed itself.
    fn entry(&self, model: &str) -> Option<&Entry> {
        let bare = model.rsplit('/').next().unwrap_or(model);
        let is_date =
            |end: &str| end.bytes().filter(u8::is_ascii_digit).count() == 8 && end.len() <= 11;
        let undated = (bare.match_indices(['-', '@']))
            .map(|(at, _)| bare.split_at(at))
            .find(|(_, end)| is_date(end) && end[1..].starts_with("20"));
        let mut names = [model, bare]
            .into_iter()
            .chain(undated.map(|(name, _)| name));
        names.find_map(|name| self.0.get(name))
    }

    pub fn window(&self, model: &str) -> Option<u32> {
        self.entry(model)?.window
    }

    pub fn cost_usd(&self, model: &str, usage: Usage) -> Option<f64> {
        let entry = self.entry(model)?;
        let is_past = |long: &&Entry| long.above.is_some_and(|above| usage.all_input() > above);
        let prices = entry.long.as_deref().filter(is_past).unwrap_or(entry);
        let input = prices.input?;
        let parts = [
            (usage.input, input),
            (usage.cache_write, prices.cache_write.unwrap_or(input)),
            (usage.cache_read, prices.cache_read.unwrap_or(input)),
            (usage.output, prices.output?),
        ];
        Some(
            parts
                .iter()
                .map(|&(tokens, price)| tokens as f64 * price)
                .sum::<f64>()
                / 1e6,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(input: u64) -> Usage {
        Usage {
            input,
            ..Usage::default()
        }
    }

    #[test]
    fn each_kind_of_token_has_its_price_and_an_unknown_price_stays_unknown() {
        let catalogue = Catalogue::from_vars(&Vars::default()).unwrap();
        let usage = Usage {
            cache_write: 2_000,
            cache_read: 10_000,
            output: 500,
            ..input(1_000)
        };
        assert_eq!(catalogue.cost_usd("claude-sonnet-5-5", usage), Some(0.013));
        assert_eq!(
            catalogue.cost_usd("claude-haiku-5-5", input(100_000)),
            Some(0.01)
        );
        assert_eq!(
            catalogue.cost_usd("claude-haiku-5-5", input(200_000)),
            Some(0.1)
        );
        assert_eq!(catalogue.cost_usd("gpt-6.2-sol", input(300_000)), None);
        assert_eq!(catalogue.cost_usd("claude-sonnet-5-6", usage), None);
        for dated in [
            "claude-haiku-4-5-20251001",
            "claude-haiku-4-5@20251001",
            "a/claude-haiku-4-5-2025-10-01",
        ] {
            assert_eq!(catalogue.window(dated), Some(200_000), "{dated}");
        }
    }

    #[test]
    fn an_operator_overrides_single_values() {
        let mut catalogue = Catalogue::from_vars(&Vars::default()).unwrap();
        catalogue.extend("[claude-sonnet-5-5]\ninput = 1").unwrap();
        assert_eq!(
            catalogue.cost_usd("claude-sonnet-5-5", input(1_000_000)),
            Some(1.0)
        );
        assert_eq!(catalogue.window("claude-sonnet-5-5"), Some(1_000_000));
        assert!(catalogue.extend("a = { input = -1 }").is_err());
        assert!(
            catalogue
                .extend("a = { inputs = 1 }")
                .unwrap_err()
                .contains("unknown field `inputs`")
        );
    }
}
