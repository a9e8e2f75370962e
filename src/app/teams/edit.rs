//! The individual edits that admins make to teams on the pages. Each edit names only what it
//! changes, so two admins do not overwrite each other's work.

use std::collections::HashSet;

use jiff::civil::Date;

use super::people::PersonKey;
use super::validate::{self, MAX_MEMBERSHIPS};
use super::{Draft, find, invalid, reparent};
use crate::app::access::AdminAccess;
use crate::model::{MemberPeriod, MemberSource, TeamDefinition, TeamId};
use crate::store::{Result, Tx};

#[derive(Debug, Clone)]
pub enum Edit {
    Create {
        name: String,
        parent: Option<TeamId>,
    },
    Update {
        team: TeamId,
        name: String,
        parent: Option<TeamId>,
    },
    /// Deletes a team, and moves its sub-teams to its parent. If it was synced, later syncs
    /// ignore it.
    Delete {
        team: TeamId,
    },
    AddMembers {
        team: TeamId,
        usernames: Vec<String>,
        period: MemberPeriod,
        other_teams: OtherMemberships,
    },
    ChangeDates {
        member: MemberKey,
        period: MemberPeriod,
    },
    RemoveMember {
        member: MemberKey,
    },
}

/// What happens to a new member's other memberships.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OtherMemberships {
    Keep,
    /// The other manual memberships end on the day before the new one starts.
    End,
}

/// Identifies a membership as a page showed it.
#[derive(Debug, Clone)]
pub struct MemberKey {
    pub team: TeamId,
    pub username: String,
    pub period: MemberPeriod,
}

/// Returns the team that was created or changed, or `None` if it was deleted.
pub async fn edit(admin: &AdminAccess, edit: Edit) -> Result<Option<TeamId>> {
    let org = admin.org().id;
    let mut tx = admin.store().begin().await?;
    let mut draft = Draft::load(&mut tx, org).await?;
    let position = match edit {
        Edit::Create { name, parent } => Some(draft.create(&name, parent)?),
        Edit::Update { team, name, parent } => Some(draft.update(team, &name, parent)?),
        Edit::Delete { team } => {
            draft.delete(&mut tx, team).await?;
            None
        }
        Edit::AddMembers {
            team,
            usernames,
            period,
            other_teams,
        } => Some(draft.add_members(team, &usernames, period, other_teams)?),
        Edit::ChangeDates { member, period } => Some(draft.change_dates(&member, period)?),
        Edit::RemoveMember { member } => Some(draft.remove_member(&member)?),
    };
    draft.save(&mut tx).await?;
    let id = match position.map(|team_index| &draft.teams[team_index]) {
        Some(TeamDefinition { id: None, name, .. }) => {
            find(&tx.team_definitions(org).await?, name).and_then(|team| team.id)
        }
        other => other.and_then(|team| team.id),
    };
    tx.commit().await?;
    Ok(id)
}

/// The methods that change a team return its position in `teams`.
impl Draft {
    fn position(&self, id: TeamId) -> Result<usize> {
        match self.teams.iter().position(|team| team.id == Some(id)) {
            Some(team_index) => Ok(team_index),
            None => invalid("that team no longer exists"),
        }
    }

    fn name_of(&self, id: Option<TeamId>) -> Result<Option<String>> {
        let name = |id| Ok(self.teams[self.position(id)?].name.clone());
        id.map(name).transpose()
    }

    /// Returns the team's position in `teams`, and the member's position in that team.
    fn member_position(&self, key: &MemberKey) -> Result<(usize, usize)> {
        let team = self.position(key.team)?;
        let found = (self.teams[team].members.iter())
            .position(|member| member.username() == key.username && member.period == key.period);
        match found {
            Some(member) => Ok((team, member)),
            None => invalid(
                "that membership has changed since the page was loaded; check it and try again",
            ),
        }
    }

    fn create(&mut self, name: &str, parent: Option<TeamId>) -> Result<usize> {
        self.teams.push(TeamDefinition {
            name: validate::team_name(name)?,
            parent: self.name_of(parent)?,
            ..TeamDefinition::default()
        });
        Ok(self.teams.len() - 1)
    }

    fn update(&mut self, id: TeamId, name: &str, parent: Option<TeamId>) -> Result<usize> {
        let team_index = self.position(id)?;
        let name = validate::team_name(name)?;
        let parent = self.name_of(parent)?;
        let team = &self.teams[team_index];
        if team.is_synced() && team.name != name {
            return invalid("this team is synced; rename it on GitHub");
        }
        if !validate::may_move(&self.teams, team, parent.as_deref()) {
            return invalid("GitHub decides how synced teams are nested; move the team there");
        }
        self.teams[team_index].parent = parent;
        let old_name = std::mem::replace(&mut self.teams[team_index].name, name.clone());
        reparent(&mut self.teams, &old_name, Some(&name));
        Ok(team_index)
    }

    async fn delete(&mut self, tx: &mut Tx, id: TeamId) -> Result<()> {
        let team = self.teams.remove(self.position(id)?);
        reparent(&mut self.teams, &team.name, team.parent.as_deref());
        let Some(github_id) = team.github_id else {
            return Ok(());
        };
        // On GitHub its members are also in its parent, which must keep their history.
        let is_synced_parent = |other: &&mut TeamDefinition| {
            other.is_synced() && team.parent.as_ref() == Some(&other.name)
        };
        if let Some(parent) = self.teams.iter_mut().find(is_synced_parent) {
            let synced = team.members.iter().filter(|member| team.syncs(member));
            parent.members.extend(synced.cloned());
        }
        tx.ignore_team(self.org, github_id, &team.name).await
    }

    fn add_members(
        &mut self,
        id: TeamId,
        usernames: &[String],
        period: MemberPeriod,
        other_teams: OtherMemberships,
    ) -> Result<usize> {
        let team_index = self.position(id)?;
        if !(1..=MAX_MEMBERSHIPS).contains(&usernames.len()) {
            return invalid(format!(
                "enter from 1 to {MAX_MEMBERSHIPS} comma-separated usernames"
            ));
        }
        let existing_members: HashSet<PersonKey> = (self.teams[team_index].members.iter())
            .filter(|member| member.period.overlaps(period))
            .map(PersonKey::for_member)
            .collect();
        let mut added = HashSet::new();
        for username in usernames {
            let member = self
                .people
                .manual_member(&validate::username(username)?, period);
            let person = PersonKey::for_member(&member);
            if existing_members.contains(&person) {
                return invalid(format!(
                    "{} is already in this team during those dates; change the existing dates instead",
                    member.username()
                ));
            }
            if added.insert(person) {
                self.teams[team_index].members.push(member);
            }
        }
        match (other_teams, period.from) {
            (OtherMemberships::Keep, _) => {}
            (OtherMemberships::End, Some(first_day)) => self.end_memberships(&added, first_day),
            (OtherMemberships::End, None) => {
                return invalid(
                    "enter a first day, so that their other teams can end on the day before",
                );
            }
        }
        Ok(team_index)
    }

    /// Ends the manual memberships that started before `first_day` and include it.
    fn end_memberships(&mut self, people: &HashSet<PersonKey>, first_day: Date) {
        for team in &mut self.teams {
            for member_index in 0..team.members.len() {
                let member = &team.members[member_index];
                if !team.syncs(member)
                    && member.period.covers(first_day)
                    && member.period.from != Some(first_day)
                    && people.contains(&PersonKey::for_member(member))
                {
                    team.members[member_index].period.to = first_day.yesterday().ok();
                }
            }
        }
    }

    fn change_dates(&mut self, key: &MemberKey, period: MemberPeriod) -> Result<usize> {
        let (team, member_index) = self.member_position(key)?;
        if period.to != key.period.to {
            self.check_not_on_github(team, member_index)?;
            self.teams[team].members[member_index].source = MemberSource::Manual;
        }
        self.teams[team].members[member_index].period = period;
        Ok(team)
    }

    fn remove_member(&mut self, key: &MemberKey) -> Result<usize> {
        let (team, member_index) = self.member_position(key)?;
        self.check_not_on_github(team, member_index)?;
        self.teams[team].members.remove(member_index);
        Ok(team)
    }

    /// Fails for a current member whom the sync maintains. The next sync would undo the removal of
    /// someone who is still in the team on GitHub.
    fn check_not_on_github(&self, team: usize, member_index: usize) -> Result<()> {
        let team = &self.teams[team];
        let member = &team.members[member_index];
        if team.syncs(member) && member.period.to.is_none() {
            return invalid(format!(
                "{} is in this team on GitHub; remove them there",
                member.username()
            ));
        }
        Ok(())
    }
}
