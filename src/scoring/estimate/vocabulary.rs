//! Parses a line of code into its shape, and the words that mean the same in most languages.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use super::signals::Signal;
use crate::text::Words;

/// Matched against whole identifiers, case-sensitively.
const KEYWORDS: &[(Signal, Words)] = &[
    (
        Signal::Branches,
        Words(
            "if elif elsif elseif unless for foreach while until loop case when match switch guard cond catch except rescue",
        ),
    ),
    (
        Signal::Loops,
        Words("for foreach while until loop each forEach"),
    ),
    (
        Signal::Definitions,
        Words("def defp fn func function fun sub"),
    ),
    (
        Signal::Types,
        Words("class struct enum interface trait protocol record defmodule typedef"),
    ),
    (
        Signal::Interfaces,
        Words("pub public export exports extern"),
    ),
    (
        Signal::ErrorHandling,
        Words("try catch except rescue raise throw Err err bail finally recover"),
    ),
];

/// Matched against the words of identifiers, in any case. `refreshSessionCookie` has three.
const TOPICS: &[(Signal, Words)] = &[
    (
        Signal::Concurrency,
        Words(
            "mutex rwlock semaphore atomic thread threads spawn chan goroutine synchronized concurrent waitgroup condvar lease transaction deadlock quorum consensus replica idempotent idempotency",
        ),
    ),
    (
        Signal::Authentication,
        Words(
            "auth oauth authenticate authentication authorize authorization login logout password credential credentials jwt permission permissions rbac acl saml oidc cookie",
        ),
    ),
    (
        Signal::Destructive,
        Words("rmtree rmdir unlink purge wipe destroy"),
    ),
    (
        Signal::Observability,
        Words("logger logging tracing metrics histogram telemetry warn"),
    ),
    (
        Signal::Performance,
        Words(
            "cache cached memoize memoized lru batch prefetch throttle debounce simd benchmark pool",
        ),
    ),
    (
        Signal::Security,
        Words("sanitize sanitise csrf xss encrypt decrypt hmac nonce tls redact cipher"),
    ),
    (
        Signal::Assertions,
        Words("assert expect should require verify raises"),
    ),
];

type Index = HashMap<&'static str, Vec<Signal>>;

fn index(table: &[(Signal, Words)]) -> Index {
    let mut index = Index::new();
    for (signal, words) in table {
        words
            .iter()
            .for_each(|word| index.entry(word).or_default().push(*signal));
    }
    index
}

static KEYWORD_INDEX: LazyLock<Index> = LazyLock::new(|| index(KEYWORDS));
static TOPIC_INDEX: LazyLock<Index> = LazyLock::new(|| index(TOPICS));

/// A line of code without its strings, trailing comment and whitespace.
pub struct CodeLine<'a> {
    /// A hash that is equal for lines that differ only in their names, numbers and strings.
    pub shape: u64,
    /// The identifiers, keywords and numbers, in order.
    names: Vec<&'a str>,
    starts_method: bool,
    declares_type: bool,
}

impl<'a> CodeLine<'a> {
    pub fn parse(line: &'a str) -> Self {
        let is_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte > 127;
        let bytes = line.as_bytes();
        let mut shape = DefaultHasher::new();
        let mut names = Vec::new();
        // The line's punctuation, with `a` for each name.
        let mut outline = Vec::new();
        let mut declares_type = false;
        let mut offset = 0;
        while let Some(&byte) = bytes.get(offset) {
            let rest = &bytes[offset + 1..];
            if is_name(byte) {
                let length = 1 + rest.iter().take_while(|&&byte| is_name(byte)).count();
                let name = &line[offset..offset + length];
                let signals = KEYWORD_INDEX.get(name);
                signals.map(|_| name).hash(&mut shape);
                // Not `class="row"`, `class: "row"` or `Row.class`.
                declares_type |= signals.is_some_and(|signals| signals.contains(&Signal::Types))
                    && !matches!(outline.last(), Some(b'.' | b':'))
                    && matches!(bytes[offset + length..], [b' ', next, ..] if next != b'=');
                names.push(name);
                outline.push(b'a');
                offset += length;
                continue;
            }
            let is_comment = matches!((byte, rest), (b'#', [b' ', ..]) | (b'/', [b'/' | b'*', ..]));
            if is_comment && !outline.is_empty() {
                break;
            }
            if !byte.is_ascii_whitespace() {
                byte.hash(&mut shape);
                outline.push(byte);
            }
            offset += 1 + string_length(byte, rest);
        }
        // C, Java and similar languages have no keyword for a function: `Type name(…) {`.
        let starts_method = outline.windows(3).any(|three| three == b"aa(")
            && outline.ends_with(b"{")
            && !outline.contains(&b'=')
            && !names
                .iter()
                .any(|name| matches!(*name, "if" | "new" | "return" | "for" | "match"));
        Self {
            shape: shape.finish(),
            names,
            starts_method,
            declares_type,
        }
    }

    /// True if the line has only punctuation.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The line's distinct signals.
    pub fn signals(&self) -> Vec<Signal> {
        let mut found = Vec::new();
        found.extend(self.starts_method.then_some(Signal::Definitions));
        let mut part = String::new();
        for name in &self.names {
            found.extend(KEYWORD_INDEX.get(name).into_iter().flatten());
            let mut follows_lowercase = false;
            for c in name.chars().chain(['_']) {
                if c == '_' || (c.is_ascii_uppercase() && follows_lowercase) {
                    found.extend(TOPIC_INDEX.get(part.as_str()).into_iter().flatten());
                    part.clear();
                }
                part.extend((c != '_').then(|| c.to_ascii_lowercase()));
                follows_lowercase = c.is_ascii_lowercase();
            }
        }
        found.retain(|signal| *signal != Signal::Types || self.declares_type);
        found.sort();
        found.dedup();
        found
    }
}

/// Returns the length of the string that `quote` opens, with its closing quote, or 0 for no string.
/// An apostrophe may be a lifetime or a type variable, so it opens only a short string.
fn string_length(quote: u8, rest: &[u8]) -> usize {
    const MAX_SINGLE_QUOTED_BYTES: usize = 200;
    let (max_length, length_if_unclosed) = match quote {
        b'"' | b'`' => (rest.len(), rest.len()),
        b'\'' => (rest.len().min(MAX_SINGLE_QUOTED_BYTES), 0),
        _ => return 0,
    };
    let mut escaped = false;
    let closes = |&byte: &u8| {
        let closes = byte == quote && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    rest[..max_length]
        .iter()
        .position(closes)
        .map_or(length_if_unclosed, |offset| offset + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_declaration_is_a_new_type() {
        let is_type = |line| CodeLine::parse(line).signals().contains(&Signal::Types);
        for line in ["class Row:", "type Row struct {", "pub enum Row {"] {
            assert!(is_type(line), "{line}");
        }
        for line in [
            "<p class=\"a\">",
            "tag class: 'a'",
            "f(Row.class , 1)",
            "record = 1",
        ] {
            assert!(!is_type(line), "{line}");
        }
    }
}
