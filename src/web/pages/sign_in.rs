//! Signing in: the operator by a single-use link, everyone else through GitHub.

use std::sync::Arc;
use std::time::Duration;

use askama::Template;
use axum::extract::{Path, State};
use axum::response::{AppendHeaders, IntoResponse, Redirect};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use http::{HeaderMap, Method, StatusCode};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use super::cookies::AppCookie;
use super::error::sentence;
use super::layout::render;
use super::{CurrentUser, Layout, PageError, PageResult};
use crate::app::Context;
use crate::app::access;
use crate::clock::{MINUTE, Time};
use crate::crypto;
use crate::github::{App, Client, ErrorCode, GitHubError, Transport, exchange_code};
use crate::net;
use crate::store::SignedIn;
use crate::text;
use crate::web::params::Params;

const ATTEMPT_LIFETIME: Duration = MINUTE.saturating_mul(15);
const ENCRYPTION_PURPOSE: &str = "sign-in";
/// The return path must fit in a cookie with the rest of the attempt.
const MAX_RETURN_PATH_BYTES: usize = 1_500;
const MAX_ERROR_BYTES: usize = 300;

/// A sign-in in progress. It is stored in an encrypted cookie.
#[derive(Serialize, Deserialize)]
struct SignInAttempt {
    /// The OAuth `state`, which ties the callback to this browser.
    state: String,
    /// The PKCE code verifier.
    verifier: String,
    /// The path to return to after signing in.
    next: String,
    expires_at: Time,
}

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInPage {
    layout: Layout,
    /// The link that starts a sign-in. `None` if signing in with GitHub is not set up.
    github_url: Option<String>,
    problem: Option<String>,
}

/// Returns `next` if it is a path on this server, and `/` otherwise. Browsers read `//host` and
/// `/\host` as other hosts.
fn local_path(next: &str) -> &str {
    let has_safe_characters = next
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    let is_local =
        next.starts_with('/') && !next.starts_with("//") && next.len() <= MAX_RETURN_PATH_BYTES;
    if has_safe_characters && is_local {
        next
    } else {
        "/"
    }
}

fn callback_url(context: &Context) -> String {
    format!("{}/login/callback", context.config.public_url())
}

async fn app_with_sign_in(context: &Context) -> Result<Option<Arc<App>>, PageError> {
    Ok(context
        .app()
        .await?
        .filter(|app| app.credentials.oauth.is_some()))
}

async fn page(context: &Context, next: &str, problem: Option<String>) -> PageResult {
    // GitHub returns to the public address, so the attempt's cookie must be set there.
    let query = Params::default().with("next", local_path(next));
    let github_url = format!("{}/login/github{query}", context.config.public_url());
    let status = if problem.is_some() {
        StatusCode::FORBIDDEN
    } else {
        StatusCode::OK
    };
    let github_url = app_with_sign_in(context).await?.map(|_| github_url);
    Ok((
        status,
        render(SignInPage {
            layout: Layout::anonymous("Sign in"),
            github_url,
            problem,
        })?,
    )
        .into_response())
}

pub async fn show_sign_in(State(context): State<Arc<Context>>, params: Params) -> PageResult {
    page(&context, params.raw("next"), None).await
}

async fn start_session(context: &Context, who: SignedIn<'_>, next: &str) -> PageResult {
    let (secret, lifetime) = context.store.start_session(who).await?;
    let cookies = [
        AppCookie::Session.set(&context.config, &secret, lifetime),
        AppCookie::SignIn.clear(&context.config),
    ];
    Ok((AppendHeaders(cookies), Redirect::to(local_path(next))).into_response())
}

/// True for a request from a chat application's link preview, or from a scanner.
fn is_link_preview(method: &Method, headers: &HeaderMap) -> bool {
    const AGENT_WORDS: [&str; 5] = ["bot/", "bot-", "bot (", "preview", "whatsapp"];
    let agent = net::header(headers, "user-agent").unwrap_or_default();
    let agent = agent.to_ascii_lowercase();
    method == Method::HEAD || AGENT_WORDS.iter().any(|word| agent.contains(word))
}

pub async fn use_login_link(
    State(context): State<Arc<Context>>,
    method: Method,
    headers: HeaderMap,
    Path(secret): Path<String>,
) -> PageResult {
    // A preview must not consume the link before its recipient opens it.
    if is_link_preview(&method, &headers) {
        return Ok(StatusCode::OK.into_response());
    }
    if let Some(kind) = context.store.use_login_link(&secret).await? {
        return start_session(&context, SignedIn::Link(kind), "/").await;
    }
    let problem = "This link was already used, or is more than a day old. To create another, run `tonnage login-link` with this server's environment variables.";
    page(&context, "/", Some(problem.to_owned())).await
}

pub async fn redirect_to_github(State(context): State<Arc<Context>>, params: Params) -> PageResult {
    let app = app_with_sign_in(&context).await?;
    let Some(oauth) = app.as_ref().and_then(|app| app.credentials.oauth.as_ref()) else {
        return Ok(Redirect::to("/login").into_response());
    };
    let attempt = SignInAttempt {
        state: crypto::random_token(),
        verifier: crypto::random_token(),
        next: local_path(params.raw("next")).to_owned(),
        expires_at: context.store.now() + ATTEMPT_LIFETIME,
    };
    let mut url = context.hosts.page(["login", "oauth", "authorize"]);
    url.query_pairs_mut()
        .append_pair("client_id", &oauth.client_id)
        .append_pair("redirect_uri", &callback_url(&context))
        .append_pair("state", &attempt.state)
        .append_pair(
            "code_challenge",
            &URL_SAFE_NO_PAD.encode(crypto::sha256(&attempt.verifier)),
        )
        .append_pair("code_challenge_method", "S256");
    let sealed = context
        .store
        .vault()
        .seal(ENCRYPTION_PURPOSE, &serde_json::json!(attempt).to_string());
    let cookie = AppCookie::SignIn.set(&context.config, &sealed, ATTEMPT_LIFETIME);
    Ok(([cookie], Redirect::to(url.as_str())).into_response())
}

fn verify_attempt(context: &Context, headers: &HeaderMap, state: &str) -> Option<SignInAttempt> {
    let opened = context.store.vault().open(
        ENCRYPTION_PURPOSE,
        &AppCookie::SignIn.read(&context.config, headers)?,
    )?;
    let attempt: SignInAttempt = serde_json::from_str(opened.expose_secret()).ok()?;
    (crypto::constant_time_eq(&attempt.state, state) && attempt.expires_at > context.store.now())
        .then_some(attempt)
}

/// Returns an explanation of a known OAuth error, or `None` for any other.
fn explain_oauth_error(context: &Context, code: ErrorCode) -> Option<String> {
    match code {
        ErrorCode::AccessDenied => Some("The sign-in was cancelled on GitHub.".to_owned()),
        ErrorCode::AppSuspended => Some(
            "GitHub has suspended this server's App, so nobody can sign in with it. The App's owner must contact GitHub Support.".to_owned(),
        ),
        ErrorCode::RedirectUriMismatch => Some(format!(
            "GitHub refused the sign-in, because {} is not a callback URL of the App. {}",
            callback_url(context),
            context.public_url_advice()
        )),
        _ => None,
    }
}

pub async fn handle_oauth_callback(
    State(context): State<Arc<Context>>,
    headers: HeaderMap,
    params: Params,
) -> PageResult {
    let app = app_with_sign_in(&context).await?;
    let oauth = app.as_ref().and_then(|app| app.credentials.oauth.as_ref());
    let attempt = verify_attempt(&context, &headers, params.raw("state"));
    // A known error is shown even without the attempt's cookie: after a change of address, GitHub
    // sends the browser to the old callback URL, where the cookie is not set.
    let error = params.get("error");
    if let Some(problem) = error
        .and_then(ErrorCode::parse)
        .and_then(|code| explain_oauth_error(&context, code))
    {
        let next = attempt.as_ref().map_or("/", |attempt| &attempt.next);
        return page(&context, next, Some(problem)).await;
    }
    let (Some(oauth), Some(attempt)) = (oauth, attempt) else {
        let problem = "This sign-in was started in another browser, or more than 15 minutes ago. Start again.";
        return page(&context, "/", Some(problem.to_owned())).await;
    };
    let Some(code) = params.get("code") else {
        // The state has been verified, so this text is from GitHub and not from a crafted link.
        let reason = params
            .get("error_description")
            .or(error)
            .unwrap_or("it sent no code");
        let reason = text::truncate(reason, MAX_ERROR_BYTES);
        let problem = sentence(&format!("GitHub refused the sign-in: {reason}"));
        return page(&context, &attempt.next, Some(problem)).await;
    };
    let web = Transport::new(&context.vars, &context.hosts.web, context.store.clock());
    let web = Client::new(
        Arc::new(web.map_err(|error| PageError::Internal(error.to_string()))?),
        None,
    );
    let token = match exchange_code(
        &web,
        oauth,
        code,
        &attempt.verifier,
        &callback_url(&context),
    )
    .await
    {
        Err(refusal @ GitHubError::Unauthorized(_)) => {
            let problem = match refusal
                .code()
                .and_then(|code| explain_oauth_error(&context, code))
            {
                Some(explanation) => explanation,
                None if refusal.has_advice() => sentence(&refusal.to_string()),
                None => format!("{} Start again.", sentence(&refusal.to_string())),
            };
            return page(&context, &attempt.next, Some(problem)).await;
        }
        token => token?,
    };
    context.record_callback_origin().await?;
    let client = Client::new(context.api.clone(), Some(token.clone()));
    let user = client.current_user().await?;
    let access =
        serde_json::json!(access::fetch_grants(&context, &client, user.id).await?).to_string();
    start_session(
        &context,
        SignedIn::User {
            id: user.id,
            login: &user.login,
            token: &token,
            access,
        },
        &attempt.next,
    )
    .await
}

pub async fn sign_out(user: CurrentUser) -> PageResult {
    user.session.end().await?;
    Ok((
        [AppCookie::Session.clear(user.session.services().config())],
        Redirect::to("/login"),
    )
        .into_response())
}
