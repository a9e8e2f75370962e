//! Scores an imported commit again, from the folder that it was imported from.

use std::path::PathBuf;

use super::error::JobError;
use super::job::{Job, JobResult, run_blocking};
use crate::app::{people, repeats};
use crate::git::Repository;
use crate::model::{Org, OutcomeKind, Reference, Repo, RepoId, ScoreTrigger, Sha};
use crate::scoring::eligibility::Submission;
use crate::scoring::repeats::{Ancestry, revert_target};
use crate::scoring::{Grader, Outcome};
use crate::store::{
    ERASED_TEXT, JobDisposition, JobFlags, StoredChange, VersionedSettings, WaitReason,
};

pub async fn run(job: &Job<'_>, repo: RepoId, sha: Sha) -> JobResult {
    let store = job.store();
    let repo = store.repo(repo).await?.ok_or(JobError::Obsolete)?;
    let org = store.org(repo.org_id).await?.ok_or(JobError::Obsolete)?;
    let stored = store.find_change(repo.id, &Reference::Commit(sha)).await?;
    let stored = stored.filter(|stored| stored.outcome != OutcomeKind::Withdrawn);
    let stored = stored.ok_or(JobError::Obsolete)?;
    let summary = store.scope(org.id).change(stored.id).await?;
    let summary = summary.ok_or(JobError::Obsolete)?;
    let current = store.settings(&org).await?.for_repository(&repo.name);
    // An erased change has lost the title that decided whether it is skipped or a revert, so those
    // decisions are kept.
    let is_erased = summary.title == ERASED_TEXT;
    if is_erased && stored.outcome == OutcomeKind::Skipped {
        return Ok(JobDisposition::Done);
    }

    let author_exclusion =
        people::stored_exclusion(store, org.id, current.settings(), stored.id).await?;
    let skip = author_exclusion.or_else(|| {
        current.settings().find_exclusion(Submission {
            repository: &repo.name,
            title: &summary.title,
            author: None,
            labels: &[],
        })
    });
    let outcome: Outcome = match skip {
        Some(skip) => skip.into(),
        None => score(job, &org, &repo, &stored, &current).await?,
    };
    let trigger = job.score_trigger(ScoreTrigger::Rescore);
    let mut tx = job.begin().await?;
    tx.lock_merges(repo.id).await?;
    // An import may have withdrawn the change while it was being graded.
    if tx.is_withdrawn(stored.id).await? {
        return Err(JobError::Obsolete);
    }
    tx.replace_outcome(&stored, &outcome, trigger, current.version)
        .await?;
    if !is_erased {
        let description = tx.folded_description(stored.id).await?;
        let reverts = revert_target(&repo.name, &summary.title, &description, current.settings());
        tx.set_revert_target(stored.id, reverts.as_ref()).await?;
    }
    tx.clear_text_of_erased(org.id, &[stored.id]).await?;
    repeats::reconcile(&mut tx, repo.id, &[stored.id]).await?;
    tx.commit().await?;
    Ok(JobDisposition::Done)
}

async fn score(
    job: &Job<'_>,
    org: &Org,
    repo: &Repo,
    stored: &StoredChange,
    current: &VersionedSettings,
) -> Result<Outcome, JobError> {
    let folder = PathBuf::from(repo.folder.clone().unwrap_or_default());
    let rules = current.rules.clone();
    let sha = stored.head_sha.clone();
    let diff = run_blocking(move || {
        let repository = Repository::open(&folder)?;
        let span = repository.span(Some(&sha.0))?;
        let diff = repository.reader().change(&span, &rules)?;
        anyhow::Ok((diff, Ancestry::from_first_parent(span.from)))
    });
    let (diff, ancestry) = diff.await?.map_err(|error| {
        JobError::Fatal(format!(
            "{error:#}. Run `tonnage import` again on the repository's current folder"
        ))
    })?;
    // An import calls a model only on request, and so does its rescore. The grader comes from the
    // last score, because a skipped change has no grader of its own.
    let last = job.store().last_score(stored.id).await?;
    let grader = last.map(|score| score.grader.name()).unwrap_or_default();
    let was_graded_by_model = !["", Grader::ESTIMATE].contains(&&*grader);
    let uses_model = was_graded_by_model || job.has_any(JobFlags::REGRADE | JobFlags::REGRADED);
    let models = job
        .context
        .models(org, current.settings())?
        .filter(|_| uses_model);
    if was_graded_by_model && models.is_none() {
        let cause = format!(
            "{grader} graded this change, but the server has no model; configure one and restart the server"
        );
        return Err(JobError::Blocked(WaitReason::Model, cause));
    }
    job.score_with(models.as_ref(), org, &current.rules, diff, ancestry)
        .await
}
