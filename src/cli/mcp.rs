use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::console::note;
use super::options::{self, ModelOptions, OrgOption};
use crate::config::{Database, StorageConfig, Vars};
use crate::model::OrgId;
use crate::store::Store;
use crate::web::mcp::{self, Folder};

/// Serve MCP on standard input, so that a coding agent can score its work and read reports
///
/// score_change and audit_agent_config read the working folder, and need no database. The estimator
/// grades unless --provider names a model.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tonnage mcp\n  tonnage mcp --org local")]
pub struct Args {
    /// The organization whose reports to serve; by default the only one, if there is a database
    #[arg(long, value_name = "SLUG")]
    org: Option<String>,
    /// The settings for score_change, instead of the organization's
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let rules = args
        .settings
        .as_deref()
        .map(super::settings::read)
        .transpose()?;
    let folder = Folder {
        path: std::env::current_dir()?,
        rules: rules.map(Arc::new),
        models: args.model.models_if_provider_given(vars)?,
    };
    let org = match args.org {
        Some(slug) => {
            let (store, org) = OrgOption { slug }.open(vars).await?;
            Some((store, org.id))
        }
        None => find_sole_org(vars).await?,
    };
    mcp::serve_stdio(org, folder).await
}

/// Returns the organization if there is exactly one. Never creates a database.
async fn find_sole_org(vars: &Vars) -> Result<Option<(Store, OrgId)>> {
    if matches!(StorageConfig::from_vars(vars)?.database, Database::Sqlite(path) if !path.exists())
    {
        return Ok(None);
    }
    let store = options::open_store(vars).await?;
    match &store.orgs().await?[..] {
        [] => Ok(None),
        [only] => Ok(Some((store, only.id))),
        _ => {
            note("There are several organizations. Pass --org to choose whose reports to serve.");
            Ok(None)
        }
    }
}
