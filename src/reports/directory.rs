//! The lists of teams and repositories, without figures. Both are ordered by id.

use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::coverage::Coverage;
use super::{PageRequest, Paged};
use crate::clock::{Time, Zone};
use crate::model::TeamDefinition;
use crate::store::{Cursor, Result, Scope};

#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Team)]
pub struct ListedTeam {
    #[serde(skip)]
    id: i64,
    name: String,
    #[schema(required)]
    parent: Option<String>,
    /// Its own members, without those of sub-teams. Null if individual figures are hidden.
    #[schema(required)]
    members: Option<Vec<Member>>,
}

/// One period in a team. The dates are inclusive, and null is no bound.
#[derive(Debug, Serialize, ToSchema)]
struct Member {
    username: String,
    #[schema(required, value_type = Option<String>, format = Date)]
    from: Option<Date>,
    #[schema(required, value_type = Option<String>, format = Date)]
    to: Option<Date>,
}

#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Repository)]
pub struct ListedRepository {
    #[serde(skip)]
    id: i64,
    name: String,
    /// False if the App can no longer read it.
    active: bool,
    /// The start of the period for which its changes are stored. Null if there is none yet.
    #[schema(required)]
    covered_from: Option<Time>,
    #[schema(required)]
    covered_to: Option<Time>,
}

fn page_by_id<T>(mut items: Vec<T>, page: PageRequest, id: impl Fn(&T) -> i64) -> Paged<T> {
    items.retain(|item| page.after.is_none_or(|Cursor(_, after)| id(item) > after));
    items.sort_by_key(&id);
    page.page_of(items, |item| Cursor(0, id(item)))
}

fn members(team: &TeamDefinition) -> Vec<Member> {
    let members = team.members.iter().map(|member| Member {
        username: member.username().to_owned(),
        from: member.period.from,
        to: member.period.to,
    });
    members.collect()
}

pub async fn teams(scope: &Scope, page: PageRequest) -> Result<Paged<ListedTeam>> {
    let teams = scope.teams().await?;
    let definitions = scope.team_definitions().await?.unwrap_or_default();
    let listed = teams.iter().map(|team| ListedTeam {
        id: team.id.0,
        name: team.name.clone(),
        parent: teams
            .ancestors(team.id)
            .next()
            .map(|parent| parent.name.clone()),
        members: definitions
            .iter()
            .find(|definition| definition.id == Some(team.id))
            .map(members),
    });
    Ok(page_by_id(listed.collect(), page, |team| team.id))
}

pub async fn repositories(
    scope: &Scope,
    zone: &Zone,
    page: PageRequest,
) -> Result<Paged<ListedRepository>> {
    let coverage = Coverage::load(scope, zone).await?;
    let repos = coverage
        .repositories()
        .iter()
        .filter(|repo| repo.id == repo.group_id);
    let listed = repos.map(|repo| ListedRepository {
        id: repo.id.0,
        name: repo.name.clone(),
        active: repo.is_active,
        covered_from: repo.range.map(|range| range.from),
        covered_to: repo.range.map(|range| range.to),
    });
    Ok(page_by_id(listed.collect(), page, |repo| repo.id))
}
