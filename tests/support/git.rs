//! Real git repositories, isolated from the machine's git configuration.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use tempfile::TempDir;

#[derive(Clone)]
pub struct Git {
    pub root: PathBuf,
    _temp_dir: Option<Arc<TempDir>>,
}

impl Git {
    /// Creates a repository named `project`, without any commit.
    pub fn init() -> Self {
        let temp_dir = tempfile::tempdir().unwrap();
        let root = temp_dir.path().join("project");
        std::fs::create_dir(&root).unwrap();
        let git = Self {
            root,
            _temp_dir: Some(Arc::new(temp_dir)),
        };
        git.run(&["init", "--quiet", "--initial-branch=main"]);
        git
    }

    /// Creates a repository whose first commit has these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let git = Self::init();
        git.commit("Start", files);
        git
    }

    /// Opens an existing repository.
    pub fn at(root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            _temp_dir: None,
        }
    }

    pub fn path(&self) -> &str {
        self.root.to_str().unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command
            .current_dir(&self.root)
            .env_clear()
            .env("GIT_CONFIG_NOSYSTEM", "1");
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        for setting in [
            "user.name=Author",
            "user.email=author@example.com",
            "gc.auto=0",
            "maintenance.auto=false",
            "core.quotePath=false",
        ] {
            command.args(["-c", setting]);
        }
        command.args(arguments);
        command
    }

    /// Runs git and returns its standard output, or `None` if it fails.
    pub fn bytes(&self, arguments: &[&str]) -> Option<Vec<u8>> {
        let output = self.command(arguments).output().unwrap();
        output.status.success().then_some(output.stdout)
    }

    /// Like [`Self::bytes`], but returns trimmed text.
    pub fn text(&self, arguments: &[&str]) -> Option<String> {
        Some(
            String::from_utf8_lossy(&self.bytes(arguments)?)
                .trim()
                .to_owned(),
        )
    }

    /// Runs git and returns its trimmed standard output. Panics if it fails.
    pub fn run(&self, arguments: &[&str]) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "git {arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    pub fn sha(&self, name: &str) -> String {
        self.run(&["rev-parse", name])
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        std::fs::create_dir_all(path.parent().unwrap_or(Path::new("."))).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.root.join(path))
            .unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    pub fn has(&self, path: &str) -> bool {
        self.root.join(path).symlink_metadata().is_ok()
    }

    pub fn commit(&self, message: &str, files: &[(&str, &str)]) -> String {
        self.commit_with(&[], message, files)
    }

    /// Commits with extra options for `git commit`, such as `--author`.
    pub fn commit_with(&self, options: &[&str], message: &str, files: &[(&str, &str)]) -> String {
        for (path, content) in files {
            self.write(path, content);
        }
        self.run(&["add", "--all"]);
        self.run(
            &[
                &["commit", "--quiet", "--allow-empty", "--message", message],
                options,
            ]
            .concat(),
        );
        self.sha("HEAD")
    }

    /// Switches to the branch, creating it from the current one if needed.
    pub fn switch(&self, branch: &str) {
        if self.bytes(&["switch", "--quiet", branch]).is_none() {
            self.run(&["switch", "--quiet", "--create", branch]);
        }
    }
}
