//! Who is named on a change, and which person it is credited to.

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::model::{ChangeId, ContributorId, Identity, IdentityKey, OrgId, text_enum};

text_enum! {
    ParticipantRole {
        /// An author of commits in a merged branch that has several authors.
        Writer,
        /// Someone named in a `Co-authored-by` line.
        CoAuthor,
        /// An assignee of an agent's pull request, or someone named in its footer.
        Requester,
    }
}

#[derive(Debug, Clone)]
pub struct Participant<T> {
    pub who: T,
    pub role: ParticipantRole,
    /// A writer's share of the change's effective lines.
    pub lines: i64,
}

/// An identity, with the person it belongs to.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct IdentityWithPerson {
    pub id: ContributorId,
    pub key: IdentityKey,
    pub login: String,
    /// The login on GitHub, if there is one. `login` is the username in Tonnage.
    pub source_login: Option<String>,
    pub name: Option<String>,
    pub person_id: ContributorId,
    pub person_key: IdentityKey,
    pub person_login: String,
    pub person_name: Option<String>,
    pub is_bot: bool,
}

/// The identity that wrote a change, and the person it is credited to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, sqlx::FromRow)]
pub struct Credit {
    pub author: ContributorId,
    pub person: ContributorId,
}

#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct ChangeCredit {
    pub id: ChangeId,
    #[sqlx(flatten)]
    pub credit: Credit,
    /// The identity that an admin credited the change to.
    pub credited_to: Option<ContributorId>,
}

/// How many counted changes an identity wrote, or was credited with for an agent's work.
#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct CreditCount {
    #[sqlx(flatten)]
    pub credit: Credit,
    pub changes: i64,
}

const CREDIT_COLUMNS: &str =
    "COALESCE(author_id, contributor_id) AS author, contributor_id AS person";

fn identities_with_people(org: OrgId) -> Sql {
    let select = "SELECT i.id, i.identity AS key, i.login, i.source_login, i.display_name AS name, p.id AS person_id,
            p.identity AS person_key, p.login AS person_login, p.display_name AS person_name, p.is_bot
        FROM contributors i JOIN contributors p ON p.id = COALESCE(i.person_id, i.id) WHERE i.org_id = ?";
    sql!(select, org)
}

fn credits(changes: &[ChangeId]) -> Sql {
    sql!("SELECT id, credited_to,")
        .text(CREDIT_COLUMNS)
        .text("FROM changes WHERE id")
        .in_ids(changes)
}

impl Store {
    pub async fn identities_with_people(&self, org: OrgId) -> Result<Vec<IdentityWithPerson>> {
        identities_with_people(org).all(self).await
    }

    pub async fn identities_by_key(
        &self,
        org: OrgId,
        keys: &[&IdentityKey],
    ) -> Result<Vec<IdentityWithPerson>> {
        let keys = keys
            .iter()
            .map(|key| sql!("?", key.as_str()))
            .chain([sql!("NULL")]);
        identities_with_people(org)
            .text("AND i.identity IN (")
            .join(",", keys)
            .text(")")
            .all(self)
            .await
    }

    /// Returns the identity that wrote a change, and the person it is credited to.
    pub async fn author_and_credited(
        &self,
        org: OrgId,
        change: ChangeId,
    ) -> Result<Option<[IdentityWithPerson; 2]>> {
        let Some(ChangeCredit { credit, .. }) = credits(&[change]).first(self).await? else {
            return Ok(None);
        };
        let find = |id: ContributorId| {
            identities_with_people(org)
                .then(sql!("AND i.id = ?", id))
                .one(self)
        };
        Ok(Some([
            find(credit.author).await?,
            find(credit.person).await?,
        ]))
    }

    pub async fn credit_counts(&self, org: OrgId) -> Result<Vec<CreditCount>> {
        let rest = ", COUNT(*) AS changes FROM changes WHERE org_id = ? AND counted GROUP BY 1, 2";
        sql!("SELECT")
            .text(CREDIT_COLUMNS)
            .then(sql!(rest, org))
            .all(self)
            .await
    }

    /// Returns the identities that are named on a change that has not been withdrawn.
    pub async fn active_identities(&self, org: OrgId) -> Result<Vec<ContributorId>> {
        let select = "SELECT COALESCE(author_id, contributor_id) FROM changes WHERE org_id = ? AND outcome <> 'withdrawn'
            UNION SELECT credited_to FROM changes WHERE org_id = ? AND credited_to IS NOT NULL
            UNION SELECT p.contributor_id FROM participants p JOIN changes c ON c.id = p.change_id
            WHERE c.org_id = ? AND c.outcome <> 'withdrawn'";
        sql!(select, org, org, org).column(self).await
    }
}

impl Tx {
    pub async fn identities_with_people(
        &mut self,
        org: OrgId,
        ids: &[ContributorId],
    ) -> Result<Vec<IdentityWithPerson>> {
        identities_with_people(org)
            .text("AND i.id")
            .in_ids(ids)
            .all(self)
            .await
    }

    /// Returns true if the change had any participants.
    pub async fn delete_participants(&mut self, change: ChangeId) -> Result<bool> {
        Ok(sql!("DELETE FROM participants WHERE change_id = ?", change)
            .rows_affected(self)
            .await?
            > 0)
    }

    pub async fn add_participants(
        &mut self,
        org: OrgId,
        change: ChangeId,
        participants: &[Participant<Identity>],
    ) -> Result<()> {
        let mut rows = Vec::new();
        for (position, participant) in participants.iter().enumerate() {
            let id = self.save_identity(org, &participant.who).await?.id;
            rows.push(sql!(
                "(?, ?, ?, ?, ?)",
                change,
                position,
                id,
                participant.role,
                participant.lines
            ));
        }
        if rows.is_empty() {
            return Ok(());
        }
        let insert =
            "INSERT INTO participants (change_id, position, contributor_id, role, lines) VALUES";
        sql!(insert).join(",", rows).run(self).await
    }

    /// Returns each change's participants, in the order in which they were added.
    pub async fn participants(
        &mut self,
        changes: &[ChangeId],
    ) -> Result<Vec<(ChangeId, Participant<ContributorId>)>> {
        let select =
            sql!("SELECT change_id, contributor_id, role, lines FROM participants WHERE change_id");
        let rows = select
            .in_ids(changes)
            .text("ORDER BY change_id, position")
            .all(self)
            .await?;
        let participant = |(change, who, role, lines)| (change, Participant { who, role, lines });
        Ok(rows.into_iter().map(participant).collect())
    }

    pub async fn credits(&mut self, changes: &[ChangeId]) -> Result<Vec<ChangeCredit>> {
        credits(changes).all(self).await
    }

    /// Returns the changes that any of these identities wrote or is named on.
    pub async fn changes_involving(
        &mut self,
        org: OrgId,
        identities: &[ContributorId],
    ) -> Result<Vec<ChangeId>> {
        let written =
            "SELECT id FROM changes WHERE org_id = ? AND COALESCE(author_id, contributor_id)";
        let named = "UNION SELECT change_id FROM participants WHERE contributor_id";
        sql!(written, org)
            .in_ids(identities)
            .then(sql!(
                "UNION SELECT id FROM changes WHERE org_id = ? AND credited_to",
                org
            ))
            .in_ids(identities)
            .text(named)
            .in_ids(identities)
            .column(self)
            .await
    }

    pub async fn set_credit(&mut self, changes: &[ChangeId], credit: Credit) -> Result<()> {
        let update =
            "UPDATE changes SET author_id = ?, contributor_id = ?, updated_at = ? WHERE id";
        sql!(update, credit.author, credit.person, self.now)
            .in_ids(changes)
            .run(self)
            .await
    }
}
