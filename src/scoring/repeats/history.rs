//! Decides which changes of a repository revert or repeat an earlier one.
//!
//! The result is a pure function of the changes in merge order. It never depends on the order in
//! which they were stored.

use std::collections::HashMap;

use super::DiffHash;
use super::message::is_reapply;
use crate::model::{PullNumber, RepeatKind, RevertTarget, Sha};

#[derive(Debug, Clone)]
pub struct HistoryEntry<'a> {
    pub title: &'a str,
    pub number: Option<PullNumber>,
    /// The commits by which a revert's message could refer to this change.
    pub commits: Vec<&'a Sha>,
    pub diff_hash: Option<DiffHash>,
    /// The commit or pull request that the change's message says it reverts.
    pub reverts: Option<RevertTarget>,
    /// True if the change counts in totals, provided that it is not a repeat.
    pub would_count: bool,
}

impl HistoryEntry<'_> {
    fn matches(&self, target: &RevertTarget) -> bool {
        match target {
            RevertTarget::Commit(prefix) => {
                self.commits.iter().any(|sha| sha.0.starts_with(prefix))
            }
            RevertTarget::PullRequest(number) => self.number == Some(*number),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Repeat {
    pub kind: RepeatKind,
    /// The index of the entry that is undone or repeated. `None` if that change is not stored.
    pub original: Option<usize>,
}

/// Returns what each entry repeats, if anything. The entries must be in merge order.
pub fn find_repeats(entries: &[HistoryEntry<'_>]) -> Vec<Option<Repeat>> {
    let mut repeats = Vec::with_capacity(entries.len());
    let mut counted_by_hash = HashMap::<DiffHash, usize>::new();
    for (index, entry) in entries.iter().enumerate() {
        let matching = |kind, hash| {
            let original = Some(*counted_by_hash.get(&hash)?);
            Some(Repeat { kind, original })
        };
        let by_diff = entry.diff_hash.and_then(|hash| {
            matching(RepeatKind::Reland, hash).or(matching(RepeatKind::Revert, hash.inverse()))
        });
        let repeat = by_diff.or_else(|| find_repeat_by_message(entry, &entries[..index], &repeats));
        if let Some(hash) = entry.diff_hash
            && entry.would_count
            && repeat.is_none()
        {
            counted_by_hash.insert(hash, index);
        }
        repeats.push(repeat);
    }
    repeats
}

/// Returns the repeat that the entry's message declares. Reverting a revert is a re-land, unless
/// the original never counted: then the entry is not a repeat.
fn find_repeat_by_message(
    entry: &HistoryEntry<'_>,
    earlier: &[HistoryEntry<'_>],
    repeats: &[Option<Repeat>],
) -> Option<Repeat> {
    let named_target = entry.reverts.as_ref()?;
    let target_index = earlier
        .iter()
        .rposition(|other| other.matches(named_target));
    match target_index.and_then(|target_index| repeats[target_index]) {
        Some(Repeat {
            kind: RepeatKind::Revert,
            original,
        }) => {
            let original = original?;
            let was_counted = match repeats[original] {
                None => earlier[original].would_count,
                Some(repeat) => repeat.kind == RepeatKind::Reland,
            };
            was_counted.then_some(Repeat {
                kind: RepeatKind::Reland,
                original: Some(original),
            })
        }
        None if target_index.is_none() && is_reapply(entry.title) => None,
        _ => Some(Repeat {
            kind: RepeatKind::Revert,
            original: target_index,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use RepeatKind::{Reland, Revert};

    fn entry(number: i64, hash: i64) -> HistoryEntry<'static> {
        HistoryEntry {
            title: "Work",
            number: Some(PullNumber(number)),
            commits: Vec::new(),
            diff_hash: Some(DiffHash(hash)),
            reverts: None,
            would_count: true,
        }
    }

    fn reverting(target: i64, entry: HistoryEntry<'static>) -> HistoryEntry<'static> {
        let reverts = Some(RevertTarget::PullRequest(PullNumber(target)));
        HistoryEntry { reverts, ..entry }
    }

    fn repeat(kind: RepeatKind, original: impl Into<Option<usize>>) -> Option<Repeat> {
        let original = original.into();
        Some(Repeat { kind, original })
    }

    #[test]
    fn only_the_first_of_a_diff_and_its_inverse_counts() {
        let found = find_repeats(&[entry(1, 5), entry(2, -5), entry(3, 5), entry(4, 6)]);
        assert_eq!(found, [None, repeat(Revert, 0), repeat(Reland, 0), None]);
    }

    #[test]
    fn a_reland_counts_if_its_original_never_did() {
        let excluded = HistoryEntry {
            would_count: false,
            ..entry(1, 5)
        };
        let revert = reverting(1, entry(2, -5));
        let found = find_repeats(&[excluded, revert, reverting(2, entry(3, 5))]);
        assert_eq!(found, [None, repeat(Revert, 0), None]);
    }

    #[test]
    fn reverting_a_revert_is_a_reland_even_with_another_diff() {
        let revert = reverting(1, entry(2, 6));
        let found = find_repeats(&[entry(1, 5), revert, reverting(2, entry(3, 7))]);
        assert_eq!(found[2], repeat(Reland, 0));
    }

    #[test]
    fn a_revert_of_an_unknown_change_has_no_original() {
        let found = find_repeats(&[reverting(1, entry(2, 6))]);
        assert_eq!(found, [repeat(Revert, None)]);
    }

    #[test]
    fn a_reapply_of_an_unknown_change_counts() {
        let reapply = HistoryEntry {
            title: "Reapply \"Work\"",
            ..reverting(2, entry(3, 5))
        };
        assert_eq!(find_repeats(&[reapply]), [None]);
    }
}
