//! Check runs and comments, with the limits that GitHub puts on them.

use serde_json::{Value, json};

use super::server::{ApiError, ApiResult, Request, api_error, not_found, reply};
use super::{APP_ID, CheckRun, Comment, World};

const MAX_SUMMARY_BYTES: usize = 65_535;
const MAX_COMMENT_CHARS: usize = 65_536;
const MAX_ANNOTATIONS: usize = 50;

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// Validates and applies a create or an update. Annotations are appended, as on GitHub.
fn apply_check_run(run: &mut CheckRun, body: &Value) -> Result<(), ApiError> {
    let output = &body["output"];
    let annotations = output["annotations"]
        .as_array()
        .cloned()
        .unwrap_or_default();
    let is_valid = |annotation: &Value| {
        annotation["start_line"].as_u64() >= Some(1)
            && text(&annotation["title"]).chars().count() <= 255
            && ["notice", "warning", "failure"].contains(&&*text(&annotation["annotation_level"]))
    };
    if !(1..=MAX_SUMMARY_BYTES).contains(&text(&output["summary"]).len())
        || text(&output["title"]).is_empty()
        || annotations.len() > MAX_ANNOTATIONS
        || !annotations.iter().all(is_valid)
    {
        return api_error(422, "Validation Failed");
    }
    run.title = text(&output["title"]);
    run.summary = text(&output["summary"]);
    run.conclusion = text(&body["conclusion"]);
    run.details_url = text(&body["details_url"]);
    run.annotations.extend(annotations);
    Ok(())
}

fn comment_body(request: &Request) -> Result<String, ApiError> {
    let body = text(&request.json()["body"]);
    if body.chars().count() > MAX_COMMENT_CHARS {
        api_error(422, "Body is too long")
    } else {
        Ok(body)
    }
}

fn show_check_run(run: &CheckRun) -> Value {
    json!({
        "id": run.id, "name": run.name, "head_sha": run.head, "external_id": run.external_id,
        "conclusion": run.conclusion, "details_url": run.details_url, "app": {"id": APP_ID},
        "output": {"title": run.title, "summary": run.summary, "annotations_count": run.annotations.len()},
    })
}

impl World {
    fn show_comment(&self, comment: &Comment) -> Value {
        let (login, kind) = if comment.is_from_app {
            ("tonnage[bot]", "Bot")
        } else {
            ("someone", "User")
        };
        json!({
            "id": comment.id, "body": comment.body, "user": {"id": 1, "login": login, "type": kind},
            "performed_via_github_app": comment.is_from_app.then(|| json!({"id": APP_ID})),
        })
    }

    pub(super) fn handle_write(
        &mut self,
        request: &Request,
        repo_index: usize,
        path: &[&str],
    ) -> ApiResult {
        self.require_permission(
            if path[0] == "issues" {
                "pull_requests"
            } else {
                "checks"
            },
            "write",
        )?;
        let repo = self.repos[repo_index].id;
        let body = request.json();
        match (request.method.as_str(), path) {
            ("POST", ["check-runs"]) => {
                let id = self.next_id();
                let name = text(&body["name"]);
                let head = text(&body["head_sha"]);
                let external_id = text(&body["external_id"]);
                let mut run = CheckRun {
                    id,
                    repo,
                    name,
                    head,
                    external_id,
                    ..CheckRun::default()
                };
                apply_check_run(&mut run, &body)?;
                let shown = self.complete(Self::complete_check_run, show_check_run(&run));
                self.check_runs.push(run);
                Ok(reply(201, shown))
            }
            ("PATCH", ["check-runs", id]) => {
                let run = self
                    .check_runs
                    .iter_mut()
                    .find(|run| run.id.to_string() == *id)
                    .ok_or_else(not_found)?;
                apply_check_run(run, &body)?;
                run.updates += 1;
                let shown = show_check_run(run);
                Ok(reply(200, self.complete(Self::complete_check_run, shown)))
            }
            ("GET", ["commits", head, "check-runs"]) => {
                let runs = self
                    .check_runs
                    .iter()
                    .filter(|run| (run.repo, &*run.head) == (repo, *head));
                let runs: Vec<Value> = runs.map(show_check_run).collect();
                request.wrapped_list("check_runs", self, Self::complete_check_run, &runs)
            }
            ("PATCH", ["issues", "comments", id]) => {
                let found = self
                    .comments
                    .iter()
                    .position(|comment| comment.id.to_string() == *id && comment.is_from_app);
                let found = found.ok_or_else(not_found)?;
                self.comments[found].body = comment_body(request)?;
                Ok(reply(
                    200,
                    self.complete(
                        Self::complete_comment,
                        self.show_comment(&self.comments[found]),
                    ),
                ))
            }
            (method, ["issues", number, "comments"]) => {
                let number: usize = number.parse().unwrap();
                if method == "GET" {
                    let comments = self
                        .comments
                        .iter()
                        .filter(|comment| (comment.repo, comment.number) == (repo, number));
                    return request.list(
                        self,
                        Self::complete_comment,
                        &comments
                            .map(|comment| self.show_comment(comment))
                            .collect::<Vec<_>>(),
                    );
                }
                if self.repos[repo_index].pulls[number - 1].is_locked {
                    return api_error(403, "Unable to create comment because issue is locked.");
                }
                let comment = Comment {
                    id: self.next_id(),
                    repo,
                    number,
                    body: comment_body(request)?,
                    is_from_app: true,
                };
                self.comments.push(comment.clone());
                Ok(reply(
                    201,
                    self.complete(Self::complete_comment, self.show_comment(&comment)),
                ))
            }
            _ => Err(not_found()),
        }
    }
}
