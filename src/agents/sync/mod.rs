//! Reconciles the writers' plans with the files on disk.
//!
//! A region is replaced or removed only if the manifest lists it and nobody has edited it. An
//! edited region stops the run before anything is written. Unmanaged files and servers are never
//! changed.

mod journal;
pub(super) mod manifest;
#[cfg(test)]
mod tests;

use anyhow::{Result, anyhow, bail};

use super::Target;
use super::files::{Content, ManagedRegion, Workspace, blocks};
use super::source::Source;
use super::target::{AGENTS_MD, MAIN_FILES};
use super::writers::{self, PlannedWrite};
pub use journal::{commit, undo};
use manifest::Manifest;

const MAX_CONFLICTS_SHOWN: usize = 20;

/// Returns the tools that have files here or were synced before. `AGENTS.md` is the source, so it
/// implies Codex only if no other tool is found.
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

/// Stages the edits in the workspace, and returns warnings for the user.
pub fn plan(workspace: &mut Workspace, targets: &[Target]) -> Result<Vec<String>> {
    let source = Source::read(workspace)?;
    let old_manifest = Manifest::read(workspace)?;
    let mut new_manifest = Manifest::read(workspace)?;
    let mut reconciler = Reconciler {
        workspace,
        old_manifest: &old_manifest,
        warnings: source.warnings.clone(),
        conflicts: Vec::new(),
    };
    new_manifest
        .owned
        .extend(targets.iter().map(|&target| (target, Default::default())));
    for &target in targets {
        let plan = writers::plan_for(target, &source, reconciler.workspace)?;
        reconciler.warnings.extend(plan.warnings);
        for write in plan.writes {
            if let Some(path) = reconciler.resolve_path(&write)?
                && reconciler.apply(&path, &write.region, Some(&write.content))?
            {
                new_manifest.record(
                    target,
                    &write.path,
                    &write.region,
                    write.region.digest(&write.content),
                );
            }
        }
    }
    for (path, regions) in old_manifest.owned.values().flatten() {
        for region in regions
            .keys()
            .filter(|region| new_manifest.digests(path, region).next().is_none())
        {
            if reconciler.workspace.link_target(path)?.is_none() {
                reconciler.apply(path, region, None)?;
            }
        }
    }
    let Reconciler {
        mut warnings,
        mut conflicts,
        ..
    } = reconciler;
    conflicts.dedup();
    if !conflicts.is_empty() {
        conflicts.truncate(MAX_CONFLICTS_SHOWN);
        bail!("nothing was written:\n  {}", conflicts.join("\n  "));
    }
    new_manifest.write(workspace)?;
    warnings.dedup();
    Ok(warnings)
}

struct Reconciler<'a> {
    workspace: &'a mut Workspace,
    old_manifest: &'a Manifest,
    warnings: Vec<String>,
    conflicts: Vec<String>,
}

impl Reconciler<'_> {
    /// Returns the path to write, or `None` if a symbolic link replaces the copy or the main file
    /// is the source under another name.
    fn resolve_path(&mut self, write: &PlannedWrite) -> Result<Option<String>> {
        let source_path = self
            .workspace
            .link_target(AGENTS_MD)?
            .unwrap_or(AGENTS_MD.to_owned());
        let link = self.workspace.link_target(&write.path)?;
        if *link.as_ref().unwrap_or(&write.path) == source_path {
            let is_note = write.region != ManagedRegion::Block(blocks::INSTRUCTIONS.to_owned());
            return Ok((is_note && MAIN_FILES.contains(&&*source_path)).then_some(source_path));
        }
        match link {
            Some(target) if !target.starts_with(".agents/") => {
                let path_prefix = write
                    .path
                    .splitn(4, '/')
                    .take(3)
                    .collect::<Vec<_>>()
                    .join("/");
                self.warnings.push(format!(
                    "{path_prefix} goes through a symbolic link, so it was skipped."
                ));
                Ok(None)
            }
            link => Ok(link.is_none().then(|| write.path.clone())),
        }
    }

    /// Sets or removes one region. Returns true if the region is now managed.
    fn apply(
        &mut self,
        path: &str,
        region: &ManagedRegion,
        desired: Option<&Content>,
    ) -> Result<bool> {
        let invalid_file = |reason| anyhow!("nothing was written: {path} {reason}");
        let file = self.workspace.read(path)?;
        let current = file
            .as_ref()
            .map(|file| region.read(path, file))
            .transpose()
            .map_err(invalid_file)?
            .flatten();
        let digest = current.as_ref().map(|current| region.digest(current));
        let matches_desired = digest == desired.map(|desired| region.digest(desired));
        if matches_desired
            && current
                .zip(desired)
                .is_none_or(|(current, desired)| current.is_executable == desired.is_executable)
        {
            return Ok(true);
        }
        // The source may be a link to another main file, and is then recorded under either name.
        let manifest_paths = [
            path,
            if MAIN_FILES.contains(&path)
                && self.workspace.link_target(AGENTS_MD)?.as_deref() == Some(path)
            {
                AGENTS_MD
            } else {
                path
            },
        ];
        let recorded_digests: Vec<_> = manifest_paths
            .into_iter()
            .flat_map(|name| self.old_manifest.digests(name, region))
            .collect();
        let description = region.describe(path);
        match (digest.filter(|digest| !matches_desired && !recorded_digests.contains(&digest)), region) {
            (None, _) => {
                let edited = region.write(path, file.unwrap_or_default(), desired).map_err(invalid_file)?;
                self.workspace.stage(path, edited)?;
                return Ok(true);
            }
            (Some(_), _) if !recorded_digests.is_empty() => {
                self.conflicts.push(format!("{description} was edited. Make the change in the source, and delete this copy."));
            }
            (Some(_), ManagedRegion::File | ManagedRegion::Server { .. }) => self.warnings.push(format!("Skipped {description}, which is unmanaged and differs from the source. Merge it into the source, and delete it.")),
            (Some(_), _) => self.conflicts.push(format!("{description} differs from the source and was not generated from it. Merge it into the source, and delete it.")),
        }
        Ok(false)
    }
}
