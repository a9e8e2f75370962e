//! The second pass of an import: reads and measures the diffs of the changes that need it.
//!
//! One thread reads from git while another measures. The queues between them are short, so memory
//! stays flat. A change whose digest is already stored is not read again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use futures_util::Stream;
use tokio::sync::mpsc;

use super::authorship::Authorship;
use super::plan::ImportPlan;
use super::{BATCH_SIZE, CloneState, Import};
use crate::app::people::{Attribution, IdentityIndex, MatchOn};
use crate::crypto;
use crate::git::{Landed, LandedKind, Origin, Reader, Span, Wrapper};
use crate::model::{OrgId, OutcomeKind, RepoId, Sha};
use crate::scoring::change::Change;
use crate::scoring::eligibility::{Skip, Submission};
use crate::scoring::repeats::{Ancestry, root_commit_skip_reason};
use crate::scoring::settings::Rules;
use crate::scoring::{self, Grader, Measured, Outcome};
use crate::store::{ImportedChange, ParticipantRole, Store};

const QUEUE_LENGTH: usize = 16;
/// Raise this when the same history should give other authors, so that the next import revisits
/// every stored change. Scores are kept.
const DIGEST_VERSION: u32 = 1;
const TRUNCATED_REASON: &str =
    "part of it is missing from this shallow clone; `git fetch --unshallow` fetches the rest";

/// A change on its way through the import.
pub struct ImportItem {
    pub landed: Landed,
    pub url: Option<String>,
    pub attribution: Attribution,
    /// A hash of the metadata that can change while the commit stays the same.
    pub digest: String,
    /// The change's row in this repository, if it has one.
    pub stored: Option<ImportedChange>,
    pub state: ItemState,
}

pub enum ItemState {
    /// The change is stored, and needs no update.
    Unchanged,
    /// The change keeps its stored score, but its description or its authors may have changed.
    Revisited,
    /// The diff still has to be read from git.
    Unread,
    /// The change could not be read or graded, for this reason, and is not stored.
    Failed(String),
    /// The diff has been read, and is waiting to be measured.
    Read(Change),
    /// The diff has been measured, and is waiting for a grade.
    Measured(Measured),
    /// The outcome is ready to be stored.
    Finished(Outcome),
}

impl Import {
    /// Starts the two threads, and returns the changes in the order of the plan. `repo` is `None`
    /// if the repository has not been imported before.
    pub(super) async fn items(
        &self,
        repo: Option<RepoId>,
    ) -> Result<impl Stream<Item = Result<ImportItem>> + use<>> {
        let (read_sender, read) = std::sync::mpsc::sync_channel::<Result<ImportItem>>(QUEUE_LENGTH);
        // An estimated item no longer holds its diff, so a whole batch can wait while one is
        // stored.
        let has_model = self.models.is_some();
        let capacity = if has_model { QUEUE_LENGTH } else { BATCH_SIZE };
        let (sender, mut measured) = mpsc::channel::<Result<ImportItem>>(capacity);
        let loader = ChangeLoader {
            store: self.store.clone(),
            org: self.org.id,
            repo,
            name: self.name.clone(),
            clone_state: self.clone_state,
            origin: self.origin.clone(),
            plan: self.plan.clone(),
            identities: IdentityIndex::load(&self.store, self.org.id).await?,
            rules: self.settings.rules.clone(),
            ai_tools_version: self.ai_tools.version.clone(),
            reader: self.repository.reader(),
            runtime: tokio::runtime::Handle::current(),
            wrapper_stored_whole: None,
        };
        std::thread::spawn(move || {
            let read = || loader.read(&|item| read_sender.send(Ok(item)).is_ok());
            if let Err(error) = catch_panic(read).and_then(|result| result) {
                let _ = read_sender.send(Err(error));
            }
        });
        let rules = self.settings.rules.clone();
        std::thread::spawn(move || {
            let measure = |state| match state {
                ItemState::Read(change) => ItemState::Measured(scoring::measure(change, &rules)),
                other => other,
            };
            let decide = |state, ancestry| match state {
                ItemState::Measured(measured) => {
                    match root_commit_skip_reason(&measured, ancestry, rules.settings()) {
                        Some(skip) => ItemState::Finished(skip.into()),
                        None if has_model => ItemState::Measured(measured),
                        None => ItemState::Finished(scoring::estimate::score(&measured).into()),
                    }
                }
                other => other,
            };
            for item in read {
                let item = item.map(|item| {
                    let ancestry = Ancestry::from_first_parent(item.landed.span.from.as_ref());
                    let state = catch_panic(|| decide(measure(item.state), ancestry));
                    ImportItem {
                        state: state.unwrap_or_else(failed_state),
                        ..item
                    }
                });
                if sender.blocking_send(item).is_err() {
                    return;
                }
            }
        });
        Ok(futures_util::stream::poll_fn(move |context| {
            measured.poll_recv(context)
        }))
    }
}

/// Turns a panic into an error, so that one change cannot end the import silently.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| anyhow!("scoring crashed"))
}

fn failed_state(error: anyhow::Error) -> ItemState {
    ItemState::Failed(format!("{error:#}"))
}

fn wrapper_outcome(wrapper: Wrapper) -> Outcome {
    let reason = match wrapper {
        Wrapper::LongLivedBranch => {
            "This is a release or a back-merge. The work in it is counted separately."
        }
        Wrapper::Pull => "This merge comes from git pull. The work in it is counted separately.",
        Wrapper::PullRequests => {
            "This branch contains other pull requests. They and its commits are counted separately."
        }
        Wrapper::Octopus => {
            "This merges several branches at once. Their commits are counted separately."
        }
        Wrapper::AlreadyLanded => {
            "This merge repeats work that landed through another change. Any new commits are counted separately."
        }
    };
    // A rescore leaves withdrawn changes alone, so this merge's diff is never scored.
    Outcome::Unscored(OutcomeKind::Withdrawn, reason.to_owned())
}

/// The state of the thread that reads changes from git.
struct ChangeLoader {
    store: Store,
    org: OrgId,
    repo: Option<RepoId>,
    name: String,
    clone_state: CloneState,
    origin: Origin,
    plan: Arc<ImportPlan>,
    identities: IdentityIndex,
    rules: Arc<Rules>,
    ai_tools_version: String,
    reader: Reader,
    runtime: tokio::runtime::Handle,
    /// The current wrapper, if it is already stored as a single change and is kept that way. The
    /// changes inside it must not be stored as well.
    wrapper_stored_whole: Option<Sha>,
}

impl ChangeLoader {
    /// Stops when `send` returns false.
    fn read(mut self, send: &dyn Fn(ImportItem) -> bool) -> Result<()> {
        for batch in self.plan.batches(BATCH_SIZE)? {
            let batch = batch?;
            let commits: Vec<&Sha> = batch.iter().map(|landed| &landed.span.head).collect();
            let stored = self
                .runtime
                .block_on(self.store.imported_changes(self.org, &commits))?;
            let items = (batch.into_iter())
                .map(|landed| self.prepare_item(landed, &stored))
                .collect::<Result<Vec<ImportItem>>>()?;
            self.reader.prefetch(items.iter().flat_map(spans_to_read));
            for mut item in items {
                if needs_authorship(&item) {
                    self.divide_among_writers(&mut item);
                } else if matches!(item.state, ItemState::Unread) {
                    item.state = self
                        .reader
                        .change(&item.landed.span, &self.rules)
                        .map_or_else(failed_state, ItemState::Read);
                }
                if !send(item) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Decides as much about a change as can be decided without its diff.
    fn prepare_item(&mut self, landed: Landed, stored: &[ImportedChange]) -> Result<ImportItem> {
        let rows = || stored.iter().filter(|row| row.head_sha == landed.span.head);
        let this_repo_row = rows().find(|row| Some(row.repo_id) == self.repo);
        let other_repo_row =
            rows().find(|row| Some(row.repo_id) != self.repo && row.is_in_history());
        let url = self
            .origin
            .link(&landed.span.head, landed.pull_request.as_ref());
        let attribution = self.attribution(&landed);
        let digest = self.digest(&landed, url.as_deref(), &attribution);
        let kept_row = match this_repo_row.filter(|row| row.is_in_history()) {
            Some(row) => Some(row).filter(|row| !self.may_revisit(&landed, row, &digest)),
            None => other_repo_row,
        };
        let is_wrapper = matches!(landed.kind, LandedKind::Wrapper(_));
        if is_wrapper && landed.inside.is_none() {
            self.wrapper_stored_whole = kept_row
                .filter(|row| row.outcome != OutcomeKind::Withdrawn)
                .map(|row| row.head_sha.clone());
        }
        let is_inside_stored_wrapper =
            landed.inside.is_some() && landed.inside == self.wrapper_stored_whole;
        let state = match landed.kind {
            _ if kept_row.is_some() || is_inside_stored_wrapper => ItemState::Unchanged,
            LandedKind::Truncated => ItemState::Failed(TRUNCATED_REASON.to_owned()),
            LandedKind::Wrapper(wrapper) => ItemState::Finished(wrapper_outcome(wrapper)),
            LandedKind::Change => match self.exclusion(&landed, &attribution) {
                Some(skip) => ItemState::Finished(skip.into()),
                None => self.state_for_included_change(this_repo_row)?,
            },
        };
        Ok(ImportItem {
            stored: this_repo_row.cloned(),
            landed,
            url,
            attribution,
            digest,
            state,
        })
    }

    /// True if the stored row's metadata is out of date, and this clone shows enough of the history
    /// to correct it.
    fn may_revisit(&self, landed: &Landed, row: &ImportedChange, digest: &str) -> bool {
        row.import_digest.as_deref() != Some(digest)
            && match self.clone_state {
                CloneState::Current | CloneState::Rewritten => true,
                CloneState::Shallow => {
                    landed.kind == LandedKind::Change && row.outcome != OutcomeKind::Withdrawn
                }
                CloneState::Behind => false,
            }
    }

    /// Returns the state of a change that the settings do not exclude. A scored change keeps its
    /// score. A withdrawn or skipped one that counts again reuses its last score if a model graded
    /// it.
    fn state_for_included_change(&self, stored: Option<&ImportedChange>) -> Result<ItemState> {
        Ok(match stored {
            Some(row) if row.outcome == OutcomeKind::Scored => ItemState::Revisited,
            Some(row) if matches!(row.outcome, OutcomeKind::Withdrawn | OutcomeKind::Skipped) => {
                let last = self.runtime.block_on(self.store.last_score(row.id))?;
                let model_score = last.filter(|score| score.grader.name() != Grader::ESTIMATE);
                model_score.map_or(ItemState::Unread, |score| ItemState::Finished(score.into()))
            }
            _ => ItemState::Unread,
        })
    }

    /// Returns the people named on a change. For a branch with several authors, each writer's line
    /// count is 0 until [`Self::divide_among_writers`] sets it.
    fn attribution(&self, landed: &Landed) -> Attribution {
        let writers: Vec<_> = landed
            .commits
            .iter()
            .map(|commit| self.plan.identity(&commit.author))
            .collect();
        let first = writers
            .first()
            .cloned()
            .unwrap_or_else(|| self.plan.identity(&landed.author));
        let has_several_writers = writers.iter().any(|writer| writer.key != first.key);
        let mut attribution = Attribution::new(first);
        for writer in writers.into_iter().filter(|_| has_several_writers) {
            attribution.add(writer, ParticipantRole::Writer, 0);
        }
        self.add_co_authors_and_requesters(&mut attribution, landed);
        attribution
    }

    fn add_co_authors_and_requesters(&self, attribution: &mut Attribution, landed: &Landed) {
        if landed.kind == LandedKind::Change {
            for author in &landed.co_authors {
                attribution.add(self.plan.identity(author), ParticipantRole::CoAuthor, 0);
            }
            attribution.add_requesters(&landed.description);
        }
    }

    /// Hashes everything that can change while a commit stays the same.
    fn digest(&self, landed: &Landed, url: Option<&str>, attribution: &Attribution) -> String {
        let people: Vec<_> = (attribution.identities())
            .map(|identity| {
                let resolved = self.identities.resolve(identity);
                (identity.key.as_str(), resolved.logins, resolved.is_bot)
            })
            .collect();
        let number = landed.pull_request.as_ref().map(|named| named.number);
        let facts = serde_json::json!([
            DIGEST_VERSION,
            self.ai_tools_version,
            landed.kind,
            landed.commits.len(),
            number,
            landed.title,
            url,
            people
        ]);
        crypto::sha256_hex(facts.to_string())[..16].to_owned()
    }

    /// Returns the reason if the settings exclude the change. With several writers,
    /// `exclude_authors` is checked later, once the main author is known.
    fn exclusion(&self, landed: &Landed, attribution: &Attribution) -> Option<Skip> {
        let settings = self.rules.settings();
        let author_exclusion = match attribution.has_writers() {
            true => None,
            false => self
                .identities
                .exclusion(settings, attribution, MatchOn::LoginsAndNames),
        };
        author_exclusion.or_else(|| {
            settings.find_exclusion(Submission {
                repository: &self.name,
                title: &landed.title,
                author: None,
                labels: &[],
            })
        })
    }

    fn measure(&mut self, span: &Span) -> Result<Measured> {
        let change = self.reader.change(span, &self.rules)?;
        catch_panic(|| scoring::measure(change, &self.rules))
    }

    fn divide_among_writers(&mut self, item: &mut ImportItem) {
        let mut authorship = Authorship::default();
        for commit in &item.landed.commits {
            let measured = self.measure(&commit.span).ok();
            authorship.add_commit(self.plan.identity(&commit.author), measured.as_ref());
        }
        let merged = match self.measure(&item.landed.span) {
            Ok(merged) => merged,
            Err(error) => {
                item.state = failed_state(error);
                return;
            }
        };
        item.attribution.participants.clear();
        for (writer, lines) in authorship.shares(&merged) {
            item.attribution.add(writer, ParticipantRole::Writer, lines);
        }
        self.add_co_authors_and_requesters(&mut item.attribution, &item.landed);
        match self.identities.exclusion(
            self.rules.settings(),
            &item.attribution,
            MatchOn::LoginsAndNames,
        ) {
            Some(skip) => item.state = ItemState::Finished(skip.into()),
            None if matches!(item.state, ItemState::Unread) => {
                item.state = ItemState::Measured(merged)
            }
            None => {}
        }
    }
}

fn needs_authorship(item: &ImportItem) -> bool {
    item.attribution.has_writers() && !matches!(item.state, ItemState::Unchanged)
}

/// The diffs that will be read for a change, in order.
fn spans_to_read(item: &ImportItem) -> impl Iterator<Item = &Span> {
    let commits = if needs_authorship(item) {
        &item.landed.commits[..]
    } else {
        &[]
    };
    let is_read = !commits.is_empty() || matches!(item.state, ItemState::Unread);
    commits
        .iter()
        .map(|commit| &commit.span)
        .chain(is_read.then_some(&item.landed.span))
}
