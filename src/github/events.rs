//! Parses webhook payloads into the events that the server acts on.

use serde::Deserialize;

use super::ExternalId;
use super::payloads::{self, or_default};
use crate::model::{
    Account, AccountId, DeliveryKind, Installation, InstallationId, PullNumber, Push, Repository,
    Sha,
};

pub struct Event {
    pub installation: InstallationId,
    /// The account that the App is installed on, if the payload names it.
    pub account: Option<Account>,
    pub kind: EventKind,
}

pub enum EventKind {
    PullRequest(Repository, PullNumber),
    /// A user re-ran a pull request's check, or all the checks on a commit.
    Rerun(Repository, Sha, Option<PullNumber>),
    MergeGroup(Repository, Sha),
    Push(Repository, Push),
    Installed(Installation),
    Suspended,
    Uninstalled,
    /// Repositories were added or removed, or the account has a new name.
    InstallationChanged,
    RepositoryChanged(Repository),
    MemberLeft(AccountId),
}

/// The top-level fields of every handled event. Each event has only some of them.
#[derive(Deserialize)]
struct Envelope {
    action: Option<String>,
    installation: Option<payloads::Installation>,
    repository: Option<payloads::Repository>,
    organization: Option<payloads::Account>,
    account: Option<payloads::Account>,
    pull_request: Option<PullRequestRef>,
    check_run: Option<Check>,
    check_suite: Option<Check>,
    merge_group: Option<Check>,
    membership: Option<Membership>,
    #[serde(rename = "ref")]
    reference: Option<String>,
    before: Option<Sha>,
    after: Option<Sha>,
    forced: Option<bool>,
    #[serde(default, deserialize_with = "or_default")]
    commits: Vec<PushedCommit>,
}

#[derive(Deserialize)]
struct PullRequestRef {
    number: PullNumber,
}

/// The fields that are read from a check run, a check suite or a merge group.
#[derive(Deserialize)]
struct Check {
    head_sha: Sha,
    external_id: Option<String>,
}

#[derive(Deserialize)]
struct Membership {
    user: Option<payloads::Account>,
}

#[derive(Deserialize)]
struct PushedCommit {
    id: Sha,
    /// False if the commit had been pushed before, to any branch.
    distinct: Option<bool>,
    added: Option<Vec<String>>,
    modified: Option<Vec<String>>,
    removed: Option<Vec<String>>,
}

const HANDLED_EVENTS: [&str; 10] = [
    "pull_request",
    "check_run",
    "check_suite",
    "merge_group",
    "push",
    "installation",
    "installation_repositories",
    "installation_target",
    "repository",
    "organization",
];
const PULL_REQUEST_ACTIONS: [&str; 10] = [
    "opened",
    "reopened",
    "synchronize",
    "ready_for_review",
    "converted_to_draft",
    "edited",
    "labeled",
    "unlabeled",
    "stacked",
    "closed",
];

/// Predicts what [`parse`] does with an event, from its name and action in the delivery log.
pub(super) fn delivery_kind(name: &str, action: &str) -> DeliveryKind {
    match name {
        "ping" => DeliveryKind::Ping,
        "installation" => DeliveryKind::AlwaysStored,
        "pull_request" if PULL_REQUEST_ACTIONS.contains(&action) => DeliveryKind::AlwaysStored,
        "pull_request" => DeliveryKind::Ignored,
        // Most of these events report our own check runs.
        "check_run" | "check_suite" if action != "rerequested" => DeliveryKind::Ignored,
        _ if HANDLED_EVENTS.contains(&name) => DeliveryKind::MaybeStored,
        _ => DeliveryKind::Ignored,
    }
}

/// Returns `None` for an event that the server ignores. The error says why the body is invalid.
pub fn parse(name: &str, body: &[u8]) -> Result<Option<Event>, String> {
    if !HANDLED_EVENTS.contains(&name) {
        return payloads::parse::<serde::de::IgnoredAny>(body).map(|_| None);
    }
    let mut envelope: Envelope = payloads::parse(body)?;
    let Some(installation) = envelope.installation.take() else {
        return Ok(None);
    };
    let owner = envelope
        .repository
        .as_ref()
        .and_then(|repository| repository.owner.clone());
    let account = (envelope.account.take().or(installation.account.clone()))
        .or(owner)
        .or(envelope.organization.take());
    let id = installation.id;
    Ok(
        event_kind(name, envelope, installation.into()).map(|kind| Event {
            installation: id,
            account: account.map(Into::into),
            kind,
        }),
    )
}

fn event_kind(name: &str, envelope: Envelope, installation: Installation) -> Option<EventKind> {
    let repository = envelope.repository.map(Repository::from);
    Some(
        match (name, envelope.action.as_deref().unwrap_or_default()) {
            ("pull_request", action) if PULL_REQUEST_ACTIONS.contains(&action) => {
                EventKind::PullRequest(repository?, envelope.pull_request?.number)
            }
            ("check_run" | "check_suite", "rerequested") => {
                let check = envelope.check_run.or(envelope.check_suite)?;
                match check.external_id.as_deref().and_then(ExternalId::parse) {
                    Some(ExternalId::MergeGroup) => {
                        EventKind::MergeGroup(repository?, check.head_sha)
                    }
                    Some(ExternalId::PullRequest(number)) => {
                        EventKind::Rerun(repository?, check.head_sha, Some(number))
                    }
                    None => EventKind::Rerun(repository?, check.head_sha, None),
                }
            }
            ("merge_group", "checks_requested") => {
                EventKind::MergeGroup(repository?, envelope.merge_group?.head_sha)
            }
            ("push", _) => {
                let repository = repository?;
                let before = envelope.before?;
                let after = envelope.after?;
                let branch = envelope.reference.as_deref()?.strip_prefix("refs/heads/")?;
                if Some(branch) != repository.default_branch.as_deref() || after.is_zero() {
                    return None;
                }
                let paths = envelope
                    .commits
                    .iter()
                    .flat_map(|commit| [&commit.added, &commit.modified, &commit.removed]);
                let touches_agents = paths
                    .flatten()
                    .flatten()
                    .any(|path| crate::agents::is_configuration(path));
                // The push that creates a default branch also lists commits that other branches
                // already had.
                let new_commits = envelope
                    .commits
                    .into_iter()
                    .filter(|commit| !before.is_zero() || commit.distinct != Some(false));
                let commits = new_commits.map(|commit| commit.id).collect();
                let forced = envelope.forced == Some(true);
                EventKind::Push(
                    repository,
                    Push {
                        before,
                        after,
                        forced,
                        commits,
                        touches_agents,
                    },
                )
            }
            ("installation", "created" | "unsuspend" | "new_permissions_accepted") => {
                EventKind::Installed(installation)
            }
            ("installation", "suspend") => EventKind::Suspended,
            ("installation", "deleted") => EventKind::Uninstalled,
            ("installation_repositories", _)
            | ("installation_target" | "organization", "renamed")
            | ("repository", "deleted") => EventKind::InstallationChanged,
            ("repository", "renamed" | "transferred" | "edited" | "privatized" | "publicized") => {
                EventKind::RepositoryChanged(repository?)
            }
            ("organization", "member_removed") => {
                EventKind::MemberLeft(envelope.membership?.user?.id)
            }
            _ => return None,
        },
    )
}
