//! The result of counting one file's lines.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, utoipa::ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Discount {
    Blank,
    Whitespace,
    Moved,
    Copy,
    Vendored,
    Comments,
    Data,
    RepeatedEdit,
    Reordered,
    Version,
    Translation,
    Output,
    DeletedFile,
}

impl Discount {
    pub fn label(self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::Whitespace => "whitespace only",
            Self::Moved => "moved",
            Self::Copy => "copied from another file",
            Self::Vendored => "vendored",
            Self::Comments => "surplus comments",
            Self::Data => "data over the limit",
            Self::RepeatedEdit => "repeated edit",
            Self::Reordered => "reordered",
            Self::Version => "version bump",
            Self::Translation => "translation",
            Self::Output => "outside code cells",
            Self::DeletedFile => "in a deleted file",
        }
    }

    /// True if lines with this discount are left out of the model's prompt. Lines with the other
    /// discounts stay in, because the code around them would not make sense without them.
    pub fn is_hidden_from_model(self) -> bool {
        !matches!(
            self,
            Self::Blank | Self::Whitespace | Self::Moved | Self::Comments
        )
    }
}

pub type Discounts = BTreeMap<Discount, u32>;

/// How one file's changed lines count. In a counted file, `effective` and the discounts add up to
/// its additions and deletions, unless it is a notebook with several lines of code on one line of
/// JSON.
///
/// All indexes refer to `FileChange::lines`, and each list is sorted.
#[derive(Debug, Clone, Default)]
pub struct LineCounts {
    pub effective: u32,
    pub discounts: Discounts,
    /// True if the file counts toward the change's effective files. False if it has no effective
    /// line, or if all of them come from an allowance for which another file is already counted.
    pub is_effective_file: bool,
    /// The effective removed lines, except comments.
    pub removed: Vec<u32>,
    /// The effective added lines, except comments.
    pub added: Vec<u32>,
    /// The effective added lines that are comments.
    pub added_comments: Vec<u32>,
    /// The lines that a model is not shown, with the reason.
    pub hidden: Vec<(u32, Discount)>,
    /// The occurrences of repeated edits in this file that still count.
    pub samples: Vec<Sample>,
}

/// An occurrence of a repeated edit that is not discounted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sample {
    /// The index of the occurrence's first line.
    pub line: u32,
    /// How many times the change makes this edit.
    pub uses: u32,
}
