//! The parsed form of a pattern, and a matcher that interprets it directly.
//!
//! The matcher handles `.gitattributes`, text wildcards, and the inputs that `translate` does not
//! pass to `globset` or `ignore`. It never backtracks past the most recent star, so it takes at
//! most pattern length times text length steps.

use super::class::CharClass;
use super::unit::CodeUnit;

#[derive(Debug, Clone)]
pub enum Token {
    Literal(u32),
    Any,
    Class(CharClass),
    Star,
}

#[derive(Debug, Clone)]
pub enum Segment {
    /// `**`: zero or more directories.
    Globstar,
    /// One file or directory name, which must match one of the alternatives.
    Name {
        unit: CodeUnit,
        alternatives: Vec<Vec<Token>>,
    },
}

impl Segment {
    fn matches(&self, name: &str) -> bool {
        let Self::Name { unit, alternatives } = self else {
            return true;
        };
        if name.is_ascii() {
            return alternatives
                .iter()
                .any(|tokens| match_tokens(tokens, name.as_bytes()));
        }
        let units = unit.encode(name);
        alternatives
            .iter()
            .any(|tokens| match_tokens(tokens, &units))
    }
}

#[derive(Debug, Clone)]
pub struct Glob(Vec<Segment>);

impl Glob {
    pub fn new(mut segments: Vec<Segment>) -> Self {
        segments.dedup_by(|a, b| matches!((a, b), (Segment::Globstar, Segment::Globstar)));
        // In both syntaxes `a/**` matches what is inside `a`, and not `a` itself.
        if matches!(segments.last(), Some(Segment::Globstar)) {
            segments.push(Segment::Name {
                unit: CodeUnit::Byte,
                alternatives: vec![vec![Token::Star]],
            });
        }
        Self(segments)
    }

    pub fn segments(&self) -> &[Segment] {
        &self.0
    }

    /// Every token of every alternative.
    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.0.iter().flat_map(|segment| match segment {
            Segment::Globstar => [].iter().flatten(),
            Segment::Name { alternatives, .. } => alternatives.iter().flatten(),
        })
    }

    /// Matches a path that has been split at its slashes.
    pub fn matches(&self, path: &[&str]) -> bool {
        // Most paths fail on the file name, so check that first.
        let last = self.0.last().zip(path.last());
        last.is_some_and(|(segment, name)| segment.matches(name))
            && match_with_stars(
                &self.0,
                path,
                |segment| matches!(segment, Segment::Globstar),
                |segment, name| segment.matches(name),
            )
    }
}

/// A pattern for titles, labels and logins: only `*` and `?` are special, and case is ignored.
#[derive(Debug, Clone)]
pub struct Wildcard(Vec<Token>);

impl Wildcard {
    pub fn new(pattern: &str) -> Self {
        let token = |c| match c {
            '*' => Token::Star,
            '?' => Token::Any,
            c => Token::Literal(u32::from(c)),
        };
        Self(pattern.to_lowercase().chars().map(token).collect())
    }

    pub fn matches(&self, text: &str) -> bool {
        match_tokens(&self.0, &CodeUnit::Char.encode(&text.to_lowercase()))
    }
}

fn match_tokens<U: Copy + Into<u32>>(tokens: &[Token], units: &[U]) -> bool {
    match_with_stars(
        tokens,
        units,
        |token| matches!(token, Token::Star),
        |token, &unit| match token {
            Token::Literal(literal) => *literal == unit.into(),
            Token::Class(class) => class.contains(unit.into()),
            Token::Any | Token::Star => true,
        },
    )
}

/// Greedy wildcard matching. A later star can consume anything that an earlier one could, so on a
/// mismatch it is enough to extend the most recent star by one item.
fn match_with_stars<P, T>(
    pattern: &[P],
    text: &[T],
    is_star: impl Fn(&P) -> bool,
    accepts: impl Fn(&P, &T) -> bool,
) -> bool {
    let mut pattern_pos = 0;
    let mut text_pos = 0;
    // The pattern position after the latest star, and the end of the text that it has consumed.
    let mut retry = None;
    while let Some(item) = text.get(text_pos) {
        match (pattern.get(pattern_pos), retry) {
            (Some(part), _) if is_star(part) => {
                pattern_pos += 1;
                retry = Some((pattern_pos, text_pos));
            }
            (Some(part), _) if accepts(part, item) => {
                pattern_pos += 1;
                text_pos += 1;
            }
            (_, Some((after_star, star_end))) => {
                pattern_pos = after_star;
                text_pos = star_end + 1;
                retry = Some((pattern_pos, text_pos));
            }
            (_, None) => return false,
        }
    }
    pattern[pattern_pos..].iter().all(is_star)
}
