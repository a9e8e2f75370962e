//! The command line as a whole: help, configuration and the small commands.

use base64::Engine as _;

use crate::support::database::{Database, Engine};
use crate::support::github::PRIVATE_KEY;
use crate::support::program::tonnage;
use crate::tester::{Tester, on_both_engines, says};

on_both_engines![
    settings_round_trip_and_a_refused_save_changes_nothing,
    doctor_says_how_to_mend_the_app
];

#[tokio::test]
async fn every_help_has_an_example() {
    let mut pending = vec![String::new()];
    while let Some(command) = pending.pop() {
        let help = tonnage().run(&format!("{command}--help")).await.ok();
        says(&help, "\nExample");
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        pending.extend(
            names
                .filter(|name| !["", "help"].contains(name))
                .map(|name| format!("{command}{name} ")),
        );
    }
    says(&tonnage().run("completions bash").await.ok(), "login-link");
}

#[tokio::test]
async fn a_wrong_or_half_given_configuration_stops_the_start_and_names_the_variable() {
    let database = Database::new(Engine::Sqlite).await;
    let program = tonnage()
        .with(database.vars())
        .var("TONNAGE_LISTEN", "127.0.0.1:0");
    for (name, value, named) in [
        ("TONNAGE_LISTEN", "8080", "TONNAGE_LISTEN"),
        ("TONNAGE_WORKERS", "many", "TONNAGE_WORKERS"),
        (
            "TONNAGE_PUBLIC_URL",
            "tonnage.example.com",
            "TONNAGE_PUBLIC_URL",
        ),
        (
            "TONNAGE_DATABASE_URL",
            "mysql://127.0.0.1/x",
            "TONNAGE_DATABASE_URL",
        ),
        (
            "TONNAGE_DATABASE_URL",
            "postgres://127.0.0.1:1/x",
            "TONNAGE_SECRET_KEY",
        ),
        ("TONNAGE_SECRET_KEY", "short", "TONNAGE_SECRET_KEY"),
        ("TONNAGE_GITHUB_APP_ID", "12", "TONNAGE_GITHUB_PRIVATE_KEY"),
        (
            "TONNAGE_GITHUB_WEBHOOK_SECRET",
            "secret",
            "TONNAGE_GITHUB_APP_ID",
        ),
        ("TONNAGE_PROVIDER", "claude", "TONNAGE_PROVIDER"),
        ("TONNAGE_PROVIDER", "openai", "OPENAI_API_KEY"),
    ] {
        says(
            &program
                .clone()
                .var(name, value)
                .run("serve")
                .await
                .failure(),
            named,
        );
    }
}

async fn settings_round_trip_and_a_refused_save_changes_nothing(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("\u{feff}exclude_files = ['# old', 'legacy/']\r\nguidelines = 'Größe'\r\n")
        .await;
    let shown = t.cli().run("settings show --org acme").await.ok();
    says(&shown, "\"# old\"");
    let refusal = t
        .cli()
        .input("artifact_patterns = ['ok/**', '{1..99999}']")
        .run("settings set --org acme")
        .await
        .failure();
    says(&refusal, "artifact_patterns, line 2");
    assert_eq!(t.cli().run("settings show --org ACME").await.ok(), shown);
    t.configure(&shown).await;
    assert_eq!(t.cli().run("settings show --org acme").await.ok(), shown);
    says(
        &t.cli().run("settings show --org acne").await.failure(),
        "there are: acme",
    );
}

async fn doctor_says_how_to_mend_the_app(engine: Engine) {
    let t = Tester::start(engine).await;
    for key in [
        PRIVATE_KEY.clone(),
        PRIVATE_KEY.replace('\n', "\\n"),
        base64::engine::general_purpose::STANDARD.encode(&*PRIVATE_KEY),
    ] {
        says(
            &t.cli()
                .var("TONNAGE_GITHUB_PRIVATE_KEY", &key)
                .run("doctor")
                .await
                .ok(),
            "The key fits the App",
        );
    }
    says(
        &t.cli()
            .var("TONNAGE_GITHUB_APP_ID", "1")
            .run("doctor")
            .await
            .out,
        "TONNAGE_GITHUB_APP_ID",
    );
    t.github.world().manifest["default_permissions"]["checks"] = "read".into();
    let ran = t.cli().run("doctor").await;
    assert_eq!(ran.status, 1);
    says(&ran.out, "lacks the permission checks: write");
}
