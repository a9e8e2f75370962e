//! Options that several commands share.

use anyhow::{Result, anyhow, bail};
use clap::builder::PossibleValuesParser;

use crate::clock::{Clock, DayBound, Time};
use crate::config::{StorageConfig, Vars};
use crate::llm::{Models, Registration, RunMode, Setup};
use crate::model::{Org, Repo};
use crate::store::Store;

/// How many available names a "not found" error lists.
const MAX_NAMES_IN_ERROR: usize = 20;

pub async fn open_store(vars: &Vars) -> Result<Store> {
    Store::open(&StorageConfig::from_vars(vars)?, Clock::default()).await
}

#[derive(clap::Args)]
pub struct OrgOption {
    /// The organization, as `tonnage org list` shows it
    #[arg(long = "org", value_name = "SLUG")]
    pub slug: String,
}

impl OrgOption {
    pub async fn open(&self, vars: &Vars) -> Result<(Store, Org)> {
        let store = open_store(vars).await?;
        let org = self.find(&store).await?;
        Ok((store, org))
    }

    pub async fn find(&self, store: &Store) -> Result<Org> {
        if let Some(org) = store.org_by_slug(&self.slug).await? {
            return Ok(org);
        }
        let known: Vec<String> = store
            .orgs()
            .await?
            .into_iter()
            .take(MAX_NAMES_IN_ERROR)
            .map(|org| org.slug)
            .collect();
        let advice = match known.is_empty() {
            true => format!(
                "{} has none yet; install the App, or run `tonnage import`",
                store.describe()
            ),
            false => format!("available organizations: {}", known.join(", ")),
        };
        Err(anyhow!(
            "there is no organization `{}`; {advice}",
            self.slug
        ))
    }
}

/// Returns the organization's active repositories, or only the one with this name.
pub async fn select_repos(store: &Store, org: &Org, name: Option<&str>) -> Result<Vec<Repo>> {
    let mut repos = store.repos(org.id).await?;
    repos.retain(|repo| repo.is_active);
    let Some(name) = name else {
        return Ok(repos);
    };
    let matches_name = |repo: &&Repo| {
        [Some(&*repo.name), repo.name.split('/').nth(1)]
            .iter()
            .flatten()
            .any(|candidate| candidate.eq_ignore_ascii_case(name))
    };
    let matching: Vec<&Repo> = repos.iter().filter(matches_name).collect();
    let exact = (matching.iter().copied()).find(|repo| repo.name.eq_ignore_ascii_case(name));
    if exact.is_none() && matching.len() > 1 {
        let names: Vec<&str> = matching.iter().map(|repo| &*repo.name).collect();
        bail!(
            "the repository name `{name}` is ambiguous; use one of: {}",
            names.join(", ")
        );
    }
    let found = exact
        .or(matching.first().copied())
        .cloned()
        .ok_or_else(|| {
            let known: Vec<&str> = repos
                .iter()
                .take(MAX_NAMES_IN_ERROR)
                .map(|repo| &*repo.name)
                .collect();
            anyhow!(
                "{} has no repository `{name}`; available repositories: {}",
                org.slug,
                if known.is_empty() {
                    "none".to_owned()
                } else {
                    known.join(", ")
                }
            )
        })?;
    Ok(vec![found])
}

#[derive(clap::Args)]
pub struct ModelOptions {
    /// The model provider; overrides TONNAGE_PROVIDER
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Registration::names()))]
    pub provider: Option<String>,
    /// The model; overrides TONNAGE_MODEL
    #[arg(long, value_name = "ID")]
    pub model: Option<String>,
}

impl ModelOptions {
    /// Returns the models only if `--provider` is given, so that an API key in the environment
    /// cannot by itself cause many paid calls.
    pub fn models_if_provider_given(&self, vars: &Vars) -> Result<Option<Models>> {
        match (&self.provider, &self.model) {
            (Some(_), _) => Ok(self.setup(vars)?.models),
            (None, Some(_)) => Err(anyhow!(
                "this command uses the estimator unless --provider is given, so --model needs it too"
            )),
            (None, None) => Ok(None),
        }
    }

    pub fn setup(&self, vars: &Vars) -> Result<Setup> {
        let mut vars = vars.clone();
        for (variable, given) in [
            ("TONNAGE_PROVIDER", &self.provider),
            ("TONNAGE_MODEL", &self.model),
        ] {
            if let Some(value) = given {
                vars.set(variable, value);
            }
        }
        Ok(Setup::from_vars(&vars, RunMode::Cli)?)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OutputFormat {
    #[default]
    Text,
    Json,
    /// The text of a GitHub check run
    Markdown,
}

pub fn parse_date(text: &str) -> Result<Time, &'static str> {
    Time::parse(text, DayBound::First)
        .ok_or("expected a date such as 2026-05-01, or an ISO 8601 time")
}

/// Parses the inclusive end of a range: a date without a time means the end of that day.
pub fn parse_end_date(text: &str) -> Result<Time, &'static str> {
    parse_date(text).map(|first| Time::parse(text, DayBound::Last).unwrap_or(first))
}
