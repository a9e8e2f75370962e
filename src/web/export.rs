//! The CSV of pull requests, for the API and the activity page alike.
//!
//! It is read a page at a time, so it holds no connection, transaction or memory while a slow
//! client reads.

use std::borrow::Cow;

use axum::body::Body;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use http::header;

use crate::clock::Time;
use crate::scoring::effort::Tier;
use crate::store::{Cursor, Filter, Listed, Order, Scope, StoreError};

const COLUMNS: [&str; 21] = [
    "Repository",
    "Type",
    "Reference",
    "Title",
    "Author Login",
    "Author Name",
    "URL",
    "Created At",
    "Merged At",
    "Score",
    "Base Score",
    "ESF Tier",
    "ESF Multiplier",
    "Effective Lines",
    "Scope",
    "Architecture",
    "Implementation",
    "Risk",
    "Quality",
    "Perf/Security",
    "Grader",
];
const PAGE: usize = 1_000;

/// A failure after the first page breaks the stream off, so a part is never taken for the whole.
pub async fn csv(scope: Scope, filter: Filter, now: Time) -> Result<Response, StoreError> {
    let (first, next) = page(&scope, &filter, None).await?;
    let rest = stream::try_unfold((scope, filter, next), async |(scope, filter, after)| {
        if after.is_none() {
            return Ok::<_, StoreError>(None);
        }
        let (bytes, next) = page(&scope, &filter, after).await?;
        Ok(Some((bytes, (scope, filter, next))))
    });
    let name = format!(
        "attachment; filename=\"tonnage-pull-requests-{}.csv\"",
        now.date()
    );
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8".to_owned()),
        (header::CONTENT_DISPOSITION, name),
    ];
    Ok((
        headers,
        Body::from_stream(stream::iter([Ok(first)]).chain(rest)),
    )
        .into_response())
}

async fn page(
    scope: &Scope,
    filter: &Filter,
    after: Option<Cursor>,
) -> Result<(Vec<u8>, Option<Cursor>), StoreError> {
    let rows = scope.list(filter, Order::Newest, after, PAGE).await?;
    let mut writer = csv::Writer::from_writer(Vec::new());
    let heading = after.is_none().then(|| COLUMNS.map(str::to_owned));
    let written = heading
        .into_iter()
        .chain(rows.iter().map(record))
        .try_for_each(|record| writer.write_record(record));
    written.expect("rows of one length can be written to memory");
    let next = rows
        .last()
        .filter(|_| rows.len() == PAGE)
        .map(|last| Order::Newest.cursor(last));
    Ok((writer.into_inner().unwrap_or_default(), next))
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
fn cell(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r', '\n'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

fn record(row: &Listed) -> [String; COLUMNS.len()] {
    let text = |text: &str| cell(text).into_owned();
    let multiplier = Tier::named(&row.tier).map(|tier| format!("{:?}", tier.multiplier()));
    [
        text(&row.repo),
        row.source_type().to_owned(),
        row.number
            .map_or_else(|| text(&row.head_sha.0), |number| number.to_string()),
        text(&row.title),
        text(&row.login),
        text(row.name()),
        text(row.url.as_deref().unwrap_or_default()),
        row.created_at.to_string(),
        row.merged_at
            .map(|time| time.to_string())
            .unwrap_or_default(),
        row.score.to_string(),
        row.base_score.to_string(),
        row.tier.clone(),
        multiplier.unwrap_or_default(),
        row.effective_lines.to_string(),
        row.scope.to_string(),
        row.architecture.to_string(),
        row.implementation.to_string(),
        row.risk.to_string(),
        row.quality.to_string(),
        row.perf_security.to_string(),
        text(&row.grader),
    ]
}
