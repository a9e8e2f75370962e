//! `tonnage teams set` and `teams show`.

use super::summarize;
use crate::support::database::Engine;
use crate::support::program::tonnage;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, on_both_engines};

on_both_engines![
    the_output_of_show_round_trips_through_set,
    set_prints_what_changed,
    an_invalid_file_is_rejected_and_changes_nothing,
    an_unknown_username_is_saved_with_a_warning,
    setting_one_organizations_teams_leaves_anothers_alone,
    a_parent_and_its_sub_team_can_swap_places,
];

const TEAMS: &str = r#"
[[teams]]
name = "Product"

[[teams]]
name = "Payments"
parent = "product"
members = [{ username = "one" }, { username = "two", from = 2026-03-01, to = 2026-06-30 }]
"#;

async fn the_output_of_show_round_trips_through_set(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(&format!(
        "{TEAMS}[[teams]]\nname = '''Größe \"<b>\" \\ 'x' # ?'''"
    ))
    .await;
    let shown = t.show_teams().await;
    assert_eq!(
        summarize(&shown),
        [
            r#"Größe "<b>" \ 'x' # ?"#,
            "Product",
            "Product/Payments: one, two 2026-03-01..2026-06-30"
        ]
    );
    assert_eq!(
        t.set_teams(&shown).await,
        "The teams of acme are unchanged.\n"
    );
    assert_eq!(t.show_teams().await, shown);
}

async fn set_prints_what_changed(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(TEAMS).await;
    let changed = "teams = [{ name = 'Core' }, { name = 'PAYMENTS', parent = 'Core', members = [
        { username = 'two', from = 2026-03-01 }, { username = 'three', to = 2026-01-31 }] }]";
    assert_eq!(
        t.set_teams(changed).await.lines().collect::<Vec<_>>(),
        [
            "Made 7 changes to the teams of acme:",
            "  Added team Core",
            "  Renamed team Payments to PAYMENTS",
            "  Moved team PAYMENTS under Core",
            "  PAYMENTS: removed one",
            "  PAYMENTS: added three (until 2026-01-31)",
            "  PAYMENTS: changed two (from 2026-03-01; was 2026-03-01 to 2026-06-30)",
            "  Deleted team Product",
        ]
    );
}

async fn an_invalid_file_is_rejected_and_changes_nothing(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(TEAMS).await;
    let before = t.show_teams().await;
    for (file, expected) in [
        (
            "teams = [{ name = 'A', parent = 'B' }, { name = 'B', parent = 'a' }]",
            "cycle: A → B → A",
        ),
        ("teams = [{ name = 'A', parent = 'A' }]", "cycle: A → A"),
        (
            "teams = [{ name = 'Payments', parent = 'Product' }]",
            "unknown parent \"Product\"",
        ),
        (
            "teams = [{ name = 'Payments' }, { name = 'payments' }]",
            "already a team named",
        ),
        ("", "no teams are defined"),
    ] {
        let output = t.cli().input(file).run("teams set --org acme").await;
        assert_contains(&output.failure(), expected);
        assert_eq!(t.show_teams().await, before, "after {file}");
    }
}

async fn an_unknown_username_is_saved_with_a_warning(engine: Engine) {
    let t = Tester::start(engine).await;
    t.add_merged(&[MergedPull {
        author: "margaret",
        ..DEFAULT_PULL
    }])
    .await;
    let file = "teams = [{ name = 'A', members = ['@Margaret', 'margret', 'newcomer'] }]";
    let output = t.cli().input(file).run("teams set --org acme").await;
    assert_eq!(
        output.err,
        "warning: unknown username \"margret\" in A; did you mean \"margaret\"?\n\
         warning: unknown username \"newcomer\" in A; it will count once that person has a change\n"
    );
    assert_eq!(output.status, 0);
    assert_eq!(t.memberships().await, ["A: margaret, margret, newcomer"]);
}

async fn setting_one_organizations_teams_leaves_anothers_alone(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(TEAMS).await;
    let before = t.show_teams().await;
    for file in [TEAMS, "teams = []"] {
        t.cli().input(file).run("teams set --org other").await.ok();
    }
    assert_eq!(
        t.cli().run("teams show --org other").await.ok(),
        "teams = []\n"
    );
    assert_eq!(t.show_teams().await, before);
}

async fn a_parent_and_its_sub_team_can_swap_places(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(TEAMS).await;
    t.set_teams("teams = [{ name = 'Product', parent = 'Payments' }, { name = 'Payments' }]")
        .await;
    assert_eq!(t.memberships().await, ["Payments", "Payments/Product"]);
}

#[tokio::test]
async fn an_invalid_file_does_not_create_the_organization() {
    let database = crate::support::database::Database::new(Engine::Sqlite).await;
    let cli = tonnage().with(database.vars());
    let cli = cli.input("teams = [{ name = 'A', parent = 'B' }]");
    cli.run("teams set --org new").await.failure();
    assert_eq!(database.row_counts().await["organizations"], 0);
}
