//! The `claude` command, using one person's subscription.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::{Value, json};

use super::{Billing, BuildResult, Registration, anthropic, messages};
use crate::config::Vars;
use crate::llm::process::{self, CliClient, Line};
use crate::llm::{Failure, FailureKind, ModelId, OnText, Provider, Reply, Request, StopReason};

pub const REGISTRATION: Registration = Registration {
    name: "claude-cli",
    default_model: anthropic::REGISTRATION.default_model,
    detected_by: &[],
    key_variable: None,
    billing: Billing::Subscription,
    server_restriction: None,
    build,
};

/// Disables built-in tools, MCP servers, hooks, skills, memory files and saved sessions. `--bare`
/// is not used, because it also disables the login.
const RESTRICTED_ARGUMENTS: &[&str] = &[
    "-p",
    "--input-format",
    "stream-json",
    "--output-format",
    "stream-json",
    "--verbose",
    "--include-partial-messages",
    "--tools",
    "",
    "--strict-mcp-config",
    "--safe-mode",
    "--disable-slash-commands",
    "--no-session-persistence",
    "--no-chrome",
];

struct ClaudeCli {
    client: CliClient,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    // ANTHROPIC_API_KEY is not inherited, because it would be billed instead of the subscription.
    let login_variables = ["CLAUDE_CONFIG_DIR", "CLAUDE_CODE_OAUTH_TOKEN"];
    let client = CliClient::new(vars, "TONNAGE_CLAUDE_COMMAND", "claude", &login_variables)?;
    let client = client.with_variable("CLAUDE_CODE_DISABLE_ATTACHMENTS", "1");
    Ok(Arc::new(ClaudeCli { client, model }))
}

#[async_trait]
impl Provider for ClaudeCli {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        self.stream(request, &mut |_| {}).await
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let schema = request.schema.as_ref().map(Value::to_string);
        let mut arguments = RESTRICTED_ARGUMENTS.to_vec();
        arguments.extend([
            "--model",
            request.model_or_default(self),
            "--system-prompt",
            &request.system,
        ]);
        arguments.extend(schema.iter().flat_map(|schema| ["--json-schema", schema]));
        if let Some(level) = request.effort.level() {
            arguments.extend(["--effort", level]);
        }
        // `client_composed` keeps an `@path` in the diff from being replaced by that file.
        let message = json!({
            "type": "user",
            "message": {"role": "user", "content": request.prompt},
            "parent_tool_use_id": null,
            "client_composed": true,
        });
        let mut result = None;
        let mut error_code = String::new();
        let mut on_line = |line: Line<'_>| {
            let Line::Event(event) = line else {
                return Ok(());
            };
            match event["type"].as_str() {
                Some("system") => return check_tools(event),
                Some("stream_event") => messages::text_delta(&event["event"])
                    .into_iter()
                    .for_each(&mut *on_text),
                Some("assistant") => event["error"]
                    .as_str()
                    .unwrap_or_default()
                    .clone_into(&mut error_code),
                Some("result") => result = Some(event.clone()),
                _ => {}
            }
            Ok(())
        };
        let directory = process::empty_directory()?;
        let exit = self
            .client
            .run(
                directory.path(),
                &arguments,
                &format!("{message}\n"),
                &mut on_line,
            )
            .await?;
        let reply = read_result(&result.ok_or_else(|| exit.failure())?, &error_code)?;
        if !exit.status.success() {
            return Err(exit.failure().with_usage(reply.usage));
        }
        Ok(reply)
    }

    /// The command cannot list models, so this returns the catalogue's.
    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        Ok(crate::llm::catalogue::built_in_names("claude-"))
    }
}

/// Fails if any tool is enabled. Administrator-managed settings can enable tools despite the flags.
fn check_tools(event: &Value) -> Result<(), Failure> {
    let listed = |key: &str| event[key].as_array().into_iter().flatten();
    match listed("tools")
        .chain(listed("mcp_servers"))
        .find(|tool| *tool != "StructuredOutput")
    {
        None => Ok(()),
        Some(tool) => {
            let message = format!(
                "`claude` started with the tool {tool}, so it was stopped; use the anthropic provider"
            );
            Err(Failure::new(FailureKind::Rejected, message))
        }
    }
}

/// Converts the `result` event to a reply. `error_code` is the last assistant message's error, such
/// as `billing_error`.
fn read_result(result: &Value, error_code: &str) -> Result<Reply, Failure> {
    let mut usage = messages::usage(&result["usage"], None);
    if let Some(usage) = &mut usage {
        usage.billed = result["total_cost_usd"]
            .as_f64()
            .filter(|cost| (0.0..1e6).contains(cost));
    }
    let text = result["result"].as_str();
    let stop = messages::stop_reason(result);
    let has_failed = result["is_error"] == true || result["subtype"] != "success";
    if has_failed && !matches!(stop, StopReason::Refused(_)) {
        let status = result["api_error_status"]
            .as_u64()
            .and_then(|status| status.try_into().ok());
        let message = text.map_or_else(
            || format!("{} {}", result["subtype"], result["errors"]),
            str::to_owned,
        );
        return Err(
            Failure::from_response(status, &format!("{message} {error_code}")).with_usage(usage),
        );
    }
    let models = result["modelUsage"].as_object().into_iter().flatten();
    let main_model = models.max_by_key(|(_, used)| used["outputTokens"].as_u64());
    Ok(Reply {
        text: match &result["structured_output"] {
            Value::Null => text.unwrap_or_default().to_owned(),
            object => object.to_string(),
        },
        model: main_model.map(|(model, _)| model.clone()),
        // The run succeeded, so an unrecognized stop reason counts as complete: structured output
        // ends with a tool call, and older versions give no reason.
        stop: if stop == StopReason::Incomplete {
            StopReason::Complete
        } else {
            stop
        },
        usage,
    })
}
