//! Recognizes lines that contain only a comment, by each language's comment markers.
//!
//! A hunk may start inside a block comment, which is known only if the full file was read. A line
//! that could be either is treated as code.

use crate::scoring::change::{extension, file_name};

#[derive(Clone, Copy)]
struct Syntax {
    /// The markers that start a line comment.
    line: &'static [&'static str],
    /// The opening and closing delimiter of each kind of block comment.
    blocks: &'static [(&'static str, &'static str)],
}

const C_BLOCK: (&str, &str) = ("/*", "*/");
const MARKUP_BLOCK: (&str, &str) = ("<!--", "-->");
const DOCSTRINGS: [(&str, &str); 3] = [("\"\"\"", "\"\"\""), ("r\"\"\"", "\"\"\""), ("'''", "'''")];

fn syntax(path: &str) -> Syntax {
    let (line, blocks): (&[&str], &[(&str, &str)]) = match extension(path).as_str() {
        "rs" | "go" | "c" | "h" | "cc" | "cpp" | "cxx" | "hpp" | "hh" | "hxx" | "inl" | "ipp"
        | "ino" | "sass" | "cu" | "m" | "mm" | "java" | "kt" | "kts" | "scala" | "groovy"
        | "gradle" | "cs" | "swift" | "dart" | "js" | "mjs" | "cjs" | "ts" | "mts" | "cts"
        | "proto" | "zig" | "sol" | "scss" | "less" | "jsonc" | "json5" | "v" | "sv" | "glsl"
        | "prisma" | "pkl" => (&["//"], &[C_BLOCK]),
        "jsx" | "tsx" => (&["//"], &[C_BLOCK, ("{/*", "*/}")]),
        "css" => (&[], &[C_BLOCK]),
        "php" | "tf" | "tfvars" | "hcl" | "nix" => (&["//", "#"], &[C_BLOCK]),
        "py" | "ipynb" | "pyi" | "pyx" | "bzl" | "jl" => (&["#"], &DOCSTRINGS),
        "rb" | "rake" | "gemspec" => (&["#"], &[("=begin", "=end")]),
        "ex" | "exs" => (
            &["#"],
            &[("@doc \"\"\"", "\"\"\""), ("@moduledoc \"\"\"", "\"\"\"")],
        ),
        "ps1" | "psm1" => (&["#"], &[("<#", "#>")]),
        "sql" => (&["--"], &[C_BLOCK]),
        "lua" => (&["--"], &[("--[[", "]]")]),
        "hs" | "elm" => (&["--"], &[("{- ", "-}")]),
        "fs" | "fsx" | "ml" | "mli" => (&["//"], &[("(*", "*)")]),
        "clj" | "cljs" | "el" | "lisp" | "scm" | "asm" => (&[";"], &[]),
        "ini" | "cfg" => (&[";", "#"], &[]),
        "erl" | "hrl" => (&["%"], &[]),
        "vb" => (&["'"], &[]),
        "f90" | "f95" => (&["!"], &[]),
        "bat" | "cmd" => (&["REM ", "rem ", "::"], &[]),
        "html" | "htm" | "vue" | "svelte" | "astro" | "erb" | "xml" | "xaml" | "csproj"
        | "props" | "plist" => (&["//"], &[MARKUP_BLOCK, C_BLOCK]),
        _ if file_name(path) == "Jenkinsfile" => (&["//"], &[C_BLOCK]),
        "" | "sh" | "bash" | "zsh" | "yml" | "yaml" | "toml" | "mk" | "cmake" | "pl" | "pm"
        | "r" | "conf" | "properties" | "graphql" => (&["#", "//"], &[]),
        // A bare `#` could start a directive or a selector.
        _ => (&["# ", "##", "//"], &[]),
    };
    Syntax { line, blocks }
}

/// Whitespace, including zero-width characters.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200d}' | '\u{2060}')
}

/// Scans the non-blank lines of one side of a hunk, in order.
#[derive(Clone)]
pub struct CommentScanner {
    syntax: Syntax,
    /// The delimiter that closes the open block comment.
    closing_delimiter: Option<&'static str>,
    /// True until a line shows that the hunk is not inside a block comment that opened above it.
    may_be_in_block: bool,
    /// True if triple quotes here would start a docstring rather than end a string.
    expects_docstring: bool,
    /// True if all triple quotes since the top of the file are paired, so the next opens a string.
    quotes_are_balanced: bool,
    /// True if the previous line leaves an expression open, so triple quotes would start a value.
    is_in_expression: bool,
}

impl CommentScanner {
    pub fn new(path: &str, first_line: u32) -> Self {
        let syntax = syntax(path);
        Self {
            syntax,
            closing_delimiter: None,
            may_be_in_block: first_line > 1 && syntax.blocks.contains(&C_BLOCK),
            expects_docstring: first_line <= 1,
            quotes_are_balanced: first_line <= 1,
            is_in_expression: false,
        }
    }

    /// Advances the scanner by one line, and returns true if that line is only a comment.
    pub fn is_comment(&mut self, line: &str) -> bool {
        if self.may_be_in_block && continues_block_comment(line) {
            self.may_be_in_block = !line.contains(C_BLOCK.1);
            return true;
        }
        self.may_be_in_block = false;
        let line = line.trim_matches(is_space);
        let is_comment = self.scan(line);
        self.expects_docstring =
            line.ends_with(':') || (self.expects_docstring && line.starts_with('#'));
        self.is_in_expression = line.ends_with(['(', '[', '{', ',', '=', '\\']);
        self.quotes_are_balanced &=
            is_comment || DOCSTRINGS.iter().all(|(_, quotes)| !line.contains(quotes));
        is_comment
    }

    fn scan(&mut self, line: &str) -> bool {
        let mut rest = line;
        if self.closing_delimiter.is_none() {
            let opens = |&&(open, close): &&(&str, &str)| {
                let Some(after) = line.strip_prefix(open) else {
                    return false;
                };
                open != close
                    || self.expects_docstring
                    || (self.quotes_are_balanced && !self.is_in_expression)
                    || after.starts_with(char::is_alphabetic)
            };
            let Some(&(open, close)) = self.syntax.blocks.iter().find(opens) else {
                let is_comment = self.is_line_comment(line);
                let opens_after_code = !is_comment
                    && self.syntax.blocks.contains(&C_BLOCK)
                    && [" /*", ";/*"].iter().any(|end| line.ends_with(end));
                self.closing_delimiter = opens_after_code.then_some(C_BLOCK.1);
                return is_comment;
            };
            rest = &line[open.len()..];
            self.closing_delimiter = Some(close);
        }
        match self
            .closing_delimiter
            .and_then(|close| rest.split_once(close))
        {
            Some((_, after)) => {
                self.closing_delimiter = None;
                after.trim().is_empty()
            }
            None => true,
        }
    }

    fn is_line_comment(&self, line: &str) -> bool {
        let is_directive = ["#!", "#[", "//go:", "// +build"]
            .iter()
            .any(|d| line.starts_with(d));
        !is_directive
            && self
                .syntax
                .line
                .iter()
                .any(|marker| line.starts_with(marker))
    }
}

/// True if the line looks like the inside of a `/* */` comment. Its star lines up under the one in
/// `/*`, one column past the indentation, unlike a multiplication that continues on a new line.
fn continues_block_comment(line: &str) -> bool {
    let indented = line.trim_start_matches('\t');
    let spaces = indented.len() - indented.trim_start_matches(' ').len();
    let line = line.trim_matches(is_space);
    matches!(line, "*" | "*/") || (line.starts_with("* ") && spaces % 2 == 1)
}
