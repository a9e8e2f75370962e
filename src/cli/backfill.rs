use anyhow::{Result, bail};

use super::console::{note, print};
use super::forecast::print_forecast;
use super::options::{self, OrgOption};
use crate::app::backfill::{MAX_BACKFILL_MONTHS, backfill_progress, start_backfill};
use crate::app::forecast;
use crate::config::Vars;
use crate::render::terminal::table;
use crate::text::pluralize;

/// Queue past pull requests from GitHub, for a running server to score
///
/// A backfill posts nothing to GitHub, and live pull requests go first.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage backfill --org acme --months 6\n  tonnage backfill --org acme --status\n  tonnage backfill --org acme --repo acme/api --cancel"
)]
pub struct Args {
    #[command(flatten)]
    org: OrgOption,
    /// Only this repository
    #[arg(long, value_name = "OWNER/NAME")]
    repo: Option<String>,
    /// How far back to go
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_BACKFILL_MONTHS)))]
    months: u16,
    /// Cancel the backfill; existing scores are kept
    #[arg(long, conflicts_with_all = ["months", "status"])]
    cancel: bool,
    /// Show the backfill's progress
    #[arg(long, conflicts_with = "months")]
    status: bool,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let (store, org) = args.org.open(vars).await?;
    if org.is_local() {
        bail!(
            "{} is a local organization, not a GitHub account; add to it with `tonnage import`",
            org.slug
        );
    }
    let repos = options::select_repos(&store, &org, args.repo.as_deref()).await?;
    if args.status {
        let progress = backfill_progress(&store, &org).await?;
        let row = |repo: &crate::model::Repo| {
            vec![
                repo.name.clone(),
                progress
                    .get(&repo.id)
                    .map_or("none".to_owned(), ToString::to_string),
            ]
        };
        return print(table(&["Repository", "Backfill"], repos.iter().map(row)));
    }
    if args.cancel {
        let mut cancelled = 0;
        for repo in &repos {
            cancelled += u64::from(store.cancel_backfill(repo).await?);
        }
        return print(format!("Cancelled {}.\n", pluralize(cancelled, "backfill")));
    }
    if repos.is_empty() {
        bail!(
            "{} has no repositories yet; a running server lists them just after the App is installed",
            org.slug
        );
    }
    let since = store.now().months_before(args.months);
    print_forecast(vars, async |context| {
        Ok(forecast::backfill(context, &org, &repos, since).await?)
    })
    .await?;
    for repo in &repos {
        start_backfill(&store, &org, repo, since).await?;
        print(format!("Queued {} since {}.\n", repo.name, since.date()))?;
    }
    note(format_args!(
        "A running server does the work. Follow it with `tonnage backfill --org {} --status`.",
        org.slug
    ));
    Ok(())
}
