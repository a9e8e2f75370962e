//! The rules that pull requests and direct commits share: what is final, what a pause holds back,
//! and what is shown when there is no grade.

use std::time::Duration;

use super::installation::Home;
use super::{Job, Setback};
use crate::clock::Time;
use crate::store::{Known, Occasion, Outcome, OutcomeKind, Wants};

/// After this many passing failures, about a quarter of a minute, the check run says so.
const ATTEMPTS_IN_SILENCE: i64 = 5;

impl Job<'_> {
    /// Whether an admin asked for a merge's outcome to be decided again.
    pub(super) fn reopens(&self, known: &Known) -> bool {
        let wants = self.claim.wants;
        wants.has(Wants::RESCORE) || (wants.has(Wants::BACKFILL) && !known.is_settled())
    }

    /// Work that merged during a pause stays unscored after it, unless an admin asks.
    pub(super) async fn is_paused(
        &self,
        home: &Home,
        merged_at: Option<Time>,
    ) -> Result<bool, Setback> {
        if self.claim.wants.has(Wants::BACKFILL | Wants::RESCORE) {
            return Ok(false);
        }
        // GitHub's times are whole seconds.
        match merged_at.map(|time| time + Duration::from_millis(999)) {
            _ if home.current.settings().paused => Ok(true),
            Some(then) => Ok(self.context.store.was_paused(&home.org, then).await?),
            None => Ok(false),
        }
    }

    /// The outcome to store, and the setback to end the job with afterwards. A setback that nobody
    /// need hear of stores nothing, and a rescore that fails leaves the outcome that there is.
    pub(super) fn or_not_graded(
        &self,
        decided: Result<Outcome, Setback>,
        known: Option<&Known>,
    ) -> Result<(Outcome, Option<Setback>), Setback> {
        let setback = match decided {
            Ok(outcome) => return Ok((outcome, None)),
            Err(setback) => setback.after(self.claim),
        };
        let (kind, then) = match setback {
            _ if known.is_some_and(Known::is_final) => return Err(setback),
            Setback::Fatal(_) => (OutcomeKind::Failed, ""),
            Setback::Blocked(_) => (OutcomeKind::Waiting, " It is graded once that is mended."),
            Setback::Passing { .. } if self.claim.attempts >= ATTEMPTS_IN_SILENCE => {
                (OutcomeKind::Waiting, " It will be tried again.")
            }
            _ => return Err(setback),
        };
        Ok((
            Outcome::Unscored(kind, format!("Not graded: {setback}.{then}")),
            Some(setback),
        ))
    }

    pub(super) fn occasion(&self, otherwise: Occasion) -> Occasion {
        let asked = [
            (Wants::REGRADE, Occasion::Regrade),
            (Wants::RESCORE, Occasion::Rescore),
            (Wants::BACKFILL, Occasion::Backfill),
        ];
        asked
            .into_iter()
            .find(|(want, _)| self.claim.wants.has(*want))
            .map_or(otherwise, |(_, occasion)| occasion)
    }
}
