//! What each release stored opens whole.
//!
//! A folder in `tests/data/releases` has a database of each engine, and what that release showed of
//! it. `TONNAGE_TEST_RECORD=NAME` adds a folder, as this version stores things.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use crate::pages::Visitor;
use crate::support::database::{Database, Engine, SECRET_KEY};
use crate::support::github::NewPull;
use crate::support::model::{Act, KEY, Trouble};
use crate::support::{code, vars};
use crate::tester::{Tester, on_both_engines, says};

on_both_engines![what_each_release_stored_opens_whole];

const TABLES: [&str; 12] = [
    "organizations",
    "settings_versions",
    "repositories",
    "contributors",
    "changes",
    "scores",
    "change_audits",
    "grades",
    "spends",
    "posts",
    "backfills",
    "tokens",
];

fn files(folder: &Path, engine: Engine) -> [PathBuf; 2] {
    let names = match engine {
        Engine::Sqlite => ["sqlite.db", "sqlite.json"],
        Engine::Postgres => ["postgres.sql", "postgres.json"],
    };
    names.map(|name| folder.join(name))
}

async fn shown(t: &Tester, token: &str) -> Value {
    let get = async |path: &str| -> Value {
        let request = t
            .client
            .get(format!("{}/api/v1/{path}", t.origin))
            .bearer_auth(token);
        request
            .send()
            .await
            .unwrap()
            .error_for_status()
            .unwrap()
            .json()
            .await
            .unwrap()
    };
    let mut shown = json!({"token": token, "organization": get("organization").await, "details": [], "rows": {}});
    for item in get("pull-requests").await["items"].as_array().unwrap() {
        let detail = get(&format!("pull-requests/{}", item["id"].as_str().unwrap())).await;
        shown["details"].as_array_mut().unwrap().push(detail);
    }
    let settings = t.cli().run("settings show --org acme").await.ok();
    shown["settings"] = toml::from_str::<Map<String, Value>>(&settings)
        .unwrap()
        .into();
    for table in TABLES {
        shown["rows"][table] = t.database.count(table).await.into();
    }
    shown
}

async fn record(folder: &Path, engine: Engine) {
    let t = Tester::start_with(engine, |model| {
        [
            model.vars("anthropic"),
            vars(&[("TONNAGE_SECRET_KEY", SECRET_KEY)]),
        ]
        .concat()
    })
    .await;
    t.cli().input(KEY).run("org set-key --org acme").await.ok();
    let files_of_all_kinds = [
        ("src/cart.rs", &*code("cart", 60)),
        ("AGENTS.md", "# Guide\n\nThe cart is in `src/cart.rs`.\n"),
        (".claude/skills/ship/SKILL.md", "No front matter.\n"),
        ("Cargo.lock", "version = 4\n"),
    ];
    t.open(&files_of_all_kinds).await.merge();
    t.settle().await;
    t.configure("exclude_files = ['*.lock']\npost_comment = true\nguidelines = 'Café'")
        .await;
    t.ship(
        NewPull {
            title: "Ajoute le déjà-vu",
            ..NewPull::default()
        },
        "second",
        20,
    )
    .await;
    t.cli().run("rescore --org acme").await.ok();
    t.cli().run("backfill --org acme").await.ok();
    t.settle().await;
    t.model.mind().habit = Act::Fail(Trouble::NoCredit);
    t.open(&[("src/waits.rs", "wait();\n")]).await;
    let token = t
        .cli()
        .run("token create --org acme --name kept --expires never")
        .await
        .ok();

    let [database, expected] = files(folder, engine);
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(expected, format!("{:#}\n", shown(&t, token.trim()).await)).unwrap();
    let Some(url) = &t.database.postgres else {
        t.cli()
            .run_with(&["backup", database.to_str().unwrap()])
            .await
            .ok();
        return;
    };
    let dump = std::process::Command::new("pg_dump")
        .args(["--inserts", "--no-owner", url])
        .output()
        .unwrap();
    let dump = String::from_utf8(dump.stdout).unwrap();
    let statements = dump
        .lines()
        .filter(|line| !(line.is_empty() || line.starts_with("--") || line.starts_with('\\')));
    std::fs::write(
        database,
        String::from_iter(statements.flat_map(|line| [line, "\n"])),
    )
    .unwrap();
}

async fn restore(file: &Path, database: &Database) {
    match database.postgres {
        Some(_) => {
            database
                .execute(&std::fs::read_to_string(file).unwrap())
                .await
        }
        None => drop(std::fs::copy(file, database.folder.path().join("tonnage.db")).unwrap()),
    }
}

/// A later version may add keys, and nothing else.
fn assert_kept(then: &Value, now: &Value, place: &str) {
    match then {
        Value::Object(fields) => fields
            .iter()
            .for_each(|(key, value)| assert_kept(value, &now[key], &format!("{place}.{key}"))),
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            items
                .iter()
                .enumerate()
                .for_each(|(at, item)| assert_kept(item, &now[at], &format!("{place}[{at}]")));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

async fn what_each_release_stored_opens_whole(engine: Engine) {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/releases");
    if let Some(name) = std::env::var_os("TONNAGE_TEST_RECORD") {
        record(&releases.join(name), engine).await;
    }
    let folders = Vec::from_iter(
        std::fs::read_dir(releases)
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    assert!(!folders.is_empty());
    for folder in folders {
        let ([database, expected], mut t) = (files(&folder, engine), Tester::prepare(engine).await);
        restore(&database, &t.database).await;
        t.vars.extend(vars(&[("TONNAGE_SECRET_KEY", SECRET_KEY)]));
        t.vars.extend(t.model.vars("anthropic"));
        t.restart().await;
        let then: Value = serde_json::from_slice(&std::fs::read(expected).unwrap()).unwrap();
        assert_kept(
            &then,
            &shown(&t, then["token"].as_str().unwrap()).await,
            &folder.display().to_string(),
        );

        let operator = Visitor::operator(&t).await;
        says(
            &operator.read("/orgs/acme/settings/jobs").await,
            "acme/api#3",
        );
        says(
            &operator.read("/orgs/acme/repositories").await,
            "Write a guide",
        );
        // Only the stored key, decrypted, is one that the model takes.
        let doctor = t
            .cli()
            .var("ANTHROPIC_API_KEY", "another")
            .run("doctor")
            .await
            .out;
        says(
            &doctor.split_whitespace().collect::<Vec<_>>().join(" "),
            "ok Model For acme,",
        );
    }
}
