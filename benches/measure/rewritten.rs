//! Builds a new linear history from a real clone's trees, and imports it.

use std::io::Write;
use std::process::Stdio;

use crate::support::database::{Database, Engine};
use crate::support::git::Git;
use crate::support::program::tonnage;

/// The start time is in 1980, which leaves room for hundreds of changes over a month apart.
const START: i64 = 315_532_800;
/// The default settings exclude this author, so the import does not read its diffs.
const EXCLUDED_AUTHOR: &str = "dependabot[bot] <49699333+dependabot[bot]@users.noreply.github.com>";

pub struct RewrittenHistory {
    source: Git,
    stream: String,
    now: i64,
}

impl RewrittenHistory {
    pub fn new(source: &Git) -> Self {
        Self {
            source: source.clone(),
            stream: String::new(),
            now: START,
        }
    }

    pub fn skip_days(&mut self, days: i64) {
        self.now += days * 86_400;
    }

    /// Adds a change that results in this tree.
    pub fn commit(&mut self, tree: &str, title: &str) {
        self.commit_as("Author <author@example.com>", tree, title);
    }

    /// Moves to this tree without a change that counts.
    pub fn reset(&mut self, tree: &str) {
        self.commit_as(EXCLUDED_AUTHOR, tree, "Reset");
    }

    fn commit_as(&mut self, author: &str, tree: &str, title: &str) {
        self.now += 60;
        self.stream += &format!(
            "commit refs/heads/main\ncommitter {author} {} +0000\ndata {}\n{title}\nM 040000 {tree} \"\"\n\n",
            self.now,
            title.len()
        );
    }

    pub async fn import(self) -> Database {
        let git = Git::init();
        let objects = [
            "rev-parse",
            "--path-format=absolute",
            "--git-path",
            "objects",
        ];
        git.write(".git/objects/info/alternates", self.source.run(&objects));
        let mut command = git.command(&["fast-import", "--quiet"]);
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let stdin = child.stdin.take();
        stdin.unwrap().write_all(self.stream.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success(), "git fast-import failed");

        let database = Database::new(Engine::Sqlite).await;
        let program = tonnage().with(database.vars());
        program.run_with(&["import", git.path()]).await.ok();
        database
    }
}
