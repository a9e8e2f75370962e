//! One writer per tool, which plans that tool's files from the source and writes nothing itself.
//! To add a tool, create a file here, a `Target` and a match arm in [`plan_for`].

mod claude;
mod codex;
mod copilot;
mod cursor;
mod gemini;
mod notes;
mod opencode;
mod plan;
mod servers;

use anyhow::{Result, bail};

use super::files::Workspace;
use super::source::Source;
use super::target::{AGENTS_MD, Target, is_within};
pub use notes::is_note;
pub use plan::{PlannedWrite, SyncPlan};

pub fn plan_for<'a>(
    target: Target,
    source: &'a Source,
    workspace: &'a Workspace,
) -> Result<SyncPlan<'a>> {
    let writer: fn(&Source, &mut SyncPlan<'_>) = match target {
        Target::Claude => claude::write,
        Target::Cursor => cursor::write,
        Target::Codex => codex::write,
        Target::Opencode => opencode::write,
        Target::GithubCopilot => copilot::write,
        Target::Gemini => gemini::write,
    };
    let mut plan = SyncPlan {
        source,
        workspace,
        writes: Vec::new(),
        warnings: Vec::new(),
    };
    writer(source, &mut plan);
    let mut seen = std::collections::BTreeSet::new();
    match plan
        .writes
        .iter()
        .find(|write| !may_write(target, &write.path) || !seen.insert((&write.path, &write.region)))
    {
        Some(write) => bail!(
            "{:?} cannot be written for {}; rename its source",
            write.path,
            target.name()
        ),
        None => Ok(plan),
    }
}

/// True if the path belongs to this tool, and so may appear in its plan and in the manifest.
pub fn may_write(target: Target, path: &str) -> bool {
    let writes_agents_md = matches!(target, Target::Codex | Target::Opencode) && path == AGENTS_MD;
    let is_normalized = path
        .split(['/', '\\'])
        .all(|part| !["", ".", ".."].contains(&part));
    is_normalized
        && (writes_agents_md || target.paths().iter().any(|parent| is_within(path, parent)))
}
