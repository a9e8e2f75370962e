//! End-to-end tests in headless Chromium.

mod fairness;
mod people;
mod reports;

use std::process::Stdio;

use fantoccini::elements::Element;
use fantoccini::key::Key;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;
use tokio::process::{Child, Command};

use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::{eventually, free_port, http};
use crate::tester::{Tester, assert_contains};

struct Browser {
    page: Client,
    _driver: Child,
    _home: tempfile::TempDir,
}

impl Browser {
    /// `chromedriver` must be on `PATH`.
    async fn start() -> Self {
        let port = free_port();
        let home = tempfile::tempdir().unwrap();
        let mut driver = Command::new("chromedriver");
        driver
            .arg(format!("--port={port}"))
            .env_clear()
            .env("HOME", home.path());
        driver.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        let driver = driver
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .kill_on_drop(true)
            .spawn();
        let driver = driver.expect("install Chromium and its chromedriver");
        let address = format!("http://127.0.0.1:{port}");
        eventually("the driver answers", async || {
            http().get(format!("{address}/status")).send().await.is_ok()
        })
        .await;

        // With `--remote-debugging-pipe`, Chromium exits with its driver even when a test fails.
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --remote-debugging-pipe \
            --window-size=1280,900";
        let mut args: Vec<_> = flags.split(' ').collect();
        args.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        let user = std::process::Command::new("id").arg("-u").output();
        if user.is_ok_and(|user| user.stdout == b"0\n") {
            args.push("--no-sandbox");
        }
        let capabilities = json!({"goog:chromeOptions": {"args": args}})
            .as_object()
            .unwrap()
            .clone();
        let page = ClientBuilder::new(HttpConnector::new())
            .capabilities(capabilities)
            .connect(&address)
            .await
            .unwrap();
        Self {
            page,
            _driver: driver,
            _home: home,
        }
    }

    async fn find(&self, selector: &str) -> Element {
        match self.page.wait().for_element(Locator::Css(selector)).await {
            Ok(found) => found,
            Err(error) => panic!("{selector}: {error}\n{}", self.page.source().await.unwrap()),
        }
    }

    async fn click(&self, selector: &str) {
        self.find(selector).await.click().await.unwrap();
    }

    async fn fill(&self, selector: &str, keys: &str) {
        let field = self.find(selector).await;
        field.clear().await.unwrap();
        field.send_keys(keys).await.unwrap();
    }

    async fn text(&self, selector: &str) -> String {
        self.find(selector).await.text().await.unwrap()
    }

    async fn evaluate(&self, expression: &str) -> serde_json::Value {
        self.page
            .execute(&format!("return {expression}"), Vec::new())
            .await
            .unwrap()
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn an_admin_goes_from_the_login_link_to_a_working_api_token() {
    let mut t = Tester::prepare(Engine::Sqlite).await;
    let browser = Browser::start().await;
    t.restart().await;
    browser
        .page
        .goto(t.cli().run("login-link").await.ok().trim())
        .await
        .unwrap();
    browser.fill("#owner", &format!("acme{}", Key::Enter)).await;
    browser.click("#create").await;
    browser.find("#install").await;
    t.github.install("acme");
    t.github.create_repo("acme/api");
    let files = [
        ("prompts/review.md", "Review it.\n"),
        ("src/lib.rs", "walk();\n"),
    ];
    t.github
        .open(NewPull {
            files: &files,
            ..NewPull::default()
        })
        .merge();
    t.github.take_webhooks();
    browser.click("#install").await;
    browser.click("body > #install").await;
    // The page updates automatically once the repositories are listed.
    browser.click("#backfill").await;
    browser.find(".backfill").await;
    t.settle().await;

    browser.click(".account button").await;
    t.github.world().browser_user = "acme-admin".to_owned();
    browser.click("#github").await;
    assert_contains(&browser.text(".changes").await, "Add a thing");
    assert_eq!(browser.text(".login").await, "acme-admin");
    assert_eq!(browser.evaluate("document.cookie").await, json!(""));

    browser.click(".tabs a[href$=settings]").await;
    browser
        .fill("#artifact_patterns", "# ours\nprompts/[a.md")
        .await;
    browser.click("#save").await;
    assert_contains(&browser.text("#artifact_patterns-problem").await, "Line 2");
    let typed = "(box => [box.value, box.value.slice(box.selectionStart, box.selectionEnd)])(document.forms[1].artifact_patterns)";
    eventually("the line is selected", async || {
        browser.evaluate(typed).await == json!(["# ours\nprompts/[a.md", "prompts/[a.md"])
    })
    .await;
    browser
        .fill("#artifact_patterns", "# ours\nprompts/*.md")
        .await;
    browser
        .fill("#path", &format!("prompts/new.md{}", Key::Enter))
        .await;
    assert_contains(
        &browser.text("#trial .notice").await,
        "is ai_artifact and counts",
    );
    assert_contains(&browser.text("#reclassified").await, "prompts/review.md");
    browser.click("#save").await;
    assert_contains(&browser.text(".notice.good").await, "Saved as version 1");
    assert_contains(
        &t.cli().run("settings show --org acme").await.ok(),
        "\"# ours\",\n    \"prompts/*.md\",",
    );

    browser.click(".segments a[href$=tokens]").await;
    browser
        .fill("#name", &format!("warehouse{}", Key::Enter))
        .await;
    let listed = t
        .client
        .get(format!("{}/api/v1/pull-requests", t.origin))
        .bearer_auth(browser.text("#token").await);
    assert_contains(
        &listed.send().await.unwrap().text().await.unwrap(),
        "Add a thing",
    );
    browser.page.close().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn an_admin_defines_a_team_with_dated_members() {
    let t = Tester::start(Engine::Sqlite).await;
    t.merge_pull(
        NewPull {
            author: "one",
            ..NewPull::default()
        },
        "cart",
        20,
    )
    .await;
    t.set_teams("[[teams]]\nname = 'Product'").await;
    let browser = Browser::start().await;
    let link = t.cli().run("login-link").await.ok();
    browser.page.goto(link.trim()).await.unwrap();
    let settings = format!("{}/orgs/acme/settings", t.origin);
    browser.page.goto(&settings).await.unwrap();

    browser.click("main a[href$='settings/teams']").await;
    browser.fill("#name", "Payments").await;
    let parent = browser.find("#parent").await;
    parent.select_by_label("Product").await.unwrap();
    browser.click("#create-team").await;
    browser.click(".candidates input[value=one]").await;
    browser.fill("#usernames", "two").await;
    // The order in which a date is typed depends on the browser's language.
    browser
        .evaluate("document.querySelector('#from').value = '2026-03-01'")
        .await;
    browser.click("#add").await;
    let last_day = "[aria-label='Last day of two']";
    browser.find(last_day).await;
    browser
        .evaluate(&format!(
            "document.querySelector({last_day:?}).value = '2026-06-30'"
        ))
        .await;
    browser.click("[aria-label='Save the dates of two']").await;
    browser.find("[name=stored_to][value='2026-06-30']").await;
    assert_eq!(
        t.memberships().await,
        [
            "Product",
            "Product/Payments: one 2026-03-01.., two 2026-03-01..2026-06-30"
        ]
    );
    browser.page.close().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn no_page_is_wider_than_a_phone_even_with_long_names() {
    let t = Tester::start(Engine::Sqlite).await;
    let browser = Browser::start().await;
    let long = "w".repeat(38);
    let repo = format!("acme/{}", "r".repeat(90));
    t.github.create_repo(&repo);
    let pull = t
        .merge_pull(
            NewPull {
                repo: &repo,
                title: &long.repeat(5),
                author: &long,
                ..NewPull::default()
            },
            &long.repeat(4),
            9,
        )
        .await;
    t.configure(&format!("exclude_labels = ['{}']", long.repeat(9)))
        .await;
    t.create_token("acme", &long.repeat(2)).await;
    let team = long.repeat(3);
    t.set_teams(&format!(
        "teams = [{{ name = '{team}', members = ['{team}'] }}]"
    ))
    .await;
    browser
        .page
        .goto(t.cli().run("login-link").await.ok().trim())
        .await
        .unwrap();
    browser.page.set_window_size(360, 800).await.unwrap();
    let pages = format!(
        " activity uncounted contributors contributors/{long} repositories leaderboards settings settings/history \
         settings/people settings/people/{long} settings/model settings/tokens settings/jobs settings/teams settings/teams/1 ../../setup ../../orgs"
    );
    let pages = pages
        .split(' ')
        .map(|page| format!("{}/orgs/acme/{page}", t.origin));
    for address in pages.chain([pull.check_run().details_url]) {
        browser.page.goto(&address).await.unwrap();
        let overflowing = "[...document.querySelectorAll('html, .card')].filter(box => box.scrollWidth > box.clientWidth).map(box => box.outerHTML.slice(0, 300))";
        assert_eq!(browser.evaluate("innerWidth").await, 360, "{address}");
        let margin = browser
            .evaluate("getComputedStyle(document.body).margin")
            .await;
        assert_eq!(margin, "0px", "the stylesheet of {address} did not load");
        assert_eq!(
            browser.evaluate(overflowing).await,
            json!([]),
            "{address} overflows"
        );
    }
    browser.page.close().await.unwrap();
}
