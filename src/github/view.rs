//! Builds the audit's view of a commit through GitHub's API, without a clone.

use std::collections::{BTreeSet, HashMap};

use futures_util::{StreamExt, TryStreamExt, stream};

use super::{Client, GitHubError, Result};
use crate::agents::audit::{
    Age, Audit, EntryKind, GuidesAndRules, HistoryCommit, MAX_COMMITS_EXAMINED, RepoView,
    TrackedText, audit, count_changes, is_bot,
};
use crate::model::Commit;
use crate::model::{RepoName, Sha};

const CONCURRENT_BLOBS: usize = 4;
/// The audit reads at most this many files. An earlier commit with more tracked files is therefore
/// known to have different text, without fetching them.
const MAX_EARLIER_FILES: usize = 500;
/// Each page has 100 commits. If a file is older than these pages reach, its age is a lower bound.
const MAX_HISTORY_PAGES: u32 = 20;

/// Each file's kind and blob id, by path.
type Files = HashMap<String, (EntryKind, String)>;

/// The commits that have been fetched so far for one head, newest first.
#[derive(Default)]
struct History {
    commits: Vec<HistoryCommit>,
    pages_read: u32,
}

/// Audits commits of one repository. A file that two commits share is fetched once.
pub struct RepoAuditor<'a> {
    client: &'a Client,
    repo: &'a RepoName,
    /// File contents by blob id. `None` if the blob is missing or too large.
    blobs: HashMap<String, Option<Vec<u8>>>,
}

impl<'a> RepoAuditor<'a> {
    pub fn new(client: &'a Client, repo: &'a RepoName) -> Self {
        Self {
            client,
            repo,
            blobs: HashMap::new(),
        }
    }

    pub async fn audit(&mut self, commit: &Sha) -> Result<Audit> {
        let view = self.view(commit).await?;
        Ok(run_blocking(view, |view| audit(view, &[])).await?.1)
    }

    async fn files(&self, commit: &Sha) -> Result<Files> {
        let tree = self.client.tree(self.repo, commit).await?;
        if tree.truncated {
            return Err(GitHubError::Permanent(
                "the repository has too many files to list; audit a clone instead".into(),
            ));
        }
        let files = tree.tree.into_iter().filter(|entry| entry.kind != "tree");
        Ok(files
            .map(|entry| {
                (
                    entry.path,
                    (EntryKind::from_git_mode(&entry.mode), entry.sha),
                )
            })
            .collect())
    }

    async fn fetch_blobs(&mut self, mut ids: BTreeSet<String>) -> Result<()> {
        ids.retain(|id| !self.blobs.contains_key(id));
        let client = self.client;
        let repo = self.repo;
        let fetch = async |id: String| client.blob(repo, &id).await.map(|bytes| (id, bytes));
        let fetched: Vec<_> = stream::iter(ids)
            .map(fetch)
            .buffered(CONCURRENT_BLOBS)
            .try_collect()
            .await?;
        self.blobs.extend(fetched);
        Ok(())
    }

    async fn view(&mut self, commit: &Sha) -> Result<RepoView> {
        let files = self.files(commit).await?;
        let mut view = RepoView::new(files.iter().map(|(path, (kind, _))| (path.clone(), *kind)));
        loop {
            let required;
            (view, required) = run_blocking(view, RepoView::required_files).await?;
            if required.is_empty() {
                break;
            }
            let ids = required.iter().map(|path| files[path].1.clone()).collect();
            self.fetch_blobs(ids).await?;
            for path in required {
                let bytes = self.blobs[&files[&path].1].as_deref();
                view.supply(path, bytes);
            }
        }
        let (mut view, text) = run_blocking(view, RepoView::tracked_text).await?;
        let mut history = History::default();
        view.ages = GuidesAndRules {
            guides: self.age(commit, &text.guides, &mut history).await?,
            rules: self.age(commit, &text.rules, &mut history).await?,
        };
        Ok(view)
    }

    /// Counts the changes that landed since the text last changed, fetching more of `history` as
    /// needed.
    async fn age(&mut self, head: &Sha, text: &TrackedText, history: &mut History) -> Result<Age> {
        let Some(since) = self.last_text_change(head, text).await? else {
            return Ok(Age::NoHistory);
        };
        while since != *head
            && history.pages_read < MAX_HISTORY_PAGES
            && history.commits.iter().all(|commit| commit.id != since.0)
        {
            history.pages_read += 1;
            let page = self
                .client
                .history_page(self.repo, head, history.pages_read)
                .await?;
            if page.is_empty() {
                break;
            }
            history.commits.extend(page.into_iter().map(history_commit));
        }
        Ok(Age::Commits(count_changes(
            &history.commits,
            &head.0,
            &since.0,
        )))
    }

    /// Returns the last commit that changed the text. Commits that touched the files without
    /// changing their text are skipped.
    async fn last_text_change(&mut self, head: &Sha, text: &TrackedText) -> Result<Option<Sha>> {
        let mut last_change = None;
        let mut start = head.clone();
        for _ in 0..MAX_COMMITS_EXAMINED {
            let mut commits = Vec::new();
            for path in &text.paths {
                commits.extend(
                    self.client
                        .last_commit_for_path(self.repo, &start, path)
                        .await?,
                );
            }
            let newest = commits
                .into_iter()
                .max_by_key(|commit| (commit.sha == start, commit.committed_at));
            let Some(commit) = newest else { break };
            last_change = Some(commit.sha);
            match commit.parents.into_iter().next() {
                Some(parent) if self.has_same_text(&parent, text).await? => start = parent,
                _ => break,
            }
        }
        Ok(last_change)
    }

    async fn has_same_text(&mut self, commit: &Sha, text: &TrackedText) -> Result<bool> {
        let mut files = self.files(commit).await?;
        files.retain(|path, (kind, _)| text.includes(path, *kind));
        if files.len() > MAX_EARLIER_FILES {
            return Ok(false);
        }
        let ids: BTreeSet<String> = files.into_values().map(|(_, id)| id).collect();
        self.fetch_blobs(ids.clone()).await?;
        Ok(text.is_unchanged_since(ids.iter().filter_map(|id| self.blobs[id].as_deref())))
    }
}

fn history_commit(commit: Commit) -> HistoryCommit {
    HistoryCommit {
        id: commit.sha.0,
        parents: commit.parents.into_iter().map(|parent| parent.0).collect(),
        // The account's type is not used, so that a clone of the commit gets the same result.
        is_by_bot: is_bot(&commit.author_name, &commit.author_email),
    }
}

/// Runs CPU-bound work on a blocking thread. A pull request can make a guide very large, and
/// parsing it must not delay webhooks or lease renewals.
async fn run_blocking<T: Send + 'static>(
    view: RepoView,
    work: fn(&RepoView) -> T,
) -> Result<(RepoView, T)> {
    let task = tokio::task::spawn_blocking(move || {
        let result = work(&view);
        (view, result)
    });
    task.await
        .map_err(|_| GitHubError::Permanent("the audit crashed".into()))
}
