//! Local repositories, through the `git` command. Everything here blocks.
//!
//! Only plumbing commands are used, and every setting that affects a diff is pinned, so results do
//! not depend on a user's configuration or the state of their checkout.

mod batch;
mod discovery;
mod history;
mod mailmap;
mod merges;
mod message;
mod origin;
mod reader;
mod revisions;
mod view;
mod working_tree;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};

use crate::model::Sha;
pub use discovery::find_repositories;
pub use history::{Author, Landed, LandedKind};
pub use mailmap::Mailmap;
pub use merges::Wrapper;
pub use message::co_authors;
pub use origin::Origin;
pub use reader::Reader;
pub use revisions::Span;
pub use view::{fill_from_folder, view_of_folder, view_of_revision};

const EMPTY_TREE_SHA1: &str = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
const EMPTY_TREE_SHA256: &str = "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321";

/// Environment variables that are removed, because they would point git at another repository or
/// change its diffs.
const IGNORED_VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_DIFF_OPTS",
    "GIT_EXTERNAL_DIFF",
];
const PINNED_SETTINGS: [&str; 6] = [
    "diff.default.binary=auto",
    "core.attributesFile=",
    "core.bigFileThreshold=512m",
    "core.fsmonitor=false",
    "i18n.logOutputEncoding=UTF-8",
    "color.ui=never",
];

#[derive(Debug, Clone)]
pub struct Repository {
    /// The top of the work tree, or the bare repository.
    root: PathBuf,
    /// The empty tree's object id, in this repository's hash format.
    empty_tree: &'static str,
}

impl Repository {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.display();
        if !folder.is_dir() {
            bail!("{path} is not a folder; expected a folder that contains a git repository");
        }
        let mut repository = Self {
            root: folder
                .canonicalize()
                .with_context(|| format!("{path} cannot be read"))?,
            empty_tree: EMPTY_TREE_SHA1,
        };
        let format = repository
            .text(&["rev-parse", "--show-object-format"])
            .map_err(
                |error| match error.to_string().contains("not a git repository") {
                    true => anyhow!("{path} is not in a git repository; pass a folder inside one"),
                    false => error,
                },
            )?;
        if format == "sha256" {
            repository.empty_tree = EMPTY_TREE_SHA256;
        }
        if let Ok(path_to_root) = repository.text(&["rev-parse", "--show-cdup"]) {
            repository.root = repository.root.join(path_to_root).canonicalize()?;
        }
        Ok(repository)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer == "true")
    }

    /// True for a blobless or treeless clone, in which git downloads missing objects on demand.
    pub fn is_partial(&self) -> bool {
        let keys = r"^(remote\..*\.partialclonefilter|extensions\.partialclone)$";
        self.output(&["config", "--get-regexp", keys]).is_ok()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.current_dir(&self.root).stdin(Stdio::null());
        for variable in IGNORED_VARIABLES {
            command.env_remove(variable);
        }
        command.envs([
            ("LC_ALL", "C"),
            ("GIT_ATTR_NOSYSTEM", "1"),
            ("GIT_TERMINAL_PROMPT", "0"),
        ]);
        command.envs([("GIT_OPTIONAL_LOCKS", "0"), ("GIT_LITERAL_PATHSPECS", "1")]);
        command
            .args(PINNED_SETTINGS.iter().flat_map(|setting| ["-c", setting]))
            .args(arguments);
        command
    }

    fn output(&self, arguments: &[&str]) -> Result<Vec<u8>> {
        let output = self.command(arguments).output().map_err(spawn_error)?;
        if !output.status.success() {
            bail!(
                "git: {}",
                String::from_utf8_lossy(&output.stderr)
                    .trim()
                    .trim_start_matches("fatal: ")
            );
        }
        Ok(output.stdout)
    }

    /// Runs git and returns its trimmed output.
    fn text(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.output(arguments)?)
            .trim()
            .to_owned())
    }

    /// Runs git and returns the object id that it prints, or `None` if it fails or prints anything
    /// else.
    fn sha(&self, arguments: &[&str]) -> Option<Sha> {
        let text = self.text(arguments).ok()?;
        (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())).then_some(Sha(text))
    }
}

fn spawn_error(error: std::io::Error) -> anyhow::Error {
    anyhow!("failed to start git ({error}); install it and put it on the PATH")
}
