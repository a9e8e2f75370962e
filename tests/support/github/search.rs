//! Search, for the one query that Tonnage sends.

use axum::response::IntoResponse;
use serde_json::json;

use super::server::{ApiResult, Caller, Request, api_error, reply};
use super::world::World;

impl World {
    pub(super) fn handle_search(&self, request: &Request, caller: Caller) -> ApiResult {
        let terms: Vec<&str> = request.param("q").split(' ').collect();
        let [scope, "is:pr", "is:merged", merged] = terms[..] else {
            return api_error(422, "Validation Failed");
        };
        let date = merged.strip_prefix("merged:>=").unwrap();
        let since: jiff::Timestamp = format!("{date}T00:00:00Z").parse().unwrap();
        let repos = self.repos.iter().filter(|repo| {
            let owner = &self.account(repo.owner).login;
            let scopes = [
                format!("user:{owner}"),
                format!("repo:{owner}/{}", repo.name),
            ];
            self.can_access(caller, repo) && scopes.iter().any(|candidate| candidate == scope)
        });
        let pulls = repos.flat_map(|repo| &repo.pulls);
        let count = pulls
            .filter(|pull| pull.merged_at >= Some(since.as_second()))
            .count();
        let result = json!({"total_count": count, "incomplete_results": false, "items": [], "search_type": "lexical"});
        // Nearly used up, so a backfill would pause if Tonnage mistook this for the core limit.
        let headers = [
            ("x-ratelimit-resource", "search".to_owned()),
            ("x-ratelimit-limit", "30".to_owned()),
            ("x-ratelimit-remaining", "1".to_owned()),
            ("x-ratelimit-reset", (self.now() + 60).to_string()),
        ];
        Ok((headers, reply(200, result)).into_response())
    }
}
