//! `tonnage score`.

use serde_json::{Value, json};

use crate::support::code;
use crate::support::database::Engine;
use crate::support::git::Git;
use crate::support::program::tonnage;
use crate::tester::{Tester, assert_contains, column};

/// Returns a repository whose last commit contains every kind of file change.
fn repo_with_varied_changes() -> Git {
    let git = Git::with(&[
        ("src/old.rs", &code("old", 40)),
        ("src/edit.rs", &code("edit", 40)),
        ("run.sh", "true\n"),
        ("gone.py", "x = 1\n"),
    ]);
    git.run(&["mv", "src/old.rs", "src/new name.rs"]);
    git.run(&["rm", "--quiet", "gone.py"]);
    git.write("src/latin.rs", b"let caf\xe9 = 1;\r\nlet b = 2;\r\n");
    git.write("logo.png", b"\x89PNG\0\0");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("run.sh", git.root.join("link")).unwrap();
        std::fs::set_permissions(
            git.root.join("run.sh"),
            std::os::unix::fs::PermissionsExt::from_mode(0o755),
        )
        .unwrap();
    }
    let edited = code("edit", 40).replace("edit_20", "changed") + "-- not a header\nno newline";
    git.commit(
        "Change much",
        &[
            ("src/edit.rs", &edited),
            ("src/日本 \"語\".rs", &code("quoted", 25)),
            ("tests/t.rs", &code("t", 12)),
        ],
    );
    git
}

async fn score(git: &Git, arguments: &str) -> Value {
    tonnage()
        .inside(&git.root)
        .run(format!("score --json {arguments}").trim())
        .await
        .json()
}

#[tokio::test]
async fn every_form_of_a_diff_scores_as_its_commit_does() {
    let git = repo_with_varied_changes();
    let expected = score(&git, "HEAD").await;
    assert_eq!(score(&git, "HEAD~1..HEAD").await, expected);
    let forms: [&[&str]; 7] = [
        &["diff", "HEAD~1"],
        &["show"],
        &["format-patch", "--stdout", "-1"],
        &["diff", "--no-prefix", "HEAD~1"],
        &["diff", "--color=always", "HEAD~1"],
        &["diff", "--binary", "--stat", "HEAD~1"],
        &[
            "-c",
            "core.quotePath=true",
            "-c",
            "diff.mnemonicPrefix=true",
            "diff",
            "HEAD~1",
        ],
    ];
    let mut diffs = Vec::from(forms.map(|form| git.bytes(form).unwrap()));
    let with_bom_and_crlf = format!(
        "\u{feff}{}",
        String::from_utf8_lossy(&diffs[0]).replace('\n', "\r\n")
    );
    diffs.push(
        with_bom_and_crlf
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    );
    for (index, diff) in diffs.into_iter().enumerate() {
        assert_eq!(
            tonnage()
                .input(diff)
                .run("score --json --diff -")
                .await
                .json(),
            expected,
            "form {index}"
        );
    }
}

#[tokio::test]
async fn the_report_reads_well() {
    insta::assert_snapshot!(
        tonnage()
            .inside(&repo_with_varied_changes().root)
            .run("score")
            .await
            .ok()
    );
}

#[tokio::test]
async fn a_users_git_configuration_changes_nothing() {
    let git = repo_with_varied_changes();
    let expected = score(&git, "HEAD").await;
    for setting in [
        "diff.renames=false",
        "diff.noprefix=true",
        "diff.context=0",
        "diff.external=false",
        "color.ui=always",
        "diff.algorithm=patience",
        "diff.relative=true",
        "log.showSignature=true",
    ] {
        let (name, value) = setting.split_once('=').unwrap();
        git.run(&["config", name, value]);
    }
    git.write(".gitattributes", "*.rs -diff linguist-generated\n");
    assert_eq!(
        tonnage()
            .inside(&git.root.join("src"))
            .run("score --json HEAD")
            .await
            .json(),
        expected
    );
}

#[tokio::test]
async fn root_commits_branches_and_merges_are_scored() {
    let git = Git::with(&[("a.rs", &code("a", 10))]);
    let paths = async |arguments| {
        column(
            score(&git, arguments).await["files"].as_array().unwrap(),
            "path",
        )
    };
    assert_eq!(paths("").await, json!(["a.rs"]));
    git.switch("topic");
    git.commit("One", &[("b.rs", &code("b", 10))]);
    git.commit("Two", &[("c.rs", &code("c", 10))]);
    git.switch("main");
    git.commit("Meanwhile", &[("d.rs", &code("d", 10))]);
    assert_eq!(paths("main..topic").await, json!(["b.rs", "c.rs"]));
    git.switch("topic");
    assert_eq!(paths("").await, json!(["b.rs", "c.rs"]));
    git.switch("main");
    git.run(&["merge", "--no-edit", "topic"]);
    assert_eq!(paths("").await, json!(["b.rs", "c.rs"]));
}

#[tokio::test]
async fn a_shallow_clone_gets_an_error_with_the_fix() {
    let git = repo_with_varied_changes();
    git.run(&[
        "clone",
        "--depth=1",
        &format!("file://{}", git.path()),
        "../shallow",
    ]);
    assert_contains(
        &tonnage()
            .inside(&git.root)
            .run("score --repo ../shallow")
            .await
            .failure(),
        "--unshallow",
    );
}

#[tokio::test]
async fn common_mistakes_get_an_error_with_the_fix() {
    let git = repo_with_varied_changes();
    let cli = tonnage().inside(&git.root);
    git.write("typo.toml", "exclude_file = ['a']");
    assert_contains(
        &cli.run("score --settings typo.toml").await.failure(),
        "did you mean `exclude_files`",
    );
    assert_contains(&cli.run("score change.diff").await.failure(), "use --diff");
    assert_contains(
        &cli.run("score --repo ..").await.failure(),
        "not in a git repository",
    );
    assert_contains(
        &cli.run("score --provider anthropic").await.failure(),
        "ANTHROPIC_API_KEY",
    );
    let truncated = "--- a/a.rs\n+++ b/a.rs\n@@ -1,2 +1,3 @@\n a\n+b\n";
    assert_contains(
        &cli.clone()
            .input(truncated)
            .run("score --diff -")
            .await
            .failure(),
        "line ",
    );
}

#[tokio::test]
async fn a_revision_and_a_diff_file_together_are_a_usage_error() {
    let cli = tonnage();
    assert_eq!(cli.run("score HEAD --diff -").await.status, 2);
}

#[tokio::test]
async fn every_kind_of_word_diff_is_rejected() {
    let git = Git::with(&[("a.py", "def f():\n    a = 1\n    b = 2\n")]);
    git.commit("Edit", &[("a.py", "def f():\n    a = 1\n    b = 3\n")]);
    for option in ["--word-diff", "--word-diff=porcelain", "--color-words"] {
        let diff = git.bytes(&["diff", option, "HEAD~1"]).unwrap();
        let output = tonnage().input(diff).run("score --diff -").await;
        assert_contains(&output.failure(), "--word-diff");
    }
}

#[tokio::test]
async fn agent_files_with_cr_only_line_endings_are_recognized() {
    let guide = "# Guide\r".to_owned() + &"- Run the tests before you commit.\r".repeat(40);
    let skill = "---\rname: deploy\rdescription: Deploys the app\r---\rRun it.\r";
    let git = Git::with(&[
        ("AGENTS.md", &guide),
        (".claude/skills/deploy/SKILL.md", skill),
    ]);
    let score = score(&git, "").await;
    let classes = column(score["files"].as_array().unwrap(), "class");
    assert_eq!(classes, json!(["ai_artifact", "ai_artifact"]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_pull_request_url_a_clone_and_the_app_give_the_same_score() {
    let t = Tester::start(Engine::Sqlite).await;
    let git = repo_with_varied_changes();
    git.switch("topic");
    git.run(&["branch", "--force", "main", "HEAD~1"]);
    t.github.host("acme/varied", git.clone());
    let new = crate::support::github::NewPull {
        repo: "acme/varied",
        branch: "topic",
        ..Default::default()
    };
    let pull = t.github.open(new);
    let local = score(&git, "main..topic").await;

    let by_url = format!(
        "score --json --pr {}/acme/varied/pull/1/files",
        t.github.origin
    );
    assert_contains(&t.cli().run(&by_url).await.failure(), "GITHUB_TOKEN");
    let admin = t.github.world().user("acme-admin");
    let token = t.github.world().issue_token("ghu", admin, 600);
    assert_eq!(
        t.cli()
            .var("GITHUB_TOKEN", &token)
            .run(&by_url)
            .await
            .json(),
        local
    );

    pull.merge();
    t.settle().await;
    let stored = t.detail(&t.counted().await[0]).await;
    for (key, value) in local
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| *key != "diff_hash")
    {
        assert_eq!(&stored[key], value, "{key}");
    }
}

#[tokio::test]
async fn local_git_attributes_do_not_make_a_text_file_binary() {
    let git = Git::with(&[("a.rs", &code("a", 30))]);
    git.commit("Edit", &[("a.rs", &code("a", 40))]);
    let clean = tonnage().inside(&git.root).run("score --json").await.json();
    git.run(&["config", "diff.default.binary", "true"]);
    git.write(".git/info/attributes", "*.rs -diff\n");
    assert_eq!(
        tonnage().inside(&git.root).run("score --json").await.json(),
        clean
    );
}
