//! The command line as a whole: help, configuration and the small commands.

use base64::Engine as _;

use crate::support::database::{Database, Engine};
use crate::support::github::PRIVATE_KEY;
use crate::support::program::{Program, RunOutput, tonnage};
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    shown_settings_can_be_saved_again_unchanged,
    invalid_settings_are_rejected_and_change_nothing,
    an_organization_is_found_regardless_of_case,
    an_unknown_organization_is_an_error_that_lists_the_others,
    doctor_says_how_to_fix_the_app
];

#[tokio::test]
async fn every_help_has_an_example() {
    let mut pending = vec![String::new()];
    while let Some(command) = pending.pop() {
        let help = tonnage().run(&format!("{command}--help")).await.ok();
        assert_contains(&help, "\nExample");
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
}

#[tokio::test]
async fn completions_include_the_subcommands() {
    assert_contains(&tonnage().run("completions bash").await.ok(), "login-link");
}

#[tokio::test]
async fn invalid_or_incomplete_configuration_stops_start_up_and_names_the_variable() {
    let database = Database::new(Engine::Sqlite).await;
    let program = tonnage()
        .with(database.vars())
        .var("TONNAGE_LISTEN", "127.0.0.1:0");
    for (name, value, expected) in [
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
        assert_contains(
            &program
                .clone()
                .var(name, value)
                .run("serve")
                .await
                .failure(),
            expected,
        );
    }
}

const SETTINGS: &str = "\u{feff}exclude_files = ['# old', 'legacy/']\r\nguidelines = 'Größe'\r\n";

/// Returns a database with saved settings for `acme`, and the command line on it.
async fn with_settings(engine: Engine) -> (Database, Program) {
    let database = Database::new(engine).await;
    let cli = tonnage().with(database.vars());
    save_settings(&cli, SETTINGS).await.ok();
    (database, cli)
}

async fn save_settings(cli: &Program, toml: &str) -> RunOutput {
    cli.clone().input(toml).run("settings set --org acme").await
}

async fn show_settings(cli: &Program) -> String {
    cli.run("settings show --org acme").await.ok()
}

async fn shown_settings_can_be_saved_again_unchanged(engine: Engine) {
    let (_database, cli) = with_settings(engine).await;
    let shown = show_settings(&cli).await;
    assert_contains(&shown, "\"# old\"");
    save_settings(&cli, &shown).await.ok();
    assert_eq!(show_settings(&cli).await, shown);
}

async fn invalid_settings_are_rejected_and_change_nothing(engine: Engine) {
    let (_database, cli) = with_settings(engine).await;
    let before = show_settings(&cli).await;
    let rejected = save_settings(&cli, "artifact_patterns = ['ok/**', '{1..99999}']").await;
    assert_contains(&rejected.failure(), "artifact_patterns, line 2");
    assert_eq!(show_settings(&cli).await, before);
}

async fn an_organization_is_found_regardless_of_case(engine: Engine) {
    let (_database, cli) = with_settings(engine).await;
    let shown = cli.run("settings show --org ACME").await.ok();
    assert_eq!(shown, show_settings(&cli).await);
}

async fn an_unknown_organization_is_an_error_that_lists_the_others(engine: Engine) {
    let (_database, cli) = with_settings(engine).await;
    let error = cli.run("settings show --org acne").await.failure();
    assert_contains(&error, "available organizations: acme");
}

async fn doctor_says_how_to_fix_the_app(engine: Engine) {
    let t = Tester::start(engine).await;
    for key in [
        PRIVATE_KEY.clone(),
        PRIVATE_KEY.replace('\n', "\\n"),
        base64::engine::general_purpose::STANDARD.encode(&*PRIVATE_KEY),
    ] {
        assert_contains(
            &t.cli()
                .var("TONNAGE_GITHUB_PRIVATE_KEY", &key)
                .run("doctor")
                .await
                .ok(),
            "The private key is valid for the App",
        );
    }
    assert_contains(
        &t.cli()
            .var("TONNAGE_GITHUB_APP_ID", "1")
            .run("doctor")
            .await
            .out,
        "TONNAGE_GITHUB_APP_ID",
    );
    t.github.world().manifest["default_permissions"]["checks"] = "read".into();
    let output = t.cli().run("doctor").await;
    assert_eq!(output.status, 1);
    assert_contains(&output.out, "lacks the permission checks: write");
}
