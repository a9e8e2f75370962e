//! The credits that can still be undone: a stack for each line and each of its two states.
//!
//! A busy repository has hundreds of thousands of these stacks, nearly all with one entry. So they
//! share a single log, in which each entry links to the one below it. The log is in order of time,
//! and credits expire from its front. This takes about 35 bytes for each changed line.

use std::collections::{HashMap, VecDeque};

use crate::scoring::changed_lines::LineEdit;

/// A changed line that earned something for a change.
#[derive(Debug, Clone, Copy)]
pub struct Credit {
    /// The change's index in the ledger.
    pub owner: u32,
    pub edit: LineEdit,
}

/// Whether a credit's line is in the code now.
#[derive(Debug, Clone, Copy)]
pub enum LineState {
    /// An addition that was not undone, or a removal that was undone.
    Present,
    Absent,
}

/// The number of an entry since the log began. It wraps, so only differences have a meaning.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Position(u32);

#[derive(Clone, Copy)]
struct Entry {
    owner: u32,
    edit: LineEdit,
    hash: u32,
    state: LineState,
    /// How far back in the log the next entry of this stack is. Zero at the bottom of the stack.
    distance_below: u32,
}

#[derive(Default)]
pub struct CreditStacks {
    /// All entries, oldest first. A popped entry stays here, unreachable, until it expires.
    log: VecDeque<Entry>,
    /// The position of the first entry in `log`.
    front: Position,
    /// For each [`LineState`], the top of each hash's stack. It always points into `log`.
    tops: [HashMap<u32, Position, foldhash::fast::RandomState>; 2],
}

impl CreditStacks {
    /// The position that the next credit will get.
    pub fn end(&self) -> Position {
        Position(self.front.0.wrapping_add(self.log.len() as u32))
    }

    pub fn push(&mut self, hash: u32, state: LineState, Credit { owner, edit }: Credit) {
        let position = self.end();
        let below = self.tops[state as usize].insert(hash, position);
        self.log.push_back(Entry {
            owner,
            edit,
            hash,
            state,
            distance_below: below.map_or(0, |below| position.0.wrapping_sub(below.0)),
        });
    }

    /// Removes the latest credit of this line and state that has not expired.
    pub fn pop(&mut self, hash: u32, state: LineState) -> Option<Credit> {
        let tops = &mut self.tops[state as usize];
        let top = tops.remove(&hash)?;
        let index = top.0.wrapping_sub(self.front.0);
        let entry = self.log[index as usize];
        if (1..=index).contains(&entry.distance_below) {
            tops.insert(hash, Position(top.0.wrapping_sub(entry.distance_below)));
        }
        Some(Credit {
            owner: entry.owner,
            edit: entry.edit,
        })
    }

    /// Forgets the credits that were pushed before [`Self::end`] returned `end`.
    pub fn expire_before(&mut self, end: Position) {
        let count = end.0.wrapping_sub(self.front.0) as usize;
        for entry in self.log.drain(..count) {
            let tops = &mut self.tops[entry.state as usize];
            if tops.get(&entry.hash) == Some(&self.front) {
                tops.remove(&entry.hash);
            }
            self.front.0 = self.front.0.wrapping_add(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::scoring::fixtures::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        /// The reference is a plain list that is searched from its end. Positions start near their
        /// wrap-around.
        #[test]
        fn the_stacks_agree_with_a_plain_list(
            steps in prop::collection::vec((0..5_u8, 0..3_u32, 0..2_usize), 0..80),
        ) {
            let mut stacks = CreditStacks { front: Position(u32::MAX - 10), ..Default::default() };
            let mut reference: Vec<(u32, usize, u32)> = Vec::new();
            let mut checkpoint = (stacks.end(), 0);
            for (owner, (action, hash, side)) in (0..).zip(steps) {
                let state = [LineState::Present, LineState::Absent][side];
                match action {
                    0 | 1 => {
                        stacks.push(hash, state, Credit { owner, edit: LineEdit::AddedCode });
                        reference.push((hash, side, owner));
                    }
                    2 | 3 => {
                        let latest = reference.iter().rposition(|entry| entry.0 == hash && entry.1 == side);
                        let expected = latest.map(|index| reference.remove(index).2);
                        prop_assert_eq!(stacks.pop(hash, state).map(|credit| credit.owner), expected);
                    }
                    _ => {
                        stacks.expire_before(checkpoint.0);
                        reference.retain(|entry| entry.2 >= checkpoint.1);
                        checkpoint = (stacks.end(), owner);
                    }
                }
            }
            stacks.expire_before(stacks.end());
            prop_assert!(stacks.tops.iter().all(HashMap::is_empty), "expired lines still use memory");
        }
    }
}
