//! The official TypeScript client, which checks each result against the tool's output schema.

use std::path::Path;

use tokio::process::Command;

use crate::fairness::with_four_people;
use crate::import::{ONE, Project};
use crate::support::database::Engine;

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Node, and `npm ci` in tests/mcp-client"]
async fn every_tool_works_in_both_protocol_versions() {
    let t = with_four_people(Engine::Sqlite).await;
    t.adjust("1 --score 9", "To fill every key").await.ok();
    let project = Project::new(Engine::Sqlite).await;
    project.write(ONE, "Work", "work", 80);
    let binary = t.cli().command(&[]).as_std().get_program().to_owned();
    let output = Command::new("node")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mcp-client/client.mjs"))
        .arg(format!("{}/mcp", t.origin))
        .arg(t.token().await)
        .arg(binary)
        .current_dir(&project.git.root)
        .env_clear()
        .envs(std::env::var_os("PATH").map(|path| ("PATH", path)))
        .envs(t.database.vars())
        .output()
        .await
        .expect("install Node");
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "http 2025-11-25: 7 tools\nstdio 2025-11-25: 9 tools\nhttp 2026-07-28: 7 tools\nstdio 2026-07-28: 9 tools\n",
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
