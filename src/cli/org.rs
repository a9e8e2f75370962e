use std::io::IsTerminal;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

use super::console::{self, confirm, note, print};
use super::erasure;
use super::options::{self, OrgOption};
use crate::app::model_keys;
use crate::config::Vars;
use crate::llm::{Registration, RunMode, Setup};
use crate::render::terminal::table;
use crate::render::words::dollars;
use crate::store::Filter;
use crate::text;

const MAX_KEY_BYTES: usize = 16 << 10;

/// List organizations, set their model keys, or delete their data
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  tonnage org list")]
pub enum Command {
    /// List the organizations
    #[command(after_help = "Example:\n  tonnage org list")]
    List,
    /// Give an organization its own model key, read from standard input
    #[command(
        after_help = "Examples:\n  tonnage org set-key --org acme < key.txt\n  tonnage org set-key --org acme --remove"
    )]
    SetKey {
        #[command(flatten)]
        org: OrgOption,
        /// The key's provider; by default the server's provider, or else detected from the key
        #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Registration::accepting_org_keys().map(|provider| provider.name)))]
        provider: Option<String>,
        /// Go back to the server's key
        #[arg(long, conflicts_with = "provider")]
        remove: bool,
    },
    /// Permanently delete an organization's scores, settings and tokens
    ///
    /// The server can keep running. If the command is interrupted, run it again.
    #[command(after_help = "Example:\n  tonnage org delete --org acme --yes")]
    Delete {
        #[command(flatten)]
        org: OrgOption,
        /// Do not ask for confirmation
        #[arg(long, short)]
        yes: bool,
    },
}

pub async fn run(command: Command, vars: &Vars) -> Result<()> {
    match command {
        Command::List => list(vars).await,
        Command::SetKey {
            org, remove: true, ..
        } => {
            let (store, org) = org.open(vars).await?;
            store.set_model_key(&org, None).await?;
            print(format!("{} uses the server's grader again.\n", org.slug))
        }
        Command::SetKey { org, provider, .. } => {
            let (store, org) = org.open(vars).await?;
            if std::io::stdin().is_terminal() {
                note("Paste the key, then press Enter and Ctrl-D.");
            }
            let key = text::decode(&console::read("-".as_ref(), MAX_KEY_BYTES)?)
                .trim()
                .to_owned();
            let setup = Setup::from_vars(vars, RunMode::Cli)?;
            let requested_provider = provider.as_deref().and_then(Registration::find);
            let provider = model_keys::set(&store, &setup, &org, requested_provider, &key)
                .await?
                .name;
            print(format!(
                "{} grades through {provider} with the key that ends in {}.\n",
                org.slug,
                &key[key.len() - 4..]
            ))
        }
        Command::Delete { org, yes } => delete(&org, yes, vars).await,
    }
}

async fn delete(option: &OrgOption, yes: bool, vars: &Vars) -> Result<()> {
    let store = options::open_store(vars).await?;
    let slug = option.slug.trim().to_lowercase();
    let org = match store.org_by_slug(&slug).await? {
        // An earlier run deleted the rows, and stopped before it had erased their text.
        None if store.is_deletion_unfinished(&slug).await? => None,
        _ => Some(option.find(&store).await?),
    };
    if let Some(org) = org {
        let scores = store.scope(org.id).count(&Filter::default()).await?;
        let scores = text::pluralize(scores, "score");
        confirm(
            yes,
            &format!("Delete {slug} with its {scores}? This cannot be undone."),
        )?;
        store.delete_org(&org).await.context(erasure::RETRY_HINT)?;
        if !org.is_local() {
            note("While the App is installed there, new pull requests are still scored.");
        }
    }
    erasure::finish(store, &slug, &format!("Deleted {slug}"), vars).await
}

async fn list(vars: &Vars) -> Result<()> {
    let store = options::open_store(vars).await?;
    let mut rows = Vec::new();
    for org in store.orgs().await? {
        let spends = store.spend_this_month(org.id).await?;
        let unpriced_suffix = if spends.unpriced_replies() > 0 {
            " + unknown"
        } else {
            ""
        };
        rows.push(vec![
            org.slug.clone(),
            if org.is_local() {
                "local".to_owned()
            } else {
                format!("GitHub, {}", org.state)
            },
            store
                .scope(org.id)
                .count(&Filter::default())
                .await?
                .to_string(),
            dollars(spends.cost_usd()) + unpriced_suffix,
            org.key_provider
                .zip(org.key_last4)
                .map(|(provider, last4)| format!("{provider} …{last4}"))
                .unwrap_or_default(),
        ]);
    }
    if rows.is_empty() {
        note("There are no organizations yet. Install the App, or run `tonnage import`.");
        return Ok(());
    }
    print(table(
        &[
            "Organization",
            "Source",
            ">Scores",
            ">Spent this month",
            "Own key",
        ],
        rows,
    ))
}
