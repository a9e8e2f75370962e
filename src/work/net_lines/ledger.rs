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
    sixteenths: i64,
    /// The added lines that earned something at first.
    pub added_lines: i64,
    /// How many of those were removed again.
    pub reworked_lines: i64,
}

impl Figures {
    /// Exact, because sixteenths are binary fractions.
    pub fn net_lines(self) -> f64 {
        self.sixteenths as f64 / 16.0
    }
}

#[derive(Default)]
pub struct Ledger {
    credits: CreditStacks,
    /// The time of each change in the window, with the end of the credits that it touched.
    window: VecDeque<(Time, Position)>,
    /// Each counted change, in merge order.
    figures: Vec<(ChangeId, Figures)>,
}

impl Ledger {
    /// Changes must be applied in merge order.
    pub fn apply(&mut self, id: ChangeId, at: Time, lines: &LineHashes, role: Participation) {
        self.expire(at);
        let owner = self.figures.len();
        if role == Participation::Counted {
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
            } else if role == Participation::Counted {
                let (_, figures) = &mut self.figures[owner];
                figures.sixteenths += i64::from(edit.sixteenths());
                figures.added_lines += i64::from(edit.is_addition());
                let owner = owner as u32;
                self.credits.push(hash, after, Credit { owner, edit });
            }
        }
        self.window.push_back((at, self.credits.end()));
    }

    fn expire(&mut self, now: Time) {
        let is_final = |touched_at: Time| now.since(touched_at) > REWORK_WINDOW;
        while let Some((_, end)) = self.window.pop_front_if(|(at, _)| is_final(*at)) {
            self.credits.expire_before(end);
        }
    }

    /// Returns the figures of every counted change.
    pub fn finish(self) -> HashMap<ChangeId, Figures> {
        self.figures.into_iter().collect()
    }
}
