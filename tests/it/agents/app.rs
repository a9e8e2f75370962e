//! The audit in check runs and on the Repositories page.

use super::{GUIDE, PROJECT, audit_json, detail, tonnage_in};
use crate::support::database::Engine;
use crate::support::github::{Fault, PullRequest};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    the_check_run_shows_the_same_audit_as_a_clone,
    merging_audits_the_repository_but_not_the_pull_request_again,
    a_pull_request_without_agent_files_is_not_audited,
    a_failed_audit_does_not_block_the_score,
    the_age_of_a_guide_is_the_same_as_in_a_clone,
];

async fn start_with_guide(engine: Engine) -> Tester {
    let t = Tester::start(engine).await;
    let files = [&PROJECT[..], &[("AGENTS.md", GUIDE)]].concat();
    t.github.push("acme/api", "main", "writer", &files);
    t.settle().await;
    t
}

async fn open_guide_edit(t: &Tester) -> PullRequest {
    let guide = format!("{GUIDE}- @everyone reads `src/gone.ts`.\n");
    t.open_and_settle(&[("AGENTS.md", &guide)]).await
}

async fn assert_stored_audit_matches(t: &Tester, condition: &str) {
    let rows = t
        .database
        .count(&format!("repositories WHERE audit LIKE '{condition}'"))
        .await;
    assert_eq!(rows, 1, "no stored audit matches {condition}");
}

async fn the_check_run_shows_the_same_audit_as_a_clone(engine: Engine) {
    let t = start_with_guide(engine).await;
    let summary = open_guide_edit(&t).await.check_run().summary;
    let local = audit_json(&t.github.git("acme/api"), "--rev topic-1 --compare main").await;
    assert_contains(
        &summary,
        &format!(
            "Agent configuration: {} (B) → {} (",
            local["base"]["score"], local["score"]
        ),
    );
    assert_contains(
        &summary,
        "| Referenced paths exist | 10/10 | 6/10 | Missing paths",
    );
    assert_contains(&summary, "src/gone.ts");
}

async fn merging_audits_the_repository_but_not_the_pull_request_again(engine: Engine) {
    let t = start_with_guide(engine).await;
    let pull = open_guide_edit(&t).await;
    let before = pull.check_run();
    let tree_requests = t.github.calls("/git/trees");
    pull.merge();
    t.settle().await;
    let audit = |summary: &str| summary.split_once("### Agent").unwrap().1.to_owned();
    assert_eq!(audit(&pull.check_run().summary), audit(&before.summary));
    // One audit reads its commit, and the commit before the guide's last change.
    assert_eq!(t.github.calls("/git/trees"), tree_requests + 2);
    let local = audit_json(&t.github.git("acme/api"), "--rev main").await;
    assert_stored_audit_matches(&t, &format!("{{\"score\":{},%", local["score"])).await;
}

async fn a_pull_request_without_agent_files_is_not_audited(engine: Engine) {
    let t = start_with_guide(engine).await;
    let summary = t
        .open_and_settle(&[("src/other.ts", "other();\n")])
        .await
        .check_run()
        .summary;
    assert!(!summary.contains("Agent configuration"), "{summary}");
}

async fn a_failed_audit_does_not_block_the_score(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github
        .world()
        .faults
        .plan("/compare/", 1, Fault::Status(500));
    let run = t.open_and_settle(&[("CLAUDE.md", GUIDE)]).await.check_run();
    assert_eq!(run.conclusion, "success");
    assert_contains(&run.summary, "The audit failed");
}

async fn the_age_of_a_guide_is_the_same_as_in_a_clone(engine: Engine) {
    let t = start_with_guide(engine).await;
    let git = t.github.git("acme/api");
    git.switch("topic");
    git.commit("One", &[]);
    git.commit("Two", &[]);
    git.switch("main");
    git.run(&["merge", "--no-ff", "--message=Merge", "topic"]);
    git.commit_with(&["--author=renovate[bot] <bot@example.com>"], "Bump", &[]);
    tonnage_in(&git).run("agents sync --to codex").await.ok();
    t.github.push("acme/api", "main", "writer", &[]);
    t.settle().await;

    // The two commits are the merge and the commit with the generated notes.
    let expected = "2 commits by people";
    assert_contains(
        detail(&audit_json(&git, "--rev main").await, "config_drift"),
        expected,
    );
    assert_stored_audit_matches(&t, &format!("%\"{expected}%")).await;
}
