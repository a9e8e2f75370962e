//! Storing a change's outcome: its row, and the history of its scores.

use super::repeats::bind_revert_target;
use super::sql::{Sql, sql};
use super::stored_score::parse_score;
use super::{ERASED_TEXT, Result, StoredChange, Tx};
use crate::model::{ChangeId, ChangeState, NewChange, OutcomeKind, ScoreTrigger, Sha};
use crate::scoring::classes::Class;
use crate::scoring::rubric::Dimension;
use crate::scoring::{Outcome, RULES_VERSION, Score};
use crate::text;
use crate::text::fold_case;

const MAX_TITLE_BYTES: usize = 1_024;
const MAX_DESCRIPTION_BYTES: usize = 256 << 10;

/// Binds the columns that come from the outcome, in the order of `OUTCOME_COLUMNS`.
fn bind_outcome(sql: Sql, outcome: &Outcome, settings_version: i64) -> Sql {
    let (score, note) = match outcome {
        Outcome::Scored(score) => (Some(&**score), ""),
        Outcome::Unscored(_, note) => (None, note.as_str()),
    };
    let or_zero = |get: &dyn Fn(&Score) -> u64| score.map_or(0, get);
    let artifact_lines = |score: &Score| {
        let artifacts = score
            .files
            .iter()
            .filter(|file| file.class == Class::AiArtifact);
        artifacts.map(|file| u64::from(file.effective_lines)).sum()
    };
    let sql = (sql.bind(outcome.kind()).bind(note).bind(settings_version))
        .bind(score.map_or(RULES_VERSION, |score| score.rules_version))
        .bind(score.and_then(|score| Some(score.diff_hash?.0)))
        .bind(or_zero(&|score| score.score.into()))
        .bind(or_zero(&|score| score.base_score.into()))
        .bind(
            score
                .map(|score| score.effort.tier.name())
                .unwrap_or_default(),
        )
        .bind(or_zero(&|score| score.effort.effective_lines))
        .bind(or_zero(&artifact_lines))
        .bind(score.map(|score| score.grader.name()).unwrap_or_default());
    Dimension::ALL.iter().fold(sql, |sql, &dimension| {
        sql.bind(or_zero(&|score| score.rubric.score(dimension).into()))
    })
}

const OUTCOME_COLUMNS: &str =
    "outcome, note, settings_version, rules_version, diff_hash, score, base_score, tier, effective_lines, artifact_lines,
    grader, scope, architecture, implementation, risk, quality, perf_security";
const OUTCOME_PLACEHOLDERS: &str = "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";

impl Tx {
    /// Returns the title as it is stored, and the text that searches look in. Neither names anyone
    /// who was erased.
    pub(super) async fn stored_text(&mut self, change: &NewChange) -> Result<(String, String)> {
        let erased = self.erased_names(change.org).await?;
        // An author who shares an erased person's name, but already has an identity, is not erased.
        if erased.find(&change.author).is_some()
            && self
                .save_identity(change.org, &change.author)
                .await?
                .is_erased()
        {
            return Ok((ERASED_TEXT.to_owned(), String::new()));
        }
        let title = erased.redact(text::truncate(&change.title, MAX_TITLE_BYTES));
        let description =
            erased.drop_lines(text::truncate(&change.description, MAX_DESCRIPTION_BYTES));
        let search_text = fold_case(&format!("{title}\n{description}"));
        Ok((title.into_owned(), search_text))
    }

    pub async fn save_labels(&mut self, id: ChangeId, labels: &[String]) -> Result<()> {
        let update = sql!(
            "UPDATE changes SET labels = ? WHERE id = ?",
            labels.join("\n"),
            id
        );
        update.run(self).await
    }

    /// Stores a change with its outcome. A stored merge time is kept, so that list order is stable.
    pub async fn record(
        &mut self,
        change: &NewChange,
        outcome: &Outcome,
        trigger: ScoreTrigger,
        settings_version: i64,
    ) -> Result<ChangeId> {
        let author = self.save_identity(change.org, &change.author).await?;
        let has_landed = change.state == ChangeState::Merged && change.base_counts;
        let counted = has_landed && outcome.kind() == OutcomeKind::Scored;
        let (title, search_text) = self.stored_text(change).await?;
        let insert = sql!("INSERT INTO changes (").text(OUTCOME_COLUMNS).text(
            ", org_id, repo_id, contributor_id, author_id, reference, number, state, counted, created_at, updated_at, closed_at,
            merged_at, base_branch, head_sha, merge_sha, title, url, search_text,
            has_landed, history_position, reverts_commit, reverts_number) VALUES (",
        );
        let rest = sql!(
            ", ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            change.org,
            change.repo,
            author.person_id,
            author.id,
            &change.reference,
            change.number,
            change.state,
            counted,
            change.created_at,
            self.now,
            change.closed_at,
            change.merged_at,
            &change.base_branch,
            &change.head,
            change.merge.as_ref(),
            title,
            change.url.as_ref(),
            search_text,
            has_landed,
            change.history_position,
        );
        let rest = bind_revert_target(rest, change.reverts.as_ref());
        let update = "ON CONFLICT (repo_id, reference) DO UPDATE SET
            outcome = excluded.outcome, note = excluded.note, settings_version = excluded.settings_version,
            rules_version = excluded.rules_version, diff_hash = excluded.diff_hash, has_landed = excluded.has_landed,
            history_position = excluded.history_position,
            reverts_commit = excluded.reverts_commit, reverts_number = excluded.reverts_number,
            score = COALESCE(changes.adjusted_score, excluded.score),
            base_score = excluded.base_score, tier = excluded.tier, grader = excluded.grader,
            effective_lines = excluded.effective_lines, artifact_lines = excluded.artifact_lines,
            scope = excluded.scope, architecture = excluded.architecture, implementation = excluded.implementation,
            risk = excluded.risk, quality = excluded.quality, perf_security = excluded.perf_security,
            state = excluded.state, counted = excluded.counted AND NOT changes.is_excluded, updated_at = excluded.updated_at,
            closed_at = excluded.closed_at, merged_at = COALESCE(changes.merged_at, excluded.merged_at),
            base_branch = excluded.base_branch, head_sha = excluded.head_sha, merge_sha = excluded.merge_sha,
            title = excluded.title, url = excluded.url, search_text = excluded.search_text";
        let (id,) = (bind_outcome(insert.text(OUTCOME_PLACEHOLDERS), outcome, settings_version)
            .then(rest)
            .text(update))
        .text(if change.author.key.is_ghost() {
            ""
        } else {
            ", author_id = excluded.author_id,
                contributor_id = CASE WHEN changes.credited_to IS NULL THEN excluded.contributor_id ELSE changes.contributor_id END"
        })
        .text("RETURNING id")
        .one(&mut *self)
        .await?;
        if has_landed {
            self.save_changed_lines(change.repo, id, outcome).await?;
        }
        self.add_score(id, &change.head, outcome, trigger, settings_version)
            .await?;
        Ok(id)
    }

    /// Replaces the outcome of a change that is merged into a counted branch. Nothing else changes.
    pub async fn replace_outcome(
        &mut self,
        stored: &StoredChange,
        outcome: &Outcome,
        trigger: ScoreTrigger,
        settings_version: i64,
    ) -> Result<()> {
        let update = sql!("UPDATE changes SET (")
            .text(OUTCOME_COLUMNS)
            .text(") = (")
            .text(OUTCOME_PLACEHOLDERS);
        let rest = sql!(
            "), has_landed = TRUE, counted = ? AND NOT is_excluded, updated_at = ? WHERE id = ?",
            outcome.kind() == OutcomeKind::Scored,
            self.now,
            stored.id
        );
        bind_outcome(update, outcome, settings_version)
            .then(rest)
            .run(&mut *self)
            .await?;
        let keep_adjusted =
            "UPDATE changes SET score = adjusted_score WHERE id = ? AND adjusted_score IS NOT NULL";
        sql!(keep_adjusted, stored.id).run(&mut *self).await?;
        self.save_changed_lines(stored.repo_id, stored.id, outcome)
            .await?;
        self.add_score(
            stored.id,
            &stored.head_sha,
            outcome,
            trigger,
            settings_version,
        )
        .await
    }

    /// Appends a score to the history, unless it equals the latest one.
    async fn add_score(
        &mut self,
        id: ChangeId,
        head: &Sha,
        outcome: &Outcome,
        trigger: ScoreTrigger,
        settings_version: i64,
    ) -> Result<()> {
        let Outcome::Scored(score) = outcome else {
            return Ok(());
        };
        let last = "SELECT json, head_sha, settings_version FROM scores WHERE change_id = ? ORDER BY id DESC LIMIT 1";
        if let Some((json, last_head, last_version)) = sql!(last, id)
            .first::<(String, Sha, i64)>(&mut *self)
            .await?
        {
            let mut last = parse_score(&json)?;
            last.grader.reused = score.grader.reused;
            last.changed_lines.clone_from(&score.changed_lines);
            if (&last, &last_head, last_version) == (&**score, head, settings_version) {
                return Ok(());
            }
        }
        let insert = "INSERT INTO scores (change_id, head_sha, settings_version, occasion, created_at, json) VALUES (?, ?, ?, ?, ?, ?)";
        sql!(
            insert,
            id,
            head,
            settings_version,
            trigger,
            self.now,
            serde_json::to_string(score)?
        )
        .run(self)
        .await
    }
}
