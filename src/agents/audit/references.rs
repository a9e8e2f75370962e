//! The paths and the documents that a guide names, and whether they exist.
//!
//! Whatever exists counts. What does not is called missing only when it can hardly be anything
//! but a path of this repository.

use super::document::{Document, Line, Role, is_filler};
use super::view::{View, folder_of, joined};
use crate::scoring::change::{extension, file_name};
use crate::scoring::patterns::ExcludeRules;
use crate::scoring::text::Words;

const EXTENSIONS: Words = Words(
    "md mdx mdc rst txt json jsonc yaml yml toml ini cfg xml sh ps1 py rs go js mjs cjs jsx ts mts tsx rb php java kt kts \
     scala swift cs c h cc cpp hpp ex exs sql proto graphql html css scss vue svelte tf nix lua dart gradle",
);
const BUILT: Words = Words(
    "node_modules dist build target out bin obj coverage tmp .venv venv .git .env __pycache__",
);
/// A line with one of these speaks of what might be, or of what is not to be.
const HYPOTHETICAL: Words = Words(
    "e.g eg etc example examples like such create creates created generate generates generated output outputs produces writes \
     never don't not no avoid instead removed deprecated legacy formerly optional if named naming rename new",
);
const PLACEHOLDERS: Words = Words("my your some xxx xyz example name");
/// Names of software, and files that a tool may or may not have.
const NO_CLAIMS: Words = Words("Node.js Next.js Vue.js coverage.py docs.rs mcp.json settings.json");
const MAX_PATH_BYTES: usize = 300;

/// A path, a command or a link, and where a guide has it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention {
    pub text: String,
    pub file: String,
    pub line: usize,
    pub verdict: Verdict,
    /// Whether the line says anything about it.
    pub is_explained: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Real,
    Missing,
}

impl Mention {
    pub fn new(text: &str, document: &Document, line: &Line, verdict: Verdict) -> Self {
        let is_explained = line.words().next().is_some();
        Self {
            text: text.to_owned(),
            file: document.path.clone(),
            line: line.number,
            verdict,
            is_explained,
        }
    }

    pub fn is_real(&self) -> bool {
        self.verdict == Verdict::Real
    }
}

impl std::fmt::Display for Mention {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({}:{})", self.text, self.file, self.line)
    }
}

pub fn is_hypothetical(line: &Line) -> bool {
    let lower = line.prose.to_lowercase();
    lower
        .split_whitespace()
        .any(|word| HYPOTHETICAL.has(word.trim_matches(|c: char| !c.is_alphanumeric())))
}

pub struct Resolver<'a> {
    view: &'a View,
    ignored: ExcludeRules,
}

impl<'a> Resolver<'a> {
    pub fn new(view: &'a View) -> Self {
        let lines = view
            .text(".gitignore")
            .unwrap_or_default()
            .lines()
            .map(str::to_owned);
        let sound = lines.filter(|line| ExcludeRules::parse(std::slice::from_ref(line)).is_ok());
        Self {
            view,
            ignored: ExcludeRules::parse(&Vec::from_iter(sound.take(500))).unwrap_or_default(),
        }
    }

    /// From the document's folder, or else from the root.
    pub fn locate(&self, document: &Document, path: &str) -> Option<String> {
        [folder_of(&document.path), ""]
            .into_iter()
            .filter_map(|from| joined(from, path))
            .find(|path| self.view.has(path))
    }

    /// Whether a checkout may have it though git does not.
    fn is_untracked(&self, path: &str) -> bool {
        path.split('/')
            .any(|part| BUILT.has(part) || part.contains(".local"))
            || self
                .ignored
                .find(path)
                .or(self.ignored.find(&format!("{path}/x")))
                .is_some()
    }

    /// Less the missing ones on lines that may not mean them to exist.
    pub fn paths(&self, document: &Document) -> Vec<Mention> {
        self.paths_on(document, |line| !line.is_fenced() && !is_hypothetical(line))
    }

    pub fn every_path(&self, document: &Document) -> Vec<Mention> {
        self.paths_on(document, |_| true)
    }

    fn paths_on(&self, document: &Document, is_meant: fn(&Line) -> bool) -> Vec<Mention> {
        let mut found = Vec::new();
        for line in document.lines.iter().filter(|line| line.role != Role::Code) {
            let in_prose = line
                .prose
                .split_whitespace()
                .map(|word| word.trim_matches(['(', ')', ',', ';', ':', '!', '?', '"', '\'']));
            let in_prose = in_prose
                .map(|word| word.trim_end_matches('.'))
                .filter(|word| word.contains(['/', '.']));
            let in_spans = line.spans.iter().map(|span| (span.as_str(), true));
            for (word, is_quoted) in in_spans.chain(in_prose.map(|word| (word, false))) {
                let Some(path) = as_path(word) else { continue };
                let is_certain = is_quoted || (path.contains('/') && has_extension(path));
                let verdict = self.judge(document, word);
                let verdict = verdict
                    .filter(|verdict| *verdict == Verdict::Real || (is_certain && is_meant(line)));
                found.extend(verdict.map(|verdict| Mention::new(path, document, line, verdict)));
            }
        }
        found
    }

    pub fn judge(&self, document: &Document, word: &str) -> Option<Verdict> {
        let (path, is_folder) = (as_path(word)?, word.ends_with('/'));
        let is_word = !is_folder && !path.contains(['/', '.']);
        if self.locate(document, path).is_some()
            || (!is_word && self.view.ending_in(path).next().is_some())
        {
            return Some(Verdict::Real);
        }
        let is_placeholder = |word: &str| {
            PLACEHOLDERS.has(&word.to_lowercase())
                || (word.len() > 2 && is_filler(&word.to_lowercase()))
        };
        let is_sample = path.split(['/', '.', '-', '_']).any(is_placeholder)
            || path.contains("path/to")
            || ["My", "Your"]
                .iter()
                .any(|start| file_name(path).starts_with(start));
        // `src/utils` may name a module, whose file has an extension.
        let is_module = || {
            EXTENSIONS.iter().any(|end| {
                self.view
                    .ending_in(&format!("{path}.{end}"))
                    .next()
                    .is_some()
            })
        };
        let is_ours = match path.split_once('/') {
            // A host's name, as in a Go import.
            Some((top, _)) if top.find('.').is_some_and(|at| at > 0) => false,
            Some((top, _)) => {
                is_folder || has_extension(path) || self.view.below(top).next().is_some()
            }
            // `Node.js` and `res.json` are no files, and `.test.ts` is an ending.
            None => {
                is_folder
                    || (has_extension(path)
                        && !path.starts_with('.')
                        && !["js", "json", "c", "h"].contains(&&*extension(path)))
            }
        };
        (is_ours
            && !is_sample
            && !NO_CLAIMS.has(file_name(path))
            && !path.starts_with("..")
            && !self.is_untracked(path)
            && !is_module())
        .then_some(Verdict::Missing)
    }

    /// Its `@` imports, as Claude Code and Gemini CLI read them.
    pub fn imports(&self, document: &Document) -> Vec<Mention> {
        let of = |line: &Line| {
            let words = line
                .prose
                .split_whitespace()
                .filter_map(|word| word.strip_prefix('@'));
            let paths =
                words.filter_map(|word| as_path(word.trim_end_matches(['.', ',', ';', ':', ')'])));
            let is_file = |path: &&str| {
                has_extension(path)
                    || self
                        .locate(document, path)
                        .is_some_and(|path| self.view.text(&path).is_some())
            };
            Vec::from_iter(
                paths
                    .filter(is_file)
                    .filter_map(|path| self.source(document, line, path)),
            )
        };
        document
            .lines
            .iter()
            .filter(|line| !line.is_fenced())
            .flat_map(of)
            .collect()
    }

    /// Its links to files of the repository.
    pub fn links(&self, document: &Document) -> Vec<Mention> {
        let of = |line: &Line| {
            let targets = line
                .links
                .iter()
                .filter(|link| !link.contains([':', '@', '<', '{']));
            let paths = targets
                .filter_map(|link| link.split(['#', '?']).next())
                .filter(|path| path.contains(['/', '.']));
            let decoded = paths.map(|path| {
                percent_encoding::percent_decode_str(path.trim_start_matches('/'))
                    .decode_utf8_lossy()
            });
            Vec::from_iter(decoded.filter_map(|path| self.source(document, line, &path)))
        };
        document.lines.iter().flat_map(of).collect()
    }

    fn source(&self, document: &Document, line: &Line, path: &str) -> Option<Mention> {
        match self.locate(document, path) {
            Some(found) => Some(Mention::new(&found, document, line, Verdict::Real)),
            // One that leaves the repository may be a page on GitHub, or a file of the user's.
            None => joined(folder_of(&document.path), path)
                .filter(|path| !path.is_empty() && !self.is_untracked(path))
                .map(|_| Mention::new(path, document, line, Verdict::Missing)),
        }
    }
}

fn has_extension(path: &str) -> bool {
    EXTENSIONS.has(&extension(path))
}

/// The word less its line number or symbol, if it has only the characters of a path.
pub fn as_path(word: &str) -> Option<&str> {
    let path = word
        .split([':', '#'])
        .next()?
        .trim_start_matches("./")
        .trim_end_matches('/');
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-+".contains(c));
    let is_sound = path.len() <= MAX_PATH_BYTES
        && path.contains(char::is_alphabetic)
        && !path.starts_with(['/', '-']);
    (is_plain && is_sound && !word.contains("://") && !path.contains("...")).then_some(path)
}
