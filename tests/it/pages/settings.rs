//! Editing the settings, and the other admin actions.

use super::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::model::{FakeReply, KEY, VendorError};
use crate::support::{code, vars};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    invalid_settings_name_each_line_and_keep_the_input_until_it_is_fixed,
    patterns_can_be_previewed_on_a_path_and_on_recent_changes,
    concurrent_edits_conflict_and_are_merged,
    a_waiting_job_shows_its_error_and_resumes_with_the_organizations_key,
    a_failed_job_can_be_retried_only_by_its_own_organization,
    a_backfill_and_a_rescore_start_from_the_pages,
    oversized_settings_are_rejected,
    the_form_lists_the_default_patterns,
    an_unchanged_form_saves_nothing,
    leaderboards_can_be_turned_off,
    a_version_can_be_restored_unless_someone_saved_in_the_meantime,
    restoring_a_version_does_not_reveal_individuals,
];

const SETTINGS: &str = "/orgs/acme/settings";

async fn saved_settings(t: &Tester) -> toml::Table {
    t.cli()
        .run("settings show --org acme")
        .await
        .ok()
        .parse()
        .unwrap()
}

async fn invalid_settings_name_each_line_and_keep_the_input_until_it_is_fixed(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let form = admin.get(SETTINGS).await;
    let defaults = saved_settings(&t).await;
    let input = [
        ("artifact_patterns", "\n# our prompts\nprompts/[a.md\n"),
        ("monthly_budget_usd", "1,5"),
        ("guidelines", "</textarea><script>x</script>"),
        ("post_comment", "on"),
    ];
    let rejected = admin.submit(&form, &input).await;
    assert_eq!(rejected.status, 422);
    assert_eq!(rejected.form_fields(&[]), form.form_fields(&input));
    assert_eq!(saved_settings(&t).await, defaults);
    assert_contains(
        &rejected.find(r#"id="artifact_patterns-problem"[^>]*>([^<]+)"#),
        "Line 3: `prompts/[a.md`",
    );
    assert_contains(&rejected.text(), "with no comma");

    let fixed = [
        ("artifact_patterns", "# our prompts\nprompts/*.md\n\n"),
        ("monthly_budget_usd", " $12.50"),
        ("score_on_open", ""),
    ];
    assert_contains(
        &admin.submit(&rejected, &fixed).await.text(),
        "Saved as version 1.",
    );
    let now = saved_settings(&t).await;
    assert_eq!(
        now["artifact_patterns"],
        vec!["# our prompts", "prompts/*.md"].into()
    );
    assert_eq!(now["monthly_budget_usd"], 12.5.into());
    assert_eq!(now["post_comment"], true.into());
    assert_eq!(now["score_on_open"], false.into());
}

async fn oversized_settings_are_rejected(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let huge = admin
        .submit(
            &admin.get(SETTINGS).await,
            &[("exclude_files", &"# a comment\n".repeat(150_000))],
        )
        .await;
    assert_eq!(huge.status, 422);
    assert!(huge.html.contains("over 2 MiB"), "the limit is not named");
}

async fn the_form_lists_the_default_patterns(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_contains(
        &admin.read(SETTINGS).await,
        "Defaults that need front matter **/.agents/skills/**/SKILL.md",
    );
}

async fn an_unchanged_form_saves_nothing(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let form = admin.get(SETTINGS).await;
    assert_contains(&admin.submit(&form, &[]).await.text(), "No changes to save");
    assert_eq!(t.database.count("settings_versions").await, 0);
}

async fn patterns_can_be_previewed_on_a_path_and_on_recent_changes(engine: Engine) {
    let t = Tester::start(engine).await;
    let files = [
        ("prompts/review.md", "Review it.\n"),
        ("src/api.gen.rs", "run();\n"),
        ("src/lib.rs", "walk();\n"),
    ];
    t.open_and_settle(&files).await.merge();
    t.settle().await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let input = [
        ("artifact_patterns", "prompts/**"),
        ("exclude_files", "api.*\n*.md"),
        ("path", r".\prompts\new.md"),
        ("try", "on"),
    ];
    let preview = admin
        .submit(&admin.get(SETTINGS).await, &input)
        .await
        .text();
    assert_contains(
        &preview,
        "prompts/new.md is ai_artifact and counts. Rule: artifact_patterns: prompts/**",
    );
    assert_contains(&preview, "2 changed files would get another class");
    assert_contains(&preview, "prompts/review.md acme/api #1 docs → ai_artifact");
    assert_contains(&preview, "excluded exclude_files: api.*");
    assert_eq!(t.database.count("settings_versions").await, 0);
}

async fn concurrent_edits_conflict_and_are_merged(engine: Engine) {
    let t = Tester::start(engine).await;
    let first = Visitor::signed_in(&t, "acme-admin").await;
    let second = Visitor::operator(&t).await;
    let mine = first.get(SETTINGS).await;
    let theirs = second.get(SETTINGS).await;
    first
        .submit(&mine, &[("exclude_labels", "no-score"), ("model", "first")])
        .await;
    let conflict = second
        .submit(&theirs, &[("leaderboards", ""), ("model", "second")])
        .await;
    assert_eq!(conflict.status, 409);
    assert_eq!(saved_settings(&t).await["model"], "first".into());
    assert_contains(
        &conflict.text(),
        "acme-admin saved version 1 while you were editing",
    );
    assert_contains(&conflict.text(), "+model = \"first\"");

    assert_contains(
        &second.submit(&conflict, &[]).await.text(),
        "Saved as version 2.",
    );
    let both = saved_settings(&t).await;
    assert_eq!(both["leaderboards"], false.into());
    assert_eq!(both["exclude_labels"], vec!["no-score"].into());
    assert_eq!(both["model"], "second".into());
}

async fn leaderboards_can_be_turned_off(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    t.configure("leaderboards = false").await;
    let off = admin.read("/orgs/acme/leaderboards").await;
    assert!(off.contains("Leaderboards are off"));
    assert!(!off.contains("This week"));
}

async fn a_version_can_be_restored_unless_someone_saved_in_the_meantime(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    admin
        .submit(&admin.get(SETTINGS).await, &[("model", "first")])
        .await;
    admin
        .submit(
            &admin.get(SETTINGS).await,
            &[("leaderboards", ""), ("model", "second")],
        )
        .await;
    let history = format!("{SETTINGS}/history");
    let versions = admin.read(&history).await;
    let (newest, _) = versions.split_once("Version 1 acme-admin").unwrap();
    assert_contains(newest, "-leaderboards = true +leaderboards = false");
    assert_contains(
        &admin
            .post(&history, &[("restore", "1"), ("version", "1")])
            .await
            .text(),
        "nothing was restored",
    );
    assert_contains(
        &admin
            .post(&history, &[("restore", "1"), ("version", "2")])
            .await
            .text(),
        "Saved as version 3.",
    );
    assert_eq!(saved_settings(&t).await["model"], "first".into());
}

async fn a_waiting_job_shows_its_error_and_resumes_with_the_organizations_key(engine: Engine) {
    let wrong = vars(&[("ANTHROPIC_API_KEY", "sk-ant-a-wrong-key")]);
    let t = Tester::start_with(engine, |model| [model.vars("anthropic"), wrong].concat()).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let pull = t.open_and_settle(&[("a.rs", &code("a", 100))]).await;
    let jobs = format!("{SETTINGS}/jobs");
    let model = format!("{SETTINGS}/model");
    let waiting = admin.read(&jobs).await;
    assert!(waiting.contains("Waiting 1"), "{waiting}");
    assert!(waiting.contains("acme/api#1"), "{waiting}");
    assert!(waiting.contains("key"), "{waiting}");

    assert_eq!(admin.post(&model, &[("key", "short")]).await.status, 422);
    let stored = admin.post(&model, &[("key", &format!(" {KEY}\n"))]).await;
    assert!(stored.text().contains("ending in 1234"));
    assert!(!stored.html.contains(KEY));
    t.settle().await;
    assert_contains(&pull.check_run().title, "Score 20");
    assert_contains(&admin.read(&jobs).await, "No waiting or failed jobs.");
    assert_contains(
        &admin.read(&model).await,
        "claude-sonnet-5-5 1 5,000 300 $0.0",
    );
    assert_contains(
        &admin.post(&model, &[("remove", "on")]).await.text(),
        "Key The server's",
    );
}

async fn a_failed_job_can_be_retried_only_by_its_own_organization(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.install("rival");
    t.model
        .enqueue([FakeReply::Error(VendorError::InvalidRequest(
            "the request is odd",
        ))]);
    let pull = t.open_and_settle(&[("a.rs", &code("a", 100))]).await;
    let jobs = format!("{SETTINGS}/jobs");
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let rival = Visitor::signed_in(&t, "rival-admin").await;
    let listed = admin.get(&jobs).await;
    assert_contains(&listed.text(), "the request is odd");
    let job = listed.find(r#"name="job" value="(\d+)""#);
    assert_contains(
        &rival
            .post("/orgs/rival/settings/jobs", &[("job", &job)])
            .await
            .text(),
        "Queued 0 jobs",
    );
    assert_contains(
        &admin.post(&jobs, &[("job", &job)]).await.text(),
        "Queued 1 job to run now.",
    );
    t.settle().await;
    assert_contains(&pull.check_run().title, "Score 20");
}

async fn a_backfill_and_a_rescore_start_from_the_pages(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.open_pull_with(NewPull::default(), "past", 100).merge();
    t.github.take_webhooks();
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_eq!(
        admin
            .post("/orgs/acme/backfill", &[("repo", "999")])
            .await
            .status,
        404
    );
    assert_contains(
        &admin
            .post(
                "/orgs/acme/backfill",
                &[("months", "2"), ("confirmed", "on")],
            )
            .await
            .text(),
        "Started 1 backfill.",
    );
    t.settle().await;
    let repositories = admin.read("/orgs/acme/repositories").await;
    assert_contains(&repositories, " 20 1 1 20 20.0 ");
    assert_contains(&repositories, "acme/api Backfill: finished, 1 since");
    assert_contains(&repositories, "acme/api No agent files");
    assert_contains(&repositories, "run tonnage agents init");

    let page = format!(
        "/orgs/acme/pull-requests/{}",
        t.counted().await[0]["id"].as_str().unwrap()
    );
    t.model
        .enqueue([FakeReply::Text(crate::support::model::grade([1; 6]))]);
    assert_contains(
        &admin
            .post(
                &format!("{page}/rescore"),
                &[("regrade", "on"), ("confirmed", "on")],
            )
            .await
            .text(),
        "Queued 1 change",
    );
    t.settle().await;
    t.configure("exclude_titles = ['Add *']").await;
    assert_contains(
        &admin.read(&page).await,
        "Score 2 base 6 × 0.40 = 2.4, rounded to 2 regrade",
    );
    assert_contains(
        &admin
            .post(
                "/orgs/acme/rescore",
                &[("since", "2020-01-01"), ("confirmed", "on")],
            )
            .await
            .text(),
        "Queued 1 change",
    );
    t.settle().await;
    let skipped = admin.read(&page).await;
    assert!(skipped.contains("Not counted."), "{skipped}");
    assert!(skipped.contains("Score 20 base 50"), "{skipped}");
}

async fn restoring_a_version_does_not_reveal_individuals(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("model = 'first'").await;
    t.configure("individual_figures = 'nobody'").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let restore = [("restore", "1"), ("version", "2")];
    admin.post(&format!("{SETTINGS}/history"), &restore).await;
    let restored = saved_settings(&t).await;
    assert_eq!(restored["model"], "first".into());
    assert_eq!(restored["individual_figures"], "nobody".into());
}
