//! Making the source: from the files that the tools have already, or else from a draft.

mod adopt;
mod draft;
#[cfg(test)]
mod tests;

pub use adopt::adopt;
pub use draft::{Draft, INSTRUCTIONS};

use super::files::Workspace;
use super::target::AGENTS_MD;

pub fn needs_draft(workspace: &Workspace) -> anyhow::Result<bool> {
    Ok(workspace
        .read(AGENTS_MD)?
        .is_none_or(|guide| guide.text().trim().is_empty()))
}

pub fn keep_draft(workspace: &mut Workspace, text: String) -> anyhow::Result<()> {
    workspace.put(AGENTS_MD, Some(text.into()))
}
