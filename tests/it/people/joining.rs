//! Who is joined automatically, and who is only suggested.

use super::with_imported_authors;
use crate::import::ONE;
use crate::support::database::Engine;
use crate::tester::on_both_engines;

on_both_engines![one_full_name_with_three_addresses_is_one_person];

async fn one_full_name_with_three_addresses_is_one_person(engine: Engine) {
    let authors = [
        "Author Öne <one@work.example>",
        "author one <one@home.example>",
        "Author One <1234+authorone@users.noreply.github.com>",
    ];
    let p = with_imported_authors(engine, &authors).await;
    assert_eq!(p.credited().await, ["authorone"; 3]);
    assert_eq!(
        p.person("authorone").await["identities"][1]["joined_by"],
        "same_name"
    );
}

#[tokio::test]
async fn a_shared_name_joins_nobody_when_two_github_ids_have_it() {
    let authors = [
        "Author One <1+first@users.noreply.github.com>",
        "Author One <2+second@users.noreply.github.com>",
        ONE,
    ];
    let p = with_imported_authors(Engine::Sqlite, &authors).await;
    assert_eq!(p.credited().await, ["first", "second", "author-one"]);
    assert_eq!(
        p.suggestions().await,
        ["author-one first", "author-one second", "first second"]
    );
}

#[tokio::test]
async fn a_login_that_passed_to_another_account_joins_nobody() {
    let authors = [
        "One <1+ada@users.noreply.github.com>",
        "Two <2+ada@users.noreply.github.com>",
        "Three <ada@users.noreply.github.com>",
    ];
    let mut credited = with_imported_authors(Engine::Sqlite, &authors)
        .await
        .credited()
        .await;
    credited.sort();
    assert_eq!(credited, ["ada", "ada-2", "ada-3"]);
}

#[tokio::test]
async fn placeholders_are_neither_joined_nor_suggested() {
    let p = with_imported_authors(
        Engine::Sqlite,
        &["Your Name <a@example.com>", "Your Name <b@example.com>"],
    )
    .await;
    let credited = p.credited().await;
    assert_ne!(credited[0], credited[1]);
    assert_eq!(p.suggestions().await, [""; 0]);
}

#[tokio::test]
async fn weaker_matches_are_only_suggested() {
    let authors = [
        "Ada King <ada@example.com>",
        "ak <1+adaking@users.noreply.github.com>",
        "Grace Hopper <amazing@example.com>",
        "gh <2+amazing@users.noreply.github.com>",
        "Alan M. Turing <alan@example.com>",
        "Alan Turing <amt@example.com>",
        "Alan Kay <alan@other.example>",
    ];
    let p = with_imported_authors(Engine::Sqlite, &authors).await;
    assert_eq!(
        p.suggestions().await,
        [
            "ada-king adaking",
            "alan-m-turing alan-turing",
            "amazing grace-hopper"
        ]
    );
}

#[tokio::test]
async fn the_owner_of_a_fork_is_suggested_for_whoever_sent_its_pull_request() {
    let p = with_imported_authors(Engine::Sqlite, &["zed <1+zed@users.noreply.github.com>"]).await;
    p.git
        .run(&["remote", "add", "origin", "git@github.com:acme/project.git"]);
    p.branch("topic", "main");
    p.write(ONE, "A", "a", 20);
    p.merge("topic", "main", "Merge pull request #1 from zed/topic");
    p.import().await;
    assert_eq!(p.suggestions().await, ["author-one zed"]);
}

#[tokio::test]
async fn a_suggestion_keeps_the_github_account() {
    let address = "zed <zed@example.com>";
    let account = "zed <1+zed@users.noreply.github.com>";
    let p = with_imported_authors(Engine::Sqlite, &[address, address, account]).await;
    assert_eq!(p.people().await["suggestions"][0]["username"], "zed");
}

#[tokio::test]
async fn a_full_email_address_is_never_stored() {
    let p = with_imported_authors(Engine::Sqlite, &["Author One <secretbox@example.com>"]).await;
    assert_eq!(
        p.person("author-one").await["identities"][0]["label"],
        "s…@example.com"
    );
    for file in std::fs::read_dir(p.database.folder.path()).unwrap() {
        let path = file.unwrap().path();
        let bytes = std::fs::read(&path).unwrap();
        assert!(
            !String::from_utf8_lossy(&bytes).contains("secretbox"),
            "{}",
            path.display()
        );
    }
}
