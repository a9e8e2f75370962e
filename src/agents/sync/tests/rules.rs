//! A rule's scope reaches each tool unchanged, or the difference is reported.

use super::*;

const CLAUDE: &str = ".claude/rules/a.md";
const CURSOR: &str = ".cursor/rules/a.mdc";
const COPILOT: &str = ".github/instructions/a.instructions.md";

fn with_rule(front_matter: &str) -> TestRepo {
    TestRepo::with(&[
        ("AGENTS.md", "Guide.\n"),
        (
            ".agents/rules/a.md",
            &format!("---\n{front_matter}\n---\nBe brief.\n"),
        ),
    ])
}

#[test]
fn cursor_gets_unquoted_globs() {
    for scope in [
        "paths: ['*.{sql,py}']",
        "globs: '*.sql, *.py'",
        "applyTo: '*.sql,*.py'",
    ] {
        let repo = with_rule(scope);
        repo.sync(&[Target::Cursor]).unwrap();
        assert_eq!(
            repo.read(CURSOR),
            "---\nglobs: *.sql,*.py\nalwaysApply: false\n---\nBe brief.\n"
        );
    }
}

#[test]
fn a_scoped_rule_is_not_loaded_for_every_task_in_opencode() {
    let repo = with_rule("paths: ['*.sql']");
    repo.sync(&[Target::Opencode]).unwrap();
    assert!(!repo.exists("opencode.json"));
    assert_contains(&repo.read("AGENTS.md"), "`.agents/rules/a.md`, for `*.sql`");
}

#[test]
fn an_invalid_scope_is_an_error() {
    with_rule("paths: 5").assert_sync_fails("has an invalid paths");
    with_rule("alwaysApply: 'never'").assert_sync_fails("has an invalid alwaysApply");
}

#[test]
fn a_glob_with_a_comma_is_not_split() {
    let repo = with_rule("paths: ['a,b.sql']");
    let warnings = repo
        .sync_warnings(&[Target::Cursor, Target::GithubCopilot])
        .concat();
    for path in [CURSOR, COPILOT] {
        assert!(!repo.exists(path), "{path}");
        assert_contains(&warnings, path);
    }
}

#[test]
fn files_in_the_source_that_are_not_synced_are_reported() {
    for path in [".agents/rules/a.mdc", ".agents/skills/loose.md"] {
        let repo = TestRepo::with(&[("AGENTS.md", "Guide.\n"), (path, "Text.\n")]);
        assert_contains(&repo.sync_warnings(&[Target::Claude]).concat(), path);
    }
}

#[test]
fn a_rule_list_beyond_the_codex_size_limit_is_reported() {
    let repo = with_rule("paths: ['*.sql']");
    repo.write("AGENTS.md", &"Guide.\n".repeat(5_000));
    assert_contains(
        &repo.sync_warnings(&[Target::Codex]).concat(),
        "first 32 KiB",
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_rule_is_never_widened_and_every_other_key_is_reported(
        globs in prop::sample::subsequence(vec!["*.sql", "db/**", "**/a b.py"], 0..=3),
        key in prop::sample::select(vec!["paths", "globs", "applyTo"]),
        always_apply in prop::option::of(any::<bool>()),
        extra in "x[a-z]{4}",
    ) {
        let fields = json!({key: globs, "alwaysApply": always_apply, &extra: 1});
        let repo = with_rule(front::to_yaml(fields.as_object().unwrap()).trim());
        let warnings = repo.sync_warnings(&Target::ALL).concat();
        prop_assert!(warnings.contains(&extra), "{warnings}");

        let is_global = always_apply.unwrap_or(globs.is_empty());
        let expected = if is_global { Vec::new() } else { globs };
        let read = |path| front::split(&repo.read(path)).0;
        prop_assert_eq!(&read(CURSOR)["alwaysApply"], is_global);
        prop_assert_eq!(front::list(read(CURSOR).get("globs")), expected.clone());
        prop_assert_eq!(front::list(read(COPILOT).get("applyTo")), if is_global { vec!["**"] } else { expected.clone() });
        prop_assert_eq!(repo.exists("opencode.json"), is_global);
        prop_assert_eq!(repo.read("GEMINI.md").contains("a.md`, always"), is_global);
        if is_global || !expected.is_empty() {
            prop_assert_eq!(front::list(read(CLAUDE).get("paths")), expected);
        } else {
            prop_assert!(!repo.exists(CLAUDE) && warnings.contains(CLAUDE), "{warnings}");
        }
    }
}
