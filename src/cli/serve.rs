use std::path::PathBuf;

use anyhow::Result;

use super::console::print;
use super::import;
use crate::app::Context;
use crate::clock::Clock;
use crate::config::Vars;
use crate::render::terminal::{BOLD, DIM, styled};
use crate::server::{Server, ServerRole};
use crate::store::LinkKind;

/// Run the App: the webhook, the workers, the pages and the API
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage serve\n  tonnage serve --import .\n  tonnage serve --role worker"
)]
pub struct Args {
    /// Also import this repository or folder of repositories with the estimator, and keep
    /// importing its new commits; can be repeated
    #[arg(long, value_name = "DIR")]
    import: Vec<PathBuf>,
    /// What this process does; processes on different machines need PostgreSQL
    #[arg(long, value_enum, default_value_t)]
    role: ServerRole,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let mut signals = Signals::listen()?;
    let server = Server::start(vars, args.role, Clock::default()).await?;
    let context = server.context.clone();
    tracing::info!(address = %server.address, role = ?args.role, database = context.store.describe(), "started");
    if args.role != ServerRole::Worker {
        print(startup_banner(&context).await?)?;
    }
    let has_folders = !args.import.is_empty();
    tokio::select! {
        _ = import::watch(&context, args.import), if has_folders => {}
        () = signals.next() => tracing::info!("stopping; running jobs get 25 s to finish"),
    }
    tokio::select! {
        () = server.stop() => {}
        () = signals.next() => {}
    }
    Ok(())
}

async fn startup_banner(context: &Context) -> Result<String> {
    let url = context.config.public_url();
    let app = context.app().await?;
    let grader = context.llm.models.as_ref().map_or(
        "the built-in estimator; set ANTHROPIC_API_KEY to grade with a model".to_owned(),
        |models| format!("{} through {}", models.primary(), models.registration.name),
    );
    let github = app.as_ref().map_or("no App yet".to_owned(), |app| {
        format!(
            "App {}, webhooks at {url}/webhooks/github",
            app.credentials.app_id
        )
    });
    let mut text = format!(
        "\n{} is running at {url}\n\n",
        styled(BOLD, concat!("Tonnage ", env!("CARGO_PKG_VERSION")))
    );
    for (name, value) in [
        ("Database", context.store.describe()),
        ("Grader", &grader),
        ("GitHub", &github),
    ] {
        text += &format!("  {} {value}\n", styled(DIM, format!("{name:<9}")));
    }
    // Print the link only during set-up, to keep it out of production logs.
    if context.store.record_first_start().await? || app.is_none() {
        let link =
            super::login_link::create(&context.store, &context.config, LinkKind::Operator).await?;
        text += &format!(
            "\nSign in with this link. It works once, and `tonnage login-link` makes another:\n\n  {link}\n"
        );
    }
    if app.is_none() {
        text += &format!("\nThen open {url}/setup to create the GitHub App.\n");
    }
    Ok(text + "\n")
}

/// Ctrl-C and, on Unix, SIGTERM.
struct Signals {
    #[cfg(unix)]
    terminate: tokio::signal::unix::Signal,
}

impl Signals {
    fn listen() -> std::io::Result<Self> {
        Ok(Self {
            #[cfg(unix)]
            terminate: tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?,
        })
    }

    async fn next(&mut self) {
        #[cfg(unix)]
        let terminated = self.terminate.recv();
        #[cfg(not(unix))]
        let terminated = std::future::pending::<()>();
        tokio::select! {
            _ = terminated => {}
            _ = tokio::signal::ctrl_c() => {}
        }
    }
}
