//! Backfilling past pull requests from GitHub.

use serde_json::json;

use crate::support::database::Engine;
use crate::support::github::{NewPull, Pull};
use crate::support::{eventually, vars};
use crate::tester::{HOUR, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_backfill_posts_nothing,
    a_rate_limited_backfill_resumes_after_a_restart,
    a_cancelled_backfill_grades_nothing_more,
    a_wider_window_fetches_only_the_older_pull_requests,
    a_backfill_leaves_a_quarter_of_the_rate_limit_to_live_pull_requests,
    a_live_pull_request_is_graded_ahead_of_a_backfill,
];

/// Adds pull requests that merged this many days ago, each with a different diff.
pub fn add_history(t: &Tester, days_ago: impl IntoIterator<Item = i64>) {
    let (now, author) = {
        let mut world = t.github.world();
        (world.now(), Some(world.user("veteran")))
    };
    let base = ("main".to_owned(), t.github.git("acme/api").sha("main"));
    for (index, days) in days_ago.into_iter().enumerate() {
        let patch = format!("@@ -0,0 +1 @@\n+let past_{index} = load();");
        let files = Some(
            json!([{"filename": "src/past.rs", "status": "added", "additions": 1, "deletions": 0, "patch": patch}]),
        );
        let head = (format!("past-{index}"), format!("{index:040}"));
        let merged_at = Some(now - days * 86_400 - index as i64 * 60);
        t.github.add(
            "acme/api",
            Pull {
                title: "Past work".to_owned(),
                author,
                head,
                base: base.clone(),
                merged_at,
                files,
                ..Pull::default()
            },
        );
    }
}

async fn a_wider_window_fetches_only_the_older_pull_requests(engine: Engine) {
    let t = Tester::start(engine).await;
    add_history(&t, [vec![10; 120], vec![70; 3], vec![400; 2]].concat());
    t.cli().run("backfill --org acme --months 1").await.ok();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 120);
    assert_contains(
        &t.cli().run("backfill --org acme --status").await.ok(),
        "finished, 120 since",
    );

    t.cli()
        .run("backfill --org acme --repo acme/api --months 6")
        .await
        .ok();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 123);
    assert_eq!(t.github.calls("/files"), 123);
}

async fn a_backfill_posts_nothing(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("post_comment = true").await;
    add_history(&t, [10; 3]);
    t.cli().run("backfill --org acme").await.ok();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 3);
    assert_eq!(t.github.calls("POST /repos"), 0);
}

/// Runs a backfill of 40 pull requests until it pauses at an hourly limit of 120 calls. With one
/// worker, each pull request is finished before the next one starts.
async fn rate_limited_backfill(engine: Engine) -> Tester {
    let t = Tester::start_with(engine, |_| vars(&[("TONNAGE_WORKERS", "1")])).await;
    t.github.world().installation("acme").hourly_limit = 120;
    t.github.world().installation("acme").used = 0;
    add_history(&t, [10; 40]);
    t.cli().run("backfill --org acme").await.ok();
    t.settle().await;
    t
}

async fn a_backfill_leaves_a_quarter_of_the_rate_limit_to_live_pull_requests(engine: Engine) {
    let t = rate_limited_backfill(engine).await;
    // The last call is the one that reports 29 of 120 left.
    assert_eq!(t.github.world().installation("acme").used, 91);
    // One call lists the pull requests, and each takes four: itself, its files, its commits and
    // `.gitattributes`.
    assert_eq!(t.counted().await.len(), 22);

    let live = t.merge_pull(NewPull::default(), "live", 30).await;
    assert_eq!(live.check_run().conclusion, "success");
}

async fn a_rate_limited_backfill_resumes_after_a_restart(engine: Engine) {
    let mut t = rate_limited_backfill(engine).await;
    t.stop().await;
    t.clock.advance(HOUR);
    t.restart().await;
    assert_eq!(t.counted().await.len(), 40);
}

/// Starts a backfill of 20 pull requests with two workers, and holds the model's first response.
async fn backfill_in_progress(engine: Engine) -> Tester {
    let t = Tester::start_with(engine, |model| {
        [model.vars("anthropic"), vars(&[("TONNAGE_WORKERS", "2")])].concat()
    })
    .await;
    add_history(&t, [10; 20]);
    t.model.state().is_paused = true;
    t.cli().run("backfill --org acme").await.ok();
    eventually("the backfill is being graded", async || {
        t.model.calls() == 1
    })
    .await;
    t
}

async fn a_live_pull_request_is_graded_ahead_of_a_backfill(engine: Engine) {
    let t = backfill_in_progress(engine).await;
    let live = t.open_pull("live", 30);
    t.deliver().await;
    eventually("the live pull request is being graded", async || {
        t.model.calls() == 2
    })
    .await;
    assert_contains(&t.model.last_request().prompt, "live.rs");
    t.model.state().is_paused = false;
    t.settle().await;
    assert_eq!(live.check_runs().len(), 1);
}

async fn a_cancelled_backfill_grades_nothing_more(engine: Engine) {
    let t = backfill_in_progress(engine).await;
    t.cli().run("backfill --org acme --cancel").await.ok();
    t.model.state().is_paused = false;
    t.wait(HOUR).await;
    assert_eq!(t.model.calls(), 1);
    assert_contains(
        &t.cli().run("backfill --org acme --status").await.ok(),
        "cancelled",
    );
}
