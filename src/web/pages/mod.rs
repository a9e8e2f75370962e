//! The pages, rendered on the server. Every one works without scripts.
//!
//! Every route except sign-in, the guide and the assets is behind [`session::require_session`],
//! which also checks the CSRF token of each write. The organization pages have no router state, so
//! they can reach data only through the access that [`OrgRequest`] or [`AdminRequest`] carries.

mod activity;
mod ai;
mod assets;
mod chart;
mod contributors;
mod cookies;
mod dashboard;
mod dates;
mod disputes;
mod error;
mod extractors;
mod figures;
mod filter_bar;
mod guide;
mod home;
mod layout;
mod leaderboards;
mod notes;
mod pager;
mod pull_request;
mod report_request;
mod repositories;
mod scoring_actions;
mod session;
mod settings;
mod setup;
mod sign_in;
mod table;
mod teams;

use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use http::{HeaderName, HeaderValue, header};
use tower_http::compression::CompressionLayer;
use tower_http::csrf::CsrfLayer;

use crate::app::{Context, Services};
use error::{PageError, PageResult};
use extractors::{AdminRequest, OrgRequest};
use layout::Layout;
use report_request::ReportRequest;
use session::CurrentUser;

pub fn router(context: &Arc<Context>) -> anyhow::Result<Router> {
    let stateless = Router::new()
        .route("/", get(home::show_home))
        .route("/logout", post(sign_in::sign_out))
        .route("/orgs", get(home::list_organizations))
        .route("/orgs/{slug}", get(dashboard::show_overview))
        .route("/orgs/{slug}/", get(dashboard::show_overview))
        .route("/orgs/{slug}/options", get(filter_bar::list_options))
        .route("/orgs/{slug}/teams", get(teams::list_teams))
        .route("/orgs/{slug}/teams/{name}", get(teams::show_team))
        .route(
            "/orgs/{slug}/repositories/{*name}",
            get(repositories::show_repository),
        )
        .route("/orgs/{slug}/ai", get(ai::show_ai))
        .route("/orgs/{slug}/me", get(contributors::show_own_work))
        .route("/orgs/{slug}/how-scoring-works", get(guide::show_guide))
        .route("/orgs/{slug}/privacy", get(guide::show_privacy))
        .route(
            "/orgs/{slug}/pull-requests/{id}/flag",
            post(disputes::raise_flag),
        )
        .route(
            "/orgs/{slug}/pull-requests/{id}/resolve",
            post(disputes::resolve_flag),
        )
        .route(
            "/orgs/{slug}/pull-requests/{id}/adjust",
            post(disputes::adjust),
        )
        .route("/orgs/{slug}/settings/flags", get(settings::list_flags))
        .route("/orgs/{slug}/activity", get(activity::list_activity))
        .route("/orgs/{slug}/activity.csv", get(activity::export_activity))
        .route("/orgs/{slug}/uncounted", get(activity::list_uncounted))
        .route(
            "/orgs/{slug}/pull-requests/{id}",
            get(pull_request::show_pull_request),
        )
        .route(
            "/orgs/{slug}/pull-requests/{id}/rescore",
            post(pull_request::rescore_pull_request),
        )
        .route(
            "/orgs/{slug}/contributors",
            get(contributors::list_contributors),
        )
        .route(
            "/orgs/{slug}/contributors/{login}",
            get(contributors::show_contributor),
        )
        .route(
            "/orgs/{slug}/repositories",
            get(repositories::list_repositories),
        )
        .route(
            "/orgs/{slug}/backfill",
            post(scoring_actions::start_backfills),
        )
        .route(
            "/orgs/{slug}/backfill/cancel",
            post(scoring_actions::cancel_backfills),
        )
        .route("/orgs/{slug}/rescore", post(scoring_actions::rescore_range))
        .route(
            "/orgs/{slug}/leaderboards",
            get(leaderboards::show_leaderboards),
        )
        .route(
            "/orgs/{slug}/settings",
            get(settings::show_settings).post(settings::submit_settings),
        )
        .route(
            "/orgs/{slug}/settings/rescore",
            get(settings::show_rescore).post(settings::rescore_outdated),
        )
        .route(
            "/orgs/{slug}/settings/history",
            get(settings::list_versions).post(settings::restore_version),
        )
        .route(
            "/orgs/{slug}/settings/people",
            get(settings::list_people).post(settings::correct_people),
        )
        .route(
            "/orgs/{slug}/settings/people/{username}",
            get(settings::show_person).post(settings::correct_person),
        )
        .route(
            "/orgs/{slug}/settings/model",
            get(settings::show_spend).post(settings::set_key),
        )
        .route(
            "/orgs/{slug}/settings/tokens",
            get(settings::list_tokens).post(settings::create_token),
        )
        .route(
            "/orgs/{slug}/settings/tokens/revoke",
            post(settings::revoke_token),
        )
        .route(
            "/orgs/{slug}/settings/jobs",
            get(settings::list_jobs).post(settings::retry_jobs),
        )
        .route(
            "/orgs/{slug}/settings/teams",
            get(settings::list_teams).post(settings::create_team),
        )
        .route(
            "/orgs/{slug}/settings/teams/sync",
            post(settings::request_team_sync),
        )
        .route(
            "/orgs/{slug}/settings/teams/{team}",
            get(settings::show_team).post(settings::edit_team),
        )
        .with_state(());
    let signed_in = stateless
        .route(
            "/setup",
            get(setup::show_setup).post(setup::review_manifest),
        )
        .route("/setup/callback", get(setup::store_app))
        .route("/setup/installed", get(setup::find_installation))
        .route_layer(from_fn_with_state(
            Services::new(context.clone()),
            session::require_session,
        ));
    let public = Router::new()
        .route("/how-scoring-works", get(guide::show_public_guide))
        .route("/login", get(sign_in::show_sign_in))
        .route("/login/github", get(sign_in::redirect_to_github))
        .route("/login/callback", get(sign_in::handle_oauth_callback))
        .route("/login/{secret}", get(sign_in::use_login_link))
        .route(
            "/assets/{name}",
            get(assets::show_asset).layer(CompressionLayer::new()),
        );

    let csrf_layer = CsrfLayer::new()
        .add_trusted_origin(context.config.public_url())?
        .with_rejection_response(|_| PageError::InvalidCsrf.into_response());
    let headers = security_headers(context)?;
    Ok(signed_in
        .merge(public)
        .fallback(async || PageError::NotFound)
        .layer(csrf_layer)
        .layer(map_response(move |mut response: Response| {
            for (name, value) in &headers {
                response
                    .headers_mut()
                    .entry(name)
                    .or_insert_with(|| value.clone());
            }
            async { response }
        }))
        .with_state(context.clone()))
}

/// Returns the headers of every page. The policy allows one other host, GitHub, as the target of
/// the setup page's form.
fn security_headers(context: &Context) -> anyhow::Result<[(HeaderName, HeaderValue); 5]> {
    let policy = format!(
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self' {}; frame-ancestors 'none'; base-uri 'none'",
        context.hosts.web.origin().ascii_serialization()
    );
    let fixed = HeaderValue::from_static;
    Ok([
        (header::CONTENT_SECURITY_POLICY, policy.try_into()?),
        (header::X_CONTENT_TYPE_OPTIONS, fixed("nosniff")),
        (header::X_FRAME_OPTIONS, fixed("DENY")),
        (
            header::REFERRER_POLICY,
            fixed("strict-origin-when-cross-origin"),
        ),
        (header::CACHE_CONTROL, fixed("no-store")),
    ])
}
