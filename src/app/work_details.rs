//! Gathers the facts from which a change's kind, AI involvement and time to merge are decided.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::people::{Attribution, identity_from_author};
use crate::config::{ConfigError, Vars};
use crate::git::{self, Author, Landed};
use crate::model::{ChangeId, Commit, Identity, NewChange, PullRequest, Settings};
use crate::scoring::{Outcome, ScoredFile};
use crate::store::{ParticipantRole, Result, Store, Tx, UnclassifiedChange};
use crate::work::{AiTools, ChangeMetadata, NamedPerson, ReviewStart, WorkDetails};

const CHANGES_PER_BATCH: usize = 500;

/// Returns the built-in rules for AI tools, with those of the operator's file if there is one.
pub fn load_ai_tools(vars: &Vars) -> std::result::Result<Arc<AiTools>, ConfigError> {
    const VARIABLE: &str = "TONNAGE_AI_TOOLS_FILE";
    let Some(path) = vars.path(VARIABLE) else {
        return Ok(AiTools::built_in().clone());
    };
    let error = |problem| {
        ConfigError::new(
            VARIABLE,
            format!("names {}, which {problem}", path.display()),
        )
    };
    let bytes = std::fs::read(&path).map_err(|cause| error(format!("cannot be read: {cause}")))?;
    let tools = AiTools::with_extra_rules(&bytes);
    Ok(Arc::new(
        tools.map_err(|cause| error(format!("is invalid: {cause}")))?,
    ))
}

/// The rules that apply to one organization's changes.
#[derive(Clone, Copy)]
pub struct WorkClassifier<'a> {
    pub settings: &'a Settings,
    pub tools: &'a AiTools,
}

impl WorkClassifier<'_> {
    /// Classifies a pull request and stores the result. `commits` is empty if the pull request's
    /// commits were not fetched.
    pub async fn save_for_pull_request(
        self,
        tx: &mut Tx,
        id: ChangeId,
        change: &NewChange,
        pull: &PullRequest,
        commits: &[Commit],
        outcome: &Outcome,
    ) -> Result<()> {
        tx.save_labels(id, &pull.labels).await?;
        let earlier = tx.work_evidence(id).await?.review;
        let mut facts = ChangeMetadata {
            labels: &pull.labels,
            branch: Some(&pull.head.name),
            review: review_state(pull, change, earlier),
            ..base_facts(change, scored_files(outcome))
        };
        commits
            .iter()
            .for_each(|commit| add_commit(&mut facts, commit));
        self.save(tx, id, facts).await
    }

    pub async fn save_for_direct_commit(
        self,
        tx: &mut Tx,
        id: ChangeId,
        change: &NewChange,
        commit: &Commit,
        outcome: &Outcome,
    ) -> Result<()> {
        let mut facts = base_facts(change, scored_files(outcome));
        add_commit(&mut facts, commit);
        self.save(tx, id, facts).await
    }

    pub async fn save_for_imported(
        self,
        tx: &mut Tx,
        id: ChangeId,
        change: &NewChange,
        landed: &Landed,
        attribution: &Attribution,
        files: &[ScoredFile],
    ) -> Result<()> {
        let mut facts = ChangeMetadata {
            branch: landed.branch.as_deref(),
            ..base_facts(change, files)
        };
        let writers: Vec<NamedPerson> = (attribution.participants.iter())
            .filter(|writer| writer.role == ParticipantRole::Writer && writer.lines > 0)
            .map(|writer| NamedPerson::Author(writer.who.clone()))
            .collect();
        if !writers.is_empty() {
            facts.people = writers;
        }
        // The author of a merge commit only merged it, so they are not a contributor.
        if landed.commits.is_empty() {
            facts.people.push(contributor(&landed.author));
        } else {
            facts.review = ReviewStart::FirstCommit(landed.started_at.0);
        }
        for commit in &landed.commits {
            facts.people.push(contributor(&commit.author));
            facts.commit_messages.push(&commit.message);
        }
        self.save(tx, id, facts).await
    }

    async fn save(self, tx: &mut Tx, id: ChangeId, facts: ChangeMetadata<'_>) -> Result<()> {
        tx.save_work_details(id, &self.classify(facts)).await
    }

    fn classify(self, mut facts: ChangeMetadata<'_>) -> WorkDetails {
        let texts = facts
            .commit_messages
            .iter()
            .copied()
            .chain([facts.description]);
        let co_authors: Vec<Author> = texts.flat_map(git::co_authors).collect();
        facts.people.extend(co_authors.iter().map(contributor));
        WorkDetails::new(&facts, self.settings, self.tools)
    }
}

pub fn scored_files(outcome: &Outcome) -> &[ScoredFile] {
    match outcome {
        Outcome::Scored(score) => &score.files,
        Outcome::Unscored(..) => &[],
    }
}

fn base_facts<'a>(change: &'a NewChange, files: &'a [ScoredFile]) -> ChangeMetadata<'a> {
    ChangeMetadata {
        title: &change.title,
        description: &change.description,
        people: vec![NamedPerson::Author(change.author.clone())],
        files,
        merged_at: change.merged_at,
        ..ChangeMetadata::default()
    }
}

fn add_commit<'a>(facts: &mut ChangeMetadata<'a>, commit: &'a Commit) {
    facts.people.push(contributor(&Author {
        name: commit.author_name.clone(),
        email: commit.author_email.clone(),
    }));
    facts.commit_messages.push(&commit.message);
}

/// Converts a commit's author or co-author. Keeps the name as the commit spells it, because a tool
/// can leave its mark there.
fn contributor(author: &Author) -> NamedPerson {
    NamedPerson::Contributor(Identity {
        name: Some(author.name.clone()),
        ..identity_from_author(author)
    })
}

/// Returns when the review started. GitHub does not say when a draft became ready, so that is known
/// only if the pull request was read as a draft and later as ready. Its last update is then used.
fn review_state(pull: &PullRequest, change: &NewChange, earlier: ReviewStart) -> ReviewStart {
    let opened = ReviewStart::Opened(change.created_at.0);
    match earlier {
        _ if pull.is_draft && !pull.is_merged() => ReviewStart::Draft,
        ReviewStart::Draft if !pull.is_merged() => pull
            .updated_at
            .map_or(opened, |at| ReviewStart::Ready(at.0)),
        ReviewStart::Ready(_) => earlier,
        _ => opened,
    }
}

/// Classifies some of the changes that an earlier release stored, from their stored text and files.
/// Returns true if there may be more.
pub async fn classify_stored_batch(store: &Store, tools: &AiTools) -> Result<bool> {
    let changes = store.unclassified_changes(CHANGES_PER_BATCH).await?;
    if changes.is_empty() {
        return Ok(false);
    }
    let mut settings_by_org = HashMap::new();
    let mut classified = Vec::new();
    for change in &changes {
        let current = match settings_by_org.entry(change.org_id) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => match store.org(change.org_id).await? {
                Some(org) => entry.insert(store.settings(&org).await?),
                None => continue,
            },
        };
        let settings = current.settings();
        let score = store.last_score(change.id).await?;
        let files = score.as_ref().map_or(&[][..], |score| &score.files);
        let details = WorkClassifier { settings, tools }.classify(stored_facts(change, files));
        classified.push((change.id, details));
    }
    let mut tx = store.begin().await?;
    for (id, details) in &classified {
        tx.save_work_details_if_unclassified(*id, details).await?;
    }
    tx.commit().await?;
    Ok(changes.len() == CHANGES_PER_BATCH)
}

fn stored_facts<'a>(change: &'a UnclassifiedChange, files: &'a [ScoredFile]) -> ChangeMetadata<'a> {
    ChangeMetadata {
        title: &change.title,
        description: &change.search_text,
        people: change
            .author()
            .map(NamedPerson::Author)
            .into_iter()
            .collect(),
        files,
        review: match change.is_github_pull_request {
            true => ReviewStart::Opened(change.created_at.0),
            false => ReviewStart::Unknown,
        },
        merged_at: change.merged_at,
        ..ChangeMetadata::default()
    }
}
