//! Writing a workspace's changes, and taking them back.
//!
//! What each file held is saved before any is touched, in a folder that git ignores.

use anyhow::{Context, Result, anyhow, bail};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use crate::agents::files::{Content, Edit, Workspace};
use crate::agents::is_configuration;
use crate::crypto::sha256_hex;

const FOLDER: &str = ".agents/.tonnage-undo";
const RUNS_KEPT: usize = 10;
const SHARED: u32 = 0o644;
/// A backup may hold a credential.
const PRIVATE: u32 = 0o600;

#[derive(Serialize, Deserialize)]
struct Run {
    files: Vec<Saved>,
    new_folders: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    path: String,
    /// In base64.
    before: Option<String>,
    was_executable: bool,
    after_sha256: Option<String>,
}

pub struct Undone {
    pub restored: Vec<Edit>,
    pub edited_since: Vec<String>,
}

/// The oldest first.
fn runs(workspace: &Workspace) -> Result<Vec<(u32, Content)>> {
    if workspace.link_target(FOLDER)?.is_some() {
        bail!("{FOLDER} goes through a symbolic link; remove the link");
    }
    let numbered =
        |(name, content): (String, _)| Some((name.strip_suffix(".json")?.parse().ok()?, content));
    let mut runs = Vec::from_iter(workspace.files_in(FOLDER)?.into_iter().filter_map(numbered));
    runs.sort_by_key(|run| run.0);
    Ok(runs)
}

fn forget(workspace: &Workspace, number: u32) -> Result<()> {
    workspace.store(&format!("{FOLDER}/{number}.json"), None, PRIVATE)
}

/// Returns what changed.
pub fn commit(workspace: Workspace) -> Result<Vec<Edit>> {
    let edits = Vec::from_iter(workspace.edits().cloned());
    if edits.is_empty() {
        return Ok(edits);
    }
    let saved = |edit: &Edit| Saved {
        path: edit.path.clone(),
        before: edit
            .before
            .as_ref()
            .map(|content| STANDARD.encode(&content.bytes)),
        was_executable: edit
            .before
            .as_ref()
            .is_some_and(|content| content.is_executable),
        after_sha256: edit
            .after
            .as_ref()
            .map(|content| sha256_hex(&content.bytes)),
    };
    let new_folders =
        workspace.missing_folders(edits.iter().map(|edit| &*edit.path).chain([FOLDER]));
    let run = Run {
        files: edits.iter().map(saved).collect(),
        new_folders: new_folders.into_iter().collect(),
    };
    let earlier = runs(&workspace)?;
    let number = earlier.last().map_or(1, |last| last.0.saturating_add(1));
    workspace.store(
        &format!("{FOLDER}/.gitignore"),
        Some(&"*\n".to_owned().into()),
        SHARED,
    )?;
    workspace.store(
        &format!("{FOLDER}/{number}.json"),
        Some(&serde_json::to_string(&run)?.into()),
        PRIVATE,
    )?;
    for edit in &edits {
        workspace
            .store(&edit.path, edit.after.as_ref(), SHARED)
            .context("the run stopped part of the way; `tonnage agents undo` takes it back")?;
        // A skill that left takes its folder along. The tool's own folder stays.
        let above = edit
            .path
            .rmatch_indices('/')
            .map(|(at, _)| &edit.path[..at]);
        above
            .filter(|folder| edit.after.is_none() && folder.matches('/').count() > 1)
            .for_each(|folder| workspace.remove_if_empty(folder));
    }
    earlier
        .iter()
        .rev()
        .skip(RUNS_KEPT - 1)
        .try_for_each(|(number, _)| forget(&workspace, *number))?;
    Ok(edits)
}

pub fn undo(mut workspace: Workspace) -> Result<Undone> {
    let mut runs = runs(&workspace)?;
    let (number, content) = runs
        .pop()
        .ok_or_else(|| anyhow!("there is no run of `init` or `sync` to undo here"))?;
    let damaged = || anyhow!("{FOLDER}/{number}.json is damaged; delete it");
    let run: Run = serde_json::from_slice(&content.bytes).map_err(|_| damaged())?;
    let mut edited_since = Vec::new();
    for saved in run.files {
        let before = saved
            .before
            .map(|encoded| STANDARD.decode(encoded))
            .transpose()
            .map_err(|_| damaged())?;
        let before = before.map(|bytes| Content {
            bytes,
            is_executable: saved.was_executable,
        });
        if !is_configuration(&saved.path) {
            return Err(damaged());
        }
        let is_plain = matches!(workspace.link_target(&saved.path), Ok(None));
        match workspace.read(&saved.path).ok().filter(|_| is_plain) {
            Some(now) if now.as_ref().map(|now| sha256_hex(&now.bytes)) == saved.after_sha256 => {
                workspace.put(&saved.path, before)?
            }
            Some(now) if now == before => {}
            _ => edited_since.push(saved.path),
        }
    }
    let restored = Vec::from_iter(workspace.edits().cloned());
    restored
        .iter()
        .try_for_each(|edit| workspace.store(&edit.path, edit.after.as_ref(), SHARED))?;
    forget(&workspace, number)?;
    if runs.is_empty() {
        let _ = workspace.store(&format!("{FOLDER}/.gitignore"), None, SHARED);
        workspace.remove_if_empty(FOLDER);
    }
    run.new_folders
        .iter()
        .rev()
        .for_each(|folder| workspace.remove_if_empty(folder));
    Ok(Undone {
        restored,
        edited_since,
    })
}
