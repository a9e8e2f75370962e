//! Settings as the text in a form's boxes, and back.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::fields::{Field, Kind, fields};
use crate::scoring::settings::{Rules, Settings, SettingsError};
use crate::web::pages::error::sentence;
use crate::web::params::Params;

/// What is in each box, by key. A switch that is off is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Typed(BTreeMap<&'static str, String>);

/// Why each box was refused, by key.
pub type Problems = BTreeMap<&'static str, String>;

impl Typed {
    pub fn of(settings: &Settings) -> Self {
        let values = json!(settings);
        let text = |field: &Field| match &values[field.key] {
            Value::Array(lines) => {
                Vec::from_iter(lines.iter().filter_map(Value::as_str)).join("\n")
            }
            Value::Bool(is_on) => if *is_on { "on" } else { "" }.to_owned(),
            Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
            other => other.as_str().unwrap_or_default().to_owned(),
        };
        Self(fields().map(|field| (field.key, text(field))).collect())
    }

    pub fn posted(form: &Params) -> Self {
        let text = |field: &Field| {
            let text = form
                .raw(field.key)
                .replace("\r\n", "\n")
                .replace('\r', "\n");
            text.trim_start_matches('\u{feff}').to_owned()
        };
        Self(fields().map(|field| (field.key, text(field))).collect())
    }

    pub fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn value(&self, field: &Field) -> Result<Value, String> {
        let text = self.get(field.key);
        Ok(match field.kind {
            // Blank lines within stay, so that an error's line is the one that was typed.
            Kind::Lines => json!(Vec::from_iter(text.trim_end_matches('\n').lines())),
            Kind::Switch => json!(!text.is_empty()),
            Kind::Prose => json!(text),
            Kind::Word => json!(text.trim()),
            Kind::Dollars => match text.trim().trim_start_matches('$') {
                "" => json!(0.0),
                amount => {
                    let dollars = amount
                        .parse()
                        .ok()
                        .filter(|dollars: &f64| dollars.is_finite());
                    json!(dollars.ok_or("Give a number such as 250 or 12.50, with no comma.")?)
                }
            },
        })
    }

    /// These fields as typed, and the rest at their defaults.
    fn rules_from<'a>(&self, fields: impl IntoIterator<Item = &'a Field>) -> Result<Rules, String> {
        let values = fields
            .into_iter()
            .map(|field| Ok((field.key.to_owned(), self.value(field)?)));
        let values = Value::Object(values.collect::<Result<_, String>>()?);
        let settings = serde_json::from_value(values).map_err(|error| error.to_string())?;
        Rules::new(settings).map_err(|error| match error {
            SettingsError::Pattern { error, .. } => sentence(&error.to_string()),
            SettingsError::Value { reason, .. } => sentence(&reason),
            other => sentence(&other.to_string()),
        })
    }

    pub fn rules(&self) -> Result<Rules, Problems> {
        self.rules_from(fields()).map_err(|of_all| {
            let each = Problems::from_iter(
                fields().filter_map(|field| Some((field.key, self.rules_from([field]).err()?))),
            );
            let longest = fields().max_by_key(|field| self.get(field.key).len());
            if each.is_empty() {
                longest
                    .map(|field| (field.key, of_all))
                    .into_iter()
                    .collect()
            } else {
                each
            }
        })
    }

    /// Takes someone else's value for each box that was left as it had been.
    pub fn rebased(mut self, had_been: &Self, theirs: &Self) -> Self {
        for field in fields() {
            if self.value(field) == had_been.value(field) {
                self.0.insert(field.key, theirs.get(field.key).to_owned());
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_form_has_every_setting_and_gives_each_back_unchanged() {
        let mut keys = Vec::from_iter(
            json!(Settings::default())
                .as_object()
                .unwrap()
                .keys()
                .cloned(),
        );
        keys.sort();
        assert_eq!(
            Vec::from_iter(Typed::of(&Settings::default()).0.into_keys()),
            keys
        );

        let settings = Settings {
            exclude_files: ["", "# ours", "a\\ ", "", "!b"].map(str::to_owned).into(),
            guidelines: "\n  Billing is risky.\n".to_owned(),
            monthly_budget_usd: 12.5,
            paused: true,
            leaderboards: false,
            ..Settings::default()
        };
        assert_eq!(Typed::of(&settings).rules().unwrap().settings(), &settings);
    }
}
