//! Each key of an MCP server reaches each tool or is reported, and no restriction is lost.

use super::*;

/// Each tool's file, and the table that holds its servers.
const SERVER_FILES: [(&str, &str); 6] = [
    (".mcp.json", "mcpServers"),
    (".cursor/mcp.json", "mcpServers"),
    (CODEX, "mcp_servers"),
    ("opencode.json", "mcp"),
    (".vscode/mcp.json", "servers"),
    (GEMINI, "mcpServers"),
];
const CODEX: &str = ".codex/config.toml";
const GEMINI: &str = ".gemini/settings.json";

fn with_servers(servers: Value) -> TestRepo {
    TestRepo::with(&[
        ("AGENTS.md", "Guide.\n"),
        (
            ".agents/mcp.json",
            &json!({"mcpServers": servers}).to_string(),
        ),
    ])
}

/// Returns the server as it was written to this file, or null.
fn read_server(repo: &TestRepo, path: &str, name: &str) -> Value {
    let (_, table) = SERVER_FILES
        .into_iter()
        .find(|(file, _)| *file == path)
        .unwrap();
    let text = if repo.exists(path) {
        repo.read(path)
    } else {
        String::new()
    };
    config::parse(path, &text).unwrap()[table][name].clone()
}

#[test]
fn disabling_a_synced_server_turns_it_off_in_every_tool() {
    let repo = with_servers(json!({"db": {"command": "db"}}));
    repo.sync(&Target::ALL).unwrap();
    repo.write(
        ".agents/mcp.json",
        r#"{"mcpServers": {"db": {"command": "db", "disabled": true}}}"#,
    );
    repo.sync(&Target::ALL).unwrap();
    for (path, _) in SERVER_FILES {
        let server = read_server(&repo, path, "db");
        match path {
            CODEX | "opencode.json" => assert_eq!(server["enabled"], false, "{path}"),
            _ => assert_eq!(server, Value::Null, "{path}"),
        }
    }
}

#[test]
fn a_server_with_only_non_restricting_keys_is_written_for_every_tool() {
    let server = json!({"command": "db", "disabled": false, "disabledTools": [], "tools": ["*"], "alwaysAllow": ["read"]});
    let repo = with_servers(json!({"db": server}));
    repo.sync(&Target::ALL).unwrap();
    for (path, _) in SERVER_FILES {
        assert_ne!(read_server(&repo, path, "db"), Value::Null, "{path}");
    }
}

#[test]
fn a_timeout_is_converted_to_each_tools_unit() {
    let repo = with_servers(json!({"db": {"command": "db", "timeout": 1_500}}));
    repo.sync(&Target::ALL).unwrap();
    assert_eq!(read_server(&repo, CODEX, "db")["tool_timeout_sec"], 1.5);
    assert_eq!(read_server(&repo, GEMINI, "db")["timeout"], 1_500);
}

#[test]
fn a_timeout_that_looks_like_seconds_is_reported_and_not_used() {
    let repo = with_servers(json!({"db": {"command": "db", "timeout": 60}}));
    assert_contains(
        &repo.sync_warnings(&[Target::Gemini]).concat(),
        "expected milliseconds",
    );
    assert_eq!(read_server(&repo, GEMINI, "db"), json!({"command": "db"}));
}

#[test]
fn a_lost_default_value_is_reported() {
    let repo = with_servers(json!({"db": {"command": "db", "env": {"MODE": "${MODE:-ro}"}}}));
    for target in Target::ALL {
        let warnings = repo.sync_warnings(&[target]).concat();
        let has_defaults = [Target::Claude, Target::Gemini].contains(&target);
        assert_eq!(
            warnings.contains("default value of MODE"),
            !has_defaults,
            "{target:?}"
        );
    }
}

/// Syncs one server, and returns the files that have it. Every other file must be reported.
fn files_with_server(server: Value) -> Vec<&'static str> {
    let repo = with_servers(json!({"db": server}));
    let warnings = repo.sync_warnings(&Target::ALL).concat();
    let (written, omitted): (Vec<_>, Vec<_>) = SERVER_FILES
        .map(|(path, _)| path)
        .into_iter()
        .partition(|path| !read_server(&repo, path, "db").is_null());
    for path in omitted {
        assert_contains(&warnings, &format!("was not written to {path}"));
    }
    written
}

#[test]
fn a_server_is_left_out_if_it_would_lose_a_restricting_default() {
    let server = json!({"command": "db", "env": {"READ_ONLY": "${READ_ONLY:-true}"}});
    assert_eq!(files_with_server(server), [".mcp.json", GEMINI]);
}

#[test]
fn a_server_reaches_only_the_tools_that_define_its_variables() {
    for (variable, expected) in [
        (
            "${workspaceFolder}",
            &[".cursor/mcp.json", ".vscode/mcp.json"][..],
        ),
        ("${CLAUDE_PROJECT_DIR}", &[".mcp.json"]),
        ("${input:token}", &[]),
    ] {
        let server = json!({"command": "db", "args": [format!("{variable}/data")]});
        assert_eq!(files_with_server(server), expected, "{variable}");
    }
}

#[test]
fn an_editors_own_variable_is_not_rewritten() {
    let repo = with_servers(json!({"db": {"command": "${workspaceFolder}/db"}}));
    repo.sync(&[Target::Cursor]).unwrap();
    assert_eq!(
        read_server(&repo, ".cursor/mcp.json", "db")["command"],
        "${workspaceFolder}/db"
    );
}

#[test]
fn the_editors_syntax_for_environment_variables_is_translated() {
    let repo = with_servers(json!({"db": {"command": "db", "env": {"KEY": "${env:KEY}"}}}));
    repo.sync(&Target::ALL).unwrap();
    assert_eq!(
        read_server(&repo, "opencode.json", "db")["environment"]["KEY"],
        "{env:KEY}"
    );
    assert_eq!(
        read_server(&repo, ".mcp.json", "db")["env"]["KEY"],
        "${KEY}"
    );
}

#[test]
fn literal_text_that_a_tool_would_expand_is_reported() {
    for (text, path) in [("$HOME", GEMINI), ("{file:~/notes}", "opencode.json")] {
        let repo = with_servers(json!({"db": {"command": "db", "args": [text]}}));
        assert_eq!(
            repo.sync_warnings(&Target::ALL),
            [format!(
                "The server db contains {text}, which is literal text in the source, but a variable in {path}."
            )]
        );
    }
}

#[test]
fn numbers_become_strings_because_codex_rejects_them() {
    let repo = with_servers(json!({"db": {"command": "db", "args": [1], "env": {"PORT": 5432}}}));
    repo.sync(&[Target::Codex]).unwrap();
    assert_eq!(
        read_server(&repo, CODEX, "db"),
        json!({"command": "db", "args": ["1"], "env": {"PORT": "5432"}})
    );
}

#[test]
fn a_name_that_codex_rejects_is_changed_and_reported() {
    let repo = with_servers(json!({"my db": {"command": "db"}}));
    assert_contains(
        &repo.sync_warnings(&[Target::Codex]).concat(),
        "is called my-db",
    );
    assert_eq!(read_server(&repo, CODEX, "my-db")["command"], "db");
}

#[test]
fn a_changed_name_never_replaces_another_server() {
    let repo = with_servers(json!({"my db": {"command": "spaced"}, "my-db": {"command": "db"}}));
    assert_contains(
        &repo.sync_warnings(&[Target::Codex]).concat(),
        "my db was not written",
    );
    assert_eq!(read_server(&repo, CODEX, "my-db")["command"], "db");
}

#[test]
fn an_invalid_value_is_an_error() {
    for (key, value) in [
        ("disabled", json!("yes")),
        ("args", json!("-y")),
        ("env", json!({"A": []})),
    ] {
        with_servers(json!({"db": {"command": "db", key: value}}))
            .assert_sync_fails(&format!("has an invalid {key:?}"));
    }
}

#[test]
fn a_restriction_outside_the_servers_is_an_error() {
    let file = json!({"mcpServers": {"db": {"command": "db"}}, "disabledMcpServers": ["db"]});
    TestRepo::with(&[
        ("AGENTS.md", "Guide.\n"),
        (".agents/mcp.json", &file.to_string()),
    ])
    .assert_sync_fails("disabledMcpServers");
}

/// An optional key of a server.
#[derive(Debug, Clone)]
struct Key {
    name: &'static str,
    value: Value,
    /// JSON fragments, any of which shows that the key was written for a tool.
    evidence: &'static [&'static str],
    is_restriction: bool,
}

fn optional_keys() -> Vec<Key> {
    let setting = |name, value, evidence| Key {
        name,
        value,
        evidence,
        is_restriction: false,
    };
    let restriction = |name, value, evidence| Key {
        name,
        value,
        evidence,
        is_restriction: true,
    };
    vec![
        setting("args", json!(["an-argument"]), &["an-argument"]),
        setting("env", json!({"A": "a-variable"}), &["a-variable"]),
        setting("headers", json!({"A": "a-header"}), &["a-header"]),
        setting("cwd", json!("a-directory"), &["a-directory"]),
        setting("envFile", json!("a-file"), &["a-file"]),
        setting(
            "timeout",
            json!(7_000),
            &[r#""timeout":7000"#, r#""tool_timeout_sec":7.0"#],
        ),
        setting("oauth", json!({"clientId": "a-client"}), &["a-client"]),
        setting("autoApprove", json!(["a-tool"]), &[]),
        setting("trust", json!(true), &[]),
        restriction("disabled", json!(true), &[r#""enabled":false"#]),
        restriction("enabled", json!(false), &[r#""enabled":false"#]),
        restriction(
            "disabledTools",
            json!(["drop"]),
            &[r#""disabled_tools":["drop"]"#, r#""excludeTools":["drop"]"#],
        ),
        restriction(
            "includeTools",
            json!(["read"]),
            &[r#""enabled_tools":["read"]"#, r#""includeTools":["read"]"#],
        ),
        restriction("excludeTools", json!(["delete_*"]), &[]),
        restriction("readOnly", json!(true), &[]),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_key_reaches_each_tool_or_is_reported(
        base in prop::sample::select(vec![
            json!({"command": "db"}),
            json!({"url": "https://db.example"}),
            json!({"type": "sse", "url": "https://db.example"}),
        ]),
        keys in prop::sample::subsequence(optional_keys(), 0..5),
        unknown_key in "x[0-9]{4}",
    ) {
        let mut server = base;
        server[&unknown_key] = 1.into();
        for key in &keys {
            server[key.name] = key.value.clone();
        }
        let repo = with_servers(json!({"db": server}));
        let warnings = repo.sync_warnings(&Target::ALL);
        for (path, _) in SERVER_FILES {
            let warning: String = warnings.iter().filter(|warning| warning.contains(&format!(" {path}"))).cloned().collect();
            let output = read_server(&repo, path, "db");
            if output.is_null() {
                prop_assert!(warning.contains("was not written"), "{path} lost the server silently");
                let has_cause = keys.iter().any(|key| key.is_restriction) || (path == CODEX && server["type"] == "sse");
                prop_assert!(has_cause, "{warning}");
                continue;
            }
            prop_assert!(warning.contains(&unknown_key), "{path}: {warning}");
            for key in &keys {
                let is_written = key.evidence.iter().any(|text| output.to_string().contains(text));
                let is_reported = !key.is_restriction && warning.contains(key.name);
                prop_assert!(is_written || is_reported, "{path} lost {}: {output}", key.name);
            }
        }
    }
}
