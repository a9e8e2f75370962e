//! Each release's data is intact after an upgrade, and its unfinished jobs run to completion.
//!
//! A folder in `tests/data/releases` has a database for each engine, and what the release showed of
//! it. `CONTRIBUTING.md` says how to record one. The folder `1` has no [`Scenario`], so its jobs
//! cannot run; `1-full` is the same release with one. `1-history` has only imported history.
//! Other folders are named after their format, which is the number of their last migration.

mod imported_history;
mod people;
mod recorder;
mod scenario;

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use tonnage::harness::Role;

use crate::pages::Visitor;
use crate::support::database::{Engine, SECRET_KEY};
use crate::support::github::{CheckRun, Comment};
use crate::support::program::Program;
use crate::support::vars;
use crate::tester::{DAY, HOUR, MINUTE, Tester, assert_contains, on_both_engines};
use scenario::Scenario;

on_both_engines![
    data_stored_by_each_release_is_intact_after_an_upgrade,
    a_stored_job_audit_and_model_key_are_readable,
    a_stored_session_stays_signed_in,
    stored_jobs_of_every_kind_run_to_completion,
    a_rescore_reuses_stored_grades,
];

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

const JOB_KINDS: [&str; 14] = [
    "pull_request",
    "overlap",
    "rerun",
    "merge_group",
    "push",
    "commit",
    "audit",
    "backfill",
    "imported",
    "installation",
    "sweep",
    "profile",
    "recovery",
    "housekeeping",
];

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/releases")
}

fn all_recordings() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(releases()).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn recordings_with_scenario() -> Vec<PathBuf> {
    let mut folders = all_recordings();
    folders.retain(|folder| !folder.ends_with("1") && !folder.ends_with("1-history"));
    assert!(!folders.is_empty(), "no recording has a scenario");
    folders
}

/// Returns the paths of the recorded database and of the JSON file with the release's output.
fn recording_paths(folder: &Path, engine: Engine) -> [PathBuf; 2] {
    let names = match engine {
        Engine::Sqlite => ["sqlite.db", "sqlite.json"],
        Engine::Postgres => ["postgres.sql", "postgres.json"],
    };
    names.map(|name| folder.join(name))
}

async fn get(t: &Tester, token: &str, path: &str) -> Value {
    let request = t.client.get(format!("{}/api/v1/{path}", t.origin));
    let response = request.bearer_auth(token).send().await.unwrap();
    response.error_for_status().unwrap().json().await.unwrap()
}

/// Returns an organization's API responses and settings, and the size of each table.
async fn snapshot(t: &Tester, cli: &Program, org: &str, token: &str) -> Value {
    let mut details = Vec::new();
    for item in get(t, token, "pull-requests").await["items"]
        .as_array()
        .unwrap()
    {
        details.push(
            get(
                t,
                token,
                &format!("pull-requests/{}", item["id"].as_str().unwrap()),
            )
            .await,
        );
    }
    let settings = cli.run(&format!("settings show --org {org}")).await.ok();
    let mut rows = Map::new();
    for table in TABLES {
        rows.insert(table.to_owned(), t.database.count(table).await.into());
    }
    json!({
        "token": token,
        "organization": get(t, token, "organization").await,
        "details": details,
        "rows": rows,
        "settings": toml::from_str::<Map<String, Value>>(&settings).unwrap(),
    })
}

/// Asserts that `current` contains all of `recorded`: a later version may only add keys.
fn assert_kept(recorded: &Value, current: &Value, path: &str) {
    match recorded {
        Value::Object(fields) => {
            for (key, value) in fields {
                assert_kept(value, &current[key], &format!("{path}.{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(
                current.as_array().map(Vec::len),
                Some(items.len()),
                "{path}"
            );
            for (index, item) in items.iter().enumerate() {
                assert_kept(item, &current[index], &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(current, recorded, "{path}"),
    }
}

/// Restores a recorded database and serves it with no worker. Returns the recording too.
async fn restore(folder: &Path, engine: Engine) -> (Tester, Value) {
    let [database, recording] = recording_paths(folder, engine);
    let recording: Value = serde_json::from_slice(&std::fs::read(recording).unwrap()).unwrap();
    let mut t = Tester::prepare(engine).await;
    match engine {
        Engine::Postgres => {
            t.database
                .execute(&std::fs::read_to_string(database).unwrap())
                .await
        }
        Engine::Sqlite => {
            std::fs::copy(database, t.database.folder.path().join("tonnage.db")).unwrap();
        }
    }
    // The model rejects the key in the environment, so a call works only if the stored key
    // decrypts.
    t.vars.extend(vars(&[
        ("TONNAGE_SECRET_KEY", SECRET_KEY),
        ("ANTHROPIC_BASE_URL", &t.model.origin),
        ("ANTHROPIC_API_KEY", "another"),
    ]));
    if let Some(time) = recording["recorded_at"].as_i64() {
        t.clock.set(time);
    }
    t.restart_as(Role::Web).await;
    (t, recording)
}

/// Puts the fake GitHub into the state that it had when the recording ended.
fn restore_github(t: &Tester, recording: &Value) -> Scenario {
    let scenario = Scenario::build(&t.github);
    assert_eq!(
        scenario.identity(),
        recording["scenario"],
        "the scenario differs from the recorded one"
    );
    t.github.take_webhooks();
    let recorded = &recording["github"];
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let id = |value: &Value| value.as_i64().unwrap();
    let mut world = t.github.world();
    world.app_public_key = Some(hex::decode(text(&recorded["app_public_key"])).unwrap());
    let member = (world.user("member"), world.now() + 8 * 3_600);
    world.tokens.insert(text(&recorded["user_token"]), member);
    while world.next_id() < id(&recorded["last_id"]) {}
    for run in recorded["check_runs"].as_array().unwrap() {
        world.check_runs.push(CheckRun {
            id: id(&run["id"]),
            repo: id(&run["repo"]),
            head: text(&run["head"]),
            external_id: text(&run["external_id"]),
            conclusion: text(&run["conclusion"]),
            ..CheckRun::default()
        });
    }
    for comment in recorded["comments"].as_array().unwrap() {
        world.comments.push(Comment {
            id: id(&comment["id"]),
            repo: id(&comment["repo"]),
            number: id(&comment["number"]) as usize,
            body: String::new(),
            is_from_app: true,
        });
    }
    scenario
}

/// Starts a worker, and moves the clock past every delay that a stored job can have.
async fn run_stored_jobs(t: &mut Tester, scenario: &Scenario) {
    // The imported repository is now in another folder. Importing it again stores the new path.
    t.cli()
        .run_with(&["import", scenario.local.path()])
        .await
        .ok();
    t.restart().await;
    for wait in [2 * MINUTE, 3 * MINUTE, 3 * MINUTE, 2 * HOUR] {
        t.wait(wait).await;
    }
}

/// Returns how many prompts showed the scenario's file of this name.
fn prompts_about(t: &Tester, name: &str) -> usize {
    let line = format!("let {name}_0 ");
    let model = t.model.state();
    model
        .requests
        .iter()
        .filter(|request| request.prompt.contains(&line))
        .count()
}

async fn data_stored_by_each_release_is_intact_after_an_upgrade(engine: Engine) {
    if let Some(name) = std::env::var_os("TONNAGE_TEST_RECORD") {
        let binary = std::env::var_os("TONNAGE_TEST_RECORD_BINARY").map(PathBuf::from);
        recorder::record(&releases().join(name), engine, binary).await;
    }
    for folder in all_recordings() {
        let (t, recording) = restore(&folder, engine).await;
        let orgs = [("acme", &recording), ("local", &recording["local"])];
        for (org, recorded) in orgs
            .into_iter()
            .filter(|(_, recorded)| recorded["token"].is_string())
        {
            let current = snapshot(&t, &t.cli(), org, recorded["token"].as_str().unwrap()).await;
            for key in ["organization", "details", "rows", "settings"] {
                assert_kept(
                    &recorded[key],
                    &current[key],
                    &format!("{}: {org}.{key}", folder.display()),
                );
            }
        }
        if let Some(token) = recording["people"]["token"].as_str() {
            let current = people::snapshot(&t, token).await;
            let path = format!("{}: people", folder.display());
            assert_kept(&recording["people"]["shown"], &current, &path);
        }
    }
}

async fn a_stored_job_audit_and_model_key_are_readable(engine: Engine) {
    let (t, _) = restore(&releases().join("1"), engine).await;
    let operator = Visitor::operator(&t).await;
    assert_contains(
        &operator.read("/orgs/acme/settings/jobs").await,
        "acme/api#3",
    );
    assert_contains(
        &operator.read("/orgs/acme/repositories").await,
        "Write a guide",
    );
    let doctor = t.cli().run("doctor").await.out;
    assert_contains(
        &doctor.split_whitespace().collect::<Vec<_>>().join(" "),
        "ok Model For acme,",
    );
}

async fn a_stored_session_stays_signed_in(engine: Engine) {
    for folder in recordings_with_scenario() {
        let (t, recording) = restore(&folder, engine).await;
        restore_github(&t, &recording);
        let member = Visitor::new(&t.origin);
        *member.cookies.lock().unwrap() =
            serde_json::from_value(recording["cookies"].clone()).unwrap();
        assert_contains(&member.read("/orgs/acme/activity").await, "Add graded");
        // An hour later, GitHub is asked again with the user's stored token.
        t.clock.advance(HOUR);
        assert_contains(&member.read("/orgs/acme/activity").await, "Add graded");
        assert_eq!(t.github.calls("GET /user/memberships"), 1);
    }
}

async fn stored_jobs_of_every_kind_run_to_completion(engine: Engine) {
    for folder in recordings_with_scenario() {
        let (mut t, recording) = restore(&folder, engine).await;
        let scenario = restore_github(&t, &recording);
        for kind in JOB_KINDS {
            let stored = t
                .database
                .count(&format!("jobs WHERE key LIKE '{kind}:%'"))
                .await;
            assert!(stored > 0, "{} has no {kind} job", folder.display());
        }
        run_stored_jobs(&mut t, &scenario).await;

        let unfinished = "jobs WHERE tenant <> 0 AND state <> 'failed'";
        assert_eq!(t.database.count(unfinished).await, 0, "unfinished jobs");
        let failed = t.database.count("jobs WHERE state = 'failed'").await;
        assert_eq!(
            failed, 1,
            "only the job that had failed before the upgrade is failed"
        );
        let list = get(&t, recording["token"].as_str().unwrap(), "pull-requests").await;
        let titles = list["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["title"].as_str().unwrap());
        let mut counted: Vec<_> = titles
            .filter_map(|title| title.strip_prefix("Add ")?.split(',').next())
            .collect();
        counted.sort_unstable();
        let expected = [
            "backfilled",
            "backfilled_commit",
            "estimated",
            "graded",
            "interrupted",
            "outer",
            "previewed",
            "pushed_first",
            "pushed_second",
            "regraded",
            "unlisted",
            "waiting",
        ];
        assert_eq!(counted, expected);
        for pull in [
            &scenario.waiting,
            &scenario.interrupted,
            &scenario.previewed,
        ] {
            assert_eq!(
                pull.check_run().conclusion,
                "success",
                "pull request {}",
                pull.number
            );
            assert_eq!(
                pull.comments().len(),
                1,
                "comments on pull request {}",
                pull.number
            );
        }
        let merge_group_runs = t
            .github
            .world()
            .check_runs
            .iter()
            .filter(|run| run.head == scenario.main[2])
            .count();
        assert_eq!(merge_group_runs, 1, "check runs on the merge group");
        let with_profile = "contributors WHERE display_name = 'Name of newcomer'";
        assert_eq!(t.database.count(with_profile).await, 1, "profiles fetched");
        for (name, calls) in [
            ("previewed", 0),
            ("graded", 0),
            ("regraded", 1),
            ("waiting", 1),
            ("interrupted", 1),
        ] {
            assert_eq!(prompts_about(&t, name), calls, "model calls for {name}");
        }
    }
}

async fn a_rescore_reuses_stored_grades(engine: Engine) {
    for folder in recordings_with_scenario() {
        let (mut t, recording) = restore(&folder, engine).await;
        let scenario = restore_github(&t, &recording);
        run_stored_jobs(&mut t, &scenario).await;
        // The command runs on the system clock, and the server must not be behind that.
        t.clock
            .set(t.clock.now().0.max(jiff::Timestamp::now().as_millisecond()));
        t.cli().run("rescore --org acme").await.ok();
        t.wait(DAY).await;

        for name in [
            "graded",
            "previewed",
            "outer",
            "backfilled",
            "backfilled_commit",
        ] {
            assert_eq!(prompts_about(&t, name), 0, "model calls for {name}");
        }
        assert_eq!(
            prompts_about(&t, "estimated"),
            1,
            "an estimate is no stored grade"
        );
    }
}
