//! The lifecycle of a pull request, from being opened to being counted.

use serde_json::json;

use crate::support::database::Engine;
use crate::support::github::{NewPull, Source};
use crate::support::{code, eventually};
use crate::tester::{HOUR, MINUTE, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    a_preview_does_not_count_and_its_merge_costs_no_second_call,
    a_push_gets_a_check_run_of_its_own,
    a_push_during_grading_is_never_overwritten_by_the_old_score,
    a_draft_waits_until_it_is_ready,
    a_closed_pull_request_does_not_count_until_it_is_reopened_and_merged,
    exclusions_skip_with_their_reason,
    later_edits_and_settings_do_not_change_a_merged_pull_request,
    a_public_fork_and_a_disabled_preview_wait_for_the_merge,
    what_merges_during_a_pause_stays_unscored,
    only_merges_into_counted_branches_are_in_the_totals,
    changing_the_base_branch_scores_the_new_diff,
    events_in_any_order_give_the_same_result,
    a_rescore_keeps_the_earlier_score_and_says_what_changed,
    a_rescore_reuses_grades_and_a_regrade_does_not,
];

async fn a_preview_does_not_count_and_its_merge_costs_no_second_call(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.open_pull("cart", 200);
    t.settle().await;
    assert_eq!(pull.check_run().title, "Score 30: base 50 × 0.60 (medium)");
    assert_eq!(t.counted().await.len(), 0);

    pull.merge();
    t.settle().await;
    let counted = t.counted().await;
    assert_eq!(column(&counted, "score"), json!([30]));
    assert_eq!(
        column(&counted, "contributor_display_name"),
        json!(["Name of writer"])
    );
    assert_eq!(t.model.calls(), 1);
    assert_eq!(pull.check_run().updates, 1);
    assert!(!pull.check_run().summary.contains("preview"));
}

async fn a_push_gets_a_check_run_of_its_own(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.open_pull("cart", 8);
    t.settle().await;
    pull.push(&[("src/more.rs", &code("more", 100))]);
    t.settle().await;
    let titles: Vec<_> = pull.check_runs().into_iter().map(|run| run.title).collect();
    assert_eq!(
        titles,
        [
            "Score 5: base 50 × 0.10 (nano)",
            "Score 20: base 50 × 0.40 (small)"
        ]
    );
}

async fn a_push_during_grading_is_never_overwritten_by_the_old_score(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().is_paused = true;
    let pull = t.open_pull("cart", 8);
    t.deliver().await;
    eventually("the model is asked", async || t.model.calls() == 1).await;
    pull.push(&[("src/more.rs", &code("more", 100))]);
    pull.merge();
    t.deliver().await;
    t.model.state().is_paused = false;
    t.settle().await;
    assert_contains(&pull.check_run().title, "Score 20");
    assert_eq!(column(&t.counted().await, "score"), json!([20]));
}

async fn a_draft_waits_until_it_is_ready(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull_with(
        NewPull {
            is_draft: true,
            ..NewPull::default()
        },
        "cart",
        30,
    );
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "skipped");
    pull.edit("ready_for_review", |pull| pull.is_draft = false);
    t.settle().await;
    assert!(pull.check_run().title.starts_with("Estimate "));
}

async fn a_closed_pull_request_does_not_count_until_it_is_reopened_and_merged(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    t.settle().await;
    pull.close();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 0);
    pull.edit("reopened", |pull| pull.closed_at = None);
    pull.merge();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 1);
    assert_eq!(pull.check_runs().len(), 1);
}

async fn exclusions_skip_with_their_reason(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("exclude_labels = ['no-*']\nexclude_files = ['legacy/']")
        .await;
    let revert = t
        .merge_pull(
            NewPull {
                title: "Revert \"Add a thing\"",
                ..NewPull::default()
            },
            "undo",
            30,
        )
        .await;
    let bot = t
        .merge_pull(
            NewPull {
                author: "dependabot[bot]",
                ..NewPull::default()
            },
            "bump",
            30,
        )
        .await;
    let labelled = t.open_pull("cart", 30);
    labelled.edit("labeled", |pull| pull.labels.push("No-Score".to_owned()));
    let excluded = t
        .open_and_settle(&[("legacy/old.rs", &code("old", 30))])
        .await;
    for (pull, reason) in [
        (&revert, "exclude_titles"),
        (&bot, "exclude_authors"),
        (&labelled, "exclude_labels"),
        (&excluded, "Every file"),
    ] {
        assert_eq!(pull.check_run().conclusion, "skipped");
        assert_contains(&pull.check_run().summary, reason);
    }
    assert_eq!(t.model.calls(), 0);
    assert_eq!(t.counted().await.len(), 0);

    labelled.edit("unlabeled", |pull| pull.labels.clear());
    t.settle().await;
    assert_eq!(labelled.check_run().conclusion, "success");
}

async fn later_edits_and_settings_do_not_change_a_merged_pull_request(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let scored = t.merge_pull(NewPull::default(), "cart", 200).await;
    let skipped = t
        .merge_pull(
            NewPull {
                title: "Revert \"x\"",
                ..NewPull::default()
            },
            "undo",
            30,
        )
        .await;
    let before = t.counted().await;
    t.configure("exclude_files = ['src/']\nexclude_titles = []")
        .await;
    scored.edit("edited", |pull| pull.title = "Revert \"this\"".to_owned());
    skipped.edit("edited", |pull| pull.title = "An honest title".to_owned());
    t.wait(2 * HOUR).await;
    assert_eq!(t.counted().await, before);
    assert_eq!(scored.check_run().conclusion, "success");
    assert_eq!(skipped.check_run().conclusion, "skipped");
}

async fn a_public_fork_and_a_disabled_preview_wait_for_the_merge(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.world().repo("acme/api").is_private = false;
    let fork = t.open_pull_with(
        NewPull {
            source: Source::Fork,
            ..NewPull::default()
        },
        "fork",
        30,
    );
    t.settle().await;
    t.configure("score_on_open = false").await;
    let own = t.open_pull("own", 30);
    t.settle().await;
    assert_contains(&fork.check_run().summary, "score_forks_on_open");
    assert_contains(&own.check_run().summary, "score_on_open");
    assert_eq!(t.model.calls(), 0);

    fork.alter(|pull| pull.source = Source::DeletedFork);
    fork.merge();
    own.merge();
    t.settle().await;
    assert_eq!(
        [fork.check_run().conclusion, own.check_run().conclusion],
        ["success"; 2]
    );
    assert_eq!(t.counted().await.len(), 2);
}

async fn what_merges_during_a_pause_stays_unscored(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("paused = true").await;
    let announced = t.merge_pull(NewPull::default(), "heard", 30).await;
    assert_contains(&announced.check_run().summary, "paused");
    t.open_pull("missed", 30).merge();
    t.github.take_webhooks();
    t.configure("paused = false").await;
    // The command line has the real clock, so the end of the pause is moved past the merges.
    t.database
        .execute("UPDATE settings_versions SET created_at = created_at + 30000 WHERE NOT paused")
        .await;
    t.wait(2 * HOUR).await;
    t.merge_pull(NewPull::default(), "after", 30).await;
    assert_eq!(column(&t.counted().await, "external_id"), json!([3]));

    t.cli().run("backfill --org acme").await.ok();
    t.wait(MINUTE).await;
    assert_eq!(t.counted().await.len(), 3);
}

async fn only_merges_into_counted_branches_are_in_the_totals(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("integration_branches = ['develop']").await;
    let into = |base| NewPull {
        base,
        ..NewPull::default()
    };
    t.merge_pull(into("develop"), "counted", 30).await;
    let stacked = t.merge_pull(into("someones-branch"), "stacked", 30).await;
    assert_contains(&stacked.check_run().summary, "does not count in any total");

    let roll_up = t.github.open(NewPull {
        branch: "develop",
        ..into("main")
    });
    roll_up.merge();
    t.settle().await;
    assert_contains(
        &roll_up.check_run().summary,
        "develop, where its work was counted already",
    );
    let back_merge = t.github.open(NewPull {
        branch: "main",
        ..into("develop")
    });
    t.settle().await;
    assert_eq!(back_merge.check_run().conclusion, "skipped");
    assert_eq!(column(&t.counted().await, "external_id"), json!([1]));
}

async fn changing_the_base_branch_scores_the_new_diff(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.open_pull("lower", 100);
    let upper = t.open_pull_with(
        NewPull {
            base: "topic-1",
            ..NewPull::default()
        },
        "upper",
        100,
    );
    t.settle().await;
    assert_contains(&upper.check_run().title, "(small)");
    let main = t.github.git("acme/api").sha("main");
    upper.edit("edited", |pull| pull.base = ("main".to_owned(), main));
    t.settle().await;
    assert_contains(&upper.check_run().title, "(medium)");
}

async fn events_in_any_order_give_the_same_result(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let orders = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    for (index, order) in orders.into_iter().enumerate() {
        let pull = t.open_pull(&format!("cart{index}"), 30);
        let opened = t.github.take_webhooks();
        pull.push(&[(&format!("src/more{index}.rs"), &code("more", 30))]);
        let pushed = t.github.take_webhooks();
        pull.merge();
        let mut events = [opened, pushed, t.github.take_webhooks()];
        for event in order {
            let webhooks = std::mem::take(&mut events[event]);
            assert!(!webhooks.is_empty(), "event {event} has no webhook");
            t.github.world().outbox.extend(webhooks);
            t.settle().await;
        }
        assert_eq!(
            t.counted().await.len(),
            index + 1,
            "changes after {order:?}"
        );
        assert_eq!(t.model.calls(), index + 1, "model calls after {order:?}");
        let titles: Vec<_> = pull.check_runs().into_iter().map(|run| run.title).collect();
        assert_eq!(
            titles,
            ["Score 20: base 50 × 0.40 (small)"],
            "check runs after {order:?}"
        );
    }
}

async fn a_rescore_keeps_the_earlier_score_and_says_what_changed(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t
        .open_and_settle(&[
            ("src/a.rs", &code("a", 100)),
            ("legacy/b.rs", &code("b", 100)),
        ])
        .await;
    pull.merge();
    t.merge_pull(NewPull::default(), "other", 100).await;
    t.configure("exclude_files = ['legacy/']").await;
    t.cli()
        .run("rescore --org acme --repo acme/api --pr 1")
        .await
        .ok();
    t.settle().await;
    let counted = t.counted().await;
    let detail = t
        .detail(
            counted
                .iter()
                .find(|item| item["external_id"] == 1)
                .unwrap(),
        )
        .await;
    assert_eq!(detail["score"], json!(20));
    assert_eq!(detail["earlier_scores"][0]["score"], json!(30));
    let changes = json!([
        "settings version 0 → 1",
        "effective lines 200 → 100",
        "tier medium → small"
    ]);
    assert_eq!(detail["earlier_scores"][0]["changes"], changes);
    assert_contains(&pull.check_run().title, "Score 20");
}

async fn a_rescore_reuses_grades_and_a_regrade_does_not(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.merge_pull(NewPull::default(), "cart", 100).await;
    t.merge_pull(NewPull::default(), "other", 100).await;
    let calls = t.model.calls();
    t.cli()
        .run("rescore --org acme --since 2020-01-01")
        .await
        .ok();
    t.settle().await;
    assert_eq!(t.model.calls(), calls);
    t.cli().run("rescore --org acme --regrade").await.ok();
    t.settle().await;
    assert_eq!(t.model.calls(), calls + 2);
}
