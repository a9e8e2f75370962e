//! The one step that compares what the writers want with what is there.
//!
//! Only what the manifest lists, and nobody has edited since, is ever replaced or removed. An
//! edit to that stops the run before a byte is written. A file or a server of someone's own stays.

mod journal;
pub(super) mod manifest;
#[cfg(test)]
mod tests;

use anyhow::{Result, anyhow, bail};

use super::Target;
use super::files::{Content, Part, Workspace, blocks};
use super::source::Source;
use super::target::{AGENTS_MD, MAIN_FILES};
use super::writers::{self, Want};
pub use journal::{commit, undo};
use manifest::Manifest;

const MAX_CONFLICTS_NAMED: usize = 20;

/// The tools that have files here or were written for before. `AGENTS.md` is the source, so it
/// stands for Codex only when there is no other.
pub fn detect(workspace: &Workspace) -> Result<Vec<Target>> {
    let mut targets = Target::detect(|path| workspace.exists(path));
    targets.extend(Manifest::read(workspace)?.owned.keys());
    targets.sort();
    targets.dedup();
    Ok(if targets.is_empty() {
        vec![Target::Codex]
    } else {
        targets
    })
}

/// Puts the changes into the workspace, and returns what the user should know beside them.
pub fn plan(workspace: &mut Workspace, targets: &[Target]) -> Result<Vec<String>> {
    let source = Source::read(workspace)?;
    let (old, mut new) = (Manifest::read(workspace)?, Manifest::read(workspace)?);
    let mut run = Run {
        workspace,
        old: &old,
        remarks: Vec::new(),
        conflicts: Vec::new(),
    };
    new.owned
        .extend(targets.iter().map(|&target| (target, Default::default())));
    for &target in targets {
        let wishes = writers::wishes(target, &source, run.workspace)?;
        run.remarks.extend(wishes.remarks);
        for want in wishes.wants {
            if let Some(path) = run.place(&want)?
                && run.settle(&path, &want.part, Some(&want.content))?
            {
                new.own(
                    target,
                    &want.path,
                    &want.part,
                    want.part.digest(&want.content),
                );
            }
        }
    }
    for (path, parts) in old.owned.values().flatten() {
        for part in parts
            .keys()
            .filter(|part| new.digests(path, part).next().is_none())
        {
            if run.workspace.link_target(path)?.is_none() {
                run.settle(path, part, None)?;
            }
        }
    }
    let Run {
        mut remarks,
        mut conflicts,
        ..
    } = run;
    conflicts.dedup();
    if !conflicts.is_empty() {
        conflicts.truncate(MAX_CONFLICTS_NAMED);
        bail!("nothing was written:\n  {}", conflicts.join("\n  "));
    }
    new.write(workspace)?;
    remarks.dedup();
    Ok(remarks)
}

struct Run<'a> {
    workspace: &'a mut Workspace,
    old: &'a Manifest,
    remarks: Vec<String>,
    conflicts: Vec<String>,
}

impl Run<'_> {
    /// The path to write. Nothing where a symbolic link stands in for a copy, or a main file is the
    /// source under another name.
    fn place(&mut self, want: &Want) -> Result<Option<String>> {
        let source = self
            .workspace
            .link_target(AGENTS_MD)?
            .unwrap_or(AGENTS_MD.to_owned());
        let link = self.workspace.link_target(&want.path)?;
        if *link.as_ref().unwrap_or(&want.path) == source {
            let is_note = want.part != Part::Block(blocks::INSTRUCTIONS.to_owned());
            return Ok((is_note && MAIN_FILES.contains(&&*source)).then_some(source));
        }
        match link {
            Some(target) if !target.starts_with(".agents/") => {
                let place = want
                    .path
                    .splitn(4, '/')
                    .take(3)
                    .collect::<Vec<_>>()
                    .join("/");
                self.remarks.push(format!(
                    "{place} goes through a symbolic link, so it is left alone."
                ));
                Ok(None)
            }
            link => Ok(link.is_none().then(|| want.path.clone())),
        }
    }

    /// Sets or removes one part, and returns whether it is ours now.
    fn settle(&mut self, path: &str, part: &Part, wanted: Option<&Content>) -> Result<bool> {
        let unreadable = |why| anyhow!("nothing was written: {path} {why}");
        let file = self.workspace.read(path)?;
        let current = file
            .as_ref()
            .map(|file| part.read(path, file))
            .transpose()
            .map_err(unreadable)?
            .flatten();
        let digest = current.as_ref().map(|current| part.digest(current));
        let is_same = digest == wanted.map(|wanted| part.digest(wanted));
        if is_same
            && current
                .zip(wanted)
                .is_none_or(|(current, wanted)| current.is_executable == wanted.is_executable)
        {
            return Ok(true);
        }
        // The source may be a link to another main file, and is then recorded under either name.
        let names = [
            path,
            if MAIN_FILES.contains(&path)
                && self.workspace.link_target(AGENTS_MD)?.as_deref() == Some(path)
            {
                AGENTS_MD
            } else {
                path
            },
        ];
        let written = Vec::from_iter(
            names
                .into_iter()
                .flat_map(|name| self.old.digests(name, part)),
        );
        let what = part.describe(path);
        match (digest.filter(|digest| !is_same && !written.contains(&digest)), part) {
            (None, _) => {
                let edited = part.write(path, file.unwrap_or_default(), wanted).map_err(unreadable)?;
                self.workspace.put(path, edited)?;
                return Ok(true);
            }
            (Some(_), _) if !written.is_empty() => {
                self.conflicts.push(format!("{what} was edited. Make the change in the source, and delete this copy."));
            }
            (Some(_), Part::Whole | Part::Server { .. }) => self.remarks.push(format!("Left {what} as it is: it is someone's own, and differs from the source. Merge it there and delete it.")),
            (Some(_), _) => self.conflicts.push(format!("{what} differs from the source and was not written from it. Merge it into the source, and delete it.")),
        }
        Ok(false)
    }
}
