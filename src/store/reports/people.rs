//! Contributors. Only someone with a visible counted change is listed.

use super::{Filter, Scope};
use crate::clock::Time;
use crate::model::ContributorId;
use crate::store::Result;
use crate::store::people::person_with_login;
use crate::store::sql::{Sql, sql};

#[derive(Debug, Clone, serde::Serialize, sqlx::FromRow)]
pub struct Contributor {
    pub id: ContributorId,
    /// The identity's key. It is not serialized, because it can contain an email address.
    #[serde(skip)]
    identity: String,
    pub login: String,
    pub display_name: Option<String>,
    pub avatar_url: Option<String>,
    pub is_bot: bool,
    pub first_seen_at: Time,
    pub last_seen_at: Time,
}

impl Contributor {
    /// False for a bot, and for deleted or erased accounts.
    pub fn is_individual(&self) -> bool {
        !self.is_bot && self.identity != "login:ghost" && !self.identity.starts_with("erased:")
    }

    /// False when the login was made from a name in a commit, or has passed to someone else.
    pub fn is_on_github(&self) -> bool {
        !self.identity.starts_with("email:")
            && !self.identity.starts_with("erased:")
            && !self.login.contains("--")
    }

    pub fn name(&self) -> &str {
        self.display_name.as_deref().unwrap_or(&self.login)
    }
}

/// A contributor's names, which are much cheaper to load than a [`Contributor`].
#[derive(Debug, Clone, serde::Serialize, sqlx::FromRow)]
pub struct Person {
    pub id: ContributorId,
    pub login: String,
    pub display_name: Option<String>,
    pub is_bot: bool,
    /// True for `ghost`, which GitHub shows for every deleted account, and for an erased person.
    pub is_ghost: bool,
}

impl Person {
    pub fn name(&self) -> &str {
        self.display_name.as_deref().unwrap_or(&self.login)
    }

    /// False for a bot and for deleted accounts, which are not ranked or compared with.
    pub fn is_individual(&self) -> bool {
        !self.is_bot && !self.is_ghost
    }
}

const SELECT_PEOPLE: &str = "SELECT p.id, p.login, p.display_name, p.is_bot, (p.identity = 'login:ghost' OR p.identity LIKE 'erased:%') AS is_ghost FROM contributors p";

impl Scope {
    /// The names for ids that a scan returned.
    pub async fn people(&self, ids: &[ContributorId]) -> Result<Vec<Person>> {
        ids.iter()
            .try_for_each(|&id| self.authorize_person(Some(id)))?;
        let select = sql!(SELECT_PEOPLE).text("WHERE p.id").in_ids(ids);
        select
            .then(sql!("AND p.org_id + 0 = ?", self.org))
            .all(&self.store)
            .await
    }

    /// Everyone whom the caller may see.
    pub async fn all_people(&self) -> Result<Vec<Person>> {
        self.visible_people().all(&self.store).await
    }

    /// Finds a person by a current, former or joined username. Returns `None` for someone whom the
    /// caller may not see.
    pub async fn person(&self, login: &str) -> Result<Option<Person>> {
        self.visible_people()
            .text("AND p.id =")
            .then(person_with_login(self.org, login))
            .first(&self.store)
            .await
    }

    /// Like [`Scope::person`], but also finds someone who has only previews or skipped changes.
    pub async fn author_named(&self, login: &str) -> Result<Option<ContributorId>> {
        if let Some(person) = self.person(login).await? {
            return Ok(Some(person.id));
        }
        let author = sql!("SELECT c.contributor_id FROM changes c")
            .then(self.where_visible())
            .text("AND c.counted = FALSE AND c.contributor_id =")
            .then(person_with_login(self.org, login))
            .text("LIMIT 1")
            .value(&self.store)
            .await?;
        self.authorize_person(author)?;
        Ok(author)
    }

    /// The id that all deleted accounts share. It names nobody, so every caller may have it.
    pub async fn ghost_id(&self) -> Result<Option<ContributorId>> {
        let select = "SELECT id FROM contributors WHERE org_id = ? AND identity = 'login:ghost'";
        sql!(select, self.org).value(&self.store).await
    }

    fn visible_people(&self) -> Sql {
        sql!(SELECT_PEOPLE)
            .then(sql!("WHERE p.org_id = ? AND", self.org))
            .then(self.name_is_visible("p.id"))
            .text("AND (SELECT c.merged_at FROM changes c")
            .then(self.where_counted(&Filter::default()))
            .text("AND c.contributor_id = p.id ORDER BY c.merged_at LIMIT 1) IS NOT NULL")
    }

    fn select_contributors(&self) -> Sql {
        let from_their_changes = || {
            sql!("FROM changes c")
                .then(self.where_counted(&Filter::default()))
                .text("AND c.contributor_id = p.id")
        };
        (sql!("SELECT p.*, (SELECT c.merged_at")
            .then(from_their_changes())
            .text("ORDER BY c.merged_at LIMIT 1) AS first_seen_at,"))
        .text("(SELECT c.merged_at")
        .then(from_their_changes())
        .text("ORDER BY c.merged_at DESC LIMIT 1) AS last_seen_at")
        .then(sql!(
            "FROM contributors p WHERE p.org_id = ? AND (SELECT c.merged_at",
            self.org
        ))
        .then(from_their_changes())
        .text("ORDER BY c.merged_at LIMIT 1) IS NOT NULL")
    }

    /// Returns the contributors with a matching change, ordered by id, which survives a rename.
    pub async fn contributors(
        &self,
        filter: &Filter,
        after: Option<ContributorId>,
        limit: usize,
    ) -> Result<Vec<Contributor>> {
        self.require_everyone()?;
        self.select_contributors()
            .text("AND (SELECT c.merged_at FROM changes c")
            .then(self.where_counted(filter))
            .text("AND c.contributor_id = p.id ORDER BY c.merged_at LIMIT 1) IS NOT NULL")
            .when(after, "AND p.id > ?")
            .then(sql!("ORDER BY p.id LIMIT ?", limit))
            .all(&self.store)
            .await
    }

    pub async fn contributor(&self, login: &str) -> Result<Option<Contributor>> {
        let select = self.select_contributors().text("AND p.id =");
        let select = select.then(person_with_login(self.org, login));
        let found: Option<Contributor> = select.first(&self.store).await?;
        self.authorize_person(found.as_ref().map(|person| person.id))?;
        Ok(found)
    }

    /// The names of the repositories that have a matching change.
    pub async fn repo_names(&self, filter: &Filter) -> Result<Vec<String>> {
        self.authorize(filter).await?;
        let select =
            sql!("SELECT name FROM repositories WHERE id IN (SELECT c.repo_id FROM changes c")
                .then(self.where_counted(filter));
        let mut names: Vec<String> = select.text(")").column(&self.store).await?;
        names.sort();
        names.dedup();
        Ok(names)
    }
}
