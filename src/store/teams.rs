//! Teams and their dated members.
//!
//! A member is stored as an identity, not as a person, so a membership follows joins, splits and
//! renames without being rewritten.

use std::collections::{BTreeSet, HashMap};

use jiff::civil::Date;

use super::sql::{Executor, Sql, sql};
use super::{Result, Store, StoreError, Tx};
use crate::model::{
    ContributorId, GitHubTeamId, IdentityKey, KnownMember, MemberDefinition, MemberPeriod,
    MemberSource, OrgId, TeamDefinition, TeamId,
};
use crate::text::fold_case;

/// Keeps a multi-row statement well under both engines' limits on parameters.
const ROWS_PER_INSERT: usize = 200;

/// Selects the row of `contributors` that has, or last had, the username of the member `m`.
const USERNAME_HOLDER: &str = "COALESCE(
    (SELECT MIN(id) FROM contributors WHERE org_id = m.org_id AND login_key = m.username_key),
    (SELECT contributor_id FROM former_logins WHERE org_id = m.org_id AND login_key = m.username_key))";

/// Returns `FROM` and `WHERE` for the members `m`, each with its row `i` of `contributors`, if any.
///
/// A GitHub account that has not appeared under its id may have appeared under its login alone, in
/// an old no-reply address. A member without an identity is whoever has, or last had, the username.
pub(super) fn members_with_identities(org: OrgId) -> Sql {
    let by_identity = "ELSE COALESCE(
            (SELECT id FROM contributors WHERE org_id = m.org_id AND identity = m.identity),
            (SELECT id FROM contributors WHERE org_id = m.org_id AND identity = 'login:' || m.username_key))
        END WHERE m.org_id = ?";
    sql!("FROM team_members m LEFT JOIN contributors i ON i.id = CASE WHEN m.identity IS NULL THEN")
        .text(USERNAME_HOLDER)
        .then(sql!(by_identity, org))
}

pub(super) fn parse_date(stored: Option<String>) -> Result<Option<Date>> {
    let parsed = stored.map(|text| text.parse::<Date>()).transpose();
    parsed.map_err(|error| StoreError::Unreadable(error.to_string()))
}

/// A team, and one of its members if it has any.
#[derive(sqlx::FromRow)]
struct DefinitionRow {
    id: TeamId,
    name: String,
    parent: Option<String>,
    github_id: Option<GitHubTeamId>,
    username: Option<String>,
    identity: Option<IdentityKey>,
    from_date: Option<String>,
    to_date: Option<String>,
    source: Option<MemberSource>,
    person_id: Option<ContributorId>,
    login: Option<String>,
    display_name: Option<String>,
}

/// Reads the teams and their members in one query, so that they agree even outside a transaction.
async fn definitions<'a>(
    executor: impl Into<Executor<'a>>,
    org: OrgId,
) -> Result<Vec<TeamDefinition>> {
    let select = "SELECT t.id, t.name, parent.name AS parent, t.github_id, r.username, r.identity, r.from_date,
            r.to_date, r.source, r.person_id, r.login, p.display_name
        FROM teams t LEFT JOIN teams parent ON parent.id = t.parent_id
        LEFT JOIN (SELECT m.*, COALESCE(i.person_id, i.id) AS person_id, i.login";
    let rest =
        ") r ON r.team_id = t.id LEFT JOIN contributors p ON p.id = r.person_id WHERE t.org_id = ?";
    let rows: Vec<DefinitionRow> = sql!(select)
        .then(members_with_identities(org))
        .then(sql!(rest, org))
        .all(executor)
        .await?;
    let mut teams = HashMap::new();
    for row in rows {
        let team = teams.entry(row.id).or_insert_with(|| TeamDefinition {
            id: Some(row.id),
            name: row.name,
            parent: row.parent,
            github_id: row.github_id,
            members: Vec::new(),
        });
        let Some((entered_username, source)) = row.username.zip(row.source) else {
            continue;
        };
        team.members.push(MemberDefinition {
            entered_username,
            identity: row.identity,
            period: MemberPeriod {
                from: parse_date(row.from_date)?,
                to: parse_date(row.to_date)?,
            },
            source,
            known: (row.person_id.zip(row.login)).map(|(person, username)| KnownMember {
                person,
                username,
                name: row.display_name,
            }),
        });
    }
    let mut teams: Vec<TeamDefinition> = teams.into_values().collect();
    teams.sort_by_cached_key(|team| fold_case(&team.name));
    for team in &mut teams {
        team.members
            .sort_by_cached_key(|member| (fold_case(member.username()), member.period));
    }
    Ok(teams)
}

fn by_id(teams: &[TeamDefinition]) -> HashMap<TeamId, &TeamDefinition> {
    let stored = teams.iter().filter_map(|team| Some((team.id?, team)));
    stored.collect()
}

/// Each known member with their period, once for their team and once for each of its ancestors.
fn memberships(teams: &[TeamDefinition]) -> BTreeSet<(ContributorId, String, MemberPeriod)> {
    let by_name: HashMap<&str, &TeamDefinition> =
        teams.iter().map(|team| (&*team.name, team)).collect();
    let parent = |team: &&TeamDefinition| by_name.get(team.parent.as_deref()?).copied();
    let mut all = BTreeSet::new();
    for team in teams {
        for team_or_ancestor in std::iter::successors(Some(team), parent).take(teams.len()) {
            all.extend(team.members.iter().filter_map(|member| {
                Some((
                    member.known.as_ref()?.person,
                    team_or_ancestor.name.clone(),
                    member.period,
                ))
            }));
        }
    }
    all
}

impl Store {
    /// Teams are sorted by name, and members by username and date.
    pub async fn team_definitions(&self, org: OrgId) -> Result<Vec<TeamDefinition>> {
        definitions(self, org).await
    }
}

impl Tx {
    /// Teams are sorted by name, and members by username and date.
    pub async fn team_definitions(&mut self, org: OrgId) -> Result<Vec<TeamDefinition>> {
        definitions(self, org).await
    }

    /// Returns each former username, case-folded, with the identity that had it last.
    pub async fn former_usernames(&mut self, org: OrgId) -> Result<Vec<(String, ContributorId)>> {
        let select = "SELECT login_key, contributor_id FROM former_logins WHERE org_id = ?";
        sql!(select, org).all(self).await
    }

    /// Ties each member that is only a username to the identity that has it, if there is one now,
    /// so that the membership survives a later change of username.
    pub(super) async fn bind_team_members(&mut self, org: OrgId) -> Result<()> {
        sql!(
            "UPDATE team_members AS m SET identity = (SELECT identity FROM contributors WHERE id ="
        )
        .text(USERNAME_HOLDER)
        .then(sql!(") WHERE m.org_id = ? AND m.identity IS NULL AND", org))
        .text(USERNAME_HOLDER)
        .text("IS NOT NULL")
        .run(self)
        .await
    }

    /// Writes the difference between the `stored` teams and the `wanted` ones, which must be valid.
    pub async fn save_teams(
        &mut self,
        org: OrgId,
        stored: &[TeamDefinition],
        wanted: &[TeamDefinition],
    ) -> Result<()> {
        let before = by_id(stored);
        let after = by_id(wanted);
        for (&id, old) in &before {
            let statement = match after.get(&id) {
                None => "DELETE FROM teams WHERE org_id = ? AND id = ?",
                // This frees the name for another team. No valid name contains a comma.
                Some(new) if new.name != old.name => {
                    "UPDATE teams SET name_key = ',' || id WHERE org_id = ? AND id = ?"
                }
                Some(_) => continue,
            };
            sql!(statement, org, id).run(&mut *self).await?;
        }
        let mut ids = HashMap::new();
        for team in wanted {
            let key = fold_case(&team.name);
            let id = match team.id {
                Some(id) => id,
                None => {
                    let insert =
                        "INSERT INTO teams (org_id, name, name_key) VALUES (?, ?, ?) RETURNING id";
                    let insert = sql!(insert, org, &team.name, &key);
                    insert.one::<(TeamId,)>(&mut *self).await?.0
                }
            };
            ids.insert(key, id);
        }
        for team in wanted {
            let key = fold_case(&team.name);
            let id = ids[&key];
            let parent =
                (team.parent.as_deref()).and_then(|name| ids.get(&fold_case(name)).copied());
            // A parent can keep its name and still be another team, so its id is compared in SQL.
            let update = "UPDATE teams SET name = ?, name_key = ?, parent_id = ?, github_id = ? WHERE id = ?
                AND (name <> ? OR name_key <> ? OR parent_id IS DISTINCT FROM ? OR github_id IS DISTINCT FROM ?)";
            let bind_columns = |sql: Sql| {
                sql.bind(&team.name)
                    .bind(&key)
                    .bind(parent)
                    .bind(team.github_id)
            };
            bind_columns(bind_columns(sql!(update)).bind(id))
                .run(&mut *self)
                .await?;
            if before
                .get(&id)
                .is_none_or(|old| old.members != team.members)
            {
                self.replace_members(org, id, &team.members).await?;
            }
        }
        let old_memberships = memberships(stored);
        let new_memberships = memberships(&self.team_definitions(org).await?);
        let moved: Vec<ContributorId> = old_memberships
            .symmetric_difference(&new_memberships)
            .map(|(person, ..)| *person)
            .collect();
        self.touch_changes_of(org, &moved).await
    }

    async fn replace_members(
        &mut self,
        org: OrgId,
        team: TeamId,
        members: &[MemberDefinition],
    ) -> Result<()> {
        let delete = sql!("DELETE FROM team_members WHERE team_id = ?", team);
        delete.run(&mut *self).await?;
        let insert = "INSERT INTO team_members (org_id, team_id, username, username_key, identity, from_date, to_date,
            source) VALUES";
        let erased = self.erased_names(org).await?;
        let members: Vec<_> = members
            .iter()
            .filter(|member| !erased.is_member(member))
            .collect();
        for chunk in members.chunks(ROWS_PER_INSERT) {
            let rows = chunk.iter().map(|member| {
                sql!(
                    "(?, ?, ?, ?, ?, ?, ?, ?)",
                    org,
                    team,
                    &member.entered_username,
                    fold_case(&member.entered_username),
                    member.identity.as_ref().map(IdentityKey::as_str),
                    member.period.from.map(|date| date.to_string()),
                    member.period.to.map(|date| date.to_string()),
                    member.source,
                )
            });
            sql!(insert).join(",", rows).run(&mut *self).await?;
        }
        Ok(())
    }
}
