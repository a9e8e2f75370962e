//! An author flags their score with a note, and an admin answers or dismisses it. Only the author
//! and admins can read a flag.

use super::access::{AdminAccess, OrgAccess};
use crate::model::{ChangeId, FlagId, FlagState, Note};
use crate::store::{ChangeSummary, Flag, Result, StoreError};

const MAX_FLAGS_PER_CHANGE: usize = 10;

/// True if the user wrote the change, or is credited with it.
pub async fn may_flag(access: &OrgAccess, change: ChangeId) -> Result<bool> {
    let Some(own_identity) = access.own_identity() else {
        return Ok(false);
    };
    let people = access
        .store()
        .author_and_credited(access.org().id, change)
        .await?;
    Ok(people
        .iter()
        .flatten()
        .any(|identity| identity.person_id == own_identity.person))
}

/// The flags on a change that the caller may read, oldest first.
pub async fn list_visible(access: &OrgAccess, change: ChangeId) -> Result<Vec<Flag>> {
    let mut flags = access.scope().flags_on(change).await?;
    let own_person = access.own_identity().map(|identity| identity.person);
    flags.retain(|flag| access.is_admin() || Some(flag.person) == own_person);
    Ok(flags)
}

/// Flags a change's score. The change must be visible to the caller.
pub async fn raise(access: &OrgAccess, change: &ChangeSummary, note: &Note) -> Result<()> {
    let refuse = |message: &str| Err(StoreError::InvalidInput(message.to_owned()));
    let own_identity = access.own_identity();
    let (Some(own_identity), true) = (own_identity, may_flag(access, change.id).await?) else {
        return refuse("only the author of a change can flag its score");
    };
    if access.scope().flags_on(change.id).await?.len() >= MAX_FLAGS_PER_CHANGE {
        return refuse(
            "this change has been flagged 10 times, which is the limit; talk to an admin",
        );
    }
    match access
        .store()
        .raise_flag(access.org().id, change.id, own_identity.identity, note)
        .await?
    {
        true => Ok(()),
        false => refuse("this change already has an open flag; wait for an admin's answer"),
    }
}

/// The open flags with their changes, oldest first.
pub async fn list_open(admin: &AdminAccess) -> Result<Vec<(Flag, ChangeSummary)>> {
    let flags = admin.scope().open_flags().await?;
    let ids: Vec<ChangeId> = flags.iter().map(|flag| flag.change_id).collect();
    let changes = admin.scope().changes_with_ids(&ids).await?;
    let with_change = |flag: Flag| {
        let change = changes.iter().find(|change| change.id == flag.change_id)?;
        Some((flag, change.clone()))
    };
    Ok(flags.into_iter().filter_map(with_change).collect())
}

/// Returns 0 for anyone but an admin.
pub async fn count_open(access: &OrgAccess) -> Result<i64> {
    match access.is_admin() {
        true => access.store().count_open_flags(access.org().id).await,
        false => Ok(0),
    }
}

/// Answers a flag, or dismisses it if `answer` is `None`.
pub async fn resolve(admin: &AdminAccess, flag: FlagId, answer: Option<&Note>) -> Result<()> {
    let state = answer.map_or(FlagState::Dismissed, |_| FlagState::Answered);
    let resolved_by = admin.principal().name();
    match admin
        .store()
        .resolve_flag(admin.org().id, flag, (state, answer), resolved_by)
        .await?
    {
        true => Ok(()),
        false => Err(StoreError::InvalidInput(
            "this flag is no longer open; reload the page".to_owned(),
        )),
    }
}
