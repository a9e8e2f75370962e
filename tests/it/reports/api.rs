//! `/api/v1/report`, and the selection's new parameters on the released endpoints.

use serde_json::{Value, json};

use super::{BOT, ChangeRow, TEAMS, change, points, report_rows, set_teams, with_changes};
use crate::support::database::Engine;
use crate::tester::{assert_contains, column, on_both_engines};

on_both_engines![
    work_belongs_to_the_teams_of_its_merge_day,
    a_report_uses_the_organizations_zone_and_released_endpoints_use_utc,
    only_the_report_leaves_out_bots_by_default,
    a_row_has_net_lines_rework_and_time_to_merge,
    a_contributors_row_has_no_net_lines_or_rework,
    the_report_is_also_csv,
    an_invalid_parameter_is_named,
    a_name_that_matches_nothing_gets_a_warning,
    a_period_that_the_selection_cuts_is_partial,
    an_unknown_time_zone_is_not_saved,
];

async fn work_belongs_to_the_teams_of_its_merge_day(engine: Engine) {
    let changes = [
        change(1, "2025-02-28T23:59:59Z", 1),
        change(1, "2025-03-01T00:00:00Z", 2),
        change(2, "2025-03-01T12:00:00Z", 4),
        change(3, "2025-03-01T12:00:00Z", 8),
    ];
    let t = with_changes(engine, &changes).await;
    set_teams(&t, TEAMS).await;
    assert_eq!(
        points(&t, "group_by=team").await,
        ["No team: 8", "Product: 7", "Search: 6", "Payments: 5"]
    );
    assert_eq!(points(&t, "").await, [": 15"]);
    assert_eq!(points(&t, "teams=payments,search").await, [": 7"]);
    assert_eq!(
        points(&t, "teams=Payments&group_by=team").await,
        ["Payments: 5"]
    );
}

async fn a_report_uses_the_organizations_zone_and_released_endpoints_use_utc(engine: Engine) {
    let t = with_changes(engine, &[change(0, "2025-03-31T22:30:00Z", 5)]).await;
    t.configure("time_zone = 'Europe/Berlin'").await;
    assert_eq!(points(&t, "interval=quarter").await, ["2025-Q2: 5"]);
    assert_eq!(points(&t, "interval=quarter&tz=UTC").await, ["2025-Q1: 5"]);
    for (query, expected) in [("", 0), ("&tz=Europe/Berlin", 1)] {
        let path = format!("pull-requests?merged_after=2025-04-01{query}");
        let items = t.api(&path).await["items"].as_array().unwrap().len();
        assert_eq!(items, expected, "{path}");
    }
}

async fn only_the_report_leaves_out_bots_by_default(engine: Engine) {
    let at = "2025-03-01T12:00:00Z";
    let t = with_changes(engine, &[change(0, at, 1), change(BOT, at, 2)]).await;
    assert_eq!(points(&t, "").await, [": 1"]);
    assert_eq!(points(&t, "bots=true").await, [": 3"]);
    assert_eq!(points(&t, "authors=p9").await, [": 2"]);
    for (path, expected) in [
        ("pull-requests", 2),
        ("pull-requests?bots=false", 1),
        ("contributors", 2),
        ("contributors?bots=false", 1),
    ] {
        let items = t.api(path).await["items"].as_array().unwrap().len();
        assert_eq!(items, expected, "{path}");
    }
}

/// Returns three old changes, one of them with unknown figures, and one that is too recent for its
/// rework to be final.
fn measured_changes() -> [ChangeRow; 4] {
    let measured = |minutes, net_lines, rework| ChangeRow {
        minutes_to_merge: Some(minutes),
        net_lines: Some(net_lines),
        rework: Some(rework),
        ..change(0, "2025-03-01T12:00:00Z", 10)
    };
    let yesterday = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(24);
    [
        measured(30, 100.25, (100, 10)),
        measured(120, 0.0625, (300, 90)),
        change(1, "2025-03-01T12:00:00Z", 11),
        ChangeRow {
            at: yesterday,
            ..measured(600, 5.0, (1_000, 0))
        },
    ]
}

async fn a_row_has_net_lines_rework_and_time_to_merge(engine: Engine) {
    let t = with_changes(engine, &measured_changes()).await;
    let row = &report_rows(&t, "group_by=repository").await[0];
    for (key, expected) in [
        ("key", json!("acme/r0")),
        ("period", Value::Null),
        ("changes", json!(4)),
        ("average_score", json!(10)),
        ("active_contributors", json!(2)),
        ("net_lines", json!(105.3125)),
        ("changes_with_net_lines", json!(3)),
        ("rework_share", json!(0.25)),
        ("settled_changes", json!(2)),
        ("median_hours_to_merge", json!(2.0)),
        ("p75_hours_to_merge", json!(6.0)),
    ] {
        assert_eq!(row[key], expected, "{key}");
    }
    let unknown = &report_rows(&t, "authors=p1").await[0];
    for key in ["net_lines", "rework_share", "median_hours_to_merge"] {
        assert_eq!(unknown[key], Value::Null, "{key}");
    }
}

async fn a_contributors_row_has_no_net_lines_or_rework(engine: Engine) {
    let t = with_changes(engine, &measured_changes()).await;
    let rows = report_rows(&t, "group_by=contributor").await;
    assert_eq!(column(&rows, "key"), json!(["p0", "p1"]));
    assert_eq!(column(&rows, "net_lines"), json!([null, null]));
    assert_eq!(column(&rows, "rework_share"), json!([null, null]));
}

async fn the_report_is_also_csv(engine: Engine) {
    let t = with_changes(engine, &[change(0, "2025-03-01T12:00:00Z", 7)]).await;
    let teams = "[[teams]]\nname = '=Sums; and more'\nmembers = [{ username = 'p0' }]";
    set_teams(&t, teams).await;
    let request = t.request("report?group_by=team&interval=month").await;
    let response = request.header("accept", "text/csv").send().await.unwrap();
    let csv = response.text().await.unwrap();
    let lines: Vec<&str> = csv.lines().collect();
    assert_eq!(lines.len(), 2, "{csv}");
    assert_contains(
        lines[0],
        "key,period,changes,points,average_score,active_contributors,net_lines,rework_share,median_hours_to_merge,",
    );
    assert_contains(lines[1], "\"'=Sums; and more\",2025-03,1,7,7,1,,,,");
}

async fn an_invalid_parameter_is_named(engine: Engine) {
    let t = with_changes(engine, &[]).await;
    for (query, message) in [
        ("group_by=planet", "group_by must be team, repository"),
        ("interval=year", "interval must be day"),
        ("tz=Mars/Olympus", "tz must be an IANA time zone"),
        ("kinds=fix,chore", "kinds must be a comma-separated list"),
        ("ai=human", "ai must be"),
        ("tiers=huge", "tiers must be"),
        ("bots=yes", "bots must be true or false"),
        ("range=2025-Q5", "range must be"),
        (
            "merged_after=2025-02-01&merged_before=2025-01-01",
            "the dates are in the wrong order",
        ),
    ] {
        let request = t.request(&format!("report?{query}")).await;
        let response = request.send().await.unwrap();
        assert_eq!(response.status(), 400, "{query}");
        assert_contains(&response.text().await.unwrap(), message);
    }
}

async fn a_name_that_matches_nothing_gets_a_warning(engine: Engine) {
    let t = with_changes(engine, &[change(0, "2025-03-01T12:00:00Z", 7)]).await;
    let report = t.api("report?repos=acme/r0,r1&teams=Sales").await;
    assert_eq!(report["rows"][0]["changes"], 0);
    assert_eq!(
        report["warnings"],
        json!(["No repository is named “r1”.", "No team is named “Sales”."])
    );
}

async fn a_period_that_the_selection_cuts_is_partial(engine: Engine) {
    let changes =
        ["01-01", "02-10", "03-10"].map(|day| change(0, &format!("2025-{day}T12:00:00Z"), 1));
    let t = with_changes(engine, &changes).await;
    let rows = report_rows(&t, "interval=month&merged_before=2025-03-20").await;
    assert_eq!(column(&rows, "partial"), json!([false, false, true]));
}

async fn an_unknown_time_zone_is_not_saved(engine: Engine) {
    let t = with_changes(engine, &[]).await;
    let set = t.cli().input("time_zone = 'Europe/Berlim'");
    assert_contains(
        &set.run("settings set --org acme").await.failure(),
        "time_zone: expected an IANA time zone",
    );
}
