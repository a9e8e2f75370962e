//! Pull requests and direct commits, and what came of each.

use super::sql::{Sql, sql, text_enum};
use super::{ChangeId, OrgId, Person, RepoId, Result, Store, Tx, fold};
use crate::clock::Time;
use crate::ids::{PullNumber, Sha};
use crate::scoring::classes::Class;
use crate::scoring::eligibility::Skip;
use crate::scoring::rubric::Dimension;
use crate::scoring::{Score, text};

const MAX_TITLE_BYTES: usize = 1_024;
const MAX_DESCRIPTION_BYTES: usize = 256 << 10;

text_enum! {
    State { Open, Closed, Merged }
}

text_enum! {
    OutcomeKind { Scored, Skipped, Paused, Waiting, Failed, Withdrawn }
}

text_enum! {
    /// Why a score was made.
    Occasion { Preview, Merge, Commit, Import, Backfill, Rescore, Regrade }
}

#[derive(Debug, Clone)]
pub enum Outcome {
    Scored(Box<Score>),
    /// Any other kind, with the reason in words.
    Unscored(OutcomeKind, String),
}

impl From<Skip> for Outcome {
    fn from(skip: Skip) -> Self {
        let kind = if skip == Skip::Paused {
            OutcomeKind::Paused
        } else {
            OutcomeKind::Skipped
        };
        Self::Unscored(kind, skip.to_string())
    }
}

impl From<Score> for Outcome {
    fn from(score: Score) -> Self {
        if score.is_graded() {
            Self::Scored(Box::new(score))
        } else {
            Skip::NothingCounted.into()
        }
    }
}

impl Outcome {
    pub fn kind(&self) -> OutcomeKind {
        match self {
            Self::Scored(_) => OutcomeKind::Scored,
            Self::Unscored(kind, _) => *kind,
        }
    }
}

/// A change as its source describes it.
#[derive(Debug, Clone)]
pub struct Work {
    pub org: OrgId,
    pub repo: RepoId,
    /// A pull request's number on GitHub, or else the commit.
    pub reference: String,
    pub number: Option<PullNumber>,
    pub title: String,
    pub description: String,
    pub url: Option<String>,
    pub author: Person,
    pub base_branch: String,
    /// Whether a merge into that branch counts in totals.
    pub base_counts: bool,
    pub head: Sha,
    pub merge: Option<Sha>,
    pub state: State,
    pub created_at: Time,
    pub closed_at: Option<Time>,
    pub merged_at: Option<Time>,
}

/// What is stored of a change, as far as a job needs it.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Known {
    pub id: ChangeId,
    pub repo_id: RepoId,
    pub number: Option<PullNumber>,
    pub state: State,
    pub outcome: OutcomeKind,
    counted: bool,
    pub head_sha: Sha,
    pub grader: String,
    pub note: String,
}

impl Known {
    /// A merge's score, or the reason that it was skipped, is stored once.
    pub fn is_final(&self) -> bool {
        self.state == State::Merged
            && !matches!(self.outcome, OutcomeKind::Waiting | OutcomeKind::Failed)
    }

    /// Whether it is in the totals, by itself or through another change. A backfill looks at the rest again.
    pub fn is_settled(&self) -> bool {
        self.counted || self.outcome == OutcomeKind::Withdrawn
    }
}

/// Which of an organization's merged work to score again.
#[derive(Debug, Clone, Copy, Default)]
pub struct Selection {
    pub repo: Option<RepoId>,
    pub number: Option<PullNumber>,
    pub id: Option<ChangeId>,
    pub since: Option<Time>,
    pub until: Option<Time>,
}

fn known() -> Sql {
    sql!("SELECT id, repo_id, number, state, outcome, counted, head_sha, grader, note FROM changes")
}

impl Store {
    pub async fn known(&self, repo: RepoId, reference: &str) -> Result<Option<Known>> {
        known()
            .then(sql!("WHERE repo_id = ? AND reference = ?", repo, reference))
            .first(self)
            .await
    }

    pub async fn outcome(&self, known: &Known) -> Result<Outcome> {
        if known.outcome != OutcomeKind::Scored {
            return Ok(Outcome::Unscored(known.outcome, known.note.clone()));
        }
        let (json,): (String,) = sql!(
            "SELECT json FROM scores WHERE change_id = ? ORDER BY id DESC LIMIT 1",
            known.id
        )
        .one(self)
        .await?;
        Ok(Outcome::Scored(serde_json::from_str(&json)?))
    }

    /// One page, in the order of ids. What merged during a pause is left for a backfill, unless it
    /// is named by itself.
    pub async fn selected(
        &self,
        org: OrgId,
        selection: Selection,
        after: Option<ChangeId>,
    ) -> Result<Vec<Known>> {
        let is_named = selection.number.is_some() || selection.id.is_some();
        (known().then(sql!("WHERE org_id = ? AND outcome <> 'withdrawn'", org)))
            .text(if is_named {
                "AND state <> 'closed'"
            } else {
                "AND state = 'merged' AND outcome <> 'paused'"
            })
            .when(selection.repo, "AND repo_id = ?")
            .when(selection.number, "AND number = ?")
            .when(selection.id, "AND id = ?")
            .when(selection.since, "AND merged_at >= ?")
            .when(selection.until, "AND merged_at <= ?")
            .when(after, "AND id > ?")
            .text("ORDER BY id LIMIT 500")
            .all(self)
            .await
    }

    /// Those of the commits that some repository of the organization has, scored or skipped.
    pub async fn has_imported(&self, org: OrgId, commits: &[&Sha]) -> Result<Vec<Sha>> {
        let select = "SELECT head_sha FROM changes WHERE outcome NOT IN ('waiting', 'failed')
            AND repo_id IN (SELECT id FROM repositories WHERE org_id = ?) AND reference IN (";
        sql!(select, org)
            .joined(
                ",",
                commits
                    .iter()
                    .map(|&sha| sql!("?", sha))
                    .chain([sql!("NULL")]),
            )
            .text(")")
            .column(self)
            .await
    }

    pub async fn close_unmerged(&self, id: ChangeId, at: Option<Time>) -> Result<()> {
        let update = "UPDATE changes SET state = 'closed', closed_at = ?, updated_at = ? WHERE id = ? AND state <> 'merged'";
        sql!(update, at, self.now(), id).run(self).await
    }
}

/// The columns that come from the outcome, in the order of `OUTCOME_COLUMNS`.
fn bind_outcome(sql: Sql, outcome: &Outcome, settings_version: i64) -> Sql {
    let (score, note) = match outcome {
        Outcome::Scored(score) => (Some(&**score), ""),
        Outcome::Unscored(_, note) => (None, note.as_str()),
    };
    let number = |of: &dyn Fn(&Score) -> u64| score.map_or(0, of);
    let artifact_lines = |score: &Score| {
        let artifacts = score
            .files
            .iter()
            .filter(|file| file.class == Class::AiArtifact);
        artifacts.map(|file| u64::from(file.effective_lines)).sum()
    };
    let sql = (sql.bind(outcome.kind()).bind(note).bind(settings_version))
        .bind(number(&|score| score.score.into()))
        .bind(number(&|score| score.base_score.into()))
        .bind(
            score
                .map(|score| score.effort.tier.name())
                .unwrap_or_default(),
        )
        .bind(number(&|score| score.effort.effective_lines))
        .bind(number(&artifact_lines))
        .bind(score.map(|score| score.grader.name()).unwrap_or_default());
    Dimension::ALL.iter().fold(sql, |sql, &dimension| {
        sql.bind(number(&|score| score.rubric.score(dimension).into()))
    })
}

const OUTCOME_COLUMNS: &str =
    "outcome, note, settings_version, score, base_score, tier, effective_lines, artifact_lines,
    grader, scope, architecture, implementation, risk, quality, perf_security";
const OUTCOME_PLACES: &str = "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";

impl Tx {
    /// Stores a change with its outcome. A merge keeps its time, and so its place in every list.
    pub async fn record(
        &mut self,
        work: &Work,
        outcome: &Outcome,
        occasion: Occasion,
        settings_version: i64,
    ) -> Result<ChangeId> {
        let author = self.contributor(work.org, &work.author).await?;
        let counted = work.state == State::Merged
            && work.base_counts
            && outcome.kind() == OutcomeKind::Scored;
        let title = text::head(&work.title, MAX_TITLE_BYTES);
        let search_text = fold(&format!(
            "{title}\n{}",
            text::head(&work.description, MAX_DESCRIPTION_BYTES)
        ));
        let insert = sql!("INSERT INTO changes (").text(OUTCOME_COLUMNS).text(
            ", org_id, repo_id, contributor_id, reference, number, state, counted, created_at, updated_at, closed_at,
            merged_at, base_branch, head_sha, merge_sha, title, url, search_text) VALUES (",
        );
        let rest = sql!(
            ", ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            work.org,
            work.repo,
            author,
            &work.reference,
            work.number,
            work.state,
            counted,
            work.created_at,
            self.now,
            work.closed_at,
            work.merged_at,
            &work.base_branch,
            &work.head,
            work.merge.as_ref(),
            title,
            work.url.as_ref(),
            search_text,
        );
        let update = "ON CONFLICT (repo_id, reference) DO UPDATE SET
            outcome = excluded.outcome, note = excluded.note, settings_version = excluded.settings_version,
            score = excluded.score, base_score = excluded.base_score, tier = excluded.tier, grader = excluded.grader,
            effective_lines = excluded.effective_lines, artifact_lines = excluded.artifact_lines,
            scope = excluded.scope, architecture = excluded.architecture, implementation = excluded.implementation,
            risk = excluded.risk, quality = excluded.quality, perf_security = excluded.perf_security,
            state = excluded.state, counted = excluded.counted, updated_at = excluded.updated_at,
            closed_at = excluded.closed_at, merged_at = COALESCE(changes.merged_at, excluded.merged_at),
            base_branch = excluded.base_branch, head_sha = excluded.head_sha, merge_sha = excluded.merge_sha,
            title = excluded.title, url = excluded.url, search_text = excluded.search_text";
        let (id,) = (bind_outcome(insert.text(OUTCOME_PLACES), outcome, settings_version)
            .then(rest)
            .text(update))
        .text(if work.author.is_ghost() {
            ""
        } else {
            ", contributor_id = excluded.contributor_id"
        })
        .text("RETURNING id")
        .one(&mut *self)
        .await?;
        self.add_score(id, &work.head, outcome, occasion, settings_version)
            .await?;
        Ok(id)
    }

    /// Gives a merged change that counts a new outcome, and leaves the rest of it alone.
    pub async fn revise(
        &mut self,
        known: &Known,
        outcome: &Outcome,
        occasion: Occasion,
        settings_version: i64,
    ) -> Result<()> {
        let update = sql!("UPDATE changes SET (")
            .text(OUTCOME_COLUMNS)
            .text(") = (")
            .text(OUTCOME_PLACES);
        let rest = sql!(
            "), counted = ?, updated_at = ? WHERE id = ?",
            outcome.kind() == OutcomeKind::Scored,
            self.now,
            known.id
        );
        bind_outcome(update, outcome, settings_version)
            .then(rest)
            .run(&mut *self)
            .await?;
        self.add_score(
            known.id,
            &known.head_sha,
            outcome,
            occasion,
            settings_version,
        )
        .await
    }

    /// A score that only repeats the last one is not added.
    async fn add_score(
        &mut self,
        id: ChangeId,
        head: &Sha,
        outcome: &Outcome,
        occasion: Occasion,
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
            let mut last: Score = serde_json::from_str(&json)?;
            last.grader.reused = score.grader.reused;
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
            occasion,
            self.now,
            serde_json::to_string(score)?
        )
        .run(self)
        .await
    }
}
