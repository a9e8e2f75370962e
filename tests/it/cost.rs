//! No model call is paid for twice, and admins see the likely cost before they start many.

use crate::pages::Visitor;
use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::{Fault, NewPull, PullRequest};
use crate::support::model::{FakeReply, grade};
use crate::tester::{DAY, HOUR, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_regrade_costs_one_call_each_while_github_refuses_the_check_run,
    a_regrade_costs_one_call_through_transient_github_errors,
    a_failure_to_post_a_grading_error_does_not_call_the_model_again,
    a_grade_does_not_wake_jobs_that_wait_for_github,
    a_diff_that_costs_too_many_replies_is_stopped_and_reported,
    pushing_a_lock_file_an_image_or_whitespace_costs_no_call,
    a_line_below_a_short_password_is_graded,
    a_backfill_page_shows_the_cost_and_asks_first,
    a_rescore_page_counts_only_the_diffs_that_need_a_call,
    the_commands_print_the_forecast_and_run_unattended,
    a_forecast_says_when_github_cannot_count,
    the_model_page_warns_that_a_budget_cannot_limit_an_unpriced_model,
    rescoring_what_merged_during_a_pause_asks_first,
];

async fn merge_pulls(t: &Tester, count: usize) -> Vec<PullRequest> {
    let mut pulls = Vec::new();
    for n in 0..count {
        pulls.push(
            t.merge_pull(NewPull::default(), &format!("part{n}"), 30)
                .await,
        );
    }
    pulls
}

/// Merges pull requests whose webhooks never arrive.
fn merge_without_webhooks(t: &Tester, count: usize) {
    for n in 0..count {
        t.open_pull(&format!("past{n}"), 30).merge();
    }
    t.github.take_webhooks();
}

fn set_checks_permission(t: &Tester, level: &str) {
    t.github.world().manifest["default_permissions"]["checks"] = level.into();
}

/// Queues a regrade of everything. The new grade makes 30 lines score 3.
async fn regrade_all(t: &Tester) {
    t.model.state().default_reply = FakeReply::Text(grade([2; 6]));
    t.cli().run("rescore --org acme --regrade").await.ok();
}

async fn a_regrade_costs_one_call_each_while_github_refuses_the_check_run(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pulls = merge_pulls(&t, 4).await;
    set_checks_permission(&t, "read");
    regrade_all(&t).await;
    for _ in 0..5 {
        t.wait(3 * MINUTE).await;
    }
    assert_eq!(t.database.count("jobs WHERE state = 'waiting'").await, 4);
    assert_eq!(t.model.calls(), 4 + 4, "calls while GitHub refuses");

    set_checks_permission(&t, "write");
    t.wait(3 * MINUTE).await;
    for pull in pulls {
        assert_contains(&pull.check_run().title, "Score 3");
    }
    assert_eq!(t.model.calls(), 4 + 4, "calls after the fix");
    assert_eq!(
        t.database.count("scores WHERE occasion = 'regrade'").await,
        4
    );
}

async fn a_regrade_costs_one_call_through_transient_github_errors(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pulls = merge_pulls(&t, 1).await;
    t.github
        .world()
        .faults
        .plan("PATCH check-runs", 3, Fault::Status(502));
    regrade_all(&t).await;
    for _ in 0..4 {
        t.wait(MINUTE).await;
    }
    assert_contains(&pulls[0].check_run().title, "Score 3");
    assert_eq!(t.model.calls(), 1 + 1);
}

async fn a_failure_to_post_a_grading_error_does_not_call_the_model_again(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().default_reply = FakeReply::Text("No grade.".to_owned());
    t.github
        .world()
        .faults
        .plan("POST check-runs", 2, Fault::Status(502));
    // Each webhook event may call the model again, so only one is sent.
    let pull = t.open_pull("cart", 30);
    for _ in 0..3 {
        t.wait(MINUTE).await;
    }
    assert_contains(
        &pull.check_run().title,
        "Not graded: the model returned no usable reply",
    );
    assert_eq!(t.model.calls(), 3, "one attempt asks three times");
    assert_eq!(t.database.count("jobs WHERE state = 'failed'").await, 1);
}

async fn a_grade_does_not_wake_jobs_that_wait_for_github(engine: Engine) {
    let t = Tester::with_model(engine).await;
    set_checks_permission(&t, "read");
    t.merge_pull(NewPull::default(), "first", 30).await;
    let reads_of_first = || t.github.calls("GET /pulls/1");
    let reads_before = reads_of_first();
    t.merge_pull(NewPull::default(), "second", 30).await;
    assert_eq!(t.model.calls(), 2);
    assert_eq!(reads_of_first(), reads_before);
}

async fn a_diff_that_costs_too_many_replies_is_stopped_and_reported(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().default_reply = FakeReply::Interrupted;
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    for _ in 0..25 {
        t.wait(15 * MINUTE).await;
    }
    assert_eq!(t.model.calls(), 20);
    assert_contains(&pull.check_run().summary, "already paid for 20 replies");
    assert_contains(&t.cli().run("doctor").await.out, "1 job failed");

    t.model.state().default_reply = FakeReply::Text(grade([2; 6]));
    t.wait(DAY).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    admin.post("/orgs/acme/settings/jobs", &[]).await;
    t.settle().await;
    assert_contains(&pull.check_run().title, "Score 3");
}

async fn pushing_a_lock_file_an_image_or_whitespace_costs_no_call(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.open_pull("cart", 30);
    t.settle().await;
    let indented = format!(" {}", code("cart", 30));
    for file in [
        ("Cargo.lock", "version = 4\n"),
        ("logo.png", "PNG\0\0"),
        ("src/cart.rs", &indented),
    ] {
        pull.push(&[file]);
        t.settle().await;
        assert_eq!(pull.check_run().head, pull.head());
        assert_eq!(t.model.calls(), 1, "calls after pushing {}", file.0);
    }
    pull.push(&[("src/cart.rs", &code("cart", 31))]);
    t.settle().await;
    assert_eq!(t.model.calls(), 2, "calls after a real edit");
}

async fn a_line_below_a_short_password_is_graded(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let url = "URL='postgres://app:app@localhost:5432/app'\n";
    t.github
        .push("acme/api", "main", "writer", &[("run.sh", url)]);
    let pull = t
        .open_and_settle(&[("run.sh", &format!("{url}migrate\n"))])
        .await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_contains(&t.model.last_request().prompt, "+migrate");
}

async fn a_backfill_page_shows_the_cost_and_asks_first(engine: Engine) {
    let t = Tester::with_model(engine).await;
    merge_pulls(&t, 1).await;
    merge_without_webhooks(&t, 3);
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let confirmation = admin.post("/orgs/acme/backfill", &[("months", "2")]).await;
    // Each call has 1,000 input tokens at $2, 4,000 cached at $0.10 and 300 output at $10 a million.
    assert_contains(
        &confirmation.text(),
        "Expect about 3 calls to claude-sonnet-5-5, costing about $0.0162.",
    );
    t.settle().await;
    assert_eq!(t.model.calls(), 1, "calls before the confirmation");

    let started = admin.submit(&confirmation, &[("confirmed", "on")]).await;
    assert_contains(&started.text(), "Started 1 backfill.");
    t.settle().await;
    assert_eq!(t.model.calls(), 1 + 3);
}

async fn a_rescore_page_counts_only_the_diffs_that_need_a_call(engine: Engine) {
    let t = Tester::with_model(engine).await;
    merge_pulls(&t, 2).await;
    t.configure("guidelines = 'Billing is risky.'\nmonthly_budget_usd = 0.02")
        .await;
    t.merge_pull(NewPull::default(), "later", 30).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let confirmation = admin
        .post("/orgs/acme/rescore", &[("since", "2020-01-01")])
        .await;
    assert_contains(&confirmation.text(), "Expect about 2 calls");
    assert_contains(&confirmation.text(), "The rescore covers 3 changes.");
    assert_contains(
        &confirmation.text(),
        "$0.0038 of this month's budget is left, so some changes will wait",
    );
    t.settle().await;
    assert_eq!(t.model.calls(), 3, "calls before the confirmation");
}

async fn the_commands_print_the_forecast_and_run_unattended(engine: Engine) {
    let t = Tester::with_model(engine).await;
    merge_without_webhooks(&t, 2);
    let backfill = t.cli().run("backfill --org acme").await.ok();
    assert_contains(
        &backfill,
        "Expect about 2 calls to claude-sonnet-5-5, costing about $0.0700.",
    );
    assert_contains(
        &backfill,
        "assuming 10,000 input tokens and 1,500 output tokens",
    );
    t.settle().await;
    assert_eq!(t.model.calls(), 2);

    let rescore = t.cli().run("rescore --org acme").await.ok();
    assert_contains(&rescore, "This will probably make no calls");
    let regrade = t.cli().run("rescore --org acme --regrade").await.ok();
    assert_contains(&regrade, "Expect about 2 calls");
    t.wait(HOUR).await;
    assert_eq!(t.model.calls(), 2 + 2);
}

async fn a_forecast_says_when_github_cannot_count(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github
        .world()
        .faults
        .plan("/search/issues", 1, Fault::Status(503));
    let output = t.cli().run("backfill --org acme").await.ok();
    assert_contains(
        &output,
        "The number of calls to claude-sonnet-5-5 is unknown.",
    );
    assert_contains(&output, "Queued acme/api");
}

async fn the_model_page_warns_that_a_budget_cannot_limit_an_unpriced_model(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let warning = "The budget does not limit this model";
    t.configure("monthly_budget_usd = 5").await;
    assert!(
        !admin
            .read("/orgs/acme/settings/model")
            .await
            .contains(warning)
    );
    t.configure("monthly_budget_usd = 5\nmodel = 'no-such-price'")
        .await;
    assert_contains(&admin.read("/orgs/acme/settings/model").await, warning);
}

async fn rescoring_what_merged_during_a_pause_asks_first(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("paused = true").await;
    merge_pulls(&t, 1).await;
    t.configure("paused = false").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let confirmation = admin.post("/orgs/acme/pull-requests/1/rescore", &[]).await;
    assert_contains(&confirmation.text(), "Expect about 1 call");
}
