//! User actions on the fake GitHub, such as installing the App or merging a pull request.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::{CheckRun, GitHub, Installation, Pull, Repo, Source};
use crate::support::git::Git;

#[derive(Clone, Copy)]
pub struct NewPull<'a> {
    pub repo: &'a str,
    pub title: &'a str,
    pub author: &'a str,
    pub base: &'a str,
    /// If empty, a new branch is created.
    pub branch: &'a str,
    pub files: &'a [(&'a str, &'a str)],
    pub is_draft: bool,
    pub source: Source,
}

impl Default for NewPull<'_> {
    fn default() -> Self {
        Self {
            repo: "acme/api",
            title: "Add a thing",
            author: "writer",
            base: "main",
            branch: "",
            files: &[],
            is_draft: false,
            source: Source::Branch,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Merge {
    Squash,
    Commit,
    Rebase,
}

/// A handle to a pull request.
#[derive(Clone)]
pub struct PullRequest {
    github: GitHub,
    repo: i64,
    pub number: usize,
}

fn author_option(login: &str) -> String {
    format!("--author={login} <{login}@example.com>")
}

impl GitHub {
    /// Installs the App on an organization, whose admin is `ORG-admin`.
    pub fn install(&self, org: &str) {
        let mut world = self.world();
        let account = world.user(org);
        let admin = world.user(&format!("{org}-admin"));
        world
            .accounts
            .iter_mut()
            .find(|known| known.id == account)
            .unwrap()
            .kind = "Organization";
        let id = world.next_id();
        let created_at = world.now();
        let members = [(admin, ("active", "admin"))].into();
        let installation = Installation {
            id,
            account,
            created_at,
            members,
            is_suspended: false,
            blocks_server_ip: false,
            hourly_limit: 5_000,
            used: 0,
            resets_at: 0,
        };
        world.installations.push(installation);
        world.emit_installation_event(org, "installation", json!({"action": "created"}));
    }

    /// Applies `suspend`, `unsuspend` or `deleted` to the installation, and queues its webhook.
    pub fn change_installation(&self, org: &str, action: &str) {
        let mut world = self.world();
        world.installation(org).is_suspended = action == "suspend";
        world.emit_installation_event(org, "installation", json!({"action": action}));
        let id = world.installation(org).id;
        world
            .installations
            .retain(|installation| action != "deleted" || installation.id != id);
    }

    /// Adds a member with GitHub's state and role. Use `collaborator` for an outside collaborator.
    pub fn join(&self, org: &str, login: &str, state: &'static str, role: &'static str) {
        let mut world = self.world();
        let user = world.user(login);
        world.installation(org).members.insert(user, (state, role));
    }

    pub fn leave(&self, org: &str, login: &str) {
        let mut world = self.world();
        let user = world.user(login);
        world.installation(org).members.remove(&user);
        let owner = world.user(org);
        for team in world.teams.iter_mut().filter(|team| team.org == owner) {
            team.members.remove(&user);
        }
        let event =
            json!({"action": "member_removed", "membership": {"user": world.show_account(user)}});
        world.emit_installation_event(org, "organization", event);
    }

    /// Creates a private repository with this history.
    pub fn host(&self, full_name: &str, git: Git) {
        let mut world = self.world();
        let (owner, name) = full_name.split_once('/').unwrap();
        let id = world.next_id();
        let owner = world.user(owner);
        let name = name.to_owned();
        world.repos.push(Repo {
            id,
            owner,
            name,
            git,
            former_names: Vec::new(),
            hidden_from: Vec::new(),
            pulls: Vec::new(),
            git_cache: HashMap::new(),
            default_branch: "main",
            is_private: true,
            is_installed: true,
            pushed_at: None,
        });
    }

    pub fn create_repo(&self, full_name: &str) {
        self.host(full_name, Git::with(&[("README.md", "# A project\n")]));
    }

    pub fn git(&self, full_name: &str) -> Git {
        self.world().repo(full_name).git.clone()
    }

    /// Renames a repository, or transfers it if the owner differs.
    pub fn move_repo(&self, from: &str, to: &str) {
        let mut world = self.world();
        let (owner, name) = to.split_once('/').unwrap();
        let owner = world.user(owner);
        let repo = world.repo(from);
        let action = if repo.owner == owner {
            "renamed"
        } else {
            "transferred"
        };
        repo.owner = owner;
        repo.name = name.to_owned();
        repo.former_names.push(from.to_owned());
        world.emit(to, "repository", json!({"action": action}));
    }

    /// Runs git commands that move a branch, and queues the push webhook.
    pub fn push_with<T>(&self, repo: &str, branch: &str, work: impl FnOnce(&Git) -> T) -> T {
        let git = self.git(repo);
        git.switch(branch);
        let before = git.sha(branch);
        let result = work(&git);
        let after = git.sha(branch);
        let listed = git.run(&["rev-list", "--reverse", &format!("{before}..{after}")]);
        let show = |id| {
            let changed = git.run(&["diff-tree", "-r", "--name-only", "--no-commit-id", id]);
            json!({"id": id, "distinct": true, "modified": changed.lines().collect::<Vec<_>>()})
        };
        let event = json!({
            "ref": format!("refs/heads/{branch}"), "before": before, "after": after,
            "forced": git.text(&["merge-base", "--is-ancestor", &before, &after]).is_none(),
            "commits": listed.lines().map(show).collect::<Vec<_>>(),
        });
        self.world().emit(repo, "push", event);
        result
    }

    pub fn push(&self, repo: &str, branch: &str, author: &str, files: &[(&str, &str)]) -> String {
        self.world().user(author);
        self.push_with(repo, branch, |git| {
            git.commit_with(&[&author_option(author)], "Work on it", files)
        })
    }

    pub fn open(&self, new: NewPull<'_>) -> PullRequest {
        let git = self.git(new.repo);
        let number = self.world().repo(new.repo).pulls.len() + 1;
        let branch = if new.branch.is_empty() {
            format!("topic-{number}")
        } else {
            new.branch.to_owned()
        };
        git.switch(new.base);
        git.switch(&branch);
        let head = (
            branch,
            git.commit_with(&[&author_option(new.author)], new.title, new.files),
        );
        let title = new.title.to_owned();
        let author = Some(self.world().user(new.author));
        let base = (new.base.to_owned(), git.sha(new.base));
        let pull = self.add(
            new.repo,
            Pull {
                title,
                author,
                head,
                base,
                is_draft: new.is_draft,
                source: new.source,
                ..Pull::default()
            },
        );
        pull.emit_webhook("opened");
        pull
    }

    /// Adds a pull request without queueing a webhook.
    pub fn add(&self, repo: &str, pull: Pull) -> PullRequest {
        let mut world = self.world();
        let now = world.now();
        let repo = world.repo(repo);
        let at = pull.merged_at.unwrap_or(now);
        let number = repo.pulls.len() + 1;
        repo.pulls.push(Pull {
            number,
            created_at: at,
            updated_at: at,
            closed_at: pull.merged_at,
            ..pull
        });
        PullRequest {
            github: self.clone(),
            repo: repo.id,
            number,
        }
    }

    /// Counts the requests whose method and path contain all of these words.
    pub fn calls(&self, words: &str) -> usize {
        let matches = |call: &&String| words.split(' ').all(|word| call.contains(word));
        self.world().calls.iter().filter(matches).count()
    }
}

impl PullRequest {
    /// Modifies the pull request without queueing a webhook.
    pub fn alter<T>(&self, change: impl FnOnce(&mut Pull) -> T) -> T {
        let mut world = self.github.world();
        change(
            &mut world
                .repos
                .iter_mut()
                .find(|repo| repo.id == self.repo)
                .unwrap()
                .pulls[self.number - 1],
        )
    }

    pub fn repo_name(&self) -> String {
        let world = self.github.world();
        world.full_name(
            world
                .repos
                .iter()
                .find(|repo| repo.id == self.repo)
                .unwrap(),
        )
    }

    pub fn head(&self) -> String {
        self.alter(|pull| pull.head.1.clone())
    }

    /// Queues a `pull_request` webhook with this action.
    pub fn emit_webhook(&self, action: &str) {
        let name = self.repo_name();
        let now = self.github.world().now();
        let pull = self.alter(|pull| {
            pull.updated_at = now;
            pull.clone()
        });
        let mut world = self.github.world();
        let shown: Value = world.show_pull(&world.repos[world.find(&name).unwrap()], &pull);
        world.emit(
            &name,
            "pull_request",
            json!({"action": action, "number": self.number, "pull_request": shown}),
        );
    }

    /// Modifies the pull request, and queues a webhook with this action.
    pub fn edit(&self, action: &str, change: impl FnOnce(&mut Pull)) {
        self.alter(change);
        self.emit_webhook(action);
    }

    pub fn push(&self, files: &[(&str, &str)]) {
        let git = self.github.git(&self.repo_name());
        git.switch(&self.alter(|pull| pull.head.0.clone()));
        let head = git.commit("More work", files);
        self.edit("synchronize", |pull| pull.head.1 = head);
    }

    pub fn close(&self) {
        let now = self.github.world().now();
        self.edit("closed", |pull| pull.closed_at = Some(now));
    }

    pub fn merge(&self) -> &Self {
        self.merge_by(Merge::Squash)
    }

    pub fn merge_by(&self, how: Merge) -> &Self {
        let Pull {
            head: (_, head),
            base: (base, _),
            title,
            ..
        } = self.alter(|pull| pull.clone());
        let landed = self.github.push_with(&self.repo_name(), &base, |git| {
            let before = git.sha("HEAD");
            match how {
                Merge::Squash => {
                    git.run(&["merge", "--squash", &head]);
                    git.commit(
                        &format!("{} (#{})", title.replace('\0', ""), self.number),
                        &[],
                    )
                }
                Merge::Commit => git.run(&["merge", "--no-ff", "--no-edit", &head]),
                Merge::Rebase => git.run(&["cherry-pick", "-x", &format!("{before}..{head}")]),
            };
            git.run(&["rev-list", &format!("{before}..HEAD")])
        });
        let now = Some(self.github.world().now());
        self.edit("closed", |pull| {
            pull.closed_at = now;
            pull.merged_at = now;
            pull.landed = landed.lines().map(str::to_owned).collect();
        });
        self
    }

    /// Returns the check runs on all of the pull request's head commits, oldest first.
    pub fn check_runs(&self) -> Vec<CheckRun> {
        let world = self.github.world();
        let external_id = format!("tonnage:pr:{}", self.number);
        world
            .check_runs
            .iter()
            .filter(|run| run.repo == self.repo && run.external_id == external_id)
            .cloned()
            .collect()
    }

    /// Returns the check run on the current head commit. Panics unless there is exactly one.
    #[track_caller]
    pub fn check_run(&self) -> CheckRun {
        let mut runs = self.check_runs();
        let head = self.head();
        runs.retain(|run| run.head == head);
        assert_eq!(runs.len(), 1, "{runs:#?}");
        runs.remove(0)
    }

    /// Returns the bodies of the App's comments.
    pub fn comments(&self) -> Vec<String> {
        let world = self.github.world();
        let comments = world
            .comments
            .iter()
            .filter(|comment| comment.repo == self.repo && comment.number == self.number)
            .filter(|comment| comment.is_from_app);
        comments.map(|comment| comment.body.clone()).collect()
    }
}
