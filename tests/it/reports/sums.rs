//! For random changes, team moves and selections, every grouping of the report agrees with the list
//! of changes, and both agree with a direct calculation.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};

use super::{BOT, ChangeRow, report_rows, set_teams, with_changes};
use crate::support::database::Engine;
use crate::tester::{Tester, on_both_engines};

on_both_engines![groups_and_periods_add_up_to_the_lists_total];

const SEED: u64 = 17;
/// Enough changes that a report reads them in more than one batch.
const CHANGES: usize = 4_500;
const SELECTIONS: usize = 20;
/// Time zones whose clocks change by an hour, by half an hour, at midnight, or not at all.
const ZONES: [&str; 6] = [
    "UTC",
    "Europe/Berlin",
    "America/Los_Angeles",
    "Australia/Lord_Howe",
    "America/Santiago",
    "Asia/Kathmandu",
];
/// Changes, moves and bounds cluster around these days, when clocks change or long periods end.
const DAYS: [Date; 8] = [
    date(2024, 12, 30),
    date(2025, 3, 9),
    date(2025, 3, 30),
    date(2025, 4, 6),
    date(2025, 9, 7),
    date(2025, 10, 5),
    date(2025, 10, 26),
    date(2025, 11, 2),
];
const TEAMS: [(&str, Option<&str>); 5] = [
    ("Product", None),
    ("Payments", Some("Product")),
    ("Cards", Some("Payments")),
    ("Search", Some("Product")),
    ("Platform", None),
];
const KINDS: [&str; 3] = ["feature", "fix", "unknown"];
const AI: [&str; 3] = ["agent", "assisted", "unmarked"];
const TIERS: [&str; 3] = ["nano", "small", "xl"];

fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn random_day(rng: &mut Rng) -> Date {
    pick(rng, &DAYS) + rng.i32(-2..=2).days()
}

fn random_change(rng: &mut Rng) -> ChangeRow {
    let midnight = TimeZone::UTC.to_timestamp(random_day(rng).into()).unwrap();
    // Every zone's days start on a quarter of an hour, so many times are at the very edge of a day.
    let offset = 900_000 * rng.i64(0..96) - rng.i64(0..=1);
    ChangeRow {
        repo: rng.usize(..3),
        person: rng.usize(..=BOT),
        at: midnight + SignedDuration::from_millis(offset),
        score: rng.i64(0..=100),
        tier: pick(rng, &TIERS),
        kind: pick(rng, &KINDS),
        ai: pick(rng, &AI),
        minutes_to_merge: None,
        net_lines: None,
        rework: None,
    }
}

struct Membership {
    team: &'static str,
    person: usize,
    from: Option<Date>,
    to: Option<Date>,
}

fn random_memberships(rng: &mut Rng) -> Vec<Membership> {
    let mut memberships = Vec::new();
    for person in 0..7 {
        let mut teams = TEAMS.map(|team| team.0);
        rng.shuffle(&mut teams);
        let moved = random_day(rng);
        let left = moved + rng.i32(1..200).days();
        let periods = [
            (None, Some(moved)),
            (Some(moved + 1.day()), rng.bool().then_some(left)),
            (None, None),
        ];
        for (team, (from, to)) in teams.into_iter().zip(periods).take(rng.usize(2..=3)) {
            memberships.push(Membership {
                team,
                person,
                from,
                to,
            });
        }
    }
    memberships
}

fn teams_toml(memberships: &[Membership]) -> String {
    let mut toml = String::new();
    for (name, parent) in TEAMS {
        toml += &format!("[[teams]]\nname = '{name}'\n");
        toml.extend(parent.map(|parent| format!("parent = '{parent}'\n")));
        for member in memberships.iter().filter(|member| member.team == name) {
            toml += &format!("[[teams.members]]\nusername = 'p{}'\n", member.person);
            toml.extend(member.from.map(|from| format!("from = {from}\n")));
            toml.extend(member.to.map(|to| format!("to = {to}\n")));
        }
    }
    toml
}

/// Returns the team, followed by its ancestors.
fn team_and_ancestors(team: &'static str) -> impl Iterator<Item = &'static str> {
    std::iter::successors(Some(team), |name| {
        TEAMS.iter().find(|team| team.0 == *name)?.1
    })
}

#[derive(Debug)]
struct Selection {
    zone: &'static str,
    from: Option<Date>,
    to: Option<Date>,
    teams: Vec<&'static str>,
    repo: Option<usize>,
    kind: Option<&'static str>,
    ai: Option<&'static str>,
    tier: Option<&'static str>,
    bots: bool,
}

impl Selection {
    fn random(rng: &mut Rng) -> Self {
        let mut bounds = [random_day(rng), random_day(rng)];
        bounds.sort();
        let names = ["Product", "Payments", "Search", "Platform", "No team"];
        let team_count = pick(rng, &[0, 0, 1, 2]);
        let mut sometimes = |values: &[&'static str]| (rng.u8(..5) == 0).then(|| pick(rng, values));
        Self {
            kind: sometimes(&KINDS),
            ai: sometimes(&AI),
            tier: sometimes(&TIERS),
            zone: pick(rng, &ZONES),
            from: rng.bool().then_some(bounds[0]),
            to: rng.bool().then_some(bounds[1]),
            teams: (0..team_count).map(|_| pick(rng, &names)).collect(),
            repo: (rng.u8(..5) == 0).then(|| rng.usize(..3)),
            bots: rng.bool(),
        }
    }

    fn query(&self) -> String {
        let text = |date: Option<Date>| date.map(|date| date.to_string()).unwrap_or_default();
        let repo = self.repo.map(|repo| format!("acme/r{repo}"));
        form_urlencoded::Serializer::new(String::new())
            .append_pair("tz", self.zone)
            .append_pair("merged_after", &text(self.from))
            .append_pair("merged_before", &text(self.to))
            .append_pair("teams", &self.teams.join(","))
            .append_pair("repos", &repo.unwrap_or_default())
            .append_pair("kinds", self.kind.unwrap_or_default())
            .append_pair("ai", self.ai.unwrap_or_default())
            .append_pair("tiers", self.tier.unwrap_or_default())
            .append_pair("bots", &self.bots.to_string())
            .finish()
    }

    /// Returns each selected change with its local day and its teams.
    fn apply(&self, changes: &[ChangeRow], memberships: &[Membership]) -> Vec<Selected> {
        let zone = TimeZone::get(self.zone).unwrap();
        let describe = |change: &ChangeRow| {
            let day = zone.to_datetime(change.at).date();
            let mut teams: BTreeSet<&str> = (memberships.iter())
                .filter(|member| member.person == change.person)
                .filter(|member| is_between(day, member.from, member.to))
                .flat_map(|member| team_and_ancestors(member.team))
                .collect();
            if teams.is_empty() {
                teams.insert("No team");
            }
            if !self.teams.is_empty() {
                teams
                    .retain(|team| team_and_ancestors(team).any(|name| self.teams.contains(&name)));
            }
            Selected {
                change: *change,
                day,
                teams,
            }
        };
        let is_selected = |Selected { change, day, teams }: &Selected| {
            is_between(*day, self.from, self.to)
                && !teams.is_empty()
                && self.repo.is_none_or(|repo| repo == change.repo)
                && self.kind.is_none_or(|kind| kind == change.kind)
                && self.ai.is_none_or(|ai| ai == change.ai)
                && self.tier.is_none_or(|tier| tier == change.tier)
                && (self.bots || change.person != BOT)
        };
        changes.iter().map(describe).filter(is_selected).collect()
    }
}

fn is_between(day: Date, from: Option<Date>, to: Option<Date>) -> bool {
    from.is_none_or(|from| from <= day) && to.is_none_or(|to| day <= to)
}

struct Selected {
    change: ChangeRow,
    day: Date,
    teams: BTreeSet<&'static str>,
}

impl Selected {
    fn keys(&self, group_by: &str) -> Vec<String> {
        vec![match group_by {
            "team" => return self.teams.iter().map(ToString::to_string).collect(),
            "repository" => format!("acme/r{}", self.change.repo),
            "contributor" => format!("p{}", self.change.person),
            "kind" => self.change.kind.to_owned(),
            "ai" => self.change.ai.to_owned(),
            _ => String::new(),
        }]
    }

    fn period(&self, interval: &str) -> String {
        let day = self.day;
        match interval {
            "day" => day.to_string(),
            "week" => {
                let week = day.iso_week_date();
                format!("{}-W{:02}", week.year(), week.week())
            }
            "month" => format!("{}-{:02}", day.year(), day.month()),
            "quarter" => format!("{}-Q{}", day.year(), (day.month() - 1) / 3 + 1),
            _ => String::new(),
        }
    }
}

#[derive(Debug, Default, PartialEq)]
struct Sums {
    changes: i64,
    points: i64,
    people: i64,
}

fn expected_rows(selected: &[Selected], group_by: &str, interval: &str) -> BTreeMap<String, Sums> {
    let mut rows = BTreeMap::<String, Sums>::new();
    let mut seen = BTreeSet::new();
    for item in selected {
        for key in item.keys(group_by) {
            let name = format!("{} {key}", item.period(interval));
            let is_new_person = seen.insert((name.clone(), item.change.person));
            let sums = rows.entry(name).or_default();
            sums.changes += 1;
            sums.points += item.change.score;
            sums.people += i64::from(is_new_person);
        }
    }
    rows
}

async fn reported_rows(t: &Tester, query: &str) -> BTreeMap<String, Sums> {
    let mut rows = BTreeMap::new();
    for row in report_rows(t, query).await {
        let text = |key: &str| row[key].as_str().unwrap_or_default();
        let sums = Sums {
            changes: row["changes"].as_i64().unwrap(),
            points: row["points"].as_i64().unwrap(),
            people: row["active_contributors"].as_i64().unwrap(),
        };
        if sums.changes > 0 {
            let earlier = rows.insert(format!("{} {}", text("period"), text("key")), sums);
            assert_eq!(earlier, None, "{query} repeats {row}");
        }
    }
    rows
}

/// Returns the merge time and the score of each change in the API's list, sorted.
async fn listed_changes(t: &Tester, query: &str) -> Vec<(Timestamp, i64)> {
    let request = t
        .request(&format!("pull-requests?format=csv&{query}"))
        .await;
    let csv = request.send().await.unwrap().bytes().await.unwrap();
    let records = csv::Reader::from_reader(&csv[..]).into_records();
    let mut changes: Vec<(Timestamp, i64)> = (records.map(Result::unwrap))
        .map(|record| (record[8].parse().unwrap(), record[9].parse().unwrap()))
        .collect();
    changes.sort();
    changes
}

async fn groups_and_periods_add_up_to_the_lists_total(engine: Engine) {
    let mut rng = Rng::with_seed(SEED);
    let changes: Vec<ChangeRow> = (0..CHANGES).map(|_| random_change(&mut rng)).collect();
    let memberships = random_memberships(&mut rng);
    let t = with_changes(engine, &changes).await;
    set_teams(&t, &teams_toml(&memberships)).await;

    let everything = report_rows(&t, "bots=true").await;
    assert_eq!(everything[0]["changes"], CHANGES);
    for _ in 0..SELECTIONS {
        let selection = Selection::random(&mut rng);
        let query = selection.query();
        let selected = selection.apply(&changes, &memberships);
        let mut expected: Vec<_> = (selected.iter())
            .map(|item| (item.change.at, item.change.score))
            .collect();
        expected.sort();
        assert_eq!(
            listed_changes(&t, &query).await,
            expected,
            "the list for {query}"
        );
        for group_by in ["", "team", "repository", "contributor", "kind", "ai"] {
            let interval = pick(&mut rng, &["", "day", "week", "month", "quarter"]);
            let query = format!("{query}&group_by={group_by}&interval={interval}");
            let expected = expected_rows(&selected, group_by, interval);
            assert_eq!(reported_rows(&t, &query).await, expected, "{query}");
        }
    }
}
