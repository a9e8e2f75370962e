//! The people who are named on a change besides the one it is credited to.

use super::{ChangeSummary, Filter, Scope};
use crate::model::{ChangeId, ContributorId};
use crate::store::sql::sql;
use crate::store::{ParticipantRole, Result};

/// A person in one role on a change, with the lines of all their identities.
#[derive(Debug, Clone, serde::Serialize, sqlx::FromRow)]
pub struct NamedPerson {
    pub login: String,
    pub display_name: Option<String>,
    pub role: ParticipantRole,
    /// A writer's share of the effective lines.
    pub lines: i64,
    /// True if the person has a visible counted change, and therefore a contributor page.
    pub has_page: bool,
}

impl NamedPerson {
    pub fn name(&self) -> &str {
        self.display_name.as_deref().unwrap_or(&self.login)
    }
}

impl Scope {
    /// Returns the change's participants, those with the most lines first.
    pub async fn named_people(&self, id: ChangeId) -> Result<Vec<NamedPerson>> {
        let from = "FROM participants n JOIN changes c ON c.id = n.change_id
            JOIN contributors i ON i.id = n.contributor_id JOIN contributors p ON p.id = COALESCE(i.person_id, i.id)";
        let group = "AND c.id = ? GROUP BY p.id, p.login, p.display_name, n.role ORDER BY SUM(n.lines) DESC, MIN(n.position)";
        sql!("SELECT p.login, p.display_name, n.role, CAST(SUM(n.lines) AS BIGINT) AS lines, EXISTS (SELECT 1 FROM changes c")
            .then(self.where_visible())
            .text("AND c.counted AND c.contributor_id = p.id) AS has_page")
            .text(from)
            .then(self.where_visible())
            .text("AND")
            .then(self.name_is_visible("p.id"))
            .then(sql!(group, id))
            .all(&self.store)
            .await
    }

    /// Returns the newest matching changes that name the person, but are credited to someone else.
    pub async fn co_authored(
        &self,
        filter: &Filter,
        person: ContributorId,
        limit: usize,
    ) -> Result<Vec<ChangeSummary>> {
        let named = "AND c.contributor_id <> ? AND c.id IN (SELECT n.change_id FROM participants n
            WHERE n.role <> 'requester' AND n.contributor_id IN
                (SELECT id FROM contributors WHERE org_id = ? AND COALESCE(person_id, id) = ?))
            ORDER BY c.merged_at DESC, c.id DESC LIMIT ?";
        self.authorize_person(Some(person))?;
        self.authorize(filter).await?;
        self.select_summaries()
            .then(self.where_counted(filter))
            .then(sql!(named, person, self.org, person, limit))
            .all(&self.store)
            .await
    }
}
