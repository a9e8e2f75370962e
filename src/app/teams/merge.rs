//! Merges GitHub's teams into the stored ones.
//!
//! GitHub lists only who is in a team now, so dates come from comparing each listing with the last:
//!
//! - The members of the first listing have no first day, and all their past work counts.
//! - Someone who appears later joins on that day, and someone who disappears leaves on that day.
//! - A manual member whom GitHub also lists keeps their first day, and is synced from then on.
//!   Other manual members are never changed.
//! - A team that GitHub no longer lists becomes a manual one, and keeps its history.

use std::collections::{HashMap, HashSet};

use jiff::civil::Date;

use super::people::{PeopleIndex, PersonKey};
use super::sync::is_ignored;
use super::validate::{self, MAX_DEPTH, MAX_NAME_CHARS};
use crate::model::{
    AccountId, GitHubTeam, GitHubTeamId, IdentityKey, MemberDefinition, MemberPeriod, MemberSource,
    TeamDefinition,
};
use crate::store::IgnoredTeam;
use crate::text::fold_case;

/// The teams that one sync read from GitHub, and the state needed to merge them.
pub struct Listing<'a> {
    pub teams: &'a [GitHubTeam],
    pub ignored: &'a [IgnoredTeam],
    /// True if no sync has finished before this one.
    pub is_first: bool,
    pub today: Date,
}

pub fn merge(teams: &mut Vec<TeamDefinition>, listing: &Listing<'_>, people: &PeopleIndex) {
    let listed: Vec<&GitHubTeam> = (listing.teams.iter())
        .filter(|team| !is_ignored(listing.ignored, team.id))
        .collect();
    let listed_ids: HashSet<GitHubTeamId> = listed.iter().map(|team| team.id).collect();
    // Track parents by position, because the next steps rename teams.
    let mut parents = parent_positions(teams);
    for team in teams.iter_mut() {
        if team.github_id.is_some_and(|id| !listed_ids.contains(&id)) {
            merge_members(team, Vec::new(), None, listing.today);
            team.github_id = None;
        }
    }
    rename(teams, &listed);
    let positions = link(teams, &listed);
    parents.resize(teams.len(), None);

    let github_parents: HashMap<GitHubTeamId, GitHubTeamId> = (listing.teams.iter())
        .filter_map(|team| Some((team.id, team.parent?)))
        .collect();
    // GitHub also lists a sub-team's members in its parent. These pairs of a parent's position and
    // an account are left out of the parent's direct members.
    let mut inherited = HashSet::<(usize, AccountId)>::new();
    for team in &listed {
        let index = positions[&team.id];
        let parent = std::iter::successors(team.parent, |id| github_parents.get(id).copied())
            .take(MAX_DEPTH)
            .find_map(|id| positions.get(&id).copied());
        let manual_parent = parents[index].filter(|&parent| !teams[parent].is_synced());
        parents[index] = parent.or(manual_parent);
        if let Some(parent) = parent {
            inherited.extend(team.members.iter().map(|(account, _)| (parent, *account)));
        }
    }
    break_cycles(teams, &mut parents);
    for (index, parent) in parents.into_iter().enumerate() {
        teams[index].parent = parent.map(|parent| teams[parent].name.clone());
    }

    for team in listed {
        let index = positions[&team.id];
        let direct_members = (team.members.iter())
            .filter(|(account, _)| !inherited.contains(&(index, *account)))
            .map(|(account, login)| people.github_member(*account, login))
            .collect();
        let is_restored = listing
            .ignored
            .iter()
            .any(|other| other.github_id == team.id);
        let was_synced =
            (teams[index].members.iter()).any(|member| member.source == MemberSource::Github);
        let is_first = (listing.is_first || is_restored) && !was_synced;
        let first_day = (!is_first).then_some(listing.today);
        merge_members(&mut teams[index], direct_members, first_day, listing.today);
    }
}

fn positions_by_name(teams: &[TeamDefinition]) -> HashMap<String, usize> {
    (teams.iter().enumerate())
        .map(|(index, team)| (fold_case(&team.name), index))
        .collect()
}

fn positions_by_github_id(teams: &[TeamDefinition]) -> HashMap<GitHubTeamId, usize> {
    (teams.iter().enumerate())
        .filter_map(|(index, team)| Some((team.github_id?, index)))
        .collect()
}

fn parent_positions(teams: &[TeamDefinition]) -> Vec<Option<usize>> {
    let by_name = positions_by_name(teams);
    let parent = |team: &TeamDefinition| by_name.get(&fold_case(team.parent.as_ref()?)).copied();
    teams.iter().map(parent).collect()
}

/// Returns a valid name for a GitHub team.
fn valid_name(team: &GitHubTeam) -> String {
    let name = team
        .name
        .replace(|c| c == ',' || validate::is_invisible(c), " ");
    // Leave room for the suffix that `unique_name` may add.
    let name: String = name.chars().take(MAX_NAME_CHARS - 20).collect();
    validate::team_name(&name).unwrap_or_else(|_| format!("Team {}", team.id))
}

/// Returns the first of `name`, `name (2)`, `name (3)` and so on that is free, and marks it as
/// taken.
fn unique_name(name: &str, taken: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    let mut candidates = std::iter::once(name.to_owned()).chain(numbered);
    candidates
        .find(|candidate| taken.insert(fold_case(candidate)))
        .unwrap_or_default()
}

/// Gives the teams that are already synced their current names.
fn rename(teams: &mut [TeamDefinition], listed: &[&GitHubTeam]) {
    let positions = positions_by_github_id(teams);
    let mut taken: HashSet<String> = (teams.iter())
        .filter(|team| !team.is_synced())
        .map(|team| fold_case(&team.name))
        .collect();
    for team in listed {
        if let Some(&index) = positions.get(&team.id) {
            teams[index].name = unique_name(&valid_name(team), &mut taken);
        }
    }
}

/// Links each new GitHub team to the manual team of the same name, or else adds it. Returns the
/// position of every listed team.
fn link(teams: &mut Vec<TeamDefinition>, listed: &[&GitHubTeam]) -> HashMap<GitHubTeamId, usize> {
    let known = positions_by_github_id(teams);
    let by_name = positions_by_name(teams);
    let mut taken: HashSet<String> = by_name.keys().cloned().collect();
    for team in listed.iter().filter(|team| !known.contains_key(&team.id)) {
        let name = valid_name(team);
        match by_name.get(&fold_case(&name)) {
            Some(&index) if !teams[index].is_synced() => {
                teams[index].github_id = Some(team.id);
                teams[index].name = name;
            }
            _ => teams.push(TeamDefinition {
                name: unique_name(&name, &mut taken),
                github_id: Some(team.id),
                ..TeamDefinition::default()
            }),
        }
    }
    positions_by_github_id(teams)
}

/// A move on GitHub can close a cycle through a manual team. GitHub's nesting wins, so the synced
/// team that an admin placed under that manual team goes back to the top.
fn break_cycles(teams: &[TeamDefinition], parents: &mut [Option<usize>]) {
    for index in 0..teams.len() {
        let has_manual_parent = teams[index].is_synced()
            && parents[index].is_some_and(|parent| !teams[parent].is_synced());
        let mut ancestors =
            std::iter::successors(parents[index], |&next| parents[next]).take(teams.len());
        if has_manual_parent && ancestors.any(|ancestor| ancestor == index) {
            parents[index] = None;
        }
    }
}

/// Updates a team's synced members to those in `listed`. `first_day` is the date on which a member
/// who is new to the team joins.
fn merge_members(
    team: &mut TeamDefinition,
    listed: Vec<MemberDefinition>,
    first_day: Option<Date>,
    today: Date,
) {
    let mut by_identity = HashMap::<IdentityKey, Vec<usize>>::new();
    let mut manual_by_person = HashMap::<PersonKey, Vec<usize>>::new();
    for (index, member) in team.members.iter().enumerate() {
        match (&member.identity, member.source) {
            (Some(identity), MemberSource::Github) => {
                by_identity.entry(identity.clone()).or_default()
            }
            _ => manual_by_person
                .entry(PersonKey::for_member(member))
                .or_default(),
        }
        .push(index);
    }
    let stored_count = team.members.len();
    let mut still_listed = HashSet::new();
    for member in listed {
        let synced = member
            .identity
            .as_ref()
            .and_then(|key| by_identity.get(key));
        let manual = manual_by_person.get(&PersonKey::for_member(&member));
        let periods = || synced.into_iter().chain(manual).flatten().copied();
        // If someone reappears on the day they left, as when one listing missed them, their
        // membership continues.
        let continuing = periods()
            .find(|&index| team.members[index].period.to.is_none())
            .or_else(|| {
                let mut synced = synced.into_iter().flatten().copied();
                synced.find(|&index| team.members[index].period.to >= Some(today))
            });
        if let Some(index) = continuing {
            let row = &mut team.members[index];
            row.entered_username = member.entered_username;
            row.identity = member.identity;
            row.source = MemberSource::Github;
            row.period.to = None;
            still_listed.insert(index);
        } else {
            // If the person has earlier periods, start today: a period with no start would overlap
            // the dates that an admin entered.
            let from = first_day.or(periods().next().map(|_| today));
            let period = MemberPeriod { from, to: None };
            team.members.push(MemberDefinition { period, ..member });
        }
    }
    for (index, member) in team.members[..stored_count].iter_mut().enumerate() {
        if member.source == MemberSource::Github
            && member.period.to.is_none()
            && !still_listed.contains(&index)
        {
            member.period.to = member.period.from.max(Some(today));
        }
    }
}
