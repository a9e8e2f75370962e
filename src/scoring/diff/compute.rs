//! Computes the diff of two texts.

use imara_diff::{Algorithm, BasicLineDiffPrinter, Diff, InternedInput, UnifiedDiffConfig};

use crate::scoring::change::{Hunk, MAX_FILE_BYTES};
use crate::text;

/// The hunks of a unified diff, by the algorithm and the heuristics that git uses.
pub fn unified(before: &str, after: &str) -> String {
    let input = InternedInput::new(before, after);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);
    diff.unified_diff(
        &BasicLineDiffPrinter(&input.interner),
        UnifiedDiffConfig::default(),
        &input,
    )
    .to_string()
}

/// Computes the hunks between two versions of a file. Returns `None` if either is binary or was
/// truncated at [`MAX_FILE_BYTES`], or if the diff is too large.
pub fn between(before: &[u8], after: &[u8]) -> Option<Vec<Hunk>> {
    let [before, after] = [before, after].map(|bytes| {
        (bytes.len() < MAX_FILE_BYTES && !text::is_binary(bytes)).then(|| text::decode_lines(bytes))
    });
    super::parse_hunks(&unified(&before?, &after?)).ok()
}
