//! Teams, with their members resolved to people.

use super::Scope;
use crate::model::{ContributorId, TeamDefinition, TeamId, TeamMember, Teams};
use crate::store::Result;
use crate::store::sql::sql;
use crate::store::teams::{members_with_identities, parse_date};

#[derive(sqlx::FromRow)]
struct MemberRow {
    team_id: TeamId,
    person_id: Option<ContributorId>,
    from_date: Option<String>,
    to_date: Option<String>,
}

impl Scope {
    /// Each team's members with their usernames. Returns `None` where individual figures are
    /// hidden, since a list of members would reveal whose work a team's figures describe.
    pub async fn team_definitions(&self) -> Result<Option<Vec<TeamDefinition>>> {
        match self.shows_everyone() {
            true => Ok(Some(self.store.team_definitions(self.org).await?)),
            false => Ok(None),
        }
    }

    /// Members who have not appeared in the organization's history yet are left out.
    pub async fn teams(&self) -> Result<Teams> {
        let select = "SELECT id, name, parent_id FROM teams WHERE org_id = ?";
        let teams = sql!(select, self.org).all(&self.store).await?;
        if teams.is_empty() {
            return Ok(Teams::default());
        }
        let rows: Vec<MemberRow> = sql!(
            "SELECT m.team_id, COALESCE(i.person_id, i.id) AS person_id, m.from_date, m.to_date"
        )
        .then(members_with_identities(self.org))
        .all(&self.store)
        .await?;
        let mut memberships = Vec::with_capacity(rows.len());
        for row in rows {
            if let Some(person) = row.person_id {
                let member = TeamMember {
                    person,
                    from: parse_date(row.from_date)?,
                    to: parse_date(row.to_date)?,
                };
                memberships.push((row.team_id, member));
            }
        }
        Ok(Teams::new(teams, memberships))
    }
}
