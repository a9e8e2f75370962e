//! Syncing teams from GitHub.

use jiff::civil::Date;

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::github::Fault;
use crate::tester::{DAY, HOUR, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    teams_are_not_read_until_the_sync_is_started,
    the_first_sync_imports_the_tree_without_dates_or_secret_teams,
    later_syncs_record_join_and_leave_dates,
    a_sync_dates_a_move_in_the_organizations_time_zone,
    leaving_and_rejoining_on_the_same_day_keeps_the_membership,
    every_page_of_teams_and_members_is_read,
    teams_can_swap_names_and_keep_their_members,
    a_team_that_is_deleted_on_github_keeps_its_history,
    a_manual_team_of_the_same_name_is_linked_and_keeps_its_dates,
    a_file_that_leaves_out_synced_teams_keeps_them,
    an_outdated_file_does_not_undo_a_departure,
    a_file_can_correct_a_synced_first_day,
    a_move_on_github_cannot_create_a_cycle,
    a_failed_sync_changes_nothing_and_is_retried,
    a_missing_permission_is_shown_on_the_page,
    stopping_keeps_the_teams_and_ends_the_requests,
    a_deleted_team_is_ignored_until_it_is_restored,
    a_current_member_can_only_be_removed_on_github,
];

const PAGE: &str = "/orgs/acme/settings/teams";

/// Starts at about noon UTC, so that a test's dates do not depend on when it runs.
async fn start_at_noon(engine: Engine) -> Tester {
    let t = Tester::start(engine).await;
    let since_midnight = t.clock.now().0 as u64 % DAY.as_millis() as u64;
    t.wait(DAY + 12 * HOUR - std::time::Duration::from_millis(since_midnight))
        .await;
    t
}

/// Syncs `Product`, with `lead`, and its sub-team `Payments`, with `one` and `two`.
async fn with_synced_teams(engine: Engine) -> Tester {
    let t = start_at_noon(engine).await;
    t.github.create_team("acme", "Product", None, &["lead"]);
    t.github
        .create_team("acme", "Payments", Some("Product"), &["one", "two"]);
    t.start_team_sync().await;
    t
}

const AS_SYNCED: [&str; 2] = ["Product: lead", "Product/Payments: one, two"];

/// Lets a day pass, with its periodic jobs, and returns the new date.
async fn advance_one_day(t: &Tester) -> Date {
    t.wait(DAY).await;
    t.clock.now().date()
}

async fn teams_are_not_read_until_the_sync_is_started(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.create_team("acme", "Product", None, &["lead"]);
    advance_one_day(&t).await;
    assert_eq!(t.github.calls("/team"), 0);
}

async fn the_first_sync_imports_the_tree_without_dates_or_secret_teams(engine: Engine) {
    let t = start_at_noon(engine).await;
    t.github.create_team("acme", "Product", None, &["lead"]);
    t.github
        .create_team("acme", "Web, mobile", Some("Product"), &["one"]);
    t.github.create_team("acme", "Acquisition", None, &["one"]);
    t.github.world().team("Acquisition").is_secret = true;
    t.start_team_sync().await;
    assert_eq!(
        t.memberships().await,
        ["Product: lead", "Product/Web mobile: one"]
    );
}

async fn later_syncs_record_join_and_leave_dates(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.github.leave_team("Payments", "two");
    t.github.create_team("acme", "Search", None, &["two"]);
    let moved = advance_one_day(&t).await;
    advance_one_day(&t).await;
    t.github.join_team("Payments", "two");
    t.github.leave("acme", "lead");
    let back = advance_one_day(&t).await;
    assert_eq!(
        t.memberships().await,
        [
            format!("Product: lead ..{back}"),
            format!("Product/Payments: one, two ..{moved}, two {back}.."),
            format!("Search: two {moved}.."),
        ]
    );
}

async fn a_sync_dates_a_move_in_the_organizations_time_zone(engine: Engine) {
    let t = with_synced_teams(engine).await;
    // Noon in UTC is 2 a.m. on the next day there.
    t.configure("time_zone = 'Pacific/Kiritimati'").await;
    t.github.leave_team("Payments", "two");
    let left = advance_one_day(&t).await.tomorrow().unwrap();
    let payments = &t.memberships().await[1];
    assert_eq!(*payments, format!("Product/Payments: one, two ..{left}"));
}

async fn leaving_and_rejoining_on_the_same_day_keeps_the_membership(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.github.leave_team("Payments", "two");
    t.wait(2 * HOUR).await;
    assert_ne!(t.memberships().await, AS_SYNCED);
    t.github.join_team("Payments", "two");
    t.wait(2 * HOUR).await;
    assert_eq!(t.memberships().await, AS_SYNCED);
}

async fn every_page_of_teams_and_members_is_read(engine: Engine) {
    let t = Tester::start(engine).await;
    let logins: Vec<String> = (100..330).map(|number| format!("user{number}")).collect();
    let members: Vec<&str> = logins.iter().map(String::as_str).collect();
    for number in 100..201 {
        t.github
            .create_team("acme", &format!("Team {number}"), None, &[]);
    }
    t.github
        .create_team("acme", "Whole company", None, &members);
    t.start_team_sync().await;
    let teams = t.memberships().await;
    assert_eq!(teams.len(), 102);
    assert_eq!(teams[101], format!("Whole company: {}", members.join(", ")));
}

async fn teams_can_swap_names_and_keep_their_members(engine: Engine) {
    let t = with_synced_teams(engine).await;
    for (old, new) in [("Product", "-"), ("Payments", "Product"), ("-", "Payments")] {
        t.github.world().team(old).name = new.to_owned();
    }
    advance_one_day(&t).await;
    assert_eq!(
        t.memberships().await,
        ["Payments: lead", "Payments/Product: one, two"]
    );
}

async fn a_team_that_is_deleted_on_github_keeps_its_history(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.github.delete_team("Payments");
    let day = advance_one_day(&t).await;
    advance_one_day(&t).await;
    let payments = format!("Product/Payments: one ..{day}, two ..{day}");
    assert_eq!(t.memberships().await, ["Product: lead", &payments]);
}

async fn a_manual_team_of_the_same_name_is_linked_and_keeps_its_dates(engine: Engine) {
    let t = start_at_noon(engine).await;
    t.set_teams(
        "teams = [{ name = 'Europe' }, { name = 'payments', parent = 'Europe', members = ['contractor',
            { username = 'one', from = 2020-03-01 }, { username = 'two', to = 2020-06-30 }] }]",
    )
    .await;
    t.github
        .create_team("acme", "Payments", None, &["one", "two"]);
    t.start_team_sync().await;
    let linked = t.clock.now().date();
    t.github.leave_team("Payments", "one");
    let left = advance_one_day(&t).await;
    let payments = format!(
        "Europe/Payments: contractor, one 2020-03-01..{left}, two ..2020-06-30, two {linked}.."
    );
    assert_eq!(t.memberships().await, ["Europe", &payments]);
}

async fn a_file_that_leaves_out_synced_teams_keeps_them(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.set_teams("teams = [{ name = 'Guild', parent = 'Product' }, { name = 'Payments', members = ['three'] }]").await;
    advance_one_day(&t).await;
    assert_eq!(
        t.memberships().await,
        [
            "Product: lead",
            "Product/Guild",
            "Product/Payments: one, three, two"
        ]
    );
    t.set_teams("teams = []").await;
    assert_eq!(t.memberships().await, AS_SYNCED);
}

async fn an_outdated_file_does_not_undo_a_departure(engine: Engine) {
    let t = with_synced_teams(engine).await;
    let outdated = t.show_teams().await;
    t.github.leave_team("Payments", "two");
    advance_one_day(&t).await;
    let output = t.cli().input(outdated).run("teams set --org acme").await;
    assert_contains(
        &output.err,
        "the last day of two in Payments was not changed",
    );
    assert_eq!(output.ok(), "The teams of acme are unchanged.\n");
}

async fn a_file_can_correct_a_synced_first_day(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.set_teams(
        "teams = [{ name = 'Payments', members = [{ username = 'two', from = 2020-03-01 }] }]",
    )
    .await;
    t.github.leave_team("Payments", "two");
    let left = advance_one_day(&t).await;
    assert_eq!(
        t.memberships().await[1],
        format!("Product/Payments: one, two 2020-03-01..{left}")
    );
}

async fn a_move_on_github_cannot_create_a_cycle(engine: Engine) {
    let t = start_at_noon(engine).await;
    t.github.create_team("acme", "A", None, &[]);
    t.github.create_team("acme", "B", None, &[]);
    t.start_team_sync().await;
    t.set_teams("teams = [{ name = 'Manual', parent = 'A' }, { name = 'B', parent = 'Manual' }]")
        .await;
    assert_eq!(t.memberships().await, ["A", "A/Manual", "A/Manual/B"]);
    let b = t.github.world().team("B").id;
    t.github.world().team("A").parent = Some(b);
    advance_one_day(&t).await;
    assert_eq!(t.memberships().await, ["B", "B/A", "B/A/Manual"]);
}

async fn a_failed_sync_changes_nothing_and_is_retried(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.github.leave_team("Product", "lead");
    let last_call = "/teams/payments/members";
    t.github
        .world()
        .faults
        .plan(last_call, 50, Fault::Status(500));
    t.start_team_sync().await;
    assert_eq!(t.memberships().await, AS_SYNCED);
    t.github.world().faults.clear();
    t.wait(MINUTE).await;
    assert_eq!(
        t.memberships().await[0],
        format!("Product: lead ..{}", t.clock.now().date())
    );
}

async fn a_missing_permission_is_shown_on_the_page(engine: Engine) {
    let t = Tester::start(engine).await;
    let operator = Visitor::operator(&t).await;
    t.github.create_team("acme", "Product", None, &["lead"]);
    t.start_team_sync().await;
    t.github.world().manifest["default_permissions"]
        .as_object_mut()
        .unwrap()
        .remove("members");
    advance_one_day(&t).await;
    let page = operator.read(PAGE).await;
    assert_contains(&page, "The last sync failed: GitHub denied access");
    assert_eq!(t.memberships().await, ["Product: lead"]);
}

async fn stopping_keeps_the_teams_and_ends_the_requests(engine: Engine) {
    let t = with_synced_teams(engine).await;
    t.cli().run("teams sync --org acme --stop").await.ok();
    let calls = t.github.calls("/team");
    t.github.leave_team("Product", "lead");
    let today = advance_one_day(&t).await;
    assert_eq!(t.github.calls("/team"), calls);
    assert_eq!(t.memberships().await, AS_SYNCED);

    t.github.join_team("Product", "successor");
    t.start_team_sync().await;
    assert_eq!(
        t.memberships().await[0],
        format!("Product: lead ..{today}, successor {today}..")
    );
}

async fn a_deleted_team_is_ignored_until_it_is_restored(engine: Engine) {
    let t = with_synced_teams(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    admin
        .post(&admin.team_path("Payments").await, &[("edit", "delete")])
        .await;
    t.wait(2 * HOUR).await;
    let today = t.clock.now().date();
    assert_eq!(t.memberships().await, ["Product: lead, one, two"]);

    let id = admin
        .get(PAGE)
        .await
        .find(r#"name="restore" value="(\d+)""#);
    admin
        .post(&format!("{PAGE}/sync"), &[("restore", &id)])
        .await;
    t.settle().await;
    let product = format!("Product: lead, one ..{today}, two ..{today}");
    assert_eq!(t.memberships().await, [product.as_str(), AS_SYNCED[1]]);
}

async fn a_current_member_can_only_be_removed_on_github(engine: Engine) {
    let t = with_synced_teams(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let path = admin.team_path("Payments").await;
    let page = admin
        .post(&path, &[("edit", "remove"), ("username", "one")])
        .await;
    assert_contains(&page.text(), "one is in this team on GitHub");
    assert_eq!(t.memberships().await, AS_SYNCED);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_imported_organization_has_nothing_to_sync() {
    let t = Tester::start(Engine::Sqlite).await;
    t.cli()
        .input("teams = []")
        .run("teams set --org local")
        .await
        .ok();
    let error = t.cli().run("teams sync --org local").await.failure();
    assert_contains(&error, "local is not a GitHub organization");
}
