//! The dates that the data covers, and comparisons that are limited to those dates.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use serde_json::{Value, json};

use crate::import::lines;
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::git::Git;
use crate::support::github::NewPull;
use crate::tester::{DAY, Tester, assert_contains, on_both_engines};

on_both_engines![
    months_after_the_last_import_are_not_zeros,
    the_default_range_ends_with_the_data,
    a_repository_whose_data_ends_early_is_left_out_of_the_comparison,
    there_is_no_comparison_with_a_period_before_the_import,
    the_coverage_of_imports_is_merged_unless_there_is_a_gap,
    a_backfill_extends_coverage_once_it_has_finished,
    a_pause_is_a_gap_in_coverage,
];

/// Returns a repository with one commit of the same size on each of these days.
fn repository(name: &str, days: impl IntoIterator<Item = Date>) -> Git {
    let git = Git::init();
    let remote = format!("https://github.com/acme/{name}.git");
    git.run(&["remote", "add", "origin", &remote]);
    commit_on(&git, name, days);
    git
}

fn commit_on(git: &Git, prefix: &str, days: impl IntoIterator<Item = Date>) {
    for (index, day) in days.into_iter().enumerate() {
        let name = format!("{prefix}_{}_{index}", day.strftime("%Y%m%d"));
        git.write(&format!("{name}.rs"), lines(&name, 20));
        git.run(&["add", "--all"]);
        let time = format!("{day}T12:00:00Z");
        let mut commit = git.command(&["commit", "--quiet", "--message", "Add a part"]);
        commit.env("GIT_AUTHOR_DATE", &time);
        let status = commit.env("GIT_COMMITTER_DATE", &time).status();
        assert!(status.unwrap().success());
    }
}

/// Returns the first day of each month, `count` times each. Month 1 is January 2025.
fn month_starts(months: std::ops::RangeInclusive<i32>, count: usize) -> Vec<Date> {
    let days = months.map(|month| date(2025, 1, 1) + (month - 1).months());
    days.flat_map(|day| vec![day; count]).collect()
}

async fn import(t: &Tester, git: &Git, options: &str) {
    let command = format!("import {options}");
    t.cli().inside(&git.root).run(command.trim()).await.ok();
}

async fn local_report(t: &Tester, token: &str) -> Value {
    let request = t.client.get(format!("{}/api/v1/report", t.origin));
    let response = request.bearer_auth(token).send().await.unwrap();
    response.json().await.unwrap()
}

async fn months_after_the_last_import_are_not_zeros(engine: Engine) {
    let t = Tester::start(engine).await;
    // Work doubles in the second half of the year, and the data ends in its second month.
    let days = [month_starts(1..=6, 1), month_starts(7..=8, 2)].concat();
    import(&t, &repository("api", days), "").await;
    let operator = Visitor::operator(&t).await;
    let page = operator
        .read("/orgs/local?merged_after=2025-07-01&merged_before=2025-12-31&interval=month")
        .await;
    assert_contains(&page, "Merges 4 ↑ 100% from 2");
    assert_contains(&page, "compared with 1 Jan – 1 Feb 2025");
    assert_contains(&page, "The data ends on 1 Aug 2025.");
    assert_contains(
        &page,
        "July 2025 2 1 August 2025 2 (partial) 1 September 2025 No data",
    );
}

async fn the_default_range_ends_with_the_data(engine: Engine) {
    let t = Tester::start(engine).await;
    import(&t, &repository("api", month_starts(1..=3, 10)), "").await;
    let page = Visitor::operator(&t).await.read("/orgs/local").await;
    assert_contains(&page, "Latest 12 weeks");
    assert_contains(&page, "Merges 30");
    assert_contains(&page, "Points by week");
}

async fn a_repository_whose_data_ends_early_is_left_out_of_the_comparison(engine: Engine) {
    let t = Tester::start(engine).await;
    let growing = [month_starts(1..=3, 1), month_starts(4..=7, 2)].concat();
    import(&t, &repository("growing", growing), "").await;
    import(&t, &repository("stale", month_starts(1..=3, 3)), "").await;
    let operator = Visitor::operator(&t).await;
    let page = operator.read("/orgs/local?range=2025-Q2").await;
    assert_contains(&page, "Merges 6 ↑ 100% from 3");
    assert_contains(&page, "it leaves out 9 merges in acme/stale");
    let table = operator
        .read("/orgs/local/repositories?range=2025-Q2")
        .await;
    assert_contains(&table, "acme/stale Data: 1 Jan – 1 Mar 2025 0 – 0");
}

async fn there_is_no_comparison_with_a_period_before_the_import(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = repository("api", month_starts(1..=7, 1));
    import(&t, &git, "--since 2025-04-01").await;
    let operator = Visitor::operator(&t).await;
    let page = operator.read("/orgs/local?range=2025-Q2").await;
    assert_contains(&page, "Not compared with 1 Jan – 31 Mar 2025");
    assert!(!page.contains('↑'), "{page}");
}

async fn the_coverage_of_imports_is_merged_unless_there_is_a_gap(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = repository("api", month_starts(1..=2, 1));
    import(&t, &git, "").await;
    let token = t.create_token("local", "reader").await;
    let covered = async || {
        let coverage = &local_report(&t, &token).await["coverage"];
        format!("{} to {}", coverage["from"], coverage["to"]).replace('"', "")
    };
    assert_eq!(covered().await, "2025-01-01 to 2025-02-01");

    commit_on(&git, "next", month_starts(4..=4, 1));
    import(&t, &git, "--since 2025-03-15").await;
    assert_eq!(covered().await, "2025-01-01 to 2025-04-01");

    commit_on(&git, "late", month_starts(5..=7, 1));
    import(&t, &git, "--since 2025-05-15").await;
    assert_eq!(covered().await, "2025-05-15 to 2025-07-01");
}

async fn a_backfill_extends_coverage_once_it_has_finished(engine: Engine) {
    let t = Tester::start(engine).await;
    let coverage = async || t.api("report").await["coverage"]["repositories"][0].clone();
    let installed = coverage().await;
    assert_eq!(installed["source"], "installation");
    assert_eq!(installed["from"], installed["to"]);

    let backfill = async |months: u8| {
        let command = format!("backfill --org acme --months {months}");
        t.cli().run(&command).await.ok();
        t.settle().await;
    };
    let year_ago = t.clock.now().months_before(12).date().to_string();
    backfill(12).await;
    assert_eq!(coverage().await["source"], "backfill");
    assert_eq!(coverage().await["from"], year_ago);

    backfill(6).await;
    assert_eq!(coverage().await["from"], year_ago, "after a shorter one");
}

async fn a_pause_is_a_gap_in_coverage(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "first", 20).await;
    t.configure("paused = true").await;
    t.wait(3 * DAY).await;
    let coverage = &t.api("report").await["coverage"];
    let gap = json!({"from": coverage["from"], "to": coverage["to"]});
    assert_ne!(gap["from"], gap["to"]);
    assert_eq!(coverage["repositories"][0]["gaps"], json!([gap]));
}
