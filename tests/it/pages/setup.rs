//! Creating the GitHub App on `/setup`, and errors at sign-in.

use super::Visitor;
use crate::support::database::Engine;
use crate::support::github::WEBHOOK_SECRET;
use crate::tester::{HOUR, Tester, assert_contains, on_both_engines};

on_both_engines![
    the_manifest_flow_leads_to_a_check_run_without_a_restart,
    the_stored_app_works_after_a_restart,
    the_apps_credentials_are_stored_encrypted,
];

/// Returns a server without an App, and its signed-in operator.
async fn server_without_app(engine: Engine) -> (Tester, Visitor) {
    let mut t = Tester::prepare(engine).await;
    t.restart().await;
    let operator = Visitor::operator(&t).await;
    (t, operator)
}

/// Creates the App on GitHub, and returns the callback URL that completes the set-up.
async fn create_app(t: &Tester, operator: &Visitor) -> String {
    let review = operator
        .post("/setup", &[("owner", "acme"), ("address", &t.origin)])
        .await;
    operator.create_app(&review).await
}

/// Completes the set-up, and installs the App on `acme`. The installation's webhook is lost.
async fn set_up(engine: Engine) -> (Tester, Visitor) {
    let (t, operator) = server_without_app(engine).await;
    let callback = create_app(&t, &operator).await;
    assert_contains(
        &operator.read(&callback).await,
        "This server is Tonnage acme",
    );
    t.github.install("acme");
    t.github.create_repo("acme/api");
    t.github.take_webhooks();
    (t, operator)
}

async fn the_manifest_flow_leads_to_a_check_run_without_a_restart(engine: Engine) {
    let (t, operator) = set_up(engine).await;
    let install_url = operator
        .get("/setup")
        .await
        .find(r#"id="install" href="([^"]+)""#);
    let setup_url = operator.visit(&install_url).await.find(r#"href="([^"]+)""#);
    assert_contains(
        &operator.read(&setup_url).await,
        "The App is installed. Start a backfill",
    );
    t.settle().await;
    assert_contains(&operator.read("/orgs/acme/repositories").await, "acme/api");
    assert_contains(
        &t.open_and_settle(&[("a.rs", "run();\n")])
            .await
            .check_run()
            .title,
        "Estimate",
    );
}

async fn the_stored_app_works_after_a_restart(engine: Engine) {
    let (mut t, _) = set_up(engine).await;
    t.restart().await;
    assert_contains(
        &t.open_and_settle(&[("b.rs", "walk();\n")])
            .await
            .check_run()
            .title,
        "Estimate",
    );
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_contains(
        &admin.read("/orgs/acme/uncounted").await,
        "This is a preview",
    );
}

async fn the_apps_credentials_are_stored_encrypted(engine: Engine) {
    let (t, _) = set_up(engine).await;
    let secret = &WEBHOOK_SECRET[..10];
    let plaintext = format!("secrets WHERE sealed LIKE '%PRIVATE%' OR sealed LIKE '%{secret}%'");
    assert_eq!(t.database.count(&plaintext).await, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_operator_of_a_new_server_lands_on_the_set_up_page() {
    let (t, operator) = server_without_app(Engine::Sqlite).await;
    assert_eq!(operator.visit("/").await.url, format!("{}/setup", t.origin));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_owner_can_be_pasted_as_a_url() {
    let (_t, operator) = server_without_app(Engine::Sqlite).await;
    let review = operator
        .post("/setup", &[("owner", " https://github.com/acme/ ")])
        .await;
    assert_contains(&review.html, "/organizations/acme/settings/apps/new?state=");
}

#[tokio::test(flavor = "multi_thread")]
async fn the_manifest_has_the_chosen_webhook_url() {
    let (t, operator) = server_without_app(Engine::Sqlite).await;
    create_app(&t, &operator).await;
    assert_eq!(
        t.github.world().manifest["hook_attributes"]["url"],
        format!("{}/webhooks/github", t.origin)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn another_session_cannot_complete_the_set_up() {
    let (t, operator) = server_without_app(Engine::Sqlite).await;
    let callback = create_app(&t, &operator).await;
    let other = Visitor::operator(&t).await;
    assert_contains(
        &other.get(&callback).await.text(),
        "not started in this session",
    );
    assert_contains(
        &operator.read(&callback).await,
        "This server is Tonnage acme",
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn an_invalid_form_is_shown_again_with_the_problem() {
    let (_t, operator) = server_without_app(Engine::Sqlite).await;
    for (owner, address, problem) in [
        ("two words", "", "organization's name"),
        ("acme", "tonnage.example.com", "starts with https://"),
    ] {
        let page = operator
            .post("/setup", &[("owner", owner), ("address", address)])
            .await;
        assert_eq!(page.status, 422, "{problem}");
        assert_eq!(page.find(r#"name="owner" value="([^"]*)""#), owner);
        assert_contains(&page.text(), problem);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn initially_disabled_webhooks_get_their_secret_once_enabled() {
    let (t, operator) = server_without_app(Engine::Sqlite).await;
    let review = operator.post("/setup", &[]).await;
    assert_contains(&review.text(), "Webhooks Off.");
    assert_contains(
        &operator.read(&operator.create_app(&review).await).await,
        "Install on GitHub",
    );
    t.github.world().manifest["hook_attributes"]["active"] = true.into();
    t.wait(HOUR).await;
    t.wait(HOUR).await;
    let hook = t.github.world().manifest["hook_attributes"].clone();
    assert_eq!(hook["secret"].as_str().map(str::len), Some(64));
    assert_eq!(
        t.github.calls("PATCH /app/hook"),
        2,
        "one rejected and one accepted"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_private_webhook_address_gets_a_warning() {
    let (_t, operator) = server_without_app(Engine::Sqlite).await;
    let review = operator
        .post("/setup", &[("address", "http://192.168.1.10:8080")])
        .await;
    assert_contains(&review.text(), "192.168.1.10 is a private address");

    let review = operator
        .post("/setup", &[("address", "https://tonnage.example.org")])
        .await;
    assert!(
        !review.text().contains("private address"),
        "{}",
        review.text()
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_relay_chosen_at_set_up_is_not_mistaken_for_an_old_url() {
    let (t, operator) = server_without_app(Engine::Sqlite).await;
    let review = operator
        .post(
            "/setup",
            &[("address", "https://relay.example.org/channel")],
        )
        .await;
    operator.read(&operator.create_app(&review).await).await;
    assert_contains(&t.cli().run("doctor").await.ok(), "relay.example.org");
}

/// Starts a sign-in, and returns the page that is shown when GitHub comes back with this query.
async fn sign_in_error(t: &Tester, query: &str) -> String {
    let visitor = Visitor::anonymous(t);
    let authorize = url::Url::parse(visitor.get("/login/github").await.header("location")).unwrap();
    let (_, state) = authorize
        .query_pairs()
        .find(|(name, _)| name == "state")
        .unwrap();
    let page = visitor
        .get(&format!("/login/callback?state={state}&{query}"))
        .await;
    assert_eq!(page.status, 403);
    page.text()
}

#[tokio::test(flavor = "multi_thread")]
async fn each_sign_in_error_gets_its_own_message() {
    let t = Tester::start(Engine::Sqlite).await;
    for (query, expected) in [
        ("error=access_denied", "cancelled on GitHub"),
        ("error=application_suspended", "GitHub has suspended"),
        (
            "error=new&error_description=Try+later",
            "refused the sign-in: Try later.",
        ),
    ] {
        assert_contains(&sign_in_error(&t, query).await, expected);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_error_description_without_a_valid_state_is_not_shown() {
    let t = Tester::start(Engine::Sqlite).await;
    let address = "/login/callback?error=new&error_description=Call+this+number";
    let text = Visitor::anonymous(&t).get(address).await.text();
    assert!(!text.contains("Call this number"), "{text}");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_old_callback_url_is_explained_even_where_the_cookie_is_missing() {
    let t = Tester::start(Engine::Sqlite).await;
    t.github.world().manifest["callback_urls"][0] =
        format!("{}/login/callback?old", t.origin).into();
    let to_github = Visitor::anonymous(&t).get("/login/github").await;
    let page = Visitor::anonymous(&t).follow(to_github).await;
    assert_contains(&page.text(), "is not a callback URL of the App");
    assert_contains(
        &page.text(),
        &format!("the webhook URL to {}/webhooks/github", t.origin),
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_client_secret_is_named_at_sign_in() {
    let wrong = crate::support::vars(&[("TONNAGE_GITHUB_CLIENT_SECRET", "wrong")]);
    let t = Tester::start_with(Engine::Sqlite, |_| wrong).await;
    t.github.world().browser_user = "acme-admin".to_owned();
    let page = Visitor::anonymous(&t).visit("/login/github").await;
    assert_contains(&page.text(), "TONNAGE_GITHUB_CLIENT_SECRET");
}
