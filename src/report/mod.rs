//! A score as Markdown and as terminal text. Nothing is worked out here.

pub mod audit;
pub mod markdown;
pub mod terminal;
pub mod words;
