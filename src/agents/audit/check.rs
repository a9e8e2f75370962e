//! What a check is, and what it gives.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::points::Ladder;
use super::setup::Setup;
use crate::agents::Target;
use crate::scoring::{credentials, text};

const MAX_NAMED: usize = 5;
const MAX_IN_DATA: usize = 50;
const MAX_ITEM_BYTES: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Category {
    Existence,
    Quality,
    Grounding,
    Accuracy,
    Freshness,
    Bonus,
}

/// This is stored, so fields are only ever added.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub id: String,
    pub name: String,
    pub category: Category,
    /// 0 when there is nothing for it to judge.
    pub max_points: u32,
    pub earned_points: u32,
    pub passed: bool,
    pub detail: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub action: String,
    pub data: Value,
    /// The suggestion with its particulars, for a person or an agent to act on.
    pub instruction: String,
}

#[derive(Clone, Copy)]
pub enum Applies {
    Always,
    To(&'static [Target]),
    NotTo(Target),
}

pub struct Definition {
    pub id: &'static str,
    pub name: &'static str,
    pub category: Category,
    pub applies: Applies,
    pub judge: fn(&Setup<'_>) -> Outcome,
    /// The fix's action, and the suggestion.
    pub remedy: (&'static str, &'static str),
}

impl Category {
    /// A check that applies to every tool.
    pub(super) const fn check(
        self,
        id: &'static str,
        name: &'static str,
        judge: fn(&Setup<'_>) -> Outcome,
        remedy: (&'static str, &'static str),
    ) -> Definition {
        Definition {
            id,
            name,
            category: self,
            applies: Applies::Always,
            judge,
            remedy,
        }
    }
}

#[derive(Debug, Default)]
pub struct Outcome {
    max: u32,
    earned: u32,
    detail: String,
    /// The files, lines or names that the fix is about.
    items: Vec<String>,
    awaits_substance: bool,
}

impl Outcome {
    pub fn new(earned: u32, max: u32, detail: impl Into<String>) -> Self {
        Self {
            max,
            earned,
            detail: detail.into(),
            ..Self::default()
        }
    }

    pub fn on(ladder: Ladder, value: usize, detail: String) -> Self {
        Self::new(ladder.earned(value), ladder.max(), detail)
    }

    /// Left out of the score.
    pub fn unjudged(why: &str) -> Self {
        Self::new(0, 0, why)
    }

    /// Every point if something was found, and else none.
    pub fn for_finding(max: u32, found: Option<String>, otherwise: &str) -> Self {
        found.map_or(Self::new(0, max, otherwise), |detail| {
            Self::new(max, max, detail)
        })
    }

    /// Every point if there are no faults, and else none.
    pub fn unless(max: u32, faults: Vec<String>, good: &str, bad: &str) -> Self {
        match faults.is_empty() {
            true => Self::new(max, max, good),
            false => Self::new(0, max, bad).about(faults),
        }
    }

    /// Points in proportion to the share that is sound, rounded down.
    pub fn share(max: u32, all: usize, faults: Vec<String>, noun: &str, bad: &str) -> Self {
        let earned = (max as usize * all.saturating_sub(faults.len()))
            .checked_div(all)
            .unwrap_or(0) as u32;
        let detail = match faults.len() {
            0 => format!(
                "Checked {}, and found nothing wrong.",
                text::count(all, noun)
            ),
            wrong => format!("{wrong} of {} {bad}", text::count(all, noun)),
        };
        Self::new(earned, max, detail).about(faults)
    }

    pub fn about(self, items: Vec<String>) -> Self {
        Self { items, ..self }
    }

    /// For points that the shape of a guide could earn without any content.
    pub fn given_substance(self, setup: &Setup<'_>) -> Self {
        if setup.has_substance() || self.max == 0 {
            return self;
        }
        let detail = "No guide says enough about this repository for this to be judged.";
        Self {
            awaits_substance: true,
            ..Self::new(0, self.max, detail)
        }
    }
}

pub const WRITE_A_GUIDE: (&str, &str) = (
    "write_guide",
    "Write a guide that gives this repository's real commands and explains its main paths; `tonnage agents init` drafts one.",
);

impl Definition {
    pub fn run(&self, setup: &Setup<'_>) -> Option<Check> {
        let applies = match self.applies {
            Applies::Always => true,
            Applies::To(targets) => targets.iter().any(|target| setup.targets.contains(target)),
            Applies::NotTo(target) => !setup.targets.contains(&target),
        };
        let outcome = applies.then(|| (self.judge)(setup))?;
        let safe = |item: &String| text::head(&credentials::mask(item), MAX_ITEM_BYTES).to_owned();
        let items = Vec::from_iter(outcome.items.iter().take(MAX_IN_DATA).map(safe));
        let more = outcome
            .items
            .len()
            .checked_sub(MAX_NAMED)
            .filter(|more| *more > 0);
        let named = items[..items.len().min(MAX_NAMED)].join("; ")
            + &more
                .map(|more| format!("; and {more} more"))
                .unwrap_or_default();
        let passed = outcome.earned == outcome.max;
        let (action, suggestion) = if outcome.awaits_substance {
            WRITE_A_GUIDE
        } else {
            self.remedy
        };
        let with_items = |text: &str| {
            if passed || named.is_empty() {
                text.to_owned()
            } else {
                format!("{}: {named}.", text.trim_end_matches('.'))
            }
        };
        Some(Check {
            id: self.id.to_owned(),
            name: self.name.to_owned(),
            category: self.category,
            max_points: outcome.max,
            earned_points: outcome.earned,
            passed,
            detail: with_items(&outcome.detail),
            suggestion: (!passed).then(|| suggestion.to_owned()),
            fix: (!passed).then(|| Fix {
                action: action.to_owned(),
                instruction: with_items(suggestion),
                data: json!({"items": items}),
            }),
        })
    }
}
