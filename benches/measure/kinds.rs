//! Measures how often `kind` is right, on a history whose Conventional Commits prefixes are hidden.

use std::collections::BTreeMap;
use std::path::Path;

use regex::Regex;

use crate::rewritten::RewrittenHistory;
use crate::support::git::Git;

const COMMITS: usize = 1_500;

/// Returns the kind that the commit's author declared.
fn declared_kind(prefix: &str) -> Option<&'static str> {
    Some(match prefix {
        "feat" => "feature",
        "fix" => "fix",
        "docs" => "docs",
        "test" => "test",
        "chore" | "refactor" | "perf" | "style" | "build" | "ci" => "maintenance",
        _ => return None,
    })
}

#[derive(Default)]
struct Counts {
    right: usize,
    wrong: usize,
    unknown: usize,
}

pub async fn run(clone: &Path) {
    let git = Git::at(clone);
    let limit = format!("-{COMMITS}");
    let log = git.run(&[
        "log",
        "--first-parent",
        "--reverse",
        "--format=%T %an%x09%s",
        &limit,
    ]);
    let pattern = Regex::new(r"^(\S+) ([^\t]*)\t(?:(\w+)(?:\([^)]*\))?!?: (.+))?").unwrap();
    let mut history = RewrittenHistory::new(&git);
    let mut declared = Vec::new();
    for (index, line) in log.lines().enumerate() {
        let found = pattern.captures(line).unwrap();
        let kind = found
            .get(3)
            .and_then(|prefix| declared_kind(prefix.as_str()));
        // Dependency bots' updates are excluded by default, and would be easy to get right.
        match kind.filter(|_| index > 0 && !found[2].ends_with("[bot]")) {
            Some(kind) => {
                history.commit(
                    &found[1],
                    &format!("{} (#{})", &found[4], declared.len() + 1),
                );
                declared.push(kind);
            }
            None => history.reset(&found[1]),
        }
    }
    let database = history.import().await;

    let mut by_kind: BTreeMap<String, Counts> = BTreeMap::new();
    let select = "SELECT number || ' ' || kind FROM changes WHERE counted";
    for row in database.strings(select).await {
        let (number, kind) = row.split_once(' ').unwrap();
        let expected = declared[number.parse::<usize>().unwrap() - 1];
        for group in ["All".to_owned(), format!("Declared {expected}")] {
            let counts = by_kind.entry(group).or_default();
            match kind {
                "unknown" => counts.unknown += 1,
                _ if kind == expected => counts.right += 1,
                _ => counts.wrong += 1,
            }
        }
    }
    for (group, counts) in by_kind {
        let total = counts.right + counts.wrong + counts.unknown;
        let percent = |count| 100.0 * count as f64 / total as f64;
        println!(
            "{group}: of {total} changes, {:.0}% right, {:.0}% wrong, {:.0}% unknown",
            percent(counts.right),
            percent(counts.wrong),
            percent(counts.unknown)
        );
    }
}
