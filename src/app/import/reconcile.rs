//! Reconciles the stored changes and people with the git history, before any diff is read.
//!
//! After importing a complete clone, the stored changes are those that a fresh import would give.
//! A clone that is shallow or behind does not show the whole history, so importing it only adds
//! changes.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;

use super::plan::ResolvedAuthor;
use super::{BATCH_SIZE, Import, ImportSummary};
use crate::app::{people, repeats};
use crate::clock::Time;
use crate::git::Repository;
use crate::model::{ChangeId, ContributorId, Identity, IdentityKey, Repo, RepoId, Sha};
use crate::store::{NameUsage, Store, Tx};

/// How a clone compares with what was imported before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CloneState {
    /// The clone is complete, and contains the last import's tip, if there was one.
    Current,
    /// The clone is complete, but the last import's tip is no longer on the branch.
    Rewritten,
    Shallow,
    /// The clone's tip is part of the history that was already imported.
    Behind,
}

impl CloneState {
    pub async fn detect(
        store: &Store,
        stored: Option<&Repo>,
        repository: &Repository,
        tip: &Sha,
    ) -> Result<Self> {
        let mut state = Self::Current;
        if let Some(repo) = stored
            && let Some(previous_tip) = repo
                .imported_tip
                .as_ref()
                .filter(|&previous_tip| previous_tip != tip)
        {
            let has_previous_tip = repository.has_commit(previous_tip);
            if !(has_previous_tip && repository.is_ancestor(previous_tip, tip)) {
                let rows = store.imported_changes(repo.org_id, &[tip]).await?;
                let was_imported = rows
                    .iter()
                    .any(|row| row.repo_id == repo.id && row.is_in_history());
                let is_older = match store.oldest_imported(repo.id).await? {
                    _ if has_previous_tip => repository.is_ancestor(tip, previous_tip),
                    Some((_, oldest)) => repository.commit_time(tip)? < oldest,
                    None => false,
                };
                if was_imported || is_older {
                    return Ok(Self::Behind);
                }
                state = Self::Rewritten;
            }
        }
        Ok(if repository.is_shallow() {
            Self::Shallow
        } else {
            state
        })
    }

    pub fn is_complete(self) -> bool {
        matches!(self, Self::Current | Self::Rewritten)
    }
}

impl Import {
    /// Withdraws the stored changes that are no longer in the history, and resolves the history's
    /// identities into people.
    pub(super) async fn reconcile_with_history(
        &self,
        repo: &Repo,
        summary: &mut ImportSummary,
    ) -> Result<()> {
        if self.clone_state == CloneState::Behind {
            return Ok(());
        }
        let removed = self.removed_changes(repo.id).await?;
        let oldest = self.store.oldest_imported(repo.id).await?;
        let covers_all_stored_dates = self
            .since
            .zip(oldest)
            .is_none_or(|(since, (_, oldest))| since <= oldest);
        let mut tx = self.store.begin().await?;
        tx.lock_merges(repo.id).await?;
        tx.lock_people(self.org.id).await?;
        let reason = match self.clone_state {
            CloneState::Rewritten => "The branch was rewritten, and no longer has this commit.",
            _ => "This commit is no longer a separate change in the branch's history.",
        };
        for changes in removed.chunks(BATCH_SIZE) {
            let counted = tx.withdraw_imported(changes, reason).await?;
            summary.withdraw(reason, counted);
        }
        summary.apply(repeats::reconcile(&mut tx, repo.id, &removed).await?);
        tx.mark_imported(repo.id, &self.tip).await?;
        if self.clone_state.is_complete() && covers_all_stored_dates {
            tx.delete_name_usages(self.org.id, repo.id).await?;
        }
        let usages = self.save_identities(&mut tx).await?;
        tx.save_name_usages(self.org.id, repo.id, &usages).await?;
        let refresh = people::refresh_in_tx(&mut tx, self.org.id).await?;
        tx.commit().await?;
        summary.joins = refresh.joins;
        summary.recredited.extend(
            refresh
                .moved
                .into_iter()
                .filter(|id| removed.binary_search(id).is_err()),
        );
        Ok(())
    }

    /// Returns the stored changes, among the dates being imported, that the history no longer has.
    async fn removed_changes(&self, repo: RepoId) -> Result<Vec<ChangeId>> {
        if !self.clone_state.is_complete() {
            return Ok(Vec::new());
        }
        let mut stored = self.store.imported_ids(repo, self.since).await?;
        if stored.is_empty() {
            return Ok(stored);
        }
        stored.sort_unstable();
        let mut is_present = vec![false; stored.len()];
        for batch in self.plan.batches(BATCH_SIZE)? {
            let batch = batch?;
            let commits: Vec<&Sha> = batch.iter().map(|landed| &landed.span.head).collect();
            for row in self.store.imported_changes(self.org.id, &commits).await? {
                if let Ok(index) = stored.binary_search(&row.id) {
                    is_present[index] = true;
                }
            }
        }
        Ok(stored
            .into_iter()
            .zip(is_present)
            .filter(|(_, is_present)| !is_present)
            .map(|(id, _)| id)
            .collect())
    }

    /// Stores every identity in the history, and returns their name usages.
    async fn save_identities(&self, tx: &mut Tx) -> Result<Vec<NameUsage>> {
        let mut authors: Vec<&ResolvedAuthor> = self.plan.authors.values().collect();
        // If two people have the same name, the more active one gets the username without a suffix.
        authors.sort_by_key(|resolved| {
            (
                -resolved.uses,
                &resolved.identity.key,
                &resolved.identity.name,
            )
        });
        let mut ids = HashMap::<&IdentityKey, ContributorId>::new();
        let mut erased = HashSet::new();
        for resolved in &authors {
            for identity in resolved.canonical.iter().chain([&resolved.identity]) {
                if ids.contains_key(&identity.key) {
                    continue;
                }
                let canonical = resolved
                    .canonical
                    .as_ref()
                    .and_then(|canonical| ids.get(&canonical.key));
                if let Some(&anonymous) = canonical.filter(|id| erased.contains(*id)) {
                    tx.extend_erasure(self.org.id, &identity.key, anonymous)
                        .await?;
                }
                let saved = tx.save_identity(self.org.id, identity).await?;
                erased.extend(saved.is_erased().then_some(saved.id));
                ids.insert(&identity.key, saved.id);
            }
        }
        let mut usages = BTreeMap::new();
        let mut add_usage = |identity: &Identity,
                             resolved: &ResolvedAuthor,
                             mailmap_id: Option<ContributorId>,
                             is_from_mailmap: bool| {
            let contributor_id = ids[&identity.key];
            let name = identity.name.clone().unwrap_or_default();
            let login = identity.github_login().unwrap_or_default().to_owned();
            let usage = usages
                .entry((contributor_id, name.clone(), login.clone()))
                .or_insert(NameUsage {
                    contributor_id,
                    name,
                    login,
                    mailmap_id: None,
                    is_from_mailmap: false,
                    fork_owner: None,
                    uses: 0,
                    last_used_at: Time(i64::MIN),
                });
            usage.mailmap_id = usage.mailmap_id.or(mailmap_id);
            usage.is_from_mailmap |= is_from_mailmap;
            if let Some((_, owner)) = &resolved.latest_fork {
                usage.fork_owner.get_or_insert_with(|| owner.clone());
            }
            usage.uses += resolved.uses;
            usage.last_used_at = usage.last_used_at.max(resolved.last_used_at);
        };
        for resolved in authors {
            let mailmap_id = resolved
                .canonical
                .as_ref()
                .map(|canonical| ids[&canonical.key]);
            add_usage(
                &resolved.identity,
                resolved,
                mailmap_id,
                resolved.is_from_mailmap,
            );
            if let Some(canonical) = &resolved.canonical {
                add_usage(
                    canonical,
                    resolved,
                    None,
                    canonical.name != resolved.identity.name,
                );
            }
        }
        let refers_to_erased = |usage: &NameUsage| {
            erased.contains(&usage.contributor_id)
                || usage.mailmap_id.is_some_and(|id| erased.contains(&id))
        };
        Ok(usages
            .into_values()
            .filter(|usage| !refers_to_erased(usage))
            .collect())
    }
}
