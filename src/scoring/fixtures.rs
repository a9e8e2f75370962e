//! Changes for tests, built from whole files.

use proptest::test_runner::{Config, RngSeed};

use super::change::{Change, FileChange, FileStatus, Patch};
use super::settings::Rules;
use super::{Measured, Score, diff, estimate, measure};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x70_22_a6_e0),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The template that many times, with each `#` that ends a word replaced by the number.
pub fn numbered(template: &str, times: usize) -> String {
    let template = template.replace("## ", "\0");
    let line = |n: usize| template.replace('#', &n.to_string()).replace('\0', "## ") + "\n";
    (0..times).map(line).collect()
}

pub fn edited(path: &str, before: &str, after: &str) -> FileChange {
    let hunks = diff::between(before.as_bytes(), after.as_bytes()).expect("two texts");
    FileChange {
        content: Some(after.to_owned()),
        ..FileChange::new(path.to_owned(), FileStatus::Modified, Patch::Text(hunks))
    }
}

pub fn added(path: &str, text: &str) -> FileChange {
    FileChange {
        status: FileStatus::Added,
        ..edited(path, "", text)
    }
}

pub fn removed(path: &str, text: &str) -> FileChange {
    FileChange {
        status: FileStatus::Removed,
        content: None,
        ..edited(path, text, "")
    }
}

pub fn change(files: impl IntoIterator<Item = FileChange>) -> Change {
    Change {
        files: files.into_iter().collect(),
        ..Change::default()
    }
}

pub fn rules(toml: &str) -> Rules {
    Rules::from_toml(toml.as_bytes()).expect("valid settings")
}

pub fn measured(files: impl IntoIterator<Item = FileChange>) -> Measured {
    measure(change(files), &Rules::default())
}

pub fn estimated(files: impl IntoIterator<Item = FileChange>) -> Score {
    estimate::score(&measured(files))
}
