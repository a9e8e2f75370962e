//! The definition of a check, and its result.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::input::AuditInput;
use super::points::Thresholds;
use crate::agents::Target;
use crate::{redact, text};

const MAX_ITEMS_IN_DETAIL: usize = 5;
const MAX_ITEMS_IN_DATA: usize = 50;
const MAX_ITEM_BYTES: usize = 400;

/// The checks that apply to a repository of skills. The others are about a guide to a codebase.
const SKILLS_REPOSITORY_CHECKS: [&str; 7] = [
    "skills_exist",
    "open_skills_format",
    "front_matter_loads",
    "size_limits",
    "mcp_servers",
    "sources_referenced",
    "no_secrets",
];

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

/// The result of one check. It is stored as JSON, so fields may be added but never removed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub id: String,
    pub name: String,
    pub category: Category,
    /// The points available, or 0 if the check does not apply.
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
    /// The suggestion followed by the affected items, for a person or an agent to act on.
    pub instruction: String,
}

/// The tools for which a check runs.
#[derive(Clone, Copy)]
pub enum Applies {
    Always,
    To(&'static [Target]),
    NotTo(Target),
}

pub struct CheckDefinition {
    pub id: &'static str,
    pub name: &'static str,
    pub category: Category,
    pub applies: Applies,
    pub evaluate: fn(&AuditInput<'_>) -> CheckResult,
    /// The fix's machine-readable action, and the suggestion text.
    pub fix: (&'static str, &'static str),
}

impl Category {
    /// Defines a check that applies to every tool.
    pub(super) const fn check(
        self,
        id: &'static str,
        name: &'static str,
        evaluate: fn(&AuditInput<'_>) -> CheckResult,
        fix: (&'static str, &'static str),
    ) -> CheckDefinition {
        CheckDefinition {
            id,
            name,
            category: self,
            applies: Applies::Always,
            evaluate,
            fix,
        }
    }
}

#[derive(Debug, Default)]
pub struct CheckResult {
    max: u32,
    earned: u32,
    detail: String,
    /// The files, lines or names that the fix is about.
    items: Vec<String>,
    /// True if [`Self::requires_content`] withheld the points.
    lacks_content: bool,
}

impl CheckResult {
    pub fn new(earned: u32, max: u32, detail: impl Into<String>) -> Self {
        Self {
            max,
            earned,
            detail: detail.into(),
            ..Self::default()
        }
    }

    pub fn from_thresholds(thresholds: Thresholds, value: usize, detail: String) -> Self {
        Self::new(thresholds.earned(value), thresholds.max(), detail)
    }

    /// Excludes the check from the score.
    pub fn not_applicable(reason: &str) -> Self {
        Self::new(0, 0, reason)
    }

    /// Awards all points if something was found, and otherwise none.
    pub fn pass_if_found(max: u32, found: Option<String>, otherwise: &str) -> Self {
        found.map_or(Self::new(0, max, otherwise), |detail| {
            Self::new(max, max, detail)
        })
    }

    /// Awards all points if there are no problems, and otherwise none.
    pub fn pass_if_empty(
        max: u32,
        problems: Vec<String>,
        pass_detail: &str,
        fail_detail: &str,
    ) -> Self {
        if problems.is_empty() {
            Self::new(max, max, pass_detail)
        } else {
            Self::new(0, max, fail_detail).with_items(problems)
        }
    }

    /// Awards points in proportion to the items without problems, rounded down.
    pub fn proportional(
        max: u32,
        total: usize,
        problems: Vec<String>,
        noun: &str,
        fail_detail: &str,
    ) -> Self {
        let earned = (max as usize * total.saturating_sub(problems.len()))
            .checked_div(total)
            .unwrap_or(0) as u32;
        let detail = match problems.len() {
            0 => format!(
                "Checked {} and found no problems.",
                text::pluralize(total, noun)
            ),
            failed => format!("{fail_detail} {noun}s ({failed} of {total})"),
        };
        Self::new(earned, max, detail).with_items(problems)
    }

    pub fn with_items(self, items: Vec<String>) -> Self {
        Self { items, ..self }
    }

    /// Withholds the points unless a guide has real content, so that an empty template earns none.
    pub fn requires_content(self, input: &AuditInput<'_>) -> Self {
        if input.has_content() || input.is_skills_repository() || self.max == 0 {
            return self;
        }
        // Keep a failure that lists specific problems, since it is more useful than the one below.
        if !self.items.is_empty() && self.earned == 0 {
            return self;
        }
        let detail = "This check needs a guide with more content about this repository.";
        Self {
            lacks_content: true,
            ..Self::new(0, self.max, detail)
        }
    }
}

/// The fix for every check that failed only because no guide has content.
pub const WRITE_A_GUIDE: (&str, &str) = (
    "write_guide",
    "Write a guide that lists this repository's commands and explains its main paths; `tonnage agents init` drafts one.",
);

impl CheckDefinition {
    /// Runs the check. Returns `None` if it does not apply to any of the audited tools.
    pub fn run(&self, input: &AuditInput<'_>) -> Option<Check> {
        let applies = match self.applies {
            Applies::Always => true,
            Applies::To(targets) => targets.iter().any(|target| input.targets.contains(target)),
            Applies::NotTo(target) => !input.targets.contains(&target),
        };
        if !applies {
            return None;
        }
        let result = if input.is_skills_repository() && !SKILLS_REPOSITORY_CHECKS.contains(&self.id)
        {
            CheckResult::not_applicable("A repository of skills does not need this.")
        } else {
            (self.evaluate)(input)
        };
        let sanitize =
            |item: &String| text::truncate(&redact::mask(item), MAX_ITEM_BYTES).to_owned();
        let items: Vec<_> = result
            .items
            .iter()
            .take(MAX_ITEMS_IN_DATA)
            .map(sanitize)
            .collect();
        let unlisted_count = result
            .items
            .len()
            .checked_sub(MAX_ITEMS_IN_DETAIL)
            .filter(|unlisted_count| *unlisted_count > 0);
        let listed = items[..items.len().min(MAX_ITEMS_IN_DETAIL)].join("; ")
            + &unlisted_count
                .map(|unlisted_count| format!("; and {unlisted_count} more"))
                .unwrap_or_default();
        let passed = result.earned == result.max;
        let (action, suggestion) = if result.lacks_content {
            WRITE_A_GUIDE
        } else {
            self.fix
        };
        let append_items = |text: &str| {
            if passed || listed.is_empty() {
                text.to_owned()
            } else {
                format!("{}: {listed}.", text.trim_end_matches('.'))
            }
        };
        Some(Check {
            id: self.id.to_owned(),
            name: self.name.to_owned(),
            category: self.category,
            max_points: result.max,
            earned_points: result.earned,
            passed,
            detail: append_items(&result.detail),
            suggestion: (!passed).then(|| suggestion.to_owned()),
            fix: (!passed).then(|| Fix {
                action: action.to_owned(),
                instruction: append_items(suggestion),
                data: json!({"items": items}),
            }),
        })
    }
}
