//! Measures the API on a long history. Changes merge at a fixed rate, so the larger history only
//! reaches further back.

use std::time::{Duration, Instant};

use serde_json::Value;

use crate::rig::Rig;
use crate::support::database::Engine;
use crate::support::program::RunningServer;
use crate::usage::{self, median};

const SIZES: [i64; 2] = [100_000, 1_000_000];
const MILLISECONDS_APART: i64 = 600_000;

async fn fill(rig: &Rig, size: i64) {
    let now = rig.github.world().now() * 1_000;
    let series = |count: i64| {
        format!(
            "WITH RECURSIVE s(n) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT n + 1 FROM s WHERE n < {count})"
        )
    };
    let at = format!("{now} - ({size} - n) * {MILLISECONDS_APART}");
    let repositories = series(50);
    let people = series(200);
    let changes = series(size);
    rig.database.execute(&format!(
        "{repositories} INSERT INTO repositories (id, org_id, name, name_key) SELECT n + 100, 1, 'acme/r' || n, 'acme/r' || n FROM s;
         {people} INSERT INTO contributors (id, org_id, identity, login, login_key, is_bot)
             SELECT n + 100, 1, 'login:p' || n, 'p' || n, 'p' || n, FALSE FROM s;
         {changes} INSERT INTO changes (org_id, repo_id, contributor_id, reference, number, state, outcome, counted, created_at,
             updated_at, merged_at, score, base_score, tier, effective_lines, artifact_lines, scope, architecture, implementation,
             risk, quality, perf_security, grader, settings_version, base_branch, head_sha, note, title, url, search_text)
         SELECT 1, 101 + n % 50, 101 + (n / 7) % 200, '' || n, n, 'merged', 'scored', TRUE, {at}, {at}, {at}, 1 + n % 60, 50, 'small', 100, 0,
             12, 10, 11, 8, 7, 2, 'estimate', 0, 'main', '0123456789012345678901234567890123456789', '',
             'Make the thing number ' || n || ' better', 'https://github.example/acme/r/pull/' || n, 'make the thing number ' || n FROM s;"
    )).await;
}

struct Api {
    rig: Rig,
    serving: RunningServer,
    token: String,
    base: String,
    size: i64,
}

impl Api {
    async fn start(engine: Engine, size: i64) -> Self {
        let rig = Rig::new(engine).await;
        let program = rig
            .program()
            .var("TONNAGE_API_RATE_PER_MINUTE", "100000")
            .var("TONNAGE_API_RATE_PER_DAY", "100000");
        let base = rig.create_org("acme");
        let serving = program.serve(&["--role", "web"]).await;
        rig.deliver(&serving.origin).await;
        fill(&rig, size).await;
        if engine == Engine::Postgres {
            // Autovacuum would have run on a real history of this length.
            rig.database.execute("VACUUM ANALYZE").await;
        }
        let token = program
            .run("token create --org acme --name bench")
            .await
            .ok()
            .trim()
            .to_owned();
        Self {
            rig,
            serving,
            token,
            base,
            size,
        }
    }

    async fn get(&self, path: &str) -> reqwest::Response {
        let request = self
            .rig
            .client
            .get(format!("{}/api/v1/{path}", self.serving.origin))
            .bearer_auth(&self.token);
        request.send().await.unwrap().error_for_status().unwrap()
    }

    /// Returns a cursor nine tenths of the way back through the history.
    async fn deep_cursor(&self) -> String {
        let then = self.rig.github.world().now() * 1_000 - self.size * 9 / 10 * MILLISECONDS_APART;
        let path = format!(
            "pull-requests?merged_before={}",
            jiff::Timestamp::from_millisecond(then).unwrap()
        );
        let page: Value = self.get(&path).await.json().await.unwrap();
        page["next_cursor"].as_str().expect("a cursor").to_owned()
    }

    async fn time_request_ms(&self, path: &str) -> f64 {
        let started = Instant::now();
        assert!(
            self.get(path).await.bytes().await.unwrap().len() > 200,
            "{path} is empty"
        );
        started.elapsed().as_secs_f64() * 1e3
    }

    /// Sends deliveries until `until` is true, and formats the median and maximum response time.
    async fn time_deliveries(&self, until: impl Fn(usize) -> bool) -> String {
        let mut times = Vec::new();
        while !until(times.len()) {
            self.rig
                .synthetic_pull("acme", &self.base, times.len())
                .emit_webhook("opened");
            let started = Instant::now();
            self.rig.deliver(&self.serving.origin).await;
            times.push(started.elapsed().as_secs_f64() * 1e3);
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        format!(
            "{:.1} ms, at most {:.0}",
            median(times.clone()),
            times.into_iter().fold(0.0, f64::max)
        )
    }

    async fn measure_export(&self) {
        let idle = self.time_deliveries(|sent| sent == 100).await;
        let is_done = std::cell::Cell::new(false);
        let read = async {
            let started = Instant::now();
            let mut response = self.get("pull-requests?format=csv").await;
            let mut lines = 0;
            while let Some(chunk) = response.chunk().await.unwrap() {
                lines += chunk.iter().filter(|byte| **byte == b'\n').count() as i64;
            }
            assert_eq!(lines, self.size + 1);
            is_done.set(true);
            started.elapsed().as_secs_f64()
        };
        let (seconds, busy) = tokio::join!(read, self.time_deliveries(|_| is_done.get()));
        let mib = usage::peak_mib(&self.serving.child);
        println!(
            "CSV of {}: {seconds:.1} s, a peak of {mib:.0} MiB. Deliveries meanwhile {busy}; before it {idle}",
            self.size
        );
    }
}

pub async fn run(engine: Engine) {
    let apis = [
        Api::start(engine, SIZES[0]).await,
        Api::start(engine, SIZES[1]).await,
    ];
    let cursors = [apis[0].deep_cursor().await, apis[1].deep_cursor().await];
    println!("\n{engine:?} | {} | {} | Ratio", SIZES[0], SIZES[1]);
    let lists = ["", "authors=p7", "repos=acme/r7", "authors=p7,p8,p9"].into_iter();
    let lists = lists.flat_map(|filter| {
        ["", "&cursor=DEEP"].map(|depth| format!("pull-requests?{filter}{depth}"))
    });
    let trends = [
        "trends/contributors?interval=week&periods=12",
        "contributors/p7/trends?interval=week&periods=12",
    ];
    for path in lists.chain(trends.map(str::to_owned)) {
        let mut times = [Vec::new(), Vec::new()];
        for at in (0..2).cycle().take(2 * 61) {
            times[at].push(
                apis[at]
                    .time_request_ms(&path.replace("DEEP", &cursors[at]))
                    .await,
            );
        }
        let [small, large] = times.map(median);
        println!(
            "{path} | {small:.1} ms | {large:.1} ms | {:.2}",
            large / small
        );
    }
    for api in &apis {
        api.measure_export().await;
    }
}
