//! The page with the grading model, its key and this month's spend.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::SettingsTab;
use crate::app::access::AdminAccess;
use crate::app::admin::model;
use crate::llm::{Models, Registration, Usage};
use crate::render::words;
use crate::store::{MonthlySpend, StoreError};
use crate::web::pages::error::sentence;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageResult};

#[derive(Template)]
#[template(path = "settings/model.html")]
struct ModelPage {
    layout: Layout,
    /// The model and its provider. `None` for the estimator.
    grader: Option<(String, &'static str)>,
    /// The provider and the last four characters of the organization's own API key.
    own_key: Option<(String, String)>,
    providers: Vec<&'static str>,
    month: MonthlySpend,
    budget: f64,
    /// True if there is a budget, but the model has no price to count against it.
    is_budget_unenforced: bool,
    problem: Option<String>,
}

async fn page(request: &OrgRequest, admin: &AdminAccess, problem: Option<String>) -> PageResult {
    let org = request.org();
    let settings = request.current.settings();
    // An unusable key must not fail this page, because this is where an admin removes it.
    let (models, problem) = match model::configured_models(request.services(), admin).await {
        Ok(models) => (models, problem),
        Err(error) => (None, problem.or(Some(sentence(&error.to_string())))),
    };
    let has_no_price = |models: &Models| {
        models
            .cost_usd(models.primary().as_str(), Usage::default())
            .is_none()
    };
    let is_budget_unenforced =
        settings.monthly_budget_usd > 0.0 && models.as_ref().is_some_and(has_no_price);
    render(ModelPage {
        layout: SettingsTab::Model.layout(request),
        grader: models.map(|models| (models.primary().to_string(), models.registration.name)),
        own_key: org.key_provider.clone().zip(org.key_last4.clone()),
        providers: Registration::accepting_org_keys()
            .map(|provider| provider.name)
            .collect(),
        budget: settings.monthly_budget_usd,
        is_budget_unenforced,
        month: model::spend_this_month(admin).await?,
        problem,
    })
}

pub async fn show_spend(AdminRequest(request, admin): AdminRequest) -> PageResult {
    page(&request, &admin, None).await
}

pub async fn set_key(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let params = request.params();
    let path = SettingsTab::Model.path(&request);
    if params.get("remove").is_some() {
        model::remove_key(&admin).await?;
        return Flash::KeyRemoved.redirect(&path, 1);
    }
    let key = params.raw("key").trim();
    let find_provider =
        |name: &str| Registration::accepting_org_keys().find(|provider| provider.name == name);
    let provider = params.parse_with(
        "provider",
        "a provider that accepts an API key",
        find_provider,
    )?;
    let stored = model::set_key(request.services(), &admin, provider, key).await;
    if let Err(StoreError::InvalidInput(message)) = stored {
        return Ok((
            StatusCode::UNPROCESSABLE_ENTITY,
            page(&request, &admin, Some(sentence(&message))).await?,
        )
            .into_response());
    }
    stored?;
    Flash::KeySet.redirect(&path, 1)
}
