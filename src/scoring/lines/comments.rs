//! Tells the lines that hold only a comment, by each language's marks.
//!
//! A hunk may start inside a block comment, which shows only if the whole file was read. When in
//! doubt a line is code.

use crate::scoring::change::{extension, file_name};

#[derive(Clone, Copy)]
struct Syntax {
    line: &'static [&'static str],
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
        | "prisma" => (&["//"], &[C_BLOCK]),
        "jsx" | "tsx" => (&["//"], &[C_BLOCK, ("{/*", "*/}")]),
        "css" => (&[], &[C_BLOCK]),
        "php" | "tf" | "tfvars" | "hcl" | "nix" => (&["//", "#"], &[C_BLOCK]),
        "py" | "pyi" | "pyx" | "bzl" | "jl" => (&["#"], &DOCSTRINGS),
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
        // Not a bare `#`, with which a directive or a selector can start.
        _ => (&["# ", "##", "//"], &[]),
    };
    Syntax { line, blocks }
}

/// Reads one side of one hunk, a line at a time, without its blank lines.
#[derive(Clone)]
pub struct Scanner {
    syntax: Syntax,
    /// What ends the block comment that is open.
    closer: Option<&'static str>,
    /// Whether a bare string here would be a docstring, and not the end of one.
    expects_docstring: bool,
    /// Whether every triple quote since the top of the file was understood, so that a bare one opens.
    knows_quotes: bool,
    is_in_brackets: bool,
}

impl Scanner {
    pub fn new(path: &str, first_line: u32) -> Self {
        Self {
            syntax: syntax(path),
            closer: None,
            expects_docstring: first_line <= 1,
            knows_quotes: first_line <= 1,
            is_in_brackets: false,
        }
    }

    pub fn is_comment(&mut self, line: &str) -> bool {
        let line = line.trim_matches(super::sheet::is_space);
        let is_comment = self.scan(line);
        self.expects_docstring =
            line.ends_with(':') || (self.expects_docstring && line.starts_with('#'));
        self.is_in_brackets = line.ends_with(['(', '[', '{', ',', '=', '\\']);
        self.knows_quotes &=
            is_comment || DOCSTRINGS.iter().all(|(_, quotes)| !line.contains(quotes));
        is_comment
    }

    fn scan(&mut self, line: &str) -> bool {
        let mut rest = line;
        if self.closer.is_none() {
            let opens = |&&(open, close): &&(&str, &str)| {
                let Some(after) = line.strip_prefix(open) else {
                    return false;
                };
                open != close
                    || self.expects_docstring
                    || (self.knows_quotes && !self.is_in_brackets)
                    || after.starts_with(char::is_alphabetic)
            };
            let Some(&(open, close)) = self.syntax.blocks.iter().find(opens) else {
                let is_comment = self.is_line_comment(line);
                let trails = !is_comment
                    && self.syntax.blocks.contains(&C_BLOCK)
                    && [" /*", ";/*"].iter().any(|end| line.ends_with(end));
                self.closer = trails.then_some(C_BLOCK.1);
                return is_comment;
            };
            (rest, self.closer) = (&line[open.len()..], Some(close));
        }
        match self.closer.and_then(|closer| rest.split_once(closer)) {
            Some((_, after)) => {
                self.closer = None;
                after.trim().is_empty()
            }
            None => true,
        }
    }

    fn is_line_comment(&self, line: &str) -> bool {
        let is_directive = ["#!", "#[", "//go:", "// +build"]
            .iter()
            .any(|d| line.starts_with(d));
        let continues_block = self.syntax.blocks.contains(&C_BLOCK)
            && (matches!(line, "*" | "*/")
                || (line.starts_with("* ") && !line.ends_with(['{', ';'])));
        continues_block
            || (!is_directive && self.syntax.line.iter().any(|mark| line.starts_with(mark)))
    }
}
