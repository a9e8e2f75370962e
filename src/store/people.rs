//! The facts and corrections that people are derived from, and the derived columns.

use std::collections::HashMap;

use super::sql::{Sql, sql};
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::model::{ContributorId, IdentityKey, OrgId, RepoId, text_enum};
use crate::text::fold_case;

/// Keeps a multi-row statement well under both engines' limits on parameters.
const ROWS_PER_INSERT: usize = 200;

text_enum! {
    /// An admin's override of bot detection.
    BotOverride { Bot, Person }
}

text_enum! {
    /// Why an identity was joined to another identity's person.
    JoinReason { Admin, Mailmap, SameLogin, SameName }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct IdentityRow {
    pub id: ContributorId,
    #[sqlx(rename = "identity")]
    pub key: IdentityKey,
    /// The name from GitHub or from a commit.
    pub source_name: Option<String>,
    /// The login on GitHub, if there is one.
    pub source_login: Option<String>,
    /// True if the identity was detected as a bot. `marked_as` overrides this.
    pub is_bot_account: bool,
    /// The email address's first letter and domain.
    pub address_hint: Option<String>,
    /// A hash of the email address's local part, for suggesting matches.
    pub mailbox_hash: Option<String>,
    /// The identity that an admin joined this one to. Automatic joins are not stored here.
    pub joined_to: Option<ContributorId>,
    /// The display name that an admin set.
    pub custom_name: Option<String>,
    pub marked_as: Option<BotOverride>,
    #[sqlx(flatten)]
    pub resolved: ResolvedIdentity,
}

/// The columns of an identity that are derived from all facts and corrections.
#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct ResolvedIdentity {
    pub login: String,
    /// The person's name on a primary identity, and the identity's own name on any other.
    pub display_name: Option<String>,
    pub is_bot: bool,
    /// The primary identity, after all joins. `None` for a primary identity itself.
    pub person_id: Option<ContributorId>,
    pub join_reason: Option<JoinReason>,
}

impl IdentityRow {
    pub fn person(&self) -> ContributorId {
        self.resolved.person_id.unwrap_or(self.id)
    }
}

/// A name and login that an identity uses in an imported repository.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct NameUsage {
    pub contributor_id: ContributorId,
    pub name: String,
    /// Empty for an address.
    pub login: String,
    /// The identity that `.mailmap` maps this one to.
    pub mailmap_id: Option<ContributorId>,
    /// True if `.mailmap` gave the name.
    pub is_from_mailmap: bool,
    /// The account whose fork its latest pull request came from.
    pub fork_owner: Option<String>,
    pub uses: i64,
    pub last_used_at: Time,
}

/// Everything stored about an organization's identities.
#[derive(Debug, Clone, Default)]
pub struct PeopleData {
    /// In the order of their ids.
    pub identities: Vec<IdentityRow>,
    pub name_usages: Vec<NameUsage>,
    /// Each identity that an admin split off, with one that it was split from.
    pub separations: Vec<(ContributorId, ContributorId)>,
}

impl PeopleData {
    /// Maps each identity to the primary identity of its person.
    pub fn person_of(&self) -> HashMap<ContributorId, ContributorId> {
        let rows = self.identities.iter();
        rows.map(|row| (row.id, row.person())).collect()
    }
}

fn identities(org: OrgId) -> Sql {
    sql!(
        "SELECT * FROM contributors WHERE org_id = ? ORDER BY id",
        org
    )
}

fn name_usages(org: OrgId) -> Sql {
    sql!("SELECT * FROM name_usages WHERE org_id = ?", org)
}

fn separations(org: OrgId) -> Sql {
    sql!(
        "SELECT contributor_id, other_id FROM separations WHERE org_id = ?",
        org
    )
}

/// Selects the identity that has this username now, or else the last one that had it.
fn identity_with_login(org: OrgId, login: &str) -> Sql {
    let select = "COALESCE((SELECT MIN(id) FROM contributors WHERE org_id = ? AND login_key = ?),
        (SELECT contributor_id FROM former_logins WHERE org_id = ? AND login_key = ?))";
    sql!(select, org, fold_case(login), org, fold_case(login))
}

/// Selects the person that a current, former or joined username stands for.
pub(super) fn person_with_login(org: OrgId, login: &str) -> Sql {
    sql!("(SELECT COALESCE(person_id, id) FROM contributors WHERE id =")
        .then(identity_with_login(org, login))
        .text(")")
}

impl Store {
    pub async fn people_data(&self, org: OrgId) -> Result<PeopleData> {
        Ok(PeopleData {
            identities: identities(org).all(self).await?,
            name_usages: name_usages(org).all(self).await?,
            separations: separations(org).all(self).await?,
        })
    }

    /// Returns the current username of the person with this current, former or joined username.
    pub async fn person_login(&self, org: OrgId, login: &str) -> Result<Option<String>> {
        sql!("SELECT login FROM contributors WHERE id =")
            .then(person_with_login(org, login))
            .value(self)
            .await
    }

    pub async fn has_unresolved_identities(&self, org: OrgId) -> Result<bool> {
        let select = "SELECT id FROM contributors WHERE org_id = ? AND NOT is_resolved LIMIT 1";
        Ok(sql!(select, org)
            .value::<ContributorId>(self)
            .await?
            .is_some())
    }
}

impl Tx {
    pub async fn people_data(&mut self, org: OrgId) -> Result<PeopleData> {
        Ok(PeopleData {
            identities: identities(org).all(&mut *self).await?,
            name_usages: name_usages(org).all(&mut *self).await?,
            separations: separations(org).all(self).await?,
        })
    }

    pub async fn find_identity(&mut self, org: OrgId, login: &str) -> Result<Option<IdentityRow>> {
        sql!("SELECT * FROM contributors WHERE id =")
            .then(identity_with_login(org, login))
            .first(self)
            .await
    }

    pub async fn save_resolved(
        &mut self,
        org: OrgId,
        row: &IdentityRow,
        new: &ResolvedIdentity,
    ) -> Result<()> {
        if row.resolved.login != new.login {
            let upsert = "INSERT INTO former_logins (org_id, login_key, contributor_id) VALUES (?, ?, ?)
                ON CONFLICT (org_id, login_key) DO UPDATE SET contributor_id = excluded.contributor_id";
            sql!(upsert, org, fold_case(&row.resolved.login), row.id)
                .run(&mut *self)
                .await?;
        }
        let update = "UPDATE contributors SET login = ?, login_key = ?, display_name = ?, is_bot = ?, person_id = ?, join_reason = ?
            WHERE id = ?";
        sql!(
            update,
            &new.login,
            fold_case(&new.login),
            new.display_name.as_ref(),
            new.is_bot,
            new.person_id,
            new.join_reason,
            row.id
        )
        .run(self)
        .await
    }

    /// Marks every identity as resolved. Usernames are final at this point, so this also links team
    /// members to their identities.
    pub async fn mark_all_resolved(&mut self, org: OrgId) -> Result<()> {
        self.bind_team_members(org).await?;
        let update =
            "UPDATE contributors SET is_resolved = TRUE WHERE org_id = ? AND NOT is_resolved";
        sql!(update, org).run(self).await
    }

    pub async fn delete_name_usages(&mut self, org: OrgId, repo: RepoId) -> Result<()> {
        sql!(
            "DELETE FROM name_usages WHERE org_id = ? AND repo_id = ?",
            org,
            repo
        )
        .run(self)
        .await
    }

    /// Inserts or updates name usages. No two may have the same identity, name and login.
    pub async fn save_name_usages(
        &mut self,
        org: OrgId,
        repo: RepoId,
        usages: &[NameUsage],
    ) -> Result<()> {
        let insert = "INSERT INTO name_usages (org_id, repo_id, contributor_id, name, login, mailmap_id, is_from_mailmap,
            fork_owner, uses, last_used_at) VALUES";
        let update = "ON CONFLICT (org_id, repo_id, contributor_id, name, login) DO UPDATE SET
            mailmap_id = excluded.mailmap_id, is_from_mailmap = excluded.is_from_mailmap, last_used_at = excluded.last_used_at,
            fork_owner = COALESCE(excluded.fork_owner, name_usages.fork_owner),
            uses = CASE WHEN excluded.uses > name_usages.uses THEN excluded.uses ELSE name_usages.uses END";
        for chunk in usages.chunks(ROWS_PER_INSERT) {
            let rows = chunk.iter().map(|usage| {
                sql!(
                    "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    org,
                    repo,
                    usage.contributor_id,
                    &usage.name,
                    &usage.login,
                    usage.mailmap_id,
                    usage.is_from_mailmap,
                    usage.fork_owner.as_ref(),
                    usage.uses,
                    usage.last_used_at,
                )
            });
            sql!(insert)
                .join(",", rows)
                .text(update)
                .run(&mut *self)
                .await?;
        }
        Ok(())
    }

    pub async fn set_joined_to(
        &mut self,
        id: ContributorId,
        target: Option<ContributorId>,
    ) -> Result<()> {
        sql!(
            "UPDATE contributors SET joined_to = ? WHERE id = ?",
            target,
            id
        )
        .run(self)
        .await
    }

    pub async fn set_custom_name(
        &mut self,
        ids: &[ContributorId],
        name: Option<&str>,
    ) -> Result<()> {
        sql!("UPDATE contributors SET custom_name = ? WHERE id", name)
            .in_ids(ids)
            .run(self)
            .await
    }

    pub async fn set_bot_override(
        &mut self,
        ids: &[ContributorId],
        mark: Option<BotOverride>,
    ) -> Result<()> {
        sql!("UPDATE contributors SET marked_as = ? WHERE id", mark)
            .in_ids(ids)
            .run(self)
            .await
    }

    /// Records that each identity in `leaving` is a different person from each in `staying`.
    pub async fn add_separations(
        &mut self,
        org: OrgId,
        leaving: &[ContributorId],
        staying: &[ContributorId],
    ) -> Result<()> {
        let insert = "INSERT INTO separations (org_id, contributor_id, other_id)
            SELECT a.org_id, a.id, b.id FROM contributors a, contributors b WHERE a.org_id = ? AND a.id";
        let pairs = sql!(insert, org)
            .in_ids(leaving)
            .text("AND b.id")
            .in_ids(staying);
        pairs.text("ON CONFLICT DO NOTHING").run(self).await
    }

    /// Deletes every separation between two of these identities.
    pub async fn delete_separations(&mut self, org: OrgId, ids: &[ContributorId]) -> Result<()> {
        let delete = sql!(
            "DELETE FROM separations WHERE org_id = ? AND contributor_id",
            org
        );
        delete
            .in_ids(ids)
            .text("AND other_id")
            .in_ids(ids)
            .run(self)
            .await
    }
}
