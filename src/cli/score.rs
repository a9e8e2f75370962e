use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};

use super::console::{self, note, print, print_json};
use super::options::{ModelOptions, OutputFormat};
use crate::clock::Clock;
use crate::config::Vars;
use crate::git::Repository;
use crate::github::{Client, GitHubError, Hosts, Transport};
use crate::grading;
use crate::llm::Ledger;
use crate::model::{PullNumber, RepoName};
use crate::render::{markdown, terminal, words};
use crate::scoring::change::Change;
use crate::scoring::settings::Rules;
use crate::scoring::{diff, measure};
use crate::text;

const MAX_ATTEMPTS: u32 = 4;

/// Score a commit, a range, a diff file or a pull request; needs no server or database
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tonnage score                  This branch against the default branch
  tonnage score HEAD~2 --json
  tonnage score main..feature
  git diff | tonnage score --diff -
  tonnage score --pr https://github.com/OWNER/NAME/pull/123")]
pub struct Args {
    /// One commit, or a range, which is scored from its merge base
    #[arg(value_name = "REV|BASE..HEAD", conflicts_with_all = ["diff", "pr"])]
    revision: Option<String>,
    /// The repository's folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["diff", "pr"])]
    repo: Option<PathBuf>,
    /// A unified diff; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "pr")]
    diff: Option<PathBuf>,
    /// A pull request's URL; uses GITHUB_TOKEN if it is set
    #[arg(long, value_name = "URL")]
    pr: Option<String>,
    /// Print JSON; the same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[arg(long, value_enum, default_value_t)]
    format: OutputFormat,
    /// An organization's settings, as `tonnage settings show` prints them
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let format = if args.json {
        OutputFormat::Json
    } else {
        args.format
    };
    let rules = args
        .settings
        .as_deref()
        .map(super::settings::read)
        .transpose()?
        .unwrap_or_default();
    let org_rules = Arc::new(rules);
    let mut rules = org_rules.clone();
    let settings = org_rules.settings();
    // `--model` overrides the model in the settings. An empty name keeps the configured model.
    let settings_model = if args.model.model.is_some() {
        ""
    } else {
        &settings.model
    };
    let models = args
        .model
        .setup(vars)?
        .models
        .map(|models| models.with_model(settings_model));
    let change = match (&args.diff, &args.pr) {
        (Some(path), _) => read_diff_file(path)?,
        (_, Some(url)) => {
            let hosts = Hosts::from_vars(vars)?;
            let (repo, number) = hosts
                .parse_pull_request_url(url)
                .map_err(anyhow::Error::msg)?;
            rules = org_rules.for_repository(&repo.0);
            fetch_pull_request(&hosts, repo, number, &rules, vars).await?
        }
        _ => {
            let repository = Repository::open(args.repo.as_deref().unwrap_or(".".as_ref()))?;
            let span = repository.span(args.revision.as_deref())?;
            if args.revision.is_none() && format != OutputFormat::Json {
                note(format_args!("Scoring {span}, without uncommitted changes."));
            }
            if args.settings.is_some() {
                rules = org_rules.for_repository(&repository.origin().name);
            }
            repository.reader().change(&span, &rules)?
        }
    };
    if change.files.is_empty() {
        note(
            "The diff is empty. For uncommitted work, run `git add -N . && git diff HEAD | tonnage score --diff -`.",
        );
    }
    let mut ledger = Ledger::default();
    let score = grading::score_with_retries(
        models.as_ref(),
        &measure(change, &rules),
        &settings.guidelines,
        &mut ledger,
    )
    .await;
    let score = score.map_err(|failure| {
        let cost = ledger
            .cost_usd()
            .filter(|cost| *cost > 0.0)
            .map(|cost| format!(" The attempts cost {}.", words::dollars(cost)));
        anyhow!(
            "not graded: {failure}. {}{}",
            failure.kind.remedy(),
            cost.unwrap_or_default()
        )
    })?;
    match format {
        OutputFormat::Text => print(terminal::score(&score)),
        OutputFormat::Json => print_json(&score),
        OutputFormat::Markdown => print(markdown::document(&score)),
    }
}

fn read_diff_file(path: &Path) -> Result<Change> {
    let name = console::display_name(path);
    let read = if path == Path::new("-") {
        diff::read_limited(std::io::stdin().lock())
    } else {
        std::fs::File::open(path).and_then(|file| diff::read_limited(BufReader::new(file)))
    };
    let bytes = read
        .with_context(|| format!("failed to read {name}"))?
        .with_context(|| name.clone())?;
    if text::decode(&bytes)
        .lines()
        .any(|line| line.starts_with("Only in "))
    {
        note(
            "Files that are only in one directory are not in this diff; `diff -ruN` includes them.",
        );
    }
    Ok(Change {
        files: diff::parse_file(&bytes).context(name)?,
        ..Change::default()
    })
}

async fn fetch_pull_request(
    hosts: &Hosts,
    repo: RepoName,
    number: PullNumber,
    rules: &Rules,
    vars: &Vars,
) -> Result<Change> {
    let client = Client::new(
        Arc::new(Transport::new(vars, &hosts.api, Clock::default())?),
        vars.secret("GITHUB_TOKEN"),
    );
    for attempt in 1..=MAX_ATTEMPTS {
        let read = async {
            client
                .pull_request_change(&repo, &client.pull_request(&repo, number).await?, rules)
                .await
        };
        match read.await {
            Ok(Some(change)) => return Ok(change),
            Ok(None) => {}
            Err(error @ GitHubError::Transient(_)) if attempt < MAX_ATTEMPTS => {
                tracing::warn!("{error}; retrying");
                tokio::time::sleep(std::time::Duration::from_secs(attempt.into())).await;
            }
            Err(error @ GitHubError::Transient(_)) => bail!(error),
            Err(error) => bail!(
                "{error}. Check the URL, and set GITHUB_TOKEN to a token that can read {}",
                repo.0
            ),
        }
    }
    bail!(
        "the pull request kept changing while it was read; try again when the pushes have stopped"
    )
}
