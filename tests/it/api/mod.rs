//! The REST API.

mod access;
mod lists;
mod people;

use serde_json::json;

use crate::support::database::Engine;
use crate::support::github::Pull;
use crate::tester::Tester;

const ENDPOINTS: [&str; 7] = [
    "pull-requests",
    "pull-requests/1",
    "contributors",
    "contributors/writer",
    "contributors/writer/trends",
    "trends/contributors",
    "organization",
];

#[derive(Clone, Copy)]
struct Merged<'a> {
    repo: &'a str,
    author: &'a str,
    title: &'a str,
    body: &'a str,
    at: &'a str,
    /// With the model's usual grade, 5 lines score 5, 100 score 20, 200 score 30 and 900 score 50.
    lines: usize,
}

const USUAL: Merged<'_> = Merged {
    repo: "acme/api",
    author: "writer",
    title: "Add a thing",
    body: "",
    at: "2026-05-01T12:00:00Z",
    lines: 5,
};

async fn record(t: &Tester, all: &[Merged<'_>]) {
    for merged in all {
        let added = String::from_iter(
            crate::support::code("thing", merged.lines)
                .lines()
                .map(|line| format!("\n+{line}")),
        );
        let patch = format!("@@ -0,0 +1,{} @@{added}", merged.lines);
        let pull = Pull {
            title: merged.title.to_owned(),
            body: Some(merged.body.to_owned()),
            base: ("main".to_owned(), "b".repeat(40)),
            head: ("topic".to_owned(), "c".repeat(40)),
            merged_at: Some(merged.at.parse::<jiff::Timestamp>().unwrap().as_second()),
            files: Some(
                json!([{"filename": "a.rs", "status": "added", "additions": merged.lines, "deletions": 0, "patch": patch}]),
            ),
            author: Some(t.github.world().user(merged.author)),
            ..Pull::default()
        };
        t.github.add(merged.repo, pull).announce("closed");
        t.settle().await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_openapi_document_is_served_and_pinned() {
    let t = Tester::start(Engine::Sqlite).await;
    let response = t
        .client
        .get(format!("{}/api/v1/openapi.json", t.origin))
        .send()
        .await
        .unwrap();
    let document: serde_json::Value = response.json().await.unwrap();
    insta::assert_snapshot!("openapi", serde_json::to_string_pretty(&document).unwrap());
}
