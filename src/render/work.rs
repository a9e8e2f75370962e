//! Describes a change's kind, AI involvement, time to merge and net lines, with their evidence.

use super::words::thousands;
use crate::model::{AiInvolvement, WorkKind};
use crate::store::{NetLineColumns, StoredWork};
use crate::text::pluralize;
use crate::work::{AiMark, ReviewStart};

/// One labelled value, and the sentence that explains it.
pub struct WorkFact {
    pub label: &'static str,
    pub value: String,
    pub evidence: String,
}

pub fn facts(work: &StoredWork, is_provisional: bool) -> Vec<WorkFact> {
    let evidence = work.evidence();
    let mut facts = vec![kind(work.kind, evidence.kind), ai(work.ai, &evidence.ai)];
    facts.extend(
        work.minutes_to_merge
            .map(|minutes| time_to_merge(minutes, evidence.review)),
    );
    facts.extend(net_lines(work.lines, is_provisional));
    facts
}

fn kind(kind: WorkKind, evidence: Option<String>) -> WorkFact {
    WorkFact {
        label: "Kind",
        value: kind.to_string(),
        evidence: evidence.map_or_else(
            || "The labels, title, branch and files do not indicate a kind.".to_owned(),
            |evidence| format!("Because {evidence}."),
        ),
    }
}

fn ai(involvement: AiInvolvement, marks: &[AiMark]) -> WorkFact {
    let marks: Vec<String> = (marks.iter())
        .map(|mark| format!("{}: {}.", mark.tool, mark.found))
        .collect();
    WorkFact {
        label: "Declared AI",
        value: match involvement {
            AiInvolvement::Unmarked => "none".to_owned(),
            AiInvolvement::Agent | AiInvolvement::Assisted => involvement.to_string(),
        },
        evidence: match involvement {
            AiInvolvement::Unmarked => {
                "No AI tool is named. About half of AI use is not declared.".to_owned()
            }
            AiInvolvement::Agent | AiInvolvement::Assisted => marks.join(" "),
        },
    }
}

fn time_to_merge(minutes: i64, review: ReviewStart) -> WorkFact {
    let start = match review {
        ReviewStart::Ready(_) => "ready for review",
        ReviewStart::FirstCommit(_) => "the branch's first commit",
        ReviewStart::Opened(_) | ReviewStart::Draft | ReviewStart::Unknown => "when it was opened",
    };
    WorkFact {
        label: "Time to merge",
        value: match minutes {
            ..120 => pluralize(minutes, "minute"),
            120..2_880 => pluralize((minutes + 30) / 60, "hour"),
            _ => pluralize((minutes + 720) / 1_440, "day"),
        },
        evidence: format!("Measured from {start}."),
    }
}

fn net_lines(lines: NetLineColumns, is_provisional: bool) -> Option<WorkFact> {
    let mut evidence = format!(
        "{} of its {} added lines of code and tests were removed again within 30 days.",
        thousands(lines.reworked_lines?),
        thousands(lines.added_lines?)
    );
    if is_provisional {
        evidence += " This is provisional until 30 days after the merge.";
    }
    Some(WorkFact {
        label: "Net lines",
        value: thousands(lines.net_lines?.round() as u64),
        evidence,
    })
}
