//! The settings pages. Members can read the scoring settings and their history.

mod edit;
mod fields;
mod flags;
mod form;
mod history;
mod jobs;
mod model;
mod people;
mod rescore;
mod teams;
mod tokens;
mod trial;

pub use edit::{show_settings, submit_settings};
pub use flags::list_flags;
pub use history::{list_versions, restore_version};
pub use jobs::{list_jobs, retry_jobs};
pub use model::{set_key, show_spend};
pub use people::{correct_people, correct_person, list_people, show_person};
pub use rescore::{rescore_outdated, show_rescore};
pub use teams::{create_team, edit_team, list_teams, request_team_sync, show_team};
pub use tokens::{create_token, list_tokens, revoke_token};

use super::layout::{Link, Tab};
use super::{Layout, OrgRequest};
use crate::github::Role;
use crate::web::params::Params;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum SettingsTab {
    Scoring,
    History,
    Teams,
    People,
    Flags,
    Model,
    Tokens,
    Jobs,
}

/// Each tab, with its label, its path and the role that may see it. The entries are in the order
/// of [`SettingsTab`], which is used as an index.
const TABS: [(SettingsTab, &str, &str, Role); 8] = [
    (SettingsTab::Scoring, "Scoring", "/settings", Role::Member),
    (
        SettingsTab::History,
        "History",
        "/settings/history",
        Role::Member,
    ),
    (SettingsTab::Teams, "Teams", "/settings/teams", Role::Admin),
    (
        SettingsTab::People,
        "People",
        "/settings/people",
        Role::Admin,
    ),
    (SettingsTab::Flags, "Flags", "/settings/flags", Role::Admin),
    (
        SettingsTab::Model,
        "Key and spend",
        "/settings/model",
        Role::Admin,
    ),
    (
        SettingsTab::Tokens,
        "API tokens",
        "/settings/tokens",
        Role::Admin,
    ),
    (SettingsTab::Jobs, "Jobs", "/settings/jobs", Role::Admin),
];

impl SettingsTab {
    fn path(self, request: &OrgRequest) -> String {
        request.path(TABS[self as usize].2)
    }

    fn layout(self, request: &OrgRequest) -> Layout {
        let allowed = TABS
            .into_iter()
            .filter(|(.., role)| request.is_admin() || *role == Role::Member);
        let link = |(tab, label, rest, _)| Link {
            label,
            href: request.path(rest),
            is_current: tab == self,
        };
        // Only the first tab is reached with a report's selection. The others have parameters of
        // their own, such as `search`, which must not become filters.
        let selection = match self {
            Self::Scoring => request.params().only_selection(),
            _ => Params::default(),
        };
        Layout {
            subtabs: allowed.map(link).collect(),
            ..request.layout_with_selection(Tab::Settings, TABS[self as usize].1, &selection)
        }
    }
}
