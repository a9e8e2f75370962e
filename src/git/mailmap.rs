//! `.mailmap` lookups, answered by git itself.

use anyhow::Result;

use super::batch::Batch;
use super::{Author, Repository};
use crate::model::Sha;
use crate::text;

/// Longer names and addresses are not looked up, so that a request always fits in the pipe.
const MAX_CONTACT_BYTES: usize = 2_000;
const MAX_REPLY_BYTES: usize = 1 << 20;

pub struct Mailmap(Batch);

impl Repository {
    /// Opens the `.mailmap` of the work tree and of `tip`, which need not be checked out.
    pub fn mailmap(&self, tip: &Sha) -> Result<Mailmap> {
        let blob = format!("mailmap.blob={tip}:.mailmap");
        let mut command = self.command(&["-c", &blob, "check-mailmap", "--stdin"]);
        command.env("GIT_FLUSH", "1");
        Batch::start(command).map(Mailmap)
    }
}

impl Mailmap {
    /// Returns the canonical name and address, which are the given ones if no entry matches.
    pub fn resolve(&mut self, author: &Author) -> Result<Author> {
        let contact = format!("{} <{}>\n", author.name, author.email);
        let is_malformed = |part: &String| part.contains(['<', '>', '\n', '\r', '\0']);
        if contact.len() > MAX_CONTACT_BYTES
            || is_malformed(&author.name)
            || is_malformed(&author.email)
        {
            return Ok(author.clone());
        }
        self.0.send(&contact)?;
        let mut reply = Vec::new();
        self.0.read_until(b'\n', MAX_REPLY_BYTES, &mut reply)?;
        let reply = text::decode_lines(&reply);
        let parts = reply.trim_end().trim_end_matches('>').rsplit_once('<');
        Ok(parts.map_or_else(
            || author.clone(),
            |(name, email)| Author {
                // Git treats a byte order mark as part of the first name in the file.
                name: name.trim_start_matches('\u{feff}').trim().to_owned(),
                email: email.to_owned(),
            },
        ))
    }
}
