//! Everything that is stored about one person, for `tonnage people export`.

use serde::Serialize;
use serde_json::Value;
use sqlx::FromRow;

use super::sql::sql;
use super::teams::members_with_identities;
use super::{Result, Store};
use crate::clock::Time;
use crate::model::{ChangeId, ContributorId, OrgId, PullNumber};

#[derive(Debug, Serialize)]
pub struct PersonExport {
    username: String,
    identities: Vec<Identity>,
    names_in_commits: Vec<NameInCommits>,
    former_usernames: Vec<String>,
    teams: Vec<Membership>,
    changes: Vec<Change>,
    named_on: Vec<Participation>,
    flags: Vec<Flag>,
    /// Adjustments to their changes, and adjustments that they made as an admin.
    adjustments: Vec<Adjustment>,
    sessions: Vec<Session>,
    api_tokens: Vec<Token>,
    saved_settings_versions: Vec<i64>,
}

#[derive(Debug, Serialize, FromRow)]
struct Identity {
    #[serde(skip)]
    id: ContributorId,
    /// A GitHub id, a login, or the hash of an address.
    identity: String,
    login: String,
    source_login: Option<String>,
    display_name: Option<String>,
    source_name: Option<String>,
    custom_name: Option<String>,
    avatar_url: Option<String>,
    address_hint: Option<String>,
    mailbox_hash: Option<String>,
    is_bot: bool,
    marked_as: Option<String>,
    join_reason: Option<String>,
}

#[derive(Debug, Serialize, FromRow)]
struct NameInCommits {
    name: String,
    login: String,
    fork_owner: Option<String>,
    uses: i64,
    last_used_at: Time,
}

#[derive(Debug, Serialize, FromRow)]
struct Membership {
    team: String,
    from_date: Option<String>,
    to_date: Option<String>,
    source: String,
}

#[derive(Debug, Serialize, FromRow)]
struct Change {
    id: ChangeId,
    repo: String,
    number: Option<PullNumber>,
    head_sha: String,
    base_branch: String,
    title: String,
    /// The title and the description, in lower case.
    search_text: String,
    url: Option<String>,
    labels: Option<String>,
    state: String,
    outcome: String,
    note: String,
    counted: bool,
    created_at: Time,
    merged_at: Option<Time>,
    score: i64,
    kind: String,
    ai: String,
    ai_tools: String,
    work_evidence: Option<String>,
    minutes_to_merge: Option<i64>,
    net_lines: Option<f64>,
    reworked_lines: Option<i64>,
    /// Every score that the change has had, oldest first.
    #[sqlx(skip)]
    scores: Vec<Value>,
}

#[derive(Debug, Serialize, FromRow)]
struct Participation {
    change_id: ChangeId,
    role: String,
    lines: i64,
}

#[derive(Debug, Serialize, FromRow)]
struct Flag {
    change_id: ChangeId,
    note: String,
    created_at: Time,
    state: String,
    answer: String,
    resolved_by: Option<String>,
    resolved_at: Option<Time>,
}

#[derive(Debug, Serialize, FromRow)]
struct Adjustment {
    change_id: ChangeId,
    action: String,
    score: Option<i64>,
    reason: String,
    author: String,
    created_at: Time,
}

#[derive(Debug, Serialize, FromRow)]
struct Session {
    login: String,
    expires_at: Time,
}

#[derive(Debug, Serialize, FromRow)]
struct Token {
    name: String,
    created_at: Time,
    used_at: Option<Time>,
    revoked_at: Option<Time>,
}

impl Store {
    pub async fn export_person(&self, org: OrgId, person: ContributorId) -> Result<PersonExport> {
        let select = "SELECT * FROM contributors WHERE org_id = ? AND COALESCE(person_id, id) = ?
            ORDER BY person_id IS NOT NULL, id";
        let identities: Vec<Identity> = sql!(select, org, person).all(self).await?;
        let ids: Vec<ContributorId> = identities.iter().map(|identity| identity.id).collect();
        let with_identity_ids = |select| sql!(select).in_ids(&ids);
        let with_identity_keys = |select| {
            sql!(select)
                .text("IN (SELECT identity FROM contributors WHERE id")
                .in_ids(&ids)
                .text(")")
        };
        let logins =
            || with_identity_ids("IN (SELECT source_login FROM contributors WHERE id").text(")");

        let select =
            "SELECT c.*, r.name AS repo FROM changes c JOIN repositories r ON r.id = c.repo_id
            WHERE c.org_id = ? AND (c.contributor_id = ? OR c.author_id";
        let select = sql!(select, org, person)
            .in_ids(&ids)
            .text(") ORDER BY c.id");
        let mut changes: Vec<Change> = select.all(self).await?;
        for change in &mut changes {
            let select = sql!(
                "SELECT json FROM scores WHERE change_id = ? ORDER BY id",
                change.id
            );
            for json in select.column::<String>(self).await? {
                change.scores.push(serde_json::from_str(&json)?);
            }
        }
        let change_ids: Vec<ChangeId> = changes.iter().map(|change| change.id).collect();
        let adjustments = "SELECT a.* FROM adjustments a JOIN changes c ON c.id = a.change_id WHERE c.org_id = ? AND (c.id";
        let adjustments = sql!(adjustments, org)
            .in_ids(&change_ids)
            .text("OR a.author")
            .then(logins());
        let teams = sql!("SELECT (SELECT name FROM teams WHERE id = m.team_id) AS team, m.from_date, m.to_date, m.source")
            .then(members_with_identities(org))
            .then(with_identity_ids("AND i.id"));
        let tokens = with_identity_keys("SELECT * FROM tokens WHERE 'github:' || minter_id")
            .then(sql!("AND org_id = ?", org));
        let versions = sql!(
            "SELECT version FROM settings_versions WHERE org_id = ? AND author",
            org
        )
        .then(logins());
        Ok(PersonExport {
            username: identities
                .first()
                .map(|primary| primary.login.clone())
                .unwrap_or_default(),
            names_in_commits: with_identity_ids("SELECT * FROM name_usages WHERE contributor_id")
                .all(self)
                .await?,
            former_usernames: with_identity_ids(
                "SELECT login_key FROM former_logins WHERE contributor_id",
            )
            .column(self)
            .await?,
            teams: teams.all(self).await?,
            named_on: with_identity_ids("SELECT * FROM participants WHERE contributor_id")
                .all(self)
                .await?,
            flags: with_identity_ids("SELECT * FROM flags WHERE contributor_id")
                .all(self)
                .await?,
            adjustments: adjustments.text(") ORDER BY a.id").all(self).await?,
            sessions: with_identity_keys("SELECT * FROM sessions WHERE 'github:' || account_id")
                .all(self)
                .await?,
            api_tokens: tokens.all(self).await?,
            saved_settings_versions: versions.column(self).await?,
            identities,
            changes,
        })
    }
}
