use anyhow::{Result, bail};

use super::console::print;
use super::forecast::print_forecast;
use super::options::{self, OrgOption};
use crate::app::forecast;
use crate::app::rescore::queue_rescore;
use crate::clock::Time;
use crate::config::Vars;
use crate::model::PullNumber;
use crate::store::{GradeCache, RescoreSelection};
use crate::text::pluralize;

/// Queue merged work to be scored again under the current settings; earlier scores are kept
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage rescore --org acme --outdated\n  tonnage rescore --org acme --since 2026-05-01\n  tonnage rescore --org acme --repo acme/api --pr 87 --regrade"
)]
pub struct Args {
    #[command(flatten)]
    org: OrgOption,
    /// Only this repository
    #[arg(long, value_name = "OWNER/NAME")]
    repo: Option<String>,
    /// Only this pull request
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(1..))]
    pr: Option<i64>,
    /// Only changes merged on this date or later, in UTC
    #[arg(long, value_name = "DATE", value_parser = options::parse_date)]
    since: Option<Time>,
    /// Only changes merged on this date or earlier, in UTC
    #[arg(long, value_name = "DATE", value_parser = options::parse_end_date)]
    until: Option<Time>,
    /// Only scores that an older version of the scoring rules produced
    #[arg(long, conflicts_with = "pr")]
    outdated: bool,
    /// Call the model again even if the same diff has a stored grade
    #[arg(long)]
    regrade: bool,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    if args
        .since
        .zip(args.until)
        .is_some_and(|(since, until)| since > until)
    {
        bail!("--since is after --until; swap them");
    }
    let (store, org) = args.org.open(vars).await?;
    let repos = options::select_repos(&store, &org, args.repo.as_deref()).await?;
    let selection = RescoreSelection {
        repo: args.repo.as_ref().and(repos.first()).map(|repo| repo.id),
        number: args.pr.map(PullNumber),
        since: args.since,
        until: args.until,
        id: None,
        only_outdated: args.outdated,
    };
    if let Some(number) = args.pr {
        let found = store.changes_to_rescore(org.id, selection, None).await?;
        match found.first() {
            None => bail!(
                "{} has no pull request {number} stored; `tonnage {}` adds past pull requests",
                org.slug,
                if org.is_local() { "import" } else { "backfill" }
            ),
            Some(first) if found.iter().any(|other| other.repo_id != first.repo_id) => {
                bail!("several repositories have a pull request {number}; choose one with --repo")
            }
            Some(_) => {}
        }
    }
    let cache = if args.regrade {
        GradeCache::Refresh
    } else {
        GradeCache::Reuse
    };
    print_forecast(vars, async |context| {
        Ok(forecast::rescore(context, &org, selection, cache).await?)
    })
    .await?;
    let queued = queue_rescore(&store, &org, selection, cache).await?;
    print(format!(
        "Queued {} for a running server to score again.\n",
        pluralize(queued, "change")
    ))
}
