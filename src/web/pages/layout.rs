//! What every page shares: the title, the navigation and the flash message.

use askama::Template;
use axum::response::{Html, IntoResponse, Redirect};
use serde::{Deserialize, Serialize};

use super::{CurrentUser, OrgRequest, PageError, PageResult, assets};
use crate::clock::{Time, Zone};
use crate::model::OrgState;
use crate::text::{pluralize, serde_name};
use crate::web::params::Params;

#[derive(Default)]
pub struct Layout {
    pub title: String,
    /// Empty if nobody is signed in.
    pub login: String,
    pub csrf: String,
    pub is_operator: bool,
    pub is_admin: bool,
    pub org_name: String,
    /// `/orgs/SLUG`, or empty outside an organization.
    pub base: String,
    /// The selection as a query string, which every link to another report keeps.
    pub query: String,
    pub zone: Zone,
    /// True if the page says once that all its scores are estimates, instead of marking each.
    pub is_all_estimates: bool,
    pub tabs: Vec<Link>,
    /// The pages within the current tab.
    pub subtabs: Vec<Link>,
    /// The flash message, which confirms a write.
    pub notice: Option<String>,
    /// The reason why the organization's new changes are not being scored.
    pub warning: Option<&'static str>,
    pub open_flags: i64,
}

pub struct Link {
    pub label: &'static str,
    pub href: String,
    pub is_current: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    /// For a page that is in no section.
    None,
    Overview,
    Teams,
    Repositories,
    Contributors,
    OwnWork,
    Ai,
    Activity,
    Leaderboards,
    Settings,
}

/// Each tab, with its label and its path within the organization.
const TABS: [(Tab, &str, &str); 9] = [
    (Tab::Overview, "Overview", ""),
    (Tab::Teams, "Teams", "/teams"),
    (Tab::Repositories, "Repositories", "/repositories"),
    (Tab::Contributors, "Contributors", "/contributors"),
    (Tab::OwnWork, "My work", "/me"),
    (Tab::Ai, "AI", "/ai"),
    (Tab::Activity, "Activity", "/activity"),
    (Tab::Leaderboards, "Leaderboards", "/leaderboards"),
    (Tab::Settings, "Settings", "/settings"),
];

/// The message shown after a write. It is passed in the URL as a name (`done`) and a number (`n`),
/// never as free text.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Flash {
    Saved,
    Unchanged,
    Rescoring,
    Backfilling,
    Cancelled,
    Retried,
    Revoked,
    KeySet,
    KeyRemoved,
    Installed,
    TeamCreated,
    TeamSaved,
    TeamDeleted,
    TeamSyncQueued,
    TeamSyncStopped,
    Corrected,
    Flagged,
    FlagResolved,
    Adjusted,
}

impl Flash {
    fn message(params: &Params) -> Option<String> {
        let flash: Self = serde_json::from_value(params.get("done")?.into()).ok()?;
        let number: u64 = params.raw("n").parse().unwrap_or(0);
        Some(match flash {
            Self::Saved => format!(
                "Saved as version {number}. Existing scores change only when they are rescored."
            ),
            Self::Unchanged => "No changes to save.".to_owned(),
            Self::Rescoring => format!(
                "Queued {} for rescoring. Earlier scores are kept.",
                pluralize(number, "change")
            ),
            Self::Backfilling => format!("Started {}.", pluralize(number, "backfill")),
            Self::Cancelled => format!(
                "Cancelled {}. Existing scores are kept.",
                pluralize(number, "backfill")
            ),
            Self::Retried => format!("Queued {} to run now.", pluralize(number, "job")),
            Self::TeamCreated => "Team created. Add its members below.".to_owned(),
            Self::TeamSaved => "Team saved.".to_owned(),
            Self::TeamDeleted => "Team deleted.".to_owned(),
            Self::TeamSyncQueued => "Requested a sync from GitHub.".to_owned(),
            Self::TeamSyncStopped => {
                "Stopped syncing. The teams and their members are kept.".to_owned()
            }
            Self::Corrected if number == 0 => "Saved.".to_owned(),
            Self::Corrected => format!("Saved. Re-credited {}.", pluralize(number, "change")),
            Self::Flagged => "Flagged. The organization's admins can now see your note.".to_owned(),
            Self::FlagResolved => "The flag is closed.".to_owned(),
            Self::Adjusted => {
                "Saved. The totals include the adjustment, and the check run will be updated shortly.".to_owned()
            }
            Self::Revoked => "Token revoked.".to_owned(),
            Self::KeySet => {
                "Key saved and encrypted. Jobs that were waiting for it have resumed.".to_owned()
            }
            Self::KeyRemoved => {
                "Key removed. The server's default grader is used again.".to_owned()
            }
            Self::Installed => {
                "The App is installed. Start a backfill to score past pull requests.".to_owned()
            }
        })
    }

    /// Redirects to `path` with this message. `number` is the count or version that it shows.
    pub fn redirect(self, path: &str, number: impl ToString) -> PageResult {
        let query = Params::default()
            .with("done", &serde_name(&self))
            .with("n", &number.to_string());
        Ok(Redirect::to(&format!("{path}{query}")).into_response())
    }
}

impl Layout {
    pub fn anonymous(title: &str) -> Self {
        Self {
            title: title.to_owned(),
            ..Self::default()
        }
    }

    /// Formats a date as `1 May 2026`, in the selected time zone.
    pub fn day(&self, time: &Time) -> String {
        super::dates::day(self.zone.date(*time))
    }

    /// Formats a date and time to the minute, in the selected time zone.
    pub fn minute(&self, time: &Time) -> String {
        self.zone.format_to_minute(*time)
    }

    pub fn has_tab(&self, label: &str) -> bool {
        self.tabs.iter().any(|tab| tab.label == label)
    }

    pub fn assets_version(&self) -> &'static str {
        assets::version()
    }
}

impl CurrentUser {
    pub fn layout(&self, title: &str) -> Layout {
        Layout {
            login: self.session.principal().name().to_owned(),
            csrf: self.csrf.clone(),
            is_operator: self.session.is_operator(),
            notice: Flash::message(&self.params),
            ..Layout::anonymous(title)
        }
    }
}

impl OrgRequest {
    /// The path of one of the organization's pages.
    pub fn path(&self, rest: &str) -> String {
        format!("/orgs/{}{rest}", self.org().slug)
    }

    pub fn layout(&self, current: Tab, title: &str) -> Layout {
        self.layout_with_selection(current, title, &self.params().only_selection())
    }

    /// `selection` is what the links to the reports carry.
    pub fn layout_with_selection(&self, current: Tab, title: &str, selection: &Params) -> Layout {
        let settings = self.current.settings();
        let shows_everyone = self.scope().shows_everyone();
        let shown = TABS.into_iter().filter(|(tab, ..)| match tab {
            Tab::Leaderboards => shows_everyone && settings.leaderboards,
            Tab::Contributors => shows_everyone,
            Tab::OwnWork => self.scope().only_person().is_some(),
            _ => true,
        });
        let query = selection.to_string();
        let chosen_zone = self.params().get("tz").and_then(Zone::named);
        let link = |(tab, label, rest)| Link {
            label,
            href: self.path(rest) + &query,
            is_current: tab == current,
        };
        Layout {
            is_admin: self.is_admin(),
            open_flags: self.open_flags,
            org_name: self.org().name.clone(),
            base: self.path(""),
            tabs: shown.map(link).collect(),
            query,
            zone: chosen_zone.unwrap_or_else(|| settings.zone()),
            warning: match self.org().state {
                OrgState::Suspended => {
                    Some("The App is suspended on GitHub, so nothing new is scored.")
                }
                OrgState::Uninstalled => {
                    Some("The App was uninstalled, so nothing new is scored. The data is kept.")
                }
                OrgState::Active => settings
                    .paused
                    .then_some("Scoring is paused. Changes merged while it is paused are scored only by a backfill."),
            },
            ..self.user.layout(title)
        }
    }
}

pub fn render(page: impl Template) -> PageResult {
    let html = page
        .render()
        .map_err(|error| PageError::Internal(error.to_string()))?;
    Ok(Html(html).into_response())
}
