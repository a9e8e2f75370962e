//! The People page, and who is shown on a change's page and a person's.

use super::with_imported_authors;
use crate::import::{ONE, Project, THREE, TWO};
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::program::RunningServer;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    a_suggestion_can_be_accepted_and_undone,
    a_suggestion_can_be_dismissed,
    a_changes_page_shows_the_agent_and_the_requester,
    a_co_author_is_shown_on_the_change_and_on_their_own_page,
];

const PEOPLE: &str = "/orgs/local/settings/people";
const NICKNAME: &str = "authorone <uno@example.com>";
const COPILOT: &str = "Copilot <198982749+Copilot@users.noreply.github.com>";

impl Project {
    /// Starts a server, and signs in as the operator.
    async fn serve_and_sign_in(&self) -> (RunningServer, Visitor) {
        let server = self.cli().serve(&[]).await;
        let cli = self.cli().var("TONNAGE_PUBLIC_URL", &server.origin);
        let operator = Visitor::new(&server.origin);
        operator.read(cli.run("login-link").await.ok().trim()).await;
        (server, operator)
    }

    async fn change_path(&self, title: &str) -> String {
        let condition = format!("c.title = '{title}'");
        let id = self.select("local", "'' || c.id", &condition).await;
        format!("/orgs/local/pull-requests/{}", id.concat())
    }
}

fn pair_form(action: &str) -> [(&str, &str); 3] {
    [
        ("action", action),
        ("username", "author-one"),
        ("other", "authorone"),
    ]
}

async fn a_suggestion_can_be_accepted_and_undone(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE, NICKNAME]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    assert_contains(
        &operator.read(PEOPLE).await,
        "A login, a name or an address's local part is the same.",
    );

    let joined = operator.post(PEOPLE, &pair_form("join")).await.text();
    assert_contains(&joined, "Saved. Re-credited 1 change.");
    assert_contains(&joined, "u…@example.com joined by an admin");
    assert_eq!(p.credited().await, ["author-one"; 2]);

    let split = [("action", "split"), ("username", "authorone")];
    let page = operator.post(&format!("{PEOPLE}/author-one"), &split).await;
    assert_contains(&page.text(), "Kept apart from authorone");
    assert_eq!(p.credited().await, ["author-one", "authorone"]);
}

async fn a_suggestion_can_be_dismissed(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE, NICKNAME]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    assert_eq!(p.suggestions().await, ["author-one authorone"]);
    operator.post(PEOPLE, &pair_form("keep_apart")).await;
    p.import().await;
    assert_eq!(p.suggestions().await, [""; 0]);
}

#[tokio::test]
async fn a_person_can_be_renamed_and_the_name_is_escaped() {
    let p = with_imported_authors(Engine::Sqlite, &[ONE]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let name = "<i>\"Una\"</i>";
    let form = [
        ("action", "rename"),
        ("username", "author-one"),
        ("name", name),
    ];
    let page = operator.post(&format!("{PEOPLE}/author-one"), &form).await;
    assert_contains(&page.text(), name);
    assert!(!page.html.contains("<i>"), "{}", page.html);
    assert_eq!(p.person("author-one").await["display_name"], name);
}

#[tokio::test]
async fn a_bot_mark_can_be_set_and_removed() {
    let p = with_imported_authors(Engine::Sqlite, &[ONE]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    for (mark, is_bot) in [("bot", true), ("", false)] {
        let form = [
            ("action", "mark"),
            ("username", "author-one"),
            ("mark", mark),
        ];
        operator.post(&format!("{PEOPLE}/author-one"), &form).await;
        assert_eq!(p.person("author-one").await["is_bot"], is_bot, "{mark:?}");
    }
}

#[tokio::test]
async fn an_invalid_join_is_explained_and_keeps_what_was_entered() {
    let p = with_imported_authors(Engine::Sqlite, &[ONE, TWO]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let page = operator
        .post(&format!("{PEOPLE}/author-one"), &pair_form("join"))
        .await;
    assert_eq!(page.status, 422);
    assert_contains(&page.text(), "Unknown username \"authorone\"");
    assert_eq!(page.find(r#"name="other" value="(\w*)""#), "authorone");
}

#[tokio::test]
async fn page_links_after_a_rejected_form_have_none_of_its_fields() {
    let authors: Vec<String> = (0..51)
        .map(|n| format!("P{n} <p{n}@example.com>"))
        .collect();
    let authors: Vec<&str> = authors.iter().map(String::as_str).collect();
    let p = with_imported_authors(Engine::Sqlite, &authors).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let page = operator.post(PEOPLE, &pair_form("join")).await;
    assert_eq!(page.status, 422);
    let next = page.find(r#"href="([^"]+)" rel="next""#);
    assert_eq!(next, format!("{PEOPLE}?page=2"));
}

#[tokio::test]
async fn a_joined_username_leads_to_the_person_on_every_page() {
    let p = with_imported_authors(Engine::Sqlite, &[ONE, NICKNAME]).await;
    p.run_people("join author-one authorone").await;
    let (_server, operator) = p.serve_and_sign_in().await;
    for path in [PEOPLE, "/orgs/local/contributors"] {
        let page = operator.read(&format!("{path}/authorone")).await;
        assert_contains(&page, "Author One");
    }
}

#[tokio::test]
async fn the_search_ignores_case_and_accents() {
    let p = with_imported_authors(Engine::Sqlite, &["José Uno <uno@example.com>", TWO]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let page = operator.read(&format!("{PEOPLE}?search=JOSE")).await;
    assert_contains(&page, "José Uno");
    assert_contains(&page, "1 person and 0 bots");
}

#[tokio::test]
async fn a_search_for_people_does_not_filter_the_reports() {
    let p = with_imported_authors(Engine::Sqlite, &[ONE]).await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let page = operator.get(&format!("{PEOPLE}?search=one")).await;
    let link = page.find(r#"href="(/orgs/local/repositories[^"]*)""#);
    assert_eq!(link, "/orgs/local/repositories");
}

async fn a_changes_page_shows_the_agent_and_the_requester(engine: Engine) {
    let p = Project::new(engine).await;
    p.write(COPILOT, "Quotas\n\nRequested by: @asker", "a", 20);
    p.import().await;
    let (_server, operator) = p.serve_and_sign_in().await;
    let page = operator.read(&p.change_path("Quotas").await).await;
    assert_contains(&page, "Credited to asker");
    assert_contains(&page, "Original author Copilot");
    assert_contains(&page, "Requested by asker");
}

#[tokio::test]
async fn a_branchs_page_shows_each_authors_lines() {
    let p = Project::new(Engine::Sqlite).await;
    p.branch("topic", "main");
    p.write(ONE, "A", "a", 30);
    p.write(TWO, "B", "b", 40);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    let (_server, operator) = p.serve_and_sign_in().await;
    assert_contains(
        &operator.read(&p.change_path("Work 1").await).await,
        "Written by Author Two (40 lines) , Author One (30 lines)",
    );
}

async fn a_co_author_is_shown_on_the_change_and_on_their_own_page(engine: Engine) {
    let p = Project::new(engine).await;
    p.write(ONE, &format!("Paired\n\nCo-authored-by: {TWO}"), "a", 20);
    p.write(TWO, "Alone", "b", 20);
    p.write(THREE, "Unrelated", "c", 20);
    p.import().await;
    let (_server, operator) = p.serve_and_sign_in().await;
    assert_contains(
        &operator.read(&p.change_path("Paired").await).await,
        "Co-authors Author Two",
    );
    let page = operator.read("/orgs/local/contributors/author-two").await;
    let (_, co_authored) = page.split_once("Co-authored").expect(&page);
    assert_contains(co_authored, "Paired");
    for title in ["Alone", "Unrelated"] {
        assert!(!co_authored.contains(title), "{title} in {co_authored}");
    }
}
