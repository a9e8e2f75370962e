//! Scores a local repository's history into a local organization.
//!
//! An import lists the history ([`plan`]), reconciles the stored changes and people with it
//! ([`reconcile`]), and then reads ([`reading`]) and stores ([`recording`]) the changes in batches.
//! It can be interrupted at any point, and the next import finishes the work.

mod authorship;
mod coverage;
mod naming;
mod plan;
mod reading;
mod reconcile;
mod recording;
mod summary;
mod watch;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use futures_util::future::join_all;
use futures_util::{StreamExt, TryStreamExt};
use tokio::sync::Mutex;

use super::grading::{GradingError, GradingService};
use super::{net_lines, people, work_details};
use crate::agents::audit::audit;
use crate::clock::Time;
use crate::git::{self, Origin, Repository};
use crate::grading::Fingerprint;
use crate::llm::{FailureKind, Ledger, Models, retry};
use crate::model::{Org, Repo, Sha};
use crate::store::{Store, VersionedSettings};
use crate::work::AiTools;
use plan::ImportPlan;
use reading::{ImportItem, ItemState};
pub use reconcile::CloneState;
pub use summary::ImportSummary;
pub use watch::Watcher;

const BATCH_SIZE: usize = 100;
const CONCURRENT_MODEL_CALLS: usize = 4;

pub struct Import {
    store: Store,
    repository: Repository,
    origin: Origin,
    pub name: String,
    /// The repository's row, if it has been imported before.
    stored: Option<Repo>,
    pub branch: String,
    tip: Sha,
    pub clone_state: CloneState,
    since: Option<Time>,
    plan: Arc<ImportPlan>,
    pub org: Org,
    settings: VersionedSettings,
    models: Option<Models>,
    ai_tools: Arc<AiTools>,
}

#[derive(Debug, Clone, Copy)]
pub struct ImportForecast {
    pub calls: u64,
    /// `None` if the price is unknown.
    pub cost_usd: Option<f64>,
}

impl ImportForecast {
    pub const NO_CALLS: Self = Self {
        calls: 0,
        cost_usd: Some(0.0),
    };

    pub fn plus(self, other: Self) -> Self {
        Self {
            calls: self.calls + other.calls,
            cost_usd: self.cost_usd.zip(other.cost_usd).map(|(a, b)| a + b),
        }
    }
}

/// An error that concerns one repository, so that others can still be imported.
#[derive(Debug, thiserror::Error)]
#[error("failed to read the history: {0:#}")]
pub struct UnreadableHistory(anyhow::Error);

/// Returns the default branch and its tip, or else `HEAD`. Another branch's commits would be
/// counted again once they are squashed into the default one.
pub fn branch_to_import(repository: &Repository) -> Result<(String, Sha)> {
    match repository.default_branch() {
        Some(found) => Ok(found),
        None => Ok(("HEAD".to_owned(), repository.commit("HEAD")?)),
    }
}

impl Import {
    /// Lists the history. Apart from a new organization, nothing is stored yet.
    pub async fn prepare(
        store: &Store,
        folder: &Path,
        slug: &str,
        since: Option<Time>,
        models: Option<Models>,
        ai_tools: &Arc<AiTools>,
    ) -> Result<Self> {
        let repository = Repository::open(folder)?;
        let (branch, tip) = branch_to_import(&repository)?;
        let org = store.find_or_create_local_org(slug).await?;
        if !org.is_local() {
            bail!(
                "{0} has the GitHub App installed, and imported history never mixes with GitHub's. \
                 Run `tonnage backfill --org {0}`, or import under another --org",
                org.slug
            );
        }
        let origin = repository.origin();
        let (name, stored) = naming::identify(store, org.id, &repository, &origin).await?;
        let settings = store.settings(&org).await?.for_repository(&name);
        let clone_state = CloneState::detect(store, stored.as_ref(), &repository, &tip).await?;
        // A rewrite can replace commits of any age, and a merge that was stored whole can hold work
        // of any age. In both cases, every date that was imported is read again.
        let oldest = match (&stored, clone_state) {
            (Some(repo), CloneState::Rewritten) => store.oldest_imported(repo.id).await?,
            (Some(repo), CloneState::Current) if store.has_format_1_imports(repo.id).await? => {
                store.oldest_imported(repo.id).await?
            }
            _ => None,
        };
        let since = since.map(|since| oldest.map_or(since, |(_, oldest)| since.min(oldest)));
        let planning = tokio::task::spawn_blocking({
            let repository = repository.clone();
            let branch = branch.clone();
            let tip = tip.clone();
            move || ImportPlan::read(&repository, &branch, &tip, since)
        });
        Ok(Self {
            store: store.clone(),
            models: models.map(|models| models.with_model(&settings.settings().model)),
            plan: Arc::new(planning.await?.map_err(UnreadableHistory)?),
            repository,
            origin,
            name,
            stored,
            branch,
            tip,
            clone_state,
            since,
            org,
            settings,
            ai_tools: ai_tools.clone(),
        })
    }

    /// The number of changes, plus merges that only carry other changes, such as releases.
    pub fn entry_count(&self) -> u64 {
        self.plan.entry_count
    }

    /// When the first and the last change landed. Returns `None` if there are no changes.
    pub fn dates(&self) -> Option<(Time, Time)> {
        self.plan.dates
    }

    fn grading_service(&self) -> Option<GradingService<'_>> {
        self.models.as_ref().map(|models| GradingService {
            store: &self.store,
            org: &self.org,
            settings: self.settings.settings(),
            models,
            claim: None,
        })
    }

    /// Counts the model calls that [`Self::run`] would make, by reading every new diff once.
    pub async fn forecast(&self) -> Result<ImportForecast> {
        let mut forecast = ImportForecast::NO_CALLS;
        let Some(grading) = self.grading_service() else {
            return Ok(forecast);
        };
        let mut items = std::pin::pin!(self.items(self.stored.as_ref().map(|repo| repo.id)).await?);
        while let Some(item) = items.try_next().await? {
            if let ItemState::Measured(measured) = item.state
                && grading.cached_score(&measured).await?.is_none()
            {
                let cost_usd = grading.request(&measured).forecast_usd();
                forecast = forecast.plus(ImportForecast { calls: 1, cost_usd });
            }
        }
        Ok(forecast)
    }

    /// Scores and stores the history. `on_batch` is called after each transaction, with the summary
    /// so far and any new problems.
    pub async fn run(
        &self,
        mut on_batch: impl FnMut(&ImportSummary, &[String]),
    ) -> Result<ImportSummary> {
        let repo = match &self.stored {
            // A rescore needs the folder that has every stored commit.
            Some(repo) if self.clone_state == CloneState::Behind => repo.clone(),
            _ => {
                let folder = self.repository.root().display().to_string();
                self.store
                    .upsert_local_repo(self.org.id, &self.name, &folder, &self.branch)
                    .await?
            }
        };
        let auditing = (self.clone_state != CloneState::Behind).then(|| {
            let root = self.repository.root().to_owned();
            let tip = self.tip.clone();
            tokio::task::spawn_blocking(move || {
                git::view_of_revision(&root, &tip.0).map(|view| audit(&view, &[]))
            })
        });
        let mut summary = ImportSummary::default();
        self.reconcile_with_history(&repo, &mut summary).await?;
        let batch_size = if self.models.is_some() {
            CONCURRENT_MODEL_CALLS
        } else {
            BATCH_SIZE
        };
        let mut batches = std::pin::pin!(self.items(Some(repo.id)).await?.chunks(batch_size));
        while let Some(batch) = batches.next().await {
            // Every grade finishes before the transaction starts. One that was suspended halfway
            // could be holding SQLite's only writer.
            let mut items = Vec::new();
            let mut fatal_error = None;
            for graded in self.grade_batch(batch).await {
                match graded {
                    Ok(item) => items.push(item),
                    Err(error) => fatal_error = Some(error),
                }
            }
            let problems = self.record(&repo, &items, &mut summary).await?;
            on_batch(&summary, &problems);
            fatal_error.map_or(Ok(()), Err)?;
        }
        self.record_coverage(&repo).await?;
        // An agent's message can name a requester who authored no commit, so resolve people again.
        people::refresh(&self.store, self.org.id).await?;
        while work_details::classify_stored_batch(&self.store, &self.ai_tools).await? {}
        net_lines::update(&self.store, repo.id).await?;
        if let Some(auditing) = auditing {
            match auditing.await? {
                Ok(found) => self.store.save_audit(repo.id, &found).await?,
                Err(error) => on_batch(
                    &summary,
                    &[format!(
                        "its agent configuration was not audited: {error:#}"
                    )],
                ),
            }
        }
        Ok(summary)
    }

    /// Grades a batch concurrently. Identical diffs share a lock, so the later one reuses the
    /// earlier one's grade.
    async fn grade_batch(&self, batch: Vec<Result<ImportItem>>) -> Vec<Result<ImportItem>> {
        let mut locks = HashMap::<Fingerprint, Arc<Mutex<()>>>::new();
        let grading = self.grading_service();
        let grades = batch.into_iter().map(|item| {
            let lock = match (&grading, item.as_ref().map(|item| &item.state)) {
                (Some(grading), Ok(ItemState::Measured(measured))) => {
                    let fingerprint = grading.request(measured).fingerprint();
                    locks.entry(fingerprint).or_default().clone()
                }
                _ => Arc::default(),
            };
            async move {
                let _guard = lock.lock().await;
                self.grade(item).await
            }
        });
        join_all(grades).await
    }

    /// Grades one item. Returns an error, which ends the import, only for a failure that the next
    /// change would hit too.
    async fn grade(&self, item: Result<ImportItem>) -> Result<ImportItem> {
        let item = item?;
        let (ItemState::Measured(measured), Some(grading)) = (&item.state, self.grading_service())
        else {
            return Ok(item);
        };
        if let Some(score) = grading.cached_score(measured).await? {
            return Ok(ImportItem {
                state: ItemState::Finished(score.into()),
                ..item
            });
        }
        let mut backoff = retry::Backoff::default();
        let state = loop {
            match grading.grade(measured, &mut Ledger::default()).await {
                Ok(score) => break ItemState::Finished(score.into()),
                Err(GradingError::Model(failure)) => {
                    match backoff.wait_before_retry(failure).await {
                        Ok(()) => {}
                        Err(error)
                            if matches!(
                                error.kind,
                                FailureKind::Refused
                                    | FailureKind::Rejected
                                    | FailureKind::PromptTooLong
                            ) =>
                        {
                            break ItemState::Failed(error.to_string());
                        }
                        Err(error) => {
                            bail!(
                                "{error}. {} The changes scored so far are saved",
                                error.kind.remedy()
                            )
                        }
                    }
                }
                Err(other) => bail!("{other}. The changes scored so far are saved"),
            }
        };
        Ok(ImportItem { state, ..item })
    }
}
