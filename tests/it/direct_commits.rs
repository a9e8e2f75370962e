//! Commits pushed to the default branch outside any pull request.

use serde_json::json;

use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::{Merge, NewPull};
use crate::tester::{HOUR, MINUTE, Tester, column, on_both_engines};

on_both_engines![
    a_direct_commit_counts_only_when_enabled_and_after_two_lookups,
    no_merge_method_counts_twice_when_the_lookup_lags,
    a_commit_later_found_in_a_pull_request_is_withdrawn,
    force_pushes_tags_deletions_and_other_branches_add_nothing,
    a_force_push_to_a_repository_whose_webhook_was_lost_counts_once,
    a_backfill_finds_direct_commits_too,
];

async fn with_direct_commits(engine: Engine) -> Tester {
    let t = Tester::start(engine).await;
    t.configure("score_direct_commits = true").await;
    t
}

/// Advances the clock past the two lookups that check whether a commit belongs to a pull request.
async fn wait_for_both_lookups(t: &Tester) {
    t.wait(2 * MINUTE).await;
    t.wait(3 * MINUTE).await;
}

async fn sorted_titles(t: &Tester) -> Vec<String> {
    let mut titles: Vec<String> =
        serde_json::from_value(column(&t.counted().await, "title")).unwrap();
    titles.sort();
    titles
}

async fn a_direct_commit_counts_only_when_enabled_and_after_two_lookups(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.push(
        "acme/api",
        "main",
        "pusher",
        &[("src/unseen.rs", &code("unseen", 30))],
    );
    wait_for_both_lookups(&t).await;
    t.configure("score_direct_commits = true").await;
    t.github.push(
        "acme/api",
        "main",
        "pusher",
        &[("src/fix.rs", &code("fix", 30))],
    );
    t.wait(2 * MINUTE).await;
    assert_eq!(t.counted().await.len(), 0);
    t.wait(3 * MINUTE).await;
    let counted = t.counted().await;
    assert_eq!(column(&counted, "source_type"), json!(["commit"]));
    assert_eq!(column(&counted, "external_id"), json!([null]));
    assert_eq!(column(&counted, "contributor_username"), json!(["pusher"]));
}

async fn no_merge_method_counts_twice_when_the_lookup_lags(engine: Engine) {
    let t = with_direct_commits(engine).await;
    t.github.world().lookup_lag_seconds = 150;
    for (name, how) in [
        ("squashed", Merge::Squash),
        ("merged", Merge::Commit),
        ("rebased", Merge::Rebase),
    ] {
        let pull = t.open_pull(name, 30);
        pull.push(&[(&format!("src/{name}_2.rs"), &code(name, 9))]);
        pull.push(&[(&format!("src/{name}_3.rs"), &code(name, 12))]);
        pull.merge_by(how);
    }
    wait_for_both_lookups(&t).await;
    assert_eq!(
        column(&t.counted().await, "source_type"),
        json!(["pr", "pr", "pr"])
    );
}

async fn a_commit_later_found_in_a_pull_request_is_withdrawn(engine: Engine) {
    let t = with_direct_commits(engine).await;
    t.github.world().lookup_lag_seconds = 1_800;
    let pull = t.open_pull("cart", 30);
    pull.push(&[("src/more.rs", &code("more", 30))]);
    pull.merge_by(Merge::Rebase);
    wait_for_both_lookups(&t).await;
    assert_eq!(t.counted().await.len(), 2);
    t.wait(HOUR + MINUTE).await;
    assert_eq!(column(&t.counted().await, "source_type"), json!(["pr"]));
}

async fn force_pushes_tags_deletions_and_other_branches_add_nothing(engine: Engine) {
    let t = with_direct_commits(engine).await;
    let first = t.github.push(
        "acme/api",
        "main",
        "pusher",
        &[("src/fix.rs", &code("fix", 30))],
    );
    wait_for_both_lookups(&t).await;
    t.github.push_with("acme/api", "main", |git| {
        git.commit_with(&["--amend"], "The same, reworded", &[]);
        git.commit_with(
            &["--date=2030-01-01T00:00:00Z"],
            "New work",
            &[("src/new.rs", &code("new", 30))],
        );
    });
    let elsewhere = t.github.push(
        "acme/api",
        "topic",
        "pusher",
        &[("src/wip.rs", &code("wip", 30))],
    );
    let zeros = "0".repeat(40);
    let tag = json!({"ref": "refs/tags/main", "before": zeros, "after": elsewhere, "commits": [{"id": elsewhere}]});
    let deletion = json!({"ref": "refs/heads/main", "before": first, "after": zeros, "commits": [], "head_commit": null});
    t.github.world().emit("acme/api", "push", tag);
    t.github.world().emit("acme/api", "push", deletion);
    wait_for_both_lookups(&t).await;
    assert_eq!(
        column(&t.counted().await, "title"),
        json!(["New work", "Work on it"])
    );

    t.cli().run("backfill --org acme").await.ok();
    wait_for_both_lookups(&t).await;
    assert_eq!(sorted_titles(&t).await, ["New work", "Start", "Work on it"]);
}

async fn a_force_push_to_a_repository_whose_webhook_was_lost_counts_once(engine: Engine) {
    let t = with_direct_commits(engine).await;
    t.github.create_repo("acme/new");
    t.github.take_webhooks();
    t.github.push(
        "acme/new",
        "main",
        "pusher",
        &[("src/fix.rs", &code("fix", 30))],
    );
    t.github.push_with("acme/new", "main", |git| {
        git.commit_with(&["--amend"], "The same, reworded", &[]);
    });
    wait_for_both_lookups(&t).await;
    assert_eq!(column(&t.counted().await, "title"), json!(["Work on it"]));

    t.cli().run("backfill --org acme").await.ok();
    wait_for_both_lookups(&t).await;
    // The organization has two repositories, each with a first commit.
    assert_eq!(sorted_titles(&t).await, ["Start", "Start", "Work on it"]);
}

async fn a_backfill_finds_direct_commits_too(engine: Engine) {
    let t = with_direct_commits(engine).await;
    t.github.push(
        "acme/api",
        "main",
        "pusher",
        &[("src/fix.rs", &code("fix", 30))],
    );
    t.open_pull_with(
        NewPull {
            title: "Through review",
            ..NewPull::default()
        },
        "cart",
        30,
    )
    .merge();
    t.github.take_webhooks();
    t.cli().run("backfill --org acme").await.ok();
    wait_for_both_lookups(&t).await;
    assert_eq!(
        sorted_titles(&t).await,
        ["Start", "Through review", "Work on it"]
    );
}
