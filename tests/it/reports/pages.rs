//! The pages of teams and repositories, and the selection that every page shares.

use regex::Regex;

use super::{BOT, ChangeRow, TEAMS, change, set_teams, with_changes};
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    the_teams_page_compares_one_quarter_with_another,
    a_teams_page_has_its_people_and_repositories,
    a_repositorys_page_has_only_its_changes,
    the_overview_says_what_moved_most,
    a_table_is_sorted_searched_and_exported,
    every_link_between_reports_keeps_the_selection,
    a_chart_bar_links_to_its_changes,
    pages_take_display_names_short_names_and_numbers,
    a_name_that_matches_nothing_is_reported,
    dates_in_the_wrong_order_are_reported,
    bots_are_left_out_and_can_be_shown,
    a_person_is_compared_with_their_own_team,
    a_person_sees_previews_and_work_that_did_not_count,
    estimates_are_mentioned_once_where_all_scores_are_estimates,
    extreme_dates_give_a_page_of_ordinary_size,
];

const PAGES: [&str; 10] = [
    "",
    "/teams",
    "/teams/Payments",
    "/repositories",
    "/repositories/acme/r0",
    "/contributors",
    "/contributors/p0",
    "/activity",
    "/uncounted",
    "/leaderboards",
];

/// Payments has 30 points in the first quarter of 2025 and 60 in the second. Search has 0 and 15.
pub async fn two_quarters(engine: Engine) -> Tester {
    let in_second_repo = |change| ChangeRow { repo: 1, ..change };
    let changes = [
        change(0, "2025-01-01T12:00:00Z", 10),
        change(1, "2025-02-10T12:00:00Z", 20),
        in_second_repo(change(3, "2025-01-01T12:00:00Z", 50)),
        change(0, "2025-04-10T12:00:00Z", 25),
        change(0, "2025-05-10T12:00:00Z", 35),
        in_second_repo(change(1, "2025-05-10T12:00:00Z", 15)),
        in_second_repo(change(3, "2025-05-10T12:00:00Z", 5)),
        change(BOT, "2025-05-10T12:00:00Z", 100),
    ];
    let t = with_changes(engine, &changes).await;
    set_teams(&t, TEAMS).await;
    t
}

/// Returns the server and a signed-in admin.
async fn with_two_quarters(engine: Engine) -> (Tester, Visitor) {
    let t = two_quarters(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    (t, admin)
}

async fn the_teams_page_compares_one_quarter_with_another(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin.read("/orgs/acme/teams?range=2025-Q2").await;
    for row in [
        "Product 75 ↑ 150% 3 2 38 25.0",
        "Payments 60 ↑ 100% 2 1 60 30.0",
        "Search 15 ↑ from 0 1 1 15 15.0",
        "No team 5 ↓ 90% 1 1 5 5.0",
    ] {
        assert_contains(&page, row);
    }
    let reversed = "/orgs/acme/teams?range=2025-Q1&compare=2025-Q2";
    assert_contains(&admin.read(reversed).await, "Payments 30 ↓ 50%");
}

async fn a_teams_page_has_its_people_and_repositories(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin.read("/orgs/acme/teams/product?range=2025-Q2").await;
    for part in [
        "3 members in this period",
        "Points 75 ↑ 150% from 30 Merges 3 ↑ 50% from 2 Active people 2 ± 0% from 2",
        "Payments in Product 60",
        "acme/r1 15",
        "Person 0 p0 60 ↑ 500%",
    ] {
        assert_contains(&page, part);
    }
    assert_eq!(admin.get("/orgs/acme/teams/Sales").await.status, 404);
}

async fn a_repositorys_page_has_only_its_changes(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    for name in ["acme/r1", "r1"] {
        let path = format!("/orgs/acme/repositories/{name}?range=2025-Q2");
        assert_contains(&admin.read(&path).await, "Points 20 ↓ 60% from 50");
    }
    let missing = admin.get("/orgs/acme/repositories/acme/none").await;
    assert_eq!(missing.status, 404);
}

async fn the_overview_says_what_moved_most(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    assert_contains(
        &admin.read("/orgs/acme?range=2025-Q2").await,
        "Payments team +30 ↑ 100% acme/r0 repository +30 ↑ 100% Search team +15 ↑ from 0 acme/r1 repository −30 ↓ 60%",
    );
}

async fn a_table_is_sorted_searched_and_exported(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let names = async |query: &str| {
        let path = format!("/orgs/acme/contributors?range=2025-Q2&{query}");
        let page = admin.get(&path).await;
        let export = page.find(r#"href="([^"]*format=csv)""#);
        let csv = admin.get(&format!("/orgs/acme/contributors{export}")).await;
        let first_cell = |line: &str| line.split(',').next().unwrap().to_owned();
        let exported: Vec<String> = csv.html.lines().skip(1).map(first_cell).collect();
        let link = Regex::new(r#"class="title" href="[^"]*/contributors/(\w+)"#).unwrap();
        let shown: Vec<String> = (link.captures_iter(&page.html))
            .map(|found| found[1].to_owned())
            .collect();
        assert_eq!(exported, shown, "{query}");
        shown
    };
    assert_eq!(names("").await, ["p0", "p1", "p3"]);
    assert_eq!(names("sort=change&order=asc").await, ["p3", "p1", "p0"]);
    assert_eq!(names("q=SON+1").await, ["p1"]);
    let by_net_lines = admin.get("/orgs/acme/contributors?sort=net_lines").await;
    assert_eq!(by_net_lines.status, 400);
}

async fn every_link_between_reports_keeps_the_selection(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let link = Regex::new(r#"<a [^>]*href="(/orgs/acme[^"]*)""#).unwrap();
    for page in PAGES {
        let path = format!("/orgs/acme{page}?range=2025-Q2&min_score=2&tz=Asia%2FTokyo");
        let html = admin.get(&path).await.html;
        let links: Vec<&str> = (link.captures_iter(&html))
            .map(|found| found.get(1).unwrap().as_str())
            .filter(|href| !href.contains("/settings/"))
            .filter(|href| !href.ends_with("/how-scoring-works") && !href.ends_with("/privacy"))
            .collect();
        assert!(links.len() >= 7, "{path} has only {links:?}");
        for href in links {
            let has_dates = href.contains("range=2025-Q2") || href.contains("merged_after=2025-0");
            let has_filters = href.contains("min_score=2") && href.contains("tz=Asia%2FTokyo");
            assert!(has_dates && has_filters, "{path} links to {href}");
        }
    }
}

async fn a_chart_bar_links_to_its_changes(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin.get("/orgs/acme/teams/Product?range=2025").await;
    let bar = page.find(r#"<a href="([^"]+)" tabindex="-1">\s*<title>May 2025: 50"#);
    assert_contains(&admin.read(&bar).await, "2 merged · 50 points");
}

async fn pages_take_display_names_short_names_and_numbers(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    for (query, expected) in [
        ("authors=person+0", "3 merged · 70 points"),
        ("authors=@p0", "3 merged · 70 points"),
        ("repos=R1", "3 merged · 70 points"),
        ("search=%232", "1 merged · 20 points"),
    ] {
        let path = format!("/orgs/acme/activity?range=all&{query}");
        assert_contains(&admin.read(&path).await, expected);
    }
}

async fn a_name_that_matches_nothing_is_reported(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin
        .read("/orgs/acme?teams=Sales&repos=web&authors=nobody")
        .await;
    for problem in [
        "No team is named “Sales”.",
        "No repository is named “web”.",
        "No contributor is named “nobody”.",
    ] {
        assert_contains(&page, problem);
    }
}

async fn dates_in_the_wrong_order_are_reported(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    for page in PAGES {
        let path = format!("/orgs/acme{page}?merged_after=2025-06-01&merged_before=2025-05-01");
        let response = admin.get(&path).await;
        assert_eq!(response.status, 400, "{path}");
        assert_contains(&response.text(), "the dates are in the wrong order");
    }
}

async fn bots_are_left_out_and_can_be_shown(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin.get("/orgs/acme?range=2025-Q2").await;
    assert_contains(&page.text(), "1 merge by a bot is left out.");
    assert_contains(&page.text(), "Points 80 ");
    let show = page.find(r#"href="([^"]+)">Show bots"#);
    let with_bots = admin.read(&format!("/orgs/acme{show}")).await;
    assert_contains(&with_bots, "Points 180 ");
}

async fn a_person_is_compared_with_their_own_team(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    let page = admin.read("/orgs/acme/contributors/p1?range=2025").await;
    assert_contains(&page, "Compared with Search.");
    assert_contains(&page, "May 2025: 15 (team median: 15)");
    let page = admin.read("/orgs/acme/contributors/p3?range=2025").await;
    assert_contains(&page, "May 2025: 5 (organization median: 15)");
}

async fn a_person_sees_previews_and_work_that_did_not_count(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("exclude_titles = ['Skip*']").await;
    let titled = |title| NewPull {
        title,
        ..NewPull::default()
    };
    t.merge_pull(titled("Counted work"), "counted", 20).await;
    t.merge_pull(titled("Skipped work"), "skipped", 20).await;
    t.open_pull_with(titled("Open work"), "open", 20);
    t.settle().await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let page = admin.read("/orgs/acme/contributors/writer").await;
    let (before, uncounted) = page.split_once("Merged, but not counted").unwrap();
    let (_, previews) = before.split_once("Open pull requests").unwrap();
    assert_contains(previews, "Open work");
    assert_contains(uncounted, "Skipped work");
}

async fn estimates_are_mentioned_once_where_all_scores_are_estimates(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    for page in PAGES.into_iter().filter(|page| *page != "/uncounted") {
        let text = admin.read(&format!("/orgs/acme{page}")).await;
        assert_eq!(text.matches("estimated").count(), 1, "{page}: {text}");
        assert!(!text.contains('≈'), "{page}: {text}");
    }
}

async fn extreme_dates_give_a_page_of_ordinary_size(engine: Engine) {
    let (_server, admin) = with_two_quarters(engine).await;
    for query in [
        "merged_after=0001-01-01&merged_before=9999-12-31&interval=day",
        "merged_after=9999-12-31",
        "merged_before=-009999-01-01",
        "merged_after=-009999-01-01&compare=year",
        "range=9999&compare=0000",
        "range=0000&compare=9999",
        "days=99999999999&tz=Pacific/Kiritimati",
    ] {
        for page in ["", "/teams", "/contributors/p0"] {
            let response = admin.get(&format!("/orgs/acme{page}?{query}")).await;
            assert_eq!(response.status, 200, "{page}?{query}");
            assert!(response.html.len() < 500_000, "{page}?{query}");
        }
    }
}
