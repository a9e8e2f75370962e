//! Defining teams: from a file, on the settings pages, or by syncing them from GitHub.
//!
//! All three change teams the same way, through a [`Draft`]: it loads every team under a lock,
//! lets the caller change them in memory, validates the result as a whole and writes the
//! difference. An invalid change is a [`StoreError::InvalidInput`], and saves nothing.

mod diff;
mod edit;
pub mod file;
mod merge;
mod people;
mod replace;
pub mod sync;
mod validate;

#[cfg(test)]
mod tests;

use jiff::civil::Date;

use super::access::AdminAccess;
use crate::model::{Org, OrgId, TeamDefinition};
use crate::store::{Contributor, Filter, Individuals, Result, Store, StoreError, Tx};
use crate::text::fold_case;
pub use edit::{Edit, MemberKey, OtherMemberships, edit};
use people::PeopleIndex;
pub use replace::set;
pub use validate::{MAX_NAME_CHARS, MAX_TEAMS, parse_date, validate};

fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(StoreError::InvalidInput(message.into()))
}

/// An organization's teams, locked for a change.
struct Draft {
    org: OrgId,
    /// The teams as they were loaded.
    stored: Vec<TeamDefinition>,
    /// The teams being edited, which `save` writes.
    teams: Vec<TeamDefinition>,
    people: PeopleIndex,
}

impl Draft {
    /// The lock on people also keeps a username from being reassigned before the commit.
    async fn load(tx: &mut Tx, org: OrgId) -> Result<Self> {
        tx.lock_people(org).await?;
        let stored = tx.team_definitions(org).await?;
        Ok(Self {
            org,
            teams: stored.clone(),
            stored,
            people: PeopleIndex::load(tx, org).await?,
        })
    }

    async fn save(&mut self, tx: &mut Tx) -> Result<()> {
        for team in &mut self.teams {
            let mut seen = std::collections::HashSet::new();
            team.members.retain(|member| {
                let member_key =
                    (member.identity.clone()).ok_or_else(|| fold_case(member.username()));
                seen.insert((member_key, member.period))
            });
        }
        validate(&self.teams)?;
        tx.save_teams(self.org, &self.stored, &self.teams).await
    }
}

fn find<'a>(teams: &'a [TeamDefinition], name: &str) -> Option<&'a TeamDefinition> {
    let key = fold_case(name);
    teams.iter().find(|team| fold_case(&team.name) == key)
}

/// Gives the sub-teams of the team named `old` another parent.
fn reparent(teams: &mut [TeamDefinition], old: &str, new: Option<&str>) {
    for team in teams {
        if team.parent.as_deref() == Some(old) {
            team.parent = new.map(str::to_owned);
        }
    }
}

/// Returns every team with its depth. Each parent comes right before its sub-teams.
pub async fn list(admin: &AdminAccess) -> Result<Vec<(usize, TeamDefinition)>> {
    let teams = admin.store().team_definitions(admin.org().id).await?;
    Ok(in_tree_order(teams))
}

/// Sorts teams depth-first, and returns each with its depth. Siblings keep their order. Each
/// `parent` must match its team's name exactly, including case, as it does in stored teams.
fn in_tree_order(teams: Vec<TeamDefinition>) -> Vec<(usize, TeamDefinition)> {
    let mut children = std::collections::HashMap::<Option<String>, Vec<TeamDefinition>>::new();
    for team in teams.into_iter().rev() {
        children.entry(team.parent.clone()).or_default().push(team);
    }
    let roots = children.remove(&None).into_iter().flatten();
    let mut unvisited: Vec<_> = roots.map(|team| (0, team)).collect();
    let mut ordered = Vec::new();
    while let Some((depth, team)) = unvisited.pop() {
        let sub_teams = children.remove(&Some(team.name.clone()));
        unvisited.extend(
            sub_teams
                .into_iter()
                .flatten()
                .map(|team| (depth + 1, team)),
        );
        ordered.push((depth, team));
    }
    ordered
}

/// Returns the current date in the organization's time zone.
pub async fn today(store: &Store, org: &Org) -> Result<Date> {
    let zone = store.settings(org).await?.settings().zone();
    Ok(zone.date(store.now()))
}

/// Like [`today`], for a caller that has an [`AdminAccess`] and no store.
pub async fn today_for_admin(admin: &AdminAccess) -> Result<Date> {
    today(admin.store(), admin.org()).await
}

/// Returns the people who can be added to a team. Admins manage teams at every privacy level.
pub async fn known_people(admin: &AdminAccess, limit: usize) -> Result<Vec<Contributor>> {
    let scope = admin.store().scope(admin.org().id);
    let scope = scope.with_individuals(Individuals::Everyone);
    scope.contributors(&Filter::default(), None, limit).await
}
