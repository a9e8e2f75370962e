//! `tonnage agents audit`.

use super::{GUIDE, PROJECT, audit_json, detail, project_with_guide, tonnage_in};
use crate::support::git::Git;
use crate::tester::assert_contains;

#[tokio::test]
async fn a_commit_gets_the_same_audit_in_any_checkout() {
    let git = project_with_guide("CLAUDE.md");
    git.commit("Ignore", &[(".gitignore", ".claude/settings.local.json\n")]);
    git.write(".claude/settings.local.json", r#"{"model": "mine"}"#);
    git.run(&["clone", git.path(), "../fresh"]);
    let expected = audit_json(&git, "").await;
    assert_eq!(audit_json(&git, "../fresh").await, expected);
    assert_eq!(audit_json(&git, "--rev HEAD").await, expected);
}

#[tokio::test]
async fn the_audit_writes_nothing() {
    let git = project_with_guide("CLAUDE.md");
    audit_json(&git, "").await;
    assert_eq!(git.run(&["status", "--porcelain", "--ignored"]), "");
}

#[tokio::test]
async fn untracked_files_count_unless_git_ignores_them() {
    // With many untracked entries, git is asked about the whole directory.
    for extra_files in [0, 150] {
        let git = Git::with(&PROJECT);
        git.write(
            "AGENTS.md",
            format!("{GUIDE}- `src/a/b.ts` and `src/ignored/c.ts` are helpers.\n"),
        );
        git.write(".git/info/exclude", "ignored/\n");
        git.write("src/a/b.ts", "");
        git.write("src/ignored/c.ts", "");
        (0..extra_files).for_each(|index| git.write(&format!("src/{index}.ts"), ""));
        let audit = audit_json(&git, "").await;
        assert_contains(
            detail(&audit, "references_valid"),
            "(1 of 4): src/ignored/c.ts",
        );
    }
}

#[tokio::test]
async fn compare_gives_the_difference_from_the_base() {
    let git = project_with_guide("AGENTS.md");
    assert_eq!(audit_json(&git, "--compare HEAD").await["delta"], 0);
    let audit = audit_json(&git, "--compare HEAD~1").await;
    assert_eq!(audit["base"]["score"], 0);
    assert_eq!(audit["delta"], audit["score"]);
}

#[tokio::test]
async fn compare_rejects_an_unknown_revision() {
    let git = project_with_guide("AGENTS.md");
    let output = tonnage_in(&git).run("agents audit --compare nowhere").await;
    assert_contains(&output.failure(), "`nowhere` is not a commit");
}

#[tokio::test]
async fn fail_below_fails_only_below_the_score() {
    let git = project_with_guide("AGENTS.md");
    let score = audit_json(&git, "").await["score"].as_u64().unwrap();
    let program = tonnage_in(&git);
    let command = |minimum| format!("agents audit --fail-below {minimum}");
    program.run(&command(score)).await.ok();
    assert_contains(
        &program.run(&command(score + 1)).await.failure(),
        "is below",
    );
}

#[tokio::test]
async fn the_terminal_report_lists_fixes_and_changes() {
    let git = project_with_guide("AGENTS.md");
    std::fs::remove_file(git.root.join("src/index.ts")).unwrap();
    insta::assert_snapshot!(
        tonnage_in(&git)
            .run("agents audit --compare HEAD")
            .await
            .ok()
    );
}

#[tokio::test]
async fn a_repository_without_agent_files_gets_one_hint() {
    let git = Git::with(&PROJECT);
    assert_eq!(
        tonnage_in(&git).run("agents audit").await.ok(),
        "No agent files\n\nRun `tonnage agents init` to draft an AGENTS.md.\n"
    );
}

#[tokio::test]
async fn the_json_of_a_repository_without_agent_files_has_a_grade() {
    let audit = audit_json(&Git::with(&PROJECT), "").await;
    assert_eq!(audit["score"], 0);
    assert_eq!(audit["grade"], "F");
}

#[tokio::test]
async fn gits_error_is_shown_if_it_refuses_the_repository() {
    let git = project_with_guide("AGENTS.md");
    // The first variable is git's own switch for testing `safe.directory`.
    let program = tonnage_in(&git)
        .var("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
        .var("GIT_CONFIG_NOSYSTEM", "1");
    assert_contains(
        &program.run("agents audit").await.failure(),
        "safe.directory",
    );
}

#[tokio::test]
async fn a_directory_outside_a_repository_is_audited() {
    let git = project_with_guide("AGENTS.md");
    std::fs::remove_dir_all(git.root.join(".git")).unwrap();
    assert_contains(
        detail(&audit_json(&git, "").await, "references_valid"),
        "Checked 2 paths",
    );
}

#[tokio::test]
async fn an_oversized_guide_is_reported() {
    let git = Git::with(&PROJECT);
    git.commit(
        "Guide",
        &[("AGENTS.md", &format!("{GUIDE}{}", " ".repeat(4 << 20)))],
    );
    for arguments in ["", "--rev HEAD"] {
        assert_contains(
            detail(&audit_json(&git, arguments).await, "no_secrets"),
            "AGENTS.md is over 4 MiB",
        );
    }
}
