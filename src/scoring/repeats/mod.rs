//! Work that counts once or not at all: reverts, re-lands and a code base's first commit.
//!
//! This module holds the rules. [`crate::app::repeats`] applies them to stored changes.

mod diff_hash;
mod history;
mod message;

use super::Measured;
use super::eligibility::Skip;
use crate::model::Settings;
pub use diff_hash::DiffHash;
pub use history::{HistoryEntry, find_repeats};
pub use message::revert_target;

const MAX_ROOT_COMMIT_LINES: u64 = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ancestry {
    /// A commit without a parent.
    Root,
    HasParent,
}

impl Ancestry {
    pub fn from_first_parent<T>(first_parent: Option<T>) -> Self {
        first_parent.map_or(Self::Root, |_| Self::HasParent)
    }
}

/// Returns the reason to skip a root commit that is too large to be one change.
pub fn root_commit_skip_reason(
    measured: &Measured,
    ancestry: Ancestry,
    settings: &Settings,
) -> Option<Skip> {
    let is_large = measured.effort.effective_lines > MAX_ROOT_COMMIT_LINES;
    (settings.discount_mechanical && ancestry == Ancestry::Root && is_large)
        .then_some(Skip::ExistingCodeBase(MAX_ROOT_COMMIT_LINES))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scoring::fixtures::{added, measured, numbered};

    fn is_skipped(lines: usize, ancestry: Ancestry) -> bool {
        let measured = measured([added("a.rs", &numbered("let a# = f(#);", lines))]);
        root_commit_skip_reason(&measured, ancestry, &Settings::default()).is_some()
    }

    #[test]
    fn only_a_root_commit_of_more_than_400_lines_is_an_existing_code_base() {
        assert!(is_skipped(401, Ancestry::Root));
        assert!(!is_skipped(400, Ancestry::Root));
        assert!(!is_skipped(401, Ancestry::HasParent));
    }
}
