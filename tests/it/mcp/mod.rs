//! MCP over HTTP and over standard input.

mod official_client;
mod stdio;

use serde_json::{Value, json};

use crate::fairness::with_four_people;
use crate::support::database::Engine;
use crate::support::vars;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    tools_return_what_the_api_does,
    a_failure_that_the_caller_can_fix_is_a_tool_error,
];

const CURRENT_VERSION: &str = "2026-07-28";

impl Tester {
    fn mcp_request(&self, body: impl ToString) -> reqwest::RequestBuilder {
        (self.client.post(format!("{}/mcp", self.origin)))
            .header("accept", "application/json, text/event-stream")
            .header("content-type", "application/json")
            .body(body.to_string())
    }

    /// Sends one request of the current protocol, and returns the JSON-RPC response.
    pub async fn mcp(&self, method: &str, mut params: Value) -> Value {
        params["_meta"] = json!({
            "io.modelcontextprotocol/protocolVersion": CURRENT_VERSION,
            "io.modelcontextprotocol/clientCapabilities": {},
        });
        let mut request = (self
            .mcp_request(json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})))
        .bearer_auth(self.token().await)
        .header("mcp-protocol-version", CURRENT_VERSION)
        .header("mcp-method", method);
        if let Some(name) = params["name"].as_str() {
            request = request.header("mcp-name", name);
        }
        request.send().await.unwrap().json().await.unwrap()
    }

    async fn call_tool(&self, name: &str, arguments: Value) -> Value {
        self.mcp("tools/call", json!({"name": name, "arguments": arguments}))
            .await["result"]
            .take()
    }
}

async fn tools_return_what_the_api_does(engine: Engine) {
    let t = with_four_people(engine).await;
    for (tool, arguments, path) in [
        (
            "get_report",
            json!({"group_by": "team", "teams": ["Core", "Solo"], "bots": true}),
            "report?group_by=team&teams=Core,Solo&bots=true",
        ),
        (
            "list_pull_requests",
            json!({"limit": 2}),
            "pull-requests?limit=2",
        ),
        ("get_pull_request", json!({"id": 3}), "pull-requests/3"),
        ("list_teams", json!({}), "teams"),
    ] {
        let result = t.call_tool(tool, arguments).await;
        for (key, value) in t.api(path).await.as_object().unwrap() {
            assert_eq!(&result["structuredContent"][key], value, "{tool}: {key}");
        }
        let has_titles = tool.contains("pull_request");
        assert_eq!(
            result["structuredContent"]["untrusted_text"].is_string(),
            has_titles,
            "{tool}"
        );
    }
    let overview = t
        .call_tool("get_dashboard_overview", json!({"days": 7}))
        .await;
    assert_eq!(overview["structuredContent"]["totals"]["points"], 80);
    let velocity = t
        .call_tool(
            "get_engineer_velocity",
            json!({"username": "zephyra", "days": 7}),
        )
        .await;
    assert_eq!(velocity["structuredContent"]["totals"]["points"], 20);
}

async fn a_failure_that_the_caller_can_fix_is_a_tool_error(engine: Engine) {
    let t = with_four_people(engine).await;
    for (tool, arguments, error) in [
        (
            "get_report",
            json!({"group_by": "moon"}),
            "group_by must be team, repository",
        ),
        (
            "get_report",
            json!({"groupBy": "team"}),
            "unknown argument \"groupBy\"",
        ),
        (
            "get_report",
            json!({"teams": {"a": 1}}),
            "teams must be a string",
        ),
        ("get_engineer_velocity", json!({}), "username is required"),
        ("get_pull_request", json!({"id": "99"}), "not_found"),
    ] {
        let result = t.call_tool(tool, arguments).await;
        assert_eq!(result["isError"], true, "{result}");
        assert_contains(result["content"][0]["text"].as_str().unwrap(), error);
    }
    let on_the_server = t.mcp("tools/call", json!({"name": "score_change"})).await;
    assert_eq!(on_the_server["error"]["code"], -32602);
    assert_eq!(
        t.mcp("nothing/here", json!({})).await["error"]["code"],
        -32601
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_earlier_protocol_needs_no_session() {
    let t = Tester::start(Engine::Sqlite).await;
    let hello = json!({"protocolVersion": "2025-11-25", "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}});
    for (method, params, key) in [
        ("tools/list", json!({}), "tools"),
        ("initialize", hello, "serverInfo"),
    ] {
        let request =
            t.mcp_request(json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}));
        let response = request.bearer_auth(t.token().await).send().await.unwrap();
        assert_eq!(response.headers().get("mcp-session-id"), None);
        let body: Value = response.json().await.unwrap();
        assert!(!body["result"][key].is_null(), "{body}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_origin_the_token_the_size_and_the_rate_are_checked() {
    let t = Tester::start_with(Engine::Sqlite, |_| {
        vars(&[("TONNAGE_API_RATE_PER_MINUTE", "2")])
    })
    .await;
    let ping = json!({"jsonrpc": "2.0", "id": 1, "method": "ping"});
    let token = t.token().await;
    let with_token = || t.mcp_request(&ping).bearer_auth(token);
    for (case, request, status) in [
        ("no token", t.mcp_request(&ping), 401),
        (
            "another origin",
            with_token().header("origin", "http://other.example"),
            403,
        ),
        (
            "GET",
            t.client.get(format!("{}/mcp", t.origin)).bearer_auth(token),
            405,
        ),
        (
            "its own origin",
            with_token().header("origin", &t.origin),
            200,
        ),
        ("too large", with_token().body(" ".repeat(300_000)), 413),
        ("over the rate", with_token(), 429),
    ] {
        assert_eq!(request.send().await.unwrap().status(), status, "{case}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_malformed_request_gets_the_protocols_error() {
    let t = Tester::start(Engine::Sqlite).await;
    for (body, code) in [
        ("{not json", -32700),
        ("[]", -32600),
        (r#"{"id": 1}"#, -32600),
    ] {
        let response = t
            .mcp_request(body)
            .bearer_auth(t.token().await)
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 400, "{body}");
        assert_eq!(
            response.json::<Value>().await.unwrap()["error"]["code"],
            code,
            "{body}"
        );
    }
}
