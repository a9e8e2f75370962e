//! Collects the signals in code and tests.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hasher};

use super::signals::{Signal, Signals, lines_at};
use super::vocabulary::CodeLine;
use crate::scoring::change::{FileStatus, LineKind, Side, extension, file_name, folders};
use crate::scoring::classes::{Class, ContentKind};
use crate::scoring::measure::{Measured, MeasuredFile};
use crate::text::Words;

/// Lines with the same `CodeLine::shape` count at most this often, so boilerplate earns little.
const MAX_SHAPE_REPEATS: u32 = 3;
/// A file is boilerplate if it adds at least this many lines, in at most `MAX_BOILERPLATE_SHAPES`
/// shapes. Its types and functions then earn nothing.
const MIN_BOILERPLATE_LINES: usize = 40;
const MAX_BOILERPLATE_SHAPES: usize = 12;
/// Changed lines with this many other lines between them are in separate locations.
const LINES_BETWEEN_LOCATIONS: usize = 7;

const MIGRATION_FOLDERS: Words = Words("migrations migrate migration alembic flyway liquibase");
const DEPLOYMENT_FOLDERS: Words = Words("workflows deploy k8s kubernetes helm terraform ansible");

#[derive(Default)]
struct ShapeCounts(HashMap<u64, u32>);

impl ShapeCounts {
    /// Counts the line's shape, and returns the parsed line. Returns `None` if the line is only
    /// punctuation, or its shape has occurred too often.
    fn record<'a>(&mut self, line: &'a str) -> Option<CodeLine<'a>> {
        let line = CodeLine::parse(line);
        let count = self.0.entry(line.shape).or_default();
        *count += 1;
        (*count <= MAX_SHAPE_REPEATS && !line.is_empty()).then_some(line)
    }
}

/// What earlier files contained, so that a repeat in a later file earns nothing.
#[derive(Default)]
struct Seen<'a> {
    added: ShapeCounts,
    removed: ShapeCounts,
    tests: ShapeCounts,
    comments: HashSet<u64>,
    /// The files that contributed signals of code.
    paths: Vec<&'a str>,
}

pub fn collect(measured: &Measured, signals: &mut Signals) {
    let is_test_only = measured.is_test_only();
    let mut seen = Seen::default();
    for file in measured.files.iter().filter(|f| f.counts.is_effective_file) {
        let is_test = file.class() == Class::Test;
        if is_test && is_source(file) {
            collect_test(file, &mut seen, signals);
        }
        if file.class() == Class::Code || (is_test && is_test_only) {
            collect_code(file, &mut seen, signals);
        }
    }
    let parents: HashSet<Option<&str>> = (seen.paths.iter())
        .map(|path| path.rsplit_once('/').map(|(parent, _)| parent))
        .collect();
    signals.add(Signal::ExtraFiles, seen.paths.len().saturating_sub(1));
    signals.add(Signal::ExtraFolders, parents.len().saturating_sub(1));
    signals.add(Signal::Comments, seen.comments.len());
    signals.add(Signal::Written, seen.comments.len());
}

fn is_source(file: &MeasuredFile) -> bool {
    matches!(
        file.classification.kind,
        ContentKind::Source | ContentKind::Notebook
    )
}

fn collect_test(file: &MeasuredFile, seen: &mut Seen<'_>, signals: &mut Signals) {
    let added = LogicLines::from_file(file).added.into_iter();
    for line in added.filter_map(|line| seen.tests.record(line)) {
        let is_assertion = line.signals().contains(&Signal::Assertions);
        signals.add(Signal::TestLogic, 1);
        signals.add(Signal::Assertions, usize::from(is_assertion));
    }
}

fn collect_code<'a>(file: &'a MeasuredFile, seen: &mut Seen<'a>, signals: &mut Signals) {
    let change = &file.change;
    let mut lines = LogicLines::from_file(file);
    let lines_without_patch = match change.hunks() {
        [] => file.counts.effective,
        _ => 0,
    };
    if lines.added.is_empty() && lines.removed.is_empty() && lines_without_patch == 0 {
        return;
    }
    if !is_source(file) {
        lines = LogicLines::default();
        signals.add(Signal::Written, 1);
    }
    let is_boilerplate = is_boilerplate(&lines.added);
    let mut logic_lines = 0;
    for line in lines
        .added
        .iter()
        .filter_map(|line| seen.added.record(line))
    {
        logic_lines += 1;
        for signal in line.signals() {
            let is_counted = match signal {
                Signal::Assertions => false,
                Signal::Types | Signal::Definitions | Signal::Interfaces => !is_boilerplate,
                _ => true,
            };
            signals.add(signal, usize::from(is_counted));
        }
    }
    if logic_lines > 0 {
        let comments = lines_at(change, &file.counts.added_comments);
        let comments = comments.filter(|line| line.contains(char::is_alphabetic));
        seen.comments.extend(comments.map(hash_ignoring_whitespace));
    }
    let written_lines = if is_boilerplate {
        logic_lines
    } else {
        lines.added.len()
    };
    let removed = lines.removed.iter();
    let rewritten_lines = removed.filter_map(|line| seen.removed.record(line)).count();
    let locations = count_locations(file, Side::Old).max(count_locations(file, Side::New));
    let is_new_file = change.status == FileStatus::Added && logic_lines > 0;
    signals.add(
        Signal::Written,
        written_lines + lines_without_patch.min(change.additions) as usize,
    );
    signals.add(Signal::Logic, logic_lines);
    signals.add(Signal::Rewritten, rewritten_lines);
    signals.add(
        Signal::Locations,
        locations.min(logic_lines + rewritten_lines).max(1),
    );
    signals.add(Signal::NewFiles, usize::from(is_new_file));
    if file.class() == Class::Code {
        signals.add(Signal::Migrations, usize::from(is_migration(&change.path)));
        signals.add(Signal::Deployment, usize::from(is_deployment(&change.path)));
    }
    seen.paths.push(&change.path);
}

/// A file's effective lines, except those that were both added and removed. Shuffling lines within
/// a file is not new logic.
#[derive(Default)]
struct LogicLines<'a> {
    added: Vec<&'a str>,
    removed: Vec<&'a str>,
}

impl<'a> LogicLines<'a> {
    fn from_file(file: &'a MeasuredFile) -> Self {
        let mut added: Vec<&str> = lines_at(&file.change, &file.counts.added).collect();
        let mut removed: Vec<&str> = lines_at(&file.change, &file.counts.removed).collect();
        if !added.is_empty() && !removed.is_empty() {
            let hashes = |lines: &[&str]| -> HashSet<u64> {
                lines
                    .iter()
                    .copied()
                    .map(hash_ignoring_whitespace)
                    .collect()
            };
            let added_hashes = hashes(&added);
            let removed_hashes = hashes(&removed);
            added.retain(|line| !removed_hashes.contains(&hash_ignoring_whitespace(line)));
            removed.retain(|line| !added_hashes.contains(&hash_ignoring_whitespace(line)));
        }
        Self { added, removed }
    }
}

fn is_boilerplate(lines: &[&str]) -> bool {
    let mut shapes = HashSet::new();
    let has_few_shapes = |line: &&str| {
        shapes.insert(CodeLine::parse(line).shape);
        shapes.len() <= MAX_BOILERPLATE_SHAPES
    };
    lines.len() >= MIN_BOILERPLATE_LINES && lines.iter().all(has_few_shapes)
}

fn hash_ignoring_whitespace(line: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    for word in line.split_whitespace() {
        hasher.write(word.as_bytes());
    }
    hasher.finish()
}

/// Counts the separate places that changed on one side. Blank lines are skipped, so that neither
/// padding nor re-indenting adds a place.
fn count_locations(file: &MeasuredFile, side: Side) -> usize {
    let (effective, other_side) = match side {
        Side::Old => (&file.counts.removed, LineKind::Added),
        Side::New => (&file.counts.added, LineKind::Removed),
    };
    let mut effective = effective.iter().peekable();
    let mut indexes = 0..;
    let mut locations = 0;
    for hunk in file.change.hunks() {
        let mut gap = LINES_BETWEEN_LOCATIONS;
        for (line, index) in hunk.lines.iter().zip(indexes.by_ref()) {
            if effective.next_if_eq(&&index).is_some() {
                locations += usize::from(gap >= LINES_BETWEEN_LOCATIONS);
                gap = 0;
            } else if line.kind != other_side && !line.text.trim().is_empty() {
                gap += 1;
            }
        }
    }
    locations
}

fn is_migration(path: &str) -> bool {
    folders(path).any(|folder| MIGRATION_FOLDERS.has(&folder.to_ascii_lowercase()))
}

fn is_deployment(path: &str) -> bool {
    folders(path).any(|folder| DEPLOYMENT_FOLDERS.has(folder))
        || file_name(path).starts_with("Dockerfile")
        || extension(path) == "tf"
}
