//! The matcher that every pattern syntax compiles to.

use super::class::Class;

/// What `?` and a class consume. Git reads bytes, and JavaScript reads UTF-16 unless a POSIX
/// class puts its expression in Unicode mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Byte,
    Utf16,
    Char,
}

impl Unit {
    pub fn split(self, text: &str) -> Vec<u32> {
        match self {
            Self::Byte => text.bytes().map(u32::from).collect(),
            Self::Utf16 => text.encode_utf16().map(u32::from).collect(),
            Self::Char => text.chars().map(u32::from).collect(),
        }
    }
}

/// The unit as a character, for comparing with a pattern's ASCII punctuation.
pub fn punctuation(unit: Option<&u32>) -> Option<char> {
    unit.map(|&unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
}

#[derive(Debug, Clone)]
pub enum Token {
    Literal(u32),
    Any,
    Class(Class),
    Star,
}

#[derive(Debug, Clone)]
pub enum Segment {
    /// Zero or more folders.
    Globstar,
    /// One file or folder name, spelled in any of several ways.
    Name {
        unit: Unit,
        spellings: Vec<Vec<Token>>,
    },
}

impl Segment {
    fn accepts(&self, name: &str) -> bool {
        let Self::Name { unit, spellings } = self else {
            return true;
        };
        if name.is_ascii() {
            return spellings.iter().any(|s| spells(s, name.as_bytes()));
        }
        let units = unit.split(name);
        spellings.iter().any(|s| spells(s, &units))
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
                unit: Unit::Byte,
                spellings: vec![vec![Token::Star]],
            });
        }
        Self(segments)
    }

    pub fn matches(&self, path: &[&str]) -> bool {
        let last_fits = (self.0.last().zip(path.last())).is_some_and(|(s, name)| s.accepts(name));
        last_fits
            && match_with_stars(
                &self.0,
                path,
                |segment| matches!(segment, Segment::Globstar),
                |segment, name| segment.accepts(name),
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
        spells(&self.0, &Unit::Char.split(&text.to_lowercase()))
    }
}

fn spells<U: Copy + Into<u32>>(tokens: &[Token], units: &[U]) -> bool {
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

/// A later star can absorb whatever an earlier one could, so only the latest is ever retried.
fn match_with_stars<P, T>(
    pattern: &[P],
    text: &[T],
    is_star: impl Fn(&P) -> bool,
    accepts: impl Fn(&P, &T) -> bool,
) -> bool {
    let (mut p, mut t) = (0, 0);
    let mut retry = None;
    while let Some(item) = text.get(t) {
        match (pattern.get(p), retry) {
            (Some(part), _) if is_star(part) => {
                p += 1;
                retry = Some((p, t));
            }
            (Some(part), _) if accepts(part, item) => (p, t) = (p + 1, t + 1),
            (_, Some((after_star, absorbed))) => {
                (p, t) = (after_star, absorbed + 1);
                retry = Some((p, t));
            }
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(is_star)
}
