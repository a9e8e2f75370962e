//! Checks the GitHub App: its key, permissions, events, installations, webhooks and URLs.

use std::sync::Arc;

use anyhow::Result;

use super::{Report, Status};
use crate::app::Context;
use crate::github::manifest::{self, MissingGrant};
use crate::github::{App, AppInfo, GitHubError};
use crate::model::Installation;
use crate::net;
use crate::text::pluralize;

const GITHUB: &str = "GitHub";
const WEBHOOKS: &str = "Webhooks";

pub async fn check(report: &mut Report, context: &Context) -> Result<()> {
    let Some(app) = context.app().await? else {
        return report.add(Status::Warning, GITHUB, "There is no App yet. Run `tonnage serve` and open /setup, or set the TONNAGE_GITHUB_ variables.");
    };
    let (info, installations) = match futures_util::try_join!(app.info(), app.installations()) {
        Ok(responses) => responses,
        Err(error) => return report.add(Status::Failed, GITHUB, with_advice(&error)),
    };
    let installation_count = pluralize(installations.len(), "installation");
    let summary = format!(
        "The private key is valid for the App {}, which has {installation_count}.",
        info.name
    );
    report.add(Status::Ok, GITHUB, summary)?;
    check_permissions(report, &info, &installations)?;
    if installations.is_empty() {
        let page = info.url.as_deref().unwrap_or("its page");
        report.add(
            Status::Warning,
            GITHUB,
            format!("Install the App from {page}."),
        )?;
    }
    if app.credentials.oauth.is_none() {
        report.add(Status::Warning, GITHUB, "Only the operator can sign in. Set TONNAGE_GITHUB_CLIENT_ID and TONNAGE_GITHUB_CLIENT_SECRET for everyone else.")?;
    }
    check_public_url(report, context).await?;
    check_webhooks(report, context, &app).await
}

fn with_advice(error: &GitHubError) -> String {
    let advice = match error {
        _ if error.has_advice() => return format!("{error}."),
        GitHubError::RateLimited(_) => "Run this again later.",
        GitHubError::Transient(_) => {
            "Check TONNAGE_GITHUB_API_URL and the network. If this machine needs a proxy, set HTTPS_PROXY."
        }
        _ => {
            "Check that TONNAGE_GITHUB_APP_ID and TONNAGE_GITHUB_PRIVATE_KEY belong to the same App. Also check TONNAGE_GITHUB_API_URL and this machine's clock."
        }
    };
    format!("{error}. {advice}")
}

fn check_permissions(
    report: &mut Report,
    info: &AppInfo,
    installations: &[Installation],
) -> Result<()> {
    let missing = manifest::missing_permissions(&info.permissions);
    for installation in installations {
        let account = installation.account.as_ref();
        let name = account.map_or("an enterprise", |account| &account.login);
        if installation.is_suspended {
            report.add(Status::Warning, GITHUB, format!("The installation on {name} is suspended. Its owner can unsuspend it in its settings."))?;
        } else if !installation.permissions.is_empty() {
            let mut unaccepted = manifest::missing_permissions(&installation.permissions);
            unaccepted.retain(|permission| !missing.contains(permission));
            let problem = format!("{name} has not granted");
            report_missing(
                report,
                unaccepted,
                &problem,
                "Its owner must accept the App's new permissions.",
            )?;
        }
    }
    let fix = "Add it under Permissions & events in the App's settings.";
    report_missing(report, missing, "The App lacks the permission", fix)?;
    let events = manifest::missing_events(&info.events);
    report_missing(
        report,
        events,
        "The App is not subscribed to the event",
        fix,
    )
}

fn report_missing(
    report: &mut Report,
    missing: Vec<MissingGrant>,
    problem: &str,
    fix: &str,
) -> Result<()> {
    for MissingGrant { name, needed_for } in missing {
        let status = needed_for.map_or(Status::Failed, |_| Status::Warning);
        let feature = needed_for.unwrap_or("scoring");
        report.add(
            status,
            GITHUB,
            format!("{problem} {name}, which {feature} needs. {fix}"),
        )?;
    }
    Ok(())
}

async fn check_public_url(report: &mut Report, context: &Context) -> Result<()> {
    let public_url = context.config.public_url();
    if public_url.parse().is_ok_and(|url| net::is_loopback(&url)) {
        report.add(Status::Warning, GITHUB, "Links in check runs point to this machine. Set TONNAGE_PUBLIC_URL to the address that people use.")?;
    }
    if let Some(previous) = context.previous_callback_origin().await? {
        let advice = context.public_url_advice();
        report.add(Status::Warning, GITHUB, format!("Set-up or sign-in last worked at {previous}. {advice} The next sign-in with GitHub clears this note."))?;
    }
    Ok(())
}

async fn check_webhooks(report: &mut Report, context: &Context, app: &Arc<App>) -> Result<()> {
    let health = match context.check_webhook_health(app).await {
        Ok(health) => health,
        Err(error) => {
            return report.add(
                Status::Failed,
                WEBHOOKS,
                format!("Failed to check the webhooks: {error}."),
            );
        }
    };
    if let Some(problem) = health.problem() {
        return report.add(Status::Failed, WEBHOOKS, problem);
    }
    let Some(destination) = &health.destination else {
        return report.add(Status::Warning, WEBHOOKS, "The App's webhooks are off, so pull requests are found only once an hour. Turn them on in the App's settings.");
    };
    let deliveries = match health.successes {
        0 => "There are no recent deliveries".to_owned(),
        successes => format!("{successes} of the recent deliveries succeeded"),
    };
    report.add(
        Status::Ok,
        WEBHOOKS,
        format!("GitHub sends webhooks to {destination}. {deliveries}."),
    )
}
