//! Replays a repository's changes in merge order, and gives each its net and reworked lines.
//!
//! A changed line that undoes nothing becomes a *credit* of its change. A later edit of the same
//! line in the opposite direction earns nothing, and suspends the credit. Undoing that edit restores
//! it. A credit is final once its line has been left alone for [`REWORK_WINDOW`].
//!
//! Invariants:
//! - A change's net lines are the sum of its credits that are not suspended, so never negative.
//! - Memory depends on the lines changed within the window, not on the length of the history.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use super::LineHashes;
use super::credits::{Credit, CreditStacks, LineState, Position};
use crate::clock::{DAY, Time};
use crate::model::ChangeId;

pub const REWORK_WINDOW: Duration = DAY.saturating_mul(30);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Participation {
    Counted,
    /// A revert or a re-land. It suspends and restores credits, but gets none.
    UndoesOnly,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Figures {
    /// The net lines, in sixteenths of a line.
    sixteenths: i64,
    /// The added lines that became credits when the change was merged.
    pub added_lines: i64,
    /// How many of `added_lines` a later change removed within the rework window.
    pub reworked_lines: i64,
}

impl Figures {
    /// Returns the net lines. The value is exact, because sixteenths are binary fractions.
    pub fn net_lines(self) -> f64 {
        self.sixteenths as f64 / 16.0
    }
}

#[derive(Default)]
pub struct Ledger {
    credits: CreditStacks,
    /// Each change in the rework window: its merge time, and `credits.end()` after it was applied.
    window: VecDeque<(Time, Position)>,
    /// Each counted change, in merge order.
    figures: Vec<(ChangeId, Figures)>,
}

impl Ledger {
    /// Adds a change's credits, and suspends or restores earlier ones. Call it in merge order.
    pub fn apply(
        &mut self,
        id: ChangeId,
        merged_at: Time,
        lines: &LineHashes,
        participation: Participation,
    ) {
        self.expire(merged_at);
        let owner = self.figures.len();
        if participation == Participation::Counted {
            self.figures.push((id, Figures::default()));
        }
        for &(edit, hash) in &lines.0 {
            let (before, after) = match edit.is_addition() {
                true => (LineState::Absent, LineState::Present),
                false => (LineState::Present, LineState::Absent),
            };
            if let Some(credit) = self.credits.pop(hash, before) {
                let is_restored = credit.edit.is_addition() == edit.is_addition();
                let sign = if is_restored { 1 } else { -1 };
                let (_, figures) = &mut self.figures[credit.owner as usize];
                figures.sixteenths += sign * i64::from(credit.edit.sixteenths());
                figures.reworked_lines -= sign * i64::from(credit.edit.is_addition());
                self.credits.push(hash, after, credit);
            } else if participation == Participation::Counted {
                let (_, figures) = &mut self.figures[owner];
                figures.sixteenths += i64::from(edit.sixteenths());
                figures.added_lines += i64::from(edit.is_addition());
                let owner = owner as u32;
                self.credits.push(hash, after, Credit { owner, edit });
            }
        }
        self.window.push_back((merged_at, self.credits.end()));
    }

    fn expire(&mut self, now: Time) {
        let is_final = |touched_at: Time| now.since(touched_at) > REWORK_WINDOW;
        while let Some((_, end)) = self.window.pop_front_if(|(time, _)| is_final(*time)) {
            self.credits.expire_before(end);
        }
    }

    /// Returns the figures of every counted change.
    pub fn finish(self) -> HashMap<ChangeId, Figures> {
        self.figures.into_iter().collect()
    }
}
