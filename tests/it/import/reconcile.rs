//! Importing again, after the history or the clone has changed.

use super::{ONE, Project, TWO, lines};
use crate::support::database::Engine;
use crate::support::git::Git;
use crate::support::model::Model;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    a_mailmap_that_is_added_or_removed_later_applies_to_the_past,
    a_rewritten_commit_is_withdrawn_even_from_a_fresh_clone,
    a_clone_that_is_behind_or_shallow_withdraws_nothing,
    a_release_stored_as_one_change_is_corrected_and_paid_grades_are_kept,
];

async fn a_mailmap_that_is_added_or_removed_later_applies_to_the_past(engine: Engine) {
    let p = Project::new(engine).await;
    p.write(ONE, "A", "a", 20);
    p.write("uno <uno@home.example>", "B", "b", 30);
    p.import().await;
    p.git
        .write(".mailmap", format!("{ONE} <uno@home.example>\n"));
    let summary = p.import().await;
    assert_eq!(
        p.counted().await,
        ["A: author-one, 20", "B: author-one, 30"]
    );
    assert_contains(&summary, "1 re-credited");
    assert_contains(&summary, "uno into author-one (joined by .mailmap)");

    p.git.write(".mailmap", "");
    p.import().await;
    assert_eq!(p.counted().await, ["A: author-one, 20", "B: uno, 30"]);
}

#[tokio::test]
async fn a_mailmap_can_have_a_byte_order_mark_and_windows_line_endings() {
    let p = Project::new(Engine::Sqlite).await;
    p.write("uno <uno@home.example>", "A", "a", 20);
    p.git
        .write(".mailmap", format!("\u{feff}{ONE} <UNO@home.example>\r\n"));
    p.import().await;
    let names = p.select("local", "p.display_name", "c.counted").await;
    assert_eq!(names, ["Author One"]);
}

#[tokio::test]
async fn a_mailmap_can_divide_one_address_by_name() {
    let p = Project::new(Engine::Sqlite).await;
    p.write("one <shared@example.com>", "A", "a", 20);
    p.write("two <shared@example.com>", "B", "b", 30);
    p.git.write(
        ".mailmap",
        format!("{ONE} one <shared@example.com>\n{TWO} two <shared@example.com>\n"),
    );
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["A: author-one, 20", "B: author-two, 30"]
    );
}

async fn a_rewritten_commit_is_withdrawn_even_from_a_fresh_clone(engine: Engine) {
    let p = Project::new(engine).await;
    let hosted_clone = || {
        let clone = p.clone(&[]);
        clone.run(&[
            "remote",
            "set-url",
            "origin",
            "https://git.example/acme/shop.git",
        ]);
        clone
    };
    p.write(ONE, "Add a (#1)", "a", 8);
    p.import_from(&hosted_clone().root).await;
    p.git
        .commit_with(&["--amend"], "Add the first part (#1)", &[]);
    let summary = p.import_from(&hosted_clone().root).await;
    assert_eq!(p.counted().await, ["Add the first part: author-one, 8"]);
    assert_contains(&summary, "Withdrawn    1: The branch was rewritten");
}

async fn a_clone_that_is_behind_or_shallow_withdraws_nothing(engine: Engine) {
    let p = Project::new(engine).await;
    p.pull_request(1, ONE, 20, "main");
    let behind = p.clone(&[]);
    p.pull_request(2, TWO, 30, "main");
    p.write(ONE, "C", "c", 40);
    p.import().await;
    let complete = p.counted().await;
    assert_eq!(complete.len(), 3);

    assert_contains(&p.import_from(&behind.root).await, "This clone is behind");
    assert_eq!(p.counted().await, complete);
    assert_contains(
        &p.import_from(&p.clone(&["--depth=2"]).root).await,
        "This clone is shallow",
    );
    assert_eq!(p.counted().await, complete);
}

#[tokio::test]
async fn a_later_since_withdraws_nothing_older() {
    let p = Project::new(Engine::Sqlite).await;
    p.write(ONE, "A", "a", 20);
    p.import().await;
    assert_contains(
        &p.cli().run("import --since 2999-01-01").await.ok(),
        "Nothing landed in this period",
    );
    assert_eq!(p.counted().await, ["A: author-one, 20"]);
}

#[tokio::test]
async fn an_unrelated_repository_with_the_name_of_a_deleted_folder_withdraws_nothing() {
    let p = Project::new(Engine::Sqlite).await;
    p.import_from(&Git::with(&[("a.rs", &lines("a", 20))]).root)
        .await;
    p.write(ONE, "B", "b", 30);
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["B: author-one, 30", "Start: author, 20"]
    );
}

async fn a_release_stored_as_one_change_is_corrected_and_paid_grades_are_kept(engine: Engine) {
    let p = Project::new(engine).await;
    let model = Model::start().await;
    p.write(ONE, "Direct", "direct", 200);
    p.branch("develop", "main");
    p.pull_request(1, TWO, 30, "develop");
    p.merge_pull_request(2, "develop", "main");
    let cli_with_model = p.cli().with(model.vars("anthropic"));
    cli_with_model
        .run("import --provider anthropic --yes")
        .await
        .ok();
    let calls = model.calls();
    // Release 1 stored first parents alone, with no digest and no separate author.
    p.database
        .execute(
            "DELETE FROM changes WHERE number = 1; DELETE FROM name_usages;
             UPDATE changes SET outcome = 'scored', counted = TRUE, effective_lines = 30 WHERE number = 2;
             UPDATE changes SET import_digest = NULL, author_id = NULL",
        )
        .await;

    let summary = p.import().await;
    assert_eq!(
        p.counted().await,
        ["Direct: author-one, 200", "Work 1: author-two, 30"]
    );
    assert_contains(&summary, "Withdrawn    1: This is a release");
    assert_eq!(
        p.select("local", "c.title", "c.counted AND c.grader <> 'estimate'")
            .await,
        ["Direct"]
    );
    assert_eq!(model.calls(), calls);
}

#[tokio::test]
async fn a_rewritten_commit_reuses_its_paid_grade() {
    let p = Project::new(Engine::Sqlite).await;
    let model = Model::start().await;
    let cli_with_model = p.cli().with(model.vars("anthropic"));
    p.write(ONE, "Draft", "a", 200);
    cli_with_model
        .run("import --provider anthropic --yes")
        .await
        .ok();
    p.git.commit_with(&["--amend"], "Final", &[]);
    cli_with_model.run("import --provider anthropic").await.ok();
    assert_eq!(
        p.select("local", "c.title", "c.counted AND c.grader <> 'estimate'")
            .await,
        ["Final"]
    );
    assert_eq!(model.calls(), 1);
}
