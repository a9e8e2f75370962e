use serde_json::json;

use super::with_four_people;
use crate::import::{Project, TWO};
use crate::pages::Visitor;
use crate::support::database::{Database, Engine};
use crate::support::github::NewPull;
use crate::tester::{assert_contains, column, on_both_engines};

on_both_engines![
    an_export_has_everything_about_one_person,
    an_erased_person_stays_erased_through_imports,
    an_erased_person_stays_erased_through_webhooks,
    an_erasure_does_not_affect_people_with_the_same_or_a_placeholder_name,
];

const ERASED: &str = "Quillon Thrace <quillon@private.example>";

/// Asserts that no row, and no byte of a SQLite file, has any of this text.
async fn assert_erased(database: &Database, words: &[&str]) {
    let mut stored = Vec::new();
    if database.postgres.is_some() {
        for table in database.tables().await {
            stored.extend(
                database
                    .strings(&format!("SELECT t::text FROM {table} t"))
                    .await,
            );
        }
    } else {
        for suffix in ["", "-wal"] {
            let bytes = std::fs::read(format!("{}{suffix}", database.sqlite_file().display()));
            stored.push(String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned());
        }
    }
    let stored = stored.concat().to_lowercase();
    assert_contains(&stored, "erased-");
    for word in words {
        let found = stored
            .find(word)
            .map(|at| stored[at..].chars().take(200).collect::<String>());
        assert_eq!(found, None, "{word}");
    }
}

async fn an_export_has_everything_about_one_person(engine: Engine) {
    let t = with_four_people(engine).await;
    let author = Visitor::signed_in(&t, "quillon").await;
    author
        .post("/orgs/acme/pull-requests/1/flag", &[("note", "Low")])
        .await;
    t.adjust("1 --score 30", "Agreed").await.ok();
    let export = t.cli().run("people export --org acme quillon").await.json();
    assert_eq!(export["identities"][0]["login"], "quillon");
    assert_eq!(export["teams"][0]["team"], "Core");
    assert_eq!(
        column(export["changes"].as_array().unwrap(), "id"),
        json!([1])
    );
    assert_eq!(export["changes"][0]["scores"][0]["score"], 20);
    assert_eq!(export["flags"][0]["note"], "Low");
    assert_eq!(export["adjustments"][0]["reason"], "Agreed");
    assert_eq!(export["sessions"][0]["login"], "quillon");
    assert!(!export.to_string().contains("zephyra"));
    assert_contains(
        &t.cli()
            .run("people export --org acme unheard")
            .await
            .failure(),
        "unknown username",
    );
}

async fn an_erased_person_stays_erased_through_imports(engine: Engine) {
    let project = Project::new(engine).await;
    project.write(ERASED, "Hushed title\n\nHushed description", "first", 60);
    project.write(
        "Quillon Thrace <qt@home.example>",
        "Hushed again",
        "second",
        60,
    );
    project.write(
        TWO,
        &format!("Thank Quillon Thrace\n\nKept text\n\nCo-authored-by: {ERASED}"),
        "third",
        60,
    );
    project.import().await;
    let report = async || {
        project
            .cli()
            .run("report --org local --format csv")
            .await
            .ok()
    };
    let before = report().await;

    let erase = "people erase --org local quillon-thrace";
    assert_contains(
        &project.cli().run(erase).await.failure(),
        "nothing was done",
    );
    project.cli().run(&format!("{erase} --yes")).await.ok();
    let words = ["quillon", "thrace", "hushed", "private.example"];
    assert_erased(&project.database, &words).await;
    assert_eq!(report().await, before);

    project.write(ERASED, "Hushed later", "fourth", 60);
    project.write(
        "Quillon Thrace <new@job.example>",
        "Hushed elsewhere",
        "fifth",
        60,
    );
    project.import().await;
    assert_erased(&project.database, &words).await;
    let counted = project.counted().await;
    assert_eq!(counted[0], "Thank [erased]: author-two, 60");
    assert_eq!(counted.len(), 5);
    assert!(
        counted[1..]
            .iter()
            .all(|row| *row == counted[1] && row.starts_with("[erased]: erased-")),
        "{counted:?}"
    );
    assert_eq!(
        project
            .database
            .count("changes WHERE search_text LIKE '%kept text%'")
            .await,
        1
    );
}

async fn an_erased_person_stays_erased_through_webhooks(engine: Engine) {
    let t = with_four_people(engine).await;
    let author = Visitor::signed_in(&t, "quillon").await;
    author
        .post(
            "/orgs/acme/pull-requests/1/flag",
            &[("note", "Hushed note")],
        )
        .await;
    t.cli()
        .run("people erase --org acme quillon --yes")
        .await
        .ok();
    let later = NewPull {
        author: "quillon",
        title: "Hushed title",
        ..NewPull::default()
    };
    let pull = t.merge_pull(later, "later", 100).await;
    t.cli().run("rescore --org acme").await.ok();
    t.settle().await;

    assert_erased(&t.database, &["quillon", "hushed"]).await;
    assert_contains(&pull.check_run().title, "Score 20");
    assert_eq!(t.api("report?teams=Core").await["rows"][0]["points"], 80);
    assert!(
        !Visitor::operator(&t)
            .await
            .read("/orgs/acme/leaderboards")
            .await
            .contains("erased-")
    );
}

async fn an_erasure_does_not_affect_people_with_the_same_or_a_placeholder_name(engine: Engine) {
    let project = Project::new(engine).await;
    let namesake = "Quillon Thrace <other@job.example>";
    project.write("Your Name <quillon@private.example>", "Unset", "unset", 60);
    project.write(ERASED, "First", "first", 60);
    project.write(ERASED, "Second", "second", 60);
    project.write(namesake, "Third", "third", 60);
    project.import().await;
    for command in [
        "people split --org local quillon-thrace-2",
        "people erase --org local quillon-thrace --yes",
    ] {
        project.cli().run(command).await.ok();
    }
    project.write(namesake, "Fourth", "fourth", 60);
    project.write(
        "Your Name <new@job.example>",
        "Ask for your name",
        "fifth",
        60,
    );
    project.import().await;
    let counted = project.counted().await;
    for start in ["Fourth: quillon-thrace", "Ask for your name: your-name"] {
        assert!(
            counted.iter().any(|row| row.starts_with(start)),
            "{start}: {counted:?}"
        );
    }
}
