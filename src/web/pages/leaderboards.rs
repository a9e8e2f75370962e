//! The boards. Bots are on none, and equal figures share a rank.

use std::collections::{BTreeMap, HashMap};

use askama::Template;

use super::contributors::everyone;
use super::figures::{Figures, provenance};
use super::frame::{Tab, show};
use super::{Frame, Page, Reader};
use crate::clock::{DAY, Time};
use crate::scoring::rubric::Dimension;
use crate::scoring::text::count;
use crate::store::{Contributor, Filter, Group, Span, Totals};
use crate::web::periods::{Interval, Periods};

const DAYS: u32 = 30;
const WEEKS: u32 = 12;
const LEAST_TO_IMPROVE: i64 = 2;
const LEAST_PER_DIMENSION: i64 = 5;
const PLACES: usize = 10;
const PLACES_PER_DIMENSION: usize = 5;

#[derive(Template)]
#[template(path = "leaderboards.html")]
struct Leaderboards<'a> {
    frame: Frame,
    boards: Vec<Board<'a>>,
    dimensions: Vec<Board<'a>>,
    notes: Vec<String>,
}

struct Board<'a> {
    title: &'static str,
    rule: String,
    places: Vec<(usize, Entry<'a>)>,
}

struct Entry<'a> {
    person: &'a Contributor,
    /// What ranks it: the figure as shown, in tenths.
    tenths: i64,
    value: String,
    remark: String,
}

impl<'a> Entry<'a> {
    fn new(
        person: &'a Contributor,
        figure: f64,
        value: impl Fn(f64) -> String,
        remark: String,
    ) -> Self {
        let tenths = (figure * 10.0).round();
        Self {
            person,
            tenths: tenths as i64,
            value: value(tenths / 10.0),
            remark,
        }
    }
}

fn board<'a>(
    title: &'static str,
    rule: String,
    size: usize,
    entries: impl Iterator<Item = Entry<'a>>,
) -> Board<'a> {
    let mut entries = Vec::from_iter(entries.filter(|entry| entry.tenths > 0));
    entries.sort_by_key(|entry| (-entry.tenths, &entry.person.login));
    entries.truncate(size);
    let ranks = Vec::from_iter(
        entries
            .iter()
            .map(|own| 1 + entries.partition_point(|other| other.tenths > own.tenths)),
    );
    Board {
        title,
        rule,
        places: ranks.into_iter().zip(entries).collect(),
    }
}

type Ranked<'a> = Vec<(&'a Contributor, Figures)>;

fn this_week<'a>(week: &Ranked<'a>) -> Board<'a> {
    let entry = |&(person, figures): &(_, Figures)| {
        Entry::new(
            person,
            figures.0.points as f64,
            |_| figures.points(),
            count(figures.0.changes, "merge"),
        )
    };
    board(
        "This week",
        "Points since Monday, UTC.".to_owned(),
        PLACES,
        week.iter().map(entry),
    )
}

fn most_improved<'a>(recent: &Ranked<'a>, earlier: &Ranked<'a>) -> Board<'a> {
    let has_enough = |(_, figures): &&(_, Figures)| figures.0.changes >= LEAST_TO_IMPROVE;
    let earlier: HashMap<_, _> = earlier
        .iter()
        .filter(has_enough)
        .map(|(person, figures)| (person.id, figures))
        .collect();
    let entries = recent
        .iter()
        .filter(has_enough)
        .filter_map(|&(person, now)| {
            let before = earlier.get(&person.id)?;
            let (from, to) = (before.mean(before.0.points), now.mean(now.0.points));
            Some(Entry::new(
                person,
                to - from,
                |gain| format!("+{gain:.1}"),
                format!("{}{from:.1} → {}{to:.1}", before.mark(), now.mark()),
            ))
        });
    let rule = format!(
        "Average score over {DAYS} days against the {DAYS} before, with {LEAST_TO_IMPROVE} merges or more in each."
    );
    board("Most improved", rule, PLACES, entries)
}

fn consistency<'a>(weeks: &Periods, days: &Ranked<'a>) -> Board<'a> {
    let mut by_person = BTreeMap::<_, (_, Vec<&Totals>)>::new();
    for (person, day) in days {
        by_person
            .entry(person.id)
            .or_insert((*person, Vec::new()))
            .1
            .push(&day.0);
    }
    let entries = by_person.into_values().map(|(person, days)| {
        let merges = count(days.iter().map(|day| day.changes).sum::<i64>(), "merge");
        let active = weeks
            .gather(days)
            .iter()
            .filter(|week| week.changes > 0)
            .count();
        Entry::new(
            person,
            active as f64,
            |_| format!("{active} / {WEEKS}"),
            merges,
        )
    });
    board(
        "Consistency",
        format!("Weeks with a merge, of the last {WEEKS}."),
        PLACES,
        entries,
    )
}

fn best_at<'a>(dimension: Dimension, recent: &Ranked<'a>) -> Board<'a> {
    let qualified = recent
        .iter()
        .filter(|(_, figures)| figures.0.changes >= LEAST_PER_DIMENSION);
    let entries = qualified.filter_map(|&(person, figures)| {
        let (_, mean) = figures.dimensions().find(|(one, _)| *one == dimension)?;
        Some(Entry::new(
            person,
            mean,
            |mean| format!("{}{mean:.1}", figures.mark()),
            count(figures.0.changes, "merge"),
        ))
    });
    board(
        dimension.label(),
        format!("Out of {}.", dimension.max_score()),
        PLACES_PER_DIMENSION,
        entries,
    )
}

pub async fn show_leaderboards(reader: Reader) -> Page {
    let frame = reader.frame(Tab::Leaderboards, "Leaderboards");
    if !reader.current.settings().leaderboards {
        return show(Leaderboards {
            frame,
            boards: Vec::new(),
            dimensions: Vec::new(),
            notes: Vec::new(),
        });
    }
    let (people, now) = (everyone(&reader).await?, reader.now);
    let weeks = Periods::ending(now, Interval::Week, WEEKS);
    let (middle, start) = (now - DAY * DAYS, now - DAY * (2 * DAYS));
    let windows = [
        (
            Periods::ending(now, Interval::Week, 1).filter(),
            Span::Whole,
        ),
        (Filter::since(Some(middle)), Span::Whole),
        (
            Filter {
                to: Some(Time(middle.0 - 1)),
                ..Filter::since(Some(start))
            },
            Span::Whole,
        ),
        (weeks.filter(), Span::Daily),
    ];
    let mut ranked: [Ranked<'_>; 4] = Default::default();
    for ((filter, span), ranked) in windows.iter().zip(&mut ranked) {
        let totals = reader
            .scope
            .totals(filter, Group::Contributor, *span)
            .await?;
        let named = totals
            .into_iter()
            .filter_map(|sums| Some((people.get(&sums.subject)?, Figures(sums))));
        ranked.extend(named.filter(|(person, _)| person.is_a_person()));
    }
    let [week, recent, earlier, days] = &ranked;
    show(Leaderboards {
        frame,
        boards: vec![
            this_week(week),
            most_improved(recent, earlier),
            consistency(&weeks, days),
        ],
        dimensions: Dimension::ALL
            .map(|dimension| best_at(dimension, recent))
            .into(),
        notes: provenance(&reader.scope.mix(&weeks.filter()).await?),
    })
}
