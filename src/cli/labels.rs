//! A list of labelled changes, read from local clones.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;

use crate::git::{Reader, Repository};
use crate::grading::calibration::{Label, Sample};
use crate::scoring::settings::Rules;
use crate::scoring::{measure, text};

#[derive(Deserialize)]
struct Row {
    repository: String,
    base: String,
    head: String,
    difficulty: f64,
}

pub fn read(list: &[u8], clones: &Path, limit: usize) -> Result<Vec<Sample>> {
    let list = text::decode(list);
    // A spreadsheet saves semicolons where the comma marks decimals.
    let delimiter = b",;\t".iter().find(|&&mark| {
        list.lines()
            .next()
            .is_some_and(|top| top.contains(char::from(mark)))
    });
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader
        .delimiter(*delimiter.unwrap_or(&b','))
        .trim(csv::Trim::All)
        .from_reader(list.as_bytes());
    let rows: Result<Vec<Row>, _> = reader.deserialize().collect();
    let rows = rows.context(
        "the list needs the columns repository, base, head and difficulty, the last a number",
    )?;
    if rows.is_empty() || rows.iter().any(|row| !row.difficulty.is_finite()) {
        bail!("the list needs a row for each change, with a number for its difficulty");
    }
    let (mut open, rules) = (
        HashMap::<&str, (Repository, Reader)>::new(),
        Rules::default(),
    );
    let taken = limit.min(rows.len());
    let mut samples = Vec::new();
    for row in (0..taken).map(|at| &rows[at * rows.len() / taken]) {
        let (repository, reader) = match open.entry(&row.repository) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let repository = clone_of(&row.repository, clones)?;
                new.insert((repository.clone(), repository.reader()))
            }
        };
        let name = format!("{}@{}", row.repository, text::head(&row.head, 7));
        let change = repository
            .span(Some(&format!("{}..{}", row.base, row.head)))
            .and_then(|span| reader.change(&span, &rules));
        samples.push(Sample {
            measured: measure(change.with_context(|| name.clone())?, &rules),
            label: Some(Label {
                repository: row.repository.clone(),
                difficulty: row.difficulty,
            }),
            plain_twin: None,
            name,
        });
    }
    Ok(samples)
}

fn clone_of(name: &str, clones: &Path) -> Result<Repository> {
    let short = name.rsplit('/').next().unwrap_or(name);
    let mut places = [name, short]
        .into_iter()
        .flat_map(|name| [clones.join(name), clones.join(format!("{name}.git"))]);
    let folder = places.find(|folder| folder.is_dir());
    Repository::open(&folder.ok_or_else(|| {
        anyhow!(
            "{} has no clone of {name}; put one at {}",
            clones.display(),
            clones.join(name).display()
        )
    })?)
}
