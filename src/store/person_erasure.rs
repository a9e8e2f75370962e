//! Erasing one person. Their primary identity becomes an anonymous author, who keeps their scores
//! and team memberships so that no total changes. Their other identities are deleted.

use super::erased_names::{key_hash, name_hash};
use super::sql::sql;
use super::{IdentityRow, PeopleData, Result, Tx};
use crate::model::{ChangeId, ContributorId, IdentityKey, IdentityKind, Org, OrgId};
use crate::text::fold_case;

const CHANGES_PER_QUERY: usize = 500;

/// Everything that a person is known by.
struct Aliases {
    /// The primary identity, which becomes the anonymous author.
    anonymous: ContributorId,
    ids: Vec<ContributorId>,
    keys: Vec<IdentityKey>,
    /// GitHub logins and usernames, case-folded.
    logins: Vec<String>,
    names: Vec<String>,
    /// The domains of their addresses, each with its `@`.
    domains: Vec<String>,
}

impl Aliases {
    fn new(data: &PeopleData, person: ContributorId) -> Self {
        let rows: Vec<&IdentityRow> = data
            .identities
            .iter()
            .filter(|row| row.person() == person)
            .collect();
        let ids: Vec<ContributorId> = rows.iter().map(|row| row.id).collect();
        let usages = || {
            data.name_usages
                .iter()
                .filter(|usage| ids.contains(&usage.contributor_id))
        };
        let github_logins = rows.iter().filter_map(|row| row.source_login.as_ref());
        let github_logins: Vec<&String> = (github_logins.chain(usages().map(|usage| &usage.login)))
            .filter(|login| !login.is_empty())
            .collect();
        let usernames = rows.iter().map(|row| &row.resolved.login);
        let names = rows.iter().flat_map(|row| {
            [
                &row.source_name,
                &row.custom_name,
                &row.resolved.display_name,
            ]
        });
        // Only GitHub logins become keys: a username made from a name may be someone else's login.
        let login_keys = github_logins.iter().map(|login| IdentityKey::login(login));
        Self {
            anonymous: person,
            keys: rows
                .iter()
                .map(|row| row.key.clone())
                .chain(login_keys)
                .collect(),
            logins: usernames
                .chain(github_logins.iter().copied())
                .map(|login| fold_case(login))
                .collect(),
            names: names
                .flatten()
                .chain(usages().map(|usage| &usage.name))
                .cloned()
                .collect(),
            domains: (rows.iter().filter_map(|row| row.address_hint.as_ref()))
                .filter_map(|hint| Some(format!("@{}", hint.rsplit_once('@')?.1)))
                .collect(),
            ids,
        }
    }

    /// Returns case-folded strings such that every mention of the person contains at least one.
    fn search_terms(&self) -> Vec<String> {
        let longest_words = self.names.iter().filter_map(|name| {
            name.split(|c: char| !c.is_alphanumeric())
                .max_by_key(|word| word.len())
        });
        let others = self.logins.iter().chain(&self.domains).map(String::as_str);
        longest_words.chain(others).map(fold_case).collect()
    }

    fn username(&self) -> String {
        format!("erased-{}", self.anonymous)
    }
}

impl Tx {
    /// Erases the person, and returns the anonymous author's username. The transaction must hold
    /// [`Tx::lock_people`]. After the commit, call `Store::finish_erasure` with
    /// [`Org::people_erasure_key`].
    pub async fn erase_person(&mut self, org: &Org, person: ContributorId) -> Result<String> {
        let aliases = Aliases::new(&self.people_data(org.id).await?, person);
        self.mark_erasure(&org.people_erasure_key()).await?;
        let names = aliases.names.iter().filter_map(|name| name_hash(name));
        for hash in aliases
            .keys
            .iter()
            .map(key_hash)
            .chain(names)
            .collect::<Vec<_>>()
        {
            self.add_erased_hash(org.id, hash, person).await?;
        }
        self.erase_accounts(org.id, &aliases).await?;
        self.erase_identities(org.id, &aliases).await?;
        self.erase_text(org.id, &aliases).await?;
        Ok(aliases.username())
    }

    /// Anonymizes the person's actions as a user and their team memberships, and ends their access.
    async fn erase_accounts(&mut self, org: OrgId, aliases: &Aliases) -> Result<()> {
        let username = aliases.username();
        let anonymous = IdentityKey::erased(aliases.anonymous);
        // A member that stayed synced would be removed from the team by the next sync.
        let update_member = "UPDATE team_members SET username = ?, username_key = ?, identity = ?, source = 'manual' WHERE org_id = ? AND";
        let update_member = sql!(update_member, &username, &username, anonymous.as_str(), org);
        let mut statements = Vec::new();
        for key in &aliases.keys {
            statements.push(
                update_member
                    .clone()
                    .then(sql!("identity = ?", key.as_str())),
            );
            if let Some(account) = key.account_id() {
                let tokens = "UPDATE tokens SET minter_login = ?, revoked_at = COALESCE(revoked_at, ?) WHERE org_id = ? AND minter_id = ?";
                statements.extend([
                    sql!(tokens, &username, self.now, org, account),
                    sql!("DELETE FROM sessions WHERE account_id = ?", account),
                    sql!(
                        "DELETE FROM jobs WHERE key LIKE ?",
                        format!("profile:%:{account}")
                    ),
                ]);
            }
        }
        let has_account = aliases
            .keys
            .iter()
            .any(|key| key.kind() == IdentityKind::Account);
        for login in &aliases.logins {
            statements.push(
                update_member
                    .clone()
                    .then(sql!("identity IS NULL AND username_key = ?", login)),
            );
            let forks = "UPDATE name_usages SET fork_owner = NULL WHERE org_id = ? AND lower(fork_owner) = ?";
            statements.push(sql!(forks, org, login));
            let authored = [
                "UPDATE settings_versions SET author = ? WHERE org_id = ? AND lower(author) = ?",
                "UPDATE flags SET resolved_by = ? WHERE org_id = ? AND lower(resolved_by) = ?",
                "UPDATE adjustments SET author = ? WHERE change_id IN (SELECT id FROM changes WHERE org_id = ?) AND lower(author) = ?",
            ];
            let authored = authored.into_iter().filter(|_| has_account);
            statements.extend(authored.map(|update| sql!(update, &username, org, login)));
        }
        for statement in statements {
            statement.run(&mut *self).await?;
        }
        Ok(())
    }

    async fn erase_identities(&mut self, org: OrgId, aliases: &Aliases) -> Result<()> {
        let id = aliases.anonymous;
        let username = aliases.username();
        let statements = [
            sql!(
                "UPDATE changes SET author_id = ? WHERE org_id = ? AND author_id",
                id,
                org
            ),
            sql!(
                "UPDATE changes SET credited_to = ? WHERE org_id = ? AND credited_to",
                id,
                org
            ),
            sql!(
                "UPDATE participants SET contributor_id = ? WHERE contributor_id",
                id
            ),
            sql!(
                "UPDATE adjustments SET contributor_id = ? WHERE contributor_id",
                id
            ),
            sql!(
                "UPDATE erased_identities SET contributor_id = ? WHERE contributor_id",
                id
            ),
            sql!(
                "UPDATE contributors SET joined_to = NULL WHERE org_id = ? AND joined_to",
                org
            ),
            sql!(
                "UPDATE name_usages SET mailmap_id = NULL WHERE org_id = ? AND mailmap_id",
                org
            ),
            sql!("DELETE FROM flags WHERE org_id = ? AND contributor_id", org),
            sql!(
                "DELETE FROM name_usages WHERE org_id = ? AND contributor_id",
                org
            ),
            sql!(
                "DELETE FROM former_logins WHERE org_id = ? AND contributor_id",
                org
            ),
            sql!(
                "DELETE FROM separations WHERE org_id = ? AND contributor_id",
                org
            ),
            sql!("DELETE FROM separations WHERE org_id = ? AND other_id", org),
            sql!("DELETE FROM contributors WHERE id <> ? AND id", id),
        ];
        for statement in statements {
            statement.in_ids(&aliases.ids).run(&mut *self).await?;
        }
        let anonymize = "UPDATE contributors SET identity = ?, login = ?, login_key = ?, display_name = NULL, avatar_url = NULL,
            named_at = NULL, source_name = NULL, source_login = NULL, address_hint = NULL, mailbox_hash = NULL,
            joined_to = NULL, custom_name = NULL, is_bot_account = is_bot WHERE id = ?";
        let key = IdentityKey::erased(id);
        sql!(anonymize, key.as_str(), &username, &username, id)
            .run(self)
            .await
    }

    /// Clears the text of the person's changes, and removes mentions of them from everyone else's.
    async fn erase_text(&mut self, org: OrgId, aliases: &Aliases) -> Result<()> {
        let search_terms = aliases.search_terms();
        let their_changes = self.changes_involving(org, &[aliases.anonymous]).await?;
        self.clear_text_of_erased(org, &their_changes).await?;
        let erased = self.erased_names(org).await?;
        let select = sql!("SELECT id FROM changes WHERE org_id = ?", org);
        let all_changes: Vec<ChangeId> = select.column(&mut *self).await?;
        for ids in all_changes.chunks(CHANGES_PER_QUERY) {
            let select = sql!("SELECT id, title, search_text FROM changes WHERE id").in_ids(ids);
            for (id, title, search_text) in
                select.all::<(ChangeId, String, String)>(&mut *self).await?
            {
                if !search_terms.iter().any(|term| search_text.contains(term)) {
                    continue;
                }
                let description = search_text.split_once('\n').unwrap_or_default().1;
                let new_title = erased.redact(&title);
                let new_description = erased.drop_lines(description);
                if new_title != title || new_description != description {
                    let search_text = format!("{}\n{new_description}", fold_case(&new_title));
                    let update = "UPDATE changes SET title = ?, search_text = ?, updated_at = ? WHERE id = ?";
                    sql!(update, &*new_title, search_text, self.now, id)
                        .run(&mut *self)
                        .await?;
                }
            }
        }
        let notes = [
            (
                "SELECT a.id, a.reason FROM adjustments a JOIN changes c ON c.id = a.change_id WHERE c.org_id = ?",
                "UPDATE adjustments SET reason = ? WHERE id = ?",
            ),
            (
                "SELECT id, note FROM flags WHERE org_id = ?",
                "UPDATE flags SET note = ? WHERE id = ?",
            ),
            (
                "SELECT id, answer FROM flags WHERE org_id = ?",
                "UPDATE flags SET answer = ? WHERE id = ?",
            ),
        ];
        for (select, update) in notes {
            for (id, text) in sql!(select, org).all::<(i64, String)>(&mut *self).await? {
                let redacted = erased.redact(&text);
                if redacted != text {
                    sql!(update, &*redacted, id).run(&mut *self).await?;
                }
            }
        }
        Ok(())
    }
}
