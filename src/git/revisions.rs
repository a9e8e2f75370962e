//! Resolves a revision or a range to the two commits to compare.

use anyhow::{Result, anyhow, bail};

use super::Repository;
use crate::clock::Time;
use crate::model::Sha;

const SHALLOW_HINT: &str =
    "this clone is shallow; run `git fetch --unshallow`, or fetch more with `--deepen`";

/// The commits between which a change's diff is taken.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    /// Where the diff starts. `None` for a root commit.
    pub from: Option<Sha>,
    pub head: Sha,
    /// The commit whose `.gitattributes` apply. For a range, this is the base that was named, while
    /// `from` is the merge base.
    pub base: Option<Sha>,
}

/// `1a2b3c4..5d6e7f8`, or only the head for a root commit.
impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(from) = &self.from {
            write!(f, "{}..", from.short())?;
        }
        f.write_str(self.head.short())
    }
}

impl Span {
    /// One commit. A merge is compared with its first parent.
    pub fn commit(head: Sha, parent: Option<Sha>) -> Self {
        Self {
            from: parent.clone(),
            head,
            base: parent,
        }
    }
}

impl Repository {
    /// Resolves a commit, or a range from its merge base. The default is the current branch's
    /// commits.
    pub fn span(&self, revision: Option<&str>) -> Result<Span> {
        let Some(revision) = revision else {
            return self.current_branch_span();
        };
        match revision
            .split_once("...")
            .or_else(|| revision.split_once(".."))
        {
            Some((base, head)) => {
                let resolve = |name: &str| self.commit(if name.is_empty() { "HEAD" } else { name });
                self.range_span(resolve(base)?, resolve(head)?)
            }
            None => self.commit_span(self.commit(revision)?),
        }
    }

    pub fn commit(&self, name: &str) -> Result<Sha> {
        self.find_commit(name).ok_or_else(|| {
            let root = self.root.display();
            match name {
                "HEAD" => anyhow!("{root} has no commits yet; make one first"),
                _ if self.is_shallow() => {
                    anyhow!("`{name}` is not a commit here, and {SHALLOW_HINT}")
                }
                _ if name.ends_with(".diff") || name.ends_with(".patch") => {
                    anyhow!("`{name}` is not a commit; for a diff file, use --diff")
                }
                _ if name.contains("://")
                    || name.trim_start_matches('#').parse::<u16>().is_ok() =>
                {
                    anyhow!("`{name}` is not a commit; for a pull request, use --pr with its URL")
                }
                _ => anyhow!("`{name}` is not a commit in {root}; check the spelling, or fetch it"),
            }
        })
    }

    fn find_commit(&self, name: &str) -> Option<Sha> {
        if name.starts_with('-') {
            return None;
        }
        // This takes two steps, because a `:/text` revision would treat an appended `^{commit}` as
        // part of its search text.
        let object = self.sha(&["rev-parse", "--verify", "--quiet", name])?;
        self.sha(&[
            "rev-parse",
            "--verify",
            "--quiet",
            &format!("{object}^{{commit}}"),
        ])
    }

    fn commit_span(&self, head: Sha) -> Result<Span> {
        let parent = self.sha(&["rev-parse", "--verify", "--quiet", &format!("{head}^")]);
        let span = Span::commit(head, parent);
        if self.reader().has_missing_parent(&span)? {
            bail!(
                "the parent of {} is missing, since {SHALLOW_HINT}",
                span.head.short()
            );
        }
        Ok(span)
    }

    fn range_span(&self, base: Sha, head: Sha) -> Result<Span> {
        let from = self.sha(&["merge-base", &base.0, &head.0]).ok_or_else(|| {
            let hint = if self.is_shallow() {
                SHALLOW_HINT
            } else {
                "pass two revisions that share history"
            };
            anyhow!(
                "{} and {} have no commit in common; {hint}",
                base.short(),
                head.short()
            )
        })?;
        Ok(Span {
            from: Some(from),
            head,
            base: Some(base),
        })
    }

    /// Returns the commits that `HEAD` adds to the default branch. Returns only the latest commit
    /// if there are none, or if the default branch is checked out or unknown.
    fn current_branch_span(&self) -> Result<Span> {
        let head = self.commit("HEAD")?;
        let branch = self
            .text(&["symbolic-ref", "--quiet", "--short", "HEAD"])
            .ok();
        match self.default_branch() {
            Some((name, base)) if Some(&name) != branch.as_ref() => {
                let span = self.range_span(base, head.clone())?;
                if span.from.as_ref() == Some(&head) {
                    self.commit_span(head)
                } else {
                    Ok(span)
                }
            }
            _ => self.commit_span(head),
        }
    }

    pub fn has_commit(&self, sha: &Sha) -> bool {
        // A partial clone would try to download a missing commit.
        let mut command = self.command(&["cat-file", "-e", &sha.0]);
        let output = command.env("GIT_NO_LAZY_FETCH", "1").output();
        output.is_ok_and(|output| output.status.success())
    }

    pub fn commit_time(&self, sha: &Sha) -> Result<Time> {
        let line = self.text(&["rev-list", "--timestamp", "-1", &sha.0, "--"])?;
        Ok(Time::from_seconds(
            line.split(' ').next().unwrap_or_default().parse()?,
        ))
    }

    pub fn is_ancestor(&self, ancestor: &Sha, descendant: &Sha) -> bool {
        self.output(&["merge-base", "--is-ancestor", &ancestor.0, &descendant.0])
            .is_ok()
    }

    /// Returns the default branch's name and tip. The local tip is used only if it contains the
    /// remote one.
    pub fn default_branch(&self) -> Option<(String, Sha)> {
        let origin_head = self
            .text(&["symbolic-ref", "--quiet", "refs/remotes/origin/HEAD"])
            .ok();
        let origin_head = origin_head
            .as_deref()
            .and_then(|name| name.strip_prefix("refs/remotes/origin/"));
        origin_head
            .into_iter()
            .chain(["main", "master", "trunk"])
            .find_map(|name| {
                let tip = |namespace: &str| self.find_commit(&format!("refs/{namespace}/{name}"));
                let newest = match (tip("heads"), tip("remotes/origin")) {
                    (Some(local), Some(remote)) => {
                        if self.is_ancestor(&remote, &local) {
                            local
                        } else {
                            remote
                        }
                    }
                    (local, remote) => local.or(remote)?,
                };
                Some((name.to_owned(), newest))
            })
    }
}
