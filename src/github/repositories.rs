//! Reading a repository: its pull requests, commits, trees and files.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use http::StatusCode;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use url::Url;

use super::payloads::{self, Parent, Tree, convert_all};
use super::transport::{MediaType, Request};
use super::{Client, ErrorCode, GitHubError, Optional, Result};
use crate::clock::Time;
use crate::model::{Commit, GitHubRepoId, PullNumber, PullRequest, RepoName, Repository, Sha};
use crate::net;

#[derive(Debug, Clone, Copy)]
pub enum PullRequestFilter {
    Closed,
    All,
}

pub struct ListPage<T> {
    pub items: Vec<T>,
    pub has_more: bool,
}

#[derive(Deserialize)]
pub(super) struct Repositories {
    pub repositories: Vec<payloads::Repository>,
}

#[derive(Deserialize)]
pub(super) struct Comparison {
    #[serde(default)]
    commits: Vec<payloads::Commit>,
    merge_base_commit: Option<Parent>,
}

/// GitHub responds to a request for the commits of an empty repository with 409.
fn is_empty_repository(error: &GitHubError) -> bool {
    error.status() == Some(StatusCode::CONFLICT)
}

impl Client {
    pub(super) fn repo_url<'a>(
        &self,
        repo: &'a RepoName,
        rest: impl IntoIterator<Item = &'a str>,
    ) -> Url {
        self.url(
            ["repos"]
                .into_iter()
                .chain(repo.0.splitn(2, '/'))
                .chain(rest),
        )
    }

    /// Finds the repository with this id, even if another repository has taken over its old name.
    pub async fn repository(&self, name: &RepoName, id: GitHubRepoId) -> Result<Repository> {
        let by_name = self
            .get::<payloads::Repository>(self.repo_url(name, []))
            .await;
        let found = match by_name.optional()? {
            Some(found) if found.id == id => found,
            _ => {
                self.get(self.url(["repositories", &id.to_string()]))
                    .await?
            }
        };
        Ok(found.into())
    }

    pub async fn installed_repositories(&self) -> Result<Vec<Repository>> {
        self.get_all(
            self.url(["installation", "repositories"]),
            |page: Repositories| convert_all(page.repositories),
        )
        .await
    }

    pub async fn pull_request(&self, repo: &RepoName, number: PullNumber) -> Result<PullRequest> {
        let url = self.repo_url(repo, ["pulls", &number.to_string()]);
        self.get::<payloads::PullRequest>(url).await.map(Into::into)
    }

    async fn get_page<P: DeserializeOwned, T: From<P>>(
        &self,
        mut url: Url,
        page: u32,
    ) -> Result<ListPage<T>> {
        url.query_pairs_mut().append_pair("page", &page.to_string());
        let mut pages = self.pages(url);
        let items = convert_all::<P, T>(pages.next().await?.unwrap_or_default());
        Ok(ListPage {
            items,
            has_more: pages.has_more(),
        })
    }

    /// One page of pull requests, most recently updated first.
    pub async fn pull_requests(
        &self,
        repo: &RepoName,
        filter: PullRequestFilter,
        page: u32,
    ) -> Result<ListPage<PullRequest>> {
        let mut url = self.repo_url(repo, ["pulls"]);
        url.set_query(Some(match filter {
            PullRequestFilter::Closed => "state=closed&sort=updated&direction=desc",
            PullRequestFilter::All => "state=all&sort=updated&direction=desc",
        }));
        self.get_page::<payloads::PullRequest, _>(url, page).await
    }

    /// One page of the default branch's commits.
    pub async fn commits(
        &self,
        repo: &RepoName,
        since: Time,
        page: u32,
    ) -> Result<ListPage<Commit>> {
        let mut url = self.repo_url(repo, ["commits"]);
        url.query_pairs_mut()
            .append_pair("since", &format!("{}T00:00:00Z", since.date()));
        match self.get_page::<payloads::Commit, _>(url, page).await {
            Err(error) if is_empty_repository(&error) => Ok(ListPage {
                items: Vec::new(),
                has_more: false,
            }),
            other => other,
        }
    }

    /// The latest commit reachable from `commit` that changed the path.
    pub(super) async fn last_commit_for_path(
        &self,
        repo: &RepoName,
        commit: &Sha,
        path: &str,
    ) -> Result<Option<Commit>> {
        let mut url = self.repo_url(repo, ["commits"]);
        url.query_pairs_mut().extend_pairs([
            ("sha", &*commit.0),
            ("path", path),
            ("per_page", "1"),
        ]);
        Ok(self
            .get::<Vec<payloads::Commit>>(url)
            .await?
            .into_iter()
            .next()
            .map(Into::into))
    }

    /// Returns one page of the commits that `head` contains, newest first. Pages start at 1.
    pub async fn history_page(
        &self,
        repo: &RepoName,
        head: &Sha,
        page: u32,
    ) -> Result<Vec<Commit>> {
        let mut url = self.repo_url(repo, ["commits"]);
        url.query_pairs_mut().extend_pairs([
            ("sha", &*head.0),
            ("per_page", "100"),
            ("page", &page.to_string()),
        ]);
        let commits: Vec<payloads::Commit> = self.get(url).await?;
        Ok(commits.into_iter().map(Commit::from).collect())
    }

    /// The branch's latest commit. Returns `None` if the repository is empty.
    pub async fn branch_head(&self, repo: &RepoName, branch: &str) -> Result<Option<Sha>> {
        let mut url = self.repo_url(repo, ["commits"]);
        url.query_pairs_mut()
            .extend_pairs([("sha", branch), ("per_page", "1")]);
        match self.get::<Vec<payloads::Commit>>(url).await {
            Err(error) if is_empty_repository(&error) => Ok(None),
            found => Ok(found?.into_iter().next().map(|commit| commit.sha)),
        }
    }

    /// Returns the merge base, from which a pull request's diff starts, or `base` if GitHub finds
    /// none.
    pub async fn fork_point(&self, repo: &RepoName, base: &Sha, head: &Sha) -> Result<Sha> {
        let mut url = self.repo_url(repo, ["compare", &format!("{base}...{head}")]);
        // Only the first page carries the files, which are not needed here.
        url.set_query(Some("per_page=1&page=2"));
        let found = self.get::<Comparison>(url).await.optional()?;
        Ok(found
            .and_then(|found| found.merge_base_commit)
            .map_or(base.clone(), |commit| commit.sha))
    }

    /// The commits that `head` has and `base` lacks.
    pub async fn compare(&self, repo: &RepoName, base: &Sha, head: &Sha) -> Result<Vec<Commit>> {
        let url = self.repo_url(repo, ["compare", &format!("{base}...{head}")]);
        self.get_all(url, |page: Comparison| convert_all(page.commits))
            .await
    }

    /// Returns the first 100 of a pull request's commits, which takes one request.
    pub async fn pull_request_commits(
        &self,
        repo: &RepoName,
        number: PullNumber,
    ) -> Result<Vec<Commit>> {
        let mut url = self.repo_url(repo, ["pulls", &number.to_string(), "commits"]);
        url.set_query(Some("per_page=100"));
        let commits: Option<Vec<payloads::Commit>> = self.get(url).await.optional()?;
        Ok(convert_all(commits.unwrap_or_default()))
    }

    /// The pull requests that contain the commit. GitHub's lookup lags behind a merge, so an empty
    /// list is not proof that there is none.
    pub async fn pull_requests_for_commit(
        &self,
        repo: &RepoName,
        sha: &Sha,
    ) -> Result<Vec<PullRequest>> {
        self.get_all(
            self.repo_url(repo, ["commits", &sha.0, "pulls"]),
            convert_all::<payloads::PullRequest, _>,
        )
        .await
    }

    pub(super) async fn tree(&self, repo: &RepoName, commit: &Sha) -> Result<Tree> {
        let mut url = self.repo_url(repo, ["git", "trees", &commit.0]);
        url.set_query(Some("recursive=1"));
        self.get(url).await
    }

    pub(super) async fn blob(&self, repo: &RepoName, id: &str) -> Result<Option<Vec<u8>>> {
        self.get_raw(self.repo_url(repo, ["git", "blobs", id]))
            .await
    }

    pub(super) async fn file(
        &self,
        repo: &RepoName,
        commit: &Sha,
        path: &str,
    ) -> Result<Option<Vec<u8>>> {
        let mut url = self.repo_url(repo, ["contents"].into_iter().chain(path.split('/')));
        url.query_pairs_mut().append_pair("ref", &commit.0);
        self.get_raw(url).await
    }

    /// Returns `None` if the file does not exist, or is over GitHub's limit of 100 MB.
    async fn get_raw(&self, url: Url) -> Result<Option<Vec<u8>>> {
        #[derive(Deserialize)]
        struct EncodedContent {
            content: String,
            encoding: String,
        }
        let response = match self
            .send(Request {
                media: MediaType::Raw,
                ..Request::get(url)
            })
            .await
        {
            Err(GitHubError::NotFound(_)) => return Ok(None),
            // GitHub answers 422 for an object that is not a blob. Any other failure, such as a
            // proxy's redirect, must not count as a missing file: that would change a score.
            Err(error @ GitHubError::Permanent(_))
                if error.status() == Some(StatusCode::UNPROCESSABLE_ENTITY) =>
            {
                return Ok(None);
            }
            Err(error) if error.code() == Some(ErrorCode::TooLarge) => return Ok(None),
            other => other?,
        };
        // A proxy that drops the Accept header gets the content wrapped in JSON.
        let is_json = net::header(&response.headers, "content-type")
            .is_some_and(|kind| kind.starts_with("application/json"));
        let wrapped = is_json
            .then(|| response.json::<EncodedContent>().ok())
            .flatten();
        let unwrapped = wrapped.filter(|wrapped| wrapped.encoding == "base64");
        let unwrapped =
            unwrapped.and_then(|wrapped| STANDARD.decode(wrapped.content.replace('\n', "")).ok());
        Ok(Some(unwrapped.unwrap_or(response.body)))
    }
}
