//! Measures whether scoring's time and memory grow linearly with the diff, for several shapes.

use crate::support::code;
use crate::support::program::tonnage;
use crate::usage;

const SHAPES: usize = 7;
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

fn file(path: &str, old: &[&str], new: &[&str]) -> String {
    let prefixed = |sign: char, lines: &[&str]| {
        lines
            .iter()
            .map(|line| format!("{sign}{line}\n"))
            .collect::<String>()
    };
    let header = format!(
        "diff --git a/{path} b/{path}\n--- a/{path}\n+++ b/{path}\n@@ -1,{} +1,{} @@\n",
        old.len(),
        new.len()
    );
    header + &prefixed('-', old) + &prefixed('+', new)
}

/// Returns a named diff of each shape, with this many changed lines.
fn diffs(lines: usize) -> [(&'static str, String); SHAPES] {
    let half = lines / 2;
    let mut random = fastrand::Rng::with_seed(1);
    let old = code("old", half);
    let old: Vec<&str> = old.lines().collect();
    let new = code("new", half);
    let new: Vec<&str> = new.lines().collect();
    let mut random_lines = || -> Vec<&str> {
        let line = |_| ["}", "x += 1;", "return;"][random.usize(..3)];
        (0..half).map(line).collect()
    };
    let files = old.chunks(15).zip(new.chunks(15)).enumerate();
    let backwards: Vec<&str> = old.chunks(4).rev().flatten().copied().collect();
    [
        ("distinct lines in one file", file("a.rs", &old, &new)),
        (
            "three lines, repeated at random",
            file("a.rs", &random_lines(), &random_lines()),
        ),
        (
            "one line, repeated in two files",
            file("a.rs", &vec!["x();"; half], &["y();"])
                + &file("b.rs", &["z();"], &vec!["x();"; half]),
        ),
        ("runs of four lines, moved", file("a.rs", &old, &backwards)),
        (
            "a file for every 30 lines",
            files
                .map(|(at, (old, new))| file(&format!("m{}/f{at}.rs", at % 99), old, new))
                .collect(),
        ),
        ("a rename across 3,000 files", rename(&old, 3_000)),
        ("a rename in one file", rename(&old, 1)),
    ]
}

/// Renames the word `old` in these lines, spread evenly over the files.
fn rename(lines: &[&str], files: usize) -> String {
    let diff = |index: usize| {
        let old = &lines[lines.len() * index / files..lines.len() * (index + 1) / files];
        let new: Vec<String> = old
            .iter()
            .map(|line| line.replace("old", "fresh"))
            .collect();
        let new: Vec<&str> = new.iter().map(String::as_str).collect();
        file(&format!("m{}/f{index}.rs", index % 99), old, &new)
    };
    (0..files).map(diff).collect()
}

pub async fn run() {
    let folder = tempfile::tempdir().unwrap();
    let mut rows = vec![(String::new(), None); SHAPES];
    let path = folder.path().join("change.diff");
    for size in SIZES {
        for ((shape, diff), (row, smaller)) in diffs(size).into_iter().zip(&mut rows) {
            std::fs::write(&path, diff).unwrap();
            let used = usage::measure_runs(|| {
                tonnage().command(&["score", "--json", "--diff", path.to_str().unwrap()])
            })
            .await;
            let growth = |before: usage::Usage| {
                format!(
                    " (×{:.1}, ×{:.1})",
                    used.seconds / before.seconds,
                    used.mib / before.mib
                )
            };
            let growth = smaller.replace(used).map(growth).unwrap_or_default();
            *row += if row.is_empty() { shape } else { "" };
            *row += &format!(
                " | {:.0} ms, {:.0} MiB{growth}",
                used.seconds * 1e3,
                used.mib
            );
        }
    }
    println!(
        "Changed lines | {}",
        SIZES.map(|size| size.to_string()).join(" | ")
    );
    rows.iter().for_each(|(row, _)| println!("{row}"));
}
