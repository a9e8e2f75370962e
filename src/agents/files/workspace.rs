//! A folder, with changes that are not written yet. Nothing outside it is read or written.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::agents::target::is_within;
use crate::scoring::text;

const MAX_FILE_BYTES: u64 = 32 << 20;
const MAX_FILES: usize = 20_000;
const MAX_DEPTH: usize = 32;
const NOT_COPIED: [&str; 7] = [
    ".env",
    ".env.local",
    ".git",
    ".DS_Store",
    "node_modules",
    "__pycache__",
    ".venv",
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Content {
    pub bytes: Vec<u8>,
    pub is_executable: bool,
}

impl Content {
    pub fn text(&self) -> String {
        text::decode(&self.bytes).into_owned()
    }

    /// False for one of the older encodings, which can only be guessed at. UTF-16 has NULs.
    pub fn is_unicode(&self) -> bool {
        std::str::from_utf8(&self.bytes).is_ok() || text::is_binary(&self.bytes)
    }
}

impl From<String> for Content {
    fn from(text: String) -> Self {
        Self {
            bytes: text.into(),
            is_executable: false,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Edit {
    pub path: String,
    pub before: Option<Content>,
    pub after: Option<Content>,
}

pub struct Workspace {
    root: PathBuf,
    pending: BTreeMap<String, Edit>,
}

impl Workspace {
    pub fn open(folder: &Path) -> Result<Self> {
        match folder.canonicalize().ok().filter(|root| root.is_dir()) {
            Some(root) => Ok(Self {
                root,
                pending: BTreeMap::new(),
            }),
            None => bail!(
                "{} is not a folder; name the top of a repository",
                folder.display()
            ),
        }
    }

    /// Where a path leads if a symbolic link is in it. One that leaves the folder is an error.
    pub fn link_target(&self, path: &str) -> Result<Option<String>> {
        if !Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(name) if name != ".git"))
        {
            bail!("{path:?} is not a path inside the repository");
        }
        let full = self.root.join(path);
        let existing = full
            .ancestors()
            .find(|place| place.symlink_metadata().is_ok())
            .unwrap_or(&self.root);
        let real = existing.canonicalize().ok();
        let Some(inside) = real
            .as_ref()
            .and_then(|real| real.strip_prefix(&self.root).ok())
            .filter(|inside| !inside.starts_with(".git"))
        else {
            bail!(
                "{path} goes through a symbolic link that leads nowhere, or out of the repository; remove the link"
            );
        };
        let parts = inside
            .iter()
            .chain(full.strip_prefix(existing)?)
            .map(|part| part.to_string_lossy());
        Ok((real.as_deref() != Some(existing)).then(|| Vec::from_iter(parts).join("/")))
    }

    pub fn exists(&self, path: &str) -> bool {
        self.pending.keys().any(|pending| is_within(pending, path))
            || self.root.join(path).symlink_metadata().is_ok()
    }

    pub fn read(&self, path: &str) -> Result<Option<Content>> {
        let real = self.link_target(path)?;
        if let Some(edit) = self.pending.get(real.as_deref().unwrap_or(path)) {
            return Ok(edit.after.clone());
        }
        let full = self.root.join(path);
        let metadata = match full.metadata() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            other => other.with_context(|| format!("{path} cannot be read"))?,
        };
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            bail!(
                "{path} is not a plain file of up to {} MiB; move it elsewhere",
                MAX_FILE_BYTES >> 20
            );
        }
        let bytes = std::fs::read(&full).with_context(|| format!("{path} cannot be read"))?;
        Ok(Some(Content {
            bytes,
            is_executable: mode(&metadata) & 0o100 != 0,
        }))
    }

    /// The files below a folder, by their paths from it.
    pub fn files_in(&self, folder: &str) -> Result<Vec<(String, Content)>> {
        let mut paths = BTreeSet::from_iter(
            self.pending
                .keys()
                .filter(|path| is_within(path, folder))
                .cloned(),
        );
        let (mut folders, mut seen) = (
            Vec::from_iter(self.root.join(folder).is_dir().then(|| folder.to_owned())),
            0,
        );
        while let Some(next) = folders.pop() {
            self.link_target(&next)?;
            for entry in std::fs::read_dir(self.root.join(&next))
                .with_context(|| format!("{next} cannot be read"))?
            {
                let entry = entry?;
                let (name, path) = (
                    entry.file_name(),
                    format!("{next}/{}", entry.file_name().to_string_lossy()),
                );
                seen += 1;
                if seen > MAX_FILES || path.matches('/').count() > MAX_DEPTH {
                    bail!(
                        "{folder} has over {MAX_FILES} files or {MAX_DEPTH} levels; look for a link that goes in a circle"
                    );
                }
                match name.to_str() {
                    None => bail!("{path} has a name that is not UTF-8; rename it"),
                    Some(name) if NOT_COPIED.contains(&name) => {}
                    Some(_) if entry.path().is_dir() => folders.push(path),
                    Some(_) => drop(paths.insert(path)),
                }
            }
        }
        let read = |path: String| {
            Ok(self
                .read(&path)?
                .map(|content| (path[folder.len() + 1..].to_owned(), content)))
        };
        paths
            .into_iter()
            .map(read)
            .filter_map(Result::transpose)
            .collect()
    }

    /// Nothing deletes the file.
    pub fn put(&mut self, path: &str, after: Option<Content>) -> Result<()> {
        if let Some(target) = self.link_target(path)? {
            bail!("{path} would be written through a symbolic link, to {target}; remove the link");
        }
        let before = match self.pending.remove(path) {
            Some(earlier) => earlier.before,
            None => self.read(path)?,
        };
        if before != after {
            self.pending.insert(
                path.to_owned(),
                Edit {
                    path: path.to_owned(),
                    before,
                    after,
                },
            );
        }
        Ok(())
    }

    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.pending.values()
    }

    /// The folders above these paths that do not exist yet.
    pub(in crate::agents) fn missing_folders<'a>(
        &self,
        paths: impl Iterator<Item = &'a str>,
    ) -> BTreeSet<String> {
        let above = paths.flat_map(|path| path.match_indices('/').map(|(at, _)| &path[..at]));
        above
            .filter(|folder| !self.root.join(folder).exists())
            .map(str::to_owned)
            .collect()
    }

    /// Writes to the disk at once. The file is replaced whole or not at all, and keeps its mode.
    pub(in crate::agents) fn store(
        &self,
        path: &str,
        content: Option<&Content>,
        new_mode: u32,
    ) -> Result<()> {
        let full = self.root.join(path);
        let Some((content, folder)) = content.zip(full.parent()) else {
            return std::fs::remove_file(&full)
                .with_context(|| format!("{path} cannot be deleted"));
        };
        let write = || {
            std::fs::create_dir_all(folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(&content.bytes)?;
            let plain = full.metadata().map_or(new_mode, |old| mode(&old) & 0o666);
            set_mode(
                file.as_file(),
                if content.is_executable {
                    plain | (plain & 0o444) >> 2
                } else {
                    plain
                },
            )?;
            file.persist(&full)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().with_context(|| format!("{path} cannot be written"))
    }

    /// Does nothing to a folder that holds anything.
    pub(in crate::agents) fn remove_if_empty(&self, folder: &str) {
        if matches!(self.link_target(folder), Ok(None)) {
            let _ = std::fs::remove_dir(self.root.join(folder));
        }
    }
}

#[cfg(unix)]
fn mode(metadata: &std::fs::Metadata) -> u32 {
    std::os::unix::fs::MetadataExt::mode(metadata)
}

#[cfg(unix)]
fn set_mode(file: &std::fs::File, mode: u32) -> std::io::Result<()> {
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(mode))
}

#[cfg(not(unix))]
fn mode(_: &std::fs::Metadata) -> u32 {
    0
}

#[cfg(not(unix))]
fn set_mode(_: &std::fs::File, _: u32) -> std::io::Result<()> {
    Ok(())
}
