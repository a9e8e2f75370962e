//! Every version of the settings, with what it changed.

use askama::Template;

use super::SettingsTab;
use super::edit::{edited_version, save};
use crate::app::org_settings;
use crate::model::Settings;
use crate::scoring::diff;
use crate::store::SettingsVersion;
use crate::web::pages::layout::render;
use crate::web::pages::pager::Pager;
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult};

const PAGE_SIZE: usize = 20;

#[derive(Template)]
#[template(path = "parts/diff.html")]
pub struct SettingsDiff {
    lines: Vec<String>,
}

impl SettingsDiff {
    pub fn between(before: &str, after: &str) -> Self {
        Self {
            lines: diff::unified(before, after)
                .lines()
                .skip(1)
                .map(str::to_owned)
                .collect(),
        }
    }
}

#[derive(Template)]
#[template(path = "settings/history.html")]
struct HistoryPage {
    layout: Layout,
    current_version: i64,
    versions: Vec<(SettingsVersion, SettingsDiff)>,
    pager: Pager,
}

pub async fn list_versions(request: OrgRequest) -> PageResult {
    let from = request.params().positive_integer("from", u32::MAX)?;
    let mut versions = org_settings::history(&request.access, from, PAGE_SIZE + 1).await?;
    let defaults = Settings::default().to_toml();
    let earlier = versions
        .iter()
        .skip(1)
        .map(|version| &version.toml)
        .chain([&defaults]);
    let diffs: Vec<_> = earlier
        .zip(&versions)
        .map(|(before, after)| SettingsDiff::between(before, &after.toml))
        .collect();
    let next = versions
        .get(PAGE_SIZE)
        .map(|next| format!("?from={}", next.version));
    versions.truncate(PAGE_SIZE);
    render(HistoryPage {
        layout: SettingsTab::History.layout(&request),
        current_version: request.current.version,
        versions: versions.into_iter().zip(diffs).collect(),
        pager: Pager {
            back_label: "Newest",
            position: String::new(),
            previous: from.map(|_| SettingsTab::History.path(&request)),
            next,
        },
    })
}

pub async fn restore_version(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let version = request
        .params()
        .raw("restore")
        .parse()
        .map_err(|_| PageError::NotFound)?;
    let rules = org_settings::settings_to_restore(&admin, version)
        .await?
        .ok_or(PageError::NotFound)?;
    let conflict = "someone else saved the settings in the meantime, so nothing was restored. Go back, reload, and review their version first";
    let saved = save(
        &admin,
        edited_version(&request)?,
        &rules,
        &SettingsTab::History.path(&request),
    )
    .await?;
    saved.unwrap_or_else(|| Err(PageError::BadRequest(conflict.to_owned())))
}
