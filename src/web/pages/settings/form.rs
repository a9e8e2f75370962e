//! Converts settings to and from the text of form fields.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::fields::{Field, FieldKind, fields};
use crate::model::Settings;
use crate::scoring::settings::{Rules, SettingsError};
use crate::web::pages::error::sentence;
use crate::web::params::Params;

/// The text of each field, by key. An unchecked checkbox is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FormValues(BTreeMap<&'static str, String>);

/// The validation error of each invalid field, by key.
pub type FieldErrors = BTreeMap<&'static str, String>;

impl FormValues {
    pub fn from_settings(settings: &Settings) -> Self {
        let values = json!(settings);
        let text = |field: &Field| match &values[field.key] {
            Value::Array(lines) => lines
                .iter()
                .filter_map(Value::as_str)
                .collect::<Vec<_>>()
                .join("\n"),
            Value::Bool(is_on) => if *is_on { "on" } else { "" }.to_owned(),
            Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
            other => other.as_str().unwrap_or_default().to_owned(),
        };
        Self(fields().map(|field| (field.key, text(field))).collect())
    }

    /// Reads a submitted form. A missing field keeps its saved value, so that a page loaded before
    /// an upgrade does not reset newer settings.
    pub fn from_form(form: &Params, saved: &Settings) -> Self {
        let saved = Self::from_settings(saved);
        let text = |field: &Field| {
            if field.kind != FieldKind::Checkbox && form.only(&[field.key]).0.is_empty() {
                return saved.get(field.key).to_owned();
            }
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
            // Inner blank lines are kept, so that an error's line number matches the input.
            FieldKind::Lines => json!(text.trim_end_matches('\n').lines().collect::<Vec<_>>()),
            FieldKind::Checkbox => json!(!text.is_empty()),
            FieldKind::TextArea => json!(text),
            FieldKind::Text | FieldKind::Choice(_) => json!(text.trim()),
            FieldKind::Dollars => match text.trim().trim_start_matches('$') {
                "" => json!(0.0),
                amount => {
                    let dollars = amount
                        .parse()
                        .ok()
                        .filter(|dollars: &f64| dollars.is_finite());
                    json!(dollars.ok_or("Enter a number such as 250 or 12.50, with no comma.")?)
                }
            },
        })
    }

    /// Validates these fields, with all others at their defaults.
    fn validate<'a>(&self, fields: impl IntoIterator<Item = &'a Field>) -> Result<Rules, String> {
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

    /// Validates the form. An error that no field causes on its own, such as the total size, is
    /// reported on the longest field.
    pub fn rules(&self) -> Result<Rules, FieldErrors> {
        self.validate(fields()).map_err(|combined_error| {
            let by_field: FieldErrors = fields()
                .filter_map(|field| Some((field.key, self.validate([field]).err()?)))
                .collect();
            let longest = fields().max_by_key(|field| self.get(field.key).len());
            if by_field.is_empty() {
                longest
                    .map(|field| (field.key, combined_error))
                    .into_iter()
                    .collect()
            } else {
                by_field
            }
        })
    }

    /// A three-way merge: takes their value for each field that is unchanged from the base.
    pub fn rebased(mut self, base: &Self, theirs: &Self) -> Self {
        for field in fields() {
            if self.value(field) == base.value(field) {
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
    fn the_form_has_a_field_for_every_setting() {
        let mut keys: Vec<_> = json!(Settings::default())
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect();
        keys.sort();
        assert_eq!(
            FormValues::from_settings(&Settings::default())
                .0
                .into_keys()
                .collect::<Vec<_>>(),
            keys
        );
    }

    #[test]
    fn settings_round_trip_through_the_form() {
        let settings = Settings {
            exclude_files: ["", "# ours", "a\\ ", "", "!b"].map(str::to_owned).into(),
            guidelines: "\n  Billing is risky.\n".to_owned(),
            monthly_budget_usd: 12.5,
            paused: true,
            leaderboards: false,
            ..Settings::default()
        };
        assert_eq!(
            FormValues::from_settings(&settings)
                .rules()
                .unwrap()
                .settings(),
            &settings
        );
    }
}
