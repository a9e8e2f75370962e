//! The first pass of an import: lists the landed changes and their authors. It reads no diffs.
//!
//! The list of changes goes to a temporary file, so memory does not grow with the history.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};

use anyhow::{Context, Result};

use crate::app::people::identity_from_author;
use crate::clock::Time;
use crate::git::{Author, Landed, LandedKind, Mailmap, Repository};
use crate::model::{Identity, Sha};

pub struct ImportPlan {
    /// One [`Landed`] on each line, as JSON.
    file: File,
    /// The number of lines in `file`: changes, plus the merges that only carry other changes.
    pub entry_count: u64,
    /// When the first and the last change landed.
    pub dates: Option<(Time, Time)>,
    pub authors: HashMap<Author, ResolvedAuthor>,
}

/// The identity that a git author (one spelling of a name and an email address) resolves to.
pub struct ResolvedAuthor {
    /// The identity that this author's changes are stored under.
    pub identity: Identity,
    /// True if `.mailmap` gave that identity's name.
    pub is_from_mailmap: bool,
    /// The identity that `.mailmap` maps this author's address to under any name. `None` unless
    /// that is another address.
    pub canonical: Option<Identity>,
    /// How many times the history names this author.
    pub uses: i64,
    pub last_used_at: Time,
    /// When this author's latest pull request from a fork landed, and the owner of that fork.
    pub latest_fork: Option<(Time, String)>,
}

impl ResolvedAuthor {
    fn new(author: &Author, mailmap: &mut Mailmap) -> Result<Self> {
        let mapped = mailmap.resolve(author)?;
        let unmapped = identity_from_author(author);
        let canonical = identity_from_author(&mapped);
        // An entry that also matches on the name divides one address among several people, so the
        // address cannot be joined to any of them.
        let address_only = Author {
            name: String::new(),
            email: author.email.clone(),
        };
        let is_alias = canonical.key != unmapped.key
            && mapped.email != author.email
            && mailmap.resolve(&address_only)?.email == mapped.email;
        let (identity, canonical) = if is_alias {
            (unmapped, Some(canonical))
        } else {
            (canonical, None)
        };
        Ok(Self {
            identity,
            is_from_mailmap: !is_alias && mapped != *author,
            canonical,
            uses: 0,
            last_used_at: Time(i64::MIN),
            latest_fork: None,
        })
    }
}

/// Returns the author of a merged branch, if all of its commits have the same one.
fn sole_writer(landed: &Landed) -> Option<&Author> {
    let (first, rest) = landed.commits.split_first()?;
    let is_sole = rest.iter().all(|commit| commit.author == first.author);
    is_sole.then_some(&first.author)
}

impl ImportPlan {
    pub fn read(
        repository: &Repository,
        branch: &str,
        tip: &Sha,
        since: Option<Time>,
    ) -> Result<Self> {
        let mut mailmap = repository.mailmap(tip)?;
        let mut file =
            BufWriter::new(tempfile::tempfile().context("failed to create a temporary file")?);
        let mut entry_count = 0;
        let mut dates: Option<(Time, Time)> = None;
        let mut authors = HashMap::<Author, ResolvedAuthor>::new();
        for landed in repository.history(branch, tip, since)? {
            let landed = landed?;
            let time = landed.landed_at;
            let writers = landed.commits.iter().map(|commit| &commit.author);
            for author in writers.chain([&landed.author]).chain(&landed.co_authors) {
                let resolved = match authors.entry(author.clone()) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => {
                        entry.insert(ResolvedAuthor::new(author, &mut mailmap)?)
                    }
                };
                resolved.uses += 1;
                resolved.last_used_at = resolved.last_used_at.max(time);
            }
            if let Some(owner) = &landed.fork_owner
                && let Some(resolved) = sole_writer(&landed).and_then(|who| authors.get_mut(who))
            {
                resolved.latest_fork = resolved.latest_fork.take().max(Some((time, owner.clone())));
            }
            if landed.kind == LandedKind::Change {
                dates = Some(dates.map_or((time, time), |(first, last)| {
                    (first.min(time), last.max(time))
                }));
            }
            entry_count += 1;
            serde_json::to_writer(&mut file, &landed)?;
            file.write_all(b"\n")?;
        }
        Ok(Self {
            file: file
                .into_inner()
                .context("failed to write a temporary file")?,
            entry_count,
            dates,
            authors,
        })
    }

    /// Reads the changes back in batches. Readers share a file offset, so use one at a time.
    pub fn batches(
        &self,
        size: usize,
    ) -> Result<impl Iterator<Item = Result<Vec<Landed>>> + use<>> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        let mut lines = BufReader::new(file).lines();
        Ok(std::iter::from_fn(move || {
            let batch: Result<Vec<Landed>> = (lines.by_ref().take(size))
                .map(|line| Ok(serde_json::from_str(&line?)?))
                .collect();
            batch
                .map(|batch| Some(batch).filter(|batch| !batch.is_empty()))
                .transpose()
        }))
    }

    pub fn identity(&self, author: &Author) -> Identity {
        (self.authors.get(author)).map_or_else(
            || identity_from_author(author),
            |resolved| resolved.identity.clone(),
        )
    }
}
