//! A score, with the reason for every number in it.

use serde::{Deserialize, Serialize};

use super::change::FileStatus;
use super::changed_lines::ChangedLines;
use super::classes::Class;
use super::effort::{Effort, Tier};
use super::eligibility::Skip;
use super::findings::{Finding, FindingId};
use super::lines::Discounts;
use super::measure::{Measured, MeasuredFile};
use super::repeats::DiffHash;
use super::rubric::{Dimension, Grade, Rubric};

/// The version of a score's JSON format, as opposed to that of the rules or the settings.
pub const SCHEMA_VERSION: &str = "1.0";
/// The version of the rules for classes, discounts and counting once. Raise it whenever the same
/// change could get a different score, so that stored scores are shown as out of date.
pub const RULES_VERSION: u32 = 2;
/// The highest score, in hundredths, of a change that has prose and no effective line.
pub(super) const PROSE_CAP_HUNDREDTHS: u32 = 200;
/// The quality points that are deducted if a skill's body mentions none of its declared tools.
const UNREFERENCED_TOOLS_POINTS: u8 = 3;

/// A change's score. It is both the output of `tonnage score --json` and what the database stores,
/// so fields can only be added, and need a default.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub score: u32,
    /// The score before rounding.
    pub exact_score: f64,
    /// The sum of the six dimensions, before the multiplier.
    pub base_score: u32,
    pub summary: String,
    pub rubric: Rubric,
    pub effort: Effort,
    pub files: Vec<ScoredFile>,
    pub findings: Vec<Finding>,
    pub grader: Grader,
    pub schema_version: String,
    /// The [`RULES_VERSION`] that produced this score.
    #[serde(default = "first_rules_version")]
    pub rules_version: u32,
    /// Identifies the diff, to find its reverts and re-lands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff_hash: Option<DiffHash>,
    /// The input for net lines. It is stored separately and only as keyed hashes, so it is `None`
    /// in a score loaded from the database.
    #[serde(skip)]
    pub changed_lines: Option<ChangedLines>,
}

fn first_rules_version() -> u32 {
    1
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct ScoredFile {
    pub path: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_path: Option<String>,
    pub status: FileStatus,
    pub class: Class,
    /// The rule that decided the class.
    pub reason: String,
    pub additions: u32,
    pub deletions: u32,
    pub effective_lines: u32,
    /// Changed lines that count for nothing, by cause.
    #[schema(value_type = std::collections::BTreeMap<super::lines::Discount, u32>)]
    pub discounts: Discounts,
}

impl ScoredFile {
    fn from_measured(file: &MeasuredFile) -> Self {
        Self {
            path: file.change.path.clone(),
            previous_path: file.change.previous_path.clone(),
            status: file.change.status,
            class: file.class(),
            reason: file.classification.reason.clone(),
            additions: file.change.additions,
            deletions: file.change.deletions,
            effective_lines: file.counts.effective,
            discounts: file.counts.discounts.clone(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Grader {
    pub provider: String,
    /// The model that answered.
    pub model: String,
    pub input_tokens: u64,
    pub output_tokens: u64,
    /// Null when the model's price is unknown.
    pub cost_usd: Option<f64>,
    /// True when the server reported no usage, so the tokens are worked out from the text.
    pub usage_estimated: bool,
    /// The share of the counted files' changed lines that the grader saw, from 0 to 1.
    pub share_seen: f64,
    /// True when an earlier grade of the same diff was used. The tokens and cost are that grade's.
    pub reused: bool,
}

impl Grader {
    pub const ESTIMATE: &str = "estimate";

    /// A grader that is not a model, and so has no cost.
    pub fn built_in(provider: &str, model: &str, share_seen: f64) -> Self {
        Self {
            provider: provider.to_owned(),
            model: model.to_owned(),
            input_tokens: 0,
            output_tokens: 0,
            cost_usd: Some(0.0),
            usage_estimated: false,
            share_seen,
            reused: false,
        }
    }

    pub fn is_estimate(&self) -> bool {
        self.provider == Self::ESTIMATE
    }

    /// `estimate`, or `provider/model`.
    pub fn name(&self) -> String {
        match self.is_estimate() {
            true => self.provider.clone(),
            false => format!("{}/{}", self.provider, self.model),
        }
    }
}

impl Score {
    pub fn is_graded(&self) -> bool {
        self.effort.tier != Tier::None
    }

    /// The base score times the multiplier, before the cap on prose.
    pub fn product(&self) -> f64 {
        f64::from(self.base_score * self.effort.tier.hundredths()) / 100.0
    }
}

/// Applies the deductions and caps, and computes the score in whole hundredths.
pub fn finish(measured: &Measured, grade: Grade, grader: Grader) -> Score {
    let Grade {
        mut rubric,
        summary,
    } = grade;
    let has_finding = |id| measured.findings.iter().any(|finding| finding.id == id);
    if has_finding(FindingId::UnreferencedTools) {
        let reason = "a skill declares tools that its body never uses";
        rubric.deduct(Dimension::Quality, UNREFERENCED_TOOLS_POINTS, reason);
    }
    let mut hundredths = rubric.base() * measured.effort.tier.hundredths();
    if has_finding(FindingId::ProseOnly) {
        hundredths = hundredths.min(PROSE_CAP_HUNDREDTHS);
    }
    Score {
        score: measured.effort.tier.round(hundredths),
        exact_score: f64::from(hundredths) / 100.0,
        base_score: rubric.base(),
        summary,
        rubric,
        effort: measured.effort,
        files: measured
            .files
            .iter()
            .map(ScoredFile::from_measured)
            .collect(),
        findings: measured.findings.clone(),
        grader,
        schema_version: SCHEMA_VERSION.to_owned(),
        rules_version: RULES_VERSION,
        diff_hash: measured.diff_hash,
        changed_lines: ChangedLines::from_measured(measured),
    }
}

/// Returns a score of zero if the change is in the tier `none`, and `None` if it needs a grader.
pub fn score_if_empty(measured: &Measured) -> Option<Score> {
    (measured.effort.tier == Tier::None).then(|| {
        let grade = Grade {
            rubric: Rubric::from_fn(|_| (0, "Not graded.".to_owned())),
            summary: Skip::NothingCounted.to_string(),
        };
        finish(measured, grade, Grader::built_in("none", "none", 0.0))
    })
}
