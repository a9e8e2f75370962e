//! Recognizes erased people by the hashes of their accounts, addresses and names, so that neither
//! an import nor a webhook stores them again.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::sql::sql;
use super::{Result, Tx};
use crate::crypto;
use crate::model::{
    ChangeId, ContributorId, Identity, IdentityKey, IdentityKind, MemberDefinition, OrgId,
    PLACEHOLDER_NAMES,
};
use crate::text::fold_case;

/// Replaces an erased title, and an erased name within someone else's text.
pub const ERASED_TEXT: &str = "[erased]";
const MAX_NAME_WORDS: usize = 6;

static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\w+").expect("a valid pattern"));
/// An address, or a login as in `@login`, `login/branch` or a no-reply address.
static HANDLE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+|@[\w-]+|[\w-]+/").expect("a valid pattern")
});

pub(super) fn key_hash(key: &IdentityKey) -> String {
    crypto::sha256_hex(key.as_str())
}

/// Hashes a name. Returns `None` for a single word or a placeholder, which many people share.
pub(super) fn name_hash(name: &str) -> Option<String> {
    let words: Vec<&str> = WORD.find_iter(name).map(|word| word.as_str()).collect();
    let name = fold_case(&words.join(" "));
    let is_distinctive = words.len() > 1 && !PLACEHOLDER_NAMES.contains(&&*name);
    is_distinctive.then(|| crypto::sha256_hex(format!("name:{name}")))
}

/// Maps each hash to the anonymous author that the erased person's work is credited to.
pub(super) struct ErasedNames(HashMap<String, ContributorId>);

impl ErasedNames {
    /// Returns the anonymous author if the identity is an erased person's. A different GitHub
    /// account is a different person, even if it has the same name or took over the login.
    pub fn find(&self, identity: &Identity) -> Option<ContributorId> {
        if self.0.is_empty() {
            return None;
        }
        let is_address = identity.key.kind() == IdentityKind::Address;
        let by_name = identity
            .name
            .as_deref()
            .filter(|_| is_address)
            .and_then(name_hash);
        let mut hashes = [key_hash(&identity.key)].into_iter().chain(by_name);
        hashes.find_map(|hash| self.0.get(&hash).copied())
    }

    /// True if the team member is an erased person.
    pub fn is_member(&self, member: &MemberDefinition) -> bool {
        let by_username = || IdentityKey::login(&member.entered_username);
        self.has_key(&member.identity.clone().unwrap_or_else(by_username))
    }

    fn has_key(&self, key: &IdentityKey) -> bool {
        self.0.contains_key(&key_hash(key))
    }

    /// Returns where the first handle, or else the first name, of an erased person is in the text.
    fn find_mention(&self, text: &str) -> Option<Range<usize>> {
        let is_erased = |handle: &str| match handle.split_once('@') {
            Some(("", login)) => self.has_key(&IdentityKey::login(login)),
            Some((mailbox, domain)) if domain.starts_with("users.noreply.") => self.has_key(
                &IdentityKey::login(mailbox.rsplit('+').next().unwrap_or(mailbox)),
            ),
            Some(_) => self.has_key(&IdentityKey::address(handle)),
            None => self.has_key(&IdentityKey::login(handle.trim_end_matches('/'))),
        };
        if let Some(handle) = HANDLE
            .find_iter(text)
            .find(|found| is_erased(found.as_str()))
        {
            return Some(handle.range());
        }
        let words: Vec<Range<usize>> = WORD.find_iter(text).map(|word| word.range()).collect();
        let runs = (2..=MAX_NAME_WORDS)
            .rev()
            .flat_map(|length| words.windows(length));
        runs.map(|run| run[0].start..run[run.len() - 1].end)
            .find(|run| {
                name_hash(&text[run.clone()]).is_some_and(|hash| self.0.contains_key(&hash))
            })
    }

    /// Replaces each mention of an erased person in a short text.
    pub fn redact<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match (!self.0.is_empty())
            .then(|| self.find_mention(text))
            .flatten()
        {
            None => text.into(),
            Some(found) => {
                let before = self.redact(&text[..found.start]);
                format!("{before}{ERASED_TEXT}{}", self.redact(&text[found.end..])).into()
            }
        }
    }

    /// Removes the lines of a description that mention an erased person.
    pub fn drop_lines<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.0.is_empty() {
            return text.into();
        }
        let lines = text.split_inclusive('\n');
        lines
            .filter(|line| self.find_mention(line).is_none())
            .collect()
    }
}

impl Tx {
    pub(super) async fn erased_names(&mut self, org: OrgId) -> Result<Arc<ErasedNames>> {
        if let Some(cached) = self.erased_names.get(&org) {
            return Ok(cached.clone());
        }
        let select = sql!(
            "SELECT hash, contributor_id FROM erased_identities WHERE org_id = ?",
            org
        );
        let rows: Vec<(String, ContributorId)> = select.all(&mut *self).await?;
        let names = Arc::new(ErasedNames(rows.into_iter().collect()));
        self.erased_names.insert(org, names.clone());
        Ok(names)
    }

    pub(super) async fn add_erased_hash(
        &mut self,
        org: OrgId,
        hash: String,
        anonymous: ContributorId,
    ) -> Result<()> {
        self.erased_names.remove(&org);
        let insert = "INSERT INTO erased_identities (org_id, hash, contributor_id) VALUES (?, ?, ?) ON CONFLICT DO NOTHING";
        sql!(insert, org, hash, anonymous).run(self).await
    }

    /// Records that another address belongs to an erased person.
    pub async fn extend_erasure(
        &mut self,
        org: OrgId,
        key: &IdentityKey,
        anonymous: ContributorId,
    ) -> Result<()> {
        self.add_erased_hash(org, key_hash(key), anonymous).await
    }

    /// Clears the text of each given change that an erased person wrote or is credited with.
    /// Call it last in a transaction that stores changes, once their credit is decided.
    pub async fn clear_text_of_erased(&mut self, org: OrgId, changes: &[ChangeId]) -> Result<()> {
        if self.erased_names(org).await?.0.is_empty() {
            return Ok(());
        }
        let update = "UPDATE changes SET title = ?, search_text = '', url = NULL, labels = NULL, work_evidence = '{}',
            note = CASE WHEN note LIKE 'The author matches %' THEN 'The author is in exclude_authors.' ELSE note END,
            updated_at = ?
            WHERE EXISTS (SELECT 1 FROM erased_identities e WHERE e.org_id = changes.org_id
                AND e.contributor_id IN (changes.contributor_id, changes.author_id)) AND id";
        sql!(update, ERASED_TEXT, self.now)
            .in_ids(changes)
            .run(self)
            .await
    }
}
