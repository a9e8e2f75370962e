//! Every version of the settings, with what it changed.

use askama::Template;

use super::Part;
use super::edit::{save, seen_version};
use crate::scoring::diff;
use crate::scoring::settings::Settings;
use crate::store::SettingsVersion;
use crate::web::pages::frame::show;
use crate::web::pages::pager::Pager;
use crate::web::pages::{Admin, Frame, Page, PageError, Reader};

const PAGE: usize = 20;

#[derive(Template)]
#[template(path = "parts/difference.html")]
pub struct Difference {
    lines: Vec<String>,
}

impl Difference {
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
struct History {
    frame: Frame,
    current: i64,
    versions: Vec<(SettingsVersion, Difference)>,
    pager: Pager,
}

pub async fn list_versions(reader: Reader) -> Page {
    let from = reader.params().count("from", u32::MAX)?;
    let mut versions = reader
        .store()
        .settings_history(reader.org.id, from, PAGE + 1)
        .await?;
    let defaults = Settings::default().to_toml();
    let earlier = versions
        .iter()
        .skip(1)
        .map(|version| &version.toml)
        .chain([&defaults]);
    let differences = Vec::from_iter(
        earlier
            .zip(&versions)
            .map(|(before, after)| Difference::between(before, &after.toml)),
    );
    let next = versions
        .get(PAGE)
        .map(|next| format!("?from={}", next.version));
    versions.truncate(PAGE);
    show(History {
        frame: Part::History.frame(&reader),
        current: reader.current.version,
        versions: versions.into_iter().zip(differences).collect(),
        pager: Pager {
            back_label: "Newest",
            place: String::new(),
            previous: from.map(|_| Part::History.path(&reader)),
            next,
        },
    })
}

pub async fn restore_version(Admin(reader): Admin) -> Page {
    let wanted = reader
        .params()
        .raw("restore")
        .parse()
        .map_err(|_| PageError::NotFound)?;
    let rules = reader
        .store()
        .settings_at(reader.org.id, wanted)
        .await?
        .ok_or(PageError::NotFound)?;
    let overtaken = "someone else saved the settings meanwhile, so nothing was restored. Go back, reload, and look at their version first";
    let saved = save(&reader, seen_version(&reader)?, &rules, Part::History).await?;
    saved.unwrap_or_else(|| Err(PageError::Refused(overtaken.to_owned())))
}
