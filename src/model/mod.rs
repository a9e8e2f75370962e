//! Plain data types that the other modules share. Nothing here does I/O or parses arguments.

mod account;
mod change;
mod commit;
mod flags_and_adjustments;
mod github_repository;
mod identity;
mod ids;
mod org;
mod privacy;
mod pull_request;
mod repo;
mod settings;
mod team_definition;
mod teams;
mod text_enum;
mod webhook;
mod work;

pub use account::{Account, AccountKind, Installation};
pub use change::{
    ChangeState, NewChange, OutcomeKind, Reference, RepeatKind, RevertTarget, ScoreTrigger,
};
pub use commit::{Commit, Push};
pub use flags_and_adjustments::{AdjustmentAction, FlagState, MAX_NOTE_CHARS, Note};
pub use github_repository::{RepoName, Repository};
pub use identity::{Identity, IdentityKey, IdentityKind, PLACEHOLDER_NAMES};
pub use ids::*;
pub use org::{Org, OrgState};
pub use privacy::{IndividualFigures, MIN_ACTIVE_PEOPLE};
pub use pull_request::{Branch, PullRequest, PullRequestState};
pub use repo::Repo;
pub use settings::Settings;
pub use team_definition::{
    GitHubTeam, KnownMember, MemberDefinition, MemberPeriod, MemberSource, TeamDefinition,
};
pub use teams::{Team, TeamMember, Teams};
pub use text_enum::TextEnum;
pub(crate) use text_enum::text_enum;
pub use webhook::{DeliveryAttempt, DeliveryKind};
pub use work::{AiInvolvement, WorkKind};
