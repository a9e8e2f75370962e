use anyhow::Result;

use super::console::{note, print};
use super::options::{self, OrgOption};
use crate::config::{Database, ServerConfig, StorageConfig, Vars};
use crate::store::{LinkKind, Store};

/// Print a single-use sign-in link for the operator, or for a read-only viewer
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  TONNAGE_PUBLIC_URL=https://tonnage.example.com tonnage login-link\n  tonnage login-link --viewer --org local"
)]
pub struct Args {
    /// Give a week of read-only access to one organization, as a member who sees every repository
    #[arg(long, requires = "org")]
    viewer: bool,
    /// The organization that the viewer can read
    #[arg(long, value_name = "SLUG", requires = "viewer")]
    org: Option<String>,
}

pub async fn create(store: &Store, config: &ServerConfig, kind: LinkKind) -> Result<String> {
    let secret = store.new_login_link(kind).await?;
    Ok(format!("{}/login/{secret}", config.public_url()))
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let config = ServerConfig::from_vars(vars)?;
    if let Database::Sqlite(path) = StorageConfig::from_vars(vars)?.database
        && !path.exists()
    {
        note(format_args!(
            "{} is a new database. If a server is running, set TONNAGE_DATA_DIR to its data folder.",
            path.display()
        ));
    }
    let store = options::open_store(vars).await?;
    let kind = match args.org {
        Some(slug) => LinkKind::Viewer(OrgOption { slug }.find(&store).await?.id),
        None => LinkKind::Operator,
    };
    print(create(&store, &config, kind).await? + "\n")
}
