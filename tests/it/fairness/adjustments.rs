use serde_json::{Value, json};

use super::with_four_people;
use crate::import::{ONE, Project, TWO};
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    a_set_score_shows_everywhere_and_survives_a_rescore,
    an_excluded_change_is_out_of_the_totals_until_the_exclusion_is_undone,
    credit_follows_joins_and_survives_a_rescore,
    adjustments_survive_an_import_and_its_rescore,
    an_invalid_adjustment_changes_nothing,
    markup_in_a_reason_is_escaped,
];

async fn rescore(t: &Tester) {
    t.cli().run("rescore --org acme").await.ok();
    t.settle().await;
}

async fn a_set_score_shows_everywhere_and_survives_a_rescore(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    t.adjust("1 --score 7", "Mostly copied").await.ok();
    assert_eq!(
        pull.check_run().title,
        "Score 7: set by an admin, computed as 20"
    );
    assert_contains(
        &pull.check_run().summary,
        "operator set the score to 7: Mostly copied",
    );

    rescore(&t).await;
    let item = &t.counted().await[0];
    assert_eq!(item["score"], 7);
    assert_eq!(item["adjusted"], true);
    assert_eq!(t.total_points().await, 7);
    assert_contains(&pull.check_run().title, "Score 7");
    let adjustment = &t.detail(item).await["adjustment"];
    assert_eq!(adjustment["reason"], "Mostly copied");
    assert_eq!(adjustment["adjusted_by"], "operator");
    assert_eq!(adjustment["computed_score"], 20);
    assert_eq!(t.model.calls(), 1);

    t.adjust("1 --undo", "It was new").await.ok();
    assert_eq!(t.total_points().await, 20);
    assert_eq!(t.detail(item).await["adjustment"], Value::Null);
    assert_contains(&pull.check_run().title, "Score 20: base 50");
}

async fn an_excluded_change_is_out_of_the_totals_until_the_exclusion_is_undone(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    t.adjust("1 --exclude", "An experiment").await.ok();
    rescore(&t).await;
    t.configure("guidelines = 'Billing is risky.'").await;
    t.cli().run("backfill --org acme").await.ok();
    t.settle().await;
    assert_eq!(t.model.calls(), 1, "a backfill does not grade it again");
    assert_eq!(t.total_points().await, 0);
    assert_contains(&pull.check_run().title, "excluded by an admin");
    assert_eq!(
        t.api("changes").await["items"][0]["reason"],
        "An admin excluded it."
    );
    assert_eq!(
        t.api("pull-requests/1").await["adjustment"]["excluded"],
        true
    );

    t.adjust("1 --undo", "It shipped").await.ok();
    assert_eq!(t.total_points().await, 20);
}

async fn credit_follows_joins_and_survives_a_rescore(engine: Engine) {
    let t = with_four_people(engine).await;
    let credited = async || t.api("pull-requests/1").await["contributor_username"].clone();
    t.adjust("1 --credit zephyra", "They paired").await.ok();
    rescore(&t).await;
    assert_eq!(credited().await, "zephyra");
    assert_eq!(t.api("pull-requests/1").await["author_username"], "quillon");

    t.cli()
        .run("people join --org acme xanthex zephyra")
        .await
        .ok();
    assert_eq!(credited().await, "xanthex");
    assert_eq!(
        t.api("pull-requests/1").await["teams"],
        json!(["Core", "Solo"])
    );
    t.cli().run("people split --org acme zephyra").await.ok();
    assert_eq!(credited().await, "zephyra");

    t.adjust("1 --undo", "A mistake").await.ok();
    assert_eq!(credited().await, "quillon");
}

async fn adjustments_survive_an_import_and_its_rescore(engine: Engine) {
    let t = Tester::start(engine).await;
    let project = Project::new(Engine::Sqlite).await;
    project.write(ONE, "First", "first", 60);
    project.write(TWO, "Second", "second", 60);
    let import = format!("import {}", project.git.path());
    t.cli().run(&import).await.ok();
    for action in ["1 --exclude", "2 --score 33", "2 --credit author-two"] {
        t.cli()
            .run(&format!("adjust --org local {action} --reason Because"))
            .await
            .ok();
    }
    // A new name makes the import visit every change again.
    project.commit(
        ONE,
        "Map",
        &[(".mailmap", "Author Uno <one@example.com>\n")],
    );
    t.cli().run(&import).await.ok();
    t.cli().run("rescore --org local").await.ok();
    t.settle().await;
    let select = "SELECT c.title || ' ' || c.score || ' ' || p.login FROM changes c
        JOIN contributors p ON p.id = c.contributor_id WHERE c.counted AND c.id < 3";
    assert_eq!(t.database.strings(select).await, ["First 33 author-two"]);
}

async fn an_invalid_adjustment_changes_nothing(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.install("rival");
    t.merge_pull(NewPull::default(), "cart", 100).await;
    t.open_pull("open", 100);
    t.settle().await;
    let too_long = "x".repeat(1_001);
    for (action, reason, error) in [
        ("99 --exclude", "Why", "no change with the id 99"),
        ("1 --credit nobody", "Why", "unknown username"),
        ("1 --undo", "Why", "no adjustment to undo"),
        ("1 --exclude", " ", "the reason is empty"),
        ("1 --exclude", &too_long, "shorten it to 1000 or fewer"),
        ("2 --score 5", "Why", "once it is merged"),
    ] {
        assert_contains(&t.adjust(action, reason).await.failure(), error);
    }
    assert_eq!(t.adjust("1 --score 101", "Why").await.status, 2);
    let elsewhere = t
        .cli()
        .run("adjust --org rival 1 --exclude --reason Why")
        .await;
    assert_contains(&elsewhere.failure(), "rival has no change");
    assert_eq!(t.database.count("adjustments").await, 0);
}

async fn markup_in_a_reason_is_escaped(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    t.adjust(
        "1 --score 1",
        "<script>x</script> @everyone\n\n# [a](https://example.com)",
    )
    .await
    .ok();
    let summary = pull.check_run().summary;
    for markup in ["<script>", "@everyone", "\n# ", "[a]("] {
        assert!(!summary.contains(markup), "{markup} is in {summary}");
    }
    let page = Visitor::operator(&t)
        .await
        .get("/orgs/acme/pull-requests/1")
        .await;
    assert!(!page.html.contains("<script>x"));
    assert_contains(&page.text(), "<script>x</script> @everyone");
}
