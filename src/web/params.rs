//! Query strings and forms.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use http::request::Parts;

const MAX_NAMES: usize = 500;

#[derive(Debug, thiserror::Error)]
#[error("{name} must be {expected}")]
pub struct InvalidParam {
    pub name: &'static str,
    pub expected: &'static str,
}

/// A type that a parameter is parsed into.
pub trait FromParam: Sized {
    /// Returns `None` if the parameter is missing.
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam>;
}

/// Defines a group of optional parameters. The one definition parses them, and describes them in
/// the OpenAPI document and in the MCP tools' schemas.
macro_rules! query_params {
    ($(#[$($outer:tt)*])* $name:ident { $($(#[$($attribute:tt)*])* $field:ident: $kind:ty,)* }) => {
        $(#[$($outer)*])*
        #[derive(utoipa::IntoParams)]
        #[into_params(parameter_in = Query)]
        pub struct $name {
            $($(#[$($attribute)*])* pub $field: Option<$kind>,)*
        }

        impl $name {
            pub fn parse(params: &$crate::web::params::Params) -> Result<Self, $crate::web::params::InvalidParam> {
                Ok(Self {
                    $($field: $crate::web::params::FromParam::from_param(params, stringify!($field))?,)*
                })
            }
        }
    };
}
pub(super) use query_params;

/// Implements [`FromParam`] for a single value, where `$expected` describes a valid one in errors.
macro_rules! from_param {
    ($kind:ty, $expected:literal, $parse:expr) => {
        impl $crate::web::params::FromParam for $kind {
            fn from_param(
                params: &$crate::web::params::Params,
                name: &'static str,
            ) -> Result<Option<Self>, $crate::web::params::InvalidParam> {
                params.parse_with(name, $expected, $parse)
            }
        }
    };
}
pub(super) use from_param;

from_param!(String, "text", |text| Some(text.to_owned()));
from_param!(bool, "true or false", |text| text
    .to_ascii_lowercase()
    .parse()
    .ok());
from_param!(f64, "a number", |text| text
    .parse()
    .ok()
    .filter(|number: &f64| number.is_finite()));

/// A positive integer. Values above `u32::MAX` are clamped to it.
#[derive(Debug, Clone, Copy)]
pub struct Count(pub u32);

impl FromParam for Count {
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam> {
        Ok(params.positive_integer(name, u32::MAX)?.map(Self))
    }
}

impl FromParam for Vec<String> {
    fn from_param(params: &Params, name: &'static str) -> Result<Option<Self>, InvalidParam> {
        params.names(name)
    }
}

/// The name-value pairs of a query string or a form. An empty value counts as missing. If a name
/// is repeated, the last value wins.
#[derive(Debug, Clone, Default)]
pub struct Params(pub Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Params {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::parse(
            parts.uri.query().unwrap_or_default().as_bytes(),
        ))
    }
}

/// Writes the query string with its `?`, or nothing if it is empty.
impl std::fmt::Display for Params {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let non_empty = self.0.iter().filter(|(_, value)| !value.is_empty());
        match form_urlencoded::Serializer::new(String::new())
            .extend_pairs(non_empty)
            .finish()
        {
            query if query.is_empty() => Ok(()),
            query => write!(f, "?{query}"),
        }
    }
}

impl Params {
    /// Returns a copy with the parameter set to this value.
    pub fn with(&self, name: &str, value: &str) -> Self {
        let others = self.0.iter().filter(|(key, _)| key != name).cloned();
        Self(
            others
                .chain([(name.to_owned(), value.to_owned())])
                .collect(),
        )
    }

    /// Returns a copy with only these parameters.
    pub fn only(&self, names: &[&str]) -> Self {
        Self(
            self.0
                .iter()
                .filter(|(key, _)| names.contains(&key.as_str()))
                .cloned()
                .collect(),
        )
    }

    /// Returns a copy without these parameters.
    pub fn without(&self, names: &[&str]) -> Self {
        let kept = self.0.iter().filter(|(key, _)| !names.contains(&&**key));
        Self(kept.cloned().collect())
    }

    pub fn parse(encoded: &[u8]) -> Self {
        Self(form_urlencoded::parse(encoded).into_owned().collect())
    }

    /// Returns the untrimmed value, or "" if it is missing.
    pub fn raw(&self, name: &str) -> &str {
        self.0
            .iter()
            .rfind(|(key, _)| key == name)
            .map_or("", |(_, value)| value)
    }

    /// Returns the trimmed value, or `None` if it is missing or blank.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.raw(name).trim()).filter(|value| !value.is_empty())
    }

    /// Parses a value with `parse`. If that fails, the error describes a valid value as `expected`.
    pub fn parse_with<T>(
        &self,
        name: &'static str,
        expected: &'static str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, InvalidParam> {
        self.get(name)
            .map(|value| parse(value).ok_or(InvalidParam { name, expected }))
            .transpose()
    }

    /// Parses a positive integer, and clamps it to `max`.
    pub fn positive_integer(
        &self,
        name: &'static str,
        max: u32,
    ) -> Result<Option<u32>, InvalidParam> {
        self.parse_with(name, "a positive integer", |value| {
            match value.parse::<u32>() {
                Ok(number) => (number > 0).then_some(number.min(max)),
                Err(_) => value
                    .bytes()
                    .all(|byte| byte.is_ascii_digit())
                    .then_some(max),
            }
        })
    }

    /// Parses a list that is comma-separated, or given as a repeated parameter.
    pub fn names(&self, name: &'static str) -> Result<Option<Vec<String>>, InvalidParam> {
        let values = self
            .0
            .iter()
            .filter(|(key, _)| key == name)
            .flat_map(|(_, value)| value.split(','));
        let names: Vec<String> = values
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect();
        if names.len() > MAX_NAMES {
            return Err(InvalidParam {
                name,
                expected: "a list of at most 500 names",
            });
        }
        Ok(Some(names).filter(|names| !names.is_empty()))
    }
}
