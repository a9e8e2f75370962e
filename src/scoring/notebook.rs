//! Reduces a Jupyter notebook to the source of its code cells, which is the only part that counts.

use serde::Deserialize;

use super::change::{FileChange, FileStatus, Hunk, Line, LineKind, Patch, extension};
use super::diff;

/// The indentation of a cell's source lines as Jupyter and Colab write them. Output is deeper.
const SOURCE_INDENTS: [usize; 2] = [4, 8];

#[derive(Deserialize)]
struct Notebook {
    #[serde(default)]
    cells: Vec<Cell>,
    /// Version 3 of the format keeps its cells in worksheets.
    #[serde(default)]
    worksheets: Vec<Notebook>,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    #[serde(alias = "input")]
    source: Option<Source>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Text(String),
    Lines(Vec<String>),
}

pub fn is_notebook(path: &str) -> bool {
    extension(path) == "ipynb"
}

/// Replaces the patch of the JSON with a patch of the code cells. `additions` and `deletions` keep
/// git's numbers.
pub fn reduce_to_code_cells(file: &mut FileChange) {
    if file.hunks().is_empty() {
        return;
    }
    let (hunks, content) = match diff_code_cells(file) {
        Some((hunks, code)) => (hunks, Some(code)),
        None => (file.hunks().iter().filter_map(code_lines).collect(), None),
    };
    file.patch = Patch::Text(hunks);
    file.content = content;
}

/// Returns the hunks and the new code, or `None` if a side is unavailable or not valid JSON.
fn diff_code_cells(file: &FileChange) -> Option<(Vec<Hunk>, String)> {
    let code = code_cells(&file.full_text()?)?;
    let (before, after) = match file.status {
        FileStatus::Added => (String::new(), code),
        FileStatus::Removed => (code, String::new()),
        _ => (code_cells(&file.full_text_before()?)?, code),
    };
    Some((diff::between(before.as_bytes(), after.as_bytes())?, after))
}

fn code_cells(json: &str) -> Option<String> {
    let notebook: Notebook = serde_json::from_str(json.trim_start_matches('\u{feff}')).ok()?;
    let worksheet_cells = notebook
        .worksheets
        .into_iter()
        .flat_map(|sheet| sheet.cells);
    let mut code = String::new();
    for cell in notebook.cells.into_iter().chain(worksheet_cells) {
        let text = match cell.source {
            _ if cell.cell_type != "code" => continue,
            None => continue,
            Some(Source::Text(text)) => text,
            Some(Source::Lines(lines)) => lines.concat(),
        };
        code.extend(text.lines().flat_map(|line| [line, "\n"]));
    }
    Some(code)
}

/// Picks the source lines out of one hunk of JSON, for when the full file is unavailable. A cell
/// whose type the hunk does not show is assumed to be code.
fn code_lines(hunk: &Hunk) -> Option<Hunk> {
    let mut is_code_cell = true;
    // `None` until the hunk shows which JSON array its lines are in.
    let mut is_in_source = None;
    let mut lines = Vec::new();
    for line in &hunk.lines {
        let json = line.text.trim();
        if let Some(cell_type) = json.strip_prefix("\"cell_type\":") {
            is_code_cell = cell_type.contains("\"code\"");
        } else if json.starts_with('"') && json.ends_with('[') {
            is_in_source = Some(json.starts_with("\"source\":"));
        } else if is_code_cell
            && is_in_source.unwrap_or_else(|| {
                SOURCE_INDENTS.contains(&(line.text.len() - line.text.trim_start().len()))
            })
            && let Ok(text) = serde_json::from_str::<String>(json.trim_end_matches(','))
        {
            lines.extend(text.lines().map(|text| Line {
                kind: line.kind,
                text: text.into(),
            }));
        }
    }
    let has_changes = lines.iter().any(|line| line.kind != LineKind::Context);
    has_changes.then(|| Hunk {
        old_start: hunk.old_start,
        new_start: hunk.new_start,
        heading: String::new(),
        lines,
    })
}
