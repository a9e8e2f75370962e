//! Net lines: a total that is linear in size, so that neither splitting nor churn can raise it.
//!
//! ```text
//! net_lines = code added + code removed / 4 + (tests added + tests removed / 4) / 4
//! ```
//!
//! `scoring::changed_lines` reduces a change to hashes of its lines, which are stored as keyed
//! [`LineHashes`]. A [`Ledger`] then replays a repository's changes in merge order.

mod credits;
mod hashes;
mod ledger;
#[cfg(test)]
mod tests;

pub use hashes::{LineHashes, LineKey};
pub use ledger::{Figures, Ledger, Participation, REWORK_WINDOW};
