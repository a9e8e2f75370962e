//! Path and text patterns.
//!
//! `artifact_patterns` use minimatch's syntax, and `exclude_files` and `.gitattributes` use git's.
//! Both are parsed and validated here, into a `Glob`. Artifact patterns are then matched by the
//! `globset` crate and exclusions by the `ignore` crate.
//!
//! The crates have their own dialect and compile to regular expressions, so `translate` decides
//! which inputs they match both correctly and quickly. All other inputs go to `Glob::matches`,
//! which needs no compilation. The result never depends on which matcher is used.

mod braces;
mod class;
mod gitignore;
mod glob;
mod list;
mod minimatch;
#[cfg(test)]
mod tests;
mod translate;
mod unit;

pub use braces::join_with_commas;
pub use gitignore::{ExcludeRules, GitPattern};
pub use glob::Wildcard;
pub use list::{PatternError, pattern_lines};
pub use minimatch::PatternSet;
