//! Bots, and the work of coding agents.

use serde_json::json;

use super::with_imported_authors;
use crate::import::{ONE, Project, TWO, lines};
use crate::support::database::Engine;
use crate::support::github::{NewPull, Pull};
use crate::tester::{Tester, column, on_both_engines};

on_both_engines![
    bots_are_recognized_without_the_suffix_and_admins_can_override_it,
    an_agents_work_goes_to_the_one_person_it_names,
    an_agents_pull_request_goes_to_its_sole_assignee_or_requester,
    an_agents_pull_request_goes_to_the_co_author_of_its_commits,
];

const COPILOT: &str = "Copilot <198982749+Copilot@users.noreply.github.com>";
const DEPOT: &str = "depot-bot <depot-bot@example.com>";

async fn bots_are_recognized_without_the_suffix_and_admins_can_override_it(engine: Engine) {
    let authors = [
        COPILOT,
        "github-actions <github-actions@github.com>",
        DEPOT,
        "Author Talbot <talbot@example.com>",
    ];
    let p = with_imported_authors(engine, &authors).await;
    let humans = async || {
        p.select("local", "p.login", "c.counted AND NOT p.is_bot")
            .await
    };
    assert_eq!(humans().await, ["author-talbot"]);

    p.run_people("mark depot-bot person").await;
    p.run_people("mark author-talbot bot").await;
    p.import().await;
    assert_eq!(humans().await, ["depot-bot"]);

    p.run_people("mark depot-bot auto").await;
    assert_eq!(humans().await, [""; 0]);
}

async fn an_agents_work_goes_to_the_one_person_it_names(engine: Engine) {
    let p = Project::new(engine).await;
    let co_authored = |authors: &[&str]| -> String {
        authors
            .iter()
            .map(|author| format!("\nCo-authored-by: {author}"))
            .collect()
    };
    for (index, (author, body)) in [
        (COPILOT, co_authored(&[TWO])),
        (
            COPILOT,
            co_authored(&[TWO, "Author Two <two@home.example>", DEPOT]),
        ),
        (COPILOT, co_authored(&[ONE, TWO])),
        (COPILOT, String::new()),
        (COPILOT, "Requested by: @third".to_owned()),
        (DEPOT, co_authored(&[TWO])),
        (ONE, co_authored(&[TWO])),
    ]
    .into_iter()
    .enumerate()
    {
        p.write(
            author,
            &format!("{index}\n\n{body}"),
            &format!("file{index}"),
            20,
        );
    }
    p.import().await;
    assert_eq!(
        p.credited().await,
        [
            "author-two",
            "author-two",
            "Copilot",
            "Copilot",
            "third",
            "depot-bot",
            "author-one"
        ]
    );
}

#[tokio::test]
async fn the_pattern_for_every_bot_excludes_bots_without_the_suffix() {
    let p = Project::new(Engine::Sqlite).await;
    p.cli()
        .input("exclude_authors = ['*[bot]']")
        .run("settings set --org local")
        .await
        .ok();
    p.write(DEPOT, "0", "a", 20);
    p.write(COPILOT, "1", "b", 20);
    p.write(COPILOT, &format!("2\n\nCo-authored-by: {TWO}"), "c", 20);
    p.import().await;
    assert_eq!(p.counted().await, ["2: author-two, 20"]);
}

/// Merges a pull request on the fake GitHub, with these assignees and this description.
async fn merge(t: &Tester, author: &str, assignees: &[&str], body: &str) {
    let account =
        |login: &&str| json!({"id": t.github.world().user(login), "login": login, "type": "User"});
    let assignees: Vec<_> = assignees.iter().map(account).collect();
    let head = format!("{:040x}", fastrand::u128(..));
    let patch = format!("@@ -0,0 +1 @@\n+run_{head}();");
    let pull = Pull {
        title: "Add a thing".to_owned(),
        body: Some(body.to_owned()),
        base: ("main".to_owned(), "b".repeat(40)),
        head: ("topic".to_owned(), head),
        merged_at: Some(t.clock.now().0 / 1_000),
        files: Some(
            json!([{"filename": "a.rs", "status": "added", "additions": 1, "deletions": 0, "patch": patch}]),
        ),
        author: Some(t.github.world().user(author)),
        overrides: json!({"assignees": assignees}),
        ..Pull::default()
    };
    t.github.add("acme/api", pull).emit_webhook("closed");
    t.settle().await;
}

async fn an_agents_pull_request_goes_to_its_sole_assignee_or_requester(engine: Engine) {
    let t = Tester::start(engine).await;
    merge(&t, "Copilot", &["Copilot", "asker"], "").await;
    merge(&t, "Copilot", &["asker", "other"], "").await;
    merge(&t, "devin-ai-integration[bot]", &[], "Requested by: @asker").await;
    merge(&t, "writer", &["asker"], "Requested by: @asker").await;
    assert_eq!(
        column(&t.counted().await, "contributor_username"),
        json!(["writer", "asker", "Copilot", "asker"])
    );
    assert_eq!(
        column(&t.counted().await, "author_username"),
        json!(["writer", "devin-ai-integration[bot]", "Copilot", "Copilot"])
    );
}

async fn an_agents_pull_request_goes_to_the_co_author_of_its_commits(engine: Engine) {
    let t = Tester::start(engine).await;
    let asker = t.github.world().user("asker");
    let message = format!("Work\n\nCo-authored-by: A <{asker}+asker@users.noreply.github.com>");
    t.github.push_with("acme/api", "copilot/work", |git| {
        git.commit(&message, &[("a.rs", &lines("a", 20))])
    });
    let new = NewPull {
        author: "Copilot",
        branch: "copilot/work",
        ..NewPull::default()
    };
    t.merge_pull(new, "b", 20).await;
    assert_eq!(
        column(&t.counted().await, "contributor_username"),
        json!(["asker"])
    );
}

#[tokio::test]
async fn a_join_applies_to_later_pull_requests() {
    let t = Tester::start(Engine::Sqlite).await;
    merge(&t, "writer", &[], "").await;
    merge(&t, "second-account", &[], "").await;
    let join = "people join --org acme writer second-account";
    t.cli().run(join).await.ok();
    merge(&t, "second-account", &[], "").await;
    assert_eq!(
        column(&t.counted().await, "contributor_username"),
        json!(["writer", "writer", "writer"])
    );
}

#[tokio::test]
async fn the_pattern_for_every_bot_applies_to_pull_requests() {
    let t = Tester::start(Engine::Sqlite).await;
    t.configure("exclude_authors = ['*[bot]']").await;
    merge(&t, "depot-bot", &[], "").await;
    merge(&t, "Copilot", &[], "").await;
    merge(&t, "Copilot", &["asker"], "").await;
    merge(&t, "writer", &[], "").await;
    assert_eq!(
        column(&t.counted().await, "contributor_username"),
        json!(["writer", "asker"])
    );
}
