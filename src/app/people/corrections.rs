//! Admins' corrections to people. Each correction is stored separately from the data from git and
//! GitHub, is applied to all past work in the same transaction, and changes nothing if it is
//! invalid.

use super::names::MAX_NAME_BYTES;
use super::resolution::resolve;
use super::{Refresh, refresh_in_tx};
use crate::app::access::AdminAccess;
use crate::model::{ContributorId, Org};
use crate::store::{BotOverride, IdentityRow, JoinReason, PeopleData, StoreError, Tx};

#[derive(Debug, Clone)]
pub enum Correction {
    /// Joins `others` into the person who has `username`, which remains the primary username.
    Join {
        username: String,
        others: Vec<String>,
    },
    /// Takes a joined identity out of its person, and keeps it from being joined automatically.
    Split { username: String },
    /// Records that two people are different, which dismisses the suggestion to join them.
    KeepApart { username: String, other: String },
    /// Sets the display name. `None` restores the name from git or GitHub.
    Rename {
        username: String,
        name: Option<String>,
    },
    /// Marks someone as a bot or a person. `None` restores automatic detection.
    SetBotOverride {
        username: String,
        mark: Option<BotOverride>,
    },
}

type Result<T> = std::result::Result<T, StoreError>;

fn invalid<T>(message: String) -> Result<T> {
    Err(StoreError::InvalidInput(message))
}

/// Applies a correction. Returns how many changes moved to another person, or 0 if individual
/// figures are hidden. An invalid correction is [`StoreError::InvalidInput`].
pub async fn correct(admin: &AdminAccess, correction: &Correction) -> Result<usize> {
    let org = admin.org();
    let mut tx = admin.store().begin().await?;
    tx.lock_people(org.id).await?;
    let data = tx.people_data(org.id).await?;
    let mut editor = Editor {
        tx: &mut tx,
        org,
        data,
    };
    match correction {
        Correction::Join { username, others } => editor.join(username, others).await?,
        Correction::Split { username } => editor.split(username).await?,
        Correction::KeepApart { username, other } => editor.keep_apart(username, other).await?,
        Correction::Rename { username, name } => editor.rename(username, name.as_deref()).await?,
        Correction::SetBotOverride { username, mark } => {
            let identity = editor.find(username).await?;
            let rows = editor.rows_to_update(&identity, mark);
            editor.tx.set_bot_override(&rows, *mark).await?;
        }
    }
    let Refresh { moved, .. } = refresh_in_tx(&mut tx, org.id).await?;
    tx.commit().await?;
    Ok(if admin.scope().shows_everyone() {
        moved.len()
    } else {
        0
    })
}

pub(in crate::app) async fn find_identity(
    tx: &mut Tx,
    org: &Org,
    username: &str,
) -> Result<IdentityRow> {
    match tx
        .find_identity(org.id, username.trim().trim_start_matches('@'))
        .await?
    {
        Some(identity) => Ok(identity),
        None => invalid(format!(
            "unknown username {username:?} in {0}; `tonnage people list --org {0}` shows everyone",
            org.slug
        )),
    }
}

struct Editor<'a> {
    tx: &'a mut Tx,
    org: &'a Org,
    data: PeopleData,
}

impl Editor<'_> {
    async fn find(&mut self, username: &str) -> Result<IdentityRow> {
        let identity = find_identity(self.tx, self.org, username).await?;
        if identity.key.is_erased() {
            return invalid(format!(
                "{username:?} was erased, so it cannot be joined, renamed or marked"
            ));
        }
        Ok(identity)
    }

    fn identities_of(&self, person: ContributorId) -> Vec<ContributorId> {
        let members = self
            .data
            .identities
            .iter()
            .filter(|row| row.person() == person);
        members.map(|row| row.id).collect()
    }

    /// Returns the rows to write. A value is set only on the primary identity, so that an identity
    /// that is split off later does not keep it. It is cleared on all the person's identities, so
    /// that no older value takes effect.
    fn rows_to_update<T>(&self, identity: &IdentityRow, value: &Option<T>) -> Vec<ContributorId> {
        match value {
            Some(_) => vec![identity.person()],
            None => self.identities_of(identity.person()),
        }
    }

    /// Looks up two usernames that must belong to different people.
    async fn find_distinct_people(
        &mut self,
        username: &str,
        other: &str,
    ) -> Result<[IdentityRow; 2]> {
        let pair = [self.find(username).await?, self.find(other).await?];
        if pair[0].id == pair[1].id {
            return invalid(format!(
                "{username:?} and {other:?} are the same username; name two different people"
            ));
        }
        if pair[0].person() == pair[1].person() {
            return invalid(format!(
                "{username:?} and {other:?} are already the same person; `tonnage people split` separates them"
            ));
        }
        Ok(pair)
    }

    async fn join(&mut self, username: &str, others: &[String]) -> Result<()> {
        let mut joined_ids = Vec::new();
        for other in others {
            let pair = self.find_distinct_people(username, other).await?;
            if pair.iter().any(|identity| identity.key.is_ghost()) {
                return invalid(
                    "\"ghost\" stands for every deleted account, so it cannot be joined".to_owned(),
                );
            }
            let [target, source] = pair.map(|identity| identity.person());
            self.tx.set_joined_to(source, Some(target)).await?;
            joined_ids.extend([self.identities_of(target), self.identities_of(source)].concat());
        }
        self.tx.delete_separations(self.org.id, &joined_ids).await
    }

    async fn split(&mut self, username: &str) -> Result<()> {
        let identity = self.find(username).await?;
        let members = self.identities_of(identity.person());
        if members.len() == 1 {
            return invalid(format!(
                "{username:?} is not joined with anyone, so there is nothing to split"
            ));
        }
        if identity.resolved.person_id.is_none() {
            let joined: Vec<&str> = (self.data.identities.iter())
                .filter(|row| row.resolved.person_id == Some(identity.id))
                .map(|row| row.resolved.login.as_str())
                .collect();
            return invalid(format!(
                "{username:?} is the primary username; specify one that was joined into it: {}",
                joined.join(", ")
            ));
        }
        let leaving = self.identities_to_split_off(&identity);
        let staying: Vec<ContributorId> = members
            .into_iter()
            .filter(|id| !leaving.contains(id))
            .collect();
        for row in &self.data.identities {
            if row
                .joined_to
                .is_some_and(|target| leaving.contains(&row.id) != leaving.contains(&target))
            {
                self.tx.set_joined_to(row.id, None).await?;
            }
        }
        self.tx
            .add_separations(self.org.id, &leaving, &staying)
            .await
    }

    /// Returns the identity and those that belong to its person only through it.
    fn identities_to_split_off(&self, identity: &IdentityRow) -> Vec<ContributorId> {
        let rows = &self.data.identities;
        let resolution = resolve(&self.data);
        let mut leaving: Vec<usize> = rows
            .iter()
            .position(|row| row.id == identity.id)
            .into_iter()
            .collect();
        let mut cursor = 0;
        while let Some(&parent) = leaving.get(cursor) {
            // Identities that are joined only by a shared name stay with the person, even if they
            // were linked through this one.
            let is_root_joined_by_name =
                cursor == 0 && identity.resolved.join_reason == Some(JoinReason::SameName);
            leaving.extend((0..rows.len()).filter(|&index| {
                let stays = is_root_joined_by_name
                    && resolution.resolved[index].join_reason == Some(JoinReason::SameName);
                resolution.parents[index] == Some(parent) && !stays
            }));
            cursor += 1;
        }
        leaving.into_iter().map(|index| rows[index].id).collect()
    }

    async fn keep_apart(&mut self, username: &str, other: &str) -> Result<()> {
        let pair = self.find_distinct_people(username, other).await?;
        let [staying, leaving] = pair.map(|identity| self.identities_of(identity.person()));
        self.tx
            .add_separations(self.org.id, &leaving, &staying)
            .await
    }

    async fn rename(&mut self, username: &str, name: Option<&str>) -> Result<()> {
        let identity = self.find(username).await?;
        let name = name.map(str::trim).filter(|name| !name.is_empty());
        if name.is_some_and(|name| name.len() > MAX_NAME_BYTES || name.contains(char::is_control)) {
            return invalid(format!(
                "invalid name: expected one line of at most {MAX_NAME_BYTES} bytes"
            ));
        }
        let rows = self.rows_to_update(&identity, &name);
        self.tx.set_custom_name(&rows, name).await
    }
}
