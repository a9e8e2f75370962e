//! Measures whether splitting a pull request into its commits raises its net lines, or its points.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::rewritten::RewrittenHistory;
use crate::support::database::Database;
use crate::support::git::Git;

const PULL_REQUESTS_PER_CLONE: usize = 100;
const TOLERANCE: f64 = 0.05;
/// Longer than the rework window, so that pull requests do not affect each other.
const DAYS_APART: i64 = 32;

/// The tree ids of a merged branch that has several commits and no merges.
struct Branch {
    base: String,
    commits: Vec<String>,
}

/// One pull request's figure when it is merged whole, and when it is split into its commits.
struct Pair {
    whole: f64,
    parts: f64,
}

pub async fn run(clones: &[PathBuf]) {
    let mut net_lines = Vec::new();
    let mut points = Vec::new();
    for clone in clones {
        let git = Git::at(clone);
        let branches = branches(&git);
        let whole = import(&git, &branches, |commits| &commits[commits.len() - 1..]).await;
        let parts = import(&git, &branches, |commits| commits).await;
        let clone_net_lines = pairs(&whole, &parts, "net_lines").await;
        let clone_points = pairs(&whole, &parts, "score").await;
        println!("{}", clone.display());
        report("net lines", &clone_net_lines);
        report("points", &clone_points);
        report_storage(&whole).await;
        check_write_then_delete(&git, &branches).await;
        net_lines.extend(clone_net_lines);
        points.extend(clone_points);
    }
    println!("All");
    report("net lines", &net_lines);
    report("points", &points);
}

fn branches(git: &Git) -> Vec<Branch> {
    let merges = git.run(&["log", "--first-parent", "--merges", "--format=%H"]);
    let branch = |merge: &str| {
        let range = format!("{merge}^1..{merge}^2");
        let log = git.run(&["log", "--reverse", "--topo-order", "--format=%T %P", &range]);
        let commits: Vec<Vec<&str>> = log.lines().map(|line| line.split(' ').collect()).collect();
        let is_linear = commits.iter().all(|fields| fields.len() == 2);
        (is_linear && commits.len() > 1).then(|| Branch {
            base: git.sha(&format!("{}^{{tree}}", commits[0][1])),
            commits: commits.iter().map(|fields| fields[0].to_owned()).collect(),
        })
    };
    let branches = merges.lines().filter_map(branch);
    branches.take(PULL_REQUESTS_PER_CLONE).collect()
}

/// Imports the selected trees of each branch. Each change's title is the index of its branch.
async fn import(git: &Git, branches: &[Branch], trees: fn(&[String]) -> &[String]) -> Database {
    let mut history = RewrittenHistory::new(git);
    for (index, branch) in branches.iter().enumerate() {
        history.skip_days(DAYS_APART);
        history.reset(&branch.base);
        for tree in trees(&branch.commits) {
            history.commit(tree, &index.to_string());
        }
    }
    history.import().await
}

async fn totals_by_title(database: &Database, column: &str) -> HashMap<String, f64> {
    let select =
        format!("SELECT title || ' ' || TOTAL({column}) FROM changes WHERE counted GROUP BY title");
    let parse = |row: String| {
        let (title, total) = row.split_once(' ').unwrap();
        (title.to_owned(), total.parse().unwrap())
    };
    database
        .strings(&select)
        .await
        .into_iter()
        .map(parse)
        .collect()
}

/// Leaves out pull requests whose figure is zero both ways, which would agree trivially.
async fn pairs(whole: &Database, parts: &Database, column: &str) -> Vec<Pair> {
    let parts = totals_by_title(parts, column).await;
    (totals_by_title(whole, column).await.into_iter())
        .map(|(title, whole)| Pair {
            whole,
            parts: parts.get(&title).copied().unwrap_or(0.0),
        })
        .filter(|pair| pair.whole > 0.0 || pair.parts > 0.0)
        .collect()
}

fn report(name: &str, pairs: &[Pair]) {
    let is_close = |pair: &&Pair| (pair.parts - pair.whole).abs() <= TOLERANCE * pair.whole;
    let sum = |field: fn(&Pair) -> f64| pairs.iter().map(field).sum::<f64>();
    println!(
        "  {name}: the commits add up to within 5% of the whole for {:.0}% of {} pull requests, and to ×{:.2} in total",
        100.0 * pairs.iter().filter(is_close).count() as f64 / pairs.len() as f64,
        pairs.len(),
        sum(|pair| pair.parts) / sum(|pair| pair.whole)
    );
}

async fn report_storage(database: &Database) {
    let select = "SELECT CAST(ROUND(AVG(LENGTH(hashes))) AS INTEGER) || '' FROM line_hashes";
    let bytes = database.strings(select).await.concat();
    println!("  storage: a mean of {bytes} bytes of hashes for a pull request");
}

/// Each branch is merged whole, and undone 29 days later by a change not marked as a revert.
async fn check_write_then_delete(git: &Git, branches: &[Branch]) {
    let mut history = RewrittenHistory::new(git);
    for branch in branches {
        history.skip_days(DAYS_APART);
        history.reset(&branch.base);
        history.commit(branch.commits.last().unwrap(), "write");
        history.skip_days(29);
        history.commit(&branch.base, "delete");
    }
    let database = history.import().await;
    let total = async |column| {
        totals_by_title(&database, column)
            .await
            .into_values()
            .sum::<f64>()
    };
    println!(
        "  writing each and deleting it 29 days later: {} net lines, {} points",
        total("net_lines").await,
        total("score").await
    );
}
