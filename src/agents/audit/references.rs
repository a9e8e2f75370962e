//! Finds the paths and documents that a guide references, and checks that they exist.
//!
//! Every reference to an existing path counts. A missing path is reported only if it is almost
//! certainly meant as a path in this repository.

use std::cell::OnceCell;

use super::document::{Document, Line, LineKind, is_filler_word};
use super::view::{RepoView, join_path, parent_dir};
use crate::agents::target::{RULE_DIRS, is_within};
use crate::scoring::change::{extension, file_name};
use crate::scoring::patterns::ExcludeRules;
use crate::text::Words;

const EXTENSIONS: Words = Words(
    "md mdx mdc rst txt json jsonc yaml yml toml ini cfg xml sh ps1 py rs go js mjs cjs jsx ts mts tsx rb php java kt kts \
     scala swift cs c h cc cpp hpp ex exs sql proto graphql html css scss vue svelte tf nix lua dart gradle",
);
const UNTRACKED_DIRS: Words = Words(
    "node_modules dist build target out bin obj coverage tmp .venv venv .git .env __pycache__",
);
/// A line with one of these words describes an example, an output or something to avoid.
const HYPOTHETICAL_WORDS: Words = Words(
    "e.g eg etc example examples like such create creates created generate generates generated output outputs produces writes \
     never don't not no avoid instead removed deprecated legacy formerly optional optionally if present wrong bad incorrect named naming rename new branch branches",
);
const PLACEHOLDERS: Words = Words("my your some xxx xyz example name");
/// Names of software, and files that a tool may or may not have.
const NOT_REPOSITORY_PATHS: Words =
    Words("Node.js Next.js Vue.js coverage.py docs.rs mcp.json settings.json");
const MAX_IGNORE_LINES: usize = 500;
const MAX_PATH_BYTES: usize = 300;

/// A path, a command or a link, and its location in a guide.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub text: String,
    /// The path of the guide that contains the reference.
    pub file: String,
    pub line: usize,
    pub status: ReferenceStatus,
    /// True if the line also contains prose.
    pub is_explained: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ReferenceStatus {
    Found,
    Missing,
}

impl Reference {
    pub fn new(text: &str, document: &Document, line: &Line, status: ReferenceStatus) -> Self {
        let is_explained = line.words().next().is_some();
        Self {
            text: text.to_owned(),
            file: document.path.clone(),
            line: line.number,
            status,
            is_explained,
        }
    }

    pub fn exists(&self) -> bool {
        self.status == ReferenceStatus::Found
    }
}

impl std::fmt::Display for Reference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({}:{})", self.text, self.file, self.line)
    }
}

/// True if the line may mention paths or commands that are not meant to exist.
pub fn is_hypothetical(line: &Line) -> bool {
    let lower = line.prose.to_lowercase();
    line.is_in_examples
        || lower
            .split_whitespace()
            .any(|word| HYPOTHETICAL_WORDS.has(word.trim_matches(|c: char| !c.is_alphanumeric())))
}

pub struct Resolver<'a> {
    view: &'a RepoView,
    gitignore: &'a str,
    /// Compiled on first use, because only a missing path needs it.
    ignore_rules: OnceCell<ExcludeRules>,
}

impl<'a> Resolver<'a> {
    pub fn new(view: &'a RepoView) -> Self {
        Self {
            view,
            gitignore: view.text(".gitignore").unwrap_or_default(),
            ignore_rules: OnceCell::new(),
        }
    }

    fn is_ignored(&self, path: &str) -> bool {
        let rules = self.ignore_rules.get_or_init(|| {
            let mut lines: Vec<String> = self
                .gitignore
                .lines()
                .take(MAX_IGNORE_LINES)
                .map(str::to_owned)
                .collect();
            ExcludeRules::parse(&lines).unwrap_or_else(|_| {
                lines.retain(|line| ExcludeRules::parse(std::slice::from_ref(line)).is_ok());
                ExcludeRules::parse(&lines).unwrap_or_default()
            })
        });
        rules.find(path).is_some() || rules.find(&format!("{path}/x")).is_some()
    }

    /// Resolves a path relative to the document's directory, and otherwise to the root.
    pub fn locate(&self, document: &Document, path: &str) -> Option<String> {
        [parent_dir(&document.path), ""]
            .into_iter()
            .filter_map(|from| join_path(from, path))
            .find(|path| self.view.has(path))
    }

    /// True if the path may exist in a checkout without being tracked by git.
    fn is_untracked(&self, path: &str) -> bool {
        path.split('/')
            .any(|part| UNTRACKED_DIRS.has(part) || part.contains(".local"))
            || self.is_ignored(path)
    }

    /// Resolves a Gradle module such as `:net:sync`, or a path that starts at the root such as
    /// `/src/`. Neither is reported if it is missing, since it may be a task or a URL's path.
    fn locate_from_root(&self, word: &str) -> Option<String> {
        let path = match word.split_at_checked(1)? {
            (":", module) => module.replace(':', "/"),
            // `/test` alone is more likely a slash command.
            ("/", path) if path.contains(['/', '.']) => path.to_owned(),
            _ => return None,
        };
        as_path(&path)
            .filter(|path| self.view.has(path))
            .map(str::to_owned)
    }

    /// Returns the referenced paths, except missing ones in examples and code blocks.
    pub fn paths(&self, document: &Document) -> Vec<Reference> {
        self.find_paths(document, |line| !line.is_fenced() && !is_hypothetical(line))
    }

    /// Like [`Self::paths`], but also returns the missing paths in examples and code blocks.
    pub fn paths_including_examples(&self, document: &Document) -> Vec<Reference> {
        self.find_paths(document, |_| true)
    }

    fn find_paths(&self, document: &Document, must_exist: fn(&Line) -> bool) -> Vec<Reference> {
        let mut found = Vec::new();
        for line in document
            .lines
            .iter()
            .filter(|line| line.kind != LineKind::Code)
        {
            let in_prose = line
                .prose
                .split_whitespace()
                .map(|word| word.trim_matches(['(', ')', ',', ';', ':', '!', '?', '"', '\'']));
            let in_prose = in_prose
                .map(|word| word.trim_end_matches('.'))
                .filter(|word| word.contains(['/', '.']));
            let in_spans = line.spans.iter().map(|span| (span.as_str(), true));
            for (word, is_code_span) in in_spans.chain(in_prose.map(|word| (word, false))) {
                if let Some(path) = self.locate_from_root(word).filter(|_| is_code_span) {
                    found.push(Reference::new(
                        &path,
                        document,
                        line,
                        ReferenceStatus::Found,
                    ));
                    continue;
                }
                let Some(path) = as_path(word) else { continue };
                let is_clearly_path = is_code_span || (path.contains('/') && has_extension(path));
                let status = self.evaluate(document, word);
                let status = status.filter(|status| {
                    *status == ReferenceStatus::Found
                        || (is_clearly_path
                            && must_exist(line)
                            && !is_in_home_directory(line, path))
                });
                found.extend(status.map(|status| Reference::new(path, document, line, status)));
            }
        }
        found
    }

    /// Looks up a word as a path. Returns `None` if no such path exists and the word may be
    /// something else, such as a placeholder or a host name.
    pub fn evaluate(&self, document: &Document, word: &str) -> Option<ReferenceStatus> {
        let path = as_path(word)?;
        let is_directory = word.ends_with('/');
        let is_plain_word = !is_directory && !path.contains(['/', '.']);
        if self.locate(document, path).is_some()
            || (!is_plain_word && self.view.paths_ending_in(path).next().is_some())
        {
            return Some(ReferenceStatus::Found);
        }
        let is_placeholder = |word: &str| {
            PLACEHOLDERS.has(&word.to_lowercase())
                || (word.len() > 2 && is_filler_word(&word.to_lowercase()))
        };
        let is_sample = path.split(['/', '.', '-', '_']).any(is_placeholder)
            || path.contains("path/to")
            || ["My", "Your"]
                .iter()
                .any(|prefix| file_name(path).starts_with(prefix));
        // `src/utils` may name a module, whose file has an extension.
        let is_module = || {
            EXTENSIONS.iter().any(|suffix| {
                self.view
                    .paths_ending_in(&format!("{path}.{suffix}"))
                    .next()
                    .is_some()
            })
        };
        let is_repository_path = match path.split_once('/') {
            // A host name, as in a Go import.
            Some((first_component, _)) if first_component.find('.').is_some_and(|dot| dot > 0) => {
                false
            }
            // A hidden directory that is absent belongs to a home directory or to another project.
            Some((first_component, _))
                if first_component.starts_with('.') && !self.view.has(first_component) =>
            {
                false
            }
            Some((first_component, _)) => {
                is_directory
                    || has_extension(path)
                    || self.view.paths_under(first_component).next().is_some()
            }
            // `Node.js` and `res.json` are not files, and `.test.ts` is a suffix.
            None => {
                is_directory
                    || (has_extension(path)
                        && !path.starts_with('.')
                        && !["js", "json", "c", "h"].contains(&&*extension(path)))
            }
        };
        (is_repository_path
            && !is_sample
            && !NOT_REPOSITORY_PATHS.has(file_name(path))
            && !path.starts_with("..")
            && !self.is_untracked(path)
            && !is_module())
        .then_some(ReferenceStatus::Missing)
    }

    /// Returns the document's `@` imports, as Claude Code and Gemini CLI read them.
    pub fn imports(&self, document: &Document) -> Vec<Reference> {
        let references_in = |line: &Line| {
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
            paths
                .filter(is_file)
                .filter_map(|path| self.resolve_link(document, line, path))
                .collect::<Vec<_>>()
        };
        document
            .lines
            .iter()
            .filter(|line| !line.is_fenced())
            .flat_map(references_in)
            .collect()
    }

    /// Returns the document's links to files in the repository.
    pub fn links(&self, document: &Document) -> Vec<Reference> {
        let references_in = |line: &Line| {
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
            decoded
                .filter_map(|path| self.resolve_link(document, line, &path))
                .collect::<Vec<_>>()
        };
        document.lines.iter().flat_map(references_in).collect()
    }

    /// Resolves an import or a link. Returns `None` if its target need not be in the repository.
    fn resolve_link(&self, document: &Document, line: &Line, path: &str) -> Option<Reference> {
        // Cursor resolves `@name` anywhere in the project. The same is allowed in every tool's
        // rules, because they may be copies of Cursor's.
        let is_rule = document.path == ".cursorrules"
            || RULE_DIRS
                .iter()
                .any(|directory| is_within(&document.path, directory));
        let by_name = || {
            let is_mention = is_rule && line.prose.contains(&format!("@{path}"));
            is_mention.then(|| self.view.paths_ending_in(path).next().map(str::to_owned))?
        };
        match self.locate(document, path).or_else(by_name) {
            Some(found) => Some(Reference::new(
                &found,
                document,
                line,
                ReferenceStatus::Found,
            )),
            // A path outside the repository may be a GitHub page or a personal file.
            None => join_path(parent_dir(&document.path), path)
                .filter(|path| !path.is_empty() && !self.is_untracked(path))
                .map(|_| Reference::new(path, document, line, ReferenceStatus::Missing)),
        }
    }
}

/// True if the line also names this path under `~`, and so describes a user's own files.
fn is_in_home_directory(line: &Line, path: &str) -> bool {
    line.raw.contains(&format!("~/{path}"))
}

fn has_extension(path: &str) -> bool {
    EXTENSIONS.has(&extension(path))
}

/// Strips any line number or symbol. Returns `None` if the rest does not look like a path.
pub fn as_path(word: &str) -> Option<&str> {
    let path = word
        .split([':', '#'])
        .next()?
        .trim_start_matches("./")
        .trim_end_matches('/');
    let is_plain = path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-+".contains(c));
    let is_valid = path.len() <= MAX_PATH_BYTES
        && path.contains(char::is_alphabetic)
        && !path.starts_with(['/', '-']);
    (is_plain && is_valid && !word.contains("://") && !path.contains("...")).then_some(path)
}
