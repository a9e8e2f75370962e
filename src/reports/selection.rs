//! Which changes a report covers.

use serde::Serialize;

use super::{DateRange, Interval};
use crate::clock::{DAY, Time, Zone};
use crate::model::{AiInvolvement, ContributorId, RepoId, TeamId, Teams, WorkKind};
use crate::scoring::effort::Tier;
use crate::store::{Bots, Filter, Result, Scope, TeamFilter, Tenure};
use crate::text::fold_case;

/// The name of the group for work whose author was in no team. It also works as a filter.
pub const NO_TEAM: &str = "No team";

/// The caller's filters. Names are case-insensitive, and an unknown name matches nothing. All
/// bounds are inclusive, and the default selects everything, in UTC.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub repos: Option<Vec<String>>,
    pub authors: Option<Vec<String>>,
    /// A team includes its sub-teams.
    pub teams: Option<Vec<String>>,
    /// How the names in `repos` and `authors`, and the text in `search`, are matched.
    pub names: NameMatching,
    pub bots: Bots,
    pub kinds: Option<Vec<WorkKind>>,
    pub ai: Option<Vec<AiInvolvement>>,
    pub tiers: Option<Vec<Tier>>,
    pub min_score: Option<f64>,
    pub max_score: Option<f64>,
    /// Text in the title or the description.
    pub search: Option<String>,
    pub time: TimeSelection,
    /// The time zone for merge dates, which determine the period and the author's teams.
    pub zone: Zone,
    /// The length of each period. If `None`, pages choose one that fits the range.
    pub interval: Option<Interval>,
    pub compare: CompareWith,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum NameMatching {
    /// Usernames, and repositories with their owner.
    #[default]
    Exact,
    /// Also display names, repositories without their owner, and `#123` as a search.
    Lenient,
}

/// When the selected changes were merged.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TimeSelection {
    #[default]
    All,
    LastDays(u32),
    Between {
        from: Option<Time>,
        to: Option<Time>,
    },
    /// The latest period that has enough data to show. A [`View`](super::View) resolves this to a
    /// date range; elsewhere it means [`Self::All`].
    FitToData,
}

impl From<DateRange> for TimeSelection {
    fn from(range: DateRange) -> Self {
        Self::Between {
            from: Some(range.from),
            to: Some(range.to),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum CompareWith {
    #[default]
    PreviousPeriod,
    PreviousYear,
    Range(DateRange),
    Nothing,
}

/// A name in the selection that matches nothing that the caller can see.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Unmatched {
    Repository(String),
    Author(String),
    Team(String),
}

impl std::fmt::Display for Unmatched {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Repository(name) => write!(f, "No repository is named “{name}”."),
            Self::Author(name) => write!(f, "No contributor is named “{name}”."),
            Self::Team(name) => write!(f, "No team is named “{name}”."),
        }
    }
}

/// A selection with ids instead of names, and absolute times instead of relative ones.
pub(super) struct ResolvedSelection {
    pub filter: Filter,
    pub unmatched: Vec<Unmatched>,
    /// The teams that were selected by name.
    pub teams: Option<Vec<TeamId>>,
}

impl Selection {
    /// Resolves the selection for a report that needs only a filter, not a whole view.
    pub(super) async fn filter(&self, scope: &Scope) -> Result<Filter> {
        let repos = match self.repos {
            Some(_) => scope.repositories().await?,
            None => Vec::new(),
        };
        let repos: Vec<_> = repos.iter().map(|repo| (&*repo.name, repo.id)).collect();
        let teams = match self.teams {
            Some(_) => scope.teams().await?,
            None => Teams::default(),
        };
        Ok(self.resolve(scope, &repos, &teams).await?.filter)
    }

    pub(super) async fn resolve(
        &self,
        scope: &Scope,
        known_repos: &[(&str, RepoId)],
        teams: &Teams,
    ) -> Result<ResolvedSelection> {
        let (from, to) = match self.time {
            TimeSelection::All | TimeSelection::FitToData => (None, None),
            TimeSelection::LastDays(days) => (Some(scope.now() - DAY * days), None),
            TimeSelection::Between { from, to } => (from, to),
        };
        let mut resolved = ResolvedSelection {
            filter: Filter {
                from,
                to,
                bots: self.bots,
                kinds: self.kinds.clone(),
                ai: self.ai.clone(),
                tiers: self.tiers.clone(),
                min_score: self.min_score.map(|min| min.ceil() as i64),
                max_score: self.max_score.map(|max| max.floor() as i64),
                search: self.search.clone(),
                search_number: self.searched_number(),
                ..Filter::default()
            },
            unmatched: Vec::new(),
            teams: None,
        };
        if let Some(names) = &self.repos {
            let repos = self.find_repos(known_repos, names, &mut resolved.unmatched);
            resolved.filter.repos = Some(repos);
        }
        if let Some(names) = &self.authors {
            let authors = self.find_authors(scope, names, &mut resolved.unmatched);
            resolved.filter.authors = Some(authors.await?);
        }
        if let Some(names) = &self.teams {
            let mut filter = TeamFilter::default();
            let mut selected = Vec::new();
            for name in names {
                if let Some(team) = teams.find(name) {
                    selected.push(team.id);
                } else if name.eq_ignore_ascii_case(NO_TEAM) {
                    let roots = teams.iter().filter(|team| team.parent.is_none());
                    filter.outside = Some(tenures(teams, roots.map(|team| team.id), &self.zone));
                } else {
                    resolved.unmatched.push(Unmatched::Team(name.clone()));
                }
            }
            filter.within = selected
                .iter()
                .map(|&team| tenures(teams, [team], &self.zone))
                .collect();
            resolved.filter.teams = Some(filter);
            resolved.teams = Some(selected);
        }
        Ok(resolved)
    }

    /// Returns the pull request number in a search such as `#123`, if matching is lenient.
    fn searched_number(&self) -> Option<i64> {
        let digits = self.search.as_deref()?.strip_prefix('#')?;
        (self.names == NameMatching::Lenient).then(|| digits.parse().ok())?
    }

    fn find_repos(
        &self,
        known_repos: &[(&str, RepoId)],
        names: &[String],
        unmatched: &mut Vec<Unmatched>,
    ) -> Vec<RepoId> {
        let known: Vec<(String, RepoId)> = (known_repos.iter())
            .map(|&(name, id)| (fold_case(name), id))
            .collect();
        let mut ids = Vec::new();
        for name in names {
            let key = fold_case(name);
            let mut found: Vec<_> = known.iter().filter(|(full, _)| *full == key).collect();
            if found.is_empty() && self.names == NameMatching::Lenient {
                let suffix = format!("/{key}");
                found.extend(known.iter().filter(|(full, _)| full.ends_with(&suffix)));
            }
            if found.is_empty() {
                unmatched.push(Unmatched::Repository(name.clone()));
            }
            ids.extend(found.iter().map(|(_, id)| *id));
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    async fn find_authors(
        &self,
        scope: &Scope,
        names: &[String],
        unmatched: &mut Vec<Unmatched>,
    ) -> Result<Vec<ContributorId>> {
        let mut ids = Vec::new();
        let mut unresolved_names = Vec::new();
        for name in names {
            let login = match self.names {
                NameMatching::Exact => name,
                NameMatching::Lenient => name.trim_start_matches('@'),
            };
            match scope.author_named(login).await? {
                Some(id) => ids.push(id),
                None => unresolved_names.push(name),
            }
        }
        let mut display_names = Vec::new();
        if self.names == NameMatching::Lenient && !unresolved_names.is_empty() {
            let people = scope.all_people().await?.into_iter();
            display_names.extend(people.map(|person| (fold_case(person.name()), person.id)));
        }
        for name in unresolved_names {
            let key = fold_case(name);
            let found_before = ids.len();
            let same_name = display_names.iter().filter(|(known, _)| *known == key);
            ids.extend(same_name.map(|(_, id)| *id));
            if ids.len() == found_before {
                unmatched.push(Unmatched::Author(name.clone()));
            }
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }
}

/// The memberships of these teams and their sub-teams, with their dates as times in the zone.
pub(super) fn tenures(
    teams: &Teams,
    selected: impl IntoIterator<Item = TeamId>,
    zone: &Zone,
) -> Vec<Tenure> {
    let members = selected.into_iter().flat_map(|team| teams.members(team));
    members
        .map(|member| Tenure {
            person: member.person,
            from: member.from.map(|date| zone.start_of(date)),
            to: member.to.map(|date| zone.end_of(date)),
        })
        .collect()
}
