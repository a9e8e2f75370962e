//! Looks up the people that usernames and GitHub accounts stand for.

use std::collections::HashMap;

use crate::model::{
    AccountId, ContributorId, IdentityKey, KnownMember, MemberDefinition, MemberPeriod,
    MemberSource, OrgId,
};
use crate::store::{IdentityRow, Result, Tx};
use crate::text::fold_case;

/// The minimum Jaro-Winkler similarity at which a username is suggested for an unknown one.
const MIN_SIMILARITY: f64 = 0.9;

#[derive(Default)]
pub struct PeopleIndex {
    identities: Vec<IdentityRow>,
    by_key: HashMap<IdentityKey, usize>,
    /// Current and former usernames, case-folded.
    by_username: HashMap<String, usize>,
}

/// Identifies a member's person. Two members have equal keys if they are known to be the same
/// person.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum PersonKey {
    Known(ContributorId),
    /// Someone who has not appeared yet, by case-folded username.
    Unknown(String),
}

impl PersonKey {
    pub fn for_member(member: &MemberDefinition) -> Self {
        match &member.known {
            Some(known) => Self::Known(known.person),
            None => Self::Unknown(fold_case(&member.entered_username)),
        }
    }
}

impl PeopleIndex {
    pub async fn load(tx: &mut Tx, org: OrgId) -> Result<Self> {
        let identities = tx.people_data(org).await?.identities;
        let positions: HashMap<ContributorId, usize> = (identities.iter().enumerate())
            .map(|(position, row)| (row.id, position))
            .collect();
        let mut index = Self::default();
        for (username, id) in tx.former_usernames(org).await? {
            index
                .by_username
                .extend(positions.get(&id).map(|&position| (username, position)));
        }
        for (position, row) in identities.iter().enumerate().rev() {
            index.by_key.insert(row.key.clone(), position);
            index
                .by_username
                .insert(fold_case(&row.resolved.login), position);
        }
        Ok(Self {
            identities,
            ..index
        })
    }

    fn known_member(&self, position: usize) -> KnownMember {
        let row = &self.identities[position];
        KnownMember {
            person: row.person(),
            username: row.resolved.login.clone(),
            name: None,
        }
    }

    /// Returns a member that an admin entered.
    pub fn manual_member(&self, username: &str, period: MemberPeriod) -> MemberDefinition {
        let found = self.by_username.get(&fold_case(username)).copied();
        MemberDefinition {
            identity: found.map(|position| self.identities[position].key.clone()),
            known: found.map(|position| self.known_member(position)),
            ..MemberDefinition::manual(username.to_owned(), period)
        }
    }

    /// Returns a member that GitHub listed. A username that was made from a name in a commit does
    /// not match, since it may be someone else's login.
    pub fn github_member(&self, account: AccountId, login: &str) -> MemberDefinition {
        let key = IdentityKey::account(account);
        let by_login = || self.by_key.get(&IdentityKey::login(login));
        let found = self.by_key.get(&key).or_else(by_login);
        MemberDefinition {
            entered_username: login.to_owned(),
            known: found.map(|&position| self.known_member(position)),
            identity: Some(key),
            period: MemberPeriod::default(),
            source: MemberSource::Github,
        }
    }

    /// Returns the username that was probably meant by an unknown one, or by a display name.
    pub fn suggestion(&self, unknown: &str) -> Option<&str> {
        let unknown = fold_case(unknown);
        let similarity = |row: &IdentityRow| {
            let name = row.resolved.display_name.as_deref().map(fold_case);
            match name.as_ref() == Some(&unknown) {
                true => 1.0,
                false => strsim::jaro_winkler(&unknown, &fold_case(&row.resolved.login)),
            }
        };
        (self.identities.iter())
            .filter(|row| row.resolved.person_id.is_none())
            .map(|row| (similarity(row), row.resolved.login.as_str()))
            .filter(|(similarity, _)| *similarity >= MIN_SIMILARITY)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, username)| username)
    }
}
