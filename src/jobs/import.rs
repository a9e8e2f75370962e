//! A local repository's history, scored into a local organization.
//!
//! One thread reads from git while another measures, with short queues between them, so memory
//! stays flat. Work is committed in batches, and what is stored is never read from git again.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use futures_util::{Stream, StreamExt, TryStreamExt};
use tokio::sync::mpsc;

use super::judge::{Judge, Unjudged};
use crate::agents::audit::audit;
use crate::clock::Time;
use crate::git::{self, Landed, Origin, Reader, Repository};
use crate::ids::Sha;
use crate::llm::{FailureKind, Ledger, Models, retry};
use crate::scoring::change::Change;
use crate::scoring::eligibility::{Skip, Submission};
use crate::scoring::settings::Rules;
use crate::scoring::{self, Measured};
use crate::store::{Current, Keep, Occasion, Org, Outcome, Person, Repo, State, Store, Work};

const BATCH: usize = 100;
const QUEUE: usize = 16;
const CALLS_AT_ONCE: usize = 4;

pub struct Import {
    store: Store,
    repository: Repository,
    pub origin: Origin,
    pub branch: String,
    tip: Sha,
    since: Option<Time>,
    pub org: Org,
    current: Current,
    models: Option<Models>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub scored: u64,
    pub skipped: u64,
    pub known: u64,
    pub failed: u64,
}

#[derive(Debug, Clone, Copy)]
pub struct Forecast {
    pub calls: u64,
    /// Nothing when the price is unknown.
    pub cost_usd: Option<f64>,
}

/// A commit on its way through the import.
enum Stage {
    Known,
    Unreadable(String),
    Read(Change),
    Measured(Measured),
    Decided(Outcome),
}

type Item = Result<(Landed, Stage)>;

impl Import {
    pub async fn prepare(
        store: &Store,
        folder: &Path,
        slug: &str,
        since: Option<Time>,
        models: Option<Models>,
    ) -> Result<Self> {
        let repository = Repository::open(folder)?;
        // Another branch's commits would be counted again once they are squashed into this one.
        let (branch, tip) = match repository.default_branch() {
            Some(found) => found,
            None => ("HEAD".to_owned(), repository.commit("HEAD")?),
        };
        let org = store.org_or_local(slug).await?;
        if !org.is_local() {
            bail!(
                "{0} has the GitHub App installed, and imported history never mixes with GitHub's. \
                 Run `tonnage backfill --org {0}`, or import under another --org",
                org.slug
            );
        }
        let current = store.settings(&org).await?;
        Ok(Self {
            store: store.clone(),
            origin: repository.origin(),
            models: models.map(|models| models.preferring(&current.settings().model)),
            repository,
            branch,
            tip,
            since,
            org,
            current,
        })
    }

    pub fn length(&self) -> u64 {
        self.repository.count_history(&self.tip, self.since)
    }

    fn judge(&self) -> Option<Judge<'_>> {
        let (store, org, settings) = (&self.store, &self.org, self.current.settings());
        self.models.as_ref().map(|models| Judge {
            store,
            org,
            settings,
            models,
        })
    }

    /// The calls that the model would get, found by reading everything once.
    pub async fn forecast(&self) -> Result<Forecast> {
        let mut forecast = Forecast {
            calls: 0,
            cost_usd: Some(0.0),
        };
        let Some(judge) = self.judge() else {
            return Ok(forecast);
        };
        let mut commits = std::pin::pin!(self.commits());
        while let Some((_, stage)) = commits.try_next().await? {
            if let Stage::Measured(measured) = stage
                && judge.known(&measured).await?.is_none()
            {
                forecast.calls += 1;
                forecast.cost_usd = forecast
                    .cost_usd
                    .zip(judge.task(&measured).forecast_usd())
                    .map(|(sum, one)| sum + one);
            }
        }
        Ok(forecast)
    }

    /// `on_batch` hears the tally after each commit to the database, with that batch's problems.
    pub async fn run(&self, mut on_batch: impl FnMut(Tally, &[String])) -> Result<Tally> {
        let folder = self.repository.root().display().to_string();
        let repo = self
            .store
            .local_repo(self.org.id, &self.origin.name, &folder, &self.branch)
            .await?;
        let (root, tip) = (self.repository.root().to_owned(), self.tip.clone());
        let auditing = tokio::task::spawn_blocking(move || {
            git::view_of_revision(&root, &tip.0).map(|view| audit(&view, &[]))
        });
        let graded = self
            .commits()
            .map(|item| self.grade(item))
            .buffered(CALLS_AT_ONCE);
        let (mut batches, mut tally) = (
            std::pin::pin!(graded.chunks(if self.models.is_some() { 1 } else { BATCH })),
            Tally::default(),
        );
        while let Some(batch) = batches.next().await {
            let (mut tx, mut problems, mut stop) = (self.store.begin().await?, Vec::new(), None);
            for item in batch {
                match item {
                    Err(error) => stop = Some(error),
                    Ok((landed, Stage::Decided(outcome))) => {
                        tx.record(
                            &self.describe(&repo, landed),
                            &outcome,
                            Occasion::Import,
                            self.current.version,
                        )
                        .await?;
                        *(if matches!(outcome, Outcome::Scored(_)) {
                            &mut tally.scored
                        } else {
                            &mut tally.skipped
                        }) += 1;
                    }
                    Ok((landed, Stage::Unreadable(why))) => {
                        tally.failed += 1;
                        problems.push(format!("{} is left out: {why}", landed.span.head.short()));
                    }
                    Ok(_) => tally.known += 1,
                }
            }
            tx.commit().await?;
            on_batch(tally, &problems);
            stop.map_or(Ok(()), Err)?;
        }
        match auditing.await? {
            Ok(found) => self.store.save_audit(repo.id, &found).await?,
            Err(error) => on_batch(
                tally,
                &[format!(
                    "its agent configuration was not audited: {error:#}"
                )],
            ),
        }
        Ok(tally)
    }

    /// A failure that the next commit would meet too ends the import.
    async fn grade(&self, item: Item) -> Item {
        let (landed, stage) = item?;
        let (Stage::Measured(measured), Some(judge)) = (&stage, self.judge()) else {
            return Ok((landed, stage));
        };
        if let Some(score) = judge.known(measured).await? {
            return Ok((landed, Stage::Decided(score.into())));
        }
        let mut patience = retry::Patience::default();
        let stage = loop {
            match judge
                .grade(measured, Keep::Earlier, &mut Ledger::default())
                .await
            {
                Ok(score) => break Stage::Decided(score.into()),
                Err(Unjudged::Model(failure)) => match patience.wait_out(failure).await {
                    Ok(()) => {}
                    Err(last)
                        if matches!(
                            last.kind,
                            FailureKind::Refused | FailureKind::Rejected | FailureKind::TooLong
                        ) =>
                    {
                        break Stage::Unreadable(last.to_string());
                    }
                    Err(last) => bail!("{last}. {} What was scored is kept", last.kind.remedy()),
                },
                Err(other) => bail!("{other}. What was scored is kept"),
            }
        };
        Ok((landed, stage))
    }

    fn commits(&self) -> impl Stream<Item = Item> + use<> {
        let (read_sender, read) = std::sync::mpsc::sync_channel::<Item>(QUEUE);
        let (sender, mut measured) = mpsc::channel::<Item>(QUEUE);
        let source = Source {
            store: self.store.clone(),
            org: self.org.clone(),
            rules: self.current.rules.clone(),
            reader: self.repository.reader(),
            runtime: tokio::runtime::Handle::current(),
        };
        let history = self.repository.history(&self.tip, self.since);
        std::thread::spawn(move || {
            let sent = history.and_then(|history| {
                source.read(history, &|item| read_sender.send(Ok(item)).is_ok())
            });
            let _ = sent.map_err(|error| read_sender.send(Err(error)).is_ok());
        });
        let (rules, has_model) = (self.current.rules.clone(), self.models.is_some());
        std::thread::spawn(move || {
            let measure = |stage| match stage {
                Stage::Read(change) if has_model => {
                    Stage::Measured(scoring::measure(change, &rules))
                }
                Stage::Read(change) => Stage::Decided(
                    scoring::estimate::score(&scoring::measure(change, &rules)).into(),
                ),
                other => other,
            };
            let guarded = |stage| {
                let measured =
                    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| measure(stage)));
                measured.unwrap_or_else(|_| Stage::Unreadable("scoring it crashed".to_owned()))
            };
            read.into_iter().all(|item| {
                sender
                    .blocking_send(item.map(|(landed, stage)| (landed, guarded(stage))))
                    .is_ok()
            })
        });
        futures_util::stream::poll_fn(move |context| measured.poll_recv(context))
    }

    fn describe(&self, repo: &Repo, landed: Landed) -> Work {
        let head = landed.span.head;
        let page = landed.number.map_or_else(
            || format!("commit/{head}"),
            |number| format!("pull/{number}"),
        );
        Work {
            org: self.org.id,
            repo: repo.id,
            reference: head.to_string(),
            number: landed.number,
            title: landed.title,
            description: landed.description,
            url: self.origin.url.as_ref().map(|url| format!("{url}/{page}")),
            author: Person::in_git(
                &landed.author.name,
                &landed.author.email,
                landed.author.github(),
            ),
            base_branch: self.branch.clone(),
            base_counts: true,
            head,
            merge: None,
            state: State::Merged,
            created_at: landed.started_at.min(landed.landed_at),
            closed_at: landed.number.map(|_| landed.landed_at),
            merged_at: Some(landed.landed_at),
        }
    }
}

fn unreadable(error: anyhow::Error) -> Stage {
    Stage::Unreadable(format!("{error:#}"))
}

/// The reading thread.
struct Source {
    store: Store,
    org: Org,
    rules: Arc<Rules>,
    reader: Reader,
    runtime: tokio::runtime::Handle,
}

impl Source {
    /// Stops when `send` says that nobody listens.
    fn read(
        mut self,
        mut history: impl Iterator<Item = Result<Landed>>,
        send: &dyn Fn((Landed, Stage)) -> bool,
    ) -> Result<()> {
        loop {
            let mut broken = None;
            let batch = Vec::from_iter(
                history
                    .by_ref()
                    .take(BATCH)
                    .map_while(|item| item.map_err(|error| broken = Some(error)).ok()),
            );
            if batch.is_empty() && broken.is_none() {
                return Ok(());
            }
            let commits = Vec::from_iter(batch.iter().map(|landed| &landed.span.head));
            let known = self
                .runtime
                .block_on(self.store.has_imported(self.org.id, &commits))?;
            let settled = Vec::from_iter(batch.iter().map(|landed| self.settled(landed, &known)));
            let unsettled = batch
                .iter()
                .zip(&settled)
                .filter(|(_, stage)| stage.is_none());
            self.reader
                .foretell(unsettled.map(|(landed, _)| &landed.span));
            for (landed, settled) in batch.into_iter().zip(settled) {
                let stage = settled.unwrap_or_else(|| {
                    self.reader
                        .change(&landed.span, &self.rules)
                        .map_or_else(unreadable, Stage::Read)
                });
                if !send((landed, stage)) {
                    return Ok(());
                }
            }
            broken.map_or(Ok(()), Err)?;
        }
    }

    /// What comes of a commit whose diff is not needed.
    fn settled(&mut self, landed: &Landed, known: &[Sha]) -> Option<Stage> {
        if known.contains(&landed.span.head) {
            return Some(Stage::Known);
        }
        if let Some(skip) = self.excludes(landed) {
            return Some(Stage::Decided(skip.into()));
        }
        let cut_off = "its parent is missing from this shallow clone; `git fetch --unshallow` brings the rest";
        match self.reader.is_cut_off(&landed.span) {
            Ok(is_cut_off) => is_cut_off.then(|| Stage::Unreadable(cut_off.to_owned())),
            Err(error) => Some(unreadable(error)),
        }
    }

    fn excludes(&self, landed: &Landed) -> Option<Skip> {
        let author = &landed.author;
        let login = Person::in_git(&author.name, &author.email, author.github()).login;
        let excludes = |name: &String| {
            self.rules.settings().excludes(Submission {
                title: &landed.title,
                author: Some(name),
                labels: &[],
            })
        };
        [&login, &author.name].into_iter().find_map(excludes)
    }
}
