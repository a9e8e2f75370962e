//! The signals in code and tests.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hasher};

use super::signals::{Signal, Signals, texts};
use super::vocabulary::Reading;
use crate::scoring::change::{FileStatus, LineKind, Side, extension, file_name, folders};
use crate::scoring::classes::{Class, Nature};
use crate::scoring::text::Words;
use crate::scoring::{Measured, MeasuredFile};

/// Lines of one shape count this many times at most, so boilerplate earns little.
const REPEATS_OF_A_SHAPE: u32 = 3;
/// So many new lines in so few shapes are boilerplate, whose types and functions are no design.
const BOILERPLATE_LINES: usize = 40;
const BOILERPLATE_SHAPES: usize = 12;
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

/// What was met in earlier files, so that a repeat in a later one earns nothing.
#[derive(Default)]
struct Met<'a> {
    added: Shapes,
    removed: Shapes,
    tests: Shapes,
    comments: HashSet<u64>,
    files: Vec<&'a str>,
}

pub fn read(measured: &Measured, signals: &mut Signals) {
    let mut met = Met::default();
    for file in &measured.files {
        match file.class() {
            Class::Test if file.verdict.nature == Nature::Written => {
                read_test(file, &mut met, signals)
            }
            Class::Code => read_code(file, &mut met, signals),
            _ => {}
        }
    }
    let parents = HashSet::<_>::from_iter(
        met.files
            .iter()
            .map(|path| path.rsplit_once('/').map(|(parent, _)| parent)),
    );
    signals.add(Signal::FurtherFiles, met.files.len().saturating_sub(1));
    signals.add(Signal::FurtherFolders, parents.len().saturating_sub(1));
    signals.add(Signal::Comments, met.comments.len());
    signals.add(Signal::Written, met.comments.len());
}

fn read_test(file: &MeasuredFile, met: &mut Met<'_>, signals: &mut Signals) {
    for reading in unshuffled(file)
        .0
        .into_iter()
        .filter_map(|line| met.tests.fresh(line))
    {
        signals.add(Signal::TestLogic, 1);
        signals.add(
            Signal::Assertions,
            usize::from(reading.signals().contains(&Signal::Assertions)),
        );
    }
}

fn read_code<'a>(file: &'a MeasuredFile, met: &mut Met<'a>, signals: &mut Signals) {
    let (change, (mut came, mut went)) = (&file.change, unshuffled(file));
    let unseen = if change.hunks().is_empty() {
        file.tally.effective
    } else {
        0
    };
    if came.is_empty() && went.is_empty() && unseen == 0 {
        return;
    }
    if file.verdict.nature != Nature::Written {
        (came, went) = Default::default();
        signals.add(Signal::Written, 1);
    }
    let (mut fresh, is_boilerplate) = (0, is_boilerplate(&came));
    for reading in came.iter().filter_map(|line| met.added.fresh(line)) {
        fresh += 1;
        let counts = |signal: &Signal| match signal {
            Signal::Assertions => false,
            Signal::Types | Signal::Definitions | Signal::Interfaces => !is_boilerplate,
            _ => true,
        };
        reading
            .signals()
            .into_iter()
            .filter(counts)
            .for_each(|signal| signals.add(signal, 1));
    }
    let written = if is_boilerplate { fresh } else { came.len() };
    if fresh > 0 {
        let comments = texts(change, &file.tally.substance.comments);
        met.comments.extend(
            comments
                .filter(|line| line.contains(char::is_alphabetic))
                .map(digest),
        );
    }
    let rewritten = went
        .iter()
        .filter_map(|line| met.removed.fresh(line))
        .count();
    let places = places(file, Side::Old).max(places(file, Side::New));
    signals.add(
        Signal::Written,
        written + unseen.min(change.additions) as usize,
    );
    signals.add(Signal::Logic, fresh);
    signals.add(Signal::Rewritten, rewritten);
    signals.add(Signal::Places, places.min(fresh + rewritten).max(1));
    signals.add(
        Signal::NewFiles,
        usize::from(change.status == FileStatus::Added && fresh > 0),
    );
    signals.add(Signal::Migrations, usize::from(is_migration(&change.path)));
    signals.add(Signal::Deployment, usize::from(is_deployment(&change.path)));
    met.files.push(&change.path);
}

/// The lines that came and those that went, less any that did both: sorting imports, or another
/// shuffle within a file, is no new work.
fn unshuffled(file: &MeasuredFile) -> (Vec<&str>, Vec<&str>) {
    let substance = &file.tally.substance;
    let [mut came, mut went] = [&substance.added, &substance.removed]
        .map(|places| Vec::from_iter(texts(&file.change, places)));
    if !came.is_empty() && !went.is_empty() {
        let [new, old] = [&came, &went]
            .map(|lines| HashSet::<u64>::from_iter(lines.iter().copied().map(digest)));
        came.retain(|line| !old.contains(&digest(line)));
        went.retain(|line| !new.contains(&digest(line)));
    }
    (came, went)
}

fn is_boilerplate(lines: &[&str]) -> bool {
    let mut shapes = HashSet::new();
    let stays_plain = |line: &&str| {
        shapes.insert(Reading::of(line).shape);
        shapes.len() <= BOILERPLATE_SHAPES
    };
    lines.len() >= BOILERPLATE_LINES && lines.iter().all(stays_plain)
}

/// The same for lines that differ only in whitespace.
fn digest(line: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    line.split_whitespace()
        .for_each(|word| hasher.write(word.as_bytes()));
    hasher.finish()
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
