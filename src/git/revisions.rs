//! From what a person typed to the two commits to compare.

use anyhow::{Result, anyhow, bail};

use super::Repository;
use crate::ids::Sha;

const DEEPEN: &str =
    "this clone is shallow; run `git fetch --unshallow`, or fetch more with `--deepen`";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    /// Where the diff starts. A root commit starts from nothing.
    pub from: Option<Sha>,
    pub head: Sha,
    /// The revision whose `.gitattributes` apply.
    pub base: Option<Sha>,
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
    /// A commit, a range from its merge base, or else this branch's own work.
    pub fn span(&self, given: Option<&str>) -> Result<Span> {
        let Some(given) = given else {
            return self.own_work();
        };
        match given.split_once("...").or_else(|| given.split_once("..")) {
            Some((base, head)) => {
                let end = |name: &str| self.commit(if name.is_empty() { "HEAD" } else { name });
                self.range(end(base)?, end(head)?)
            }
            None => self.single(self.commit(given)?),
        }
    }

    pub fn commit(&self, name: &str) -> Result<Sha> {
        self.find(name).ok_or_else(|| {
            let root = self.root.display();
            match name {
                "HEAD" => anyhow!("{root} has no commits yet; make one first"),
                _ if self.is_shallow() => anyhow!("`{name}` is not a commit here, and {DEEPEN}"),
                _ if name.ends_with(".diff") || name.ends_with(".patch") => {
                    anyhow!("`{name}` is not a commit; for a diff file, use --diff")
                }
                _ if name.contains("://")
                    || name.trim_start_matches('#').parse::<u16>().is_ok() =>
                {
                    anyhow!(
                        "`{name}` is not a commit; for a pull request, use --pr with its address"
                    )
                }
                _ => anyhow!("`{name}` is not a commit in {root}; check the spelling, or fetch it"),
            }
        })
    }

    fn find(&self, name: &str) -> Option<Sha> {
        if name.starts_with('-') {
            return None;
        }
        // In two steps, since `:/text` would take the suffix for part of its text.
        let object = self.sha(&["rev-parse", "--verify", "--quiet", name])?;
        self.sha(&[
            "rev-parse",
            "--verify",
            "--quiet",
            &format!("{object}^{{commit}}"),
        ])
    }

    fn single(&self, head: Sha) -> Result<Span> {
        let parent = self.sha(&["rev-parse", "--verify", "--quiet", &format!("{head}^")]);
        let span = Span::commit(head, parent);
        if self.reader().is_cut_off(&span)? {
            bail!(
                "the parent of {} is missing, since {DEEPEN}",
                span.head.short()
            );
        }
        Ok(span)
    }

    fn range(&self, base: Sha, head: Sha) -> Result<Span> {
        let from = self.sha(&["merge-base", &base.0, &head.0]).ok_or_else(|| {
            let why = if self.is_shallow() {
                DEEPEN
            } else {
                "give two revisions of one history"
            };
            anyhow!(
                "{} and {} have no commit in common; {why}",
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

    fn own_work(&self) -> Result<Span> {
        let head = self.commit("HEAD")?;
        let branch = self
            .text(&["symbolic-ref", "--quiet", "--short", "HEAD"])
            .ok();
        match self.default_branch() {
            Some((name, base)) if Some(&name) != branch.as_ref() => {
                let span = self.range(base, head.clone())?;
                if span.from.as_ref() == Some(&head) {
                    self.single(head)
                } else {
                    Ok(span)
                }
            }
            _ => self.single(head),
        }
    }

    /// The default branch's name and its newest commit, of the local branch's and origin's.
    pub fn default_branch(&self) -> Option<(String, Sha)> {
        let origins = self
            .text(&["symbolic-ref", "--quiet", "refs/remotes/origin/HEAD"])
            .ok();
        let origins = origins
            .as_deref()
            .and_then(|name| name.strip_prefix("refs/remotes/origin/"));
        origins
            .into_iter()
            .chain(["main", "master", "trunk"])
            .find_map(|name| {
                let tip = |place: &str| self.find(&format!("refs/{place}/{name}"));
                let newest = match (tip("heads"), tip("remotes/origin")) {
                    (Some(local), Some(remote)) => {
                        let is_ahead = self
                            .output(&["merge-base", "--is-ancestor", &remote.0, &local.0])
                            .is_ok();
                        if is_ahead { local } else { remote }
                    }
                    (local, remote) => local.or(remote)?,
                };
                Some((name.to_owned(), newest))
            })
    }
}
