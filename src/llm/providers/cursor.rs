//! Cursor's `agent` command, using one person's subscription.

use std::sync::Arc;

use async_trait::async_trait;
use serde_json::json;

use super::{Billing, BuildResult, Registration};
use crate::config::Vars;
use crate::llm::process::{self, CliClient, Line};
use crate::llm::usage::{Usage, token_count};
use crate::llm::{Failure, ModelId, OnText, Provider, Reply, Request, StopReason};

pub const REGISTRATION: Registration = Registration {
    name: "cursor",
    default_model: "auto",
    detected_by: &[],
    key_variable: None,
    billing: Billing::Subscription,
    server_restriction: Some(
        "Cursor's tools cannot all be turned off, so a pull request could make it read this machine's \
         files. Use it with `tonnage score` on changes that you trust, and another provider on the server",
    ),
    build,
};

const RESTRICTED_ARGUMENTS: &[&str] = &[
    "-p",
    "--output-format",
    "stream-json",
    "--stream-partial-output",
    "--mode",
    "ask",
    "--sandbox",
    "enabled",
    "--trust",
];

struct Cursor {
    client: CliClient,
    model: ModelId,
}

fn build(vars: &Vars, model: ModelId) -> BuildResult {
    let client = CliClient::new(vars, "TONNAGE_CURSOR_COMMAND", "agent", &["CURSOR_API_KEY"])?;
    Ok(Arc::new(Cursor { client, model }))
}

/// Creates a workspace that contains only a permissions file, which denies the agent's tools.
fn workspace() -> Result<tempfile::TempDir, Failure> {
    let directory = process::empty_directory()?;
    let deny = [
        "Shell(*)",
        "Read(**)",
        "Read(/**)",
        "Write(**)",
        "Write(/**)",
        "WebFetch(*)",
    ];
    let permissions = json!({"permissions": {"allow": [], "deny": deny}}).to_string();
    let settings = directory.path().join(".cursor");
    let written = std::fs::create_dir(&settings)
        .and_then(|()| std::fs::write(settings.join("cli.json"), permissions));
    written.map_err(process::temp_dir_error)?;
    Ok(directory)
}

#[async_trait]
impl Provider for Cursor {
    fn default_model(&self) -> &ModelId {
        &self.model
    }

    async fn call(&self, request: &Request) -> Result<Reply, Failure> {
        self.stream(request, &mut |_| {}).await
    }

    async fn stream(&self, request: &Request, on_text: OnText<'_>) -> Result<Reply, Failure> {
        let directory = workspace()?;
        let path = directory.path().display().to_string();
        let arguments = [
            RESTRICTED_ARGUMENTS,
            &[
                "--workspace",
                &path,
                "--model",
                request.model_or_default(self),
            ],
        ]
        .concat();
        let mut result = None;
        let mut on_line = |line: Line<'_>| {
            let Line::Event(event) = line else {
                return Ok(());
            };
            // Other assistant events repeat text that was already sent.
            let is_new =
                event.get("timestamp_ms").is_some() && event.get("model_call_id").is_none();
            match event["type"].as_str() {
                Some("assistant") if is_new => {
                    let parts = event["message"]["content"].as_array().into_iter().flatten();
                    parts
                        .filter_map(|part| part["text"].as_str())
                        .for_each(&mut *on_text);
                }
                Some("result") => result = Some(event.clone()),
                _ => {}
            }
            Ok(())
        };
        let input = format!("{}\n\n{}", request.system, request.prompt);
        let exit = self
            .client
            .run(directory.path(), &arguments, &input, &mut on_line)
            .await?;
        let result = result
            .filter(|_| exit.status.success())
            .ok_or_else(|| exit.failure())?;
        let text = result["result"].as_str().unwrap_or_default();
        if result["is_error"] == true {
            return Err(Failure::from_response(None, text));
        }
        // Older versions report no usage.
        let tokens = |key| token_count(&result["usage"][key]);
        Ok(Reply {
            text: text.to_owned(),
            stop: StopReason::Complete,
            usage: tokens("inputTokens").map(|input| Usage {
                input,
                cache_write: tokens("cacheWriteTokens").unwrap_or(0),
                cache_read: tokens("cacheReadTokens").unwrap_or(0),
                output: tokens("outputTokens").unwrap_or(0),
                billed: None,
            }),
            ..Reply::default()
        })
    }

    /// Parses lines such as `gpt-5 - GPT-5`, and skips the help text around them.
    async fn list_models(&self) -> Result<Vec<String>, Failure> {
        let mut models = Vec::new();
        let mut on_line = |line: Line<'_>| {
            if let Line::Text(text) = line {
                let id = text
                    .split(" - ")
                    .next()
                    .and_then(|id| ModelId::parse(id.trim()));
                models.extend(id.map(|id| id.to_string()));
            }
            Ok(())
        };
        let exit = self
            .client
            .run(workspace()?.path(), &["--list-models"], "", &mut on_line)
            .await?;
        if exit.status.success() {
            Ok(models)
        } else {
            Err(exit.failure())
        }
    }
}
