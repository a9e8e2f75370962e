//! Compares the cost of real pull requests, from webhook to result, with PR-Agent's `/review`.
//! The fake model responds immediately.

use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::process::Child;

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::git::Git;
use crate::support::github::{APP_ID, PRIVATE_KEY, PullRequest, WEBHOOK_SECRET, World, sign};
use crate::support::model::{FakeReply, KEY};
use crate::support::{eventually, free_port};
use crate::usage;

const WARM_UP_PULLS: usize = 20;
const TIMED_PULLS: usize = 100;
const SOURCE_EXTENSIONS: [&str; 8] = [".ts", ".js", ".py", ".rs", ".go", ".java", ".cs", ".c"];
const REVIEW: &str = "review:\n  estimated_effort_to_review_[1-5]: 2\n  relevant_tests: 'No'\n  key_issues_to_review: []\n  security_concerns: 'No'\n";

struct Cost {
    milliseconds: f64,
    mib: f64,
    calls: f64,
}

/// Returns pull requests that modify source code, since PR-Agent skips lock-file-only changes.
fn pulls_with_code(rig: &Rig, clone: &Path) -> Vec<PullRequest> {
    let mut pulls = rig.pulls_from_clone(clone, 4 * TIMED_PULLS);
    let git = Git::at(clone);
    pulls.retain(|pull| {
        let range = pull.alter(|pull| format!("{}..{}", pull.base.1, pull.head.1));
        let is_source = |path: &str| {
            SOURCE_EXTENSIONS
                .iter()
                .any(|ending| path.ends_with(ending))
        };
        git.run(&["diff", "--name-only", "--diff-filter=M", &range])
            .lines()
            .any(is_source)
    });
    pulls[..WARM_UP_PULLS + TIMED_PULLS].to_vec()
}

/// Sends the pull requests one at a time. The warm-up ones count only toward peak memory.
async fn measure_cost(
    rig: &Rig,
    child: &Child,
    url: &str,
    pulls: &[PullRequest],
    is_done: impl Fn(&PullRequest) -> bool,
) -> Cost {
    let mut mib = 0.0;
    let mut cpu_before = Duration::ZERO;
    let mut calls_before = 0;
    for (at, pull) in pulls.iter().enumerate() {
        if at == WARM_UP_PULLS {
            mib = usage::peak_mib(child);
            cpu_before = usage::cpu_time(child);
            calls_before = rig.github.calls("");
        }
        pull.emit_webhook("opened");
        for webhook in rig.github.take_webhooks() {
            let mut body: Value = serde_json::from_slice(&webhook.body).unwrap();
            body["sender"] = json!({"id": 1, "login": "writer", "type": "User"});
            let request = rig
                .client
                .post(url)
                .header("x-github-event", &webhook.event)
                .header("x-github-delivery", &webhook.guid);
            let request = request
                .header("x-hub-signature-256", sign(body.to_string().as_bytes()))
                .json(&body);
            request.send().await.unwrap().error_for_status().unwrap();
        }
        eventually("the result is posted", async || is_done(pull)).await;
    }
    tokio::time::sleep(Duration::from_millis(500)).await;
    Cost {
        milliseconds: (usage::cpu_time(child) - cpu_before).as_secs_f64() * 1e3
            / TIMED_PULLS as f64,
        calls: (rig.github.calls("") - calls_before) as f64 / TIMED_PULLS as f64,
        mib,
    }
}

fn pr_agent_routes(world: &World, method: &str, path: &str) -> Option<Value> {
    if path.ends_with("/graphql") {
        let threads = json!({"nodes": [], "pageInfo": {"hasNextPage": false}});
        return Some(json!({"data": {"repository": {"pullRequest": {"reviewThreads": threads}}}}));
    }
    let repo = &world.repos[0];
    let path = path.strip_prefix("/api/v3/repos/acme/api/")?;
    let url = format!("{}/api/v3/repos/acme/api", world.origin);
    Some(match (method, &path.split('/').collect::<Vec<_>>()[..]) {
        (_, ["languages"]) => json!({"TypeScript": 100}),
        (_, ["pulls", number, "commits"]) => {
            let sha = &repo.pulls[number.parse::<usize>().ok()? - 1].head.1;
            json!([{"sha": sha, "url": format!("{url}/commits/{sha}"), "html_url": url, "commit": {"message": "Work"}}])
        }
        (_, ["commits", "main"]) => {
            let sha = &repo.pulls[0].head.1;
            json!({"sha": sha, "url": format!("{url}/commits/main"), "commit": {"tree": {"sha": sha}}})
        }
        (_, ["issues", _, "labels"] | ["pulls", _, "comments"]) => json!([]),
        ("DELETE", _) => json!({}),
        _ => return None,
    })
}

async fn measure_pr_agent(peers: &Path, clone: &Path) -> Cost {
    let rig = Rig::new(Engine::Sqlite).await;
    let home = tempfile::tempdir().unwrap();
    let port = free_port().to_string();
    let pulls = pulls_with_code(&rig, clone);
    rig.github.take_webhooks();
    rig.github.world().extra_routes = Some(pr_agent_routes);
    rig.model.state().default_reply = FakeReply::Text(REVIEW.to_owned());
    let mut command = usage::peer_command(peers.join("venv/bin/uvicorn"), home.path());
    command.args([
        "pr_agent.servers.github_app:app",
        "--host",
        "127.0.0.1",
        "--port",
        &port,
    ]);
    command.env(
        "TIKTOKEN_CACHE_DIR",
        peers.join("venv/lib/python3.12/site-packages/litellm/litellm_core_utils/tokenizers"),
    );
    command.envs([
        ("LITELLM_LOCAL_MODEL_COST_MAP", "True"),
        ("GITHUB__BASE_URL", &format!("{}/api/v3", rig.github.origin)),
        ("GITHUB__APP_ID", &APP_ID.to_string()),
        ("GITHUB__PRIVATE_KEY", &PRIVATE_KEY),
        ("GITHUB__WEBHOOK_SECRET", WEBHOOK_SECRET),
        ("GITHUB_APP__PR_COMMANDS", r#"["/review"]"#),
        ("OPENAI__KEY", KEY),
        ("OPENAI__API_BASE", &format!("{}/v1", rig.model.origin)),
        ("CONFIG__MODEL", "gpt-4.1"),
        ("CONFIG__LOG_LEVEL", "WARNING"),
    ]);
    let log = std::fs::File::create(peers.join("pr-agent.log")).unwrap();
    let child = command
        .stdin(Stdio::null())
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .spawn()
        .unwrap();
    let origin = format!("http://127.0.0.1:{port}");
    eventually("PR-Agent answers", async || {
        rig.client.get(&origin).send().await.is_ok()
    })
    .await;
    let is_reviewed = |pull: &PullRequest| {
        pull.comments()
            .iter()
            .any(|comment| comment.contains("Reviewer Guide"))
    };
    measure_cost(
        &rig,
        &child,
        &format!("{origin}/api/v1/github_webhooks"),
        &pulls,
        is_reviewed,
    )
    .await
}

async fn measure_tonnage(clone: &Path) -> Cost {
    let rig = Rig::new(Engine::Sqlite).await;
    let pulls = pulls_with_code(&rig, clone);
    let serving = rig.program_with_model().serve(&[]).await;
    let is_checked = |pull: &PullRequest| {
        pull.check_runs()
            .iter()
            .any(|run| run.conclusion != "neutral")
    };
    measure_cost(
        &rig,
        &serving.child,
        &format!("{}/webhooks/github", serving.origin),
        &pulls,
        is_checked,
    )
    .await
}

pub async fn run(peers: &Path, clone: &Path) {
    let ours = measure_tonnage(clone).await;
    let theirs = measure_pr_agent(peers, clone).await;
    for (measure, ours, theirs) in [
        (
            "Processor time for a pull request, in ms",
            ours.milliseconds,
            theirs.milliseconds,
        ),
        ("Peak memory over 20, in MiB", ours.mib, theirs.mib),
        (
            "Calls to GitHub for a pull request",
            ours.calls,
            theirs.calls,
        ),
    ] {
        println!(
            "{measure}: Tonnage {ours:.1}, PR-Agent {theirs:.1}: 1/{:.1}",
            theirs / ours
        );
    }
}
