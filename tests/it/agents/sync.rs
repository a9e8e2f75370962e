//! `tonnage agents init`, `sync` and `undo`.

use super::{GUIDE, PROJECT, audit_json, find_check, project_with_guide, tonnage_in};
use crate::support::git::Git;
use crate::support::model::{FakeReply, Model};
use crate::tester::assert_contains;

const SYNC_ALL: &str = "agents sync --to claude,cursor,codex,opencode,github-copilot,gemini";

#[tokio::test]
async fn sync_without_a_source_suggests_init() {
    let git = Git::with(&PROJECT);
    assert_contains(
        &tonnage_in(&git).run("agents sync").await.failure(),
        "tonnage agents init",
    );
}

#[tokio::test]
async fn init_drafts_an_accurate_guide() {
    let git = Git::with(&PROJECT);
    tonnage_in(&git).run("agents init").await.ok();
    let audit = audit_json(&git, "").await;
    assert!(audit["score"].as_u64() >= Some(70), "{audit:#}");
    assert_eq!(find_check(&audit, "references_valid")["passed"], true);
}

#[tokio::test]
async fn a_dry_run_shows_the_diff_and_writes_nothing() {
    let git = project_with_guide("AGENTS.md");
    let output = tonnage_in(&git)
        .run("agents sync --to claude,gemini --dry-run")
        .await;
    assert_contains(&output.ok(), "+++ b/CLAUDE.md\n@@");
    assert!(!git.has("CLAUDE.md"));
}

#[tokio::test]
async fn check_fails_until_the_files_are_in_sync() {
    let git = project_with_guide("AGENTS.md");
    let program = tonnage_in(&git);
    assert_eq!(
        program.run("agents sync --to claude --check").await.status,
        1
    );
    assert!(!git.has("CLAUDE.md"));
    assert_contains(&program.run(SYNC_ALL).await.ok(), "created  GEMINI.md");
    assert_contains(&program.run("agents sync --check").await.ok(), "In sync");
}

#[tokio::test]
async fn sync_prints_its_warnings() {
    let git = project_with_guide("AGENTS.md");
    git.write(
        ".agents/mcp.json",
        r#"{"mcpServers": {"db": {"command": "db", "disabled": true}}}"#,
    );
    assert_contains(
        &tonnage_in(&git).run(SYNC_ALL).await.err,
        "db was not written to .cursor/mcp.json",
    );
}

#[tokio::test]
async fn sync_does_not_change_the_audits_points() {
    let git = project_with_guide("AGENTS.md");
    let before = audit_json(&git, "").await;
    tonnage_in(&git).run(SYNC_ALL).await.ok();
    assert_eq!(
        audit_json(&git, "").await["categories"],
        before["categories"]
    );
}

#[tokio::test]
async fn git_ignores_the_undo_journal() {
    let git = project_with_guide("AGENTS.md");
    tonnage_in(&git).run(SYNC_ALL).await.ok();
    let status = git.run(&["status", "--porcelain", "--untracked-files=all"]);
    assert!(!status.contains("undo"), "{status}");
}

#[tokio::test]
async fn undo_reverts_sync_and_then_init() {
    let git = Git::with(&PROJECT);
    for command in ["agents init", SYNC_ALL, "agents undo", "agents undo"] {
        tonnage_in(&git).run(command).await.ok();
    }
    assert_eq!(git.run(&["status", "--porcelain", "--ignored"]), "");
    assert!(!git.has(".agents"));
}

/// Runs `init` with a model that gives this reply.
async fn init_with_reply(
    git: &Git,
    reply: FakeReply,
) -> (crate::support::program::RunOutput, Model) {
    let model = Model::start().await;
    model.enqueue([reply]);
    let program = tonnage_in(git).with(model.vars("anthropic"));
    (program.run("agents init").await, model)
}

#[tokio::test]
async fn an_incomplete_draft_is_not_saved() {
    let git = Git::with(&PROJECT);
    let (output, _) = init_with_reply(&git, FakeReply::MaxTokens(GUIDE.to_owned())).await;
    assert_contains(&output.failure(), "did not finish");
    assert!(!git.has("AGENTS.md"));
}

#[tokio::test]
async fn lines_with_missing_references_are_removed_from_a_draft() {
    let git = Git::with(&PROJECT);
    let reply =
        format!("{GUIDE}- Create handlers like `src/api/users.ts`.\n- Run `npm run deploy`.\n");
    init_with_reply(&git, FakeReply::Text(reply)).await;
    assert_eq!(git.read("AGENTS.md"), GUIDE);
}

#[tokio::test]
async fn a_draft_is_streamed() {
    let (output, model) =
        init_with_reply(&Git::with(&PROJECT), FakeReply::Text(GUIDE.to_owned())).await;
    assert_contains(&output.err, "starts the server");
    assert_eq!(model.last_request().body["stream"], true);
}

#[tokio::test]
async fn the_model_sees_manifests_but_no_source_code() {
    let (_, model) = init_with_reply(&Git::with(&PROJECT), FakeReply::Text(GUIDE.to_owned())).await;
    let prompt = model.last_request().prompt;
    assert_contains(&prompt, "vitest");
    assert!(!prompt.contains("start();"), "{prompt}");
}
