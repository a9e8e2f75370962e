//! Compares the current scores of labelled real commits with their baseline scores.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use crate::support::program::tonnage;

#[derive(Deserialize)]
struct Commit {
    repository: String,
    commit: String,
    label: String,
    #[serde(default)]
    kind: String,
    #[serde(alias = "release_1_score")]
    baseline_score: u64,
}

#[derive(Default)]
struct Points {
    commits: usize,
    baseline: u64,
    current: u64,
}

pub async fn run(list: &Path, clones: &Path) {
    // An empty kind holds the label's total, and sorts before the label's kinds.
    let mut groups: BTreeMap<(String, String), Points> = BTreeMap::new();
    for row in csv::Reader::from_path(list).unwrap().deserialize() {
        let row: Commit = row.unwrap();
        let name = row.repository.rsplit('/').next().unwrap();
        let candidates = [clones.join(&row.repository), clones.join(name)];
        let clone = candidates.iter().find(|clone| clone.exists());
        let clone = clone.unwrap_or_else(|| panic!("no clone of {}", row.repository));
        let command = format!("score --json {0}^..{0}", row.commit);
        let score = tonnage().inside(clone).run(&command).await.json();
        let kind = Some(row.kind).filter(|kind| !kind.is_empty());
        for kind in kind.into_iter().chain([String::new()]) {
            let points = groups.entry((row.label.clone(), kind)).or_default();
            points.commits += 1;
            points.baseline += row.baseline_score;
            points.current += score["score"].as_u64().unwrap();
        }
    }
    for ((label, kind), points) in groups {
        let name = if kind.is_empty() {
            label
        } else {
            format!("  {kind}")
        };
        println!(
            "{name}: {} commits keep {} of {} points, {:.0}%",
            points.commits,
            points.current,
            points.baseline,
            100.0 * points.current as f64 / points.baseline as f64
        );
    }
}
