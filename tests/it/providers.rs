//! Tests of the model providers, against fake vendors.

mod accounts;
#[cfg(target_os = "linux")]
mod certificates;
mod clouds;
mod commands;
mod contract;
mod requests;
mod retries;
mod windows;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::code;
use crate::support::git::Git;
use crate::support::model::{
    CACHED_TOKENS, FakeReply, INPUT_TOKENS, Model, OUTPUT_TOKENS, default_grade, grade,
};
use crate::support::program::{Program, RunOutput, collapse_whitespace, tonnage};
use crate::tester::assert_contains;

const HTTP_PROVIDERS: [&str; 6] = [
    "anthropic",
    "vertex",
    "bedrock",
    "openai",
    "lm-studio",
    "ollama",
];
const COMMAND_PROVIDERS: [&str; 2] = ["claude-cli", "cursor"];

/// Returns a diff that adds this many files of 200 lines.
fn diff(files: usize) -> String {
    let file = |index| {
        let added: String = code(&format!("thing{index}"), 200)
            .lines()
            .map(|line| format!("+{line}\n"))
            .collect();
        format!("--- /dev/null\n+++ b/src/f{index:02}.rs\n@@ -0,0 +1,200 @@\n{added}")
    };
    (0..files).map(file).collect()
}

/// The binary, configured to use one provider that is backed by a fake server or a fake command.
struct Fixture {
    provider: &'static str,
    model: Model,
    home: TempDir,
    program: Program,
}

impl Fixture {
    async fn new(provider: &'static str) -> Self {
        let model = Model::start().await;
        let home = tempfile::tempdir().unwrap();
        let client = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/client.sh");
        let program = tonnage()
            .var("HOME", home.path().to_str().unwrap())
            .input(diff(1));
        let program = if HTTP_PROVIDERS.contains(&provider) {
            program.with(model.vars(provider))
        } else {
            program
                .var("TONNAGE_PROVIDER", provider)
                .var("TONNAGE_CLAUDE_COMMAND", client)
                .var("TONNAGE_CURSOR_COMMAND", client)
        };
        let fixture = Self {
            provider,
            model,
            home,
            program,
        };
        fixture.set_reply(&default_grade());
        fixture
    }

    /// Writes a file in the home directory, where the fake command reads its instructions.
    fn write_file(&self, name: &str, text: &str) {
        std::fs::write(self.home.path().join(name), text).unwrap();
    }

    fn read_file(&self, name: &str) -> String {
        std::fs::read_to_string(self.home.path().join(name)).unwrap()
    }

    fn set_var(&mut self, name: &str, value: &str) {
        self.program = self.program.clone().var(name, value);
    }

    fn set_models_file(&mut self, toml: &str) {
        self.write_file("models.toml", toml);
        let path = self.home.path().join("models.toml");
        self.set_var("TONNAGE_MODELS_FILE", path.to_str().unwrap());
    }

    /// Sets the reply of both the fake server and the fake command.
    fn set_reply(&self, text: &str) {
        self.model.state().default_reply = FakeReply::Text(text.to_owned());
        let chunk = |text: &str| match self.provider {
            "cursor" => {
                json!({"type": "assistant", "timestamp_ms": 1, "message": {"content": [{"text": text}]}})
            }
            _ => {
                json!({"type": "stream_event", "event": {"delta": {"type": "text_delta", "text": text}}})
            }
        };
        let usage = match self.provider {
            "cursor" => {
                json!({"inputTokens": INPUT_TOKENS, "cacheReadTokens": CACHED_TOKENS, "outputTokens": OUTPUT_TOKENS})
            }
            _ => {
                json!({"input_tokens": INPUT_TOKENS, "cache_read_input_tokens": CACHED_TOKENS, "output_tokens": OUTPUT_TOKENS})
            }
        };
        let result =
            json!({"type": "result", "subtype": "success", "result": text, "usage": usage});
        let events: String = text
            .split_inclusive(' ')
            .map(chunk)
            .chain([result])
            .map(|event| format!("{event}\n"))
            .collect();
        self.write_file("output", &(events + "first-model - First\n"));
    }

    fn reject_key(&self) {
        self.model.state().keys.clear();
        self.write_file("output", "Not logged in: unauthorized\n");
        self.write_file("fail", "");
    }

    /// Returns everything that the last call sent, including the model id.
    fn sent_text(&self) -> String {
        if HTTP_PROVIDERS.contains(&self.provider) {
            let request = self.model.last_request();
            request.body.to_string() + &request.model
        } else {
            self.read_file("input") + &self.read_file("arguments")
        }
    }

    /// Returns the report without its line breaks.
    async fn doctor(&self) -> String {
        collapse_whitespace(&self.program.run("doctor").await.ok())
    }

    /// Runs the one command that streams a reply, which it echoes to standard error.
    async fn stream(&self) -> RunOutput {
        let git = Git::with(&[("README.md", "A project.\n")]);
        let program = self.program.clone().inside(&git.root);
        program.run("agents init").await
    }

    async fn score(&self) -> RunOutput {
        self.program.run("score --diff - --json").await
    }
}

#[tokio::test]
async fn calibrate_shows_the_cost_and_makes_no_call_without_confirmation() {
    let fixture = Fixture::new("anthropic").await;
    let output = fixture.program.input("").run("calibrate").await;
    assert_contains(&output.failure(), "a likely cost of $");
    assert_eq!(fixture.model.calls(), 0);
}

#[tokio::test]
async fn calibrate_reports_the_spread_and_the_cost() {
    let fixture = Fixture::new("anthropic").await;
    fixture
        .model
        .enqueue([FakeReply::Text(grade([16, 10, 11, 8, 7, 2]))]);
    let program = fixture.program.input("");
    let report: Value = program.run("calibrate --runs 2 --yes --json").await.json();
    assert_eq!(report["spread"]["most"], 4);
    assert_eq!(report["graded"], fixture.model.calls());
    let cost = report["cost_per_change_usd"].as_f64().unwrap();
    assert!((cost - 0.0054).abs() < 0.00005, "cost per change: {cost}");
    assert!(report["persuasion_gain"].is_number(), "{report}");
}
