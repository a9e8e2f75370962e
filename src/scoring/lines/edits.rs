//! Splits lines into tokens, and reduces a pair of lines to the tokens that differ.
//!
//! Identifiers are split into their words, and an edit's key ignores case. So `getShipment` to
//! `getParcel` and `SHIPMENT_ID` to `PARCEL_ID` are the same edit.

use std::ops::Range;

/// Lines with a longer differing part are treated as one edit, which keeps the time linear.
const MAX_ALIGNED_TOKENS: usize = 256;

const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// A word, or one punctuation character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    /// The hash of the token as written.
    pub exact: u64,
    /// The hash of the token in lowercase.
    pub folded: u64,
    pub is_word: bool,
}

impl Token {
    fn new(bytes: &[u8], is_word: bool) -> Self {
        let mut exact = FNV_OFFSET;
        let mut folded = FNV_OFFSET;
        for byte in bytes {
            exact = (exact ^ u64::from(*byte)).wrapping_mul(FNV_PRIME);
            folded = (folded ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(FNV_PRIME);
        }
        Self {
            exact,
            folded,
            is_word,
        }
    }

    pub fn is_comma(&self) -> bool {
        *self == Self::new(b",", false)
    }
}

pub fn tokens(line: &str) -> impl Iterator<Item = Token> {
    let is_word_byte = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let mut rest = line.as_bytes();
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let is_word = is_word_byte(*rest.first()?);
        let mut length = 1;
        while is_word && rest.get(length).is_some_and(|&byte| is_word_byte(byte)) {
            // `parseHTMLPage` has the words `parse`, `HTML` and `Page`.
            let starts_word = rest[length].is_ascii_uppercase()
                && (!rest[length - 1].is_ascii_uppercase()
                    || rest.get(length + 1).is_some_and(u8::is_ascii_lowercase));
            if starts_word {
                break;
            }
            length += 1;
        }
        let (token, after) = rest.split_at(length);
        rest = after;
        Some(Token::new(token, is_word))
    })
}

/// The case-insensitive hashes of a line's words.
pub fn words(line: &str) -> impl Iterator<Item = u64> {
    let words = tokens(line).filter(|token| token.is_word);
    words.map(|token| token.folded)
}

/// An order-dependent hash of hashes.
pub fn combine(hashes: impl IntoIterator<Item = u64>) -> u64 {
    hashes.into_iter().fold(FNV_OFFSET, |combined, hash| {
        (combined.rotate_left(23) ^ hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// A run of tokens that was replaced by another. Either can be empty.
#[derive(Debug, Clone, Copy)]
pub struct Edit<'a> {
    pub old: &'a [Token],
    pub new: &'a [Token],
}

impl Edit<'_> {
    /// A case-insensitive hash that is equal for every occurrence of this edit.
    pub fn key(&self) -> u64 {
        let side = |tokens: &[Token]| combine(tokens.iter().map(|token| token.folded));
        combine([side(self.old), side(self.new)])
    }
}

/// Returns the edits that turn `old` into `new`, from left to right.
pub fn edits<'a>(old: &'a [Token], new: &'a [Token]) -> Vec<Edit<'a>> {
    let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let old = &old[prefix..];
    let new = &new[prefix..];
    let from_end = old.iter().rev().zip(new.iter().rev());
    let suffix = from_end.take_while(|(a, b)| a == b).count();
    let old = &old[..old.len() - suffix];
    let new = &new[..new.len() - suffix];
    let common = match old.len().max(new.len()) {
        2..=MAX_ALIGNED_TOKENS => align(old.len(), new.len(), |i, j| {
            u32::from(old[i].exact == new[j].exact)
        }),
        _ => Vec::new(),
    };
    gaps(&common, old.len(), new.len())
        .map(|(removed, added)| Edit {
            old: &old[removed],
            new: &new[added],
        })
        .collect()
}

/// Pairs the items of two sequences in order, so that the pairs' total weight is the highest.
/// Items with a weight of 0 are never paired. It takes quadratic time, so callers bound the input.
pub fn align(
    old_len: usize,
    new_len: usize,
    weight: impl Fn(usize, usize) -> u32,
) -> Vec<(usize, usize)> {
    let width = new_len + 1;
    // `best[i * width + j]` is the highest total for the items from `i` and `j` on.
    let mut best = vec![0_u32; (old_len + 1) * width];
    for i in (0..old_len).rev() {
        for j in (0..new_len).rev() {
            let cell = i * width + j;
            let paired = best[cell + width + 1] + weight(i, j);
            best[cell] = paired.max(best[cell + width]).max(best[cell + 1]);
        }
    }
    let mut pairs = Vec::new();
    let mut i = 0;
    let mut j = 0;
    while i < old_len && j < new_len {
        let cell = i * width + j;
        let weight = weight(i, j);
        if weight > 0 && best[cell] == best[cell + width + 1] + weight {
            pairs.push((i, j));
            i += 1;
            j += 1;
        } else if best[cell] == best[cell + width] {
            i += 1;
        } else {
            j += 1;
        }
    }
    pairs
}

/// The unpaired ranges before, between and after the pairs of an alignment.
pub fn gaps(
    pairs: &[(usize, usize)],
    old_len: usize,
    new_len: usize,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let mut next = (0, 0);
    let ends = pairs.iter().copied().chain([(old_len, new_len)]);
    ends.filter_map(move |(i, j)| {
        let gap = (next.0..i, next.1..j);
        next = (i + 1, j + 1);
        (!gap.0.is_empty() || !gap.1.is_empty()).then_some(gap)
    })
}
