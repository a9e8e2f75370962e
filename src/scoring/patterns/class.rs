//! Bracket expressions such as `[a-z]`, `[!0-9]` and `[[:alpha:]]`.

use std::sync::{Arc, OnceLock};

use regex::Regex;

use super::glob::{Unit, punctuation};

/// Each POSIX class as git reads it, and as minimatch does. minimatch's `print` matches only
/// characters that are not printable, and its `graph` changes meaning beside other members, so
/// both are refused there.
const POSIX: [(&str, Option<&str>, Option<&str>); 14] = [
    ("alnum", Some("[[:alnum:]]"), Some(r"[\p{L}\p{Nl}\p{Nd}]")),
    ("alpha", Some("[[:alpha:]]"), Some(r"[\p{L}\p{Nl}]")),
    ("ascii", None, Some("[[:ascii:]]")),
    ("blank", Some("[[:blank:]]"), Some(r"[\p{Zs}\t]")),
    ("cntrl", Some("[[:cntrl:]]"), Some(r"\p{Cc}")),
    ("digit", Some("[[:digit:]]"), Some(r"\p{Nd}")),
    ("graph", Some("[[:graph:]]"), None),
    ("lower", Some("[[:lower:]]"), Some(r"\p{Ll}")),
    ("print", Some("[[:print:]]"), None),
    ("punct", Some("[[:punct:]]"), Some(r"\p{P}")),
    ("space", Some(r"[ \t\r\n]"), Some(r"[\p{Z}\t\r\n\v\f]")),
    ("upper", Some("[[:upper:]]"), Some(r"\p{Lu}")),
    ("word", None, Some(r"[\p{L}\p{Nl}\p{Nd}\p{Pc}]")),
    ("xdigit", Some("[[:xdigit:]]"), Some("[[:xdigit:]]")),
];

#[derive(Debug, Clone)]
enum Member {
    Range(u32, u32),
    Posix(&'static Regex),
}

#[derive(Debug, Clone)]
pub struct Class {
    negated: bool,
    members: Arc<[Member]>,
}

impl Class {
    /// Reads the class that follows a `[`, and returns it with what comes after its `]`.
    pub fn parse(mut rest: &[u32], unit: Unit) -> Result<(Self, &[u32]), String> {
        let negated = matches!(punctuation(rest.first()), Some('!' | '^'));
        rest = &rest[usize::from(negated)..];
        let mut members = Vec::new();
        loop {
            if punctuation(rest.first()) == Some(']') && !members.is_empty() {
                let members = members.into();
                return Ok((Self { negated, members }, &rest[1..]));
            }
            if let Some((name, after)) = posix_name(rest) {
                members.push(Member::Posix(posix(&name, unit)?));
                rest = after;
                continue;
            }
            let (low, after) = member(rest)?;
            let is_range = punctuation(after.first()) == Some('-')
                && punctuation(after.get(1)).is_some_and(|next| next != ']');
            let (high, after) = if is_range {
                if posix_name(&after[1..]).is_some() {
                    return Err("a range cannot end in a named class; put the `-` last".into());
                }
                member(&after[1..])?
            } else {
                (low, after)
            };
            if high < low {
                return Err("a range in `[…]` runs backwards; put its lower end first".into());
            }
            members.push(Member::Range(low, high));
            rest = after;
        }
    }

    pub fn contains(&self, unit: u32) -> bool {
        let listed = self.members.iter().any(|member| match member {
            Member::Range(low, high) => (*low..=*high).contains(&unit),
            Member::Posix(set) => {
                char::from_u32(unit).is_some_and(|c| set.is_match(c.encode_utf8(&mut [0; 4])))
            }
        });
        listed != self.negated
    }
}

fn member(rest: &[u32]) -> Result<(u32, &[u32]), String> {
    let escaped = punctuation(rest.first()) == Some('\\');
    match rest[usize::from(escaped)..].split_first() {
        Some((&unit, after)) => Ok((unit, after)),
        None => Err(r"a `[` is never closed; add the `]`, or write `\[` for a bracket".into()),
    }
}

fn posix_name(rest: &[u32]) -> Option<(String, &[u32])> {
    let inner = rest.strip_prefix(&['['.into(), ':'.into()])?;
    let name: String = (inner.iter())
        .map_while(|unit| punctuation(Some(unit)).filter(char::is_ascii_alphabetic))
        .collect();
    let after = inner[name.len()..].strip_prefix(&[':'.into(), ']'.into()])?;
    Some((name, after))
}

fn posix(name: &str, unit: Unit) -> Result<&'static Regex, String> {
    static COMPILED: [[OnceLock<Regex>; 2]; POSIX.len()] =
        [const { [const { OnceLock::new() }; 2] }; POSIX.len()];
    let syntax = usize::from(unit != Unit::Byte);
    (POSIX.iter().zip(&COMPILED))
        .find(|(class, _)| class.0 == name)
        .and_then(|(&(_, git, minimatch), compiled)| {
            let source = [git, minimatch][syntax]?;
            Some(compiled[syntax].get_or_init(|| Regex::new(source).expect("a fixed expression")))
        })
        .ok_or_else(|| {
            format!("`[:{name}:]` is not supported; use a class such as `[:alnum:]`, or a range")
        })
}
