//! The open flags, and the changes that are adjusted.

use askama::Template;

use super::SettingsTab;
use crate::app::flags;
use crate::model::FlagState;
use crate::store::{ChangeSummary, Flag};
use crate::web::pages::layout::render;
use crate::web::pages::{AdminRequest, Layout, PageResult};

#[derive(Template)]
#[template(path = "settings/flags.html")]
struct FlagsPage {
    layout: Layout,
    open_flags: Vec<(Flag, ChangeSummary)>,
    /// The adjusted changes. `parts/changes.html` reads them under this name.
    rows: Vec<ChangeSummary>,
}

pub async fn list_flags(AdminRequest(request, admin): AdminRequest) -> PageResult {
    render(FlagsPage {
        layout: SettingsTab::Flags.layout(&request),
        open_flags: flags::list_open(&admin).await?,
        rows: admin.scope().adjusted_changes().await?,
    })
}
