//! Net lines and rework, from the App and from imports.

use fastrand::Rng;
use serde_json::json;

use crate::import::{ONE, Project, TWO, lines};
use crate::support::database::{Database, Engine};
use crate::support::github::{Pull, PullRequest};
use crate::tester::{MINUTE, Tester, on_both_engines};

on_both_engines![
    an_import_ends_with_net_lines_and_rework,
    a_revert_removes_net_lines_and_a_reland_restores_them,
    any_order_of_arrival_gives_the_same_figures,
];

/// Returns `title: net lines, reworked lines` for each change of a repository that has figures.
async fn figures(database: &Database, repo: &str) -> Vec<String> {
    let select = format!(
        "SELECT c.title || ' ' || CAST(c.net_lines * 16 AS BIGINT) || ' ' || c.reworked_lines
         FROM changes c JOIN repositories r ON r.id = c.repo_id
         WHERE r.name = '{repo}' AND c.net_lines IS NOT NULL ORDER BY c.title"
    );
    let describe = |row: String| {
        let fields: Vec<&str> = row.split(' ').collect();
        let net_lines = fields[1].parse::<f64>().unwrap() / 16.0;
        format!("{}: {net_lines}, {} reworked", fields[0], fields[2])
    };
    database
        .strings(&select)
        .await
        .into_iter()
        .map(describe)
        .collect()
}

async fn an_import_ends_with_net_lines_and_rework(engine: Engine) {
    let project = Project::new(engine).await;
    project.write(ONE, "Kept", "kept", 40);
    project.write(ONE, "Written", "written", 100);
    project.commit(TWO, "Shortened", &[("written.rs", &lines("written", 70))]);
    project.import().await;
    assert_eq!(
        figures(&project.database, "project").await,
        [
            "Kept: 40, 0 reworked",
            "Shortened: 0, 0 reworked",
            "Written: 70, 30 reworked"
        ]
    );
}

async fn a_revert_removes_net_lines_and_a_reland_restores_them(engine: Engine) {
    let project = Project::new(engine).await;
    project.write(ONE, "Written", "written", 100);
    project.git.run(&["revert", "--no-edit", "HEAD"]);
    project.import().await;
    assert_eq!(
        figures(&project.database, "project").await,
        ["Written: 0, 100 reworked"]
    );

    project.write(ONE, "Again", "written", 100);
    project.import().await;
    assert_eq!(
        figures(&project.database, "project").await,
        ["Written: 100, 0 reworked"]
    );
}

#[tokio::test]
async fn no_source_code_is_stored() {
    let project = Project::new(Engine::Sqlite).await;
    project.commit(ONE, "Work", &[("a.rs", &lines("zeppelin", 20))]);
    project.import().await;
    assert_eq!(project.database.count("line_hashes").await, 1);
    let file = std::fs::read(project.database.sqlite_file()).unwrap();
    assert!(!file.windows(8).any(|bytes| bytes == b"zeppelin"));
}

/// A merged pull request that toggles some groups of lines.
struct Step {
    day: i64,
    patch: Vec<String>,
}

/// Groups of 12 lines are added and removed, so that some steps undo or repeat others exactly.
fn random_history(random: &mut Rng) -> Vec<Step> {
    let mut is_present = [false; 4];
    let mut day = 0;
    let mut step = |_| {
        day += random.choice([0, 1, 10, 25, 40]).unwrap();
        let first = random.usize(..3);
        let mut patch = Vec::new();
        for group in first..=first + random.usize(..2) {
            is_present[group] ^= true;
            let sign = if is_present[group] { '+' } else { '-' };
            let name = ["north", "south", "east", "west"][group];
            let line = |n| {
                format!(
                    "{sign}{name}_{n}.call{}();",
                    "_again".repeat(n + group * 12)
                )
            };
            patch.extend((0..12).map(line));
        }
        Step { day, patch }
    };
    (0..9).map(&mut step).collect()
}

fn add_merged(t: &Tester, repo: &str, index: usize, step: &Step) -> PullRequest {
    let count = |sign| {
        step.patch
            .iter()
            .filter(|line| line.starts_with(sign))
            .count()
    };
    let file = json!({
        "filename": "a.rs", "status": "modified", "additions": count('+'), "deletions": count('-'),
        "patch": format!("@@ -1,{} +1,{} @@\n{}", count('-'), count('+'), step.patch.join("\n")),
    });
    let pull = Pull {
        title: format!("Step{index}"),
        base: ("main".to_owned(), t.github.git(repo).sha("main")),
        head: (format!("topic-{index}"), format!("{:040x}", index + 1)),
        merged_at: Some(1_700_000_000 + step.day * 86_400),
        files: Some(json!([file])),
        author: Some(t.github.world().user("writer")),
        ..Pull::default()
    };
    t.github.add(repo, pull)
}

async fn any_order_of_arrival_gives_the_same_figures(engine: Engine) {
    let t = Tester::start(engine).await;
    let mut has_rework = false;
    for seed in 0..3 {
        let mut random = Rng::with_seed(seed);
        let history = random_history(&mut random);
        let mut results = Vec::new();
        for order in ["merge-order", "shuffled"] {
            let repo = format!("acme/{order}-{seed}");
            t.github.create_repo(&repo);
            let mut pulls: Vec<PullRequest> = (history.iter().enumerate())
                .map(|(index, step)| add_merged(&t, &repo, index, step))
                .collect();
            if order == "shuffled" {
                pulls.extend_from_within(..2);
                random.shuffle(&mut pulls);
            }
            for pull in pulls {
                pull.emit_webhook("closed");
                // Some figures are computed halfway, and must be corrected later.
                t.wait(MINUTE * random.u32(..2)).await;
            }
            t.wait(3 * MINUTE).await;
            results.push(figures(&t.database, &repo).await);
        }
        assert_eq!(results[1], results[0], "seed {seed}");
        has_rework |= results[0].iter().any(|row| !row.ends_with(" 0 reworked"));
    }
    assert!(has_rework, "no history has rework");
}
