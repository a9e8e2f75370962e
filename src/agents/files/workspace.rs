//! A directory and its pending edits. Nothing outside the directory is read or written.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::agents::target::is_within;
use crate::text;

const MAX_FILE_BYTES: u64 = 32 << 20;
const MAX_FILES: usize = 20_000;
const MAX_DEPTH: usize = 32;
const IGNORED_NAMES: [&str; 7] = [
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

    /// True for UTF-8, and for UTF-16, which is detected by its NULs. False for legacy encodings,
    /// which cannot be identified reliably.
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
    /// The content on disk, or `None` if the edit creates the file.
    pub before: Option<Content>,
    /// The new content, or `None` if the edit deletes the file.
    pub after: Option<Content>,
}

pub struct Workspace {
    root: PathBuf,
    pending: BTreeMap<String, Edit>,
}

impl Workspace {
    pub fn open(directory: &Path) -> Result<Self> {
        match directory.canonicalize().ok().filter(|root| root.is_dir()) {
            Some(root) => Ok(Self {
                root,
                pending: BTreeMap::new(),
            }),
            None => bail!(
                "{} is not a directory; pass the root of a repository",
                directory.display()
            ),
        }
    }

    /// Returns the resolved path if it contains a symbolic link. Fails if that is outside the root.
    pub fn link_target(&self, path: &str) -> Result<Option<String>> {
        if !Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(name) if name != ".git"))
        {
            bail!("{path:?} is not a path inside the repository");
        }
        let absolute = self.root.join(path);
        let existing_ancestor = absolute
            .ancestors()
            .find(|ancestor| ancestor.symlink_metadata().is_ok())
            .unwrap_or(&self.root);
        let canonical = existing_ancestor.canonicalize().ok();
        let Some(relative) = canonical
            .as_ref()
            .and_then(|canonical| canonical.strip_prefix(&self.root).ok())
            .filter(|relative| !relative.starts_with(".git"))
        else {
            bail!(
                "{path} goes through a symbolic link that is broken or points out of the repository; remove the link"
            );
        };
        let parts = relative
            .iter()
            .chain(absolute.strip_prefix(existing_ancestor)?)
            .map(|part| part.to_string_lossy());
        Ok((canonical.as_deref() != Some(existing_ancestor))
            .then(|| parts.collect::<Vec<_>>().join("/")))
    }

    pub fn exists(&self, path: &str) -> bool {
        self.pending.keys().any(|pending| is_within(pending, path))
            || self.root.join(path).symlink_metadata().is_ok()
    }

    pub fn read(&self, path: &str) -> Result<Option<Content>> {
        let link_target = self.link_target(path)?;
        if let Some(edit) = self.pending.get(link_target.as_deref().unwrap_or(path)) {
            return Ok(edit.after.clone());
        }
        let absolute = self.root.join(path);
        let metadata = match absolute.metadata() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            other => other.with_context(|| format!("failed to read {path}"))?,
        };
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            bail!(
                "{path} is not a regular file of at most {} MiB; move it elsewhere",
                MAX_FILE_BYTES >> 20
            );
        }
        let bytes = std::fs::read(&absolute).with_context(|| format!("failed to read {path}"))?;
        Ok(Some(Content {
            bytes,
            is_executable: mode(&metadata) & 0o100 != 0,
        }))
    }

    /// Returns the files under a directory, with paths relative to it.
    pub fn files_in(&self, directory: &str) -> Result<Vec<(String, Content)>> {
        let mut paths: BTreeSet<_> = self
            .pending
            .keys()
            .filter(|path| is_within(path, directory))
            .cloned()
            .collect();
        let mut directories: Vec<_> = self
            .root
            .join(directory)
            .is_dir()
            .then(|| directory.to_owned())
            .into_iter()
            .collect();
        let mut entry_count = 0;
        while let Some(current_dir) = directories.pop() {
            self.link_target(&current_dir)?;
            for entry in std::fs::read_dir(self.root.join(&current_dir))
                .with_context(|| format!("failed to read {current_dir}"))?
            {
                let entry = entry?;
                let name = entry.file_name();
                let path = format!("{current_dir}/{}", entry.file_name().to_string_lossy());
                entry_count += 1;
                if entry_count > MAX_FILES || path.matches('/').count() > MAX_DEPTH {
                    bail!(
                        "{directory} has over {MAX_FILES} files or {MAX_DEPTH} levels; check for a symbolic link loop"
                    );
                }
                match name.to_str() {
                    None => bail!("{path} has a name that is not UTF-8; rename it"),
                    Some(name) if IGNORED_NAMES.contains(&name) => {}
                    Some(_) if entry.path().is_dir() => directories.push(path),
                    Some(_) => drop(paths.insert(path)),
                }
            }
        }
        let read = |path: String| {
            Ok(self
                .read(&path)?
                .map(|content| (path[directory.len() + 1..].to_owned(), content)))
        };
        paths
            .into_iter()
            .map(read)
            .filter_map(Result::transpose)
            .collect()
    }

    /// Stages an edit. `None` deletes the file.
    pub fn stage(&mut self, path: &str, after: Option<Content>) -> Result<()> {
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

    /// Returns the parent directories of these paths that do not exist yet.
    pub(in crate::agents) fn missing_directories<'a>(
        &self,
        paths: impl Iterator<Item = &'a str>,
    ) -> BTreeSet<String> {
        let parents =
            paths.flat_map(|path| path.match_indices('/').map(|(slash, _)| &path[..slash]));
        parents
            .filter(|directory| !self.root.join(directory).exists())
            .map(str::to_owned)
            .collect()
    }

    /// Writes to disk immediately. The file is replaced atomically and keeps its mode. `None`
    /// deletes the file.
    pub(in crate::agents) fn write_to_disk(
        &self,
        path: &str,
        content: Option<&Content>,
        new_file_mode: u32,
    ) -> Result<()> {
        let absolute = self.root.join(path);
        let Some((content, directory)) = content.zip(absolute.parent()) else {
            return std::fs::remove_file(&absolute)
                .with_context(|| format!("failed to delete {path}"));
        };
        let write = || {
            std::fs::create_dir_all(directory)?;
            let mut file = tempfile::NamedTempFile::new_in(directory)?;
            file.write_all(&content.bytes)?;
            let base_mode = absolute
                .metadata()
                .map_or(new_file_mode, |old| mode(&old) & 0o666);
            set_mode(
                file.as_file(),
                if content.is_executable {
                    base_mode | (base_mode & 0o444) >> 2
                } else {
                    base_mode
                },
            )?;
            file.persist(&absolute)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().with_context(|| format!("failed to write {path}"))
    }

    /// Removes a directory unless it contains anything.
    pub(in crate::agents) fn remove_if_empty(&self, directory: &str) {
        if matches!(self.link_target(directory), Ok(None)) {
            let _ = std::fs::remove_dir(self.root.join(directory));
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
