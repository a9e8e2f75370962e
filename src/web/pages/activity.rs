//! The Activity page, which lists the changes behind every figure.

use askama::Template;

use super::layout::{Link, Tab, render};
use super::notes::ReportHeader;
use super::pager::Pager;
use super::{Layout, OrgRequest, PageResult, ReportRequest};
use crate::reports::tables::Metric;
use crate::reports::{NameMatching, PageRequest, Selection, changes};
use crate::store::{ChangeSummary, Cursor, Order};
use crate::web::export;

const PAGE_SIZE: usize = 50;
/// Each order, with its value of the `sort` parameter and its label.
const ORDERS: [(Order, &str, &str); 5] = [
    (Order::Newest, "newest", "Newest"),
    (Order::Oldest, "oldest", "Oldest"),
    (Order::Highest, "highest", "Highest score"),
    (Order::Lowest, "lowest", "Lowest score"),
    (Order::Largest, "largest", "Most lines"),
];

#[derive(Template)]
#[template(path = "activity.html")]
struct ActivityPage {
    layout: Layout,
    header: ReportHeader,
    merges: String,
    points: String,
    average: String,
    orders: Vec<Link>,
    export_href: String,
    rows: Vec<ChangeSummary>,
    pager: Pager,
}

fn parse_cursor(text: &str) -> Option<Cursor> {
    let (key, id) = text.split_once('_')?;
    Some(Cursor(key.parse().ok()?, id.parse().ok()?))
}

pub async fn list_activity(request: ReportRequest) -> PageResult {
    let params = request.params();
    let expected = "newest, oldest, highest, lowest or largest";
    let order = params.parse_with("sort", expected, |value| {
        let (order, ..) = ORDERS.into_iter().find(|(_, name, _)| *name == value)?;
        Some(order)
    })?;
    let order = order.unwrap_or_default();
    let page = PageRequest {
        after: params.parse_with("after", "a cursor from a link on this page", parse_cursor)?,
        limit: PAGE_SIZE,
    };
    let view = request.view().await?;
    let report = changes::activity(request.scope(), &view, order, page).await?;
    let layout = request.report_layout(Tab::Activity, "Activity", &report.provenance);
    let first_page = params.only_selection().with("sort", params.raw("sort"));
    let link_after = |Cursor(key, id)| first_page.with("after", &format!("{key}_{id}")).to_string();
    let order_link = |(other, name, label)| Link {
        label,
        href: first_page.with("sort", name).to_string(),
        is_current: other == order,
    };
    render(ActivityPage {
        header: ReportHeader::without_comparison(&request, &view, &report.provenance).await?,
        merges: layout.figure(Metric::Merges, &report.total),
        points: layout.figure(Metric::Points, &report.total),
        average: layout.figure(Metric::Average, &report.total),
        orders: ORDERS.map(order_link).into(),
        export_href: request.export_link(&view),
        rows: report.changes.items,
        pager: Pager {
            back_label: "First page",
            position: String::new(),
            previous: (page.after).map(|_| request.path(&format!("/activity{first_page}"))),
            next: report.changes.next.map(link_after),
        },
        layout,
    })
}

/// Exports the selected changes. Without parameters it exports all of them, like the API's CSV.
pub async fn export_activity(request: OrgRequest) -> PageResult {
    let selection = Selection {
        names: NameMatching::Lenient,
        ..request.params().api_selection()?
    };
    Ok(export::csv(request.scope(), &selection).await?)
}

#[derive(Template)]
#[template(path = "uncounted.html")]
struct UncountedPage {
    layout: Layout,
    header: ReportHeader,
    rows: Vec<ChangeSummary>,
    pager: Pager,
}

pub async fn list_uncounted(request: ReportRequest) -> PageResult {
    let view = request.view().await?;
    let mut rows = changes::uncounted(request.scope(), &view).await?;
    let pager = Pager::paginate(&mut rows, PAGE_SIZE, request.params())?;
    render(UncountedPage {
        layout: request.layout(Tab::Activity, "Not counted"),
        header: ReportHeader::for_uncounted(&request, &view),
        rows,
        pager,
    })
}
