//! Deterministic checks of a repository's agent configuration. Nothing here uses a model, the
//! network, a clock or file timestamps, and nothing is written.

mod accuracy;
mod bonus;
mod check;
mod commands;
mod definitions;
mod document;
mod existence;
mod freshness;
mod grounding;
mod history;
mod input;
mod loading;
mod points;
mod quality;
mod references;
mod skills;
mod sources;
#[cfg(test)]
mod tests;
mod view;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Target;
pub use check::{Category, Check};
pub(super) use freshness::contains_secret;
pub use history::{HistoryCommit, MAX_COMMITS_EXAMINED, TrackedText, count_changes, is_bot};
use input::AuditInput;
pub use view::{Age, EntryKind, GuidesAndRules, MAX_FILE_BYTES, RepoView};
pub(super) use view::{join_path, parent_dir};

/// The output of `agents audit --json`. It is also stored, so fields may be added but never
/// removed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Audit {
    pub score: u32,
    pub grade: char,
    pub targets: Vec<Target>,
    pub categories: BTreeMap<Category, Points>,
    pub checks: Vec<Check>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Points {
    pub earned: u32,
    pub max: u32,
}

/// Runs the checks. If `targets` is empty, the tools are detected from the repository's files.
pub fn audit(view: &RepoView, targets: &[Target]) -> Audit {
    let mut input = AuditInput::read(view);
    if !targets.is_empty() {
        input.targets = targets.to_vec();
    }
    input.targets.sort();
    input.targets.dedup();
    let definitions = [
        existence::CHECKS,
        quality::CHECKS,
        grounding::CHECKS,
        accuracy::CHECKS,
        freshness::CHECKS,
        bonus::CHECKS,
        sources::CHECKS,
    ];
    let mut checks: Vec<_> = definitions
        .into_iter()
        .flatten()
        .filter_map(|definition| definition.run(&input))
        .collect();
    existence::count_copies_once(&mut checks);
    checks.sort_by_key(|check| check.category);
    let mut categories = BTreeMap::<Category, Points>::new();
    let mut total = Points::default();
    for check in &checks {
        for points in [categories.entry(check.category).or_default(), &mut total] {
            points.earned += check.earned_points;
            points.max += check.max_points;
        }
    }
    // Rounds to the nearest percent.
    let score = (200 * total.earned + total.max)
        .checked_div(2 * total.max)
        .unwrap_or(0);
    Audit {
        score,
        grade: grade(score),
        targets: input.targets,
        categories,
        checks,
    }
}

fn grade(score: u32) -> char {
    points::GRADES
        .iter()
        .find(|(minimum, _)| score >= *minimum)
        .map_or('F', |(_, grade)| *grade)
}

/// Returns the numbers of the lines in a draft that reference a missing path or command.
pub(super) fn lines_with_missing_references(view: &RepoView, draft: &str) -> Vec<usize> {
    let document = document::Document::parse(super::target::AGENTS_MD, draft);
    let resolver = references::Resolver::new(view);
    let references = [
        resolver.paths_including_examples(&document),
        resolver.links(&document),
        resolver.imports(&document),
        commands::find(view, &resolver, &document),
    ];
    references
        .into_iter()
        .flatten()
        .filter(|reference| !reference.exists())
        .map(|reference| reference.line)
        .collect()
}

impl Audit {
    /// True if there was anything to audit. Otherwise the score is 0, which is not worth showing.
    pub fn has_agent_files(&self) -> bool {
        let read_any_file =
            |check: &Check| check.id == freshness::NO_SECRETS_ID && check.max_points > 0;
        self.score > 0 || !self.targets.is_empty() || self.checks.iter().any(read_any_file)
    }

    /// Returns the failed checks, largest loss first. Checks that failed only because no guide has
    /// content are listed once.
    pub fn failed_checks(&self) -> Vec<&Check> {
        let mut failed_checks: Vec<_> = self.checks.iter().filter(|check| !check.passed).collect();
        let needs_guide = |check: &Check| {
            check
                .fix
                .as_ref()
                .is_some_and(|fix| fix.action == check::WRITE_A_GUIDE.0)
        };
        failed_checks.sort_by_key(|check| {
            (
                !needs_guide(check),
                std::cmp::Reverse(check.max_points - check.earned_points),
            )
        });
        failed_checks.dedup_by(|later, first| needs_guide(later) && needs_guide(first));
        failed_checks
    }

    /// Returns the checks whose points differ from `base`, as pairs of old and new results.
    pub fn changes_since<'a>(&'a self, base: &'a Self) -> Vec<(Option<&'a Check>, &'a Check)> {
        let points = |check: &Check| (check.earned_points, check.max_points);
        let pairs = self
            .checks
            .iter()
            .map(|check| (base.checks.iter().find(|old| old.id == check.id), check));
        pairs
            .filter(|(old, new)| old.map_or((0, 0), points) != points(new))
            .collect()
    }
}
