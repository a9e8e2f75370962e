//! From a change to a score. Nothing here uses the network, a database, a clock or async.
//!
//! [`measure`] classes each file and works out the effort. A model or [`estimate`] then grades the
//! six dimensions, and [`finish`] does the arithmetic.

pub mod change;
pub mod classes;
pub mod credentials;
pub mod diff;
pub mod effort;
pub mod eligibility;
pub mod estimate;
pub mod findings;
#[cfg(test)]
pub mod fixtures;
pub mod front_matter;
pub mod lines;
mod measure;
pub mod patterns;
mod persuasion;
pub mod reads;
mod rigour;
pub mod rubric;
mod score;
pub mod settings;
#[cfg(test)]
mod tests;
pub mod text;

pub use measure::{Measured, MeasuredFile, measure};
pub use score::{Grader, Score, ScoredFile, finish, nothing_to_score};
