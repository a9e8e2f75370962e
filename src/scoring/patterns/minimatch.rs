//! minimatch's pattern syntax, for `artifact_patterns`.
//!
//! A pattern either matches exactly as it does in minimatch with `dot: true`, or is rejected.

use std::sync::OnceLock;

use globset::{GlobBuilder, GlobSet};

use super::braces::{self, MAX_EXPANSIONS};
use super::class::CharClass;
use super::glob::{Glob, Segment, Token};
use super::list::{PatternError, pattern_lines};
use super::translate::{supports_path, translate};
use super::unit::{CodeUnit, as_char};

const MAX_EXPANSIONS_PER_LIST: usize = 10_000;
const MAX_GROUP_DEPTH: usize = 32;

#[derive(Debug, Clone, Default)]
pub struct PatternSet {
    patterns: Vec<String>,
    expansions: Vec<Expansion>,
    /// Built on first use. `None` if the list cannot be translated for `globset`.
    compiled: OnceLock<Option<Compiled>>,
}

/// One result of expanding a pattern's braces.
#[derive(Debug, Clone)]
struct Expansion {
    pattern_index: usize,
    glob: Glob,
}

#[derive(Debug, Clone)]
struct Compiled {
    /// One glob for each expansion, in the same order.
    set: GlobSet,
    /// `globset` matches `?` and classes against bytes and minimatch against characters, so with
    /// those the two agree only on ASCII paths.
    ascii_only: bool,
}

impl PatternSet {
    pub fn parse(list: &[String]) -> Result<Self, PatternError> {
        let mut set = Self::default();
        let mut total_expansions = 0;
        for (line, text) in pattern_lines(list)? {
            let text = text.trim();
            if text.starts_with('#') {
                continue;
            }
            let invalid = |reason| PatternError {
                line,
                reason: format!("`{text}`: {reason}"),
            };
            let (globs, count) = parse_pattern(text).map_err(invalid)?;
            total_expansions += count;
            if total_expansions > MAX_EXPANSIONS_PER_LIST {
                return Err(invalid(format!(
                    "the list expands to more than {MAX_EXPANSIONS_PER_LIST} patterns in total; \
                     use `*` instead of long ranges"
                )));
            }
            let pattern_index = set.patterns.len();
            set.patterns.push(text.to_owned());
            set.expansions
                .extend(globs.into_iter().map(|glob| Expansion {
                    pattern_index,
                    glob,
                }));
        }
        Ok(set)
    }

    /// Parses patterns that are constants in this crate. Panics if one is invalid.
    pub fn built_in(patterns: &[&str]) -> Self {
        let list: Vec<String> = patterns.iter().map(|&p| p.to_owned()).collect();
        Self::parse(&list).expect("a valid built-in pattern")
    }

    /// Returns the first pattern that matches the path.
    pub fn find(&self, path: &str) -> Option<&str> {
        if self.expansions.is_empty() {
            return None;
        }
        let index = match self.glob_set_for(path) {
            Some(set) => set.matches(path).into_iter().min(),
            None => {
                let names: Vec<&str> = path.split('/').collect();
                self.globs().position(|glob| glob.matches(&names))
            }
        }?;
        Some(&self.patterns[self.expansions[index].pattern_index])
    }

    /// Returns the `globset` matcher, or `None` if it cannot be used for this list and path.
    pub(super) fn glob_set_for(&self, path: &str) -> Option<&GlobSet> {
        let compiled = self.compiled.get_or_init(|| self.compile()).as_ref()?;
        let is_supported = supports_path(path) && (path.is_ascii() || !compiled.ascii_only);
        is_supported.then_some(&compiled.set)
    }

    fn globs(&self) -> impl Iterator<Item = &Glob> + Clone {
        self.expansions.iter().map(|expansion| &expansion.glob)
    }

    fn compile(&self) -> Option<Compiled> {
        let mut builder = GlobSet::builder();
        for text in translate(self.globs())? {
            let glob = GlobBuilder::new(&text)
                .literal_separator(true)
                .backslash_escape(true)
                .empty_alternates(true)
                .build();
            builder.add(glob.ok()?);
        }
        let mut tokens = self.globs().flat_map(Glob::tokens);
        Some(Compiled {
            set: builder.build().ok()?,
            ascii_only: tokens.any(|token| matches!(token, Token::Any | Token::Class(_))),
        })
    }
}

/// Returns the pattern's globs and its number of expansions, including those of `@(a|b)` groups.
fn parse_pattern(pattern: &str) -> Result<(Vec<Glob>, usize), String> {
    if pattern.starts_with('!') {
        return Err(
            "a leading `!` is not supported, because these patterns only add files; \
                    name the files to add"
                .into(),
        );
    }
    let mut globs = Vec::new();
    let mut count = 0;
    for expansion in braces::expand(pattern)? {
        if expansion.is_empty() {
            continue;
        }
        check_can_match(&expansion)?;
        let names = expansion.split('/').filter(|name| !name.is_empty());
        let segments = names.map(parse_segment).collect::<Result<Vec<_>, _>>()?;
        let extra_alternatives = segments.iter().map(|segment| match segment {
            Segment::Name { alternatives, .. } => alternatives.len() - 1,
            Segment::Globstar => 0,
        });
        count += 1 + extra_alternatives.sum::<usize>();
        if count > MAX_EXPANSIONS {
            return Err(braces::too_many_expansions());
        }
        globs.push(Glob::new(segments));
    }
    Ok((globs, count))
}

/// Rejects a pattern that can never match a repository path, and suggests a fix.
fn check_can_match(pattern: &str) -> Result<(), String> {
    let names = || pattern.split('/');
    if names().any(|name| name == "..") {
        return Err("`..` matches no file; write the path from the repository's root".into());
    }
    let (problem, suffix) = if pattern.ends_with("/**/") || pattern == "**/" {
        ("a trailing `/`", "")
    } else if pattern.ends_with('/') {
        ("a trailing `/`", "/**")
    } else if pattern.starts_with('/') {
        ("a leading `/`", "")
    } else if names().any(|name| name == ".") {
        ("`./`", "")
    } else {
        return Ok(());
    };
    let kept: Vec<&str> = names().filter(|n| !n.is_empty() && *n != ".").collect();
    let suggestion = if kept.is_empty() {
        "**".to_owned()
    } else {
        kept.join("/") + suffix
    };
    Err(format!(
        "with {problem} it matches no file; write `{suggestion}`"
    ))
}

fn parse_segment(name: &str) -> Result<Segment, String> {
    if name == "**" {
        return Ok(Segment::Globstar);
    }
    let without_ascii_classes = name.replace("[:ascii:]", "").replace("[:xdigit:]", "");
    let unit = if without_ascii_classes.contains(":]") {
        CodeUnit::Char
    } else {
        CodeUnit::Utf16
    };
    let alternatives = parse_alternatives(&mut unit.encode(name).as_slice(), unit, 0)?;
    Ok(Segment::Name { unit, alternatives })
}

/// Parses up to the end of the segment or, inside a group, up to the next `|` or `)`.
fn parse_alternatives(
    rest: &mut &[u32],
    unit: CodeUnit,
    depth: usize,
) -> Result<Vec<Vec<Token>>, String> {
    let mut results = vec![Vec::new()];
    while let Some((&first, after)) = rest.split_first() {
        let c = as_char(Some(&first));
        if depth > 0 && matches!(c, Some('|' | ')')) {
            break;
        }
        *rest = after;
        let opens_group = as_char(after.first()) == Some('(');
        let token = match c {
            Some(kind @ ('@' | '?')) if opens_group => {
                let mut branches = parse_group(rest, unit, depth + 1)?;
                if kind == '?' {
                    branches.push(Vec::new());
                }
                if results.len() * branches.len() > MAX_EXPANSIONS {
                    return Err(braces::too_many_expansions());
                }
                results = (results.iter())
                    .flat_map(|start| branches.iter().map(move |end| [&start[..], end].concat()))
                    .collect();
                continue;
            }
            Some(kind @ ('*' | '+' | '!')) if opens_group => {
                return Err(format!(
                    r"`{kind}(…)` is not supported; use `@(a|b)` or `{{a,b}}`, or write `\(`"
                ));
            }
            Some('*') => Token::Star,
            Some('?') => Token::Any,
            Some('[') => {
                let (class, after) = CharClass::parse(rest, unit)?;
                *rest = after;
                Token::Class(class)
            }
            Some('\\') => {
                let (&escaped, after) = after.split_first().ok_or(
                    r"a `\` at the end of a name escapes nothing; separate directories with `/`",
                )?;
                *rest = after;
                Token::Literal(escaped)
            }
            _ => Token::Literal(first),
        };
        for tokens in &mut results {
            tokens.push(token.clone());
        }
    }
    Ok(results)
}

/// Parses `(a|b)`.
fn parse_group(rest: &mut &[u32], unit: CodeUnit, depth: usize) -> Result<Vec<Vec<Token>>, String> {
    if depth > MAX_GROUP_DEPTH {
        return Err(format!(
            "groups nest more than {MAX_GROUP_DEPTH} deep; split the pattern"
        ));
    }
    let mut branches = Vec::new();
    loop {
        *rest = &rest[1..];
        branches.extend(parse_alternatives(rest, unit, depth)?);
        match as_char(rest.first()) {
            _ if branches.len() > MAX_EXPANSIONS => return Err(braces::too_many_expansions()),
            Some('|') => {}
            Some(_) if branches.iter().all(Vec::is_empty) => {
                return Err("a group is empty; remove it".into());
            }
            Some(_) => break,
            None => {
                return Err(
                    "a group is not closed before the next `/` or the end; add the `)`, \
                            or use braces for alternatives that contain a `/`"
                        .into(),
                );
            }
        }
    }
    *rest = &rest[1..];
    Ok(branches)
}
