//! Divides the context window among files, so that sort order never leaves a file out.
//!
//! Small files are shown whole, and the rest get equal shares of what is left. Code and artifacts
//! come first, but cannot take the part that is reserved for tests. Prose gets what remains.

use std::fmt::Write;

use crate::redact::{self, Masker};
use crate::scoring::MeasuredFile;
use crate::scoring::change::{FileChange, LineKind};
use crate::scoring::classes::Class;
use crate::text;

const MAX_LINE_BYTES: usize = 2_000;
/// A share below this would hold little more than the file's name.
const MIN_SHARE_BYTES: usize = 400;
/// The room kept for the `[cut: ...]` line that ends a shortened file.
const CUT_MARK_BYTES: usize = 64;
/// A file's size is measured only up to this limit, which is more than any model's window holds.
const MAX_MEASURED_BYTES: usize = 8 << 20;
/// A fifth of the budget is reserved for tests.
const TEST_RESERVE_DIVISOR: usize = 5;

#[derive(Default)]
pub struct Excerpts {
    pub text: String,
    /// How many changed lines of counted files the text shows in full.
    pub counted_lines: u64,
    /// True if the text shows at least part of one changed line of a counted file.
    pub shows_counted_text: bool,
}

/// How many of a file's changed lines were written.
#[derive(Default)]
struct WrittenLines {
    /// The lines written in full.
    whole: u32,
    /// The lines written in full or in part.
    started: u32,
}

impl Excerpts {
    fn add(&mut self, file: &MeasuredFile, share: usize, max_line_bytes: usize) {
        let written = write_file(file, share, max_line_bytes, &mut self.text);
        if file.class().is_counted() {
            self.counted_lines += u64::from(written.whole);
            self.shows_counted_text |= written.started > 0;
        }
    }
}

/// The classes that share a budget, in order of priority: code and artifacts, tests, then docs.
const GROUPS: [&[Class]; 3] = [
    &[Class::Code, Class::AiArtifact],
    &[Class::Test],
    &[Class::Docs],
];

fn visible_files<'a>(
    files: &'a [MeasuredFile],
    classes: &'a [Class],
) -> impl Iterator<Item = &'a MeasuredFile> {
    let is_shown =
        |file: &&MeasuredFile| classes.contains(&file.class()) && visible_lines(file) > 0;
    files.iter().filter(is_shown)
}

/// The changed lines of the patch, except those that are hidden because they were discounted.
pub fn visible_lines(file: &MeasuredFile) -> usize {
    let changed = file.change.changes().count();
    changed.saturating_sub(file.counts.hidden.len())
}

/// Returns every file in full, or `None` if that takes more than `budget` bytes.
pub fn full_diff(files: &[MeasuredFile], budget: usize) -> Option<Excerpts> {
    let mut excerpts = Excerpts::default();
    for file in GROUPS
        .iter()
        .flat_map(|classes| visible_files(files, classes))
    {
        // Return early if the diff is far too large, to avoid masking text that would be discarded.
        let raw_bytes: usize = file.change.lines().map(|line| line.text.len()).sum();
        if file.counts.hidden.is_empty() && raw_bytes / 4 > budget {
            return None;
        }
        excerpts.add(file, usize::MAX, usize::MAX);
        if excerpts.text.len() > budget {
            return None;
        }
    }
    Some(excerpts)
}

/// Returns a share of each file, in at most `budget` bytes.
pub fn excerpts(files: &[MeasuredFile], budget: usize) -> Excerpts {
    let groups = GROUPS.map(|classes| -> Vec<_> {
        let files = visible_files(files, classes);
        files.map(|file| (file, full_size(file))).collect()
    });
    let test_bytes: usize = groups[1].iter().map(|(_, size)| size).sum();
    let mut excerpts = Excerpts::default();
    for (group, reserved) in
        groups
            .into_iter()
            .zip([test_bytes.min(budget / TEST_RESERVE_DIVISOR), 0, 0])
    {
        for (file, share) in
            allocate_shares(group, budget.saturating_sub(excerpts.text.len() + reserved))
        {
            excerpts.add(file, share, MAX_LINE_BYTES);
        }
    }
    excerpts
}

/// Returns a share that is large enough for the whole file, with its long lines cut.
fn full_size(file: &MeasuredFile) -> usize {
    // Masking can make a line longer or shorter, so the masked text is measured.
    let mut text = String::new();
    write_file(file, MAX_MEASURED_BYTES, MAX_LINE_BYTES, &mut text);
    text.len() + 2 * CUT_MARK_BYTES
}

/// Takes each file with its full size, and returns it with its share of `budget`. If not all files
/// fit, those with the most effective lines are kept.
fn allocate_shares(
    mut files: Vec<(&MeasuredFile, usize)>,
    mut budget: usize,
) -> Vec<(&MeasuredFile, usize)> {
    files.sort_by_key(|(file, _)| std::cmp::Reverse(file.counts.effective));
    let mut needed = 0;
    files.retain(|(_, size)| {
        needed += MIN_SHARE_BYTES.min(*size);
        needed <= budget
    });
    files.sort_by_key(|(_, size)| *size);
    let count = files.len();
    for (index, (_, size)) in files.iter_mut().enumerate() {
        *size = (*size).min(budget / (count - index));
        budget -= *size;
    }
    files.sort_by_key(|(file, _)| &file.change.path);
    files
}

/// Returns a path or a message as one line of bounded length, with credentials masked.
pub fn sanitize_line(line: &str) -> String {
    redact::mask(text::truncate(line, MAX_LINE_BYTES)).replace(char::is_control, "?")
}

fn heading(file: &FileChange) -> String {
    format!("\n=== {}\n", sanitize_line(&file.path))
}

/// Appends the file's diff to `out`, with credentials masked, in at most `share` bytes.
fn write_file(
    file: &MeasuredFile,
    share: usize,
    max_line_bytes: usize,
    out: &mut String,
) -> WrittenLines {
    let max_len = out
        .len()
        .saturating_add(share)
        .saturating_sub(CUT_MARK_BYTES);
    let max_masked_bytes = max_line_bytes.saturating_mul(4);
    *out += &heading(&file.change);
    let mut masker = Masker::default();
    let mut written = WrittenLines::default();
    let mut hidden = file.counts.hidden.iter().peekable();
    let mut samples = file.counts.samples.iter().peekable();
    let mut hunk_end = 0;
    'hunks: for hunk in file.change.hunks() {
        let indexes = hunk_end..;
        hunk_end += hunk.lines.len() as u32;
        let hidden_in_hunk = hidden.clone().take_while(|(index, _)| *index < hunk_end);
        let changed = hunk.lines.iter().filter(|l| l.kind != LineKind::Context);
        let is_hunk_hidden = hidden_in_hunk.count() == changed.count();
        // The hunk's heading and any notes wait here until a line is written after them.
        let mut pending = format!("@@ {}\n", redact::mask(text::truncate(&hunk.heading, 200)));
        let mut is_after_hidden = false;
        for (line, index) in hunk.lines.iter().zip(indexes) {
            // Mask before cutting, because half a credential would not be recognized.
            let masked = masker.mask_line(text::truncate(&line.text, max_masked_bytes));
            if let Some((_, discount)) = hidden.next_if(|(hidden, _)| *hidden == index) {
                if !std::mem::replace(&mut is_after_hidden, true) {
                    let _ = writeln!(pending, "[not shown, earns nothing: {}]", discount.label());
                }
                continue;
            }
            if is_hunk_hidden {
                continue;
            }
            is_after_hidden = false;
            if let Some(sample) = samples.next_if(|sample| sample.line == index) {
                let _ = writeln!(
                    pending,
                    "[a sample: this edit is made {} times]",
                    sample.uses
                );
            }
            let available = max_len.saturating_sub(out.len() + pending.len() + 2);
            let shown = text::truncate(&masked, max_line_bytes.min(available));
            let is_cut = shown.len() < masked.len() || line.text.len() > max_masked_bytes;
            if available == 0 || (is_cut && shown.len() < MIN_SHARE_BYTES / 4) {
                break 'hunks;
            }
            let mark = if is_cut { " [line cut]" } else { "" };
            let _ = writeln!(
                out,
                "{}{}{shown}{mark}",
                std::mem::take(&mut pending),
                line.kind.sign()
            );
            written.started += u32::from(line.kind != LineKind::Context);
            written.whole += u32::from(line.kind != LineKind::Context && !is_cut);
        }
    }
    let omitted = visible_lines(file).saturating_sub(written.started as usize);
    if omitted > 0 {
        let _ = writeln!(
            out,
            "[cut: {} not shown]",
            text::pluralize(omitted, "more changed line")
        );
    }
    written
}
