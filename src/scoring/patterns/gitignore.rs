//! Git's pattern syntax, for `exclude_files` and `.gitattributes`.

use std::collections::HashMap;
use std::sync::OnceLock;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::class::CharClass;
use super::glob::{Glob, Segment, Token};
use super::list::{PatternError, pattern_lines};
use super::translate::{supports_path, translate};
use super::unit::{CodeUnit, as_char};

/// One pattern, without its leading `!` and trailing `/`.
#[derive(Debug, Clone)]
pub struct GitPattern(Glob);

impl GitPattern {
    pub fn parse(pattern: &str) -> Result<Self, String> {
        let mut segments = Vec::new();
        if !pattern.contains('/') {
            segments.push(Segment::Globstar);
        }
        for name in pattern.strip_prefix('/').unwrap_or(pattern).split('/') {
            segments.push(parse_segment(name)?);
        }
        Ok(Self(Glob::new(segments)))
    }

    pub fn matches(&self, path: &[&str]) -> bool {
        self.0.matches(path)
    }
}

fn parse_segment(name: &str) -> Result<Segment, String> {
    if name.len() > 1 && name.bytes().all(|b| b == b'*') {
        return Ok(Segment::Globstar);
    }
    let units = CodeUnit::Byte.encode(name);
    let mut rest = units.as_slice();
    let mut tokens = Vec::new();
    while let Some((first, after)) = rest.split_first() {
        let (token, after) = match as_char(Some(first)) {
            Some('*') => (Token::Star, after),
            Some('?') => (Token::Any, after),
            Some('[') => CharClass::parse(after, CodeUnit::Byte)
                .map(|(c, after)| (Token::Class(c), after))?,
            Some('\\') => (after.split_first())
                .map(|(&escaped, after)| (Token::Literal(escaped), after))
                .ok_or(
                    r"a `\` at the end of a name escapes nothing; separate directories with `/`",
                )?,
            _ => (Token::Literal(*first), after),
        };
        tokens.push(token);
        rest = after;
    }
    Ok(Segment::Name {
        unit: CodeUnit::Byte,
        alternatives: vec![tokens],
    })
}

#[derive(Debug, Clone)]
struct Rule {
    text: String,
    pattern: GitPattern,
    negated: bool,
    directories_only: bool,
}

/// A list of exclusions, read as a `.gitignore` at the repository's root.
#[derive(Debug, Clone, Default)]
pub struct ExcludeRules {
    rules: Vec<Rule>,
    /// Built on first use. `None` if the list cannot be translated for `ignore`.
    compiled: OnceLock<Option<Compiled>>,
}

#[derive(Debug, Clone)]
pub(super) struct Compiled {
    gitignore: Gitignore,
    /// Maps each translated line to the index of its rule.
    rule_indexes: HashMap<String, usize>,
}

impl ExcludeRules {
    pub fn parse(list: &[String]) -> Result<Self, PatternError> {
        let parse_rule = |(line, text)| {
            let text = trim_unescaped_spaces(text);
            let pattern = text.strip_prefix('!').unwrap_or(text);
            let pattern = GitPattern::parse(pattern.strip_suffix('/').unwrap_or(pattern));
            Ok(Rule {
                text: text.to_owned(),
                pattern: pattern.map_err(|reason| PatternError {
                    line,
                    reason: format!("`{text}`: {reason}"),
                })?,
                negated: text.starts_with('!'),
                directories_only: text.ends_with('/'),
            })
        };
        let rules = pattern_lines(list)?.into_iter().map(parse_rule);
        Ok(Self {
            rules: rules.collect::<Result<_, _>>()?,
            compiled: OnceLock::new(),
        })
    }

    /// Returns the line that excludes the file. As in git, `!` cannot re-include a file whose
    /// parent directory is excluded, so the path's prefixes are checked from the root down.
    pub fn find(&self, path: &str) -> Option<&str> {
        if self.rules.is_empty() {
            return None;
        }
        let compiled = self.compiled_for(path);
        let names: Vec<&str> = path.split('/').collect();
        let prefix_ends = path
            .match_indices('/')
            .map(|(end, _)| end)
            .chain([path.len()]);
        prefix_ends.zip(1..).find_map(|(end, depth)| {
            let is_directory = depth < names.len();
            let rule = match compiled {
                Some(compiled) => {
                    let matched = compiled.gitignore.matched(&path[..end], is_directory);
                    &self.rules[*compiled.rule_indexes.get(matched.inner()?.original())?]
                }
                None => self.rules.iter().rfind(|rule| {
                    (is_directory || !rule.directories_only)
                        && rule.pattern.matches(&names[..depth])
                })?,
            };
            (!rule.negated).then_some(rule.text.as_str())
        })
    }

    /// Returns the `ignore` matcher, or `None` if it cannot be used for this list and path.
    pub(super) fn compiled_for(&self, path: &str) -> Option<&Compiled> {
        let compiled = self.compiled.get_or_init(|| self.compile());
        compiled.as_ref().filter(|_| supports_path(path))
    }

    fn compile(&self) -> Option<Compiled> {
        let globs = translate(self.rules.iter().map(|rule| &rule.pattern.0))?;
        let mut builder = GitignoreBuilder::new(".");
        let mut rule_indexes = HashMap::new();
        for (index, (rule, glob)) in self.rules.iter().zip(globs).enumerate() {
            // Every line is anchored, because an unanchored glob already starts with `**/`.
            let prefix = if rule.negated { "!/" } else { "/" };
            let suffix = if rule.directories_only { "/" } else { "" };
            let line = format!("{prefix}{glob}{suffix}");
            builder.add_line(None, &line).ok()?;
            rule_indexes.insert(line, index);
        }
        Some(Compiled {
            gitignore: builder.build().ok()?,
            rule_indexes,
        })
    }
}

fn trim_unescaped_spaces(text: &str) -> &str {
    let trimmed = text.trim_end_matches(' ');
    let backslashes = trimmed.bytes().rev().take_while(|&b| b == b'\\').count();
    let has_escaped_space = backslashes % 2 == 1 && trimmed.len() < text.len();
    &text[..trimmed.len() + usize::from(has_escaped_space)]
}
