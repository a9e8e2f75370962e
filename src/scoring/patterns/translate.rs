//! Translates parsed globs into the syntax of `globset`, which `ignore` also uses.
//!
//! The goal is that a pattern keeps its meaning and stays fast. The translation is generated from
//! the parsed glob, with every literal escaped, so differences between the dialects (braces in a
//! gitignore line, `***`, escapes in a class) never reach the crates.
//!
//! The crates compile globs to automata, whose size can be exponential in the number of wildcards,
//! and they fail on a regular expression over 10 MiB. A list that exceeds the limits below is
//! still valid: it is not translated, and `Glob::matches` handles it.

use super::class::CharClass;
use super::glob::{Glob, Segment, Token};
use super::unit::CodeUnit;

const MAX_TOKENS_PER_LIST: usize = 20_000;
const MAX_WILDCARDS_PER_LIST: usize = 400;
const MAX_WILDCARDS_PER_GLOB: usize = 8;
/// `ignore` scans the path again for each parent directory, which is quadratic in its length.
const MAX_PATH_BYTES: usize = 1_024;

/// True if the crates match this path as given. They treat empty, `.` and `..` components
/// specially.
pub fn supports_path(path: &str) -> bool {
    path.len() <= MAX_PATH_BYTES && !path.split('/').any(|name| matches!(name, "" | "." | ".."))
}

/// Translates each glob in order. Returns `None` if the list is too complex to compile quickly, or
/// if `globset` cannot express one of the globs.
pub fn translate<'a>(globs: impl Iterator<Item = &'a Glob> + Clone) -> Option<Vec<String>> {
    let mut total = Complexity::default();
    for glob in globs.clone() {
        let complexity = Complexity::from_glob(glob);
        total.tokens += complexity.tokens;
        total.wildcards += complexity.wildcards;
        if complexity.wildcards > MAX_WILDCARDS_PER_GLOB
            || total.wildcards > MAX_WILDCARDS_PER_LIST
            || total.tokens > MAX_TOKENS_PER_LIST
        {
            return None;
        }
    }
    globs.map(translate_glob).collect()
}

#[derive(Default)]
struct Complexity {
    /// Each member of a class counts as a token.
    tokens: usize,
    /// Everything that is not a literal, including each extra alternative.
    wildcards: usize,
}

impl Complexity {
    fn from_glob(glob: &Glob) -> Self {
        let mut complexity = Self::default();
        for segment in glob.segments() {
            complexity.tokens += 1;
            complexity.wildcards += match segment {
                Segment::Globstar => 1,
                Segment::Name { alternatives, .. } => alternatives.len() - 1,
            };
        }
        for token in glob.tokens() {
            complexity.tokens += match token {
                Token::Class(class) => class.member_count(),
                _ => 1,
            };
            complexity.wildcards += usize::from(!matches!(token, Token::Literal(_)));
        }
        complexity
    }
}

fn translate_glob(glob: &Glob) -> Option<String> {
    let segments: Option<Vec<String>> = glob.segments().iter().map(translate_segment).collect();
    Some(segments?.join("/"))
}

fn translate_segment(segment: &Segment) -> Option<String> {
    let Segment::Name { unit, alternatives } = segment else {
        return Some("**".to_owned());
    };
    let alternatives: Vec<String> = alternatives
        .iter()
        .map(|tokens| translate_tokens(tokens, *unit))
        .collect::<Option<_>>()?;
    match alternatives.as_slice() {
        // `ignore` would read an empty last segment as the slash that marks a directory.
        [only] => (!only.is_empty()).then(|| only.clone()),
        _ => Some(format!("{{{}}}", alternatives.join(","))),
    }
}

fn translate_tokens(tokens: &[Token], unit: CodeUnit) -> Option<String> {
    let mut output = Vec::new();
    let mut after_star = false;
    for token in tokens {
        match token {
            // Two stars could be read as a globstar.
            Token::Star if after_star => {}
            Token::Star => output.push('*'.into()),
            Token::Any => output.push('?'.into()),
            // Git matches a class against single bytes, and `globset` has no syntax for a byte.
            Token::Class(class) if unit == CodeUnit::Byte && class.has_non_ascii_range() => {
                return None;
            }
            Token::Class(class) => output.extend(unit.encode(&translate_class(class))),
            Token::Literal(literal) => match char::from_u32(*literal) {
                // `ignore` drops a backslash before a trailing slash, even an escaped one.
                Some('\\') => output.extend(unit.encode(r"[\]")),
                Some(c) if c.is_ascii() && !c.is_ascii_alphanumeric() => {
                    output.extend(['\\'.into(), *literal]);
                }
                _ => output.push(*literal),
            },
        }
        after_star = matches!(token, Token::Star);
    }
    unit.decode(&output)
}

/// Lists the class's ASCII members. A `globset` class has no escapes, so `]` must come first and
/// `-` last. The `/` never matches, and prevents an empty class or a leading `!` or `^`.
fn translate_class(class: &CharClass) -> String {
    let is_member = |c: &char| class.has_member(u32::from(*c));
    let mut output = String::from(if class.is_negated() { "[!" } else { "[" });
    output.extend(Some(']').filter(is_member));
    output.push('/');
    output.extend(('\0'..='\x7f').filter(|c| !"]/-".contains(*c) && is_member(c)));
    output.extend(Some('-').filter(is_member));
    output + "]"
}
