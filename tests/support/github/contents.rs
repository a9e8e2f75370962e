//! Commits, diffs, trees and blobs, from git.

use axum::response::IntoResponse;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::server::{ApiResult, Request, api_error, not_found, reply};
use super::{Repo, World};

const EMPTY_TREE: &str = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
/// GitHub omits large patches. The smallest reported cases are slightly above these limits.
const MAX_PATCH_BYTES: usize = 350_000;
const MAX_PATCH_LINES: usize = 2_000;
const MAX_TREE_ENTRIES: usize = 100_000;

impl Repo {
    fn cached(&mut self, key: String, work: impl FnOnce(&Self) -> Value) -> Value {
        if !self.git_cache.contains_key(&key) {
            let value = work(self);
            self.git_cache.insert(key.clone(), value);
        }
        self.git_cache[&key].clone()
    }

    /// Returns the files changed since the merge base, as in a pull request.
    pub(super) fn files_between(&mut self, base: &str, head: &str) -> Value {
        self.cached(format!("{base}...{head}"), |repo| {
            repo.diff(&repo.git.run(&["merge-base", base, head]), head)
        })
    }

    fn diff(&self, from: &str, to: &str) -> Value {
        let raw = self.git.run(&["diff-tree", "-r", "-M", "-z", from, to]);
        let patches = self
            .git
            .bytes(&["diff-tree", "-r", "-M", "-p", from, to])
            .unwrap();
        let patches = format!("\n{}", String::from_utf8_lossy(&patches));
        let mut fields = raw.split_terminator('\0');
        let mut patches = patches.split("\ndiff --git ").skip(1);
        let mut files = Vec::new();
        while let Some(record) = fields.next() {
            let [_, _, old, new, letter] = record.split(' ').collect::<Vec<_>>()[..] else {
                panic!("{record}")
            };
            let previous = letter.starts_with('R').then(|| fields.next());
            // A file that changes its type has two patches.
            let parts = patches.by_ref().take(if letter == "T" { 2 } else { 1 });
            let hunks = parts
                .filter_map(|part| Some(&part[part.find("\n@@")? + 1..]))
                .collect::<Vec<_>>()
                .join("\n");
            let patch = hunks.strip_suffix('\n').unwrap_or(&hunks);
            let count = |sign| {
                patch
                    .split('\n')
                    .filter(|line| line.starts_with(sign))
                    .count()
            };
            let status = match &letter[..1] {
                "A" => "added",
                "D" => "removed",
                "R" => "renamed",
                _ if old == new => "changed",
                _ => "modified",
            };
            let mut file = json!({
                "sha": if letter == "D" { old } else { new }, "filename": fields.next(), "status": status,
                "additions": count('+'), "deletions": count('-'), "changes": count('+') + count('-'),
            });
            if let Some(previous) = previous {
                file["previous_filename"] = json!(previous);
            }
            if (1..=MAX_PATCH_BYTES).contains(&patch.len())
                && count('+') + count('-') <= MAX_PATCH_LINES
            {
                file["patch"] = json!(patch);
            }
            files.push(file);
        }
        Value::Array(files)
    }

    fn tree(&self, commit: &str) -> Value {
        let Some(listing) = self.git.text(&["ls-tree", "-r", "-t", "-z", commit]) else {
            return Value::Null;
        };
        let entry = |line: &str| {
            let (head, path) = line.split_once('\t').unwrap();
            let head = head.split(' ').collect::<Vec<_>>();
            json!({"path": path, "mode": head[0], "type": head[1], "sha": head[2]})
        };
        let entries = listing
            .split_terminator('\0')
            .map(entry)
            .collect::<Vec<_>>();
        json!({"sha": commit, "tree": entries[..entries.len().min(MAX_TREE_ENTRIES)], "truncated": entries.len() > MAX_TREE_ENTRIES})
    }
}

impl World {
    /// Runs `git log` with these arguments. An author's login is their email address's local part.
    pub(super) fn commits(&self, repo_index: usize, arguments: &[&str]) -> Option<Vec<Value>> {
        let repo = &self.repos[repo_index];
        let log = repo.git.text(
            &[
                &["log", "-z", "--format=%H%n%P%n%an%n%ae%n%aI%n%cI%n%B"],
                arguments,
            ]
            .concat(),
        )?;
        let show = |record: &str| {
            let fields = record.splitn(7, '\n').collect::<Vec<_>>();
            let account = self.find_account(fields[3].split('@').next().unwrap());
            json!({
                "sha": fields[0], "html_url": format!("{}/{}/commit/{}", self.origin, self.full_name(repo), fields[0]),
                "parents": fields[1].split_whitespace().map(|sha| json!({"sha": sha})).collect::<Vec<_>>(),
                "author": account.map(|account| self.show_account(account.id)),
                "commit": {
                    "author": {"name": fields[2], "email": fields[3], "date": fields[4]},
                    "committer": {"date": fields[5]}, "message": fields[6].trim_end(),
                },
            })
        };
        Some(log.split_terminator('\0').map(show).collect())
    }

    pub(super) fn handle_contents(
        &mut self,
        request: &Request,
        repo_index: usize,
        path: &[&str],
    ) -> ApiResult {
        self.require_permission("contents", "read")?;
        match path {
            ["commits"] => {
                if self.repos[repo_index]
                    .git
                    .text(&["rev-parse", "--verify", "main"])
                    .is_none()
                {
                    return api_error(409, "Git Repository is empty.");
                }
                let given = |name| Some(request.param(name)).filter(|value| !value.is_empty());
                let since = format!("--since={}", given("since").unwrap_or("1971-01-01"));
                let arguments = [&since, given("sha").unwrap_or("main"), "--"]
                    .into_iter()
                    .chain(given("path"));
                request.list(
                    self,
                    Self::complete_commit,
                    &self
                        .commits(repo_index, &arguments.collect::<Vec<_>>())
                        .ok_or_else(not_found)?,
                )
            }
            ["commits", sha] => {
                let mut commit = self
                    .commits(repo_index, &["-1", sha])
                    .ok_or_else(not_found)?
                    .remove(0);
                let files = self.repos[repo_index].diff(
                    commit["parents"][0]["sha"].as_str().unwrap_or(EMPTY_TREE),
                    sha,
                );
                let files = files.as_array().unwrap();
                request.page(&files[..files.len().min(3_000)], |page| {
                    commit["files"] = json!(page);
                    self.complete(Self::complete_commit, commit)
                })
            }
            ["compare", range] => {
                let commits = self
                    .commits(repo_index, &["--reverse", &range.replace("...", "..")])
                    .ok_or_else(not_found)?;
                let (base, head) = range.split_once("...").ok_or_else(not_found)?;
                let git = &self.repos[repo_index].git;
                let fork_point = git.run(&["merge-base", base, head]);
                let behind_by = git
                    .run(&["rev-list", &format!("{head}..{base}")])
                    .lines()
                    .count();
                let commit = |sha| self.commits(repo_index, &["-1", sha]).unwrap().remove(0);
                request.page(&commits, |page| {
                    let shown = json!({
                        "ahead_by": commits.len(), "behind_by": behind_by, "commits": page,
                        "base_commit": commit(base), "merge_base_commit": commit(&fork_point),
                    });
                    self.complete(Self::complete_comparison, shown)
                })
            }
            ["git", "trees", commit] => {
                match self.repos[repo_index].cached(commit.to_string(), |repo| repo.tree(commit)) {
                    Value::Null => Err(not_found()),
                    tree => Ok(reply(200, tree)),
                }
            }
            ["git", "blobs", id] => self.show_blob(request, repo_index, id),
            ["contents", file @ ..] => self.show_blob(
                request,
                repo_index,
                &format!("{}:{}", request.param("ref"), file.join("/")),
            ),
            _ => Err(not_found()),
        }
    }

    fn show_blob(&mut self, request: &Request, repo_index: usize, name: &str) -> ApiResult {
        let read = |repo: &Repo| {
            json!(
                repo.git
                    .bytes(&["cat-file", "blob", name])
                    .map(|bytes| STANDARD.encode(bytes))
            )
        };
        let content = self.repos[repo_index].cached(name.to_owned(), read);
        let content = content.as_str().ok_or_else(not_found)?;
        Ok(match request.header("accept").contains(".raw") {
            true => STANDARD.decode(content).unwrap().into_response(),
            false => reply(
                200,
                json!({"type": "file", "encoding": "base64", "content": content}),
            ),
        })
    }
}
