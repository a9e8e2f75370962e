//! Reads the feed of changes, whose order `store::feed` assigns.

use super::{ChangeSummary, Cursor, Scope};
use crate::store::Result;
use crate::store::sql::sql;

impl Scope {
    /// Every change after the cursor, counted or not, by its time in the feed and then its id.
    pub async fn feed(&self, Cursor(time, id): Cursor, limit: usize) -> Result<Vec<ChangeSummary>> {
        let after = "AND c.feed_at IS NOT NULL AND c.feed_at >= ? AND (c.feed_at > ? OR c.id > ?)
            ORDER BY c.feed_at, c.id LIMIT ?";
        let select = self
            .select_summaries()
            .then(self.where_visible())
            .then(sql!(after, time, time, id, limit));
        let mut has_more = true;
        loop {
            let rows: Vec<ChangeSummary> = select.clone().all(&self.store).await?;
            if rows.len() == limit || !has_more {
                return Ok(rows);
            }
            has_more = self.store.advance_feed(self.org).await?;
        }
    }
}
