mod importing;
mod ownership;
mod rules;
mod servers;
mod skills;

use std::collections::BTreeMap;
use std::path::Path;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::agents::files::config;
use crate::agents::{front, init};
use crate::scoring::fixtures::seeded;

struct TestRepo(tempfile::TempDir);

const SERVERS: &str = r#"{"mcpServers": {
    "local": {"command": "npx", "args": ["-y", "db"], "env": {"TOKEN": "${TOKEN}", "MODE": "ro"}},
    "remote": {"type": "http", "url": "https://mcp.example.com", "headers": {"Authorization": "Bearer ${KEY}"}}
}}"#;

impl TestRepo {
    fn with(files: &[(&str, &str)]) -> Self {
        let repo = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(path, text)| repo.write(path, text));
        repo
    }

    fn with_source() -> Self {
        Self::with(&[
            ("AGENTS.md", "# Shop\n\nRun `npm test`.\n"),
            (
                ".agents/rules/api.md",
                "---\ndescription: Handlers: keep thin\npaths: ['*.{ts,tsx}']\n---\nKeep handlers thin.\n",
            ),
            (
                ".agents/skills/ship/SKILL.md",
                "---\nname: ship\ndescription: Use when: shipping\n---\nRun the script.\n",
            ),
            (".agents/skills/ship/scripts/run.sh", "true\n"),
            (".agents/rules/style.md", "Use tabs.\n"),
            (".agents/mcp.json", SERVERS),
        ])
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn workspace(&self) -> Workspace {
        Workspace::open(self.0.path()).unwrap()
    }

    fn exists(&self, path: &str) -> bool {
        self.0.path().join(path).exists()
    }

    /// Syncs, and returns the warnings.
    fn sync_warnings(&self, targets: &[Target]) -> Vec<String> {
        let mut workspace = self.workspace();
        let warnings = plan(&mut workspace, targets).unwrap();
        commit(workspace).unwrap();
        warnings
    }

    /// Runs `init`, and returns its warnings.
    fn init(&self) -> Vec<String> {
        let mut workspace = self.workspace();
        let warnings = init::import_existing(&mut workspace).unwrap();
        if init::needs_draft(&workspace).unwrap() {
            init::save_draft(&mut workspace, "Drafted.\n".to_owned()).unwrap();
        }
        commit(workspace).unwrap();
        warnings
    }

    /// Syncs, and returns the paths that changed.
    fn sync(&self, targets: &[Target]) -> Result<Vec<String>> {
        let mut workspace = self.workspace();
        plan(&mut workspace, targets)?;
        Ok(commit(workspace)?
            .into_iter()
            .map(|edit| edit.path)
            .collect())
    }

    /// Returns every file with its text, and every directory.
    fn snapshot(&self) -> BTreeMap<String, Option<String>> {
        let mut found = BTreeMap::new();
        let mut pending = vec![self.0.path().to_owned()];
        while let Some(path) = pending.pop() {
            pending.extend(
                path.read_dir()
                    .into_iter()
                    .flatten()
                    .map(|entry| entry.unwrap().path()),
            );
            found.insert(
                path.strip_prefix(self.0.path())
                    .unwrap()
                    .display()
                    .to_string(),
                std::fs::read_to_string(&path).ok(),
            );
        }
        found
    }

    #[track_caller]
    fn assert_sync_fails(&self, expected: &str) {
        let before = self.snapshot();
        let error = self.sync(&Target::ALL).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
        assert_eq!(self.snapshot(), before);
    }

    #[cfg(unix)]
    fn link(&self, path: &str, target: impl AsRef<Path>) {
        let path = self.0.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, path).unwrap();
    }
}

#[track_caller]
fn assert_contains(text: &str, expected: &str) {
    assert!(text.contains(expected), "{expected:?} is not in:\n{text}");
}

#[test]
fn each_tool_gets_the_source_in_its_own_form() {
    let repo = TestRepo::with_source();
    let written = repo
        .sync(&Target::ALL)
        .unwrap()
        .into_iter()
        .filter(|path| path != manifest::PATH);
    insta::assert_snapshot!(
        written
            .map(|path| format!("==> {path}\n{}\n", repo.read(&path)))
            .collect::<String>()
    );
}

#[test]
fn links_in_copilots_copy_resolve_to_the_same_files() {
    let repo = TestRepo::with(&[
        (
            "AGENTS.md",
            "See [style](docs/style.md#tabs), [all](/docs) and [us](https://example.com).\n",
        ),
        ("docs/style.md", ""),
    ]);
    repo.sync(&[Target::GithubCopilot]).unwrap();
    assert_contains(
        &repo.read(".github/copilot-instructions.md"),
        "See [style](../docs/style.md#tabs), [all](/docs) and [us](https://example.com).",
    );
}
