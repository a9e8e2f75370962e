//! Teams as admins and GitHub define them. Reports read [`Teams`](super::Teams) instead.

use jiff::civil::Date;

use super::{AccountId, ContributorId, GitHubTeamId, IdentityKey, TeamId, text_enum};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TeamDefinition {
    /// `None` until the team is stored.
    pub id: Option<TeamId>,
    pub name: String,
    /// The parent's name.
    pub parent: Option<String>,
    /// `None` unless the team is synced from GitHub.
    pub github_id: Option<GitHubTeamId>,
    /// The team's direct members, without those of its sub-teams.
    pub members: Vec<MemberDefinition>,
}

impl TeamDefinition {
    pub fn is_synced(&self) -> bool {
        self.github_id.is_some()
    }

    /// True if the sync maintains this member of the team.
    pub fn syncs(&self, member: &MemberDefinition) -> bool {
        self.is_synced() && member.source == MemberSource::Github
    }
}

text_enum! {
    MemberSource { Manual, Github }
}

/// One period that someone spent in a team.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MemberDefinition {
    /// The username as it was entered or synced.
    pub entered_username: String,
    /// `None` until the username matches a known identity.
    pub identity: Option<IdentityKey>,
    pub period: MemberPeriod,
    pub source: MemberSource,
    /// `None` until the member appears in the organization's history. It is not stored.
    pub known: Option<KnownMember>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KnownMember {
    pub person: ContributorId,
    /// The identity's current username.
    pub username: String,
    /// The person's display name.
    pub name: Option<String>,
}

impl MemberDefinition {
    pub fn manual(username: String, period: MemberPeriod) -> Self {
        Self {
            entered_username: username,
            identity: None,
            period,
            source: MemberSource::Manual,
            known: None,
        }
    }

    pub fn username(&self) -> &str {
        let known = self.known.as_ref();
        known.map_or(&self.entered_username, |known| &known.username)
    }

    pub fn display_name(&self) -> &str {
        let name = self.known.as_ref().and_then(|known| known.name.as_deref());
        name.unwrap_or(self.username())
    }
}

/// The dates of a membership. Both are inclusive, and `None` means unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MemberPeriod {
    pub from: Option<Date>,
    pub to: Option<Date>,
}

impl MemberPeriod {
    pub fn covers(self, date: Date) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }

    pub fn overlaps(self, other: Self) -> bool {
        let start = self.from.max(other.from).unwrap_or(Date::MIN);
        self.covers(start) && other.covers(start)
    }
}

impl std::fmt::Display for MemberPeriod {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.from, self.to) {
            (None, None) => f.write_str("no dates"),
            (Some(from), None) => write!(f, "from {from}"),
            (None, Some(to)) => write!(f, "until {to}"),
            (Some(from), Some(to)) => write!(f, "{from} to {to}"),
        }
    }
}

/// A team on GitHub.
#[derive(Debug, Clone)]
pub struct GitHubTeam {
    pub id: GitHubTeamId,
    pub name: String,
    pub slug: String,
    pub parent: Option<GitHubTeamId>,
    /// Each member's id and login. GitHub includes the members of sub-teams.
    pub members: Vec<(AccountId, String)>,
}
