//! Reads a pull request or a commit as a [`Change`], equal to the one read from a clone.

use std::collections::{HashMap, HashSet};

use super::payloads::{self, DiffEntry};
use super::{Client, GitHubError, Optional, Result};
use crate::model::{Commit, PullRequest, RepoName, Sha};
use crate::scoring::change::{
    BaseFile, Change, FileChange, FileStatus, Hunk, Listing, MAX_CHANGED_LINES, MAX_DIFF_BYTES,
    MAX_FILE_BYTES, Patch,
};
use crate::scoring::diff::{self, DiffError};
use crate::scoring::reads;
use crate::scoring::settings::Rules;
use crate::text;

/// GitHub lists no more files than this.
const MAX_LISTED_FILES: usize = 3_000;
/// If the tree is too large to list, at most this many base files are requested by path.
const MAX_BASE_FILE_PROBES: usize = 20;
/// Git's object id for an empty file.
const EMPTY_BLOB: &str = "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391";

/// The base and head commits of a change.
#[derive(Clone, Copy)]
struct CommitRange<'a> {
    repo: &'a RepoName,
    base: Option<&'a Sha>,
    head: &'a Sha,
}

/// Collects the pages of a file list, and fails once the change exceeds the size limits.
#[derive(Default)]
struct FileList {
    files: Vec<FileChange>,
    lines: u64,
    bytes: usize,
}

impl FileList {
    fn add(&mut self, entries: Vec<DiffEntry>) -> Result<()> {
        for entry in entries {
            self.bytes += entry.patch.as_ref().map_or(0, String::len);
            let file = file_change(entry);
            self.lines += file.changes().count() as u64;
            self.files.push(file);
        }
        if self.lines > MAX_CHANGED_LINES || self.bytes > MAX_DIFF_BYTES {
            return Err(GitHubError::Permanent(
                DiffError::TooLarge.to_string().into(),
            ));
        }
        Ok(())
    }
}

impl Client {
    /// Returns `None` if the head or the base changed while the pages were read. The files endpoint
    /// cannot be pinned to a commit, so the pages may then mix two diffs.
    pub async fn pull_request_change(
        &self,
        repo: &RepoName,
        pull: &PullRequest,
        rules: &Rules,
    ) -> Result<Option<Change>> {
        let mut pages =
            self.pages(self.repo_url(repo, ["pulls", &pull.number.to_string(), "files"]));
        let mut listed = FileList::default();
        while let Some(entries) = pages.next().await? {
            listed.add(entries)?;
        }
        if !pull.is_merged()
            && !self
                .pull_request(repo, pull.number)
                .await?
                .has_same_diff(pull)
        {
            return Ok(None);
        }
        let listed_count = listed.files.len();
        let expected_count = pull.changed_files.unwrap_or(0);
        if listed_count == 0 && expected_count > 0 {
            return Err(GitHubError::Permanent(
                "no files are listed for this pull request; score it from a clone".into(),
            ));
        }
        let is_truncated = listed_count < expected_count
            || (listed_count >= MAX_LISTED_FILES && listed_count != expected_count);
        let range = CommitRange {
            repo,
            base: Some(&pull.base.sha),
            head: &pull.head.sha,
        };
        let listing = if is_truncated {
            Listing::Truncated
        } else {
            Listing::Complete
        };
        self.build_change(range, listed.files, listing, rules)
            .await
            .map(Some)
    }

    /// A commit, and its diff against its first parent.
    pub async fn commit_change(
        &self,
        repo: &RepoName,
        sha: &Sha,
        rules: &Rules,
    ) -> Result<(Commit, Change)> {
        let mut pages = self.pages(self.repo_url(repo, ["commits", &sha.0]));
        let mut listed = FileList::default();
        let mut last = None;
        while let Some(mut commit) = pages.next::<payloads::Commit>().await? {
            listed.add(std::mem::take(&mut commit.files))?;
            last = Some(Commit::from(commit));
        }
        let commit = last.ok_or_else(|| GitHubError::NotFound(format!("commit {sha}").into()))?;
        let range = CommitRange {
            repo,
            base: commit.parents.first(),
            head: sha,
        };
        let listing = if listed.files.len() >= MAX_LISTED_FILES {
            Listing::Truncated
        } else {
            Listing::Complete
        };
        let change = self
            .build_change(range, listed.files, listing, rules)
            .await?;
        Ok((commit, change))
    }

    /// Adds the attributes, file contents and omitted patches that scoring needs.
    async fn build_change(
        &self,
        range: CommitRange<'_>,
        files: Vec<FileChange>,
        listing: Listing,
        rules: &Rules,
    ) -> Result<Change> {
        let base_files = self
            .base_files(range, reads::base_paths(&files, rules))
            .await?;
        let mut change = Change {
            files,
            base_files,
            listing,
        };
        let mut fork_point = None;
        let mut plan = reads::ReadPlan::new(&change, rules);
        while let Some(index) = plan.next(&change) {
            let file = &mut change.files[index];
            let Some(bytes) = self.content(range, file).await? else {
                continue;
            };
            let was_withheld = matches!(file.patch, Patch::Withheld);
            reads::set_content(file, &bytes);
            if !was_withheld {
                continue;
            }
            let needs_patch = matches!(file.patch, Patch::Withheld) && bytes.len() < MAX_FILE_BYTES;
            if let Some(base) = range.base.filter(|_| needs_patch) {
                if fork_point.is_none() {
                    fork_point = Some(self.fork_point(range.repo, base, range.head).await?);
                }
                let old_path = file.previous_path.as_ref().unwrap_or(&file.path);
                let before = self
                    .file(range.repo, fork_point.as_ref().unwrap_or(base), old_path)
                    .await?;
                if let Some(hunks) = hunks_between(file.path.clone(), before, bytes).await {
                    file.set_patch(hunks);
                }
            }
            let with_patches = change.files.iter().filter(|file| !file.hunks().is_empty());
            if with_patches
                .map(|file| u64::from(file.changed_lines()))
                .sum::<u64>()
                > MAX_CHANGED_LINES
            {
                return Err(GitHubError::Permanent(
                    DiffError::TooLarge.to_string().into(),
                ));
            }
        }
        Ok(change)
    }

    /// Fetches the file by its blob id, or else by path: at the base if it was removed, and at the
    /// head otherwise.
    async fn content(&self, range: CommitRange<'_>, file: &FileChange) -> Result<Option<Vec<u8>>> {
        if let Some(id) = &file.blob
            && let Some(bytes) = self.blob(range.repo, id).await?
        {
            return Ok(Some(bytes));
        }
        match range.base.filter(|_| file.status == FileStatus::Removed) {
            Some(base) => self.file(range.repo, base, &file.path).await,
            None => self.file(range.repo, range.head, &file.path).await,
        }
    }

    /// Fetches the files at the base that affect classification. Listing the tree once takes fewer
    /// calls than checking each directory.
    async fn base_files(
        &self,
        range: CommitRange<'_>,
        paths: Vec<String>,
    ) -> Result<Vec<BaseFile>> {
        let Some(base) = range.base else {
            return Ok(Vec::new());
        };
        let tree = match paths.len() {
            0 | 1 => None,
            _ => self
                .tree(range.repo, base)
                .await
                .optional()?
                .filter(|tree| !tree.truncated),
        };
        let wanted: HashSet<&String> = paths.iter().collect();
        let blobs: Option<HashMap<String, String>> = tree.map(|tree| {
            let entries = tree
                .tree
                .into_iter()
                .filter(|entry| wanted.contains(&entry.path));
            entries.map(|entry| (entry.path, entry.sha)).collect()
        });
        let mut found = Vec::new();
        for (index, path) in paths.into_iter().enumerate() {
            let bytes = match blobs.as_ref().map(|blobs| blobs.get(&path)) {
                Some(Some(id)) => self.blob(range.repo, id).await?,
                None if index < MAX_BASE_FILE_PROBES => self.file(range.repo, base, &path).await?,
                _ => None,
            };
            found.extend(bytes.map(|bytes| BaseFile {
                path,
                text: text::decode(&bytes).into_owned(),
            }));
        }
        Ok(found)
    }
}

/// Computes a patch that GitHub omitted. GitHub omits patches of more than about 2,000 changed
/// lines, which reformatting often produces.
async fn hunks_between(path: String, before: Option<Vec<u8>>, after: Vec<u8>) -> Option<Vec<Hunk>> {
    tokio::task::spawn_blocking(move || reads::diff_contents(&path, &before?, &after))
        .await
        .ok()?
}

fn file_change(entry: DiffEntry) -> FileChange {
    let status = match entry.status.as_str() {
        "added" => FileStatus::Added,
        "removed" => FileStatus::Removed,
        "renamed" => FileStatus::Renamed,
        "copied" => FileStatus::Copied,
        _ => FileStatus::Modified,
    };
    // With no patch and no counts, a file may be binary or too large. Only a rename, a copy, a
    // mode change, an unchanged file or an empty file is known to have no changed lines.
    let has_no_lines = entry.additions == 0
        && entry.deletions == 0
        && (matches!(
            entry.status.as_str(),
            "renamed" | "copied" | "changed" | "unchanged"
        ) || entry.sha.as_deref() == Some(EMPTY_BLOB));
    let hunks = entry
        .patch
        .as_deref()
        .and_then(|patch| diff::parse_hunks(patch).ok());
    let hunks = hunks
        .filter(|hunks| !hunks.is_empty())
        .or(has_no_lines.then(Vec::new));
    let mut file = FileChange {
        path: entry.filename,
        previous_path: entry.previous_filename,
        status,
        additions: entry.additions,
        deletions: entry.deletions,
        patch: Patch::Withheld,
        blob: entry.sha,
        content: None,
    };
    hunks.into_iter().for_each(|hunks| file.set_patch(hunks));
    // A patch with fewer lines than its counts was truncated.
    if file.additions < entry.additions || file.deletions < entry.deletions {
        file.patch = Patch::Withheld;
        file.additions = entry.additions;
        file.deletions = entry.deletions;
    }
    file
}
