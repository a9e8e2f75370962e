//! Everything that the checks examine, read from the view.
//!
//! Reading a file here also requests it from the view's caller, so a check must not read any file
//! that is not read here.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::Value;

use super::document::{Document, Line};
use super::references::{Reference, Resolver};
use super::skills::{SkillPaths, is_sample};
use super::view::RepoView;
use super::{commands, points};
use crate::agents::files::{blocks, config};
use crate::agents::target::{AGENTS_MD, MAIN_FILES, MCP_FILES, RULE_DIRS, SKILL_FILE};
use crate::agents::writers::is_note;
use crate::agents::{Target, front};
use crate::scoring::change::{extension, file_name};
use crate::text::Words;

const AGENT_AND_COMMAND_DIRS: [&str; 10] = [
    ".codex/agents",
    ".claude/agents",
    ".claude/commands",
    ".cursor/commands",
    ".gemini/agents",
    ".gemini/commands",
    ".github/agents",
    ".github/prompts",
    ".opencode/agents",
    ".opencode/commands",
];
const SETTINGS_FILES: [&str; 6] = [
    ".claude/settings.json",
    ".claude/settings.local.json",
    ".codex/hooks.json",
    ".cursor/cli.json",
    ".cursor/hooks.json",
    ".vscode/settings.json",
];
const LEARNINGS_FILES: [&str; 3] = ["LEARNINGS.md", ".agents/LEARNINGS.md", "docs/LEARNINGS.md"];
const HOOK_MANAGER_FILES: [&str; 10] = [
    ".pre-commit-config.yaml",
    ".pre-commit-config.yml",
    "lefthook.yml",
    "lefthook.yaml",
    "lefthook.toml",
    ".lefthook.yml",
    ".lefthook.yaml",
    ".overcommit.yml",
    "prek.toml",
    "hk.pkl",
];
/// A project may keep these scripts in any directory near its root, and install them from there.
const HOOK_SCRIPTS: [&str; 4] = ["pre-commit", "pre-commit.sh", "pre-push", "pre-push.sh"];
const MAX_HOOK_SCRIPTS: usize = 10;
const NESTED_GUIDES: [&str; 4] = ["AGENTS.md", "CLAUDE.md", "GEMINI.md", "CLAUDE.local.md"];
const SCRIPT_EXTENSIONS: Words = Words("sh ps1 py rb js mjs ts json yaml yml toml txt env");
const MAX_IMPORTS: usize = 50;
const MAX_SUPPORTING_FILES: usize = 200;

pub struct File<'a> {
    pub path: String,
    pub text: &'a str,
}

pub struct AuditInput<'a> {
    pub view: &'a RepoView,
    pub targets: Vec<Target>,
    /// For each main file that exists, its own resolved path and those of everything it imports.
    pub reachable_files: BTreeMap<&'static str, BTreeSet<String>>,
    /// The documents that agents load for every task, except those that only point to another.
    pub guides: Vec<Document>,
    pub rules: Vec<File<'a>>,
    /// Every Markdown file in the tools' skill directories, and every published `SKILL.md`.
    pub skill_files: Vec<File<'a>>,
    pub agents_and_commands: Vec<File<'a>>,
    /// Skills' resources and subdirectories' guides, which are only searched for credentials.
    supporting_files: Vec<File<'a>>,
    skipped_supporting_files: usize,
    /// Each settings file that exists, parsed, or the reason that it is invalid.
    pub settings: BTreeMap<&'static str, Result<Value, String>>,
    pub commit_hooks: Vec<File<'a>>,
    /// The root's `package.json`, or null.
    pub package_json: Value,
    pub learnings: Option<Document>,
    /// The paths that the guides mention.
    pub paths: Vec<Reference>,
    /// The commands that the guides mention.
    pub commands: Vec<Reference>,
    /// The guides' imports and links.
    pub sources: Vec<Reference>,
    skill_paths: SkillPaths,
    has_content: OnceCell<bool>,
    is_skills_repository: OnceCell<bool>,
}

/// True if a file in a rules directory is one of the user's rules.
pub fn is_rule(path: &str) -> bool {
    matches!(&*extension(path), "md" | "mdc") && !is_note(path)
}

/// Keeps one reference for each text, preferring one that exists and is explained.
fn deduplicate(references: impl IntoIterator<Item = Reference>) -> Vec<Reference> {
    let mut references: Vec<_> = references.into_iter().collect();
    references.sort_by_cached_key(|reference| {
        (
            reference.text.clone(),
            reference.status,
            !reference.is_explained,
        )
    });
    references.dedup_by(|later, first| later.text == first.text);
    references
}

fn read_files<'a>(
    view: &'a RepoView,
    paths: impl IntoIterator<Item = impl Into<String>>,
) -> Vec<File<'a>> {
    let read = |path: String| {
        Some(File {
            text: view.text(&path)?,
            path,
        })
    };
    paths.into_iter().map(Into::into).filter_map(read).collect()
}

fn read_directories<'a>(
    view: &'a RepoView,
    directories: &[&str],
    include: fn(&str) -> bool,
) -> Vec<File<'a>> {
    let paths: BTreeSet<String> = directories
        .iter()
        .flat_map(|directory| view.files_in(directory))
        .collect();
    read_files(view, paths.into_iter().filter(|path| include(path)))
}

fn detect_targets(view: &RepoView) -> Vec<Target> {
    // The generated notes do not show that a tool is in use.
    let has_only_notes =
        |path: &str| view.paths_under(path).next().is_some() && view.paths_under(path).all(is_note);
    let mut targets = Target::detect(|path| view.has(path) && !has_only_notes(path));
    if view.has(AGENTS_MD) || view.has(".agents/skills") {
        targets.push(Target::Codex);
    }
    targets
}

impl<'a> AuditInput<'a> {
    pub fn read(view: &'a RepoView) -> Self {
        let mut input = Self::load(view);
        let resolver = Resolver::new(view);
        input.paths = deduplicate(input.guides.iter().flat_map(|guide| resolver.paths(guide)));
        input
    }

    /// Like [`Self::read`], but leaves [`Self::paths`] empty. Finding the paths is slow, and is not
    /// needed to determine which files to request.
    pub fn load(view: &'a RepoView) -> Self {
        let settings = SETTINGS_FILES
            .into_iter()
            .chain(MCP_FILES.map(|(path, _)| path));
        let mut commit_hooks = read_files(view, HOOK_MANAGER_FILES);
        let scripts = HOOK_SCRIPTS
            .into_iter()
            .flat_map(|name| view.paths_ending_in(name))
            .filter(|path| path.matches('/').count() <= 2 && !is_sample(path));
        commit_hooks.extend(read_files(view, scripts.take(MAX_HOOK_SCRIPTS)));
        commit_hooks.extend(read_directories(view, &[".github/hooks"], |path| {
            extension(path) == "json"
        }));
        let mut input = Self {
            view,
            targets: detect_targets(view),
            reachable_files: BTreeMap::new(),
            guides: Vec::new(),
            rules: read_directories(view, &RULE_DIRS, is_rule),
            skill_files: Vec::new(),
            agents_and_commands: Vec::new(),
            supporting_files: Vec::new(),
            skipped_supporting_files: 0,
            settings: settings
                .filter_map(|path| Some((path, config::parse(path, view.text(path)?))))
                .collect(),
            commit_hooks,
            package_json: view
                .text("package.json")
                .and_then(|text| serde_json::from_str(text).ok())
                .unwrap_or_default(),
            learnings: read_files(view, LEARNINGS_FILES)
                .first()
                .map(|file| Document::parse(&file.path, file.text)),
            paths: Vec::new(),
            commands: Vec::new(),
            sources: Vec::new(),
            skill_paths: SkillPaths::find(view),
            has_content: OnceCell::new(),
            is_skills_repository: OnceCell::new(),
        };
        if MAIN_FILES.iter().any(|path| view.has(path)) || !input.rules.is_empty() {
            input.load_guides(&Resolver::new(view));
        }
        // Each group is requested only once the more important ones are complete, so that a large
        // catalogue of skills cannot use up the view's limit on files.
        if !view.has_pending_requests() {
            input.load_skills_and_agents();
        }
        if !view.has_pending_requests() {
            input.load_supporting_files();
        }
        input
    }

    fn load_skills_and_agents(&mut self) {
        let SkillPaths {
            installed,
            published,
        } = &self.skill_paths;
        let documents = installed.iter().filter(|path| extension(path) == "md");
        self.skill_files = read_files(self.view, documents.chain(published));
        self.agents_and_commands = read_directories(self.view, &AGENT_AND_COMMAND_DIRS, |path| {
            matches!(&*extension(path), "md" | "toml")
        });
    }

    fn load_supporting_files(&mut self) {
        let view = self.view;
        let is_script = |path: &str| SCRIPT_EXTENSIONS.has(&extension(path));
        let nested_guides = NESTED_GUIDES
            .into_iter()
            .flat_map(|name| view.paths_ending_in(name))
            .filter(|path| !MAIN_FILES.contains(path));
        let installed = self
            .skill_paths
            .installed
            .iter()
            .map(String::as_str)
            .filter(|path| is_script(path));
        let mut published = self.skill_paths.published_resources(view);
        published.retain(|path| is_script(path) || extension(path) == "md");
        let mut paths: Vec<&str> = nested_guides.chain(installed).collect();
        paths.extend(published);
        self.skipped_supporting_files = paths.len().saturating_sub(MAX_SUPPORTING_FILES);
        paths.truncate(MAX_SUPPORTING_FILES);
        self.supporting_files = read_files(view, paths);
    }

    fn load_guides(&mut self, resolver: &Resolver<'_>) {
        let view = self.view;
        let mut parsed = BTreeMap::<String, (Document, Vec<String>)>::new();
        for main_file in MAIN_FILES {
            let mut pending = vec![main_file.to_owned()];
            let mut reached = BTreeSet::new();
            while let Some(path) = pending.pop().filter(|_| reached.len() < MAX_IMPORTS) {
                let file = view.resolve(&path).zip(view.text(&path));
                let Some((path, text)) = file.filter(|(path, _)| !reached.contains(path)) else {
                    continue;
                };
                let (_, imports) = parsed
                    .entry(path.clone())
                    .or_insert_with(|| parse_with_imports(resolver, &path, text));
                pending.extend(imports.iter().cloned());
                reached.insert(path);
            }
            if !reached.is_empty() {
                self.reachable_files.insert(main_file, reached);
            }
        }
        let always_applied_rules: Vec<_> = self
            .rules
            .iter()
            .filter(|rule| applies_always(rule) && !parsed.contains_key(&rule.path))
            .map(|rule| (Document::parse(&rule.path, rule.text), Vec::new()))
            .collect();
        let mut sources = Vec::new();
        for (document, imports) in parsed.into_values().chain(always_applied_rules) {
            sources.extend(resolver.imports(&document));
            sources.extend(resolver.links(&document));
            let is_pointer = !imports.is_empty()
                && !document.lines.iter().any(Line::is_fenced)
                && document.distinct_word_count() <= points::MAX_POINTER_WORDS;
            let is_copied_rule = !MAIN_FILES.contains(&&*document.path)
                && self
                    .guides
                    .iter()
                    .any(|other| other.significant_lines() == document.significant_lines());
            if !is_pointer && !is_copied_rule && !document.lines.is_empty() {
                self.guides.push(document);
            }
        }
        self.sources = deduplicate(sources);
        self.commands = deduplicate(
            self.guides
                .iter()
                .flat_map(|guide| commands::find(view, resolver, guide)),
        );
    }

    /// Returns the guides that some tool reaches from its main file.
    pub fn main_guides(&self) -> impl Iterator<Item = &Document> {
        self.guides.iter().filter(|guide| {
            self.reachable_files
                .values()
                .any(|reached| reached.contains(&guide.path))
        })
    }

    /// Returns the guides' lines. A line that several guides share is returned once.
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        let mut seen = HashSet::new();
        self.guides.iter().flat_map(move |guide| {
            let unseen: Vec<_> = guide
                .lines
                .iter()
                .filter(|line| !seen.contains(&line.raw))
                .collect();
            seen.extend(unseen.iter().map(|line| &line.raw));
            unseen
        })
    }

    /// True if the guides say something about this repository, unlike an empty template.
    pub fn has_content(&self) -> bool {
        *self.has_content.get_or_init(|| {
            let paths = self
                .paths
                .iter()
                .filter(|path| path.exists() && path.is_explained)
                .count();
            let commands = self
                .commands
                .iter()
                .filter(|command| command.exists())
                .count();
            let words: HashSet<String> = self.lines().flat_map(Line::words).collect();
            let min_words = if commands > 0 {
                points::MIN_WORDS
            } else {
                points::MIN_WORDS_WITHOUT_COMMANDS
            };
            paths + commands >= points::MIN_REFERENCES && words.len() >= min_words
        })
    }

    /// True if the repository consists mainly of skills and has no guide with content. The checks
    /// for a guide then do not apply.
    pub fn is_skills_repository(&self) -> bool {
        *self.is_skills_repository.get_or_init(|| {
            !self.has_content() && self.skill_paths.are_at_least_half_of_files(self.view)
        })
    }

    pub fn skills(&self) -> impl Iterator<Item = &File<'a>> {
        self.skill_files
            .iter()
            .filter(|file| file_name(&file.path) == SKILL_FILE)
    }

    /// Returns the skills in the tools' own directories.
    pub fn installed_skills(&self) -> impl Iterator<Item = &File<'a>> {
        self.skills()
            .filter(|skill| self.skill_paths.installed.contains(&skill.path))
    }

    /// Returns a settings file's content, or null if it is missing or invalid.
    pub fn settings_json(&self, path: &str) -> &Value {
        self.settings
            .get(path)
            .and_then(|parsed| parsed.as_ref().ok())
            .unwrap_or(&Value::Null)
    }

    /// Counts the configuration files that were not read because of a limit on files.
    pub fn skipped_files(&self) -> usize {
        self.view.skipped_files() + self.skipped_supporting_files
    }

    /// Returns the text of every configuration file that was read, by path.
    pub fn files(&self) -> BTreeMap<&str, &str> {
        let listed = [
            &self.rules,
            &self.skill_files,
            &self.agents_and_commands,
            &self.supporting_files,
        ];
        let guides = self.reachable_files.values().flatten().map(String::as_str);
        let settings = self
            .settings
            .keys()
            .copied()
            .filter(|path| *path != ".vscode/settings.json");
        guides
            .chain(listed.into_iter().flatten().map(|file| &*file.path))
            .chain(settings)
            .chain(self.learnings.iter().map(|learnings| &*learnings.path))
            .filter_map(|path| Some((path, self.view.text(path)?)))
            .collect()
    }
}

/// Parses a document. Also returns its imports, and any other main file that it points to.
fn parse_with_imports(resolver: &Resolver<'_>, path: &str, text: &str) -> (Document, Vec<String>) {
    let document = Document::parse(path, text);
    let mut imports: Vec<String> = resolver
        .imports(&document)
        .into_iter()
        .filter(Reference::exists)
        .map(|import| import.text)
        .filter(|path| matches!(&*extension(path), "md" | "mdc" | "txt" | "rst"))
        .collect();
    // In a checkout without symbolic links, a link is a file that contains its target's name.
    let points_to = |main_file: &&str| {
        *main_file != path
            && document
                .lines
                .iter()
                .any(|line| line.raw.contains(main_file))
            && resolver.locate(&document, main_file).is_some()
            && (document.distinct_word_count() <= points::MAX_POINTER_WORDS
                || resolver
                    .links(&document)
                    .iter()
                    .any(|link| link.text == **main_file))
    };
    imports.extend(MAIN_FILES.into_iter().filter(points_to).map(str::to_owned));
    if blocks::read(text, blocks::INSTRUCTIONS).is_ok_and(|block| block.is_some()) {
        imports.push(AGENTS_MD.to_owned());
    }
    (document, imports)
}

/// True if a rule is loaded for every task, and not only for some paths or on request.
fn applies_always(rule: &File<'_>) -> bool {
    let fields = front::split(rule.text).0;
    let always_apply = fields.get("alwaysApply").and_then(Value::as_bool);
    let has_globs = |key| !front::list(fields.get(key)).is_empty();
    match rule.path.split('/').next() {
        Some(".cursor") => always_apply == Some(true) && extension(&rule.path) == "mdc",
        Some(".github") => {
            matches!(&front::list(fields.get("applyTo"))[..], [glob] if glob == "**" || glob == "**/*")
        }
        Some(".agents") => {
            always_apply.unwrap_or(!["paths", "globs", "applyTo"].into_iter().any(has_globs))
        }
        _ => !has_globs("paths"),
    }
}
