//! One change, and every score that it has had.

use std::collections::HashMap;

use super::{ChangeSummary, Scope};
use crate::clock::Time;
use crate::model::{ChangeId, ScoreTrigger, Sha};
use crate::scoring::Score;
use crate::store::Result;
use crate::store::sql::sql;
use crate::store::stored_score::parse_score;

const MAX_HISTORY: u32 = 50;

#[derive(Debug, Clone, serde::Serialize)]
pub struct StoredScore {
    pub score: Score,
    pub head: Sha,
    pub settings_version: i64,
    pub occasion: ScoreTrigger,
    pub created_at: Time,
}

/// A computed score before rounding, and git's line counts for all of the change's files.
#[derive(Debug, Clone, Copy)]
pub struct ScoreSize {
    pub exact_score: f64,
    pub additions: u64,
    pub deletions: u64,
}

impl Scope {
    /// Returns a visible change, whether or not it is counted.
    pub async fn change(&self, id: ChangeId) -> Result<Option<ChangeSummary>> {
        self.select_summaries()
            .then(self.where_visible())
            .then(sql!("AND c.id = ?", id))
            .first(&self.store)
            .await
    }

    async fn map_latest_scores<T>(
        &self,
        ids: &[ChangeId],
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<HashMap<ChangeId, T>> {
        let select =
            "SELECT c.id, (SELECT json FROM scores WHERE change_id = c.id ORDER BY id DESC LIMIT 1)
            FROM changes c";
        let select = sql!(select).then(self.where_visible_with_ids(ids));
        let rows: Vec<(ChangeId, Option<String>)> = select.all(&self.store).await?;
        let scored = rows.into_iter().filter_map(|(id, json)| Some((id, json?)));
        scored.map(|(id, json)| Ok((id, parse(&json)?))).collect()
    }

    /// The current score of each of these changes that has one.
    pub async fn latest_scores(&self, ids: &[ChangeId]) -> Result<HashMap<ChangeId, Score>> {
        self.map_latest_scores(ids, parse_score).await
    }

    /// Like [`Self::latest_scores`], but much cheaper to parse and to hold.
    pub async fn score_sizes(&self, ids: &[ChangeId]) -> Result<HashMap<ChangeId, ScoreSize>> {
        #[derive(serde::Deserialize)]
        struct Stored {
            exact_score: f64,
            files: Vec<File>,
        }
        #[derive(serde::Deserialize)]
        struct File {
            additions: u64,
            deletions: u64,
        }
        self.map_latest_scores(ids, |json| {
            let Stored { exact_score, files } = serde_json::from_str(json)?;
            Ok(ScoreSize {
                exact_score,
                additions: files.iter().map(|file| file.additions).sum(),
                deletions: files.iter().map(|file| file.deletions).sum(),
            })
        })
        .await
    }

    /// The scores and tiers of a repository's latest counted changes, other than this one.
    /// Estimates and a model's grades are on different scales, so only scores of the same kind as
    /// this change's are returned.
    pub async fn comparable_scores(
        &self,
        id: ChangeId,
        limit: usize,
    ) -> Result<Vec<(i64, String)>> {
        let same_repo =
            "AND c.counted AND c.id <> ? AND c.repo_id = (SELECT repo_id FROM changes WHERE id = ?)
            AND (c.grader = 'estimate') = (SELECT grader = 'estimate' FROM changes WHERE id = ?)
            ORDER BY c.merged_at DESC, c.id DESC LIMIT ?";
        sql!("SELECT c.score, c.tier FROM changes c")
            .text(
                self.store
                    .db
                    .sql_for_engine("INDEXED BY changes_by_repository", ""),
            )
            .then(self.where_visible())
            .then(sql!(same_repo, id, id, id, limit))
            .all(&self.store)
            .await
    }

    /// Returns the change's scores, newest first.
    pub async fn scores(&self, id: ChangeId) -> Result<Vec<StoredScore>> {
        let select = "SELECT s.json, s.head_sha, s.settings_version, s.occasion, s.created_at FROM scores s JOIN changes c ON c.id = s.change_id";
        let select = sql!(select).then(self.where_visible()).then(sql!(
            "AND s.change_id = ? ORDER BY s.id DESC LIMIT ?",
            id,
            MAX_HISTORY
        ));
        let read = |(json, head, settings_version, occasion, created_at): (String, _, _, _, _)| {
            let score = parse_score(&json)?;
            Ok(StoredScore {
                score,
                head,
                settings_version,
                occasion,
                created_at,
            })
        };
        select
            .all(&self.store)
            .await?
            .into_iter()
            .map(read)
            .collect()
    }
}
