//! Lists of work, under the API's filters.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::error::sentence;
use super::figures::{Figures, provenance};
use super::frame::{Tab, show};
use super::pager::Pager;
use super::{Frame, Page, PageError, Reader};
use crate::store::{Cursor, Filter, Listed, Order};
use crate::web::export;
use crate::web::params::Params;

const PAGE: usize = 50;
const MAX_UNCOUNTED: usize = 1_000;
const FILTERS: [&str; 9] = [
    "search",
    "authors",
    "repos",
    "merged_after",
    "merged_before",
    "min_score",
    "max_score",
    "days",
    "sort",
];
const ORDERS: [(Order, &str, &str); 5] = [
    (Order::Newest, "newest", "Newest"),
    (Order::Oldest, "oldest", "Oldest"),
    (Order::Highest, "highest", "Highest score"),
    (Order::Lowest, "lowest", "Lowest score"),
    (Order::Largest, "largest", "Most lines"),
];

#[derive(Template)]
#[template(path = "activity.html")]
struct Activity {
    frame: Frame,
    asked: Params,
    found: Result<Found, String>,
}

struct Found {
    total: Figures,
    rows: Vec<Listed>,
    notes: Vec<String>,
    pager: Pager,
}

async fn filter(reader: &Reader) -> Result<Filter, PageError> {
    reader.params().filter(&reader.scope, reader.now).await
}

async fn find(reader: &Reader, asked: &Params) -> Result<Found, PageError> {
    let (scope, filter) = (&reader.scope, filter(reader).await?);
    let named = |name: &str| {
        ORDERS
            .iter()
            .find(|order| order.1 == name)
            .map(|order| order.0)
    };
    let order = asked
        .read("sort", "newest, oldest, highest, lowest or largest", named)?
        .unwrap_or_default();
    let after = reader
        .params()
        .read("after", "as a link on this page gave it", |cursor| {
            let (key, id) = cursor.split_once('_')?;
            Some(Cursor(key.parse().ok()?, id.parse().ok()?))
        })?;
    let mut rows = scope.list(&filter, order, after, PAGE + 1).await?;
    let last = (rows.len() > PAGE).then(|| order.cursor(&rows[PAGE - 1]));
    rows.truncate(PAGE);
    Ok(Found {
        total: Figures(scope.total(&filter).await?),
        notes: provenance(&scope.mix(&filter).await?),
        pager: Pager {
            back_label: "First page",
            place: String::new(),
            previous: after.map(|_| reader.path(&format!("/activity{asked}"))),
            next: last
                .map(|Cursor(key, id)| asked.with("after", &format!("{key}_{id}")).to_string()),
        },
        rows,
    })
}

pub async fn list_activity(reader: Reader) -> Page {
    let asked = reader.params().only(&FILTERS);
    let (status, found) = match find(&reader, &asked).await {
        Err(PageError::Refused(why)) => (StatusCode::BAD_REQUEST, Err(sentence(&why))),
        found => (StatusCode::OK, Ok(found?)),
    };
    Ok((
        status,
        show(Activity {
            frame: reader.frame(Tab::Activity, "Activity"),
            asked,
            found,
        })?,
    )
        .into_response())
}

pub async fn export_activity(reader: Reader) -> Page {
    let filter = filter(&reader).await?;
    Ok(export::csv(reader.scope, filter, reader.now).await?)
}

#[derive(Template)]
#[template(path = "uncounted.html")]
struct Uncounted {
    frame: Frame,
    rows: Vec<Listed>,
    pager: Pager,
}

pub async fn list_uncounted(reader: Reader) -> Page {
    let mut rows = reader.scope.uncounted(MAX_UNCOUNTED).await?;
    let pager = Pager::cut(&mut rows, PAGE, reader.params())?;
    show(Uncounted {
        frame: reader.frame(Tab::Activity, "Not counted"),
        rows,
        pager,
    })
}
