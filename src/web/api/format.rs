//! Content negotiation: the `format` parameter, or else the `Accept` header.

use http::{HeaderMap, header};

use crate::web::params::{InvalidParam, Params, from_param, query_params};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    /// The client prefers CSV, but accepts JSON from an endpoint that has no CSV.
    CsvPreferred,
    CsvOnly,
}

from_param!(
    Format,
    "csv or json",
    |name| match name.to_ascii_lowercase().as_str() {
        "csv" => Some(Self::CsvOnly),
        "json" => Some(Self::Json),
        _ => None,
    }
);

query_params! {
    FormatParam {
        /// For a client that cannot set `Accept`.
        #[param(value_type = Option<String>, pattern = "^(csv|json)$")]
        format: Format,
    }
}

impl Format {
    pub fn negotiate(headers: &HeaderMap, params: &Params) -> Result<Self, InvalidParam> {
        let explicit = FormatParam::parse(params)?.format;
        let accept = headers
            .get_all(header::ACCEPT)
            .iter()
            .filter_map(|value| value.to_str().ok());
        Ok(explicit.unwrap_or_else(|| {
            Self::from_accept_header(&accept.collect::<Vec<_>>().join(",").to_ascii_lowercase())
        }))
    }

    fn from_accept_header(accept: &str) -> Self {
        // The most specific matching media range sets a type's quality, and breaks ties.
        let quality = |ranges: [&str; 3]| {
            let matching = accept.split(',').filter_map(|item| {
                let mut parts = item.split(';').map(str::trim);
                let range = parts.next()?;
                let specificity = ranges.iter().position(|known| *known == range)?;
                let weight = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok());
                Some((
                    (weight.unwrap_or(1.0).clamp(0.0, 1.0) * 1e3) as u16,
                    specificity,
                ))
            });
            matching
                .max_by_key(|&(_, specificity)| specificity)
                .unwrap_or((0, 0))
        };
        match (
            quality(["*/*", "text/*", "text/csv"]),
            quality(["*/*", "application/*", "application/json"]),
        ) {
            ((0, _), _) => Self::Json,
            (_, (0, _)) => Self::CsvOnly,
            (csv, json) if csv > json => Self::CsvPreferred,
            _ => Self::Json,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Format::{self, *};

    #[test]
    fn the_accept_header_is_parsed_with_its_quality_values() {
        for (accept, expected) in [
            ("", Json),
            ("*/*", Json),
            ("text/html,application/xhtml+xml,*/*;q=0.8", Json),
            ("text/csv; charset=utf-8", CsvOnly),
            ("text/csv;q=0.5, application/json", Json),
            ("text/csv, application/json; q=0.9", CsvPreferred),
            ("text/csv, */*", CsvPreferred),
            ("text/csv;q=0, */*", Json),
            ("application/json;q=0, */*", CsvOnly),
        ] {
            assert_eq!(Format::from_accept_header(accept), expected, "{accept}");
        }
    }
}
