//! Computes repositories' net lines and rework from their stored line hashes.
//!
//! A change can alter the figures of earlier ones, and arrive in any order. So a repository's whole
//! history is replayed, which reads about four bytes for each changed line.

use std::collections::HashMap;

use crate::model::{ChangeId, RepeatKind, RepoId};
use crate::store::{LedgerRow, NetLineColumns, Result, Store};
use crate::work::net_lines::{Ledger, Participation};

const CHANGES_PER_READ: usize = 200;
const CHANGES_PER_WRITE: usize = 500;
/// How many reverts and re-lands are followed back to an original. Long chains are rare, and the
/// limit also ends a cycle.
const MAX_REPEAT_DEPTH: usize = 20;

pub async fn update_all(store: &Store) -> Result<()> {
    for repo in store.repos_needing_net_lines().await? {
        update(store, repo).await?;
    }
    Ok(())
}

pub async fn update(store: &Store, repo: RepoId) -> Result<()> {
    let Some(requests) = store.net_line_requests(repo).await? else {
        return Ok(());
    };
    let rows = store.ledger_rows(repo).await?;
    let figures = replay(store, &rows).await?.finish();
    let new_figures = |row: &LedgerRow| figures.get(&row.id).copied().map(NetLineColumns::from);
    let changed: Vec<(ChangeId, NetLineColumns)> = (rows.iter())
        .map(|row| (row, new_figures(row).unwrap_or_default()))
        .filter(|(row, figures)| row.figures != *figures)
        .map(|(row, figures)| (row.id, figures))
        .collect();
    for batch in changed.chunks(CHANGES_PER_WRITE) {
        let mut tx = store.begin().await?;
        for &(id, figures) in batch {
            tx.save_net_lines(id, figures).await?;
        }
        tx.commit().await?;
    }
    store.finish_net_line_requests(requests).await
}

async fn replay(store: &Store, rows: &[LedgerRow]) -> Result<Ledger> {
    let repeats: Repeats = (rows.iter().filter(|row| !row.counted))
        .filter_map(|row| Some((row.id, row.repeat_kind.zip(row.repeat_of)?)))
        .collect();
    let mut ledger = Ledger::default();
    for batch in rows.chunks(CHANGES_PER_READ) {
        let sources: Vec<LineSource> = (batch.iter())
            .map(|row| LineSource::resolve(row.id, &repeats))
            .collect();
        let ids: Vec<ChangeId> = sources.iter().map(|source| source.change).collect();
        let hashes = store.line_hashes(&ids).await?;
        for (row, source) in batch.iter().zip(sources) {
            let participation = match row.counted {
                true => Participation::Counted,
                false if row.has_landed && repeats.contains_key(&row.id) => {
                    Participation::UndoesOnly
                }
                false => continue,
            };
            match hashes.get(&source.change) {
                Some(lines) if source.is_inverted => {
                    ledger.apply(row.id, row.merged_at, &lines.inverted(), participation);
                }
                Some(lines) => ledger.apply(row.id, row.merged_at, lines, participation),
                None => {}
            }
        }
    }
    Ok(ledger)
}

/// Each revert and re-land, with the change that it undoes or repeats.
type Repeats = HashMap<ChangeId, (RepeatKind, ChangeId)>;

/// The change whose line hashes are used for a given change. A revert is often skipped before its
/// diff is read, so reverts and re-lands always use their original's hashes.
struct LineSource {
    change: ChangeId,
    /// True after an odd number of reverts, which swaps the original's added and removed lines.
    is_inverted: bool,
}

impl LineSource {
    fn resolve(change: ChangeId, repeats: &Repeats) -> Self {
        let mut source = Self {
            change,
            is_inverted: false,
        };
        for _ in 0..MAX_REPEAT_DEPTH {
            let Some(&(kind, original)) = repeats.get(&source.change) else {
                break;
            };
            source.change = original;
            source.is_inverted ^= kind == RepeatKind::Revert;
        }
        source
    }
}
