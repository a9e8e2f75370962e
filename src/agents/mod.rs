//! Instructions for AI agents, treated as code: [`audit`] checks them, and [`sync`] generates
//! each tool's files from one source.
//!
//! Terms used in this module:
//!
//! - A *tool* or [`Target`] is a coding agent, such as Claude Code or Cursor.
//! - A *main file* is a tool's top-level instruction file, such as `AGENTS.md` or `CLAUDE.md`.
//! - A *guide* is a document that an agent loads for every task: a main file, a file that it
//!   imports, or a rule that always applies. A file that only points to another is not one.
//! - A *rule* is a file in a rules directory, whose front matter says when it applies.
//! - The *source* is `AGENTS.md` and the `.agents` directory, which [`sync`] reads.
//! - A *note* is a short generated instruction, such as a reminder to edit the source.

pub mod audit;
pub mod files;
mod front;
pub mod init;
mod links;
mod source;
pub mod sync;
mod target;
mod writers;

pub use target::{Target, is_configuration};
