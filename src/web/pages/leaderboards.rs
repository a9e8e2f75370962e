//! The Leaderboards page.

use askama::Template;

use super::layout::{Tab, render};
use super::notes::{ReportHeader, merges};
use super::{Layout, PageResult, ReportRequest};
use crate::reports::coverage::Completeness;
use crate::reports::leaderboards::{
    DimensionBoard, Leaderboards, MIN_CHANGES_PER_DIMENSION, MIN_CHANGES_TO_IMPROVE, Place,
};
use crate::reports::tables::Metric;
use crate::store::Person;

#[derive(Template)]
#[template(path = "leaderboards.html")]
struct LeaderboardsPage {
    layout: Layout,
    /// `None` if leaderboards are turned off.
    header: Option<ReportHeader>,
    boards: Vec<Board>,
    dimensions: Vec<Board>,
}

struct Board {
    title: &'static str,
    /// The sentence under the title that says how people are ranked.
    rule: String,
    entries: Vec<Entry>,
}

struct Entry {
    rank: usize,
    person: Person,
    value: String,
    caption: String,
}

/// Builds a board's entries. `describe` returns a place's value and its caption.
fn entries(places: &[Place], describe: impl Fn(&Place) -> (String, String)) -> Vec<Entry> {
    let entry = |place: &Place| {
        let (value, caption) = describe(place);
        Entry {
            rank: place.rank,
            person: place.person.clone(),
            value,
            caption,
        }
    };
    places.iter().map(entry).collect()
}

fn most_points(layout: &Layout, places: &[Place]) -> Board {
    Board {
        title: "Most points",
        rule: "In the selected period.".to_owned(),
        entries: entries(places, |place| {
            let points = layout.figure(Metric::Points, &place.totals);
            (points, merges(place.totals.changes))
        }),
    }
}

fn most_improved(places: &[Place]) -> Board {
    Board {
        title: "Most improved",
        rule: format!(
            "The rise in average score, with at least {MIN_CHANGES_TO_IMPROVE} merges in each period, if a few large ones do not explain it."
        ),
        entries: entries(places, |place| {
            let means = (place.delta)
                .map(|delta| format!("{:.1} → {:.1}", delta.previous.mean(), delta.current.mean()));
            (format!("+{:.1}", place.value), means.unwrap_or_default())
        }),
    }
}

fn dimension_board(layout: &Layout, board: &DimensionBoard) -> Board {
    Board {
        title: board.dimension.label(),
        rule: format!("Out of {}.", board.dimension.max_score()),
        entries: entries(&board.places, |place| {
            let mark = layout.estimate_mark(&place.totals);
            (
                format!("{mark}{:.1}", place.value),
                merges(place.totals.changes),
            )
        }),
    }
}

pub async fn show_leaderboards(request: ReportRequest) -> PageResult {
    request.scope().require_everyone()?;
    if !request.current.settings().leaderboards {
        return render(LeaderboardsPage {
            layout: request.layout(Tab::Leaderboards, "Leaderboards"),
            header: None,
            boards: Vec::new(),
            dimensions: Vec::new(),
        });
    }
    let view = request.view().await?;
    let report = Leaderboards::load(request.scope(), &view).await?;
    let summary = &report.summary;
    let layout = request.report_layout(Tab::Leaderboards, "Leaderboards", &summary.provenance);
    let periods_with_data = (summary.by_period.iter())
        .filter(|period| period.completeness != Completeness::NoData)
        .count();
    let consistency = Board {
        title: "Consistency",
        rule: format!("The number of {}s with a merge.", view.periods.interval),
        entries: entries(&report.consistency, |place| {
            (
                format!("{} / {periods_with_data}", place.value),
                merges(place.totals.changes),
            )
        }),
    };
    render(LeaderboardsPage {
        header: Some(ReportHeader::new(&request, &view, summary).await?),
        boards: vec![
            most_points(&layout, &report.most_points),
            most_improved(&report.most_improved),
            consistency,
        ],
        dimensions: (report.dimensions.iter())
            .map(|board| dimension_board(&layout, board))
            .collect(),
        layout,
    })
}
