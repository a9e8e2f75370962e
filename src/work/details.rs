//! A change's kind, AI involvement and time to merge, with the evidence for each.

use serde::{Deserialize, Serialize};

use super::{AiMark, AiTools, NamedPerson, ai_marks, kind};
use crate::clock::Time;
use crate::model::{AiInvolvement, Settings, WorkKind};
use crate::scoring::ScoredFile;

/// What GitHub or git says about a change. Anything that is not known is empty.
#[derive(Debug, Default)]
pub struct ChangeMetadata<'a> {
    pub title: &'a str,
    pub description: &'a str,
    pub labels: &'a [String],
    /// The branch that was merged.
    pub branch: Option<&'a str>,
    pub people: Vec<NamedPerson>,
    pub commit_messages: Vec<&'a str>,
    pub files: &'a [ScoredFile],
    pub review: ReviewStart,
    pub merged_at: Option<Time>,
}

/// When the wait for the merge began. The times are stored as milliseconds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReviewStart {
    /// A direct commit or an imported squash, for which git history has no start time.
    #[default]
    Unknown,
    /// Review has not begun, because the pull request is a draft.
    Draft,
    /// The time at which Tonnage saw the draft marked as ready for review.
    Ready(i64),
    Opened(i64),
    /// The time of an imported branch's first commit. Git does not record when review began.
    FirstCommit(i64),
}

impl ReviewStart {
    fn start(self) -> Option<Time> {
        match self {
            Self::Unknown | Self::Draft => None,
            Self::Ready(millis) | Self::Opened(millis) | Self::FirstCommit(millis) => {
                Some(Time(millis))
            }
        }
    }
}

/// The reasons behind a [`WorkDetails`]. They are stored as JSON, so fields can only be added.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Evidence {
    /// The reason for the kind, as a clause that follows "because". `None` if the kind is unknown.
    pub kind: Option<String>,
    pub ai: Vec<AiMark>,
    pub review: ReviewStart,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WorkDetails {
    pub kind: WorkKind,
    pub ai: AiInvolvement,
    pub minutes_to_merge: Option<i64>,
    pub evidence: Evidence,
}

impl WorkDetails {
    pub fn new(metadata: &ChangeMetadata<'_>, settings: &Settings, tools: &AiTools) -> Self {
        let (kind, kind_evidence) = kind::decide(settings, metadata).unzip();
        let (ai, marks) = ai_marks::find(tools, metadata);
        let wait = metadata.review.start().zip(metadata.merged_at);
        // Authors set their commits' dates, so a start after the merge means unknown, not zero.
        let wait = wait.filter(|(start, end)| start <= end);
        Self {
            kind: kind.unwrap_or_default(),
            ai,
            minutes_to_merge: wait
                .map(|(start, end)| ((end.since(start).as_secs() + 30) / 60) as i64),
            evidence: Evidence {
                kind: kind_evidence,
                ai: marks,
                review: metadata.review,
            },
        }
    }

    /// The tools' names, sorted and without duplicates.
    pub fn ai_tools(&self) -> Vec<&str> {
        let mut tools: Vec<&str> = self.evidence.ai.iter().map(|mark| &*mark.tool).collect();
        tools.sort_unstable();
        tools.dedup();
        tools
    }
}
