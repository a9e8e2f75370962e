//! Builds the audit's view of a working directory or of a revision.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::{Reader, Repository, working_tree};
use crate::agents::audit::{
    Age, EntryKind, GuidesAndRules, HistoryCommit, MAX_COMMITS_EXAMINED, MAX_FILE_BYTES, RepoView,
    TrackedText, count_changes, is_bot,
};
use crate::model::Sha;

/// Keeps a command line within Windows' limit of 32,767 characters.
const MAX_IDS_PER_CALL: usize = 400;

struct TreeEntry {
    path: String,
    kind: EntryKind,
    id: String,
}

/// What is being audited.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AuditTarget {
    Commit,
    /// The commit and any uncommitted edits.
    WorkingDirectory,
}

impl Repository {
    /// Opens the repository that contains `directory`, with paths relative to that directory.
    fn open_at(directory: &Path) -> Result<Self> {
        Ok(Self {
            root: directory.to_owned(),
            ..Self::open(directory)?
        })
    }

    /// Runs git with these paths as its last arguments.
    fn output_for_paths(&self, arguments: &[&str], paths: &[String]) -> Result<Vec<u8>> {
        let paths = paths.iter().map(String::as_str);
        let arguments: Vec<&str> = arguments
            .iter()
            .copied()
            .chain(["--"])
            .chain(paths)
            .collect();
        self.output(&arguments)
    }

    /// Lists a commit's files under `paths`, or all of them if `paths` is empty.
    fn tree_entries(&self, commit: &str, paths: &[String]) -> Result<Vec<TreeEntry>> {
        let parse = |record: &str| {
            let (fields, path) = record.split_once('\t')?;
            let mut fields = fields.split(' ');
            Some(TreeEntry {
                kind: EntryKind::from_git_mode(fields.next()?),
                id: fields.nth(1)?.to_owned(),
                path: path.to_owned(),
            })
        };
        let output = self.output_for_paths(&["ls-tree", "-r", "-z", commit], paths)?;
        Ok(String::from_utf8_lossy(&output)
            .split('\0')
            .filter_map(parse)
            .collect())
    }

    /// Returns whether the commit has the same tracked text, or `None` if a partial clone lacks one
    /// of the files.
    fn has_same_text(
        &self,
        reader: &mut Reader,
        commit: &str,
        text: &TrackedText,
    ) -> Result<Option<bool>> {
        let mut files = Vec::new();
        for entry in self.tree_entries(commit, &text.paths)? {
            if text.includes(&entry.path, entry.kind) {
                match reader.object(&entry.id) {
                    Ok(Some(bytes)) => files.push(bytes),
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(
            text.is_unchanged_since(files.iter().map(Vec::as_slice)),
        ))
    }

    /// Counts the changes that landed since the text last changed.
    fn age(&self, head: &Sha, target: AuditTarget, text: &TrackedText) -> Result<Age> {
        if text.paths.is_empty() {
            return Ok(Age::NoHistory);
        }
        let mut reader = self.offline_reader()?;
        if target == AuditTarget::WorkingDirectory
            && self.has_same_text(&mut reader, &head.0, text)? == Some(false)
        {
            return Ok(Age::Commits(0));
        }
        let mut last_change = None;
        let mut start = head.0.clone();
        for _ in 0..MAX_COMMITS_EXAMINED {
            let arguments = ["rev-list", "--first-parent", "--parents", "-1", &start];
            let output = self.output_for_paths(&arguments, &text.paths)?;
            let output = String::from_utf8_lossy(&output);
            let mut ids = output.split_whitespace();
            let Some(commit) = ids.next() else { break };
            last_change = Some(commit.to_owned());
            // With paths, `--parents` gives the previous commit that touched them, if there is one.
            match ids.next() {
                Some(previous)
                    if self.has_same_text(&mut reader, previous, text)? == Some(true) =>
                {
                    start = previous.to_owned()
                }
                None if self.is_shallow_boundary(commit) => return Ok(Age::Shallow),
                _ => break,
            }
        }
        let Some(since) = last_change else {
            return Ok(Age::NoHistory);
        };
        Ok(Age::Commits(count_changes(
            &self.commits_between(&since, head)?,
            &head.0,
            &since,
        )))
    }

    fn is_shallow_boundary(&self, commit: &str) -> bool {
        self.is_shallow()
            && self
                .sha(&["rev-parse", "--verify", "--quiet", &format!("{commit}^")])
                .is_none()
    }

    /// Returns the main line after `since`, and the last commit of each branch that it merged.
    /// Walking the branches too can take twenty times as long, if some started long ago.
    fn commits_between(&self, since: &str, head: &Sha) -> Result<Vec<HistoryCommit>> {
        let mut commits = self.history_commits(&["--first-parent", &format!("{since}..{head}")])?;
        let merged: Vec<String> = commits
            .iter()
            .filter_map(|commit| commit.parents.get(1).cloned())
            .collect();
        for ids in merged.chunks(MAX_IDS_PER_CALL) {
            let mut arguments = vec!["--no-walk"];
            arguments.extend(ids.iter().map(String::as_str));
            commits.extend(self.history_commits(&arguments)?);
        }
        Ok(commits)
    }

    fn history_commits(&self, revisions: &[&str]) -> Result<Vec<HistoryCommit>> {
        let parse = |line: &str| {
            let [id, parents, name, email] = line.split('\0').collect::<Vec<_>>()[..] else {
                return None;
            };
            Some(HistoryCommit {
                id: id.to_owned(),
                parents: parents.split_whitespace().map(str::to_owned).collect(),
                is_by_bot: is_bot(name, email),
            })
        };
        let command = ["rev-list", "--format=%H%x00%P%x00%an%x00%ae"];
        let output = self.text(&[&command, revisions].concat())?;
        Ok(output.lines().filter_map(parse).collect())
    }

    fn ages(
        &self,
        view: &RepoView,
        head: &Sha,
        target: AuditTarget,
    ) -> Result<GuidesAndRules<Age>> {
        let text = view.tracked_text();
        std::thread::scope(|scope| {
            let rules = scope.spawn(|| self.age(head, target, &text.rules));
            Ok(GuidesAndRules {
                guides: self.age(head, target, &text.guides)?,
                rules: rules
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
            })
        })
    }
}

/// Builds the view of a working directory, which need not be in a repository. Files that git
/// ignores are excluded, so every checkout of a commit gives the same view.
pub fn view_of_folder(directory: &Path) -> Result<RepoView> {
    if !directory.is_dir() {
        bail!(
            "{} is not a directory; pass the root of a repository",
            directory.display()
        );
    }
    // If git fails in a repository, a plain listing would silently give a different score.
    let repository = match Repository::open_at(directory) {
        Ok(repository) => Some(repository),
        Err(error) if working_tree::is_in_repository(directory) => return Err(error),
        Err(_) => None,
    };
    let files = repository
        .as_ref()
        .map(working_tree::list)
        .transpose()?
        .unwrap_or_default();
    // A directory that git ignores entirely is treated like one outside a repository.
    let repository = repository.filter(|_| !files.is_empty());
    let mut view = RepoView::new(if files.is_empty() {
        working_tree::walk(directory)?
    } else {
        files
    });
    fill_from_folder(&mut view, directory)?;
    if let Some(repository) = repository
        && let Some(head) = repository.sha(&["rev-parse", "--verify", "--quiet", "HEAD"])
    {
        view.ages = repository.ages(&view, &head, AuditTarget::WorkingDirectory)?;
    }
    Ok(view)
}

/// Supplies the files that the view has requested.
pub fn fill_from_folder(view: &mut RepoView, directory: &Path) -> Result<()> {
    view.fill(|path, kind| {
        let path = directory.join(path);
        read_entry(&path, kind)
            .map(Some)
            .with_context(|| format!("could not read {}", path.display()))
    })
}

fn read_entry(path: &Path, kind: EntryKind) -> std::io::Result<Vec<u8>> {
    if kind == EntryKind::Link {
        return Ok(path
            .read_link()?
            .to_string_lossy()
            .replace('\\', "/")
            .into());
    }
    // The extra byte tells the view that the file is too large.
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn view_of_revision(directory: &Path, revision: &str) -> Result<RepoView> {
    let repository = Repository::open_at(directory)?;
    let head = repository.commit(revision)?;
    let entries = repository.tree_entries(&head.0, &[])?;
    let ids: HashMap<&str, &str> = entries
        .iter()
        .map(|entry| (&*entry.path, &*entry.id))
        .collect();
    let mut view = RepoView::new(entries.iter().map(|entry| (entry.path.clone(), entry.kind)));
    let mut reader = repository.reader();
    view.fill(|path, _| reader.object(ids[path]))?;
    view.ages = repository.ages(&view, &head, AuditTarget::Commit)?;
    Ok(view)
}
