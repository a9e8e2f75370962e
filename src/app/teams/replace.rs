//! Replaces an organization's teams with those of a file.
//!
//! The file replaces everything that was entered by hand. Synced teams and members stay, so that a
//! file which is older than the last sync, or does not mention them, loses no history.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::people::{PeopleIndex, PersonKey};
use super::{Draft, diff, validate};
use crate::app::access::AdminAccess;
use crate::model::{MemberDefinition, TeamDefinition};
use crate::store::Result;
use crate::text::fold_case;

/// Finding a suggestion scans every username, so at most this many unknown usernames get one.
const MAX_SUGGESTIONS: usize = 100;

pub struct SetOutcome {
    /// One line for each change.
    pub changes: Vec<String>,
    pub warnings: Vec<String>,
}

pub async fn set(admin: &AdminAccess, from_file: Vec<TeamDefinition>) -> Result<SetOutcome> {
    let org = admin.org().id;
    let mut tx = admin.store().begin().await?;
    let mut draft = Draft::load(&mut tx, org).await?;
    let mut warnings = Vec::new();
    draft.teams = combine(&draft.stored, from_file, &draft.people, &mut warnings);
    draft.save(&mut tx).await?;
    let saved = tx.team_definitions(org).await?;
    tx.commit().await?;
    warnings.extend(unknown_usernames(&saved, &draft.people));
    Ok(SetOutcome {
        changes: diff::describe(&draft.stored, &saved),
        warnings,
    })
}

/// Returns the file's teams, together with the synced teams and members that a file cannot remove.
pub(super) fn combine(
    stored: &[TeamDefinition],
    from_file: Vec<TeamDefinition>,
    people: &PeopleIndex,
    warnings: &mut Vec<String>,
) -> Vec<TeamDefinition> {
    let by_name: HashMap<String, &TeamDefinition> = (stored.iter())
        .map(|team| (fold_case(&team.name), team))
        .collect();
    let in_file: HashSet<String> = from_file.iter().map(|team| fold_case(&team.name)).collect();
    let new_team = TeamDefinition::default();
    let mut teams = Vec::new();
    for mut team in from_file {
        let old = by_name
            .get(&fold_case(&team.name))
            .copied()
            .unwrap_or(&new_team);
        if old.is_synced() {
            team.name.clone_from(&old.name);
        }
        if !validate::may_move(stored, old, team.parent.as_deref()) {
            if team.parent.is_some() {
                warnings.push(format!(
                    "the parent of {} was not changed, because GitHub decides how synced teams are nested",
                    team.name
                ));
            }
            team.parent.clone_from(&old.parent);
        }
        teams.push(TeamDefinition {
            id: old.id,
            github_id: old.github_id,
            members: combine_members(old, &team.members, people, warnings),
            ..team
        });
    }
    let still_exists = |name: &String| {
        let key = fold_case(name);
        in_file.contains(&key) || by_name.get(&key).is_some_and(|team| team.is_synced())
    };
    for old in stored {
        if old.is_synced() && !in_file.contains(&fold_case(&old.name)) {
            teams.push(TeamDefinition {
                parent: old.parent.clone().filter(still_exists),
                members: combine_members(old, &[], people, warnings),
                ..old.clone()
            });
        }
    }
    teams
}

fn combine_members(
    old: &TeamDefinition,
    from_file: &[MemberDefinition],
    people: &PeopleIndex,
    warnings: &mut Vec<String>,
) -> Vec<MemberDefinition> {
    let mut members: Vec<MemberDefinition> = (old.members.iter())
        .filter(|member| old.syncs(member))
        .cloned()
        .collect();
    let mut synced = HashMap::<PersonKey, Vec<usize>>::new();
    for (index, member) in members.iter().enumerate() {
        synced
            .entry(PersonKey::for_member(member))
            .or_default()
            .push(index);
    }
    for member in resolve(old, from_file, people) {
        let periods = synced
            .get(&PersonKey::for_member(&member))
            .into_iter()
            .flatten()
            .copied();
        let overlapping = periods.filter(|&index| members[index].period.overlaps(member.period));
        let has_same_period = |index: &usize| members[*index].period == member.period;
        let is_stored_as_manual = || {
            (old.members.iter()).any(|stored| {
                !old.syncs(stored)
                    && stored.period == member.period
                    && stored.identity == member.identity
            })
        };
        match overlapping.min_by_key(|index| !has_same_period(index)) {
            Some(index) if has_same_period(&index) || !is_stored_as_manual() => {
                // GitHub does not say when someone joined, so the file may correct the first day.
                members[index].period.from = member.period.from;
                if members[index].period.to != member.period.to {
                    warnings.push(format!(
                        "the last day of {} in {} was not changed, because it is synced from GitHub",
                        member.username(),
                        old.name
                    ));
                }
            }
            _ => members.push(member),
        }
    }
    members
}

/// Ties the file's usernames to identities. A member who is already stored keeps their identity,
/// even under the username that they were entered with and no longer have.
fn resolve(
    old: &TeamDefinition,
    from_file: &[MemberDefinition],
    people: &PeopleIndex,
) -> Vec<MemberDefinition> {
    let mut unchanged = HashMap::new();
    let mut by_entered_username = HashMap::new();
    for member in &old.members {
        unchanged.insert((fold_case(member.username()), member.period), member);
        by_entered_username.insert(fold_case(&member.entered_username), member);
    }
    let resolve = |entered: &MemberDefinition| {
        let key = fold_case(entered.username());
        if let Some(&stored) = unchanged.get(&(key.clone(), entered.period)) {
            return stored.clone();
        }
        let mut member = people.manual_member(entered.username(), entered.period);
        if let (None, Some(stored)) = (&member.known, by_entered_username.get(&key)) {
            member.identity.clone_from(&stored.identity);
            member.known.clone_from(&stored.known);
        }
        member
    };
    from_file.iter().map(resolve).collect()
}

fn unknown_usernames(teams: &[TeamDefinition], people: &PeopleIndex) -> Vec<String> {
    let mut unknown = BTreeMap::<&str, Vec<&str>>::new();
    for team in teams {
        for member in team
            .members
            .iter()
            .filter(|member| member.identity.is_none())
        {
            unknown
                .entry(member.username())
                .or_default()
                .push(&team.name);
        }
    }
    let warning = |(index, (username, mut teams)): (usize, (&str, Vec<&str>))| {
        teams.dedup();
        let suggestion = (index < MAX_SUGGESTIONS).then(|| people.suggestion(username));
        let advice = match suggestion.flatten() {
            Some(suggestion) => format!("did you mean {suggestion:?}?"),
            None => "it will count once that person has a change".to_owned(),
        };
        format!(
            "unknown username {username:?} in {}; {advice}",
            teams.join(", ")
        )
    };
    unknown.into_iter().enumerate().map(warning).collect()
}
