//! Stores a batch of an import's changes in one transaction.

use anyhow::Result;

use super::reading::{ImportItem, ItemState};
use super::{Import, ImportSummary};
use crate::app::work_details::{WorkClassifier, scored_files};
use crate::app::{people, repeats};
use crate::model::{ChangeId, ChangeState, NewChange, OutcomeKind, Reference, Repo, ScoreTrigger};
use crate::scoring::Outcome;
use crate::scoring::repeats::revert_target;
use crate::store::Tx;

impl Import {
    /// Stores a batch and adds it to the summary. Returns a message for each change that was left
    /// out.
    pub(super) async fn record(
        &self,
        repo: &Repo,
        items: &[ImportItem],
        summary: &mut ImportSummary,
    ) -> Result<Vec<String>> {
        // The history is listed newest first.
        let positions = (0..=self.entry_count().saturating_sub(summary.position)).rev();
        summary.position += items.len() as u64;
        if items
            .iter()
            .all(|item| matches!(item.state, ItemState::Unchanged))
        {
            summary.known += items.len() as u64;
            return Ok(Vec::new());
        }
        let mut tx = self.store.begin().await?;
        tx.lock_merges(repo.id).await?;
        let mut problems = Vec::new();
        let mut recorded_ids = Vec::new();
        let mut ids_to_credit = Vec::new();
        for (item, position) in items.iter().zip(positions) {
            let change = self.new_change(repo, item, position);
            let id = match (&item.state, &item.stored) {
                (ItemState::Failed(reason), _) => {
                    summary.failed += 1;
                    problems.push(format!(
                        "{} is left out: {reason}",
                        item.landed.span.head.short()
                    ));
                    continue;
                }
                (ItemState::Finished(outcome), _) => {
                    add_to_summary(summary, item, outcome);
                    let id = tx
                        .record(
                            &change,
                            outcome,
                            ScoreTrigger::Import,
                            self.settings.version,
                        )
                        .await?;
                    recorded_ids.push(id);
                    if outcome.kind() == OutcomeKind::Scored {
                        summary.added.insert(id, None);
                    }
                    id
                }
                (ItemState::Revisited, Some(stored)) => {
                    summary.known += 1;
                    let author = tx
                        .save_identity(self.org.id, &item.attribution.author)
                        .await?;
                    tx.set_author(stored.id, author.id).await?;
                    stored.id
                }
                _ => {
                    summary.known += 1;
                    continue;
                }
            };
            if item.stored.is_some() {
                tx.update_imported_metadata(id, &change).await?;
                tx.delete_participants(id).await?;
            }
            if item.stored.is_some() || !item.attribution.participants.is_empty() {
                tx.add_participants(self.org.id, id, &item.attribution.participants)
                    .await?;
                ids_to_credit.push(id);
            }
            self.classify(&mut tx, id, &change, item).await?;
            tx.set_import_digest(id, &item.digest).await?;
        }
        summary.apply(repeats::reconcile(&mut tx, repo.id, &recorded_ids).await?);
        let moved = people::recredit(&mut tx, self.org.id, &ids_to_credit).await?;
        tx.clear_text_of_erased(self.org.id, &[recorded_ids, ids_to_credit].concat())
            .await?;
        tx.commit().await?;
        let revisited = items
            .iter()
            .filter(|item| matches!(item.state, ItemState::Revisited));
        let ids = revisited.filter_map(|item| Some(item.stored.as_ref()?.id));
        summary
            .recredited
            .extend(ids.filter(|id| moved.contains(id)));
        Ok(problems)
    }

    async fn classify(
        &self,
        tx: &mut Tx,
        id: ChangeId,
        change: &NewChange,
        item: &ImportItem,
    ) -> Result<()> {
        let kept_score;
        let files = match &item.state {
            ItemState::Finished(outcome) => scored_files(outcome),
            _ => {
                kept_score = tx.last_score(id).await?;
                kept_score.as_ref().map_or(&[][..], |score| &score.files)
            }
        };
        let classifier = WorkClassifier {
            settings: self.settings.settings(),
            tools: &self.ai_tools,
        };
        let save =
            classifier.save_for_imported(tx, id, change, &item.landed, &item.attribution, files);
        Ok(save.await?)
    }

    fn new_change(&self, repo: &Repo, item: &ImportItem, history_position: u64) -> NewChange {
        let landed = &item.landed;
        let number = landed.pull_request.as_ref().map(|named| named.number);
        NewChange {
            org: self.org.id,
            repo: repo.id,
            reference: Reference::Commit(landed.span.head.clone()),
            number,
            title: landed.title.clone(),
            description: landed.description.clone(),
            url: item.url.clone(),
            author: item.attribution.author.clone(),
            base_branch: self.branch.clone(),
            base_counts: true,
            head: landed.span.head.clone(),
            merge: None,
            state: ChangeState::Merged,
            created_at: landed.started_at,
            closed_at: number.map(|_| landed.landed_at),
            merged_at: Some(landed.landed_at),
            history_position,
            reverts: revert_target(
                &self.name,
                &landed.title,
                &landed.description,
                self.settings.settings(),
            ),
        }
    }
}

fn add_to_summary(summary: &mut ImportSummary, item: &ImportItem, outcome: &Outcome) {
    let before = item.stored.as_ref().filter(|row| row.is_in_history());
    match (outcome, before) {
        (Outcome::Scored(_), _) => summary.scored += 1,
        (Outcome::Unscored(_, reason), None) => summary.skip(reason),
        (Outcome::Unscored(_, reason), Some(row)) if row.outcome == OutcomeKind::Scored => {
            summary.recredited.remove(&row.id);
            summary.withdraw(reason, 1);
        }
        (Outcome::Unscored(..), Some(_)) => summary.known += 1,
    }
}
