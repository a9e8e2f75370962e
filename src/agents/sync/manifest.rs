//! The committed record of what `sync` wrote for each tool. It distinguishes a manual edit of a
//! generated file from a change to the source.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use crate::agents::files::{ManagedRegion, Workspace};
use crate::agents::{Target, writers};

pub const PATH: &str = ".agents/tonnage.json";
const VERSION: u32 = 1;

/// The digest of each managed region, by path.
pub type RegionDigests = BTreeMap<String, BTreeMap<ManagedRegion, String>>;

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    version: u32,
    /// The regions that `sync` manages for each tool.
    pub owned: BTreeMap<Target, RegionDigests>,
}

impl Manifest {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let Some(content) = workspace.read(PATH)? else {
            return Ok(Self {
                version: VERSION,
                owned: BTreeMap::new(),
            });
        };
        let advice = "restore it from git, or delete it: copies that match the source then become managed again";
        let manifest: Self = match serde_json::from_str(&content.text()) {
            Ok(manifest) => manifest,
            Err(error) => bail!("{PATH} is invalid at line {}; {advice}", error.line()),
        };
        if manifest.version > VERSION {
            bail!("{PATH} was written by a newer version; upgrade Tonnage");
        }
        for (&target, owned) in &manifest.owned {
            if let Some(path) = owned.keys().find(|path| !writers::may_write(target, path)) {
                bail!(
                    "{PATH} lists {path:?}, which does not belong to {}; {advice}",
                    target.name()
                );
            }
        }
        Ok(manifest)
    }

    pub fn write(&self, workspace: &mut Workspace) -> Result<()> {
        let text = serde_json::to_string_pretty(self)? + "\n";
        if workspace
            .read(PATH)?
            .is_none_or(|old| old.text().replace('\r', "") != text)
        {
            workspace.stage(PATH, Some(text.into()))?;
        }
        Ok(())
    }

    pub fn record(&mut self, target: Target, path: &str, region: &ManagedRegion, digest: String) {
        self.owned
            .entry(target)
            .or_default()
            .entry(path.to_owned())
            .or_default()
            .insert(region.clone(), digest);
    }

    /// Returns a region's recorded digests. There can be several, because tools can share a file.
    pub fn digests<'a>(
        &'a self,
        path: &'a str,
        region: &'a ManagedRegion,
    ) -> impl Iterator<Item = &'a String> {
        self.owned
            .values()
            .filter_map(move |owned| owned.get(path)?.get(region))
    }
}
