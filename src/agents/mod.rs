//! Instructions for AI agents, treated as code: [`audit`] checks them, and [`sync`] writes one
//! source out for each tool.

pub mod audit;
pub mod files;
mod front;
pub mod init;
mod source;
pub mod sync;
mod target;
mod writers;

pub use target::{Target, is_configuration};
