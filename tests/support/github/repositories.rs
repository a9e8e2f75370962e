//! Reading repositories and their pull requests.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde_json::{Value, json};

use super::schema::changed_lines;
use super::server::{ApiResult, Caller, Request, api_error, not_found, reply};
use super::{Pull, Repo, World};

const MAX_PULL_COMMITS: usize = 250;
const MAX_FILES: usize = 3_000;

impl World {
    pub(super) fn can_access(&self, caller: Caller, repo: &Repo) -> bool {
        match caller {
            _ if !repo.is_private => true,
            Caller::Installation(index) => {
                repo.is_installed && self.installations[index].account == repo.owner
            }
            Caller::User(user) => self.user_can_access(user, repo),
            Caller::Anonymous | Caller::App => false,
        }
    }

    pub(super) fn handle_repository(
        &mut self,
        request: &Request,
        caller: Caller,
        path: &[&str],
    ) -> ApiResult {
        let (repo_index, rest) = match (caller, path) {
            (Caller::Installation(index), ["installation", "repositories"]) => {
                let installed = self.repos.iter().filter(|repo| {
                    repo.is_installed && repo.owner == self.installations[index].account
                });
                return request.wrapped_list(
                    "repositories",
                    self,
                    Self::complete_repository,
                    &installed
                        .map(|repo| self.show_repo(repo))
                        .collect::<Vec<_>>(),
                );
            }
            (_, ["repositories", id, rest @ ..]) => (
                self.repos
                    .iter()
                    .position(|repo| repo.id.to_string() == *id),
                rest,
            ),
            (_, ["repos", owner, name, rest @ ..]) => {
                let name = format!("{owner}/{name}");
                let moved = self
                    .repos
                    .iter()
                    .find(|repo| repo.former_names.contains(&name));
                if let (None, Some(moved)) = (self.find(&name), moved) {
                    let status = if request.method == "GET" {
                        StatusCode::MOVED_PERMANENTLY
                    } else {
                        StatusCode::TEMPORARY_REDIRECT
                    };
                    let target = format!(
                        "{}/api/v3/repositories/{}/{}",
                        self.origin,
                        moved.id,
                        rest.join("/")
                    );
                    let target =
                        url::Url::parse_with_params(target.trim_end_matches('/'), &request.query)
                            .unwrap();
                    let body = json!({"message": "Moved Permanently", "url": target.as_str()});
                    return Ok(
                        (status, [("location", target.as_str())], axum::Json(body)).into_response()
                    );
                }
                (self.find(&name), rest)
            }
            _ => return Err(not_found()),
        };
        let repo_index = repo_index
            .filter(|&repo_index| self.can_access(caller, &self.repos[repo_index]))
            .ok_or_else(not_found)?;
        match rest {
            [] => Ok(reply(
                200,
                self.complete(
                    Self::complete_repository,
                    self.show_repo(&self.repos[repo_index]),
                ),
            )),
            ["pulls", ..] | ["commits", _, "pulls"] => self.handle_pulls(request, repo_index, rest),
            ["check-runs" | "issues", ..] | ["commits", _, "check-runs"] => match caller {
                Caller::Installation(index)
                    if self.installations[index].account == self.repos[repo_index].owner =>
                {
                    self.handle_write(request, repo_index, rest)
                }
                _ => api_error(403, "Resource not accessible by integration"),
            },
            _ => self.handle_contents(request, repo_index, rest),
        }
    }

    fn handle_pulls(&mut self, request: &Request, repo_index: usize, path: &[&str]) -> ApiResult {
        self.require_permission("pull_requests", "read")?;
        let repo = &self.repos[repo_index];
        let list = |pulls: &[&Pull]| {
            request.page(pulls, |page| {
                page.iter()
                    .map(|pull| self.complete(Self::complete_pull, self.show_pull(repo, pull)))
                    .collect()
            })
        };
        match path {
            ["pulls"] => {
                assert_eq!(request.param("sort"), "updated");
                assert_eq!(request.param("direction"), "desc");
                let state = request.param("state");
                let mut pulls = repo
                    .pulls
                    .iter()
                    .filter(|pull| {
                        state == "all" || pull.closed_at.is_some() == (state == "closed")
                    })
                    .collect::<Vec<_>>();
                pulls.sort_by_key(|pull| std::cmp::Reverse((pull.updated_at, pull.number)));
                list(&pulls)
            }
            ["commits", sha, "pulls"] => {
                let has_commit = |pull: &&Pull| match pull.merged_at {
                    Some(merged_at) => {
                        merged_at + self.lookup_lag_seconds <= self.now()
                            && pull.landed.iter().any(|landed| landed == sha)
                    }
                    None => pull.closed_at.is_none() && pull.head.1 == *sha,
                };
                list(&repo.pulls.iter().filter(has_commit).collect::<Vec<_>>())
            }
            ["pulls", number, rest @ ..] => {
                let index = number
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| number.checked_sub(1));
                let pull = index
                    .and_then(|index| repo.pulls.get(index))
                    .ok_or_else(not_found)?
                    .clone();
                let files = pull.files.clone().unwrap_or_else(|| {
                    self.repos[repo_index].files_between(&pull.base.1, &pull.head.1)
                });
                let files = files.as_array().unwrap();
                match rest {
                    [] => Ok(reply(200, self.show_single_pull(repo_index, &pull, files))),
                    ["commits"] => {
                        let range = format!("{}..{}", pull.base.1, pull.head.1);
                        // A pull request with a made-up file list has no real commits.
                        let commits = pull
                            .files
                            .is_none()
                            .then(|| self.commits(repo_index, &["--reverse", &range]));
                        let mut commits = commits.flatten().unwrap_or_default();
                        commits.truncate(MAX_PULL_COMMITS);
                        request.list(self, Self::complete_commit, &commits)
                    }
                    ["files"] => request.list(
                        self,
                        Self::complete_file,
                        &files[..files.len().min(MAX_FILES)],
                    ),
                    _ => Err(not_found()),
                }
            }
            _ => Err(not_found()),
        }
    }

    fn show_single_pull(&self, repo_index: usize, pull: &Pull, files: &[Value]) -> Value {
        let mut shown = self.show_pull(&self.repos[repo_index], pull);
        shown["merged"] = json!(pull.merged_at.is_some());
        shown["changed_files"] = json!(files.len());
        let lines = changed_lines(files);
        shown["additions"] = json!(lines.additions);
        shown["deletions"] = json!(lines.deletions);
        self.complete_single_pull(&mut shown);
        for (key, value) in pull.overrides.as_object().into_iter().flatten() {
            shown[key] = value.clone();
        }
        shown
    }
}
