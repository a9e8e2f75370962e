//! A hash that is equal for the same diff, and negated for its inverse.
//!
//! It is the sum of the hashes of the added lines, minus those of the removed lines. So it does not
//! depend on line numbers, on context, or on which lines git chose to show as unchanged. Only
//! counted files are hashed: a re-land with a different lock file or changelog is still a re-land.
//!
//! The hashes are stored, so changing this calculation needs a new `RULES_VERSION`.

use serde::{Deserialize, Serialize};

use crate::scoring::MeasuredFile;
use crate::scoring::change::{FileChange, FileStatus, LineKind, Patch};

/// A change needs more effective lines than this to be compared, so that toggling a flag twice is
/// not a re-land.
const MAX_TRIVIAL_LINES: u64 = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct DiffHash(pub i64);

impl DiffHash {
    /// Returns `None` if the change is too small to compare, or only reorders lines.
    pub fn from_files(files: &[MeasuredFile], effective_lines: u64) -> Option<Self> {
        if effective_lines <= MAX_TRIVIAL_LINES {
            return None;
        }
        let counted = files.iter().filter(|file| file.class().is_counted());
        let sum = counted.fold(0, |sum, file| file_sum(&file.change).wrapping_add(sum));
        (sum != 0).then_some(Self(sum))
    }

    pub fn inverse(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

fn file_sum(file: &FileChange) -> i64 {
    let new_path = hash(0, &file.path);
    let old_path = match (&file.previous_path, file.status) {
        (Some(path), FileStatus::Renamed) => hash(0, path),
        _ => new_path,
    };
    // The inverse of a rename swaps the paths, and must get the same seed.
    let seed = new_path.wrapping_add(old_path);
    let mut sum = new_path.wrapping_sub(old_path);
    if let (Patch::Withheld, Some(blob)) = (&file.patch, &file.blob) {
        return match file.status {
            FileStatus::Removed => sum.wrapping_sub(hash(seed, blob)),
            _ => sum.wrapping_add(hash(seed, blob)),
        };
    }
    for line in file.changes() {
        sum = match (line.kind, line.text.trim_end()) {
            (_, "") => sum,
            (LineKind::Removed, text) => sum.wrapping_sub(hash(seed, text)),
            (_, text) => sum.wrapping_add(hash(seed, text)),
        };
    }
    sum
}

/// FNV-1a over characters, then SplitMix64's finalizer so that sums of similar lines do not
/// collide. The standard library's hashers are not used, because they may change between versions.
fn hash(seed: i64, text: &str) -> i64 {
    let mut state = 0xcbf2_9ce4_8422_2325 ^ seed.cast_unsigned();
    // Invalid UTF-8 arrives as U+FFFD from GitHub and as Latin-1 from a clone. Both are skipped so
    // that the hashes match, which also skips real characters such as é.
    let is_same_in_both_sources = |c: &char| !matches!(c, '\u{80}'..='\u{ff}' | '\u{fffd}');
    for c in text.chars().filter(is_same_in_both_sources) {
        state = (state ^ u64::from(c)).wrapping_mul(0x100_0000_01b3);
    }
    state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    (state ^ (state >> 31)).cast_signed()
}

impl From<DiffHash> for String {
    fn from(hash: DiffHash) -> Self {
        format!("{:016x}", hash.0)
    }
}

impl TryFrom<String> for DiffHash {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&text, 16).map(|bits| Self(bits.cast_signed()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::scoring::fixtures::{added, edited, functions, measured, numbered, renamed, seeded};

    fn hash_of(files: impl IntoIterator<Item = FileChange>) -> Option<DiffHash> {
        measured(files).diff_hash
    }

    fn new_file(path: &str, lines: usize) -> FileChange {
        added(path, &numbered("let a# = f(#);", lines))
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_inverse_diff_has_the_inverse_hash(seed in 0..1_000u64, size in 2..6usize) {
            let before = functions(seed, 3, "Item");
            let after = functions(seed + 1, size, "Item");
            let forward = hash_of([renamed("a.go", "b.go", &before, &after)]).unwrap();
            let backward = hash_of([renamed("b.go", "a.go", &after, &before)]).unwrap();
            prop_assert_eq!(backward, forward.inverse());
        }
    }

    #[test]
    fn context_and_uncounted_files_do_not_change_the_hash() {
        let code = numbered("let a# = f(#);", 12);
        let here = hash_of([edited("a.rs", "one();\n", &format!("one();\n{code}"))]);
        let there = hash_of([
            edited("a.rs", "two();\n", &format!("{code}two();\n")),
            added("CHANGELOG.md", "Again\n"),
        ]);
        assert_eq!(here.unwrap(), there.unwrap());
    }

    #[test]
    fn the_same_lines_in_a_different_file_have_a_different_hash() {
        assert_ne!(
            hash_of([new_file("a.rs", 12)]),
            hash_of([new_file("b.rs", 12)])
        );
    }

    #[test]
    fn a_change_needs_more_than_ten_effective_lines() {
        assert_eq!(hash_of([new_file("a.rs", 10)]), None);
        assert!(hash_of([new_file("a.rs", 11)]).is_some());
    }

    #[test]
    fn a_negative_hash_round_trips_through_json() {
        let json = serde_json::to_string(&DiffHash(-2)).unwrap();
        assert_eq!(json, "\"fffffffffffffffe\"");
        let parsed: DiffHash = serde_json::from_str(&json).unwrap();
        assert_eq!(parsed, DiffHash(-2));
    }
}
