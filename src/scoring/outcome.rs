//! The result of evaluating a change: a score, or the reason why it has none.

use super::Score;
use super::eligibility::Skip;
use crate::model::OutcomeKind;

#[derive(Debug, Clone)]
pub enum Outcome {
    Scored(Box<Score>),
    /// The kind of outcome, and the reason that users see.
    Unscored(OutcomeKind, String),
}

impl From<Skip> for Outcome {
    fn from(skip: Skip) -> Self {
        let kind = if skip == Skip::Paused {
            OutcomeKind::Paused
        } else {
            OutcomeKind::Skipped
        };
        Self::Unscored(kind, skip.to_string())
    }
}

impl From<Score> for Outcome {
    fn from(score: Score) -> Self {
        if score.is_graded() {
            Self::Scored(Box::new(score))
        } else {
            Skip::NothingCounted.into()
        }
    }
}

impl Outcome {
    pub fn kind(&self) -> OutcomeKind {
        match self {
            Self::Scored(_) => OutcomeKind::Scored,
            Self::Unscored(kind, _) => *kind,
        }
    }
}
