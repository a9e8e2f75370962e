//! Parses a Markdown instruction file into lines. Front matter, comments and the blocks that `sync`
//! generates are excluded, because they are not the user's guidance.

use std::collections::HashSet;
use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::agents::files::blocks;
use crate::agents::front;
use crate::text::Words;

const SHELLS: Words = Words("sh bash zsh shell console terminal powershell pwsh fish cmd bat");
const EXAMPLE_HEADINGS: Words = Words("example examples naming branch branches branching");
const FILLER: Words = Words(
    "lorem ipsum dolor sit amet consectetur adipiscing elit sed eiusmod tempor foo bar baz qux quux blah todo tbd \
     placeholder filler dummy asdf stuff",
);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum LineKind {
    #[default]
    Prose,
    Heading,
    /// A list item or a table row.
    Item,
    /// In a code block with a shell language.
    Shell,
    /// In a code block with no language.
    Unmarked,
    /// In a code block with any other language.
    Code,
}

#[derive(Debug, Clone, Default)]
pub struct Line {
    /// The one-based line number in the file, counting the front matter.
    pub number: usize,
    pub kind: LineKind,
    /// The line's Markdown source, trimmed.
    pub raw: String,
    /// The line's text, excluding code spans.
    pub prose: String,
    /// The contents of the inline code spans.
    pub spans: Vec<String>,
    pub links: Vec<String>,
    /// True if the section's heading or the table's header says that its names are examples.
    pub is_in_examples: bool,
}

#[derive(Debug, Clone)]
pub struct Document {
    pub path: String,
    /// The non-empty lines.
    pub lines: Vec<Line>,
}

impl Document {
    pub fn parse(path: &str, text: &str) -> Self {
        let body = front::split(text).1;
        let front_matter_lines = text[..text.len() - body.len()].matches('\n').count();
        let body = blocks::blank_out(body);
        let line_starts: Vec<_> = [0]
            .into_iter()
            .chain(body.match_indices('\n').map(|(newline, _)| newline + 1))
            .collect();
        let new_line = |(raw, number): (&str, _)| Line {
            number,
            raw: raw.trim().to_owned(),
            ..Line::default()
        };
        let mut lines: Vec<_> = body
            .split('\n')
            .zip(front_matter_lines + 1..)
            .map(new_line)
            .collect();
        let mut open_code_block = None;
        let mut tables = Vec::new();
        for (event, range) in Parser::new_ext(&body, Options::ENABLE_TABLES).into_offset_iter() {
            let index = line_starts.partition_point(|start| *start <= range.start) - 1;
            match (event, open_code_block) {
                (Event::Start(Tag::CodeBlock(kind)), _) => {
                    open_code_block = Some(code_block_kind(&kind))
                }
                (Event::End(TagEnd::CodeBlock), _) => open_code_block = None,
                (Event::Text(code), Some(kind)) => {
                    for (line, code) in lines[index..].iter_mut().zip(code.lines()) {
                        line.kind = kind;
                        line.prose += code;
                    }
                }
                (Event::Start(Tag::Table(_)), _) => {
                    tables.push(index..line_starts.partition_point(|start| *start < range.end))
                }
                (Event::Start(Tag::Heading { .. }), _) => lines[index].kind = LineKind::Heading,
                (Event::Start(Tag::Item | Tag::TableRow), _) => lines[index].kind = LineKind::Item,
                (Event::End(TagEnd::TableCell), _) => lines[index].prose.push(' '),
                (Event::Start(Tag::Link { dest_url, .. }), _) => {
                    lines[index].links.push(dest_url.into_string())
                }
                (Event::Text(text), None) => lines[index].prose += &text,
                (Event::Code(span), _) => {
                    lines[index].prose.push(' ');
                    lines[index].spans.push(span.into_string());
                }
                // Agents read the text between tags such as <rules>, though a browser might not.
                (Event::Html(html), _) if !html.contains(['<', '>']) => {
                    lines[index].append_markdown(&html)
                }
                _ => {}
            }
        }
        mark_examples(&mut lines, tables);
        lines.retain(|line| !line.prose.trim().is_empty() || !line.spans.is_empty());
        Self {
            path: path.to_owned(),
            lines,
        }
    }

    /// Counts the distinct words, excluding placeholder words.
    pub fn distinct_word_count(&self) -> usize {
        self.lines
            .iter()
            .flat_map(Line::words)
            .collect::<HashSet<String>>()
            .len()
    }

    /// Returns the lines that are long enough to show that two files are copies.
    pub fn significant_lines(&self) -> HashSet<&str> {
        self.lines
            .iter()
            .map(|line| &*line.raw)
            .filter(|raw| raw.len() > 10)
            .collect()
    }
}

/// Sets [`Line::is_in_examples`]. `tables` holds each table's lines, starting with its header.
fn mark_examples(lines: &mut [Line], tables: Vec<Range<usize>>) {
    let announces_examples = |line: &Line| line.words().any(|word| EXAMPLE_HEADINGS.has(&word));
    let mut is_in_examples = false;
    for line in lines.iter_mut() {
        if line.kind == LineKind::Heading {
            // The title is about the whole project, which may itself be an example.
            is_in_examples = !line.raw.starts_with("# ") && announces_examples(line);
        }
        line.is_in_examples = is_in_examples;
    }
    for table in tables {
        if announces_examples(&lines[table.start]) {
            lines[table]
                .iter_mut()
                .for_each(|line| line.is_in_examples = true);
        }
    }
}

fn code_block_kind(kind: &CodeBlockKind<'_>) -> LineKind {
    match kind {
        CodeBlockKind::Fenced(info) => match info.split([' ', ',']).next() {
            Some(language) if SHELLS.has(&language.to_lowercase()) => LineKind::Shell,
            Some("" | "text") | None => LineKind::Unmarked,
            Some(_) => LineKind::Code,
        },
        CodeBlockKind::Indented => LineKind::Unmarked,
    }
}

/// True for placeholder text such as `lorem` or `foo`, and for one repeated character.
pub fn is_filler_word(word: &str) -> bool {
    FILLER.has(word) || word.chars().all(|c| word.starts_with(c))
}

impl Line {
    /// Adds text that the parser treated as HTML, splitting it into prose and code spans.
    fn append_markdown(&mut self, text: &str) {
        for (index, part) in text.split('`').enumerate() {
            match index % 2 {
                0 => self.prose.extend([part, " "]),
                _ => self.spans.push(part.to_owned()),
            }
        }
    }

    /// True if the line is in a code block, whether fenced or indented.
    pub fn is_fenced(&self) -> bool {
        matches!(
            self.kind,
            LineKind::Shell | LineKind::Unmarked | LineKind::Code
        )
    }

    /// Returns the words, excluding paths and placeholders. In writing systems without spaces,
    /// two characters count as one word.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let tokens = self
            .prose
            .split_whitespace()
            .filter(|token| !token.contains('/'));
        let words = tokens
            .flat_map(|token| token.split(|c: char| !c.is_alphabetic()))
            .map(str::to_lowercase);
        let split_words = words.flat_map(|word| {
            if word.chars().any(|c| c >= '\u{e00}') {
                word.chars()
                    .collect::<Vec<_>>()
                    .chunks(2)
                    .map(String::from_iter)
                    .collect()
            } else {
                vec![word]
            }
        });
        split_words.filter(|word| !is_filler_word(word))
    }
}
