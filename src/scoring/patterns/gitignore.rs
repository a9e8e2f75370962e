//! Git's pattern syntax, for `exclude_files` and `.gitattributes`.

use super::class::Class;
use super::glob::{Glob, Segment, Token, Unit, punctuation};
use super::{PatternError, pattern_lines};

/// One pattern, less its leading `!` and trailing `/`.
#[derive(Debug, Clone)]
pub struct GitPattern(Glob);

impl GitPattern {
    pub fn parse(pattern: &str) -> Result<Self, String> {
        let mut segments = Vec::new();
        if !pattern.contains('/') {
            segments.push(Segment::Globstar);
        }
        for name in pattern.strip_prefix('/').unwrap_or(pattern).split('/') {
            segments.push(segment(name)?);
        }
        Ok(Self(Glob::new(segments)))
    }

    pub fn matches(&self, path: &[&str]) -> bool {
        self.0.matches(path)
    }
}

fn segment(name: &str) -> Result<Segment, String> {
    if name.len() > 1 && name.bytes().all(|b| b == b'*') {
        return Ok(Segment::Globstar);
    }
    let units = Unit::Byte.split(name);
    let mut rest = units.as_slice();
    let mut tokens = Vec::new();
    while let Some((first, after)) = rest.split_first() {
        let (token, after) = match punctuation(Some(first)) {
            Some('*') => (Token::Star, after),
            Some('?') => (Token::Any, after),
            Some('[') => {
                Class::parse(after, Unit::Byte).map(|(c, after)| (Token::Class(c), after))?
            }
            Some('\\') => (after.split_first())
                .map(|(&escaped, after)| (Token::Literal(escaped), after))
                .ok_or(r"a `\` ends a name and escapes nothing; folders are parted by `/` alone")?,
            _ => (Token::Literal(*first), after),
        };
        tokens.push(token);
        rest = after;
    }
    Ok(Segment::Name {
        unit: Unit::Byte,
        spellings: vec![tokens],
    })
}

#[derive(Debug, Clone)]
struct Rule {
    text: String,
    pattern: GitPattern,
    excludes: bool,
    folders_only: bool,
}

/// The lines of one `.gitignore` at the repository's root.
#[derive(Debug, Clone, Default)]
pub struct ExcludeRules(Vec<Rule>);

impl ExcludeRules {
    pub fn parse(list: &[String]) -> Result<Self, PatternError> {
        let rule = |(line, text)| {
            let text = trim_unescaped_spaces(text);
            let pattern = text.strip_prefix('!').unwrap_or(text);
            let pattern = GitPattern::parse(pattern.strip_suffix('/').unwrap_or(pattern));
            Ok(Rule {
                text: text.to_owned(),
                pattern: pattern.map_err(|reason| PatternError {
                    line,
                    reason: format!("`{text}`: {reason}"),
                })?,
                excludes: !text.starts_with('!'),
                folders_only: text.ends_with('/'),
            })
        };
        let rules = pattern_lines(list)?.into_iter().map(rule);
        rules.collect::<Result<_, _>>().map(Self)
    }

    /// The line that excludes the file. As in git, `!` cannot bring a file back from a folder
    /// that is excluded.
    pub fn find(&self, path: &str) -> Option<&str> {
        let path: Vec<&str> = path.split('/').collect();
        (1..=path.len()).find_map(|depth| {
            let is_folder = depth < path.len();
            (self.0.iter().rev())
                .find(|r| (is_folder || !r.folders_only) && r.pattern.matches(&path[..depth]))
                .filter(|rule| rule.excludes)
                .map(|rule| rule.text.as_str())
        })
    }
}

fn trim_unescaped_spaces(text: &str) -> &str {
    let trimmed = text.trim_end_matches(' ');
    let backslashes = trimmed.bytes().rev().take_while(|&b| b == b'\\').count();
    let keeps_one = backslashes % 2 == 1 && trimmed.len() < text.len();
    &text[..trimmed.len() + usize::from(keeps_one)]
}
