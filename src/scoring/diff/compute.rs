//! What differs between two texts.

use imara_diff::{Algorithm, BasicLineDiffPrinter, Diff, InternedInput, UnifiedDiffConfig};

use crate::scoring::change::{Hunk, MAX_FILE_BYTES};
use crate::scoring::text;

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

/// Nothing unless both are text, and were read to their end.
pub fn between(before: &[u8], after: &[u8]) -> Option<Vec<Hunk>> {
    let [before, after] = [before, after].map(|bytes| {
        (bytes.len() < MAX_FILE_BYTES && !text::is_binary(bytes)).then(|| text::decode_lines(bytes))
    });
    super::parse_hunks(&unified(&before?, &after?)).ok()
}
