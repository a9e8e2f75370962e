//! The counts that an import reports.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::app::people::NewJoin;
use crate::app::repeats::Transition;
use crate::model::{ChangeId, RepeatKind};

#[derive(Debug, Default)]
pub struct ImportSummary {
    pub scored: u64,
    /// How many changes were stored without a score, by reason.
    pub skipped: BTreeMap<String, u64>,
    /// Changes that were already stored, here or in another repository, and keep their outcome.
    pub known: u64,
    /// Changes that could not be read or graded, and were not stored.
    pub failed: u64,
    /// How many changes counted before and no longer do, by reason.
    pub withdrawn: BTreeMap<String, u64>,
    /// Stored changes that now belong to another person.
    pub recredited: HashSet<ChangeId>,
    /// The identities that this import joined into another person.
    pub joins: Vec<NewJoin>,
    /// How many of the history's changes have been handled.
    pub position: u64,
    /// The changes that this import scored, and whether each is now skipped as a repeat.
    pub(super) added: HashMap<ChangeId, Option<RepeatKind>>,
}

fn repeat_reason(kind: RepeatKind) -> &'static str {
    match kind {
        RepeatKind::Revert => "It reverts an earlier change.",
        RepeatKind::Reland => "It repeats an earlier change that is already counted.",
    }
}

impl ImportSummary {
    /// Updates the counts for changes that became repeats or stopped being repeats. A re-land is
    /// read before its original, so it is first counted as scored.
    pub(super) fn apply(&mut self, transitions: Vec<Transition>) {
        for Transition { id, skip } in transitions {
            match skip.map(|skip| skip.kind) {
                Some(kind) if self.added.contains_key(&id) => {
                    self.added.insert(id, Some(kind));
                    self.scored -= 1;
                    self.skip(repeat_reason(kind));
                }
                Some(kind) => self.withdraw(repeat_reason(kind), 1),
                None => {
                    self.scored += 1;
                    if let Some(Some(kind)) = self.added.insert(id, None) {
                        let count = self.skipped.entry(repeat_reason(kind).to_owned());
                        count.and_modify(|count| *count -= 1);
                        self.skipped.retain(|_, count| *count > 0);
                    }
                }
            }
        }
    }

    pub(super) fn skip(&mut self, reason: &str) {
        *self.skipped.entry(reason.to_owned()).or_default() += 1;
    }

    pub(super) fn withdraw(&mut self, reason: &str, count: u64) {
        if count > 0 {
            *self.withdrawn.entry(reason.to_owned()).or_default() += count;
        }
    }
}
