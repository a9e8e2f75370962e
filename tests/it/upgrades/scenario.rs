//! The repositories and pull requests behind a recorded database.
//!
//! Stored jobs name GitHub ids and commits, so the recorder and the tests build this same state.
//! Every date and file is fixed, and a recording keeps [`Scenario::identity`] to detect a
//! difference.

use serde_json::{Value, json};

use crate::support::git::Git;
use crate::support::github::{GitHub, Pull, PullRequest};

/// 2026-05-01T12:00:00Z. It is before the installation, so only a job finds these pull requests.
const START: i64 = 1_777_636_800;
const HOUR: i64 = 3_600;

pub struct Scenario {
    github: GitHub,
    /// Merged before the organization had a model.
    pub estimated: PullRequest,
    /// Has a grade and an audit, and a queued rescore.
    pub graded: PullRequest,
    /// Its job is waiting because the model provider's account is out of credit.
    pub waiting: PullRequest,
    pub skipped: PullRequest,
    /// Merged within `regraded`.
    pub withdrawn: PullRequest,
    /// Has a queued regrade.
    pub regraded: PullRequest,
    /// Graded while open. The job for its merge is queued.
    pub previewed: PullRequest,
    pub failed: PullRequest,
    /// Merged within `outer`. The job that withdraws it is queued.
    pub inner: PullRequest,
    pub outer: PullRequest,
    /// Its job was running when the server was killed.
    pub interrupted: PullRequest,
    pub closed: PullRequest,
    /// The default branch of `acme/api`: its first commit, and two direct commits.
    pub main: [String; 3],
    /// A repository to import.
    pub local: Git,
}

/// Returns source code in which every line contains the name.
fn source(name: &str) -> String {
    let line = |n: usize| format!("let {name}_{n} = step_{}({n}, \"{name}\")?;\n", n * n);
    (0..30).map(line).collect()
}

fn commit(git: &Git, hour: i64, message: &str, files: &[(&str, &str)]) -> String {
    for (path, content) in files {
        git.write(path, content);
    }
    git.run(&["add", "--all"]);
    let date = format!("{} +0000", START + hour * HOUR);
    let mut command = git.command(&["commit", "--quiet", "--message", message]);
    command.envs([("GIT_AUTHOR_DATE", &date), ("GIT_COMMITTER_DATE", &date)]);
    assert!(command.status().unwrap().success());
    git.sha("HEAD")
}

fn commit_source(git: &Git, hour: i64, name: &str) -> String {
    let file = (&*format!("src/{name}.rs"), &*source(name));
    commit(git, hour, &format!("Add {name}"), &[file])
}

fn new_repository() -> Git {
    let git = Git::init();
    commit(&git, 0, "Start", &[("README.md", "# A project\n")]);
    git
}

/// Adds a merged pull request, on a branch `name` that starts at `parent`.
fn add_merged_pull(
    github: &GitHub,
    repo: &str,
    parent: &str,
    name: &str,
    hour: i64,
) -> PullRequest {
    let git = github.git(repo);
    git.run(&["switch", "--quiet", "--create", name, parent]);
    if matches!(name, "graded" | "previewed") {
        git.write("Cargo.lock", "version = 4\n");
    }
    if name == "graded" {
        git.write("AGENTS.md", "# Guide\n\nStart in `src/graded.rs`.\n");
        git.write(".claude/skills/ship/SKILL.md", "No front matter.\n");
    }
    let head = commit_source(&git, hour, name);
    git.switch("main");
    let author = if name == "outer" {
        "newcomer"
    } else {
        "writer"
    };
    let author = github.world().user(author);
    let pull = Pull {
        title: format!("Add {name}, déjà vu"),
        author: Some(author),
        head: (name.to_owned(), head),
        base: ("main".to_owned(), git.sha("main")),
        merged_at: Some(START + hour * HOUR),
        ..Pull::default()
    };
    github.add(repo, pull)
}

impl Scenario {
    /// Builds the final state, in which every pull request is merged or closed.
    pub fn build(github: &GitHub) -> Self {
        github.install("acme");
        github.join("acme", "member", "active", "member");
        for repo in ["acme/api", "acme/web", "acme/docs"] {
            github.host(repo, new_repository());
        }
        add_merged_pull(github, "acme/web", "main", "backfilled", 1);
        commit_source(&github.git("acme/web"), 2, "backfilled_commit");
        add_merged_pull(github, "acme/docs", "main", "unlisted", 1);

        let local = new_repository();
        commit_source(&local, 1, "imported_first");
        commit_source(&local, 2, "imported_second");

        let git = github.git("acme/api");
        let pull = |parent, name, hour| add_merged_pull(github, "acme/api", parent, name, hour);
        let scenario = Self {
            github: github.clone(),
            estimated: pull("main", "estimated", 1),
            graded: pull("main", "graded", 2),
            waiting: pull("main", "waiting", 3),
            skipped: pull("main", "skipped", 4),
            withdrawn: pull("main", "withdrawn", 5),
            regraded: pull("withdrawn", "regraded", 5),
            previewed: pull("main", "previewed", 7),
            failed: pull("main", "failed", 8),
            inner: pull("main", "inner", 9),
            outer: pull("inner", "outer", 9),
            interrupted: pull("main", "interrupted", 11),
            closed: pull("main", "closed", 12),
            main: [
                git.sha("main"),
                commit_source(&git, 20, "pushed_first"),
                commit_source(&git, 21, "pushed_second"),
            ],
            local,
        };
        scenario
            .skipped
            .alter(|pull| pull.title = "Revert \"Add a thing\"".to_owned());
        scenario.closed.alter(|pull| pull.merged_at = None);
        scenario
    }

    /// Returns the ids and commits that a recorded database refers to.
    pub fn identity(&self) -> Value {
        let world = self.github.world();
        let accounts: Vec<_> = world.accounts.iter().map(|account| account.id).collect();
        let repositories: Vec<_> = world.repos.iter().map(|repo| repo.id).collect();
        let pulls = world.repos.iter().flat_map(|repo| &repo.pulls);
        let heads: Vec<_> = pulls.map(|pull| &pull.head.1).collect();
        json!({
            "installation": world.installations[0].id,
            "accounts": accounts,
            "repositories": repositories,
            "heads": heads,
        })
    }
}
