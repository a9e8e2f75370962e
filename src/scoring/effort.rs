//! The Effort Scale Factor: the multiplier that a change's size earns.

use serde::{Deserialize, Serialize};

use super::classes::Class;

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    utoipa::ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Tier {
    None,
    Nano,
    Micro,
    Small,
    Medium,
    Large,
    Xl,
}

/// Each tier with its maximum lines, its maximum files and its multiplier in hundredths.
const TIERS: [(Tier, u64, u64, u32); 7] = [
    (Tier::None, 0, 0, 0),
    (Tier::Nano, 10, 2, 10),
    (Tier::Micro, 50, 5, 25),
    (Tier::Small, 150, 10, 40),
    (Tier::Medium, 400, 15, 60),
    (Tier::Large, 800, 30, 80),
    (Tier::Xl, u64::MAX, u64::MAX, 100),
];

/// The highest tier of a change that has AI artifacts and no effective line of code.
const AI_ONLY_CAP: Tier = Tier::Medium;

/// A change gets a finding if it avoids the AI-only cap with this many lines of code or fewer.
pub const CAP_BARELY_LIFTED_MAX_LINES: u64 = 10;

impl Tier {
    pub fn name(self) -> String {
        crate::text::serde_name(&self)
    }

    /// The tiers that a graded change can have, smallest first.
    pub fn graded() -> impl Iterator<Item = Self> {
        TIERS.iter().skip(1).map(|tier| tier.0)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name))
            .ok()
    }

    /// The tier's multiplier, in hundredths.
    pub fn hundredths(self) -> u32 {
        TIERS[self as usize].3
    }

    pub fn multiplier(self) -> f64 {
        f64::from(self.hundredths()) / 100.0
    }

    /// Rounds hundredths to whole points, half up. A graded change gets at least 1 point.
    pub(super) fn round(self, hundredths: u32) -> u32 {
        ((hundredths + 50) / 100).max(u32::from(self != Self::None))
    }

    /// The minimum and maximum effective lines of a graded tier. The largest tier has no maximum.
    pub fn lines(self) -> (u64, Option<u64>) {
        let previous_max = TIERS[(self as usize).saturating_sub(1)].1;
        (
            previous_max + 1,
            Some(TIERS[self as usize].1).filter(|_| self != Self::Xl),
        )
    }

    fn for_line_count(lines: u64) -> Self {
        let matching = TIERS.iter().find(|tier| lines <= tier.1);
        matching.map_or(Self::Xl, |tier| tier.0)
    }

    fn for_file_count(files: u64) -> Self {
        let matching = TIERS.iter().find(|tier| files <= tier.2);
        matching.map_or(Self::Xl, |tier| tier.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Effort {
    pub effective_lines: u64,
    pub effective_files: u64,
    pub tier: Tier,
    pub multiplier: f64,
    pub breadth_bump: bool,
    /// True when the cap lowered the tier.
    pub ai_only_cap: bool,
    /// The tier by lines alone, before the bump and the cap.
    pub line_tier: Tier,
}

/// The kinds of file in a change, as far as they affect its tier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Composition {
    /// Neither a counted file nor prose.
    Empty,
    /// AI artifacts, and no effective line of class `code`.
    AiOnly,
    Ordinary,
}

impl Composition {
    /// Derives the composition from each file's class and effective lines.
    pub(super) fn from_files(mut files: impl Iterator<Item = (Class, u64)> + Clone) -> Self {
        let has_artifact = files.clone().any(|(class, _)| class == Class::AiArtifact);
        let has_code = files
            .clone()
            .any(|(class, lines)| class == Class::Code && lines > 0);
        if has_artifact && !has_code {
            Self::AiOnly
        } else if files.any(|(class, _)| class == Class::Docs || class.is_counted()) {
            Self::Ordinary
        } else {
            Self::Empty
        }
    }
}

impl Effort {
    pub fn new(effective_lines: u64, effective_files: u64, composition: Composition) -> Self {
        let line_tier = match composition {
            Composition::Empty => Tier::None,
            Composition::AiOnly | Composition::Ordinary => {
                Tier::for_line_count(effective_lines.max(1))
            }
        };
        let breadth_bump = Tier::for_file_count(effective_files) as usize >= line_tier as usize + 2;
        let bumped = TIERS[line_tier as usize + usize::from(breadth_bump)].0;
        let ai_only_cap = composition == Composition::AiOnly && bumped > AI_ONLY_CAP;
        let tier = if ai_only_cap { AI_ONLY_CAP } else { bumped };
        Self {
            effective_lines,
            effective_files,
            tier,
            multiplier: tier.multiplier(),
            breadth_bump,
            ai_only_cap,
            line_tier,
        }
    }

    pub fn is_above_ai_only_cap(&self) -> bool {
        self.tier > AI_ONLY_CAP
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_multiplier_changes_at_each_tier_boundary() {
        let multiplier = |lines| Effort::new(lines, 1, Composition::Ordinary).multiplier;
        assert_eq!(
            [0, 1, 10, 11, 50, 51, 150, 151, 400, 401, 800, 801].map(multiplier),
            [0.1, 0.1, 0.1, 0.25, 0.25, 0.4, 0.4, 0.6, 0.6, 0.8, 0.8, 1.0]
        );
    }

    #[test]
    fn breadth_two_tiers_above_the_lines_raises_the_tier_by_one() {
        for (lines, files, expected) in [
            (10, 5, Tier::Nano),
            (10, 6, Tier::Micro),
            (50, 10, Tier::Micro),
            (50, 11, Tier::Small),
            (50, 50, Tier::Small),
            (400, 30, Tier::Medium),
            (400, 31, Tier::Large),
            (800, 500, Tier::Large),
        ] {
            let tier = Effort::new(lines, files, Composition::Ordinary).tier;
            assert_eq!(tier, expected, "{lines} lines in {files} files");
        }
    }

    #[test]
    fn the_ai_only_cap_applies_after_the_bump_and_is_reported_only_if_it_lowers_the_tier() {
        let capped = Effort::new(400, 31, Composition::AiOnly);
        assert_eq!(capped.tier, Tier::Medium);
        assert!(capped.breadth_bump);
        assert!(capped.ai_only_cap);
        assert!(!Effort::new(400, 1, Composition::AiOnly).ai_only_cap);
    }
}
