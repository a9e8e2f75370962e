//! Keeps reverts and re-lands out of the totals, in whatever order changes arrive.
//!
//! A change is stored with its score and two facts: the hash of its diff, and what its message says
//! it reverts. [`reconcile`] then loads every change that those facts connect it to, and decides
//! again for all of them. So a late original displaces its re-land, and a re-land counts again when
//! its original is withdrawn, without another grade.
//!
//! `changes.repeat_kind` and `changes.repeat_of` hold the result, also for a revert that is skipped
//! for another reason, such as its title.

use std::collections::HashSet;

use crate::model::{ChangeId, OutcomeKind, RepeatKind, RepoId};
use crate::scoring::repeats::{HistoryEntry, find_repeats};
use crate::store::{RepeatRow, Result, Tx};

/// Keeps a query below SQLite's limit of 500 compound selects.
const ROWS_PER_QUERY: usize = 100;

/// A change that [`reconcile`] moved from scored to skipped, or back.
#[derive(Debug, Clone)]
pub struct Transition {
    pub id: ChangeId,
    /// `None` if the change's score was restored.
    pub skip: Option<RepeatSkip>,
}

#[derive(Debug, Clone)]
pub struct RepeatSkip {
    pub kind: RepeatKind,
    pub reason: String,
}

/// Decides again which of the changes connected to `changed` are reverts or re-lands. Call this
/// after storing or withdrawing changes, in a transaction that began with [`Tx::lock_merges`]. It
/// also requests new net lines, which depend on what it decides.
pub async fn reconcile(tx: &mut Tx, repo: RepoId, changed: &[ChangeId]) -> Result<Vec<Transition>> {
    let rows = load_connected(tx, repo, changed).await?;
    if rows.iter().any(|row| row.has_landed) {
        tx.request_net_lines(repo).await?;
    }
    let (withdrawn, mut rows): (Vec<_>, Vec<_>) =
        (rows.into_iter()).partition(|row| row.outcome == OutcomeKind::Withdrawn);
    for row in withdrawn.iter().filter(|row| row.repeat_kind.is_some()) {
        tx.set_repeat(row.id, None, None).await?;
    }
    rows.sort_by_key(RepeatRow::merge_order);
    let entries: Vec<HistoryEntry<'_>> = rows.iter().map(to_entry).collect();
    let mut transitions = Vec::new();
    for (row, repeat) in rows.iter().zip(find_repeats(&entries)) {
        let kind = repeat.map(|repeat| repeat.kind);
        let original = repeat.and_then(|repeat| Some(&rows[repeat.original?]));
        let original_id = original.map(|original| original.id);
        let is_relinked = kind != row.repeat_kind || original_id != row.repeat_of;
        if is_relinked {
            tx.set_repeat(row.id, kind, original_id).await?;
        }
        if !row.has_score {
            continue;
        }
        let id = row.id;
        match (kind, row.outcome) {
            (Some(kind), OutcomeKind::Scored) => {
                let reason = skip_reason(kind, original);
                tx.skip_scored(id, &reason).await?;
                let skip = Some(RepeatSkip { kind, reason });
                transitions.push(Transition { id, skip });
            }
            (Some(kind), _) if is_relinked => {
                tx.skip_scored(id, &skip_reason(kind, original)).await?
            }
            (None, OutcomeKind::Skipped) => {
                tx.restore_scored(id).await?;
                transitions.push(Transition { id, skip: None });
            }
            _ => {}
        }
    }
    Ok(transitions)
}

/// Loads these changes, and all that are connected to them by a diff or a message.
async fn load_connected(tx: &mut Tx, repo: RepoId, start: &[ChangeId]) -> Result<Vec<RepeatRow>> {
    let mut seen: HashSet<ChangeId> = start.iter().copied().collect();
    let mut unread: Vec<ChangeId> = seen.iter().copied().collect();
    let mut rows = Vec::new();
    while !unread.is_empty() {
        let ids = unread.split_off(unread.len().saturating_sub(ROWS_PER_QUERY));
        let batch = tx.repeat_rows(&ids).await?;
        if !batch.is_empty() {
            let related = tx.related_changes(repo, &batch).await?;
            unread.extend(related.into_iter().filter(|id| seen.insert(*id)));
        }
        rows.extend(batch);
    }
    Ok(rows)
}

fn to_entry(row: &RepeatRow) -> HistoryEntry<'_> {
    HistoryEntry {
        title: &row.title,
        number: row.number,
        commits: row.commits().collect(),
        diff_hash: row.diff_hash(),
        reverts: row.reverts(),
        would_count: row.has_score && row.has_landed,
    }
}

fn skip_reason(kind: RepeatKind, original: Option<&RepeatRow>) -> String {
    let name = match original {
        None => "an earlier change".to_owned(),
        Some(RepeatRow {
            number: Some(number),
            ..
        }) => format!("pull request {number}"),
        Some(row) => format!("commit {}", row.head_sha.short()),
    };
    match kind {
        RepeatKind::Revert => format!("This reverts {name}, and a revert is not new work."),
        RepeatKind::Reland => format!("This repeats {name}, whose work is already counted."),
    }
}
