//! Flags, with which an author objects to a score, and adjustments, with which an admin changes it.

use super::text_enum;

pub const MAX_NOTE_CHARS: usize = 1_000;

text_enum! {
    #[derive(serde::Deserialize, utoipa::ToSchema)]
    #[serde(rename_all = "snake_case")]
    AdjustmentAction { Exclude, Credit, Score, Undo }
}

text_enum! {
    FlagState { Open, Answered, Dismissed }
}

/// A flag's note, its answer, or an adjustment's reason. It is not empty, and within the limit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note(String);

impl Note {
    /// `name` is what the error calls the text.
    pub fn parse(name: &str, text: &str) -> Result<Self, String> {
        let text = text.replace("\r\n", "\n").replace('\0', "");
        match text.trim().chars().count() {
            0 => Err(format!(
                "the {name} is empty; write a sentence that says why"
            )),
            1..=MAX_NOTE_CHARS => Ok(Self(text.trim().to_owned())),
            length => Err(format!(
                "the {name} has {length} characters; shorten it to {MAX_NOTE_CHARS} or fewer"
            )),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
