//! A Markdown file of instructions, line by line. Front matter, comments and the blocks that
//! `sync` writes are left out: they are nobody's own advice.

use std::collections::HashSet;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::agents::files::blocks;
use crate::agents::front;
use crate::scoring::text::Words;

const SHELLS: Words = Words("sh bash zsh shell console terminal powershell pwsh fish cmd bat");
const FILLER: Words = Words(
    "lorem ipsum dolor sit amet consectetur adipiscing elit sed eiusmod tempor foo bar baz qux quux blah todo tbd \
     placeholder filler dummy asdf stuff",
);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Prose,
    Heading,
    Item,
    /// In a fence that is marked as a shell's.
    Shell,
    /// In a fence with no language.
    Unmarked,
    Code,
}

#[derive(Debug, Clone, Default)]
pub struct Line {
    pub number: usize,
    pub role: Role,
    pub raw: String,
    /// Its text outside code spans.
    pub prose: String,
    pub spans: Vec<String>,
    pub links: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Document {
    pub path: String,
    /// Those that hold something.
    pub lines: Vec<Line>,
}

impl Document {
    pub fn parse(path: &str, text: &str) -> Self {
        let body = front::split(text).1;
        let skipped = text[..text.len() - body.len()].matches('\n').count();
        let body = blocks::blanked(body);
        let starts = Vec::from_iter(
            [0].into_iter()
                .chain(body.match_indices('\n').map(|(at, _)| at + 1)),
        );
        let start = |(raw, number): (&str, _)| Line {
            number,
            raw: raw.trim().to_owned(),
            ..Line::default()
        };
        let mut lines = Vec::from_iter(body.split('\n').zip(skipped + 1..).map(start));
        let mut fence = None;
        for (event, range) in Parser::new_ext(&body, Options::ENABLE_TABLES).into_offset_iter() {
            let at = starts.partition_point(|start| *start <= range.start) - 1;
            match (event, fence) {
                (Event::Start(Tag::CodeBlock(kind)), _) => fence = Some(role_of(&kind)),
                (Event::End(TagEnd::CodeBlock), _) => fence = None,
                (Event::Text(code), Some(role)) => {
                    for (line, code) in lines[at..].iter_mut().zip(code.lines()) {
                        (line.role, line.prose) = (role, line.prose.clone() + code);
                    }
                }
                (Event::Start(Tag::Heading { .. }), _) => lines[at].role = Role::Heading,
                (Event::Start(Tag::Item | Tag::TableRow), _) => lines[at].role = Role::Item,
                (Event::End(TagEnd::TableCell), _) => lines[at].prose.push(' '),
                (Event::Start(Tag::Link { dest_url, .. }), _) => {
                    lines[at].links.push(dest_url.into_string())
                }
                (Event::Text(text), None) => lines[at].prose += &text,
                (Event::Code(span), _) => {
                    lines[at].prose.push(' ');
                    lines[at].spans.push(span.into_string());
                }
                // Agents read what stands between tags such as <rules>, though a browser might not.
                (Event::Html(html), _) if !html.contains(['<', '>']) => {
                    lines[at].take_as_markdown(&html)
                }
                _ => {}
            }
        }
        lines.retain(|line| !line.prose.trim().is_empty() || !line.spans.is_empty());
        Self {
            path: path.to_owned(),
            lines,
        }
    }

    /// How many different words it has, other than filler.
    pub fn vocabulary(&self) -> usize {
        HashSet::<String>::from_iter(self.lines.iter().flat_map(Line::words)).len()
    }

    /// The lines that are long enough to show that two files are copies.
    pub fn telling_lines(&self) -> HashSet<&str> {
        self.lines
            .iter()
            .map(|line| &*line.raw)
            .filter(|raw| raw.len() > 10)
            .collect()
    }
}

fn role_of(kind: &CodeBlockKind<'_>) -> Role {
    match kind {
        CodeBlockKind::Fenced(info) => match info.split([' ', ',']).next() {
            Some(language) if SHELLS.has(&language.to_lowercase()) => Role::Shell,
            Some("" | "text") | None => Role::Unmarked,
            Some(_) => Role::Code,
        },
        CodeBlockKind::Indented => Role::Unmarked,
    }
}

pub fn is_filler(word: &str) -> bool {
    FILLER.has(word) || word.chars().all(|c| word.starts_with(c))
}

impl Line {
    fn take_as_markdown(&mut self, text: &str) {
        for (at, part) in text.split('`').enumerate() {
            match at % 2 {
                0 => self.prose.extend([part, " "]),
                _ => self.spans.push(part.to_owned()),
            }
        }
    }

    pub fn is_fenced(&self) -> bool {
        matches!(self.role, Role::Shell | Role::Unmarked | Role::Code)
    }

    /// Its words other than paths and filler. In a script with no spaces, two characters make one.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let tokens = self
            .prose
            .split_whitespace()
            .filter(|token| !token.contains('/'));
        let words = tokens
            .flat_map(|token| token.split(|c: char| !c.is_alphabetic()))
            .map(str::to_lowercase);
        let parted = words.flat_map(|word| match word.chars().any(|c| c >= '\u{e00}') {
            true => Vec::from_iter(word.chars())
                .chunks(2)
                .map(String::from_iter)
                .collect(),
            false => vec![word],
        });
        parted.filter(|word| !is_filler(word))
    }
}
