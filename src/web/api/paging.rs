//! What the three lists share: `cursor`, `limit` and `fields`.

use axum::Json;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::Serialize;
use serde_json::Value;
use utoipa::IntoParams;

use super::ApiError;
use super::auth::Caller;
use crate::store::{Contributor, ContributorId, Cursor};
use crate::web::params::{BadParam, Params};

const DEFAULT_LIMIT: u32 = 50;
const MAX_LIMIT: u32 = 200;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "it only describes parameters")]
pub struct PageParams {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    /// A value above 200 is lowered to it.
    #[param(minimum = 1, default = 50)]
    limit: Option<u64>,
    /// The keys to keep in each item, parted by commas. Unknown names are ignored.
    fields: Option<String>,
}

/// A cursor of one list is refused by another.
#[derive(Debug, Clone, Copy)]
pub enum List {
    PullRequests = 1,
    Contributors = 2,
}

pub struct Page {
    list: List,
    pub after: Option<Cursor>,
    limit: usize,
}

impl Page {
    pub fn asked(list: List, params: &Params) -> Result<Self, BadParam> {
        let decode = |text: &str| match serde_json::from_slice::<[i64; 3]>(
            &URL_SAFE_NO_PAD.decode(text).ok()?,
        )
        .ok()?
        {
            [kind, key, id] if kind == list as i64 => Some(Cursor(key, id)),
            _ => None,
        };
        Ok(Self {
            list,
            after: params.read(
                "cursor",
                "the next_cursor of this list's last page, unchanged",
                decode,
            )?,
            limit: params.count("limit", MAX_LIMIT)?.unwrap_or(DEFAULT_LIMIT) as usize,
        })
    }

    /// One more row than is shown tells whether there is a next page.
    pub fn rows(&self) -> usize {
        self.limit + 1
    }

    /// Drops that row, and gives the next cursor.
    pub fn cut<T>(&self, rows: &mut Vec<T>, cursor: impl Fn(&T) -> Cursor) -> Option<String> {
        let has_more = rows.len() > self.limit;
        rows.truncate(self.limit);
        let Cursor(key, id) = cursor(rows.last().filter(|_| has_more)?);
        Some(URL_SAFE_NO_PAD.encode(format!("[{},{key},{id}]", self.list as i64)))
    }
}

pub async fn contributors(caller: &Caller) -> Result<(Vec<Contributor>, Option<String>), ApiError> {
    let page = Page::asked(List::Contributors, &caller.params)?;
    let mut people = caller
        .scope
        .contributors(page.after.map(|after| ContributorId(after.1)), page.rows())
        .await?;
    let next = page.cut(&mut people, |person| Cursor(0, person.id.0));
    Ok((people, next))
}

/// The page, with only the asked keys in the items under this key. If none is known, all stay.
pub fn with_fields(
    page: &impl Serialize,
    key: &str,
    params: &Params,
) -> Result<Response, ApiError> {
    let Some(fields) = params.names("fields")? else {
        return Ok(Json(page).into_response());
    };
    let mut page = serde_json::to_value(page).unwrap_or_default();
    for item in page[key]
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        if fields.iter().any(|field| item.contains_key(*field)) {
            item.retain(|name, _| fields.contains(&name.as_str()));
        }
    }
    Ok(Json(page).into_response())
}
