//! `tonnage doctor`. Each area has a file, whose checks add lines to one [`Report`].

mod database;
mod github;
mod jobs;
mod model;
mod organizations;

use anyhow::Result;

use super::AlreadyReported;
use super::console::{self, print};
use crate::app::Context;
use crate::clock::Clock;
use crate::config::{ServerConfig, StorageConfig, Vars};
use crate::llm::RunMode;
use crate::render::terminal::{BAD, GOOD, WARN, hanging, styled};
use crate::store;

/// Check the database, the GitHub App and the model, and say how to fix what is wrong
///
/// Run it with the server's variables. It has each configured model grade one small diff.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tonnage doctor")]
pub struct Args {}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
enum Status {
    #[default]
    Ok,
    Warning,
    /// Makes the command exit with 1.
    Failed,
}

/// Prints each result as soon as it is known, and remembers the worst status.
#[derive(Default)]
struct Report {
    worst: Status,
}

impl Report {
    fn add(&mut self, status: Status, subject: &str, text: impl AsRef<str>) -> Result<()> {
        self.worst = self.worst.max(status);
        let mark = match status {
            Status::Ok => styled(GOOD, "ok  "),
            Status::Warning => styled(WARN, "note"),
            Status::Failed => styled(BAD, "FAIL"),
        };
        print(hanging(&format!("{mark}  {subject:<9} "), text.as_ref()))
    }
}

pub async fn run(Args {}: Args, vars: &Vars) -> Result<()> {
    let mut report = Report::default();
    check_all(&mut report, vars).await?;
    if report.worst == Status::Failed {
        Err(AlreadyReported.into())
    } else {
        Ok(())
    }
}

async fn check_all(report: &mut Report, vars: &Vars) -> Result<()> {
    let (server, storage) = match (
        ServerConfig::from_vars(vars),
        StorageConfig::from_vars(vars),
    ) {
        (Ok(server), Ok(storage)) => (server, storage),
        (Err(error), _) | (_, Err(error)) => {
            return report.add(Status::Failed, "Start", error.to_string());
        }
    };
    // The health check comes first, because opening the store would replace a lost database with
    // a new one, or migrate a corrupt one.
    let health = match store::check_health(&storage).await {
        Ok(health) => health,
        Err(error) => return report.add(Status::Failed, "Database", console::format_error(&error)),
    };
    let context = match Context::open(vars, server, Clock::default(), RunMode::Cli).await {
        Ok(context) => context,
        Err(error) => return report.add(Status::Failed, "Start", console::format_error(&error)),
    };
    database::check(report, &context.store, health).await?;
    github::check(report, &context).await?;
    match &context.llm.models {
        Some(models) => model::check(report, "", models).await?,
        None => report.add(
            Status::Warning,
            "Model",
            "No model is configured, so scores are estimates. Set a key such as ANTHROPIC_API_KEY.",
        )?,
    }
    organizations::check(report, &context).await?;
    jobs::check(report, &context).await
}
