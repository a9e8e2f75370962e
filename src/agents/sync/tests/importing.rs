//! What `init` moves into the source, and what `sync` then generates from it.

use super::*;

const SKILL: &str = "---\nname: a\n---\nRun it.\n";

fn token() -> String {
    format!("ghp_{}", "a1B2".repeat(9))
}

/// Runs `init` and then `sync` on these files. Also returns the warnings from `init`.
fn init_and_sync(files: &[(&str, &str)]) -> (TestRepo, String) {
    let repo = TestRepo::with(files);
    let warnings = repo.init().join("\n");
    repo.sync(&Target::ALL).unwrap();
    (repo, warnings)
}

#[test]
fn the_first_main_file_moves_to_agents_md() {
    let repo = TestRepo::with(&[
        ("CLAUDE.md", "# Shop\r\nOur words.\r\n"),
        ("GEMINI.md", "Gemini's own words.\n"),
    ]);
    assert_eq!(repo.init(), [""; 0]);
    assert_eq!(repo.read("AGENTS.md"), "# Shop\nOur words.\n");
    assert_eq!(blocks::strip(&repo.read("CLAUDE.md")), "");
}

#[test]
fn a_main_file_with_other_text_keeps_it() {
    let (repo, _) = init_and_sync(&[
        ("CLAUDE.md", "Our words.\n"),
        ("GEMINI.md", "Gemini's own words.\n"),
    ]);
    assert!(repo.read("GEMINI.md").starts_with("Gemini's own words.\n"));
}

#[test]
fn a_main_file_in_a_legacy_encoding_keeps_its_bytes() {
    let shift_jis = b"\x93\xfa\x96\x7b\x8c\xea\n";
    let repo = TestRepo::with(&[]);
    let path = repo.0.path().join("CLAUDE.md");
    std::fs::write(&path, shift_jis).unwrap();
    assert_contains(&repo.init().concat(), "not UTF-8");
    repo.sync(&[Target::Claude]).unwrap();
    let bytes = std::fs::read(path).unwrap();
    assert_eq!(bytes[..shift_jis.len()], *shift_jis);
    assert_contains(&String::from_utf8_lossy(&bytes), "@AGENTS.md");
}

#[test]
fn links_resolve_to_the_same_files_after_the_move() {
    let repo = TestRepo::with(&[
        ("CLAUDE.md", "@./AGENTS.md\n"),
        (
            ".github/copilot-instructions.md",
            "See [style](../docs/style.md) and [us](https://example.com).\n",
        ),
        ("docs/style.md", ""),
    ]);
    repo.init();
    assert_eq!(
        repo.read("AGENTS.md"),
        "See [style](docs/style.md) and [us](https://example.com).\n"
    );
}

#[test]
fn an_import_in_a_code_block_is_not_an_import() {
    let (repo, _) = init_and_sync(&[
        ("AGENTS.md", "Guide.\n"),
        ("CLAUDE.md", "```\n@AGENTS.md\n```\n"),
    ]);
    assert_eq!(repo.read("CLAUDE.md").matches("@AGENTS.md").count(), 2);
}

#[test]
fn a_skills_env_file_is_not_copied() {
    let (repo, _) = init_and_sync(&[
        (".claude/skills/a/SKILL.md", SKILL),
        (".claude/skills/a/.env", "PRIVATE=1"),
    ]);
    assert!(repo.exists(".cursor/skills/a/SKILL.md"));
    assert!(!repo.exists(".cursor/skills/a/.env"));
}

#[test]
fn a_skill_with_a_credential_is_not_imported() {
    let (repo, warnings) = init_and_sync(&[
        (".claude/skills/a/SKILL.md", SKILL),
        (".claude/skills/a/run.sh", &token()),
    ]);
    assert!(!repo.exists(".cursor/skills/a"));
    assert_contains(&warnings, "contains a credential");
}

#[test]
fn a_cursor_rule_is_unchanged_and_keeps_its_scope_in_other_tools() {
    let rule = "---\ndescription: API\nglobs: *.ts,api/**\nalwaysApply: false\n---\nThin.\n";
    let (repo, _) = init_and_sync(&[(".cursor/rules/api.mdc", rule)]);
    assert_eq!(repo.read(".cursor/rules/api.mdc"), rule);
    let fields = front::split(&repo.read(".claude/rules/api.md")).0;
    assert_eq!(fields["paths"], json!(["*.ts", "api/**"]));
}

#[test]
fn a_rule_that_applies_on_request_is_not_imported() {
    let rule = "---\ndescription: On request\n---\nRare.\n";
    let (repo, warnings) = init_and_sync(&[(".cursor/rules/rare.mdc", rule)]);
    assert_eq!(repo.read(".cursor/rules/rare.mdc"), rule);
    assert_contains(
        &warnings,
        "The rule rare was not imported, because it applies only on request.",
    );
}

#[test]
fn globs_overridden_by_always_apply_are_reported() {
    let rule = "---\nglobs: *.sql\nalwaysApply: true\n---\nName every column.\n";
    let (_, warnings) = init_and_sync(&[(".cursor/rules/sql.mdc", rule)]);
    assert_contains(&warnings, "alwaysApply overrides them");
}

#[test]
fn a_cursor_servers_variables_are_translated() {
    let servers = json!({"mcpServers": {"db": {"command": "a", "env": {"K": "${env:K}"}}}});
    let (repo, _) = init_and_sync(&[(".cursor/mcp.json", &servers.to_string())]);
    let claude = config::parse(".mcp.json", &repo.read(".mcp.json")).unwrap();
    assert_eq!(claude["mcpServers"]["db"]["env"]["K"], "${K}");
}

#[test]
fn a_server_that_cannot_be_shared_stays_in_its_tool_with_a_warning() {
    for (server, reason) in [
        (
            json!({"command": "a", "env": {"K": token()}}),
            "contains a credential",
        ),
        (
            json!({"command": "a", "disabled": true}),
            "specific to this tool",
        ),
        (
            json!({"command": "${workspaceFolder}/a"}),
            "specific to this tool",
        ),
        (json!({"command": "a", "args": "b"}), "is invalid"),
    ] {
        let file = json!({"mcpServers": {"db": server}}).to_string();
        let (repo, warnings) = init_and_sync(&[(".cursor/mcp.json", &file)]);
        assert_contains(&warnings, reason);
        assert_eq!(repo.read(".cursor/mcp.json"), file);
        assert!(!repo.exists(".mcp.json"), "{server}");
    }
}

#[test]
fn a_server_that_claudes_settings_restrict_is_not_imported() {
    for settings in [
        json!({"disabledMcpjsonServers": ["db"]}),
        json!({"permissions": {"deny": ["mcp__db__drop"]}}),
    ] {
        let (repo, warnings) = init_and_sync(&[
            (".mcp.json", r#"{"mcpServers": {"db": {"command": "a"}}}"#),
            (".claude/settings.json", &settings.to_string()),
        ]);
        assert_contains(&warnings, "restricts it");
        assert!(!repo.exists(".cursor/mcp.json"), "{settings}");
    }
}
