//! Recovery from missed webhooks, crashes and a wrong clock.

use std::time::Duration;

use crate::support::database::Engine;
use crate::support::github::{NewPull, Pull, PullRequest};
use crate::support::{eventually, vars};
use crate::tester::{DAY, HOUR, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    deliveries_that_failed_during_an_outage_are_redelivered_at_start_up,
    a_failed_delivery_is_also_recovered_on_a_timer,
    the_sweep_finds_missed_merges_back_to_the_installation_time,
    a_job_that_keeps_crashing_fails_with_its_cause,
    the_sweep_gives_a_missed_open_pull_request_its_check_run,
    old_deliveries_are_pruned,
    one_organizations_flood_does_not_starve_another,
    redeliveries_are_a_second_apart,
    without_webhooks_a_draft_that_becomes_ready_is_scored,
    without_webhooks_a_pull_request_that_loses_its_excluding_label_is_scored,
    a_draft_that_closed_without_a_webhook_is_not_searched_for_forever,
    a_sweep_time_from_a_clock_that_was_ahead_does_not_stop_sweeps,
    a_delivery_cursor_from_a_clock_that_was_ahead_does_not_stop_redeliveries,
];

async fn deliveries_that_failed_during_an_outage_are_redelivered_at_start_up(engine: Engine) {
    let mut t = Tester::start(engine).await;
    t.stop().await;
    let pull = t.open_pull("cart", 30);
    t.github.lose_webhooks();
    t.restart().await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(t.github.calls("POST /attempts"), 1);
}

async fn a_failed_delivery_is_also_recovered_on_a_timer(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    t.github.world().emit(
        "acme/api",
        "check_run",
        serde_json::json!({"action": "completed"}),
    );
    t.github.lose_webhooks();
    t.wait(16 * MINUTE).await;
    t.wait(16 * MINUTE).await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(t.github.calls("POST /attempts"), 1);
}

async fn the_sweep_finds_missed_merges_back_to_the_installation_time(engine: Engine) {
    let mut t = Tester::start(engine).await;
    t.stop().await;
    let missed = t.open_pull("missed", 30);
    let copy = missed.alter(|pull| pull.clone());
    let long_ago = Some(t.github.world().now() - 3_600);
    let earlier = t.github.add(
        "acme/api",
        Pull {
            merged_at: long_ago,
            ..copy
        },
    );
    missed.merge();
    t.github.lose_webhooks();
    t.clock.advance(10 * DAY);
    t.restart().await;
    assert_eq!(missed.check_runs().len(), 1);
    assert_eq!(earlier.check_runs().len(), 0);
    assert_eq!(t.counted().await.len(), 1);
}

async fn a_job_that_keeps_crashing_fails_with_its_cause(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.world().faults.plan(
        "/pulls/1",
        1,
        crate::support::github::Fault::RetryAfter(600),
    );
    let pull = t.open_pull("cart", 30);
    t.settle().await;
    t.database
        .execute("UPDATE jobs SET crashes = 8 WHERE key LIKE 'pull_request%'")
        .await;
    t.wait(11 * MINUTE).await;
    assert_contains(&pull.check_run().summary, "stopped during this job 8 times");
    assert_eq!(
        t.database
            .count("jobs WHERE state = 'failed' AND cause LIKE '%8 times%'")
            .await,
        1
    );
}

async fn the_sweep_gives_a_missed_open_pull_request_its_check_run(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    t.github.take_webhooks();
    t.wait(2 * HOUR).await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn old_deliveries_are_pruned(engine: Engine) {
    let t = Tester::start(engine).await;
    t.wait(7 * DAY).await;
    assert_eq!(t.database.count("deliveries").await, 1);
    t.wait(2 * DAY).await;
    assert_eq!(t.database.count("deliveries").await, 0);
}

async fn one_organizations_flood_does_not_starve_another(engine: Engine) {
    let t = Tester::start_with(engine, |model| {
        [model.vars("anthropic"), vars(&[("TONNAGE_WORKERS", "1")])].concat()
    })
    .await;
    t.github.install("other");
    t.github.create_repo("other/web");
    t.settle().await;
    t.model.state().is_paused = true;
    for index in 0..8 {
        t.open_pull(&format!("flood{index}"), 20);
    }
    t.deliver().await;
    eventually("the flood is being graded", async || t.model.calls() == 1).await;
    t.open_pull_with(
        NewPull {
            repo: "other/web",
            ..NewPull::default()
        },
        "patient",
        20,
    );
    t.deliver().await;
    t.model.state().is_paused = false;
    t.settle().await;
    assert_eq!(
        t.model
            .state()
            .requests
            .iter()
            .position(|request| request.prompt.contains("patient")),
        Some(1)
    );
}

async fn redeliveries_are_a_second_apart(engine: Engine) {
    let mut t = Tester::start(engine).await;
    t.stop().await;
    let pulls = ["a", "b", "c", "d"].map(|name| t.open_pull(name, 30));
    t.github.lose_webhooks();
    t.restart().await;
    for _ in &pulls {
        t.wait(Duration::from_secs(1)).await;
    }
    let times = t.github.world().limits.redeliveries.clone();
    assert_eq!(times.len(), pulls.len());
    for pair in times.windows(2) {
        let gap = pair[1] - pair[0];
        assert!(gap >= 1_000, "two redeliveries were {gap} ms apart");
    }
}

/// Drops the queued webhooks, and lets a sweep run on a repository that has had no push for a day.
async fn sweep_without_a_push(t: &Tester) {
    t.github.take_webhooks();
    let yesterday = t.github.world().now() - 86_400;
    t.github.world().repo("acme/api").pushed_at = Some(yesterday);
    t.wait(2 * HOUR).await;
}

async fn skipped_draft(t: &Tester) -> PullRequest {
    let draft = NewPull {
        is_draft: true,
        ..NewPull::default()
    };
    let pull = t.open_pull_with(draft, "cart", 30);
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "skipped");
    pull
}

async fn without_webhooks_a_draft_that_becomes_ready_is_scored(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = skipped_draft(&t).await;
    sweep_without_a_push(&t).await;
    pull.edit("ready_for_review", |pull| pull.is_draft = false);
    sweep_without_a_push(&t).await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn without_webhooks_a_pull_request_that_loses_its_excluding_label_is_scored(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("exclude_labels = ['chore']").await;
    let pull = t.open_pull("cart", 30);
    pull.alter(|pull| pull.labels.push("chore".to_owned()));
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "skipped");
    pull.edit("unlabeled", |pull| pull.labels.clear());
    sweep_without_a_push(&t).await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn a_draft_that_closed_without_a_webhook_is_not_searched_for_forever(engine: Engine) {
    let t = Tester::start(engine).await;
    skipped_draft(&t).await.close();
    sweep_without_a_push(&t).await;
    let calls = t.github.calls("/pulls");
    sweep_without_a_push(&t).await;
    assert_eq!(t.github.calls("/pulls"), calls);
}

async fn a_sweep_time_from_a_clock_that_was_ahead_does_not_stop_sweeps(engine: Engine) {
    let t = Tester::start(engine).await;
    let tomorrow = (t.clock.now() + DAY).0;
    let update =
        format!("UPDATE organizations SET swept_at = {tomorrow}, installed_at = {tomorrow}");
    t.database.execute(&update).await;
    t.open_pull("cart", 30).merge();
    t.github.take_webhooks();
    t.wait(16 * MINUTE).await;
    assert_eq!(t.counted().await.len(), 1);
}

async fn a_delivery_cursor_from_a_clock_that_was_ahead_does_not_stop_redeliveries(engine: Engine) {
    let t = Tester::start(engine).await;
    let tomorrow = (t.clock.now() + DAY).0;
    let update =
        format!("UPDATE marks SET marked_at = {tomorrow} WHERE name = 'deliveries checked'");
    t.database.execute(&update).await;
    t.open_pull("cart", 30);
    t.github.lose_webhooks();
    t.wait(16 * MINUTE).await;
    assert_eq!(t.github.calls("POST /attempts"), 1);
}
