//! People: which identities are one person, who is a bot, and who is credited with each change.
//!
//! The data from git and GitHub is stored separately from admins' corrections. [`refresh`] derives
//! the people from both and re-credits their changes, so reports only ever read the result.

mod bots;
mod corrections;
mod credit;
mod github;
mod listing;
mod names;
mod personal_data;
mod profile;
mod resolution;
mod suggestions;
mod usernames;

use std::collections::HashMap;

use crate::model::{ChangeId, ContributorId, OrgId};
use crate::store::{JoinReason, Store, StoreError, Tx};
pub(super) use corrections::find_identity;
pub use corrections::{Correction, correct};
pub use credit::{
    Attribution, IdentityIndex, MatchOn, exclusion, recredit, save_attribution, stored_exclusion,
};
pub use github::pull_request_attribution;
pub use listing::{ListedPerson, PeopleList, Suggestion, current_username, describe_join, list};
pub use names::identity_from_author;
pub use personal_data::{erase, export};

/// What a refresh changed.
#[derive(Debug, Default)]
pub struct Refresh {
    pub joins: Vec<NewJoin>,
    /// The changes that are now credited to another person.
    pub moved: Vec<ChangeId>,
}

/// An identity that a refresh joined into another person.
#[derive(Debug, Clone)]
pub struct NewJoin {
    pub username: String,
    /// The username of the person that it was joined into.
    pub into: String,
    pub reason: JoinReason,
}

/// Derives people again if an identity was added or changed since the last time.
pub async fn refresh(store: &Store, org: OrgId) -> Result<(), StoreError> {
    if store.has_unresolved_identities(org).await? {
        let mut tx = store.begin().await?;
        tx.lock_people(org).await?;
        refresh_in_tx(&mut tx, org).await?;
        tx.commit().await?;
    }
    Ok(())
}

/// Derives people again. The transaction must hold [`Tx::lock_people`].
pub async fn refresh_in_tx(tx: &mut Tx, org: OrgId) -> Result<Refresh, StoreError> {
    let data = tx.people_data(org).await?;
    let resolved = resolution::resolve(&data).resolved;
    let updated_by_id: HashMap<ContributorId, _> = (data.identities.iter().zip(&resolved))
        .map(|(row, updated)| (row.id, (row, updated)))
        .collect();
    let mut refresh = Refresh::default();
    let mut identities_to_recredit = Vec::new();
    let mut changed_people = Vec::new();
    for (row, updated) in data.identities.iter().zip(&resolved) {
        if row.resolved == *updated {
            continue;
        }
        tx.save_resolved(org, row, updated).await?;
        changed_people.extend([row.person(), updated.person_id.unwrap_or(row.id)]);
        if row.resolved.person_id != updated.person_id || row.resolved.is_bot != updated.is_bot {
            identities_to_recredit.push(row.id);
        }
        if let Some(((primary, resolved_primary), reason)) = updated
            .person_id
            .map(|id| updated_by_id[&id])
            .zip(updated.join_reason)
            && primary.person() != row.person()
        {
            refresh.joins.push(NewJoin {
                username: updated.login.clone(),
                into: resolved_primary.login.clone(),
                reason,
            });
        }
    }
    tx.mark_all_resolved(org).await?;
    if !identities_to_recredit.is_empty() {
        let changes = tx.changes_involving(org, &identities_to_recredit).await?;
        refresh.moved = recredit(tx, org, &changes).await?;
    }
    tx.touch_changes_of(org, &changed_people).await?;
    Ok(refresh)
}
