//! The parameters of every list: `cursor`, `limit` and `fields`.

use axum::Json;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::Serialize;
use serde_json::Value;

use super::ApiError;
use crate::reports::PageRequest;
use crate::store::Cursor;
use crate::web::params::{Count, InvalidParam, Params, query_params};

const DEFAULT_LIMIT: u32 = 50;
const MAX_LIMIT: u32 = 200;

query_params! {
    PageParams {
        /// The `next_cursor` of the previous page.
        cursor: String,
        /// Values above 200 are treated as 200.
        #[param(value_type = Option<u64>, minimum = 1, default = 50)]
        limit: Count,
    }
}

query_params! {
    FieldsParam {
        /// Comma-separated keys to keep in each item. Unknown names are ignored.
        #[param(value_type = Option<String>)]
        fields: Vec<String>,
    }
}

/// Identifies a list. It is encoded in each cursor, so that one list rejects another's cursors.
#[derive(Debug, Clone, Copy)]
pub enum List {
    PullRequests = 1,
    Contributors = 2,
    Changes = 3,
    Teams = 4,
    Repositories = 5,
}

impl List {
    pub fn page_request(self, params: &Params) -> Result<PageRequest, InvalidParam> {
        let PageParams { cursor, limit } = PageParams::parse(params)?;
        let after = cursor.map(|text| {
            self.decode_cursor(&text).ok_or(InvalidParam {
                name: "cursor",
                expected: "the unmodified next_cursor from the previous page of this list",
            })
        });
        Ok(PageRequest {
            after: after.transpose()?,
            limit: limit.map_or(DEFAULT_LIMIT, |limit| limit.0.min(MAX_LIMIT)) as usize,
        })
    }

    pub fn encode_cursor(self, cursor: Option<Cursor>) -> Option<String> {
        let Cursor(key, id) = cursor?;
        Some(URL_SAFE_NO_PAD.encode(format!("[{},{key},{id}]", self as i64)))
    }

    fn decode_cursor(self, text: &str) -> Option<Cursor> {
        let json = URL_SAFE_NO_PAD.decode(text).ok()?;
        let [list, key, id]: [i64; 3] = serde_json::from_slice(&json).ok()?;
        (list == self as i64).then_some(Cursor(key, id))
    }
}

/// Responds with `page` as JSON, keeping in each item under `key` only the keys that the `fields`
/// parameter lists. If that parameter names no known key, all keys are kept.
pub fn with_fields(
    page: &impl Serialize,
    key: &str,
    params: &Params,
) -> Result<Response, ApiError> {
    let Some(fields) = FieldsParam::parse(params)?.fields else {
        return Ok(Json(page).into_response());
    };
    let mut page = serde_json::to_value(page).unwrap_or_default();
    for item in page[key]
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        if fields.iter().any(|field| item.contains_key(field)) {
            item.retain(|name, _| fields.contains(name));
        }
    }
    Ok(Json(page).into_response())
}
