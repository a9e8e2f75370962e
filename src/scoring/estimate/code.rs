//! The signals in code and tests.

use std::collections::{HashMap, HashSet};

use super::signals::{Signal, Signals, texts};
use super::vocabulary::Reading;
use crate::scoring::change::{FileStatus, LineKind, Side, extension, file_name, folders};
use crate::scoring::classes::{Class, Nature};
use crate::scoring::text::Words;
use crate::scoring::{Measured, MeasuredFile};

/// Lines of one shape count this many times at most, so boilerplate earns little.
const REPEATS_OF_A_SHAPE: u32 = 3;
/// This many other lines between two changed ones make them two places.
const LINES_BETWEEN_PLACES: usize = 7;

const MIGRATION_FOLDERS: Words = Words("migrations migrate migration alembic flyway liquibase");
const DEPLOYMENT_FOLDERS: Words = Words("workflows deploy k8s kubernetes helm terraform ansible");

#[derive(Default)]
struct Shapes(HashMap<u64, u32>);

impl Shapes {
    fn fresh<'a>(&mut self, line: &'a str) -> Option<Reading<'a>> {
        let reading = Reading::of(line);
        let seen = self.0.entry(reading.shape).or_default();
        *seen += 1;
        (*seen <= REPEATS_OF_A_SHAPE && !reading.is_empty()).then_some(reading)
    }
}

pub fn read(measured: &Measured, signals: &mut Signals) {
    let (mut added, mut removed, mut tests) = <(Shapes, Shapes, Shapes)>::default();
    let mut parents = HashSet::new();
    for file in &measured.files {
        let (change, substance) = (&file.change, &file.tally.substance);
        let is_written = file.verdict.nature == Nature::Written;
        let new_lines = texts(change, &substance.added).filter(|_| is_written);
        if file.class() == Class::Test {
            for reading in new_lines.filter_map(|line| tests.fresh(line)) {
                let asserts = reading.signals().contains(&Signal::Assertions);
                signals.add(Signal::TestLogic, 1);
                signals.add(Signal::Assertions, usize::from(asserts));
            }
            continue;
        }
        let is_unseen = change.hunks().is_empty() && file.tally.effective > 0;
        let is_changed = !substance.added.is_empty() || !substance.removed.is_empty();
        if file.class() != Class::Code || !(is_changed || is_unseen) {
            continue;
        }
        let mut fresh = 0;
        for reading in new_lines.filter_map(|line| added.fresh(line)) {
            fresh += 1;
            let found = reading.signals().into_iter();
            found
                .filter(|&signal| signal != Signal::Assertions)
                .for_each(|s| signals.add(s, 1));
        }
        let old_lines = texts(change, &substance.removed).filter(|_| is_written);
        let rewritten = old_lines.filter_map(|line| removed.fresh(line)).count();
        signals.add(Signal::Logic, fresh);
        signals.add(Signal::Rewritten, rewritten);
        signals.add(Signal::Files, 1);
        let places = places(file, Side::Old).max(places(file, Side::New));
        signals.add(Signal::Places, places.min(fresh + rewritten).max(1));
        signals.add(
            Signal::NewFiles,
            usize::from(change.status == FileStatus::Added && fresh > 0),
        );
        signals.add(Signal::Migrations, usize::from(is_migration(&change.path)));
        signals.add(Signal::Deployment, usize::from(is_deployment(&change.path)));
        parents.insert(change.path.rsplit_once('/').map(|(parent, _)| parent));
    }
    signals.add(Signal::Folders, parents.len());
}

/// Counted on one side and without blank lines, so that neither padding nor re-indenting adds one.
fn places(file: &MeasuredFile, side: Side) -> usize {
    let (wanted, other) = match side {
        Side::Old => (&file.tally.substance.removed, LineKind::Added),
        Side::New => (&file.tally.substance.added, LineKind::Removed),
    };
    let (mut wanted, mut indexes, mut places) = (wanted.iter().peekable(), 0.., 0);
    for hunk in file.change.hunks() {
        let mut gap = LINES_BETWEEN_PLACES;
        for (line, index) in hunk.lines.iter().zip(indexes.by_ref()) {
            if wanted.next_if_eq(&&index).is_some() {
                places += usize::from(gap >= LINES_BETWEEN_PLACES);
                gap = 0;
            } else if line.kind != other && !line.text.trim().is_empty() {
                gap += 1;
            }
        }
    }
    places
}

fn is_migration(path: &str) -> bool {
    folders(path).any(|folder| MIGRATION_FOLDERS.has(&folder.to_ascii_lowercase()))
}

fn is_deployment(path: &str) -> bool {
    folders(path).any(|folder| DEPLOYMENT_FOLDERS.has(folder))
        || file_name(path).starts_with("Dockerfile")
        || extension(path) == "tf"
}
