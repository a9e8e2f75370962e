//! The order of the feed of changes, in which a client that polls by time misses nothing.
//!
//! A write's own time cannot order the feed: a transaction can commit after a later one, and a
//! client would already be past its time. So a write only clears `changes.feed_at`, through a
//! trigger, and the feed's reader assigns the times. The invariants are:
//!
//! - Only committed rows get a time, and under a lock, so times become visible in order.
//! - A new time is later than every time assigned before, and later than the last read that left
//!   no row without a time.
//! - Any other write that alters a change's API item, such as a rename, must set its `updated_at`.

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::model::{ContributorId, OrgId, RepoId};

const BATCH_ROWS: usize = 2_000;

impl Store {
    /// Gives a batch of changed rows their time in the feed. Returns true if there may be more.
    pub(super) async fn advance_feed(&self, org: OrgId) -> Result<bool> {
        let mut tx = self.begin().await?;
        tx.inner.advisory_lock(&format!("feed {org}")).await?;
        let select = sql!("SELECT feed_position FROM organizations WHERE id = ?", org);
        let position: i64 = select.value(&mut tx).await?.unwrap_or(0);
        // A row that is being written stays without a time, and a later read gives it one.
        let update = "UPDATE changes SET feed_at = CASE WHEN updated_at > ? THEN updated_at ELSE ? END
            WHERE id IN (SELECT id FROM changes WHERE org_id = ? AND feed_at IS NULL ORDER BY updated_at, id LIMIT ?";
        let times: Vec<i64> = sql!(update, position, position + 1, org, BATCH_ROWS)
            .text(self.db.sql_for_engine("", "FOR NO KEY UPDATE SKIP LOCKED"))
            .text(") RETURNING feed_at")
            .column(&mut tx)
            .await?;
        let has_more = times.len() == BATCH_ROWS;
        let read_at = (!has_more).then_some(tx.now.0);
        let position = times.into_iter().chain(read_at).fold(position, i64::max);
        let update = sql!(
            "UPDATE organizations SET feed_position = ? WHERE id = ?",
            position,
            org
        );
        update.run(&mut tx).await?;
        tx.commit().await?;
        Ok(has_more)
    }
}

impl Tx {
    /// Starts an `UPDATE` that sets `updated_at`, so that the feed delivers the changes again.
    fn touch(&self, org: OrgId) -> Sql {
        sql!(
            "UPDATE changes SET updated_at = ? WHERE org_id = ?",
            self.now,
            org
        )
    }

    pub(super) async fn touch_all_changes(&mut self, org: OrgId) -> Result<()> {
        self.touch(org).run(self).await
    }

    pub(super) async fn touch_changes_in(&mut self, org: OrgId, repo: RepoId) -> Result<()> {
        self.touch(org)
            .then(sql!("AND repo_id = ?", repo))
            .run(self)
            .await
    }

    /// Touches the changes that these people wrote or are credited with.
    pub async fn touch_changes_of(&mut self, org: OrgId, people: &[ContributorId]) -> Result<()> {
        if people.is_empty() {
            return Ok(());
        }
        let written = "OR author_id IN (SELECT id FROM contributors WHERE org_id = ? AND COALESCE(person_id, id)";
        self.touch(org)
            .text("AND (contributor_id")
            .in_ids(people)
            .then(sql!(written, org))
            .in_ids(people)
            .text("))")
            .run(self)
            .await
    }
}
