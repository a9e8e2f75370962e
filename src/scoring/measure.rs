//! Everything about a change that code decides: classes, effective lines, effort and findings.

use super::change::{Change, FileChange, Listing, Patch};
use super::classes::{Class, Classifier, Verdict};
use super::effort::{BARELY_LIFTED_LINES, Effort, Makeup};
use super::findings::{Finding, FindingId};
use super::lines::{self, Tally};
use super::score::ScoredFile;
use super::settings::Rules;
use super::{persuasion, rigour, text};

#[derive(Debug, Clone)]
pub struct Measured {
    /// In the order of their paths, so that the source's order changes nothing.
    pub files: Vec<MeasuredFile>,
    pub effort: Effort,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Clone)]
pub struct MeasuredFile {
    pub change: FileChange,
    pub verdict: Verdict,
    pub tally: Tally,
}

impl MeasuredFile {
    pub fn class(&self) -> Class {
        self.verdict.class
    }

    pub(super) fn scored(&self) -> ScoredFile {
        ScoredFile {
            path: self.change.path.clone(),
            previous_path: self.change.previous_path.clone(),
            status: self.change.status,
            class: self.class(),
            reason: self.verdict.reason.clone(),
            additions: self.change.additions,
            deletions: self.change.deletions,
            effective_lines: self.tally.effective,
            discounts: self.tally.discounts.clone(),
        }
    }
}

impl Measured {
    pub fn has(&self, class: Class) -> bool {
        self.files.iter().any(|file| file.class() == class)
    }

    pub fn counted(&self) -> impl Iterator<Item = &MeasuredFile> {
        self.files.iter().filter(|file| file.class().is_counted())
    }

    /// What share of the counted files' changed lines this many are, rounded down to a percent.
    pub fn share_of_counted(&self, lines: u64) -> f64 {
        let all = self.counted().map(|f| u64::from(f.change.changed_lines()));
        let percent = (lines * 100).checked_div(all.sum()).unwrap_or(100);
        percent as f64 / 100.0
    }
}

pub fn measure(change: Change, rules: &Rules) -> Measured {
    let Change {
        mut files,
        attributes,
        listing,
    } = change;
    files.sort_by(|a, b| a.path.cmp(&b.path));
    let classifier = Classifier::new(rules, &attributes);
    let mut findings = Vec::new();
    let verdicts: Vec<Verdict> = (files.iter())
        .map(|file| classifier.classify(file, &mut findings))
        .collect();
    let tallies = lines::count(&files, &verdicts, rules.settings());
    let files: Vec<MeasuredFile> = (files.into_iter().zip(verdicts).zip(tallies))
        .map(|((change, verdict), tally)| MeasuredFile {
            change,
            verdict,
            tally,
        })
        .collect();
    for file in &files {
        findings.extend(persuasion::find(&file.change, file.class()));
        findings.extend(missing_patch(file));
        if file.class() == Class::AiArtifact {
            findings.extend(rigour::check(&file.change));
        }
    }
    if listing == Listing::Cut {
        findings.push(Finding::on_change(
            FindingId::PartialDiff,
            format!(
                "GitHub listed only the first {}, so the rest are not counted. \
                 `tonnage score` on a clone reads them all.",
                text::count(files.len(), "file")
            ),
        ));
    }
    let effort = effort(&files, &mut findings);
    findings.sort_by_key(|finding| finding.id);
    Measured {
        files,
        effort,
        findings,
    }
}

fn effort(files: &[MeasuredFile], findings: &mut Vec<Finding>) -> Effort {
    let of = |class| files.iter().filter(move |file| file.class() == class);
    let lines = |file: &MeasuredFile| u64::from(file.tally.effective);
    let code_lines: u64 = of(Class::Code).map(lines).sum();
    let has_artifact = of(Class::AiArtifact).next().is_some();
    let has_prose = of(Class::Docs).next().is_some();
    let makeup = if has_artifact && code_lines == 0 {
        Makeup::AiOnly
    } else if has_prose || files.iter().any(|file| file.class().is_counted()) {
        Makeup::Ordinary
    } else {
        Makeup::Nothing
    };
    let effective_files = files.iter().filter(|file| lines(file) > 0).count();
    let effort = Effort::new(
        files.iter().map(lines).sum(),
        effective_files as u64,
        makeup,
    );
    if has_artifact && code_lines <= BARELY_LIFTED_LINES && effort.is_above_ai_only_cap() {
        findings.push(Finding::on_change(
            FindingId::CapBarelyLifted,
            format!(
                "Only {} of code lifted the cap that holds a change of AI artifacts at medium.",
                text::count(code_lines, "line")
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

fn missing_patch(file: &MeasuredFile) -> Option<Finding> {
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
