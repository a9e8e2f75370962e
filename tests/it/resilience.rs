//! Data from a later version, a reinstall, an empty settings file, and a clock that was wrong.

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::eventually;
use crate::support::github::NewPull;
use crate::support::model::KEY;
use crate::tester::{DAY, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    jobs_and_pages_ignore_a_stored_setting_of_a_later_version,
    a_save_keeps_a_stored_setting_of_a_later_version,
    a_stored_score_of_a_later_version_is_shown_and_rescored,
    a_merge_that_waited_for_a_model_is_queued_again_after_a_reinstall,
    saving_settings_prints_what_changed,
    periodic_jobs_resume_after_the_clock_is_corrected,
];

async fn store_unknown_setting(t: &mut Tester) {
    t.configure("post_comment = true").await;
    let update = "UPDATE settings_versions SET toml = toml || 'from_the_future = 7'";
    t.database.execute(update).await;
    t.restart().await;
}

async fn jobs_and_pages_ignore_a_stored_setting_of_a_later_version(engine: Engine) {
    let mut t = Tester::start(engine).await;
    store_unknown_setting(&mut t).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(pull.comments().len(), 1, "the known setting still applies");
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    for page in ["", "/settings", "/settings/history"] {
        assert_eq!(
            admin.get(&format!("/orgs/acme{page}")).await.status,
            200,
            "{page}"
        );
    }
}

async fn a_save_keeps_a_stored_setting_of_a_later_version(engine: Engine) {
    let mut t = Tester::start(engine).await;
    store_unknown_setting(&mut t).await;
    t.configure("paused = true").await;
    let kept = "settings_versions WHERE version = 2 AND toml LIKE '%from_the_future = 7%'";
    assert_eq!(t.database.count(kept).await, 1);
}

async fn a_stored_score_of_a_later_version_is_shown_and_rescored(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let listed = t.counted().await.remove(0);
    let before = t.detail(&listed).await;
    let update = r#"UPDATE scores SET json = REPLACE(json, '"discounts":{', '"new":1,"discounts":{"novel":2')"#;
    t.database.execute(update).await;
    assert_eq!(
        t.database.count("scores WHERE json LIKE '%novel%'").await,
        1
    );
    assert_eq!(t.detail(&listed).await, before);

    t.cli().run("rescore --org acme").await.ok();
    t.settle().await;
    assert_eq!(t.database.count("jobs WHERE tenant <> 0").await, 0);
}

async fn a_merge_that_waited_for_a_model_is_queued_again_after_a_reinstall(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().keys.clear();
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    t.github.change_installation("acme", "deleted");
    t.wait(DAY).await;
    assert_eq!(t.database.count("jobs WHERE tenant <> 0").await, 0);

    t.model.state().keys.push(KEY.to_owned());
    t.github.install("acme");
    t.wait(MINUTE).await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(t.counted().await.len(), 1);
}

async fn saving_settings_prints_what_changed(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("monthly_budget_usd = 50\nexclude_files = ['*.bak']")
        .await;
    let empty = tempfile::NamedTempFile::new().unwrap();
    let command = [
        "settings",
        "set",
        "--org",
        "acme",
        empty.path().to_str().unwrap(),
    ];
    let output = t.cli().run_with(&command).await.ok();
    assert_contains(&output, "monthly_budget_usd: 50.0 -> 0.0");
    assert_contains(&output, r#"exclude_files: ["*.bak"] -> []"#);
    assert_contains(
        &t.cli().run_with(&command).await.ok(),
        "No setting changed.",
    );
}

async fn periodic_jobs_resume_after_the_clock_is_corrected(engine: Engine) {
    let t = Tester::start(engine).await;
    let correct_time = t.clock.now();
    t.wait(DAY).await;
    let recovery_runs = || t.github.calls("GET /app/installations");
    let runs_before = recovery_runs();
    t.clock.set(correct_time.0);
    eventually("recovery runs again", async || {
        recovery_runs() > runs_before
    })
    .await;
}
