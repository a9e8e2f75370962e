//! Reverts, re-lands and root commits, in the App and in imports.

use crate::import::{ONE, Project, lines};
use crate::support::database::{Database, Engine};
use crate::support::git::Git;
use crate::support::github::{NewPull, PullRequest};
use crate::tester::{MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    the_app_counts_the_original_in_every_order_of_arrival,
    a_preview_of_a_revert_says_that_it_is_skipped,
    a_reland_counts_once_its_original_is_excluded,
    a_pull_request_is_not_a_reland_of_its_own_commit,
    a_backfill_skips_a_large_root_commit,
    an_import_skips_reverts_and_relands,
    an_import_of_older_history_displaces_a_reland,
    a_revert_excluded_by_its_title_still_names_its_original,
    a_squashed_branch_that_contains_a_revert_counts,
    toggling_a_flag_twice_counts_each_time,
    an_import_skips_a_large_root_commit,
    everything_counts_without_discount_mechanical,
    a_rescore_finds_repeats_among_older_scores,
];

const FEATURE_LINES: usize = 30;
const COUNTED_ONCE: [&str; 3] = [
    "Add: scored",
    "Again: skipped, reland of Add",
    "Back out: skipped, revert of Add",
];

/// Returns each merged change as `title: outcome`, sorted. A revert or re-land also has its kind
/// and the title of its original.
async fn outcomes(database: &Database) -> Vec<String> {
    let select = "SELECT c.title || ': ' || c.outcome || COALESCE(', ' || c.repeat_kind || ' of ' || o.title, '')
        FROM changes c LEFT JOIN changes o ON o.id = c.repeat_of
        WHERE c.title <> 'Start' AND c.counted = (c.outcome = 'scored') AND c.state = 'merged'";
    let mut rows = database.strings(select).await;
    rows.sort();
    rows
}

fn open_feature_pull(t: &Tester, repo: &str, title: &str, content: &str) -> PullRequest {
    t.clock.advance(MINUTE);
    t.github.open(NewPull {
        repo,
        title,
        files: &[("src/feature.rs", content)],
        ..NewPull::default()
    })
}

/// Merges a feature, its inverse and the feature again.
fn merge_feature_revert_reland(t: &Tester, repo: &str) -> [PullRequest; 3] {
    let feature = lines("feature", FEATURE_LINES);
    [("Add", &*feature), ("Back out", ""), ("Again", &*feature)]
        .map(|(title, content)| open_feature_pull(t, repo, title, content).merge().clone())
}

async fn the_app_counts_the_original_in_every_order_of_arrival(engine: Engine) {
    let t = Tester::start(engine).await;
    let orders = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    for (round, order) in orders.into_iter().enumerate() {
        let repo = format!("acme/order{round}");
        t.github.create_repo(&repo);
        let pulls = merge_feature_revert_reland(&t, &repo);
        t.github.world().outbox.clear();
        for index in order {
            pulls[index].emit_webhook("closed");
            t.settle().await;
        }
        let expected = COUNTED_ONCE
            .map(|outcome| vec![outcome; round + 1])
            .concat();
        assert_eq!(outcomes(&t.database).await, expected, "{order:?}");
    }
}

async fn a_preview_of_a_revert_says_that_it_is_skipped(engine: Engine) {
    let t = Tester::start(engine).await;
    open_feature_pull(&t, "acme/api", "Add", &lines("feature", FEATURE_LINES)).merge();
    t.settle().await;
    let revert = open_feature_pull(&t, "acme/api", "Back out", &lines("feature", 5));
    revert.alter(|pull| pull.body = Some("Reverts acme/api#1".to_owned()));
    t.settle().await;
    assert_contains(&revert.check_run().summary, "This reverts pull request 1");
}

async fn a_reland_counts_once_its_original_is_excluded(engine: Engine) {
    let t = Tester::start(engine).await;
    merge_feature_revert_reland(&t, "acme/api");
    t.settle().await;
    t.configure("exclude_titles = ['Add', 'Back out']").await;
    for number in [1, 2] {
        t.cli()
            .run(&format!("rescore --org acme --pr {number}"))
            .await
            .ok();
        t.settle().await;
    }
    let expected = ["Add: skipped", "Again: scored", "Back out: skipped"];
    assert_eq!(outcomes(&t.database).await, expected);
}

async fn a_pull_request_is_not_a_reland_of_its_own_commit(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("score_direct_commits = true").await;
    t.github.world().lookup_lag_seconds = 600;
    let pull = open_feature_pull(&t, "acme/api", "Add", &lines("feature", FEATURE_LINES));
    t.github.world().outbox.clear();
    pull.merge();
    // Only the push arrives.
    t.github.world().outbox.truncate(1);
    t.wait(2 * MINUTE).await;
    t.wait(3 * MINUTE).await;
    assert_eq!(outcomes(&t.database).await, ["Add (#1): scored"]);
    pull.emit_webhook("closed");
    t.settle().await;
    let expected = ["Add (#1): withdrawn", "Add: scored"];
    assert_eq!(outcomes(&t.database).await, expected);
}

async fn a_backfill_skips_a_large_root_commit(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("score_direct_commits = true").await;
    let git = Git::init();
    git.commit("Legacy", &[("legacy.rs", &lines("legacy", 401))]);
    git.commit("Add", &[("feature.rs", &lines("feature", 401))]);
    t.github.host("acme/legacy", git);
    t.github.change_installation("acme", "unsuspend");
    t.settle().await;
    t.cli()
        .run("backfill --org acme --repo acme/legacy")
        .await
        .ok();
    t.wait(2 * MINUTE).await;
    t.wait(3 * MINUTE).await;
    assert_eq!(
        outcomes(&t.database).await,
        ["Add: scored", "Legacy: skipped"]
    );
}

fn commit_feature_revert_reland(p: &Project) {
    p.write(ONE, "Add", "feature", FEATURE_LINES);
    p.write(ONE, "Back out", "feature", 0);
    p.write(ONE, "Again", "feature", FEATURE_LINES);
}

async fn an_import_skips_reverts_and_relands(engine: Engine) {
    let p = Project::new(engine).await;
    commit_feature_revert_reland(&p);
    let output = p.import().await;
    assert_eq!(outcomes(&p.database).await, COUNTED_ONCE);
    assert_contains(&output, "1 scored change");
    assert_contains(&output, "It reverts an earlier change");
}

async fn an_import_of_older_history_displaces_a_reland(engine: Engine) {
    let p = Project::new(engine).await;
    for (title, count, year) in [
        ("Add", 30, 2020),
        ("Back out", 0, 2021),
        ("Again", 30, 2022),
    ] {
        p.git.write("feature.rs", lines("feature", count));
        p.git.run(&["add", "--all"]);
        let mut commit = p.git.command(&["commit", "--quiet", "--message", title]);
        commit.env("GIT_COMMITTER_DATE", format!("{year}-06-01T12:00:00Z"));
        assert!(commit.status().unwrap().success());
    }
    p.cli().run("import --since 2022-01-01").await.ok();
    assert_eq!(outcomes(&p.database).await, ["Again: scored"]);
    p.import().await;
    assert_eq!(outcomes(&p.database).await, COUNTED_ONCE);
}

async fn a_revert_excluded_by_its_title_still_names_its_original(engine: Engine) {
    let p = Project::new(engine).await;
    p.write(ONE, "Add", "feature", 3);
    p.git.run(&["revert", "--no-edit", "HEAD"]);
    p.import().await;
    let expected = ["Add: scored", "Revert \"Add\": skipped, revert of Add"];
    assert_eq!(outcomes(&p.database).await, expected);
}

async fn a_squashed_branch_that_contains_a_revert_counts(engine: Engine) {
    let p = Project::new(engine).await;
    let message =
        "Add (#1)\n\n* Try\n\n* Revert \"Try\"\n\nThis reverts commit 1a2b3c4d.\n\n* Finish";
    p.write(ONE, message, "feature", FEATURE_LINES);
    p.import().await;
    assert_eq!(outcomes(&p.database).await, ["Add: scored"]);
}

async fn toggling_a_flag_twice_counts_each_time(engine: Engine) {
    let p = Project::new(engine).await;
    for value in ["false", "true", "false", "true"] {
        p.commit(
            ONE,
            "Set",
            &[("flag.rs", &format!("let is_on = {value};\n"))],
        );
    }
    p.import().await;
    assert_eq!(outcomes(&p.database).await, ["Set: scored"; 4]);
}

async fn with_large_root(engine: Engine) -> Project {
    let p = Project {
        git: Git::init(),
        database: Database::new(engine).await,
    };
    p.write(ONE, "Legacy", "legacy", 401);
    p
}

async fn an_import_skips_a_large_root_commit(engine: Engine) {
    let p = with_large_root(engine).await;
    p.write(ONE, "Add", "feature", 401);
    assert_contains(&p.import().await, "an existing code base");
    assert_eq!(
        outcomes(&p.database).await,
        ["Add: scored", "Legacy: skipped"]
    );
}

async fn everything_counts_without_discount_mechanical(engine: Engine) {
    let first = Project::new(engine).await;
    first.import().await;
    let settings = first.cli().input("discount_mechanical = false");
    settings.run("settings set --org local").await.ok();
    let p = with_large_root(engine).await;
    commit_feature_revert_reland(&p);
    first.import_from(&p.git.root).await;
    let expected = ["Add", "Again", "Back out", "Legacy"].map(|title| format!("{title}: scored"));
    assert_eq!(outcomes(&first.database).await, expected);
}

async fn a_rescore_finds_repeats_among_older_scores(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::with(&[]);
    for (title, count) in [("Add", 30), ("Back out", 0), ("Again", 30)] {
        git.commit(title, &[("feature.rs", &lines("feature", count))]);
    }
    t.cli().inside(&git.root).run("import").await.ok();
    let as_release_1 = "UPDATE changes SET outcome = 'scored', counted = TRUE, rules_version = 1,
        diff_hash = NULL, repeat_kind = NULL, repeat_of = NULL WHERE title <> 'Start'";
    t.database.execute(as_release_1).await;
    let output = t.cli().run("rescore --org local --outdated").await.ok();
    assert_contains(&output, "Queued 3 changes");
    t.settle().await;
    assert_eq!(outcomes(&t.database).await, COUNTED_ONCE);
}
