//! Applies a workspace's edits, and undoes them.
//!
//! Every affected file is backed up before the first write, in a directory that git ignores.

use anyhow::{Context, Result, anyhow, bail};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use crate::agents::files::{Content, Edit, Workspace};
use crate::agents::is_configuration;
use crate::crypto::sha256_hex;

const JOURNAL_DIR: &str = ".agents/.tonnage-undo";
const RUNS_KEPT: usize = 10;
const DEFAULT_MODE: u32 = 0o644;
/// Backups are readable only by their owner, because they may hold credentials.
const PRIVATE_MODE: u32 = 0o600;

#[derive(Serialize, Deserialize)]
struct JournalEntry {
    files: Vec<FileBackup>,
    /// The directories that the run created, which `undo` removes if they are empty.
    new_folders: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct FileBackup {
    path: String,
    /// The previous content in base64, or `None` if the run created the file.
    before: Option<String>,
    was_executable: bool,
    /// The hash of the written content, for detecting later edits. `None` if the file was deleted.
    after_sha256: Option<String>,
}

pub struct UndoResult {
    pub restored: Vec<Edit>,
    /// The files that were not restored, because they were edited after the run.
    pub edited_since: Vec<String>,
}

/// Returns the journal's entries with their run numbers, oldest first.
fn read_entries(workspace: &Workspace) -> Result<Vec<(u32, Content)>> {
    if workspace.link_target(JOURNAL_DIR)?.is_some() {
        bail!("{JOURNAL_DIR} goes through a symbolic link; remove the link");
    }
    let parse_number =
        |(name, content): (String, _)| Some((name.strip_suffix(".json")?.parse().ok()?, content));
    let mut runs: Vec<_> = workspace
        .files_in(JOURNAL_DIR)?
        .into_iter()
        .filter_map(parse_number)
        .collect();
    runs.sort_by_key(|run| run.0);
    Ok(runs)
}

fn delete_entry(workspace: &Workspace, number: u32) -> Result<()> {
    workspace.write_to_disk(&format!("{JOURNAL_DIR}/{number}.json"), None, PRIVATE_MODE)
}

/// Writes the pending edits, and returns them.
pub fn commit(workspace: Workspace) -> Result<Vec<Edit>> {
    let edits: Vec<_> = workspace.edits().cloned().collect();
    if edits.is_empty() {
        return Ok(edits);
    }
    let backup = |edit: &Edit| FileBackup {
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
        workspace.missing_directories(edits.iter().map(|edit| &*edit.path).chain([JOURNAL_DIR]));
    let run = JournalEntry {
        files: edits.iter().map(backup).collect(),
        new_folders: new_folders.into_iter().collect(),
    };
    let earlier_runs = read_entries(&workspace)?;
    let number = earlier_runs
        .last()
        .map_or(1, |last| last.0.saturating_add(1));
    workspace.write_to_disk(
        &format!("{JOURNAL_DIR}/.gitignore"),
        Some(&"*\n".to_owned().into()),
        DEFAULT_MODE,
    )?;
    workspace.write_to_disk(
        &format!("{JOURNAL_DIR}/{number}.json"),
        Some(&serde_json::to_string(&run)?.into()),
        PRIVATE_MODE,
    )?;
    for edit in &edits {
        workspace
            .write_to_disk(&edit.path, edit.after.as_ref(), DEFAULT_MODE)
            .context(
                "some files were already written; run `tonnage agents undo` to restore them",
            )?;
        // Removes a deleted skill's empty directories, but never the tool's own directory.
        let parents = edit
            .path
            .rmatch_indices('/')
            .map(|(slash, _)| &edit.path[..slash]);
        parents
            .filter(|directory| edit.after.is_none() && directory.matches('/').count() > 1)
            .for_each(|directory| workspace.remove_if_empty(directory));
    }
    earlier_runs
        .iter()
        .rev()
        .skip(RUNS_KEPT - 1)
        .try_for_each(|(number, _)| delete_entry(&workspace, *number))?;
    Ok(edits)
}

/// Reverts the most recent run, except for files that were edited after it.
pub fn undo(mut workspace: Workspace) -> Result<UndoResult> {
    let mut runs = read_entries(&workspace)?;
    let (number, content) = runs.pop().ok_or_else(|| {
        anyhow!("nothing to undo: `init` and `sync` have no recorded changes in this folder")
    })?;
    let corrupt = || anyhow!("{JOURNAL_DIR}/{number}.json is corrupt; delete it");
    let run: JournalEntry = serde_json::from_slice(&content.bytes).map_err(|_| corrupt())?;
    let mut edited_since = Vec::new();
    for backup in run.files {
        let before = backup
            .before
            .map(|encoded| STANDARD.decode(encoded))
            .transpose()
            .map_err(|_| corrupt())?;
        let before = before.map(|bytes| Content {
            bytes,
            is_executable: backup.was_executable,
        });
        if !is_configuration(&backup.path) {
            return Err(corrupt());
        }
        let has_no_symlink = matches!(workspace.link_target(&backup.path), Ok(None));
        match workspace.read(&backup.path).ok().filter(|_| has_no_symlink) {
            Some(current)
                if current.as_ref().map(|current| sha256_hex(&current.bytes))
                    == backup.after_sha256 =>
            {
                workspace.stage(&backup.path, before)?
            }
            Some(current) if current == before => {}
            _ => edited_since.push(backup.path),
        }
    }
    let restored: Vec<_> = workspace.edits().cloned().collect();
    restored.iter().try_for_each(|edit| {
        workspace.write_to_disk(&edit.path, edit.after.as_ref(), DEFAULT_MODE)
    })?;
    delete_entry(&workspace, number)?;
    if runs.is_empty() {
        let _ = workspace.write_to_disk(&format!("{JOURNAL_DIR}/.gitignore"), None, DEFAULT_MODE);
        workspace.remove_if_empty(JOURNAL_DIR);
    }
    run.new_folders
        .iter()
        .rev()
        .for_each(|directory| workspace.remove_if_empty(directory));
    Ok(UndoResult {
        restored,
        edited_since,
    })
}
