//! What makes each of the simpler checks pass or fail.

use super::*;

const RULE: &str = "Keep handlers thin and test them all.";

#[test]
fn each_check_fails_for_its_own_problem() {
    let drifted = GUIDE.replace("starts", "stops");
    for (id, path, valid, invalid) in [
        (
            "claude_rules_exist",
            ".claude/rules/a.md",
            RULE,
            "# Rules for handlers",
        ),
        (
            "mcp_servers",
            ".mcp.json",
            r#"{"mcpServers": {"a": {"url": "http://a"}}}"#,
            "{",
        ),
        (
            "hooks_configured",
            ".claude/settings.json",
            r#"{"hooks": {"Stop": [{"hooks": [{"command": "npm test"}]}]}}"#,
            r#"{"hooks": {"Stop": []}}"#,
        ),
        (
            "hooks_configured",
            ".husky/pre-commit",
            "lint-staged\n",
            "#!/bin/sh\n. ./husky.sh\n# lint-staged\n",
        ),
        (
            "model_pinned",
            ".codex/config.toml",
            "model = 'a'",
            "# model = 'a'",
        ),
        (
            "learned_content",
            "LEARNINGS.md",
            "- Totals are in cents, so never round them twice.",
            "- x",
        ),
        ("no_duplicate_content", "CLAUDE.md", "@AGENTS.md", GUIDE),
        ("copies_in_step", "CLAUDE.md", GUIDE, &drifted),
        (
            "sources_referenced",
            "CLAUDE.md",
            "@AGENTS.md [a](src/index.ts)",
            "@AGENTS.md @docs/gone.md",
        ),
    ] {
        assert_passes(check_with_guide(&[(path, valid)], id));
        assert_fails(check_with_guide(&[(path, invalid)], id));
    }
}

#[test]
fn a_short_rule_is_not_empty() {
    for rule in ["Never use any.", "Use tabs.", "No `any`.", "@src/index.ts"] {
        assert_passes(check_with_guide(
            &[(".claude/rules/a.md", rule)],
            "claude_rules_exist",
        ));
    }
}

#[test]
fn a_placeholder_rule_is_empty() {
    for rule in ["TODO", "Lorem ipsum dolor sit amet.", "rule rule rule"] {
        assert_fails(check_with_guide(
            &[(".claude/rules/a.md", rule)],
            "claude_rules_exist",
        ));
    }
}

#[test]
fn a_cursor_rule_must_be_an_mdc_file() {
    assert_fails(check_with_guide(
        &[(".cursor/rules/a.md", RULE)],
        "cursor_mdc_rules",
    ));
}

#[test]
fn a_document_that_a_cursor_rule_mentions_is_not_a_rule() {
    let files = [
        (".cursor/rules/a.mdc", "Follow the steps in style.md."),
        (".cursor/rules/style.md", RULE),
    ];
    assert_passes(check_with_guide(&files, "cursor_mdc_rules"));
}

#[test]
fn only_an_agents_definition_needs_front_matter() {
    let agent = (
        ".claude/agents/review.md",
        "---\nname: review\ndescription: Reviews.\n---\nUse checklist.md.\n",
    );
    for path in [
        ".claude/agents/review/references/style.md",
        ".claude/agents/checklist.md",
        ".codex/agents/review.toml",
    ] {
        assert_passes(check_with_guide(
            &[agent, (path, RULE)],
            "front_matter_loads",
        ));
    }
}

#[test]
fn an_agent_without_a_description_is_reported() {
    for file in [
        (".claude/agents/review.md", RULE),
        (".claude/agents/team/review.md", "---\nname: review\n---\n"),
    ] {
        assert_fails(check_with_guide(&[file], "front_matter_loads"));
    }
}

#[test]
fn only_narrow_permissions_earn_points() {
    for (rules, expected) in [
        (r#""allow": ["Bash(*)"]"#, 0),
        (r#""allow": ["Bash"], "deny": ["Read(.env)"]"#, 0),
        (r#""allow": ["Bash(python:*)"]"#, 0),
        ("", 0),
        (r#""allow": ["Bash(npm test:*)"]"#, points::PERMISSIONS),
        (r#""deny": ["Read(.env)"]"#, points::PERMISSIONS),
    ] {
        let settings = format!(r#"{{"permissions": {{{rules}}}}}"#);
        let check = check_with_guide(
            &[(".claude/settings.json", &settings)],
            "permissions_configured",
        );
        assert_eq!(check.earned_points, expected, "{rules}");
    }
}

#[test]
fn a_hook_is_found_wherever_the_project_keeps_it() {
    for file in [
        ("hooks/pre-commit", "make format\n"),
        ("tools/git/pre-push.sh", "make test\n"),
        (
            ".pre-commit-config.yaml",
            "repos:\n- repo: local\n  hooks:\n  - id: ruff\n",
        ),
        (
            "lefthook.toml",
            "[pre-commit.commands.lint]\nrun = 'make lint'\n",
        ),
        (
            ".github/hooks/a.json",
            r#"{"hooks": {"sessionEnd": [{"bash": "make test"}]}}"#,
        ),
        (
            ".codex/hooks.json",
            r#"{"hooks": {"Stop": [{"hooks": [{"command": "make test"}]}]}}"#,
        ),
        (
            "package.json",
            r#"{"scripts": {"test": "vitest"}, "simple-git-hooks": {"pre-commit": "lint-staged"}}"#,
        ),
    ] {
        assert_passes(check_with_guide(&[file], "hooks_configured"));
    }
}

#[test]
fn a_configuration_without_hooks_earns_nothing() {
    for file in [
        (".pre-commit-config.yaml", "repos: []\n"),
        ("lefthook.yml", "pre-commit:\n#  run: make lint\n"),
        (".github/hooks/a.json", r#"{"version": 1, "hooks": {}}"#),
    ] {
        assert_fails(check_with_guide(&[file], "hooks_configured"));
    }
}

#[test]
fn a_hook_in_test_data_is_ignored() {
    assert_fails(check_with_guide(
        &[("tests/hooks/pre-commit", "make test\n")],
        "hooks_configured",
    ));
}

#[test]
fn the_codex_size_limit_applies_only_to_the_file_that_it_reads() {
    let guide = format!("{GUIDE}{}", "x".repeat(32 << 10));
    assert_passes(check(&[("CLAUDE.md", &guide)], "size_limits"));
}

#[test]
fn parity_only_counts_if_a_tool_has_no_guide() {
    let check = |text| check_with_guide(&[("GEMINI.md", text)], "cross_platform_parity");
    assert_fails(check(""));
    let shared = check("@./AGENTS.md");
    assert!(shared.passed, "{shared:#?}");
    assert_eq!(shared.max_points, 0);
}
