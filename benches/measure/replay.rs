//! Replays real commits as pull requests. Each must get one check run, and the same score as from
//! the command line.

use std::path::Path;
use std::time::Duration;

use serde_json::Value;

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::program::tonnage;

pub async fn run(clone: &Path, commits: usize, show: bool) {
    let rig = Rig::new(Engine::Sqlite).await;
    let pulls = rig.pulls_from_clone(clone, commits);
    let serving = rig
        .program()
        .var("TONNAGE_API_RATE_PER_MINUTE", "100000")
        .serve(&[])
        .await;
    for pull in &pulls {
        pull.emit_webhook("opened");
        rig.deliver(&serving.origin).await;
        rig.merge(pull);
    }
    rig.deliver(&serving.origin).await;
    rig.wait_until_drained(Duration::from_secs(600)).await;

    let calls = rig.github.calls("/repos/");
    println!(
        "{:.1} REST calls for each pull request.",
        calls as f64 / pulls.len() as f64
    );

    let token = rig
        .program()
        .run("token create --org acme --name replay")
        .await
        .ok();
    let mut scored = 0;
    for pull in &pulls {
        let run = pull.check_run();
        let range = pull.alter(|pull| format!("{}..{}", pull.base.1, pull.head.1));
        let local = tonnage()
            .inside(clone)
            .run(&format!("score --json {range}"))
            .await
            .json();
        if show {
            println!("\n# {range}: {}\n\n{}", run.title, run.summary);
        }
        let is_repeat = ["This reverts", "This repeats"].map(|text| run.summary.contains(text));
        if local["effort"]["tier"] == "none" || is_repeat.contains(&true) {
            assert_eq!(run.conclusion, "skipped", "{range}");
            continue;
        }
        assert!(
            run.title
                .starts_with(&format!("Estimate {}", local["score"])),
            "{range}: {}",
            run.title
        );
        let detail = format!(
            "{}/api/v1/pull-requests/{}",
            serving.origin,
            run.details_url.rsplit('/').next().unwrap()
        );
        let stored: Value = rig
            .client
            .get(detail)
            .bearer_auth(token.trim())
            .send()
            .await
            .unwrap()
            .json()
            .await
            .unwrap();
        for key in ["score", "exact_score", "effort", "files", "findings"] {
            assert_eq!(stored[key], local[key], "{range}: {key}");
        }
        scored += 1;
    }
    println!(
        "{} pull requests have one check run each. {scored} were scored, each as `tonnage score` scores it.",
        pulls.len()
    );
}
