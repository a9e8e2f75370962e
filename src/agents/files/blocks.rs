//! Reads and writes the managed blocks of a main file. Text outside their markers is never changed.

use std::ops::Range;

use crate::text::split_lines_inclusive;

/// The name of the block that holds a copy or an import of `AGENTS.md`.
pub const INSTRUCTIONS: &str = "instructions";

struct Block<'a> {
    name: &'a str,
    /// The block's range, including the marker lines.
    whole: Range<usize>,
    /// The range between the marker lines.
    inside: Range<usize>,
}

/// Finds the managed blocks. The error completes a sentence that starts with the file's name.
fn find(text: &str) -> Result<Vec<Block<'_>>, String> {
    let mut blocks = Vec::<Block<'_>>::new();
    let mut open = None;
    let mut end = 0;
    for (line, number) in split_lines_inclusive(text).zip(1..) {
        let start = end;
        end = start + line.len();
        let marker = line
            .trim()
            .strip_prefix("<!-- ")
            .and_then(|rest| rest.strip_suffix(" -->"))
            .unwrap_or_default();
        match (marker.split_once("tonnage:managed:"), open) {
            (Some(("", name)), None) if blocks.iter().all(|block| block.name != name) => {
                open = Some((name, start, end))
            }
            (Some(("/", name)), Some((open_name, block_start, inside_start)))
                if name == open_name =>
            {
                blocks.push(Block {
                    name,
                    whole: block_start..end,
                    inside: inside_start..start,
                });
                open = None;
            }
            (Some(("" | "/", _)), _) => {
                return Err(format!(
                    "has a misplaced marker on line {number}; restore it, or delete the block with both its markers"
                ));
            }
            _ => {}
        }
    }
    match open {
        Some((name, ..)) => Err(format!(
            "is missing the closing marker of the block {name}; restore it, or delete the block"
        )),
        None => Ok(blocks),
    }
}

/// Fails if a marker is misplaced or a block is not closed.
pub fn check(text: &str) -> Result<(), String> {
    find(text).map(drop)
}

/// Returns the trimmed text of the named block, or `None` if there is no such block.
pub fn read(text: &str, name: &str) -> Result<Option<String>, String> {
    let block = find(text)?.into_iter().find(|block| block.name == name);
    Ok(block.map(|block| text[block.inside].trim().replace("\r\n", "\n")))
}

/// Replaces, appends or removes a block, using the file's line endings.
pub fn write(text: &str, name: &str, inside: Option<&str>) -> Result<String, String> {
    let newline = ["\r\n", "\n", "\r"]
        .into_iter()
        .find(|newline| text.contains(newline))
        .unwrap_or("\n");
    let wrap_in_markers = |inside| {
        format!("<!-- tonnage:managed:{name} -->\n\n{inside}\n\n<!-- /tonnage:managed:{name} -->\n")
            .replace('\n', newline)
    };
    let found = find(text)?.into_iter().find(|block| block.name == name);
    Ok(
        match (
            found.map(|block| (&text[..block.whole.start], &text[block.whole.end..])),
            inside,
        ) {
            (Some((before, after)), Some(inside)) => {
                [before, &wrap_in_markers(inside), after].concat()
            }
            (Some(("", after)), None) => after.strip_prefix(newline).unwrap_or(after).to_owned(),
            (Some((before, after)), None) => [
                before
                    .strip_suffix(newline)
                    .filter(|rest| rest.ends_with(newline))
                    .unwrap_or(before),
                after,
            ]
            .concat(),
            (None, Some(inside)) => {
                let newline_count = if text.is_empty() {
                    0
                } else {
                    2 - usize::from(text.ends_with(['\n', '\r']))
                };
                [
                    text,
                    &newline.repeat(newline_count),
                    &wrap_in_markers(inside),
                ]
                .concat()
            }
            (None, None) => text.to_owned(),
        },
    )
}

fn replace_blocks(text: &str, replacement: impl Fn(&str) -> String) -> String {
    let mut kept = String::new();
    let mut offset = 0;
    for block in find(text).unwrap_or_default() {
        kept.extend([
            &text[offset..block.whole.start],
            &replacement(&text[block.whole.clone()]),
        ]);
        offset = block.whole.end;
    }
    kept + &text[offset..]
}

/// Returns the text without its managed blocks.
pub fn strip(text: &str) -> String {
    replace_blocks(text, |_| String::new())
}

/// Replaces managed blocks with blank lines, so that line numbers are preserved.
pub fn blank_out(text: &str) -> String {
    replace_blocks(text, |block| block.matches('\n').collect())
}
