//! Turns a change into a score. Nothing here uses the network, a database, a clock or async.
//!
//! [`measure`] classifies each file and computes the effort. A model or [`estimate`] then grades
//! the six dimensions, and [`finish`] does the arithmetic.

pub mod change;
pub mod changed_lines;
pub mod classes;
mod declared_tools;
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
mod notebook;
mod outcome;
pub mod patterns;
pub mod projection;
mod prompt_injection;
pub mod reads;
pub mod repeats;
pub mod repository_patterns;
pub mod rubric;
mod score;
pub mod settings;
#[cfg(test)]
mod tests;

pub use measure::{Measured, MeasuredFile, measure};
pub use outcome::Outcome;
pub use score::{Grader, RULES_VERSION, Score, ScoredFile, finish, score_if_empty};
