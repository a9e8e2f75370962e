//! The part of a recording that format 1 could not store: teams, corrections of people,
//! adjustments, flags and an erasure.

use serde_json::{Map, Value, json};

use super::get;
use crate::import::{ONE, THREE, TWO, lines};
use crate::support::git::Git;
use crate::support::program::Program;
use crate::tester::Tester;

const TABLES: [&str; 9] = [
    "teams",
    "team_members",
    "participants",
    "separations",
    "name_usages",
    "adjustments",
    "flags",
    "erased_identities",
    "line_hashes",
];

const TEAMS: &str = "teams = [
    { name = 'Product' },
    { name = 'Payments', parent = 'Product', members = ['author-one', { username = 'author-two', from = 2001-03-01 }] },
]";

/// Fills the organization `people`, and returns a token for it.
pub async fn record(t: &Tester, release: &Program) -> String {
    let run = async |command: &str| release.run(command).await.ok().trim().to_owned();
    let git = Git::init();
    git.commit("Start", &[]);
    for (author, message, name) in [
        (
            ONE,
            format!("feat: pair\n\nCo-authored-by: {TWO}"),
            "paired",
        ),
        (
            TWO,
            "fix: assist\n\nCo-authored-by: Claude <noreply@anthropic.com>".to_owned(),
            "assisted",
        ),
        (
            "Alias <alias@example.com>",
            "Work at home".to_owned(),
            "joined",
        ),
        (
            "Author Two <namesake@example.com>",
            "Be a namesake".to_owned(),
            "split",
        ),
        (THREE, "Leave".to_owned(), "erased"),
    ] {
        let path = format!("{name}.rs");
        let code = lines(name, 60);
        git.commit_with(&["--author", author], &message, &[(&path, &code)]);
    }
    run(&format!("import {} --org people", git.path())).await;
    run("people join --org people author-one alias").await;
    run("people split --org people author-two-2").await;
    run("people erase --org people author-three --yes").await;
    release
        .clone()
        .input(TEAMS)
        .run("teams set --org people -")
        .await
        .ok();
    let token = run("token create --org people --name kept --expires never").await;
    let list = get(t, &token, "pull-requests").await;
    let actions = ["--score 7", "--credit author-two", "--exclude"];
    for (item, action) in list["items"].as_array().unwrap()[1..].iter().zip(actions) {
        let id = item["id"].as_str().unwrap();
        run(&format!(
            "adjust --org people {id} {action} --reason Agreed"
        ))
        .await;
    }
    token
}

/// Returns the organization's teams, people and reports, and the size of each table.
pub async fn snapshot(t: &Tester, token: &str) -> Value {
    let mut shown = Map::new();
    for path in ["teams", "contributors", "changes"] {
        shown.insert(path.to_owned(), get(t, token, path).await["items"].take());
    }
    for group in ["team", "contributor", "kind", "ai"] {
        let mut report = get(t, token, &format!("report?group_by={group}")).await;
        shown.insert(format!("by_{group}"), report["rows"].take());
    }
    for table in TABLES {
        shown.insert(
            format!("{table}_rows"),
            json!(t.database.count(table).await),
        );
    }
    shown.into()
}
