use std::process::Stdio;

use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};

use crate::import::{ONE, Project};
use crate::support::database::Engine;
use crate::support::program::Program;
use crate::tester::{assert_contains, column};

/// Sends each request after the previous response, then closes standard input. Returns the results.
async fn send_requests(program: &Program, requests: &[(&str, Value)]) -> Vec<Value> {
    let mut command = program.command(&["mcp"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut results = Vec::new();
    for (id, (method, params)) in requests.iter().enumerate() {
        let mut request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        request["params"]["_meta"] = json!({
            "io.modelcontextprotocol/protocolVersion": super::CURRENT_VERSION,
            "io.modelcontextprotocol/clientCapabilities": {},
        });
        input
            .write_all(format!("{request}\n").as_bytes())
            .await
            .unwrap();
        let mut response: Value =
            serde_json::from_str(&output.next_line().await.unwrap().unwrap()).unwrap();
        assert!(response["result"].is_object(), "{response}");
        results.push(response["result"].take());
    }
    drop(input);
    assert!(child.wait().await.unwrap().success());
    results
}

#[tokio::test]
async fn a_change_is_scored_with_no_database_and_no_model() {
    let project = Project::new(Engine::Sqlite).await;
    project.branch("topic", "main");
    project.write(ONE, "Work", "work", 80);
    let expected = project.cli().run("score --json").await.json();
    let diff = project.git.run(&["diff", "main"]);
    let call = |name, arguments| ("tools/call", json!({"name": name, "arguments": arguments}));
    let requests = [
        ("tools/list", json!({})),
        call("score_change", json!({})),
        call("score_change", json!({"diff": diff + "\n"})),
        call("score_change", json!({"revision": "--output=x"})),
        call("audit_agent_config", json!({})),
    ];
    // The server must not use an API key that it finds in the agent's environment.
    let program = project
        .cli()
        .var("ANTHROPIC_API_KEY", "unused")
        .var("ANTHROPIC_BASE_URL", "http://127.0.0.1:1");
    let results = send_requests(&program, &requests).await;
    assert_eq!(
        column(results[0]["tools"].as_array().unwrap(), "name"),
        json!(["score_change", "audit_agent_config"])
    );
    assert_eq!(results[1]["structuredContent"]["score"], expected["score"]);
    assert_eq!(results[2]["structuredContent"]["score"], expected["score"]);
    assert_eq!(results[3]["isError"], true);
    assert_eq!(results[4]["structuredContent"]["has_agent_files"], false);
    assert!(!project.database.sqlite_file().exists());

    let markdown = project.cli().run("score --format markdown").await.ok();
    assert_contains(
        &markdown,
        &format!("## Estimate {}: base ", expected["score"]),
    );
    assert_contains(&markdown, "| `work.rs` | code |");
}

#[tokio::test]
async fn the_only_organization_is_used_by_default() {
    let project = Project::new(Engine::Sqlite).await;
    project.write(ONE, "Work", "work", 80);
    project.import().await;
    let results = send_requests(
        &project.cli(),
        &[("tools/call", json!({"name": "get_report"}))],
    )
    .await;
    let report = project
        .cli()
        .run("report --org local --format json")
        .await
        .json();
    assert_eq!(results[0]["structuredContent"], report);
}
