//! Sharing the window out among files, so that the last in the alphabet is seen too.
//!
//! Small files are shown whole, and the rest get equal shares of what is left. Code and artifacts
//! come first, but cannot take the part that is kept for tests. Prose gets what remains.

use std::fmt::Write;

use crate::scoring::change::{FileChange, LineKind, Patch};
use crate::scoring::classes::Class;
use crate::scoring::credentials::{self, Masker};
use crate::scoring::{MeasuredFile, text};

const MAX_LINE_BYTES: usize = 2_000;
/// A share below this would hold little more than the file's name.
const LEAST_SHARE_BYTES: usize = 400;
const CUT_MARK_BYTES: usize = 64;
const KEPT_FOR_TESTS: usize = 5;

pub struct Excerpts {
    pub text: String,
    /// How many changed lines of counted files the text shows whole.
    pub counted_lines: u64,
}

pub fn excerpts(files: &[MeasuredFile], room: usize) -> Excerpts {
    let group = |classes: &[Class]| -> Vec<(&MeasuredFile, usize)> {
        let shown = |file: &&MeasuredFile| {
            classes.contains(&file.class()) && !file.change.hunks().is_empty()
        };
        files
            .iter()
            .filter(shown)
            .map(|file| (file, size(&file.change)))
            .collect()
    };
    let groups = [
        group(&[Class::Code, Class::AiArtifact]),
        group(&[Class::Test]),
        group(&[Class::Docs]),
    ];
    let tests: usize = groups[1].iter().map(|(_, size)| size).sum();
    let mut excerpts = Excerpts {
        text: String::new(),
        counted_lines: 0,
    };
    for (group, kept) in groups
        .into_iter()
        .zip([tests.min(room / KEPT_FOR_TESTS), 0, 0])
    {
        for (file, share) in shares(group, room.saturating_sub(excerpts.text.len() + kept)) {
            let lines = write_file(&file.change, share, &mut excerpts.text);
            excerpts.counted_lines += lines * u64::from(file.class().is_counted());
        }
    }
    excerpts
}

fn size(file: &FileChange) -> usize {
    let lines = file.lines().map(|line| match line.text.len() {
        length if length > MAX_LINE_BYTES => MAX_LINE_BYTES + CUT_MARK_BYTES,
        length => length + 2,
    });
    let headings = file.hunks().iter().map(|hunk| hunk.heading.len() + 4);
    // Masking can lengthen a line a little.
    let bytes = lines.sum::<usize>() + headings.sum::<usize>();
    bytes + bytes / 50 + heading(file).len() + CUT_MARK_BYTES
}

/// With too many files for each to get a share, those with the most effective lines do.
fn shares(mut files: Vec<(&MeasuredFile, usize)>, mut room: usize) -> Vec<(&MeasuredFile, usize)> {
    files.sort_by_key(|(file, _)| std::cmp::Reverse(file.tally.effective));
    let mut needed = 0;
    files.retain(|(_, size)| {
        needed += LEAST_SHARE_BYTES.min(*size);
        needed <= room
    });
    files.sort_by_key(|(_, size)| *size);
    let count = files.len();
    for (done, (_, size)) in files.iter_mut().enumerate() {
        *size = (*size).min(room / (count - done));
        room -= *size;
    }
    files.sort_by_key(|(file, _)| &file.change.path);
    files
}

/// A path as one line of text with no credential in it.
pub fn path(path: &str) -> String {
    credentials::mask(text::head(path, MAX_LINE_BYTES)).replace(char::is_control, "?")
}

fn heading(file: &FileChange) -> String {
    format!("\n=== {}\n", path(&file.path))
}

/// Returns how many changed lines it wrote whole.
fn write_file(file: &FileChange, share: usize, out: &mut String) -> u64 {
    let end = (out.len() + share).saturating_sub(CUT_MARK_BYTES);
    *out += &heading(file);
    let (mut masker, mut started, mut whole) = (Masker::default(), 0, 0);
    'hunks: for hunk in file.hunks() {
        let mut pending = format!("@@ {}\n", credentials::mask(text::head(&hunk.heading, 200)));
        for line in &hunk.lines {
            // Masked before it is cut, or a cut could leave half a credential unrecognised.
            let masked = masker.line(text::head(&line.text, 4 * MAX_LINE_BYTES));
            let room = end.saturating_sub(out.len() + pending.len() + 2);
            let shown = text::head(&masked, MAX_LINE_BYTES.min(room));
            let is_cut = shown.len() < masked.len() || line.text.len() > 4 * MAX_LINE_BYTES;
            if room == 0 || (is_cut && shown.len() < LEAST_SHARE_BYTES / 4) {
                break 'hunks;
            }
            let mark = if is_cut { " [line cut]" } else { "" };
            let _ = writeln!(
                out,
                "{}{}{shown}{mark}",
                std::mem::take(&mut pending),
                line.kind.sign()
            );
            started += u32::from(line.kind != LineKind::Context);
            whole += u64::from(line.kind != LineKind::Context && !is_cut);
        }
    }
    let left = file.changed_lines().saturating_sub(started);
    if left > 0 && matches!(file.patch, Patch::Text(_)) {
        let _ = writeln!(
            out,
            "[cut: {} not shown]",
            text::count(left, "more changed line")
        );
    }
    whole
}
