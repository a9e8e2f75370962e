//! Recognizes a block in which a formatter changed only the syntax, for example by adding braces
//! around a branch, or by replacing `{ return … }` with an expression body.
//!
//! These edits span several lines, so pairing one line with another cannot find them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::edits::{Token, combine, tokens};
use super::file_diff::{FileDiff, Row};
use super::pairing::Block;

static LAYOUT_TOKENS: LazyLock<Vec<Token>> =
    LazyLock::new(|| tokens("{ } ( ) ; = return").collect());

/// Returns a key for each layout token that the block gained or lost. Returns `None` if any other
/// token changed, or if the block kept its number of lines.
pub fn edit_keys(diff: &FileDiff<'_>, block: &Block) -> Option<Vec<u64>> {
    if block.old.is_empty() || block.new.is_empty() || block.old.len() == block.new.len() {
        return None;
    }
    let is_layout = |token: &Token| LAYOUT_TOKENS.contains(token);
    let old = || tokens_without_commas(&diff.old, &block.old);
    let new = || tokens_without_commas(&diff.new, &block.new);
    if !(old().filter(|t| !is_layout(t))).eq(new().filter(|t| !is_layout(t))) {
        return None;
    }
    let mut gains = BTreeMap::<u64, i64>::new();
    for (token, gain) in old().map(|t| (t, -1)).chain(new().map(|t| (t, 1))) {
        if is_layout(&token) {
            *gains.entry(token.exact).or_default() += gain;
        }
    }
    let changed = gains.into_iter().filter(|(_, gain)| *gain != 0);
    let keys: Vec<u64> = changed
        .map(|(token, gain)| combine([token, u64::from(gain > 0)]))
        .collect();
    (!keys.is_empty()).then_some(keys)
}

/// The tokens of these rows. Commas are left out, because wrapping adds and removes trailing ones.
fn tokens_without_commas(rows: &[Row<'_>], positions: &[usize]) -> impl Iterator<Item = Token> {
    let all_tokens = positions
        .iter()
        .flat_map(|&position| tokens(rows[position].text));
    all_tokens.filter(|token| !token.is_comma())
}
