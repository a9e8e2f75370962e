//! `tonnage import` and `serve --import`.

mod command;
mod merges;
mod random_histories;
mod reconcile;

use std::path::Path;

use crate::support::database::{Database, Engine};
use crate::support::git::Git;
use crate::support::program::{Program, tonnage};

pub const ONE: &str = "Author One <one@example.com>";
pub const TWO: &str = "Author Two <two@example.com>";
pub const THREE: &str = "Author Three <three@example.com>";

/// A repository on `main` with an empty root commit, and a database to import into.
pub struct Project {
    pub git: Git,
    pub database: Database,
}

/// Returns source code with exactly `count` effective lines, all unique to `name`.
pub fn lines(name: &str, count: usize) -> String {
    (0..count)
        .map(|index| {
            format!(
                "let {name}_{index} = compute_{name}({index}, {});\n",
                index * 7 + 3
            )
        })
        .collect()
}

impl Project {
    pub async fn new(engine: Engine) -> Self {
        let git = Git::init();
        git.commit("Start", &[]);
        Self {
            git,
            database: Database::new(engine).await,
        }
    }

    pub fn cli(&self) -> Program {
        tonnage().with(self.database.vars()).inside(&self.git.root)
    }

    pub async fn import(&self) -> String {
        self.import_from(&self.git.root).await
    }

    pub async fn import_from(&self, folder: &Path) -> String {
        self.cli().inside(folder).run("import").await.ok()
    }

    /// Commits a new file of `count` effective lines.
    pub fn write(&self, author: &str, message: &str, name: &str, count: usize) -> String {
        self.commit(
            author,
            message,
            &[(&format!("{name}.rs"), &lines(name, count))],
        )
    }

    pub fn commit(&self, author: &str, message: &str, files: &[(&str, &str)]) -> String {
        self.git.commit_with(&["--author", author], message, files)
    }

    pub fn branch(&self, name: &str, start: &str) {
        self.git
            .run(&["switch", "--quiet", "--force-create", name, start]);
    }

    pub fn merge(&self, branch: &str, into: &str, message: &str) {
        self.git.switch(into);
        self.git
            .run(&["merge", "--no-ff", branch, "--message", message]);
    }

    pub fn merge_pull_request(&self, number: usize, branch: &str, into: &str) {
        self.merge(
            branch,
            into,
            &format!("Merge pull request #{number} from acme/{branch}\n\nWork {number}"),
        );
    }

    /// Merges a branch of two commits, which together have `count` effective lines.
    pub fn pull_request(&self, number: usize, author: &str, count: usize, into: &str) {
        let branch = format!("topic-{number}");
        self.branch(&branch, into);
        self.write(author, "First part", &format!("first{number}"), count / 2);
        self.write(
            author,
            "Second part",
            &format!("second{number}"),
            count - count / 2,
        );
        self.merge_pull_request(number, &branch, into);
    }

    /// Returns a new clone with the same folder name. Its remote is the original's folder.
    pub fn clone(&self, options: &[&str]) -> Git {
        let clone = Git::init();
        std::fs::remove_dir_all(clone.root.join(".git")).unwrap();
        let source = format!("file://{}", self.git.path());
        clone.run(
            &[
                &["clone", "--quiet", "--branch=main", &source, "."],
                options,
            ]
            .concat(),
        );
        clone
    }

    /// Selects an expression of each change `c` and its person `p` in an organization, sorted.
    pub async fn select(&self, org: &str, expression: &str, condition: &str) -> Vec<String> {
        let mut rows = self
            .database
            .strings(&format!(
                "SELECT {expression} FROM changes c JOIN contributors p ON p.id = c.contributor_id
                 JOIN organizations o ON o.id = c.org_id WHERE o.slug = '{org}' AND {condition}"
            ))
            .await;
        rows.sort();
        rows
    }

    /// Returns each counted change as `title: username, effective lines`, sorted.
    pub async fn counted(&self) -> Vec<String> {
        self.select(
            "local",
            "c.title || ': ' || p.login || ', ' || c.effective_lines",
            "c.counted",
        )
        .await
    }

    /// Returns the stored reason why a pull request does not count.
    pub async fn reason(&self, number: usize) -> String {
        self.select("local", "c.note", &format!("c.number = {number}"))
            .await
            .concat()
    }
}
