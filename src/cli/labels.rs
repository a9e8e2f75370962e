//! A list of labelled changes, read from local clones.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use crate::git::{Reader, Repository};
use crate::grading::calibration::{Label, Sample};
use crate::scoring::measure;
use crate::scoring::settings::Rules;
use crate::text;

const COLUMNS: [&str; 4] = ["repository", "base", "head", "difficulty"];
const DELIMITERS: [u8; 4] = *b",;\t|";
/// Spreadsheets can have a title and notes above the header.
const MAX_ROWS_ABOVE_HEADER: usize = 50;

#[derive(Debug, PartialEq)]
struct Row {
    repository: String,
    base: String,
    head: String,
    difficulty: f64,
}

/// Parses a CSV list, and reads up to `limit` of its changes, sampled evenly, from `clones`.
pub fn read(list: &[u8], clones: &Path, limit: usize) -> Result<Vec<Sample>> {
    let rows = parse(list)?;
    let rules = Rules::default();
    let mut open_clones = HashMap::<&str, (Repository, Reader)>::new();
    let count = limit.min(rows.len());
    let mut samples = Vec::new();
    for row in (0..count).map(|index| &rows[index * rows.len() / count]) {
        let (repository, reader) = match open_clones.entry(&row.repository) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let repository = open_clone(&row.repository, clones)?;
                entry.insert((repository.clone(), repository.reader()))
            }
        };
        let name = format!("{}@{}", row.repository, text::truncate(&row.head, 7));
        let change = repository
            .span(Some(&format!("{}..{}", row.base, row.head)))
            .and_then(|span| reader.change(&span, &rules));
        samples.push(Sample {
            measured: measure(change.with_context(|| name.clone())?, &rules),
            label: Some(Label {
                repository: row.repository.clone(),
                difficulty: row.difficulty,
            }),
            control: None,
            name,
        });
    }
    Ok(samples)
}

fn parse(list: &[u8]) -> Result<Vec<Row>> {
    let list = text::decode(list).replace("\r\n", "\n");
    let (header, records) = DELIMITERS
        .into_iter()
        .find_map(|delimiter| {
            let mut records = records(&list, delimiter);
            let header = records
                .by_ref()
                .take(MAX_ROWS_ABOVE_HEADER + 1)
                .find_map(|record| Header::recognize(&record.ok()?, delimiter))?;
            Some((header, records))
        })
        .context(
            "the list needs a header row with the columns repository, base, head and difficulty",
        )?;
    if let Some(name) = header.repeated_column {
        bail!("the list has more than one column named {name}; rename or remove the others");
    }
    let mut rows = Vec::new();
    for record in records {
        let record = record?;
        let is_blank = record.iter().all(|cell| cell.trim().is_empty());
        if is_blank || Header::recognize(&record, header.delimiter).as_ref() == Some(&header) {
            continue;
        }
        let row = header.parse_row(&record);
        rows.push(
            row.with_context(|| format!("line {} of the list", line_number(&record, &list)))?,
        );
    }
    if rows.is_empty() {
        bail!("the list needs a row for each change, with a number for its difficulty");
    }
    Ok(rows)
}

fn records(list: &str, delimiter: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(list.as_bytes())
        .into_records()
}

/// Returns a record's line number. The CSV reader reports where the previous record ended, so any
/// empty lines in between are added.
fn line_number(record: &csv::StringRecord, list: &str) -> u64 {
    record.position().map_or(0, |position| {
        let rest = list.bytes().skip(position.byte() as usize);
        position.line() + rest.take_while(|byte| *byte == b'\n').count() as u64
    })
}

#[derive(PartialEq)]
struct Header {
    delimiter: u8,
    /// The number of cells in the header row.
    width: usize,
    /// The position of each of [`COLUMNS`].
    positions: [usize; COLUMNS.len()],
    repeated_column: Option<&'static str>,
}

impl Header {
    /// Returns `None` unless the record names every column.
    fn recognize(record: &csv::StringRecord, delimiter: u8) -> Option<Self> {
        let mut header = Self {
            delimiter,
            width: record.len(),
            positions: [0; COLUMNS.len()],
            repeated_column: None,
        };
        for (position, name) in header.positions.iter_mut().zip(COLUMNS) {
            let mut matches =
                (0..record.len()).filter(|&index| clean(&record[index]).eq_ignore_ascii_case(name));
            *position = matches.next()?;
            if matches.next().is_some() {
                header.repeated_column = Some(name);
            }
        }
        Some(header)
    }

    fn parse_row(&self, record: &csv::StringRecord) -> Result<Row> {
        if record
            .iter()
            .skip(self.width)
            .any(|cell| !clean(cell).is_empty())
        {
            bail!(
                "it has more cells than the header; put quotes around a value that contains {:?}",
                char::from(self.delimiter)
            );
        }
        let [repository, base, head, difficulty] = std::array::from_fn(|column| {
            let cell = record.get(self.positions[column]).map(clean);
            cell.filter(|cell| !cell.is_empty()).with_context(|| {
                format!(
                    "its {} is empty; fill it in or remove the row",
                    COLUMNS[column]
                )
            })
        });
        Ok(Row {
            repository: repository?.to_owned(),
            base: base?.to_owned(),
            head: head?.to_owned(),
            difficulty: self.parse_difficulty(difficulty?)?,
        })
    }

    /// Accepts a decimal comma. `1,234` is rejected as ambiguous unless the delimiter is a
    /// semicolon, which spreadsheets use in locales with a decimal comma.
    fn parse_difficulty(&self, cell: &str) -> Result<f64> {
        let could_be_thousands = cell.split_once(',').is_some_and(|(whole, rest)| {
            let whole = whole.trim_start_matches(['+', '-']);
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
        });
        let number = cell.replace(',', ".").parse().ok();
        let number = number
            .filter(|number: &f64| number.is_finite())
            .with_context(|| {
                format!("invalid difficulty {cell:?}: expected a number such as 2 or 1.5")
            })?;
        if could_be_thousands && self.delimiter != b';' {
            bail!(
                "the difficulty {cell:?} is ambiguous; use a decimal point and no thousands separator"
            );
        }
        Ok(number)
    }
}

/// Removes padding, invisible characters, and the quotes that the CSV reader keeps after padding.
fn clean(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}'))
}

fn open_clone(name: &str, clones: &Path) -> Result<Repository> {
    let name_without_owner = name.rsplit('/').next().unwrap_or(name);
    let mut candidates = [name, name_without_owner]
        .into_iter()
        .flat_map(|name| [clones.join(name), clones.join(format!("{name}.git"))]);
    let folder = candidates.find(|folder| folder.is_dir());
    Repository::open(&folder.ok_or_else(|| {
        anyhow!(
            "{} has no clone of {name}; put one at {}",
            clones.display(),
            clones.join(name).display()
        )
    })?)
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "repository,base,head,difficulty\n";

    fn error(list: &str) -> String {
        format!("{:#}", parse(list.as_bytes()).unwrap_err())
    }

    #[test]
    fn a_list_saved_by_a_spreadsheet_reads_as_the_clean_list() {
        let expected = [Row {
            repository: "acme/shop".to_owned(),
            base: "v1".to_owned(),
            head: "v2".to_owned(),
            difficulty: 1.5,
        }];
        for list in [
            "repository,base,head,difficulty\nacme/shop,v1,v2,1.5\n",
            "repository;base;head;difficulty\nacme/shop;v1;v2;1,5\n",
            "repository;base;head;difficulty\nacme/shop;v1;v2;1,500\n",
            "repository,base,head,difficulty\nacme/shop,v1,v2,\"1,5\"\n",
            "repository,base,head,difficulty\n,,,\nacme/shop,v1,v2,1.5\n , ,,\n",
            "Repository,BASE, Head ,Difficulty\nacme/shop,v1,v2,1.5\n",
            "\u{feff}sep=;\r\nrepository;base;head;difficulty;\r\nacme/shop;v1;v2;1.5;\r\n",
            "Labels, May\r\rdifficulty\thead\tnote\tbase\trepository\r1.5\tv2\ta, b\tv1\tacme/shop\r",
            "repository,base,head,difficulty\nacme/shop, \"v1\", v2 ,1.5\nrepository,base,head,difficulty\n",
        ] {
            assert_eq!(parse(list.as_bytes()).unwrap(), expected, "{list:?}");
        }
    }

    #[test]
    fn an_invalid_row_is_rejected_with_its_line_and_cause() {
        for (row, cause) in [
            ("a,v1,v2,hard", "invalid difficulty \"hard\""),
            ("a,v1,v2,NaN", "invalid difficulty \"NaN\""),
            ("a,v1,v2,\"1,234\"", "the difficulty \"1,234\" is ambiguous"),
            ("a,v1,v2,1,5", "it has more cells than the header"),
            ("a,,v2,1", "its base is empty"),
            ("a,v1,v2", "its difficulty is empty"),
        ] {
            let error = error(&format!("{HEADER}\n{row}\n"));
            let expected = format!("line 3 of the list: {cause}");
            assert!(error.starts_with(&expected), "{row}: {error}");
        }
    }

    #[test]
    fn a_missing_column_is_rejected() {
        let error = error("repository,base,head\na,v1,v2\n");
        assert!(error.contains("needs a header row"), "{error}");
    }

    #[test]
    fn a_repeated_column_is_rejected() {
        let error = error("repository,base,head,difficulty,Difficulty\na,v1,v2,1,2\n");
        assert!(
            error.contains("more than one column named difficulty"),
            "{error}"
        );
    }
}
