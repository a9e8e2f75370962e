//! Compares the audit with Caliber's, on a shallow checkout of the clone and on a full one.

use std::path::Path;

use crate::support::git::Git;
use crate::support::program::tonnage;
use crate::usage;

pub async fn run(peers: &Path, clone: &Path) {
    let shallow = Git::init();
    let source = clone.to_str().unwrap();
    shallow.run(&["pull", "--quiet", "--depth=200", source, "HEAD"]);
    compare(peers, &shallow, "shallow checkout").await;
    // Caliber writes to the directory that it scores, so it gets a copy.
    shallow.run(&["clone", "--quiet", "--shared", source, "../full"]);
    let full = Git::at(shallow.root.with_file_name("full"));
    compare(peers, &full, "full clone").await;
}

async fn compare(peers: &Path, git: &Git, kind: &str) {
    let home = tempfile::tempdir().unwrap();
    let ours =
        usage::measure_runs(|| tonnage().command(&["agents", "audit", "--json", git.path()])).await;
    let theirs = usage::measure_runs(|| {
        let mut caliber = usage::peer_command(peers.join("node_modules/.bin/caliber"), home.path());
        caliber.args(["score", "--json"]).current_dir(&git.root);
        caliber.envs([
            ("CALIBER_TELEMETRY_DISABLED", "1"),
            ("CALIBER_SKIP_UPDATE_CHECK", "1"),
        ]);
        caliber
    })
    .await;
    println!(
        "Audit of a {kind} with {} files and {} commits: Tonnage {:.0} ms, Caliber {:.0} ms: {:.1} times as fast",
        git.run(&["ls-files"]).lines().count(),
        git.run(&["rev-list", "--count", "HEAD"]),
        ours.seconds * 1e3,
        theirs.seconds * 1e3,
        theirs.seconds / ours.seconds
    );
}
