//! Everything about a change that needs no grader: classes, effective lines, effort and findings.

use super::change::{Change, FileChange, Listing, Patch};
use super::classes::{Class, Classification, Classifier, ContentKind};
use super::effort::{CAP_BARELY_LIFTED_MAX_LINES, Composition, Effort};
use super::findings::{Finding, FindingId};
use super::lines::{self, LineCounts};
use super::repeats::DiffHash;
use super::settings::Rules;
use super::{declared_tools, notebook, prompt_injection};
use crate::text;

#[derive(Debug, Clone)]
pub struct Measured {
    /// Sorted by path, so that the source's order does not matter.
    pub files: Vec<MeasuredFile>,
    pub effort: Effort,
    pub findings: Vec<Finding>,
    /// Identifies the diff, to find its reverts and re-lands. `None` if the change is too small,
    /// only reorders lines, or `discount_mechanical` is off.
    pub diff_hash: Option<DiffHash>,
}

#[derive(Debug, Clone)]
pub struct MeasuredFile {
    /// For a notebook, the patch is that of its code cells.
    pub change: FileChange,
    pub classification: Classification,
    pub counts: LineCounts,
}

impl MeasuredFile {
    pub fn class(&self) -> Class {
        self.classification.class
    }

    /// The changed lines that a grader should see: all except those hidden as mechanical.
    pub fn lines_to_grade(&self) -> u64 {
        let discounts = self.counts.discounts.iter();
        let shown = discounts.filter(|(discount, _)| !discount.is_hidden_from_model());
        u64::from(self.counts.effective) + shown.map(|(_, &lines)| u64::from(lines)).sum::<u64>()
    }
}

impl Measured {
    pub fn has(&self, class: Class) -> bool {
        self.files.iter().any(|file| file.class() == class)
    }

    pub fn counted(&self) -> impl Iterator<Item = &MeasuredFile> {
        self.files.iter().filter(|file| file.class().is_counted())
    }

    /// True if the change has tests and no effective line of code. The tests are then graded on
    /// all six dimensions.
    pub fn is_test_only(&self) -> bool {
        effective_lines(&self.files, Class::Code) == 0
            && effective_lines(&self.files, Class::Test) > 0
    }

    /// Returns `lines` as a fraction of the counted files' lines to grade, rounded down to 0.01.
    pub fn share_of_counted(&self, lines: u64) -> f64 {
        let total_lines = self.counted().map(MeasuredFile::lines_to_grade).sum();
        let percent = (lines * 100).checked_div(total_lines).unwrap_or(100);
        percent.min(100) as f64 / 100.0
    }
}

pub fn measure(mut change: Change, rules: &Rules) -> Measured {
    change.files.sort_by(|a, b| a.path.cmp(&b.path));
    let classifier = Classifier::new(rules, &change);
    let mut findings = Vec::new();
    let classifications: Vec<Classification> = (change.files.iter())
        .map(|file| classifier.classify(file, &mut findings))
        .collect();
    for (file, classification) in change.files.iter_mut().zip(&classifications) {
        if classification.kind == ContentKind::Notebook && rules.settings().discount_mechanical {
            notebook::reduce_to_code_cells(file);
        }
    }
    let counts = lines::count(&change.files, &classifications, rules.settings());
    let files: Vec<MeasuredFile> = (change.files.into_iter().zip(classifications).zip(counts))
        .map(|((change, classification), counts)| MeasuredFile {
            change,
            classification,
            counts,
        })
        .collect();
    for file in &files {
        findings.extend(prompt_injection::find(&file.change, file.class()));
        findings.extend(missing_patch_finding(file));
        if file.class() == Class::AiArtifact && file.classification.kind != ContentKind::Vendored {
            findings.extend(declared_tools::check(&file.change));
        }
    }
    if change.listing == Listing::Truncated {
        findings.push(Finding::on_change(
            FindingId::PartialDiff,
            format!(
                "GitHub listed only the first {}, so the rest are not counted. \
                 `tonnage score` on a clone reads them all.",
                text::pluralize(files.len(), "file")
            ),
        ));
    }
    let effort = compute_effort(&files, &mut findings);
    findings.sort_by_key(|finding| finding.id);
    let diff_hash = DiffHash::from_files(&files, effort.effective_lines);
    Measured {
        diff_hash: diff_hash.filter(|_| rules.settings().discount_mechanical),
        files,
        effort,
        findings,
    }
}

fn effective_lines(files: &[MeasuredFile], class: Class) -> u64 {
    let files = files.iter().filter(|file| file.class() == class);
    files.map(|file| u64::from(file.counts.effective)).sum()
}

fn compute_effort(files: &[MeasuredFile], findings: &mut Vec<Finding>) -> Effort {
    let has = |class| files.iter().any(|file| file.class() == class);
    let code_lines = effective_lines(files, Class::Code);
    let has_artifact = has(Class::AiArtifact);
    let has_prose = has(Class::Docs);
    let classes = files
        .iter()
        .map(|file| (file.class(), file.counts.effective.into()));
    let composition = Composition::from_files(classes);
    let lines = files.iter().map(|file| u64::from(file.counts.effective));
    let effective_files = files.iter().filter(|file| file.counts.is_effective_file);
    let effort = Effort::new(lines.sum(), effective_files.count() as u64, composition);
    if has_artifact && code_lines <= CAP_BARELY_LIFTED_MAX_LINES && effort.is_above_ai_only_cap() {
        findings.push(Finding::on_change(
            FindingId::CapBarelyLifted,
            format!(
                "Only {} of code lifted the cap that limits a change of AI artifacts to medium.",
                text::pluralize(code_lines, "line")
            ),
        ));
    }
    if has_prose && effort.effective_lines == 0 {
        findings.push(Finding::on_change(
            FindingId::ProseOnly,
            "Prose changed and no line counts, so the score is 2 at most.",
        ));
    }
    effort
}

fn missing_patch_finding(file: &MeasuredFile) -> Option<Finding> {
    if !file.class().is_counted() || !matches!(file.change.patch, Patch::Withheld) {
        return None;
    }
    let (id, message) = match file.change.changed_lines() {
        0 => (
            FindingId::SizeUnknown,
            "GitHub gave neither a patch nor line counts for this file, so it adds no lines. \
             `tonnage score` on a clone reads it.",
        ),
        _ => (
            FindingId::PatchMissing,
            "GitHub gave no patch for this file. It counts by GitHub's numbers, and the grader \
             did not see it.",
        ),
    };
    Some(Finding::on_file(id, &file.change.path, message))
}
