//! Changes and files from a repository's objects, through two long-running git processes.

use std::collections::VecDeque;
use std::io::Read;

use anyhow::{Result, bail};

use super::batch::Batch;
use super::{Repository, Span};
use crate::model::Sha;
use crate::scoring::change::{BaseFile, Change, Listing, MAX_DIFF_BYTES, MAX_FILE_BYTES};
use crate::scoring::diff::{self, DiffError};
use crate::scoring::reads;
use crate::scoring::settings::Rules;
use crate::text;

const DIFF_ARGUMENTS: &[&str] = &[
    "diff-tree",
    "--stdin",
    "--always",
    "--root",
    "-r",
    "-p",
    "-U3",
    "--inter-hunk-context=0",
    "-M",
    "-l2000",
    "--full-index",
    "--no-ext-diff",
    "--no-textconv",
    "--diff-algorithm=myers",
    "--indent-heuristic",
    "--ignore-submodules=none",
    "--submodule=short",
];
/// Sent after each request to mark the end of its patch. `diff-tree` echoes a line that names no
/// object, and no line of a patch starts with `#`.
const END_MARKER: &str = "#end\n";

/// Requests are pipelined, but never more than the smallest pipe buffer holds. Git does not read
/// while it is blocked writing, so sending more could deadlock.
const MAX_PIPELINED_BYTES: usize = 4_000;

/// Reads diffs and objects. After an error the git process is dropped, and the next request starts
/// a new one.
pub struct Reader {
    repository: Repository,
    /// The `diff-tree` process, if it is running.
    diffs: Option<Batch>,
    /// Requests for the diffs that will be read next.
    queued: VecDeque<String>,
    /// How many of the queued requests have been sent to `diffs`.
    sent: usize,
    /// The `cat-file` process, if it is running.
    objects: Option<Batch>,
}

impl Repository {
    pub fn reader(&self) -> Reader {
        Reader {
            repository: self.clone(),
            diffs: None,
            queued: VecDeque::new(),
            sent: 0,
            objects: None,
        }
    }

    /// Returns a reader that reports a partial clone's absent objects instead of fetching them.
    pub(super) fn offline_reader(&self) -> Result<Reader> {
        let mut command = self.command(&["cat-file", "--batch"]);
        command.env("GIT_NO_LAZY_FETCH", "1");
        Ok(Reader {
            objects: Some(Batch::start(command)?),
            ..self.reader()
        })
    }
}

fn diff_request(span: &Span) -> String {
    let from = span.from.as_ref().map(|from| format!(" {from}"));
    format!("{}{}\n{END_MARKER}", span.head, from.unwrap_or_default())
}

impl Reader {
    /// Lets git work ahead on changes that will be read in this order.
    pub fn prefetch<'a>(&mut self, spans: impl IntoIterator<Item = &'a Span>) {
        self.queued.extend(spans.into_iter().map(diff_request));
    }

    pub fn change(&mut self, span: &Span, rules: &Rules) -> Result<Change> {
        let mut files = diff::parse_git_output(&self.patch(span)?)?;
        for file in files.iter_mut().filter(|file| reads::may_be_text(file)) {
            // `.git/info/attributes` cannot be disabled, and it can declare any file binary.
            let mut read_file = |commit: Option<&Sha>, path| {
                commit.map_or(Ok(None), |commit| self.object(&format!("{commit}:{path}")))
            };
            let before = read_file(
                span.from.as_ref(),
                file.previous_path.as_ref().unwrap_or(&file.path),
            )?;
            let after = read_file(Some(&span.head), &file.path)?;
            if let Some(hunks) = reads::diff_contents(
                &file.path,
                &before.unwrap_or_default(),
                &after.unwrap_or_default(),
            )
            .filter(|hunks| !hunks.is_empty())
            {
                file.set_patch(hunks);
            }
        }
        let mut base_files = Vec::new();
        if let Some(base) = &span.base {
            let paths = reads::base_paths(&files, rules);
            let found = self.objects(
                &paths
                    .iter()
                    .map(|path| format!("{base}:{path}"))
                    .collect::<Vec<_>>(),
            )?;
            for (path, bytes) in paths.into_iter().zip(found) {
                let text = bytes.map(|bytes| text::decode(&bytes).into_owned());
                base_files.extend(text.map(|text| BaseFile { path, text }));
            }
        }
        let mut change = Change {
            files,
            base_files,
            listing: Listing::Complete,
        };
        let mut plan = reads::ReadPlan::new(&change, rules);
        while let Some(index) = plan.next(&change) {
            let file = &mut change.files[index];
            let name = file
                .blob
                .clone()
                .unwrap_or_else(|| format!("{}:{}", span.head, file.path));
            if let Some(bytes) = self.object(&name)? {
                reads::set_content(file, &bytes);
            }
        }
        Ok(change)
    }

    fn patch(&mut self, span: &Span) -> Result<Vec<u8>> {
        let wanted = diff_request(span);
        if self.queued.front() != Some(&wanted) {
            // If git was already sent other requests, restart it instead of reading past them.
            self.diffs.take_if(|_| self.sent > 0);
            self.queued.push_front(wanted.clone());
        }
        let mut batch = match self.diffs.take() {
            Some(batch) => batch,
            None => {
                self.sent = 0;
                let mut command = self.repository.command(DIFF_ARGUMENTS);
                // The checkout's attributes could declare any file binary.
                command.env("GIT_ATTR_SOURCE", self.repository.empty_tree);
                Batch::start(command)?
            }
        };
        let pipeline_depth = self
            .queued
            .len()
            .min(MAX_PIPELINED_BYTES / wanted.len() / 2);
        let unsent: String = self
            .queued
            .range(self.sent.min(pipeline_depth)..pipeline_depth)
            .cloned()
            .collect();
        self.sent = self.sent.max(pipeline_depth) - 1;
        self.queued.pop_front();
        // If git has died on a later commit, this one's output is still there to be read.
        let _ = batch.send(&unsent);
        let mut patch = Vec::new();
        loop {
            let start = patch.len();
            batch.read_until(b'\n', MAX_DIFF_BYTES + 1 - start, &mut patch)?;
            if &patch[start..] == END_MARKER.as_bytes() {
                patch.truncate(start);
                break;
            }
            if patch.len() > MAX_DIFF_BYTES {
                bail!(DiffError::TooLarge);
            }
        }
        // With `--always`, git prints the id of every commit that it can read, so empty output
        // means an error.
        if patch.is_empty() {
            return Err(batch.last_error());
        }
        self.diffs = Some(batch);
        Ok(patch)
    }

    /// The first [`MAX_FILE_BYTES`] of an object, named by its id or as `REVISION:PATH`.
    pub fn object(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.objects(&[name.to_owned()])?.pop().flatten())
    }

    fn objects(&mut self, names: &[String]) -> Result<Vec<Option<Vec<u8>>>> {
        let mut batch = match self.objects.take() {
            Some(batch) => batch,
            None => Batch::start(self.repository.command(&["cat-file", "--batch"]))?,
        };
        let is_valid_name = |name: &&String| !name.contains(['\n', '\r', '\0']);
        let longest = names.iter().map(String::len).max().unwrap_or(0);
        let mut found = Vec::new();
        for names in names.chunks((MAX_PIPELINED_BYTES / (longest + 1)).max(1)) {
            let request: String = names
                .iter()
                .filter(is_valid_name)
                .flat_map(|name| [name, "\n"])
                .collect();
            batch.send(&request)?;
            for name in names {
                found.push(if is_valid_name(&name) {
                    read_object(&mut batch, name)?
                } else {
                    None
                });
            }
        }
        self.objects = Some(batch);
        Ok(found)
    }

    pub(super) fn has_same_tree(&mut self, a: &Sha, b: &Sha) -> Result<bool> {
        let commits = self.objects(&[a.0.clone(), b.0.clone()])?;
        // A commit object's first line names its tree.
        let tree = |index: usize| commits[index].as_ref()?.split(|&byte| byte == b'\n').next();
        Ok(tree(0).is_some() && tree(0) == tree(1))
    }

    /// True if git shows the commit without parents only because the clone is shallow.
    pub fn has_missing_parent(&mut self, span: &Span) -> Result<bool> {
        if span.from.is_some() {
            return Ok(false);
        }
        let commit = self.object(&span.head.0)?.unwrap_or_default();
        let mut headers = commit
            .split(|&byte| byte == b'\n')
            .take_while(|line| !line.is_empty());
        Ok(headers.any(|line| line.starts_with(b"parent ")))
    }
}

fn read_object(batch: &mut Batch, name: &str) -> Result<Option<Vec<u8>>> {
    let mut header = Vec::new();
    batch.read_until(b'\n', name.len() + 200, &mut header)?;
    let header = String::from_utf8_lossy(&header);
    let Some(size) = header
        .trim_end()
        .rsplit(' ')
        .next()
        .and_then(|size| size.parse::<u64>().ok())
    else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    let mut rest = batch.output.by_ref().take(size + 1);
    rest.by_ref()
        .take(size.min(MAX_FILE_BYTES as u64))
        .read_to_end(&mut bytes)?;
    std::io::copy(&mut rest, &mut std::io::sink())?;
    if rest.limit() > 0 {
        return Err(batch.last_error());
    }
    Ok(Some(bytes))
}
