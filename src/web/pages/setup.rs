//! Creating the GitHub App through GitHub's manifest flow, and finding it once it is installed.

use std::sync::Arc;

use askama::Template;
use axum::extract::{FromRequestParts, State};
use axum::response::{IntoResponse, Redirect};
use http::StatusCode;
use http::request::Parts;
use url::{Host, Url};

use super::error::sentence;
use super::layout::{Flash, render};
use super::{CurrentUser, Layout, PageError, PageResult};
use crate::app::Context;
use crate::github::manifest::{MAX_NAME_CHARS, manifest};
use crate::github::{Client, Credentials, GitHubError, convert_manifest};
use crate::model::Org;
use crate::text;
use crate::{crypto, net};

const MAX_LOGIN_BYTES: usize = 39;

#[derive(Template)]
#[template(path = "setup.html")]
struct SetupPage {
    layout: Layout,
    stage: Stage,
    public_url: String,
    /// False if `public_url` is a loopback address that GitHub cannot reach.
    is_reachable: bool,
    /// The organizations in which the App is installed.
    installed_orgs: Vec<Org>,
    /// Every organization, including local ones.
    all_orgs: Vec<Org>,
    /// `None` if the server has no model.
    model: Option<String>,
}

/// The progress of the step that creates the App.
enum Stage {
    Choose {
        owner: String,
        address: String,
        /// Why the submitted form was rejected.
        problem: Option<String>,
        /// The form that creates the App on the personal account, with the defaults.
        personal: ManifestForm,
    },
    Review(ManifestForm),
    Created {
        name: String,
        install_url: Option<String>,
        has_sign_in: bool,
        webhook_problem: Option<String>,
        /// Why the App's details could not be read from GitHub.
        problem: Option<String>,
    },
}

/// The form that the browser posts to GitHub.
struct ManifestForm {
    action: Url,
    manifest: String,
    owner: String,
    /// `None` if the App is created with webhooks off.
    webhook: Option<String>,
    /// Set if GitHub may be unable to reach the webhook address.
    warning: Option<String>,
}

/// A request from the operator, who sets up the whole server and therefore gets its context.
pub struct OperatorRequest {
    user: CurrentUser,
    context: Arc<Context>,
}

impl FromRequestParts<Arc<Context>> for OperatorRequest {
    type Rejection = PageError;

    async fn from_request_parts(
        parts: &mut Parts,
        context: &Arc<Context>,
    ) -> Result<Self, PageError> {
        let user = CurrentUser::from_request_parts(parts, context).await?;
        if !user.session.is_operator() {
            return Err(PageError::OperatorOnly);
        }
        let context = context.clone();
        Ok(Self { user, context })
    }
}

/// The label under which the `state` parameter is encrypted, which binds it to this session.
fn state_purpose(operator: &OperatorRequest) -> String {
    format!("setup {}", operator.user.session.id())
}

/// True if GitHub accepts `url` for webhooks. It rejects a loopback URL, unless GitHub itself runs
/// on this machine.
fn github_can_reach(context: &Context, url: &Url) -> bool {
    !net::is_loopback(url) || net::is_loopback(&context.hosts.web)
}

/// True for an address that is not routed on the internet, or a name that only a local DNS knows.
fn is_private(url: &Url) -> bool {
    const LOCAL_SUFFIXES: [&str; 7] = [
        ".local",
        ".localhost",
        ".localdomain",
        ".internal",
        ".lan",
        ".corp",
        ".home.arpa",
    ];
    match url.host() {
        Some(Host::Ipv4(address)) => {
            // 100.64.0.0/10 is for carrier-grade NAT, and VPNs such as Tailscale use it.
            let is_shared = matches!(address.octets(), [100, 64..=127, ..]);
            address.is_private() || address.is_link_local() || is_shared
        }
        Some(Host::Ipv6(address)) => address.is_unique_local() || address.is_unicast_link_local(),
        Some(Host::Domain(name)) => {
            let name = name.trim_end_matches('.');
            !name.contains('.') || LOCAL_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
        }
        None => false,
    }
}

fn private_address_warning(context: &Context, webhook: &Url) -> Option<String> {
    let host = webhook.host_str().filter(|_| is_private(webhook))?;
    let consequence = if context.hosts.is_cloud() {
        "GitHub cannot deliver webhooks to it"
    } else {
        "Your GitHub server can deliver webhooks to it only from the same network"
    };
    Some(format!(
        "{host} is a private address. {consequence}. Without webhooks, pull requests are found only once an hour."
    ))
}

fn reachable_public_url(context: &Context) -> Option<Url> {
    Url::parse(&context.config.public_url())
        .ok()
        .filter(|url| github_can_reach(context, url))
}

fn manifest_form(operator: &OperatorRequest, owner: &str, address: Option<Url>) -> ManifestForm {
    let context = &operator.context;
    let mut manifest = manifest(&context.config.public_url());
    // A URL with a path is a webhook proxy, such as smee.io, and is used unchanged.
    let webhook = address.map(|url| {
        if url.path() == "/" {
            net::join(&url, ["webhooks", "github"])
        } else {
            url
        }
    });
    manifest["hook_attributes"] = match &webhook {
        Some(url) => serde_json::json!({"url": url.as_str(), "active": true}),
        None => {
            serde_json::json!({"url": "https://tonnage.example.com/webhooks/github", "active": false})
        }
    };
    let mut action = match owner {
        "" => context.hosts.page(["settings", "apps", "new"]),
        _ => context
            .hosts
            .page(["organizations", owner, "settings", "apps", "new"]),
    };
    if !owner.is_empty() {
        manifest["name"] = text::truncate(&format!("Tonnage {owner}"), MAX_NAME_CHARS).into();
    }
    action.query_pairs_mut().append_pair(
        "state",
        &context.store.vault().seal(&state_purpose(operator), ""),
    );
    ManifestForm {
        action,
        manifest: manifest.to_string(),
        owner: owner.to_owned(),
        warning: webhook
            .as_ref()
            .and_then(|url| private_address_warning(context, url)),
        webhook: webhook.map(String::from),
    }
}

async fn page(operator: &OperatorRequest, stage: Stage) -> PageResult {
    let context = &operator.context;
    let all_orgs = context.store.orgs().await?;
    let mut installed_orgs = all_orgs.clone();
    installed_orgs.retain(|org| !org.is_local());
    render(SetupPage {
        layout: operator.user.layout("Set up"),
        stage,
        public_url: context.config.public_url(),
        is_reachable: reachable_public_url(context).is_some(),
        installed_orgs,
        all_orgs,
        model: (context.llm.models.as_ref())
            .map(|models| format!("{} through {}", models.primary(), models.registration.name)),
    })
}

fn choose_stage(
    operator: &OperatorRequest,
    owner: &str,
    address: &str,
    problem: Option<&str>,
) -> Stage {
    Stage::Choose {
        owner: owner.to_owned(),
        address: address.to_owned(),
        problem: problem.map(str::to_owned),
        personal: manifest_form(operator, "", reachable_public_url(&operator.context)),
    }
}

pub async fn show_setup(operator: OperatorRequest) -> PageResult {
    let context = &operator.context;
    let Some(app) = context.app().await? else {
        let address = reachable_public_url(context).map(|_| context.config.public_url());
        return page(
            &operator,
            choose_stage(&operator, "", &address.unwrap_or_default(), None),
        )
        .await;
    };
    let (name, url, problem) = match app.info().await {
        Ok(info) => (info.name, info.url, None),
        Err(error) => (
            format!("App {}", app.credentials.app_id),
            None,
            Some(sentence(&error.to_string())),
        ),
    };
    let install_url = url
        .filter(|url| net::is_web_address(url))
        .map(|url| url + "/installations/new");
    page(
        &operator,
        Stage::Created {
            name,
            install_url,
            has_sign_in: app.credentials.oauth.is_some(),
            webhook_problem: context.last_webhook_problem().await?,
            problem,
        },
    )
    .await
}

/// Validates the form, and shows the App that it would create. The form is sent by POST, so that a
/// crafted link cannot fill in someone else's webhook URL.
pub async fn review_manifest(operator: OperatorRequest) -> PageResult {
    let context = &operator.context;
    if context.app().await?.is_some() {
        return Ok(Redirect::to("/setup").into_response());
    }
    let owner_input = operator.user.params.raw("owner").trim();
    let address = operator.user.params.raw("address").trim();
    let owner = owner_login(owner_input);
    let is_valid_login = owner
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    let url = Url::parse(address)
        .ok()
        .filter(|url| net::is_web_address(url.as_str()));
    let problem = match &url {
        _ if !is_valid_login || owner.len() > MAX_LOGIN_BYTES => {
            "Enter the organization's name as it appears in its GitHub URL, such as acme."
        }
        None if !address.is_empty() => {
            "Enter a webhook URL that starts with https://, or leave it empty."
        }
        Some(url) if !github_can_reach(context, url) => {
            "GitHub cannot reach a loopback address. Enter a public one, or leave it empty."
        }
        _ => {
            return page(
                &operator,
                Stage::Review(manifest_form(&operator, owner, url)),
            )
            .await;
        }
    };
    let form = page(
        &operator,
        choose_stage(&operator, owner_input, address, Some(problem)),
    )
    .await?;
    Ok((StatusCode::UNPROCESSABLE_ENTITY, form).into_response())
}

pub async fn store_app(operator: OperatorRequest) -> PageResult {
    let context = &operator.context;
    let bad_request = |message: &str| PageError::BadRequest(message.to_owned());
    if context
        .store
        .vault()
        .open(&state_purpose(&operator), operator.user.params.raw("state"))
        .is_none()
    {
        return Err(bad_request(
            "set-up was not started in this session. Open /setup and create the App again",
        ));
    }
    if context.app().await?.is_some() {
        return Ok(Redirect::to("/setup").into_response());
    }
    let mut stored = match convert_manifest(
        &Client::new(context.api.clone(), None),
        operator.user.params.raw("code"),
    )
    .await
    {
        Err(GitHubError::NotFound(_)) => {
            return Err(bad_request(
                "GitHub's set-up code was already used, or is more than an hour old. Delete the App on GitHub, and create it again from /setup",
            ));
        }
        converted => converted?,
    };
    stored.is_secret_unsent = stored.webhook_secret.is_none();
    stored
        .webhook_secret
        .get_or_insert_with(crypto::random_token);
    Credentials::resolve(&context.vars, Some(&stored))
        .map_err(|error| PageError::GitHub(error.to_string()))?;
    context.store.save_app_credentials(&stored).await?;
    context.record_callback_origin().await?;
    if let Some(app) = context.load_app().await? {
        if let Err(error) = context.send_webhook_secret(&app).await {
            tracing::warn!(
                "GitHub has no webhook secret yet; it will be sent again later: {error}"
            );
        }
        if let Err(error) = context.record_expected_webhook_url(&app).await {
            tracing::warn!("failed to read the App's webhook URL: {error}");
        }
    }
    Ok(Redirect::to("/setup").into_response())
}

/// Redirects to the organization in which the App was just installed. The installation id in the
/// URL can be forged, so it only selects among the user's own organizations.
pub async fn find_installation(
    State(context): State<Arc<Context>>,
    mut user: CurrentUser,
) -> PageResult {
    let is_member = user.session.recheck_membership().await;
    let is_member = is_member.map_err(|error| user.page_error(error))?;
    let id = user.params.raw("installation_id").parse::<i64>().ok();
    if let Some(app) = context.app().await?.filter(|_| is_member) {
        context
            .sync_installations(&app)
            .await
            .map_err(|error| PageError::GitHub(error.to_string()))?;
    }
    let orgs = user.organizations().await?;
    match orgs
        .iter()
        .find(|org| id.is_some() && org.installation_id.map(i64::from) == id)
    {
        Some(org) => Flash::Installed.redirect(&format!("/orgs/{}/repositories", org.slug), 1),
        None => Ok(Redirect::to("/orgs").into_response()),
    }
}

/// Returns the login in a name, an @name, or the address of any of the organization's pages.
fn owner_login(input: &str) -> &str {
    let address = input.split_once("://").map_or(input, |(_, rest)| rest);
    let path = match address.split_once('/') {
        Some((host, path)) if host.contains(['.', ':']) || address != input => path,
        _ => address,
    };
    let path = ["orgs/", "organizations/"]
        .iter()
        .find_map(|prefix| path.strip_prefix(prefix))
        .unwrap_or(path);
    let login = path.split(['/', '?', '#']).find(|part| !part.is_empty());
    login.unwrap_or_default().trim_start_matches('@')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn private_addresses_are_detected() {
        for (host, expected) in [
            ("10.1.2.3", true),
            ("172.31.0.1", true),
            ("192.168.1.10", true),
            ("100.100.1.1", true),
            ("[fd12::1]", true),
            ("buildbox", true),
            ("tonnage.acme.internal.", true),
            ("172.32.0.1", false),
            ("100.128.0.1", false),
            ("[2001:db8::1]", false),
            ("internal.example.com", false),
        ] {
            let url = Url::parse(&format!("https://{host}:8443")).unwrap();
            assert_eq!(is_private(&url), expected, "{host}");
        }
    }

    #[test]
    fn the_owner_is_found_in_what_people_paste() {
        for input in [
            "acme",
            "@acme",
            "github.com/acme/",
            "https://github.com/acme/api",
            "https://github.com/orgs/acme/people",
            "https://ghe/organizations/acme/settings/apps",
            "https://github.com/acme?tab=repositories",
        ] {
            assert_eq!(owner_login(input), "acme", "{input}");
        }
    }
}
