//! Describes a change apart from its score: its kind, its declared use of AI, and its net lines.
//!
//! Like `scoring`, nothing here uses the network, a database, a clock or async. None of it affects
//! a score, because people would otherwise remove the marks that it reads.

mod ai_marks;
mod ai_tools;
mod details;
mod kind;
mod kind_words;
pub mod net_lines;

pub use ai_marks::{AiMark, NamedPerson};
pub use ai_tools::AiTools;
pub use details::{ChangeMetadata, Evidence, ReviewStart, WorkDetails};
