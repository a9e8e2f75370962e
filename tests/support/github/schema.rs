//! Completes API responses with the fields that GitHub's OpenAPI description requires and Tonnage
//! does not read. A field that is already there is kept, so a test can still make one null.

use serde_json::{Value, json};

use super::{APP_ID, World, iso};

const USER_LINKS: &str =
    "events followers following gists organizations received_events repos starred subscriptions";
const ORGANIZATION_LINKS: &str = "events hooks issues members public_members repos";
const REPOSITORY_LINKS: &str = "archive assignees blobs branches clone collaborators comments commits compare \
    contents contributors deployments downloads events forks git git_commits git_refs git_tags hooks \
    issue_comment issue_events issues keys labels languages merges milestones notifications pulls \
    releases ssh stargazers statuses subscribers subscription svn tags teams trees";
const PULL_LINKS: &str = "comments commits diff patch review_comment review_comments statuses";
/// The value of timestamps that no test checks.
const LONG_AGO: &str = "2020-01-01T00:00:00Z";

/// An object that is being completed. Every method leaves a null as it is.
struct Fields<'a>(&'a mut Value);

impl Fields<'_> {
    fn set(self, names: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        if let Some(object) = self.0.as_object_mut() {
            for name in names.split_whitespace() {
                object.entry(name).or_insert_with(|| value.clone());
            }
        }
        self
    }

    /// Adds `url`, and `NAME_url` for each name.
    fn links(self, url: &str, names: &str) -> Self {
        names
            .split_whitespace()
            .fold(self.set("url", url), |fields, name| {
                fields.set(&format!("{name}_url"), format!("{url}/{name}"))
            })
    }

    fn node_id(self) -> Self {
        let id = self.0.get("id").or(self.0.get("sha")).map(Value::to_string);
        self.set(
            "node_id",
            format!("N_{}", id.unwrap_or_default().trim_matches('"')),
        )
    }

    /// Completes a nested object, or each one in a nested list.
    fn nested(self, names: &str, complete: impl Fn(&mut Value)) -> Self {
        for name in names.split_whitespace() {
            match self.0.get_mut(name) {
                Some(Value::Array(items)) => items.iter_mut().for_each(&complete),
                Some(object @ Value::Object(_)) => complete(object),
                _ => {}
            }
        }
        self
    }
}

fn text<'a>(value: &'a Value, name: &str) -> &'a str {
    value[name].as_str().unwrap_or_default()
}

/// A function that adds the missing fields to one kind of object.
pub(super) type CompleteFn = fn(&World, &mut Value);

impl World {
    pub(super) fn complete(&self, complete: CompleteFn, mut value: Value) -> Value {
        complete(self, &mut value);
        value
    }

    pub(super) fn complete_all(&self, complete: CompleteFn, values: &[Value]) -> Value {
        values
            .iter()
            .map(|value| self.complete(complete, value.clone()))
            .collect()
    }

    fn api_url(&self, path: &str) -> String {
        let path = path.replace('[', "%5B").replace(']', "%5D");
        format!("{}/api/v3/{path}", self.origin)
    }

    pub(super) fn complete_user(&self, user: &mut Value) {
        let url = self.api_url(&format!("users/{}", text(user, "login")));
        Fields(user)
            .node_id()
            .links(&url, USER_LINKS)
            .links(&url, "avatar html")
            .set("gravatar_id", "")
            .set("site_admin", false);
    }

    pub(super) fn complete_profile(&self, user: &mut Value) {
        self.complete_user(user);
        Fields(user)
            .set("bio blog company email hireable location", Value::Null)
            .set("followers following public_gists public_repos", 0)
            .set("created_at updated_at", LONG_AGO);
    }

    pub(super) fn complete_membership(&self, membership: &mut Value) {
        let url = self.api_url(&format!(
            "orgs/{}",
            text(&membership["organization"], "login")
        ));
        Fields(membership)
            .set("url", format!("{url}/memberships"))
            .set("organization_url", &*url)
            .nested("user", |user| self.complete_user(user))
            .nested("organization", |org| {
                Fields(org)
                    .node_id()
                    .links(&url, ORGANIZATION_LINKS)
                    .set("description", Value::Null);
            });
    }

    pub(super) fn complete_team(&self, team: &mut Value) {
        let url = self.api_url(&format!("teams/{}", team["id"]));
        Fields(team)
            .node_id()
            .links(&url, "html members repositories")
            .set("description", Value::Null)
            .set("permission", "pull")
            .nested("parent", |parent| self.complete_team(parent));
    }

    pub(super) fn complete_app(&self, app: &mut Value) {
        Fields(app)
            .node_id()
            .set("name", self.manifest["name"].clone())
            .set("description", self.manifest["description"].clone())
            .set("external_url", self.manifest["url"].clone())
            .set("html_url", format!("{}/github-apps/tonnage", self.origin))
            .set("permissions", self.manifest["default_permissions"].clone())
            .set("events", self.manifest["default_events"].clone())
            .set("created_at updated_at", LONG_AGO)
            .set(
                "owner",
                json!({"id": 2, "login": "app-owner", "type": "Organization"}),
            )
            .nested("owner", |user| self.complete_user(user));
    }

    pub(super) fn complete_installation(&self, installation: &mut Value) {
        let url = self.api_url(&format!("app/installations/{}", installation["id"]));
        let account = installation["account"].clone();
        Fields(installation)
            .set("access_tokens_url", format!("{url}/access_tokens"))
            .set(
                "repositories_url",
                self.api_url("installation/repositories"),
            )
            .set(
                "html_url",
                format!("{}/settings/installations", self.origin),
            )
            .set("app_id", APP_ID)
            .set("app_slug", "tonnage")
            .set("target_id", account["id"].clone())
            .set("target_type", account["type"].clone())
            .set("repository_selection", "selected")
            .set("events", self.manifest["default_events"].clone())
            .set("single_file_name suspended_by", Value::Null)
            .set("updated_at", LONG_AGO)
            .nested("account", |user| self.complete_user(user));
    }

    pub(super) fn complete_repository(&self, repo: &mut Value) {
        let full_name = text(repo, "full_name").to_owned();
        let (owner, name) = full_name.split_once('/').unwrap();
        Fields(repo)
            .node_id()
            .links(&self.api_url(&format!("repos/{full_name}")), REPOSITORY_LINKS)
            .set("name", name)
            .set("html_url", format!("{}/{full_name}", self.origin))
            .set("owner", json!({"id": 3, "login": owner, "type": "User"}))
            .set("default_branch", "main")
            .set("description homepage language license mirror_url", Value::Null)
            .set("archived disabled fork has_discussions has_downloads has_issues has_pages has_projects has_wiki", false)
            .set("forks forks_count network_count open_issues open_issues_count size", 0)
            .set("stargazers_count subscribers_count watchers watchers_count", 0)
            .set("created_at pushed_at updated_at", LONG_AGO)
            .nested("owner", |user| self.complete_user(user));
    }

    /// Completes a pull request as it appears in lists.
    pub(super) fn complete_pull(&self, pull: &mut Value) {
        let url = text(pull, "url").to_owned();
        let owner = pull["base"]["repo"]["owner"].clone();
        let mut links = json!({});
        Fields(&mut links).set(
            "comments commits html issue review_comment review_comments self statuses",
            json!({"href": url}),
        );
        Fields(pull)
            .node_id()
            .links(&url, PULL_LINKS)
            .set("_links", links)
            .set("assignee auto_merge milestone", Value::Null)
            .set("author_association", "MEMBER")
            .set("locked", false)
            .nested("user", |user| self.complete_user(user))
            .nested("labels", |label| {
                Fields(label)
                    .set("id", 1)
                    .node_id()
                    .set("url", format!("{url}/labels"))
                    .set("color", "ededed")
                    .set("default", false)
                    .set("description archived_at archived_by", Value::Null);
            })
            .nested("head base", |branch| {
                let label = format!("{}:{}", text(&owner, "login"), text(branch, "ref"));
                Fields(branch)
                    .set("label", label)
                    .set("user", owner.clone())
                    .nested("user", |user| self.complete_user(user))
                    .nested("repo", |repo| self.complete_repository(repo));
            });
    }

    pub(super) fn complete_single_pull(&self, pull: &mut Value) {
        self.complete_pull(pull);
        Fields(pull)
            .set("comments review_comments", 0)
            .set("commits", 1)
            .set("mergeable merged_by", Value::Null)
            .set("mergeable_state", "unknown")
            .set("maintainer_can_modify", false);
    }

    pub(super) fn complete_file(&self, file: &mut Value) {
        // When GitHub withholds a patch, the key is absent, not null.
        if file["patch"].is_null() {
            file.as_object_mut().unwrap().remove("patch");
        }
        let changes = changed_lines(std::slice::from_ref(file));
        Fields(file)
            .set("blob_url contents_url raw_url", self.api_url("file"))
            .set("changes", changes.additions + changes.deletions)
            .set("sha", Value::Null);
    }

    pub(super) fn complete_commit(&self, commit: &mut Value) {
        let sha = text(commit, "sha").to_owned();
        let url = self.api_url(&format!("commits/{sha}"));
        let verification = json!({
            "verified": false, "reason": "unsigned", "payload": null, "signature": null, "verified_at": null,
        });
        Fields(commit)
            .node_id()
            .links(&url, "comments")
            .set("committer", Value::Null)
            .nested("author", |user| self.complete_user(user))
            .nested("files", |file| self.complete_file(file))
            .nested("parents", |parent| {
                let url = self.api_url(&format!("commits/{}", text(parent, "sha")));
                Fields(parent).set("url", url);
            })
            .nested("commit", |inner| {
                Fields(inner)
                    .set("url", &*url)
                    .set("comment_count", 0)
                    .set("tree", json!({"sha": sha, "url": url}))
                    .set("verification", verification.clone());
            });
    }

    pub(super) fn complete_comparison(&self, comparison: &mut Value) {
        let status = match (comparison["ahead_by"] != 0, comparison["behind_by"] != 0) {
            (true, true) => "diverged",
            (true, false) => "ahead",
            (false, true) => "behind",
            (false, false) => "identical",
        };
        let total = comparison["ahead_by"].clone();
        Fields(comparison)
            .links(&self.api_url("compare"), "diff html patch permalink")
            .set("status", status)
            .set("total_commits", total)
            .nested("commits base_commit merge_base_commit", |commit| {
                self.complete_commit(commit)
            });
    }

    pub(super) fn complete_check_run(&self, run: &mut Value) {
        let url = self.api_url(&format!("check-runs/{}", run["id"]));
        Fields(run)
            .node_id()
            .links(&url, "html")
            .set("status", "completed")
            .set("started_at completed_at", iso(self.now()))
            .set("check_suite", json!({"id": 1}))
            .set("pull_requests", json!([]))
            .nested("app", |app| self.complete_app(app))
            .nested("output", |output| {
                Fields(output)
                    .set("annotations_url", format!("{url}/annotations"))
                    .set("text", Value::Null);
            });
    }

    pub(super) fn complete_comment(&self, comment: &mut Value) {
        let url = self.api_url(&format!("issues/comments/{}", comment["id"]));
        Fields(comment)
            .node_id()
            .links(&url, "html issue")
            .set("created_at updated_at", iso(self.now()))
            .nested("user", |user| self.complete_user(user))
            .nested("performed_via_github_app", |app| self.complete_app(app));
    }
}

pub(super) struct ChangedLines {
    pub additions: u64,
    pub deletions: u64,
}

pub(super) fn changed_lines(files: &[Value]) -> ChangedLines {
    let sum = |name: &str| files.iter().filter_map(|file| file[name].as_u64()).sum();
    ChangedLines {
        additions: sum("additions"),
        deletions: sum("deletions"),
    }
}
