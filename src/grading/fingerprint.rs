//! What makes two changes the same diff.
//!
//! Line numbers and context are left out, so a rebase changes nothing. So is whatever the grader
//! does not see or would not weigh, so that touching a lock file or adding a blank line buys no
//! second roll of the dice.

use aws_lc_rs::digest::{Context, SHA256};

use super::{Task, prompt};
use crate::scoring::Measured;
use crate::scoring::classes::Class;

/// The key under which an organization keeps a grade.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fingerprint(String);

impl Fingerprint {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

struct Hasher(Context);

impl Hasher {
    fn add(&mut self, part: &str) {
        self.0.update(&(part.len() as u64).to_le_bytes());
        self.0.update(part.as_bytes());
    }
}

pub fn content_hash(measured: &Measured) -> String {
    let mut hasher = Hasher(Context::new(&SHA256));
    for file in measured
        .files
        .iter()
        .filter(|file| file.class() != Class::Excluded)
    {
        let change = &file.change;
        hasher.add(&format!("file {}", file.class().name()));
        hasher.add(&change.path);
        hasher.add(change.previous_path.as_deref().unwrap_or_default());
        if !file.class().is_counted() && file.class() != Class::Docs {
            continue;
        }
        if change.hunks().is_empty() && change.previous_path.is_none() {
            hasher.add(change.blob.as_deref().unwrap_or_default());
        }
        for line in change.changes().filter(|line| !line.text.trim().is_empty()) {
            hasher.0.update(&[line.kind.sign() as u8]);
            hasher.add(line.text.trim_end());
        }
    }
    hex::encode(hasher.0.finish())
}

impl Task<'_> {
    pub fn fingerprint(self) -> Fingerprint {
        let mut hasher = Hasher(Context::new(&SHA256));
        hasher.add(&content_hash(self.measured));
        hasher.add(&prompt::VERSION.to_string());
        hasher.add(self.guidelines.trim());
        hasher.add(self.models.registration.name);
        hasher.add(self.models.first().as_str());
        Fingerprint(hex::encode(hasher.0.finish()))
    }
}
