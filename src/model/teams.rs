//! An organization's teams as reports see them: a tree, and who was in which team on each day.

use std::collections::HashMap;

use jiff::civil::Date;

use super::{ContributorId, TeamId};
use crate::text::fold_case;

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Team {
    pub id: TeamId,
    pub name: String,
    #[sqlx(rename = "parent_id")]
    pub parent: Option<TeamId>,
}

/// One period that a person spent in a team. Both dates are inclusive, and `None` means unbounded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TeamMember {
    /// The person's id, as stored in `changes.contributor_id`.
    pub person: ContributorId,
    pub from: Option<Date>,
    pub to: Option<Date>,
}

impl TeamMember {
    pub fn covers(&self, date: Date) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }

    /// Returns `None` if the period has no end.
    fn day_after(&self) -> Option<Date> {
        self.to?.tomorrow().ok()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Teams {
    /// Each parent comes right before its sub-teams, and siblings are sorted by name.
    teams: Vec<Team>,
    positions: HashMap<TeamId, usize>,
    members: HashMap<TeamId, Vec<TeamMember>>,
    /// For each person, every date on which their teams may change, with their teams from then on.
    timelines: HashMap<ContributorId, Vec<(Date, Vec<TeamId>)>>,
}

impl Teams {
    /// `memberships` has each team's own members. Their periods may overlap.
    pub fn new(
        teams: Vec<Team>,
        memberships: impl IntoIterator<Item = (TeamId, TeamMember)>,
    ) -> Self {
        let teams = in_tree_order(teams);
        let positions = (teams.iter().enumerate())
            .map(|(position, team)| (team.id, position))
            .collect();
        let mut tree = Self {
            teams,
            positions,
            ..Self::default()
        };
        let mut members = HashMap::<TeamId, Vec<TeamMember>>::new();
        for (team, member) in memberships {
            for team in tree.get(team).into_iter().chain(tree.ancestors(team)) {
                members.entry(team.id).or_default().push(member);
            }
        }
        let mut by_person = HashMap::<ContributorId, Vec<(TeamId, TeamMember)>>::new();
        for team in &tree.teams {
            let merged = merge_periods(members.remove(&team.id).unwrap_or_default());
            for member in &merged {
                let periods = by_person.entry(member.person).or_default();
                periods.push((team.id, *member));
            }
            tree.members.insert(team.id, merged);
        }
        tree.timelines = (by_person.into_iter())
            .map(|(person, periods)| (person, timeline(&periods)))
            .collect();
        tree
    }

    pub fn is_empty(&self) -> bool {
        self.teams.is_empty()
    }

    /// Each parent comes right before its sub-teams, and siblings are sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = &Team> {
        self.teams.iter()
    }

    pub fn get(&self, team: TeamId) -> Option<&Team> {
        self.teams.get(*self.positions.get(&team)?)
    }

    /// Finds a team by its name, ignoring case.
    pub fn find(&self, name: &str) -> Option<&Team> {
        let key = fold_case(name.trim());
        self.iter().find(|team| fold_case(&team.name) == key)
    }

    /// Returns the team's parent, then that one's parent, and so on.
    pub fn ancestors(&self, team: TeamId) -> impl Iterator<Item = &Team> {
        let parent = |team: &Team| self.get(team.parent?);
        std::iter::successors(self.get(team).and_then(parent), move |team| parent(team))
    }

    pub fn children(&self, team: TeamId) -> impl Iterator<Item = &Team> {
        self.iter().filter(move |child| child.parent == Some(team))
    }

    /// Returns the members of the team and its sub-teams, sorted by person and date. One person's
    /// periods never overlap, so a change matches at most one of them.
    pub fn members(&self, team: TeamId) -> &[TeamMember] {
        self.members.get(&team).map_or(&[], Vec::as_slice)
    }

    /// Returns the teams that the person was in on that day and their ancestors, each once, in the
    /// order of [`Teams::iter`].
    pub fn teams_of(&self, person: ContributorId, date: Date) -> &[TeamId] {
        let Some(timeline) = self.timelines.get(&person) else {
            return &[];
        };
        let started_count = timeline.partition_point(|(start, _)| *start <= date);
        timeline[..started_count]
            .last()
            .map_or(&[], |(_, teams)| teams)
    }
}

/// Only teams that can be reached from a root are returned, so the result has no cycle.
fn in_tree_order(mut teams: Vec<Team>) -> Vec<Team> {
    teams.sort_by_cached_key(|team| std::cmp::Reverse(fold_case(&team.name)));
    let mut children = HashMap::<Option<TeamId>, Vec<Team>>::new();
    for team in teams {
        children.entry(team.parent).or_default().push(team);
    }
    let mut unvisited = children.remove(&None).unwrap_or_default();
    let mut ordered = Vec::new();
    while let Some(team) = unvisited.pop() {
        unvisited.extend(children.remove(&Some(team.id)).unwrap_or_default());
        ordered.push(team);
    }
    ordered
}

/// Joins each person's overlapping and adjacent periods.
fn merge_periods(mut members: Vec<TeamMember>) -> Vec<TeamMember> {
    members.sort_by_key(|member| (member.person, member.from));
    members.dedup_by(|next, kept| {
        let has_gap = (kept.day_after().zip(next.from)).is_some_and(|(end, start)| end < start);
        let continues = kept.person == next.person && !has_gap;
        if continues {
            kept.to = kept.to.zip(next.to).map(|(kept, next)| kept.max(next));
        }
        continues
    });
    members
}

fn timeline(periods: &[(TeamId, TeamMember)]) -> Vec<(Date, Vec<TeamId>)> {
    let mut starts: Vec<Date> = (periods.iter())
        .flat_map(|(_, member)| [member.from.or(Some(Date::MIN)), member.day_after()])
        .flatten()
        .collect();
    starts.sort_unstable();
    starts.dedup();
    let teams_on = |date: Date| {
        let current = periods.iter().filter(|(_, member)| member.covers(date));
        current.map(|(team, _)| *team).collect()
    };
    (starts.into_iter())
        .map(|start| (start, teams_on(start)))
        .collect()
}

#[cfg(test)]
mod tests {
    use jiff::ToSpan;

    use super::*;

    const DAYS: i64 = 12;

    fn day(number: i64) -> Date {
        jiff::civil::date(2026, 2, 22) + number.days()
    }

    fn team(id: i64, name: &str, parent: Option<i64>) -> Team {
        Team {
            id: TeamId(id),
            name: name.to_owned(),
            parent: parent.map(TeamId),
        }
    }

    #[test]
    fn parents_come_before_their_sub_teams_and_siblings_are_sorted() {
        let teams = vec![
            team(1, "b", None),
            team(2, "Z", Some(3)),
            team(3, "A", None),
            team(4, "y", Some(3)),
        ];
        let teams = Teams::new(teams, []);
        let names: Vec<&str> = teams.iter().map(|team| team.name.as_str()).collect();
        assert_eq!(names, ["A", "y", "Z", "b"]);
    }

    #[test]
    fn finding_a_team_ignores_case() {
        let teams = Teams::new(vec![team(1, "Größe", None)], []);
        assert_eq!(teams.find("GRÖSSE").map(|team| team.id), Some(TeamId(1)));
    }

    #[test]
    fn a_person_counts_once_in_each_team_above_their_memberships() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let defined: Vec<Team> = (0..6)
                .map(|id| {
                    team(
                        id,
                        &id.to_string(),
                        Some(rng.i64(-1..id)).filter(|id| *id >= 0),
                    )
                })
                .collect();
            let mut membership = || {
                let from = rng.i64(0..DAYS);
                let member = TeamMember {
                    person: ContributorId(rng.i64(0..2)),
                    from: rng.bool().then(|| day(from)),
                    to: rng.bool().then(|| day(rng.i64(from..DAYS))),
                };
                (TeamId(rng.i64(0..6)), member)
            };
            let memberships: Vec<_> = (0..seed % 9).map(|_| membership()).collect();
            let teams = Teams::new(defined.clone(), memberships.clone());
            let is_within = |inner: TeamId, outer: TeamId| {
                std::iter::successors(Some(inner), |id| defined[id.0 as usize].parent)
                    .any(|id| id == outer)
            };
            for (date, team) in (-1..=DAYS)
                .flat_map(|offset| defined.iter().map(move |team| (day(offset), team.id)))
            {
                let person = ContributorId(0);
                let matches = |member: &TeamMember| member.person == person && member.covers(date);
                let expected = (memberships.iter())
                    .any(|(member_team, member)| matches(member) && is_within(*member_team, team));
                let listed = teams
                    .teams_of(person, date)
                    .iter()
                    .filter(|id| **id == team)
                    .count();
                assert_eq!(
                    listed,
                    usize::from(expected),
                    "teams_of, seed {seed}, team {team}, {date}"
                );
                let periods = teams
                    .members(team)
                    .iter()
                    .filter(|member| matches(member))
                    .count();
                assert_eq!(
                    periods,
                    usize::from(expected),
                    "members, seed {seed}, team {team}, {date}"
                );
            }
        }
    }
}
