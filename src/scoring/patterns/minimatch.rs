//! Patterns that behave as minimatch's do with `dot: true`, or are refused.

use super::class::Class;
use super::glob::{Glob, Segment, Token, Unit, punctuation};
use super::{MAX_EXPANSIONS, MAX_EXPANSIONS_IN_ALL, PatternError, braces, pattern_lines};

const MAX_GROUP_DEPTH: usize = 32;

#[derive(Debug, Clone, Default)]
pub struct PatternSet(Vec<(String, Vec<Glob>)>);

impl PatternSet {
    pub fn parse(list: &[String]) -> Result<Self, PatternError> {
        let mut patterns = Vec::new();
        let mut expansions = 0;
        for (line, text) in pattern_lines(list)? {
            let text = text.trim();
            if text.starts_with('#') {
                continue;
            }
            let refuse = |reason| PatternError {
                line,
                reason: format!("`{text}`: {reason}"),
            };
            let (globs, count) = compile(text).map_err(refuse)?;
            expansions += count;
            if expansions > MAX_EXPANSIONS_IN_ALL {
                return Err(refuse(format!(
                    "the list expands to more than {MAX_EXPANSIONS_IN_ALL} patterns in all; \
                     use `*` in place of long ranges"
                )));
            }
            patterns.push((text.to_owned(), globs));
        }
        Ok(Self(patterns))
    }

    /// A set of patterns that are written in our own source.
    pub fn fixed(patterns: &[&str]) -> Self {
        let list: Vec<String> = patterns.iter().map(|&p| p.to_owned()).collect();
        Self::parse(&list).expect("a fixed pattern")
    }

    /// The first pattern that matches the path.
    pub fn find(&self, path: &str) -> Option<&str> {
        let path: Vec<&str> = path.split('/').collect();
        (self.0.iter())
            .find(|(_, globs)| globs.iter().any(|glob| glob.matches(&path)))
            .map(|(text, _)| text.as_str())
    }
}

/// The pattern's globs, and how many spellings they hold between them.
fn compile(pattern: &str) -> Result<(Vec<Glob>, usize), String> {
    if pattern.starts_with('!') {
        return Err(
            "a leading `!` is not supported, as these patterns only add files; \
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
        let segments = names.map(segment).collect::<Result<Vec<_>, _>>()?;
        let extra_spellings = segments.iter().map(|segment| match segment {
            Segment::Name { spellings, .. } => spellings.len() - 1,
            Segment::Globstar => 0,
        });
        count += 1 + extra_spellings.sum::<usize>();
        if count > MAX_EXPANSIONS {
            return Err(braces::too_many());
        }
        globs.push(Glob::new(segments));
    }
    Ok((globs, count))
}

fn check_can_match(pattern: &str) -> Result<(), String> {
    let names = || pattern.split('/');
    if names().any(|name| name == "..") {
        return Err("`..` matches no file; write the path from the repository's root".into());
    }
    let (flaw, suffix) = if pattern.ends_with("/**/") || pattern == "**/" {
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
    let spelling = if kept.is_empty() {
        "**".to_owned()
    } else {
        kept.join("/") + suffix
    };
    Err(format!(
        "with {flaw} it matches no file; write `{spelling}`"
    ))
}

fn segment(name: &str) -> Result<Segment, String> {
    if name == "**" {
        return Ok(Segment::Globstar);
    }
    let needs_unicode = name.replace("[:ascii:]", "").replace("[:xdigit:]", "");
    let unit = if needs_unicode.contains(":]") {
        Unit::Char
    } else {
        Unit::Utf16
    };
    let spellings = spellings(&mut unit.split(name).as_slice(), unit, 0)?;
    Ok(Segment::Name { unit, spellings })
}

/// Reads to the end of the name, or inside a group to its next `|` or `)`.
fn spellings(rest: &mut &[u32], unit: Unit, depth: usize) -> Result<Vec<Vec<Token>>, String> {
    let mut results = vec![Vec::new()];
    while let Some((&first, after)) = rest.split_first() {
        let c = punctuation(Some(&first));
        if depth > 0 && matches!(c, Some('|' | ')')) {
            break;
        }
        *rest = after;
        let opens_group = punctuation(after.first()) == Some('(');
        let token = match c {
            Some(kind @ ('@' | '?')) if opens_group => {
                let mut options = group(rest, unit, depth + 1)?;
                if kind == '?' {
                    options.push(Vec::new());
                }
                if results.len() * options.len() > MAX_EXPANSIONS {
                    return Err(braces::too_many());
                }
                results = (results.iter())
                    .flat_map(|start| options.iter().map(move |end| [&start[..], end].concat()))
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
                let (class, after) = Class::parse(rest, unit)?;
                *rest = after;
                Token::Class(class)
            }
            Some('\\') => {
                let (&escaped, after) = after.split_first().ok_or(
                    r"a `\` ends a name and escapes nothing; folders are parted by `/` alone",
                )?;
                *rest = after;
                Token::Literal(escaped)
            }
            _ => Token::Literal(first),
        };
        for spelling in &mut results {
            spelling.push(token.clone());
        }
    }
    Ok(results)
}

/// Reads `(a|b)`.
fn group(rest: &mut &[u32], unit: Unit, depth: usize) -> Result<Vec<Vec<Token>>, String> {
    if depth > MAX_GROUP_DEPTH {
        return Err(format!(
            "groups nest more than {MAX_GROUP_DEPTH} deep; split the pattern"
        ));
    }
    let mut options = Vec::new();
    loop {
        *rest = &rest[1..];
        options.extend(spellings(rest, unit, depth)?);
        match punctuation(rest.first()) {
            _ if options.len() > MAX_EXPANSIONS => return Err(braces::too_many()),
            Some('|') => {}
            Some(_) if options.iter().all(Vec::is_empty) => {
                return Err("a group is empty; remove it".into());
            }
            Some(_) => break,
            None => {
                return Err(
                    "a group is not closed before the next `/` or the end; add the `)`, \
                            or use braces for choices that hold a `/`"
                        .into(),
                );
            }
        }
    }
    *rest = &rest[1..];
    Ok(options)
}
