//! Authorization of the pages, and signing in.

use reqwest::Method;

use super::Visitor;
use crate::support::database::Engine;
use crate::support::github::{Fault, NewPull};
use crate::support::vars;
use crate::tester::{DAY, HOUR, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    no_page_shows_a_member_a_hidden_repository,
    a_demotion_takes_effect_within_minutes,
    a_token_stops_working_when_its_creator_leaves,
    a_login_link_works_once_and_for_a_day,
    a_members_totals_and_medians_exclude_hidden_repositories,
    a_member_cannot_reach_a_hidden_repository_by_name_or_id,
    an_api_token_is_rejected_on_public_routes,
    signing_out_invalidates_the_session,
    cached_access_lasts_15_minutes_in_a_github_outage,
    leaving_ends_access_even_if_the_webhook_is_lost,
    the_webhook_for_leaving_ends_the_session,
    a_session_ends_when_github_revokes_its_token,
    an_operator_session_lasts_a_week,
    the_settings_name_no_hidden_repository,
];

async fn an_api_token_is_rejected_on_public_routes(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
    let anonymous = Visitor::anonymous(&t);
    for path in [
        "/login",
        "/login/callback",
        "/assets/style.css",
        "/metrics",
        "/nowhere",
    ] {
        assert_eq!(
            anonymous
                .send(anonymous.request(Method::GET, path).bearer_auth(&token))
                .await
                .status,
            403,
            "{path}"
        );
    }
}

async fn signing_out_invalidates_the_session(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let cookies = admin.cookies.lock().unwrap().clone();
    assert_contains(
        &admin.post("/logout", &[]).await.text(),
        "Sign in with GitHub",
    );
    *admin.cookies.lock().unwrap() = cookies;
    assert_eq!(admin.get("/orgs/acme").await.status, 303);
}

/// Returns the server, a member who cannot see `acme/vault`, and an admin.
async fn with_a_hidden_repository(engine: Engine) -> (Tester, Visitor, Visitor) {
    let t = Tester::with_model(engine).await;
    t.github.create_repo("acme/vault");
    t.github.join("acme", "member", "active", "member");
    let member = t.github.world().user("member");
    t.github.world().repo("acme/vault").hidden_from.push(member);
    let hidden = NewPull {
        repo: "acme/vault",
        title: "Buy a rival",
        author: "insider",
        ..NewPull::default()
    };
    t.merge_pull(NewPull::default(), "open", 100).await;
    t.merge_pull(hidden, "hidden", 900).await;
    t.open_pull_with(hidden, "preview", 10);
    t.settle().await;

    let member = Visitor::signed_in(&t, "member").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    (t, member, admin)
}

async fn no_page_shows_a_member_a_hidden_repository(engine: Engine) {
    let (_server, member, admin) = with_a_hidden_repository(engine).await;
    for page in [
        "",
        "/activity",
        "/activity.csv",
        "/uncounted",
        "/contributors",
        "/repositories",
        "/leaderboards",
        "/teams/No%20team",
        "/options?for=repos",
        "/options?for=authors",
    ] {
        let path = format!("/orgs/acme{page}");
        let mentions_hidden_repo = |text: &str| {
            ["vault", "rival", "insider"]
                .iter()
                .any(|word| text.contains(word))
        };
        let admins_view = admin.read(&path).await;
        assert!(mentions_hidden_repo(&admins_view), "{path}: {admins_view}");
        let members_view = member.read(&path).await;
        assert!(
            !mentions_hidden_repo(&members_view),
            "{path}: {members_view}"
        );
    }
}

async fn a_members_totals_and_medians_exclude_hidden_repositories(engine: Engine) {
    let (_server, member, admin) = with_a_hidden_repository(engine).await;
    assert_contains(&admin.read("/orgs/acme").await, "Points 70 ");
    let overview = member.read("/orgs/acme").await;
    assert_contains(&overview, "Points 20 ");
    assert!(!overview.contains(": 70"), "{overview}");
    for (visitor, shown, not_shown) in [(&member, 20, 35), (&admin, 35, 20)] {
        let profile = visitor.read("/orgs/acme/contributors/writer").await;
        assert_contains(
            &profile,
            &format!("20 (partial) (organization median: {shown})"),
        );
        assert!(
            !profile.contains(&format!("median: {not_shown})")),
            "{profile}"
        );
    }
}

async fn a_member_cannot_reach_a_hidden_repository_by_name_or_id(engine: Engine) {
    let (t, member, admin) = with_a_hidden_repository(engine).await;
    assert_contains(
        &member.read("/orgs/acme/activity?repos=acme/vault").await,
        "0 merged",
    );
    assert_contains(
        &member.read("/orgs/acme/activity?authors=insider").await,
        "No contributor is named “insider”.",
    );
    let id = t.api("pull-requests?repos=acme/vault").await["items"][0]["id"].clone();
    for path in [
        format!("pull-requests/{}", id.as_str().unwrap()),
        "contributors/insider".to_owned(),
        "repositories/acme/vault".to_owned(),
    ] {
        let path = format!("/orgs/acme/{path}");
        assert_eq!(admin.get(&path).await.status, 200);
        assert_eq!(member.get(&path).await.status, 404);
    }
}

async fn a_demotion_takes_effect_within_minutes(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.join("acme", "lead", "active", "admin");
    let lead = Visitor::signed_in(&t, "lead").await;
    let tokens = "/orgs/acme/settings/tokens";
    t.github.join("acme", "lead", "active", "member");
    assert_eq!(lead.get(tokens).await.status, 200);
    t.wait(6 * MINUTE).await;
    assert_eq!(lead.get(tokens).await.status, 403);
}

async fn cached_access_lasts_15_minutes_in_a_github_outage(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.join("acme", "lead", "active", "member");
    let lead = Visitor::signed_in(&t, "lead").await;
    t.github
        .world()
        .faults
        .plan("user/installations", 99, Fault::Status(503));
    t.wait(6 * MINUTE).await;
    assert_eq!(lead.get("/orgs/acme").await.status, 200);
    t.wait(10 * MINUTE).await;
    assert_contains(
        &lead.get("/orgs/acme").await.text(),
        "Your access could not be confirmed",
    );
    t.github.world().faults.clear();
    assert_eq!(lead.get("/orgs/acme").await.status, 200);
}

async fn leaving_ends_access_even_if_the_webhook_is_lost(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.join("acme", "lead", "active", "member");
    let lead = Visitor::signed_in(&t, "lead").await;
    t.github.leave("acme", "lead");
    t.github.take_webhooks();
    t.wait(6 * MINUTE).await;
    assert_eq!(lead.get("/orgs/acme").await.status, 404);
}

async fn the_webhook_for_leaving_ends_the_session(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.join("acme", "lead", "active", "member");
    let lead = Visitor::signed_in(&t, "lead").await;
    t.github.leave("acme", "lead");
    t.settle().await;
    assert_eq!(lead.get("/orgs/acme").await.status, 303);
}

async fn a_session_ends_when_github_revokes_its_token(engine: Engine) {
    let t = Tester::start(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    t.github
        .world()
        .tokens
        .retain(|token, _| !token.starts_with("ghu_"));
    t.wait(6 * MINUTE).await;
    assert_eq!(admin.get("/orgs/acme").await.status, 303);
}

async fn an_operator_session_lasts_a_week(engine: Engine) {
    let t = Tester::start(engine).await;
    let operator = Visitor::operator(&t).await;
    t.wait(6 * MINUTE).await;
    assert_eq!(operator.get("/orgs/acme").await.status, 200);
    t.wait(7 * DAY).await;
    assert_eq!(operator.get("/orgs/acme").await.status, 303);
}

async fn a_token_stops_working_when_its_creator_leaves(engine: Engine) {
    let t = Tester::start(engine).await;
    let mut tokens = Vec::new();
    for login in ["told", "untold", "staying"] {
        t.github.join("acme", login, "active", "admin");
        let admin = Visitor::signed_in(&t, login).await;
        let created = admin
            .post("/orgs/acme/settings/tokens", &[("name", login)])
            .await;
        tokens.push(created.find("(tng_pat_[0-9a-f]{64})"));
        assert!(
            !admin
                .read("/orgs/acme/settings/tokens")
                .await
                .contains("tng_pat_")
        );
    }
    let errors = async || {
        let mut errors = Vec::new();
        for token in &tokens {
            let response = t
                .client
                .get(format!("{}/api/v1/organization", t.origin))
                .bearer_auth(token)
                .send()
                .await
                .unwrap();
            errors.push(format!(
                "{} {}",
                response.status().as_u16(),
                response.json::<serde_json::Value>().await.unwrap()["error"]
            ));
        }
        errors
    };
    t.github.leave("acme", "untold");
    t.github.take_webhooks();
    t.github.leave("acme", "told");
    t.settle().await;
    let allowed = "200 null";
    let revoked = "403 \"membership_revoked\"";
    assert_eq!(errors().await, [revoked, allowed, allowed]);
    t.wait(6 * MINUTE).await;
    assert_eq!(errors().await, [revoked, revoked, allowed]);

    let admin = Visitor::signed_in(&t, "staying").await;
    assert_contains(
        &admin
            .post("/orgs/acme/settings/tokens", &[("name", "told")])
            .await
            .text(),
        "A token named \"told\" already exists",
    );
    assert_contains(
        &admin
            .post("/orgs/acme/settings/tokens/revoke", &[("name", "staying")])
            .await
            .text(),
        "creator is no longer an admin",
    );
    assert_eq!(errors().await[2], "401 \"invalid_token\"");
}

async fn a_login_link_works_once_and_for_a_day(engine: Engine) {
    let t = Tester::start(engine).await;
    let link = t.cli().run("login-link").await.ok();
    let late = t.cli().run("login-link").await.ok();
    let first = Visitor::anonymous(&t);
    let second = Visitor::anonymous(&t);
    first.send(first.request(Method::HEAD, link.trim())).await;
    let preview = second.request(Method::GET, link.trim());
    second
        .send(preview.header("user-agent", "Slackbot-LinkExpanding 1.0"))
        .await;
    assert_contains(&first.read(link.trim()).await, "No scores yet");
    assert_contains(
        &second.visit(link.trim()).await.text(),
        "This link was already used",
    );
    t.wait(DAY + HOUR).await;
    assert_eq!(second.get(late.trim()).await.status, 403);
    assert_eq!(second.get("/orgs/acme").await.status, 303);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sign_in_returns_to_the_requested_page() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().browser_user = "acme-admin".to_owned();
    let visitor = Visitor::anonymous(&t);
    let login_page = visitor.visit("/orgs/acme/activity?search=a%26b").await;
    let final_page = visitor
        .visit(&login_page.find(r#"id="github" href="([^"]+)""#))
        .await;
    assert_eq!(
        final_page.url,
        format!("{}/orgs/acme/activity?search=a%26b", t.origin)
    );
}

/// Starts a sign-in, and returns the URL that GitHub sends the browser back to.
async fn start_sign_in(visitor: &Visitor, next: &str) -> String {
    let to_github = visitor.get(&format!("/login/github?next={next}")).await;
    let from_github = visitor.get(to_github.header("location")).await;
    from_github.header("location").to_owned()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sign_in_never_redirects_to_another_host() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().browser_user = "acme-admin".to_owned();
    let visitor = Visitor::anonymous(&t);
    for next in [
        "//other.example",
        "https://other.example",
        "/%5Cother.example",
        "/%09/other.example",
        "/a%0D%0Ab",
    ] {
        assert_eq!(
            visitor
                .get(&start_sign_in(&visitor, next).await)
                .await
                .header("location"),
            "/",
            "{next}"
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sign_in_completes_only_in_the_browser_that_started_it_and_in_time() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().browser_user = "acme-admin".to_owned();
    let visitor = Visitor::anonymous(&t);

    let theirs = start_sign_in(&visitor, "/").await;
    let victim = Visitor::anonymous(&t);
    let own = start_sign_in(&victim, "/").await;
    assert_contains(
        &victim.get(&theirs).await.text(),
        "started in another browser",
    );
    // Another user's code, combined with this browser's state, fails the PKCE check.
    let spliced = format!(
        "{}&{}",
        theirs.split('&').next().unwrap(),
        own.split('&').nth(1).unwrap()
    );
    assert_contains(&victim.get(&spliced).await.text(), "bad_verification_code");
    t.wait(16 * MINUTE).await;
    assert_eq!(victim.get(&own).await.status, 403);
    assert_eq!(victim.get("/orgs").await.status, 303);
}

#[tokio::test(flavor = "multi_thread")]
async fn cookies_are_secure_under_https() {
    for (url, start, is_secure) in [
        ("", "tonnage_session=", false),
        (
            "https://tonnage.example.com",
            "__Host-tonnage_session=",
            true,
        ),
    ] {
        let t = Tester::start_with(Engine::Sqlite, |_| vars(&[("TONNAGE_PUBLIC_URL", url)])).await;
        let response = Visitor::anonymous(&t)
            .get(t.cli().run("login-link").await.ok().trim())
            .await;
        let cookie = response.header("set-cookie");
        assert!(cookie.starts_with(start), "{cookie}");
        assert!(cookie.contains("HttpOnly; SameSite=Lax"), "{cookie}");
        assert_eq!(cookie.contains("Secure"), is_secure, "{cookie}");
    }
}

async fn the_settings_name_no_hidden_repository(engine: Engine) {
    let (t, member, admin) = with_a_hidden_repository(engine).await;
    t.configure(
        "exclude_repositories = ['acme/vault']
        repository_exclude_files = ['vault: contracts/**', 'acme/api: samples/**']",
    )
    .await;
    for path in ["/orgs/acme/settings", "/orgs/acme/settings/history"] {
        assert_contains(&admin.read(path).await, "vault: contracts/**");
        let page = member.read(path).await;
        assert_contains(&page, "acme/api: samples/**");
        assert!(!page.contains("vault"), "{page}");
    }
}
