//! Throughput with several worker processes, and memory over a long run.

use std::time::{Duration, Instant};

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::usage;

const WINDOW: Duration = Duration::from_secs(20);

/// Returns the pull requests finished per second, with a queue that is never empty.
async fn rate(engine: Engine, processes: usize) -> f64 {
    let rig = Rig::new(engine).await;
    rig.model.state().delay = Duration::from_secs(1);
    let base = rig.create_org("acme");
    let web = rig.program_with_model().serve(&["--role", "web"]).await;
    (0..300 * processes).for_each(|serial| rig.merge(&rig.synthetic_pull("acme", &base, serial)));
    rig.deliver(&web.origin).await;
    let mut workers = Vec::new();
    for _ in 0..processes {
        workers.push(rig.program_with_model().serve(&["--role", "worker"]).await);
    }
    tokio::time::sleep(Duration::from_secs(3)).await;
    let finished = || rig.github.world().check_runs.len() as f64;
    let before = finished();
    let started = Instant::now();
    tokio::time::sleep(WINDOW).await;
    (finished() - before) / started.elapsed().as_secs_f64()
}

pub async fn run(engine: Engine) {
    let one = rate(engine, 1).await;
    let four = rate(engine, 4).await;
    println!(
        "{engine:?}: one worker process finishes {one:.1} pull requests a second, and four {four:.1}: ×{:.2}",
        four / one
    );
}

pub async fn run_endurance() {
    let rig = Rig::new(Engine::Sqlite).await;
    let base = rig.create_org("acme");
    let serving = rig.program_with_model().serve(&[]).await;
    let mut sent = 0;
    for checkpoint in [20, 2_000, 10_000, 20_000] {
        for serial in sent..checkpoint {
            // Merges are a minute apart, so that they do not look like one merge queue group.
            let at = Some(rig.github.world().now() - 60 * serial as i64);
            rig.synthetic_pull("acme", &base, serial)
                .edit("closed", |pull| {
                    pull.closed_at = at;
                    pull.merged_at = at;
                });
            rig.deliver(&serving.origin).await;
        }
        rig.wait_until_drained(Duration::from_secs(1_800)).await;
        assert_eq!(
            rig.database.count("changes WHERE counted").await,
            checkpoint as i64
        );
        rig.model.state().requests.clear();
        println!(
            "After {checkpoint} pull requests: a peak of {:.1} MiB",
            usage::peak_mib(&serving.child)
        );
        sent = checkpoint;
    }
}
