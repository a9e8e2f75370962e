use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use super::console::{self, note, print};
use super::options::{self, OrgOption};
use crate::config::Vars;
use crate::scoring::settings::{MAX_SETTINGS_BYTES, Rules};

/// Print or replace an organization's settings, as TOML
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  tonnage settings show --org acme > acme.toml")]
pub enum Command {
    /// Print the settings
    #[command(
        after_help = "Examples:\n  tonnage settings show --org acme > acme.toml\n  tonnage settings show --org acme --version 0    The defaults"
    )]
    Show {
        #[command(flatten)]
        org: OrgOption,
        /// An earlier version, which `set` can restore
        #[arg(long, value_name = "N")]
        version: Option<u32>,
    },
    /// Replace the settings; a missing key takes its default
    #[command(after_help = "Example:\n  tonnage settings set --org acme acme.toml")]
    Set {
        #[command(flatten)]
        org: OrgOption,
        /// The file; omit it or pass - for standard input
        #[arg(value_name = "FILE", default_value = "-")]
        file: PathBuf,
    },
}

pub fn read(path: &Path) -> Result<Rules> {
    let bytes = console::read(path, MAX_SETTINGS_BYTES)?;
    if bytes.is_empty() && path == Path::new("-") {
        bail!(
            "standard input is empty; pass a file, or a line such as `# defaults` to reset all settings"
        );
    }
    Rules::from_toml(&bytes).with_context(|| console::display_name(path))
}

pub async fn run(command: Command, vars: &Vars) -> Result<()> {
    match command {
        Command::Show { org, version } => {
            let (store, org) = org.open(vars).await?;
            let rules = store
                .settings_at(org.id, version.map_or(org.settings_version, i64::from))
                .await?;
            let rules = rules.ok_or_else(|| {
                anyhow!(
                    "settings version not found: {} has versions 0 to {}",
                    org.slug,
                    org.settings_version
                )
            })?;
            print(rules.settings().to_toml())
        }
        Command::Set {
            org: OrgOption { slug },
            file,
        } => {
            let rules = read(&file)?;
            let store = options::open_store(vars).await?;
            let org = match store.org_by_slug(&slug).await? {
                Some(org) => org,
                None => {
                    let org = store.find_or_create_local_org(&slug).await?;
                    note(format_args!(
                        "{slug} is new. Import into it, or install the App on a GitHub account of that name."
                    ));
                    org
                }
            };
            let previous = store.settings(&org).await;
            let version = store
                .save_settings(&org, org.settings_version, &rules, "operator")
                .await?;
            let changes = match previous {
                Ok(previous) => rules.settings().changes_since(previous.settings()),
                Err(error) => vec![format!("The previous version was unreadable: {error}")],
            };
            let changes = if changes.is_empty() {
                "No setting changed.".to_owned()
            } else {
                changes.join("\n  ")
            };
            print(format!(
                "Saved version {version} for {}. Existing scores change only with `tonnage rescore`.\n  {changes}\n",
                org.slug
            ))
        }
    }
}
