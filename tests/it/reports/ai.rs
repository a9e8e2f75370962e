//! The page that compares work with declared AI use to unmarked work.

use super::{ChangeRow, TEAMS, change, set_teams, with_changes};
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![each_figure_shows_its_sample_size];

async fn each_figure_shows_its_sample_size(engine: Engine) {
    let at = "2025-05-01T12:00:00Z";
    let changes = [
        ChangeRow {
            ai: "agent",
            minutes_to_merge: Some(30),
            rework: Some((100, 40)),
            ..change(0, at, 10)
        },
        ChangeRow {
            ai: "assisted",
            ..change(0, at, 30)
        },
        ChangeRow {
            minutes_to_merge: Some(120),
            rework: Some((100, 10)),
            ..change(0, at, 20)
        },
        change(3, at, 20),
        change(3, at, 20),
    ];
    let t = with_changes(engine, &changes).await;
    set_teams(&t, TEAMS).await;
    t.database
        .execute("UPDATE changes SET ai_tools = 'Claude Code,Copilot' WHERE number = 1")
        .await;
    t.database
        .execute("UPDATE changes SET ai_tools = 'Copilot' WHERE number = 2")
        .await;
    let page = Visitor::operator(&t)
        .await
        .read("/orgs/acme/ai?range=all")
        .await;
    for text in [
        "2 of 5 merges (40%) declare an AI tool. About half of AI use is not declared",
        "Declared AI 2 40% 40% 40 points 100 lines 20.0 40% of 1 merge 30 min of 1 merge",
        "No declared AI 3 60% 60% 60 points 100 lines 20.0 10% of 1 merge 2.0 h of 1 merge",
        "Copilot 2 40%",
        "Claude Code 1 20%",
        "Payments: declared AI 2 67%",
        "No team: no declared AI 2 100%",
    ] {
        assert_contains(&page, text);
    }
}
