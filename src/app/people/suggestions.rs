//! Finds people who may be the same, on evidence that is too weak to join them automatically.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde::Serialize;

use super::names::{full_name_key, match_key, words};
use super::profile::IdentityProfile;
use crate::model::ContributorId;
use crate::store::PeopleData;

/// A key shared by more people than this, such as a common first name, is too common to be
/// evidence.
const MAX_PEOPLE_PER_KEY: usize = 6;

/// Why two people may be the same. The variants are ordered from strongest to weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    Mailmap,
    SameName,
    SameHandle,
    ForkOwner,
    SimilarName,
    Abbreviation,
    SameFork,
}

impl Evidence {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Mailmap => ".mailmap joins them, but they have different GitHub accounts",
            Self::SameName => "they use the same full name",
            Self::SameHandle => "a login, a name or an address's local part is the same",
            Self::ForkOwner => "one sent a pull request from the other's fork",
            Self::SameFork => "they sent pull requests from the same fork",
            Self::SimilarName => "they have the same first and last name",
            Self::Abbreviation => "a login or an address's local part abbreviates the name",
        }
    }
}

/// How a key was derived from an identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum KeyKind {
    FullName,
    /// A login, a one-word name or a local part.
    Handle,
    /// A handle that is only the person's first name.
    FirstNameHandle,
    /// The first and last word of a full name, in either order.
    ShortName,
    /// An initial and the other name.
    Initials,
    /// The owner of a fork that its pull requests came from.
    ForkOwner,
}

/// Returns what it suggests when two people share a key of these kinds, or `None` if it is too
/// weak.
fn evidence(a: KeyKind, b: KeyKind) -> Option<Evidence> {
    use KeyKind::{FirstNameHandle, ForkOwner, FullName, Handle, Initials, ShortName};
    match (a.min(b), a.max(b)) {
        (FullName, FullName) => Some(Evidence::SameName),
        (FullName | Handle, Handle | FirstNameHandle) => Some(Evidence::SameHandle),
        (FullName | ShortName, ShortName) => Some(Evidence::SimilarName),
        (Handle, ShortName | Initials) => Some(Evidence::Abbreviation),
        (FullName | Handle | FirstNameHandle, ForkOwner) => Some(Evidence::ForkOwner),
        (ForkOwner, ForkOwner) => Some(Evidence::SameFork),
        _ => None,
    }
}

/// Returns the hashes of the identity's names, handles and fork owners, on which people are
/// matched.
fn keys(profile: &IdentityProfile<'_>) -> Vec<(String, KeyKind)> {
    let mut keys = Vec::new();
    let mut handles: Vec<String> = profile.row.mailbox_hash.iter().cloned().collect();
    let mut first_names = HashSet::new();
    handles.extend(profile.logins.iter().filter_map(|login| match_key(login)));
    let fork_owners = profile.fork_owners.iter().copied().filter_map(match_key);
    keys.extend(fork_owners.map(|key| (key, KeyKind::ForkOwner)));
    for name in &profile.names {
        let words = words(name.text);
        let ([first, .., last], Some(_)) = (&words[..], full_name_key(name.text)) else {
            handles.extend(match_key(name.text));
            continue;
        };
        first_names.extend(match_key(first));
        let initial = |word: &str| word.chars().take(1).collect::<String>();
        let forms = [
            (name.text.to_owned(), KeyKind::FullName),
            (format!("{first}{last}"), KeyKind::ShortName),
            (format!("{last}{first}"), KeyKind::ShortName),
            (initial(first) + last, KeyKind::Initials),
            (first.clone() + &initial(last), KeyKind::Initials),
        ];
        keys.extend(
            forms
                .iter()
                .filter_map(|(text, kind)| Some((match_key(text)?, *kind))),
        );
    }
    keys.extend(
        handles
            .into_iter()
            .map(|key| match first_names.contains(&key) {
                true => (key, KeyKind::FirstNameHandle),
                false => (key, KeyKind::Handle),
            }),
    );
    keys
}

/// Returns pairs of people, each with the strongest evidence for it. People whom an admin separated
/// and those not in `listed` are left out, and a bot is only paired with another bot.
pub fn suggest(
    data: &PeopleData,
    profiles: &[IdentityProfile<'_>],
    listed: &HashSet<ContributorId>,
) -> BTreeMap<[ContributorId; 2], Evidence> {
    let person_of = data.person_of();
    let mut pairs = BTreeMap::<[ContributorId; 2], Evidence>::new();
    let mut add_pair = |a: ContributorId, b: ContributorId, evidence: Evidence| {
        if a != b && listed.contains(&a) && listed.contains(&b) {
            let strongest = pairs.entry([a.min(b), a.max(b)]).or_insert(evidence);
            *strongest = evidence.min(*strongest);
        }
    };
    let mut holders = HashMap::<(String, bool), BTreeSet<(ContributorId, KeyKind)>>::new();
    for profile in profiles {
        let person = profile.row.person();
        if !listed.contains(&person) {
            continue;
        }
        for &target in profile
            .mailmap_targets
            .iter()
            .filter_map(|id| person_of.get(id))
        {
            add_pair(person, target, Evidence::Mailmap);
        }
        let is_bot = profile.row.resolved.is_bot;
        for (key, kind) in keys(profile) {
            // Bots' names share their last word, so only whole names and handles can match.
            if !is_bot || matches!(kind, KeyKind::FullName | KeyKind::Handle) {
                let holders = holders.entry((key, is_bot)).or_default();
                holders.insert((person, kind));
            }
        }
    }
    for holders in holders.values() {
        let people: HashSet<ContributorId> = holders.iter().map(|(person, _)| *person).collect();
        if people.len() > MAX_PEOPLE_PER_KEY {
            // People with the same full name are always suggested, but only as consecutive pairs.
            let same_full_name: Vec<_> = holders
                .iter()
                .filter(|(_, kind)| *kind == KeyKind::FullName)
                .collect();
            same_full_name
                .windows(2)
                .for_each(|pair| add_pair(pair[0].0, pair[1].0, Evidence::SameName));
            continue;
        }
        for (index, &(a, a_kind)) in holders.iter().enumerate() {
            for &(b, b_kind) in holders.iter().skip(index + 1) {
                evidence(a_kind, b_kind)
                    .into_iter()
                    .for_each(|evidence| add_pair(a, b, evidence));
            }
        }
    }
    for (a, b) in &data.separations {
        if let (Some(&a), Some(&b)) = (person_of.get(a), person_of.get(b)) {
            pairs.remove(&[a.min(b), a.max(b)]);
        }
    }
    pairs
}
