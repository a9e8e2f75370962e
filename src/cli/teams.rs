use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::console::{self, note, print};
use super::options::{self, OrgOption};
use crate::app::access;
use crate::app::teams::sync::{self, SyncRequest};
use crate::app::teams::{self, file};
use crate::config::Vars;
use crate::render::words::plain;
use crate::text::pluralize;

/// Print or replace an organization's teams, or sync them from GitHub
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  tonnage teams show --org acme > teams.toml")]
pub enum Command {
    /// Print the teams and their members, as TOML
    #[command(after_help = "Example:\n  tonnage teams show --org acme > teams.toml")]
    Show {
        #[command(flatten)]
        org: OrgOption,
    },
    /// Replace the teams with those in a file; anything synced from GitHub is kept
    #[command(after_help = SET_HELP)]
    Set {
        #[command(flatten)]
        org: OrgOption,
        /// The file; omit it or pass - for standard input
        #[arg(value_name = "FILE", default_value = "-")]
        file: PathBuf,
    },
    /// Import GitHub's teams, and keep them in sync while the server runs
    #[command(
        after_help = "Examples:\n  tonnage teams sync --org acme\n  tonnage teams sync --org acme --stop"
    )]
    Sync {
        #[command(flatten)]
        org: OrgOption,
        /// Stop syncing; the teams and their members are kept
        #[arg(long)]
        stop: bool,
    },
}

const SET_HELP: &str = r#"Example:
  tonnage teams set --org acme teams.toml

File format (dates are optional and inclusive):
  [[teams]]
  name = "Product"

  [[teams]]
  name = "Payments"
  parent = "Product"
  members = ["one", { username = "two", from = 2026-03-01, to = 2026-06-30 }]"#;

pub async fn run(command: Command, vars: &Vars) -> Result<()> {
    match command {
        Command::Show { org } => {
            let (store, org) = org.open(vars).await?;
            let listed = teams::list(&access::for_operator(&store, org).await?).await?;
            print(file::print(listed.iter().map(|(_, team)| team)))
        }
        Command::Set { org, file } => set(&org.slug, &file, vars).await,
        Command::Sync { org, stop } => {
            let (store, org) = org.open(vars).await?;
            let admin = access::for_operator(&store, org).await?;
            if stop {
                sync::request(&admin, SyncRequest::Stop).await?;
                note("Stopped syncing. The teams and their members are kept.");
            } else {
                sync::request(&admin, SyncRequest::Start).await?;
                note("Queued a sync. The server runs it now, and then about once an hour.");
            }
            Ok(())
        }
    }
}

async fn set(slug: &str, path: &Path, vars: &Vars) -> Result<()> {
    let error_context = || format!("no team was changed: {}", console::display_name(path));
    let bytes = console::read(path, file::MAX_BYTES)?;
    let from_file = file::parse(&bytes).with_context(error_context)?;
    let store = options::open_store(vars).await?;
    let org = match store.org_by_slug(slug).await? {
        Some(org) => org,
        None => {
            teams::validate(&from_file).with_context(error_context)?;
            let org = store.find_or_create_local_org(slug).await?;
            note(format_args!(
                "{slug} is new. Import into it, or install the App on a GitHub account of that name."
            ));
            org
        }
    };
    let admin = access::for_operator(&store, org).await?;
    let outcome = teams::set(&admin, from_file)
        .await
        .with_context(error_context)?;
    let slug = &admin.org().slug;
    let mut report = match outcome.changes.len() {
        0 => format!("The teams of {slug} are unchanged.\n"),
        count => format!(
            "Made {} to the teams of {slug}:\n",
            pluralize(count, "change")
        ),
    };
    for change in &outcome.changes {
        report += &format!("  {}\n", plain(change));
    }
    print(report)?;
    for warning in &outcome.warnings {
        note(format_args!("warning: {}", plain(warning)));
    }
    Ok(())
}
