//! The audit beside Caliber's, on a checkout of the clone.

use std::path::Path;

use crate::support::git::Git;
use crate::support::program::tonnage;
use crate::usage;

pub async fn run(peers: &Path, clone: &Path) {
    let (git, home) = (Git::init(), tempfile::tempdir().unwrap());
    git.run(&[
        "pull",
        "--quiet",
        "--depth=200",
        clone.to_str().unwrap(),
        "HEAD",
    ]);
    let ours =
        usage::of_runs(|| tonnage().command(&["agents", "audit", "--json", git.path()])).await;
    let theirs = usage::of_runs(|| {
        let mut caliber = usage::peer(peers.join("node_modules/.bin/caliber"), home.path());
        caliber.args(["score", "--json"]).current_dir(&git.root);
        caliber.envs([
            ("CALIBER_TELEMETRY_DISABLED", "1"),
            ("CALIBER_SKIP_UPDATE_CHECK", "1"),
        ]);
        caliber
    })
    .await;
    println!(
        "Audit of {} files: Tonnage {:.0} ms, Caliber {:.0} ms: {:.1} times as fast",
        git.run(&["ls-files"]).lines().count(),
        ours.seconds * 1e3,
        theirs.seconds * 1e3,
        theirs.seconds / ours.seconds
    );
}
