//! Finds everyone who is named on a pull request that the App reads.

use super::Attribution;
use crate::github::{self, Client};
use crate::model::{Identity, PullRequest, RepoName};
use crate::store::ParticipantRole;

/// Returns the author, co-authors and requesters. Only an agent's pull request needs an extra
/// request to GitHub, to read its commits' trailers.
pub async fn pull_request_attribution(
    client: &Client,
    repo: &RepoName,
    pull: &PullRequest,
    author: Identity,
) -> github::Result<Attribution> {
    let description = &pull.description;
    let mut attribution = Attribution::new(author);
    attribution.add_co_authors(description);
    if attribution.has_agent() {
        attribution.add_requesters(description);
        for assignee in &pull.assignees {
            attribution.add(assignee.into(), ParticipantRole::Requester, 0);
        }
        for commit in client.pull_request_commits(repo, pull.number).await? {
            attribution.add_co_authors(&commit.message);
        }
    }
    Ok(attribution)
}
