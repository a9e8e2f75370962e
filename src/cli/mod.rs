//! The command line. Each subcommand has a file, which parses, calls and prints.

mod adjust;
mod agents;
mod backfill;
mod backup;
mod calibrate;
mod console;
mod copy_database;
mod doctor;
mod erasure;
mod forecast;
mod import;
mod labels;
mod login_link;
mod logs;
mod mcp;
mod models;
mod options;
mod org;
mod people;
mod report;
mod rescore;
mod score;
pub mod serve;
mod settings;
mod teams;
mod token;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::config::{StorageConfig, Vars};
use crate::render::terminal::{BAD, styled};
use crate::store::Store;
use console::{confirm, note, print};

/// Measures what a team ships: scores pull requests, and explains every score.
#[derive(Parser)]
#[command(
    name = "tonnage",
    version,
    arg_required_else_help = true,
    max_term_width = 100
)]
#[command(
    after_help = "Examples:\n  tonnage score                Score this branch\n  tonnage serve --import .     Browse this repository's history"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Serve(serve::Args),
    Score(score::Args),
    Import(import::Args),
    Report(report::Args),
    Mcp(mcp::Args),
    #[command(subcommand)]
    Agents(agents::Command),
    Backfill(backfill::Args),
    Rescore(rescore::Args),
    Adjust(adjust::Args),
    #[command(subcommand)]
    Org(org::Command),
    #[command(subcommand)]
    People(people::Command),
    #[command(subcommand)]
    Teams(teams::Command),
    #[command(subcommand)]
    Settings(settings::Command),
    #[command(subcommand)]
    Token(token::Command),
    LoginLink(login_link::Args),
    Doctor(doctor::Args),
    Models(models::Args),
    Calibrate(calibrate::Args),
    Backup(backup::Args),
    CopyDatabase(copy_database::Args),
    /// Delete the stored credentials, so that the database accepts a new secret key; scores are
    /// kept
    #[command(after_help = "Example:\n  tonnage reset-key --yes")]
    ResetKey {
        /// Do not ask for confirmation
        #[arg(long, short)]
        yes: bool,
    },
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  tonnage completions bash > ~/.local/share/bash-completion/completions/tonnage"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The error of a command that has already printed its failure, and only needs to exit with 1.
#[derive(Debug, thiserror::Error)]
#[error("failed")]
struct AlreadyReported;

pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let vars = Vars::from_env();
    let run = || {
        logs::init(
            &vars,
            if matches!(command, Command::Serve(_)) {
                logs::LogMode::Server
            } else {
                logs::LogMode::Command
            },
        )?;
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .enable_all()
            .build()?;
        let result = runtime.block_on(run(command, &vars));
        // Do not wait for an import's threads, which may still be reading.
        runtime.shutdown_background();
        result
    };
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            if !error.is::<AlreadyReported>() {
                note(format_args!(
                    "{} {}",
                    styled(BAD.bold(), "error:"),
                    console::format_error(&error)
                ));
            }
            ExitCode::FAILURE
        }
    }
}

async fn run(command: Command, vars: &Vars) -> Result<()> {
    match command {
        Command::Serve(args) => serve::run(args, vars).await,
        Command::Score(args) => score::run(args, vars).await,
        Command::Import(args) => import::run(args, vars).await,
        Command::Agents(command) => agents::run(command, vars).await,
        Command::Backfill(args) => backfill::run(args, vars).await,
        Command::Rescore(args) => rescore::run(args, vars).await,
        Command::Org(command) => org::run(command, vars).await,
        Command::People(command) => people::run(command, vars).await,
        Command::Teams(command) => teams::run(command, vars).await,
        Command::Settings(command) => settings::run(command, vars).await,
        Command::Token(command) => token::run(command, vars).await,
        Command::Doctor(args) => doctor::run(args, vars).await,
        Command::Models(args) => models::run(args, vars).await,
        Command::Calibrate(args) => calibrate::run(args, vars).await,
        Command::Backup(args) => backup::run(args, vars).await,
        Command::CopyDatabase(args) => copy_database::run(args, vars).await,
        Command::LoginLink(args) => login_link::run(args, vars).await,
        Command::Adjust(args) => adjust::run(args, vars).await,
        Command::Report(args) => report::run(args, vars).await,
        Command::Mcp(args) => mcp::run(args, vars).await,
        Command::ResetKey { yes } => {
            confirm(
                yes,
                "Delete the stored App credentials and organizations' model keys, and sign everyone out?",
            )?;
            Store::reset_secret_key(&StorageConfig::from_vars(vars)?).await?;
            note(
                "Done. Enter the App's credentials again, at /setup or in the environment variables.",
            );
            Ok(())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tonnage", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        let mut commands = vec![Cli::command()];
        while let Some(command) = commands.pop() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            let examples: Vec<&str> = help
                .lines()
                .filter_map(|line| Some(line.split_once("tonnage ")?.1))
                .collect();
            assert!(
                !examples.is_empty(),
                "{} has no example",
                command.get_name()
            );
            for example in examples {
                let command_line = example.split("  ").next().unwrap();
                let words = shlex::split(command_line).unwrap();
                let words = (words.iter().map(String::as_str))
                    .take_while(|word| ![">", "<", "|"].contains(word));
                let parsed = Cli::try_parse_from(["tonnage"].into_iter().chain(words));
                assert!(parsed.is_ok(), "{example}");
            }
            commands.extend(command.get_subcommands().cloned());
        }
    }
}
