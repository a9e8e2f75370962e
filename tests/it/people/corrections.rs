//! `tonnage people`.

use serde_json::Value;

use super::with_imported_authors;
use crate::import::{ONE, TWO};
use crate::support::database::Engine;
use crate::support::http;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    a_join_applies_to_the_past_survives_imports_and_can_be_undone,
    a_split_is_remembered,
    an_invalid_command_changes_nothing,
    a_joined_or_replaced_username_keeps_working_in_the_api,
    a_name_survives_imports_and_can_be_restored,
];

const UNO: &str = "uno <uno@example.com>";

async fn a_join_applies_to_the_past_survives_imports_and_can_be_undone(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE, UNO]).await;
    p.run_people("join uno author-one").await;
    assert_eq!(p.credited().await, ["uno"; 2]);

    p.write(ONE, "2", "later", 20);
    p.import().await;
    assert_eq!(p.credited().await, ["uno"; 3]);

    p.run_people("split author-one").await;
    assert_eq!(p.credited().await, ["author-one", "uno", "author-one"]);
}

#[tokio::test]
async fn undoing_a_join_also_splits_off_the_identities_that_it_brought() {
    let p =
        with_imported_authors(Engine::Sqlite, &[ONE, "Author One <one@home.example>", UNO]).await;
    p.run_people("join uno author-one").await;
    p.run_people("split author-one").await;
    assert_eq!(p.credited().await, ["author-one", "author-one", "uno"]);
}

async fn a_split_is_remembered(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE]).await;
    for (title, address) in [("1", "namesake@example.com"), ("2", "one@home.example")] {
        p.write(
            &format!("Author One <{address}>"),
            title,
            &format!("file{title}"),
            20,
        );
        p.import().await;
    }
    p.run_people("split author-one-2").await;
    p.write("Author One <one@new.example>", "3", "file3", 20);
    p.import().await;
    assert_eq!(
        p.credited().await,
        ["author-one", "author-one-2", "author-one", "author-one"]
    );
    assert_eq!(p.suggestions().await, [""; 0]);

    p.run_people("join author-one author-one-2").await;
    assert_eq!(p.credited().await, ["author-one"; 4]);
}

#[tokio::test]
async fn a_join_can_change_who_wrote_most_of_a_branch() {
    let p = with_imported_authors(Engine::Sqlite, &[]).await;
    p.branch("topic", "main");
    p.write(TWO, "A", "a", 40);
    p.write(ONE, "B", "b", 30);
    p.write(UNO, "C", "c", 30);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    assert_eq!(p.credited().await, ["author-two"]);
    p.run_people("join author-one uno").await;
    assert_eq!(p.credited().await, ["author-one"]);
}

async fn an_invalid_command_changes_nothing(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE, "Author One <one@home.example>", TWO, UNO]).await;
    let before = p.people().await;
    for (arguments, error) in [
        ("join uno UNO", "are the same username"),
        ("join author-one author-one-2", "already the same person"),
        ("join uno author-two nobody", "unknown username \"nobody\""),
        ("join nobody uno", "unknown username \"nobody\""),
        ("split uno", "nothing to split"),
        (
            "split author-one",
            "specify one that was joined into it: author-one-2",
        ),
        ("mark nobody bot", "unknown username"),
        ("rename uno a\nb", "invalid name"),
    ] {
        assert_contains(
            &p.cli()
                .run(&format!("people {arguments} --org local"))
                .await
                .failure(),
            error,
        );
    }
    assert_eq!(p.people().await, before);
}

async fn a_joined_or_replaced_username_keeps_working_in_the_api(engine: Engine) {
    let p = with_imported_authors(engine, &[ONE, UNO, "nick <two@example.com>"]).await;
    p.run_people("join author-one uno").await;
    p.git.write(".mailmap", format!("{TWO}\n"));
    p.import().await;
    let token = p
        .cli()
        .run("token create --org local --name test")
        .await
        .ok();
    let server = p.cli().serve(&[]).await;
    let get = async |path: &str| -> Value {
        let request = http()
            .get(format!("{}/api/v1/{path}", server.origin))
            .bearer_auth(token.trim());
        request.send().await.unwrap().json().await.unwrap()
    };
    assert_eq!(get("contributors/UNO").await["username"], "author-one");
    assert_eq!(get("contributors/nick").await["username"], "author-two");
    assert_eq!(
        get("pull-requests?authors=uno").await["items"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

async fn a_name_survives_imports_and_can_be_restored(engine: Engine) {
    let p = with_imported_authors(engine, &[UNO]).await;
    p.run_people("rename uno Una").await;
    p.import().await;
    assert_eq!(p.person("uno").await["display_name"], "Una");
    p.run_people("rename uno").await;
    assert_eq!(p.person("uno").await["display_name"], "uno");
}
