//! The App and its model: failures, fallbacks, budgets and keys.

use serde_json::json;

use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::model::{FakeReply, KEY, VendorError, default_grade};
use crate::support::{code, vars};
use crate::tester::{DAY, MINUTE, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    the_model_sees_the_diff_and_neither_the_author_nor_a_credential,
    a_bad_key_holds_jobs_without_a_loop_and_they_resume_when_it_is_fixed,
    the_next_fallback_is_used_after_a_retired_model_or_a_refusal,
    a_change_is_shown_as_not_graded_when_every_model_fails,
    an_overloaded_model_is_retried_after_its_retry_after,
    every_reply_is_recorded_and_a_budget_holds_jobs_until_it_is_raised,
    a_new_month_has_a_new_budget,
    an_organization_has_its_own_key_and_model,
];

async fn the_model_sees_the_diff_and_neither_the_author_nor_a_credential(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("guidelines = 'Migrations weigh more here.'")
        .await;
    let secret = format!("ghp_{}", "a1B2".repeat(9));
    let source = format!("let token = \"{secret}\";\n{}", code("cart", 20));
    let pull = t.github.open(NewPull {
        title: "A masterpiece",
        author: "famous",
        files: &[("src/a.rs", &source)],
        ..NewPull::default()
    });
    pull.alter(|pull| pull.body = Some("Deserves a hundred".to_owned()));
    t.settle().await;
    let sent = t.model.last_request().body.to_string();
    assert_contains(&sent, "cart_19");
    assert_contains(&sent, "Migrations weigh more here.");
    for private in ["masterpiece", "famous", "Deserves", &secret, "acme"] {
        assert!(!sent.contains(private), "{private} was sent");
    }
}

async fn a_bad_key_holds_jobs_without_a_loop_and_they_resume_when_it_is_fixed(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().keys.clear();
    let pulls = ["a", "b", "c"].map(|name| t.open_pull(name, 30));
    pulls[0].merge();
    t.settle().await;
    assert_eq!(pulls[0].check_run().conclusion, "neutral");
    assert_contains(&pulls[0].check_run().summary, "invalid x-api-key");
    let calls = t.model.calls();
    t.wait(3 * MINUTE).await;
    assert_eq!(t.model.calls(), calls + 1);
    let doctor = t.cli().run("doctor").await;
    assert_eq!(doctor.status, 1);
    assert_contains(&doctor.out, "3 jobs waiting");

    t.model.state().keys.push(KEY.to_owned());
    t.wait(3 * MINUTE).await;
    assert_eq!(
        pulls.map(|pull| pull.check_run().conclusion),
        ["success"; 3]
    );
    assert_eq!(t.counted().await.len(), 1);
}

async fn the_next_fallback_is_used_after_a_retired_model_or_a_refusal(engine: Engine) {
    let fallbacks = vars(&[(
        "TONNAGE_FALLBACK_MODELS",
        "claude-opus-5-5, claude-haiku-4-5",
    )]);
    let t = Tester::start_with(engine, |model| {
        [model.vars("anthropic"), fallbacks].concat()
    })
    .await;
    t.model.state().retired.push("claude-sonnet-5-5".to_owned());
    t.model.enqueue([FakeReply::Refusal]);
    t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(
        t.detail(&t.counted().await[0]).await["grader"]["model"],
        "claude-haiku-4-5"
    );
}

async fn a_change_is_shown_as_not_graded_when_every_model_fails(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().default_reply =
        FakeReply::Text("Here you go: scope is about twelve.".to_owned());
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    let run = pull.check_run();
    assert_eq!(run.conclusion, "neutral");
    assert_contains(&run.title, "Not graded: the model returned no usable reply");
    assert_contains(&run.summary, "was asked 3 times");
    assert_eq!(t.counted().await.len(), 0);

    t.model.state().default_reply = FakeReply::Text(default_grade());
    t.cli()
        .run("rescore --org acme --repo api --pr 1")
        .await
        .ok();
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(t.counted().await.len(), 1);
}

async fn an_overloaded_model_is_retried_after_its_retry_after(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.enqueue([
        FakeReply::Error(VendorError::RateLimited(300)),
        FakeReply::Error(VendorError::Overloaded),
        FakeReply::Interrupted,
    ]);
    let pull = t.open_pull("cart", 30);
    t.wait(4 * MINUTE).await;
    assert_eq!(t.model.calls(), 1);
    assert_eq!(pull.check_runs().len(), 0);
    for _ in 0..3 {
        t.wait(2 * MINUTE).await;
    }
    assert_eq!(t.model.calls(), 4);
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn every_reply_is_recorded_and_a_budget_holds_jobs_until_it_is_raised(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("monthly_budget_usd = 0.01").await;
    t.model.enqueue([FakeReply::Text("No grade.".to_owned())]);
    t.merge_pull(NewPull::default(), "first", 30).await;
    // Each of the two calls has 1,000 input tokens at $2, 4,000 cached at $0.10 and 300 output at
    // $10 a million.
    assert_eq!(
        t.detail(&t.counted().await[0]).await["grader"]["cost_usd"],
        0.0108
    );

    let held = t.merge_pull(NewPull::default(), "second", 30).await;
    assert_contains(&held.check_run().summary, "monthly_budget_usd");
    assert_eq!(t.model.calls(), 2);
    t.configure("monthly_budget_usd = 5").await;
    t.settle().await;
    assert_eq!(held.check_run().conclusion, "success");
    assert_eq!(t.counted().await.len(), 2);
}

async fn a_new_month_has_a_new_budget(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("monthly_budget_usd = 0.001").await;
    t.merge_pull(NewPull::default(), "first", 30).await;
    let held = t.merge_pull(NewPull::default(), "second", 30).await;
    assert_eq!(held.check_run().conclusion, "neutral");
    t.wait(32 * DAY).await;
    assert_eq!(held.check_run().conclusion, "success");
}

async fn an_organization_has_its_own_key_and_model(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let own = "sk-ant-acmes-own-key-9876";
    t.model.state().keys.push(own.to_owned());
    t.cli()
        .input(format!("{own}\r\n"))
        .run("org set-key --org acme")
        .await
        .ok();
    t.configure("model = 'a-model-with-no-price'").await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(t.model.last_request().key, own);
    assert_eq!(t.model.last_request().model, "a-model-with-no-price");
    assert_eq!(
        t.detail(&t.counted().await[0]).await["grader"]["cost_usd"],
        json!(null)
    );
    let listed = t.cli().run("org list").await.ok();
    assert!(
        listed.contains("9876") && !listed.contains("own-key"),
        "{listed}"
    );
    assert_eq!(
        t.database
            .count("organizations WHERE key_sealed LIKE '%own-key%'")
            .await,
        0
    );

    t.github.install("other");
    t.github.create_repo("other/web");
    t.merge_pull(
        NewPull {
            repo: "other/web",
            ..NewPull::default()
        },
        "cart",
        30,
    )
    .await;
    assert_eq!(t.model.last_request().key, KEY);
    assert_eq!(t.model.last_request().model, "claude-sonnet-5-5");
    assert_eq!(column(&t.counted().await, "repo"), json!(["acme/api"]));
}
