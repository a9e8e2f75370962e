//! Creates the source from the tools' existing files, or otherwise from a draft.

mod draft;
mod import;

pub use draft::{Draft, INSTRUCTIONS, needs_draft, save_draft};
pub use import::import_existing;
