//! The groups that changes can be divided into, and their names.

use jiff::civil::Date;
use serde::Serialize;

use super::coverage::RepoCoverage;
use super::{FastMap, FastSet, NO_TEAM, View};
use crate::clock::Time;
use crate::model::{AiInvolvement, ContributorId, RepoId, Team, TeamId, WorkKind};
use crate::scoring::effort::Tier;
use crate::store::{Bots, Fact, Filter, Person, Result, Scope};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Serialize,
    utoipa::ToSchema,
    strum::Display,
    strum::EnumString,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum GroupBy {
    Team,
    Repository,
    Contributor,
    Kind,
    Ai,
    Tier,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum GroupKey {
    Team(TeamId),
    NoTeam,
    Repository(RepoId),
    Contributor(ContributorId),
    Kind(WorkKind),
    Ai(AiInvolvement),
    Tier(Tier),
}

impl GroupKey {
    pub fn group_by(self) -> GroupBy {
        match self {
            Self::Team(_) | Self::NoTeam => GroupBy::Team,
            Self::Repository(_) => GroupBy::Repository,
            Self::Contributor(_) => GroupBy::Contributor,
            Self::Kind(_) => GroupBy::Kind,
            Self::Ai(_) => GroupBy::Ai,
            Self::Tier(_) => GroupBy::Tier,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Group {
    pub key: GroupKey,
    /// The value that selects this group as a filter. For a contributor it is the username.
    pub name: String,
    /// The name of a team's parent.
    pub parent: Option<String>,
    pub person: Option<Person>,
}

impl Group {
    pub fn from_team(team: &Team) -> Self {
        Self {
            key: GroupKey::Team(team.id),
            name: team.name.clone(),
            parent: None,
            person: None,
        }
    }

    pub fn display_name(&self) -> &str {
        self.person.as_ref().map_or(&self.name, Person::name)
    }
}

/// Finds the groups of each change in a scan.
pub(super) struct Grouper<'a> {
    view: &'a View,
    /// With a team filter, only the selected teams and their sub-teams are groups. Another team
    /// would have only the work of the members that it shares with them.
    shown_teams: Option<FastSet<TeamId>>,
    /// The teams with enough active people to be shown. `None` if the scope hides nobody.
    large_enough_teams: Option<FastSet<GroupKey>>,
    /// Caches the last day that was looked up, with its start and end. Scans run in time order.
    day: (Date, Time, Time),
}

impl<'a> Grouper<'a> {
    /// Creates a grouper for one scan with this filter. It omits the teams that the scope hides.
    pub async fn load(scope: &Scope, view: &'a View, filter: &Filter) -> Result<Self> {
        let shown_teams = view.selected_teams.as_ref();
        let mut grouper = Self {
            view,
            shown_teams: shown_teams.map(|_| view.shown_teams().collect()),
            large_enough_teams: None,
            day: (Date::MIN, Time::NEVER, Time::NEVER),
        };
        if scope.shows_everyone() {
            return Ok(grouper);
        }
        let without_bots = Filter {
            bots: Bots::Exclude,
            ..filter.clone()
        };
        let mut active = FastMap::<GroupKey, FastSet<ContributorId>>::default();
        view.scan(scope, &without_bots, |fact, repo| {
            grouper.for_each_key(GroupBy::Team, fact, repo, |key| {
                active.entry(key).or_default().insert(fact.person);
            });
        })
        .await?;
        active.retain(|_, people| scope.shows_team_of_size(people.len()));
        grouper.large_enough_teams = Some(active.into_keys().collect());
        Ok(grouper)
    }

    /// True for a team whose figures would describe too few people.
    pub fn hides(&self, key: GroupKey) -> bool {
        let large_enough_teams = self.large_enough_teams.as_ref();
        key.group_by() == GroupBy::Team
            && large_enough_teams.is_some_and(|teams| !teams.contains(&key))
    }

    /// Returns the date of a time in the view's time zone.
    pub fn date(&mut self, time: Time) -> Date {
        if !(self.day.1..=self.day.2).contains(&time) {
            let zone = &self.view.zone;
            let date = zone.date(time);
            self.day = (date, zone.start_of(date), zone.end_of(date));
        }
        self.day.0
    }

    /// Calls `visit` with each group that the change is in. That is exactly one, except when
    /// grouping by team: then it is each of the author's teams, and each of their ancestors once.
    pub fn for_each_key(
        &mut self,
        group_by: GroupBy,
        fact: &Fact<'_>,
        repo: &RepoCoverage,
        mut visit: impl FnMut(GroupKey),
    ) {
        match group_by {
            GroupBy::Repository => visit(GroupKey::Repository(repo.group_id)),
            GroupBy::Contributor => visit(GroupKey::Contributor(fact.person)),
            GroupBy::Kind => visit(GroupKey::Kind(fact.kind)),
            GroupBy::Ai => visit(GroupKey::Ai(fact.ai)),
            GroupBy::Tier => visit(GroupKey::Tier(fact.tier)),
            GroupBy::Team => {
                let date = self.date(fact.merged_at);
                let teams = self.view.teams.teams_of(fact.person, date);
                if teams.is_empty() && !self.hides(GroupKey::NoTeam) {
                    visit(GroupKey::NoTeam);
                }
                let shown = self.shown_teams.as_ref();
                for team in teams {
                    if shown.is_none_or(|shown| shown.contains(team))
                        && !self.hides(GroupKey::Team(*team))
                    {
                        visit(GroupKey::Team(*team));
                    }
                }
            }
        }
    }
}

impl View {
    /// The selected teams and their sub-teams, or else all teams. Each parent precedes its
    /// sub-teams.
    pub(super) fn shown_teams(&self) -> impl Iterator<Item = TeamId> {
        let is_selected =
            |team| (self.selected_teams.as_ref()).is_none_or(|ids| ids.contains(&team));
        self.teams.iter().map(|team| team.id).filter(move |&team| {
            is_selected(team)
                || self
                    .teams
                    .ancestors(team)
                    .any(|ancestor| is_selected(ancestor.id))
        })
    }

    /// Returns the group for each key, with its name looked up.
    pub(super) async fn name_groups(
        &self,
        scope: &Scope,
        keys: impl IntoIterator<Item = GroupKey>,
    ) -> Result<FastMap<GroupKey, Group>> {
        let mut groups = FastMap::default();
        let mut people = Vec::new();
        for key in keys {
            let mut parent = None;
            let name = match key {
                GroupKey::Contributor(id) => {
                    people.push(id);
                    continue;
                }
                GroupKey::Team(id) => {
                    parent = self
                        .teams
                        .ancestors(id)
                        .next()
                        .map(|team| team.name.clone());
                    self.teams.get(id).map(|team| team.name.clone())
                }
                GroupKey::NoTeam => Some(NO_TEAM.to_owned()),
                GroupKey::Repository(id) => self.coverage.get(id).map(|repo| repo.name.clone()),
                GroupKey::Kind(kind) => Some(kind.to_string()),
                GroupKey::Ai(ai) => Some(ai.to_string()),
                GroupKey::Tier(tier) => Some(tier.name()),
            };
            let group = Group {
                key,
                name: name.unwrap_or_default(),
                parent,
                person: None,
            };
            groups.insert(key, group);
        }
        if !people.is_empty() {
            people.sort_unstable();
            people.dedup();
            for person in scope.people(&people).await? {
                let group = Group {
                    key: GroupKey::Contributor(person.id),
                    name: person.login.clone(),
                    parent: None,
                    person: Some(person),
                };
                groups.insert(group.key, group);
            }
        }
        Ok(groups)
    }

    /// Scans the changes that match a filter, each with its repository.
    pub(super) async fn scan(
        &self,
        scope: &Scope,
        filter: &Filter,
        mut visit: impl FnMut(&Fact<'_>, &RepoCoverage),
    ) -> Result<()> {
        let with_repo = |fact: &Fact<'_>| {
            // A repository is only missing if it was created after the view was loaded.
            if let Some(repo) = self.coverage.get(fact.repo) {
                visit(fact, repo);
            }
        };
        scope.scan(filter, with_repo).await
    }
}
