//! Compares an import with `git log -p` over the same commits.

use std::path::Path;

use crate::support::git::Git;
use crate::support::program::tonnage;
use crate::usage;

pub async fn run(clone: &Path) {
    let git = Git::at(clone);
    for wanted in [500, 2_000, 8_000] {
        let dates = git.run(&["log", "--format=%cI", &format!("-{wanted}")]);
        let since = format!("--since={}", dates.lines().last().unwrap());
        let commits = git.run(&["rev-list", "--count", &since, "HEAD"]);
        let log = usage::measure_runs(|| git.command(&["log", "-p", "-M", &since]).into()).await;
        let mut folders = Vec::new();
        let import = usage::measure_runs(|| {
            folders.push(tempfile::tempdir().unwrap());
            let data = folders.last().unwrap().path().to_str().unwrap();
            tonnage()
                .var("TONNAGE_DATA_DIR", data)
                .command(&["import", git.path(), &since])
        })
        .await;
        println!(
            "{commits} commits: import {:.2} s and {:.0} MiB, git log {:.2} s: ×{:.2}",
            import.seconds,
            import.mib,
            log.seconds,
            import.seconds / log.seconds
        );
        if dates.lines().count() < wanted {
            break;
        }
    }
}
