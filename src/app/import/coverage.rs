//! Records which period an imported repository's data covers, so that reports do not mistake
//! missing data for inactivity.

use anyhow::Result;

use super::{CloneState, Import};
use crate::clock::Time;
use crate::model::Repo;

impl Import {
    /// Updates the repository's coverage. Call this after every change is stored. `repo` is the row
    /// from before the import.
    pub(super) async fn record_coverage(&self, repo: &Repo) -> Result<()> {
        let Some((first, last)) = self.plan.dates else {
            return Ok(());
        };
        let mut from = match self.clone_state {
            CloneState::Current | CloneState::Rewritten => self.since.unwrap_or(Time(0).min(first)),
            CloneState::Shallow => first,
            CloneState::Behind => return Ok(()),
        };
        let mut to = last;
        if let (Some(earlier_from), Some(earlier_to)) = (repo.covered_from, repo.covered_to) {
            if from <= earlier_to || self.continues_previous_import(repo)? {
                from = from.min(earlier_from);
            }
            if self.clone_state != CloneState::Rewritten {
                to = to.max(earlier_to);
            }
        }
        Ok(self.store.set_coverage(repo.id, from, to).await?)
    }

    /// True if this import starts at the previous one's tip, so no change lies between the two.
    fn continues_previous_import(&self, repo: &Repo) -> Result<bool> {
        for batch in self.plan.batches(super::BATCH_SIZE)? {
            let mut bases = batch?.into_iter().map(|landed| landed.span.from);
            if bases.any(|base| base.is_some() && base == repo.imported_tip) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
