//! Rules that classify a file by its content. File modes are not used, because GitHub does not
//! report them.

use std::collections::HashMap;

use super::headers::{Header, find_header};
use super::paths;
use crate::scoring::change::{FileChange, LineKind, Patch, Side, extension, file_name, folders};
use crate::text::Words;

const MINIFIED_MEAN_LINE_BYTES: usize = 500;

pub fn binary_reason(file: &FileChange) -> Option<String> {
    if let Some(reason) = paths::media_reason(&file.path) {
        return Some(reason);
    }
    if let Some(reason) = paths::binary_extension_reason(&file.path).filter(|_| !is_text(file)) {
        return Some(reason);
    }
    let all_lines = |matches: fn(&str) -> bool| {
        file.changes().next().is_some() && file.lines().all(|line| matches(&line.text))
    };
    let reason = if matches!(file.patch, Patch::Binary) {
        "binary content"
    } else if all_lines(|line| line.starts_with("Subproject commit ")) {
        "submodule"
    } else if all_lines(is_lfs_line) && file.lines().any(|line| line.text.starts_with("oid ")) {
        "Git LFS pointer"
    } else {
        return None;
    };
    Some(reason.to_owned())
}

/// True if the patch shows real text. Git treats anything without a NUL as text, so this also
/// rejects other control characters and Python's text pickles.
fn is_text(file: &FileChange) -> bool {
    let is_control = |c: char| c.is_control() && !c.is_whitespace();
    let is_pickle = |line: &str| {
        ["(dp", "(lp", "ccopy_reg"]
            .iter()
            .any(|p| line.starts_with(p))
    };
    file.changed_lines() > 0
        && !(file.lines()).any(|line| line.text.contains(is_control) || is_pickle(&line.text))
}

fn is_lfs_line(line: &str) -> bool {
    let prefixes = [
        "version https://git-lfs.github.com/spec/",
        "oid sha256:",
        "size ",
    ];
    prefixes.iter().any(|prefix| line.starts_with(prefix))
}

pub fn generated_reason(file: &FileChange) -> Option<String> {
    let reason = if find_header(file) == Header::Found {
        "a generator's header"
    } else if is_tool_output(file) {
        "a tool's output, by its content"
    } else if is_api_dump(file) {
        "a dump of a JVM library's interface"
    } else if is_minified(file) {
        "minified"
    } else {
        return None;
    };
    Some(reason.to_owned())
}

/// Extensions of both hand-written and generated files, with line prefixes that identify the
/// generated ones.
const OUTPUT_SIGNATURES: &[(Words, &[&str])] = &[
    (Words("meta"), &["fileFormatVersion: ", "guid: "]),
    (
        Words("unity prefab asset mat anim controller"),
        &["%TAG !u! ", "--- !u!", "  m_"],
    ),
    (Words("map"), &["{\"version\":", "/** Begin line maps."]),
    (
        Words("js mjs cjs css"),
        &[
            "//# sourceMappingURL=",
            "//@ sourceMappingURL=",
            "/*# sourceMappingURL=",
        ],
    ),
    (
        Words("yml yaml"),
        &["recorded_with: VCR", "http_interactions:"],
    ),
    (
        Words("mod"),
        &["PCBNEW-LibModule-V", "GFORTRAN module version"],
    ),
    (Words("frm"), &["TYPE=VIEW"]),
    (Words("ps pfa"), &["%%Creator: ", "currentfile eexec"]),
    (Words("yy yyp"), &["{", "  \"resourceType\":"]),
    (Words("c h"), &["/* GIMP ", "/*  GIMP header image"]),
    (Words("xml"), &["    <assembly>", "        <member name=\""]),
    (
        Words("java"),
        &[
            "@javax.annotation.Generated(",
            "@javax.annotation.processing.Generated(",
            "@jakarta.annotation.Generated(",
            "@Generated(",
        ],
    ),
];

fn is_tool_output(file: &FileChange) -> bool {
    let extension = extension(&file.path);
    let mut signatures = OUTPUT_SIGNATURES.iter();
    let Some((_, prefixes)) = signatures.find(|(extensions, _)| extensions.has(&extension)) else {
        return false;
    };
    let is_signature = |line: &str| prefixes.iter().any(|prefix| line.starts_with(prefix));
    match &file.content {
        Some(content) => content.lines().any(is_signature),
        None => (file.hunks().iter())
            .flat_map(|hunk| hunk.side(file.primary_side()))
            .any(|line| is_signature(&line.text)),
    }
}

/// True for the output of Kotlin's binary compatibility validator. The extension is not enough,
/// because other languages keep source in `.api` files.
fn is_api_dump(file: &FileChange) -> bool {
    let is_declaration = |line: &str| line.starts_with("public ") || line.starts_with("protected ");
    let lines = || file.lines().map(|line| line.text.trim());
    extension(&file.path) == "api"
        && lines().any(is_declaration)
        && lines().all(|line| is_declaration(line) || matches!(line, "" | "}"))
}

/// True for JavaScript or CSS whose lines are very long and have many statements, so a long string
/// in ordinary source is not enough. Lengths exclude whitespace, so padding has no effect.
fn is_minified(file: &FileChange) -> bool {
    if !matches!(extension(&file.path).as_str(), "js" | "mjs" | "cjs" | "css") {
        return false;
    }
    let kind = match file.primary_side() {
        Side::Old => LineKind::Removed,
        Side::New => LineKind::Added,
    };
    let mut lines = 0;
    let mut bytes = 0;
    let mut statements = 0;
    for line in file.lines().filter(|line| line.kind == kind) {
        let length = line.text.bytes().filter(|b| !b.is_ascii_whitespace());
        let length = length.count();
        lines += usize::from(length > 0);
        bytes += length;
        statements += line.text.bytes().filter(|b| b";{".contains(b)).count();
    }
    bytes > lines * MINIFIED_MEAN_LINE_BYTES && statements > lines * 10
}

const MIN_RECORD_LINES: usize = 100;
const MAX_RECORD_FIELDS: usize = 16;
const MIN_RECORDS: usize = 20;
/// Folders whose YAML and XML repeats a few keys, but defines behaviour or a user interface.
const NON_DATA_FOLDERS: Words =
    Words("workflows .circleci res templates tasks playbooks layout layouts");

/// Recognizes YAML or XML that is a long run of similar records: nine in ten of its changed lines
/// are one of a few fields, each of which occurs many times.
pub fn records_reason(file: &FileChange) -> Option<&'static str> {
    if (file.changed_lines() as usize) < MIN_RECORD_LINES
        || !matches!(
            extension(&file.path).as_str(),
            "yml" | "yaml" | "xml" | "xsd" | "wsdl" | "plist"
        )
        || file_name(&file.path) == "pom.xml"
        || folders(&file.path).any(|folder| NON_DATA_FOLDERS.has(folder))
    {
        return None;
    }
    let mut fields: HashMap<&str, usize> = HashMap::new();
    for line in file.changes().filter(|line| !line.text.trim().is_empty()) {
        *fields.entry(field_name(&line.text)).or_default() += 1;
    }
    let lines: usize = fields.values().sum();
    let mut frequent_counts: Vec<usize> =
        fields.into_values().filter(|&n| n >= MIN_RECORDS).collect();
    frequent_counts.sort_unstable();
    let record_lines: usize = frequent_counts.iter().rev().take(MAX_RECORD_FIELDS).sum();
    (lines >= MIN_RECORD_LINES && record_lines * 10 >= lines * 9)
        .then_some("a run of similar records")
}

/// Returns the line up to the end of its XML tag name or YAML key, including the indentation.
/// Record names and list items vary, so for those only the indentation is returned.
fn field_name(line: &str) -> &str {
    let line = line.trim_end();
    let text = line.trim_start();
    let length = if text.starts_with('<') {
        text.find([' ', '>']).unwrap_or(text.len())
    } else if let Some(colon) = text.find(": ") {
        colon
    } else if text.ends_with(':') || text.starts_with("- ") {
        0
    } else {
        text.len()
    };
    &line[..line.len() - text.len() + length]
}
