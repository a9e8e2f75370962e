//! A change's lines as keyed hashes, from which no source code can be read back.

use siphasher::sip::SipHasher13;

use crate::scoring::changed_lines::{ChangedLines, LineEdit};

/// The first byte of the stored form.
const FORMAT: u8 = 1;

/// A secret key, without which nobody can test whether a guessed line is among the stored hashes.
pub struct LineKey(pub [u8; 16]);

/// Keyed hashes of 32 bits. With 100,000 lines in the rework window, one line in 40,000 collides
/// with another.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LineHashes(pub(super) Vec<(LineEdit, u32)>);

impl LineHashes {
    pub fn new(lines: &ChangedLines, key: &LineKey) -> Self {
        let hasher = SipHasher13::new_with_key(&key.0);
        let keyed = |(edit, hash): (LineEdit, u64)| (edit, hasher.hash(&hash.to_le_bytes()) as u32);
        let mut lines: Vec<(LineEdit, u32)> = lines.iter().map(keyed).collect();
        // The given order depends on the unkeyed hashes, and would reveal something about them.
        lines.sort_unstable();
        Self(lines)
    }

    /// Writes the format byte, then for each [`LineEdit`] a count and that many hashes, as
    /// little-endian `u32`s.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![FORMAT];
        for edit in LineEdit::ALL {
            let hashes = || self.0.iter().filter(|(other, _)| *other == edit);
            bytes.extend((hashes().count() as u32).to_le_bytes());
            bytes.extend(hashes().flat_map(|(_, hash)| hash.to_le_bytes()));
        }
        bytes
    }

    /// Returns `None` if the bytes are corrupt, or in a later format.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (words, _) = bytes.strip_prefix(&[FORMAT])?.as_chunks::<4>();
        let mut words = words.iter().map(|word| u32::from_le_bytes(*word));
        let mut lines = Vec::with_capacity(words.len());
        for edit in LineEdit::ALL {
            for _ in 0..words.next()? {
                lines.push((edit, words.next()?));
            }
        }
        Some(Self(lines))
    }

    /// The lines of a revert of this change.
    pub fn inverted(&self) -> Self {
        let invert = |&(edit, hash): &(LineEdit, u32)| match edit {
            LineEdit::AddedCode => (LineEdit::RemovedCode, hash),
            LineEdit::AddedTest => (LineEdit::RemovedTest, hash),
            LineEdit::RemovedCode | LineEdit::RemovedWithFile => (LineEdit::AddedCode, hash),
            LineEdit::RemovedTest => (LineEdit::AddedTest, hash),
        };
        Self(self.0.iter().map(invert).collect())
    }
}
