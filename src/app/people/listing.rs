//! The list of people, their identities and the suggested joins, as admins see it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use serde::Serialize;

use super::names::words;
use super::profile::IdentityProfile;
use super::suggestions::{Evidence, suggest};
use crate::app::access::AdminAccess;
use crate::model::{ContributorId, IdentityKind};
use crate::store::{BotOverride, JoinReason, PeopleData, StoreError};
use crate::text::fold_case;

#[derive(Debug, Serialize)]
pub struct PeopleList {
    /// Sorted by number of changes, descending.
    pub people: Vec<ListedPerson>,
    pub suggestions: Vec<Suggestion>,
}

#[derive(Debug, Serialize)]
pub struct ListedPerson {
    pub username: String,
    pub display_name: Option<String>,
    /// The name that an admin chose, if any.
    pub custom_name: Option<String>,
    pub is_bot: bool,
    /// An admin's override of bot detection, if any.
    pub marked_as: Option<BotOverride>,
    /// How many counted changes are credited to them. `None` if individual figures are hidden.
    pub changes: Option<i64>,
    /// The primary identity comes first.
    pub identities: Vec<ListedIdentity>,
    /// The usernames of the people that an admin split or kept apart from this one.
    pub kept_apart_from: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ListedIdentity {
    pub username: String,
    pub kind: IdentityKind,
    /// The GitHub login, or the address's first letter and domain.
    pub label: String,
    pub names: Vec<String>,
    /// `None` for the primary identity.
    pub joined_by: Option<JoinReason>,
    /// How many counted changes it wrote. `None` if individual figures are hidden.
    pub changes: Option<i64>,
}

#[derive(Debug, Serialize)]
pub struct Suggestion {
    /// The username to keep: the one with a GitHub account, or else with more changes.
    pub username: String,
    /// The username of the person to join into `username`.
    pub other: String,
    pub evidence: Evidence,
    pub reason: &'static str,
}

impl PeopleList {
    pub fn find(&self, username: &str) -> Option<&ListedPerson> {
        self.people
            .iter()
            .find(|person| person.username == username)
    }

    /// Returns the people with this text in a name, a username or a label, ignoring case and
    /// accents.
    pub fn search(&self, text: &str) -> Vec<&ListedPerson> {
        let folded = fold_case(text);
        let letters = words(text).concat();
        let matches = |text: &str| {
            fold_case(text).contains(&folded)
                || (!letters.is_empty() && words(text).concat().contains(&letters))
        };
        let found = self.people.iter().filter(|person| {
            let mut texts = person.identities.iter().flat_map(|identity| {
                let names = identity.names.iter();
                names.chain([&identity.username, &identity.label])
            });
            matches(person.name()) || texts.any(|text| matches(text))
        });
        found.collect()
    }
}

impl ListedPerson {
    pub fn name(&self) -> &str {
        self.display_name.as_deref().unwrap_or(&self.username)
    }
}

impl ListedIdentity {
    fn new(profile: &IdentityProfile<'_>, changes: Option<i64>) -> Self {
        let row = profile.row;
        let login = profile
            .preferred_login
            .as_ref()
            .or(row.source_login.as_ref())
            .unwrap_or(&row.resolved.login);
        Self {
            username: row.resolved.login.clone(),
            kind: profile.kind(),
            label: match profile.kind() {
                IdentityKind::Address => row
                    .address_hint
                    .clone()
                    .unwrap_or_else(|| "an address".to_owned()),
                IdentityKind::Login => format!("@{login} (login only)"),
                IdentityKind::Account => format!("@{login}"),
            },
            names: profile
                .names
                .iter()
                .map(|name| name.text.to_owned())
                .collect(),
            joined_by: row.resolved.join_reason,
            changes,
        }
    }

    /// Says why the identity was joined. Returns `None` for the primary one.
    pub fn reason(&self) -> Option<&'static str> {
        self.joined_by.map(describe_join)
    }
}

pub fn describe_join(reason: JoinReason) -> &'static str {
    match reason {
        JoinReason::Admin => "joined by an admin",
        JoinReason::Mailmap => "joined by .mailmap",
        JoinReason::SameLogin => "same GitHub login",
        JoinReason::SameName => "same full name",
    }
}

/// Returns the username of the person that a current, former or joined username stands for.
pub async fn current_username(
    admin: &AdminAccess,
    username: &str,
) -> Result<Option<String>, StoreError> {
    admin.store().person_login(admin.org().id, username).await
}

/// Lists everyone who is named on a change that has not been withdrawn.
pub async fn list(admin: &AdminAccess) -> Result<PeopleList, StoreError> {
    let store = admin.store();
    let org = admin.org().id;
    let data = store.people_data(org).await?;
    let active: HashSet<ContributorId> = store.active_identities(org).await?.into_iter().collect();
    let mut changes_by_author = HashMap::<ContributorId, i64>::new();
    let mut changes_by_person = HashMap::<ContributorId, i64>::new();
    for count in store.credit_counts(org).await? {
        *changes_by_author.entry(count.credit.author).or_default() += count.changes;
        *changes_by_person.entry(count.credit.person).or_default() += count.changes;
    }
    // The list is sorted by these values, so when counts are hidden its order does not leak them.
    let visible_count = |count: Option<&i64>| {
        admin
            .scope()
            .shows_everyone()
            .then(|| count.copied().unwrap_or(0))
    };
    let profiles = IdentityProfile::all(&data);
    let listed: HashSet<ContributorId> = (data.identities.iter())
        .filter(|row| active.contains(&row.id))
        .map(|row| row.person())
        .collect();
    let mut people = HashMap::<ContributorId, ListedPerson>::new();
    let (primary, joined): (Vec<_>, Vec<_>) = (profiles.iter())
        .filter(|profile| listed.contains(&profile.row.person()))
        .partition(|profile| profile.row.resolved.person_id.is_none());
    for profile in primary.into_iter().chain(joined) {
        let row = profile.row;
        let person = people.entry(row.person()).or_insert_with(|| ListedPerson {
            username: row.resolved.login.clone(),
            display_name: row.resolved.display_name.clone(),
            custom_name: None,
            is_bot: row.resolved.is_bot,
            marked_as: None,
            changes: visible_count(changes_by_person.get(&row.id)),
            identities: Vec::new(),
            kept_apart_from: Vec::new(),
        });
        // Show a correction only if it is in effect, which it is not on an identity that an admin
        // joined into this person.
        if row.custom_name.is_some() && row.custom_name == person.display_name {
            person.custom_name.clone_from(&row.custom_name);
        }
        person.marked_as = person.marked_as.or(row
            .marked_as
            .filter(|&mark| (mark == BotOverride::Bot) == person.is_bot));
        person.identities.push(ListedIdentity::new(
            profile,
            visible_count(changes_by_author.get(&row.id)),
        ));
    }
    add_separations(&data, &mut people);
    let sort_key = |person: &ListedPerson| (Reverse(person.changes), person.username.clone());
    let mut pairs: Vec<([&ListedPerson; 2], Evidence)> = (suggest(&data, &profiles, &listed)
        .into_iter())
    .map(|(ids, evidence)| {
        let mut pair = ids.map(|id| &people[&id]);
        pair.sort_by_key(|person| (person.identities[0].kind, sort_key(person)));
        (pair, evidence)
    })
    .filter(|(pair, _)| is_worth_joining(pair))
    .collect();
    pairs.sort_by_key(|([first, second], evidence)| {
        let fewer = first.changes.min(second.changes);
        let more = first.changes.max(second.changes);
        (
            fewer == Some(0),
            *evidence,
            Reverse(more),
            sort_key(first),
            sort_key(second),
        )
    });
    let suggestions = (pairs.into_iter())
        .map(|([first, second], evidence)| Suggestion {
            username: first.username.clone(),
            other: second.username.clone(),
            evidence,
            reason: evidence.describe(),
        })
        .collect();
    let mut people: Vec<ListedPerson> = people.into_values().collect();
    people.sort_by_cached_key(sort_key);
    Ok(PeopleList {
        people,
        suggestions,
    })
}

/// True if the join could affect any credit. For people, it is enough that one of the two has
/// changes, because an agent's change may name both. For bots, both must have changes.
fn is_worth_joining([first, second]: &[&ListedPerson; 2]) -> bool {
    match first.is_bot {
        true => first.changes != Some(0) && second.changes != Some(0),
        false => first.changes != Some(0) || second.changes != Some(0),
    }
}

fn add_separations(data: &PeopleData, people: &mut HashMap<ContributorId, ListedPerson>) {
    let person_of = data.person_of();
    let pairs: BTreeSet<[ContributorId; 2]> = (data.separations.iter())
        .filter_map(|(a, b)| Some([*person_of.get(a)?, *person_of.get(b)?]))
        .filter(|[a, b]| a != b)
        .flat_map(|[a, b]| [[a, b], [b, a]])
        .collect();
    for [id, other] in pairs {
        if let [Some(person), Some(other)] = people.get_disjoint_mut([&id, &other]) {
            person.kept_apart_from.push(other.username.clone());
        }
    }
}
