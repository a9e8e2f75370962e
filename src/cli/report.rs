use anyhow::{Result, bail};

use super::console::{note, print, print_json};
use super::options::{self, OrgOption};
use crate::app::{access, org_settings};
use crate::clock::DayBound;
use crate::config::Vars;
use crate::render;
use crate::reports::report::report;
use crate::reports::{GroupBy, Interval, Selection, TimeSelection};
use crate::store::Bots;

/// Print an organization's totals, by group and by period
///
/// Dates are in the organization's time zone. Bots' work is left out unless --bots is given.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage report --org local --by repository\n  tonnage report --org acme --by team --interval quarter --since 2026-01-01 --format csv"
)]
pub struct Args {
    #[command(flatten)]
    org: OrgOption,
    /// team, repository, contributor, kind, ai or tier
    #[arg(long, value_name = "GROUP", value_parser = parse_group)]
    by: Option<GroupBy>,
    /// day, week, month or quarter
    #[arg(long, value_parser = parse_interval)]
    interval: Option<Interval>,
    /// The first day to include
    #[arg(long, value_name = "DATE", value_parser = validate_date)]
    since: Option<String>,
    /// The last day to include
    #[arg(long, value_name = "DATE", value_parser = validate_date)]
    until: Option<String>,
    /// Only these comma-separated teams
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    teams: Option<Vec<String>>,
    /// Only these comma-separated repositories, such as acme/api
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    repos: Option<Vec<String>>,
    /// Include bots' work
    #[arg(long)]
    bots: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Json,
    Csv,
    Markdown,
}

fn parse_group(name: &str) -> Result<GroupBy, &'static str> {
    name.parse()
        .map_err(|_| "expected team, repository, contributor, kind, ai or tier")
}

fn parse_interval(name: &str) -> Result<Interval, &'static str> {
    name.parse()
        .map_err(|_| "expected day, week, month or quarter")
}

/// The date stays text until the organization's time zone is known.
fn validate_date(text: &str) -> Result<String, &'static str> {
    options::parse_date(text).map(|_| text.to_owned())
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let (store, org) = args.org.open(vars).await?;
    let access = access::for_operator(&store, org).await?;
    let zone = org_settings::current(&access).await?.settings().zone();
    let from = args
        .since
        .and_then(|text| zone.parse_time(&text, DayBound::First));
    let to = args
        .until
        .and_then(|text| zone.parse_time(&text, DayBound::Last));
    if from.zip(to).is_some_and(|(from, to)| from > to) {
        bail!("--since must be on or before --until; the dates are in the wrong order");
    }
    let selection = Selection {
        time: TimeSelection::Between { from, to },
        teams: args.teams,
        repos: args.repos,
        bots: if args.bots {
            Bots::Include
        } else {
            Bots::Exclude
        },
        interval: args.interval,
        zone,
        ..Selection::default()
    };
    let report = report(access.scope(), &selection, args.by).await?;
    match args.format {
        Format::Table => print(render::report::terminal(&report)),
        Format::Json => print_json(&report),
        Format::Markdown => print(render::report::markdown(&report)),
        Format::Csv => {
            report
                .warnings
                .iter()
                .for_each(|warning| note(render::words::plain(warning)));
            print(render::csv::report(&report.rows))
        }
    }
}
