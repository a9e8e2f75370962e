//! Compares the deliveries acknowledged per second with those of Probot with an empty handler.
//! Also checks that none of GitHub's example payloads causes a server error.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::load::{Load, NUMBER};
use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::github::{APP_ID, PRIVATE_KEY, WEBHOOK_SECRET, Webhook};
use crate::support::{eventually, free_port};
use crate::usage::{self, median};

const ROUND: Duration = Duration::from_secs(5);

fn events(peers: &Path, host: &str) -> Vec<Value> {
    let file = peers
        .join("node_modules/@octokit/webhooks-examples")
        .join(host)
        .join("index.json");
    serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap()
}

async fn send_every_example(peers: &Path) {
    let rig = Rig::new(Engine::Sqlite).await;
    let serving = rig.program().serve(&[]).await;
    let mut statuses = BTreeMap::<u16, usize>::new();
    for event in [
        "api.github.com",
        "ghes-31",
        "ghes-32",
        "ghes-33",
        "ghes-34",
        "ghes-35",
    ]
    .into_iter()
    .flat_map(|host| events(peers, host))
    {
        for example in event["examples"].as_array().unwrap() {
            let status = Webhook::new(event["name"].as_str().unwrap(), example)
                .send(&rig.client, &serving.origin)
                .await;
            assert!(
                (200..500).contains(&status),
                "{} got {status}",
                event["name"]
            );
            *statuses.entry(status).or_default() += 1;
        }
    }
    println!("Example payloads, by status: {statuses:?}");
}

pub async fn run(peers: &Path) {
    send_every_example(peers).await;
    let example = events(peers, "api.github.com")
        .into_iter()
        .find(|event| event["name"] == "pull_request")
        .unwrap();
    let examples = example["examples"].as_array().unwrap().iter();
    let opened = examples
        .filter(|example| example["action"] == "opened" && example["installation"].is_object());
    let mut body = opened
        .min_by_key(|example| example.to_string().len())
        .unwrap()
        .clone();
    let bytes = body.to_string().len();
    let mut pull = body
        .as_object_mut()
        .unwrap()
        .shift_remove("pull_request")
        .unwrap();
    pull.as_object_mut().unwrap().shift_remove("number");
    pull["number"] = NUMBER.into();
    body["pull_request"] = pull;
    let load = Load::new(&body.to_string());

    let home = tempfile::tempdir().unwrap();
    let port = free_port().to_string();
    let app = home.path().join("app.mjs");
    std::fs::write(
        &app,
        "export default (app) => { app.on('pull_request', async () => {}); };",
    )
    .unwrap();
    let mut probot = usage::peer_command(peers.join("node_modules/.bin/probot"), home.path());
    probot.arg("run").arg(&app).stdout(Stdio::null());
    probot.envs([
        ("APP_ID", &*APP_ID.to_string()),
        ("PRIVATE_KEY", &PRIVATE_KEY),
        ("WEBHOOK_SECRET", WEBHOOK_SECRET),
        ("PORT", &port),
    ]);
    probot.envs([
        ("HOST", "127.0.0.1"),
        ("WEBHOOK_PATH", "/webhooks/github"),
        ("NODE_ENV", "production"),
        ("LOG_LEVEL", "error"),
    ]);
    let _probot = probot.spawn().unwrap();
    let probot_origin = format!("http://127.0.0.1:{port}");
    let rig = Rig::new(Engine::Sqlite).await;
    eventually("Probot answers", async || {
        rig.client.get(&probot_origin).send().await.is_ok()
    })
    .await;
    let serving = rig.program().serve(&["--role", "web"]).await;

    let mut rates = [Vec::new(), Vec::new()];
    let mut acknowledged = 0;
    for _ in 0..5 {
        for (origin, rates) in [&probot_origin, &serving.origin]
            .into_iter()
            .zip(&mut rates)
        {
            let sent = load.send(origin, ROUND).await;
            rates.push(sent as f64 / ROUND.as_secs_f64());
            acknowledged += if *origin == probot_origin { 0 } else { sent };
        }
    }
    serving.signal("KILL");
    for rows in ["deliveries", "jobs"] {
        assert_eq!(
            rig.database.count(rows).await,
            acknowledged as i64,
            "each acknowledged delivery is stored"
        );
    }
    let [theirs, ours] = rates.map(median);
    println!(
        "Deliveries of {bytes} bytes a second: Tonnage {ours:.0}, Probot {theirs:.0}: ×{:.2}",
        ours / theirs
    );
}
