//! Estimates what a stored score would be with different patterns.
//!
//! No source code is stored, so the result is approximate: files are classified by path alone, a
//! newly counted file gets no discounts, and the base score stays the same.

use super::classes::{Class, Classification, Classifier};
use super::effort::{Composition, Effort, Tier};
use super::score::PROSE_CAP_HUNDREDTHS;
use super::settings::Rules;
use super::{Score, ScoredFile};

pub struct Projector<'a> {
    proposed_rules: &'a Rules,
    saved: Classifier<'a>,
    proposed: Classifier<'a>,
}

pub struct Projection<'a> {
    /// The projected tier, which is [`Tier::None`] if nothing would count.
    pub tier: Tier,
    pub score: u32,
    /// The files that would get another class.
    pub reclassified: Vec<(&'a ScoredFile, Classification)>,
}

impl<'a> Projector<'a> {
    pub fn new(saved: &'a Rules, proposed: &'a Rules) -> Self {
        Self {
            proposed_rules: proposed,
            saved: Classifier::for_paths(saved),
            proposed: Classifier::for_paths(proposed),
        }
    }

    /// Returns the file's classification under the proposed rules. Returns `None` if its class is
    /// unchanged, or depends on content that is not stored.
    fn reclassify(&self, file: &ScoredFile) -> Option<Classification> {
        let after = self.proposed.classify_path(&file.path);
        if after.class == file.class {
            return None;
        }
        let before = self.saved.classify_path(&file.path).class;
        let is_decided_by_path = match file.class {
            // Exclusions never apply to an artifact, so it changes class only if its path alone
            // made it one.
            Class::AiArtifact => before == Class::AiArtifact,
            Class::Excluded => true,
            _ => {
                before != after.class
                    || self
                        .proposed_rules
                        .matches_artifact_or_exclude_pattern(&file.path)
            }
        };
        is_decided_by_path.then_some(after)
    }

    pub fn project<'s>(&self, score: &'s Score) -> Projection<'s> {
        let mut reclassified = Vec::new();
        let mut files = Vec::with_capacity(score.files.len());
        let mut effective_files = score.effort.effective_files;
        for file in &score.files {
            let classification = self.reclassify(file);
            let class = classification.as_ref().map_or(file.class, |new| new.class);
            let lines = match (file.class.is_counted(), class.is_counted()) {
                (true, true) => file.effective_lines,
                (false, true) => file.additions + file.deletions,
                (_, false) => 0,
            };
            effective_files = (effective_files + u64::from(lines > 0))
                .saturating_sub(u64::from(file.effective_lines > 0));
            files.push((class, u64::from(lines)));
            reclassified.extend(classification.map(|new| (file, new)));
        }
        if reclassified.is_empty() {
            return Projection {
                tier: score.effort.tier,
                score: score.score,
                reclassified,
            };
        }
        let lines = files.iter().map(|(_, lines)| lines).sum();
        let tier = Effort::new(
            lines,
            effective_files,
            Composition::from_files(files.iter().copied()),
        )
        .tier;
        let mut hundredths = score.base_score * tier.hundredths();
        if lines == 0 && files.iter().any(|(class, _)| *class == Class::Docs) {
            hundredths = hundredths.min(PROSE_CAP_HUNDREDTHS);
        }
        Projection {
            tier,
            score: tier.round(hundredths),
            reclassified,
        }
    }
}
