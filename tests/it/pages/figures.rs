//! The figures and lists on the pages.

use super::Visitor;
use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, on_both_engines};

on_both_engines![
    the_overview_compares_totals_with_the_previous_period,
    activity_is_filtered_sorted_and_paged,
    a_pull_requests_page_explains_its_score,
    an_unknown_range_is_rejected,
    the_leaderboards_rank_people_and_exclude_bots,
    contributors_can_be_sorted_by_average,
    the_team_median_excludes_bots,
    every_page_warns_of_estimates_and_mixed_graders,
    the_activity_export_equals_the_apis_csv,
    an_invalid_filter_is_reported_and_the_form_keeps_its_values,
    untrusted_text_is_escaped,
];

/// Adds merged pull requests, each given as (author, days ago, lines).
async fn add_merges(t: &Tester, merges: &[(&str, i64, usize)]) {
    let now = t.github.world().now();
    for &(author, days, lines) in merges {
        let at = jiff::Timestamp::from_second(now - days * 86_400)
            .unwrap()
            .to_string();
        t.add_merged(&[MergedPull {
            author,
            lines,
            at: &at,
            title: &format!("Work of {days} days ago"),
            ..DEFAULT_PULL
        }])
        .await;
    }
}

/// Returns the server and a signed-in admin.
async fn with_two_people_and_a_bot(engine: Engine) -> (Tester, Visitor) {
    let t = Tester::with_model(engine).await;
    let rising = [
        ("rising", 45, 5),
        ("rising", 38, 5),
        ("rising", 14, 200),
        ("rising", 0, 100),
    ];
    let steady = [
        ("steady", 40, 100),
        ("steady", 21, 100),
        ("steady", 21, 100),
        ("steady", 21, 100),
        ("steady", 21, 100),
        ("steady", 0, 100),
    ];
    // The first of these makes the data cover two whole periods of 30 days.
    let others = [("founder", 100, 5), ("helper[bot]", 0, 900)];
    add_merges(&t, &[&rising[..], &steady, &others].concat()).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;

    (t, admin)
}

async fn the_overview_compares_totals_with_the_previous_period(engine: Engine) {
    let (_server, admin) = with_two_people_and_a_bot(engine).await;
    let overview = admin.read("/orgs/acme?range=30d").await;
    assert_contains(
        &overview,
        "Points 150 ↑ 400% from 30 Merges 7 ↑ 133% from 3 Active people 2 ± 0% from 2 Points per person 75 ↑ 400% from 15",
    );
    assert_contains(
        &overview,
        "micro 0% 0 merges small 80% 6 merges medium 20% 1 merge large 0% 0 merges xl 0% 0 merges",
    );
    assert!(!overview.contains("mix"), "{overview}");
    assert!(!overview.contains('≈'), "{overview}");
}

async fn an_unknown_range_is_rejected(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_contains(
        &admin.get("/orgs/acme?range=soon").await.text(),
        "range must be 7d, 30d",
    );
}

async fn the_leaderboards_rank_people_and_exclude_bots(engine: Engine) {
    let (_server, admin) = with_two_people_and_a_bot(engine).await;
    let boards = admin
        .read("/orgs/acme/leaderboards?range=30d&bots=true")
        .await;
    for part in [
        "In the selected period. 1 Name of steady 5 merges 100 2 Name of rising 2 merges 50 Most improved",
        "do not explain it. Nobody qualifies yet. Consistency",
        "1 Name of steady 5 merges 2 / 30 1 Name of rising 2 merges 2 / 30 Best",
        "Scope Out of 20. 1 Name of steady 5 merges 12.0 Architecture",
    ] {
        assert_contains(&boards, part);
    }
    assert!(!boards.contains("Risk"), "{boards}");
}

async fn contributors_can_be_sorted_by_average(engine: Engine) {
    let (_server, admin) = with_two_people_and_a_bot(engine).await;
    assert_contains(
        &admin
            .read("/orgs/acme/contributors?range=all&sort=average&bots=true")
            .await,
        "Last merge helper[bot]",
    );
}

async fn the_team_median_excludes_bots(engine: Engine) {
    let (_server, admin) = with_two_people_and_a_bot(engine).await;
    assert_contains(
        &admin
            .read("/orgs/acme/contributors/helper%5Bbot%5D?range=7d")
            .await,
        "50 (partial) (organization median: 20)",
    );
}

async fn every_page_warns_of_estimates_and_mixed_graders(engine: Engine) {
    let (t, admin) = with_two_people_and_a_bot(engine).await;
    t.configure("exclude_labels = ['x']").await;
    add_merges(&t, &[("late", 0, 5)]).await;
    t.database
        .execute("UPDATE changes SET grader = 'estimate' WHERE score = 50")
        .await;
    for page in [
        "",
        "/activity",
        "/contributors",
        "/contributors/helper%5Bbot%5D",
        "/repositories",
        "/leaderboards",
    ] {
        let text = admin.read(&format!("/orgs/acme{page}?bots=true")).await;
        assert_contains(&text, "≈ marks estimates");
        assert_contains(
            &text,
            "mix graders, whose scales differ: anthropic/claude-sonnet-5-5 (12), estimate (1). These figures mix 2 versions",
        );
    }
}

async fn activity_is_filtered_sorted_and_paged(engine: Engine) {
    let t = Tester::with_model(engine).await;
    add_merges(
        &t,
        &(0..52)
            .map(|days| {
                if days == 30 {
                    ("rare", days, 900)
                } else {
                    ("writer", days, 5)
                }
            })
            .collect::<Vec<_>>(),
    )
    .await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let first = admin
        .get("/orgs/acme/activity?sort=highest&search=WORK")
        .await;
    assert_contains(&first.text(), "52 merged · 305 points");
    assert_contains(&first.text(), "Merged 50 Work of 30 days ago");
    let second = admin
        .get(&format!(
            "/orgs/acme/activity{}",
            first.find(r#"href="([^"]+)" rel="next""#)
        ))
        .await;
    assert_eq!(
        [&first, &second].map(|page| page.html.matches("days ago").count()),
        [50, 2]
    );
}

async fn the_activity_export_equals_the_apis_csv(engine: Engine) {
    let t = Tester::with_model(engine).await;
    add_merges(
        &t,
        &[
            ("writer", 0, 5),
            ("writer", 1, 5),
            ("other", 1, 5),
            ("writer", 2, 5),
            ("writer", 3, 5),
        ],
    )
    .await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let filtered = admin
        .get("/orgs/acme/activity?authors=Writer&days=3&max_score=")
        .await;
    let csv = admin
        .get(&filtered.find(r#"href="([^"]*activity\.csv[^"]*)""#))
        .await;
    let from_api = t
        .request("pull-requests?authors=writer&days=3&format=csv")
        .await
        .send()
        .await
        .unwrap();
    assert_eq!(csv.html.lines().count(), 4);
    assert_eq!(csv.html, from_api.text().await.unwrap());
}

async fn an_invalid_filter_is_reported_and_the_form_keeps_its_values(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let rejected = admin
        .get("/orgs/acme/activity?search=kept&merged_after=soon")
        .await;
    assert_eq!(rejected.status, 400);
    assert_eq!(rejected.find(r#"name="search" value="(\w*)""#), "kept");
    assert_contains(&rejected.text(), "merged_after must be a date");
}

const HOSTILE_TITLE: &str = "<script>alert(1)</script> & \"more\"";

/// Returns the server, a signed-in admin, and the URL of the pull request's page.
async fn with_a_hostile_pull_request(engine: Engine) -> (Tester, Visitor, String) {
    let t = Tester::with_model(engine).await;
    let source = code("a", 60) + "\n\n";
    let files = [
        ("src/<b>.rs", &*source),
        ("Cargo.lock", "x\n"),
        (".claude/skills/s/SKILL.md", "No top.\n"),
    ];
    let pull = t.github.open(NewPull {
        title: HOSTILE_TITLE,
        files: &files,
        ..NewPull::default()
    });
    pull.alter(|pull| pull.overrides = serde_json::json!({"html_url": "javascript:alert(1)"}));
    pull.merge();
    t.settle().await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let url = pull.check_run().details_url;
    (t, admin, url)
}

async fn a_pull_requests_page_explains_its_score(engine: Engine) {
    let (_server, admin, url) = with_a_hostile_pull_request(engine).await;
    let page = admin.get(&url).await;
    for part in [
        HOSTILE_TITLE,
        "Score 20 base 50 × 0.40 = 20 The tier for 60 effective lines in 1 file is small.",
        "Graded by claude-sonnet-5-5 through anthropic: 5,000 tokens in, 300 out, $0.0",
        "Base 50 of 100 Scope How much of the system the change reaches 12 / 20",
        "missing_front_matter .claude/skills/s/SKILL.md",
        "src/<b>.rs code source or configuration · +62 −0, minus 2 blank",
        "Cargo.lock generated",
    ] {
        assert_contains(&page.text(), part);
    }
}

async fn untrusted_text_is_escaped(engine: Engine) {
    let (_server, admin, url) = with_a_hostile_pull_request(engine).await;
    let page = admin.get(&url).await;
    for page in [
        page,
        admin.get("/orgs/acme").await,
        admin.get("/orgs/acme/activity?search=%22%3E%3Cb%3E").await,
    ] {
        assert!(
            ["<script>", "<b>", "javascript:"]
                .iter()
                .all(|markup| !page.html.contains(markup)),
            "{}",
            page.html
        );
    }
}
