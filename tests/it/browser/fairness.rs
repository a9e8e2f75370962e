//! Flagging and adjusting a score, the privacy levels, and trying a pattern.

use super::Browser;
use crate::fairness::with_four_people;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::{code, eventually};
use crate::tester::{Tester, assert_contains};

impl Browser {
    async fn open_as(&self, t: &Tester, login: &str, path: &str) {
        t.github.world().browser_user = login.to_owned();
        let url = format!("{}/login/github?next={path}", t.origin);
        self.page.goto(&url).await.unwrap();
    }

    async fn wait_for_text(&self, text: &str) {
        eventually(&format!("the page says {text}"), async || {
            let shown = self
                .page
                .execute("return document.body?.innerText ?? ''", Vec::new())
                .await;
            shown.is_ok_and(|shown| shown.as_str().is_some_and(|shown| shown.contains(text)))
        })
        .await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn an_engineer_flags_a_score_and_an_admin_adjusts_it() {
    let t = Tester::with_model(Engine::Sqlite).await;
    t.github.join("acme", "writer", "active", "member");
    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    let browser = Browser::start().await;
    browser
        .open_as(&t, "writer", "/orgs/acme/pull-requests/1")
        .await;
    browser.fill("#note", "This fixed a data race.").await;
    browser.click("#flag").await;
    browser.wait_for_text("Flagged.").await;

    browser.open_as(&t, "acme-admin", "/orgs/acme").await;
    browser.click("#open-flags").await;
    browser.click(".flag a.title").await;
    browser.fill("#new-score", "35").await;
    browser.fill("#reason", "The race was hard to find.").await;
    browser.click("#save-adjustment").await;
    browser.wait_for_text("computed as 20").await;
    browser.fill("#answer", "Raised to 35.").await;
    browser.click("#send-answer").await;
    browser.wait_for_text("The flag is closed.").await;
    t.settle().await;
    assert_contains(&pull.check_run().title, "Score 35");

    browser.open_as(&t, "writer", "/orgs/acme").await;
    assert_eq!(browser.text(".summary .figure").await, "35");
    browser.click(".changes a.title").await;
    assert_contains(&browser.text(".flag").await, "Raised to 35.");
    browser.page.close().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn a_member_sees_what_each_privacy_level_allows() {
    let t = with_four_people(Engine::Sqlite).await;
    let browser = Browser::start().await;
    for (level, sees_self, sees_others, heading) in [
        ("everyone", true, true, "Everyone in acme"),
        (
            "self_and_admins",
            true,
            false,
            "You, the admins and API tokens",
        ),
        ("nobody", false, false, "Nobody"),
    ] {
        t.configure(&format!("individual_figures = '{level}'"))
            .await;
        browser.open_as(&t, "quillon", "/orgs/acme/activity").await;
        let list = browser.text(".changes").await;
        assert_eq!(list.contains("quillon"), sees_self, "{level}");
        assert_eq!(list.contains("zephyra"), sees_others, "{level}");
        let tabs = browser.text(".tabs").await;
        assert_eq!(tabs.contains("Leaderboards"), sees_others, "{level}");
        if sees_self && !sees_others {
            browser.click(".tabs a[href$='/me']").await;
            assert_eq!(browser.text(".summary .figure").await, "20");
        }
        browser.click("footer a[href$=privacy]").await;
        assert_eq!(browser.text("#level h2").await, heading);
    }
    browser.page.close().await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs Chromium"]
async fn a_pattern_is_tried_and_then_saved_with_a_rescore() {
    let t = Tester::start(Engine::Sqlite).await;
    t.open_and_settle(&[("src/a.rs", &code("a", 30)), ("gen/b.rs", &code("b", 300))])
        .await
        .merge();
    t.settle().await;
    let before = t.total_points().await;
    let browser = Browser::start().await;
    browser
        .open_as(&t, "acme-admin", "/orgs/acme/settings")
        .await;
    let asks_before_leaving = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))";
    assert_eq!(browser.evaluate(asks_before_leaving).await, false);
    browser.click(".sections nav a[href='#files']").await;
    browser.fill("#exclude_files", "gen/").await;
    assert_eq!(browser.evaluate(asks_before_leaving).await, true);
    browser.click("#try").await;
    assert_contains(&browser.text("#lines").await, "1 file in 1 change");
    assert_eq!(browser.evaluate(asks_before_leaving).await, true);

    browser.click("#save-and-rescore").await;
    browser.wait_for_text("The rescore has finished").await;
    let after = t.total_points().await;
    assert!(after.as_i64() < before.as_i64(), "{before} to {after}");
    assert_contains(
        &browser.text("#rescore").await,
        &format!("{before} → {after}"),
    );
    browser.page.close().await.unwrap();
}
