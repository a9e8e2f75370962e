//! CSV downloads.

use axum::body::Body;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use http::header;

use crate::render::csv;
use crate::reports::Selection;
use crate::reports::changes::Export;
use crate::reports::report::ReportRow;
use crate::store::{Scope, StoreError};

/// Streams every selected change in batches, so a slow client holds little memory.
///
/// An error after the first batch aborts the stream, so that a partial file never looks complete.
pub async fn csv(scope: &Scope, selection: &Selection) -> Result<Response, StoreError> {
    let mut export = Export::new(scope, selection).await?;
    let first = csv::header() + &csv::rows(&export.next_batch().await?.unwrap_or_default());
    let rest = stream::try_unfold(export, |mut export| async move {
        let batch = export.next_batch().await?;
        Ok::<_, StoreError>(batch.map(|changes| (csv::rows(&changes), export)))
    });
    let body = Body::from_stream(stream::iter([Ok(first)]).chain(rest));
    Ok(download(scope, "pull-requests", body))
}

/// Returns a report's rows as a download. `name` becomes part of the file name.
pub fn report_csv(scope: &Scope, name: &'static str, rows: &[ReportRow]) -> Response {
    download(scope, name, csv::report(rows).into())
}

fn download(scope: &Scope, name: &'static str, body: Body) -> Response {
    let today = scope.now().date();
    let disposition = format!("attachment; filename=\"tonnage-{name}-{today}.csv\"");
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8"),
        (header::CONTENT_DISPOSITION, &disposition),
    ];
    (headers, body).into_response()
}
