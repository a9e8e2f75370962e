//! Text helpers: decoding files in the encodings that editors and shells produce, truncating,
//! pluralizing and case folding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a whole file: UTF-8 or UTF-16, with or without a byte-order mark. LF and CRLF line
/// endings are kept, and CR-only line endings become LF.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    normalize_cr_only(decode_characters(bytes))
}

/// Converts a file with CR-only line endings to LF. Such a file has no LF, except one that a tool
/// appended at the end. In any other file a lone CR is content, and is kept.
fn normalize_cr_only(text: Cow<'_, str>) -> Cow<'_, str> {
    let content = text.trim_end_matches(['\r', '\n']);
    if content.contains('\n') || !content.contains('\r') {
        return text;
    }
    Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Splits after each LF, CRLF or lone CR, and keeps the line endings.
pub fn split_lines_inclusive(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = match text.find(['\r', '\n']) {
            Some(index) if text[index..].starts_with("\r\n") => index + 2,
            Some(index) => index + 1,
            None => text.len(),
        };
        let (line, rest) = text.split_at(end);
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

fn decode_characters(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(text) = decode_utf32(bytes) {
        return Cow::Owned(text);
    }
    match Encoding::for_bom(bytes).or_else(|| detect_utf16_without_bom(bytes)) {
        Some((encoding, bom_len)) if encoding != encoding_rs::UTF_8 => {
            encoding.decode_without_bom_handling(&bytes[bom_len..]).0
        }
        Some((_, bom_len)) => decode_lines(&bytes[bom_len..]),
        None => decode_lines(bytes),
    }
}

/// Decodes UTF-8, falling back to Windows-1252 for each invalid line, because one diff can hold
/// files in several encodings. That code page maps every byte to a distinct character, so lines
/// that differ as bytes still differ as text.
pub fn decode_lines(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let decode_line = |line| match std::str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    Cow::Owned(
        bytes
            .split_inclusive(|&b| b == b'\n')
            .map(decode_line)
            .collect(),
    )
}

/// True if the first 8,000 bytes contain a NUL, which is git's test for a binary file.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes[..bytes.len().min(8_000)].contains(&0)
}

/// Detects UTF-16 text that starts with two ASCII characters, each of which has a NUL beside it.
fn detect_utf16_without_bom(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (bom, rest) = bytes.split_first_chunk::<4>()?;
    let read = match bom {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    let units = rest.as_chunks::<4>().0.iter();
    units.map(|&unit| char::from_u32(read(unit))).collect()
}

/// Returns the first `limit` bytes of the text, or fewer in order to end at a character boundary.
pub fn truncate(text: &str, limit: usize) -> &str {
    &text[..text.floor_char_boundary(limit)]
}

/// Formats a count with its noun: `1 file`, `2 files`.
pub fn pluralize(n: impl TryInto<u64>, noun: &str) -> String {
    let n = n.try_into().unwrap_or(u64::MAX);
    let ending = match n {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{n} {noun}{ending}")
}

/// Folds case. This is not done in SQL, because the two engines disagree outside ASCII.
pub fn fold_case(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let lower = text.chars().flat_map(char::to_lowercase);
    lower
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .collect()
}

/// The name that a plain enum's variant has in JSON.
pub fn serde_name(variant: &impl serde::Serialize) -> String {
    match serde_json::to_value(variant) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

/// A fixed list of words, separated by whitespace.
#[derive(Clone, Copy)]
pub struct Words(pub &'static str);

impl Words {
    pub fn iter(&self) -> impl Iterator<Item = &'static str> {
        self.0.split_ascii_whitespace()
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word) && self.iter().any(|known| known == word)
    }

    /// Returns the first word in the list that is a suffix of `name`.
    pub fn find_suffix(&self, name: &str) -> Option<&'static str> {
        self.iter().find(|suffix| name.ends_with(suffix))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cr_only_line_endings_become_lf() {
        assert_eq!(decode(b"a\r\rb\r"), "a\n\nb\n");
        assert_eq!(decode(b"a\rb\r\n"), "a\nb\n");
    }

    #[test]
    fn crlf_and_a_cr_inside_a_line_are_kept() {
        for text in ["a\r\n", "a\r\nb\r\n", "a\rb\nc\n"] {
            assert_eq!(decode(text.as_bytes()), text);
        }
    }
}
