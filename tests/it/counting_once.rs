//! Work is counted once in the totals, however it reaches a counted branch.

use serde_json::{Value, json};

use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::{Merge, NewPull, Pull};
use crate::tester::{HOUR, MINUTE, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    every_layer_of_a_stack_counts,
    a_branch_merged_into_two_counted_branches_counts_once,
    a_pull_request_that_merges_within_another_is_withdrawn,
    a_back_merge_does_not_withdraw_a_direct_commit,
    merges_keep_counting_after_the_default_branch_is_renamed,
    a_backfill_counts_merges_into_a_new_integration_branch,
];

fn pull_named(name: &str) -> NewPull<'_> {
    NewPull {
        title: name,
        branch: name,
        ..NewPull::default()
    }
}

async fn counted_titles(t: &Tester) -> Value {
    t.wait(MINUTE).await;
    let mut counted = t.counted().await;
    counted.sort_by_key(|item| item["title"].to_string());
    column(&counted, "title")
}

async fn every_layer_of_a_stack_counts(engine: Engine) {
    let t = Tester::start(engine).await;
    let bottom = t.open_pull_with(pull_named("bottom"), "a", 30);
    let top = t.open_pull_with(
        NewPull {
            base: "bottom",
            ..pull_named("top")
        },
        "b",
        30,
    );
    top.alter(|pull| {
        pull.overrides = json!({"stack": {"base": {"ref": "main", "sha": pull.base.1}}})
    });
    bottom.merge();
    top.merge();
    assert_eq!(counted_titles(&t).await, json!(["bottom", "top"]));
}

async fn a_branch_merged_into_two_counted_branches_counts_once(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("integration_branches = ['develop']").await;
    t.github.git("acme/api").switch("develop");
    let first = t.open_pull_with(pull_named("hotfix"), "a", 30);
    let copy = first.alter(|pull| pull.clone());
    let base = ("develop".to_owned(), copy.base.1.clone());
    let second = t.github.add("acme/api", Pull { base, ..copy });
    first.merge();
    t.settle().await;
    second.merge();
    assert_eq!(counted_titles(&t).await, json!(["hotfix"]));
    assert_contains(&second.check_run().summary, "counted in pull request 1");
    t.cli().run("rescore --org acme").await.ok();
    assert_eq!(counted_titles(&t).await, json!(["hotfix"]));
}

async fn a_pull_request_that_merges_within_another_is_withdrawn(engine: Engine) {
    let t = Tester::start(engine).await;
    let unrelated = t.open_pull_with(pull_named("apart"), "c", 30);
    let inner = t.open_pull_with(pull_named("inner"), "a", 30);
    t.github.git("acme/api").switch("outer");
    let outer = t.open_pull_with(pull_named("outer"), "b", 30);
    outer.merge_by(Merge::Commit);
    let merge_time = outer.alter(|pull| pull.merged_at);
    for pull in [&inner, &unrelated] {
        pull.edit("closed", |pull| {
            (pull.closed_at, pull.merged_at) = (merge_time, merge_time)
        });
    }
    assert_eq!(counted_titles(&t).await, json!(["apart", "outer"]));
    t.cli().run("backfill --org acme").await.ok();
    assert_eq!(counted_titles(&t).await, json!(["apart", "outer"]));
}

async fn a_back_merge_does_not_withdraw_a_direct_commit(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("integration_branches = ['develop']\nscore_direct_commits = true")
        .await;
    let start = t.github.git("acme/api").sha("main");
    t.github.git("acme/api").switch("develop");
    let fix = t.github.push(
        "acme/api",
        "main",
        "pusher",
        &[("src/fix.rs", &code("fix", 30))],
    );
    t.wait(2 * MINUTE).await;
    t.wait(3 * MINUTE).await;
    let head = ("main".to_owned(), fix);
    let base = ("develop".to_owned(), start);
    t.github
        .add(
            "acme/api",
            Pull {
                head,
                base,
                ..Pull::default()
            },
        )
        .merge_by(Merge::Commit);
    t.wait(2 * HOUR).await;
    assert_eq!(counted_titles(&t).await, json!(["Work on it"]));
}

async fn merges_keep_counting_after_the_default_branch_is_renamed(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(pull_named("before"), "a", 30).await;
    t.github.git("acme/api").switch("trunk");
    t.github.world().repo("acme/api").default_branch = "trunk";
    t.merge_pull(
        NewPull {
            base: "trunk",
            ..pull_named("since")
        },
        "b",
        30,
    )
    .await;
    t.clock.advance(MINUTE);
    t.merge_pull(pull_named("stray"), "c", 30).await;
    t.cli().run("rescore --org acme").await.ok();
    assert_eq!(counted_titles(&t).await, json!(["before", "since"]));
}

async fn a_backfill_counts_merges_into_a_new_integration_branch(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(
        NewPull {
            base: "develop",
            ..pull_named("early")
        },
        "a",
        30,
    )
    .await;
    t.configure("integration_branches = ['develop']").await;
    assert_eq!(counted_titles(&t).await, json!([]));
    t.cli().run("backfill --org acme").await.ok();
    assert_eq!(counted_titles(&t).await, json!(["early"]));
}
