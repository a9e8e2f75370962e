//! Decides which person a change is credited to, and whether `exclude_authors` leaves it out.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use regex::Regex;

use super::bots::BotSignals;
use super::names::identity_from_author;
use crate::git;
use crate::model::{ChangeId, ContributorId, Identity, IdentityKey, OrgId, Settings};
use crate::scoring::eligibility::Skip;
use crate::store::{
    Credit, IdentityWithPerson, Participant, ParticipantRole, Store, StoreError, Tx,
};

/// The most people that are stored in each role on one change.
const MAX_PER_ROLE: usize = 50;
const CHANGES_PER_QUERY: usize = 500;

/// Devin's `Requested by: Name (@login)`, and Jules's `started by @login` after a link to its task.
static REQUESTER: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?m)(?:^[ *_>-]*[Rr]equested by[*_]*:[^@\n]*?|jules\.google\.com/[^@\n]*started by)[ (]@([A-Za-z0-9][A-Za-z0-9_-]{0,38})";
    Regex::new(pattern).expect("a valid pattern")
});

/// Everyone who is named on a change.
#[derive(Debug, Clone)]
pub struct Attribution {
    pub author: Identity,
    /// Writers are in order of precedence, which breaks ties between them.
    pub participants: Vec<Participant<Identity>>,
}

impl Attribution {
    pub fn new(author: Identity) -> Self {
        Self {
            author,
            participants: Vec::new(),
        }
    }

    /// Adds a participant, unless they already have this role, the role is full, or they are the
    /// sole author. `lines` is their effective lines, and is 0 for any role but a writer.
    pub fn add(&mut self, who: Identity, role: ParticipantRole, lines: i64) {
        let in_role = || {
            self.participants
                .iter()
                .filter(|participant| participant.role == role)
        };
        let is_new = in_role().all(|participant| participant.who.key != who.key);
        let is_sole_author =
            who.key == self.author.key && role != ParticipantRole::Writer && !self.has_writers();
        if is_new && !is_sole_author && in_role().count() < MAX_PER_ROLE {
            self.participants.push(Participant { who, role, lines });
        }
    }

    /// Adds the people named by the `Co-authored-by` lines of a message or description.
    pub fn add_co_authors(&mut self, text: &str) {
        for author in git::co_authors(text) {
            self.add(identity_from_author(&author), ParticipantRole::CoAuthor, 0);
        }
    }

    /// Adds the requesters named in the footer of an agent's pull request.
    pub fn add_requesters(&mut self, description: &str) {
        if self.has_agent() {
            for found in REQUESTER.captures_iter(description) {
                self.add(
                    Identity::from_login(&found[1]),
                    ParticipantRole::Requester,
                    0,
                );
            }
        }
    }

    /// True for a merged branch with several authors.
    pub fn has_writers(&self) -> bool {
        self.participants
            .iter()
            .any(|participant| participant.role == ParticipantRole::Writer)
    }

    /// True if the author or any writer is a coding agent.
    pub fn has_agent(&self) -> bool {
        let writers = self
            .participants
            .iter()
            .filter(|participant| participant.role == ParticipantRole::Writer);
        writers
            .map(|writer| &writer.who)
            .chain([&self.author])
            .any(|identity| bot_signals(identity).is_agent())
    }

    pub fn identities(&self) -> impl Iterator<Item = &Identity> {
        std::iter::once(&self.author)
            .chain(self.participants.iter().map(|participant| &participant.who))
    }
}

fn bot_signals(identity: &Identity) -> BotSignals<'_> {
    BotSignals::new(
        &identity.key,
        identity.github_login(),
        identity.name.as_deref(),
    )
}

/// An identity together with its person, as the credit and exclusion rules need it.
#[derive(Debug, Clone)]
pub struct ResolvedIdentity {
    /// The key of the person's primary identity.
    pub person: IdentityKey,
    /// The logins of both the identity and its person.
    pub logins: Vec<String>,
    pub names: Vec<String>,
    pub is_bot: bool,
    is_agent: bool,
}

impl From<&IdentityWithPerson> for ResolvedIdentity {
    fn from(row: &IdentityWithPerson) -> Self {
        let signals = BotSignals::new(&row.key, row.source_login.as_deref(), row.name.as_deref());
        Self {
            person: row.person_key.clone(),
            logins: vec![row.login.clone(), row.person_login.clone()],
            names: row.name.iter().chain(&row.person_name).cloned().collect(),
            is_bot: row.is_bot,
            is_agent: row.is_bot && signals.is_agent(),
        }
    }
}

/// Returns the main author of a change, and whoever it is credited to. They differ only for an
/// agent's change whose co-authors and requesters include exactly one person who is not a bot.
fn choose_author_and_credited<'a, T>(
    author: &'a T,
    participants: &'a [Participant<T>],
    resolved: impl Fn(&'a T) -> &'a ResolvedIdentity,
) -> (&'a T, &'a T) {
    let writers = || {
        participants
            .iter()
            .filter(|other| other.role == ParticipantRole::Writer)
    };
    let lines_of_person = |writer: &'a Participant<T>| -> i64 {
        let same_person =
            writers().filter(|other| resolved(&other.who).person == resolved(&writer.who).person);
        same_person.map(|other| other.lines).sum()
    };
    // A person with any effective line ranks above every bot. `max_by_key` returns the last of
    // equal elements, so the writers are reversed.
    let author = (writers().rev())
        .max_by_key(|writer| {
            let lines = lines_of_person(writer);
            (lines > 0, !resolved(&writer.who).is_bot, lines)
        })
        .map_or(author, |writer| &writer.who);
    if !resolved(author).is_agent {
        return (author, author);
    }
    let mut named_people = (participants.iter())
        .filter(|other| other.role != ParticipantRole::Writer && !resolved(&other.who).is_bot)
        .map(|other| &other.who);
    match named_people.next() {
        Some(first)
            if named_people.all(|other| resolved(other).person == resolved(first).person) =>
        {
            (author, first)
        }
        _ => (author, author),
    }
}

/// A snapshot of which person each identity belongs to.
pub struct IdentityIndex(HashMap<IdentityKey, ResolvedIdentity>);

/// What the patterns of `exclude_authors` are compared with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatchOn {
    Logins,
    /// For imported history, where most authors have no GitHub login.
    LoginsAndNames,
}

impl IdentityIndex {
    pub async fn load(store: &Store, org: OrgId) -> Result<Self, StoreError> {
        Ok(Self::from_rows(&store.identities_with_people(org).await?))
    }

    fn from_rows(rows: &[IdentityWithPerson]) -> Self {
        Self(
            rows.iter()
                .map(|row| (row.key.clone(), row.into()))
                .collect(),
        )
    }

    /// Returns the identity with its person. An identity that is not stored yet is its own person.
    pub fn resolve(&self, identity: &Identity) -> ResolvedIdentity {
        let mut resolved = self.0.get(&identity.key).cloned().unwrap_or_else(|| {
            let signals = bot_signals(identity);
            ResolvedIdentity {
                person: identity.key.clone(),
                logins: Vec::new(),
                names: Vec::new(),
                is_bot: identity.is_bot_account || signals.is_bot(),
                is_agent: signals.is_agent(),
            }
        });
        resolved.logins.push(identity.login.clone());
        resolved.names.extend(identity.name.clone());
        resolved
    }

    /// Returns the reason if `exclude_authors` leaves the change out.
    pub fn exclusion(
        &self,
        settings: &Settings,
        attribution: &Attribution,
        match_on: MatchOn,
    ) -> Option<Skip> {
        let author = self.resolve(&attribution.author);
        let participants: Vec<Participant<ResolvedIdentity>> = (attribution.participants.iter())
            .map(|other| Participant {
                who: self.resolve(&other.who),
                role: other.role,
                lines: other.lines,
            })
            .collect();
        let (author, credited) =
            choose_author_and_credited(&author, &participants, |resolved| resolved);
        match_patterns(settings, author, credited, match_on)
    }
}

/// Applies `exclude_authors`. `*[bot]` does not exclude an agent's work that is credited to a
/// person, but a pattern that names the agent does.
fn match_patterns(
    settings: &Settings,
    author: &ResolvedIdentity,
    credited: &ResolvedIdentity,
    match_on: MatchOn,
) -> Option<Skip> {
    let names = [author, credited].into_iter().flat_map(|resolved| {
        let names = resolved
            .names
            .iter()
            .filter(move |_| match_on == MatchOn::LoginsAndNames);
        resolved.logins.iter().chain(names).map(String::as_str)
    });
    settings.find_author_exclusion(names, credited.is_bot)
}

/// Returns the reason if `exclude_authors` leaves out a change that the App has read.
pub async fn exclusion(
    store: &Store,
    org: OrgId,
    settings: &Settings,
    attribution: &Attribution,
) -> Result<Option<Skip>, StoreError> {
    let keys: Vec<&IdentityKey> = attribution
        .identities()
        .map(|identity| &identity.key)
        .collect();
    let identities = IdentityIndex::from_rows(&store.identities_by_key(org, &keys).await?);
    Ok(identities.exclusion(settings, attribution, MatchOn::Logins))
}

/// Returns the reason if `exclude_authors` leaves out an imported change that is already stored.
pub async fn stored_exclusion(
    store: &Store,
    org: OrgId,
    settings: &Settings,
    change: ChangeId,
) -> Result<Option<Skip>, StoreError> {
    let identities = store.author_and_credited(org, change).await?;
    Ok(identities.and_then(|[author, credited]| {
        match_patterns(
            settings,
            &(&author).into(),
            &(&credited).into(),
            MatchOn::LoginsAndNames,
        )
    }))
}

/// Stores the participants of a change that has just been recorded, and credits it accordingly.
pub async fn save_attribution(
    tx: &mut Tx,
    org: OrgId,
    change: ChangeId,
    attribution: &Attribution,
) -> Result<(), StoreError> {
    let had_participants = tx.delete_participants(change).await?;
    if had_participants || !attribution.participants.is_empty() {
        tx.add_participants(org, change, &attribution.participants)
            .await?;
        recredit(tx, org, &[change]).await?;
    }
    tx.clear_text_of_erased(org, &[change]).await
}

/// Recomputes who is credited with stored changes, and returns those that moved to another person.
pub async fn recredit(
    tx: &mut Tx,
    org: OrgId,
    changes: &[ChangeId],
) -> Result<Vec<ChangeId>, StoreError> {
    let mut moved = Vec::new();
    for changes in changes.chunks(CHANGES_PER_QUERY) {
        let stored = tx.credits(changes).await?;
        let mut ids: Vec<ContributorId> =
            stored.iter().map(|change| change.credit.author).collect();
        ids.extend(stored.iter().filter_map(|change| change.credited_to));
        let mut participants = HashMap::<ChangeId, Vec<_>>::new();
        for (change, participant) in tx.participants(changes).await? {
            ids.push(participant.who);
            participants.entry(change).or_default().push(participant);
        }
        ids.sort_unstable();
        ids.dedup();
        let identities: HashMap<ContributorId, (ContributorId, ResolvedIdentity)> =
            (tx.identities_with_people(org, &ids).await?.iter())
                .map(|row| (row.id, (row.person_id, row.into())))
                .collect();
        if identities.len() != ids.len() {
            return Err(StoreError::Unreadable(
                "a change names a contributor that does not exist".to_owned(),
            ));
        }
        let mut updates = BTreeMap::<Credit, Vec<ChangeId>>::new();
        for change in &stored {
            let participants = participants.get(&change.id).map_or(&[][..], Vec::as_slice);
            let (&author, credited) =
                choose_author_and_credited(&change.credit.author, participants, |id| {
                    &identities[id].1
                });
            let credit = Credit {
                author,
                person: identities[change.credited_to.as_ref().unwrap_or(credited)].0,
            };
            if credit != change.credit {
                updates.entry(credit).or_default().push(change.id);
            }
            if credit.person != change.credit.person {
                moved.push(change.id);
            }
        }
        for (credit, changes) in updates {
            tx.set_credit(&changes, credit).await?;
        }
    }
    Ok(moved)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn footers_name_the_requester_and_mentions_do_not() {
        for (text, expected) in [
            ("Fix\n\nRequested by: @one", Some("one")),
            (
                "**Requested by:** Author One (@author-one)",
                Some("author-one"),
            ),
            (
                "*Created for [task](https://jules.google.com/task/1) started by @one*",
                Some("one"),
            ),
            ("Requested by: one@example.com", None),
            ("This was requested by: @one and started by @two", None),
        ] {
            let found = REQUESTER.captures(text).map(|found| found[1].to_owned());
            assert_eq!(found.as_deref(), expected, "{text}");
        }
    }
}
