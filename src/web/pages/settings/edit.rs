//! The settings form.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::SettingsTab;
use super::fields::{Field, FieldKind, SECTIONS};
use super::form::{FieldErrors, FormValues};
use super::history::SettingsDiff;
use super::trial::TrialCard;
use crate::app::access::AdminAccess;
use crate::app::admin::scoring::count_outdated;
use crate::app::org_settings::{self, SaveOutcome};
use crate::model::{IndividualFigures, Settings};
use crate::render::words::thousands;
use crate::reports::trial::MAX_CHANGES;
use crate::scoring::effort::Tier;
use crate::scoring::settings::Rules;
use crate::text::pluralize;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult, scoring_actions};

#[derive(Template)]
#[template(path = "settings/edit.html")]
struct SettingsPage {
    layout: Layout,
    /// The version that the form was filled from.
    version: i64,
    values: FormValues,
    defaults: FormValues,
    errors: FieldErrors,
    /// Who saved in the meantime, and what they changed.
    conflict: Option<(String, SettingsDiff)>,
    /// The section that was open when the form was submitted.
    section: String,
    /// True if the form has edits that are not saved.
    is_unsaved: bool,
    max_individual_figures: IndividualFigures,
    trial: TrialCard,
    /// The number of scores from older rules versions. It is 0 unless the user is an admin.
    outdated_scores: i64,
}

impl SettingsPage {
    async fn new(
        request: &OrgRequest,
        version: i64,
        values: FormValues,
    ) -> Result<Self, PageError> {
        Ok(Self {
            is_unsaved: values != FormValues::from_settings(request.current.settings()),
            layout: SettingsTab::Scoring.layout(request),
            version,
            values,
            defaults: FormValues::from_settings(&Settings::default()),
            errors: FieldErrors::new(),
            conflict: None,
            section: request.params().raw("section").to_owned(),
            max_individual_figures: request.access.max_individual_figures(),
            trial: TrialCard::new(request).await?,
            outdated_scores: 0,
        })
    }

    /// Merges in the changes that someone else saved while this form was being edited.
    async fn rebased_on_latest(mut self, admin: &AdminAccess) -> Result<Self, PageError> {
        let latest = org_settings::history(admin, None, 1).await?.pop();
        let latest = latest.ok_or(PageError::NotFound)?;
        let base = org_settings::at_version(admin, self.version)
            .await?
            .unwrap_or_default();
        let theirs = org_settings::at_version(admin, latest.version)
            .await?
            .unwrap_or_default();
        self.values = self.values.rebased(
            &FormValues::from_settings(base.settings()),
            &FormValues::from_settings(theirs.settings()),
        );
        let diff = SettingsDiff::between(&base.settings().to_toml(), &latest.toml);
        self.conflict = Some((latest.author, diff));
        self.version = latest.version;
        Ok(self)
    }

    fn textarea_rows(&self, field: &Field) -> usize {
        let min_rows = if field.reference_lists.is_empty() {
            3
        } else {
            6
        };
        (self.values.get(field.key).lines().count() + 1).clamp(min_rows, 20)
    }
}

pub async fn show_settings(request: OrgRequest) -> PageResult {
    let settings =
        org_settings::visible_settings(&request.access, request.current.settings()).await?;
    let values = FormValues::from_settings(&settings);
    let mut page = SettingsPage::new(&request, request.current.version, values).await?;
    page.is_unsaved = false;
    if let Some(admin) = request.access.to_admin() {
        page.outdated_scores = count_outdated(&admin).await?;
    }
    render(page)
}

/// The version that the submitted form was filled from.
pub fn edited_version(request: &OrgRequest) -> Result<i64, PageError> {
    let version = request
        .params()
        .parse_with("version", "a version number", |text| text.parse().ok())?;
    version
        .ok_or_else(|| PageError::BadRequest("the form has no version; reload the page".to_owned()))
}

/// Saves the settings, and returns a redirect to `path`. Returns `None` if someone else has saved
/// since `edited_version`.
pub async fn save(
    admin: &AdminAccess,
    edited_version: i64,
    rules: &Rules,
    path: &str,
) -> Result<Option<PageResult>, PageError> {
    Ok(
        match org_settings::save(admin, edited_version, rules).await? {
            SaveOutcome::Saved { version } => Some(Flash::Saved.redirect(path, version)),
            SaveOutcome::Unchanged => Some(Flash::Unchanged.redirect(path, edited_version)),
            SaveOutcome::Conflict => None,
        },
    )
}

pub async fn submit_settings(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let version = edited_version(&request)?;
    let values = FormValues::from_form(request.params(), request.current.settings());
    let (validated, values) = tokio::task::spawn_blocking(move || (values.rules(), values)).await?;
    let mut form = SettingsPage::new(&request, version, values).await?;
    let status = match validated {
        Err(errors) => {
            form.errors = errors;
            StatusCode::UNPROCESSABLE_ENTITY
        }
        Ok(rules) if request.params().get("try").is_some() => {
            form.trial.run(&request, &admin, rules).await?;
            StatusCode::OK
        }
        Ok(rules) => {
            let selection = scoring_actions::parse_range(request.params(), &admin).await?;
            if let Some(saved) = save(
                &admin,
                version,
                &rules,
                &SettingsTab::Scoring.path(&request),
            )
            .await?
            {
                if request.params().get("rescore").is_none() {
                    return saved;
                }
                let admin = admin.refreshed().await?;
                return scoring_actions::rescore(
                    &request,
                    &admin,
                    selection,
                    "/rescore",
                    "/settings",
                )
                .await;
            }
            form = form.rebased_on_latest(&admin).await?;
            StatusCode::CONFLICT
        }
    };
    Ok((status, render(form)?).into_response())
}
