//! Reports: `/api/v1/report`, the selection, coverage, and the pages of teams and repositories.

mod ai;
mod api;
mod command;
mod coverage;
pub mod pages;
mod sums;

use serde_json::Value;

use crate::support::database::Engine;
use crate::tester::Tester;

/// An offset for the ids of people and repositories, so that they collide with no existing row.
const FIRST_ID: usize = 100;

/// A counted change that is written straight to the database, so a test can have thousands.
#[derive(Debug, Clone, Copy)]
struct ChangeRow {
    /// The repository's number: 0 is `acme/r0`, and so on.
    repo: usize,
    /// The person's number: 0 has the username `p0` and the name `Person 0`, and so on.
    person: usize,
    at: jiff::Timestamp,
    score: i64,
    tier: &'static str,
    kind: &'static str,
    ai: &'static str,
    minutes_to_merge: Option<i64>,
    net_lines: Option<f64>,
    /// Added and reworked lines.
    rework: Option<(i64, i64)>,
}

fn change(person: usize, at: &str, score: i64) -> ChangeRow {
    ChangeRow {
        repo: 0,
        person,
        at: at.parse().unwrap(),
        score,
        tier: "small",
        kind: "unknown",
        ai: "unmarked",
        minutes_to_merge: None,
        net_lines: None,
        rework: None,
    }
}

/// The person with this number is a bot.
const BOT: usize = 9;

/// Starts a server with three repositories, nine people, a bot, and these changes. Each is the
/// pull request whose number is its position, counted from 1.
async fn with_changes(engine: Engine, changes: &[ChangeRow]) -> Tester {
    let t = Tester::start_with(engine, |_| {
        crate::support::vars(&[("TONNAGE_API_RATE_PER_MINUTE", "10000")])
    })
    .await;
    let mut statements = Vec::new();
    for number in 0..3 {
        statements.push(format!(
            "INSERT INTO repositories (id, org_id, github_id, name, name_key)
             VALUES ({id}, 1, {id}000, 'acme/r{number}', 'acme/r{number}')",
            id = FIRST_ID + number
        ));
    }
    for number in 0..=BOT {
        statements.push(format!(
            "INSERT INTO contributors (id, org_id, identity, login, login_key, display_name, source_name,
                is_bot, is_bot_account, is_resolved)
             VALUES ({id}, 1, 'login:p{number}', 'p{number}', 'p{number}', 'Person {number}', 'Person {number}',
                {is_bot}, {is_bot}, TRUE)",
            id = FIRST_ID + number,
            is_bot = number == BOT
        ));
    }
    let rows: Vec<String> = changes.iter().zip(1..).map(sql_values).collect();
    for rows in rows.chunks(400) {
        statements.push(format!(
            "INSERT INTO changes (org_id, repo_id, contributor_id, reference, number, state, outcome, counted, created_at,
                updated_at, merged_at, score, base_score, tier, effective_lines, artifact_lines, scope, architecture,
                implementation, risk, quality, perf_security, grader, settings_version, base_branch, head_sha, note, title,
                search_text, kind, ai, minutes_to_merge, net_lines, added_lines, reworked_lines, work_evidence) VALUES {}",
            rows.join(", ")
        ));
    }
    t.database.execute(&statements.join(";\n")).await;
    t
}

fn sql_values((change, number): (&ChangeRow, usize)) -> String {
    fn nullable(value: Option<impl ToString>) -> String {
        value.map_or("NULL".to_owned(), |value| value.to_string())
    }
    let ChangeRow {
        score,
        tier,
        kind,
        ai,
        ..
    } = change;
    format!(
        "(1, {repo}, {person}, '{number}', {number}, 'merged', 'scored', TRUE, {at}, {at}, {at}, {score}, 50, '{tier}', 100, 0,
          12, 10, 11, 8, 7, 2, 'estimate', 0, 'main', 'abcdef0', '', 'Change {number}', 'change', '{kind}', '{ai}',
          {minutes}, {net_lines}, {added}, {reworked}, '{{}}')",
        repo = FIRST_ID + change.repo,
        person = FIRST_ID + change.person,
        at = change.at.as_millisecond(),
        minutes = nullable(change.minutes_to_merge),
        net_lines = nullable(change.net_lines),
        added = nullable(change.rework.map(|lines| lines.0)),
        reworked = nullable(change.rework.map(|lines| lines.1)),
    )
}

/// Payments and Search are sub-teams of Product. `p1` moves from Payments to Search on 1 March
/// 2025, and `p2` is in both.
const TEAMS: &str = r#"
[[teams]]
name = "Product"

[[teams]]
name = "Payments"
parent = "Product"
members = [{ username = "p0" }, { username = "p1", to = 2025-02-28 }, { username = "p2" }]

[[teams]]
name = "Search"
parent = "Product"
members = [{ username = "p1", from = 2025-03-01 }, { username = "p2" }]
"#;

pub async fn set_teams(t: &Tester, toml: &str) {
    let file = t.database.folder.path().join("teams.toml");
    std::fs::write(&file, toml).unwrap();
    let arguments = ["teams", "set", "--org", "acme", file.to_str().unwrap()];
    t.cli().run_with(&arguments).await.ok();
}

async fn report_rows(t: &Tester, query: &str) -> Vec<Value> {
    let report = t.api(&format!("report?{query}")).await;
    report["rows"].as_array().unwrap().clone()
}

/// Returns each report row as `period key: points`, without the parts that are null.
async fn points(t: &Tester, query: &str) -> Vec<String> {
    let describe = |row: &Value| {
        let names: Vec<&str> = (["period", "key"].iter())
            .filter_map(|name| row[name].as_str())
            .collect();
        format!("{}: {}", names.join(" "), row["points"])
    };
    report_rows(t, query).await.iter().map(describe).collect()
}
