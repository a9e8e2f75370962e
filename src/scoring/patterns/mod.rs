//! Path and text patterns.
//!
//! Two syntaxes, minimatch's and gitignore's, compile to one matcher that never backtracks past
//! its latest star, so no pattern can make matching slow. The crates that read these syntaxes
//! either differ from the originals (globset) or take exponential time on `**/**/…` (gix-glob).

mod braces;
mod class;
mod gitignore;
mod glob;
mod minimatch;
#[cfg(test)]
mod tests;

pub use gitignore::{ExcludeRules, GitPattern};
pub use glob::Wildcard;
pub use minimatch::PatternSet;

const MAX_PATTERN_CHARS: usize = 1_000;
const MAX_PATTERNS: usize = 500;
const MAX_EXPANSIONS: usize = 1_000;
const MAX_EXPANSIONS_IN_ALL: usize = 10_000;

/// A refused line of a pattern list.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct PatternError {
    pub line: usize,
    pub reason: String,
}

/// The lines of a list that hold a pattern, numbered from 1, once the list's limits are checked.
pub fn pattern_lines(list: &[String]) -> Result<Vec<(usize, &str)>, PatternError> {
    let mut patterns = Vec::new();
    for (line, text) in (1..).zip(list) {
        let text = text.trim_end_matches(['\r', '\n']);
        if text.trim().is_empty() || text.starts_with('#') {
            continue;
        }
        let reason = if text.chars().count() > MAX_PATTERN_CHARS {
            format!("a pattern may have {MAX_PATTERN_CHARS} characters at most; shorten it")
        } else if patterns.len() == MAX_PATTERNS {
            format!("a list may have {MAX_PATTERNS} patterns at most; join some with wildcards")
        } else if text.contains(['\n', '\r']) {
            "this entry has a line break; give each pattern an entry of its own".to_owned()
        } else {
            patterns.push((line, text));
            continue;
        };
        return Err(PatternError { line, reason });
    }
    Ok(patterns)
}

/// Globs as one text parted by commas, with their braces expanded, since those have commas too.
pub fn comma_list(globs: &[String]) -> Option<String> {
    let expanded = globs
        .iter()
        .flat_map(|glob| braces::expand(glob).unwrap_or_else(|_| vec![glob.clone()]));
    (!globs.is_empty()).then(|| Vec::from_iter(expanded).join(","))
}
