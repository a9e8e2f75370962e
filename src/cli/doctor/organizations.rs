//! Checks each organization's own model and its budget.

use anyhow::Result;

use super::{Report, Status, model};
use crate::app::Context;
use crate::render::words::dollars;

pub async fn check(report: &mut Report, context: &Context) -> Result<()> {
    for org in context.store.orgs().await? {
        let versioned_settings = context.store.settings(&org).await?;
        let settings = versioned_settings.settings();
        let models = context.models(&org, settings)?;
        let has_own_model = org.key_provider.is_some() || !settings.model.is_empty();
        if let Some(models) = models.as_ref().filter(|_| has_own_model) {
            model::check(report, &format!("For {}, ", org.slug), models).await?;
        }

        let budget = settings.monthly_budget_usd;
        if budget <= 0.0 {
            continue;
        }
        for model in models.iter().flat_map(model::unpriced_models) {
            let text = format!(
                "{} has a monthly budget of {}, but {model} has no price. Its calls count toward \
                 the budget only if the provider reports their cost.",
                org.slug,
                dollars(budget)
            );
            report.add(Status::Warning, "Budget", text)?;
        }
        let spent = context.store.spend_this_month(org.id).await?.cost_usd();
        if spent >= budget {
            let text = format!(
                "{} has spent {} this month, which uses up its monthly_budget_usd.",
                org.slug,
                dollars(spent)
            );
            report.add(Status::Warning, "Budget", text)?;
        }
    }
    Ok(())
}
