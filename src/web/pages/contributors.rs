//! Who ships, and one person's work beside the team's.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use askama::Template;

use super::chart::{Chart, Gauge};
use super::figures::{Figures, Stat, provenance, stats};
use super::frame::{Tab, show};
use super::overview::{RECENT, Stretch};
use super::pager::Pager;
use super::range::Range;
use super::{Frame, Page, PageError, Reader};
use crate::store::{Contributor, Filter, Group, Listed, Order, Span, Totals};
use crate::web::params::Params;
use crate::web::periods::Periods;

const PAGE: usize = 100;

/// Each column that sorts: its name in the address, its heading, and its key.
type Column = (&'static str, &'static str, fn(&Totals) -> i64);
const COLUMNS: [Column; 4] = [
    ("points", "Points", |totals| totals.points),
    ("merges", "Merges", |totals| totals.changes),
    ("average", "Average", |totals| {
        totals.points * 1_000 / totals.changes.max(1)
    }),
    ("lines", "Effective lines", |totals| totals.lines),
];

#[derive(Template)]
#[template(path = "contributors.html")]
struct Contributors<'a> {
    frame: Frame,
    range: Range,
    sort: &'static str,
    rows: Vec<(&'a Contributor, Figures)>,
    notes: Vec<String>,
    pager: Pager,
}

/// Everyone with work that the reader may see, by the id that totals name them with.
pub async fn everyone(reader: &Reader) -> Result<HashMap<i64, Contributor>, PageError> {
    let all = reader.scope.contributors(None, usize::MAX).await?;
    Ok(all
        .into_iter()
        .map(|person| (person.id.0, person))
        .collect())
}

pub async fn list_contributors(reader: Reader) -> Page {
    let (range, people) = (
        Range::of(&reader, Filter::default()).await?,
        everyone(&reader).await?,
    );
    let named = |name: &str| COLUMNS.into_iter().find(|column| column.0 == name);
    let (sort, _, key) = reader
        .params()
        .read("sort", "points, merges, average or lines", named)?
        .unwrap_or(COLUMNS[0]);
    let totals = reader
        .scope
        .totals(&range.filter(), Group::Contributor, Span::Whole)
        .await?;
    let mut rows = Vec::from_iter(
        totals
            .into_iter()
            .filter_map(|sums| Some((people.get(&sums.subject)?, Figures(sums)))),
    );
    rows.sort_by_key(|(person, figures)| (Reverse(key(&figures.0)), &person.login));
    show(Contributors {
        frame: reader.frame(Tab::Contributors, "Contributors"),
        notes: provenance(&reader.scope.mix(&range.filter()).await?),
        pager: Pager::cut(&mut rows, PAGE, reader.params())?,
        range,
        sort,
        rows,
    })
}

#[derive(Template)]
#[template(path = "contributor.html")]
struct Profile {
    frame: Frame,
    range: Range,
    person: Contributor,
    on_github: Option<url::Url>,
    their_activity: Params,
    stats: [Stat; 4],
    trend: Chart,
    dimensions: Vec<Gauge>,
    notes: Vec<String>,
    recent: Vec<Listed>,
}

/// For each period, the median of the points of the people who merged something in it.
fn medians(periods: &Periods, days: &[Totals], people: &HashMap<i64, Contributor>) -> Vec<i64> {
    let mut by_person = BTreeMap::<i64, Vec<&Totals>>::new();
    for day in days.iter().filter(|day| {
        people
            .get(&day.subject)
            .is_some_and(Contributor::is_a_person)
    }) {
        by_person.entry(day.subject).or_default().push(day);
    }
    let sums = Vec::from_iter(by_person.into_values().map(|days| periods.gather(days)));
    let median = |at: usize| {
        let mut points = Vec::from_iter(
            sums.iter()
                .filter(|own| own[at].changes > 0)
                .map(|own| own[at].points),
        );
        points.sort_unstable();
        match points.len() {
            0 => 0,
            count => (points[(count - 1) / 2] + points[count / 2] + 1) / 2,
        }
    };
    (0..periods.starts.len()).map(median).collect()
}

pub async fn show_contributor(reader: Reader) -> Page {
    let scope = &reader.scope;
    let person = scope
        .contributor(reader.segment("login"))
        .await?
        .ok_or(PageError::NotFound)?;
    let theirs = Filter::default().by([person.id]);
    let range = Range::of(&reader, theirs.clone()).await?;
    let (now, before) = (
        Stretch::read(&reader, &range, &range.periods).await?,
        Stretch::before(&reader, &range).await?,
    );
    let teams = range.periods.filter();
    let days = scope
        .totals(&teams, Group::Contributor, Span::Daily)
        .await?;
    let median = (
        "Team median",
        medians(&range.periods, &days, &everyone(&reader).await?),
    );
    let team = Figures(scope.total(&teams).await?);
    let dimensions =
        now.whole
            .dimensions()
            .zip(team.dimensions())
            .map(|((dimension, mean), (_, usual))| Gauge {
                label: dimension.label().to_owned(),
                value: format!("{}{mean:.1}", now.whole.mark()),
                percent: 100.0 * mean / f64::from(dimension.max_score()),
                remark: format!("team {}{usual:.1}", team.mark()),
            });
    let points = now.series(|totals| totals.points);
    let earlier = before.iter().flat_map(|before| before.mix.clone());
    show(Profile {
        frame: reader.frame(Tab::Contributors, person.name()),
        on_github: person
            .is_on_github()
            .then(|| reader.viewer.context.hosts.profile(&person.login)),
        their_activity: Params::default().with("authors", &person.login),
        stats: stats(now.whole, before.as_ref().map(|before| before.whole)),
        trend: Chart::new(now.whole.series(), &range.periods, &points, Some(median)),
        dimensions: dimensions.collect(),
        notes: provenance(&Vec::from_iter(
            scope.mix(&teams).await?.into_iter().chain(earlier),
        )),
        recent: scope.list(&theirs, Order::Newest, None, RECENT).await?,
        range,
        person,
    })
}
