//! What is known about each identity, gathered from its row and its name usages.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::bots::BotSignals;
use super::names;
use crate::model::{ContributorId, IdentityKind};
use crate::store::{IdentityRow, NameUsage, PeopleData};
use crate::text::fold_case;

/// A name that an identity uses. The derived order ranks names: the maximum is the best to display.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name<'a> {
    is_from_mailmap: bool,
    /// True for a full name, as opposed to a single word, initials or a placeholder.
    is_full: bool,
    uses: i64,
    pub text: &'a str,
}

pub struct IdentityProfile<'a> {
    pub row: &'a IdentityRow,
    /// The best name to display comes first.
    pub names: Vec<Name<'a>>,
    /// Every GitHub login that the identity has used, case-folded.
    pub logins: BTreeSet<String>,
    /// The accounts whose forks the identity's pull requests came from.
    pub fork_owners: BTreeSet<&'a str>,
    /// The identities that `.mailmap` maps this identity to.
    pub mailmap_targets: BTreeSet<ContributorId>,
    /// The username derived from the identity's name usages. `None` if the identity is in no
    /// imported repository.
    pub preferred_login: Option<String>,
    pub looks_like_bot: bool,
}

impl<'a> IdentityProfile<'a> {
    /// Returns a profile for each of `data.identities`, in the same order.
    pub fn all(data: &'a PeopleData) -> Vec<Self> {
        let mut usages = HashMap::<ContributorId, Vec<&NameUsage>>::new();
        for usage in &data.name_usages {
            usages.entry(usage.contributor_id).or_default().push(usage);
        }
        (data.identities.iter())
            .map(|row| Self::new(row, &usages.remove(&row.id).unwrap_or_default()))
            .collect()
    }

    fn new(row: &'a IdentityRow, usages: &[&'a NameUsage]) -> Self {
        let mut uses = BTreeMap::<&str, (bool, i64)>::new();
        for usage in usages.iter().filter(|usage| !usage.name.is_empty()) {
            let (is_from_mailmap, count) = uses.entry(&usage.name).or_default();
            *is_from_mailmap |= usage.is_from_mailmap;
            *count += usage.uses;
        }
        if usages.is_empty() {
            uses.extend(row.source_name.as_deref().map(|name| (name, (false, 0))));
        }
        let mut names: Vec<Name<'_>> = (uses.into_iter())
            .map(|(text, (is_from_mailmap, uses))| Name {
                is_from_mailmap,
                is_full: names::full_name_key(text).is_some(),
                uses,
                text,
            })
            .collect();
        names.sort_by(|a, b| b.cmp(a));
        let name = names.first().map(|name| name.text);
        let newest = usages
            .iter()
            .max_by_key(|usage| (usage.last_used_at, &usage.login));
        let preferred_login = newest.map(|newest| match row.key.kind() {
            IdentityKind::Address => names::username(name.unwrap_or_default()),
            _ => newest.login.clone(),
        });
        let logins: BTreeSet<String> = (usages.iter().map(|usage| &usage.login))
            .chain(&row.source_login)
            .filter(|login| !login.is_empty())
            .map(|login| fold_case(login))
            .collect();
        let is_bot_with = |login| BotSignals::new(&row.key, login, name).is_bot();
        let looks_like_bot = row.is_bot_account
            || is_bot_with(None)
            || logins.iter().any(|login| is_bot_with(Some(login)));
        Self {
            row,
            looks_like_bot,
            mailmap_targets: usages.iter().filter_map(|usage| usage.mailmap_id).collect(),
            fork_owners: (usages.iter())
                .filter_map(|usage| usage.fork_owner.as_deref())
                .collect(),
            names,
            logins,
            preferred_login,
        }
    }

    pub fn kind(&self) -> IdentityKind {
        self.row.key.kind()
    }

    pub fn name(&self) -> Option<&'a str> {
        self.names.first().map(|name| name.text)
    }
}
