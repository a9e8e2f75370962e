//! Access that ends without a token being revoked, and recovery from a wrong clock.

use serde_json::Value;

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::git::Git;
use crate::support::{code, vars};
use crate::tester::{DAY, MINUTE, Tester, on_both_engines};

on_both_engines![
    a_token_is_forbidden_while_its_creator_is_demoted,
    a_token_is_forbidden_once_its_organization_is_not_allowed,
    an_imported_organization_is_exempt_from_the_allow_list,
    the_minute_window_recovers_after_the_clock_is_corrected,
    the_day_window_recovers_after_the_clock_is_corrected,
    a_token_is_checked_again_after_the_clock_is_corrected,
    a_session_is_checked_again_after_the_clock_is_corrected,
];

const TOKENS_PAGE: &str = "/orgs/acme/settings/tokens";

/// Calls the API with the token. Returns `200`, or the status and the error code.
async fn api_status(t: &Tester, token: &str) -> String {
    let url = format!("{}/api/v1/organization", t.origin);
    let response = t.client.get(url).bearer_auth(token).send().await.unwrap();
    let status = response.status().as_u16();
    match response.json::<Value>().await.unwrap()["error"].as_str() {
        Some(code) => format!("{status} {code}"),
        None => status.to_string(),
    }
}

async fn token_created_by_admin(t: &Tester, login: &str) -> String {
    t.github.join("acme", login, "active", "admin");
    let admin = Visitor::signed_in(t, login).await;
    let page = admin.post(TOKENS_PAGE, &[("name", login)]).await;
    page.find("(tng_pat_[0-9a-f]{64})")
}

async fn restart_allowing(t: &mut Tester, orgs: &str) {
    t.vars.extend(vars(&[("TONNAGE_ALLOWED_ORGS", orgs)]));
    t.restart().await;
}

async fn with_clock_a_day_ahead<T>(t: &Tester, action: impl Future<Output = T>) -> T {
    let correct_time = t.clock.now().0;
    t.clock.advance(DAY);
    let result = action.await;
    t.clock.set(correct_time);
    result
}

async fn a_token_is_forbidden_while_its_creator_is_demoted(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = token_created_by_admin(&t, "lead").await;
    t.github.join("acme", "lead", "active", "member");
    t.wait(6 * MINUTE).await;
    assert_eq!(api_status(&t, &token).await, "403 membership_revoked");
    t.github.join("acme", "lead", "active", "admin");
    t.wait(6 * MINUTE).await;
    assert_eq!(api_status(&t, &token).await, "200");
}

async fn a_token_is_forbidden_once_its_organization_is_not_allowed(engine: Engine) {
    let mut t = Tester::start(engine).await;
    t.github.install("other");
    t.settle().await;
    let removed = t.create_token("acme", "etl").await;
    let kept = t.create_token("other", "etl").await;
    restart_allowing(&mut t, "OTHER").await;
    assert_eq!(
        api_status(&t, &removed).await,
        "403 organization_not_allowed"
    );
    assert_eq!(api_status(&t, &kept).await, "200");
}

async fn an_imported_organization_is_exempt_from_the_allow_list(engine: Engine) {
    let mut t = Tester::start(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 10))]);
    t.cli().inside(&git.root).run("import").await.ok();
    let token = t.create_token("local", "etl").await;
    restart_allowing(&mut t, "acme").await;
    assert_eq!(api_status(&t, &token).await, "200");
}

async fn assert_rate_limit_recovers(engine: Engine, limit_variable: &str) {
    let t = Tester::start_with(engine, |_| vars(&[(limit_variable, "1")])).await;
    let token = t.create_token("acme", "etl").await;
    assert_eq!(
        with_clock_a_day_ahead(&t, api_status(&t, &token)).await,
        "200"
    );
    assert_eq!(api_status(&t, &token).await, "200", "a new window starts");
    assert_eq!(api_status(&t, &token).await, "429 rate_limited");
}

async fn the_minute_window_recovers_after_the_clock_is_corrected(engine: Engine) {
    assert_rate_limit_recovers(engine, "TONNAGE_API_RATE_PER_MINUTE").await;
}

async fn the_day_window_recovers_after_the_clock_is_corrected(engine: Engine) {
    assert_rate_limit_recovers(engine, "TONNAGE_API_RATE_PER_DAY").await;
}

async fn a_token_is_checked_again_after_the_clock_is_corrected(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = token_created_by_admin(&t, "lead").await;
    assert_eq!(
        with_clock_a_day_ahead(&t, api_status(&t, &token)).await,
        "200"
    );
    t.github.join("acme", "lead", "active", "member");
    assert_eq!(api_status(&t, &token).await, "403 membership_revoked");
}

async fn a_session_is_checked_again_after_the_clock_is_corrected(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.join("acme", "lead", "active", "admin");
    let lead = with_clock_a_day_ahead(&t, Visitor::signed_in(&t, "lead")).await;
    t.github.join("acme", "lead", "active", "member");
    assert_eq!(lead.get(TOKENS_PAGE).await.status, 403);
}
