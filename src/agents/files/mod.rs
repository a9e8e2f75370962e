//! A repository's files, and the parts of them that can be edited without touching the rest.

pub(super) mod blocks;
pub(super) mod config;
mod part;
mod workspace;

pub(super) use part::Part;
pub use workspace::{Content, Edit, Workspace};
